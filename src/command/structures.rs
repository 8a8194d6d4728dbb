//! Reads the product structure of some files, and of those that they name.

use std::path::{Path, PathBuf};

use express_runtime::Source;
use expressgen::structure::{Error, Filter, Structure};

use crate::files::{self, Reading};
use crate::findings::{Listing, only_warnings};
use crate::outcome::{Failure, Status};
use crate::schemas::Schemas;

pub struct Read {
    pub structure: Structure,
    /// A record that could not be read may have been a usage, so the result is then not to be trusted.
    pub status: Status,
    pub paths: Vec<PathBuf>,
}

enum Stop {
    Failure(Failure),
    Structure(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Structure(error)
    }
}

/// Tells what there is to say of each file.
pub fn read(
    paths: &[PathBuf],
    filter: &Filter,
    reading: &Reading,
    schemas: &mut Schemas,
) -> Result<Read, Failure> {
    let mut sources = Vec::<(PathBuf, Source)>::new();
    let mut open = |path: &Path| {
        let source = reading.open(path)?;
        let (store, _) =
            source.read(schemas.of_structure(path, &source)?).map_err(|error| files::failure(path, error))?;
        Listing { path, source: &source, store: None, all: false }.tell(&only_warnings(source.findings()));
        sources.push((path.to_owned(), source));
        Ok(store)
    };
    let result = Structure::of_files(paths, filter, |path| open(path).map_err(Stop::Failure));
    let tell = |file: usize, findings| {
        Listing { path: &sources[file].0, source: &sources[file].1, store: None, all: false }.tell(findings)
    };
    match result {
        Ok(structure) => {
            structure.findings().iter().enumerate().for_each(|(file, findings)| tell(file, findings));
            let status = Status::of(structure.findings().iter().any(|findings| findings.error_count() > 0));
            Ok(Read { structure, status, paths: sources.into_iter().map(|source| source.0).collect() })
        }
        Err(Stop::Failure(failure)) => Err(failure),
        Err(Stop::Structure(Error::Data { model, findings, .. })) => {
            tell(model, &findings);
            Err(Failure::bad_input(format!(
                "{}: its product structure has faults",
                sources[model].0.display()
            )))
        }
        Err(Stop::Structure(error @ Error::UnknownContext { .. })) => Err(Failure::cannot(error)),
        Err(Stop::Structure(error)) => Err(Failure::bad_input(error)),
    }
}
