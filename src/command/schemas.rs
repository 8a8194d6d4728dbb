//! Finds the schemas that the command line or a file's header names.

use std::collections::HashMap;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_runtime::{Bindings, Schema, Source};
use express_sema::{Diagnostics, Loaded, Loader};
use expressgen::*;

use crate::files::is_stream;
use crate::outcome::{Failure, tell_all};

/// What people write in a header, and the name that the standard gives that schema.
const ALIASES: [(&str, &str); 6] = [
    ("ap203", "CONFIG_CONTROL_DESIGN"),
    ("ap210", "AP210_ELECTRONIC_ASSEMBLY_INTERCONNECT_AND_PACKAGING_DESIGN_MIM_LF"),
    ("ap214", "AUTOMOTIVE_DESIGN"),
    ("ap238", "INTEGRATED_CNC_SCHEMA"),
    ("ap239", "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF"),
    ("ap242", "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"),
];

fn compiled(name: &str) -> Option<Arc<Schema>> {
    let schema = match name {
        "alternative_solution_arm" => alternative_solution_arm::Bindings::schema,
        "alternative_solution_mim" => alternative_solution_mim::Bindings::schema,
        "gost_r_2_525" => gost_r_2_525::Bindings::schema,
        "gost_r_2_525_with_modules" => gost_r_2_525_with_modules::Bindings::schema,
        "product_group_arm" => product_group_arm::Bindings::schema,
        "product_group_mim" => product_group_mim::Bindings::schema,
        _ => return None,
    };
    Some(Arc::clone(schema()))
}

#[derive(Clone, clap::Args)]
pub struct Search {
    /// A folder in which to look for schemas by name, before EXPRESS_PATH and the bundled ones
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

/// What is to be made of a schema's warnings.
#[derive(clap::Args)]
pub struct Strictness {
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
    /// Leave out the warnings that have this code
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,
}

impl Strictness {
    pub fn apply(&self, loader: Loader) -> Loader {
        self.allow.iter().fold(loader.strict(self.strict), Loader::allow)
    }
}

impl Search {
    fn in_folders(&self) -> Loader {
        self.folders.iter().fold(Loader::new(), Loader::include_dir).express_path()
    }

    /// A loader that is given the files among `schemas`, and the names among them.
    pub fn loader<'a>(&self, schemas: &'a [impl AsRef<Path>]) -> Result<(Loader, Vec<&'a str>), Failure> {
        let (mut loader, mut names) = (self.in_folders().embedded(SCHEMAS), Vec::new());
        for schema in schemas.iter().map(AsRef::as_ref) {
            if is_stream(schema) {
                let mut text = Vec::new();
                std::io::stdin().read_to_end(&mut text).map_err(Failure::cannot)?;
                loader = loader.text("<standard input>", text);
            } else if let Some(name) = Loader::schema_name(schema) {
                names.push(name);
            } else {
                loader = loader.file(schema);
            }
        }
        Ok((loader, names))
    }

    /// The one root of `schemas`.
    pub fn load(
        &self,
        schemas: &[impl AsRef<Path>],
        root: Option<&str>,
        configure: impl FnOnce(Loader) -> Loader,
        failure: fn(Diagnostics) -> Failure,
    ) -> Result<Loaded, Failure> {
        let (loader, names) = self.loader(schemas)?;
        if root.is_none() && names.len() > 1 {
            return Err(Failure::cannot(format!(
                "cannot tell which schema is the root, of: {}; name it with `--root`",
                names.join(", ")
            )));
        }
        configure(loader).load(root.or(names.first().copied())).map_err(failure)
    }
}

#[derive(clap::Args)]
pub struct Choice {
    /// A schema's file or name [default: the one that the data file's header names]
    #[arg(long)]
    schema: Option<PathBuf>,
    /// The root, if the schema's file holds several
    #[arg(long, value_name = "NAME", requires = "schema")]
    root: Option<String>,
    #[command(flatten)]
    search: Search,
}

type Found = Result<Arc<Schema>, Failure>;

/// The schemas of data files. Each is loaded once.
pub struct Schemas<'a> {
    choice: &'a Choice,
    chosen: Option<Arc<Schema>>,
    by_name: HashMap<String, Found>,
    runs_rules: bool,
    /// The files that they came from.
    pub paths: Vec<PathBuf>,
}

impl<'a> Schemas<'a> {
    pub fn new(choice: &'a Choice, runs_rules: bool) -> Result<Self, Failure> {
        let mut paths = Vec::new();
        let chosen =
            choice.schema.as_ref().map(|schema| choice.load(schema, runs_rules, &mut paths)).transpose()?;
        Ok(Schemas { choice, chosen, by_name: HashMap::new(), runs_rules, paths })
    }

