//! From the MIM to the ARM.

use std::collections::HashMap;

use express_runtime::{AttributeKind, Instance, Parameter, Result, Schema, Store};

use super::{Direction, Ledger, MEASURES};
use crate::modules::items::{ELEMENT, OCCURRENCE};
use crate::modules::matching::{Found, Mim};
use crate::modules::reading::{FaultKind, Reading};
use crate::modules::record::Record;
use crate::modules::table::{Declaration, IDENTITY, Need, Statement, declaration};

const RELATIONSHIP: &str = "View_definition_relationship";
/// Marks a part whose product is in no category of parts, which the ARM requires.
const LACKS_CATEGORY: &str = "lacks category";

pub struct ToArm<'s> {
    mim: Mim<'s>,
    arm: &'s mut Store,
    /// The instances that several may share, by their records.
    shared: HashMap<String, u64>,
}

/// Tells the ledger of the instances on a record's paths. One that only fills a place can be mapped by itself too.
fn cover(found: &Found, is_spent: bool, ledger: &mut Ledger) {
    let others = found.lines().flat_map(|line| match &line.statement {
        Statement::Also(entity) => std::slice::from_ref(entity),
        Statement::Maybe(entities) => entities,
        _ => &[],
    });
    ledger.cover(found.name, found.nodes.iter().map(|node| node.entity).chain(others.copied()), is_spent);
    for (step, child) in &found.children {
        let is_filler = !step.is_backward && step.need == Need::Optional && !step.node.has_bindings();
        cover(child, is_spent && !is_filler, ledger);
    }
}

impl<'s> ToArm<'s> {
    pub fn new(mim: &'s Store, schema: &'s Schema, arm: &'s mut Store) -> Self {
        ToArm { mim: Mim::for_arm(mim, schema), arm, shared: HashMap::new() }
    }

    /// The ARM wants a relationship that leads to each occurrence. The link from its part is left to be mapped as
    /// one, if it is the only one or says something of its own.
    fn release_definition_link(&self, found: &mut Found) {
        let links = self.mim.holders(found.name, RELATIONSHIP, "related_view");
        let says_something = |link| {
            self.mim.read(link, RELATIONSHIP).is_ok_and(|Reading { record, .. }| {
                record.values.get("id") != Some(&"".into()) || record.values.contains_key("description")
            })
        };
        found
            .children
            .retain(|(_, it)| !links.contains(&it.name) || links.len() > 1 && !says_something(it.name));
    }

    /// What the table leaves to code, once a record has been read.
    fn complete(&self, instance: Instance, record: &mut Record) {
        if record.is("Part") && !self.mim.fits(&declaration("Part").node, instance) {
            record.set(LACKS_CATEGORY, true.into());
        }
        if record.is("Unit") {
            let word = |item| {
                if let Some(Parameter::Enumeration(word)) = item {
                    word.to_lowercase()
                } else {
                    String::new()
                }
            };
            let si_name = word(record.values.remove("si_prefix")) + &word(record.values.remove("si_name"));
            record.set("si_unit", (!si_name.is_empty()).into());
            if !si_name.is_empty() {
                record.set("name", si_name.into());
            }
            // The MIM gives its name to every unit that is not SI. The ARM has that entity for one of no other kind.
            if record.entities.len() > 2 {
                record.entities.retain(|&entity| entity != "Context_dependent_unit");
            }
        }
    }

    fn insert(&mut self, mut record: Record, is_shared: bool) -> Result<u64> {
        let key = (is_shared || record.values.contains_key(IDENTITY)).then(|| format!("{record:?}"));
        if let Some(&known) = key.as_ref().and_then(|key| self.shared.get(key)) {
            return Ok(known);
        }
        record.values.remove(IDENTITY);
        for entity in &record.entities {
            for attribute in self.arm.schema().entity(entity)?.attributes() {
                let nothing = match attribute.type_name.as_str() {
                    _ if attribute.is_optional || attribute.kind != AttributeKind::Explicit => continue,
                    "STRING" => "".into(),
                    name if name.starts_with("SET") => Parameter::List(Vec::new()),
                    _ => continue,
                };
                record.values.entry(attribute.name).or_insert(nothing);
            }
        }
        let values = record.values.iter().map(|(name, value)| (name.as_str(), value.clone()));
        let name = self.arm.insert(&record.entities.join("+"), values)?;
        self.shared.extend(key.map(|key| (key, name)));
        Ok(name)
    }
}

impl Direction for ToArm<'_> {
    fn instances(&self, declaration: &'static Declaration) -> Vec<u64> {
        self.mim.all(declaration.arm)
    }

    fn read(&mut self, instance: Instance, ledger: &mut Ledger) -> Option<Record> {
        let root = self.mim.root_of(instance)?;
        let Reading { mut record, mut found, faults, mut used } =
            self.mim.read(instance.name(), root.arm).ok()?;
        if root.arm == OCCURRENCE {
            self.release_definition_link(&mut found);
        }
        // A number only tells usages apart. Any other id is a label, and is lost.
        if root.arm == ELEMENT
            && record
                .values
                .remove("repetition")
                .is_some_and(|id| id.as_str().is_none_or(|id| id.parse::<u64>().is_err()))
        {
            used.retain(|place| place.1 != "id");
        }
        cover(&found, true, ledger);
        used.into_iter().for_each(|(name, attribute, target)| ledger.note_use(name, attribute, target));
        for fault in faults.iter().filter(|fault| fault.kind != FaultKind::Departure) {
            ledger.fail(instance, &fault.message);
        }
        self.complete(instance, &mut record);
        faults.iter().all(|fault| fault.kind != FaultKind::WrongEntity).then_some(record)
    }

    fn write(&mut self, mut record: Record) -> Result<Parameter> {
        // A concept must have a market in the MIM, so one with no name stands for none.
        if record.is("Market") && record.values.is_empty() {
            return Ok(Parameter::Unset);
        }
        for value in record.values.values_mut() {
            if let Parameter::Typed(measure, _) = value {
                // The unit says what kind of number any other measure is.
                let known = MEASURES.iter().find(|names| names[1] == measure);
                *measure = known.unwrap_or(&MEASURES[0])[0].to_owned();
            }
        }
        for &(attribute, entity) in &declaration(record.entities[0]).embedded {
            let prefix = format!("{attribute}.");
            let own = record.values.extract_if(.., |variable, _| variable.starts_with(&prefix));
            let values = own.map(|(variable, value)| (variable[prefix.len()..].to_owned(), value)).collect();
            let inner = Record { values, ..Record::of(entity) };
            if !inner.values.is_empty() {
                record = record.with_reference(attribute, self.insert(inner, true)?);
            }
        }
        let lacks_category = record.values.remove(LACKS_CATEGORY).is_some();
        let made = Parameter::Reference(self.insert(record, false)?);
        if lacks_category {
            let assignment = Record::of("Product_category_assignment").with("category.name", "part");
            self.write(assignment.with("products", Parameter::List(vec![made.clone()])))?;
        }
        Ok(made)
    }

    fn made(&self) -> usize {
        self.arm.len()
    }
}
