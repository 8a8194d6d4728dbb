//! The schema of each data file: the one that has been chosen, or else the one that the file's header names.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_interpreter::Compiled;
use express_runtime::{Code, Schema, Source};
use express_sema::published::Published;
use express_sema::{Diagnostic, Loader, SchemaSummary};

use super::editions::{candidates, choose, fetch_command, only_revision};
use super::{Catalog, cache};
use crate::{Error, Notice};

type Found = Result<Arc<Schema>, Error>;

/// A file or a name, and the root.
type Key = (PathBuf, Option<String>);

/// The schemas of data files. Each is loaded once, when a file first needs it.
#[derive(Debug)]
pub struct Schemas {
    catalog: Catalog,
    /// Whether a function that is missing is an error.
    needs_rules: bool,
    rule_files: Vec<PathBuf>,
    choice: Choice,
    loaded: HashMap<Key, Found>,
    /// The schemas that have bindings, and were needed without them.
    #[cfg_attr(not(feature = "validate"), allow(dead_code))]
    interpreted: HashMap<String, Found>,
    paths: Vec<PathBuf>,
    notices: Vec<Notice>,
}

#[derive(Debug)]
enum Choice {
    ByHeader,
    /// A name in lower case, to which several files may answer.
    AmongEditions(String),
    Fixed(Arc<Schema>),
}

impl Schemas {
    /// Finds the schema that each file's header names, with all of its rules.
    ///
    /// # Errors
    ///
    /// One of the catalog's folders is none.
    pub fn new(catalog: Catalog) -> Result<Schemas, Error> {
        catalog.check_folders()?;
        Ok(Schemas {
            catalog,
            needs_rules: true,
            rule_files: Vec::new(),
            choice: Choice::ByHeader,
            loaded: HashMap::new(),
            interpreted: HashMap::new(),
            paths: Vec::new(),
            notices: Vec::new(),
        })
    }

    /// For a job that runs no rules. A schema then loads even if it lacks a function. Call it before [`choose`](Self::choose).
    pub fn without_rules(self) -> Schemas {
        Schemas { needs_rules: false, ..self }
    }

    /// Adds the global rules of an EXPRESS file to each schema. Call it before [`choose`](Self::choose).
    pub fn rules(mut self, file: impl Into<PathBuf>) -> Schemas {
        self.rule_files.push(file.into());
        self
    }

    /// Reads every file under the schema that has this file or name, whatever its header says. `root` says which, if
    /// the file holds several. Among the editions of a name, each data file still gets the one that fits it.
    ///
    /// # Errors
    ///
    /// The schema cannot be found, or has errors.
    pub fn choose(mut self, schema: impl AsRef<Path>, root: Option<&str>) -> Result<Schemas, Error> {
        let schema = schema.as_ref();
        let name = Loader::schema_name(schema)
            .filter(|name| root.is_none() && self.catalog.by_short_name(name).is_none());
        let name =
            name.map(str::to_lowercase).filter(|name| !candidates(self.catalog.summaries(), name).is_empty());
        self.choice = match name {
            Some(name) => Choice::AmongEditions(name),
            None => Choice::Fixed(self.load((schema.to_owned(), root.map(str::to_owned)))?),
        };
        Ok(self)
    }

    /// The schema to read a file with. `path` is for messages.
    ///
    /// # Errors
    ///
    /// It is [not at hand](Error::is_missing_schema), and the error says how to get it; or it has errors.
    pub fn of(&mut self, path: impl AsRef<Path>, source: &Source) -> Result<Arc<Schema>, Error> {
        if let Choice::Fixed(schema) = &self.choice {
            return Ok(Arc::clone(schema));
        }
        match self.key_for(path.as_ref(), source) {
            Some(key) => self.load(key),
            None => Err(self.unknown(path.as_ref(), source)),
        }
    }

