//! `expressgen migrate`: a data file under another version of its schema.

use std::path::{Path, PathBuf};

use express_runtime::{Findings, WriteOptions};
use expressgen::migrate::{Migrated, Migration, Plan};

use crate::files::EncodingFlag;
use crate::findings::{Listing, Tell, only_warnings};
use crate::outcome::{Failure, Outcome, Status, count, tell};
use crate::output::{self, refuse_to_overwrite};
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
    /// What is renamed, dropped or computed: a file, which `diff --write-plan` starts, or a name that `expressgen plan` lists
    #[arg(long, value_name = "FILE")]
    plan: Option<PathBuf>,
    /// Write the file even if the plan leaves questions open, with those values unset; the status is still 1
    #[arg(long)]
    force: bool,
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

    let Migrated { store: new, findings, summary, .. } =
        migration.attempt(&old).map_err(|error| Failure::of_file(file, error))?;
    listing.tell(&findings);
    let unanswered = findings.error_count();
    if unanswered > 0 && !arguments.force {
        let start = match migration.shipped_plan() {
            Some(name) => format!("`--plan {name}` is written for these two schemas"),
            None => "`expressgen diff OLD NEW --write-plan plan.toml` starts a plan".to_owned(),
        };
        let force = "`--force` writes the file without those values".to_owned();
        let help = arguments.plan.is_none().then_some(start).into_iter().chain([force]);
        return Err(Failure::bad_input("nothing was written, since values would be dropped or invented")
            .with_help(help));
    }
    let options = WriteOptions::new().format(format.unwrap_or(source.format()));
    let write = || target.write(&new, options, "", |findings: &Findings| listing.tell(findings));
    let (written, violations) = rayon::join(write, || migration.new_violations(&old, &new));
    written?;
    Listing { store: None, ..listing }.tell(violations.findings());
    if !summary.is_empty() {
        tell(&summary.to_string());
    }
    // Freeing them takes time, and the process is about to end.
    std::mem::forget((old, new, migration));
    let lack = if unanswered > 0 {
        format!(" with {} left open", count(unanswered, "question"))
    } else {
        String::new()
    };
    match violations.findings().error_count() {
        0 if unanswered == 0 => Ok(Status::Done),
        _ if violations.findings().omitted() > 0 => Err(Failure::bad_input(format!(
            "{} was written{lack}, and has too many findings to tell the old errors from the new",
            target.output.display()
        ))),
        errors => Err(Failure::bad_input(format!(
            "{} was written{lack}, and has {} under the new schema",
            target.output.display(),
            count(errors, "new error")
        ))),
    }
}

/// The text of the shipped plan of that name.
fn shipped(name: &str) -> Result<&'static str, Failure> {
    let text = Plan::shipped().find(|(other, _)| *other == name).map(|(_, text)| text);
    text.ok_or_else(|| {
        let names = Vec::from_iter(Plan::shipped().map(|(name, _)| name)).join(", ");
        Failure::cannot(format!("there is no plan {name}"))
            .with_help(Some(format!("the shipped plans are {names}")))
    })
}

/// The value of `--plan`, if it is meant as a name. A file wins over a shipped plan of the same name.
fn shipped_name(path: &Path) -> Option<&str> {
    path.to_str().filter(|name| !path.exists() && !name.contains(['.', '/', '\\']))
}

fn plan(path: &Path) -> Result<Plan, Failure> {
    let plan = match shipped_name(path) {
        Some(name) => Plan::parse(name, shipped(name)?),
        None => Plan::read(path),
    };
    plan.map_err(Failure::without_schema)
}

#[derive(clap::Args)]
pub struct PlanArguments {
    /// The plan to print; without it, the names are listed
    name: Option<String>,
}

pub fn print_plan(arguments: &PlanArguments) -> Outcome {
    match &arguments.name {
        Some(name) => output::write(None, shipped(name)?)?,
        None => output::write(None, String::from_iter(Plan::shipped().map(|(name, _)| format!("{name}\n"))))?,
    }
    Ok(Status::Done)
}

fn migration(arguments: &Arguments, search: &Search) -> Result<Migration, Failure> {
    let plan = arguments.plan.as_deref().map_or(Ok(Plan::new()), plan)?;
    let catalog = search.catalog();
    let loader = |schema| catalog.rooted_loader(&[schema], arguments.root.as_deref());
    let old = loader(&arguments.from)?.allow_missing_functions(true);
    let migration = Migration::new(&old, &loader(&arguments.to)?, &plan);
    migration.map_err(|faults| match arguments.plan.as_deref().and_then(shipped_name) {
        // A shipped plan has no faults of its own, so a list of them would only hide the cause.
        Some(name) if faults.iter().all(|fault| fault.place.as_ref().is_some_and(|at| at.path == name)) => {
            let first = faults.iter().next().map(|fault| fault.message.clone()).unwrap_or_default();
            Failure::bad_input(format!("the plan {name} is not for these schemas: {first}"))
                .with_help(Some("check `--from` and `--to`, or change a copy of the plan".to_owned()))
        }
        _ => Failure::without_schema(faults),
    })
}
