//! Checks the names of a plan against the two schemas, and turns it into what the runtime follows.

use std::collections::HashSet;

use express_runtime::Parameter;
use express_runtime::internal::{self, Directions, Formula, Reading, RoutineId, Setting};
use express_sema::model::{Named, Type, Underlying};
use express_sema::{Diagnostic, Diagnostics, Schema, suggestion};

use super::plan::{Case, Plan, Word};

pub(super) fn declaration(schema: &Schema, name: &str) -> Option<Named> {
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

    fn entity(&self, word: &Word, schema: &Schema, age: &str) -> Result<Named, Diagnostic> {
        match self.find(word, word.get_ref(), schema, age)? {
            entity @ Named::Entity(_) if !word.get_ref().contains('.') => Ok(entity),
            _ => Err(self.error(word.span(), "expected the name of an entity")),
        }
    }

    /// The cases that are meant for this edition of the new schema.
    pub(super) fn cases_for(&self, new: &Schema) -> impl Iterator<Item = &Case> {
        let has = |name: &str| {
            declaration(new, name).is_some() || new.global_rules.iter().any(|rule| rule.name == name)
        };
        self.cases.iter().filter(move |case| case.needs.as_ref().is_none_or(|name| has(name.get_ref())))
    }

    fn check_case(&self, case: &Case, old: &Schema, new: &Schema) -> Result<(), Diagnostic> {
        let entity = case.entity.get_ref();
        self.entity(&case.entity, old, "old")?;
        if let Some(becomes) = &case.becomes {
            self.entity(becomes, new, "new")?;
        }
        for attribute in &case.drops {
            self.find(attribute, &format!("{entity}.{}", attribute.get_ref()), old, "old")?;
        }
        // Without `becomes`, another case or a rename may choose the entity, so any that has the attribute will do.
        for (attribute, _) in &case.sets {
            let name = attribute.get_ref();
            let known =
                || new.entities.iter().flat_map(|entity| &entity.attributes).map(|one| one.name.as_str());
            if let Some(becomes) = &case.becomes {
                self.find(attribute, &format!("{}.{name}", becomes.get_ref()), new, "new")?;
            } else if !known().any(|other| other == name) {
                return Err(self.unknown(attribute, name, "the new schema".to_owned(), known()));
            }
        }
        Ok(())
    }

    fn check_default(&self, key: &Word, new: &Schema) -> Result<(), Diagnostic> {
        match self.find(key, key.get_ref(), new, "new")? {
            Named::Entity(_) if key.get_ref().contains('.') => Ok(()),
            _ => Err(self.error(key.span(), "a default is for an attribute: \"entity.attribute\"")),
        }
    }

    /// All that the plan names and the schemas do not have.
    pub(super) fn check(&self, old: &Schema, new: &Schema) -> Result<(), Diagnostics> {
        let in_old = |key: &Word| self.find(key, key.get_ref(), old, "old").map(drop);
        let in_either =
            |key: &Word| in_old(key).or_else(|_| self.find(key, key.get_ref(), new, "new").map(drop));
        let checks = (self.renames.iter().map(|rename| self.check_rename(rename, old, new)))
            .chain(self.drops.iter().map(in_old))
            .chain(self.defaults.iter().map(|(key, _)| self.check_default(key, new)))
            .chain(self.alike.iter().flatten().map(in_either))
            .chain(self.cases_for(new).map(|case| self.check_case(case, old, new)));
        let errors = Vec::from_iter(checks.filter_map(Result::err));
        if errors.is_empty() { Ok(()) } else { Err(errors.into()) }
    }

    /// `old` has a routine for each expression that is no literal.
    pub(super) fn directions(&self, old: &Schema, new: &Schema) -> Directions {
        let expressions = self.expressions(new);
        let number = |text: &Word| expressions.iter().position(|one| one.text.span() == text.span());
        let routine = |text: &Word| old.expression(number(text)?).map(|routine| RoutineId(routine.0));
        let formula = |(key, text): &(Word, Word)| {
            let literal = expressions[number(text)?].literal(new).map(Formula::Literal);
            Some((key.get_ref().clone(), literal.or_else(|| routine(text).map(Formula::Computed))?))
        };
        let name = |word: &Word| word.get_ref().clone();
        let reading = |text: &Word| Some(Reading { routine: routine(text)?, words: bare_words(text) });
        let setting = |(attribute, text): &(Word, Word)| {
            Some(Setting {
                attribute: name(attribute),
                text: text.get_ref().to_lowercase(),
                value: reading(text)?,
            })
        };
        let case = |case: &Case| internal::Case {
            entity: name(&case.entity),
            condition: case.condition.as_ref().and_then(routine),
            drops_instance: case.drops_instance,
            becomes: case.becomes.as_ref().map(name),
            drops: case.drops.iter().map(name).collect(),
            sets: case.sets.iter().filter_map(setting).collect(),
            makes: case.make.as_ref().and_then(reading),
        };
        let alike =
            self.alike.iter().flat_map(|group| group.iter().map(move |ty| (name(ty), name(&group[0]))));
        Directions {
            renames: self.renames.iter().map(|(old, new)| (name(old), name(new))).collect(),
            drops: self.drops.iter().map(name).collect(),
            defaults: self.defaults.iter().filter_map(formula).collect(),
            alike: alike.collect(),
            cases: self.cases_for(new).map(case).collect(),
        }
    }
}

/// The words of an expression that can be attributes of SELF, in lower case. One after `other.` is another's.
fn bare_words(expression: &Word) -> HashSet<String> {
    let text = expression.get_ref().to_lowercase();
    let is_own = |start: usize| {
        let owner = text[..start].trim_end().strip_suffix('.');
        owner.is_none_or(|owner| {
            owner.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').ends_with("self\\")
                || owner.ends_with("self")
        })
    };
    express_parser::words(&text)
        .into_iter()
        .filter(|word| is_own(word.start))
        .map(|word| text[word].to_owned())
        .collect()
}
