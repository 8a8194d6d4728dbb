//! What build scripts call.

use std::fs;
use std::path::{Path, PathBuf};

use express_sema::{Diagnostic, Loader, Schema};

use crate::additions::{Additions, Requests};
use crate::context::Context;
use crate::selection::Selection;
use crate::{Derive, Error};

/// Where schemas are, and what to generate from them.
#[derive(Debug, Clone, Default)]
pub struct Config {
    loader: Loader,
    root: Option<String>,
    out_dir: Option<PathBuf>,
    only: Option<Vec<String>>,
    subtypes: bool,
    no_rules: bool,
    additions: Requests,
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
        self.additions.serde = serde;
        self
    }

    /// Derives each of these traits for all generated types that can have it: a struct with a real
    /// cannot be `Eq`, nor one with a string `Copy`. Leave out those that your crate implements itself.
    ///
    /// ```
    /// use express_codegen::{Config, Derive, Loader};
    ///
    /// let express = "SCHEMA shop; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;";
    /// let schema = Loader::new().text("shop.exp", express).load(None)?.schema;
    /// let code = Config::new().derive([Derive::Copy, Derive::Eq]).generate(&schema)?;
    /// assert!(code.contains("#[derive(Clone, PartialEq, Copy)]\n    pub struct Bolt"));
    /// # Ok::<(), express_codegen::Error>(())
    /// ```
    pub fn derive(mut self, traits: impl IntoIterator<Item = Derive>) -> Self {
        self.additions.derives.extend(traits);
        self
    }

    /// Puts Rust attributes on the struct or enum called `name`, in EXPRESS or in Rust. The name `*`
    /// stands for all entities and types of the schema. A trait that is derived already is passed over.
    ///
    /// ```
    /// use express_codegen::{Config, Loader};
    ///
    /// let express = "SCHEMA shop; ENTITY hex_bolt; size : OPTIONAL REAL; END_ENTITY; END_SCHEMA;";
    /// let schema = Loader::new().text("shop.exp", express).load(None)?.schema;
    /// let code = Config::new()
    ///     .serde(true)
    ///     .type_attribute("*", r#"#[serde(rename_all = "camelCase")]"#)
    ///     .type_attribute("hex_bolt", "#[derive(Default)]")
    ///     .field_attribute("hex_bolt.size", "#[serde(default)]")
    ///     .generate(&schema)?;
    /// assert!(code.contains("#[derive(Clone, PartialEq, Default)]"));
    /// # Ok::<(), express_codegen::Error>(())
    /// ```
    pub fn type_attribute(mut self, name: impl Into<String>, attribute: impl Into<String>) -> Self {
        self.additions.of_types.push((name.into(), attribute.into()));
        self
    }

    /// Puts Rust attributes on the field or variant called `name`, which has the form `type.field`. Either
    /// part can be `*`. A subtype's struct has its own copy of an inherited field, so `part.name` is the
    /// field of `Part` alone, and `*.name` that of every struct.
    pub fn field_attribute(mut self, name: impl Into<String>, attribute: impl Into<String>) -> Self {
        self.additions.of_fields.push((name.into(), attribute.into()));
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

    /// Writes to this folder instead of `OUT_DIR`, and creates it if need be.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Generates bindings for `schema`, which is a file or a schema's name, as
    /// `<name in lower case>.rs`. Tells cargo of every file that was read, and of any warnings.
    ///
    /// # Errors
    ///
    /// As for [`generate`](Self::generate); or the schema cannot be found or has errors, or the code
    /// cannot be written.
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
        fs::create_dir_all(&folder).map_err(|source| Error::Io { path: folder, source })?;
        fs::write(&path, code).map_err(|source| Error::Io { path, source })
    }

    /// The bindings for a schema that is already loaded. The same input gives the same bytes on
    /// every platform.
    ///
    /// # Errors
    ///
    /// [`Config::only`] names an entity that the schema does not have, or an attribute to be added is
    /// not Rust or is for a name that is not generated.
    pub fn generate(&self, schema: &Schema) -> Result<String, Error> {
        express_sema::with_deep_stack(|| {
            let mut schema = express_sema::plan::plan_for_compiler(schema.clone());
            crate::rules::tidy(&mut schema);
            let selection = Selection::new(&schema, self.only.as_deref(), self.subtypes, !self.no_rules)?;
            let context = Context::new(&schema, &selection);
            let additions = Additions::new(&context, &self.additions)?;
            Ok(crate::emit::bindings(&Context { additions, ..context }))
        })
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
