//! The names and forms that a profile lets files use.

use std::collections::BTreeSet;

use super::side::Side;
use super::{Action, Change, Differ, Subject};
use crate::model::{Named, ProfileEntry};

/// Each entry about an entity that both schemas have: the entity, the entry in words, and whether it is for Part 21.
fn entries<'s>(side: &Side<'s>, other: &Side) -> BTreeSet<(&'s str, String, bool)> {
    let attribute = |&id| side.attribute_name(id);
    let ty = |&ty| side.name(Named::Type(ty));
    let described = side.schema.profile.iter().filter_map(|entry| {
        Some(match entry {
            ProfileEntry::ShortName(entity, name) => (*entity, format!("the short name {name}"), true),
            ProfileEntry::TypeName { entity, name, .. } => (*entity, format!("the type name {name}"), false),
            ProfileEntry::Key(id, key) => (id.entity, format!("the key {key} for {}", attribute(id)), false),
            ProfileEntry::Fold { attribute: id, key, .. } => {
                (id.entity, format!("the text {key} for {}", attribute(id)), false)
            }
            ProfileEntry::BareValue { attribute: id, number, text } => {
                (id.entity, format!("a bare {} or {} for {}", ty(number), ty(text), attribute(id)), false)
            }
            ProfileEntry::Dates(entity, _) => (*entity, "dates as text".to_owned(), false),
            _ => return None,
        })
    });
    let shared = described.filter(|entry| other.same_entity(side, entry.0).is_some());
    shared.map(|(entity, what, is_for_part21)| (side.entity_name(entity), what, is_for_part21)).collect()
}

impl Differ<'_> {
    pub(super) fn profile(&mut self) {
        for (entity, what, is_for_part21) in &entries(&self.old, &self.new) - &entries(&self.new, &self.old) {
            let change = Change::new(
                Action::Changed,
                Subject::Entity,
                entity,
                format!("its profile no longer has {what}"),
            );
            self.note(change.part21(is_for_part21).json(!is_for_part21));
        }
    }
}
