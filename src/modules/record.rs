//! An instance of the ARM, on its way to or from the MIM.

use std::collections::BTreeMap;

use express_runtime::{Error, Parameter, Result};

use super::table::declaration;

/// Its references are to instances of the MIM: to those that the ARM's instances are known by.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Record {
    /// Its entities as the table spells them, each after its supertype.
    pub entities: Vec<&'static str>,
    /// By the table's variables. What is unset is left out.
    pub values: BTreeMap<String, Parameter>,
}

impl Record {
    /// One of that entity, with no values.
    pub fn of(arm: &'static str) -> Record {
        Record {
            entities: declaration(arm).supertype.into_iter().chain([arm]).collect(),
            ..Record::default()
        }
    }

    pub fn is(&self, arm: &str) -> bool {
        self.entities.contains(&arm)
    }

    pub fn set(&mut self, variable: &str, value: Parameter) {
        if value != Parameter::Unset {
            self.values.insert(variable.to_owned(), value);
        }
    }

    pub fn with(self, variable: &str, value: impl Into<Parameter>) -> Record {
        self.with_optional(variable, Some(value))
    }

    pub fn with_optional(mut self, variable: &str, value: Option<impl Into<Parameter>>) -> Record {
        self.set(variable, value.map_or(Parameter::Unset, Into::into));
        self
    }

    pub fn with_reference(self, variable: &str, name: u64) -> Record {
        self.with(variable, Parameter::Reference(name))
    }

    pub fn text(&self, variable: &str) -> Result<Option<String>> {
        let text = |value: &Parameter| match value.as_str() {
            Some(text) => Ok(text.to_owned()),
            None => {
                refuse(format!("expected a text as the {variable} of a {}, found {value}", self.entities[0]))
            }
        };
        self.values.get(variable).map(text).transpose()
    }

    pub fn reference(&self, variable: &str) -> Option<u64> {
        self.values.get(variable)?.references().first().copied()
    }

    pub fn required_reference(&self, variable: &str) -> Result<u64> {
        let missing = || refuse(format!("expected an instance as the {variable} of a {}", self.entities[0]));
        self.reference(variable).map_or_else(missing, Ok)
    }
}

pub fn refuse<T>(message: impl Into<String>) -> Result<T> {
    Err(Error::Input(message.into()))
}
