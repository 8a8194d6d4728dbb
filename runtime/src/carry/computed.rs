//! The values and the instances that a plan computes.

use super::values::has_form;
use super::{Carrier, Effect, Formula, Gap};
use crate::eval::{Budget, CONSTRUCTOR_MARK, Val};
use crate::finding::excerpt;
use crate::schema::{Base, Domain, RoutineId, Schema, Slot, TypeId};
use crate::store::{Cell, InstanceId, narrowed};
use crate::{Parameter, Record};

/// Turns what constructors gave into typed values and records.
fn with_constructed(value: Parameter, schema: &Schema) -> Parameter {
    let Parameter::List(items) = value else { return value };
    match &items[..] {
        [Parameter::String(mark), Parameter::String(name), Parameter::List(arguments)]
            if mark == CONSTRUCTOR_MARK =>
        {
            constructed(name, arguments, schema)
        }
        _ => Parameter::List(items.into_iter().map(|item| with_constructed(item, schema)).collect()),
    }
}

fn constructed(name: &str, arguments: &[Parameter], schema: &Schema) -> Parameter {
    let mut parameters = arguments.iter().map(|wrapped| match wrapped {
        Parameter::List(only) if !only.is_empty() => with_constructed(only[0].clone(), schema),
        _ => Parameter::Unset,
    });
    let keyword = name.to_uppercase();
    if schema.entity_named(name).is_some() {
        return Parameter::Constructed(Box::new(Record { keyword, parameters: parameters.collect() }));
    }
    Parameter::Typed(keyword, Box::new(parameters.next().unwrap_or(Parameter::Unset)))
}

impl Carrier<'_> {
    /// What a routine gives for an old instance. An error is the end of a sentence about the routine.
    pub(super) fn result_of(&self, routine: RoutineId, id: InstanceId) -> Result<Parameter, Gap> {
        let value = || self.cx.parameter(&self.cx.run(routine, &Val::instance(id)));
        let result = self.cx.evaluate(Budget::default_for(self.from), value);
        let value = result.map_err(|failure| format!("failed: {}", failure.message))?;
        Ok(with_constructed(value, self.schema))
    }

    /// The value that a formula gives to a slot of an instance.
    pub(super) fn computed(&mut self, id: InstanceId, formula: &Formula, slot: &Slot) -> Result<Cell, Gap> {
        let value = match formula {
            Formula::Literal(value) => value.clone(),
            Formula::Computed(routine) => self.result_of(*routine, id)?,
        };
        self.check_references(&value)?;
        self.stored(&value, slot)
    }

    /// Adds the instances that a routine gives for an old instance, and tells whether there were any.
    pub(super) fn make_further(&mut self, id: InstanceId, routine: RoutineId) -> Result<bool, Gap> {
        let value = self.result_of(routine, id)?;
        self.check_references(&value)?;
        let all = if let Parameter::List(items) = &value { &items[..] } else { std::slice::from_ref(&value) };
        all.iter().try_fold(false, |has_made, one| match one {
            Parameter::Unset => Ok(has_made),
            Parameter::Constructed(record) => self.make(record).map(|_| true),
            _ => Err(format!("is {}, where a new instance is expected", excerpt(&format!("{one:#}")))),
        })
    }

    fn check_references(&self, value: &Parameter) -> Result<(), Gap> {
        let is_there = |name| self.from.id_of(name).is_some_and(|id| self.is_kept[id.index()]);
        match value.references().into_iter().find(|&name| !is_there(name)) {
            Some(name) => Err(format!("refers to #{name}, which the new file does not have")),
            None => Ok(()),
        }
    }

    fn stored(&mut self, value: &Parameter, slot: &Slot) -> Result<Cell, Gap> {
        let schema = self.schema;
        let base = schema.base(slot.first_domain);
        let mut fitted = self.fitted(value, base).ok_or_else(|| {
            format!(
                "is {}, where {} is expected",
                excerpt(&format!("{value:#}")),
                schema.describe(slot.domain)
            )
        })?;
        self.make_all_in(&mut fitted)?;
        let cell = self.to.cell_of(&fitted, schema, base, 1)?;
        Ok(if slot.is_real_in_part21 { narrowed(&mut self.to.arena, cell) } else { cell })
    }

    /// Adds each record in a value as an instance, and leaves a reference in its place.
    fn make_all_in(&mut self, value: &mut Parameter) -> Result<(), Gap> {
        match value {
            Parameter::Constructed(record) => *value = Parameter::Reference(self.make(record)?),
            Parameter::List(items) => items.iter_mut().try_for_each(|item| self.make_all_in(item))?,
            Parameter::Typed(_, inner) => self.make_all_in(inner)?,
            _ => {}
        }
        Ok(())
    }

    /// Adds an instance, and returns its name. The record has a value for each slot that is not derived.
    fn make(&mut self, record: &Record) -> Result<u64, Gap> {
        let name = record.keyword.to_lowercase();
        let entity =
            self.schema.entity_named(&name).ok_or(format!("makes a {name}, which the new schema lacks"))?;
        let shape_id = self.to.intern_shape(&[entity]);
        let shape = self.to.shapes[shape_id as usize].clone();
        let mut given = record.parameters.iter().filter(|&value| *value != Parameter::Derived);
        let mut cells = Vec::new();
        for slot in &shape.slots {
            let value = if slot.derived { None } else { Some(given.next().unwrap_or(&Parameter::Unset)) };
            let cell = value.map_or(Ok(Cell::DERIVED), |value| self.stored(value, slot));
            cells.push(cell.map_err(|reason| format!("makes a {name} whose {} {reason}", slot.name))?);
        }
        let id = self.to.add(None, shape_id, &cells).map_err(|error| format!("failed: {error}"))?;
        self.tally.instance(Effect::Made, &name);
        Ok(self.to.entry(id).name)
    }

    /// A computed value as its attribute's type has it. A string can name an item, and an item be a string.
    fn fitted(&self, value: &Parameter, base: Base) -> Option<Parameter> {
        let schema = self.schema;
        let typed = |ty: TypeId, inner| {
            let inner = self.fitted(inner, schema.base_of_type(ty))?;
            Some(Parameter::Typed(schema[ty].naming.keyword.clone(), inner.into()))
        };
        let fitted = match (value, base) {
            (Parameter::String(item), Base::Enumeration(_)) => Parameter::Enumeration(item.to_uppercase()),
            (Parameter::Enumeration(item), Base::Plain(Domain::String(_))) => Parameter::String(item.clone()),
            (Parameter::Real(real), Base::Plain(Domain::Integer)) => {
                Parameter::Integer(Cell::real(*real)?.whole_real()?)
            }
            (Parameter::List(items), Base::Plain(Domain::Aggregate(of))) => Parameter::List(
                items.iter().map(|item| self.fitted(item, schema.base(of.element))).collect::<Option<_>>()?,
            ),
            (Parameter::Constructed(_), Base::Plain(Domain::Aggregate(_))) => {
                self.fitted(&Parameter::List(vec![value.clone()]), base)?
            }
            (Parameter::Typed(name, inner), Base::Select(_)) => {
                typed(schema.type_named(self.directions.renamed(&name.to_lowercase()))?, inner)?
            }
            (Parameter::Typed(_, inner), _) => self.fitted(inner, base)?,
            (Parameter::Unset | Parameter::Reference(_) | Parameter::Constructed(_), _) => value.clone(),
            (_, Base::Select(select)) => typed(self.member(None, value, select)?, value)?,
            _ => value.clone(),
        };
        has_form(&fitted, base, schema).then_some(fitted)
    }
}
