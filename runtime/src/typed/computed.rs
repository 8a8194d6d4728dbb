//! What derivations make and the typed API hands out: entity values, which get a `Ref` like any
//! other, and strings, which are lent like stored ones.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::eval::{Cx, Frozen, Val};
use crate::schema::AttributeId;
use crate::store::InstanceId;

/// How many derived values are kept. When there are more, all are forgotten.
const MOST_VALUES: usize = 1 << 15;

/// An instance, the number of a value that it constructs or 0, and a derived attribute of that.
type Derivation = (InstanceId, u32, AttributeId);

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

type Origins = (Vec<Origin>, FxHashMap<Origin, u32>);

#[derive(Default)]
pub(super) struct Computed {
    /// Shared with the model's clones, so that a number means one thing in all.
    origins: Arc<Mutex<Origins>>,
    /// The derived values that have entity values in them, each of whose attributes is read by itself.
    values: Mutex<FxHashMap<Derivation, Arc<Frozen>>>,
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

    /// The value of a derived attribute of `this`.
    pub fn derived<'m>(&self, cx: &Cx<'m>, key: Derivation, this: &Val<'m>) -> Val<'m> {
        let values = || self.values.lock().unwrap_or_else(PoisonError::into_inner);
        let known = values().get(&key).cloned();
        if let Some(known) = known {
            return cx.thaw(&known);
        }
        let value = cx.attribute(this, key.2);
        if let Some(frozen) = cx.freeze(&value) {
            let mut values = values();
            if values.len() == MOST_VALUES {
                values.clear();
            }
            values.insert(key, Arc::new(frozen));
        }
        value
    }

    /// Call when the model changes.
    pub fn forget(&mut self) {
        self.texts.take();
        self.values = Mutex::default();
    }

    pub fn for_clone(&self) -> Computed {
        Computed { origins: Arc::clone(&self.origins), ..Computed::default() }
    }
}
