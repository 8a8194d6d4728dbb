//! `expressgen check`: the errors and warnings of schemas.

use express_sema::{Diagnostics, Loaded};

use crate::outcome::{Outcome, Status, count, tell_all};
use crate::output;
use crate::search::{SchemaFiles, Strictness};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    files: SchemaFiles,
    #[command(flatten)]
    strictness: Strictness,
    /// Only parse the files
    #[arg(long)]
    syntax_only: bool,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let (loader, names) = arguments.files.search.catalog().loader(&arguments.files.schemas)?;
    let loader = arguments.strictness.apply(loader);
    if arguments.syntax_only && names.is_empty() {
        let (schemas, warnings) = loader.parse()?;
        tell_all(&warnings);
        return output::write(None, format!("{} parsed\n", count(schemas.len(), "schema")))
            .map(|()| Status::Done);
    }
    let results = match &arguments.files.root {
        Some(root) => vec![loader.load(Some(root))],
        None => {
            loader.load_each().into_iter().chain(names.iter().map(|name| loader.load(Some(name)))).collect()
        }
    };
    results.into_iter().try_fold(Status::Done, |status, result| Ok(status.max(report(result)?)))
}

fn report(result: Result<Loaded, Diagnostics>) -> Outcome {
    let Loaded { schema, warnings, .. } = match result {
        Ok(loaded) => loaded,
        Err(errors) => return Ok(crate::outcome::report(errors.into())),
    };
    tell_all(&warnings);
    let counts = [
        count(schema.entity_names().len(), "entity"),
        count(schema.type_names().len(), "type"),
        count(schema.rule_count(), "rule"),
        count(warnings.len(), "warning"),
    ];
    output::write(None, format!("{}: {}\n", schema.name(), counts.join(", "))).map(|()| Status::Done)
}
