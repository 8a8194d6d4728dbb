//! `IF` and `CASE`, as `if` and `match`.

use express_sema::ir::{Condition, Expr, Node, Predicate, Statement, Test, always_leaves};
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::code::number;
use super::logic::{BoolTest, joined};
use super::rust_type::{Plain, RustType};

type Arm = (Test, Vec<Statement>);

/// More conditions than this are not nested, each in the `if` or the `else` of the one before.
const MOST_NESTED: usize = 3;

/// The value that a test compares, and the literals of which it must equal one.
fn labels(test: &Test) -> Option<Vec<[&Expr; 2]>> {
    match test {
        Test::Any(all) => Some(all.iter().map(labels).collect::<Option<Vec<_>>>()?.concat()),
        Test::Is(Condition::Predicate(Predicate::Equal, operands), true) => {
            Some(vec![[&operands[0], &operands[1]]])
        }
        _ => None,
    }
}

/// The pattern for a label, if it is a literal of the selector's type.
fn pattern(label: &Expr, plain: Plain) -> Option<TokenStream> {
    match (label, plain) {
        (Expr::Integer(value), Plain::Integer) => {
            let value = number(*value);
            Some(quote!(#value))
        }
        (Expr::Item(_, name), Plain::Item) => Some(quote!(Item(#name))),
        (Expr::Text(string), Plain::Text) => Some(quote!(#string)),
        _ => None,
    }
}

impl Printer<'_, '_> {
    pub(super) fn choice(&mut self, arms: &[Arm], otherwise: &[Statement], is_last: bool) {
        if let Some(line) = self.as_match(arms, otherwise) {
            return self.lines.extend(line);
        }
        // What follows an arm that leaves needs no `else`.
        let (leaving, rest) = arms.split_at(arms.iter().take_while(|arm| always_leaves(&arm.1)).count());
        leaving.iter().for_each(|arm| self.as_one_statement(|this| this.lone_if(arm)));
        match (rest, otherwise) {
            ([], _) => self.statements(otherwise, is_last),
            ([arm], []) => self.lone_if(arm),
            _ => {
                let line = self.if_chain(rest, otherwise);
                self.lines.extend(line);
            }
        }
    }

    fn lone_if(&mut self, (test, body): &Arm) {
        let operands = match test.into() {
            BoolTest::All(all) if (1..=MOST_NESTED).contains(&all.len()) => all,
            one => vec![one],
        };
        let first = self.test(&operands[0]);
        let (_, (rest, mut body)) = self.in_inner_block(|this| (this.runs(&operands[1..]), this.block(body)));
        let mut head = vec![first];
        for (lines, operands) in rest.into_iter().rev() {
            if lines.is_empty() {
                head.extend(operands);
            } else {
                let test = joined(true, operands);
                body = quote!(#lines if #test { #body });
            }
        }
        let test = joined(true, head);
        self.lines.extend(quote!(if #test { #body }));
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: &[Statement]) -> TokenStream {
        let first_test = self.test(&(&arms[0].0).into());
        let first_body = self.block(&arms[0].1);
        let is_nested = arms.len() <= MOST_NESTED + 1;
        let (_, (later, otherwise)) = self.in_inner_block(|this| {
            let arm = |(test, body): &Arm| {
                let work = |this: &mut Self| (this.test(&test.into()), this.block(body));
                if is_nested { this.in_lines_of_its_own(work) } else { this.in_inner_block(work) }
            };
            (arms[1..].iter().map(arm).collect::<Vec<_>>(), this.block(otherwise))
        });
        let mut tail = if otherwise.is_empty() { quote!() } else { quote!(else { #otherwise }) };
        for (lines, (test, body)) in later.into_iter().rev() {
            tail = if lines.is_empty() {
                quote!(else if #test { #body } #tail)
            } else if is_nested {
                quote!(else { #lines if #test { #body } #tail })
            } else {
                quote!(else if { #lines #test } { #body } #tail)
            };
        }
        quote!(if #first_test { #first_body } #tail)
    }

    /// Arms that compare one variable with literals of one kind.
    fn as_match(&mut self, arms: &[Arm], otherwise: &[Statement]) -> Option<TokenStream> {
        let labels: Vec<_> = arms.iter().map(|arm| labels(&arm.0)).collect::<Option<_>>()?;
        let [selector @ Expr::Variable(variable), _] = *labels.first()?.first()? else { return None };
        let ty = self.type_of_variable(*variable);
        let plain = ty.plain()?;
        let patterns = |arm: &Vec<[&Expr; 2]>| {
            let each =
                arm.iter().map(|[compared, label]| pattern(label, plain).filter(|_| *compared == selector));
            each.collect::<Option<Vec<_>>>()
        };
        let patterns: Vec<_> =
            labels.iter().map(patterns).collect::<Option<_>>().filter(|_| arms.len() > 1)?;
        let is_optional = matches!(ty, RustType::Optional(_));
        let selector = self.variable(*variable);
        let is_repeated = |label: &Expr| labels.iter().flatten().filter(|pair| pair[1] == label).count() > 1;
        let can_merge = !labels.iter().flatten().any(|pair| is_repeated(pair[1]));
        let mut merged = Vec::<(Vec<TokenStream>, &Vec<Statement>)>::new();
        for (patterns, (_, body)) in patterns.into_iter().zip(arms) {
            match merged.iter_mut().find(|earlier| can_merge && earlier.1 == body) {
                Some(earlier) => earlier.0.extend(patterns),
                None => merged.push((patterns, body)),
            }
        }
        self.read_shared_attributes(&Vec::from_iter(merged.iter().map(|arm| arm.1)));
        let arms = Vec::from_iter(merged.into_iter().map(|(labels, body)| {
            let body = self.block(body);
            if is_optional {
                quote!(Some(#(#labels)|*) => { #body })
            } else {
                quote!(#(#labels)|* => { #body })
            }
        }));
        let otherwise = self.block(otherwise);
        Some(quote! {
            match #selector {
                #(#arms)*
                _ => { #otherwise }
            }
        })
    }

    /// Reads, once and ahead of them, the plain attributes of parameters that most of these arms need.
    fn read_shared_attributes(&mut self, arms: &[&Vec<Statement>]) {
        let Some(first) = arms.first().filter(|_| arms.len() > 1) else { return };
        Node::Block(first).for_each(&mut |node| {
            let Node::Expr(attribute @ Expr::Attribute(owner, _)) = node else { return };
            let reads_it = |arm: &&&Vec<Statement>| {
                Node::Block(arm).any(&mut |other| matches!(other, Node::Expr(other) if other == attribute))
            };
            if matches!(**owner, Expr::Variable(variable) if variable < self.parameters)
                && self.repeated_path(attribute).is_some()
                && self.type_of(attribute).is_copy()
                && 2 * arms.iter().filter(reads_it).count() > arms.len()
            {
                self.named_or_short(attribute);
            }
        });
    }
}
