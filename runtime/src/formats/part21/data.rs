//! The instances of a `DATA` section (ISO 10303-21, 11 and 12).

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::parser::{Parsed, Parser};
use super::recover::{Recovery, starts_instance};
use crate::formats::pieces::{Piece, Run};
use crate::schema::{Base, Domain, Underlying};
use crate::store::{Arena, Cell, State, Value};
use crate::{Finding, Kind, Schema, Store};

pub(super) struct Data<'a> {
    pub text: &'a str,
    pub schema: Arc<Schema>,
}

impl<'a> Run<'a> for Data<'a> {
    type Extra = ();

    fn likely_start(&self, from: usize, limit: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        memchr::memchr_iter(b'#', &bytes[from..limit])
            .map(|at| from + at)
            .find(|&at| starts_instance(bytes, at))
    }

    fn read(&self, start: usize, limit: usize) -> Piece<'a> {
        let mut reader = Reader::new(Piece::new(&self.schema, self.text, start));
        let mut parser = Parser::new(self.text, self.text.ceil_char_boundary(start), &self.schema);
        let mut recovery = Recovery::new(self.text);
        loop {
            let next = parser.peek();
            let at = parser.at;
            reader.piece.is_last = next != b'#' && ends_section(&self.text[at..]);
            if reader.piece.is_last || at >= limit {
                reader.piece.end = at;
                return reader.piece;
            }
            (reader.line, reader.name) = (reader.piece.lines.line(at), None);
            let read = recovery.statement(&mut parser, &self.schema, |parser| reader.instance(parser));
            let instance = reader.name;
            if !parser.notes.is_empty() {
                parser
                    .notes
                    .drain(..)
                    .for_each(|(at, note)| reader.piece.report(at, Finding { instance, ..note }));
            }
            if let Err(fault) = read {
                let lost = if instance.is_some() { "the record" } else { "this text" };
                let message = format!("{}; {lost} is left out", fault.message);
                // Past a missing apostrophe or semicolon, the fault shows in a later record.
                let at = if fault.at < parser.at { fault.at } else { at };
                reader.piece.lose(at, Finding { instance, ..Finding::error(Kind::Syntax, message) });
            }
        }
    }
}

/// Adds the instance whose record, without its name, is all of `text`.
#[cfg(feature = "xml")]
pub(crate) fn read_record(text: &str, store: &mut Store, name: u64, line: u32) -> Option<()> {
    let schema = Arc::clone(&store.schema);
    let (mut parser, mut parts) = (Parser::new(text, 0, &schema), Vec::new());
    let is_complex = parser.eat(b'(');
    while parts.is_empty() || is_complex && !parser.eat(b')') {
        let (keyword, base) = (parser.keyword().ok()?, parser.stack.len());
        parser.parameters(&mut store.arena, 0).ok()?;
        parts.push((keyword, base..parser.stack.len()));
    }
    let parts = Vec::from_iter(parts.into_iter().map(|(keyword, values)| (keyword, &parser.stack[values])));
    (parser.at == text.len() && !parser.notes.iter().any(|note| note.1.is_error())).then(|| {
        store.push_record(name, line, &parts, is_complex);
    })
}

fn ends_section(rest: &str) -> bool {
    let letters = || rest.bytes().filter(|b| !matches!(b, b'\r' | b'\n')).map(|b| b.to_ascii_uppercase());
    rest.is_empty() || ["ENDSEC", "END-ISO"].iter().any(|word| letters().take(word.len()).eq(word.bytes()))
}

struct Reader<'a> {
    piece: Piece<'a>,
    /// The shape for each keyword of a simple record that has been seen in its standard form.
    shapes: FxHashMap<Box<str>, u32>,
    line: u32,
    name: Option<u64>,
}

/// A keyword, and where its values are on the parser's stack.
type Part<'t> = (&'t str, Range<usize>);

impl<'a> Reader<'a> {
    fn new(piece: Piece<'a>) -> Self {
        Reader { piece, shapes: FxHashMap::default(), line: 0, name: None }
    }

