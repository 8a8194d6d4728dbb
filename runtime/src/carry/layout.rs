//! Where the values of the instances of one old shape go.

use std::sync::Arc;

use super::{DefaultValue, Directions, Gap};
use crate::schema::{EntityId, Shape, Slot};
use crate::{Schema, Store};

pub(super) struct Layout<'d> {
    pub shape_id: u32,
    pub shape: Arc<Shape>,
    /// By new slot.
    pub places: Vec<Place<'d>>,
    /// The old slots whose values would be lost.
    pub unplaced: Vec<(usize, Gap)>,
}

pub(super) struct Place<'d> {
    /// The old slot.
    pub source: Option<usize>,
    pub default: Option<(&'d String, &'d DefaultValue)>,
    /// What ends the message about a value that does not fit.
    pub advice: String,
}

/// What a plan may call an attribute: by any of its names, under any entity of the instance, the most specific first.
fn keys(schema: &Schema, shape: &Shape, slot: &Slot) -> Vec<String> {
    let first = &schema[slot.attribute];
    let owners = shape
        .parts
        .iter()
        .rev()
        .map(|part| part.0)
        .filter(|&entity| schema.ancestry(&[entity]).contains(&first.entity));
    let is_shared =
        shape.slots.iter().any(|other| other.name == slot.name && other.attribute != slot.attribute);
    let owners = owners.filter(|&entity| !is_shared || entity == first.entity);
    owners
        .flat_map(|entity| {
            [&slot.name, &first.name].map(|name| format!("{}.{name}", schema[entity].naming.name))
        })
        .collect()
}

impl Directions {
    pub(super) fn renamed<'n>(&'n self, name: &'n str) -> &'n str {
        self.renames.get(name).map_or(name, String::as_str)
    }
}

impl<'d> Layout<'d> {
    /// `None` if the instances are dropped.
    pub fn new(
        old: &Shape,
        from: &Schema,
        to: &mut Store,
        directions: &'d Directions,
    ) -> Result<Option<Self>, Gap> {
        let name = |entity: EntityId| from[entity].naming.name.as_str();
        let leaves: Vec<_> =
            old.leaves.iter().copied().filter(|&leaf| !directions.drops.contains(name(leaf))).collect();
        if leaves.is_empty() && !old.leaves.is_empty() {
            return Ok(None);
        }
        let entity = |&leaf: &EntityId| {
            let missing =
                || format!("the new schema has no entity {}; rename or drop it in the plan", name(leaf));
            to.schema.entity_named(directions.renamed(name(leaf))).ok_or_else(missing)
        };
        let entities: Vec<_> = leaves.iter().map(entity).collect::<Result<_, _>>()?;
        let shape_id = to.intern_shape(&entities);
        let kept = from.ancestry(&leaves);
        let shape = Arc::clone(&to.shapes[shape_id as usize]);
        let schema = &*to.schema;

        let is_wanted = |slot: &Slot| {
            kept.contains(&from[slot.attribute].entity)
                && !keys(from, old, slot).iter().any(|key| directions.drops.contains(key))
        };
        let mut pending: Vec<_> = (0..old.slots.len()).filter(|&at| is_wanted(&old.slots[at])).collect();
        let sources = match_slots((from, old), (schema, &shape), directions, &mut pending);

        let key = |at: usize| from.attribute_path(old.slots[at].attribute);
        let mut unplaced: Vec<_> = pending
            .iter()
            .map(|&at| {
                (at, format!("the new schema has no place for {}; rename or drop it in the plan", key(at)))
            })
            .collect();
        let place = |(slot, mut source): (&Slot, Option<usize>)| {
            if let Some(at) = source.take_if(|&mut at| slot.derived && !old.slots[at].derived) {
                unplaced.push((at, format!("the new schema derives {}; drop it in the plan", key(at))));
            }
            let advice = source
                .map(|at| format!("; the plan can also drop {} and give it a default", key(at)))
                .unwrap_or_default();
            Place {
                source,
                advice,
                default: keys(schema, &shape, slot)
                    .iter()
                    .find_map(|key| directions.defaults.get_key_value(key)),
            }
        };
        let places = shape.slots.iter().zip(sources).map(place).collect();
        Ok(Some(Layout { shape_id, shape, places, unplaced }))
    }
}

/// For each new slot, the old one that fills it. Those are taken out of `pending`.
fn match_slots(
    (from, old): (&Schema, &Shape),
    (schema, shape): (&Schema, &Shape),
    directions: &Directions,
    pending: &mut Vec<usize>,
) -> Vec<Option<usize>> {
    let renames: Vec<_> = old
        .slots
        .iter()
        .map(|slot| keys(from, old, slot).iter().find_map(|key| directions.renames.get(key)))
        .collect();
    let is_called = |slot: &Slot, name: &String| [&slot.name, &schema[slot.attribute].name].contains(&name);
    let has_same_name = |at: usize, new: &Slot| match renames[at] {
        Some(name) => is_called(new, name),
        None => is_called(new, &old.slots[at].name) || is_called(new, &from[old.slots[at].attribute].name),
    };
    let has_same_owner = |at: usize, new: &Slot| {
        directions.renamed(&from[from[old.slots[at].attribute].entity].naming.name)
            == schema[schema[new.attribute].entity].naming.name
    };
    let mut sources = vec![None; shape.slots.len()];
    // What the plan renames comes first, and then what its entity tells from a namesake.
    for (only_renamed, by_entity) in [(true, true), (true, false), (false, true), (false, false)] {
        let matches = |at: usize, new: &Slot| {
            (!only_renamed || renames[at].is_some())
                && has_same_name(at, new)
                && (!by_entity || has_same_owner(at, new))
        };
        for at in pending.clone() {
            let free: Vec<_> = (0..sources.len())
                .filter(|&new| sources[new].is_none() && matches(at, &shape.slots[new]))
                .collect();
            if let [new] = free[..]
                && pending.iter().filter(|&&rival| matches(rival, &shape.slots[new])).count() == 1
            {
                sources[new] = Some(at);
                pending.retain(|&other| other != at);
            }
        }
    }
    sources
}
