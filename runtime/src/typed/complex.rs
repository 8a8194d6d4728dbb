//! Instances of several entities at once, put together from their structs.

use std::fmt;
use std::marker::PhantomData;

use super::{Encoder, Entity};
use crate::schema::EntityId;

/// The parts of a complex instance, for [`Model::insert_complex`](crate::Model::insert_complex).
///
/// Give one struct for each most specific entity. What they inherit in common must be equal.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/inheritance.rs")); }
/// # use bindings::*;
/// // `painted` and `heavy` are subtypes of `part`.
/// let mut model = Model::new();
/// let both = Complex::new(Painted::new("anvil", "red")).and(Heavy::new("anvil", 40.0));
/// let painted = model.insert_complex(both)?;
/// assert_eq!(model.inspect(painted)?.to_string(), "#1=(HEAVY(40.)PAINTED('red')PART('anvil'))");
/// # Ok::<(), express_runtime::Error>(())
/// ```
pub struct Complex<T> {
    pub(super) entities: Vec<EntityId>,
    pub(super) parts: Vec<Part>,
    first: PhantomData<fn() -> T>,
}

type Part = Box<dyn Fn(&mut Encoder) + Send + Sync>;

impl<T: Entity + Send + Sync> Complex<T> {
    /// Starts with the part whose type the new reference will have.
    pub fn new(first: T) -> Self {
        Complex { entities: Vec::new(), parts: Vec::new(), first: PhantomData }.and(first)
    }

    /// Adds a part.
    pub fn and<U: Entity<Bindings = T::Bindings> + Send + Sync>(mut self, part: U) -> Self {
        self.entities.push(U::ID);
        self.parts.push(Box::new(move |to| part.encode(to)));
        self
    }
}

impl<T: Entity> fmt::Debug for Complex<T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Complex({} and {} more)", T::NAME, self.parts.len() - 1)
    }
}