    pub fn of(&mut self, path: &Path, source: &Source) -> Found {
        self.find(path, source).unwrap_or_else(|unknown| Err(cut_off(path, source).unwrap_or(unknown)))
    }

    /// The GOST bindings read the product structure of a file whose own schema is not at hand.
    pub fn of_structure(&mut self, path: &Path, source: &Source) -> Found {
        self.find(path, source).unwrap_or_else(|_| Ok(Arc::clone(gost_r_2_525::Bindings::schema())))
    }

    /// The outer failure is that there is no such schema.
    fn find(&mut self, path: &Path, source: &Source) -> Result<Found, Failure> {
        if let Some(chosen) = &self.chosen {
            return Ok(Ok(Arc::clone(chosen)));
        }
        let written = source.schemas();
        let mut names = written.iter().map(|written| Schema::name_in(written));
        if let Some(known) = names.clone().next().and_then(|name| self.by_name.get(&name)) {
            return Ok(known.clone());
        }
        let in_folders = self.choice.search.in_folders().available();
        let all = Loader::new()
            .embedded(SCHEMAS)
            .available()
            .into_iter()
            .chain(in_folders.clone())
            .collect::<Vec<_>>();
        // IFC's files name the release, `IFC4`, and its schema the revision too, `IFC4_ADD2_TC1`.
        let revision = |name: String| {
            let mut revisions = in_folders
                .iter()
                .filter(|other| other.strip_prefix(&name).is_some_and(|rest| rest.starts_with('_')));
            revisions.next().filter(|_| revisions.next().is_none()).cloned()
        };
        match names.clone().find(|name| all.contains(name)).or_else(|| names.clone().find_map(revision)) {
            Some(name) => {
                let found = self.choice.load(Path::new(&name), self.runs_rules, &mut self.paths);
                Ok(self.by_name.entry(names.next().unwrap_or_default()).or_insert(found).clone())
            }
            None => Err(unknown(path, written.first(), &all)),
        }
    }
}

impl Choice {
    pub fn new(schema: Option<PathBuf>, search: Search) -> Choice {
        Choice { schema, root: None, search }
    }

    /// Bundled bindings run their generated rules, unless a folder may hold other editions.
    fn load(&self, schema: &Path, runs_rules: bool, paths: &mut Vec<PathBuf>) -> Found {
        let is_bundled = self.root.is_none()
            && self.search.folders.is_empty()
            && std::env::var_os("EXPRESS_PATH").is_none();
        if let Some(schema) =
            Loader::schema_name(schema).filter(|_| is_bundled).and_then(|name| compiled(&name.to_lowercase()))
        {
            return Ok(schema);
        }
        let configure = |loader: Loader| loader.allow_missing_functions(!runs_rules);
        let loaded = self.search.load(&[schema], self.root.as_deref(), configure, Failure::without_schema)?;
        // A wrong guess changes what the strings in rules say.
        tell_all(&Vec::from_iter(
            loaded.warnings.into_iter().filter(|warning| warning.code == Some("encoding")),
        ));
        paths.extend(loaded.paths);
        express_interpreter::interpret(loaded.schema).map_err(Failure::cannot)
    }
}

/// A file that ends before it names its schema.
fn cut_off(path: &Path, source: &Source) -> Option<Failure> {
    let any_schema = Arc::clone(gost_r_2_525::Bindings::schema());
    let (_, findings) = source.schemas().is_empty().then(|| source.read(any_schema).ok())??;
    let error = findings.errors().find(|error| error.message.contains("cut off"))?;
    Some(Failure::bad_input(format!("{}:{}: {}", path.display(), error.line.unwrap_or(1), error.message)))
}

fn unknown(path: &Path, written: Option<&String>, available: &[String]) -> Failure {
    let (path, supply) =
        (path.display(), "give its file with `--schema FILE`, or its folder with `-I DIR` or EXPRESS_PATH");
    let Some(written) = written else {
        return Failure::cannot(format!("{path}: the header names no schema; give one with `--schema`"));
    };
    let name = Schema::name_in(written);
    let standard = ALIASES
        .iter()
        .find(|alias| name.replace('_', "").starts_with(alias.0) && !alias.1.eq_ignore_ascii_case(&name));
    let hint = standard.map(|alias| format!("its standard name is {}", alias.1));
    let hint = hint.or_else(|| express_sema::suggestion(&name, available.iter().map(String::as_str)));
    Failure::cannot(format!(
        "{path}: unknown schema '{}'{}; {supply}",
        written.escape_debug(),
        hint.map(|hint| format!(" ({hint})")).unwrap_or_default()
    ))
}
