//! `expressgen schemas`: the user's own folder of schemas.

use std::path::PathBuf;
use std::time::Duration;

use express_tools::catalog::{FetchOptions, SchemaFolder};

use crate::outcome::{Outcome, Status, count};
use crate::output;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the stored schemas, and the published ones that can be fetched
    List,
    /// Store copies of schema files, with their profiles
    Add {
        /// Files, or folders of them
        #[arg(required = true, value_name = "PATH")]
        paths: Vec<PathBuf>,
    },
    /// Download published schemas, and store them
    Fetch(FetchArguments),
    /// Remove stored schemas
    Remove {
        /// As `schemas list` gives them
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

#[derive(clap::Args)]
pub struct FetchArguments {
    /// Short names, such as ap214e3; `schemas list` has them
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// A mirror: the address of the file, or of a folder that has it as NAME.exp
    #[arg(long, value_name = "URL")]
    from: Option<String>,
    /// How long one download may take
    #[arg(long, value_name = "SECONDS", default_value_t = 120, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    timeout: u64,
}

pub fn run(command: &Command) -> Outcome {
    let folder = SchemaFolder::of_user()?;
    crate::process::tidy_up_on_interrupt();
    let changes = match command {
        Command::List => return output::write(None, listing(&folder)).map(|()| Status::Done),
        Command::Add { paths } => folder.add(paths)?,
        Command::Fetch(FetchArguments { names, from, timeout }) => {
            let mut options = FetchOptions::default();
            options.mirror = from.clone();
            options.timeout = Duration::from_secs(*timeout);
            folder.fetch(names, &options)?
        }
        Command::Remove { names } => folder.remove(names)?,
    };
    output::write(None, String::from_iter(changes.iter().map(|change| format!("{change}\n"))))
        .map(|()| Status::Done)
}

fn listing(folder: &SchemaFolder) -> String {
    let stored = folder.list();
    let width = stored.iter().map(|one| one.name.len()).max().unwrap_or(0);
    let mut text = format!("{} in {}\n", count(stored.len(), "schema"), folder.path().display());
    for one in &stored {
        text += &format!("  {:width$}  {} ({})\n", one.name, one.schema, count(one.entities, "entity"));
    }
    let missing = folder.missing_editions();
    if !missing.is_empty() {
        text += &format!("`expressgen schemas fetch` can get: {}\n", missing.join(" "));
    }
    text
}
