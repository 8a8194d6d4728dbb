//! Carries a store to another schema. Instances keep their names and positions, so references need no work.

mod layout;
mod values;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::eval::{Budget, Cx, Val};
use crate::schema::{Base, RoutineId, Shape, Slot};
use crate::store::{Cell, Entry, InstanceId, State, Store, narrowed};
use crate::{Code, Error, Finding, Findings, Kind, Parameter, Result, Schema, Severity};
use layout::{Layout, Place};

/// What a plan of migration says. Keys are `name` or `owner.name`, in lower case.
#[derive(Debug, Clone, Default)]
pub struct Directions {
    /// By old names.
    pub renames: HashMap<String, String>,
    /// By old names.
    pub drops: HashSet<String>,
    /// By new names.
    pub defaults: HashMap<String, DefaultValue>,
}

/// What an attribute gets that would have no value.
#[derive(Debug, Clone)]
pub enum DefaultValue {
    /// The same for all.
    Literal(Parameter),
    /// What a routine of the old schema gives for the old instance.
    Computed(RoutineId),
}

/// Why something cannot be carried, and what the plan could say about it.
type Gap = String;

struct Carrier<'a> {
    from: &'a Store,
    to: Store,
    schema: &'a Schema,
    directions: &'a Directions,
    cx: Cx<'a>,
    /// By old shape.
    is_dropped: Vec<bool>,
    gaps: Findings,
}

impl Store {
    /// The same data under `schema`, or else [`Error::Loss`] with all that would be dropped or invented.
    #[doc(hidden)]
    pub fn carried(&self, schema: &Arc<Schema>, directions: &Directions) -> Result<Store> {
        if let Some(reason) = self.mixed_schemas() {
            return Err(Error::Input(reason));
        }
        let mut to = self.without_shapes(Arc::clone(schema));
        to.adopt_header();
        let layouts: Vec<_> =
            self.shapes.iter().map(|shape| Layout::new(shape, &self.schema, &mut to, directions)).collect();
        let is_dropped = layouts.iter().map(|layout| matches!(layout, Ok(None))).collect();
        let mut carrier = Carrier {
            from: self,
            to,
            schema,
            directions,
            cx: Cx::new(self),
            is_dropped,
            gaps: Findings::default(),
        };
        carrier.all(&layouts);
        match carrier {
            _ if carrier.to.arena.is_full() => Err(Error::Full),
            Carrier { gaps, .. } if gaps.error_count() > 0 => Err(Error::Loss(gaps)),
            Carrier { to, .. } => Ok(to),
        }
    }

    fn adopt_header(&mut self) {
        self.header.schemas.clear();
        let names =
            Parameter::List(self.schema.names_to_write(&[]).into_iter().map(Parameter::String).collect());
        for schemas in
            self.header.data_sections.iter_mut().filter_map(|section| section.parameters.get_mut(1))
        {
            schemas.clone_from(&names);
        }
    }
}

