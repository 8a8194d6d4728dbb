use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use express_runtime::{Report, Source, Store, ValidateOptions};
use expressgen::structure::{Filter, review};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::json;

use crate::files::{self, Reading, TextOrJson};
use crate::findings::Listing;
use crate::outcome::{Failure, Outcome, Status, count, wants_colour};
use crate::output;
use crate::schemas::{Choice, Schemas};
use crate::structures;

#[derive(clap::Args)]
pub struct Arguments {
    /// Part 21 or STEP-JSON files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    choice: Choice,
    #[command(flatten)]
    reading: Reading,
    #[arg(long, value_enum, default_value = "text")]
    format: TextOrJson,
    /// Make every warning an error
    #[arg(long)]
    strict: bool,
    /// Check only types, bounds, references and combinations of entities
    #[arg(long)]
    no_rules: bool,
    /// Leave out one rule (product.wr1), or all of an entity, type or global rule (product)
    #[arg(long, value_name = "NAME")]
    skip_rule: Vec<String>,
    /// Also join the files' product structures, and report a cycle or a conflict between them
    #[arg(long)]
    together: bool,
    /// List every finding in the text form, however many there are
    #[arg(long)]
    all: bool,
    /// List the rules that took longest
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "10")]
    slowest_rules: Option<usize>,
    /// The steps that one evaluation of a rule may take [default: 30 million, and 200 for each instance]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// How deep the calls of a rule may nest [default: 20000]
    #[arg(long, value_name = "N")]
    max_depth: Option<u32>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let open = |path: &PathBuf| arguments.reading.open(path);
    let (schemas, first) =
        rayon::join(|| Schemas::new(&arguments.choice, !arguments.no_rules), || open(&arguments.files[0]));
    let (mut schemas, mut status) = (schemas?, Status::Done);
    let sources = [first].into_iter().chain(arguments.files[1..].iter().map(open));
    for (path, source) in arguments.files.iter().zip(sources) {
        match source.and_then(|source| arguments.validate(path, &source, &mut schemas)) {
            Ok((text, is_valid)) => {
                output::write(None, text)?;
                status = status.max(Status::of(!is_valid));
            }
            Err(failure) => status = status.max(failure.report()),
        }
    }
    if arguments.together {
        let joined = structures::read(&arguments.files, &Filter::new(), &arguments.reading, &mut schemas);
        status = status.max(joined.map_or_else(Failure::report, |joined| joined.status));
    }
    Ok(status)
}

impl Arguments {
    fn options(&self) -> ValidateOptions {
        let options = ValidateOptions::new()
            .rules(!self.no_rules)
            .timed(self.slowest_rules.is_some())
            .excuse_defects(!self.strict);
        let options = self.skip_rule.iter().fold(options, ValidateOptions::skip_rule);
        let options = self.max_steps.into_iter().fold(options, ValidateOptions::max_steps);
        self.max_depth.into_iter().fold(options, ValidateOptions::max_depth)
    }

    /// What to print, and whether the file is valid.
    fn validate(
        &self,
        path: &Path,
        source: &Source,
        schemas: &mut Schemas,
    ) -> Result<(String, bool), Failure> {
        let (schema, options) = (schemas.of(path, source)?, self.options());
        if let Some(name) = options.unknown_rules(&schema).next() {
            let hint = express_sema::suggestion(name, schema.rule_names()).map(|hint| format!("; {hint}"));
            return Err(Failure::cannot(format!(
                "the schema {} has no rule `{name}`{}",
                schema.name(),
                hint.unwrap_or_default()
            )));
        }
        let (store, mut reading) = source.read(schema).map_err(|error| files::failure(path, error))?;
        if let Some(reason) = store.mixed_schemas() {
            Listing { path, source, all: self.all }.tell(&reading);
            return Err(Failure::cannot(format!("{}: {reason}", path.display())));
        }
        if !self.no_rules {
            reading.append(review(&store));
        }
        let mut report = with_progress(&store, options).with_findings_of_reading(reading);
        if self.strict {
            report.deny_warnings();
        }
        let text = if self.format == TextOrJson::Json {
            self.json(path, &store, &report)
        } else {
            self.text(path, source, &store, &report)
        };
        Ok((text, report.is_valid()))
    }

