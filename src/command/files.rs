//! Files and the standard streams, for which `-` stands.

use std::path::Path;

use express_runtime::{ReadOptions, Source};

use crate::outcome::Failure;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

#[derive(clap::Args)]
pub struct EncodingFlag {
    /// The encoding of the data, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
}

impl EncodingFlag {
    pub fn open(&self, path: &Path) -> Result<Source, Failure> {
        let options = self.encoding.iter().fold(ReadOptions::new(), ReadOptions::encoding);
        let source = if is_stream(path) {
            Source::from_reader(std::io::stdin().lock(), &options)
        } else {
            Source::open(path, &options)
        };
        source.map_err(|error| Failure::of_file(path, error))
    }
}

/// `12` or `#12`.
pub fn instance_name(argument: &str) -> Result<u64, String> {
    argument
        .strip_prefix('#')
        .unwrap_or(argument)
        .parse()
        .map_err(|_| "an instance is a number, such as 12".to_owned())
}

pub fn is_stream(path: &Path) -> bool {
    path == "-"
}
