//! Checks the names of a plan against the two schemas, and turns it into what the runtime follows.

use express_runtime::Parameter;
use express_runtime::internal::{DefaultValue, Directions, RoutineId};
use express_sema::model::{Named, Type, Underlying};
use express_sema::{Diagnostic, Diagnostics, Schema, suggestion};

use super::plan::{Plan, Word};

fn declaration(schema: &Schema, name: &str) -> Option<Named> {
    let mut all = schema.entity_ids().map(Named::Entity).chain(schema.type_ids().map(Named::Type));
    all.find(|&named| schema.naming(named).name == name)
}

/// The stored attributes of an entity, or the items of an enumeration.
fn parts(schema: &Schema, owner: Named) -> Vec<&str> {
    match owner {
        Named::Entity(entity) => {
            let stored = schema.members(entity).into_iter().filter(|one| schema[one.id].source.is_explicit());
            stored.flat_map(|one| [one.name, &schema[one.id].name]).collect()
        }
        Named::Type(ty) if let Underlying::Enumeration(items) = schema.base(ty) => {
            items.iter().map(|item| item.name.as_str()).collect()
        }
        Named::Type(_) => Vec::new(),
    }
}

/// The entity of an attribute's key, by the name that it has in the old schema.
pub(super) fn old_owner<'p>(plan: &'p Plan, key: &'p Word) -> &'p str {
    let owner = key.get_ref().split('.').next().unwrap_or_default();
    plan.renames
        .iter()
        .find(|(old, new)| new.get_ref() == owner && !old.get_ref().contains('.'))
        .map_or(owner, |rename| rename.0.get_ref())
}

/// A default that an expression of the old schema cannot give: an instance, or an item or typed value of the new one.
pub(super) fn literal(new: &Schema, key: &str, text: &str) -> Option<Parameter> {
    let declared = key
        .split_once('.')
        .and_then(|(entity, attribute)| new.attribute_named(new.entity_named(entity)?, attribute));
    if declared.is_some_and(|one| matches!(one.ty, Type::Defined(ty) if parts(new, Named::Type(ty)).contains(&text.to_lowercase().as_str()))) {
        return Some(Parameter::Enumeration(text.to_uppercase()));
    }
    text.parse().ok().filter(|value| match value {
        Parameter::Typed(name, _) => matches!(declaration(new, &name.to_lowercase()), Some(Named::Type(_))),
        Parameter::List(_) => !value.references().is_empty(),
        _ => matches!(
            value,
            Parameter::Reference(_) | Parameter::Enumeration(_) | Parameter::Integer(_) | Parameter::Real(_)
        ),
    })
}

/// Whether [`literal`] looks at the new schema for this text.
pub(super) fn depends_on_new(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        || matches!(text.parse(), Ok(Parameter::Typed(..)))
}

impl Plan {
    fn unknown<'k>(
        &self,
        word: &Word,
        name: &str,
        place: String,
        known: impl Iterator<Item = &'k str>,
    ) -> Diagnostic {
        self.error(word.span(), format!("{place} has no `{name}`")).with_help(suggestion(name, known))
    }

    /// The entity or type that a key is about.
    fn find(&self, word: &Word, key: &str, schema: &Schema, age: &str) -> Result<Named, Diagnostic> {
        let (owner, part) = key.split_once('.').map_or((key, None), |(owner, part)| (owner, Some(part)));
        let names = schema.entity_names().chain(schema.type_names());
        let named = declaration(schema, owner)
            .ok_or_else(|| self.unknown(word, owner, format!("the {age} schema"), names))?;
        match (part, parts(schema, named)) {
            (Some(part), known) if !known.contains(&part) => {
                Err(self.unknown(word, part, format!("in the {age} schema, {owner}"), known.into_iter()))
            }
            _ => Ok(named),
        }
    }

    fn check_rename(
        &self,
        (key, target): &(Word, Word),
        old: &Schema,
        new: &Schema,
    ) -> Result<(), Diagnostic> {
        let was = self.find(key, key.get_ref(), old, "old")?;
        let name = target.get_ref();
        if self.drops.iter().any(|dropped| dropped.get_ref() == key.get_ref()) {
            return Err(self.error(key.span(), "this is both renamed and dropped"));
        }
        let Some((owner, _)) = key.get_ref().split_once('.') else {
            let is_alike = !name.contains('.')
                && matches!(self.find(target, name, new, "new")?, Named::Entity(_))
                    == matches!(was, Named::Entity(_));
            return is_alike.then_some(()).ok_or_else(|| {
                self.error(target.span(), "an entity can only become an entity, and a type a type")
            });
        };
        let owner = self
            .renames
            .iter()
            .find(|rename| rename.0.get_ref() == owner)
            .map_or(owner, |rename| rename.1.get_ref());
        // It may have moved as well, to any entity.
        let is_somewhere = || {
            matches!(was, Named::Entity(_))
                && new.entities.iter().any(|entity| entity.attributes.iter().any(|one| one.name == *name))
        };
        self.find(target, &format!("{owner}.{name}"), new, "new")
            .map(drop)
            .or_else(|error| is_somewhere().then_some(()).ok_or(error))
    }

    /// `old` has a routine for each default that is no literal.
    pub(super) fn directions(&self, old: &Schema, new: &Schema) -> Result<Directions, Diagnostics> {
        let mut errors: Vec<_> =
            self.renames.iter().filter_map(|rename| self.check_rename(rename, old, new).err()).collect();
        errors.extend(self.drops.iter().filter_map(|key| self.find(key, key.get_ref(), old, "old").err()));
        let mut directions = Directions {
            renames: self
                .renames
                .iter()
                .map(|(old, new)| (old.get_ref().clone(), new.get_ref().clone()))
                .collect(),
            drops: self.drops.iter().map(|key| key.get_ref().clone()).collect(),
            ..Directions::default()
        };
        for (number, (key, text)) in self.defaults.iter().enumerate() {
            match self.find(key, key.get_ref(), new, "new") {
                Ok(Named::Entity(_)) if key.get_ref().contains('.') => {}
                Ok(_) => {
                    errors.push(self.error(key.span(), "a default is for an attribute: \"entity.attribute\""))
                }
                Err(error) => errors.push(error),
            }
            let computed =
                || old.expression(number).map(|routine| DefaultValue::Computed(RoutineId(routine.0)));
            let default =
                literal(new, key.get_ref(), text.get_ref()).map(DefaultValue::Literal).or_else(computed);
            directions.defaults.extend(default.map(|default| (key.get_ref().clone(), default)));
        }
        if errors.is_empty() { Ok(directions) } else { Err(errors.into()) }
    }
}
