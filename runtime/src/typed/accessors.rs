//! What the generated methods of a [`Ref`](super::Ref) call.

use super::{Attributes, Bindings, Decoder, Handle, Lent, Model, Role, Supertype, Typed};
use crate::Result;
use crate::schema::AttributeId;

/// The value of an attribute.
#[inline]
pub fn value<B: Bindings, T: Typed>(
    of: impl Attributes,
    model: &Model<B>,
    attribute: AttributeId,
) -> Result<T> {
    of.handle().value(model, attribute)
}

/// The value of a string or aggregate attribute, which stays in the model.
#[inline]
pub fn lent<'m, B: Bindings, T: Lent<'m>>(
    of: impl Attributes,
    model: &'m Model<B>,
    attribute: AttributeId,
) -> Result<T> {
    of.handle().decoder(model, attribute)?.read(attribute, T::lend)
}

/// The most specific subtype of `T` that an instance has.
#[inline]
pub fn kind<T: Supertype>(of: T::Attributes, model: &Model<T::Bindings>) -> Result<T::Kind> {
    model.kind::<T>(of.handle().typed())
}

/// An attribute of `T`, for `Model::referrers_by`.
pub const fn role<T>(attribute: AttributeId) -> Role<T> {
    Role::new(attribute)
}

/// Bindings of releases 0.1 and 0.2 call these directly.
impl Handle {
    #[inline(always)]
    fn decoder<B: Bindings>(self, model: &Model<B>, attribute: AttributeId) -> Result<Decoder<'_>> {
        model.decoder(self, model.schema[attribute].entity)
    }

    /// The value of an attribute.
    #[inline]
    pub fn value<B: Bindings, T: Typed>(self, model: &Model<B>, attribute: AttributeId) -> Result<T> {
        self.decoder(model, attribute)?.field(attribute)
    }

    /// The value of a string attribute.
    pub fn text<B: Bindings>(self, model: &Model<B>, attribute: AttributeId) -> Result<&str> {
        lent(self, model, attribute)
    }

    /// The value of an optional string attribute.
    pub fn optional_text<B: Bindings>(
        self,
        model: &Model<B>,
        attribute: AttributeId,
    ) -> Result<Option<&str>> {
        lent(self, model, attribute)
    }
}
