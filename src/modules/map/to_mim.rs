//! From the ARM to the MIM.

use std::collections::HashMap;

use express_runtime::internal::users_by;
use express_runtime::{AttributeKind, Instance, Parameter, Result, Store};

use super::{Direction, Ledger, MEASURES};
use crate::module_words::DEFINITION_LINK;
use crate::modules::edit::Edit;
use crate::modules::items::{ELEMENT, OCCURRENCE, SOLUTION};
use crate::modules::record::Record;
use crate::modules::table::{DECLARATIONS, Declaration, IDENTITY};

const SI_PREFIXES: &str =
    "exa peta tera giga mega kilo hecto deca deci centi milli micro nano pico femto atto";
const SI_NAMES: &str = "metre gram second ampere kelvin mole candela radian steradian hertz newton pascal joule watt \
    coulomb volt farad ohm siemens weber tesla henry degree_celsius lumen lux becquerel gray sievert";

pub struct ToMim<'s> {
    arm: &'s Store,
    edit: Edit<'s>,
    /// How often some values that the MIM wants unique have come up.
    repetitions: HashMap<String, i64>,
}

impl<'s> ToMim<'s> {
    pub fn new(arm: &'s Store, mim: &'s mut Store) -> Self {
        ToMim { arm, edit: Edit::of_new(mim), repetitions: HashMap::new() }
    }

    /// How many earlier records had the same values of these attributes.
    fn repetition(&mut self, record: &Record, variables: [&str; 2]) -> i64 {
        let key = format!("{:?}", variables.map(|variable| record.values.get(variable)));
        *self.repetitions.entry(key).and_modify(|count| *count += 1).or_insert(0)
    }
}

/// Copies the attributes that are among `variables` into the record, under their names after `prefix`.
fn take(instance: Instance, prefix: &str, variables: &[&str], record: &mut Record, ledger: &mut Ledger) {
    record.set(&format!("{prefix}{IDENTITY}"), (instance.name() as i64).into());
    for attribute in instance.attributes().into_iter().filter(|one| one.kind == AttributeKind::Explicit) {
        let name = attribute.name.rsplit('.').next().unwrap_or_default();
        let variable = format!("{prefix}{name}");
        if variables.contains(&variable.as_str()) && !record.values.contains_key(&variable) {
            record.set(&variable, instance.attribute(&attribute.name).unwrap_or(Parameter::Unset));
            ledger.note_use(instance.name(), name, None);
        }
    }
}

/// `kilogram` as the items for its prefix and its unit.
fn si_unit(name: &str) -> Option<[Parameter; 2]> {
    let item = |word: &str| match word {
        "" => Parameter::Unset,
        _ => Parameter::Enumeration(word.to_uppercase()),
    };
    SI_PREFIXES.split(' ').chain([""]).find_map(|prefix| {
        let unit = SI_NAMES.split(' ').find(|unit| name.strip_prefix(prefix) == Some(unit))?;
        Some([item(prefix), item(unit)])
    })
}

/// Whether a relationship of the ARM is the link from an occurrence's part, which the MIM must have just once.
fn has_definition_link(occurrence: Instance, record: &Record) -> bool {
    users_by(occurrence, "view_definition_relationship.related_view").any(|link| {
        link.attribute("relation_type") == Some(DEFINITION_LINK.into())
            && link.attribute("relating_view").as_ref() == record.values.get("derived_from")
    })
}

fn root_of(instance: Instance) -> Option<&'static Declaration> {
    DECLARATIONS.iter().find(|one| one.supertype.is_none() && instance.is(one.arm))
}

impl Direction for ToMim<'_> {
    fn instances(&self, declaration: &'static Declaration) -> Vec<u64> {
        self.arm.instances_of(declaration.arm).into_iter().flatten().map(Instance::name).collect()
    }

    fn read(&mut self, instance: Instance, ledger: &mut Ledger) -> Option<Record> {
        let root = root_of(instance)?;
        let is_applied =
            |one: &&Declaration| one.supertype.unwrap_or(one.arm) == root.arm && instance.is(one.arm);
        let applied = Vec::from_iter(DECLARATIONS.iter().filter(is_applied));
        let mut record =
            Record { entities: applied.iter().map(|one| one.arm).collect(), ..Record::default() };
        let bindings = applied.iter().flat_map(|declaration| declaration.node.bindings());
        let variables = Vec::from_iter(bindings.map(|(binding, _)| binding.variable.as_str()));
        ledger.cover(instance.name(), record.entities.iter().copied(), true);
        take(instance, "", &variables, &mut record, ledger);
        for &(attribute, entity) in &root.embedded {
            let Some(Parameter::Reference(name)) = instance.attribute(attribute) else { continue };
            let Some(inner) = self.arm.instance(name) else { continue };
            ledger.note_use(instance.name(), attribute, None);
            ledger.cover(name, [entity], false);
            take(inner, &format!("{attribute}."), &variables, &mut record, ledger);
        }

        if root.arm == OCCURRENCE && has_definition_link(instance, &record) {
            record.values.remove("derived_from");
        }
        if root.arm == "Unit" {
            let is_si = instance.attribute("si_unit") == Some(true.into());
            let parts =
                record.values.get("name").and_then(Parameter::as_str).filter(|_| is_si).and_then(si_unit);
            if parts.is_some() == is_si {
                ledger.note_use(instance.name(), "si_unit", None);
            }
            for (variable, item) in ["si_prefix", "si_name"].into_iter().zip(parts.into_iter().flatten()) {
                record.set(variable, item);
            }
        }
        Some(record)
    }

    fn write(&mut self, mut record: Record) -> Result<Parameter> {
        for value in record.values.values_mut() {
            if let Parameter::Typed(measure, _) = value
                && let Some([_, in_mim]) = MEASURES.iter().find(|names| names[0] == measure)
            {
                *measure = (*in_mim).to_owned();
            }
        }
        if record.is(SOLUTION) {
            // Solutions of one id are versions of one product, which cannot have the same version twice.
            let repetition = self.repetition(&record, ["id", "version_id"]);
            record.set(IDENTITY, repetition.into());
        } else if record.is(ELEMENT) {
            let repetition = self.repetition(&record, ["resolved_requirement", "element"]);
            record = record.with_optional("repetition", (repetition > 0).then(|| repetition.to_string()));
        } else if record.is("Product_concept") && !record.values.contains_key("target_market") {
            record = record.with_reference("target_market", self.edit.add(&Record::of("Market"))?);
        }
        self.edit.add(&record).map(Parameter::Reference)
    }

    fn made(&self) -> usize {
        self.edit.mim().store.len()
    }
}
