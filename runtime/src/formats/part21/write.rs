//! Writes Part 21, strictly and always the same way.

use std::fmt;

use super::header::JSON_KEY;
use crate::formats::notation::part21::number::{push_integer, push_real};
use crate::formats::notation::part21::{List, string};
use crate::formats::syntax::Output;
use crate::store::{Cell, InstanceId, State, Token, Value};
use crate::{Anchor, Code, Finding, Findings, Instance, Kind, Parameter, Record, Reference, Store, limits};

pub(crate) fn write(store: &Store, output: &mut Output) {
    let edition_3 = output.edition_3;
    output.blocks.push(header(store, edition_3));
    let sections = &store.header.data_sections;
    let opening = |section: usize| match sections.get(section) {
        Some(section) if !section.parameters.is_empty() => format!("DATA{};\n", List(&section.parameters)),
        _ => "DATA;\n".to_owned(),
    };
    let last_section = sections.len().saturating_sub(1);
    let section_of = |id: InstanceId| usize::from(store.entry(id).section).min(last_section);
    let write_all = |ids: &mut dyn Iterator<Item = InstanceId>, out: &mut String, findings: &mut Findings| {
        let mut writer = Writer::new(store, out, edition_3);
        ids.for_each(|id| writer.line(id, findings));
    };
    if last_section == 0 {
        output.blocks.push(opening(0));
        output.instances(store, write_all);
        output.blocks.push("ENDSEC;\n".to_owned());
    } else {
        let mut members = vec![Vec::new(); sections.len()];
        store.ids().for_each(|id| members[section_of(id)].push(id));
        for (section, ids) in members.into_iter().enumerate() {
            let mut text = opening(section);
            write_all(&mut ids.into_iter(), &mut text, &mut output.findings);
            output.blocks.push(text + "ENDSEC;\n");
        }
    }
    output.blocks.push("END-ISO-10303-21;\n".to_owned());
}

/// The lowest edition and conformance class that holds the content (8.2.2).
fn implementation_level(store: &Store, edition_3: bool) -> &str {
    let header = &store.header;
    let extended = !header.data_sections.is_empty()
        || header.other_entities.iter().any(|record| !record.keyword.starts_with('!'));
    let has_values = header.references.iter().any(|reference| reference.instance_name().is_none());
    let new_entity = header.other_entities.iter().any(|record| record.keyword == "SCHEMA_POPULATION");
    let is_named_value =
        |value: &Parameter| matches!(value, Parameter::External(text) if !text.starts_with('<'));
    if has_values
        || header.anchor_values().any(|value| value.any(&is_named_value))
        || store.arena.has_external_values()
    {
        "4;3"
    } else if !header.references.is_empty() {
        "4;2"
    } else if edition_3 || new_entity || !header.anchors.is_empty() {
        "4;1"
    } else if extended {
        if header.implementation_level.starts_with('4') { "4;1" } else { "3;1" }
    } else {
        "2;1"
    }
}

fn header(store: &Store, edition_3: bool) -> String {
    let header = &store.header;
    let text = |text: &str| {
        let mut out = String::new();
        string::encode(text, edition_3, &mut out);
        out
    };
    let texts = |all: &[String]| match all {
        [] => "('')".to_owned(),
        _ => format!("({})", all.iter().map(|one| text(one)).collect::<Vec<_>>().join(",")),
    };
    let file_name = [
        text(&header.name),
        text(&header.time_stamp),
        texts(&header.author),
        texts(&header.organization),
        text(&header.preprocessor_version),
        text(&header.originating_system),
        text(&header.authorization),
    ];
    let mut lines = vec![
        "ISO-10303-21".to_owned(),
        "HEADER".to_owned(),
        format!(
            "FILE_DESCRIPTION({},'{}')",
            texts(&header.description),
            implementation_level(store, edition_3)
        ),
        format!("FILE_NAME({})", file_name.join(",")),
        format!("FILE_SCHEMA({})", texts(&store.schema.names_to_write(&store.header.schemas))),
    ];
    lines.extend(header.other_entities.iter().map(Record::to_string));
    lines.extend(
        header.other_keys.iter().map(|(key, json)| format!("{JSON_KEY}({},{})", text(key), text(json))),
    );
    lines.push("ENDSEC".to_owned());
    let anchors: Vec<_> = header.anchors.iter().map(Anchor::to_string).collect();
    let references = header.references.iter().map(Reference::to_string).collect();
    for (name, section) in [("ANCHOR", anchors), ("REFERENCE", references)] {
        if !section.is_empty() {
            lines.extend([name.to_owned()].into_iter().chain(section).chain(["ENDSEC".to_owned()]));
        }
    }
    lines.join(";\n") + ";\n"
}

struct Writer<'a> {
    store: &'a Store,
    out: &'a mut String,
    utf8: bool,
    /// A value of the current instance that could not be written.
    lost: Option<Cell>,
    /// How many brackets of the current record are open.
    depth: usize,
}

