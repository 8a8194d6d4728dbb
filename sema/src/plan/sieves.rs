//! A loop over a set that comes again and again, whose turns do nothing unless a test of the element alone
//! holds. An index of that test's outcomes is made once, and the loop visits only the elements that pass.

use super::helpers::Purpose;
use super::joins::Sources;
use super::shapes::guarding_tests;
use super::usage::is_only_for;
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Match, Node, NodeMut, Shortcut, Statement, Test, Variable};

const SIEVE: Purpose =
    Purpose { suffix: "sieve", remarks: "Whether a loop of `{}` can do anything with an element." };

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_body(|planner, owner, body| {
        let NodeMut::Block(statements) = body else { return };
        let sources = Sources::of(planner, statements);
        let mut has_loop = |node: Node| matches!(node, Node::Statement(Statement::Each(_, source, _)) if sources.is_remembered(source));
        if !Node::Block(statements).any(&mut has_loop) || Node::Block(statements).changes_entities(&planner.schema) {
            return;
        }
        let function = statements.clone();
        NodeMut::Block(statements).rewrite(&mut |node| {
            if let NodeMut::Statement(Statement::Each(element, source, turn)) = node
                && sources.is_remembered(source)
                && let Some(test) = test_of_element(planner, owner, *element, turn, &function)
            {
                let truth = |value| Expr::from(Condition::Literal(Some(value)));
                let passes = Statement::If(vec![(test, vec![Statement::Return(truth(true))])], Vec::new());
                let key = planner.helper(owner, SIEVE, &[*element], vec![passes, Statement::Return(truth(false))]);
                *source = Expr::Shortcut(Shortcut::Matching { key, how: Match::Same }, vec![source.take(), truth(true)]);
            }
        });
    });
}

/// A turn may start by giving values to variables that only it reads. They are put in their places in the test.
fn test_of_element(
    planner: &Planner,
    owner: &Owner,
    element: Variable,
    turn: &Vec<Statement>,
    function: &Vec<Statement>,
) -> Option<Test> {
    let mut values = Vec::new();
    let mut rest = &turn[..];
    while let [Statement::Assign(variable, path, value), following @ ..] = rest
        && path.is_empty()
        && planner.is_safe(owner, value.node())
        && is_only_for(*variable, following, turn, function)
    {
        values.push((Expr::Variable(*variable), value));
        rest = following;
    }
    guarding_tests(rest).take_while(|test| planner.is_safe(owner, Node::Test(test))).find_map(|test| {
        let mut test = test.clone();
        values.iter().rev().for_each(|(variable, value)| NodeMut::Test(&mut test).replace(variable, value));
        (Node::Test(&test).reads(element) && Node::Test(&test).depends_only_on(&[element])).then_some(test)
    })
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(test: &str, result: &str) -> bool {
        let function = format!(
            "{NODE} FUNCTION f (at : sheet; n : INTEGER) : GENERIC;
               LOCAL all : BAG OF sheet; own : SET OF node; END_LOCAL;
               IF at IN [] THEN RETURN (0); END_IF;
               all := USEDIN(at.view, 'S.SHEET.VIEW');
               REPEAT i := 1 TO SIZEOF(all); own := all[i].items; IF {test} THEN RETURN (1); END_IF; END_REPEAT;
               RETURN ({result});
             END_FUNCTION;"
        );
        occurrences(&function, "f.sieve") == 1
    }

    #[test]
    fn the_test_must_ask_only_of_the_element_and_a_turn_must_leave_nothing_behind() {
        assert!(is_planned("SIZEOF(own) > 0", "0"));
        assert!(!is_planned("SIZEOF(own) > n", "0") && !is_planned("SIZEOF(own) > 0", "own"));
    }
}
