//! The root object: the header's keys, and the `instances` array.

use std::collections::HashMap;
use std::sync::Arc;

use super::instance::{Instances, UNTIDY, tidy_key};
use super::value::instance_name;
use super::{FORMAT, dates, fold, root_key};
use crate::finding::excerpt;
use crate::formats::notation::Parsed;
use crate::formats::notation::json::parser::Parser;
use crate::formats::notation::json::tree::{Json, Token};
use crate::formats::notation::part21;
use crate::formats::pieces::{Lines, Target, read_run};
use crate::threads::Threads;
use crate::{Finding, Findings, Kind, Result, Schema, Store};

/// Calls `member` with each root key and the parser at its value, until it returns false.
fn walk(parser: &mut Parser, mut member: impl FnMut(&mut Parser, usize, &str) -> Parsed<bool>) -> Parsed<()> {
    parser.eat(b'{');
    let mut more = parser.peek() != b'}';
    while more {
        let at = parser.at;
        let key = parser.key()?;
        if !member(parser, at, &key)? {
            return Ok(());
        }
        more = parser.more(b'}');
    }
    parser.at += 1;
    Ok(())
}

/// Passes a value. An array is passed element by element, since it may be the whole of the data.
fn skip_value(parser: &mut Parser) -> Parsed<()> {
    if !parser.eat(b'[') {
        return parser.value();
    }
    while !parser.eat(b']') {
        parser.value()?;
        parser.more(b']');
    }
    Ok(())
}

/// Whether JSON text is STEP-JSON, or too damaged to tell.
pub(crate) fn has_root_key(text: &str) -> bool {
    let mut found = false;
    let walked = walk(&mut Parser::new(text, 0), |parser, _, key| {
        found = ["format", "schema", "instances"].iter().any(|known| key.trim().eq_ignore_ascii_case(known));
        if found { Ok(false) } else { skip_value(parser).map(|()| true) }
    });
    found || walked.is_err()
}

/// The schema that the header names.
pub(crate) fn schemas(text: &str) -> Vec<String> {
    let mut schemas = Vec::new();
    // What is wrong with the file is reported when it is read.
    let _ = walk(&mut Parser::new(text, 0), |parser, _, key| {
        if !key.trim().eq_ignore_ascii_case("schema") {
            return skip_value(parser).map(|()| true);
        }
        parser.value()?;
        schemas = texts(Json::of(&parser.nodes)).unwrap_or_default();
        Ok(false)
    });
    schemas
}

/// Whether it is an instance, or has one in it.
fn holds_instances(json: Json) -> bool {
    let has_name = json.member("id").and_then(Json::as_str).and_then(instance_name).is_some();
    json.member("type").is_some() && (has_name || json.member("attributes").is_some())
        || json.children().any(holds_instances)
}

/// One string, or an array of them.
fn texts(json: Json) -> Option<Vec<String>> {
    match json.token() {
        Token::Array => json.children().map(|text| text.as_str().map(str::to_owned)).collect(),
        _ => json.as_str().map(|text| if text.is_empty() { Vec::new() } else { vec![text.to_owned()] }),
    }
}

pub(crate) fn read(text: &str, store: &mut Store, threads: Threads, findings: &mut Findings) -> Result<()> {
    let mut reader = Reader {
        text,
        lines: Lines::starting_at(text, 0),
        store,
        findings,
        threads,
        seen: Vec::new(),
        folded_names: HashMap::new(),
        sections: HashMap::new(),
    };
    let mut parser = Parser::new(text, 0);
    let mut outcome = Ok(());
    let walked = walk(&mut parser, |parser, at, key| {
        reader.report_repairs(parser);
        let tidy = reader.key(at, key);
        if tidy == "instances" && parser.eat(b'[') {
            reader.report_repairs(parser);
            outcome = reader.instances(parser);
            return if parser.eat(b']') { Ok(outcome.is_ok()) } else { Err(parser.unexpected("`]`")) };
        }
        parser.value()?;
        reader.member(at, key, &tidy, Json::of(&parser.nodes));
        Ok(true)
    });
    outcome?;
    parser.peek();
    reader.report_repairs(&mut parser);
    match walked {
        Err(fault) => reader.store.lose(reader.lines.place(fault.at, fault.finding("")), reader.findings),
        Ok(()) if text[parser.at..].trim_matches(['\0', '\x1a']).trim().is_empty() => {}
        Ok(()) => reader.lose(parser.at, "text follows the root object, and is left out".to_owned()),
    }
    reader.finish()
}

struct Reader<'a, 't> {
    text: &'a str,
    lines: Lines<'a>,
    store: &'t mut Store,
    findings: &'t mut Findings,
    threads: Threads,
    /// The standard's own keys that have been passed.
    seen: Vec<String>,
    folded_names: HashMap<String, u64>,
    /// The data section of each instance that is not in the first.
    sections: HashMap<u64, u16>,
}

impl Reader<'_, '_> {
    fn warn(&mut self, at: usize, kind: Kind, message: impl Into<String>) {
        self.findings.push(self.lines.place(at, Finding::warning(kind, message)));
    }

    fn lose(&mut self, at: usize, message: String) {
        self.store.lose(self.lines.place(at, Finding::error(Kind::Syntax, message)), self.findings);
    }

    fn report_repairs(&mut self, parser: &mut Parser) {
        parser.repairs.drain(..).for_each(|(at, repair)| self.warn(at, Kind::Syntax, repair));
    }

