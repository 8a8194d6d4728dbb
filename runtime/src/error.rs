//! Why a job could not be done. Faults in data that could be read are findings instead.

use std::path::PathBuf;
use std::{fmt, io};

use crate::Findings;

/// The result of a fallible call of this crate or of generated code.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job could not be done.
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
    /// The input is in none of the formats, or cannot be unpacked or decoded.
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
        /// Whether a derived or inverse attribute just has no value here. See [`Optional`].
        is_absent: bool,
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
        /// The names of those that refer to it; none if it is an anchor that does.
        by: Vec<u64>,
    },
    /// The entities do not make a legal instance.
    Combination(String),
    /// There is no entity, attribute or instance of that name.
    UnknownName(String),
    /// An instance or anchor cannot be copied.
    Copy(String),
    /// The model cannot hold any more.
    Full,
    /// The tables of a schema are damaged, or from a newer generator.
    Tables(String),
    /// A deserialized reference names an instance that is not of its type.
    #[non_exhaustive]
    WrongEntity {
        /// The name of the instance.
        instance: u64,
        /// The entity of the reference's type.
        expected: String,
        /// The entity of the instance.
        found: String,
    },
}

impl Error {
    pub(crate) fn attribute(instance: Option<u64>, attribute: String, message: String) -> Error {
        Error::Attribute { instance, attribute, message, is_absent: false }
    }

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
            Error::Attribute { instance: Some(name), attribute, message, .. } => {
                write!(f, "#{name} {attribute}: {message}")
            }
            Error::Attribute { instance: None, attribute, message, .. } => {
                write!(f, "{attribute}: {message}")
            }
            Error::ForeignRef => f.write_str("the reference belongs to another model"),
            Error::Derived => f.write_str("the value is derived, and is not an instance of the model"),
            Error::Removed => f.write_str("the instance has been removed"),
            Error::Copy(message) => write!(f, "cannot copy {message}"),
            Error::Referenced { instance, by } if by.is_empty() => {
                write!(f, "#{instance} is still referred to by an anchor")
            }
            Error::Referenced { instance, by } => {
                let names: Vec<_> = by.iter().take(5).map(|name| format!("#{name}")).collect();
                let more = if by.len() > names.len() { " and others" } else { "" };
                write!(f, "#{instance} is still referred to by {}{more}", names.join(", "))
            }
            Error::WrongEntity { instance, expected, found } => {
                write!(f, "#{instance} ({found}) is no {expected}")
            }
            Error::Full => f.write_str("the model has reached its greatest size"),
            Error::Tables(message) => write!(f, "cannot load the schema's tables: {message}"),
        }
    }
}

/// As for `Display`, since this is what `main` prints when it returns an error.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// For a derived or inverse attribute that may rightly have no value: `group.id(&model).optional()?`.
///
/// Bindings bring it into scope.
pub trait Optional<T> {
    /// `None` for such an absent value. Any other error stays one.
    fn optional(self) -> Result<Option<T>>;
}

impl<T> Optional<T> for Result<T> {
    fn optional(self) -> Result<Option<T>> {
        match self {
            Err(Error::Attribute { is_absent: true, .. }) => Ok(None),
            other => other.map(Some),
        }
    }
}
