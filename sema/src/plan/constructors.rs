//! `a() || b() || c(x)` makes one entity value, where as written it makes five.

use super::Planner;
use crate::ir::{Expr, NodeMut, Operation, Shortcut};
use crate::model::{AttributeId, EntityId};

pub(super) fn run(planner: &mut Planner) {
    planner.rewrite(|_, _, node| {
        let NodeMut::Expr(expr) = node else { return };
        let Expr::Operation(Operation::Combine, operands) = expr else { return };
        let Some((mut entities, mut attributes)) = parts(&operands[0]) else { return };
        let Some((more_entities, more_attributes)) = parts(&operands[1]) else { return };
        // Of two values for one attribute the last prevails, which is left to `||`.
        if more_entities.iter().any(|one| entities.contains(one))
            || more_attributes.iter().any(|one| attributes.contains(one))
        {
            return;
        }
        entities.extend(more_entities);
        attributes.extend(more_attributes);
        let shortcut = Shortcut::Construct(entities, attributes);
        *expr = Expr::Shortcut(shortcut, operands.drain(..).flat_map(values).collect());
    });
}

fn parts(expr: &Expr) -> Option<(Vec<EntityId>, Vec<AttributeId>)> {
    match expr {
        Expr::Construct(entity, values) => {
            Some((vec![*entity], values.iter().map(|value| value.0).collect()))
        }
        Expr::Shortcut(Shortcut::Construct(entities, attributes), _) => {
            Some((entities.clone(), attributes.clone()))
        }
        _ => None,
    }
}

fn values(constructor: Expr) -> Vec<Expr> {
    match constructor {
        Expr::Construct(_, values) => values.into_iter().map(|value| value.1).collect(),
        Expr::Shortcut(_, values) => values,
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn combinations(value: &str) -> usize {
        let schema = format!(
            "ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); n : INTEGER; END_ENTITY; ENTITY c SUBTYPE OF (b); END_ENTITY;
             FUNCTION f (x : a) : a; RETURN ({value}); END_FUNCTION;"
        );
        occurrences(&schema, "Combine")
    }

    #[test]
    fn only_constructors_of_different_entities_are_joined() {
        assert_eq!(combinations("a() || b(1) || c()"), 0);
        assert_eq!(combinations("a() || b(1) || b(2)"), 1);
        assert_eq!(combinations("x || b(1)"), 1);
    }
}
