//! What to do when a statement does not parse: try it without its line breaks, which Part 21
//! allows anywhere (5.2), and failing that find where the next statement starts.

use std::ops::Range;

use super::header::REQUIRED;
use crate::Schema;
use crate::formats::notation::Parsed;
use crate::formats::notation::part21::parser::{Parser, comment_end};
use crate::formats::notation::part21::string;

const BREAKS: [char; 2] = ['\r', '\n'];

/// Whether `#12=` stands at `at`.
pub(super) fn starts_instance(bytes: &[u8], at: usize) -> bool {
    let Some([b'#', rest @ ..]) = bytes.get(at..) else { return false };
    let digits = rest.iter().take_while(|b| b.is_ascii_digit()).count();
    digits > 0 && rest[digits..].trim_ascii_start().starts_with(b"=")
}

/// The first place in `range` that looks like the start of a statement. In what may be a string,
/// only one after a line break or `;` does.
fn next_start(bytes: &[u8], range: Range<usize>, in_string: bool) -> Option<usize> {
    let follows_statement = |at: usize| {
        matches!(bytes[..at].iter().rfind(|b| !matches!(b, b' ' | b'\t')), Some(b'\n' | b'\r' | b';'))
    };
    let starts = |&at: &usize| {
        let is_marker =
            REQUIRED.iter().chain(&["ENDSEC;"]).any(|word| bytes[at..].starts_with(word.as_bytes()));
        (is_marker || starts_instance(bytes, at)) && (!in_string || follows_statement(at))
    };
    memchr::memchr3_iter(b'#', b'E', b'F', &bytes[range.clone()]).map(|at| range.start + at).find(starts)
}

/// The offset after the `;` that ends the statement at `start`, and the first place inside it that
/// looks like the start of another, which suggests a missing apostrophe or semicolon.
fn extent(bytes: &[u8], start: usize) -> (Option<usize>, Option<usize>) {
    let mut at = start;
    let mut next = None;
    let mut search = |from: usize, to: usize, in_string| {
        next = next.or_else(|| next_start(bytes, from.max(start + 1).min(to)..to, in_string));
    };
    let end = loop {
        let found = memchr::memchr3(b';', b'\'', b'/', &bytes[at..]).map_or(bytes.len(), |found| at + found);
        search(at, found, false);
        at = match bytes[found..] {
            [] => break None,
            [b';', ..] => break Some(found + 1),
            [b'\'', ..] => {
                let end = string::end(bytes, found + 1).map_or(bytes.len(), |end| end + 1);
                search(found, end, true);
                end
            }
            [_, b'*', ..] => comment_end(bytes, found + 2).unwrap_or(bytes.len()),
            _ => found + 1,
        };
    };
    (end, next)
}

/// The text from `start` without its line breaks, at least to the end of the statement. That is
/// at `end`, unless a break inside an escape made a string seem to end early.
fn rejoined(text: &str, start: usize, mut end: usize) -> String {
    loop {
        let joined = text[start..end].replace(BREAKS, "");
        if end == text.len() || extent(joined.as_bytes(), 0).0.is_some() {
            return joined;
        }
        end = text.ceil_char_boundary(end + (end - start));
    }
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
        let (end, next) = extent(text.as_bytes(), start);
        let end = end.unwrap_or(text.len());
        if text[start..end].contains(BREAKS) && self.allowance > 0 {
            let joined = rejoined(text, start, end);
            let mut again = Parser::new(&joined, 0, schema);
            let parsed = parse(&mut again);
            self.allowance = self.allowance.saturating_sub(joined.len().saturating_sub(end - start));
            if let Ok(parsed) = parsed {
                parser.notes.extend(again.notes.into_iter().map(|(_, note)| (start, note)));
                let mut kept =
                    (start..text.len()).filter(|&at| !matches!(text.as_bytes()[at], b'\r' | b'\n'));
                parser.at = kept.nth(again.at).unwrap_or(text.len());
                return Some(parsed);
            }
        }
        let left = next.and_then(|next| self.allowance.checked_sub(end - next));
        self.allowance = left.unwrap_or(self.allowance);
        parser.at = next.filter(|_| left.is_some()).unwrap_or(end);
        None
    }
}
