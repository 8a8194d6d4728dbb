//! A loop whose turns all do the same ends as soon as another turn would change nothing. Published
//! rules have such loops where the author has forgotten the counter, or used another one.

use super::shapes::without_opening_exit;
use super::usage::{FirstUse, assigned_variables, count_nodes, first_use};
use super::{Owner, Planner};
use crate::ir::{
    Body, Condition, Expr, Local, Node, NodeMut, Operation, Predicate, Statement, Test, Variable,
};
use crate::model::Type;

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_whole_body(|planner, spelled, Body { variables, statements, is_deep, .. }| {
        NodeMut::Block(statements).rewrite(&mut |node| {
            let (counter, body) = match node {
                NodeMut::Statement(Statement::Each(element, _, body)) => (*element, body),
                NodeMut::Statement(Statement::Loop(Some((counter, range)), body))
                    if matches!(range[2], Expr::Integer(_)) =>
                {
                    (*counter, body)
                }
                _ => return,
            };
            let owner = Owner { spelled, variables, is_deep: *is_deep };
            if let Some(growing) = growing_variables(planner, &owner, counter, body) {
                end_when_idle(body, &growing, variables);
            }
        });
    });
}

/// The aggregates that each turn adds to, if that is all that one turn leaves for the next.
fn growing_variables(
    planner: &Planner,
    owner: &Owner,
    counter: Variable,
    body: &Vec<Statement>,
) -> Option<Vec<Variable>> {
    let code = Node::Block(body);
    let has_skip = || code.any(&mut |node| matches!(node, Node::Statement(Statement::Continue)));
    if code.reads(counter)
        || crate::ir::always_leaves(body)
        || has_skip()
        || code.changes_entities(&planner.schema)
    {
        return None;
    }
    // The test of a `WHILE` can only end the loop, so it may read anything.
    let turn = without_opening_exit(body, |test| planner.is_safe(owner, Node::Test(test)));
    let is_only_added_to = |variable| {
        let is_append = |node: Node| matches!(node, Node::Statement(Statement::Append(..)));
        count_nodes(code, |node| node.target() == Some(variable) && !is_append(node)) == 0
            && !turn.iter().any(|statement| Node::Statement(statement).reads(variable))
            && planner.kind_of(owner, &Expr::Variable(variable)) == Some(crate::model::AggregateKind::Set)
    };
    let mut carried = assigned_variables(code);
    carried.retain(|&variable| first_use(turn, variable) == FirstUse::Read);
    carried.iter().all(|&variable| is_only_added_to(variable)).then_some(carried)
}

/// A set may grow in every turn even so, if the turn constructs what it adds.
fn end_when_idle(body: &mut Vec<Statement>, growing: &[Variable], variables: &mut Vec<Local>) {
    let mut have_not_grown = Vec::new();
    for &set in growing {
        let size = Expr::Operation(Operation::SizeOf, vec![Expr::Variable(set)]);
        let size_before = variables.len();
        variables.push(Local { name: format!("{}_size", variables[set].name), ty: Type::Generic });
        body.insert(0, Statement::Declare(size_before, size.clone()));
        let is_equal = Condition::Predicate(Predicate::Equal, vec![size, Expr::Variable(size_before)]);
        have_not_grown.push(Test::Is(is_equal, true));
    }
    body.push(match have_not_grown.len() {
        0 => Statement::Break,
        1 => Statement::If(vec![(have_not_grown.remove(0), vec![Statement::Break])], Vec::new()),
        _ => Statement::If(vec![(Test::All(have_not_grown), vec![Statement::Break])], Vec::new()),
    });
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn ends_early(statements: &str) -> bool {
        let function = format!(
            "FUNCTION f (n, m : INTEGER; s : SET OF INTEGER; l : LIST OF INTEGER) : INTEGER;
             REPEAT i := 1 TO 9; {statements} END_REPEAT; RETURN (n); END_FUNCTION;"
        );
        occurrences(&function, "Break") == 1
    }

    #[test]
    fn a_turn_must_leave_nothing_for_the_next_but_a_larger_set() {
        for statements in
            ["n := m + 1;", "n := m; n := n + 1;", "IF m > 0 THEN n := 1; END_IF;", "s := s + m;"]
        {
            assert!(ends_early(statements), "{statements}");
        }
        for statements in ["n := i;", "n := n + 1;", "m := n; n := 1;", "l := l + m;", "s := s + SIZEOF(s);"]
        {
            assert!(!ends_early(statements), "{statements}");
        }
    }
}
