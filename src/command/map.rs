//! `expressgen map`: a file of the modules between its ARM and its MIM.

use std::path::PathBuf;

use express_runtime::{Source, WriteOptions};
use expressgen::modules::{Mapped, counterpart, map, to_arm, to_mim};

use crate::files::EncodingFlag;
use crate::findings::{Listing, Tell};
use crate::outcome::{Failure, Outcome, Status, count};
use crate::output::refuse_to_overwrite;
use crate::schemas::{Purpose, SchemaChoice, Schemas, schema_of};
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
    /// A file of Product_group, of Alternative_solution, or of a schema that uses them
    file: PathBuf,
    #[arg(long, value_enum)]
    to: Form,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    choice: SchemaChoice,
    /// Write what can be mapped, even if something has no counterpart or a rule is violated
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    reading: EncodingFlag,
}

fn mapped(arguments: &Arguments, source: &Source, schemas: &mut Schemas) -> Result<Mapped, Failure> {
    let Arguments { file, to, choice, .. } = arguments;
    let (bundled, from_form): (fn(&Source) -> _, _) = match to {
        Form::Arm => (to_arm, "MIM"),
        Form::Mim => (to_mim, "ARM"),
    };
    // A header may name just a part of the bundled schemas, or none.
    if !choice.is_given()
        && let Ok(mapped) = bundled(source)
    {
        return Ok(mapped);
    }
    let from = schema_of(schemas, file, source)??;
    let Some(name) = counterpart(&from).filter(|name| name.ends_with("_arm") == matches!(to, Form::Arm))
    else {
        return Err(Failure::cannot(format!(
            "{}: its schema is {}, and not the {from_form} of Product_group or Alternative_solution",
            file.display(),
            from.name()
        )));
    };
    map(source, &from, &schemas.named(name)?).map_err(|error| Failure::of_file(file, error))
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, target, .. } = arguments;
    let format = target.format(None)?;
    let source = arguments.reading.open(file)?;
    let mut schemas = arguments.choice.schemas(Purpose::Rules(&[]))?;
    let mapped = mapped(arguments, &source, &mut schemas)?;
    refuse_to_overwrite(Some(&target.output), &[std::slice::from_ref(file), schemas.paths()].concat())?;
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