    /// The schema of that name in the catalog.
    ///
    /// # Errors
    ///
    /// It cannot be found, or has errors.
    pub fn named(&mut self, name: &str) -> Result<Arc<Schema>, Error> {
        self.load((PathBuf::new(), Some(name.to_lowercase())))
    }

    /// What the user should know of the schemas that have been chosen or loaded since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// The files that the schemas have come from so far.
    pub fn paths(&self) -> &[PathBuf] {
        &self.paths
    }

    fn key_for(&mut self, path: &Path, source: &Source) -> Option<Key> {
        let Schemas { catalog, notices, .. } = self;
        let summaries = catalog.summaries();
        let header = source.schemas();
        let key = |summary: &SchemaSummary| (summary.path.clone(), Some(summary.schema.clone()));
        let mut chosen = |candidates: &[&SchemaSummary], written: &str| {
            let (summary, notes) = choose(candidates, written, source);
            notices.extend(notes.iter().map(|text| Notice::note(&format!("{} {text}", path.display()))));
            key(summary)
        };
        if let Choice::AmongEditions(name) = &self.choice {
            return Some(chosen(&candidates(summaries, name), header.first().map_or("", String::as_str)));
        }
        let by_name = header.iter().find_map(|written| {
            let name = Schema::name_in(written);
            match &candidates(summaries, &name)[..] {
                [] => catalog.is_embedded(&name).then(|| (PathBuf::new(), Some(name))),
                found => Some(chosen(found, written)),
            }
        });
        by_name.or_else(|| {
            header.iter().find_map(|written| only_revision(summaries, &Schema::name_in(written))).map(key)
        })
    }

    /// Bindings run their generated rules, unless a folder has another edition of some part of them.
    fn load(&mut self, key: Key) -> Found {
        if let Some(known) = self.loaded.get(&key) {
            return known.clone();
        }
        let name = match &key {
            (file, Some(name)) if file.as_os_str().is_empty() => Some(name.as_str()),
            (schema, None) => Loader::schema_name(schema),
            _ => None,
        };
        let is_plain = || {
            self.rule_files.is_empty()
                && !self.catalog.summaries().iter().any(|summary| self.catalog.is_embedded(&summary.schema))
        };
        let found =
            match name.and_then(|name| self.catalog.bindings?(&name.to_lowercase())).filter(|_| is_plain()) {
                Some(schema) => Ok(Arc::clone(schema)),
                None => self.interpret(&key),
            };
        self.loaded.entry(key).or_insert(found).clone()
    }

    /// The schema's file, and its place in the cache, unless other files have a part in it.
    fn cache_entry(&self, (schema, root): &Key) -> Option<(PathBuf, cache::Entry)> {
        let file = match Loader::schema_name(schema) {
            _ if !self.catalog.is_of_user || !self.rule_files.is_empty() || schema == Path::new("-") => {
                return None;
            }
            Some(name) => &self.catalog.by_short_name(name)?.path,
            None => schema,
        };
        let settings = format!("{root:?} {}", self.needs_rules);
        Some((file.clone(), cache::Entry::of(file, &settings)?))
    }

