//! What the generator would name otherwise, although the schema has not renamed it.

use super::attributes::keyed;
use super::side::{Side, declarations};
use super::{Action, Change, Differ, Pair, Subject, pair};
use crate::model::*;
use crate::rust_names::{self, TypeNames};

pub(super) fn is_same_in_rust(differ: &Differ, old: &Type, new: &Type) -> bool {
    use SimpleKind::{Number, Real};
    match (old, new) {
        (Type::Simple(Number | Real, _), Type::Simple(Number | Real, _)) => true,
        (Type::Simple(old, _), Type::Simple(new, _)) => old == new,
        (Type::Aggregate(old), Type::Aggregate(new)) => {
            old.optional == new.optional && is_same_in_rust(differ, &old.element, &new.element)
        }
        _ => differ.is_same_type(old, new),
    }
}

/// The names that come with a declaration, each under what it is the name of.
fn inner_names(side: &Side, types: &TypeNames, named: Named) -> Vec<((Subject, String), String)> {
    let schema = side.schema;
    match named {
        Named::Entity(entity) => {
            let fields = rust_names::fields(schema, side.members(entity));
            let kinds = [
                ("the enum of its subtypes", types.kind(entity)),
                ("the method that gives its subtype", rust_names::kind_method(&fields)),
            ];
            let kinds = kinds
                .into_iter()
                .filter(|_| !side.subtypes(entity).is_empty())
                .map(|(what, name)| ((Subject::Entity, what.to_owned()), name));
            // An inherited one is reported where it is declared, unless it has another name here.
            let is_own = |(member, field): &(&Member, &String)| {
                member.owner == entity || **field != rust_names::snake(member.spelled)
            };
            let members = keyed(side, entity);
            let own = members.iter().map(|one| &one.1).zip(&fields).filter(is_own);
            let lending = members.iter().zip(&fields).filter_map(|((_, member), field)| {
                let method = rust_names::elements_method(schema, member, field, &fields)?;
                Some(((Subject::Entity, format!("the method that lends the elements of `{field}`")), method))
            });
            own.map(|(member, field)| ((Subject::Attribute, member.name.to_owned()), field.clone()))
                .chain(kinds)
                .chain(lending)
                .collect()
        }
        Named::Type(ty) => match &schema[ty].underlying {
            Underlying::Enumeration(items) => items
                .iter()
                .map(|item| (Subject::Member, item.name.clone()))
                .zip(rust_names::variants(items))
                .collect(),
            _ => Vec::new(),
        },
    }
}

impl Differ<'_> {
    /// What a new subtype of these entities does to a `match` on their subtypes, if they had any. The enums
    /// are `#[non_exhaustive]`, but that binds only other crates than the one that includes the bindings.
    pub(super) fn new_variant(&self, supertypes: impl IntoIterator<Item = EntityId>) -> Option<String> {
        let names = self.new_type_names.get_or_init(|| TypeNames::new(self.new.schema));
        let had_subtypes = |&entity: &EntityId| {
            let old = self.old.counterpart(&self.new, Named::Entity(entity)).and_then(Named::entity);
            old.is_some_and(|old| !self.old.subtypes(old).is_empty())
        };
        let enums = Vec::from_iter(supertypes.into_iter().filter(had_subtypes).map(|one| names.kind(one)));
        (!enums.is_empty()).then(|| {
            format!(
                "a `match` on {} with no `_` arm stops compiling in the crate that includes the bindings",
                enums.join(" or ")
            )
        })
    }

    pub(super) fn rust_names(&mut self) {
        let before = TypeNames::new(self.old.schema);
        let after = TypeNames::new(self.new.schema);
        for old in declarations(self.old.schema) {
            let Some(new) = self.new.counterpart(&self.old, old) else { continue };
            let name = self.new.name(new);
            let is_moved = before.of(old) != after.of(new);
            let changed = |subject, name: &str, what: &str, was: &str, is: &str| {
                Change::new(Action::Changed, subject, name, format!("{what} in Rust: {was} -> {is}"))
                    .rust(true)
            };
            if is_moved && !self.old.renames.declarations.contains_key(&old) {
                let subject = if matches!(old, Named::Entity(_)) { Subject::Entity } else { Subject::Type };
                self.note(changed(subject, name, "its name", before.of(old), after.of(new)));
            }
            for ((subject, inner), names) in
                pair(inner_names(&self.old, &before, old), inner_names(&self.new, &after, new))
            {
                match (names, subject) {
                    (Pair::Both(was, is), Subject::Entity) if was != is && !is_moved => {
                        self.note(changed(subject, name, &inner, &was, &is))
                    }
                    (Pair::Both(was, is), Subject::Attribute | Subject::Member) if was != is => {
                        self.note(changed(subject, &format!("{name}.{inner}"), "its name", &was, &is))
                    }
                    _ => {}
                }
            }
        }
    }
}
