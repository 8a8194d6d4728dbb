//! Copying and removing through a model's references, and editing it by name. An edit that fails changes nothing.

use super::{AnyRef, Bindings, Entity, Handle, Model, Ref};
use crate::{Copies, Error, Parameter, Removal, RemoveOptions, Result, Store};

impl<B: Bindings> Model<B> {
    pub(super) fn store_to_change(&mut self) -> &mut Store {
        self.computed.forget();
        &mut self.store
    }

    /// [`Store::insert`]: adds an instance by the names of its entity and attributes, and returns its name.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn insert_by_name<'n>(
        &mut self,
        entity: &str,
        values: impl IntoIterator<Item = (&'n str, Parameter)>,
    ) -> Result<u64> {
        self.store_to_change().insert(entity, values)
    }

    /// [`Store::set`]: gives the attribute of that name, of the instance `#name`, a new value.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn set_by_name(&mut self, name: u64, attribute: &str, value: impl Into<Parameter>) -> Result<()> {
        self.store_to_change().set(name, attribute, value)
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

    /// [`import_all`](Model::import_all), with references in place of names. For several types in one call,
    /// turn each into an [`AnyRef`].
    ///
    /// # Errors
    ///
    /// As for [`Model::import`].
    pub fn import_refs(
        &mut self,
        from: &Model<B>,
        roots: impl IntoIterator<Item = impl Into<AnyRef>>,
    ) -> Result<Copies> {
        let names = roots.into_iter().map(|root| from.name_of(root)).collect::<Result<Vec<_>>>()?;
        self.import_all(from, names)
    }

    /// [`Store::merge`]. A model can be given for `other`.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn merge(&mut self, other: &Store) -> Result<Copies> {
        self.store_to_change().merge(other)
    }

    /// Removes an instance.
    ///
    /// # Errors
    ///
    /// Other instances still refer to it, or the reference is foreign or stale.
    pub fn remove<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<()> {
        self.remove_by_name(self.name_of(reference)?)
    }

    /// [`Store::remove`]: removes the instance `#name`.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn remove_by_name(&mut self, name: u64) -> Result<()> {
        self.store_to_change().remove(name)
    }

    /// Removes an instance, and all that nothing else leads to. Returns how many that was.
    ///
    /// That [can be more than is meant](RemoveOptions::unused): a usage can take a whole product with it.
    /// [`preview_removal`](Model::preview_removal) tells beforehand.
    ///
    /// # Errors
    ///
    /// As for [`Model::remove`].
    pub fn remove_with_unused<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<usize> {
        let name = self.name_of(reference)?;
        self.store_to_change().remove_with_unused(name)
    }

    /// Removes an instance, and what `options` take with it.
    ///
    /// # Errors
    ///
    /// As for [`Store::remove_with`]; or the reference is foreign or stale.
    pub fn remove_with<T: Entity<Bindings = B>>(
        &mut self,
        reference: Ref<T>,
        options: &RemoveOptions,
    ) -> Result<Removal> {
        let name = self.name_of(reference)?;
        self.store_to_change().remove_with(name, options)
    }

    /// What [`remove_with`](Model::remove_with) would do: see [`Store::preview_removal`].
    ///
    /// # Errors
    ///
    /// Those that the removal would have.
    pub fn preview_removal<T: Entity<Bindings = B>>(
        &self,
        reference: Ref<T>,
        options: &RemoveOptions,
    ) -> Result<Removal> {
        self.store.preview_removal(self.name_of(reference)?, options)
    }

    /// Takes an instance out of the aggregates and optional attributes that hold it: see [`Store::detach`].
    ///
    /// # Errors
    ///
    /// The reference is foreign or stale.
    pub fn detach<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>) -> Result<Vec<u64>> {
        let name = self.name_of(reference)?;
        self.store_to_change().detach(name)
    }

    fn name_of(&self, reference: impl Into<AnyRef>) -> Result<u64> {
        self.stored(reference).map(|id| self.store.entry(id).name)
    }
}

impl Copies {
    /// The copy of an instance of the model that was copied from.
    pub fn get<T: Entity>(&self, original: Ref<T>) -> Option<Ref<T>> {
        let handle = Ref::untyped(original);
        let is_original = handle.computed == 0 && handle.has_tag_of(&self.from);
        let name = self.name(handle.name).filter(|_| is_original)?;
        Some(Ref::new(Handle::tagged(&self.to, name)))
    }
}
