//! Typed references to instances.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use super::{AnyRef, Attributes, Entity, Handle, SubtypeOf};

/// A reference to an instance of `T`, or of one of its subtypes, in one model.
///
/// It has a method for each attribute, explicit, derived or inverse, which takes the model:
/// `product.name(&model)`. It also has those of [`AnyRef`], unless an attribute has the same name. It
/// displays as the instance's name: `#12`.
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

impl<T: Entity> From<Ref<T>> for AnyRef {
    fn from(reference: Ref<T>) -> AnyRef {
        *Ref::untyped(reference)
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
            Some(name) => Ok(Ref::new(Handle::in_any_model(name, T::ID))),
            None if text == "*" => Ok(Ref::derived()),
            None => Err(serde::de::Error::invalid_value(
                serde::de::Unexpected::Str(&text),
                &"a reference such as \"#12\"",
            )),
        }
    }
}
