//! What build scripts call.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use express_sema::{Diagnostic, Diagnostics, Loader, Schema};

use crate::context::Context;
use crate::selection::Selection;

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
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Error::Schema(diagnostics) => Some(diagnostics),
            Error::Io { source, .. } => Some(source),
            Error::UnknownEntity { .. } | Error::NoOutDir => None,
        }
    }
}

/// As for `Display`, since this is what a build script prints when it fails.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

/// Where schemas are, and what to generate from them.
#[derive(Debug, Clone, Default)]
pub struct Config {
    loader: Loader,
    root: Option<String>,
    out_dir: Option<PathBuf>,
    only: Option<Vec<String>>,
    subtypes: bool,
    no_rules: bool,
    serde: bool,
    is_quiet: bool,
}

impl Config {
    /// Generates everything, rules included, without `serde`.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a folder in which schemas are looked up by name. Those of `EXPRESS_PATH` follow.
    pub fn include_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.loader = self.loader.include_dir(folder);
        self
    }

    /// Adds schemas that a crate ships, such as `expressgen::SCHEMAS`. They are searched last.
    pub fn embedded(mut self, files: &'static [(&'static str, &'static str)]) -> Self {
        self.loader = self.loader.embedded(files);
        self
    }

    /// Names the root, for a file that has several schemas.
    pub fn root(mut self, schema: impl Into<String>) -> Self {
        self.root = Some(schema.into());
        self
    }

    /// Generates types and rules only for these entities and what they need. Instances of the
    /// others still load, have their structure checked, and are written back.
    pub fn only(mut self, entities: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.only.get_or_insert_default().extend(entities.into_iter().map(Into::into));
        self
    }

    /// Whether [`only`](Self::only) also takes the subtypes of its entities, and of all that their
    /// attributes can refer to, so that any instance which they lead to has a type.
    pub fn subtypes(mut self, subtypes: bool) -> Self {
        self.subtypes = subtypes;
        self
    }

    /// Whether `WHERE` and global rules are generated. Without them the bindings compile faster,
    /// and validation counts those rules as skipped. Derived attributes stay, and a function that is
    /// missing is only a warning.
    pub fn rules(mut self, rules: bool) -> Self {
        self.no_rules = !rules;
        self
    }

    /// Whether the types derive `Serialize` and `Deserialize`. That needs the `serde` feature of
    /// `express-runtime`.
    pub fn serde(mut self, serde: bool) -> Self {
        self.serde = serde;
        self
    }

    /// Whether [`compile`](Self::compile) takes a warning about the schema as an error.
    pub fn strict(mut self, strict: bool) -> Self {
        self.loader = self.loader.strict(strict);
        self
    }

    /// Makes [`compile`](Self::compile) leave out the warnings that have this code.
    pub fn allow(mut self, code: impl Into<String>) -> Self {
        self.loader = self.loader.allow(code);
        self
    }

    /// Whether [`compile`](Self::compile) keeps quiet about warnings, for which it has one line otherwise.
    pub fn quiet(mut self, quiet: bool) -> Self {
        self.is_quiet = quiet;
        self
    }

    /// Writes to this folder instead of `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Generates bindings for `schema`, which is a file or a schema's name, as
    /// `<name in lower case>.rs`. Tells cargo of every file that was read, and of any warnings.
    ///
    /// # Errors
    ///
    /// The schema cannot be found or has errors, or the code cannot be written.
    pub fn compile(&self, schema: impl AsRef<Path>) -> Result<(), Error> {
        let folder = self
            .out_dir
            .clone()
            .or_else(|| std::env::var_os("OUT_DIR").map(PathBuf::from))
            .ok_or(Error::NoOutDir)?;
        let loader = self.loader.clone().express_path().allow_missing_functions(self.no_rules);
        let loaded = match Loader::schema_name(schema.as_ref()) {
            Some(name) => loader.load(Some(name))?,
            None => loader.file(schema).load(self.root.as_deref())?,
        };
        println!("cargo:rerun-if-env-changed=EXPRESS_PATH");
        loaded.paths.iter().for_each(|path| println!("cargo:rerun-if-changed={}", path.display()));
        if let Some(line) = warning_line(loaded.schema.name(), &loaded.warnings).filter(|_| !self.is_quiet) {
            println!("cargo:warning={line}");
        }
        let path = folder.join(format!("{}.rs", loaded.schema.name()));
        let code = self.generate(&loaded.schema)?;
        if fs::read(&path).is_ok_and(|old| old == code.as_bytes()) {
            return Ok(());
        }
        fs::write(&path, code).map_err(|source| Error::Io { path, source })
    }

    /// The bindings for a schema that is already loaded. The same input gives the same bytes on
    /// every platform.
    ///
    /// # Errors
    ///
    /// [`Config::only`] names an entity that the schema does not have.
    pub fn generate(&self, schema: &Schema) -> Result<String, Error> {
        let schema = &express_sema::with_deep_stack(|| express_sema::plan::plan_for_compiler(schema.clone()));
        let selection = Selection::new(schema, self.only.as_deref(), self.subtypes, !self.no_rules)?;
        let context = Context::new(schema, &selection, self.serde);
        Ok(express_sema::with_deep_stack(|| crate::emit::bindings(&context)))
    }
}

/// The first warning, and how many there are.
fn warning_line(schema: &str, warnings: &[Diagnostic]) -> Option<String> {
    let Diagnostic { place, message, code, .. } = warnings.first()?;
    let place = place.iter().map(|place| format!("{}:{}: ", place.path, place.line)).collect::<String>();
    let code = code.iter().map(|code| format!(" [{code}]")).collect::<String>();
    let more = match warnings.len() - 1 {
        0 => String::new(),
        more => format!("; `expressgen check` shows {more} more in {schema}"),
    };
    Some(format!("{place}{message}{code}{more}").replace(char::is_control, " "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_warnings_make_one_line() {
        let line = |rules: &str| {
            let text = format!("SCHEMA s;\nENTITY e; WHERE {rules} END_ENTITY; END_SCHEMA;");
            warning_line("s", &Loader::new().text("s.exp", text).load(None).unwrap().warnings)
        };
        assert_eq!(line("a : TRUE;"), None);
        assert_eq!(
            line("a : 1; b : 2; c : 3;").unwrap(),
            "s.exp:2: a rule is LOGICAL, and this is INTEGER [not-logical]; `expressgen check` shows 2 more in s"
        );
    }
}
