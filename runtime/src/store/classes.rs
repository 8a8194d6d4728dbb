//! The instances of a store, sorted by their entities, for code that knows those only by name.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{Instance, InstanceId, State, Store};

/// Instances that have the same [`Instance::entity`].
pub struct Members<'s> {
    store: &'s Store,
    ids: Vec<InstanceId>,
}

impl<'s> Members<'s> {
    /// Any one of them.
    pub fn first(&self) -> Instance<'s> {
        Instance { store: self.store, id: self.ids[0] }
    }

    /// Each with its position in the file.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Instance<'s>)> {
        self.ids.iter().map(|&id| (id.index(), Instance { store: self.store, id }))
    }
}

impl Store {
    #[doc(hidden)]
    pub fn classes(&self) -> impl Iterator<Item = (Cow<'_, str>, Members<'_>)> {
        let mut unknown = FxHashMap::<_, Vec<_>>::default();
        let by_shape = self.by_shape(self.ids().filter(|&id| {
            let is_known =
                self.entry(id).state == State::Regular || self.unknown_keywords(id).next().is_none();
            if !is_known {
                unknown.entry(Instance { store: self, id }.entity_name()).or_default().push(id);
            }
            is_known
        }));
        let known = self.shapes.iter().map(|shape| Cow::from(&shape.name)).zip(by_shape);
        known
            .chain(unknown)
            .filter(|(_, ids)| !ids.is_empty())
            .map(|(name, ids)| (name, Members { store: self, ids }))
    }
}
