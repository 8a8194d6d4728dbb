//! What a plan did to one file.

use std::collections::BTreeMap;
use std::fmt;

use express_runtime::internal::{Effect, Tally};

use crate::wording;

/// How many instances and values a plan dropped, made and changed. It displays as a line for each of
/// the three, followed by a line for each entity and attribute that lost something.
#[derive(Debug, Clone)]
pub struct Summary(pub(super) Tally);

impl Summary {
    /// Whether the plan did nothing.
    pub fn is_empty(&self) -> bool {
        self.0.instances.is_empty() && self.0.values.is_empty()
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Tally { instances, values } = &self.0;
        for (effect, verb) in
            [(Effect::Made, "made"), (Effect::Changed, "changed"), (Effect::Dropped, "dropped")]
        {
            let total = |counts: &BTreeMap<(Effect, String), usize>, noun| {
                wording::count(
                    counts.iter().filter(|(key, _)| key.0 == effect).map(|(_, count)| count).sum(),
                    noun,
                )
            };
            writeln!(f, "the plan {verb} {} and {}", total(instances, "instance"), total(values, "value"))?;
        }
        for (counts, noun) in [(instances, "instance"), (values, "value")] {
            for ((_, name), &count) in counts.iter().filter(|(key, _)| key.0 == Effect::Dropped) {
                writeln!(f, "  {} of {name}", wording::count(count, noun))?;
            }
        }
        Ok(())
    }
}
