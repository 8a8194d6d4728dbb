//! The schema of each data file: the one that the command line names, or else the file's header.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_interpreter::Compiled;
use express_runtime::{Bindings, Schema, Source};
use express_sema::published::Published;
use express_sema::{Diagnostic, Loader, SchemaSummary};
use expressgen::*;

use crate::cache;
use crate::editions::{candidates, choose, fetch_command, only_revision};
use crate::files::is_stream;
use crate::outcome::{Failure, note, tell_all};
use crate::search::{Search, is_bundled};

fn compiled(name: &str) -> Option<&'static Arc<Schema>> {
    let schema = match name {
        "alternative_solution_arm" => alternative_solution_arm::Bindings::schema,
        "alternative_solution_mim" => alternative_solution_mim::Bindings::schema,
        "gost_r_2_525" => gost_r_2_525::Bindings::schema,
        "gost_r_2_525_with_modules" => gost_r_2_525_with_modules::Bindings::schema,
        "modules_arm" => modules_arm::Bindings::schema,
        "product_group_arm" => product_group_arm::Bindings::schema,
        "product_group_mim" => product_group_mim::Bindings::schema,
        _ => return None,
    };
    Some(schema())
}

/// Whether it is that of bundled bindings.
pub fn is_compiled(schema: &Arc<Schema>) -> bool {
    compiled(schema.name()).is_some_and(|bindings| Arc::ptr_eq(bindings, schema))
}

#[derive(clap::Args)]
pub struct SchemaChoice {
    /// A schema's file or name [default: the one that the data file's header names]
    #[arg(long)]
    schema: Option<PathBuf>,
    /// The root, if the schema's file holds several
    #[arg(long, value_name = "NAME", requires = "schema")]
    root: Option<String>,
    #[command(flatten)]
    search: Search,
}

impl SchemaChoice {
    pub fn new(schema: Option<PathBuf>, search: Search) -> SchemaChoice {
        SchemaChoice { schema, root: None, search }
    }

    /// Whether the command line names a schema, or a folder of them.
    pub fn is_given(&self) -> bool {
        self.schema.is_some() || self.search.has_folders()
    }
}

/// What the schemas are wanted for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// A function that is missing does no harm.
    Data,
    /// With these files of further rules.
    Rules(&'a [PathBuf]),
}

type Found = Result<Arc<Schema>, Failure>;

/// A file or a name, and the root.
type Key = (PathBuf, Option<String>);

/// The schemas of data files. Each is loaded once.
pub struct Schemas<'a> {
    choice: &'a SchemaChoice,
    purpose: Purpose<'a>,
    /// That of `--schema`, unless it is a name of several editions.
    chosen: Option<Arc<Schema>>,
    loaded: HashMap<Key, Found>,
    /// The bundled schemas that were needed without their bindings.
    interpreted: HashMap<String, Found>,
    /// The files that they came from.
    pub paths: Vec<PathBuf>,
}

impl<'a> Schemas<'a> {
    pub fn new(choice: &'a SchemaChoice, purpose: Purpose<'a>) -> Result<Self, Failure> {
        choice.search.check_folders()?;
        let loaded = HashMap::new();
        let interpreted = HashMap::new();
        let mut schemas = Schemas { choice, purpose, chosen: None, loaded, interpreted, paths: Vec::new() };
        if let Some(schema) = choice.schema.as_ref().filter(|_| schemas.editions_of_choice().is_empty()) {
            schemas.chosen = Some(schemas.load((schema.clone(), choice.root.clone()))?);
        }
        Ok(schemas)
    }

