//! The bundled ISO schemas have the facts of the published ones.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::Loader;
use express_sema::model::{EntityId, ValueSource};

use crate::*;

/// Where a bundled entity differs, and why.
const DIFFERENCES: [(&str, &str); 1] = [(
    "product_occurrence_arm.definition_based_part_occurrence",
    "the published one is abstract and has no subtype, so no Solution_element could exist",
)];

/// Supertypes, abstractness, and each attribute's name, kind and type, in order.
fn facts(schema: &Schema, entity: EntityId) -> Vec<String> {
    let supertypes =
        schema[entity].supertypes.iter().map(|&supertype| schema[supertype].naming.qualified.clone());
    let attributes = schema[entity].attributes.iter().map(|attribute| {
        let kind = match attribute.source {
            ValueSource::Explicit { optional } => format!("explicit, optional: {optional}"),
            ValueSource::Derived(_) => "derived".to_owned(),
            ValueSource::Inverse(forward) => format!("inverse of {}", schema.path(forward)),
        };
        format!("{}: {}, {kind}", schema.path(attribute.id), schema.describe(&attribute.ty))
    });
    supertypes.chain(attributes).chain([format!("abstract: {}", schema[entity].is_abstract)]).collect()
}

fn declared_entities(loader: &Loader, name: &str) -> BTreeMap<String, Vec<String>> {
    let schema = loader.load(Some(name)).unwrap().schema;
    let own = schema
        .entity_ids()
        .filter(|&entity| schema[entity].naming.qualified.starts_with(&format!("{name}.")));
    own.map(|entity| (schema[entity].naming.qualified.clone(), facts(&schema, entity))).collect()
}

#[test]
#[ignore = "needs the corpus"]
fn bundled_entities_match_the_library() {
    let bundled = Loader::new().embedded(expressgen::SCHEMAS);
    let library = Loader::new().include_dir(corpus("express/library"));
    let mut compared = 0;
    let mut different = BTreeSet::new();
    // The two `modules_` schemas are our own, and only join the modules.
    let is_published = |name: &&String| !name.starts_with("gost") && !name.starts_with("modules_");
    for name in bundled.available().iter().filter(is_published) {
        let published = declared_entities(&library, name);
        for (entity, facts) in declared_entities(&bundled, name) {
            compared += 1;
            if published.get(&entity) != Some(&facts) {
                eprintln!("{entity}:\n  {facts:?}\n  {:?}", published.get(&entity));
                different.insert(entity);
            }
        }
    }
    assert_eq!(different, DIFFERENCES.map(|difference| difference.0.to_owned()).into());
    assert!(compared > 180);
}

#[test]
#[ignore = "needs the corpus"]
fn mapped_files_are_valid_under_the_library_but_for_the_supplier_of_its_first_edition() {
    let errors = |file: String, root| {
        let mapped = expressgen::modules::to_mim(&Source::from_bytes(file, &ReadOptions::new()).unwrap());
        let text = mapped.unwrap().store.to_text(express_runtime::Format::Part21).unwrap();
        let (store, reading) = read(&express_interpreter::interpret(from_library(root)).unwrap(), text);
        let report = store.validate().with_findings_of_reading(reading);
        Vec::from_iter(report.errors().map(ToString::to_string))
    };
    for seed in 0..3 {
        assert_eq!(errors(crate::random_arm::groups(seed), "product_group_mim"), [""; 0]);
        let mut others = errors(crate::random_arm::solutions(seed), "alternative_solution_mim");
        others.retain(|error| !error.contains("expected a member of the select organization_item"));
        assert_eq!(others, [""; 0]);
    }
}
