//! The error of the generator.

use std::path::PathBuf;
use std::{fmt, io};

use express_sema::Diagnostics;

#[cfg(doc)]
use crate::Config;

/// Why no bindings were made.
#[non_exhaustive]
pub enum Error {
    /// The schema cannot be found, or has errors.
    Schema(Diagnostics),
    /// [`Config::only`] names an entity that the schema does not have.
    #[non_exhaustive]
    UnknownEntity {
        /// The name that was given.
        name: String,
        /// A near one.
        suggestion: Option<String>,
    },
    /// There is no folder to write to.
    NoOutDir,
    /// The code cannot be written.
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// What was given to [`Config::type_attribute`] or [`Config::field_attribute`] is not an attribute
    /// that the type or field can have.
    #[non_exhaustive]
    BadAttribute {
        /// The text that was given.
        attribute: String,
        /// What is wrong with it.
        reason: String,
    },
    /// [`Config::type_attribute`] or [`Config::field_attribute`] names nothing that is generated.
    #[non_exhaustive]
    NoMatch {
        /// The name that was given.
        name: String,
        /// What may have been meant.
        suggestion: Option<String>,
    },
}

impl From<Diagnostics> for Error {
    fn from(diagnostics: Diagnostics) -> Error {
        Error::Schema(diagnostics)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Schema(diagnostics) => diagnostics.fmt(f),
            Error::UnknownEntity { name, suggestion: None } => write!(f, "the schema has no entity `{name}`"),
            Error::UnknownEntity { name, suggestion: Some(help) } => {
                write!(f, "the schema has no entity `{name}`; {help}")
            }
            Error::NoOutDir => {
                f.write_str("OUT_DIR is not set: call this from a build script, or give `Config::out_dir`")
            }
            Error::Io { path, source } => write!(f, "{}: {source}", path.display()),
            Error::BadAttribute { attribute, reason } => {
                write!(f, "the attribute `{attribute}` cannot be added: {reason}")
            }
            Error::NoMatch { name, suggestion } => {
                write!(f, "an attribute is given for `{name}`, which names nothing that is generated")?;
                suggestion.iter().try_for_each(|help| write!(f, "; {help}"))
            }
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Error::Schema(diagnostics) => Some(diagnostics),
            Error::Io { source, .. } => Some(source),
            _ => None,
        }
    }
}

/// As for `Display`, since this is what a build script prints when it fails.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}
