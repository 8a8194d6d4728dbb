//! Single statements: header entities, anchors, references, and the record of an instance.

use super::parser::Parser;
use crate::formats::notation::Parsed;
use crate::{Anchor, DataSection, Header, Parameter, Record, Reference, Store};

/// Values outside the data pass through the store's arena, and leave nothing in it.
fn parameter(parser: &mut Parser, store: &mut Store) -> Parsed<Parameter> {
    let mark = store.arena.mark();
    let parameter = parser.value(&mut store.arena, 0).map(|cell| store.parameter(cell));
    store.arena.rewind(mark);
    parameter
}

pub(crate) fn parameters(parser: &mut Parser, store: &mut Store) -> Parsed<Vec<Parameter>> {
    let is_list = parser.peek() == b'(';
    match is_list.then(|| parameter(parser, store)).transpose()? {
        Some(Parameter::List(parameters)) => Ok(parameters),
        _ => Err(parser.unexpected("`(`")),
    }
}

pub(crate) fn anchor(parser: &mut Parser, store: &mut Store) -> Parsed<Anchor> {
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

pub(crate) fn reference(parser: &mut Parser, store: &mut Store) -> Parsed<Reference> {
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

/// Adds the instance whose record, without its name, is all of `text`.
#[cfg(feature = "xml")]
pub(crate) fn read_record(text: &str, store: &mut Store, name: u64, line: u32) -> Option<()> {
    let schema = store.schema.clone();
    let mut parser = Parser::new(text, 0, &schema);
    let mut parts = Vec::new();
    let is_complex = parser.eat(b'(');
    while parts.is_empty() || is_complex && !parser.eat(b')') {
        let keyword = parser.keyword().ok()?;
        let base = parser.stack.len();
        parser.parameters(&mut store.arena, 0).ok()?;
        parts.push((keyword, base..parser.stack.len()));
    }
    let parts = Vec::from_iter(parts.into_iter().map(|(keyword, values)| (keyword, &parser.stack[values])));
    (parser.at == text.len() && !parser.notes.iter().any(|note| note.1.is_error())).then(|| {
        store.push_record(name, line, &parts, is_complex);
    })
}
