//! JSON values to cells, guided by the attribute's type.

use std::sync::Arc;

use super::{MISPLACED_STAR, PART21, dates};
use crate::finding::excerpt;
use crate::formats::notation::json::parser::Parser;
use crate::formats::notation::json::tree::{Json, Token as Js};
use crate::formats::notation::part21;
use crate::schema::{Base, Domain, Symbol, TypeId};
use crate::store::{Arena, Cell, Token};
use crate::{Binary, Finding, Kind, Parameter, Schema, Store};

pub(super) struct Values<'a> {
    pub schema: &'a Schema,
    pub arena: &'a mut Arena,
    pub notes: &'a mut Vec<(usize, Finding)>,
}

/// `12` for `#12`.
#[inline]
pub(super) fn instance_name(text: &str) -> Option<u64> {
    text.strip_prefix('#').filter(|digits| !digits.starts_with('+'))?.parse().ok()
}

/// A number that is written as a string, with a decimal comma or point, in the form of JSON.
pub(super) fn number_in(text: &str) -> Option<String> {
    let number = text.trim().replace(',', ".");
    (number.bytes().all(|b| b.is_ascii_digit() || b"+-.eE".contains(&b)) && number.parse::<f64>().is_ok())
        .then_some(number)
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
}

/// An error that points at a letter of `json`, a name, that only looks Latin.
pub(super) fn foreign_letter(json: Json) -> Option<(usize, Finding)> {
    let text = json.as_str()?;
    let (offset, letter) = text.char_indices().find(|(_, c)| !c.is_ascii() && c.is_alphabetic())?;
    let script = if ('\u{400}'..='\u{52f}').contains(&letter) { "Cyrillic" } else { "not ASCII" };
    let message = format!(
        "in \"{}\", the letter `{letter}` (U+{:04X}) is {script}; names have Latin letters only",
        excerpt(text),
        u32::from(letter)
    );
    let at = json.at()
        + if matches!(json.token(), Js::String(std::borrow::Cow::Borrowed(_))) { 1 + offset } else { 0 };
    Some((at, Finding::error(Kind::Syntax, message)))
}

/// What JSON text gives where a value of `base` is due.
pub(super) fn parameter(
    schema: &Arc<Schema>,
    json: &str,
    base: Base,
    bare: Option<(TypeId, TypeId)>,
) -> Parameter {
    let mut parser = Parser::new(json, 0);
    let mut scratch = Store::new(Arc::clone(schema));
    if parser.value().is_err() {
        return Parameter::Invalid(json.to_owned());
    }
    let mut values = Values { schema, arena: &mut scratch.arena, notes: &mut Vec::new() };
    let read = values.attribute(Json::of(&parser.nodes), base, bare);
    scratch.parameter(read)
}

/// Likewise, where no type is known.
pub(crate) fn untyped(schema: &Arc<Schema>, json: &str) -> Parameter {
    parameter(schema, json, Base::ANY, None)
}

fn dotted(text: &str) -> Option<&str> {
    text.strip_prefix('.')?.strip_suffix('.')
}

