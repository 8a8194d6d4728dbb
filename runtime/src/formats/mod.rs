//! The formats of exchange files, side by side. A new one is a variant of [`Format`], a place in
//! [`Format::ALL`], and a [`Syntax`]; nothing outside this folder tells them apart, and none of them names another.

mod json;
pub(crate) mod notation;
mod part21;
pub(crate) mod pieces;
pub(crate) mod syntax;
#[cfg_attr(not(feature = "xml"), path = "xml/absent.rs")]
mod xml;

use std::path::Path;

use self::notation::json::parser::skip_blanks;
use self::syntax::{FormatNames, Syntax, no_format, opens_with};
use crate::Result;
use crate::packing::unpacked_name;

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
        let looks_like = || match text.as_bytes()[skip_blanks(text, 0)..] {
            [] => "it is empty",
            [b'%', b'P', b'D', b'F', ..] => "it looks like a PDF",
            _ if opens_with(text, "SCHEMA") || opens_with(text, "(*") => "it looks like an EXPRESS schema",
            _ => "it starts with none of `ISO-10303-21;`, `{` and `<`",
        };
        let claimed = Format::ALL.iter().find_map(claim).unwrap_or_else(|| Err(looks_like().to_owned()));
        claimed.map_err(|reason| no_format(&reason))
    }
}
