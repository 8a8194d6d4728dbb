//! Which parts of a schema get code.

use std::collections::BTreeSet;

use express_sema::ir::RoutineKind;
use express_sema::model::*;

use crate::Error;

pub(crate) struct Selection {
    pub kept: BTreeSet<Named>,
    has_rules: bool,
}

impl Selection {
    /// With `subtypes`, what is named or is the type of an attribute brings its subtypes; a supertype does not.
    pub fn new(
        schema: &Schema,
        only: Option<&[String]>,
        subtypes: bool,
        has_rules: bool,
    ) -> Result<Selection, Error> {
        let entity = |name: &String| {
            let unknown = || Error::UnknownEntity {
                name: name.clone(),
                suggestion: express_sema::suggestion(&name.to_lowercase(), schema.entity_names()),
            };
            schema.entity_named(name.trim()).map(Named::Entity).ok_or_else(unknown)
        };
        let mut pending: Vec<_> = match only {
            Some(names) => names.iter().map(entity).collect::<Result<_, _>>()?,
            None => {
                schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type)).collect()
            }
        };
        let mut kept = BTreeSet::new();
        let mut widened = BTreeSet::new();
        let mut supertypes = Vec::new();
        loop {
            let widens = subtypes && only.is_some() && !pending.is_empty();
            let Some(named) = pending.pop().or_else(|| supertypes.pop()) else { break };
            if let Named::Entity(entity) = named
                && widens
                && widened.insert(entity)
            {
                let below = schema.entity_ids().filter(|&other| schema[other].supertypes.contains(&entity));
                pending.extend(below.map(Named::Entity));
            }
            match named {
                _ if !kept.insert(named) => {}
                Named::Entity(entity) => {
                    let forward = schema[entity]
                        .attributes
                        .iter()
                        .filter(|attribute| !matches!(attribute.source, ValueSource::Inverse(_)));
                    pending.extend(forward.filter_map(|attribute| attribute.ty.named()));
                    supertypes.extend(schema[entity].supertypes.iter().copied().map(Named::Entity));
                }
                Named::Type(ty) => match &schema[ty].underlying {
                    Underlying::Type(ty) => pending.extend(ty.named()),
                    Underlying::Select(members) => pending.extend(members),
                    Underlying::Enumeration(_) => {}
                },
            }
        }
        Ok(Selection { kept, has_rules })
    }

    /// The rules that get code, and the bounds, which every instance's structure may need. The
    /// derivations, constants and functions that get code are those that other code uses.
    pub fn routines(&self, schema: &Schema) -> BTreeSet<RoutineId> {
        let rules_of = |&named: &Named| match named {
            Named::Entity(entity) => &schema[entity].rules,
            Named::Type(ty) => &schema[ty].rules,
        };
        let applies = |rule: &&GlobalRule| {
            rule.entities.iter().all(|&entity| self.kept.contains(&Named::Entity(entity)))
        };
        let rules = self
            .kept
            .iter()
            .flat_map(rules_of)
            .chain(schema.global_rules.iter().filter(applies).flat_map(|rule| &rule.rules));
        // A file can name any constant.
        let is_needed = |kind| kind == RoutineKind::Bound || self.has_rules && kind == RoutineKind::Constant;
        let bounds =
            (0..schema.routines.len() as u32).map(RoutineId).filter(|&id| is_needed(schema[id].kind));
        let attributes = schema
            .entity_ids()
            .filter(|&entity| self.kept.contains(&Named::Entity(entity)))
            .flat_map(|entity| &schema[entity].attributes);
        let checked = attributes.filter_map(|attribute| match attribute.source {
            ValueSource::Derived(routine) if attribute.is_checked => Some(routine),
            _ => None,
        });
        rules.map(|rule| rule.routine).chain(checked).filter(|_| self.has_rules).chain(bounds).collect()
    }
}
