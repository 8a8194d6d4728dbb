//! The data file that a command writes.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use express_runtime::{Error, Findings, Format, Store, WriteOptions};

use crate::files::is_stream;
use crate::outcome::Failure;
use crate::output::{format_of, is_closed_pipe};

/// Reads the value of a flag that names a format of data.
pub fn format_flag() -> impl TypedValueParser<Value = Format> {
    let named = |flag: String| Format::ALL.iter().copied().find(|format| format.names().flag == flag);
    let flags = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.names().flag));
    flags.try_map(move |flag| named(flag).ok_or("no such format"))
}

#[derive(clap::Args)]
pub struct Target {
    /// The file to write, in the format that its ending names; compressed if it ends in .gz, .zip, .stpZ or .ifczip
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    /// The edition of Part 21; 3 writes text as UTF-8 [default: 2, unless the content needs 3]
    #[arg(long, value_parser = clap::value_parser!(u8).range(2..=3))]
    edition: Option<u8>,
}

impl Target {
    /// The format that a flag or the file's ending names.
    pub fn format(&self, chosen: Option<Format>) -> Result<Option<Format>, Failure> {
        let written = Vec::from_iter(Format::ALL.iter().map(|&format| (format.names().flag, format)));
        format_of(Some(&self.output), chosen, &written)
    }

    /// `tell` gets the writer's findings. `advice` ends the message if data would be lost.
    pub fn write(
        &self,
        store: &Store,
        options: WriteOptions,
        advice: &str,
        tell: impl FnOnce(&Findings),
    ) -> Result<(), Failure> {
        let options = options.edition_3(self.edition == Some(3));
        let written = if is_stream(&self.output) {
            store.write_to(std::io::stdout().lock(), &options)
        } else {
            crate::process::tidy_up_on_interrupt();
            store.write_with(&self.output, &options)
        };
        match written {
            Ok(findings) => tell(&findings),
            Err(Error::Loss(findings)) => {
                tell(&findings);
                return Err(Failure::bad_input(format!(
                    "nothing was written, since data would be lost{advice}"
                )));
            }
            Err(error) if is_closed_pipe(&error) => {}
            Err(error) => return Err(Failure::of_file(&self.output, error)),
        }
        Ok(())
    }
}
