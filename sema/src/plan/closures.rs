//! A function that collects all that an instance leads to, along every path, carrying the instances
//! of the path in a set. It takes exponential time where paths join. One walk that passes over what
//! it has seen gives the same set in the same order.

use super::shapes::{adds_variable, conjuncts, guarded, is_empty_aggregate, is_variable, unconformed};
use super::summary::Summary;
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Node, Operation, Predicate, Shortcut, Statement, Test, Variable};
use crate::model::FunctionId;

#[derive(Clone, Copy)]
pub(super) struct Closure {
    pub next: FunctionId,
    /// Which of the two parameters is the instance.
    start: Variable,
    /// Whether `next` gives nothing but instances, whatever the data.
    pub is_of_instances: bool,
}

pub(super) fn run(planner: &mut Planner) {
    for id in planner.function_ids() {
        let Some((start, successors)) = recognise(planner, id) else { continue };
        let function = planner.schema[id].clone();
        let is_of_instances = gives_users(&successors);
        let owner = Owner::of(&function);
        let next = planner.successors(&owner, start, successors);
        let operands = vec![Expr::Variable(start), Expr::Variable(1 - start)];
        planner.try_first(id, Expr::Shortcut(Shortcut::Reachable { next, most: None }, operands));
        planner.closures.insert(id, Closure { next, start, is_of_instances });
        planner.facts.note_safe(id);
    }
}

impl Planner {
    /// The closure and its start, if `expr` calls one with nothing visited yet.
    pub(super) fn whole_closure<'e>(&self, expr: &'e Expr) -> Option<(Closure, &'e Expr)> {
        let Expr::Call(function, arguments) = expr else { return None };
        let closure = *self.closures.get(function)?;
        is_empty_aggregate(&arguments[1 - closure.start]).then(|| (closure, &arguments[closure.start]))
    }
}

/// The parameter that is the instance, and its successors.
fn recognise(planner: &Planner, id: FunctionId) -> Option<(Variable, Expr)> {
    let function = Some(&planner.schema[id]).filter(|function| function.parameters == 2)?;
    let summary = Summary::of_set(planner, id)?;
    let [Statement::Each(successor, source, body)] = &summary.terms[..] else { return None };
    let mut tests = Vec::new();
    let mut inner = &body[..];
    while let Some((test, then)) = guarded(inner) {
        tests.extend(conjuncts(test));
        inner = then;
    }
    let [Statement::Append(_, added), Statement::Append(_, Expr::Call(called, arguments))] = inner else {
        return None;
    };
    let start = arguments.iter().position(|argument| is_variable(argument, *successor))?;
    if *called != id || !adds_variable(added, *successor) || !is_path(&arguments[1 - start], start) {
        return None;
    }
    let is_new = |test: &Test| {
        matches!(test, Test::Is(Condition::Predicate(Predicate::In, operands), false)
            if is_variable(&operands[0], *successor) && is_path(&operands[1], start))
    };
    tests.remove(tests.iter().position(|test| is_new(test))?);
    let successors = if tests.is_empty() {
        source.clone()
    } else {
        Expr::Query(
            *successor,
            Box::new(source.clone()),
            Box::new(Test::All(tests.into_iter().cloned().collect())),
        )
    };
    let code = Node::Expr(&successors);
    let is_fit = code.depends_only_on(&[start]) && planner.is_safe(&Owner::of(function), code);
    is_fit.then_some((start, successors))
}

/// Whether it is the visited instances, which are the other parameter, and `start`.
fn is_path(expr: &Expr, start: Variable) -> bool {
    matches!(unconformed(expr), Expr::Operation(Operation::Add, operands)
        if is_variable(unconformed(&operands[0]), 1 - start) && adds_variable(&operands[1], start))
}

fn gives_users(expr: &Expr) -> bool {
    match unconformed(expr) {
        Expr::Query(_, source, _) => gives_users(source),
        other => matches!(other, Expr::UsedAs(..) | Expr::Operation(Operation::UsedIn | Operation::SetOf, _)),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{ABOVE, NODE, occurrences};

    fn is_planned(from: &str, to: &str) -> bool {
        assert!(ABOVE.contains(from));
        occurrences(&format!("{NODE} {}", ABOVE.replace(from, to)), "Reachable") == 1
    }

    #[test]
    fn the_shape_is_found_however_it_is_written() {
        assert!(is_planned("above", "anything"));
        assert!(is_planned("seen + at", "seen + [at]"));
        assert!(is_planned("found + users[i] + above", "found + users[i]; found := found + above"));
        assert!(is_planned("IF NOT", "IF (users[i].n > 0) AND NOT"));
        assert!(is_planned("USEDIN(at, 'S.NODE.PARTS')", "at.parts"));
    }

    #[test]
    fn a_near_miss_is_left_alone() {
        assert!(!is_planned("seen + at", "seen"));
        assert!(!is_planned("users[i] + above(users[i], path)", "above(users[i], path) + users[i]"));
        assert!(!is_planned("IF NOT", "IF (SIZEOF(path) < 3) AND NOT"));
        assert!(!is_planned("IF NOT", "IF (1 / users[i].n > 0) AND NOT"));
        assert!(!is_planned("found : SET", "found : BAG"));
    }
}
