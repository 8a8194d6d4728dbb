//! `expressgen generate`: Rust, a JSON Schema or an XSD from a schema.

use std::path::{Path, PathBuf};

use express_codegen::{Config, Derive};

use crate::files::is_stream;
use crate::outcome::{Failure, Outcome, Status, note, tell_all};
use crate::output;
use crate::search::{SchemaFiles, Strictness};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Emit {
    /// Types and rules
    Rust,
    /// The JSON Schema of the schema's STEP-JSON
    JsonSchema,
    /// The XML Schema of the schema's XML, with a second file that it imports
    Xsd,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Trait {
    Copy,
    Eq,
    Hash,
    #[value(alias = "PartialEq")]
    PartialEq,
}

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: SchemaFiles,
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
    /// Derive these traits for all types that can have them
    #[arg(long, value_name = "TRAIT", value_delimiter = ',', ignore_case = true)]
    derive: Vec<Trait>,
    /// Put a Rust attribute on a type, or on all with `*`: 'bolt=#[derive(Default)]'
    #[arg(long, value_name = "TYPE=ATTRIBUTE", value_parser = name_and_attribute)]
    type_attribute: Vec<(String, String)>,
    /// Put a Rust attribute on a field or variant; either name can be `*`: 'bolt.size=#[serde(default)]'
    #[arg(long, value_name = "TYPE.FIELD=ATTRIBUTE", value_parser = name_and_attribute)]
    field_attribute: Vec<(String, String)>,
    /// Write nothing, and exit with 1 if the output file is not up to date
    #[arg(long, requires = "output")]
    check: bool,
}

fn name_and_attribute(text: &str) -> Result<(String, String), &'static str> {
    let (name, attribute) = text
        .split_once('=')
        .filter(|(name, _)| !name.contains('#'))
        .ok_or("give a name, `=` and the attribute, as in '*=#[allow(missing_docs)]'")?;
    Ok((name.to_owned(), attribute.to_owned()))
}

impl Arguments {
    fn adds_to_types(&self) -> bool {
        !(self.derive.is_empty() && self.type_attribute.is_empty() && self.field_attribute.is_empty())
    }

    fn config(&self) -> Config {
        let traits = self.derive.iter().map(|wanted| match wanted {
            Trait::Copy => Derive::Copy,
            Trait::Eq => Derive::Eq,
            Trait::Hash => Derive::Hash,
            Trait::PartialEq => Derive::PartialEq,
        });
        let mut config =
            Config::new().rules(!self.no_rules).serde(self.serde).subtypes(self.subtypes).derive(traits);
        if let Some(entities) = &self.only {
            config = config.only(entities);
        }
        for (name, attribute) in &self.type_attribute {
            config = config.type_attribute(name, attribute);
        }
        for (name, attribute) in &self.field_attribute {
            config = config.field_attribute(name, attribute);
        }
        config
    }
}

pub fn run(arguments: &Arguments) -> Outcome {
    let path = arguments.output.as_deref();
    output::refuse_to_overwrite(path, &arguments.files.schemas)?;
    let emit = output::format_of(
        path,
        arguments.emit,
        &[("rust", Emit::Rust), ("json", Emit::JsonSchema), ("xsd", Emit::Xsd)],
    )?
    .unwrap_or(Emit::Rust);
    if emit != Emit::Rust && (arguments.only.is_some() || arguments.serde) {
        return Err(Failure::cannot("`--only` and `--serde` are for Rust alone"));
    }
    if emit != Emit::Rust && arguments.adds_to_types() {
        return Err(Failure::cannot(
            "`--derive`, `--type-attribute` and `--field-attribute` are for Rust alone",
        ));
    }
    let has_rules = emit == Emit::Rust && !arguments.no_rules;
    let configure = |loader| arguments.strictness.apply(loader).allow_missing_functions(!has_rules);
    let loaded = arguments.files.load(configure)?;
    output::refuse_to_overwrite(path, &loaded.paths)?;
    tell_all(&loaded.warnings);
    let text = match emit {
        Emit::Rust => {
            // The end of the process frees it faster.
            let schema = std::mem::ManuallyDrop::new(loaded.schema);
            arguments.config().generate(&schema).map_err(Failure::cannot)?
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