impl<'a> Writer<'a> {
    fn new(store: &'a Store, out: &'a mut String, utf8: bool) -> Self {
        Writer { store, out, utf8, lost: None, depth: 0 }
    }

    fn line(&mut self, id: InstanceId, findings: &mut Findings) {
        self.instance(id);
        self.out.push_str(";\n");
        if self.store.entry(id).state == State::Irregular && self.store.has_unplaced_values(id) {
            let message = "Part 21 has no place for its values, since one of its entities is unknown";
            findings.push(
                self.store.locate(id, Finding::error(Kind::Structure, message).with_code(Code::NotCarried)),
            );
        }
        if let Some(cell) = self.lost.take() {
            let message = match self.store.value(cell) {
                Value::Token(..) => {
                    format!("{} is not a value, and would become `$`", self.store.describe(cell))
                }
                _ => format!("what is nested more than {} levels deep would become `$`", limits::NESTING),
            };
            findings.push(
                self.store.locate(id, Finding::error(Kind::Syntax, message).with_code(Code::NotCarried)),
            );
        }
    }

    fn instance(&mut self, id: InstanceId) {
        let store = self.store;
        self.out.push('#');
        push_integer(store.entry(id).name, self.out);
        self.out.push('=');
        if store.shape(id).has_integers_as_reals && store.entry(id).state == State::Regular {
            return self.with_integers_as_reals(id);
        }
        if let (&[entity], State::Regular) = (&store.shape(id).leaves[..], store.entry(id).state) {
            self.out.push_str(&store.schema[entity].naming.keyword);
            return self.list(store.cells(id));
        }
        let is_complex = store.is_written_complex(id);
        if is_complex {
            self.out.push('(');
        }
        for (keyword, cells) in store.parts(id) {
            self.out.push_str(keyword);
            self.list(cells);
        }
        if is_complex {
            self.out.push(')');
        }
    }

    #[cold]
    fn with_integers_as_reals(&mut self, id: InstanceId) {
        let store = self.store;
        let shape = self.store.shape(id);
        let is_complex = store.is_written_complex(id);
        if is_complex {
            self.out.push('(');
        }
        for (keyword, cells) in store.parts(id) {
            let entity = store.schema.entity_named(keyword).filter(|_| is_complex);
            let mut slots = shape.slots[entity.map_or(0, |entity| shape.slots_of(entity).start)..].iter();
            self.out.push_str(keyword);
            self.list_by(cells, |this, cell| match slots.next() {
                Some(slot) if slot.is_real_in_part21 => this.reals(cell),
                _ => this.value(cell),
            });
        }
        if is_complex {
            self.out.push(')');
        }
    }

    fn reals(&mut self, cell: Cell) {
        match self.store.value(cell) {
            Value::Integer(value) if Cell::real(value as f64).and_then(Cell::whole_real) == Some(value) => {
                push_real(value as f64, self.out)
            }
            Value::List(items) if self.depth <= limits::NESTING => self.list_by(items, Self::reals),
            _ => self.value(cell),
        }
    }

    fn lose(&mut self, cell: Cell) {
        self.lost = Some(cell);
        self.out.push('$');
    }

    fn list(&mut self, cells: &[Cell]) {
        self.list_by(cells, Self::value);
    }

    #[inline(always)]
    fn list_by(&mut self, cells: &[Cell], mut write: impl FnMut(&mut Self, Cell)) {
        self.out.push('(');
        self.depth += 1;
        for (index, &cell) in cells.iter().enumerate() {
            if index > 0 {
                self.out.push(',');
            }
            write(self, cell);
        }
        self.depth -= 1;
        self.out.push(')');
    }

    fn value(&mut self, cell: Cell) {
        let store = self.store;
        match store.value(cell) {
            Value::Unset => self.out.push('$'),
            Value::Derived => self.out.push('*'),
            Value::Integer(value) => push_integer(value, self.out),
            Value::Real(value) => push_real(value, self.out),
            Value::Text(text) => string::encode(text, self.utf8, self.out),
            Value::Item(symbol) => self.out.extend([".", &store.schema[symbol], "."]),
            Value::Instance(id) => {
                self.out.push('#');
                push_integer(store.entry(id).name, self.out);
            }
            Value::List(_) | Value::Typed(..) | Value::Labelled(..) if self.depth > limits::NESTING => {
                self.lose(cell)
            }
            Value::List(items) => self.list(items),
            Value::Typed(ty, inner) => {
                self.out.push_str(&store.schema[ty].naming.keyword);
                self.list(&[inner]);
            }
            Value::Labelled(label, inner) => {
                self.out.push_str(label);
                self.list(&[inner]);
            }
            Value::Token(Token::Invalid, _) => self.lose(cell),
            Value::Name(_) | Value::Token(..) => self.out.push_str(&store.parameter(cell).to_string()),
        }
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut out = String::new();
        Writer::new(self.store, &mut out, true).instance(self.id);
        f.write_str(&out)
    }
}
