//! `IF` and `CASE`, as `if` and `match`.

use express_sema::ir::{Condition, Expr, Predicate, Statement, Test, always_leaves};

use super::Printer;
use super::code::Code;
use super::expression::call;
use super::layout::{Doc, around, block, chain, control, text};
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

fn pattern(label: &Expr) -> Option<String> {
    match label {
        Expr::Integer(value) => Some(value.to_string()),
        Expr::Item(_, name) => Some(format!("{name:?}")),
        // One with a dot can equal a name from `TYPEOF` that is spelled otherwise.
        Expr::Text(string) if !string.contains('.') => Some(format!("{string:?}")),
        _ => None,
    }
}

impl Printer<'_, '_> {
    pub(super) fn choice(&mut self, arms: &[Arm], otherwise: &[Statement], is_last: bool) {
        if let Some(line) = self.as_match(arms, otherwise) {
            return self.lines.push(line);
        }
        // What follows an arm that leaves needs no `else`.
        let (leaving, rest) = arms.split_at(arms.iter().take_while(|arm| always_leaves(&arm.1)).count());
        leaving.iter().for_each(|arm| self.as_one_statement(|this| this.lone_if(arm)));
        match (rest, otherwise) {
            ([], _) => self.statements(otherwise, is_last),
            ([arm], []) => self.lone_if(arm),
            _ => {
                let line = self.if_chain(rest, otherwise);
                self.lines.push(line);
            }
        }
    }

    fn lone_if(&mut self, (test, body): &Arm) {
        let operands = match test.into() {
            BoolTest::All(all) if (1..=MOST_NESTED).contains(&all.len()) => all,
            one => vec![one],
        };
        let first = self.test(&operands[0]);
        let (_, (rest, mut lines)) =
            self.in_inner_block(|this| (this.runs(&operands[1..]), this.block(body)));
        let mut head = vec![first];
        for (mut before, operands) in rest.into_iter().rev() {
            if before.is_empty() {
                head.extend(operands);
            } else {
                before.push(control("if", joined(true, operands).doc, lines));
                lines = before;
            }
        }
        self.lines.push(control("if", joined(true, head).doc, lines));
    }

    fn if_chain(&mut self, arms: &[Arm], otherwise: &[Statement]) -> Doc {
        let first = control("if", self.test(&(&arms[0].0).into()).doc, self.block(&arms[0].1));
        let (_, (later, otherwise)) = self.in_inner_block(|this| {
            let is_nested = arms.len() <= MOST_NESTED + 1;
            let arm = |(test, body): &Arm| {
                let work = |this: &mut Self| (this.test(&test.into()).doc, this.block(body));
                if is_nested { this.in_lines_of_its_own(work) } else { this.in_inner_block(work) }
            };
            (arms[1..].iter().map(arm).collect::<Vec<_>>(), this.block(otherwise))
        });
        let mut tail =
            if otherwise.is_empty() { Doc::nil() } else { text(" else ").append(block(otherwise)) };
        for (mut before, (test, body)) in later.into_iter().rev() {
            tail = text(" else ").append(if before.is_empty() {
                control("if", test, body).append(tail)
            } else if arms.len() <= MOST_NESTED + 1 {
                before.push(control("if", test, body).append(tail));
                block(before)
            } else {
                before.push(test);
                around("if ", block(before), " ").append(block(body)).append(tail)
            });
        }
        first.append(tail)
    }

    /// Arms that compare one variable with literals of one kind.
    fn as_match(&mut self, arms: &[Arm], otherwise: &[Statement]) -> Option<Doc> {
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
                (code.doc, code.sort == Sort::MaybeInteger)
            }
            (code, Expr::Integer(_)) => {
                (code.into_value().method("as_integer", Sort::MaybeInteger).doc, true)
            }
            (code, Expr::Item(..)) => (call("as_item", [code.reference()]).doc, true),
            (code, _) => (call("as_text", [code.reference()]).doc, true),
        };
        let mut lines = Vec::new();
        for (patterns, (_, body)) in patterns.into_iter().zip(arms) {
            let patterns = chain("|", patterns.into_iter().map(text));
            let patterns = if is_optional { around("Some(", patterns, ")") } else { patterns };
            lines.push(patterns.append(text(" => ")).append(block(self.block(body))));
        }
        lines.push(text("_ => ").append(block(self.block(otherwise))));
        Some(control("match", selector, lines))
    }
}
