//! A function that collects something from an instance and from each member of its closure. The
//! closure may be as large as the model while the result is small, so it is never built: the result
//! for an instance is put together from those for its successors.

use super::helpers::{Purpose, renumber};
use super::shapes::{adds_variable, empty_set, is_variable, unconformed};
use super::summary::Summary;
use super::{Owner, Planner};
use crate::ir::{Expr, Node, Shortcut, Statement, Variable};
use crate::model::FunctionId;

const OWN: Purpose = Purpose { suffix: "own", remarks: "What `{}` takes from one instance." };

pub(super) fn run(planner: &mut Planner) {
    for id in planner.function_ids() {
        let Some((next, statements)) = recognise(planner, id) else { continue };
        let function = planner.schema[id].clone();
        let own = planner.helper(&Owner::of(&function), OWN, &[0], statements);
        planner.try_first(id, Expr::Shortcut(Shortcut::Gathered { next, own }, vec![Expr::Variable(0)]));
        planner.facts.note_safe(id);
    }
}

/// The closure's function of successors, and code for what one instance contributes.
fn recognise(planner: &Planner, id: FunctionId) -> Option<(FunctionId, Vec<Statement>)> {
    let function = Some(&planner.schema[id]).filter(|function| function.parameters == 1)?;
    let Summary { mut terms, result } = Summary::of_set(planner, id)?;
    let Statement::Each(member, source, for_member) = terms.pop()? else { return None };
    let (closure, start) = planner.whole_closure(unconformed(&source))?;
    let normal = |mut terms: Vec<Statement>, of: Variable| {
        renumber(&mut terms, &[of]);
        terms
    };
    let is_fit = is_variable(start, 0)
        && !Node::Block(&for_member).reads(0)
        && normal(terms.clone(), 0) == normal(for_member, member)
        && planner.is_safe(&Owner::of(function), Node::Block(&terms));
    is_fit.then_some((closure.next, collecting(terms, result?)))
}

/// Code that returns what `terms` add to `result`.
pub(super) fn collecting(terms: Vec<Statement>, result: Variable) -> Vec<Statement> {
    match &terms[..] {
        [Statement::Each(element, users @ Expr::UsedAs(of, ..), body)]
            if matches!(**of, Expr::Variable(_))
                && matches!(&body[..], [Statement::Append(_, added)] if adds_variable(added, *element)) =>
        {
            vec![Statement::Return(users.clone())]
        }
        [Statement::Append(_, whole @ (Expr::UsedAs(..) | Expr::Shortcut(..)))] => {
            vec![Statement::Return(whole.clone())]
        }
        _ => [
            vec![Statement::Declare(result, empty_set())],
            terms,
            vec![Statement::Return(Expr::Variable(result))],
        ]
        .concat(),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{ABOVE, NODE, SHEETS, occurrences};

    fn is_planned(from: &str, to: &str) -> bool {
        assert!(SHEETS.contains(from));
        occurrences(&format!("{NODE} {ABOVE} {}", SHEETS.replacen(from, to, 1)), "Gathered") == 1
    }

    #[test]
    fn the_same_must_be_taken_from_the_start_and_from_the_rest() {
        assert!(is_planned("sheets", "anything"));
        assert!(!is_planned("'S.SHEET.ITEMS'", "''"));
        assert!(!is_planned("USEDIN(others[i]", "USEDIN(at"));
        assert!(!is_planned("above(at, [])", "above(at, at.parts)"));
    }
}
