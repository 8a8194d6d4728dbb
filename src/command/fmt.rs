//! `expressgen fmt`: formats schemas in place.

use std::io::Read;
use std::path::{Path, PathBuf};

use express_runtime::internal::read_file;
use express_sema::{Loader, schema_files};
use rayon::prelude::*;

use crate::files::is_stream;
use crate::outcome::{Failure, Outcome, Status};
use crate::output;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of schemas, or folders of .exp files; `-` formats standard input to standard output
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// Write nothing, name the files that would change, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let is_schema =
        |path: &PathBuf| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("exp"));
    let expand = |path: &PathBuf| {
        if path.is_dir() {
            schema_files(path).into_iter().filter(is_schema).collect()
        } else {
            vec![path.clone()]
        }
    };
    let paths = Vec::from_iter(arguments.schemas.iter().flat_map(expand));
    if paths.is_empty() {
        return Err(Failure::cannot("there is no schema file to format"));
    }
    let formatted: Vec<_> = paths.par_iter().map(|path| before_and_after(path)).collect();
    let finish = |(path, result): (&PathBuf, Result<[Vec<u8>; 2], Failure>)| match result? {
        [before, after] if arguments.check && before != after => {
            output::write(None, format!("{} is not formatted\n", path.display()))
                .map(|()| Status::InputHasErrors)
        }
        [before, after] if !arguments.check && (before != after || is_stream(path)) => {
            output::write(Some(path), after).map(|()| Status::Done)
        }
        _ => Ok(Status::Done),
    };
    Ok(paths
        .iter()
        .zip(formatted)
        .map(|file| finish(file).unwrap_or_else(crate::outcome::report))
        .fold(Status::Done, Status::max))
}

fn before_and_after(path: &Path) -> Result<[Vec<u8>; 2], Failure> {
    let mut before = Vec::new();
    if is_stream(path) {
        std::io::stdin().read_to_end(&mut before).map_err(Failure::cannot)?;
    } else {
        before = read_file(path).map_err(|error| Failure::of_file(path, error))?;
    }
    match express_parser::format(&before) {
        Ok(after) => Ok([before, after]),
        // The loader shows a syntax error with its line.
        Err(error) => Err(match Loader::new().text(&path.display().to_string(), before).parse() {
            Err(diagnostics) => diagnostics.into(),
            Ok(_) => Failure::cannot(format!("{} is left alone: {error}", path.display())),
        }),
    }
}
