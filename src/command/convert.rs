use std::path::PathBuf;

use express_runtime::{Findings, Format, Schema, WriteOptions};

use crate::files::{self, Reading, is_stream};
use crate::findings::{Listing, only_warnings};
use crate::outcome::{Outcome, Status};
use crate::output::spare_inputs;
use crate::schemas::{Choice, Purpose, Schemas, refuse_cut_off};
use crate::target::{Target, format_flag};

#[derive(clap::Args)]
pub struct Arguments {
    /// A Part 21, STEP-JSON or XML file
    file: PathBuf,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    /// The format to write [default: by the output's ending, or else p21; json for Part 21 to standard output]
    #[arg(long, value_parser = format_flag())]
    to: Option<Format>,
    /// Write even if something cannot be carried over
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, target, .. } = arguments;
    let (output, named) = (&target.output, target.format(arguments.to)?);
    let (schemas, source) =
        rayon::join(|| Schemas::new(&arguments.choice, Purpose::Data), || arguments.reading.open(file));
    let (mut schemas, source) = (schemas?, source?);
    let is_turned = is_stream(output) && source.format() == Format::Part21;
    let format = named.unwrap_or(if is_turned { Format::Json } else { Format::Part21 });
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
    let options = WriteOptions::new().format(format).force(arguments.force);

    // The writer reports again each error of reading that matters to it.
    let tell = |writing: &Findings| {
        let mut findings = only_warnings(&reading);
        findings.append(writing.clone());
        Listing { path: file, source: Some(&source), store: Some(&store), all: false }.tell(&findings);
    };
    target.write(&store, options, "; `--force` writes the rest", tell).map(|()| Status::Done)
}
