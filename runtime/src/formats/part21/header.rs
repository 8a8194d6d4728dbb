//! The statements outside the data: header entities, anchors and references.

use super::parser::{Parsed, Parser};
use crate::{Anchor, DataSection, Header, Parameter, Record, Reference, Store};

/// Carries a STEP-JSON root key that Part 21 has no place for.
pub(super) const JSON_KEY: &str = "!STEP_JSON_KEY";

/// Values outside the data pass through the store's arena, and leave nothing in it.
fn parameter(parser: &mut Parser, store: &mut Store) -> Parsed<Parameter> {
    let mark = store.arena.mark();
    let parameter = parser.value(&mut store.arena, 0).map(|cell| store.parameter(cell));
    store.arena.rewind(mark);
    parameter
}

pub(super) fn parameters(parser: &mut Parser, store: &mut Store) -> Parsed<Vec<Parameter>> {
    let is_list = parser.peek() == b'(';
    match is_list.then(|| parameter(parser, store)).transpose()? {
        Some(Parameter::List(parameters)) => Ok(parameters),
        _ => Err(parser.unexpected("`(`")),
    }
}

pub(super) fn anchor(parser: &mut Parser, store: &mut Store) -> Parsed<Anchor> {
    let name = parser.resource()?.to_owned();
    parser.expect(b'=')?;
    let mut anchor = Anchor { name, value: parameter(parser, store)?, tags: Vec::new() };
    while parser.eat(b'{') {
        let tag = parser.keyword()?.to_owned();
        parser.expect(b':')?;
        anchor.tags.push((tag, parameter(parser, store)?));
        parser.expect(b'}')?;
    }
    Ok(anchor)
}

pub(super) fn reference(parser: &mut Parser, store: &mut Store) -> Parsed<Reference> {
    let name = parameter(parser, store)?;
    parser.expect(b'=')?;
    Ok(Reference { name, resource: parser.resource()?.to_owned() })
}

/// Reads a header entity, anchor, reference or `DATA(...)` that STEP-JSON carries as Part 21 text.
/// Returns whether it is one.
pub(crate) fn read_line(text: &str, store: &mut Store) -> bool {
    let schema = store.schema.clone();
    let parser = &mut Parser::new(text, 0, &schema);
    let mut parsed = || -> Parsed<()> {
        match parser.peek() {
            b'<' => anchor(parser, store).map(|anchor| store.header.anchors.push(anchor)),
            b'#' | b'@' => reference(parser, store).map(|reference| store.header.references.push(reference)),
            _ => {
                let keyword = parser.keyword()?.to_ascii_uppercase();
                let parameters = parameters(parser, store)?;
                match keyword.as_str() {
                    "DATA" => store.header.data_sections.push(DataSection { parameters }),
                    _ => store.header.other_entities.push(Record { keyword, parameters }),
                }
                Ok(())
            }
        }
    };
    parsed().is_ok() && parser.at == text.len() && parser.notes.is_empty()
}

/// The header entities, anchors, references and section openings whose text does not give them back.
pub(crate) fn unwritable_lines(store: &Store) -> Vec<String> {
    let header = &store.header;
    let mut scratch = Store::new(store.schema.clone());
    let mut lines = Vec::new();
    let mut check = |line: String, is_back: &dyn Fn(&Header) -> bool| {
        scratch.header = Header::default();
        if !(read_line(&line, &mut scratch) && is_back(&scratch.header)) {
            lines.push(line);
        }
    };
    for one in &header.other_entities {
        check(one.to_string(), &|read| read.other_entities.first() == Some(one));
    }
    header.anchors.iter().for_each(|one| check(one.to_string(), &|read| read.anchors.first() == Some(one)));
    for one in &header.references {
        check(one.to_string(), &|read| read.references.first() == Some(one));
    }
    for one in &header.data_sections {
        check(one.opening(), &|read| read.data_sections.first() == Some(one));
    }
    lines
}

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

/// How a fault ends that loses something.
pub(super) const LEFT_OUT: &str = "is left out";

pub(super) const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

impl Header {
    /// Takes in a header entity, and returns what is wrong with it.
    pub(super) fn add(&mut self, record: Record) -> Vec<String> {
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
            (JSON_KEY, [Parameter::String(key), Parameter::String(json)])
                if super::super::json::is_valid(json) =>
            {
                self.other_keys.push((key.clone(), json.clone()));
                return Vec::new();
            }
            _ => {
                self.other_entities.push(record);
                return Vec::new();
            }
        }
        fields
            .faults
            .extend(fields.parameters.map(|extra| format!("the extra parameter {extra} {LEFT_OUT}")));
        fields.faults.iter().map(|fault| format!("in {}, {fault}", record.keyword)).collect()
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
