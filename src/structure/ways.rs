//! When an item is in a group: on any one of several ways to it, each of which may have several limits.

use std::collections::BTreeSet;

use super::Language;
use super::effectivity::Condition;

/// Groups can be nested so that the ways double at each level. Beyond this many, the rest are not spelled out.
const MOST_WAYS: usize = 16;

/// The conditions of each group, membership or subset on one way that has any. All must hold.
pub(super) type Way = BTreeSet<Vec<Condition>>;

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Ways {
    listed: BTreeSet<Way>,
    has_more: bool,
}

impl Ways {
    /// Returns whether the way is new. One that has all the limits of another adds nothing, so a cycle ends.
    pub fn add(&mut self, way: Way) -> bool {
        if self.listed.iter().any(|known| known.is_subset(&way)) {
            return false;
        }
        self.listed.retain(|known| !way.is_subset(known));
        let has_room = self.listed.len() < MOST_WAYS;
        self.has_more |= !has_room;
        has_room && self.listed.insert(way)
    }

    pub fn merge(&mut self, other: Ways) {
        self.has_more |= other.has_more;
        for way in other.listed {
            self.add(way);
        }
    }

    pub fn is_always(&self) -> bool {
        self.listed.contains(&Way::new())
    }

    /// A text for each way.
    pub fn in_words(&self, language: Language) -> Vec<String> {
        let limit = |conditions: &Vec<Condition>| {
            Vec::from_iter(conditions.iter().map(|it| it.in_words(language))).join(", ")
        };
        let and = format!(" {} ", language.translate("and"));
        let ways = self.listed.iter().map(|way| Vec::from_iter(way.iter().map(limit)).join(&and));
        ways.chain(self.has_more.then(|| "…".to_owned())).collect()
    }
}
