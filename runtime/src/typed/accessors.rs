//! What the generated methods of a [`Ref`](super::Ref) call.

use super::{Attributes, Bindings, Decoder, Handle, Lent, Mismatch, Model, Role, Supertype, Typed};
use crate::Result;
use crate::eval::Val;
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
    let handle = of.handle();
    match handle.cell(model, attribute).and_then(|cell| T::lend_cell(cell, model)) {
        Some(value) => Ok(value),
        None => handle.decoded(model, attribute, T::lend),
    }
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
    /// Apart, so that the way through [`Handle::cell`] is short enough to be inlined.
    #[inline(never)]
    fn decoded<'m, B: Bindings, T>(
        self,
        model: &'m Model<B>,
        attribute: AttributeId,
        convert: impl Fn(&Val<'m>, &Decoder<'m>) -> Result<T, Mismatch>,
    ) -> Result<T> {
        model.decoder(self, model.schema[attribute].entity)?.read(attribute, convert)
    }

    /// The value of an attribute.
    #[inline]
    pub fn value<B: Bindings, T: Typed>(self, model: &Model<B>, attribute: AttributeId) -> Result<T> {
        match self.cell(model, attribute).and_then(|cell| T::from_cell(cell, model)) {
            Some(value) => Ok(value),
            None => self.decoded(model, attribute, T::decode),
        }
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
