//! The formats of exchange files, side by side. A new one is a variant of [`Format`], a place in
//! [`Format::ALL`], and a [`Syntax`]; nothing outside this folder tells them apart.

mod json;
pub(crate) mod part21;
pub(crate) mod pieces;
#[cfg_attr(not(feature = "xml"), path = "xml/absent.rs")]
mod xml;

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::Path;

use crate::output::{Output, unpacked_name};
use crate::store::InstanceId;
use crate::threads::Threads;
use crate::{Error, Findings, Result, Store, WriteOptions};

/// The formats of exchange files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// ISO 10303-21: `.stp`, `.step`, `.p21`, `.ifc`.
    Part21,
    /// STEP-JSON, of GOST R 2.525 and GOST R 77.404.
    Json,
    /// ISO 10303-28: `.xml`, `.ifcxml`. It needs the feature `xml`.
    Xml,
}

/// What a format is called.
#[doc(hidden)]
pub struct FormatNames {
    /// In a message.
    pub title: &'static str,
    /// On a command line.
    pub flag: &'static str,
    /// Of its files, in lower case.
    pub endings: &'static [&'static str],
}

const XML_NAMES: FormatNames = FormatNames { title: "XML", flag: "xml", endings: &["xml", "ifcxml"] };

/// A value of an instance, or the element of it that `indexes` lead to, from zero.
pub(crate) struct ValuePath<'a> {
    pub store: &'a Store,
    pub id: InstanceId,
    pub slot: usize,
    pub indexes: Vec<usize>,
}

/// All that there is to know about one format.
pub(crate) trait Syntax {
    fn names(&self) -> FormatNames;

    /// `None` unless the text starts like this format. The error says why it is not of it after all.
    fn claims(&self, text: &str) -> Option<Result<(), String>>;

    /// The schemas that the header names.
    fn schemas(&self, text: &str) -> Vec<String>;

    /// The names of the entities and types that the text seems to use, in lower case.
    fn keywords(&self, text: &str) -> BTreeSet<String>;

    /// Fills an empty store, and links it.
    fn read(&self, text: &str, store: &mut Store, threads: Threads, findings: &mut Findings) -> Result<()>;

    fn write(&self, store: &Store, options: &WriteOptions, output: &mut Output) -> Result<()>;

    /// Whether it has a place for named values that fit no attribute.
    fn keeps_strays(&self) -> bool {
        false
    }

    /// Where the instance's name stands, at or after `from`.
    fn name_span(&self, text: &str, from: usize, name: u64) -> Option<Range<usize>>;

    /// Where a value stands, of the instance whose name ends at `from`.
    fn value_span(&self, text: &str, from: usize, path: &ValuePath) -> Option<Range<usize>>;

    /// A part of a line, as a person would rather see it.
    fn legible(&self, text: &str) -> String {
        text.to_owned()
    }
}

impl Format {
    #[doc(hidden)]
    pub const ALL: &[Format] = &[Format::Part21, Format::Json, Format::Xml];

    pub(crate) fn syntax(self) -> &'static dyn Syntax {
        match self {
            Format::Part21 => &part21::Part21,
            Format::Json => &json::StepJson,
            Format::Xml => &xml::Xml,
        }
    }

    #[doc(hidden)]
    pub fn names(self) -> FormatNames {
        self.syntax().names()
    }

    /// The format that a name's ending stands for, before any `.gz`; or else Part 21.
    pub fn of_path(path: impl AsRef<Path>) -> Format {
        let ending = unpacked_name(path.as_ref()).extension().unwrap_or_default().to_ascii_lowercase();
        ending.to_str().and_then(Format::of_ending).unwrap_or(Format::Part21)
    }

    /// `ending` is in lower case.
    pub(crate) fn of_ending(ending: &str) -> Option<Format> {
        Format::ALL.iter().copied().find(|format| format.names().endings.contains(&ending))
    }

    pub(crate) fn of_text(text: &str) -> Result<Format> {
        let claim = |&format: &Format| Some(format.syntax().claims(text)?.map(|()| format));
        let looks_like = || match text.as_bytes()[json::skip_blanks(text, 0)..] {
            [] => "it is empty",
            [b'%', b'P', b'D', b'F', ..] => "it looks like a PDF",
            _ if opens_with(text, "SCHEMA") || opens_with(text, "(*") => "it looks like an EXPRESS schema",
            _ => "it starts with none of `ISO-10303-21;`, `{` and `<`",
        };
        let claimed = Format::ALL.iter().find_map(claim).unwrap_or_else(|| Err(looks_like().to_owned()));
        claimed.map_err(|reason| no_format(&reason))
    }
}

/// Whatever its comments, line breaks and letter case.
fn opens_with(text: &str, word: &str) -> bool {
    let letters = text[json::skip_blanks(text, 0)..].bytes().filter(|b| !matches!(b, b'\r' | b'\n'));
    letters.take(word.len()).map(|b| b.to_ascii_uppercase()).eq(word.bytes())
}

pub(crate) fn no_format(reason: &str) -> Error {
    Error::Input(format!("not a Part 21, STEP-JSON or ISO 10303-28 file: {reason}"))
}
