//! Carries a store to another schema. Instances keep their names and positions, so references need no work.

mod computed;
mod directions;
mod layout;
mod meaning;
mod slots;
mod tally;
mod values;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use crate::eval::Cx;
use crate::schema::{Shape, Slot, TypeId};
use crate::store::{Cell, Entry, InstanceId, State, Store};
use crate::{Code, Error, Finding, Findings, Kind, Parameter, Result, Schema, Severity};
pub use directions::{Case, Directions, Formula, Reading, Setting};
use layout::Layout;
use meaning::{Meanings, Typing};
pub use tally::{Effect, Tally};

/// Why something cannot be carried, and what the plan could say about it.
type Gap = String;

/// A store under the new schema, and what happened on the way.
#[derive(Debug)]
pub struct Carried {
    /// The data, without what the errors among the findings are about.
    pub store: Store,
    /// An error for each place that the plan does not settle, and warnings of meanings that may have changed.
    pub findings: Findings,
    /// What the plan did.
    pub tally: Tally,
}

struct Carrier<'a> {
    from: &'a Store,
    to: Store,
    schema: &'a Schema,
    directions: &'a Directions,
    meanings: Meanings<'a>,
    cx: Cx<'a>,
    /// By old instance, whether the new store has it.
    is_kept: Vec<bool>,
    /// The instances that are left out because the plan does not say what becomes of them.
    unanswered: HashSet<InstanceId>,
    /// What has happened inside the value that is being carried.
    within: slots::Within,
    findings: Findings,
    /// The warnings that were given, each with its attribute, so that each is given once.
    doubts: HashSet<(String, String)>,
    /// By old type, the warning for its values in selects, once that has been worked out.
    doubts_of_types: HashMap<TypeId, Option<String>>,
    tally: Tally,
}

/// What becomes of some instances: where their values go, `None` if they are dropped, or why neither is known.
type Fate<'d> = Result<Option<Layout<'d>>, Gap>;

