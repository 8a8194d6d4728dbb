//! Where the values of the instances of one old shape go.

use std::sync::Arc;

use super::{Case, Directions, Fate, Formula, Gap, Meanings, Reading, Typing};
use crate::schema::{EntityId, Shape, Slot};
use crate::{Schema, Store};

pub(super) struct Layout<'d> {
    pub shape_id: u32,
    pub shape: Arc<Shape>,
    pub has_other_entities: bool,
    /// By new slot.
    pub places: Vec<Place<'d>>,
    /// The old slots that fill no new one.
    pub unplaced: Vec<(usize, Unplaced)>,
    /// What gives further instances.
    pub makes: Vec<&'d Reading>,
}

pub(super) enum Unplaced {
    /// The plan drops the value, unless an expression that reads it gives something.
    Settled,
    Open(Gap),
}

pub(super) struct Place<'d> {
    /// The old slot.
    pub source: Option<usize>,
    pub is_renamed: bool,
    /// What it gets in place of the old value.
    pub set: Option<&'d Reading>,
    pub default: Option<(&'d String, &'d Formula)>,
    /// What ends the message about a value that does not fit.
    pub advice: String,
    /// Why the old values may mean something else here.
    pub doubt: Option<String>,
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

impl<'d> Layout<'d> {
    /// `cases` are those that apply to the instances.
    pub fn new(old: &Shape, cases: &[&'d Case], meanings: Meanings<'d>, to: &mut Store) -> Fate<'d> {
        let Meanings { from, to: schema, directions } = meanings;
        let name = |entity: EntityId| from[entity].naming.name.as_str();
        let is_about =
            |case: &Case, leaf| from.ancestry(&[leaf]).iter().any(|&above| name(above) == case.entity);
        let becomes =
            |leaf| cases.iter().filter(|case| is_about(case, leaf)).find_map(|case| case.becomes.as_deref());
        let is_wanted = |&leaf: &EntityId| becomes(leaf).is_some() || !directions.drops.contains(name(leaf));
        let leaves = Vec::from_iter(old.leaves.iter().copied().filter(is_wanted));
        if leaves.is_empty() && !old.leaves.is_empty() || cases.iter().any(|case| case.drops_instance) {
            return Ok(None);
        }
        let entity = |&leaf: &EntityId| {
            let missing =
                || format!("the new schema has no entity {}; rename or drop it in the plan", name(leaf));
            schema.entity_named(becomes(leaf).unwrap_or(directions.renamed(name(leaf)))).ok_or_else(missing)
        };
        let entities: Vec<_> = leaves.iter().map(entity).collect::<Result<_, _>>()?;
        let shape_id = to.intern_shape(&entities);
        let shape = Arc::clone(&to.shapes[shape_id as usize]);
        let sets = || cases.iter().flat_map(|case| &case.sets);
        let is_settable =
            |name| shape.slots.iter().any(|slot| !slot.derived && is_called(schema, slot, name));
        if let Some(attribute) = sets().map(|set| &set.attribute).find(|name| !is_settable(name)) {
            return Err(format!("the plan sets {attribute}, which a {} does not store", shape.name));
        }

        let kept = from.ancestry(&leaves);
        let is_dropped = |&at: &usize| {
            let slot = &old.slots[at];
            !kept.contains(&from[slot.attribute].entity)
                || keys(from, old, slot).iter().any(|key| directions.drops.contains(key))
                || cases.iter().flat_map(|case| &case.drops).any(|name| is_called(from, slot, name))
        };
        let (mut dropped, mut pending): (Vec<_>, Vec<_>) = (0..old.slots.len()).partition(is_dropped);
        let mut sources = match_slots((from, old), (schema, &shape), directions, &mut pending);
        let mut computed = vec![None; sources.len()];
        for (new, slot) in shape.slots.iter().enumerate() {
            let Some(set) = sets().find(|set| is_called(schema, slot, &set.attribute)) else { continue };
            match old.slots.iter().position(|was| !was.derived && was.name == set.text) {
                Some(copied) => dropped.extend(sources[new].replace(copied)),
                None => computed[new] = Some(&set.value),
            }
        }
        let makes = Vec::from_iter(cases.iter().filter_map(|case| case.makes.as_ref()));

        let key = |at: usize| from.attribute_path(old.slots[at].attribute);
        let is_read = |at: usize| {
            computed.iter().flatten().chain(&makes).any(|it| it.words.contains(&old.slots[at].name))
        };
        let homeless = |at| {
            if is_read(at) {
                return Unplaced::Settled;
            }
            Unplaced::Open(format!(
                "the new schema has no place for {}; rename or drop it in the plan",
                key(at)
            ))
        };
        let mut unplaced = Vec::from_iter(pending.iter().map(|&at| (at, homeless(at))));
        unplaced.extend(dropped.iter().map(|&at| (at, Unplaced::Settled)));
        unplaced.retain(|&(at, _)| !sources.contains(&Some(at)));
        let place = |((slot, mut source), set): ((&Slot, Option<usize>), _)| {
            if let Some(at) = source.take_if(|&mut at| slot.derived && !old.slots[at].derived) {
                let gap = format!("the new schema derives {}; drop it in the plan", key(at));
                unplaced.push((at, Unplaced::Open(gap)));
            }
            let was = source.map(|at| &old.slots[at]);
            let advice =
                source.map(|at| format!("; the plan can also drop {} and give it a default", key(at)));
            let typing = Typing::of(schema, slot.first_domain);
            Place {
                source,
                is_renamed: was.is_some_and(|was| from[was.attribute].name != schema[slot.attribute].name),
                set,
                default: keys(schema, &shape, slot)
                    .iter()
                    .find_map(|key| directions.defaults.get_key_value(key)),
                advice: advice.unwrap_or_default(),
                doubt: was.and_then(|was| meanings.doubt(Typing::of(from, was.first_domain), typing)),
            }
        };
        let places = shape.slots.iter().zip(sources).zip(computed).map(place).collect();
        let has_other_entities = !old
            .leaves
            .iter()
            .map(|&leaf| name(leaf))
            .eq(entities.iter().map(|&one| &schema[one].naming.name));
        Ok(Some(Layout { shape_id, shape, has_other_entities, places, unplaced, makes }))
    }
}

/// Whether a slot has this name, or had it before a subtype renamed it.
fn is_called(schema: &Schema, slot: &Slot, name: &str) -> bool {
    slot.name == name || schema[slot.attribute].name == name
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
    let is_called = |slot: &Slot, name: &String| is_called(schema, slot, name);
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
