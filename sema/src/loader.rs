//! The way in: says where schemas are, and takes one through the stages.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::load::{File, Origin, Place, Search, Unit, gather, index_by_name, roots};
use crate::resolve::outside_expressions::EXPRESSION_PREFIX;
use crate::stages::{self, Policy};
use crate::{Diagnostic, Diagnostics, Schema};

/// Says where schemas are, and loads them.
///
/// A schema that is wanted by name is looked for in the files and texts that were given, then in
/// the folders, then among the embedded files. What the files are called does not matter.
#[derive(Debug, Clone, Default)]
pub struct Loader {
    given: Vec<Origin>,
    rules: Vec<Origin>,
    folders: Vec<Place>,
    embedded: Vec<Place>,
    policy: Policy,
    root: Option<String>,
}

/// A schema that has been resolved.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The schema.
    pub schema: Schema,
    /// Defects that did not stop it.
    pub warnings: Vec<Diagnostic>,
    /// The files that were read and the folders that were searched.
    pub paths: Vec<PathBuf>,
}

impl Loader {
    /// Knows of no schemas.
    pub fn new() -> Self {
        Self::default()
    }

    /// For an argument that is either a file or a schema's name: the name, if it is one.
    pub fn schema_name(argument: &Path) -> Option<&str> {
        let is_name =
            |text: &&str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_');
        argument.to_str().filter(is_name).filter(|_| !argument.is_file())
    }

