//! Names that only the bindings of release 0.1 call.

use super::{Cx, Val};
use crate::schema::EntityId;

impl<'m> Cx<'m> {
    /// [`Cx::part_of_extent`].
    pub fn share(&self, entity: EntityId) -> Val<'m> {
        self.part_of_extent(entity)
    }

    /// [`Cx::has_steps_left`].
    #[inline]
    pub fn turn(&self) -> bool {
        self.has_steps_left()
    }
}