impl Store {
    /// The same data under `schema`.
    #[doc(hidden)]
    pub fn carried(&self, schema: &Arc<Schema>, directions: &Directions) -> Result<Carried> {
        if let Some(reason) = self.mixed_schemas() {
            return Err(Error::Input(reason));
        }
        let mut to = self.without_shapes(Arc::clone(schema));
        to.adopt_header();
        let mut carrier = Carrier {
            from: self,
            to,
            schema,
            directions,
            meanings: Meanings { from: &self.schema, to: schema, directions },
            cx: Cx::new(self),
            is_kept: Vec::new(),
            unanswered: HashSet::new(),
            within: slots::Within::default(),
            findings: Findings::default(),
            doubts: HashSet::new(),
            doubts_of_types: HashMap::new(),
            tally: Tally::default(),
        };
        carrier.all();
        let Carrier { to: store, findings, tally, .. } = carrier;
        if store.arena.is_full() { Err(Error::Full) } else { Ok(Carried { store, findings, tally }) }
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

impl<'a> Carrier<'a> {
    fn all(&mut self) {
        let from = self.from;
        let (fates, fate_of) = self.fates();
        let nothing = self.to.intern_shape(&[]);
        self.to.records.iter_mut().for_each(|entry| entry.shape = nothing);
        // A reference can point ahead, so all instances are sorted out before any value is carried.
        self.is_kept = vec![true; from.records.len()];
        for id in from.ids() {
            match &fates[fate_of[id.index()]] {
                Ok(Some(layout))
                    if from.entry(id).state == State::Regular || self.stays_in_step(id, layout) => {}
                Ok(Some(_)) => self.give_up(
                    id,
                    "it does not fit its entities, so its values cannot be told apart; mend it first",
                ),
                Ok(None) => {
                    self.tally.instance(Effect::Dropped, &from.shape(id).name);
                    self.leave_out(id);
                }
                Err(gap) => self.give_up(id, gap),
            }
        }
        let mut cells = Vec::new();
        for id in from.ids() {
            match (&fates[fate_of[id.index()]], from.entry(id).state) {
                _ if !self.is_kept[id.index()] => {}
                (Ok(Some(layout)), State::Regular) => self.instance(id, layout, &mut cells),
                _ => self.as_written(id),
            }
        }
        for id in
            from.header.anchor_values().flat_map(Parameter::references).filter_map(|name| from.id_of(name))
        {
            if !self.to.is_live(id) && !self.unanswered.contains(&id) {
                self.gap(id, None, "it cannot be dropped, since an anchor names it");
            }
        }
    }

    /// The different fates, and for each instance the index of its own. Instances share one if they
    /// have the same entities and the same cases apply to them.
    fn fates(&mut self) -> (Vec<Fate<'a>>, Vec<usize>) {
        let (from, meanings) = (self.from, self.meanings);
        let cases = &self.directions.cases;
        let cases_for = |shape: &Arc<Shape>| {
            let has =
                |case: &Case| shape.entities().any(|entity| from.schema[entity].naming.name == case.entity);
            Vec::from_iter((0..cases.len()).filter(|&number| has(&cases[number])))
        };
        let candidates = Vec::from_iter(from.shapes.iter().map(cases_for));
        let mut fates =
            Vec::from_iter(from.shapes.iter().map(|shape| Layout::new(shape, &[], meanings, &mut self.to)));
        let mut fate_of = Vec::from_iter(from.records.iter().map(|entry| entry.shape as usize));
        let mut known = HashMap::new();
        for id in from.ids() {
            let shape = from.entry(id).shape as usize;
            if candidates[shape].is_empty() {
                continue;
            }
            let applying = self.cases_that_apply(id, &candidates[shape]);
            fate_of[id.index()] = *known.entry((shape, applying)).or_insert_with_key(|(_, applying)| {
                fates.push(applying.clone().and_then(|numbers| {
                    let applying = Vec::from_iter(numbers.iter().map(|&number| &cases[number]));
                    Layout::new(&from.shapes[shape], &applying, meanings, &mut self.to)
                }));
                fates.len() - 1
            });
        }
        (fates, fate_of)
    }

    fn cases_that_apply(&self, id: InstanceId, candidates: &[usize]) -> Result<Vec<usize>, Gap> {
        let mut applying = Vec::new();
        for &number in candidates {
            let case = &self.directions.cases[number];
            let fault = |reason| format!("the condition of the plan's case for {} {reason}", case.entity);
            let holds =
                match case.condition.map(|routine| self.result_of(routine, id)).transpose().map_err(fault)? {
                    None => true,
                    Some(Parameter::Unset) => false,
                    Some(Parameter::Enumeration(item)) if ["T", "F", "U"].contains(&item.as_str()) => {
                        item == "T"
                    }
                    Some(_) => return Err(fault("is neither TRUE nor FALSE".to_owned())),
                };
            applying.extend(holds.then_some(number));
        }
        Ok(applying)
    }

    fn leave_out(&mut self, id: InstanceId) {
        self.is_kept[id.index()] = false;
        self.to.records[id.index()].state = State::Removed;
        self.to.strays.remove(&id);
        self.to.removed += 1;
    }

    fn give_up(&mut self, id: InstanceId, gap: &str) {
        self.gap(id, None, gap);
        self.unanswered.insert(id);
        self.leave_out(id);
    }

    #[cold]
    fn gap(&mut self, id: InstanceId, slot: Option<&Slot>, gap: &str) {
        let finding = || Finding {
            path: slot.map(|slot| slot.name.clone()),
            ..Finding::error(Kind::Structure, gap).with_code(Code::NotCarried)
        };
        self.findings.push_with(Severity::Error, || self.from.locate(id, finding()));
    }

    /// An instance that does not fit its entities has no attributes to go by, so it can only stay as it is.
    fn stays_in_step(&self, id: InstanceId, layout: &Layout) -> bool {
        let shape = self.from.shape(id);
        let sources = layout.places.iter().map(|place| place.source.filter(|_| place.set.is_none()));
        sources.eq((0..shape.slots.len()).map(Some))
            && layout.makes.is_empty()
            && shape.name == layout.shape.name
            && (shape.slots.is_empty() || !self.from.has_only_named_values(id))
    }

    fn as_written(&mut self, id: InstanceId) {
        let from = self.from;
        let parts = from.written_parts(id).unwrap_or_default();
        let mut carried = |&cell: &Cell| {
            let carried = self.value(cell, None, Typing::ANY).inspect_err(|gap| self.gap(id, None, gap));
            carried.ok().flatten().unwrap_or(Cell::UNSET)
        };
        let values =
            Vec::from_iter(parts.iter().map(|(_, cells)| Vec::from_iter(cells.iter().map(&mut carried))));
        if std::mem::take(&mut self.within).is_reduced {
            let entity = crate::Instance { store: from, id }.entity().to_string();
            self.tally.value(Effect::Dropped, entity);
        }
        let parts: Vec<_> = parts.iter().zip(&values).map(|(part, values)| (part.0, &values[..])).collect();
        let &Entry { name, line, section, .. } = from.entry(id);
        self.to.push_record(name, line, &parts, from.is_written_complex(id));
        self.to.records.swap_remove(id.index());
        self.to.records[id.index()].section = section;
    }
}
