use std::path::PathBuf;

use express_sema::Change;
use serde_json::json;

use crate::files::TextOrJson;
use crate::outcome::{Failure, Outcome, Status, count};
use crate::output;
use crate::search::Search;

#[derive(clap::Args)]
pub struct Arguments {
    /// The old schema's file or name
    old: PathBuf,
    /// The new schema's file or name
    new: PathBuf,
    #[command(flatten)]
    search: Search,
    /// The schema to compare, if the files hold several
    #[arg(long, value_name = "NAME")]
    root: Option<String>,
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let load = |schema| {
        arguments.search.load(&[schema], arguments.root.as_deref(), |loader| loader, Failure::without_schema)
    };
    let changes = express_sema::diff(&load(&arguments.old)?.schema, &load(&arguments.new)?.schema);
    output::write(None, if arguments.format == TextOrJson::Json { json(&changes) } else { text(&changes) })?;
    Ok(Status::of(changes.iter().any(|change| change.breaks.any())))
}

/// What breaks comes first, since that is what needs doing.
fn text(changes: &[Change]) -> String {
    let (breaking, safe): (Vec<_>, Vec<_>) = changes.iter().partition(|change| change.breaks.any());
    let mut text = String::new();
    for (title, changes) in
        [("Breaking", &breaking), ("Compatible", &safe)].into_iter().filter(|section| !section.1.is_empty())
    {
        text += &format!("{title}:\n");
        for Change { action, subject, name, detail, breaks, .. } in changes {
            let marks = [(breaks.part21, "Part 21"), (breaks.json, "STEP-JSON"), (breaks.rust, "Rust")];
            let broken: Vec<_> = marks.into_iter().filter(|mark| mark.0).map(|mark| mark.1).collect();
            let detail = if detail.is_empty() { String::new() } else { format!(": {detail}") };
            let broken =
                if broken.is_empty() { String::new() } else { format!("  [breaks {}]", broken.join(", ")) };
            text += &format!("  {action:7} {subject:9} {name}{detail}{broken}\n");
        }
        text.push('\n');
    }
    if changes.is_empty() {
        text
    } else {
        format!("{text}{}, {} breaking\n", count(changes.len(), "change"), breaking.len())
    }
}

fn json(changes: &[Change]) -> String {
    let objects = changes.iter().map(|Change { action, subject, name, detail, breaks, .. }| {
        json!({
            "change": action.to_string(),
            "kind": subject.to_string(),
            "name": name,
            "detail": detail,
            "breaks": {"part21": breaks.part21, "json": breaks.json, "rust": breaks.rust},
        })
    });
    format!("{:#}\n", objects.collect::<serde_json::Value>())
}
