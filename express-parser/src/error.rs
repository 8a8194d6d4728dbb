//! Syntax errors, in the reader's terms rather than the grammar's.

use std::fmt;
use std::sync::Mutex;

use pest::Parser;
use pest::error::InputLocation;

use crate::ast::Span;
use crate::grammar::{Grammar, Rule};

/// A place where the text is not EXPRESS.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxError {
    /// The offending text.
    pub span: Span,
    /// What is wrong with it.
    pub message: String,
}

impl SyntaxError {
    pub(crate) fn new(span: impl Into<Span>, message: impl Into<String>) -> Self {
        Self { span: span.into(), message: message.into() }
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// One of each kind of token. Of the words that can start the same kind of phrase, one is enough.
const PROBES: [(&str, &str); 28] = [
    (";", "`;`"),
    (",", "`,`"),
    (")", "`)`"),
    ("]", "`]`"),
    ("}", "`}`"),
    (":=", "`:=`"),
    (": ", "`:`"),
    ("1", "an expression"),
    ("*", "an operator"),
    ("REAL", "a type"),
    ("RETURN", "a statement"),
    ("x", "a name"),
    ("(", "`(`"),
    ("=", "`=`"),
    ("SCHEMA", "SCHEMA"),
    ("ENTITY", "a declaration"),
    ("OF", "OF"),
    ("FOR", "FOR"),
    ("FROM", "FROM"),
    ("THEN", "THEN"),
    ("END_IF", "END_IF"),
    ("END_REPEAT", "END_REPEAT"),
    ("END_CASE", "END_CASE"),
    ("END_ENTITY", "END_ENTITY"),
    ("END_TYPE", "END_TYPE"),
    ("END_FUNCTION", "END_FUNCTION"),
    ("END_RULE", "END_RULE"),
    ("END_SCHEMA", "END_SCHEMA"),
];

/// Says where `code`, which does not parse, goes wrong, and what could have stood there.
///
/// pest reports named rules only, and our tokens are silent for speed. So each candidate token is
/// put in the place of the error, to see whether the parser gets past it.
pub(crate) fn explain(code: &str) -> SyntaxError {
    let at = token_start(code, furthest(code));
    let context = declaration_so_far(&code[..at]);
    let fits = |probe: &str| {
        let attempt = format!("{context} {probe} \0");
        furthest(&attempt) >= attempt.len() - 1
    };
    let mut expected: Vec<&str> =
        PROBES.iter().filter(|(probe, _)| fits(probe)).map(|probe| probe.1).collect();
    for (wide, narrow) in [
        ("a name", "FOR"),
        ("a name", "FROM"),
        ("an expression", "a name"),
        ("an expression", "`(`"),
        ("a statement", "a name"),
        ("a statement", "`;`"),
        ("a type", "a name"),
        ("an operator", "`=`"),
        ("an operator", "`(`"),
    ] {
        if expected.contains(&wide) {
            expected.retain(|&other| other != narrow);
        }
    }

    let rest = &code[at..];
    let length = rest.find(|c| !is_word_char(c)).unwrap_or(rest.len());
    let found = &rest[..length.max(rest.chars().next().map_or(0, char::len_utf8))];
    let shown = match found.chars().next() {
        None => "the end of the file".to_owned(),
        Some(c) if !c.is_ascii_graphic() => format!("{c:?} (U+{:04X})", u32::from(c)),
        Some(_) => format!("`{found}`"),
    };
    let message = match expected.as_slice() {
        [] => format!("{shown} cannot stand here"),
        [only] => format!("expected {only}, found {shown}"),
        [most @ .., last] => format!("expected {} or {last}, found {shown}", most.join(", ")),
    };
    SyntaxError::new(at..at + found.len(), message)
}

fn is_word_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// How far the parser gets.
fn furthest(code: &str) -> usize {
    // The switch is global and slows every parse, so it is on only for this one.
    static DETAIL: Mutex<()> = Mutex::new(());
    let _only_user = DETAIL.lock();
    pest::set_error_detail(true);
    let result = Grammar::parse(Rule::file, code);
    pest::set_error_detail(false);
    let Err(error) = result else {
        return code.len();
    };
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    error.parse_attempts().map_or(at, |attempts| attempts.max_position.max(at))
}

/// The parser may have looked into a word before refusing it.
fn token_start(code: &str, at: usize) -> usize {
    let before = code[..at].trim_end_matches(is_word_char);
    let reserved = before.len() < at && furthest(&format!("{} \0", &code[..at])) <= at;
    if reserved || code[at..].starts_with(is_word_char) { before.len() } else { at }
}

/// `code` less its complete entities, which do not bear on what may follow and make probing slow.
fn declaration_so_far(code: &str) -> String {
    let lower = code.to_ascii_lowercase();
    let shortened =
        ["end_entity;", "end_function;"].iter().filter_map(|end| Some(lower.rfind(end)? + end.len())).max();
    shortened
        .map(|from| format!("SCHEMA s; {}", &code[from..]))
        .filter(|short| furthest(&format!("{short} \0")) > short.len())
        .unwrap_or_else(|| code.to_owned())
}
