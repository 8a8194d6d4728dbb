//! References without their types, and how a model finds what one means.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Attributes, Entity, Model};
use crate::schema::{AttributeId, EntityId};
use crate::store::{Cell, InstanceId, Tags};
use crate::{Error, Result, Store};

/// A reference to an instance of any entity. Every [`Ref`](crate::Ref) converts into one, and has its methods.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/inheritance.rs")); }
/// # use bindings::*;
/// // `painted` and `heavy` are subtypes of `part`.
/// let mut model = Model::new();
/// let both = model.insert_complex(Complex::new(Painted::new("anvil", "red")).and(Heavy::new("anvil", 40.0)))?;
/// assert!(both.is::<Heavy>(&model));
/// assert_eq!(both.instance_name(), Some(1));
/// # Ok::<(), express_runtime::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct AnyRef {
    /// The tag of the model that gave it out. For one that was deserialized it is [`Tags::LIMIT`] plus
    /// the entity that it claims to be, and it means its name in whichever model it meets.
    model: u32,
    /// Names are never used twice in a model, so a stale one finds nothing.
    pub(super) name: u64,
    /// 0 for the instance itself; else a value that one of its derivations constructs.
    pub(super) computed: u32,
}

impl AnyRef {
    /// The instance's name: 12 for `#12`. `None` for a value that a derivation constructs, which has none.
    pub fn instance_name(self) -> Option<u64> {
        (self.computed == 0).then_some(self.name)
    }

    /// Whether the instance is a `T`: of that entity, of a subtype, or complex with such a part. It is
    /// not if `model` does not have the instance.
    #[inline]
    pub fn is<T: Entity>(self, model: &Model<T::Bindings>) -> bool {
        model.is(Handle(self), T::ID)
    }

    /// The entity that a deserialized reference claims to be.
    #[inline]
    fn claim(self) -> Option<EntityId> {
        self.model.checked_sub(Tags::LIMIT).map(EntityId)
    }
}

/// What generated code holds of a reference. Its methods are for that code, so a `Ref` dereferences
/// past it, to the [`AnyRef`] inside.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Handle(pub(super) AnyRef);

impl std::ops::Deref for Handle {
    type Target = AnyRef;

    #[inline]
    fn deref(&self) -> &AnyRef {
        &self.0
    }
}

impl Handle {
    pub(super) const DERIVED: Handle = Handle(AnyRef { model: Tags::LIMIT, name: 0, computed: u32::MAX });

    #[inline]
    pub(super) fn of(store: &Store, id: InstanceId) -> Handle {
        Handle::tagged(&store.tags, store.entry(id).name)
    }

    #[inline]
    pub(super) fn tagged(tags: &Tags, name: u64) -> Handle {
        Handle(AnyRef { model: tags.of(name), name, computed: 0 })
    }

    #[cfg(feature = "serde")]
    pub(super) fn in_any_model(name: u64, claim: EntityId) -> Handle {
        Handle(AnyRef { model: Tags::LIMIT + claim.0, name, computed: 0 })
    }

    /// The entity value of that number, which a derivation of this instance constructs.
    pub(super) fn constructed(self, number: u32) -> Handle {
        Handle(AnyRef { computed: number, ..self.0 })
    }

    #[inline]
    pub(super) fn has_tag_of(self, tags: &Tags) -> bool {
        self.model == tags.of(self.name)
    }

    /// The cell of an attribute, if this is a plain reference of `store` and the attribute is stored.
    #[inline(always)]
    pub(super) fn cell(self, store: &Store, attribute: AttributeId) -> Option<Cell> {
        let id = store.id_of(self.name).filter(|_| self.computed == 0 && self.has_tag_of(&store.tags))?;
        store.attribute_cell(id, attribute)
    }

    /// The instance that it means in `store`, and the handle that `store` itself would give out for it.
    #[inline]
    pub(super) fn resolve(self, store: &Store) -> Result<(InstanceId, Handle)> {
        match store.id_of(self.name) {
            Some(id) if self.has_tag_of(&store.tags) => Ok((id, self)),
            found => self.resolve_stranger(store, found),
        }
    }

    #[cold]
    fn resolve_stranger(self, store: &Store, found: Option<InstanceId>) -> Result<(InstanceId, Handle)> {
        // The claim of a reference of other bindings may be no entity of these.
        let claim =
            self.claim().filter(|claim| self.computed == 0 && claim.index() < store.schema.entities.len());
        match (found, claim) {
            (Some(id), Some(claim)) if store.shape(id).is(claim) => Ok((id, Handle::of(store, id))),
            (Some(id), Some(claim)) => Err(Error::WrongEntity {
                instance: self.name,
                expected: store.schema[claim].naming.name.clone(),
                found: crate::Instance { store, id }.entity(),
            }),
            (None, Some(_)) => Err(Error::UnknownName(format!("there is no instance #{}", self.name))),
            (None, None) if self.has_tag_of(&store.tags) => Err(Error::Removed),
            _ => Err(Error::ForeignRef),
        }
    }
}

impl Attributes for Handle {
    #[inline]
    fn new(handle: Handle) -> Self {
        handle
    }

    #[inline]
    fn handle(self) -> Handle {
        self
    }
}

/// By name, within one model.
impl Ord for AnyRef {
    fn cmp(&self, other: &AnyRef) -> Ordering {
        let is_any = self.claim().is_some() || other.claim().is_some();
        let models = if is_any { Ordering::Equal } else { self.model.cmp(&other.model) };
        (self.name, self.computed).cmp(&(other.name, other.computed)).then(models)
    }
}

impl PartialOrd for AnyRef {
    fn partial_cmp(&self, other: &AnyRef) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for AnyRef {
    fn eq(&self, other: &AnyRef) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for AnyRef {}

impl Hash for AnyRef {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name, self.computed).hash(state);
    }
}

impl fmt::Debug for AnyRef {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.computed == 0 { write!(f, "#{}", self.name) } else { f.write_str("*") }
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}
