//! Which instances have a given text in an attribute, for code that looks up an id between edits.

use std::hash::BuildHasher;
use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{InstanceId, Store, Value};
use crate::schema::AttributeId;

/// An index for each attribute that has been asked about.
#[derive(Default)]
pub(super) struct Texts(Mutex<FxHashMap<AttributeId, Index>>);

struct Index {
    /// By the hash of a text. An instance stays listed when it changes or goes, so each hit is checked.
    holders: FxHashMap<u64, Vec<InstanceId>>,
    /// The instances that have been added or changed since the last lookup.
    pending: Vec<InstanceId>,
}

impl Texts {
    pub fn note_change(&mut self, id: InstanceId) {
        let indexes = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        indexes.values_mut().for_each(|index| index.pending.push(id));
    }
}

impl Store {
    /// In the order of the file. The first call for an attribute looks at every instance, and later ones
    /// only at those that have changed.
    pub(crate) fn ids_with_text(&self, attribute: AttributeId, text: &str) -> Vec<InstanceId> {
        let text_of = |id| match self.value(self.attribute_cell(id, attribute)?) {
            Value::Text(text) => Some(text),
            _ => None,
        };
        let mut indexes = self.texts.0.lock().unwrap_or_else(PoisonError::into_inner);
        let index = indexes
            .entry(attribute)
            .or_insert_with(|| Index { holders: FxHashMap::default(), pending: self.ids().collect() });
        for id in std::mem::take(&mut index.pending) {
            if let Some(text) = text_of(id) {
                index.holders.entry(FxBuildHasher.hash_one(text)).or_default().push(id);
            }
        }
        let Some(holders) = index.holders.get_mut(&FxBuildHasher.hash_one(text)) else { return Vec::new() };
        holders.sort_unstable();
        holders.dedup();
        holders.iter().copied().filter(|&id| text_of(id) == Some(text)).collect()
    }
}
