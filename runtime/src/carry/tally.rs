//! Counts what a plan has done.

use std::collections::BTreeMap;

/// What a plan can do to an instance or a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// It is left out.
    Dropped,
    /// It is new.
    Made,
    /// It has another name or form.
    Changed,
}

/// The instances by entity and the values by `entity.attribute`, for each effect.
#[derive(Debug, Clone, Default)]
pub struct Tally {
    /// Whole instances.
    pub instances: BTreeMap<(Effect, String), usize>,
    /// Values of the instances that are kept.
    pub values: BTreeMap<(Effect, String), usize>,
}

impl Tally {
    pub(super) fn instance(&mut self, effect: Effect, entity: &str) {
        *self.instances.entry((effect, entity.to_owned())).or_default() += 1;
    }

    pub(super) fn value(&mut self, effect: Effect, attribute: String) {
        *self.values.entry((effect, attribute)).or_default() += 1;
    }
}
