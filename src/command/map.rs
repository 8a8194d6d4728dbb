//! `expressgen map`: a file of the modules between its ARM and its MIM.

use std::path::PathBuf;

use express_runtime::WriteOptions;
use expressgen::modules::{to_arm, to_mim};

use crate::files::{self, EncodingFlag};
use crate::findings::Listing;
use crate::outcome::{Failure, Outcome, Status, count};
use crate::output::refuse_to_overwrite;
use crate::target::Target;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Form {
    /// The plain model, in the modules' own terms
    Arm,
    /// The model that is exchanged
    Mim,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A file of Product_group, of Alternative_solution, or of both
    file: PathBuf,
    #[arg(long, value_enum)]
    to: Form,
    #[command(flatten)]
    target: Target,
    /// Write what can be mapped, even if something has no counterpart or a rule is violated
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: EncodingFlag,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, target, .. } = arguments;
    let format = target.format(None)?;
    let source = arguments.reading.open(file)?;
    refuse_to_overwrite(Some(&target.output), &[file])?;
    let mapped = match arguments.to {
        Form::Arm => to_arm(&source),
        Form::Mim => to_mim(&source),
    };
    let mapped = mapped.map_err(|error| files::failure(file, error))?;
    let listing = Listing { path: file, source: Some(&source), store: None, all: false };
    listing.tell(&mapped.findings);
    if let errors @ 1.. = mapped.findings.error_count()
        && !arguments.force
    {
        return Err(Failure::bad_input(format!(
            "nothing was written, because of {}; `--force` writes the rest",
            count(errors, "error")
        )));
    }
    let options = WriteOptions::new().format(format.unwrap_or(source.format()));
    target.write(&mapped.store, options, "", |findings| listing.tell(findings)).map(|()| Status::Done)
}
