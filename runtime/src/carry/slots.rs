//! One instance, slot by slot: where each value comes from, and what is counted and told of it.

use super::layout::{Layout, Place, Unplaced};
use super::{Carrier, Effect, Formula, Gap, Typing};
use crate::schema::Slot;
use crate::store::{Cell, InstanceId, narrowed};
use crate::{Code, Finding, Kind};

/// What has happened inside one value.
#[derive(Default)]
pub(super) struct Within {
    /// The plan has dropped it or an element of it.
    pub is_reduced: bool,
    /// The plan has renamed an item or a type in it.
    pub is_renamed: bool,
    /// It refers to an instance that has an error of its own.
    pub meets_unanswered: bool,
    /// Why it may not mean what it did.
    pub doubt: Option<String>,
}

fn is_value(cell: Cell) -> bool {
    cell != Cell::UNSET && cell != Cell::DERIVED
}

impl Carrier<'_> {
    pub(super) fn instance(&mut self, id: InstanceId, layout: &Layout, cells: &mut Vec<Cell>) {
        let from = self.from;
        let old = from.cells(id);
        let old_slots = &from.shape(id).slots;
        cells.clear();
        for (place, slot) in layout.places.iter().zip(&layout.shape.slots) {
            cells.push(self.slot(id, place, slot).unwrap_or_else(|gap| {
                self.gap(id, place.source.map(|source| &old_slots[source]), &gap);
                Cell::UNSET
            }));
        }
        let entry = &mut self.to.records[id.index()];
        let arena = &mut self.to.arena;
        entry.shape = layout.shape_id;
        if cells.len() <= old.len() {
            arena.cells[entry.start as usize..][..cells.len()].copy_from_slice(cells);
        } else {
            entry.start = arena.cells.len() as u32;
            arena.cells.extend_from_slice(cells);
        }
        if layout.has_other_entities {
            self.tally.instance(Effect::Changed, &from.shape(id).name);
        }
        let results = layout.places.iter().zip(cells.iter());
        let mut fruitful =
            Vec::from_iter(results.filter_map(|(place, &cell)| place.set.filter(|_| is_value(cell))));
        for &make in &layout.makes {
            match self.make_further(id, make.routine) {
                Ok(has_made) => fruitful.extend(has_made.then_some(make)),
                Err(reason) => self.gap(id, None, &format!("the plan's `make` {reason}")),
            }
        }
        for (at, unplaced) in layout.unplaced.iter().filter(|(at, _)| is_value(old[*at])) {
            let was = &old_slots[*at];
            match unplaced {
                Unplaced::Open(gap) => self.gap(id, Some(was), gap),
                _ if fruitful.iter().any(|reading| reading.words.contains(&was.name)) => {
                    self.count(Effect::Changed, was)
                }
                Unplaced::Settled => self.count(Effect::Dropped, was),
            }
        }
    }

    fn count(&mut self, effect: Effect, old_slot: &Slot) {
        self.tally.value(effect, self.from.schema.attribute_path(old_slot.attribute));
    }

    #[inline]
    fn slot(&mut self, id: InstanceId, place: &Place, slot: &Slot) -> Result<Cell, Gap> {
        let from = self.from;
        let schema = self.schema;
        let path = || schema.attribute_path(slot.attribute);
        let old = place.source.map(|source| (from.cell(id, source), &from.shape(id).slots[source]));
        let old_value =
            old.filter(|&(cell, was)| cell != Cell::UNSET && !(cell == Cell::DERIVED && was.derived));
        let mut is_excused =
            old.is_some_and(|(cell, was)| cell == Cell::UNSET && !was.optional && !was.derived);
        let mut cell = Cell::UNSET;
        if slot.derived {
            let Some((cell, _)) = old else { return Ok(Cell::DERIVED) };
            let carried = self.value(cell, None, Typing::of(self.schema, slot.first_domain));
            self.within = Within::default();
            return Ok(carried?.unwrap_or(Cell::DERIVED));
        } else if let Some(reading) = place.set {
            let formula = &Formula::Computed(reading.routine);
            cell = self
                .computed(id, formula, slot)
                .map_err(|reason| format!("the plan's value for {} {reason}", path()))?;
            match (old_value, is_value(cell)) {
                (Some((old, _)), true) if from.parameter(old) == self.to.parameter(cell) => {}
                (Some((_, was)), true) => self.count(Effect::Changed, was),
                (Some((_, was)), false) => self.count(Effect::Dropped, was),
                (None, true) => self.tally.value(Effect::Made, path()),
                (None, false) => {}
            }
        } else if let Some((old, was)) = old_value {
            let carried = self.value(old, Some(was.first_domain), Typing::of(self.schema, slot.first_domain));
            let within = std::mem::take(&mut self.within);
            cell = carried.map_err(|gap| gap + &place.advice)?.unwrap_or(Cell::UNSET);
            is_excused |= within.meets_unanswered;
            if within.is_reduced {
                self.count(Effect::Dropped, was);
            } else if within.is_renamed || place.is_renamed {
                self.count(Effect::Changed, was);
            }
            if let Some(doubt) = within.doubt.as_ref().or(place.doubt.as_ref()) {
                self.doubt(id, was, doubt);
            }
        }
        if cell == Cell::UNSET
            && let Some((key, formula)) = place.default
        {
            cell = self
                .computed(id, formula, slot)
                .map_err(|reason| format!("the default of {key} {reason}"))?;
            if is_value(cell) {
                self.tally.value(Effect::Made, path());
            }
        }
        if cell == Cell::UNSET && !slot.optional && !is_excused {
            return Err(format!("{} needs a value; give it one under the plan's [default]", path()));
        }
        Ok(if slot.is_real_in_part21 { narrowed(&mut self.to.arena, cell) } else { cell })
    }

    /// Warns at the first value of an attribute that it is true of.
    #[cold]
    fn doubt(&mut self, id: InstanceId, old_slot: &Slot, doubt: &str) {
        if self.doubts.insert((self.from.schema.attribute_path(old_slot.attribute), doubt.to_owned())) {
            let warning = Finding::warning(Kind::Structure, doubt).with_code(Code::Doubtful);
            self.findings
                .push(self.from.locate(id, Finding { path: Some(old_slot.name.clone()), ..warning }));
        }
    }
}
