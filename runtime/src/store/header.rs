//! Everything in an exchange file that is not an instance.

use super::{Parameter, Record};

/// The header of an exchange file, and its sections other than the data (ISO 10303-21, 8 to 14).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Header {
    /// What the file holds.
    pub description: Vec<String>,
    /// The edition and conformance class that the file claimed, such as `2;1`. The writer keeps it
    /// where it is still true.
    pub implementation_level: String,
    /// The file's name.
    pub name: String,
    /// When the file was made, in ISO 8601. The writer does not touch it.
    pub time_stamp: String,
    /// Who made the file.
    pub author: Vec<String>,
    /// Their organizations.
    pub organization: Vec<String>,
    /// The program that wrote the file.
    pub preprocessor_version: String,
    /// The system that the data came from.
    pub originating_system: String,
    /// Who approved sending the file.
    pub authorization: String,
    /// The schemas, as the file named them. If empty, the writer names the model's schema.
    pub schemas: Vec<String>,
    /// Further header entities, such as `FILE_POPULATION`, and user-defined ones.
    pub other_entities: Vec<Record>,
    /// Further root keys of a STEP-JSON file, each with its value as JSON text.
    pub other_keys: Vec<(String, String)>,
    /// The `ANCHOR` section.
    pub anchors: Vec<Anchor>,
    /// The `REFERENCE` section. These are never fetched.
    pub references: Vec<Reference>,
    /// The `DATA` sections, if there are several or the only one has a name.
    pub data_sections: Vec<DataSection>,
    /// The content of each `SIGNATURE` section. These are not verified, and never written.
    pub signatures: Vec<String>,
}

impl Header {
    /// Its texts, by name.
    pub(crate) fn named_texts(&mut self) -> [(&'static str, &mut String); 6] {
        [
            ("name", &mut self.name),
            ("time_stamp", &mut self.time_stamp),
            ("preprocessor_version", &mut self.preprocessor_version),
            ("originating_system", &mut self.originating_system),
            ("authorization", &mut self.authorization),
            ("implementation_level", &mut self.implementation_level),
        ]
    }

    /// Its lists of texts, by name.
    pub(crate) fn named_lists(&mut self) -> [(&'static str, &mut Vec<String>); 3] {
        [
            ("description", &mut self.description),
            ("author", &mut self.author),
            ("organization", &mut self.organization),
        ]
    }
}

/// A name by which other files can refer to a value of this one.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Anchor {
    /// The name, without its angle brackets.
    pub name: String,
    /// What it stands for.
    pub value: Parameter,
    /// Its tags: `{name: value}`.
    pub tags: Vec<(String, Parameter)>,
}

impl Anchor {
    /// One with no tags. `name` is without its angle brackets.
    pub fn new(name: impl Into<String>, value: Parameter) -> Anchor {
        Anchor { name: name.into(), value, tags: Vec::new() }
    }
}

/// A name that stands for something in another file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reference {
    /// `#12` or `@12`.
    pub name: Parameter,
    /// The URI, without its angle brackets.
    pub resource: String,
}

impl Reference {
    /// `name` is `#12` or `@12`, and `resource` is without its angle brackets.
    pub fn new(name: Parameter, resource: impl Into<String>) -> Reference {
        Reference { name, resource: resource.into() }
    }

    pub(crate) fn instance_name(&self) -> Option<u64> {
        match self.name {
            Parameter::Reference(name) => Some(name),
            _ => None,
        }
    }
}

/// A `DATA` section.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct DataSection {
    /// Its name and the list of its schemas, or nothing.
    pub parameters: Vec<Parameter>,
}

impl DataSection {
    /// `DATA(…)`, as STEP-JSON carries it.
    pub(crate) fn opening(&self) -> String {
        Record { keyword: "DATA".to_owned(), parameters: self.parameters.clone() }.to_string()
    }

    /// Its name.
    pub fn name(&self) -> Option<&str> {
        self.parameters.first()?.as_bare_str()
    }
}
