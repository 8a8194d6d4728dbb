//! `expressgen diff`: the changes between two schemas, and what each breaks.

use std::path::PathBuf;

use express_sema::{Action, Change, Schema, Subject};
use expressgen::migrate::Plan;
use serde_json::json;

use crate::files::TextOrJson;
use crate::findings::RULE_WIDTH;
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
    /// Write the skeleton of a plan for `migrate`, with the open questions marked
    #[arg(long, value_name = "FILE")]
    write_plan: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let catalog = arguments.search.catalog();
    let load =
        |schema| catalog.load(&[schema], arguments.root.as_deref(), |loader| loader, Failure::without_schema);
    // A plan holds answers that someone has worked out.
    if let Some(path) = arguments.write_plan.as_ref().filter(|path| path.is_file()) {
        return Err(Failure::cannot(format!("{} is there already, and is not replaced", path.display())));
    }
    let (old, new) = rayon::join(|| load(&arguments.old), || load(&arguments.new));
    let schemas = [old?.schema, new?.schema];
    let changes = express_sema::diff(&schemas[0], &schemas[1]);
    if let Some(path) = &arguments.write_plan {
        output::write(Some(path), Plan::skeleton(&changes))?;
    }
    output::write(
        None,
        if arguments.format == TextOrJson::Json { json(&changes) } else { text(&changes, &schemas) },
    )?;
    Ok(Status::of(changes.iter().any(|change| change.breaks.any())))
}

/// By entity or type. Those with a change that breaks come first, since that is what needs doing.
fn text(changes: &[Change], schemas: &[Schema; 2]) -> String {
    let owner = |change: &Change| change.name.split('.').next().unwrap_or_default().to_owned();
    let mut groups: Vec<_> = changes.chunk_by(|a, b| owner(a) == owner(b)).collect();
    groups.sort_by_key(|group| !group.iter().any(|change| change.breaks.any()));
    let groups = groups.iter().map(|group| {
        format!(
            "{}\n{}\n",
            owner(&group[0]),
            group.iter().map(|change| line(change) + &rule_texts(change, schemas)).collect::<String>()
        )
    });
    groups.chain((!changes.is_empty()).then(|| counts(changes))).collect()
}

fn line(change: &Change) -> String {
    let Change { action, subject, name, detail, breaks, is_undecided, renamed_to, .. } = change;
    let action = if renamed_to.is_some() { "renamed".to_owned() } else { action.to_string() };
    let detail = if detail.is_empty() { String::new() } else { format!(": {detail}") };
    let marks = |verb: &str, wanted: bool| {
        let marks = [
            (breaks.part21, "Part 21", *is_undecided),
            (breaks.json, "STEP-JSON", *is_undecided),
            (breaks.rust, "Rust", false),
        ];
        let broken: Vec<_> =
            marks.into_iter().filter(|mark| mark.0 && mark.2 == wanted).map(|mark| mark.1).collect();
        if broken.is_empty() { String::new() } else { format!("  [{verb} {}]", broken.join(", ")) }
    };
    let warning =
        change.warning.as_ref().map(|warning| format!("    warning: {warning}\n")).unwrap_or_default();
    format!(
        "  {action:7} {subject:9} {name}{detail}{}{}\n{warning}",
        marks("breaks", false),
        marks("may break", true)
    )
}

/// A rule as it was and as it is, as `fmt` prints it.
fn rule_texts(change: &Change, schemas: &[Schema; 2]) -> String {
    let text = |schema: &Schema| {
        let rule = schema
            .routines
            .iter()
            .find(|routine| change.subject == Subject::Rule && routine.name == change.name)?;
        express_sema::lay_out(&rule.text, RULE_WIDTH)
    };
    let texts = schemas.each_ref().map(text);
    // Under a renamed owner only one of the two is found.
    let is_whole = change.action != Action::Changed || texts.iter().all(Option::is_some);
    let marked = texts.iter().zip(['-', '+']).filter(|_| is_whole && texts[0] != texts[1]);
    marked
        .flat_map(|(text, mark)| {
            text.iter().flat_map(|text| text.lines()).map(move |line| format!("    {mark} {line}\n"))
        })
        .collect()
}

fn counts(changes: &[Change]) -> String {
    let number = |test: &dyn Fn(&Change) -> bool| changes.iter().filter(|change| test(change)).count();
    format!(
        "{}, {} breaking: {} of files, {} perhaps of files, {} of Rust\n",
        count(changes.len(), "change"),
        number(&|change| change.breaks.any()),
        number(&|change| (change.breaks.part21 || change.breaks.json) && !change.is_undecided),
        number(&|change| change.is_undecided),
        number(&|change| change.breaks.rust),
    )
}

fn json(changes: &[Change]) -> String {
    let objects = changes.iter().map(
        |Change { action, subject, name, detail, breaks, is_undecided, renamed_to, warning, .. }| {
            json!({
                "change": action.to_string(),
                "kind": subject.to_string(),
                "name": name,
                "detail": detail,
                "breaks": {"part21": breaks.part21, "json": breaks.json, "rust": breaks.rust},
                "undecided": is_undecided,
                "renamed_to": renamed_to,
                "warning": warning,
            })
        },
    );
    format!("{:#}\n", objects.collect::<serde_json::Value>())
}
