//! A loop that counts only to index one aggregate runs over its elements; and one that only looks
//! for an element is `IN`.

use super::shapes::{comparison, guarded, is_variable};
use super::usage::{count_nodes, count_reads};
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Node, NodeMut, Operation, Predicate, Statement, Test, Variable};
use crate::model::AggregateKind;

pub(super) fn run(planner: &mut Planner) {
    planner.rewrite(|planner, owner, node| {
        let NodeMut::Statement(statement) = node else { return };
        if let Some(each) = over_elements(planner, owner, statement) {
            *statement = as_membership(planner, owner, &each).unwrap_or(each);
        }
    });
}

fn over_elements(planner: &Planner, owner: &Owner, statement: &Statement) -> Option<Statement> {
    let Statement::Loop(Some((counter, range)), body) = statement else { return None };
    let source = indexed(planner, owner, (*counter, range), body)?;
    let element = Expr::Operation(Operation::Index, vec![source.clone(), Expr::Variable(*counter)]);
    let elements =
        count_nodes(Node::Block(body), |node| matches!(node, Node::Expr(expr) if *expr == element));
    if elements != count_reads(Node::Block(body), *counter) {
        return None;
    }
    let mut body = body.clone();
    NodeMut::Block(&mut body).replace(&element, &Expr::Variable(*counter));
    Some(Statement::Each(*counter, source.clone(), body))
}

/// The aggregate whose indexes a loop counts, if it is the same in every turn.
pub(super) fn indexed<'e>(
    planner: &Planner,
    owner: &Owner,
    (counter, range): (Variable, &'e [Expr; 3]),
    body: &Vec<Statement>,
) -> Option<&'e Expr> {
    let source = with_indexes(planner, owner, range).filter(|source| is_stored(planner, source))?;
    let body = Node::Block(body);
    let mut variables = source.node().free_variables().into_iter().chain([counter]);
    let may_change = variables.any(|variable| body.changes(variable))
        || !matches!(source, Expr::Variable(_)) && body.changes_entities(&planner.schema);
    (!may_change).then_some(source)
}

/// The aggregate whose indexes are just the range. Those of an array need not start at 1.
fn with_indexes<'e>(planner: &Planner, owner: &Owner, range: &'e [Expr; 3]) -> Option<&'e Expr> {
    let [from, Expr::Operation(last, of), Expr::Integer(1)] = range else { return None };
    let starts_at_one = || planner.kind_of(owner, &of[0]).is_some_and(|kind| kind != AggregateKind::Array);
    let is_whole = match (from, last) {
        (Expr::Operation(Operation::LoIndex, same), Operation::HiIndex) => same == of,
        (Expr::Integer(1), Operation::HiIndex | Operation::SizeOf) => starts_at_one(),
        _ => false,
    };
    is_whole.then(|| &of[0])
}

/// Whether it gives the very same elements each time. A derivation may construct new ones.
fn is_stored(planner: &Planner, expr: &Expr) -> bool {
    match expr {
        Expr::Variable(_) | Expr::This | Expr::Extent(_) => true,
        Expr::Group(of, _) => is_stored(planner, of),
        Expr::Attribute(of, attribute) => {
            planner.facts.is_repeatable(&planner.schema, &planner.schema[*attribute].name)
                && is_stored(planner, of)
        }
        _ => false,
    }
}

fn as_membership(planner: &Planner, owner: &Owner, statement: &Statement) -> Option<Statement> {
    let Statement::Each(element, source, body) = statement else { return None };
    let (test, then @ [Statement::Return(result)]) = guarded(body)? else { return None };
    let wanted = compared_with(test, *element)?;
    if wanted.node().reads(*element)
        || result.node().reads(*element)
        || !planner.is_safe(owner, wanted.node())
    {
        return None;
    }
    let is_in = Condition::Predicate(Predicate::In, vec![wanted.clone(), source.clone()]);
    Some(Statement::If(vec![(Test::Is(is_in, true), then.to_vec())], Vec::new()))
}

fn compared_with(test: &Test, element: Variable) -> Option<&Expr> {
    match comparison(test)? {
        (Predicate::Same, one, other) | (Predicate::Same, other, one) if is_variable(one, element) => {
            Some(other)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn count(statements: &str, wanted: &str) -> usize {
        let function = format!(
            "FUNCTION f (s : LIST OF INTEGER; a : ARRAY [0:3] OF INTEGER; n : INTEGER) : INTEGER;
             {statements} RETURN (n); END_FUNCTION;"
        );
        occurrences(&function, wanted)
    }

    #[test]
    fn a_loop_over_all_indexes_runs_over_the_elements() {
        for range in ["1 TO HIINDEX(s)", "1 TO SIZEOF(s) BY 1", "LOINDEX(s) TO HIINDEX(s)"] {
            assert_eq!(
                count(&format!("REPEAT i := {range}; n := n + s[i]; END_REPEAT;"), "Each("),
                1,
                "{range}"
            );
        }
    }

    #[test]
    fn other_loops_go_on_counting() {
        for statement in [
            "REPEAT i := 1 TO HIINDEX(a); n := n + a[i]; END_REPEAT;",
            "REPEAT i := 2 TO HIINDEX(s); n := n + s[i]; END_REPEAT;",
            "REPEAT i := 1 TO HIINDEX(s); n := i + s[i]; END_REPEAT;",
            "REPEAT i := 1 TO HIINDEX(s); s := s + s[i]; END_REPEAT;",
        ] {
            assert_eq!(count(statement, "Each("), 0, "{statement}");
        }
    }

    #[test]
    fn a_search_for_one_element_is_membership() {
        let search = |result| {
            format!("REPEAT i := 1 TO HIINDEX(s); IF n :=: s[i] THEN RETURN ({result}); END_IF; END_REPEAT;")
        };
        assert_eq!([count(&search("0"), "Predicate(In"), count(&search("s[i]"), "Predicate(In")], [1, 0]);
    }
}