    fn text(&self, path: &Path, source: &Source, store: &Store, report: &Report) -> String {
        let (findings, rules) = (report.findings(), report.rules());
        let mut text =
            Listing { path, source, all: self.all }.render(findings, wants_colour(&std::io::stdout()));
        text += &self.rule_warnings(report);
        for (name, time) in report.slowest_rules().take(self.slowest_rules.unwrap_or(0)) {
            text += &format!("{:10.1} ms  {name}\n", time.as_secs_f64() * 1000.0);
        }
        let skipped = if rules.skipped > 0 { format!(", {} skipped", rules.skipped) } else { String::new() };
        let outcomes = format!(
            "{} passed, {} violated, {} unknown, {} failed{skipped}",
            rules.passed, rules.violated, rules.unknown, rules.failed
        );
        let counts = [
            count(store.len(), "instance"),
            count(findings.error_count(), "error"),
            count(findings.warning_count(), "warning"),
        ];
        let outcomes = if self.no_rules { "not run" } else { &outcomes };
        format!(
            "{text}{} ({}): {}; rules: {outcomes}\n",
            path.display(),
            store.schema().name(),
            counts.join(", ")
        )
    }

    fn rule_warnings(&self, report: &Report) -> String {
        const SHOWN: usize = 3;
        let shown = report.rule_warnings().take(if self.all { usize::MAX } else { SHOWN });
        let more = report.rule_warnings().len() - shown.len();
        let note = |(rule, warning)| {
            format!("note: {rule} may be checking nothing, since its schema has a warning: {warning}\n")
        };
        let rest = format!("note: so may {}, which `--all` lists\n", count(more, "more rule"));
        shown.map(note).chain((more > 0).then_some(rest)).collect()
    }

    fn json(&self, path: &Path, store: &Store, report: &Report) -> String {
        let (findings, rules) = (report.findings(), report.rules());
        let listed = findings.iter().map(|finding| {
            json!({
                "severity": finding.severity.to_string(),
                "kind": finding.kind.to_string(),
                "rule": finding.rule,
                "instance": finding.instance,
                "line": finding.line,
                "message": finding.message,
                "column": finding.column,
                "entity": finding.entity,
                "path": finding.path,
                "rule_text": finding.rule_text,
            })
        });
        let mut line = json!({
            "file": path.to_string_lossy(),
            "schema": store.schema().name(),
            "instances": store.len(),
            "rules": {"passed": rules.passed, "violated": rules.violated, "unknown": rules.unknown, "failed": rules.failed},
            "findings": listed.collect::<Vec<_>>(),
            "rules_run": !self.no_rules,
            "rules_skipped": rules.skipped,
            "findings_omitted": findings.omitted(),
            "rule_warnings": Vec::from_iter(report.rule_warnings().map(|(rule, message)| json!({"rule": rule, "message": message}))),
        });
        if let Some(most) = self.slowest_rules {
            line["slowest_rules"] = report
                .slowest_rules()
                .take(most)
                .map(|(rule, time)| json!({"rule": rule, "seconds": time.as_secs_f64()}))
                .collect();
        }
        format!("{line}\n")
    }
}

/// The bar shows only after a while, and only on a terminal.
fn with_progress(store: &Store, options: ValidateOptions) -> Report {
    const PATIENCE: Duration = Duration::from_millis(500);
    let style =
        ProgressStyle::with_template("{bar:20} {percent:>3}% {wide_msg}").expect("the template is valid");
    let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()).with_style(style);
    if bar.is_hidden() {
        return store.validate_with(&options);
    }
    // To touch the bar is to draw it, so the counts are kept apart until it is time.
    let (start, parts) = (Instant::now(), Arc::new(Mutex::new((0, 1))));
    let (shown, counted) = (bar.clone(), Arc::clone(&parts));
    let draw = move |rule: Option<&str>| {
        if start.elapsed() > PATIENCE {
            let (done, total) = *parts.lock().unwrap_or_else(PoisonError::into_inner);
            shown.update(|state| {
                state.set_len(total as u64);
                state.set_pos(done as u64);
            });
            rule.into_iter().for_each(|rule| shown.set_message(rule.to_owned()));
        }
    };
    let redraw = draw.clone();
    let options = options.on_running_rule(move |rule| draw(Some(rule))).on_progress(move |done, total| {
        *counted.lock().unwrap_or_else(PoisonError::into_inner) = (done, total);
        redraw(None);
    });
    let report = store.validate_with(&options);
    if start.elapsed() > PATIENCE {
        bar.finish_and_clear();
    }
    report
}
