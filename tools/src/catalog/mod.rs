//! Where schemas are found, and which one a data file needs.
//!
//! A [`Catalog`] says where to look. [`Schemas`] loads from it what files ask for, each schema once. The
//! [`SchemaFolder`] is where `expressgen schemas` keeps a user's own and the published ones.

mod cache;
mod editions;
#[cfg(feature = "fetch")]
mod fetch;
mod folder;
mod schemas;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use express_runtime::Schema;
use express_sema::{Diagnostics, Loaded, Loader, SchemaSummary, schema_files};
use rayon::prelude::*;

use self::editions::fetch_command;
#[cfg(feature = "fetch")]
pub use self::fetch::FetchOptions;
pub use self::folder::{FolderChange, SchemaFolder, StoredSchema};
pub use self::schemas::Schemas;
#[doc(hidden)]
pub use self::schemas::refuse_cut_off;
use crate::Error;

/// The schema of generated bindings, by its name in lower case.
type Bindings = fn(&str) -> Option<&'static Arc<Schema>>;

/// The places in which schemas are looked for by name: folders, the user's stored schemas, and embedded ones, in
/// that order.
#[derive(Clone, Default)]
pub struct Catalog {
    folders: Vec<PathBuf>,
    is_of_user: bool,
    embedded: &'static [(&'static str, &'static str)],
    bindings: Option<Bindings>,
    /// What the folders have, once they have been searched. Clones share it.
    summaries: Arc<OnceLock<Vec<SchemaSummary>>>,
    embedded_names: OnceLock<Vec<String>>,
}

impl std::fmt::Debug for Catalog {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Catalog").field("folders", &self.folders).finish_non_exhaustive()
    }
}

fn summaries_in(folder: &Path) -> Vec<SchemaSummary> {
    schema_files(folder).par_iter().flat_map(|file| SchemaSummary::in_file(file)).collect()
}

/// The short name of a published edition, or else the file's stem.
fn short_name(summary: &SchemaSummary) -> String {
    let stem = || summary.path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    summary.edition().map_or_else(stem, |edition| edition.name.clone())
}

impl Catalog {
    /// A catalog with nothing in it, which looks at no environment variable and writes no cache.
    pub fn new() -> Catalog {
        Catalog::default()
    }

    /// The catalog of the command: the folders of `EXPRESS_PATH`, and the [`SchemaFolder`] of the user. Large
    /// schemas are kept compiled in the user's cache folder, unless `EXPRESSGEN_NO_CACHE` is set.
    pub fn of_user() -> Catalog {
        Catalog { is_of_user: true, ..Catalog::default() }
    }

    /// Adds a folder, which is searched after those added earlier, and before all other places.
    pub fn include_dir(mut self, folder: impl Into<PathBuf>) -> Catalog {
        self.folders.push(folder.into());
        Catalog { summaries: Arc::default(), ..self }
    }

    /// Gives it schemas and profiles that are part of the program, as pairs of file name and text.
    pub fn embedded(self, files: &'static [(&'static str, &'static str)]) -> Catalog {
        Catalog { embedded: files, embedded_names: OnceLock::new(), ..self }
    }

    /// Gives it the generated bindings of some embedded schemas, by their names in lower case. Those are used in
    /// place of the interpreter, unless a folder has another edition of an embedded schema.
    pub fn bindings(self, by_name: fn(&str) -> Option<&'static Arc<Schema>>) -> Catalog {
        Catalog { bindings: Some(by_name), ..self }
    }

    fn embedded_names(&self) -> &[String] {
        self.embedded_names.get_or_init(|| Loader::new().embedded(self.embedded).available())
    }

    fn is_embedded(&self, schema: &str) -> bool {
        self.embedded_names().iter().any(|name| name == schema)
    }

    fn stored(&self) -> Option<SchemaFolder> {
        SchemaFolder::of_user().ok().filter(|folder| self.is_of_user && folder.path().is_dir())
    }

    /// In the order of the search. A schema in a folder hides the stored ones of its name.
    fn summaries(&self) -> &[SchemaSummary] {
        if let Some(summaries) = self.summaries.get() {
            return summaries;
        }
        let path = std::env::var_os("EXPRESS_PATH").filter(|_| self.is_of_user).unwrap_or_default();
        let folders = self.folders.iter().cloned().chain(std::env::split_paths(&path));
        let mut summaries: Vec<_> = folders.flat_map(|folder| summaries_in(&folder)).collect();
        let mut stored = self.stored().map(|folder| summaries_in(folder.path())).unwrap_or_default();
        stored.retain(|stored| summaries.iter().all(|summary| summary.schema != stored.schema));
        summaries.append(&mut stored);
        self.summaries.get_or_init(|| summaries)
    }

    /// Says which of the folders is none.
    fn check_folders(&self) -> Result<(), Error> {
        let missing = self.folders.iter().find(|folder| !folder.is_dir());
        missing.map_or(Ok(()), |folder| Err(Error::cannot(format!("{} is not a folder", folder.display()))))
    }

    /// The file that a short name such as `ap242e2` stands for, unless that is a schema's name.
    fn by_short_name(&self, name: &str) -> Option<&SchemaSummary> {
        let name = name.to_lowercase();
        let is_schema =
            self.is_embedded(&name) || self.summaries().iter().any(|summary| summary.schema == name);
        self.summaries().iter().filter(|_| !is_schema).find(|summary| short_name(summary) == name)
    }

    /// A loader that is given the files among `schemas`, and the names among them. `-` is standard input.
    #[doc(hidden)]
    pub fn loader<'a>(&self, schemas: &'a [impl AsRef<Path>]) -> Result<(Loader, Vec<&'a str>), Error> {
        let loader = self.folders.iter().fold(Loader::new(), Loader::include_dir);
        let loader = if self.is_of_user { loader.express_path() } else { loader };
        let loader = self.stored().iter().map(SchemaFolder::path).fold(loader, Loader::include_dir);
        let mut loader = loader.embedded(self.embedded);
        let mut names = Vec::new();
        for schema in schemas.iter().map(AsRef::as_ref) {
            match Loader::schema_name(schema) {
                _ if schema == "-" => {
                    let mut text = Vec::new();
                    std::io::stdin().read_to_end(&mut text).map_err(Error::cannot)?;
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
                            Error::cannot(format!("cannot find the schema `{name}`")).with_help([command])
                        );
                    }
                    names.push(name);
                }
            }
        }
        Ok((loader, names))
    }

    /// The one root of `schemas`.
    #[doc(hidden)]
    pub fn load(
        &self,
        schemas: &[impl AsRef<Path>],
        root: Option<&str>,
        configure: impl FnOnce(Loader) -> Loader,
        failure: fn(Diagnostics) -> Error,
    ) -> Result<Loaded, Error> {
        configure(self.rooted_loader(schemas, root)?).load(None).map_err(failure)
    }

    /// A loader for these files or names of schemas, which finds in the catalog all that they use. `root` says which
    /// schema to load, if there are several. The file `-` is standard input.
    ///
    /// # Errors
    ///
    /// There are several names and no root, or a name is that of a published schema which has not been fetched.
    pub fn rooted_loader(&self, schemas: &[impl AsRef<Path>], root: Option<&str>) -> Result<Loader, Error> {
        let (loader, names) = self.loader(schemas)?;
        if root.is_none() && names.len() > 1 {
            return Err(Error::cannot(format!(
                "cannot tell which schema is the root, of: {}; name it with `--root`",
                names.join(", ")
            )));
        }
        Ok(root.or(names.first().copied()).into_iter().fold(loader, Loader::root))
    }
}
