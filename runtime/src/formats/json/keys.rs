//! What STEP-JSON calls an instance's type and attributes, for the reader and the writer alike.

use crate::Schema;
use crate::schema::{Shape, TypeAlias, TypeId};

pub(super) struct Keys {
    pub type_name: String,
    /// One for each slot.
    pub slots: Vec<SlotKey>,
}

pub(super) struct SlotKey {
    pub key: String,
    /// The key of the text that may stand for this reference.
    pub fold: Option<String>,
    /// What a bare number and a bare text stand for.
    pub bare: Option<(TypeId, TypeId)>,
    /// Whether `null` is written when there is no value, because leaving the key out says more.
    pub always: bool,
}

impl Keys {
    pub fn of(schema: &Schema, shape: &Shape) -> Keys {
        let profile = &schema.profile;
        let plain: Vec<&str> = shape
            .slots
            .iter()
            .map(|slot| {
                profile
                    .keys
                    .iter()
                    .find(|key| key.0 == slot.attribute)
                    .map_or(&slot.name, |key| &key.1)
                    .as_str()
            })
            .collect();
        let marks_type = |key: &str| {
            let marks = |alias: &&TypeAlias| alias.unless_key.as_deref() == Some(key);
            profile
                .types
                .iter()
                .filter(marks)
                .any(|alias| shape.name.split('+').any(|leaf| leaf == alias.name))
        };
        let slots = shape.slots.iter().zip(&plain).map(|(slot, &key)| SlotKey {
            key: match plain.iter().filter(|&&other| other == key).count() {
                1 => key.to_owned(),
                _ => schema.attribute_path(slot.attribute),
            },
            fold: profile
                .folds
                .iter()
                .find(|fold| fold.attribute == slot.attribute && !plain.contains(&fold.key.as_str()))
                .map(|fold| fold.key.clone()),
            bare: profile
                .bare_values
                .iter()
                .find(|bare| bare.attribute == slot.attribute)
                .map(|bare| (bare.number, bare.text)),
            always: slot.derived || marks_type(key),
        });
        let type_name = match profile.types.iter().find(|alias| shape.leaves == [alias.entity]) {
            Some(alias) => alias.name.clone(),
            None => shape.name.clone(),
        };
        Keys { type_name, slots: slots.collect() }
    }

    /// The slot for a key that is not the one that we would write: `entity.attribute`, or the
    /// attribute's first name.
    pub fn slot_by_other_name(schema: &Schema, shape: &Shape, key: &str) -> Option<usize> {
        let (entity, name) = key.split_once('.').map_or((None, key), |(entity, name)| (Some(entity), name));
        let above = entity.map(|entity| {
            schema.entity_named(entity).map_or_else(Vec::new, |entity| schema.ancestry(&[entity]))
        });
        let mut fitting = shape.slots.iter().enumerate().filter(|(_, slot)| {
            let first = &schema[slot.attribute];
            (slot.name == name || first.name == name)
                && above.as_ref().is_none_or(|above| above.contains(&first.entity))
        });
        fitting.next().filter(|_| fitting.next().is_none()).map(|(index, _)| index)
    }
}
