//! Changes to a store that has been linked.

use super::{Cell, InstanceId, State, Store, Value};
use crate::{Error, Result};

impl Store {
    /// Adds an instance under `name`, or else under the next name that is free.
    pub(crate) fn add(&mut self, name: Option<u64>, shape: u32, cells: &[Cell]) -> Result<InstanceId> {
        let id = u32::try_from(self.records.len()).ok().filter(|&id| id < u32::MAX).ok_or(Error::Full)?;
        let name = name.or_else(|| self.names.largest.checked_add(1)).or_else(|| self.unused_name());
        let name = name.filter(|_| !self.arena.is_full()).ok_or(Error::Full)?;
        self.push(name, 0, shape, cells, None);
        self.names.insert(name, InstanceId(id));
        self.note_uses(InstanceId(id));
        self.extents.take();
        Ok(InstanceId(id))
    }

    /// For a file that has used the largest name of all.
    fn unused_name(&self) -> Option<u64> {
        let referred_to = |name| self.arena.cells.iter().any(|&cell| self.value(cell) == Value::Name(name));
        (1..=u64::MAX).find(|&name| self.names.get(name).is_none() && !referred_to(name))
    }

    /// Replaces the values of some slots. An instance that did not fit its entities now does.
    pub(crate) fn assign(&mut self, id: InstanceId, values: impl IntoIterator<Item = (usize, Cell)>) {
        self.forget_uses(id);
        let entry = &mut self.records[id.index()];
        entry.state = State::Regular;
        for (slot, cell) in values {
            self.arena.cells[entry.start as usize + slot] = cell;
        }
        self.note_uses(id);
    }

    pub(crate) fn delete(&mut self, id: InstanceId) -> Result<()> {
        let mut by: Vec<_> = self
            .uses(id)
            .iter()
            .filter(|entry| entry.by != id)
            .map(|entry| self.entry(entry.by).name)
            .collect();
        if !by.is_empty() {
            by.sort_unstable();
            by.dedup();
            return Err(Error::Referenced { instance: self.entry(id).name, by });
        }
        self.forget_uses(id);
        self.records[id.index()].state = State::Removed;
        self.stray_keys.remove(&id);
        self.removed += 1;
        self.extents.take();
        Ok(())
    }
}
