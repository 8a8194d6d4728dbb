//! Instances that a profile writes as one text inside those that refer to them.

use std::collections::HashMap;

use rustc_hash::FxHashSet;

use super::keys::Keys;
use crate::schema::EntityId;
use crate::store::{Arena, Cell, InstanceId, State, Value};
use crate::{Parameter, Result, Store};

/// Stands in for the reference until all instances are read. No file can give an empty label.
pub(super) fn placeholder(arena: &mut Arena, text: &str) -> Cell {
    let text = arena.text(text);
    arena.labelled("", text)
}

/// Every slot that can be folded, with the entity that it refers to.
fn foldable(store: &Store) -> Vec<(InstanceId, usize, EntityId)> {
    let folds = &store.schema.profile.folds;
    let by_shape: Vec<Vec<_>> = store
        .shapes
        .iter()
        .map(|shape| {
            let keys = Keys::of(&store.schema, shape);
            let slots = folds.iter().filter_map(|fold| Some((shape.slot_of(fold.attribute)?, fold.target)));
            slots.filter(|&(slot, _)| keys.slots[slot].fold.is_some()).collect()
        })
        .collect();
    let of = |id: InstanceId| {
        by_shape[store.entry(id).shape as usize].iter().map(move |&(slot, target)| (id, slot, target))
    };
    if folds.is_empty() { Vec::new() } else { store.ids().flat_map(of).collect() }
}

/// Makes one instance for each distinct text. `names` has the names that they had before.
pub(super) fn unfold(store: &mut Store, names: &HashMap<String, u64>) -> Result<()> {
    let mut made = HashMap::new();
    for (id, slot, target) in foldable(store) {
        let Value::Labelled("", cell) = store.value(store.cell(id, slot)) else { continue };
        let Value::Text(text) = store.value(cell) else { continue };
        let key = (target, text.to_owned());
        if !made.contains_key(&key) {
            let name = names.get(text).copied().filter(|&name| store.names.get(name).is_none());
            let shape = store.intern_shape(&[target]);
            let new = store.add(name, shape, &[cell])?;
            store.records[new.index()].line = store.entry(id).line;
            made.insert(key.clone(), new);
        }
        let at = store.entry(id).start as usize + slot;
        store.arena.cells[at] = Cell::instance(made[&key]);
    }
    Ok(())
}

/// The instances that the writer leaves out.
#[derive(Default)]
pub(super) struct Folded {
    pub ids: FxHashSet<InstanceId>,
    /// Their texts and names, unless the reader would give them the same names anyway.
    pub names: Vec<(String, u64)>,
}

impl Folded {
    /// An instance is folded only if reading the result gives it back.
    pub fn find(store: &Store) -> Folded {
        let slots = foldable(store);
        let mut counts: HashMap<InstanceId, usize> = HashMap::new();
        let target_of =
            |&(id, slot, entity): &(InstanceId, usize, EntityId)| match store.value(store.cell(id, slot)) {
                Value::Instance(target) if store.shape(target).leaves == [entity] => Some(target),
                _ => None,
            };
        slots.iter().filter_map(target_of).for_each(|target| *counts.entry(target).or_default() += 1);
        let mut folded = Folded::default();
        let mut texts = FxHashSet::default();
        let anchored: FxHashSet<_> = store.header.anchor_values().flat_map(Parameter::references).collect();
        for target in slots.iter().filter_map(target_of) {
            let (Some(count), entry) = (counts.remove(&target), store.entry(target)) else { continue };
            let is_plain =
                entry.state == State::Regular && entry.section == 0 && !store.strays.contains_key(&target);
            if let Value::Text(text) = store.value(store.cell(target, 0))
                && is_plain
                && !anchored.contains(&entry.name)
                && store.uses(target).len() == count
                && texts.insert(text)
            {
                folded.ids.insert(target);
                folded.names.push((text.to_owned(), entry.name));
            }
        }
        if !folded.names.is_empty() {
            let others = store
                .ids()
                .filter(|id| !folded.ids.contains(id))
                .map(|id| store.entry(id).name)
                .max()
                .unwrap_or(0);
            if folded.names.iter().map(|entry| entry.1).eq((others..store.names.largest).map(|name| name + 1))
            {
                folded.names.clear();
            }
        }
        folded
    }
}
