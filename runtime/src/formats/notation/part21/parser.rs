//! Tokens and values, with all their repairs and faults.
//!
//! It expects no line breaks inside tokens other than strings; the reader of files deals with those.

use super::string;
use crate::finding::excerpt;
use crate::formats::notation::{Fault, Parsed};
use crate::store::{Arena, Cell, Token};
use crate::{Binary, Finding, Kind, Schema, limits};
use crate::{Parameter, Store};
use std::sync::Arc;

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    pub at: usize,
    schema: &'a Schema,
    /// The values of the lists that are open.
    pub stack: Vec<Cell>,
    /// Repairs, and values that could not be made out, with their offsets.
    pub notes: Vec<(usize, Finding)>,
    /// Whether an integer was read, which may stand for a real.
    pub saw_integer: bool,
}

#[inline]
pub(crate) fn is_word(byte: u8) -> bool {
    const WORD: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD[usize::from(byte)]
}

/// The offset after the `*/` that closes a comment whose content starts at `from`.
pub(crate) fn comment_end(bytes: &[u8], from: usize) -> Option<usize> {
    let content = &bytes[from..];
    let closes =
        |&slash: &usize| content[..slash].iter().rfind(|b| !matches!(b, b'\r' | b'\n')) == Some(&b'*');
    memchr::memchr_iter(b'/', content).find(closes).map(|slash| from + slash + 1)
}

/// The one value that `text` is, if it needs no repair.
pub(crate) fn value_of(text: &str, schema: &Schema, arena: &mut Arena) -> Option<Cell> {
    let mut parser = Parser::new(text, 0, schema);
    parser.value(arena, 1).ok().filter(|_| parser.at == text.len() && parser.notes.is_empty())
}

