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
