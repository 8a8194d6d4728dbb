//! Who refers to an instance: the one reverse index behind `USEDIN`, `INVERSE` and removal.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::{InstanceId, Store};
use crate::bits::BitSet;
use crate::schema::AttributeId;

/// One reference. A list that holds an instance twice gives two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Use {
    pub by: InstanceId,
    pub attribute: AttributeId,
}

impl Use {
    /// Stands for the values of an instance that fit no attribute.
    const NO_ATTRIBUTE: AttributeId = AttributeId(u32::MAX);

    pub fn has_attribute(self) -> bool {
        self.attribute != Use::NO_ATTRIBUTE
    }
}

/// Built in one go when first needed. Later edits are noted beside it, so that editing and asking
/// in turns stays cheap.
#[derive(Debug, Default)]
pub(super) struct Referrers {
    /// The uses of instance `i` are `uses[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    uses: Vec<Use>,
    /// The instances whose entries in `uses` no longer count.
    edited: BitSet,
    added: FxHashMap<InstanceId, Vec<Use>>,
}

impl Referrers {
    fn build(store: &Store) -> Referrers {
        let mut starts = vec![0_u32; store.records.len() + 2];
        store.ids().for_each(|by| store.for_each_use(by, |target, _| starts[target.index() + 2] += 1));
        for at in 2..starts.len() {
            starts[at] += starts[at - 1];
        }
        let blank = Use { by: InstanceId(0), attribute: Use::NO_ATTRIBUTE };
        let mut uses = vec![blank; starts[starts.len() - 1] as usize];
        for by in store.ids() {
            store.for_each_use(by, |target, attribute| {
                let next = &mut starts[target.index() + 1];
                uses[*next as usize] = Use { by, attribute };
                *next += 1;
            });
        }
        Referrers { starts, uses, ..Referrers::default() }
    }

    /// The uses of `target` when the index was built.
    #[inline]
    fn built(&self, target: InstanceId) -> &[Use] {
        match self.starts.get(target.index()..target.index() + 2) {
            Some(&[start, end]) => &self.uses[start as usize..end as usize],
            _ => &[],
        }
    }

    #[cold]
    fn after_edits(&self, target: InstanceId) -> impl Iterator<Item = Use> {
        let current = self.built(target).iter().filter(|entry| !self.edited.contains(entry.by.index()));
        current.chain(self.added.get(&target).into_iter().flatten()).copied()
    }
}

impl Store {
    #[inline]
    pub(crate) fn uses(&self, target: InstanceId) -> Cow<'_, [Use]> {
        let index = self.referrers.get_or_init(|| Referrers::build(self));
        if index.edited.is_empty() { index.built(target).into() } else { index.after_edits(target).collect() }
    }

    /// [`Store::uses`], for a caller that may stop at the first of many.
    pub(crate) fn uses_lazily(&self, target: InstanceId) -> impl Iterator<Item = Use> {
        self.referrers.get_or_init(|| Referrers::build(self)).after_edits(target)
    }

    pub(crate) fn for_each_use(&self, by: InstanceId, mut visit: impl FnMut(InstanceId, AttributeId)) {
        for (slot, &cell) in self.shape(by).slots.iter().zip(self.cells(by)) {
            self.arena.for_each_instance(cell, &mut |target| visit(target, slot.attribute));
        }
        if let Some(written) = self.written_cell(by) {
            self.arena.for_each_instance(written, &mut |target| visit(target, Use::NO_ATTRIBUTE));
        }
    }

    /// Call before the values of `by` change.
    pub(super) fn forget_uses(&mut self, by: InstanceId) {
        let Some(mut index) = self.referrers.take() else { return };
        if !index.edited.insert(by.index()) {
            self.for_each_use(by, |target, _| {
                index.added.entry(target).or_default().retain(|entry| entry.by != by)
            });
        }
        self.referrers = index.into();
    }

    /// Call after the values of `by` have changed.
    pub(super) fn note_uses(&mut self, by: InstanceId) {
        self.texts.note_change(by);
        let Some(mut index) = self.referrers.take() else { return };
        index.edited.insert(by.index());
        self.for_each_use(by, |target, attribute| {
            index.added.entry(target).or_default().push(Use { by, attribute })
        });
        self.referrers = index.into();
    }
}
