//! Puts the operands of `AND` and `OR` that are cheap and cannot fail first, so that they often spare
//! the others. Those keep their order, since an earlier one may guard a later one against a division
//! by zero or endless recursion. ISO 10303-11, 12.4, leaves the order open.

use crate::ir::facts::Facts;
use crate::ir::{Body, Condition, Expr, Local, Node, NodeMut, Operation, Predicate, Test, change_bodies};
use crate::model::Schema;

pub(super) fn put_cheap_operands_first(schema: &mut Schema) {
    let facts = Facts::new(schema);
    change_bodies(schema, |schema, body| reorder(schema, &facts, body));
}

fn reorder(schema: &Schema, facts: &Facts, body: &mut Body) {
    let variables: &[Local] = &body.variables;
    // A derived attribute looks like any other, and can fail.
    let must_wait = |operand: Node| operand.any(&mut is_costly) || !facts.is_safe(schema, variables, operand);
    NodeMut::Block(&mut body.statements).rewrite(&mut |node| match node {
        NodeMut::Condition(Condition::And(all) | Condition::Or(all)) => {
            all.sort_by_cached_key(|operand| must_wait(Node::Condition(operand)))
        }
        NodeMut::Test(Test::All(all) | Test::Any(all)) => {
            all.sort_by_cached_key(|operand| must_wait(Node::Test(operand)))
        }
        _ => {}
    });
}

/// Whether this node itself does more than read or compare values that are at hand.
fn is_costly(node: Node) -> bool {
    use Operation::{HiIndex, Index, LoIndex, Nvl, SizeOf};
    match node {
        Node::Condition(Condition::Predicate(predicate, _)) => *predicate == Predicate::ValueUnique,
        Node::Expr(expr) => !matches!(
            expr,
            Expr::Unset
                | Expr::Integer(_)
                | Expr::Real(_)
                | Expr::Text(_)
                | Expr::Item(..)
                | Expr::This
                | Expr::Variable(_)
                | Expr::Logical(_)
                | Expr::Attribute(..)
                | Expr::AttributeNamed(..)
                | Expr::Group(..)
                | Expr::TypesAmong(..)
                | Expr::Aggregate(_)
                | Expr::Operation(HiIndex | Index | LoIndex | Nvl | SizeOf, _)
        ),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crate::ir::Statement;

    fn lowered(rule: &str) -> Vec<Statement> {
        let entity = format!(
            "ENTITY e; n : REAL; DERIVE ratio : REAL := 1 / n; twin : REAL := n; WHERE w : {rule}; END_ENTITY;"
        );
        let routines = crate::testing::loaded(&entity).schema.routines;
        routines.into_iter().find(|routine| routine.name == "e.w").unwrap().body.statements
    }

    #[test]
    fn only_an_operand_that_cannot_fail_is_moved() {
        let is_moved = |operand| {
            lowered(&format!("(ABS(n) < 1) OR ({operand})"))
                == lowered(&format!("({operand}) OR (ABS(n) < 1)"))
        };
        assert_eq!(["n > 0", "twin > 0", "ratio > 0", "1 / n > 0"].map(is_moved), [true, true, false, false]);
    }
}
