//! `expressgen convert`: a data file in another format.

use std::path::PathBuf;

use express_runtime::{Findings, Format, Schema, WriteOptions};

use crate::files::{EncodingFlag, is_stream};
use crate::findings::{Listing, Tell, only_warnings};
use crate::outcome::{Failure, Outcome, Status};
use crate::output::refuse_to_overwrite;
use crate::schemas::{Purpose, SchemaChoice, refuse_cut_off, schema_of};
use crate::target::{Target, format_flag};

#[derive(clap::Args)]
pub struct Arguments {
    /// A Part 21, STEP-JSON or XML file
    file: PathBuf,
    #[command(flatten)]
    target: Target,
    #[command(flatten)]
    choice: SchemaChoice,
    #[command(flatten)]
    reading: EncodingFlag,
    /// The format to write [default: by the output's ending, or else p21; json for Part 21 to standard output]
    #[arg(long, value_parser = format_flag())]
    to: Option<Format>,
    /// Write even if something cannot be carried over
    #[arg(long)]
    force: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let Arguments { file, target, .. } = arguments;
    let output = &target.output;
    let named = target.format(arguments.to)?;
    let (schemas, source) =
        rayon::join(|| arguments.choice.schemas(Purpose::Data), || arguments.reading.open(file));
    let mut schemas = schemas?;
    let source = source?;
    let defaults_to_json = is_stream(output) && source.format() == Format::Part21;
    let format = named.unwrap_or(if defaults_to_json { Format::Json } else { Format::Part21 });
    let schema = schema_of(&mut schemas, file, &source)?.or_else(|unknown| {
        refuse_cut_off(file, &source)?;
        // Only Part 21 can do without the names of attributes.
        if [source.format(), format] != [Format::Part21; 2] {
            return Err(unknown);
        }
        crate::outcome::warn(&unknown);
        Ok(Schema::blank())
    })?;
    let (store, reading) = source.read(schema).map_err(|error| Failure::of_file(file, error))?;
    refuse_to_overwrite(Some(output), schemas.paths())?;
    refuse_to_overwrite(Some(output).filter(|_| format != source.format()).map(AsRef::as_ref), &[file])?;
    let options = WriteOptions::new().format(format).force(arguments.force);

    // The writer reports again each error of reading that matters to it.
    let tell = |writing: &Findings| {
        let mut findings = only_warnings(&reading);
        findings.append(writing.clone());
        Listing { path: file, source: Some(&source), store: Some(&store), all: false }.tell(&findings);
    };
    target.write(&store, options, "; `--force` writes the rest", tell).map(|()| Status::Done)
}
