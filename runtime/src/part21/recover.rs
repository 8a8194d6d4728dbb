//! What to do when a statement does not parse: try it without its line breaks, which Part 21
//! allows anywhere (5.2), and failing that find where the next statement starts.

use super::parser::{Parsed, Parser, comment_end};
use super::string;
use crate::Schema;

/// Whether `#12=` stands at `at`.
pub(super) fn starts_instance(bytes: &[u8], at: usize) -> bool {
    let Some([b'#', rest @ ..]) = bytes.get(at..) else { return false };
    let digits = rest.iter().take_while(|b| b.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

/// Whether `at` is the start of a line that opens an instance or closes a section.
fn starts_line(bytes: &[u8], at: usize) -> bool {
    let indent = bytes[at..].iter().take_while(|b| matches!(b, b' ' | b'\t')).count();
    starts_instance(bytes, at + indent) || bytes[at + indent..].starts_with(b"ENDSEC;")
}

/// The offset after the `;` that ends the statement at `start`, and the first line inside it that
/// looks like the start of another, which suggests a missing apostrophe or semicolon.
fn extent(bytes: &[u8], start: usize) -> (Option<usize>, Option<usize>) {
    let (mut at, mut next_line) = (start, None);
    let mut note_lines = |from: usize, to: usize| {
        let mut starts = memchr::memchr_iter(b'\n', &bytes[from..to]).map(|at| from + at + 1);
        next_line = next_line.or_else(|| starts.find(|&at| starts_line(bytes, at)));
    };
    let end = loop {
        let Some(found) = memchr::memchr3(b';', b'\'', b'/', &bytes[at..]).map(|found| at + found) else {
            break None;
        };
        note_lines(at, found);
        at = match bytes[found..] {
            [b';', ..] => break Some(found + 1),
            [b'\'', ..] => {
                let end = string::end(bytes, found + 1).map_or(bytes.len(), |end| end + 1);
                note_lines(found, end);
                end
            }
            [_, b'*', ..] => comment_end(bytes, found + 2).unwrap_or(bytes.len()),
            _ => found + 1,
        };
    };
    if end.is_none() {
        note_lines(at, bytes.len());
    }
    (end, next_line)
}

/// Keeps recovery linear: looking far ahead and then coming back is allowed only so often.
pub(super) struct Recovery {
    allowance: usize,
}

impl Recovery {
    pub fn new(text: &str) -> Self {
        Recovery { allowance: text.len().saturating_mul(4) }
    }

    /// Parses one statement with `parse`, which changes nothing unless it succeeds. Either way
    /// `parser` is left at the next statement.
    #[inline]
    pub fn statement<T>(
        &mut self,
        parser: &mut Parser,
        schema: &Schema,
        mut parse: impl FnMut(&mut Parser) -> Parsed<T>,
    ) -> Parsed<T> {
        let start = parser.at;
        parse(parser).or_else(|fault| self.retry(parser, schema, start, &mut parse).ok_or(fault))
    }

    #[cold]
    fn retry<T>(
        &mut self,
        parser: &mut Parser,
        schema: &Schema,
        start: usize,
        parse: &mut dyn FnMut(&mut Parser) -> Parsed<T>,
    ) -> Option<T> {
        let text = parser.text;
        parser.notes.clear();
        parser.stack.clear();
        let (end, next_line) = extent(text.as_bytes(), start);
        if let Some(end) = end.filter(|&end| text[start..end].contains(['\r', '\n'])) {
            let joined = text[start..end].replace(['\r', '\n'], "");
            let mut again = Parser::new(&joined, 0, schema);
            if let Ok(parsed) = parse(&mut again) {
                parser.notes.extend(again.notes.into_iter().map(|(_, note)| (start, note)));
                parser.at = end;
                return Some(parsed);
            }
        }
        let end = end.unwrap_or(text.len());
        let left = next_line.and_then(|line| self.allowance.checked_sub(end.saturating_sub(line)));
        self.allowance = left.unwrap_or(self.allowance);
        parser.at = next_line.filter(|_| left.is_some()).unwrap_or(end);
        None
    }
}