    /// The files that answer to the name of `--schema`.
    fn editions_of_choice(&self) -> Vec<&'a SchemaSummary> {
        let SchemaChoice { schema, root, search } = self.choice;
        let name = schema.as_deref().and_then(Loader::schema_name).filter(|_| root.is_none());
        let name = name.filter(|name| search.by_short_name(name).is_none());
        name.map(|name| candidates(search.summaries(), &name.to_lowercase())).unwrap_or_default()
    }

    /// The GOST bindings read the product structure of a file whose own schema is not at hand.
    pub fn of_structure(&mut self, path: &Path, source: &Source) -> Found {
        Ok(self.for_file(path, source)?.unwrap_or_else(|_| Arc::clone(gost_r_2_525::Bindings::schema())))
    }

    /// A bundled schema, or the edition of it that a folder has.
    pub fn bundled(&mut self, name: &str) -> Found {
        self.load((PathBuf::new(), Some(name.to_owned())))
    }

    /// The inner failure is that there is no such schema, and says how to get it.
    pub fn for_file(&mut self, path: &Path, source: &Source) -> Result<Found, Failure> {
        if let Some(chosen) = &self.chosen {
            return Ok(Ok(Arc::clone(chosen)));
        }
        match self.key_for(path, source) {
            Some(key) => self.load(key).map(Ok),
            None => Ok(Err(self.unknown(path, source))),
        }
    }

    fn key_for(&self, path: &Path, source: &Source) -> Option<Key> {
        let summaries = self.choice.search.summaries();
        let header = source.schemas();
        let key = |summary: &SchemaSummary| (summary.path.clone(), Some(summary.schema.clone()));
        let chosen = |candidates: &[&SchemaSummary], written: &str| {
            let (summary, notes) = choose(candidates, written, source);
            notes.iter().for_each(|text| note(&format!("{} {text}", path.display())));
            key(summary)
        };
        if self.choice.schema.is_some() {
            return Some(chosen(&self.editions_of_choice(), header.first().map_or("", String::as_str)));
        }
        let by_name = header.iter().find_map(|written| {
            let name = Schema::name_in(written);
            match &candidates(summaries, &name)[..] {
                [] => is_bundled(&name).then(|| (PathBuf::new(), Some(name))),
                found => Some(chosen(found, written)),
            }
        });
        by_name.or_else(|| {
            header.iter().find_map(|written| only_revision(summaries, &Schema::name_in(written))).map(key)
        })
    }

    /// Bundled bindings run their generated rules, unless a folder has another edition of some part of them.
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
            !matches!(self.purpose, Purpose::Rules([_, ..]))
                && !self.choice.search.summaries().iter().any(|summary| is_bundled(&summary.schema))
        };
        let found = match name.and_then(|name| compiled(&name.to_lowercase())).filter(|_| is_plain()) {
            Some(schema) => Ok(Arc::clone(schema)),
            None => self.interpret(&key),
        };
        self.loaded.entry(key).or_insert(found).clone()
    }

    /// The schema's file, and its place in the cache, unless other files have a part in it.
    fn cache_entry(&self, (schema, root): &Key) -> Option<(PathBuf, cache::Entry)> {
        let file = match Loader::schema_name(schema) {
            _ if matches!(self.purpose, Purpose::Rules([_, ..])) || is_stream(schema) => return None,
            Some(name) => &self.choice.search.by_short_name(name)?.path,
            None => schema,
        };
        let settings = format!("{root:?} {}", matches!(self.purpose, Purpose::Data));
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
        let rules = if let Purpose::Rules(files) = self.purpose { files } else { &[] };
        let configure = |loader: Loader| {
            rules
                .iter()
                .fold(loader.allow_missing_functions(matches!(self.purpose, Purpose::Data)), Loader::rules)
        };
        let given = Vec::from_iter(Some(schema).filter(|schema| !schema.as_os_str().is_empty()));
        let loaded = self.choice.search.load(&given, root.as_deref(), configure, Failure::without_schema)?;
        // A wrong guess changes what the strings in rules say, and added rules are the user's own to mend.
        let matters = |warning: &Diagnostic| {
            let file = warning.place.as_ref().map(|place| Path::new(&place.path));
            warning.code == Some("encoding") || rules.iter().any(|rules| Some(rules.as_path()) == file)
        };
        let warnings = Vec::from_iter(loaded.warnings.into_iter().filter(matters));
        tell_all(&warnings);
        self.paths.extend(loaded.paths);
        let stands_alone = loaded.schema.sources.iter().all(|source| source.interfaces.is_empty());
        let compiled = Compiled::new(loaded.schema);
        // The file may have changed while it was being read.
        if let Some((_, entry)) =
            entry.as_ref().filter(|_| stands_alone && warnings.is_empty() && self.cache_entry(key) == entry)
        {
            let _ = entry.write(&compiled);
        }
        compiled.into_schema().map_err(Failure::cannot)
    }

    /// For bundled bindings, which cannot explain a finding: the same schema, which can.
    pub fn interpreted_twin(&mut self, schema: &Arc<Schema>) -> Option<Found> {
        let name = is_compiled(schema).then(|| schema.name().to_owned())?;
        let twin = self.interpreted.get(&name).cloned();
        let twin = twin.unwrap_or_else(|| self.interpret(&(PathBuf::new(), Some(name.clone()))));
        Some(self.interpreted.entry(name).or_insert(twin).clone())
    }

    fn unknown(&self, path: &Path, source: &Source) -> Failure {
        let search = &self.choice.search;
        let header = source.schemas();
        let path = path.display();
        let Some(written) = header.first() else {
            return Failure::cannot(format!("{path}: the header names no schema; give one with `--schema`"));
        };
        let bundled = Loader::new().embedded(SCHEMAS).available();
        let known = bundled
            .iter()
            .chain(search.summaries().iter().map(|summary| &summary.schema))
            .map(String::as_str);
        let name = Schema::name_in(written);
        let fetch = header.iter().find_map(|written| fetch_command(written, &[]));
        let hint = match Published::all().iter().find(|published| published.header(None).has_name(&name)) {
            _ if Published::named(&name).is_some() => None,
            Some(published) => Some(format!("its standard name is {}", published.name.to_uppercase())),
            None => express_sema::suggestion(&name, known),
        };
        Failure::cannot(format!(
            "{path}: unknown schema '{}'{}; {}, or give its file with `--schema`",
            written.escape_debug(),
            hint.map(|hint| format!(" ({hint})")).unwrap_or_default(),
            fetch.unwrap_or_else(|| "store it with `expressgen schemas add FILE.exp`".to_owned())
        ))
    }
}

/// Fails for a file that ends before it names its schema.
pub fn refuse_cut_off(path: &Path, source: &Source) -> Result<(), Failure> {
    let read = source.schemas().is_empty().then(|| source.read(Schema::blank()).ok()).flatten();
    match read
        .iter()
        .flat_map(|(_, findings)| findings.errors())
        .find(|error| error.message.contains("cut off"))
    {
        Some(error) => Err(Failure::bad_input(format!(
            "{}:{}: {}",
            path.display(),
            error.line.unwrap_or(1),
            error.message
        ))),
        None => Ok(()),
    }
}
