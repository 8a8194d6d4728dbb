//! What the generated methods of a [`Ref`](super::Ref) call.

use super::{Attributes, Bindings, Decoder, Handle, Model, Role, Supertype, Typed};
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

/// The value of a string attribute.
#[inline]
pub fn text<B: Bindings>(of: impl Attributes, model: &Model<B>, attribute: AttributeId) -> Result<&str> {
    of.handle().text(model, attribute)
}

/// The value of an optional string attribute.
#[inline]
pub fn optional_text<B: Bindings>(
    of: impl Attributes,
    model: &Model<B>,
    attribute: AttributeId,
) -> Result<Option<&str>> {
    of.handle().optional_text(model, attribute)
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
