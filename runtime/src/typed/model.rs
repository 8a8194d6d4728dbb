use std::fmt;
use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::computed::Computed;
use super::{Bindings, Complex, Concrete, Decoder, Encoder, Entity, Handle, Ref, Typed};
use crate::schema::{AttributeId, EntityId};
use crate::store::{Cell, InstanceId};
use crate::{Error, Findings, Header, Instance, ReadOptions, Result, Source, Store};

/// The data of one exchange file, with the generated types of the schema `B`.
///
/// Bindings name it `Model`. It dereferences to [`Store`], which has
/// [`validate`](Store::validate), [`write`](Store::write) and access without types.
pub struct Model<B> {
    store: Store,
    /// Tells this model's references from those of others.
    tag: u32,
    computed: Computed,
    bindings: PhantomData<fn() -> B>,
}

pub(super) fn resolve(store: &Store, tag: u32, handle: Handle, entity: EntityId) -> Result<InstanceId> {
    let is_ours = handle.model == tag;
    let id = store
        .id_of(handle.name)
        .filter(|_| is_ours || handle.model == Handle::ANY_MODEL && handle.computed == 0);
    match id {
        Some(id) if is_ours || store.shape(id).is(entity) => Ok(id),
        None if is_ours => Err(Error::Removed),
        _ => Err(Error::ForeignRef),
    }
}

impl<B: Bindings> Model<B> {
    /// An empty model.
    pub fn new() -> Self {
        Model::of(Store::new(Arc::clone(B::schema())))
    }

    fn of(store: Store) -> Self {
        static MODELS: AtomicU32 = AtomicU32::new(0);
        let tag = MODELS.fetch_add(1, Ordering::Relaxed) % u32::MAX + 1;
        Model { store, tag, computed: Computed::default(), bindings: PhantomData }
    }

    /// Reads a Part 21 or STEP-JSON file, told by its content.
    ///
    /// What can be loaded is. The findings say what was repaired (warnings) and what was left out
    /// (errors). Whether the data conforms to the schema is for [`validate`](Store::validate).
    ///
    /// # Errors
    ///
    /// The file cannot be read, unpacked or decoded, or is in neither format.
    pub fn read(path: impl AsRef<Path>) -> Result<(Self, Findings)> {
        Model::from_source(&Source::open(path, &ReadOptions::new())?)
    }

    /// [`Model::read`], from memory.
    ///
    /// # Errors
    ///
    /// As for [`Model::read`].
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<(Self, Findings)> {
        Model::from_source(&Source::from_bytes(bytes, &ReadOptions::new())?)
    }

    /// [`Model::read`], for a stream or with options.
    ///
    /// # Errors
    ///
    /// As for [`Source::read`].
    pub fn from_source(source: &Source) -> Result<(Self, Findings)> {
        source.read(Arc::clone(B::schema())).map(|(store, findings)| (Model::of(store), findings))
    }

