//! Small shapes that several passes look for.

use crate::ir::{Condition, Expr, Operation, Predicate, Statement, Test, Variable};
use crate::model::{AggregateKind, FunctionId};

pub(super) fn is_variable(expr: &Expr, variable: Variable) -> bool {
    *expr == Expr::Variable(variable)
}

/// The expression, less any change of its kind of aggregate.
pub(super) fn unconformed(expr: &Expr) -> &Expr {
    if let Expr::AsKind(inner, 0, _) = expr { unconformed(inner) } else { expr }
}

pub(super) fn is_empty_aggregate(expr: &Expr) -> bool {
    matches!(unconformed(expr), Expr::Aggregate(items) if items.is_empty())
}

pub(super) fn empty_set() -> Expr {
    Expr::AsKind(Box::new(Expr::Aggregate(Vec::new())), 0, AggregateKind::Set)
}

/// Whether adding `expr` to a set adds `variable`: `x` or `[x]`.
pub(super) fn adds_variable(expr: &Expr, variable: Variable) -> bool {
    matches!(expr, Expr::Aggregate(items) if items[..] == [Expr::Variable(variable)])
        || is_variable(expr, variable)
}

/// The tests that must all hold, in order.
pub(super) fn conjuncts(test: &Test) -> Vec<&Test> {
    if let Test::All(all) = test { all.iter().flat_map(conjuncts).collect() } else { vec![test] }
}

/// The predicate and the two operands of a test that it is `TRUE`.
pub(super) fn comparison(test: &Test) -> Option<(Predicate, &Expr, &Expr)> {
    let Test::Is(Condition::Predicate(predicate, operands), wanted) = test else { return None };
    let [left, right] = &operands[..] else { return None };
    let predicate = match (predicate, wanted) {
        (_, true) => *predicate,
        (Predicate::Equal, false) => Predicate::NotEqual,
        (Predicate::NotEqual, false) => Predicate::Equal,
        (Predicate::NotSame, false) => Predicate::Same,
        _ => return None,
    };
    Some((predicate, left, right))
}

/// The aggregate, if the test is that it has elements.
pub(super) fn tested_for_elements(test: &Test) -> Option<&Expr> {
    use Predicate::{Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    let ((Greater | NotEqual, size, Expr::Integer(0))
    | (GreaterOrEqual, size, Expr::Integer(1))
    | (Less | NotEqual, Expr::Integer(0), size)
    | (LessOrEqual, Expr::Integer(1), size)) = comparison(test)?
    else {
        return None;
    };
    if let Expr::Operation(Operation::SizeOf, of) = size { of.first() } else { None }
}

/// The function and its arguments, if the test is that a call gives `TRUE`.
pub(super) fn tested_call(test: &Test) -> Option<(FunctionId, &[Expr])> {
    if let Test::Is(Condition::Value(Expr::Call(function, arguments)), true) = test {
        Some((*function, arguments))
    } else {
        None
    }
}

/// The test and the statements of a block that is one `IF` with no `ELSE`.
pub(super) fn guarded(block: &[Statement]) -> Option<(&Test, &[Statement])> {
    match block {
        [Statement::If(arms, otherwise)] if arms.len() == 1 && otherwise.is_empty() => {
            Some((&arms[0].0, &arms[0].1))
        }
        _ => None,
    }
}

/// What must all hold, in order, for the innermost of the nested `IF`s that make up `body` to be entered.
pub(super) fn guarding_tests(body: &[Statement]) -> impl Iterator<Item = &Test> {
    std::iter::successors(guarded(body), |(_, then)| guarded(then)).flat_map(|(test, _)| conjuncts(test))
}

/// The body of a loop, less the test of its `WHILE` if `can_be_ignored` says so.
pub(super) fn without_opening_exit(
    body: &[Statement],
    can_be_ignored: impl Fn(&Test) -> bool,
) -> &[Statement] {
    match body.get(..1).and_then(guarded) {
        Some((test, [Statement::Break])) if can_be_ignored(test) => &body[1..],
        _ => body,
    }
}
