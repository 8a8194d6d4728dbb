//! The header entities that every file has.

use crate::formats::notation::json;
use crate::{Header, Parameter, Record};

/// Carries a STEP-JSON root key that Part 21 has no place for.
pub(super) const JSON_KEY: &str = "!STEP_JSON_KEY";

/// The text with each apostrophe doubled that stands inside a string, as in `'O'Brien'`.
pub(super) fn with_apostrophes_doubled(text: &str) -> String {
    let ends_string = |after: &str| after.trim_start().starts_with([',', ')']);
    let mut out = String::new();
    let mut in_string = false;
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('\'') {
        let is_inside = in_string && !ends_string(after);
        out.extend([before, if is_inside { "''" } else { "'" }]);
        rest = after.strip_prefix('\'').filter(|after| is_inside && !ends_string(after)).unwrap_or(after);
        in_string ^= !is_inside;
    }
    out + rest
}

/// The parameters of one of the three required entities, taken in order and leniently.
struct Fields<'r> {
    parameters: std::slice::Iter<'r, Parameter>,
    faults: Vec<String>,
}

impl Fields<'_> {
    fn text(&mut self, name: &str) -> String {
        let parameter = self.parameters.next();
        parameter.and_then(Parameter::as_bare_str).map(str::to_owned).unwrap_or_else(|| {
            self.faults.push(format!("{name} is not a string"));
            parameter.map(texts).unwrap_or_default().join(", ")
        })
    }

    fn texts(&mut self, name: &str) -> Vec<String> {
        let parameter = self.parameters.next();
        if !matches!(parameter, Some(Parameter::List(all)) if !all.is_empty() && all.iter().all(|one| one.as_bare_str().is_some()))
        {
            self.faults.push(format!("{name} is not a list of one or more strings"));
        }
        Some(parameter.map(texts).unwrap_or_default()).filter(|texts| *texts != [""]).unwrap_or_default()
    }
}

fn texts(parameter: &Parameter) -> Vec<String> {
    match parameter {
        Parameter::Unset | Parameter::Derived => Vec::new(),
        Parameter::String(text) | Parameter::Invalid(text) => vec![text.clone()],
        Parameter::List(items) => items.iter().flat_map(texts).collect(),
        other => vec![other.to_string()],
    }
}

/// What is wrong with a header entity, as a message.
pub(super) enum HeaderFault {
    /// All of it has been read, in some way.
    Repair(String),
    /// A part of it is left out.
    Loss(String),
}

pub(super) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

impl Header {
    /// Takes in a header entity, and returns what is wrong with it.
    pub(super) fn add(&mut self, record: Record) -> Vec<HeaderFault> {
        let mut fields = Fields { parameters: record.parameters.iter(), faults: Vec::new() };
        match (record.keyword.as_str(), &record.parameters[..]) {
            ("FILE_DESCRIPTION", _) => {
                self.description.extend(fields.texts("description"));
                self.implementation_level = fields.text("implementation_level");
            }
            ("FILE_NAME", _) => {
                self.name = fields.text("name");
                self.time_stamp = fields.text("time_stamp");
                self.author = fields.texts("author");
                self.organization = fields.texts("organization");
                self.preprocessor_version = fields.text("preprocessor_version");
                self.originating_system = fields.text("originating_system");
                self.authorization = fields.text("authorization");
            }
            ("FILE_SCHEMA", _) => self.schemas.extend(fields.texts("schema_identifiers")),
            (JSON_KEY, [Parameter::String(key), Parameter::String(json)]) if json::parser::is_valid(json) => {
                self.other_keys.push((key.clone(), json.clone()));
                return Vec::new();
            }
            _ => {
                self.other_entities.push(record);
                return Vec::new();
            }
        }
        let keyword = &record.keyword;
        let repairs = fields.faults.iter().map(|fault| HeaderFault::Repair(format!("in {keyword}, {fault}")));
        let loss =
            |extra| HeaderFault::Loss(format!("in {keyword}, the extra parameter {extra} is left out"));
        repairs.chain(fields.parameters.map(loss)).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_apostrophes_inside_strings_are_doubled() {
        assert_eq!(
            super::with_apostrophes_doubled("N('',('O'Brien'),'it''s','the Smiths'' );"),
            "N('',('O''Brien'),'it''s','the Smiths''' );"
        );
    }
}