    /// The header, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        self.store.header_mut()
    }

    /// The data without its types.
    pub fn into_store(self) -> Store {
        self.store
    }

    fn reference<T: Entity>(&self, id: InstanceId) -> Ref<T> {
        Ref::new(Handle { model: self.tag, name: self.store.entry(id).name, computed: 0 })
    }

    fn decoder(&self, handle: Handle, entity: EntityId) -> Result<Decoder<'_>> {
        let id = resolve(&self.store, self.tag, handle, entity)?;
        let decoder = Decoder::new(&self.store, &self.computed, Handle { model: self.tag, ..handle }, id)?;
        if decoder.is(entity) { Ok(decoder) } else { Err(Error::Removed) }
    }

    fn stored<T: Entity>(&self, reference: Ref<T>) -> Result<InstanceId> {
        let handle = Ref::untyped(reference);
        let id = resolve(&self.store, self.tag, handle, T::ID)?;
        if handle.computed == 0 { Ok(id) } else { Err(Error::Derived) }
    }

    /// Every instance of `T`, in the order of the file: those of subtypes and complex ones too.
    pub fn iter<T: Entity<Bindings = B>>(&self) -> impl Iterator<Item = Ref<T>> {
        self.store.ids_of(T::ID).map(|id| self.reference(id))
    }

    /// The instance `#name`, if there is one and it is a `T`.
    pub fn find<T: Entity<Bindings = B>>(&self, name: u64) -> Option<Ref<T>> {
        self.store.id_of(name).filter(|&id| self.store.shape(id).is(T::ID)).map(|id| self.reference(id))
    }

    /// The same instance as a `T`, if it is one. `T` may be a subtype, or another part of a
    /// complex instance.
    pub fn downcast<T: Entity<Bindings = B>>(
        &self,
        reference: Ref<impl Entity<Bindings = B>>,
    ) -> Option<Ref<T>> {
        let handle = Ref::untyped(reference);
        let id = resolve(&self.store, self.tag, handle, T::ID).ok()?;
        let is_one = if handle.computed == 0 {
            self.store.shape(id).is(T::ID)
        } else {
            self.decoder(handle, T::ID).is_ok()
        };
        is_one.then(|| Ref::new(Handle { model: self.tag, ..handle }))
    }

    /// All explicit attributes of an instance, as its struct.
    ///
    /// # Errors
    ///
    /// The reference is foreign or stale, or a value is missing or of the wrong type.
    pub fn get<T: Entity<Bindings = B>>(&self, reference: Ref<T>) -> Result<T> {
        T::decode(&self.decoder(Ref::untyped(reference), T::ID)?)
    }

    /// The instance without its types: its name, line and entity, and [`Instance::validate`].
    ///
    /// # Errors
    ///
    /// The reference is foreign or stale, or is to a derived value.
    pub fn inspect<T: Entity<Bindings = B>>(&self, reference: Ref<T>) -> Result<Instance<'_>> {
        self.stored(reference).map(|id| Instance { store: &self.store, id })
    }

    /// The instances of `T` that refer to `target`, by any attribute, each once.
    ///
    /// # Errors
    ///
    /// As for [`Model::inspect`].
    pub fn referrers<T: Entity<Bindings = B>>(
        &self,
        target: Ref<impl Entity<Bindings = B>>,
    ) -> Result<Vec<Ref<T>>> {
        Ok(self.users(self.stored(target)?, None))
    }

    /// The instances of `T` that refer to `target` by one attribute, each once:
    /// `model.referrers_by(Usage::PARENT, assembly)`.
    ///
    /// # Errors
    ///
    /// As for [`Model::inspect`].
    pub fn referrers_by<T: Entity<Bindings = B>>(
        &self,
        role: Role<T>,
        target: Ref<impl Entity<Bindings = B>>,
    ) -> Result<Vec<Ref<T>>> {
        Ok(self.users(self.stored(target)?, Some(role.0)))
    }

    fn users<T: Entity>(&self, target: InstanceId, attribute: Option<AttributeId>) -> Vec<Ref<T>> {
        let uses = self.store.uses(target);
        let uses = uses.iter().filter(|entry| attribute.is_none_or(|attribute| attribute == entry.attribute));
        let mut users: Vec<_> =
            uses.map(|entry| entry.by).filter(|&by| self.store.shape(by).is(T::ID)).collect();
        users.sort_unstable();
        users.dedup();
        users.into_iter().map(|by| self.reference(by)).collect()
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

    fn encode(&mut self, shape: u32, encode: &dyn Fn(&mut Encoder)) -> Result<Vec<(usize, Cell)>> {
        self.computed.forget_texts();
        let (shape, mark) = (Arc::clone(&self.store.shapes[shape as usize]), self.store.arena.mark());
        let mut encoder = Encoder::new(&mut self.store, B::schema(), &shape, self.tag);
        encode(&mut encoder);
        encoder.finish().inspect_err(|_| self.store.arena.rewind(mark))
    }

    fn add(&mut self, entities: &[EntityId], encode: &dyn Fn(&mut Encoder)) -> Result<InstanceId> {
        let shape = self.store.intern_shape(entities);
        let layout = &self.store.shapes[shape as usize];
        if let Some(fault) = &layout.fault {
            return Err(Error::Combination(fault.clone()));
        }
        let mut cells = vec![Cell::DERIVED; layout.slots.len()];
        self.encode(shape, encode)?.into_iter().for_each(|(slot, cell)| cells[slot] = cell);
        self.store.add(None, shape, &cells)
    }

    /// Changes attributes of an instance: `model.update(product, |product| product.name = ...)`.
    /// Those that `change` leaves alone stay exactly as the file had them.
    ///
    /// # Errors
    ///
    /// As for [`Model::get`] and [`Model::set`]. The model is then unchanged.
    pub fn update<T: Entity<Bindings = B>>(
        &mut self,
        reference: Ref<T>,
        change: impl FnOnce(&mut T),
    ) -> Result<()> {
        let (id, mut value) = (self.editable(reference)?, self.get(reference)?);
        let shape = self.store.entry(id).shape;
        let before = self.encode(shape, &|to| value.encode(to))?;
        change(&mut value);
        let mut after = self.encode(shape, &|to| value.encode(to))?;
        let text = |cell| self.store.parameter(cell).to_string();
        after.retain(|new| !before.iter().any(|old| old.0 == new.0 && text(old.1) == text(new.1)));
        self.store.assign(id, after);
        Ok(())
    }

    /// Replaces all attributes that `T` has, which also mends an instance that cannot be read.
    /// Those of its subtypes stay.
    ///
    /// # Errors
    ///
    /// As for [`Model::insert`]; or the instance is partly of an unknown entity.
    pub fn set<T: Entity<Bindings = B>>(&mut self, reference: Ref<T>, value: T) -> Result<()> {
        let id = self.editable(reference)?;
        let values = self.encode(self.store.entry(id).shape, &|to| value.encode(to))?;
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
        self.computed.forget_texts();
        self.store.delete(self.stored(reference)?)
    }
}

