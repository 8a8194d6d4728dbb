//! The instances of each entity, listed once for all rules and threads.

use std::sync::OnceLock;

use super::{InstanceId, Store};
use crate::schema::EntityId;

/// Built when first needed, and dropped when an instance is added or removed.
pub(super) struct Extents {
    by_shape: Vec<Vec<InstanceId>>,
    by_entity: Vec<OnceLock<Vec<InstanceId>>>,
}

impl Extents {
    fn build(store: &Store) -> Extents {
        Extents {
            by_shape: store.by_shape(store.ids()),
            by_entity: vec![OnceLock::new(); store.schema.entities.len()],
        }
    }
}

impl Store {
    /// A list for each of `shapes`.
    pub(super) fn by_shape(&self, ids: impl Iterator<Item = InstanceId>) -> Vec<Vec<InstanceId>> {
        let mut lists = vec![Vec::new(); self.shapes.len()];
        for id in ids {
            lists[self.entry(id).shape as usize].push(id);
        }
        lists
    }

    /// The instances of an entity and its subtypes, in order.
    pub(crate) fn extent(&self, entity: EntityId) -> &[InstanceId] {
        let extents = self.extents.get_or_init(|| Extents::build(self));
        extents.by_entity[entity.index()].get_or_init(|| {
            let fitting = self.shapes.iter().zip(&extents.by_shape).filter(|(shape, _)| shape.is(entity));
            let mut ids = fitting.map(|(_, ids)| &ids[..]).collect::<Vec<_>>().concat();
            // The stable sort merges the runs that are already in order.
            ids.sort();
            ids
        })
    }
}