impl Carrier<'_> {
    fn all(&mut self, layouts: &[Result<Option<Layout>, Gap>]) {
        let from = self.from;
        let mut cells = Vec::new();
        let nothing = self.to.intern_shape(&[]);
        for (id, entry) in (0..).map(InstanceId).zip(&from.records) {
            self.to.records[id.index()].shape = nothing;
            match (&layouts[entry.shape as usize], entry.state) {
                (_, State::Removed) => {}
                (Err(gap), _) => self.gap(id, None, gap),
                (Ok(None), _) => {
                    self.to.records[id.index()].state = State::Removed;
                    self.to.strays.remove(&id);
                    self.to.removed += 1;
                }
                (Ok(Some(layout)), State::Regular) => self.instance(id, layout, &mut cells),
                (Ok(Some(layout)), State::Irregular) => {
                    self.as_written(id, layout).unwrap_or_else(|gap| self.gap(id, None, &gap))
                }
            }
        }
        for id in
            from.header.anchor_values().flat_map(Parameter::references).filter_map(|name| from.id_of(name))
        {
            if !self.to.is_live(id) {
                self.gap(id, None, "it cannot be dropped, since an anchor names it");
            }
        }
    }

    #[cold]
    fn gap(&mut self, id: InstanceId, slot: Option<&Slot>, gap: &str) {
        let finding = || Finding {
            path: slot.map(|slot| slot.name.clone()),
            ..Finding::error(Kind::Structure, gap).with_code(Code::NotCarried)
        };
        self.gaps.push_with(Severity::Error, || self.from.locate(id, finding()));
    }

    fn instance(&mut self, id: InstanceId, layout: &Layout, cells: &mut Vec<Cell>) {
        let from = self.from;
        let old = self.from.cells(id);
        for (slot, gap) in
            layout.unplaced.iter().filter(|lost| ![Cell::UNSET, Cell::DERIVED].contains(&old[lost.0]))
        {
            self.gap(id, Some(&from.shape(id).slots[*slot]), gap);
        }
        cells.clear();
        for (place, slot) in layout.places.iter().zip(&layout.shape.slots) {
            cells.push(self.slot(id, place, slot).unwrap_or_else(|gap| {
                self.gap(id, place.source.map(|source| &from.shape(id).slots[source]), &gap);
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
    }

    #[inline]
    fn slot(&mut self, id: InstanceId, place: &Place, slot: &Slot) -> Result<Cell, Gap> {
        let from = self.from;
        let base = self.schema.base(slot.first_domain);
        let old = place.source.map(|source| (from.cell(id, source), &from.shape(id).slots[source]));
        let carried = match old {
            Some((cell, _)) if slot.derived => {
                return self.value(cell, None, base).map(|cell| cell.unwrap_or(Cell::DERIVED));
            }
            None if slot.derived => return Ok(Cell::DERIVED),
            Some((Cell::DERIVED, was)) if was.derived => None,
            Some((cell, was)) => {
                self.value(cell, Some(was.first_domain), base).map_err(|gap| gap + &place.advice)?
            }
            None => None,
        };
        let cell = match (carried.filter(|&cell| cell != Cell::UNSET), place.default) {
            (Some(cell), _) => cell,
            (None, Some((key, default))) => {
                self.default(id, default, slot).map_err(|reason| format!("the default of {key} {reason}"))?
            }
            (None, None) => Cell::UNSET,
        };
        let was_missing = old.is_some_and(|(cell, was)| cell == Cell::UNSET && !was.optional && !was.derived);
        if cell == Cell::UNSET && !slot.optional && !was_missing {
            return Err(format!(
                "{} needs a value; give it one under the plan's [default]",
                self.schema.attribute_path(slot.attribute)
            ));
        }
        Ok(if slot.is_real_in_part21 { narrowed(&mut self.to.arena, cell) } else { cell })
    }

    fn default(&mut self, id: InstanceId, default: &DefaultValue, slot: &Slot) -> Result<Cell, String> {
        let value = match default {
            DefaultValue::Literal(value) => value.clone(),
            DefaultValue::Computed(routine) => {
                let value = || self.cx.parameter(&self.cx.run(*routine, &Val::instance(id)));
                self.cx
                    .evaluate(Budget::default_for(self.from), value)
                    .map_err(|failure| format!("failed: {}", failure.message))?
            }
        };
        let is_there = |name| {
            self.from.id_of(name).is_some_and(|id| !self.is_dropped[self.from.entry(id).shape as usize])
        };
        if let Some(name) = value.references().into_iter().find(|&name| !is_there(name)) {
            return Err(format!("refers to #{name}, which the new file does not have"));
        }
        let schema = self.schema;
        let base = self.schema.base(slot.first_domain);
        let fitted = self.fitted(&value, base).ok_or_else(|| {
            format!(
                "is {}, where {} is expected",
                crate::finding::excerpt(&format!("{value:#}")),
                schema.describe(slot.domain)
            )
        })?;
        self.to.cell_of(&fitted, schema, base, 1)
    }

    /// An instance that does not fit its entities has no attributes to go by.
    fn as_written(&mut self, id: InstanceId, layout: &Layout) -> Result<(), Gap> {
        let from = self.from;
        let shape: &Shape = self.from.shape(id);
        let is_in_place = layout.places.iter().map(|place| place.source).eq((0..shape.slots.len()).map(Some));
        if !is_in_place
            || shape.name != layout.shape.name
            || from.has_only_named_values(id) && !shape.slots.is_empty()
        {
            return Err(
                "it does not fit its entities, so its values cannot be told apart; mend it first".to_owned()
            );
        }
        let parts = from.written_parts(id).unwrap_or_default();
        let mut values = Vec::new();
        for (_, cells) in &parts {
            let cells =
                cells.iter().map(|&cell| Ok(self.value(cell, None, Base::ANY)?.unwrap_or(Cell::UNSET)));
            values.push(cells.collect::<Result<Vec<_>, Gap>>()?);
        }
        let parts: Vec<_> = parts.iter().zip(&values).map(|(part, values)| (part.0, &values[..])).collect();
        let &Entry { name, line, section, .. } = from.entry(id);
        self.to.push_record(name, line, &parts, from.is_written_complex(id));
        self.to.records.swap_remove(id.index());
        self.to.records[id.index()].section = section;
        Ok(())
    }
}
