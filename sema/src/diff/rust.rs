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
            own.map(|(member, field)| ((Subject::Attribute, member.name.to_owned()), field.clone()))
                .chain(kinds)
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
