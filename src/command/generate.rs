//! `expressgen generate`: Rust, a JSON Schema or an XSD from a schema.

use std::path::{Path, PathBuf};

use express_codegen::Config;

use crate::files::is_stream;
use crate::outcome::{Failure, Outcome, Status, note, tell_all};
use crate::output;
use crate::search::{Search, Strictness};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Emit {
    /// Types and rules
    Rust,
    /// The JSON Schema of the schema's STEP-JSON
    JsonSchema,
    /// The XML Schema of the schema's XML, with a second file that it imports
    Xsd,
}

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
    /// What to generate [default: by the ending of the output, or else rust]
    #[arg(long, value_enum)]
    emit: Option<Emit>,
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
    let path = arguments.output.as_deref();
    output::refuse_to_overwrite(path, &arguments.schemas)?;
    let emit = output::format_of(
        path,
        arguments.emit,
        &[("rust", Emit::Rust), ("json", Emit::JsonSchema), ("xsd", Emit::Xsd)],
    )?
    .unwrap_or(Emit::Rust);
    if emit != Emit::Rust && (arguments.only.is_some() || arguments.serde) {
        return Err(Failure::cannot("`--only` and `--serde` are for Rust alone"));
    }
    let has_rules = emit == Emit::Rust && !arguments.no_rules;
    let configure = |loader| arguments.strictness.apply(loader).allow_missing_functions(!has_rules);
    let loaded =
        arguments.search.load(&arguments.schemas, arguments.root.as_deref(), configure, Failure::from)?;
    output::refuse_to_overwrite(path, &loaded.paths)?;
    tell_all(&loaded.warnings);
    let text = match emit {
        Emit::Rust => {
            let config = Config::new().rules(has_rules).serde(arguments.serde).subtypes(arguments.subtypes);
            // The end of the process frees it faster.
            let schema = std::mem::ManuallyDrop::new(loaded.schema);
            arguments.only.iter().fold(config, Config::only).generate(&schema).map_err(Failure::cannot)?
        }
        Emit::JsonSchema => {
            express_interpreter::interpret(loaded.schema).map_err(Failure::cannot)?.to_json_schema()
        }
        Emit::Xsd => {
            let (xsd, imports) =
                express_interpreter::interpret(loaded.schema).map_err(Failure::cannot)?.to_xsd();
            for (name, text) in imports {
                match path.filter(|path| !is_stream(path)) {
                    Some(path) => deliver(Some(&path.with_file_name(name)), text, arguments.check)?,
                    None => note(&format!("the XSD imports {name}, which only `-o FILE` writes beside it")),
                }
            }
            xsd
        }
    };
    deliver(path, &text, arguments.check).map(|()| Status::Done)
}

fn deliver(path: Option<&Path>, text: &str, only_checks: bool) -> Result<(), Failure> {
    let Some(path) = path.filter(|_| only_checks) else { return output::write(path, text) };
    match std::fs::read(path) {
        // A checkout on Windows may have changed the line ends.
        Ok(old) if String::from_utf8_lossy(&old).lines().eq(text.lines()) => Ok(()),
        Err(error) if error.kind() != std::io::ErrorKind::NotFound => Err(Failure::io(path, error)),
        _ => Err(Failure::bad_input(format!(
            "{} is stale; run the same command without `--check`",
            path.display()
        ))),
    }
}
