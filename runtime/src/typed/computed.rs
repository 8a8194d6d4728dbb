//! What derivations make and the typed API hands out: entity values, which get a `Ref` like any
//! other, and strings, which are lent like stored ones.

use std::sync::{Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::schema::AttributeId;
use crate::store::InstanceId;

/// How to make an entity value again: it is the `ordinal`th that `attribute` of `parent` gives.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Origin {
    /// As in `Handle::computed`.
    pub parent: u32,
    pub attribute: AttributeId,
    pub ordinal: usize,
}

struct Text {
    origin: Origin,
    text: String,
    next: OnceLock<Box<Text>>,
}

#[derive(Default)]
pub(super) struct Computed {
    origins: Mutex<(Vec<Origin>, FxHashMap<Origin, u32>)>,
    /// A list for each instance, which only grows while the model is shared.
    texts: OnceLock<Vec<OnceLock<Box<Text>>>>,
}

impl Computed {
    /// The number, from 1, of an origin.
    pub fn number(&self, origin: Origin) -> u32 {
        let (list, numbers) = &mut *self.origins.lock().unwrap_or_else(PoisonError::into_inner);
        *numbers.entry(origin).or_insert_with(|| {
            list.push(origin);
            list.len() as u32
        })
    }

    pub fn origin(&self, number: u32) -> Option<Origin> {
        self.origins.lock().unwrap_or_else(PoisonError::into_inner).0.get(number as usize - 1).copied()
    }

    pub fn keep(&self, instances: usize, id: InstanceId, origin: Origin, text: &str) -> &str {
        let mut link =
            &self.texts.get_or_init(|| (0..instances).map(|_| OnceLock::new()).collect())[id.index()];
        loop {
            let kept =
                link.get_or_init(|| Box::new(Text { origin, text: text.to_owned(), next: OnceLock::new() }));
            if kept.origin == origin {
                return &kept.text;
            }
            link = &kept.next;
        }
    }

    /// Call when the model changes.
    pub fn forget_texts(&mut self) {
        self.texts.take();
    }
}
