//! Typed references to instances.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{Attributes, Entity, SubtypeOf};
use crate::Store;
use crate::store::InstanceId;

/// A reference without its type.
#[derive(Clone, Copy)]
pub struct Handle {
    /// The model that gave it out, or [`Handle::ANY_MODEL`].
    pub(super) model: u32,
    /// Names are never used twice in a model, so a stale one finds nothing.
    pub(super) name: u64,
    /// 0 for the instance itself; else a value that one of its derivations constructs.
    pub(super) computed: u32,
}

impl Handle {
    /// Marks a reference that was deserialized, and means its name in whichever model it meets.
    pub(super) const ANY_MODEL: u32 = 0;
    pub(super) const DERIVED: Handle = Handle { model: Handle::ANY_MODEL, name: 0, computed: u32::MAX };

    #[inline]
    pub(super) fn of(store: &Store, id: InstanceId) -> Handle {
        Handle { model: Handle::ANY_MODEL, name: store.entry(id).name, computed: 0 }.in_store(store)
    }

    #[inline]
    pub(super) fn in_store(self, store: &Store) -> Handle {
        Handle { model: store.tags.of(self.name), ..self }
    }
}

impl Ord for Handle {
    fn cmp(&self, other: &Handle) -> Ordering {
        let is_any = self.model == Handle::ANY_MODEL || other.model == Handle::ANY_MODEL;
        let models = if is_any { Ordering::Equal } else { self.model.cmp(&other.model) };
        (self.name, self.computed).cmp(&(other.name, other.computed)).then(models)
    }
}

impl PartialOrd for Handle {
    fn partial_cmp(&self, other: &Handle) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Handle {
    fn eq(&self, other: &Handle) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Handle {}

impl Hash for Handle {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.name, self.computed).hash(state);
    }
}

impl Attributes for Handle {
    fn new(handle: Handle) -> Self {
        handle
    }

    fn handle(self) -> Handle {
        self
    }
}

/// A reference to an instance of `T`, or of one of its subtypes, in one model.
///
/// It has a method for each attribute, explicit, derived or inverse, which takes the model:
/// `product.name(&model)`. It displays as the instance's name: `#12`.
///
/// Used with another model, or after its instance is removed, it gives an error.
///
/// With `serde` it is the string `"#12"`. One that is deserialized belongs to no model: it stands
/// for that name in the model that it is used with, and its type is checked then. It equals
/// the reference of that name in any model, so do not keep it in one set with those of several.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/inheritance.rs")); }
/// # use bindings::*;
/// // ENTITY heavy SUBTYPE OF (part); mass : REAL; END_ENTITY;
/// let mut model = Model::new();
/// let heavy = model.insert(Heavy::new("anvil", 40.0))?;
/// assert_eq!((heavy.name(&model)?, heavy.mass(&model)?), ("anvil", 40.0));
///
/// let part: Ref<Part> = heavy.upcast();
/// assert_eq!(model.downcast::<Heavy>(part), Some(heavy));
/// assert!(matches!(part.kind(&model)?, PartKind::Heavy(it) if it == heavy));
/// # Ok::<(), express_runtime::Error>(())
/// ```
pub struct Ref<T: Entity>(T::Attributes);

impl<T: Entity> Ref<T> {
    #[inline]
    pub(super) fn new(handle: Handle) -> Self {
        Ref(T::Attributes::new(handle))
    }

    #[inline]
    pub(super) fn untyped(this: Self) -> Handle {
        this.0.handle()
    }

    /// The same instance, as one of a supertype.
    pub fn upcast<Supertype: Entity>(self) -> Ref<Supertype>
    where
        T: SubtypeOf<Supertype>,
    {
        Ref::new(Ref::untyped(self))
    }

    /// Fills a field that another part of a [`Complex`](crate::Complex) instance derives. Anywhere
    /// else it gives an error.
    pub fn derived() -> Self {
        Ref::new(Handle::DERIVED)
    }
}

impl<T: Entity> std::ops::Deref for Ref<T> {
    type Target = T::Attributes;

    fn deref(&self) -> &T::Attributes {
        &self.0
    }
}

impl<T: Entity> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Entity> Copy for Ref<T> {}

impl<T: Entity> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0.handle() == other.0.handle()
    }
}

impl<T: Entity> Eq for Ref<T> {}

impl<T: Entity> PartialOrd for Ref<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// By name, within one model.
impl<T: Entity> Ord for Ref<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.handle().cmp(&other.0.handle())
    }
}

impl<T: Entity> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.handle().hash(state);
    }
}

impl fmt::Debug for Handle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.computed == 0 { write!(f, "#{}", self.name) } else { f.write_str("*") }
    }
}

impl<T: Entity> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}", self.0.handle())
    }
}

impl<T: Entity> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{self} ({})", T::NAME)
    }
}

#[cfg(feature = "serde")]
impl<T: Entity> serde::Serialize for Ref<T> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: Entity> serde::Deserialize<'de> for Ref<T> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        match text.strip_prefix('#').and_then(|digits| digits.parse().ok()) {
            Some(name) => Ok(Ref::new(Handle { model: Handle::ANY_MODEL, name, computed: 0 })),
            None if text == "*" => Ok(Ref::derived()),
            None => Err(serde::de::Error::invalid_value(
                serde::de::Unexpected::Str(&text),
                &"a reference such as \"#12\"",
            )),
        }
    }
}
