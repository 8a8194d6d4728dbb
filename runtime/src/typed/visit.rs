//! One walk over the fields of a struct serves both encoding and `Debug`, so rustc compiles only one.

use std::fmt;

use super::{Encoder, Entity, Typed};
use crate::schema::AttributeId;

/// What is shown the fields of an entity's struct.
pub trait Visitor {
    /// Takes one, with its name in Rust.
    fn field(&mut self, attribute: AttributeId, name: &str, value: &dyn Typed);
}

impl Visitor for Encoder<'_> {
    fn field(&mut self, attribute: AttributeId, _: &str, value: &dyn Typed) {
        Encoder::field(self, attribute, value);
    }
}

impl Visitor for fmt::DebugStruct<'_, '_> {
    fn field(&mut self, _: AttributeId, name: &str, value: &dyn Typed) {
        fmt::DebugStruct::field(self, name.trim_start_matches("r#"), value);
    }
}

/// What deriving `Debug` would give.
pub fn debug(entity: &impl Entity, name: &str, f: &mut fmt::Formatter) -> fmt::Result {
    let mut fields = f.debug_struct(name);
    entity.values(&mut fields);
    fields.finish()
}
