//! JSON's syntax, read as generously as the standards' own examples require.
//!
//! No JSON crate gives the place of each repair, or goes on after a damaged instance.

use std::borrow::Cow;

use super::tree::{Node, Token};
use crate::formats::notation::{Fault, Parsed};
use crate::limits;

/// The offset after the white space and comments at `at`.
pub(crate) fn skip_blanks(text: &str, at: usize) -> usize {
    let mut parser = Parser::new(text, at);
    parser.peek();
    parser.at
}

/// Whether `text` is one strict JSON value.
pub(crate) fn is_valid(text: &str) -> bool {
    let mut parser = Parser::new(text, 0);
    parser.value().is_ok() && parser.at == text.len() && parser.repairs.is_empty()
}

pub(crate) struct Parser<'a> {
    pub text: &'a str,
    pub at: usize,
    /// The last value that was parsed.
    pub nodes: Vec<Node<'a>>,
    pub repairs: Vec<(usize, &'static str)>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Parser { text, at, nodes: Vec::new(), repairs: Vec::new() }
    }

    #[inline]
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    #[cold]
    fn repair(&mut self, at: usize, what: &'static str) {
        if self.repairs.len() < limits::FINDINGS {
            self.repairs.push((at, what));
        }
    }

    /// Skips white space and comments, and returns the next byte, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.byte(self.at) {
                b' ' | b'\t' | b'\r' | b'\n' => self.at += 1,
                b'/' if self.skip_comment() => {}
                byte => return byte,
            }
        }
    }

    /// A comment that is never closed runs to the end, where the file is then found cut off.
    #[cold]
    fn skip_comment(&mut self) -> bool {
        let closer = match self.byte(self.at + 1) {
            b'*' => "*/",
            b'/' => "\n",
            _ => return false,
        };
        self.repair(self.at, "JSON has no comments; skipped");
        let content = self.at + 2;
        self.at =
            self.text[content..].find(closer).map_or(self.text.len(), |end| content + end + closer.len());
        true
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

    #[cold]
    pub fn unexpected(&self, wanted: &str) -> Box<Fault> {
        match self.text[self.at..].chars().next() {
            None => Fault::cut_off(self.at, "the file is cut off"),
            Some(found) => Fault::new(self.at, format!("expected {wanted}, found {found:?}")),
        }
    }

    /// Passes the comma after an element, and says whether another element follows.
    #[inline]
    pub fn more(&mut self, closer: u8) -> bool {
        let end = self.at;
        let had_comma = self.eat(b',');
        match self.peek() {
            next if next == closer && had_comma => self.repair(end, "a trailing comma; ignored"),
            b'"' | b'{' | b'[' | b'-' | b'0'..=b'9' if !had_comma => {
                self.repair(end, "a comma is missing; supplied")
            }
            _ => {}
        }
        self.peek() != closer
    }

    /// A key and its colon.
    #[inline]
    pub fn key(&mut self) -> Parsed<Cow<'a, str>> {
        if self.peek() != b'"' {
            return Err(self.unexpected("a key in double quotes"));
        }
        let key = self.string()?;
        if self.eat(b':') { Ok(key) } else { Err(self.unexpected("`:`")) }
    }

    /// Parses a value into `nodes`.
    pub fn value(&mut self) -> Parsed<()> {
        self.nodes.clear();
        self.node(0)
    }

    fn node(&mut self, depth: usize) -> Parsed<()> {
        let first = self.peek();
        let at = self.at;
        let token = match first {
            b'"' => Token::String(self.string()?),
            b'[' | b'{' => return self.container(first == b'{', depth),
            _ => self.bare_word()?,
        };
        self.nodes.push(Node { token, at, size: 1 });
        Ok(())
    }

    fn container(&mut self, is_object: bool, depth: usize) -> Parsed<()> {
        // An instance and its attributes take two levels that Part 21 does not need.
        if depth >= limits::NESTING + 2 {
            return Err(Fault::new(self.at, format!("nested more than {} levels deep", limits::NESTING)));
        }
        let (token, closer) = if is_object { (Token::Object, b'}') } else { (Token::Array, b']') };
        let index = self.nodes.len();
        self.nodes.push(Node { token, at: self.at, size: 1 });
        self.at += 1;
        let mut more = self.peek() != closer;
        while more {
            if is_object {
                let at = self.at;
                let token = Token::String(self.key()?);
                self.nodes.push(Node { token, at, size: 1 });
            }
            self.node(depth + 1)?;
            more = self.more(closer);
        }
        self.at += 1;
        self.nodes[index].size = self.nodes.len() - index;
        Ok(())
    }

    fn bare_word(&mut self) -> Parsed<Token<'a>> {
        let rest = &self.text[self.at..];
        let in_word = |b: &u8| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.' | b'#');
        let word = &rest[..rest.bytes().take_while(in_word).count()];
        let token = match word.as_bytes() {
            _ if is_number(word) => Token::Number(word),
            b"null" => Token::Null,
            b"true" | b"false" => Token::Bool(word == "true"),
            [b'#', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => {
                self.repair(self.at, "an instance name is not in quotes");
                Token::String(word.into())
            }
            [] => return Err(self.unexpected("a value")),
            _ => {
                let message = format!("`{}` is not a JSON value", crate::finding::excerpt(word));
                return Err(Fault::new(self.at, message));
            }
        };
        self.at += word.len();
        Ok(token)
    }

    #[inline]
    fn plain_run(&mut self) -> &'a str {
        let start = self.at;
        self.at += self.text.as_bytes()[start..]
            .iter()
            .take_while(|&&b| b != b'"' && b != b'\\' && b >= b' ')
            .count();
        &self.text[start..self.at]
    }

    #[inline]
    fn string(&mut self) -> Parsed<Cow<'a, str>> {
        self.at += 1;
        let plain = self.plain_run();
        if self.byte(self.at) == b'"' {
            self.at += 1;
            return Ok(plain.into());
        }
        self.escaped_string(plain.to_owned()).map(Cow::Owned)
    }

    fn escaped_string(&mut self, mut text: String) -> Parsed<String> {
        while self.byte(self.at) != b'"' {
            match self.byte(self.at) {
                b'\\' => text.push(self.escape()?),
                b'\t' => {
                    self.repair(self.at, "a tab in a string is not escaped");
                    self.at += 1;
                    text.push('\t');
                }
                _ => return Err(self.unexpected("the `\"` that closes the string")),
            }
            text.push_str(self.plain_run());
        }
        self.at += 1;
        Ok(text)
    }

    /// An unknown escape is an error, not a lone backslash: in `C:\work\new` the `\n` would then
    /// be misread.
    fn escape(&mut self) -> Parsed<char> {
        let unit = |at: usize| {
            let digits =
                self.text.get(at..at + 6)?.strip_prefix("\\u").filter(|digits| !digits.starts_with('+'))?;
            u16::from_str_radix(digits, 16).ok()
        };
        let units = [self.at, self.at + 6].into_iter().map_while(unit);
        let fault = |message: &str| Err(Fault::new(self.at, message));
        let (character, length) = match self.byte(self.at + 1) {
            itself @ (b'"' | b'\\' | b'/') => (char::from(itself), 2),
            b'b' => ('\x08', 2),
            b'f' => ('\x0c', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            _ => match char::decode_utf16(units).next() {
                Some(Ok(character)) => (character, 6 * character.len_utf16()),
                Some(Err(_)) => {
                    return fault("this escape is half of a surrogate pair, which is no character");
                }
                None => return fault("this is not an escape of JSON; a backslash is written `\\\\`"),
            },
        };
        self.at += length;
        Ok(character)
    }
}

