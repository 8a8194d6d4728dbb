//! Numbers of defined types. A mesh has millions of indexes, few different ones, and a rule for each.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Checker;
use super::report::Tally;
use super::structure::Place;
use crate::schema::{RuleId, Schema, TypeId};
use crate::store::Cell;

const PLACES: usize = 1 << 12;

/// One that has its type and keeps all of its rules.
#[derive(Clone, Copy)]
struct PassedNumber {
    key: (Cell, TypeId),
    /// How often it was met again, and has not been counted.
    repeats: u64,
}

/// Each in the place that its hash gives.
#[derive(Default)]
pub(super) struct PassedNumbers(Vec<Option<PassedNumber>>);

fn rules_of(schema: &Schema, ty: TypeId) -> impl Iterator<Item = &RuleId> {
    schema.lineage(ty).flat_map(|ty| &schema[ty].rules)
}

impl Checker<'_> {
    /// As [`Checker::defined`].
    #[inline]
    pub(super) fn number(&mut self, cell: Cell, ty: TypeId, place: &Place) -> bool {
        let at = FxBuildHasher.hash_one((cell, ty)) as usize % PLACES;
        if let Some(Some(known)) = self.passed_numbers.0.get_mut(at)
            && known.key == (cell, ty)
        {
            known.repeats += 1;
            return true;
        }
        let rules = || rules_of(self.cx.schema, ty);
        if !self.options.rules || rules().next().is_none() {
            return self.defined(cell, ty, ty, place);
        }
        let schema = self.cx.schema;
        let count = rules().count() as u64;
        let passes = |checker: &Self| {
            rules_of(schema, ty).map(|rule| checker.tallies[rule.index()].counts.passed).sum::<u64>()
        };
        let before = passes(self);
        let fits = self.defined(cell, ty, ty, place);
        if fits && passes(self) - before == count {
            self.passed_numbers.0.resize(PLACES, None);
            let old = self.passed_numbers.0[at].replace(PassedNumber { key: (cell, ty), repeats: 0 });
            if let Some(old) = old {
                self.count_repeats(old);
            }
        }
        fits
    }

    fn count_repeats(&mut self, PassedNumber { key: (_, ty), repeats }: PassedNumber) {
        rules_of(self.cx.schema, ty).for_each(|rule| self.tallies[rule.index()].counts.passed += repeats);
    }

    /// By rule, with the repeated numbers counted.
    pub(super) fn take_tallies(&mut self) -> Vec<Tally> {
        for passed in std::mem::take(&mut self.passed_numbers.0).into_iter().flatten() {
            self.count_repeats(passed);
        }
        std::mem::take(&mut self.tallies)
    }
}
