//! Between the items of a design structure and the definitions that a solution needs for its base and its
//! elements. An item's own definition can be neither (ISO/TS 10303-1109, 5.1.1.5 and 5.1.2.4).

use express_runtime::internal::with_text;
use express_runtime::{Instance, Parameter, Result, Store};

use super::edit::Edit;
use super::matching::{Found, Mim};
use super::reading::{FaultKind, Reading};
use super::record::{Record, refuse};
use super::solutions::Element;

pub const SOLUTION: &str = "Alternative_solution";
pub const ELEMENT: &str = "Solution_element";
pub const OCCURRENCE: &str = "Definition_based_part_occurrence";
const VIEW: &str = "Product_view_definition";
const PHYSICAL: &str = "Physical_element_definition";
const BASES: [&str; 3] = [SOLUTION, "Functional_element_definition", PHYSICAL];

/// Reads what can only be understood if it has all that the ARM requires.
pub fn read(mim: &Mim, name: u64, arm: &'static str) -> Result<Reading> {
    mim.read(name, arm)?.tolerating(&[FaultKind::WrongEntity, FaultKind::Departure])
}

/// The version and the product of a definition.
pub fn product_of(mim: &Mim, definition: u64) -> Result<(u64, u64)> {
    if !mim.instance(definition)?.is("product_definition") {
        return refuse(format!("#{definition} is no product_definition"));
    }
    let version = mim.follow(definition, VIEW, "defined_version")?;
    Ok((version, mim.follow(version, "Product_version", "of_product")?))
}

/// Those of any kind, solutions and occurrences too.
pub fn definitions_of<'s>(mim: &Mim<'s>, version: u64) -> impl Iterator<Item = u64> + use<'s> {
    mim.referring(version, VIEW, "defined_version")
}

fn can_be_base(mim: &Mim, definition: u64) -> bool {
    BASES.iter().any(|base| mim.is(definition, base))
}

/// The definition itself if it can be a base, or else a conceptual one of its version, which is added if need be.
pub fn base_for(edit: &mut Edit, given: u64) -> Result<u64> {
    let mim = edit.mim();
    let (version, product) = product_of(&mim, given)?;
    if can_be_base(&mim, given) {
        return Ok(given);
    }
    if let Some(known) = definitions_of(&mim, version).find(|&other| mim.is(other, PHYSICAL)) {
        return Ok(known);
    }
    edit.declare(product, "Physical_element")?;
    edit.add(&Record::of(PHYSICAL).with("id", "").with_reference("defined_version", version))
}

/// What [`base_for`] has made a base of.
pub fn given_base(mim: &Mim, base: u64) -> Result<u64> {
    if !mim.is(base, PHYSICAL) {
        return Ok(base);
    }
    let mut others = definitions_of(mim, product_of(mim, base)?.0);
    Ok(others.find(|&other| mim.is(other, VIEW) && !can_be_base(mim, other)).unwrap_or(base))
}

/// An element as the store has it.
pub struct HeldElement {
    pub element: Element<Store>,
    usage: u64,
    occurrence: Found,
}

pub fn elements(mim: &Mim, solution: u64) -> Result<Vec<HeldElement>> {
    let mut all = Vec::new();
    for usage in mim.holders(solution, ELEMENT, "resolved_requirement") {
        let link = mim.read(usage, ELEMENT)?.tolerating(&[])?.record;
        let Reading { record, found, .. } = read(mim, link.required_reference("element")?, OCCURRENCE)?;
        let unit = record.reference("occurrence_quantity.unit");
        let is_one = unit.is_none() && !record.is("Quantified_instance") && !record.is("Selected_instance");
        let number = record.values.get("occurrence_quantity.value_component").and_then(Parameter::as_f64);
        let element = Element {
            part: record.required_reference("derived_from")?,
            quantity: if is_one { Some(1.0) } else { number },
            unit: unit.filter(|unit| !pieces(mim.store).contains(unit)),
            description: link.text("description")?,
        };
        all.push(HeldElement { element, usage, occurrence: found });
    }
    Ok(all)
}

/// Makes `wanted` the elements of a solution. Those that it has already keep their instances.
pub fn set_elements(edit: &mut Edit, solution: u64, wanted: &[Element<Store>]) -> Result<()> {
    let mut spare = elements(&edit.mim(), solution)?;
    for element in wanted {
        match spare.iter().position(|held| held.element == *element) {
            Some(at) => drop(spare.remove(at)),
            None => add_element(edit, solution, element)?,
        }
    }
    spare.iter().for_each(|held| edit.insist_on_removing(held.usage));
    spare.iter().try_for_each(|held| edit.remove_if_unused(&held.occurrence))
}

fn add_element(edit: &mut Edit, solution: u64, element: &Element<Store>) -> Result<()> {
    let Some(quantity) = element.quantity.filter(|quantity| *quantity > 0.0 && quantity.is_finite()) else {
        return refuse("a quantity is above zero");
    };
    let (version, product) = product_of(&edit.mim(), element.part)?;
    if !edit.mim().is(element.part, VIEW) {
        return refuse(format!("#{} is a solution or an occurrence; an element needs a part", element.part));
    }
    edit.declare(product, "Part")?;
    let mut occurrence = Record::of("Single_instance");
    if quantity != 1.0 || element.unit.is_some() {
        let (unit, measure) = match element.unit {
            Some(unit) => (unit, measure_of(edit.mim().instance(unit)?)),
            None => (piece(edit)?, "COUNT_MEASURE"),
        };
        occurrence = Record::of("Quantified_instance").with_reference("occurrence_quantity.unit", unit).with(
            "occurrence_quantity.value_component",
            Parameter::Typed(measure.into(), Box::new(quantity.into())),
        );
    }
    let occurrence = occurrence.with("id", "").with_reference("defined_version", version);
    let occurrence = edit.add(&occurrence.with_reference("derived_from", element.part))?;
    let link = Record::of(ELEMENT)
        .with_reference("resolved_requirement", solution)
        .with_reference("element", occurrence);
    edit.add(&link.with_optional("description", element.description.as_ref())).map(drop)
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
