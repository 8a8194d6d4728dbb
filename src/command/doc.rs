//! `expressgen doc`: writes the site of a schema into a folder.

use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

use rayon::prelude::*;

use crate::outcome::{Failure, Outcome, Status, count};
use crate::output;
use crate::search::Search;

/// How the names of the files start that stand for a declaration.
const KINDS: [&str; 6] = ["constant.", "entity.", "function.", "rule.", "schema.", "type."];

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of schemas, or a schema's name
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// The schema to describe [default: the one that no other interfaces]
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// The folder to write; an earlier site there is replaced
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(Arguments { schemas, search, root, output: folder }: &Arguments) -> Outcome {
    let loaded = search.load(
        schemas,
        root.as_deref(),
        |loader| loader.allow_missing_functions(true),
        Failure::from,
    )?;
    let files = expressgen::doc::site(&loaded.schema).map_err(Failure::cannot)?;

    let front = folder.join("index.html");
    if fs::read_to_string(&front)
        .is_ok_and(|page| page.contains("<meta name=\"generator\" content=\"expressgen\">"))
    {
        let kept = HashSet::<&str>::from_iter(files.iter().map(|file| file.0.as_str()));
        for entry in fs::read_dir(folder).map_err(|error| Failure::io(folder, error))?.flatten() {
            let name = entry.file_name().into_string().unwrap_or_default();
            let is_page = KINDS.iter().any(|kind| name.starts_with(kind))
                && (name.ends_with(".html") || name.ends_with(".svg"));
            if is_page && !kept.contains(name.as_str()) {
                fs::remove_file(entry.path()).map_err(|error| Failure::io(&entry.path(), error))?;
            }
        }
    } else if let Some(taken) = files.iter().map(|file| folder.join(&file.0)).find(|path| path.exists()) {
        return Err(Failure::cannot(format!(
            "{} is no part of an earlier site, and is not replaced",
            taken.display()
        )));
    }
    fs::create_dir_all(folder).map_err(|error| Failure::io(folder, error))?;
    // The front page first, so that a site which was cut short can be replaced.
    for part in [&files[..1], &files[1..]] {
        part.par_iter().try_for_each(|(name, text)| {
            fs::write(folder.join(name), text).map_err(|error| Failure::io(&folder.join(name), error))
        })?;
    }
    output::write(None, format!("{}; open {}\n", count(files.len(), "file"), front.display()))
        .map(|()| Status::Done)
}
