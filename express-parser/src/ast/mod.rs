//! The syntax tree. Clause numbers are those of ISO 10303-11.
//!
//! The tree follows the language, which is fixed, so its enums can be matched exhaustively.

mod declaration;
mod expression;
mod statement;

pub use declaration::*;
pub use expression::*;
pub use statement::*;

use std::ops::Range;

/// A range of bytes in the parsed text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// The span as an index into the text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        let offset = |at| u32::try_from(at).unwrap_or(u32::MAX);
        Span { start: offset(range.start), end: offset(range.end) }
    }
}

/// An identifier.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name {
    /// The name in lower case, since case has no meaning. The span gives its spelling.
    pub text: String,
    /// Where it stands.
    pub span: Span,
}

/// A `(* remark *)` or a `-- remark`.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// The dotted name, in lower case, of what the remark says it is about.
    pub tag: Option<String>,
    /// What stands between the delimiters, after the tag.
    pub text: String,
    /// Where it stands, delimiters included.
    pub span: Span,
}

/// The content of one file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct File {
    /// The schemas, in order.
    pub schemas: Vec<Schema>,
    /// The remarks, in order.
    pub remarks: Vec<Remark>,
}

/// `SCHEMA` (9.3).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Schema {
    /// Its name.
    pub name: Name,
    /// Its version identifier.
    pub version: Option<String>,
    /// What it takes from other schemas.
    pub interfaces: Vec<Interface>,
    /// What it declares, in order.
    pub declarations: Vec<Declaration>,
    /// The whole schema.
    pub span: Span,
}

/// `USE FROM` or `REFERENCE FROM` (clause 11).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Interface {
    /// Whether it is `USE FROM`.
    pub is_use: bool,
    /// The foreign schema.
    pub schema: Name,
    /// The listed items; `None` takes all.
    pub items: Option<Vec<Import>>,
}

/// One item of an interface's list.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Import {
    /// Its name in the foreign schema.
    pub name: Name,
    /// The name after `AS`.
    pub alias: Option<Name>,
}
