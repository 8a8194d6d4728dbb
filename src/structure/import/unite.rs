//! Joins files of GOST R 2.525 into one (А.3.1.2, note 1), instance by instance, so that all they hold is kept.

use std::fmt::Write;

use express_runtime::{Parameter, ReadOptions, Record, Source, Store};
use rustc_hash::FxHashMap;

use crate::structure::data::{Data, Node};
use crate::structure::extract::{context_names, is_design};
use crate::structure::usages::{CHILD, PARENT, POSITION};
use crate::structure::view::*;
use crate::structure::{Error, Filter, Structure};

/// The instances so far. Each is named by its position, from 1.
#[derive(Default)]
struct United {
    instances: Vec<Vec<Record>>,
    /// Those of the earlier files, by what makes an instance the same one.
    known: FxHashMap<String, u64>,
}

/// One model with all that the given ones hold. A product, a version, a definition or a usage that several of them
/// have is there once, as is any other instance that they have alike. It has the header of the first.
///
/// # Errors
///
/// As for [`Structure::new`]; or a model has a fault that would change on the way, or no one schema holds them all.
pub fn unite(mut stores: Vec<Store>) -> Result<Store, Error> {
    if stores.len() == 1 {
        return Ok(stores.remove(0));
    }
    Structure::of_stores(&stores, &Filter::new())?;
    let widest = stores
        .iter()
        .map(Store::schema)
        .find(|schema| stores.iter().all(|store| schema.accepts(store.schema().name())));
    let schema = widest.ok_or_else(|| {
        Error::Import(
            "no one of the files has a schema that holds them all; give one with `--schema`".to_owned(),
        )
    })?;
    let mut united = United::default();
    for (store, number) in stores.iter().zip(1..) {
        united
            .add(store)
            .map_err(|fault| Error::Import(format!("file {number} cannot be joined: {fault}")))?;
    }
    let mut text = "ISO-10303-21;HEADER;ENDSEC;DATA;\n".to_owned();
    for (records, name) in united.instances.iter().zip(1..) {
        let _ = writeln!(text, "#{name}={};", written(records));
    }
    let source = Source::from_bytes(text + "ENDSEC;END-ISO-10303-21;", &ReadOptions::new());
    let mut store = source
        .and_then(|source| source.read(schema.clone()))
        .map_err(|error| Error::Import(error.to_string()))?
        .0;
    *store.header_mut() = stores[0].header().clone();
    store.header_mut().schemas.clear();
    store.header_mut().data_sections.clear();
    Ok(store)
}

fn written(records: &[Record]) -> String {
    let all = String::from_iter(records.iter().map(Record::to_string));
    if records.len() == 1 { all } else { format!("({all})") }
}

fn rename(value: &mut Parameter, names: &FxHashMap<u64, u64>) {
    match value {
        Parameter::Reference(name) => *name = names[name],
        Parameter::List(items) => items.iter_mut().for_each(|item| rename(item, names)),
        Parameter::Typed(_, inner) => rename(inner, names),
        _ => {}
    }
}

/// The names of the instances, each after all that it refers to.
fn bottom_up(store: &Store) -> Result<Vec<u64>, String> {
    let mut order = Vec::new();
    let mut is_done = FxHashMap::default();
    let mut pending = Vec::from_iter(store.instances().map(|instance| (instance.name(), false)));
    pending.reverse();
    while let Some((name, is_ready)) = pending.pop() {
        match is_done.get(&name) {
            _ if is_ready => order.extend(is_done.insert(name, true).map(|_| name)),
            Some(true) => {}
            Some(false) => return Err(format!("#{name} refers to itself, directly or not")),
            None => {
                let instance = store.instance(name).ok_or_else(|| format!("#{name} is not defined in it"))?;
                if let Some((key, _)) = instance.strays().first() {
                    return Err(format!("#{name} has the key {key:?}, which is no attribute"));
                }
                is_done.insert(name, false);
                pending.push((name, true));
                pending.extend(
                    instance
                        .records()
                        .iter()
                        .flat_map(|record| &record.parameters)
                        .flat_map(Parameter::references)
                        .map(|name| (name, false)),
                );
            }
        }
    }
    Ok(order)
}

