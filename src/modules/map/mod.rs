//! Whole models from the ARM to the MIM, and back. The table does most of it; `to_arm` and `to_mim` have the few
//! things that it cannot say.

mod ledger;
mod to_arm;
mod to_mim;

use std::sync::Arc;

use express_runtime::{Code, Finding, Findings, Instance, Kind, Parameter, Result, Schema, Source, Store};

use self::ledger::Ledger;
use super::data::Module;
use super::record::{Record, refuse};
use super::table::{DECLARATIONS, Declaration};

const MODULES: [Module; 2] = [Module::ProductGroup, Module::AlternativeSolution];

/// The types of measures that have a counterpart of their own: in the ARM, and in the MIM.
const MEASURES: [[&str; 2]; 4] = [
    ["ANY_NUMBER_VALUE", "NUMERIC_MEASURE"],
    ["ANY_STRING_VALUE", "DESCRIPTIVE_MEASURE"],
    ["LENGTH_MEASURE", "LENGTH_MEASURE"],
    ["PLANE_ANGLE_MEASURE", "PLANE_ANGLE_MEASURE"],
];

/// A model in the other form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Mapped {
    /// All that could be mapped.
    pub store: Store,
    /// At the instances of the source. An error is something that has no counterpart, or a rule that the result violates.
    pub findings: Findings,
}

/// The name of the bundled schema that data of `schema` is mapped to: the MIM of the modules whose ARM it has,
/// or the ARM of those whose MIM it has. It is `None` if `schema` has neither module.
pub fn counterpart(schema: &Schema) -> Option<&'static str> {
    let in_arm = MODULES.map(|module| module.is_in_arm(schema));
    Some(match (in_arm, MODULES.map(|module| module.is_in_mim(schema))) {
        _ if schema.name() == "modules_arm" => "gost_r_2_525_with_modules",
        ([true, true], _) => "modules_mim",
        ([true, false], _) => "product_group_mim",
        ([false, true], _) => "alternative_solution_mim",
        (_, [true, true]) => "modules_arm",
        (_, [true, false]) => "product_group_arm",
        (_, [false, true]) => "alternative_solution_arm",
        (_, [false, false]) => return None,
    })
}

/// Reads a file under the schema `from`, maps it to the schema `to`, and runs the rules of both. One schema has
/// the ARM of either module or of both, and the other has their MIM; [`counterpart`] names a fitting `to`.
///
/// # Errors
///
/// The schemas are not such a pair, or the file cannot be read at all.
pub fn map(source: &Source, from: &Arc<Schema>, to: &Arc<Schema>) -> Result<Mapped> {
    let is_pair = |arm, mim| MODULES.iter().any(|module| module.is_in_arm(arm) && module.is_in_mim(mim));
    let (store, reading) = source.read(Arc::clone(from))?;
    let mut findings = store.validate().with_findings_of_reading(reading).findings().clone();
    let mut result = Store::new(Arc::clone(to));
    let mut ledger = Ledger::new(&store);
    if is_pair(from, to) {
        map_all(&mut to_mim::ToMim::new(&store, &mut result), &mut ledger);
    } else if is_pair(to, from) {
        ledger.tolerate_lost_labels();
        map_all(&mut to_arm::ToArm::new(&store, to, &mut result), &mut ledger);
    } else {
        let (from, to) = (from.name(), to.name());
        return refuse(format!(
            "{from} and {to} are not the ARM and the MIM of Product_group or Alternative_solution"
        ));
    }

    let header = result.header_mut();
    *header = store.header().clone();
    let has_links = !header.anchors.is_empty() || !header.references.is_empty();
    header.schemas.clear();
    header.data_sections.clear();
    header.anchors.clear();
    header.references.clear();
    findings.append(ledger.close(&result));
    if has_links {
        findings.push(
            Finding::error(Kind::Header, "anchors and references to other files have no counterpart")
                .with_code(Code::NotCarried),
        );
    }
    Ok(Mapped { store: result, findings })
}

/// One of the two ways of mapping.
trait Direction {
    /// The instances of the source that a declaration applies to.
    fn instances(&self, declaration: &'static Declaration) -> Vec<u64>;

    /// The record for an instance of the source, whose references are still those of the source. It is `None`
    /// if no declaration applies, or the ledger has been told why there is none.
    fn read(&mut self, instance: Instance, ledger: &mut Ledger) -> Option<Record>;

    /// Adds a record whose references are those of the result, and returns what stands for it there.
    fn write(&mut self, record: Record) -> Result<Parameter>;

    /// How many instances the result has so far.
    fn made(&self) -> usize;
}

/// Goes through the table in its order. An instance that an earlier one has accounted for is mapped only if
/// another refers to it.
fn map_all(direction: &mut impl Direction, ledger: &mut Ledger) {
    for declaration in DECLARATIONS.iter().filter(|one| one.supertype.is_none()) {
        for name in direction.instances(declaration) {
            if !ledger.is_accounted(name) {
                map_with_needs(direction, ledger, name);
            }
        }
    }
}

/// Maps an instance after all that it refers to. Solutions can refine each other to any depth, so the stack is
/// one of its own.
fn map_with_needs(direction: &mut impl Direction, ledger: &mut Ledger, first: u64) {
    let mut waiting = Vec::<(Instance, Record, Vec<u64>)>::new();
    let mut next = Some(first);
    loop {
        if let Some(instance) = next.and_then(|name| ledger.begin(name))
            && let Some(record) = direction.read(instance, ledger)
        {
            let needs = record.values.values().flat_map(Parameter::references).rev().collect();
            waiting.push((instance, record, needs));
        }
        let Some((_, _, needs)) = waiting.last_mut() else { return };
        next = needs.pop();
        if let Some((instance, mut record, _)) = waiting.pop_if(|_| next.is_none()) {
            let translated = record.values.values_mut().try_for_each(|value| ledger.translate(value));
            record.values.retain(|_, value| *value != Parameter::Unset);
            let outcome = translated.and_then(|()| direction.write(record));
            ledger.conclude(instance, direction.made(), outcome);
        }
    }
}
