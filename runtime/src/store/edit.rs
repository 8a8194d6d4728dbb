//! Changes to a store that has been linked.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::{Cell, InstanceId, Parameter, Reference, State, Store, Value};
use crate::schema::EntityId;
use crate::{Error, Result};

impl Store {
    /// Adds an instance under `name`, or else under the next name that is free.
    pub(crate) fn add(&mut self, name: Option<u64>, shape: u32, cells: &[Cell]) -> Result<InstanceId> {
        let id = u32::try_from(self.records.len()).ok().filter(|&id| id < u32::MAX).ok_or(Error::Full)?;
        let name = name.or_else(|| self.largest_name().checked_add(1)).or_else(|| self.unused_name());
        let name = name.filter(|_| !self.arena.is_full()).ok_or(Error::Full)?;
        self.push(name, 0, shape, cells, None);
        self.register(InstanceId(id));
        Ok(InstanceId(id))
    }

    /// The largest name that is in use. The header may have been given references since the last look.
    pub(super) fn largest_name(&mut self) -> u64 {
        if std::mem::take(&mut self.is_header_changed) {
            let external = self.header.references.iter().filter_map(Reference::instance_name);
            self.names.largest = external.fold(self.names.largest, u64::max);
        }
        self.names.largest
    }

    /// Enters an instance that has been pushed into the indexes.
    pub(super) fn register(&mut self, id: InstanceId) {
        self.names.insert(self.entry(id).name, id);
        self.note_uses(id);
        self.extents.take();
    }

    /// Adds an instance for as long as `look` takes.
    pub(crate) fn with_trial_instance<T>(
        &mut self,
        shape: u32,
        cells: &[Cell],
        look: impl FnOnce(&Store, InstanceId) -> T,
    ) -> T {
        let mark = self.arena.mark();
        let id = InstanceId(self.records.len() as u32);
        let had_referrers = self.referrers.get().is_some();
        self.push(0, 0, shape, cells, None);
        let seen = look(self, id);
        self.records.pop();
        self.arena.rewind(mark);
        // A bound may have had an index built, with that instance in it.
        self.extents.take();
        if !had_referrers {
            self.referrers.take();
        }
        seen
    }

    /// The shape of a new instance of these entities.
    pub(crate) fn legal_shape(&mut self, entities: &[EntityId]) -> Result<u32> {
        let shape = self.intern_shape(entities);
        self.shapes[shape as usize].fault.clone().map_or(Ok(shape), |fault| Err(Error::Combination(fault)))
    }

    /// Adds an instance with the entities and values of another.
    pub(crate) fn duplicate(&mut self, id: InstanceId) -> Result<InstanceId> {
        if self.entry(id).state == State::Irregular || self.strays.contains_key(&id) {
            return Err(Error::Copy(format!("#{}: it does not fit its entities", self.entry(id).name)));
        }
        // Lists and texts are never changed in place, so the two can share them.
        let cells = self.cells(id).to_vec();
        self.add(None, self.entry(id).shape, &cells)
    }

    /// For a file that has used the largest name of all.
    fn unused_name(&self) -> Option<u64> {
        let referred_to = |name| self.arena.cells.iter().any(|&cell| self.value(cell) == Value::Name(name));
        (1..=u64::MAX).find(|&name| self.names.get(name).is_none() && !referred_to(name))
    }

    /// Replaces the values of some slots. Ids may change.
    pub(crate) fn assign(
        &mut self,
        id: InstanceId,
        values: impl IntoIterator<Item = (usize, Cell)>,
        state: State,
    ) {
        self.overwrite(id, values, state);
        self.compact_if_due();
    }

    /// Likewise, but ids stay.
    pub(crate) fn overwrite(
        &mut self,
        id: InstanceId,
        values: impl IntoIterator<Item = (usize, Cell)>,
        state: State,
    ) {
        self.forget_uses(id);
        let entry = &mut self.records[id.index()];
        entry.state = state;
        for (slot, cell) in values {
            self.arena.cells[entry.start as usize + slot] = cell;
        }
        self.note_uses(id);
    }

    /// An error if an anchor refers to one of `ids`, or another instance that will not let go of it.
    pub(crate) fn check_unreferenced(
        &self,
        ids: &BTreeSet<InstanceId>,
        lets_go: impl Fn(InstanceId) -> bool,
    ) -> Result<()> {
        let anchored = self.anchored();
        for &id in ids {
            let instance = self.entry(id).name;
            let uses = self.uses(id);
            let others = uses.iter().filter(|entry| !ids.contains(&entry.by) && !lets_go(entry.by));
            let by: BTreeSet<_> = others.map(|entry| self.entry(entry.by).name).collect();
            if !by.is_empty() || anchored.contains(&instance) {
                return Err(Error::Referenced { instance, by: Vec::from_iter(by) });
            }
        }
        Ok(())
    }

    /// Removes instances that no other refers to. Ids may change.
    pub(crate) fn delete(&mut self, ids: &BTreeSet<InstanceId>) {
        self.mark_removed(ids);
        for id in ids {
            self.strays.remove(id);
        }
        self.compact_if_due();
    }

    pub(super) fn mark_removed(&mut self, ids: &BTreeSet<InstanceId>) {
        for &id in ids {
            self.forget_uses(id);
            self.records[id.index()].state = State::Removed;
        }
        self.removed += ids.len();
        self.extents.take();
    }

    /// The names that other files may refer to.
    pub(crate) fn anchored(&self) -> FxHashSet<u64> {
        self.header.anchor_values().flat_map(Parameter::references).collect()
    }
}
