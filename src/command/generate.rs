use std::path::PathBuf;

use express_codegen::Config;

use crate::outcome::{Failure, Outcome, Status, tell_all};
use crate::output;
use crate::search::{Search, Strictness};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files of schemas, or a schema's name
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    search: Search,
    /// The schema to generate [default: the one that no other interfaces]
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Generate only these entities and what they need
    #[arg(long, value_name = "ENTITY", value_delimiter = ',')]
    only: Option<Vec<String>>,
    /// With --only, also the subtypes of those entities and of all that they can refer to
    #[arg(long, requires = "only")]
    subtypes: bool,
    #[command(flatten)]
    strictness: Strictness,
    /// Leave out WHERE and global rules; a function that is missing is then only a warning
    #[arg(long)]
    no_rules: bool,
    /// Derive Serialize and Deserialize; needs the `serde` feature of express-runtime
    #[arg(long)]
    serde: bool,
    /// Write nothing, and exit with 1 if the output file is not up to date
    #[arg(long, requires = "output")]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let configure = |loader| arguments.strictness.apply(loader).allow_missing_functions(arguments.no_rules);
    let loaded =
        arguments.search.load(&arguments.schemas, arguments.root.as_deref(), configure, Failure::from)?;
    output::spare_inputs(arguments.output.as_deref(), &[&loaded.paths[..], &arguments.schemas].concat())?;
    output::format_of(arguments.output.as_deref(), None, &[("rust", ())])?;
    tell_all(&loaded.warnings);
    let config = arguments.only.iter().fold(
        Config::new().rules(!arguments.no_rules).serde(arguments.serde).subtypes(arguments.subtypes),
        Config::only,
    );
    let code = config.generate(&loaded.schema).map_err(Failure::cannot)?;
    match arguments.output.as_deref() {
        Some(path) if arguments.check => match std::fs::read(path) {
            // A checkout on Windows may have changed the line ends.
            Ok(old) if String::from_utf8_lossy(&old).lines().eq(code.lines()) => Ok(Status::Done),
            Err(error) if error.kind() != std::io::ErrorKind::NotFound => {
                Err(Failure::cannot(format!("{}: {error}", path.display())))
            }
            _ => Err(Failure::bad_input(format!(
                "{} is stale; run the same command without `--check`",
                path.display()
            ))),
        },
        path => output::write(path, code).map(|()| Status::Done),
    }
}
