//! Whether a set of entities makes a legal instance (ISO 10303-11, 9.2.5, 9.7 and annex B).
//! The legal combinations are never enumerated; the one at hand is tested.

use super::{EntityId, Schema, Shape};

#[derive(Debug)]
pub(crate) enum Constraint {
    Abstract,
    TotalOver(Vec<EntityId>),
    Subtypes(Subtypes),
}

#[derive(Debug)]
pub(crate) enum Subtypes {
    Entity(EntityId),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
}

impl Subtypes {
    /// The entities that this expression names and `shape` has.
    fn present(&self, shape: &Shape) -> Vec<EntityId> {
        let mut present = match self {
            Subtypes::Entity(entity) => shape.is(*entity).then_some(*entity).into_iter().collect(),
            Subtypes::OneOf(all) | Subtypes::And(all) | Subtypes::AndOr(all) => {
                all.iter().flat_map(|operand| operand.present(shape)).collect::<Vec<_>>()
            }
        };
        present.sort();
        present.dedup();
        present
    }

    fn fault(&self, shape: &Shape, schema: &Schema) -> Option<String> {
        let present = self.present(shape);
        match self {
            _ if present.is_empty() => None,
            Subtypes::Entity(_) => None,
            Subtypes::OneOf(choices) => {
                let covering = choices.iter().filter(|choice| choice.present(shape) == present);
                let excluded =
                    || Some(format!("{} exclude each other (ONEOF)", schema.list(&present, " and ")));
                covering.map(|choice| choice.fault(shape, schema)).min().unwrap_or_else(excluded)
            }
            Subtypes::And(all) if all.iter().any(|operand| operand.present(shape).is_empty()) => Some(
                format!("{} cannot exist without the other side of its AND", schema.list(&present, " and ")),
            ),
            // What one side of ANDOR refuses, another side may allow as a whole.
            Subtypes::AndOr(all)
                if all
                    .iter()
                    .any(|side| side.present(shape) == present && side.fault(shape, schema).is_none())
                    && !all.iter().any(|side| {
                        matches!(side, Subtypes::OneOf(_)) && side.fault(shape, schema).is_some()
                    }) =>
            {
                None
            }
            Subtypes::And(all) | Subtypes::AndOr(all) => {
                all.iter().find_map(|operand| operand.fault(shape, schema))
            }
        }
    }
}

impl Schema {
    /// Why no instance may have these entities, if none may.
    pub(super) fn combination_fault(&self, shape: &Shape) -> Option<String> {
        self.disconnection(shape).or_else(|| {
            shape.entities().find_map(|entity| {
                self[entity]
                    .constraints
                    .iter()
                    .find_map(|constraint| self.constraint_fault(entity, constraint, shape))
            })
        })
    }

    fn constraint_fault(&self, entity: EntityId, constraint: &Constraint, shape: &Shape) -> Option<String> {
        let name = &self[entity].naming.name;
        match constraint {
            Constraint::Abstract => shape
                .leaves
                .contains(&entity)
                .then(|| format!("{name} is abstract, and needs one of its subtypes")),
            Constraint::TotalOver(subtypes) if subtypes.is_empty() => Some(format!(
                "every {name} must be of a subtype that the schema does not interface (TOTAL_OVER)"
            )),
            Constraint::TotalOver(subtypes) => (!subtypes.iter().any(|&subtype| shape.is(subtype)))
                .then(|| format!("every {name} must be {} (TOTAL_OVER)", self.list(subtypes, " or "))),
            Constraint::Subtypes(subtypes) => {
                subtypes.fault(shape, self).map(|fault| format!("under {name}, {fault}"))
            }
        }
    }

    /// The entities of an instance must belong to one graph of subtypes and supertypes.
    fn disconnection(&self, shape: &Shape) -> Option<String> {
        let (&first, rest) = shape.leaves.split_first()?;
        let mut apart = rest.to_vec();
        let mut joined = self.ancestry(&[first]);
        while let Some(at) =
            apart.iter().position(|&leaf| self.ancestry(&[leaf]).iter().any(|e| joined.contains(e)))
        {
            joined.extend(self.ancestry(&[apart.remove(at)]));
        }
        apart
            .first()
            .map(|&other| format!("{} have no supertype in common", self.list(&[first, other], " and ")))
    }

    pub(super) fn list(&self, entities: &[EntityId], separator: &str) -> String {
        entities.iter().map(|&entity| self[entity].naming.name.as_str()).collect::<Vec<_>>().join(separator)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sets of `a`, `b` and `c` that can be an instance of `top`, which has these lines.
    fn legal(constraints: &str) -> String {
        let tables =
            format!("entity top s.top\n{constraints}\nentity a s.a top\nentity b s.b top\nentity c s.c top");
        let schema = Schema::read_tables(&tables).unwrap();
        let is_legal = |set: &&str| {
            let subtypes = set.matches(char::is_alphabetic).map(|name| schema.entity_named(name).unwrap());
            schema.shape(&Vec::from_iter(subtypes.chain([EntityId(0)]))).fault.is_none()
        };
        Vec::from_iter(["-", "a", "b", "c", "ab", "ac", "bc", "abc"].into_iter().filter(is_legal)).join(" ")
    }

    #[test]
    fn each_operator_allows_what_annex_b_gives() {
        assert_eq!(legal(""), "- a b c ab ac bc abc");
        assert_eq!(legal("subtypes andor( a b c )"), "- a b c ab ac bc abc");
        assert_eq!(legal("subtypes oneof( a b c )"), "- a b c");
        assert_eq!(legal("subtypes and( a b c )"), "- abc");
    }

    #[test]
    fn a_subtype_that_is_not_named_combines_with_any() {
        assert_eq!(legal("subtypes oneof( a b )"), "- a b c ac bc");
        assert_eq!(legal("subtypes and( a b )"), "- c ab abc");
    }

    #[test]
    fn operators_nest() {
        assert_eq!(legal("subtypes and( oneof( a b ) c )"), "- ac bc");
        assert_eq!(legal("subtypes oneof( a and( b c ) )"), "- a bc");
        assert_eq!(legal("subtypes oneof( a andor( b c ) )"), "- a b c bc");
        assert_eq!(legal("subtypes andor( oneof( a b ) c )"), "- a b c ac bc");
    }

    #[test]
    fn a_subtype_can_be_named_twice() {
        assert_eq!(legal("subtypes oneof( and( a b ) and( a c ) )"), "- ab ac");
        assert_eq!(legal("subtypes andor( oneof( a b ) oneof( a c ) )"), "- a b c bc");
    }

    #[test]
    fn all_constraints_of_an_entity_hold_at_once() {
        assert_eq!(legal("abstract\nsubtypes oneof( a b )\nsubtypes oneof( b c )"), "a b c ac");
        assert_eq!(legal("total_over a b"), "a b ab ac bc abc");
        assert_eq!(legal("total_over a b\ntotal_over c"), "ac bc abc");
    }

    #[test]
    fn entities_need_a_chain_of_common_supertypes() {
        let tables = "entity p s.p\nentity q s.q\nentity a s.a p\nentity b s.b q\nentity z s.z p q";
        let schema = Schema::read_tables(tables).unwrap();
        let fault = |names: &[&str]| {
            schema.shape(&Vec::from_iter(names.iter().map(|name| schema.entity_named(name).unwrap()))).fault
        };
        assert_eq!(fault(&["a", "b"]).unwrap(), "a and b have no supertype in common");
        assert_eq!(fault(&["a", "b", "z"]), None);
    }
}
