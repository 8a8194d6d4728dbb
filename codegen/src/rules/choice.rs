//! `IF` and `CASE`, as `if` and `match`.

use express_sema::ir::{Condition, Expr, Predicate, Statement, Test, always_leaves};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Printer;
use super::code::{Code, number};
use super::logic::{BoolTest, joined};
use super::sorts::Sort;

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

fn pattern(label: &Expr) -> Option<Literal> {
    match label {
        Expr::Integer(value) => Some(number(*value)),
        Expr::Item(_, name) => Some(Literal::string(name)),
        // One with a dot can equal a name from `TYPEOF` that is spelled otherwise.
        Expr::Text(string) if !string.contains('.') => Some(Literal::string(string)),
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
        let [selector, first] = *labels.first()?.first()?;
        let is_alike = |[compared, label]: &[&Expr; 2]| {
            *compared == selector && std::mem::discriminant(*label) == std::mem::discriminant(first)
        };
        let patterns =
            |arm: &Vec<[&Expr; 2]>| arm.iter().map(|pair| pattern(pair[1])).collect::<Option<Vec<_>>>();
        let patterns: Vec<_> = labels.iter().map(patterns).collect::<Option<_>>()?;
        if arms.len() < 2 || !matches!(selector, Expr::Variable(_)) || !labels.iter().flatten().all(is_alike)
        {
            return None;
        }
        let (selector, is_optional) = match (self.value(selector), first) {
            (code @ Code { sort: Sort::Integer | Sort::MaybeInteger, .. }, Expr::Integer(_)) => {
                let is_optional = code.sort == Sort::MaybeInteger;
                (code.tokens, is_optional)
            }
            (code, Expr::Integer(_)) => {
                (code.into_value().method(quote!(as_integer), Sort::MaybeInteger).tokens, true)
            }
            (code, label) => {
                let value = code.reference();
                let is_item = matches!(label, Expr::Item(..));
                (if is_item { quote!(cx.as_item(#value)) } else { quote!(cx.as_text(#value)) }, true)
            }
        };
        let patterns = patterns
            .into_iter()
            .map(|labels| if is_optional { quote!(Some(#(#labels)|*)) } else { quote!(#(#labels)|*) });
        let bodies: Vec<_> = arms.iter().map(|(_, body)| self.block(body)).collect();
        let otherwise = self.block(otherwise);
        Some(quote! {
            match #selector {
                #(#patterns => { #bodies })*
                _ => { #otherwise }
            }
        })
    }
}
