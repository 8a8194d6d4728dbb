//! Changing an instance whose record does not fit its entities, without losing what else the record has.

use std::ops::Range;

use super::record::as_written;
use super::{Cell, InstanceId, State, Store};
use crate::schema::EntityId;
use crate::{Error, Result};

impl Store {
    /// Gives some slots new values. Ids may change.
    ///
    /// In a faulty record, a value is replaced only where it is certain which attribute it belongs to. With
    /// `mends`, a part that has too few values is replaced whole, if `values` has all of its attributes.
    pub(crate) fn change_record(
        &mut self,
        id: InstanceId,
        mut values: Vec<(usize, Cell)>,
        mends: bool,
    ) -> Result<()> {
        if self.arena.is_full() {
            return Err(Error::Full);
        }
        let Some(written) = self.written_parts(id) else {
            self.assign(id, values, State::Regular);
            return Ok(());
        };
        let mut parts: Vec<_> =
            written.iter().map(|&(keyword, cells)| (keyword.to_owned(), cells.to_vec())).collect();
        let shape = self.shape(id);
        let is_complex = self.is_written_complex(id);
        let due =
            if is_complex { shape.parts.clone() } else { vec![(shape.leaves[0], 0..shape.slots.len())] };
        let mut fits = true;
        for (entity, slots) in due {
            let given = |slot| values.iter().find(|value| value.0 == slot).map(|value| value.1);
            let whole =
                |slot: usize| if shape.slots[slot].derived { Some(Cell::DERIVED) } else { given(slot) };
            let whole: Option<Vec<_>> = slots.clone().map(whole).collect();
            let mut found: Vec<_> =
                parts.iter_mut().filter(|part| self.schema.entity_named(&part.0) == Some(entity)).collect();
            match (&mut found[..], whole.filter(|_| mends)) {
                ([(_, cells)], _) if cells.len() == slots.len() => {
                    slots.zip(cells).for_each(|(slot, cell)| *cell = given(slot).unwrap_or(*cell));
                }
                ([(_, cells)], Some(whole)) if cells.len() < slots.len() => {
                    values.extend(slots.zip(whole.iter().copied()));
                    *cells = whole;
                }
                ([], Some(whole)) => {
                    values.extend(slots.zip(whole.iter().copied()));
                    parts.push((self.schema[entity].naming.keyword.clone(), whole));
                }
                _ if slots.clone().any(|slot| given(slot).is_some()) => {
                    return Err(self.out_of_step(id, entity, slots));
                }
                _ => fits = false,
            }
        }
        if fits {
            self.assign(id, values, State::Regular);
            return Ok(());
        }
        let place_of_written = shape.slots.len();
        let parts: Vec<_> = parts.iter().map(|(keyword, cells)| (&**keyword, &cells[..])).collect();
        values.push((place_of_written, as_written(&mut self.arena, &parts, is_complex)));
        self.assign(id, values, State::Irregular);
        Ok(())
    }

    fn out_of_step(&self, id: InstanceId, entity: EntityId, slots: Range<usize>) -> Error {
        Error::Combination(format!(
            "#{} cannot be changed: its {} does not have {} parameters, so a value would be lost or misplaced",
            self.entry(id).name,
            self.schema[entity].naming.keyword,
            slots.len()
        ))
    }
}
