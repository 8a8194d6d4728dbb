//! The flags that choose the schema of data files.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use express_runtime::{Schema, Source};
pub use express_tools::catalog::{Schemas, refuse_cut_off};

use crate::outcome::{Failure, tell_notice};
use crate::search::Search;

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

    pub fn schemas(&self, purpose: Purpose) -> Result<Schemas, Failure> {
        let schemas = Schemas::new(self.search.catalog())?;
        let mut schemas = match purpose {
            Purpose::Data => schemas.without_rules(),
            Purpose::Rules(files) => files.iter().fold(schemas, Schemas::rules),
        };
        if let Some(schema) = &self.schema {
            schemas = schemas.choose(schema, self.root.as_deref())?;
        }
        schemas.take_notices().iter().for_each(tell_notice);
        Ok(schemas)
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

/// [`Schemas::of`], with its notices printed. The inner failure is that the schema is not at hand.
pub fn schema_of(
    schemas: &mut Schemas,
    path: &Path,
    source: &Source,
) -> Result<Result<Arc<Schema>, Failure>, Failure> {
    let found = schemas.of(path, source);
    schemas.take_notices().iter().for_each(tell_notice);
    match found {
        Err(failure) if !failure.is_missing_schema() => Err(failure),
        found => Ok(found),
    }
}