impl Values<'_> {
    fn warn(&mut self, json: Json, message: &str) {
        self.notes.push((json.at(), Finding::warning(Kind::Syntax, message)));
    }

    fn invalid(&mut self, json: Json, reason: &str) -> Cell {
        let text = json.to_text();
        self.notes.push((json.at(), Finding::error(Kind::Syntax, format!("{} {reason}", excerpt(&text)))));
        self.arena.token(Token::Invalid, &text)
    }

    /// The value of an attribute; `bare` is its profile's reading of a number and a text.
    #[inline]
    pub fn attribute(&mut self, json: Json, base: Base, bare: Option<(TypeId, TypeId)>) -> Cell {
        match (bare, json.token()) {
            (Some((number, _)), Js::Number(_)) => self.typed(json, number),
            (Some((number, text)), Js::String(content)) => {
                self.typed(json, if number_in(content).is_some() { number } else { text })
            }
            _ => self.value(json, base),
        }
    }

    /// A value that is given by position, so that no type is known.
    pub fn positional(&mut self, json: Json) -> Cell {
        match json.member(PART21).and_then(Json::as_str).filter(|_| json.members().count() == 1) {
            Some(text) => part21::value_of(text, self.schema, self.arena)
                .unwrap_or_else(|| self.invalid(json, "is not a value of Part 21")),
            None => self.value(json, Base::ANY),
        }
    }

    fn typed(&mut self, json: Json, ty: TypeId) -> Cell {
        let inner = self.value(json, self.schema.base_of_type(ty));
        self.arena.typed(ty, inner)
    }

    fn value(&mut self, json: Json, base: Base) -> Cell {
        match (json.token(), base) {
            (Js::Null, _) => Cell::UNSET,
            (Js::String(text), Base::Plain(Domain::String(_))) => self.arena.text(text),
            (Js::String(text), Base::Plain(Domain::Entity(_)) | Base::Select(_))
                if let Some(name) = instance_name(text) =>
            {
                self.arena.name(name)
            }
            (Js::Array, Base::Plain(Domain::Aggregate(of))) => self.list(json, self.schema.base(of.element)),
            (Js::String(text), _) if is_external(text) => self.arena.token(Token::External, text),
            (Js::Object, Base::Plain(Domain::Aggregate(of)))
                if !matches!(self.schema.base(of.element), Base::Select(_)) =>
            {
                self.object(json)
            }
            (_, Base::Plain(Domain::Aggregate(of)))
                if !matches!(self.schema.base(of.element), Base::Plain(Domain::Aggregate(_))) =>
            {
                self.warn(json, "one value stands for an aggregate; read as an aggregate of one");
                let only = self.value(json, self.schema.base(of.element));
                self.arena.list(&[only])
            }
            (Js::Object, _) => self.object(json),
            (_, Base::Select(select)) => self.bare(json, select),
            (Js::Array, _) => self.list(json, Base::ANY),
            (Js::Number(digits), _) => self.number(json, digits, base),
            (Js::Bool(value), _) => self.loose_logical(json, *value),
            (Js::String(text), _) => self.string(json, text, base),
        }
    }

    fn list(&mut self, json: Json, element: Base) -> Cell {
        // Most lists are short, and need no allocation.
        let mut few = [Cell::UNSET; 8];
        let mut many = Vec::new();
        let mut count = 0;
        for item in json.children() {
            let cell = self.value(item, element);
            match few.get_mut(count) {
                Some(place) => *place = cell,
                None if many.is_empty() => many.extend(few.into_iter().chain([cell])),
                None => many.push(cell),
            }
            count += 1;
        }
        self.arena.list(few.get(..count).unwrap_or(&many))
    }

    fn object(&mut self, json: Json) -> Cell {
        let ty = json.member("type");
        let value = json.member("value");
        let size = json.members().count();
        if let (Some(Js::Null), Some(value), 2) = (ty.map(Json::token), value, size) {
            self.warn(json, "a value has no type; kept as it is");
            return self.value(value, Base::ANY);
        }
        let name = ty
            .and_then(Json::as_str)
            .map(str::trim)
            .filter(|&name| name == MISPLACED_STAR || is_name(name.trim_start_matches('!')));
        let (Some(name), Some(value), 2) = (name, value, size) else {
            return self.invalid(json, "is not a typed value, which has a \"type\" and a \"value\"");
        };
        if name == MISPLACED_STAR {
            return if let Js::Null = value.token() {
                Cell::DERIVED
            } else {
                self.invalid(json, "is a `*` with a value")
            };
        }
        if let Some(ty) = self.schema.type_named(name) {
            return self.typed(value, ty);
        }
        let inner = self.value(value, Base::ANY);
        self.arena.labelled(&name.to_ascii_uppercase(), inner)
    }

    /// A select's value that comes without its type.
    fn bare(&mut self, json: Json, select: TypeId) -> Cell {
        let schema = self.schema;
        let item = json.as_str().and_then(dotted).and_then(|name| schema.symbol(name));
        let is_numeric = json.as_str().and_then(number_in).is_some();
        // Lower is a closer fit.
        let rank = |ty: TypeId| match (json.token(), schema.base_of_type(ty)) {
            (Js::Number(digits), Base::Plain(Domain::Integer)) => digits.parse::<i64>().ok().map(|_| 0),
            (Js::Number(_), Base::Plain(Domain::Real | Domain::Number))
            | (Js::Array, Base::Plain(Domain::Aggregate(_))) => Some(0),
            (Js::Bool(_), Base::Plain(Domain::Boolean | Domain::Logical)) => Some(0),
            (_, Base::Plain(Domain::Boolean | Domain::Logical)) => item.and_then(Symbol::logical).map(|_| 0),
            (_, Base::Enumeration(items)) => item.filter(|item| items.contains(item)).map(|_| 0),
            (Js::String(_), Base::Plain(Domain::String(_))) => Some(1),
            (Js::String(text), Base::Plain(Domain::Binary(_))) => Binary::from_digits(text).map(|_| 1),
            (Js::String(_), Base::Plain(Domain::Integer | Domain::Real | Domain::Number)) => {
                is_numeric.then_some(2)
            }
            _ => None,
        };
        let leaves = &schema[select].leaves;
        let best = leaves.iter().filter_map(|&ty| rank(ty)).min();
        let fitting: Vec<_> =
            leaves.iter().copied().filter(|&ty| best.is_some() && rank(ty) == best).collect();
        match (&fitting[..], json.token()) {
            (&[only], _) => self.typed(json, only),
            ([first, second, ..], _) => {
                let (first, second) = (&schema[*first].naming.name, &schema[*second].naming.name);
                self.invalid(
                    json,
                    &format!("could be {first} or {second}; write {{\"type\": \"{first}\", \"value\": ...}}"),
                )
            }
            (_, Js::String(text)) => self.string(json, text, Base::Select(select)),
            _ => self.value(json, Base::ANY),
        }
    }

    fn number(&mut self, json: Json, digits: &str, base: Base) -> Cell {
        let is_whole = || !digits.bytes().any(|b| matches!(b, b'.' | b'e' | b'E'));
        match base {
            Base::Plain(Domain::Boolean | Domain::Logical) if matches!(digits, "0" | "1") => {
                self.loose_logical(json, digits == "1")
            }
            Base::Plain(Domain::Entity(_)) if let Ok(name) = digits.parse() => {
                self.warn(json, "a reference is a number; it is written \"#12\"");
                self.arena.name(name)
            }
            _ if !matches!(base, Base::Plain(Domain::Real)) && is_whole() => match digits.parse() {
                Ok(value) => self.arena.integer(value),
                Err(_) => self.invalid(json, "does not fit in 64 bits"),
            },
            Base::Plain(Domain::Integer)
                if let Some(whole) = digits.parse().ok().and_then(Cell::real).and_then(Cell::whole_real) =>
            {
                self.warn(json, "an integer is written as a real; read as an integer");
                self.arena.integer(whole)
            }
            _ => digits
                .parse()
                .ok()
                .and_then(Cell::real)
                .unwrap_or_else(|| self.invalid(json, "is too large for a real")),
        }
    }

    fn loose_logical(&mut self, json: Json, value: bool) -> Cell {
        self.warn(json, "a BOOLEAN or LOGICAL is written \".T.\" or \".F.\"");
        Cell::item(Symbol::of(value.into()))
    }

    /// A string where the type is not `STRING`.
    fn string(&mut self, json: Json, text: &str, base: Base) -> Cell {
        let trimmed = text.trim();
        let word = dotted(trimmed).unwrap_or(trimmed);
        let is_any = |words: [&str; 5]| words.iter().any(|other| other.eq_ignore_ascii_case(word));
        match base {
            Base::Plain(Domain::Boolean | Domain::Logical) if !matches!(text, ".T." | ".F.") => {
                let is_true = is_any(["t", "y", "true", "yes", "1"]);
                if is_true || is_any(["f", "n", "false", "no", "0"]) {
                    return self.loose_logical(json, is_true);
                }
            }
            Base::Plain(Domain::Integer | Domain::Real | Domain::Number)
                if let Some(digits) = number_in(text) =>
            {
                self.warn(json, "a number is written as a string; read as a number");
                return self.number(json, &digits, base);
            }
            Base::Plain(Domain::Binary(_)) if let Some(bits) = Binary::from_digits(text) => {
                return self.arena.token(Token::Binary, &bits.to_string());
            }
            _ => {}
        }
        if let Some(date) = dates::placeholder(self.schema, self.arena, text, base) {
            self.warn(json, "a date is written as a text; read as a reference to that day");
            return date;
        }
        let wants_item =
            matches!(base, Base::Enumeration(_) | Base::Plain(Domain::Boolean | Domain::Logical));
        if wants_item && let Some(note) = foreign_letter(json) {
            self.notes.push(note);
            self.arena.token(Token::Invalid, text)
        } else if is_name(word) && (wants_item || word != trimmed) {
            if dotted(text) != Some(word) || word.bytes().any(|b| b.is_ascii_lowercase()) {
                self.warn(json, "an enumeration item is written in upper case between dots, as \".PART.\"");
            }
            self.schema
                .symbol(word)
                .map_or_else(|| self.arena.token(Token::Item, &word.to_ascii_uppercase()), Cell::item)
        } else if let Some(name) = instance_name(trimmed) {
            if trimmed != text {
                self.warn(json, "a reference has spaces around it");
            }
            self.arena.name(name)
        } else {
            self.arena.text(text)
        }
    }
}

/// `@1`, `#CONSTANT` or `<resource>`, as Part 21 edition 3 has them.
fn is_external(text: &str) -> bool {
    match text.as_bytes() {
        [b'<', inner @ .., b'>'] => inner.iter().all(|&b| b >= b' ' && b != b'<' && b != b'>'),
        [b'@', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => !digits.is_empty(),
        [b'@' | b'#', ..] => is_name(&text[1..]),
        _ => false,
    }
}
