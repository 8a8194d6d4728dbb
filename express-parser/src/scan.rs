//! The pass before the grammar: takes out remarks, and bounds nesting so that no later stage can
//! overflow its stack.

use crate::ast::{Remark, Span};
use crate::{MAX_NESTING, SyntaxError};

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Word,
    Remark,
    TailRemark,
    Open,
    Close,
    Semicolon,
    /// White space that the grammar does not know, such as a no-break space.
    Blank,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl Scanner<'_> {
    fn next(&mut self) -> Result<Option<(Token, Span)>, SyntaxError> {
        let bytes = self.text.as_bytes();
        while let Some(&byte) = bytes.get(self.at) {
            let start = self.at;
            self.at += 1;
            let token = match (byte, bytes.get(self.at)) {
                (b'a'..=b'z' | b'A'..=b'Z', _) => {
                    self.skip_while(|b| b.is_ascii_alphanumeric() || b == b'_');
                    Token::Word
                }
                (b'(', Some(b'*')) => self.embedded_remark(start)?,
                (b'-', Some(b'-')) => {
                    self.skip_while(|b| b != b'\n');
                    Token::TailRemark
                }
                (b'\'', _) => {
                    self.skip_while(|b| b != b'\'');
                    if self.at == bytes.len() {
                        return Err(SyntaxError::new(start..start + 1, "this string is never closed"));
                    }
                    self.at += 1;
                    continue;
                }
                (b'(' | b'[' | b'{', _) => Token::Open,
                (b')' | b']' | b'}', _) => Token::Close,
                (b';', _) => Token::Semicolon,
                (0xC0.., _) => {
                    self.skip_while(|b| b & 0xC0 == 0x80);
                    if !self.text[start..].starts_with(|c: char| c.is_whitespace() || c == '\u{feff}') {
                        continue;
                    }
                    Token::Blank
                }
                _ => continue,
            };
            return Ok(Some((token, Span::from(start..self.at))));
        }
        Ok(None)
    }

    fn skip_while(&mut self, keep: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&b| keep(b)).count();
    }

    /// Embedded remarks nest (7.1.6.1).
    fn embedded_remark(&mut self, start: usize) -> Result<Token, SyntaxError> {
        let mut depth = 0_usize;
        self.at = start;
        while let Some(pair) = self.text.as_bytes().get(self.at..self.at + 2) {
            match pair {
                b"(*" => depth += 1,
                b"*)" => depth -= 1,
                _ => {
                    self.at += 1;
                    continue;
                }
            }
            self.at += 2;
            if depth == 0 {
                return Ok(Token::Remark);
            }
        }
        Err(SyntaxError::new(start..start + 2, "this remark is never closed"))
    }
}

/// The text with spaces in place of its remarks, so that offsets stay true, and the remarks.
pub(crate) fn separate_remarks(text: &str) -> Result<(String, Vec<Remark>), SyntaxError> {
    if u32::try_from(text.len()).is_err() {
        return Err(SyntaxError::new(0..0, "a schema file may not be larger than 4 GiB"));
    }
    let mut scanner = Scanner { text, at: 0 };
    let mut code = String::with_capacity(text.len());
    let mut remarks = Vec::new();
    let mut nesting = Nesting::default();
    while let Some((token, span)) = scanner.next()? {
        let written = &text[span.range()];
        if let Token::Remark | Token::TailRemark | Token::Blank = token {
            code.push_str(&text[code.len()..span.range().start]);
            code.extend(written.bytes().map(|b| if b == b'\n' { '\n' } else { ' ' }));
        }
        match token {
            Token::Remark => remarks.push(remark(&written[2..written.len() - 2], span)),
            Token::TailRemark => remarks.push(remark(&written[2..], span)),
            _ if nesting.after(token, written) > MAX_NESTING => {
                let message = format!("nested more than {MAX_NESTING} levels deep");
                return Err(SyntaxError::new(span, message));
            }
            _ => {}
        }
    }
    code.push_str(&text[code.len()..]);
    Ok((code, remarks))
}

/// A remark may open with a tag in double quotes that names its subject (7.1.6.3).
fn remark(content: &str, span: Span) -> Remark {
    let is_path = |tag: &str| tag.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'.');
    let tagged = content.strip_prefix('"').and_then(|rest| rest.split_once('"'));
    let (tag, text) = match tagged {
        Some((tag, text)) if is_path(tag) => (Some(tag.to_ascii_lowercase()), text),
        _ => (None, content),
    };
    Remark { tag, text: text.to_owned(), span }
}

#[derive(Default)]
struct Nesting {
    brackets: usize,
    blocks: usize,
    /// `LIST OF LIST OF ...` nests without anything to close it.
    aggregates: usize,
}

impl Nesting {
    fn after(&mut self, token: Token, written: &str) -> usize {
        const BLOCKS: [&str; 7] = ["if", "repeat", "case", "begin", "alias", "function", "procedure"];
        let is_block = |word: &str| BLOCKS.iter().any(|block| block.eq_ignore_ascii_case(word));
        match token {
            Token::Open => self.brackets += 1,
            Token::Close => self.brackets = self.brackets.saturating_sub(1),
            Token::Semicolon => self.aggregates = 0,
            _ if is_block(written) => self.blocks += 1,
            _ if written.eq_ignore_ascii_case("of") => self.aggregates += 1,
            _ => {
                let closes_block = match written.split_once('_') {
                    Some((head, tail)) => head.eq_ignore_ascii_case("end") && is_block(tail),
                    None => written.eq_ignore_ascii_case("end"),
                };
                if closes_block {
                    self.blocks = self.blocks.saturating_sub(1);
                }
            }
        }
        self.brackets + self.blocks + self.aggregates
    }
}

/// The names of the schemas in a file, in lower case, found without parsing it.
///
/// A file with a syntax error still gives its names, so that the error can be shown to whoever
/// asks for one of them.
pub fn schema_names(text: &str) -> Vec<String> {
    let [names] = names_after(text, ["schema"]);
    names
}

/// The string that follows the name of a schema, found without parsing.
pub fn schema_version(text: &str, schema: &str) -> Option<String> {
    let mut scanner = Scanner { text, at: 0 };
    let mut follows_keyword = false;
    while let Ok(Some((token, span))) = scanner.next() {
        let word = &text[span.range()];
        if follows_keyword && word.eq_ignore_ascii_case(schema) {
            let rest = text[span.range().end..].trim_start().strip_prefix('\'')?;
            return Some(rest.split_once('\'')?.0.to_owned());
        }
        if token == Token::Word {
            follows_keyword = word.eq_ignore_ascii_case("schema");
        }
    }
    None
}

/// The places of the words in a piece of EXPRESS, outside its strings and remarks.
pub fn words(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut scanner = Scanner { text, at: 0 };
    let tokens = std::iter::from_fn(|| scanner.next().ok().flatten());
    tokens.filter(|(token, _)| *token == Token::Word).map(|(_, span)| span.range()).collect()
}

/// Like [`schema_names`], for the names that follow each of some keywords.
pub fn names_after<const N: usize>(text: &str, keywords: [&str; N]) -> [Vec<String>; N] {
    let mut scanner = Scanner { text, at: 0 };
    let mut names = keywords.map(|_| Vec::new());
    let mut keyword: Option<usize> = None;
    while let Ok(Some((token, span))) = scanner.next() {
        if token == Token::Word {
            let word = &text[span.range()];
            if let Some(keyword) = keyword {
                names[keyword].push(word.to_ascii_lowercase());
            }
            keyword = keywords.iter().position(|keyword| word.eq_ignore_ascii_case(keyword));
        }
    }
    names
}
