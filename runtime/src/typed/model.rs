//! A store behind the types of one schema.

use std::fmt;
use std::marker::PhantomData;
use std::path::Path;
use std::sync::Arc;

use super::computed::Computed;
use super::decode::Subject;
use super::{AnyRef, Bindings, Decoder, Entity, Handle, Ref};
use crate::schema::{AttributeId, EntityId};
use crate::store::{InstanceId, Tags};
use crate::{Error, Findings, Header, Instance, ReadOptions, Result, Source, Store};

/// The data of one exchange file, with the generated types of the schema `B`.
///
/// Bindings name it `Model`. It dereferences to [`Store`], which has
/// [`validate`](Store::validate), [`write`](Store::write) and access without types.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/inheritance.rs")); }
/// # use bindings::*;
/// // ENTITY part; name : STRING; END_ENTITY;
/// let mut model = Model::new();
/// let lid = model.insert(Part::new("lid"))?;
/// model.update(lid, |part| part.name = "cover".into())?;
/// assert!(model.validate().is_valid());
///
/// let (again, findings) = Model::from_bytes(model.to_text(express_runtime::Format::Part21)?)?;
/// assert!(findings.is_empty());
/// for part in again.iter::<Part>() {
///     assert_eq!(part.name(&again)?, "cover");
/// }
/// # Ok::<(), express_runtime::Error>(())
/// ```
pub struct Model<B> {
    pub(super) store: Store,
    pub(super) computed: Computed,
    bindings: PhantomData<fn() -> B>,
}

impl<B: Bindings> Model<B> {
    /// An empty model.
    pub fn new() -> Self {
        Model::of(Store::new(Arc::clone(B::schema())))
    }

    fn of(mut store: Store) -> Self {
        if !store.tags.are_of_a_model() {
            store.tags = Tags::new();
        }
        Model { store, computed: Computed::default(), bindings: PhantomData }
    }

    /// Reads a file in any [`Format`](crate::Format), told by its content.
    ///
    /// What can be loaded is. The findings say what was repaired (warnings) and what was left out
    /// (errors). Whether the data conforms to the schema is for [`validate`](Store::validate).
    ///
    /// # Errors
    ///
    /// The file cannot be read, unpacked or decoded, or is in none of the formats; or it is of another
    /// schema, and has no entity of this one.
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
    /// As for [`Model::read`].
    pub fn from_source(source: &Source) -> Result<(Self, Findings)> {
        let (store, findings) = source.read(Arc::clone(B::schema()))?;
        let named = &store.header.schemas;
        let schema = &store.schema;
        let is_foreign = !named.is_empty() && !named.iter().any(|name| schema.accepts(name));
        if is_foreign && !store.is_empty() && !store.instances().any(Instance::is_known) {
            let named = crate::finding::excerpt(&named.join(", "));
            return Err(Error::Input(format!(
                "the file is of the schema {named}, and has no entity of {}",
                schema.name()
            )));
        }
        Ok((Model::of(store), findings))
    }

    /// The data of a store, with types. The store may have been read with an interpreter, or made by a
    /// migration. References work again in a model that has been through [`into_store`](Model::into_store).
    ///
    /// # Errors
    ///
    /// The store's schema has other entities, attributes or types than these bindings. Its rules may differ.
    pub fn from_store(store: Store) -> Result<Self> {
        let is_ours = Arc::ptr_eq(&store.schema, B::schema());
        Ok(Model::of(if is_ours { store } else { store.under_equal_schema(B::schema())? }))
    }

    /// The header, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        self.store.header_mut()
    }

    /// The data without its types.
    pub fn into_store(self) -> Store {
        self.store
    }

    #[inline]
    pub(super) fn reference<T: Entity>(&self, id: InstanceId) -> Ref<T> {
        Ref::new(Handle::of(&self.store, id))
    }

    #[inline(always)]
    pub(super) fn decoder(&self, handle: Handle, entity: EntityId) -> Result<Decoder<'_>> {
        let (id, handle) = handle.resolve(&self.store)?;
        let decoder = Decoder::new(Subject { store: &self.store, computed: &self.computed, handle, id })?;
        // An edit can make a derivation construct a value of another entity.
        if decoder.is(entity) { Ok(decoder) } else { Err(Error::Removed) }
    }

    #[inline]
    pub(super) fn is(&self, handle: Handle, entity: EntityId) -> bool {
        self.decoder(handle, entity).is_ok()
    }

    /// The instance, unless the reference is to a constructed value.
    pub(super) fn stored(&self, reference: impl Into<AnyRef>) -> Result<InstanceId> {
        let (id, handle) = Handle(reference.into()).resolve(&self.store)?;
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
        self.decoder(Ref::untyped(reference), T::ID).ok().map(|decoder| Ref::new(decoder.subject.handle))
    }

    /// The explicit attributes that `T` has, as its struct. An instance of a subtype has more, so
    /// [`duplicate`](Model::duplicate) is the way to copy one.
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

impl<B: Bindings> Default for Model<B> {
    fn default() -> Self {
        Model::new()
    }
}

/// A reference to an instance that is there now works in both models, and means that one's own.
impl<B> Clone for Model<B> {
    fn clone(&self) -> Self {
        Model { store: self.store.clone(), computed: self.computed.for_clone(), bindings: PhantomData }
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