    #[inline]
    fn instance(&mut self, parser: &mut Parser) -> Parsed<()> {
        let mark = self.piece.store.arena.mark();
        self.parse_instance(parser).inspect_err(|_| self.piece.store.arena.rewind(mark))
    }

    #[inline]
    fn parse_instance(&mut self, parser: &mut Parser) -> Parsed<()> {
        let start = parser.at;
        parser.stack.clear();
        parser.saw_integer = false;
        if !parser.eat(b'#') {
            return Err(parser.unexpected("an instance, such as `#1=`"));
        }
        let name = parser.instance_name()?;
        self.name = Some(name);
        parser.expect(b'=')?;
        if parser.eat(b'(') {
            let mut parts = vec![self.part(parser)?];
            while !parser.eat(b')') {
                parts.push(self.part(parser)?);
            }
            parser.expect(b';')?;
            self.unusual(parser, start, name, &parts, true);
        } else {
            let part = self.part(parser)?;
            parser.expect(b';')?;
            let store = &mut self.piece.store;
            match self.shapes.get(part.0) {
                Some(&shape) if store.shapes[shape as usize].slots.len() == parser.stack.len() => {
                    store.push(name, self.line, shape, &parser.stack, None);
                }
                _ => self.unusual(parser, start, name, &[part], false),
            }
        }
        if parser.saw_integer && widen_last_instance(&mut self.piece.store) {
            parser.warn(start, "an integer stands for a real; read as a real");
        }
        Ok(())
    }

    #[inline]
    fn part<'t>(&mut self, parser: &mut Parser<'t>) -> Parsed<Part<'t>> {
        let (keyword, base) = (parser.keyword()?, parser.stack.len());
        parser.parameters(&mut self.piece.store.arena, 0)?;
        Ok((keyword, base..parser.stack.len()))
    }

    /// Adds a complex instance, the first of an entity, or one that does not fit its entities.
    fn unusual(&mut self, parser: &mut Parser, start: usize, name: u64, parts: &[Part], is_complex: bool) {
        let store = &mut self.piece.store;
        let given: Vec<_> = parts.iter().map(|part| (part.0, &parser.stack[part.1.clone()])).collect();
        let shape = store.push_record(name, self.line, &given, is_complex);

        let notes = parser.notes.len();
        parts.iter().for_each(|part| parser.check_case(start, part.0));
        let ordered = |key: fn(&str) -> String| parts.is_sorted_by_key(|part| key(part.0));
        if shape.is_some()
            && is_complex
            && !parts.is_sorted_by_key(|part| part.0)
            && !ordered(str::to_lowercase)
        {
            parser.warn(start, "the parts of a complex instance are not in alphabetical order");
        }
        if let Some(shape) = shape.filter(|&shape| !store.shapes[shape as usize].has_integers_as_reals)
            && !is_complex
            && parser.notes.len() == notes
        {
            self.shapes.insert(parts[0].0.into(), shape);
        }
    }
}

/// Makes reals of the integers that stand where the schema wants reals, and says whether any did.
fn widen_last_instance(store: &mut Store) -> bool {
    let Store { schema, arena, records, shapes, .. } = store;
    let Some(entry) = records.last().filter(|entry| entry.state == State::Regular) else { return false };
    let slots = shapes[entry.shape as usize].slots.iter().zip(entry.start as usize..);
    slots.fold(false, |any, (slot, at)| widen(schema, arena, at, schema.base(slot.domain)) | any)
}

fn widen(schema: &Schema, arena: &mut Arena, at: usize, base: Base) -> bool {
    let cell = arena.cells[at];
    let inner = match (arena.value(cell), base) {
        (Value::Integer(value), Base::Plain(Domain::Real)) => {
            return Cell::real(value as f64).map(|real| arena.cells[at] = real).is_some();
        }
        (Value::List(_), Base::Plain(Domain::Aggregate(of))) => of.element,
        (Value::Typed(ty, _), _) => match schema[ty].underlying {
            Underlying::Domain(domain) => domain,
            _ => return false,
        },
        _ => return false,
    };
    let base = schema.base(inner);
    arena.inner_range(cell).fold(false, |any, at| widen(schema, arena, at, base) | any)
}
