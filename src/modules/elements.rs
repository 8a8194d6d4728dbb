//! The elements of a solution. Each is a usage of an occurrence of a part (ISO/TS 10303-1109, 5.1.2).

use express_runtime::internal::{users, with_text};
use express_runtime::{Instance, Parameter, Result, Store};

use super::edit::Edit;
use super::items::{ELEMENT, OCCURRENCE, VIEW, product_of, read};
use super::matching::Mim;
use super::reading::Reading;
use super::record::{Record, refuse};
use super::solutions::Element;

pub const NUMBER: &str = "occurrence_quantity.value_component";
pub const UNIT: &str = "occurrence_quantity.unit";
/// The standard puts the quantity with the occurrence. Some files have it with the usage instead.
pub const QUANTIFIED_USAGE: &str = "quantified_assembly_component_usage";

/// An element as the store has it.
pub struct HeldElement {
    pub element: Element<Store>,
    usage: Reading,
    occurrence: Reading,
}

pub fn elements(mim: &Mim, solution: u64) -> Result<Vec<HeldElement>> {
    let mut all = Vec::new();
    for name in mim.holders(solution, ELEMENT, "resolved_requirement") {
        let usage = mim.read(name, ELEMENT)?.tolerating(&[])?;
        let occurrence = read(mim, usage.record.required_reference("element")?, OCCURRENCE)?;
        let record = &occurrence.record;
        let (mut number, mut unit) = (record.values.get(NUMBER).cloned(), record.reference(UNIT));
        if let Some(Parameter::Reference(measure)) =
            mim.instance(name)?.attribute(&format!("{QUANTIFIED_USAGE}.quantity"))
        {
            let measure = read(mim, measure, "Value_with_unit")?.record;
            (number, unit) = (measure.values.get("value_component").cloned(), measure.reference("unit"));
        }
        let is_one = unit.is_none() && !record.is("Quantified_instance") && !record.is("Selected_instance");
        let element = Element {
            part: record.required_reference("derived_from")?,
            quantity: if is_one { Some(1.0) } else { number.as_ref().and_then(Parameter::as_f64) },
            unit: unit.filter(|unit| !pieces(mim.store).contains(unit)),
            description: usage.record.text("description")?,
        };
        all.push(HeldElement { element, usage, occurrence });
    }
    Ok(all)
}

/// Makes `wanted` the elements of a solution. One whose part it has already keeps its instances, and so all that an
/// [`Element`] does not say, such as the occurrence's name.
pub fn set_elements(edit: &mut Edit, solution: u64, wanted: &[Element<Store>]) -> Result<()> {
    let mut spare = elements(&edit.mim(), solution)?;
    let mut unmatched = Vec::new();
    for element in wanted {
        match spare.iter().position(|held| held.element == *element) {
            Some(at) => drop(spare.remove(at)),
            None => unmatched.push(element),
        }
    }
    for element in unmatched {
        match spare.iter().position(|held| held.element.part == element.part) {
            Some(at) => change_element(edit, &spare.remove(at), element)?,
            None => add_element(edit, solution, element)?,
        }
    }
    spare.iter().try_for_each(|held| edit.remove(&held.usage.found))?;
    spare.iter().try_for_each(|held| edit.remove_if_unused(&held.occurrence.found))
}

fn change_element(edit: &mut Edit, held: &HeldElement, element: &Element<Store>) -> Result<()> {
    let mut usage = held.usage.record.clone();
    usage.values.remove("description");
    if (held.element.quantity, held.element.unit) != (element.quantity, element.unit) {
        let mim = edit.mim();
        let name = held.usage.found.name;
        if mim.instance(name)?.is(QUANTIFIED_USAGE) {
            return refuse(format!(
                "#{name} has a quantity of its own, which is not the standard's place for it"
            ));
        }
        let is_other_element = |user: Instance| user.name() != name && mim.is(user.name(), ELEMENT);
        let is_shared = users(mim.instance(held.occurrence.found.name)?).any(is_other_element);
        let occurrence = with_amount(edit, held.occurrence.record.clone(), element)?;
        if is_shared {
            usage = usage.with_reference("element", edit.add(&occurrence)?);
        } else {
            edit.change(&held.occurrence, &occurrence)?;
        }
    }
    edit.change(&held.usage, &usage.with_optional("description", element.description.as_ref()))
}

