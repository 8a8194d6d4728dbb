//! `s := s + a + b` adds to `s` twice, in place, rather than copying it twice.

use super::shapes::is_variable;
use super::{Owner, Planner};
use crate::ir::{Expr, NodeMut, Operation, Statement, Variable};
use crate::model::AggregateKind;

pub(super) fn run(planner: &mut Planner) {
    planner.rewrite(|planner, owner, node| {
        let NodeMut::Block(block) = node else { return };
        for at in (0..block.len()).rev() {
            if let Some(appends) = as_appends(planner, owner, &block[at]) {
                block.splice(at..=at, appends);
            }
        }
    });
}

fn as_appends(planner: &Planner, owner: &Owner, statement: &Statement) -> Option<Vec<Statement>> {
    let Statement::Assign(variable, path, Expr::AsKind(sum, 0, kind)) = statement else { return None };
    let keeps_its_kind =
        *kind != AggregateKind::Array && planner.kind_of(owner, &Expr::Variable(*variable)) == Some(*kind);
    let additions =
        additions(sum, *variable).filter(|all| path.is_empty() && keeps_its_kind && !all.is_empty())?;
    Some(additions.into_iter().map(|addition| Statement::Append(*variable, addition.clone())).collect())
}

/// What `sum` adds to `variable`, if none of it would see the variable half changed.
fn additions(sum: &Expr, variable: Variable) -> Option<Vec<&Expr>> {
    match sum {
        Expr::Operation(Operation::Add, operands) if !operands[1].node().reads(variable) => {
            let mut all = additions(&operands[0], variable)?;
            all.push(&operands[1]);
            Some(all)
        }
        _ => is_variable(sum, variable).then(Vec::new),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn appends(statement: &str) -> usize {
        let function = format!(
            "FUNCTION f (s, t : SET OF INTEGER) : SET OF INTEGER; {statement} RETURN (s); END_FUNCTION;"
        );
        occurrences(&function, "Append(")
    }

    #[test]
    fn a_chain_of_additions_is_split() {
        assert_eq!(appends("s := s + 1 + t + [2];"), 3);
    }

    #[test]
    fn a_chain_that_reads_its_target_again_is_not() {
        assert_eq!(["s := s + 1 + SIZEOF(s);", "s := t + 1 + 2;"].map(appends), [0, 0]);
    }
}
