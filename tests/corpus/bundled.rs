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
    let (bundled, library) =
        (Loader::new().embedded(expressgen::SCHEMAS), Loader::new().include_dir(corpus("express/library")));
    let (mut compared, mut different) = (0, BTreeSet::new());
    for name in bundled.available().iter().filter(|name| !name.starts_with("gost")) {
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
