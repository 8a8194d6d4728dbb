//! Matching an instance by its subtype, and taking it as a member of a select.

use std::sync::Arc;

use super::computed::Computed;
use super::decode::Subject;
use super::{Bindings, Decoder, Entity, Handle, Model, Ref, Typed};
use crate::schema::EntityId;
use crate::store::InstanceId;
use crate::{Result, Store};

/// An entity that has subtypes. Generated code implements this; do not do so by hand.
pub trait Supertype: Entity {
    /// The enum with a variant for it, and for each of its subtypes at any depth.
    type Kind: Copy;

    #[doc(hidden)]
    fn variant(entity: EntityId, handle: Handle) -> Option<Self::Kind>;

    #[doc(hidden)]
    fn complex(handle: Handle) -> Self::Kind;
}

/// An entity whose instances the select `S` can hold. Generated code implements this; do not do so by hand.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a member of the select `{S}`, nor a subtype of one",
    note = "if the instance is of a subtype that is a member, take it as that with `model.downcast`"
)]
pub trait MemberOf<S>: Entity {}

impl<B: Bindings> Model<B> {
    /// The most specific subtype of `T` that an instance has, to `match` on. `reference.kind(&model)` is the same.
    ///
    /// It is the variant `Complex` if the instance has several, which [`kinds`](Model::kinds) then gives.
    ///
    /// # Errors
    ///
    /// The reference is foreign or stale.
    #[inline]
    pub fn kind<T: Supertype<Bindings = B>>(&self, reference: Ref<T>) -> Result<T::Kind> {
        let decoder = self.decoder(Ref::untyped(reference), T::ID)?;
        let handle = decoder.subject.handle;
        if let [only] = decoder.shape().leaves[..]
            && let Some(kind) = T::variant(only, handle)
        {
            return Ok(kind);
        }
        Ok(if let [only] = self.kinds(reference)?[..] { only } else { T::complex(handle) })
    }

    /// All the most specific subtypes of `T` that an instance has, in alphabetical order. One that has
    /// no generated type stands as its nearest supertype that has.
    ///
    /// # Errors
    ///
    /// As for [`Model::kind`].
    pub fn kinds<T: Supertype<Bindings = B>>(&self, reference: Ref<T>) -> Result<Vec<T::Kind>> {
        let decoder = self.decoder(Ref::untyped(reference), T::ID)?;
        let shape = decoder.shape();
        let handle = decoder.subject.handle;
        let known: Vec<_> = shape.entities().filter(|&entity| T::variant(entity, handle).is_some()).collect();
        Ok(self.schema().leaves(&known).into_iter().filter_map(|leaf| T::variant(leaf, handle)).collect())
    }
}

impl Handle {
    /// The reference that it is, where generated code knows the type.
    #[inline]
    pub fn typed<T: Entity>(self) -> Ref<T> {
        Ref::new(self)
    }
}

/// The value of the select `S` that reading an instance of just `T` would give.
pub fn select<T: MemberOf<S>, S: Typed>(reference: Ref<T>) -> S {
    let store = Store::new(Arc::clone(T::Bindings::schema()));
    let computed = Computed::default();
    let subject =
        Subject { store: &store, computed: &computed, handle: Ref::untyped(reference), id: InstanceId(0) };
    let (decoder, value) = Decoder::standing_for(subject, T::ID);
    S::decode(&value, &decoder).expect("generated code lists only the members of a select")
}