    /// Adds a file of schemas.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.given.push(Origin::Path(path.as_ref().to_owned()));
        self
    }

    /// Adds the content of a file of schemas; `name` is for diagnostics.
    pub fn text(mut self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.given.push(Origin::Memory {
            name: name.to_owned(),
            content: content.as_ref().into(),
            profile: None,
        });
        self
    }

    /// Adds the global rules of a file to those of the schema that is loaded, which keeps its name.
    ///
    /// The file may have functions, constants and types too. It needs no `SCHEMA` around them, and if
    /// it has no `USE` or `REFERENCE` it sees all of that schema.
    pub fn rules(mut self, path: impl AsRef<Path>) -> Self {
        self.rules.push(Origin::Path(path.as_ref().to_owned()));
        self
    }

    /// Names the schema to load where [`load`](Loader::load) is given no name.
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.root = Some(name.into());
        self
    }

    /// The name of a constant in added rules that stands for an expression over an instance. Its
    /// declared type is the entity, if the schema has that.
    #[doc(hidden)]
    pub fn expression_name(number: usize) -> String {
        format!("{EXPRESSION_PREFIX}{number}")
    }

    /// Like [`rules`](Loader::rules), for a text in memory.
    #[doc(hidden)]
    pub fn rules_text(mut self, name: &str, text: &str) -> Self {
        self.rules.push(Origin::Memory {
            name: name.to_owned(),
            content: text.as_bytes().into(),
            profile: None,
        });
        self
    }

    /// Adds a folder to search, with the folders inside it.
    pub fn include_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.folders.push(Place::Folder(folder.as_ref().to_owned()));
        self
    }

    /// Adds the folders of the `EXPRESS_PATH` environment variable.
    pub fn express_path(mut self) -> Self {
        let paths = std::env::var_os("EXPRESS_PATH").unwrap_or_default();
        self.folders.extend(std::env::split_paths(&paths).filter(|path| path.is_dir()).map(Place::Folder));
        self
    }

    /// Adds schemas and profiles that are in the program, as pairs of file name and content.
    pub fn embedded(mut self, files: &'static [(&'static str, &'static str)]) -> Self {
        self.embedded.push(Place::Embedded(files));
        self
    }

    /// Whether a warning is an error.
    pub fn strict(mut self, strict: bool) -> Self {
        self.policy.is_strict = strict;
        self
    }

    /// Leaves out the warnings that have this [code](Diagnostic::code).
    pub fn allow(mut self, code: impl Into<String>) -> Self {
        self.policy.allowed.push(code.into());
        self
    }

    /// Whether a function that is declared nowhere is only a warning. What calls it then cannot be
    /// evaluated.
    pub fn allow_missing_functions(mut self, allow: bool) -> Self {
        self.policy.allows_missing_functions = allow;
        self
    }

    /// Lowers rules without these shortcuts, for tests that compare the verdicts.
    #[doc(hidden)]
    pub fn without_shortcuts(mut self, shortcuts: &[crate::LoweringShortcut]) -> Self {
        self.policy.skipped_shortcuts = shortcuts.to_vec();
        self
    }

    fn given_files(&self) -> Result<Vec<Rc<File>>, Diagnostics> {
        self.policy.check_codes()?;
        let contents = self
            .given
            .iter()
            .map(Origin::read)
            .collect::<Result<Vec<_>, _>>()
            .map_err(Diagnostics::unavailable)?;
        let mut files = Vec::new();
        let mut errors = Vec::new();
        for (origin, content) in self.given.iter().zip(contents) {
            File::parse(origin, &content)
                .map_or_else(|error| errors.push(error), |file| files.push(Rc::new(file)));
        }
        if errors.is_empty() { Ok(files) } else { Err(errors.into()) }
    }

    /// Parses the given files and does no more. Returns the names of their schemas, and warnings.
    ///
    /// # Errors
    ///
    /// A file cannot be read, or has a syntax error.
    pub fn parse(&self) -> Result<(Vec<String>, Vec<Diagnostic>), Diagnostics> {
        let files = self.given_files()?;
        let names = files.iter().flat_map(|file| &file.ast.schemas).map(|schema| schema.name.text.clone());
        Ok((
            names.collect(),
            self.policy.judge(files.iter().flat_map(|file| file.warnings.clone()).collect())?,
        ))
    }

    /// The names of all schemas in the folders and the embedded files.
    pub fn available(&self) -> Vec<String> {
        self.search().names()
    }

    fn search(&self) -> Search<'_> {
        Search::new(self.folders.iter().chain(&self.embedded))
    }

    /// Resolves the schema named `root`. Without a name it is the one among the given files that
    /// none of the others interfaces.
    ///
    /// # Errors
    ///
    /// The schema cannot be found or read, or it or something that it needs has errors.
    pub fn load(&self, root: Option<&str>) -> Result<Loaded, Diagnostics> {
        crate::with_deep_stack(|| {
            let given = self.given_units()?;
            let root = match (root.or(self.root.as_deref()), &roots(&given)[..]) {
                (Some(name), _) | (None, &[name]) => name.to_ascii_lowercase(),
                (None, names) => {
                    let error = Diagnostic::error(format!(
                        "cannot tell which schema is the root, of: {}",
                        names.join(", ")
                    ));
                    let help = "name it with `--root`, or `Config::root` in a build script".to_owned();
                    return Err(Diagnostics::unavailable(error.with_help([help])));
                }
            };
            self.load_root(&root, &given, &mut self.search())
        })
    }

    /// Resolves each schema of the given files that none of the others interfaces.
    pub fn load_each(&self) -> Vec<Result<Loaded, Diagnostics>> {
        crate::with_deep_stack(|| match (self.given_units(), self.search()) {
            (Ok(given), mut search) => {
                roots(&given).into_iter().map(|root| self.load_root(root, &given, &mut search)).collect()
            }
            (Err(errors), _) => vec![Err(errors)],
        })
    }

    fn load_root(
        &self,
        root: &str,
        given: &BTreeMap<String, Unit>,
        search: &mut Search,
    ) -> Result<Loaded, Diagnostics> {
        let units = gather(root, &self.with_rules(root, given)?, search);
        if let Some(Err(error)) = units.get(root) {
            return Err(Diagnostics { is_unavailable: error.place.is_none(), all: vec![error.clone()] });
        }
        let (schema, warnings) = stages::run(root, &units, &self.policy)?;
        let mut paths: Vec<_> = units
            .values()
            .flatten()
            .flat_map(|unit| unit.file.paths.clone())
            .chain(search.folders())
            .collect();
        paths.sort();
        paths.dedup();
        Ok(Loaded { schema, warnings, paths })
    }

    fn with_rules(
        &self,
        root: &str,
        given: &BTreeMap<String, Unit>,
    ) -> Result<BTreeMap<String, Unit>, Diagnostics> {
        let parse = |(origin, number): (&Origin, usize)| {
            let bytes = origin.read().map_err(Diagnostics::unavailable)?;
            let file = File::parse_rules(origin, &bytes, &format!("added_rules_{number}"), root);
            file.map(Rc::new).map_err(|error| Diagnostics::from(vec![error]))
        };
        let files: Vec<_> = self.rules.iter().zip(1..).map(parse).collect::<Result<_, _>>()?;
        let mut units = given.clone();
        for (name, mut unit) in index_by_name(&files)? {
            if name == root || given.contains_key(&name) {
                let error = Diagnostic::error(format!(
                    "a file of rules needs a schema name of its own, not `{name}`"
                ));
                return Err(vec![error.at(unit.file.excerpt(unit.ast().name.span))].into());
            }
            unit.adds_rules = true;
            units.insert(name, unit);
        }
        Ok(units)
    }

    fn given_units(&self) -> Result<BTreeMap<String, Unit>, Diagnostics> {
        match self.folders.iter().find(|place| matches!(place, Place::Folder(path) if !path.is_dir())) {
            Some(Place::Folder(path)) => Err(Diagnostics::unavailable(Diagnostic::error(format!(
                "{} is not a folder",
                path.display()
            )))),
            _ => index_by_name(&self.given_files()?),
        }
    }
}
