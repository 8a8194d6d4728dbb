//! What tells the typed references of one model from those of another.

use std::sync::atomic::{AtomicU32, Ordering};

/// A clone shares the tags of the instances that it was made with, so their references work in both.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tags {
    /// The largest name at each cloning, with the tag of the names up to it.
    inherited: Vec<(u64, u32)>,
    own: u32,
}

impl Tags {
    /// Every tag is below this.
    pub const LIMIT: u32 = 1 << 31;

    /// Never 0, which is the tag of a store that has not been a model.
    pub fn new() -> Tags {
        static MODELS: AtomicU32 = AtomicU32::new(0);
        Tags { inherited: Vec::new(), own: MODELS.fetch_add(1, Ordering::Relaxed) % (Tags::LIMIT - 1) + 1 }
    }

    #[inline]
    pub fn of(&self, name: u64) -> u32 {
        let at = self.inherited.partition_point(|&(largest, _)| largest < name);
        self.inherited.get(at).map_or(self.own, |entry| entry.1)
    }

    /// Whether a model has given out all of these tags.
    pub fn are_of_a_model(&self) -> bool {
        self.own != 0 && self.inherited.iter().all(|entry| entry.1 != 0)
    }

    pub fn for_clone(&self, largest: u64) -> Tags {
        let is_new = self.inherited.last().is_none_or(|last| last.0 < largest);
        let inherited = self.inherited.iter().copied().chain(is_new.then_some((largest, self.own)));
        Tags { inherited: inherited.collect(), ..Tags::new() }
    }
}
