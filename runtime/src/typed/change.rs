//! Giving an instance new values through its struct. An edit that fails changes nothing.

use std::sync::Arc;

use super::untouched::{Edited, merged};
use super::{Bindings, Complex, Concrete, Encoder, Entity, Model, Ref};
use crate::schema::EntityId;
use crate::store::{Cell, InstanceId};
use crate::{Error, Result};

/// Values, each with its slot.
type Values = Vec<(usize, Cell)>;

/// What writes a struct to an encoder.
type Encode<'e> = &'e dyn Fn(&mut Encoder);

impl<B: Bindings> Model<B> {
    /// Adds an instance. Types are checked now. Sizes, widths and rules wait for
    /// [`validate`](crate::Store::validate).
    ///
    /// # Errors
    ///
    /// It holds a foreign or stale reference, a real that is not finite, or a value that one of its entities
    /// rules out by narrowing the attribute's type; or the schema allows this entity only together with another.
    pub fn insert<T: Concrete<Bindings = B>>(&mut self, value: T) -> Result<Ref<T>> {
        self.add(&[T::ID], &|to| value.encode(to)).map(|id| self.reference(id))
    }

    /// Adds an instance of several entities at once.
    ///
    /// # Errors
    ///
    /// As for [`Model::insert`]; or the parts disagree on an attribute, or may not be combined.
    pub fn insert_complex<T: Entity<Bindings = B>>(&mut self, value: Complex<T>) -> Result<Ref<T>> {
        self.add(&value.entities, &|to| value.parts.iter().for_each(|part| part(to)))
            .map(|id| self.reference(id))
    }

    /// Changes attributes of an instance: `model.update(product, |product| product.name = ...)`.
    /// All that `change` leaves alone stays exactly as the file had it, down to the elements of a list.
    ///
    /// # Errors
    ///
    /// As for [`Model::get`] and [`Model::set`]; or a subtype derives an attribute that was changed.
    pub fn update<T: Entity<Bindings = B>>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<()> {
        let id = self.editable(reference)?;
        let mut value = self.get(reference)?;
        let shape = self.store.entry(id).shape;
        self.all_or_nothing(|model| {
            let before = model.encode(shape, true, &|to| value.encode(to))?;
            change(&mut value);
            let after = model.encode(shape, true, &|to| value.encode(to))?;
            model.store_changes(id, &before, after)
        })
    }

    /// Replaces all attributes that `T` has, which also mends an instance that cannot be read. Those of
    /// its subtypes stay, and a field that a subtype derives is passed over. A value that equals what
    /// [`get`](Model::get) gives stays exactly as the file had it.
    ///
    /// # Errors
    ///
    /// As for [`Model::insert`]. Or the instance is partly of an unknown entity; or its record has too many
    /// values, or has too few and `T` does not give them all.
    pub fn set<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>, value: T) -> Result<()> {
        let id = self.editable(reference)?;
        let old = self.get(reference).ok();
        self.all_or_nothing(|model| {
            model.store_whole(id, &|to| old.iter().for_each(|old| old.encode(to)), &|to| value.encode(to))
        })
    }

    /// Takes back the room that a failed edit has used for its values.
    fn all_or_nothing<T>(&mut self, edit: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.store.arena.mark();
        edit(self).inspect_err(|_| self.store.arena.rewind(mark))
    }

    fn editable<T: Entity>(&self, reference: Ref<T>) -> Result<InstanceId> {
        let id = self.stored(reference)?;
        match self.store.unknown_keywords(id).next() {
            Some(keyword) => Err(Error::Combination(format!(
                "{reference} cannot be changed: the schema has no entity {keyword}"
            ))),
            None => Ok(id),
        }
    }

    /// With `all`, also the attributes that the instance derives, in a form that is only good for comparing.
    fn encode(&mut self, shape: u32, all: bool, encode: Encode) -> Result<Values> {
        let store = self.store_to_change();
        let shape = Arc::clone(&store.shapes[shape as usize]);
        let mut encoder = Encoder::new(store, B::schema(), &shape, all);
        encode(&mut encoder);
        encoder.finish()
    }

    fn add(&mut self, entities: &[EntityId], encode: Encode) -> Result<InstanceId> {
        let shape = self.store.legal_shape(entities)?;
        self.all_or_nothing(|model| {
            let values = model.encode(shape, false, encode)?;
            let store = &mut model.store;
            let slots = &store.shapes[shape as usize].slots;
            let mut cells = vec![Cell::DERIVED; slots.len()];
            for (slot, cell) in values {
                if let Some(fault) = store.type_fault(cell, &slots[slot]) {
                    return Err(Error::attribute(
                        None,
                        store.schema.attribute_path(slots[slot].attribute),
                        fault,
                    ));
                }
                cells[slot] = cell;
            }
            store.add(None, shape, &cells)
        })
    }

    /// For `update`: stores the values that differ from those `before`.
    fn store_changes(&mut self, id: InstanceId, before: &Values, after: Values) -> Result<()> {
        let mut changes = Values::new();
        for (&(slot, before), (_, after)) in before.iter().zip(after) {
            if self.store.arena.is_same(before, after) {
                continue;
            }
            let shape = self.store.shape(id);
            if shape.slots[slot].derived {
                return Err(self.refusal(
                    id,
                    slot,
                    format!("{} derives it, so it cannot be changed", shape.name),
                ));
            }
            let value = self.with_untouched_parts(id, slot, before, after)?;
            // A fault that the file had in an untouched element is not this edit's.
            self.check_type(id, slot, after).or_else(|_| self.check_type(id, slot, value))?;
            changes.push((slot, value));
        }
        self.store.change_record(id, changes, false)
    }

    /// For `set`: stores all of `new`. `old` gives no values if the instance cannot be read.
    fn store_whole(&mut self, id: InstanceId, old: Encode, new: Encode) -> Result<()> {
        let shape = self.store.entry(id).shape;
        let before = self.encode(shape, false, old)?;
        let mut values = self.encode(shape, false, new)?;
        for (at, (slot, value)) in values.iter_mut().enumerate() {
            let kept = before.get(at).map(|before| self.with_untouched_parts(id, *slot, before.1, *value));
            match kept.transpose()?.filter(|&kept| self.check_type(id, *slot, kept).is_ok()) {
                Some(kept) => *value = kept,
                None => self.check_type(id, *slot, *value)?,
            }
        }
        self.store.change_record(id, values, true)
    }

    fn with_untouched_parts(
        &mut self,
        id: InstanceId,
        slot: usize,
        before: Cell,
        after: Cell,
    ) -> Result<Cell> {
        let stored = self.store.cell(id, slot);
        merged(&mut self.store.arena, Edited { stored, before, after }).map_err(|_| {
            let message = "it has elements that differ and look alike in Rust, so there is no telling which \
                           one is to go; use `set_by_name`";
            self.refusal(id, slot, message.to_owned())
        })
    }

    fn check_type(&self, id: InstanceId, slot: usize, value: Cell) -> Result<()> {
        let fault = self.store.type_fault(value, &self.store.shape(id).slots[slot]);
        fault.map_or(Ok(()), |fault| Err(self.refusal(id, slot, fault)))
    }

    fn refusal(&self, id: InstanceId, slot: usize, message: String) -> Error {
        let attribute = self.store.schema.attribute_path(self.store.shape(id).slots[slot].attribute);
        Error::attribute(Some(self.store.entry(id).name), attribute, message)
    }
}
