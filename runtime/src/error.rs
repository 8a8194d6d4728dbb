//! Why a job could not be done. Faults in data that could be read are findings instead.

use std::path::PathBuf;
use std::{fmt, io};

use crate::Findings;

/// The result of a fallible call of this crate or of generated code.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file or stream could not be read or written.
    #[non_exhaustive]
    Io {
        /// The file, if there is one.
        path: Option<PathBuf>,
        /// What the system said.
        source: io::Error,
    },
    /// The input is neither Part 21 nor STEP-JSON, or cannot be unpacked or decoded.
    Input(String),
    /// Writing would have lost data, so nothing was written. The findings say what.
    Loss(Findings),
    /// An attribute has no value of its type, or a value cannot be stored.
    #[non_exhaustive]
    Attribute {
        /// The name of the instance, if it is in the model.
        instance: Option<u64>,
        /// The attribute, as `entity.attribute`.
        attribute: String,
        /// What is wrong with the value.
        message: String,
    },
    /// The reference belongs to another model.
    ForeignRef,
    /// The instance has been removed.
    Removed,
    /// The reference is to a value that a derivation constructs, which is not in the model.
    Derived,
    /// The instance cannot be removed while others refer to it.
    #[non_exhaustive]
    Referenced {
        /// Its name.
        instance: u64,
        /// The names of those that refer to it.
        by: Vec<u64>,
    },
    /// The entities do not make a legal instance.
    Combination(String),
    /// The schema has no entity of that name, or the entity no such attribute.
    UnknownName(String),
    /// The model cannot hold any more.
    Full,
    /// The tables of a schema are damaged, or from a newer generator.
    Tables(String),
}

impl Error {
    pub(crate) fn io(path: &std::path::Path) -> impl FnOnce(io::Error) -> Error {
        move |source| Error::Io { path: Some(path.to_owned()), source }
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Error::Io { path: None, source }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Io { path: Some(path), source } => write!(f, "{}: {source}", path.display()),
            Error::Io { path: None, source } => source.fmt(f),
            Error::Input(message) | Error::Combination(message) | Error::UnknownName(message) => {
                f.write_str(message)
            }
            Error::Loss(findings) => {
                f.write_str("writing would lose data")?;
                findings.errors().take(1).try_for_each(|first| write!(f, ": {}", first.message))
            }
            Error::Attribute { instance: Some(name), attribute, message } => {
                write!(f, "#{name} {attribute}: {message}")
            }
            Error::Attribute { instance: None, attribute, message } => write!(f, "{attribute}: {message}"),
            Error::ForeignRef => f.write_str("the reference belongs to another model"),
            Error::Derived => f.write_str("the value is derived, and is not an instance of the model"),
            Error::Removed => f.write_str("the instance has been removed"),
            Error::Referenced { instance, by } => {
                let names: Vec<_> = by.iter().take(5).map(|name| format!("#{name}")).collect();
                let more = if by.len() > names.len() { " and others" } else { "" };
                write!(f, "#{instance} is still referred to by {}{more}", names.join(", "))
            }
            Error::Full => f.write_str("the model has reached its greatest size"),
            Error::Tables(message) => write!(f, "cannot load the schema's tables: {message}"),
        }
    }
}

impl std::error::Error for Error {}