/// An attribute of `T` that holds references, for [`Model::referrers_by`].
pub struct Role<T>(AttributeId, PhantomData<fn() -> T>);

impl<T> Role<T> {
    #[doc(hidden)]
    pub const fn new(attribute: AttributeId) -> Self {
        Role(attribute, PhantomData)
    }
}

impl<T> Clone for Role<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Role<T> {}

impl<T: Entity> fmt::Debug for Role<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Role({}.{})", T::NAME, T::Bindings::schema()[self.0].name)
    }
}

/// What the methods of a [`Ref`] call.
impl Handle {
    fn decoder<B: Bindings>(self, model: &Model<B>, attribute: AttributeId) -> Result<Decoder<'_>> {
        model.decoder(self, model.schema[attribute].entity)
    }

    /// The value of an attribute.
    pub fn value<B: Bindings, T: Typed>(self, model: &Model<B>, attribute: AttributeId) -> Result<T> {
        self.decoder(model, attribute)?.field(attribute)
    }

    /// The value of a string attribute.
    pub fn text<B: Bindings>(self, model: &Model<B>, attribute: AttributeId) -> Result<&str> {
        self.decoder(model, attribute)?.text(attribute, false).map(Option::unwrap_or_default)
    }

    /// The value of an optional string attribute.
    pub fn optional_text<B: Bindings>(
        self,
        model: &Model<B>,
        attribute: AttributeId,
    ) -> Result<Option<&str>> {
        self.decoder(model, attribute)?.text(attribute, true)
    }
}

impl<B: Bindings> Default for Model<B> {
    fn default() -> Self {
        Model::new()
    }
}

impl<B> std::ops::Deref for Model<B> {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.store
    }
}

impl<B> PartialEq for Model<B> {
    fn eq(&self, other: &Self) -> bool {
        self.store == other.store
    }
}

impl<B> fmt::Debug for Model<B> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.store.fmt(f)
    }
}
