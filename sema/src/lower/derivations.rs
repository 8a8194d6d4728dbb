//! Which derived attributes validation must compute, to hold them to the rules and bounds of their
//! types (ISO 10303-11, 9.2.1.2). To compute the others would show nothing.

use super::expression::unconverted;
use crate::ir::{Body, Expr, Node, Statement};
use crate::model::*;

pub(super) fn mark_checked(schema: &mut Schema) {
    for entity in schema.entity_ids() {
        for at in 0..schema[entity].attributes.len() {
            schema.entities[entity.index()].attributes[at].is_checked =
                needs_check(schema, entity, &schema[entity].attributes[at]);
        }
    }
}

/// A derivation in a supertype has a check of its own.
fn needs_check(schema: &Schema, entity: EntityId, attribute: &Attribute) -> bool {
    let ValueSource::Derived(routine) = attribute.source else { return false };
    let inherited = schema[entity].ancestry.iter().flat_map(|&owner| &schema[owner].attributes);
    let explicit = inherited.filter(|other| other.id == attribute.id && other.source.is_explicit());
    explicit.chain([attribute]).any(|declared| match &declared.ty {
        Type::Aggregate(of) if always_fits(schema, &schema[routine].body, of, 0) => {
            has_limits(schema, &of.element, 0)
        }
        ty => has_limits(schema, ty, 0),
    })
}

fn has_limits(schema: &Schema, ty: &Type, depth: u32) -> bool {
    match ty {
        _ if depth > DEEPEST => false,
        Type::Simple(_, width) => width.is_some(),
        // An array is given its size when it is made.
        Type::Aggregate(of) => {
            of.kind != Some(AggregateKind::Array) && (of.low, of.high) != (Bound::Fixed(0), Bound::Open)
                || has_limits(schema, &of.element, depth + 1)
        }
        Type::Defined(ty) => {
            let mut pending = vec![*ty];
            let mut seen = Vec::new();
            while let Some(ty) = pending.pop() {
                match &schema[ty].underlying {
                    _ if seen.contains(&ty) => continue,
                    _ if !schema[ty].rules.is_empty() => return true,
                    Underlying::Type(Type::Defined(renamed)) => pending.push(*renamed),
                    Underlying::Type(plain) if has_limits(schema, plain, depth + 1) => return true,
                    Underlying::Select(members) => {
                        pending.extend(members.iter().filter_map(|one| one.defined_type()))
                    }
                    _ => {}
                }
                seen.push(ty);
            }
            false
        }
        Type::Entity(_) | Type::Generic => false,
    }
}

/// Whether all that `body` returns is `?` or a list that is written out with a size within bounds.
fn always_fits(schema: &Schema, body: &Body, of: &Aggregate, depth: u32) -> bool {
    let fits = |value: &Expr| match (unconverted(value), of.low, of.high) {
        (Expr::Unset, ..) => true,
        (Expr::Aggregate(items), Bound::Fixed(low), Bound::Fixed(high)) => {
            (low..=high).contains(&(items.len() as i64))
        }
        (Expr::Call(function, _), ..) => {
            depth < 2 && always_fits(schema, &schema[*function].body, of, depth + 1)
        }
        _ => false,
    };
    of.kind == Some(AggregateKind::List)
        && !Node::Block(&body.statements)
            .any(&mut |node| matches!(node, Node::Statement(Statement::Return(value)) if !fits(value)))
}

#[cfg(test)]
mod tests {
    fn is_checked(declaration: &str) -> bool {
        let schema = crate::testing::loaded(&format!(
            "TYPE positive = INTEGER; WHERE w : SELF > 0; END_TYPE; TYPE either = SELECT (top, positive); END_TYPE;
             ENTITY top; n : positive; all : LIST OF INTEGER; END_ENTITY; ENTITY e SUBTYPE OF (top); DERIVE {declaration}; END_ENTITY;"
        ))
        .schema;
        schema[schema.entity_named("e").unwrap()].attributes[0].is_checked
    }

    #[test]
    fn only_what_could_break_a_rule_or_a_bound_is_checked() {
        for declaration in [
            "d : positive := 1",
            "d : SET OF either := []",
            "d : LIST [1:2] OF INTEGER := all",
            r"SELF\top.n : INTEGER := 1",
        ] {
            assert!(is_checked(declaration), "{declaration}");
        }
        for declaration in
            ["d : INTEGER := n", "d : LIST [1:2] OF INTEGER := [n, n]", "d : LIST OF top := [SELF]"]
        {
            assert!(!is_checked(declaration), "{declaration}");
        }
    }
}
