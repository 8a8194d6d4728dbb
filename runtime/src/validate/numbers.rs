//! Numbers of defined types. A mesh has millions of indexes, few different ones, and a rule for each.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Checker;
use super::structure::Place;
use crate::schema::TypeId;
use crate::store::Cell;

const PLACES: usize = 1 << 12;

/// Some that have their type and keep all of its rules, each in the place that its hash gives.
#[derive(Default)]
pub(super) struct LawfulNumbers(Vec<Option<(Cell, TypeId)>>);

impl Checker<'_> {
    /// As [`Checker::defined`].
    #[inline]
    pub(super) fn number(&mut self, cell: Cell, ty: TypeId, place: &Place) -> bool {
        let (schema, runs_rules) = (self.cx.schema, self.options.rules);
        let rules = || schema.lineage(ty).flat_map(|ty| &schema[ty].rules);
        let at = FxBuildHasher.hash_one((cell, ty)) as usize % PLACES;
        if self.lawful_numbers.0.get(at) == Some(&Some((cell, ty))) {
            rules().for_each(|rule| self.tallies[rule.index()].counts.passed += 1);
            return true;
        }
        if !runs_rules || rules().next().is_none() {
            return self.defined(cell, ty, ty, place);
        }
        let passes =
            |checker: &Self| rules().map(|rule| checker.tallies[rule.index()].counts.passed).sum::<u64>();
        let (before, fits) = (passes(self), self.defined(cell, ty, ty, place));
        if fits && passes(self) - before == rules().count() as u64 {
            self.lawful_numbers.0.resize(PLACES, None);
            self.lawful_numbers.0[at] = Some((cell, ty));
        }
        fits
    }
}
