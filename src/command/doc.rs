//! `expressgen doc`: writes the site of a schema into a folder.

use std::path::PathBuf;

use crate::outcome::{Outcome, Status, count};
use crate::output;
use crate::search::SchemaFiles;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: SchemaFiles,
    /// The folder to write; an earlier site there is replaced
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(Arguments { files, output: folder }: &Arguments) -> Outcome {
    let loaded = files.load(|loader| loader.allow_missing_functions(true))?;
    let count = count(expressgen::doc::write_site(&loaded.schema, folder)?, "file");
    output::write(None, format!("{count}; open {}\n", folder.join("index.html").display()))
        .map(|()| Status::Done)
}