/// What tells a product, a version, a definition or a usage from others, whatever else is said of it.
fn identity(node: Node, names: &FxHashMap<u64, u64>) -> Option<String> {
    let target = |reference: Attribute<sort::Required>| Some(names[&node.get(reference.to_any())?.name()]);
    Some(if node.is_a(product::ENTITY) {
        format!("product {}", Some(node.get(product::ID).trim()).filter(|id| !id.is_empty())?)
    } else if node.is_a(product_definition_formation::ENTITY) {
        format!(
            "version {} {}",
            target(product_definition_formation::OF_PRODUCT)?,
            node.get(product_definition_formation::ID).trim()
        )
    } else if node.is_a(product_definition::ENTITY) {
        let context = Some(context_names(node)).filter(|names| !is_design(names));
        format!("definition {} {context:?}", target(product_definition::FORMATION)?)
    } else if node.is_a(product_definition_usage::ENTITY) {
        let quantity = [quantified_assembly_component_usage::QUANTITY, make_from_usage_option::QUANTITY]
            .into_iter()
            .find_map(|quantity| node.get(quantity.optional().to_any()));
        let quantity =
            quantity.and_then(crate::structure::Quantity::of).unwrap_or(crate::structure::Quantity::ONE);
        format!(
            "usage {} {} {} {} {quantity}",
            target(PARENT)?,
            target(CHILD)?,
            node.is_a(make_from_usage_option::ENTITY),
            node.get(POSITION).trim()
        )
    } else {
        return None;
    })
}

/// The one with more entities or attributes prevails, and each fills what the other leaves unsaid.
fn complete(ours: &mut Vec<Record>, mut theirs: Vec<Record>) {
    let size = |records: &[Record]| records.iter().map(|record| record.parameters.len() + 1).sum::<usize>();
    if size(&theirs) > size(ours) {
        std::mem::swap(ours, &mut theirs);
    }
    for (ours, theirs) in ours.iter_mut().zip(theirs).filter(|(ours, theirs)| ours.keyword == theirs.keyword)
    {
        for (ours, theirs) in ours
            .parameters
            .iter_mut()
            .zip(theirs.parameters)
            .filter(|(_, theirs)| *theirs != Parameter::Unset)
        {
            if ["$", "''", ".NOT_KNOWN."].contains(&ours.to_string().as_str()) {
                *ours = theirs;
            }
        }
    }
}

impl United {
    fn add(&mut self, store: &Store) -> Result<(), String> {
        if let Some(lost) = store.unread().errors().next() {
            return Err(lost.to_string());
        }
        if !store.header().anchors.is_empty() || !store.header().references.is_empty() {
            return Err("it has anchors or references to other files, whose names would change".to_owned());
        }
        let data = Data::new(store);
        let mut names = FxHashMap::default();
        let mut own = Vec::new();
        let mut counts = FxHashMap::<String, usize>::default();
        for node in bottom_up(store)?.into_iter().filter_map(|name| data.node(name)) {
            let mut records = node.instance.records();
            for value in records.iter_mut().flat_map(|record| &mut record.parameters) {
                rename(value, &names);
            }
            // What one file has twice stays two, and is matched in order with what another has.
            let key = identity(node.lenient(), &names).unwrap_or_else(|| written(&records));
            let count = counts.entry(key.clone()).or_default();
            *count += 1;
            let key = format!("{count} {key}");
            let name = self.known.get(&key).copied().unwrap_or(self.instances.len() as u64 + 1);
            match self.instances.get_mut(name as usize - 1) {
                Some(earlier) => complete(earlier, records),
                None => self.instances.push(records),
            }
            own.push((key, name));
            names.insert(node.name(), name);
        }
        self.known.extend(own);
        Ok(())
    }
}
