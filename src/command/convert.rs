use std::path::PathBuf;

use express_runtime::{Error, Findings, Format, Schema, WriteOptions};

use crate::files::{self, Reading, is_stream};
use crate::findings::{Listing, only_warnings};
use crate::outcome::{Failure, Outcome, Status};
use crate::output::{format_of, is_closed_pipe, spare_inputs};
use crate::schemas::{Choice, Purpose, Schemas, refuse_cut_off};

#[derive(Clone, Copy, clap::ValueEnum)]
enum Target {
    P21,
    Json,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// A Part 21 or STEP-JSON file
    file: PathBuf,
    /// The file to write; compressed if it ends in .gz, .zip, .stpZ or .ifczip
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    /// The format to write [default: json for a .json file, else p21; the other format for standard output]
    #[arg(long, value_enum)]
    to: Option<Target>,
    /// The edition of Part 21; 3 writes text as UTF-8 [default: 2, unless the content needs 3]
    #[arg(long, value_parser = clap::value_parser!(u8).range(2..=3))]
    edition: Option<u8>,
    /// Write even if something cannot be carried over
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, output, .. } = arguments;
    let target = format_of(Some(output), arguments.to, &[("p21", Target::P21), ("json", Target::Json)])?;
    let (schemas, source) =
        rayon::join(|| Schemas::new(&arguments.choice, Purpose::Data), || arguments.reading.open(file));
    let (mut schemas, source) = (schemas?, source?);
    let format = match target {
        Some(Target::P21) => Format::Part21,
        Some(Target::Json) => Format::Json,
        None if is_stream(output) && source.format() == Format::Part21 => Format::Json,
        None => Format::Part21,
    };
    let schema = schemas.at_hand(file, &source)?.or_else(|unknown| {
        refuse_cut_off(file, &source)?;
        // Only Part 21 can do without the names of attributes.
        if [source.format(), format] != [Format::Part21; 2] {
            return Err(unknown);
        }
        unknown.warn();
        Ok(Schema::blank())
    })?;
    let (store, reading) = source.read(schema).map_err(|error| files::failure(file, error))?;
    spare_inputs(Some(output), &schemas.paths)?;
    spare_inputs(Some(output).filter(|_| format != source.format()).map(AsRef::as_ref), &[file])?;
    let options =
        WriteOptions::new().format(format).edition_3(arguments.edition == Some(3)).force(arguments.force);
    let written = if is_stream(output) {
        store.write_to(std::io::stdout().lock(), &options)
    } else {
        crate::process::tidy_up_on_interrupt();
        store.write_with(output, &options)
    };

    // The writer reports again each error of reading that matters to it.
    let tell = |writing: &Findings| {
        let mut findings = only_warnings(&reading);
        findings.append(writing.clone());
        Listing { path: file, source: &source, store: Some(&store), all: false }.tell(&findings);
    };
    match written {
        Ok(findings) => {
            tell(&findings);
            Ok(Status::Done)
        }
        Err(Error::Loss(findings)) => {
            tell(&findings);
            Err(Failure::bad_input(
                "nothing was written, since data would be lost; `--force` writes the rest",
            ))
        }
        Err(error) if is_closed_pipe(&error) => Ok(Status::Done),
        Err(error) => Err(files::failure(output, error)),
    }
}
