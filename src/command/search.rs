//! The flags that say which schema to take, and where to look for those that it uses.

use std::path::PathBuf;

use express_sema::{Loaded, Loader};
use express_tools::catalog::Catalog;

use crate::outcome::Failure;

#[derive(Clone, clap::Args)]
pub struct Search {
    /// A folder in which to look for schemas by name, before EXPRESS_PATH, the stored and the bundled ones
    #[arg(short = 'I', long = "include", value_name = "DIR")]
    folders: Vec<PathBuf>,
}

impl Search {
    pub fn catalog(&self) -> Catalog {
        self.folders.iter().fold(expressgen::catalog(), Catalog::include_dir)
    }

    pub fn has_folders(&self) -> bool {
        !self.folders.is_empty()
    }
}

/// The schema that a command is about.
#[derive(clap::Args)]
pub struct SchemaFiles {
    /// Files of schemas, or a schema's name
    #[arg(required = true, value_name = "SCHEMA")]
    pub schemas: Vec<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    /// The schema to take [default: the one that no other interfaces; for `check`, each such]
    #[arg(long, value_name = "NAME")]
    pub root: Option<String>,
}

impl SchemaFiles {
    pub fn load(&self, configure: impl FnOnce(Loader) -> Loader) -> Result<Loaded, Failure> {
        self.search.catalog().load(&self.schemas, self.root.as_deref(), configure, Failure::from)
    }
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
