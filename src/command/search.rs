//! Where the command looks for schemas: `-I`, `EXPRESS_PATH`, the user's store, and the bundled ones.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use express_sema::{Diagnostics, Loaded, Loader, SchemaSummary, schema_files};
use expressgen::SCHEMAS;
use rayon::prelude::*;

use crate::editions::fetch_command;
use crate::files::is_stream;
use crate::outcome::Failure;
use crate::store;

#[derive(Clone, clap::Args)]
pub struct Search {
    /// A folder in which to look for schemas by name, before EXPRESS_PATH, the stored and the bundled ones
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,
    #[arg(skip)]
    summaries: Arc<OnceLock<Vec<SchemaSummary>>>,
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

pub fn summaries_in(folder: &Path) -> Vec<SchemaSummary> {
    schema_files(folder).par_iter().flat_map(|file| SchemaSummary::in_file(file)).collect()
}

/// The short name of a published edition, or else the file's stem.
pub fn short_name(summary: &SchemaSummary) -> String {
    let stem = || summary.path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    summary.edition().map_or_else(stem, |edition| edition.name.clone())
}

pub fn is_bundled(schema: &str) -> bool {
    static NAMES: OnceLock<Vec<String>> = OnceLock::new();
    NAMES.get_or_init(|| Loader::new().embedded(SCHEMAS).available()).iter().any(|name| name == schema)
}

impl Search {
    /// In the order of the search. A schema in a folder hides the stored ones of its name.
    pub fn summaries(&self) -> &[SchemaSummary] {
        if let Some(summaries) = self.summaries.get() {
            return summaries;
        }
        let path = std::env::var_os("EXPRESS_PATH").unwrap_or_default();
        let folders = self.folders.iter().cloned().chain(std::env::split_paths(&path));
        let mut summaries: Vec<_> = folders.flat_map(|folder| summaries_in(&folder)).collect();
        let mut stored = store::folder().map(|folder| summaries_in(&folder)).unwrap_or_default();
        stored.retain(|stored| summaries.iter().all(|summary| summary.schema != stored.schema));
        summaries.append(&mut stored);
        self.summaries.get_or_init(|| summaries)
    }

    pub fn has_folders(&self) -> bool {
        !self.folders.is_empty()
    }

    /// Says which of the folders of `-I` is none.
    pub fn check_folders(&self) -> Result<(), Failure> {
        let missing = self.folders.iter().find(|folder| !folder.is_dir());
        missing.map_or(Ok(()), |folder| Err(Failure::cannot(format!("{} is not a folder", folder.display()))))
    }

    /// The file that a short name such as `ap242e2` stands for, unless that is a schema's name.
    pub fn by_short_name(&self, name: &str) -> Option<&SchemaSummary> {
        let name = name.to_lowercase();
        let is_schema = is_bundled(&name) || self.summaries().iter().any(|summary| summary.schema == name);
        self.summaries().iter().filter(|_| !is_schema).find(|summary| short_name(summary) == name)
    }

    /// A loader that is given the files among `schemas`, and the names among them.
    pub fn loader<'a>(&self, schemas: &'a [impl AsRef<Path>]) -> Result<(Loader, Vec<&'a str>), Failure> {
        let loader = self.folders.iter().fold(Loader::new(), Loader::include_dir).express_path();
        let loader =
            store::folder().iter().filter(|folder| folder.is_dir()).fold(loader, Loader::include_dir);
        let mut loader = loader.embedded(SCHEMAS);
        let mut names = Vec::new();
        for schema in schemas.iter().map(AsRef::as_ref) {
            match Loader::schema_name(schema) {
                _ if is_stream(schema) => {
                    let mut text = Vec::new();
                    std::io::stdin().read_to_end(&mut text).map_err(Failure::cannot)?;
                    loader = loader.text("<standard input>", text);
                }
                None => loader = loader.file(schema),
                Some(name) if let Some(summary) = self.by_short_name(name) => {
                    loader = loader.file(&summary.path)
                }
                Some(name) => {
                    let is_here =
                        self.summaries().iter().any(|summary| summary.schema.eq_ignore_ascii_case(name));
                    if let Some(command) = fetch_command(name, &[]).filter(|_| !is_here && schemas.len() == 1)
                    {
                        return Err(
                            Failure::cannot(format!("cannot find the schema `{name}`")).with_help([command])
                        );
                    }
                    names.push(name);
                }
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
        configure(self.rooted_loader(schemas, root)?).load(None).map_err(failure)
    }

    /// A loader that knows which of `schemas` to load.
    pub fn rooted_loader(&self, schemas: &[impl AsRef<Path>], root: Option<&str>) -> Result<Loader, Failure> {
        let (loader, names) = self.loader(schemas)?;
        if root.is_none() && names.len() > 1 {
            return Err(Failure::cannot(format!(
                "cannot tell which schema is the root, of: {}; name it with `--root`",
                names.join(", ")
            )));
        }
        Ok(root.or(names.first().copied()).into_iter().fold(loader, Loader::root))
    }
}