    fn interpret(&mut self, key @ (schema, root): &Key) -> Found {
        let entry = self.cache_entry(key);
        if let Some((file, entry)) = &entry
            && let Some(schema) = entry.read()
        {
            self.paths.extend([file.clone(), file.with_extension("toml")]);
            return Ok(schema);
        }
        let rules = &self.rule_files;
        let configure = |loader: Loader| {
            rules.iter().fold(loader.allow_missing_functions(!self.needs_rules), Loader::rules)
        };
        let given = Vec::from_iter(Some(schema).filter(|schema| !schema.as_os_str().is_empty()));
        let loaded = self.catalog.load(&given, root.as_deref(), configure, Error::without_schema)?;
        // A wrong guess changes what the strings in rules say, and added rules are the user's own to mend.
        let matters = |warning: &Diagnostic| {
            let file = warning.place.as_ref().map(|place| Path::new(&place.path));
            warning.code == Some("encoding") || rules.iter().any(|rules| Some(rules.as_path()) == file)
        };
        let warnings = Vec::from_iter(loaded.warnings.into_iter().filter(matters));
        // The entry's name covers one file and its profile, so nothing else may have gone into the schema.
        let is_covered = |(file, _): &&(PathBuf, _)| {
            loaded.schema.sources.iter().all(|source| source.interfaces.is_empty())
                && SchemaSummary::in_file(file).iter().any(|summary| summary.schema == loaded.schema.name())
                && loaded.paths.iter().all(|path| path == file || *path == file.with_extension("toml"))
        };
        // The file may have changed while it was being read.
        let entry = entry
            .as_ref()
            .filter(is_covered)
            .filter(|_| warnings.is_empty() && self.cache_entry(key) == entry);
        let compiled = Compiled::new(loaded.schema);
        if let Some((_, entry)) = entry {
            let _ = entry.write(&compiled);
        }
        self.paths.extend(loaded.paths);
        self.notices.extend((!warnings.is_empty()).then(|| Notice::of(warnings)));
        compiled.into_schema().map_err(Error::cannot)
    }

    /// Whether a schema is that of generated bindings.
    #[cfg(feature = "validate")]
    pub(crate) fn has_bindings(&self, schema: &Arc<Schema>) -> bool {
        self.catalog
            .bindings
            .and_then(|by_name| by_name(schema.name()))
            .is_some_and(|own| Arc::ptr_eq(own, schema))
    }

    /// For bindings, which cannot explain a finding: the same schema, which can.
    #[cfg(feature = "validate")]
    pub(crate) fn interpreted_twin(&mut self, schema: &Arc<Schema>) -> Option<Found> {
        let name = self.has_bindings(schema).then(|| schema.name().to_owned())?;
        let twin = self.interpreted.get(&name).cloned();
        let twin = twin.unwrap_or_else(|| self.interpret(&(PathBuf::new(), Some(name.clone()))));
        Some(self.interpreted.entry(name).or_insert(twin).clone())
    }

    fn unknown(&self, path: &Path, source: &Source) -> Error {
        let header = source.schemas();
        let path = path.display();
        let Some(written) = header.first() else {
            return Error::missing_schema(format!(
                "{path}: the header names no schema; give one with `--schema`"
            ));
        };
        let known = self
            .catalog
            .embedded_names()
            .iter()
            .chain(self.catalog.summaries().iter().map(|summary| &summary.schema))
            .map(String::as_str);
        let name = Schema::name_in(written);
        let fetch = header.iter().find_map(|written| fetch_command(written, &[]));
        let hint = match Published::all().iter().find(|published| published.header(None).has_name(&name)) {
            _ if Published::named(&name).is_some() => None,
            Some(published) => Some(format!("its standard name is {}", published.name.to_uppercase())),
            None => express_sema::suggestion(&name, known),
        };
        Error::missing_schema(format!(
            "{path}: unknown schema '{}'{}; {}, or give its file with `--schema`",
            written.escape_debug(),
            hint.map(|hint| format!(" ({hint})")).unwrap_or_default(),
            fetch.unwrap_or_else(|| "store it with `expressgen schemas add FILE.exp`".to_owned())
        ))
    }
}

/// Fails for a file that ends before it names its schema.
pub fn refuse_cut_off(path: &Path, source: &Source) -> Result<(), Error> {
    let read = source.schemas().is_empty().then(|| source.read(Schema::blank()).ok()).flatten();
    match read.iter().flat_map(|(_, findings)| findings.errors()).find(|error| error.code == Code::CutOff) {
        Some(error) => Err(Error::bad_input(format!(
            "{}:{}: {}",
            path.display(),
            error.line.unwrap_or(1),
            error.message
        ))),
        None => Ok(()),
    }
}
