//! Changing a model through its generated types. An edit that fails changes nothing.

use std::sync::Arc;

use super::{Bindings, Complex, Concrete, Encoder, Entity, Handle, Model, Ref};
use crate::schema::EntityId;
use crate::store::{Cell, InstanceId};
use crate::{Copies, Error, Result, Store};

impl<B: Bindings> Model<B> {
    fn store_to_change(&mut self) -> &mut Store {
        self.computed.forget();
        &mut self.store
    }

    /// Adds an instance. Rules are not checked until [`validate`](Store::validate).
    ///
    /// # Errors
    ///
    /// It holds a foreign or stale reference or a real that is not finite, or the schema allows
    /// this entity only together with another.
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

    /// With `all`, also the attributes that the instance derives, in a form that is only good for comparing.
    fn encode(&mut self, shape: u32, all: bool, encode: &dyn Fn(&mut Encoder)) -> Result<Vec<(usize, Cell)>> {
        let store = self.store_to_change();
        let shape = Arc::clone(&store.shapes[shape as usize]);
        let mark = store.arena.mark();
        let mut encoder = Encoder::new(store, B::schema(), &shape, all);
        encode(&mut encoder);
        encoder.finish().inspect_err(|_| store.arena.rewind(mark))
    }

    fn add(&mut self, entities: &[EntityId], encode: &dyn Fn(&mut Encoder)) -> Result<InstanceId> {
        let shape = self.store.legal_shape(entities)?;
        let mut cells = vec![Cell::DERIVED; self.store.shapes[shape as usize].slots.len()];
        for (slot, cell) in self.encode(shape, false, encode)? {
            cells[slot] = cell;
        }
        self.store.add(None, shape, &cells)
    }

    /// Adds an instance with all the entities and values of another. What they refer to is shared.
    ///
    /// # Errors
    ///
    /// As for [`Model::inspect`]; or the instance does not fit its entities.
    pub fn duplicate<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<Ref<T>> {
        let id = self.stored(reference)?;
        self.store_to_change().duplicate(id).map(|id| self.reference(id))
    }

    /// Copies an instance of another model, with all that it refers to.
    ///
    /// # Errors
    ///
    /// As for [`Store::import_all`]; or the reference is not one of `from`.
    pub fn import<T: Entity<Bindings = B>>(&mut self, from: &Model<B>, root: Ref<T>) -> Result<Ref<T>> {
        let name = from.inspect(root)?.name();
        let copy = self.import_all(from, [name])?.name(name);
        copy.and_then(|name| self.find(name)).ok_or(Error::ForeignRef)
    }

    /// [`Store::import_all`]. A model can be given for `from`.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn import_all(&mut self, from: &Store, names: impl IntoIterator<Item = u64>) -> Result<Copies> {
        self.store_to_change().import_all(from, names)
    }

    /// [`Store::merge`]. A model can be given for `other`.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn merge(&mut self, other: &Store) -> Result<Copies> {
        self.store_to_change().merge(other)
    }

    /// Changes attributes of an instance: `model.update(product, |product| product.name = ...)`.
    /// Those that `change` leaves alone stay exactly as the file had them.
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
        let mark = self.store.arena.mark();
        let before = self.encode(shape, true, &|to| value.encode(to))?;
        change(&mut value);
        let changes = self.encode(shape, true, &|to| value.encode(to)).and_then(|mut after| {
            let store = &self.store;
            let slots = &self.store.shape(id).slots;
            after.retain(|new| !before.iter().any(|old| old.0 == new.0 && store.arena.is_same(old.1, new.1)));
            let Some(derived) = after.iter().map(|change| &slots[change.0]).find(|slot| slot.derived) else {
                return Ok(after);
            };
            let message = format!("{} derives it, so it cannot be changed", store.shape(id).name);
            Err(Error::attribute(
                Some(store.entry(id).name),
                store.schema.attribute_path(derived.attribute),
                message,
            ))
        });
        let changes = changes.inspect_err(|_| self.store.arena.rewind(mark))?;
        self.store.assign(id, changes);
        Ok(())
    }

    /// Replaces all attributes that `T` has, which also mends an instance that cannot be read.
    /// Those of its subtypes stay, and a field that a subtype derives is passed over.
    ///
    /// # Errors
    ///
    /// As for [`Model::insert`]; or the instance is partly of an unknown entity.
    pub fn set<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>, value: T) -> Result<()> {
        let id = self.editable(reference)?;
        let values = self.encode(self.store.entry(id).shape, false, &|to| value.encode(to))?;
        self.store.assign(id, values);
        Ok(())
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

    /// Removes an instance.
    ///
    /// # Errors
    ///
    /// Other instances still refer to it, or the reference is foreign or stale.
    pub fn remove<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<()> {
        let id = self.stored(reference)?;
        self.store_to_change().delete(&[id])
    }

    /// [`Store::remove`].
    #[doc(hidden)]
    pub fn remove_by_name(&mut self, name: u64) -> Result<()> {
        self.store_to_change().remove(name)
    }

    /// Removes an instance, and all that nothing else leads to. Returns how many that was.
    ///
    /// # Errors
    ///
    /// As for [`Model::remove`].
    pub fn remove_with_unused<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<usize> {
        let id = self.stored(reference)?;
        self.store_to_change().delete_with_unused(id)
    }
}

impl Copies {
    /// The copy of an instance of the model that was copied from.
    pub fn get<T: Entity>(&self, original: Ref<T>) -> Option<Ref<T>> {
        let handle = Ref::untyped(original);
        let is_original = handle.computed == 0 && handle.model == self.from.of(handle.name);
        let name = self.name(handle.name).filter(|_| is_original)?;
        Some(Ref::new(Handle { model: self.to.of(name), name, computed: 0 }))
    }
}
