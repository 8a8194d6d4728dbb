//! What ISO 10303-21 asks of the header, anchors, references and sections, beyond their syntax.

use rustc_hash::FxHashSet;

use super::{DataSection, Header, Parameter, Store};
use crate::Schema;
use crate::finding::excerpt;

/// Those of all three editions (8.2.2).
const LEVELS: [&str; 11] = ["", "1", "2", "1;1", "2;1", "2;2", "3;1", "3;2", "4;1", "4;2", "4;3"];

/// The optional header entities, and their numbers of attributes (8.2.5 to 8.2.8).
const HEADER_ENTITIES: [(&str, usize); 4] =
    [("FILE_POPULATION", 3), ("SCHEMA_POPULATION", 1), ("SECTION_CONTEXT", 2), ("SECTION_LANGUAGE", 2)];

impl Parameter {
    pub(crate) fn any(&self, test: &impl Fn(&Parameter) -> bool) -> bool {
        match self {
            Parameter::List(items) => items.iter().any(|item| item.any(test)),
            Parameter::Typed(_, inner) => inner.any(test),
            _ => test(self),
        }
    }
}

impl DataSection {
    pub(crate) fn schema(&self) -> Option<&str> {
        if let Parameter::List(schemas) = self.parameters.get(1)? {
            schemas.first()?.as_bare_str()
        } else {
            None
        }
    }
}

impl Header {
    pub(crate) fn anchor_values(&self) -> impl Iterator<Item = &Parameter> {
        self.anchors.iter().flat_map(|anchor| anchor.tags.iter().map(|tag| &tag.1).chain([&anchor.value]))
    }

    fn names_schema(&self, name: &str) -> bool {
        self.schemas.iter().any(|named| Schema::name_in(named) == Schema::name_in(name))
    }

    fn entity_faults(&self) -> impl Iterator<Item = String> {
        self.other_entities.iter().filter(|record| !record.keyword.starts_with('!')).filter_map(|record| {
            let keyword = excerpt(&record.keyword);
            let found = record.parameters.len();
            match HEADER_ENTITIES.iter().find(|entity| entity.0 == record.keyword) {
                None => Some(format!("{keyword} is no header entity; one of your own starts with `!`")),
                Some(&(_, due)) => {
                    (due != found).then(|| format!("{keyword} takes {due} parameters, found {found}"))
                }
            }
        })
    }

    fn section_faults(&self) -> Vec<String> {
        let mut names = FxHashSet::default();
        let mut faults = Vec::new();
        for (number, section) in (1..).zip(&self.data_sections) {
            let Some((name, schema)) = section.name().zip(section.schema()) else {
                faults.push(format!("DATA section {number} lacks its name and its schema"));
                continue;
            };
            if !names.insert(name) {
                faults.push(format!("two DATA sections are called '{}'", excerpt(name)));
            }
            if !self.names_schema(schema) {
                faults
                    .push(format!("the schema {} of a DATA section is not in FILE_SCHEMA", excerpt(schema)));
            }
        }
        faults
    }
}

impl Store {
    pub(crate) fn header_faults(&self) -> Vec<String> {
        let header = &self.header;
        let level = header.implementation_level.trim();
        let mut faults: Vec<_> = header.entity_faults().chain(header.section_faults()).collect();
        if !LEVELS.contains(&level) {
            faults.push(format!("'{}' is no implementation level", excerpt(level)));
        }

        let mut defined = FxHashSet::default();
        for reference in &header.references {
            let is_here = reference.instance_name().is_some_and(|name| self.instance(name).is_some());
            if !defined.insert(reference.name.to_string()) || is_here {
                faults.push(format!("{} of the REFERENCE section is defined twice", reference.name));
            }
        }
        let is_undefined = |value: &Parameter| match value {
            Parameter::Reference(name) => {
                self.instance(*name).is_none() && !defined.contains(&value.to_string())
            }
            Parameter::External(name) => !defined.contains(name) && self.schema.lacks_constant(name),
            _ => false,
        };
        let undefined = header.anchor_values().filter(|value| value.any(&is_undefined));
        faults.extend(
            undefined.map(|value| format!("in an anchor, {} is not defined", excerpt(&value.to_string()))),
        );
        let mut anchors = FxHashSet::default();
        let repeated = header.anchors.iter().filter(|anchor| !anchors.insert(&anchor.name));
        faults.extend(
            repeated.map(|anchor| format!("the anchor <{}> is defined twice", excerpt(&anchor.name))),
        );
        faults
    }

    /// Why the data cannot be checked, if its sections are of several schemas (11.1).
    #[doc(hidden)]
    pub fn mixed_schemas(&self) -> Option<String> {
        let mut schemas = self.header.data_sections.iter().filter_map(DataSection::schema);
        let first = Schema::name_in(schemas.clone().next()?);
        let differ = schemas.clone().any(|schema| Schema::name_in(schema) != first);
        let other = schemas.find(|schema| differ && !self.schema.accepts(schema))?;
        Some(format!(
            "a DATA section is of the schema {}, not {}; checking a file of several schemas is not supported",
            excerpt(other),
            self.schema.name()
        ))
    }
}