fn is_number(word: &str) -> bool {
    fn digits(bytes: &[u8]) -> Option<&[u8]> {
        let count = bytes.iter().take_while(|b| b.is_ascii_digit()).count();
        (count > 0).then_some(&bytes[count..])
    }
    let unsigned = word.strip_prefix('-').unwrap_or(word).as_bytes();
    let mut rest = if let [b'0', rest @ ..] = unsigned { Some(rest) } else { digits(unsigned) };
    if let Some([b'.', fraction @ ..]) = rest {
        rest = digits(fraction);
    }
    if let Some([b'e' | b'E', b'+' | b'-', exponent @ ..] | [b'e' | b'E', exponent @ ..]) = rest {
        rest = digits(exponent);
    }
    rest.is_some_and(<[u8]>::is_empty)
}

#[cfg(test)]
mod tests {
    use super::super::tree::{Json, push_string};
    use super::*;

    fn string(text: &str) -> Result<String, String> {
        let mut parser = Parser::new(text, 0);
        parser.value().map_err(|fault| fault.message)?;
        Ok(Json::of(&parser.nodes).as_str().unwrap().to_owned())
    }

    #[test]
    fn every_escape_is_read() {
        assert_eq!(string(r#""\"\\\/\b\f\n\r\t\u0410\ud83d\uDE00""#).unwrap(), "\"\\/\x08\x0c\n\r\tА😀");
    }

    #[test]
    fn what_is_no_escape_is_refused() {
        for text in [r#""C:\work""#, r#""\u41""#, r#""\u+041""#, r#""\uяяя""#, r#""\"#] {
            assert!(string(text).unwrap_err().contains("not an escape"), "{text}");
        }
        for text in [r#""\ud83d""#, r#""\ude00\ud83d""#] {
            assert!(string(text).unwrap_err().contains("half of a surrogate pair"), "{text}");
        }
    }

    #[test]
    fn any_character_comes_back() {
        let text = String::from_iter(('\0'..='\u{17f}').chain(['\u{2028}', '😀']));
        let mut written = String::new();
        push_string(&text, &mut written);
        assert!(is_valid(&written));
        assert_eq!(string(&written).unwrap(), text);
    }

    #[test]
    fn only_the_numbers_of_json_are_numbers() {
        assert!(["0", "-0", "10", "0.5", "-1.5e+3", "1E5"].into_iter().all(is_number));
        assert!(!["", "-", "01", "+1", "1.", ".5", "1e", "1e+", "1.5.1", "0x1"].into_iter().any(is_number));
    }
}
