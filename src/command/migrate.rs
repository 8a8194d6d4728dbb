//! `expressgen migrate`: a data file under another version of its schema.

use std::path::PathBuf;

use express_runtime::{Error, Findings, WriteOptions};
use expressgen::migrate::{Migration, Plan};

use crate::files::EncodingFlag;
use crate::findings::{Listing, Tell, only_warnings};
use crate::outcome::{Failure, Outcome, Status, count};
use crate::output::refuse_to_overwrite;
use crate::search::Search;
use crate::target::Target;

#[derive(clap::Args)]
pub struct Arguments {
    /// A data file of the old schema
    file: PathBuf,
    /// The old schema's file or name
    #[arg(long, value_name = "OLD")]
    from: PathBuf,
    /// The new schema's file or name
    #[arg(long, value_name = "NEW")]
    to: PathBuf,
    /// What is renamed, may be dropped, or gets a default; `diff --write-plan` starts one
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
    /// The schema to take, if the files hold several
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    #[command(flatten)]
    search: Search,
    #[command(flatten)]
    reading: EncodingFlag,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, target, search, .. } = arguments;
    let format = target.format(None)?;
    let (migration, source) = rayon::join(|| migration(arguments, search), || arguments.reading.open(file));
    let migration = migration?;
    let source = source?;
    let inputs = [migration.paths(), std::slice::from_ref(file), arguments.plan.as_slice()].concat();
    refuse_to_overwrite(Some(&target.output), &inputs)?;
    let (old, reading) =
        source.read(migration.old_schema().clone()).map_err(|error| Failure::of_file(file, error))?;
    let listing = Listing { path: file, source: Some(&source), store: Some(&old), all: false };
    listing.tell(&only_warnings(&reading));
    if !old.is_empty() && !old.instances().any(|instance| instance.is_known()) {
        return Err(Failure::bad_input(format!(
            "{} has no entity of the schema that `--from` names",
            file.display()
        )));
    }

    let new = migration.carry(&old).map_err(|error| match error {
        Error::Loss(gaps) => {
            listing.tell(&gaps);
            let help = "`expressgen diff OLD NEW --write-plan plan.toml` starts a plan".to_owned();
            Failure::bad_input("nothing was written, since values would be dropped or invented")
                .with_help(arguments.plan.is_none().then_some(help))
        }
        other => Failure::of_file(file, other),
    })?;
    let options = WriteOptions::new().format(format.unwrap_or(source.format()));
    let write = || target.write(&new, options, "", |findings: &Findings| listing.tell(findings));
    let (written, violations) = rayon::join(write, || migration.new_violations(&old, &new));
    written?;
    Listing { store: None, ..listing }.tell(violations.findings());
    // Freeing them takes time, and the process is about to end.
    std::mem::forget((old, new, migration));
    match violations.findings().error_count() {
        0 => Ok(Status::Done),
        errors => Err(Failure::bad_input(format!(
            "{} was written, and has {} under the new schema",
            target.output.display(),
            count(errors, "new error")
        ))),
    }
}

fn migration(arguments: &Arguments, search: &Search) -> Result<Migration, Failure> {
    let plan =
        arguments.plan.as_ref().map_or(Ok(Plan::new()), Plan::read).map_err(Failure::without_schema)?;
    let catalog = search.catalog();
    let loader = |schema| catalog.rooted_loader(&[schema], arguments.root.as_deref());
    let old = loader(&arguments.from)?.allow_missing_functions(true);
    Migration::new(&old, &loader(&arguments.to)?, &plan).map_err(Failure::without_schema)
}