    fn key(&mut self, at: usize, key: &str) -> String {
        let tidy = tidy_key(key).unwrap_or_else(|| key.to_owned());
        if ["format", "schema", "instances"].contains(&tidy.as_str()) {
            // GOST R 77.404 writes them in capitals (6.3, 6.7).
            if tidy != key && tidy.to_ascii_uppercase() != key {
                self.warn(at, Kind::Header, UNTIDY);
            }
            if self.seen.contains(&tidy) {
                self.warn(at, Kind::Header, format!("\"{tidy}\" is given twice"));
            } else {
                self.seen.push(tidy.clone());
            }
        }
        tidy
    }

    fn instances(&mut self, parser: &mut Parser) -> Result<()> {
        let run = Instances { text: self.text, schema: Arc::clone(&self.store.schema) };
        let target =
            Target { store: self.store, findings: self.findings, lines: &mut self.lines, section: 0 };
        parser.at = read_run(&run, parser.at, self.threads, target)?.0;
        Ok(())
    }

    fn member(&mut self, at: usize, key: &str, tidy: &str, json: Json) {
        match tidy {
            "format" if json.as_str() == Some(FORMAT) => {}
            "format" => self.warn(
                at,
                Kind::Header,
                format!("the format is {}; read as \"{FORMAT}\"", excerpt(&json.to_text())),
            ),
            "schema" => self.schema(at, json),
            "instances" => self.lose(at, "\"instances\" is not an array, and is left out".to_owned()),
            "signature" | "signatures" => {
                self.store.header.signatures.extend(texts(json).unwrap_or_else(|| vec![json.to_text()]))
            }
            _ if self.header_member(tidy, json).is_some() => {}
            _ => {
                if holds_instances(json) {
                    self.lose(
                        at,
                        format!(
                            "\"{}\" holds what look like instances; their key is \"instances\"",
                            excerpt(key)
                        ),
                    );
                }
                self.store.header.other_keys.push((key.to_owned(), json.to_text()));
            }
        }
    }

    fn schema(&mut self, at: usize, json: Json) {
        let schema = Arc::clone(&self.store.schema);
        for written in texts(json).unwrap_or_default() {
            let name = Schema::name_in(&written);
            if let Some(standard) = schema
                .profile
                .schema_name
                .as_ref()
                .filter(|own| Schema::name_in(own) == name && **own != written)
            {
                self.warn(at, Kind::Header, format!("the schema is written \"{standard}\""));
            }
            self.store.header.schemas.push(if schema.accepts(&written) && !written.contains('{') {
                name.to_uppercase()
            } else {
                written
            });
        }
    }

    /// `None` if the key is not the header's, or its value does not have the header's form.
    fn header_member(&mut self, key: &str, json: Json) -> Option<()> {
        let header = &mut self.store.header;
        if let Some((_, field)) =
            header.named_texts().into_iter().find(|field| field.0 == key && field.1.is_empty())
        {
            return json.as_str().map(|text| text.clone_into(field));
        }
        if let Some((_, field)) = header.named_lists().into_iter().find(|field| field.0 == key) {
            return texts(json).map(|texts| field.extend(texts));
        }
        let is_array = matches!(json.token(), Token::Array);
        match key {
            root_key::FILE_SCHEMA if is_array => header.schemas = texts(json)?,
            root_key::HEADER_ENTITIES | root_key::ANCHORS | root_key::REFERENCES if is_array => {
                self.part21_lines(&texts(json)?)?
            }
            root_key::DATA_SECTIONS if is_array => self.data_sections(json)?,
            root_key::FOLDED_NAMES => {
                let entry = |(text, name): (Json, Json)| {
                    Some((text.as_str()?.to_owned(), instance_name(name.as_str()?)?))
                };
                self.folded_names = json
                    .members()
                    .map(entry)
                    .collect::<Option<HashMap<_, _>>>()
                    .filter(|names| !names.is_empty())?;
            }
            _ => return None,
        }
        Some(())
    }

    /// Takes all of the lines or none.
    fn part21_lines(&mut self, lines: &[String]) -> Option<()> {
        let mut trial = Store::new(Arc::clone(&self.store.schema));
        let mut stores = [&mut trial, &mut *self.store].into_iter();
        (!lines.is_empty() && stores.all(|store| lines.iter().all(|line| part21::read_line(line, store))))
            .then_some(())
    }

    fn data_sections(&mut self, json: Json) -> Option<()> {
        let mut lines = Vec::new();
        let mut sections = HashMap::new();
        for (index, section) in json.children().enumerate() {
            let member = |name| {
                section
                    .members()
                    .find(|member| member.0.as_str() == Some(name))
                    .and_then(|member| texts(member.1))
            };
            lines.push(member("section")?.pop().filter(|line| line.starts_with("DATA("))?);
            for name in member("instances").unwrap_or_default() {
                sections.insert(instance_name(&name)?, u16::try_from(index).ok()?);
            }
        }
        self.part21_lines(&lines).map(|()| self.sections = sections)
    }

    fn finish(mut self) -> Result<()> {
        for key in ["format", "schema", "instances"] {
            if !self.seen.iter().any(|seen| seen == key) {
                self.warn(0, Kind::Header, format!("\"{key}\" is missing"));
            }
        }
        self.store.assign_sections(&self.sections);
        self.store.link(self.threads, self.findings);
        fold::unfold(self.store, &self.folded_names)?;
        dates::unfold(self.store)
    }
}
