//! A `QUERY` or a loop that goes through one aggregate again and again, each time for the elements
//! whose key matches another value. An index narrows the aggregate first; the test stays as it is.

use super::helpers::Purpose;
use super::shapes::{comparison, conjuncts, guarded};
use super::{Owner, Planner};
use crate::ir::{Expr, Match, Node, NodeMut, Predicate, Shortcut, Statement, Test, Variable};

const KEY: Purpose = Purpose { suffix: "key", remarks: "What `{}` looks an element up by." };

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_body(|planner, owner, body| join_within(planner, owner, body, None));
}

/// `varying` has the variables that change from one turn of the loop around `code` to the next.
fn join_within(planner: &mut Planner, owner: &Owner, mut code: NodeMut, varying: Option<&[Variable]>) {
    let own = match code.reborrow() {
        NodeMut::Expr(Expr::Query(element, source, test)) => {
            join(planner, owner, (*element, source), test, &[*element], varying);
            Some(vec![*element])
        }
        NodeMut::Statement(statement @ (Statement::Each(..) | Statement::Loop(..))) => {
            let mut changed = Vec::new();
            Node::Statement(statement).for_each(&mut |node| changed.extend(node.target()));
            if let Statement::Each(element, source, body) = statement
                && !Node::Block(body).changes_entities(&planner.schema)
                && let Some((test, _)) = guarded(body)
            {
                join(planner, owner, (*element, source), test, &changed, varying);
            }
            Some(changed)
        }
        _ => None,
    };
    code.for_each_child(&mut |child| {
        let is_body = matches!(child, NodeMut::Test(_) | NodeMut::Block(_));
        join_within(planner, owner, child, own.as_deref().filter(|_| is_body).or(varying));
    });
}

/// `changed` has the variables that change while `source` is gone through.
fn join(
    planner: &mut Planner,
    owner: &Owner,
    (element, source): (Variable, &mut Expr),
    test: &Test,
    changed: &[Variable],
    varying: Option<&[Variable]>,
) {
    let reads_any =
        |expr: &Expr, all: &[Variable]| expr.node().free_variables().iter().any(|read| all.contains(read));
    let comes_again = match source {
        Expr::Extent(_) => true,
        Expr::Call(_, arguments) => arguments.is_empty(),
        Expr::Variable(_) | Expr::Attribute(..) => varying.is_some_and(|varying| !reads_any(source, varying)),
        _ => false,
    };
    if !comes_again {
        return;
    }
    // What comes before the comparison is no longer evaluated for the elements that are left out.
    let safe =
        conjuncts(test).into_iter().take_while(|conjunct| planner.is_safe(owner, Node::Test(conjunct)));
    let found = safe.flat_map(readings).find(|(key, _, wanted)| {
        key.node().reads(element)
            && key.node().depends_only_on(&[element])
            && !wanted.node().depends_only_on(&[])
            && !reads_any(wanted, changed)
    });
    if let Some((key, how, wanted)) = found {
        let key = planner.helper(owner, KEY, &[element], vec![Statement::Return(key.clone())]);
        *source = Expr::Shortcut(Shortcut::Matching { key, how }, vec![source.take(), wanted.clone()]);
    }
}

/// The ways to read a comparison as one of a key with a value that is wanted.
fn readings(test: &Test) -> Vec<(&Expr, Match, &Expr)> {
    match comparison(test) {
        Some((Predicate::Same, left, right)) => vec![(left, Match::Same, right), (right, Match::Same, left)],
        Some((Predicate::Equal, left, right)) => {
            vec![(left, Match::Equal, right), (right, Match::Equal, left)]
        }
        Some((Predicate::In, item, all)) => vec![(all, Match::Holds, item), (item, Match::Within, all)],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn joins(test: &str, how: &str) -> usize {
        let rule = format!(
            "{NODE} RULE r FOR (node, sheet); WHERE w : EXISTS(QUERY(x <* node | EXISTS(QUERY(y <* sheet | {test})))); END_RULE;"
        );
        occurrences(&rule, &format!("how: {how}"))
    }

    #[test]
    fn each_kind_of_comparison_has_its_index() {
        assert_eq!(joins("x IN y.items", "Holds"), 1);
        assert_eq!(joins("y.items[1] IN x.parts", "Within"), 1);
        assert_eq!(joins("(y.view.n > 0) AND (x :=: y.items[1])", "Same"), 1);
        assert_eq!(joins("y.view.n = x.n", "Equal"), 1);
    }

    #[test]
    fn a_comparison_that_need_not_hold_or_may_fail_has_none() {
        for test in
            ["NOT (x IN y.items)", "(x IN y.items) OR (x.n = 1)", "1 / y.view.n = x.n", "y.view.n = 3"]
        {
            assert_eq!(joins(test, ""), 0, "{test}");
        }
    }
}