fn add_element(edit: &mut Edit, solution: u64, element: &Element<Store>) -> Result<()> {
    let (version, product) = product_of(&edit.mim(), element.part)?;
    if !edit.mim().is(element.part, VIEW) {
        return refuse(format!("#{} is a solution or an occurrence; an element needs a part", element.part));
    }
    edit.declare(product, "Part")?;
    let occurrence = Record::of(OCCURRENCE)
        .with("id", "")
        .with_reference("defined_version", version)
        .with_reference("derived_from", element.part);
    let occurrence = with_amount(edit, occurrence, element)?;
    let usage = Record::of(ELEMENT)
        .with_reference("resolved_requirement", solution)
        .with_reference("element", edit.add(&occurrence)?)
        .with_optional("description", element.description.as_ref());
    edit.add(&usage).map(drop)
}

/// An occurrence with the element's quantity and unit. One that is chosen at assembly stays so.
fn with_amount(edit: &mut Edit, mut occurrence: Record, element: &Element<Store>) -> Result<Record> {
    let Some(quantity) = element.quantity.filter(|quantity| *quantity > 0.0 && quantity.is_finite()) else {
        return refuse("a quantity is above zero, and an element that is added needs one");
    };
    occurrence.values.retain(|variable, _| !variable.starts_with("occurrence_quantity."));
    if !occurrence.is("Selected_instance") {
        occurrence.entities.truncate(1);
        if quantity == 1.0 && element.unit.is_none() {
            occurrence.entities.push("Single_instance");
            return Ok(occurrence);
        }
        occurrence.entities.push("Quantified_instance");
    }
    let (unit, measure) = match element.unit {
        Some(unit) => (unit, measure_of(edit.mim().instance(unit)?)),
        None => (piece(edit)?, "COUNT_MEASURE"),
    };
    Ok(occurrence
        .with_reference(UNIT, unit)
        .with(NUMBER, Parameter::Typed(measure.into(), Box::new(quantity.into()))))
}

/// The type of a number in that unit (ISO 10303-41, measure_schema).
fn measure_of(unit: Instance) -> &'static str {
    let measures = [
        ("length_unit", "LENGTH_MEASURE"),
        ("mass_unit", "MASS_MEASURE"),
        ("time_unit", "TIME_MEASURE"),
        ("area_unit", "AREA_MEASURE"),
        ("volume_unit", "VOLUME_MEASURE"),
        ("context_dependent_unit", "CONTEXT_DEPENDENT_MEASURE"),
    ];
    measures.into_iter().find(|(entity, _)| unit.is(entity)).map_or("NUMERIC_MEASURE", |found| found.1)
}

const GOST_PIECE: &str = "шт.";
const PIECE: &str = "piece";

/// The units that count pieces.
fn pieces(store: &Store) -> Vec<u64> {
    let units = [
        with_text(store, "eskd_unit.id", GOST_PIECE),
        with_text(store, "context_dependent_unit.name", PIECE),
    ];
    units.into_iter().flatten().map(Instance::name).collect()
}

/// One of [`pieces`], which is added if there is none: in the way of GOST R 2.525, if the schema has that.
fn piece(edit: &mut Edit) -> Result<u64> {
    let store = edit.mim().store;
    match pieces(store).first() {
        Some(&known) => Ok(known),
        None if store.schema().entity("eskd_unit").is_ok() => {
            edit.insert("eskd_unit", vec![("name", "Штука".into()), ("id", GOST_PIECE.into())])
        }
        None => edit.add(&Record::of("Unit").with("name", PIECE)),
    }
}
