//! Finds, reads and parses a root schema and all that it interfaces.

mod file;
mod search;
mod summary;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, HashSet, VecDeque};
use std::rc::Rc;

use express_parser::ast;

pub(crate) use file::{File, Origin, Text};
pub use search::schema_files;
pub(crate) use search::{Place, Search};
pub use summary::SchemaSummary;

use crate::{Diagnostic, Diagnostics};

/// One schema of one file.
#[derive(Clone)]
pub(crate) struct Unit {
    pub file: Rc<File>,
    index: usize,
    /// Whether it is there only to add its global rules to the root.
    pub adds_rules: bool,
}

impl Unit {
    pub fn ast(&self) -> &ast::Schema {
        &self.file.ast.schemas[self.index]
    }
}

/// The root and the schemas that it interfaces, by name. One that is missing has the reason.
pub(crate) type Units = BTreeMap<String, Result<Unit, Diagnostic>>;

pub(crate) fn index_by_name(files: &[Rc<File>]) -> Result<BTreeMap<String, Unit>, Diagnostics> {
    let mut units = BTreeMap::<String, Unit>::new();
    let mut errors = Vec::new();
    for file in files {
        for (index, schema) in file.ast.schemas.iter().enumerate() {
            if let Some(first) = units
                .insert(schema.name.text.clone(), Unit { file: Rc::clone(file), index, adds_rules: false })
            {
                let message =
                    format!("the schema `{}` is also declared in {}", schema.name.text, first.file.name);
                errors.push(Diagnostic::error(message).at(file.excerpt(schema.name.span)));
            }
        }
    }
    if errors.is_empty() { Ok(units) } else { Err(errors.into()) }
}

/// The schemas that no other interfaces; or all, if they form a cycle.
pub(crate) fn roots(given: &BTreeMap<String, Unit>) -> Vec<&str> {
    let interfaced: HashSet<_> = given
        .iter()
        .flat_map(|(name, unit)| {
            unit.ast().interfaces.iter().map(|used| &used.schema.text).filter(move |used| *used != name)
        })
        .collect();
    let has_top = given.keys().any(|name| !interfaced.contains(name));
    given.keys().filter(|name| !has_top || !interfaced.contains(name)).map(String::as_str).collect()
}

pub(crate) fn gather(root: &str, given: &BTreeMap<String, Unit>, search: &mut Search) -> Units {
    let mut units = Units::new();
    let mut pending = VecDeque::from([root.to_owned()]);
    pending.extend(given.iter().filter(|(_, unit)| unit.adds_rules).map(|(name, _)| name.clone()));
    while let Some(name) = pending.pop_front() {
        if let Entry::Vacant(entry) = units.entry(name.clone()) {
            let unit = given.get(&name).cloned().map_or_else(|| search.find(&name, given.keys()), Ok);
            pending.extend(
                unit.iter()
                    .flat_map(|unit| &unit.ast().interfaces)
                    .map(|interface| interface.schema.text.clone()),
            );
            entry.insert(unit);
        }
    }
    units
}

#[cfg(test)]
mod tests {
    use super::*;

    fn given(text: &str) -> Result<BTreeMap<String, Unit>, Diagnostics> {
        let origin =
            Origin::Memory { name: "s.exp".to_owned(), content: text.as_bytes().into(), profile: None };
        index_by_name(&[Rc::new(File::parse(&origin, text.as_bytes()).unwrap())])
    }

    #[test]
    fn the_roots_are_the_schemas_that_no_other_interfaces() {
        let chain = given(
            "SCHEMA a; USE FROM b; END_SCHEMA; SCHEMA b; END_SCHEMA; SCHEMA c; USE FROM c; END_SCHEMA;",
        );
        assert_eq!(roots(&chain.unwrap()), ["a", "c"]);
        let ring = given("SCHEMA a; USE FROM b; END_SCHEMA; SCHEMA b; USE FROM a; END_SCHEMA;");
        assert_eq!(roots(&ring.unwrap()), ["a", "b"]);
    }

    #[test]
    fn only_what_the_root_leads_to_is_gathered_and_a_missing_schema_is_kept_with_its_reason() {
        let all = given(
            "SCHEMA a; USE FROM b; END_SCHEMA; SCHEMA b; REFERENCE FROM x; END_SCHEMA; SCHEMA c; END_SCHEMA;",
        );
        let units = gather("a", &all.unwrap(), &mut Search::new([].iter()));
        let found: Vec<_> = units.iter().map(|(name, unit)| (name.as_str(), unit.is_ok())).collect();
        assert_eq!(found, [("a", true), ("b", true), ("x", false)]);
    }
}