/// Likewise, for a value that goes into no store.
pub(crate) fn parameter_of(text: &str, schema: &Arc<Schema>) -> Option<Parameter> {
    let mut scratch = Store::new(Arc::clone(schema));
    value_of(text, schema, &mut scratch.arena).map(|cell| scratch.parameter(cell))
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, at: usize, schema: &'a Schema) -> Self {
        Parser { text, at, schema, stack: Vec::new(), notes: Vec::new(), saw_integer: false }
    }

    #[inline]
    pub fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// Skips white space and comments, and returns the next byte, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            let byte = self.byte(self.at);
            if byte > b' ' && (byte != b'/' || !self.skip_comment()) {
                return byte;
            }
            match byte {
                b' ' | b'\t'..=b'\r' => self.at += 1,
                b'/' => {}
                _ => return byte,
            }
        }
    }

    /// A comment that is never closed stays where it is, and becomes the next error.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let star = (self.at + 1..).find(|&at| !matches!(self.byte(at), b'\r' | b'\n'));
        let end =
            star.filter(|&at| self.byte(at) == b'*').and_then(|at| comment_end(self.text.as_bytes(), at + 1));
        end.map(|end| self.at = end).is_some()
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        // Not `self.at += usize::from(found)`, which rustc 1.95 miscompiles: see `tests/compiler.rs`.
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8) -> Parsed<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", char::from(byte)))) }
    }

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Box<Fault> {
        let rest = &self.text[self.at..];
        let word = rest.bytes().take(100).take_while(|&b| is_word(b)).count();
        let message = match rest.chars().next() {
            None => return Fault::cut_off(self.at, "the file is cut off"),
            _ if rest.starts_with("/*") => {
                return Fault::cut_off(self.at, "this comment is never closed; the file may be cut off");
            }
            Some(c) if word == 0 && !c.is_ascii_graphic() => {
                format!("expected {wanted}, found {c:?} (U+{:04X})", u32::from(c))
            }
            _ => format!("expected {wanted}, found `{}`", excerpt(&rest[..word.max(1)])),
        };
        Fault::new(self.at, message)
    }

    #[cold]
    pub fn warn(&mut self, at: usize, message: impl Into<String>) {
        self.note(at, Finding::warning(Kind::Syntax, message));
    }

    fn note(&mut self, at: usize, finding: Finding) {
        if self.notes.len() < limits::FINDINGS
            || finding.is_error() && self.notes.len() < 2 * limits::FINDINGS
        {
            self.notes.push((at, finding));
        }
    }

    #[inline]
    pub fn take_while(&mut self, keep: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..].iter().take_while(|&&b| keep(b)).count();
        &self.text[start..self.at]
    }

    /// A standard or user-defined keyword.
    #[inline]
    pub fn keyword(&mut self) -> Parsed<&'a str> {
        let first = self.peek();
        let start = self.at;
        let letter = self.byte(start + usize::from(first == b'!'));
        if !letter.is_ascii_alphabetic() && letter != b'_' {
            return Err(self.unexpected("an entity's name"));
        }
        self.at += 1;
        self.take_while(is_word);
        Ok(&self.text[start..self.at])
    }

    /// The digits after a `#`.
    #[inline(always)]
    pub fn instance_name(&mut self) -> Parsed<u64> {
        let start = self.at;
        let (name, end) = self.digits(start, 0);
        self.at = end;
        match end - start {
            0 => Err(self.unexpected("the digits of an instance name")),
            1..20 => Ok(name),
            _ => self.text[start..end]
                .parse()
                .map_err(|_| Fault::new(start - 1, "this instance name does not fit in 64 bits")),
        }
    }

    /// `value` with the digits at `at` behind it, which wraps if they are many, and their end.
    #[inline(always)]
    pub fn digits(&self, mut at: usize, mut value: u64) -> (u64, usize) {
        while let digit @ b'0'..=b'9' = self.byte(at) {
            value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
            at += 1;
        }
        (value, at)
    }

    /// Pushes the values between a pair of brackets on the stack.
    pub fn parameters(&mut self, arena: &mut Arena, depth: usize) -> Parsed<()> {
        self.expect(b'(')?;
        // The brackets of the record itself do not count.
        if depth > limits::NESTING {
            return Err(Fault::new(self.at - 1, format!("nested more than {} levels deep", limits::NESTING)));
        }
        if self.eat(b')') {
            return Ok(());
        }
        loop {
            let value = self.value(arena, depth + 1)?;
            self.stack.push(value);
            match self.peek() {
                b',' => self.at += 1,
                b')' => break,
                _ => return Err(self.unexpected("`,` or `)`")),
            }
        }
        self.at += 1;
        Ok(())
    }

    #[inline(always)]
    pub fn value(&mut self, arena: &mut Arena, depth: usize) -> Parsed<Cell> {
        match self.peek() {
            b'#' if self.byte(self.at + 1).is_ascii_digit() => {
                self.at += 1;
                Ok(arena.name(self.instance_name()?))
            }
            b'\'' => self.string(arena),
            b'$' | b'*' => {
                self.at += 1;
                Ok(if self.byte(self.at - 1) == b'$' { Cell::UNSET } else { Cell::DERIVED })
            }
            b'(' => {
                let base = self.stack.len();
                self.parameters(arena, depth)?;
                let list = arena.list(&self.stack[base..]);
                self.stack.truncate(base);
                Ok(list)
            }
            b'.' if !self.byte(self.at + 1).is_ascii_digit() => self.item(arena),
            b'0'..=b'9' | b'-' | b'+' | b'.' => self.number(arena),
            _ => self.rare_value(arena, depth),
        }
    }

    fn rare_value(&mut self, arena: &mut Arena, depth: usize) -> Parsed<Cell> {
        let start = self.at;
        match self.byte(start) {
            b'"' => {
                self.at += 1;
                let digits = self.take_while(is_word);
                self.expect(b'"')?;
                Ok(match Binary::from_digits(digits) {
                    Some(bits) => arena.token(Token::Binary, &bits.to_string()),
                    None => self.invalid(arena, start, "is not a binary"),
                })
            }
            b'#' | b'@' if is_word(self.byte(start + 1)) => {
                self.at += 1;
                self.take_while(is_word);
                Ok(arena.token(Token::External, &self.text[start..self.at]))
            }
            b'<' => {
                self.resource()?;
                Ok(arena.token(Token::External, &self.text[start..self.at]))
            }
            b',' | b')' => {
                self.note(start, Finding::error(Kind::Syntax, "a value is missing beside this comma"));
                Ok(arena.token(Token::Invalid, ""))
            }
            b'A'..=b'Z' | b'a'..=b'z' | b'!' | b'_' => self.typed(arena, depth),
            _ => Err(self.unexpected("a value")),
        }
    }

    /// What stands between `<` and `>`.
    pub fn resource(&mut self) -> Parsed<&'a str> {
        self.expect(b'<')?;
        let resource = self.take_while(|b| b != b'>' && b != b'<' && b >= b' ');
        if self.byte(self.at) != b'>' {
            return Err(self.unexpected("`>`"));
        }
        self.at += 1;
        Ok(resource)
    }

    fn typed(&mut self, arena: &mut Arena, depth: usize) -> Parsed<Cell> {
        let start = self.at;
        let keyword = self.keyword()?;
        if self.peek() != b'(' {
            self.at = start;
            return self.not_a_number(arena, start);
        }
        self.check_case(start, keyword);
        let base = self.stack.len();
        self.parameters(arena, depth)?;
        let Some(value) = self.stack.pop().filter(|_| self.stack.len() == base) else {
            return Err(Fault::new(
                start,
                format!("the typed value `{}` must hold one value", excerpt(keyword)),
            ));
        };
        Ok(match self.schema.type_named(keyword) {
            Some(ty) => arena.typed(ty, value),
            None => arena.labelled(&keyword.to_ascii_uppercase(), value),
        })
    }

    pub fn check_case(&mut self, at: usize, word: &str) {
        if word.bytes().any(|b| b.is_ascii_lowercase()) {
            self.warn(at, "a keyword or enumeration item is not in upper case");
        }
    }

    fn item(&mut self, arena: &mut Arena) -> Parsed<Cell> {
        let start = self.at;
        self.at += 1;
        let name = self.take_while(is_word);
        if name.is_empty() || self.byte(self.at) != b'.' {
            return Err(self.unexpected("an enumeration item, which has Latin letters between two dots"));
        }
        self.at += 1;
        self.check_case(start, name);
        Ok(match self.schema.symbol(name) {
            Some(symbol) => Cell::item(symbol),
            None => arena.token(Token::Item, &name.to_ascii_uppercase()),
        })
    }

    #[inline]
    fn string(&mut self, arena: &mut Arena) -> Parsed<Cell> {
        let bytes = self.text.as_bytes();
        let from = self.at + 1;
        let plain =
            from + bytes[from..].iter().take_while(|b| !matches!(b, b'\'' | b'\\' | b'\r' | b'\n')).count();
        if self.byte(plain) == b'\'' && self.byte(plain + 1) != b'\'' {
            self.at = plain + 1;
            return Ok(arena.text(&self.text[from..plain]));
        }
        self.escaped_string(arena)
    }

    fn escaped_string(&mut self, arena: &mut Arena) -> Parsed<Cell> {
        let start = self.at;
        let Some(end) = string::end(self.text.as_bytes(), start + 1) else {
            return Err(Fault::cut_off(start, "this string is never closed; the file may be cut off"));
        };
        self.at = end + 1;
        let decoded = string::decode(&self.text[start + 1..end]);
        if decoded.is_lossy {
            return Ok(self.invalid(
                arena,
                start,
                "uses `\\S\\` for a character that its code page does not have",
            ));
        }
        if let Some(repair) = decoded.repair {
            self.warn(start, repair);
        }
        Ok(arena.text(&decoded.text))
    }

    /// Keeps the instance, so that references to it hold, but gives this value no meaning.
    #[cold]
    pub fn invalid(&mut self, arena: &mut Arena, start: usize, reason: &str) -> Cell {
        let text = self.text[start..self.at].trim_end();
        self.note(start, Finding::error(Kind::Syntax, format!("`{}` {reason}", excerpt(text))));
        arena.token(Token::Invalid, text)
    }
}
