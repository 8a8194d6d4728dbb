//! The typed edge of the store: what generated structs and enums stand on.

mod accessors;
mod change;
mod complex;
mod computed;
mod decode;
mod edit;
mod elements;
mod encode;
mod erased;
mod evaluated;
mod handle;
mod kind;
mod macros;
mod model;
mod plain;
mod reference;
mod stored;
mod untouched;
mod values;
mod visit;

use std::sync::Arc;

pub use accessors::{kind, lent, role, value};
pub use complex::Complex;
pub use decode::Decoder;
pub use elements::{Elements, Lent};
pub use encode::Encoder;
pub use erased::{instance_as, instance_in, store_to_change};
pub use handle::{AnyRef, Handle};
pub use kind::{MemberOf, Supertype, select};
pub use model::{Model, Role};
pub use plain::{Plain, vec_of};
pub use reference::Ref;
pub use values::{Mismatch, ParseItemError, Typed, item_named};
pub use visit::{Visitor, debug};

use crate::schema::EntityId;
use crate::{Result, Schema};

/// The generated bindings of one schema. Generated code implements this; do not do so by hand.
pub trait Bindings: 'static {
    /// The schema, loaded on first use.
    fn schema() -> &'static Arc<Schema>;
}

/// The struct of an entity. Generated code implements this; do not do so by hand.
pub trait Entity: Sized + 'static {
    /// The bindings that it belongs to.
    type Bindings: Bindings;

    /// The type that has a method for each attribute. A [`Ref`] dereferences to it.
    type Attributes: Attributes;

    /// The entity's name, in lower case.
    const NAME: &'static str;

    #[doc(hidden)]
    const ID: EntityId;

    #[doc(hidden)]
    fn decode(from: &Decoder) -> Result<Self>;

    #[doc(hidden)]
    fn encode(&self, to: &mut Encoder) {
        self.values(to);
    }

    /// Bindings of release 0.1 lack it, and have their own `encode`.
    #[doc(hidden)]
    fn values(&self, _visit: &mut dyn Visitor) {}
}

/// An entity that is not abstract, and so can be inserted alone.
#[diagnostic::on_unimplemented(message = "`{Self}` is abstract: insert one of its subtypes")]
pub trait Concrete: Entity {}

/// An entity that is `Supertype` or one of its subtypes.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a subtype of `{Supertype}`")]
pub trait SubtypeOf<Supertype: Entity>: Entity {}

/// A [`Handle`] with the methods of one entity.
#[doc(hidden)]
pub trait Attributes: Copy + Send + Sync {
    fn new(handle: Handle) -> Self;
    fn handle(self) -> Handle;
}
