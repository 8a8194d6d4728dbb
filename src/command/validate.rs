//! `expressgen validate`: checks data files against their schema and its rules.

use std::path::{Path, PathBuf};

use express_runtime::{Baseline, Finding, Kind, Report, Schema, Source, Store, ValidateOptions};
use expressgen::structure::{Filter, review};

use crate::files::{self, EncodingFlag, instance_name};
use crate::findings::Listing;
use crate::outcome::{Failure, Outcome, Status, note, wants_colour};
use crate::progress::with_progress;
use crate::report::{Counts, FileReport, Page};
use crate::schemas::{Purpose, SchemaChoice, Schemas, is_compiled, refuse_cut_off};
use crate::{output, structures};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

#[derive(clap::Args)]
pub struct Arguments {
    /// Part 21, STEP-JSON or XML files
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    choice: SchemaChoice,
    #[command(flatten)]
    reading: EncodingFlag,
    /// [default: by the output's ending, or else text]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// The file to write the report to [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Make every warning an error, and each violation of a defective rule too
    #[arg(long)]
    strict: bool,
    /// Check only types, bounds, references and combinations of entities
    #[arg(long, conflicts_with_all = ["rule", "rules"])]
    no_rules: bool,
    /// Report only one rule (product.wr1), or those of an entity, type or global rule (product)
    #[arg(long, value_name = "NAME")]
    rule: Vec<String>,
    /// Leave out one rule, or those of an entity, type or global rule
    #[arg(long, value_name = "NAME")]
    skip_rule: Vec<String>,
    /// Report only on this instance
    #[arg(long, value_name = "N", value_parser = instance_name)]
    instance: Vec<u64>,
    /// Give a warning for each rule that comes out as UNKNOWN
    #[arg(long)]
    show_unknown: bool,
    /// Also run the global rules of this file
    #[arg(long, value_name = "FILE.exp")]
    rules: Vec<PathBuf>,
    /// Leave out the findings that this file accepts
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Accept all that is found now, in this file
    #[arg(long, value_name = "FILE")]
    write_baseline: Option<PathBuf>,
    /// Also join the files' product structures, and report a cycle or a conflict between them
    #[arg(long)]
    together: bool,
    /// List every finding as text or HTML, however many there are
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

/// One run over all the files.
struct Run<'a> {
    arguments: &'a Arguments,
    format: Format,
    schemas: Schemas<'a>,
    baseline: Baseline,
    /// What is written at the end: all of a page, or of a report that goes to a file.
    page: Page,
    text: Vec<u8>,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let formats = [("text", Format::Text), ("json", Format::Json), ("html", Format::Html)];
    let format =
        output::format_of(arguments.output.as_deref(), arguments.format, &formats)?.unwrap_or(Format::Text);
    let old_baseline = arguments
        .baseline
        .as_ref()
        .map(|path| Baseline::read(path).map_err(|error| files::failure(path, error)));
    // One that is being written again starts empty, so that it loses what has been mended.
    let baseline =
        old_baseline.transpose()?.filter(|_| arguments.write_baseline.is_none()).unwrap_or_default();
    let purpose = if arguments.no_rules { Purpose::Data } else { Purpose::Rules(&arguments.rules) };
    let open = |path: &PathBuf| arguments.reading.open(path);
    let (schemas, first) =
        rayon::join(|| Schemas::new(&arguments.choice, purpose), || open(&arguments.files[0]));
    let mut run =
        Run { arguments, format, schemas: schemas?, baseline, page: Page::default(), text: Vec::new() };

    let mut status = Status::Done;
    let sources = [first].into_iter().chain(arguments.files[1..].iter().map(open));
    for (path, source) in arguments.files.iter().zip(sources) {
        let outcome = source.and_then(|source| run.file(path, source));
        if let Err(failure) = &outcome {
            run.page.add_failure(path, failure);
        }
        status = status.max(outcome.unwrap_or_else(Failure::report));
        if arguments.output.is_none() {
            output::write(None, std::mem::take(&mut run.text))?;
        }
    }
    if arguments.together {
        let joined = structures::read(
            &arguments.files,
            &Filter::new(),
            &arguments.reading,
            &structures::SheetFlags::default(),
            &mut run.schemas,
            false,
        );
        status = status.max(joined.map_or_else(Failure::report, |joined| joined.status));
    }
    run.finish(status)
}

impl Arguments {
    fn options(&self) -> ValidateOptions {
        let options = ValidateOptions::new()
            .rules(!self.no_rules)
            .timed(self.slowest_rules.is_some())
            .excuse_defects(!self.strict)
            .report_unknown(self.show_unknown);
        let options = self.rule.iter().fold(options, ValidateOptions::only_rule);
        let options = self.skip_rule.iter().fold(options, ValidateOptions::skip_rule);
        let options = self.instance.iter().copied().fold(options, ValidateOptions::only_instance);
        let options = self.max_steps.into_iter().fold(options, ValidateOptions::max_steps);
        self.max_depth.into_iter().fold(options, ValidateOptions::max_depth)
    }

    /// Whether `--rule` and `--instance` let a finding through. Text that could not be read always
    /// is, since any verdict may rest on it.
    fn wants(&self, finding: &Finding) -> bool {
        let is_about_instance = finding.instance.is_some_and(|name| self.instance.contains(&name));
        match finding.kind {
            Kind::Syntax if finding.is_error() => true,
            Kind::Evaluation if finding.instance.is_none() => true,
            _ => {
                (self.rule.is_empty() || finding.rule.is_some())
                    && (self.instance.is_empty() || is_about_instance)
            }
        }
    }

    fn check_names(&self, path: &Path, store: &Store, options: &ValidateOptions) -> Result<(), Failure> {
        let schema = store.schema();
        if let Some(name) = options.unknown_rules(schema).next().filter(|_| !schema.name().is_empty()) {
            let hint = express_sema::suggestion(name, schema.rule_names()).map(|hint| format!("; {hint}"));
            let message =
                format!("the schema {} has no rule `{name}`{}", schema.name(), hint.unwrap_or_default());
            return Err(Failure::cannot(message));
        }
        match self.instance.iter().find(|&&name| store.instance(name).is_none()) {
            Some(name) => Err(Failure::cannot(format!("{} has no instance #{name}", path.display()))),
            None => Ok(()),
        }
    }
}

impl Run<'_> {
    /// Adds the report on one file. With no schema there is one too, and then a failure.
    fn file(&mut self, path: &Path, source: Source) -> Outcome {
        let arguments = self.arguments;
        let options = self.arguments.options();
        let found = self.schemas.for_file(path, &source)?;
        if found.is_err() {
            refuse_cut_off(path, &source)?;
        }
        let schema = found.clone().unwrap_or_else(|_| Schema::blank());
        let (store, mut reading) = source.read(schema).map_err(|error| files::failure(path, error))?;
        arguments.check_names(path, &store, &options)?;
        if let Some(reason) = store.mixed_schemas() {
            Listing { path, source: Some(&source), store: Some(&store), all: arguments.all }.tell(&reading);
            return Err(found
                .err()
                .unwrap_or_else(|| Failure::cannot(format!("{}: {reason}", path.display()))));
        }
        // JSON shows no lines, so the text can go before the rules need their memory.
        let source = Some(source).filter(|_| self.format != Format::Json || is_compiled(store.schema()));
        let listing = Listing { path, source: source.as_ref(), store: Some(&store), all: arguments.all };
        if !arguments.no_rules && found.is_ok() {
            reading.append(review(&store));
            reading.append(expressgen::modules::review(&store));
        }
        let mut report = with_progress(&store, options).with_findings_of_reading(reading);
        let before = report.findings().len();
        report.retain(|finding| arguments.wants(finding));
        let left_out = before - report.findings().len();
        let accepted = if found.is_ok() { self.accept(&store, &mut report) } else { 0 };
        let counts = Counts::of(report.findings(), left_out, accepted);
        self.explain(source.as_ref(), &store, &mut report)?;
        if arguments.strict {
            report.deny_warnings();
        }
        let file_report = FileReport {
            listing,
            store: &store,
            report: &report,
            counts,
            rules_run: !arguments.no_rules && found.is_ok(),
            instances: &arguments.instance,
            slowest_rules: arguments.slowest_rules,
        };
        match self.format {
            Format::Text => self.text.extend(
                file_report.text(arguments.output.is_none() && wants_colour(&std::io::stdout())).bytes(),
            ),
            Format::Json if arguments.output.is_none() => {
                output::write_with(None, &|to| file_report.write_json(to))?
            }
            Format::Json => file_report.write_json(&mut self.text).map_err(Failure::cannot)?,
            Format::Html => self.page.add(&file_report),
        }
        if found.is_err() && arguments.output.is_none() {
            output::write(None, std::mem::take(&mut self.text))?;
        }
        let status = Status::of(!report.is_valid());
        if arguments.files.len() == 1 && !arguments.together {
            // The end of the process frees them faster.
            std::mem::forget((report, store));
        }
        found.map(|_| status)
    }

    fn accept(&mut self, store: &Store, report: &mut Report) -> usize {
        if self.arguments.write_baseline.is_some() {
            self.baseline.add(store, report);
        }
        if self.baseline == Baseline::new() { 0 } else { self.baseline.apply(store, report) }
    }

    fn explain(
        &mut self,
        source: Option<&Source>,
        store: &Store,
        report: &mut Report,
    ) -> Result<(), Failure> {
        let has_violations = report
            .findings()
            .iter()
            .any(|finding| matches!(finding.kind, Kind::Where | Kind::Global) && finding.rule_text.is_some());
        match has_violations.then(|| self.schemas.interpreted_twin(store.schema())).flatten().zip(source) {
            Some((twin, source)) => source.read(twin?).map_err(Failure::cannot)?.0.explain(report),
            None => store.explain(report),
        }
        Ok(())
    }

    fn finish(self, status: Status) -> Outcome {
        let Arguments { files, rules, output, baseline, write_baseline, .. } = self.arguments;
        let inputs = [files, rules, &self.schemas.paths].map(Vec::as_slice).concat();
        if let Some(path) = write_baseline {
            output::refuse_to_overwrite(Some(path), &inputs)?;
            if status == Status::CouldNotBeDone {
                note("the baseline was not written, since not every file could be checked");
            } else {
                output::write(Some(path), self.baseline.to_string())?;
            }
        }
        let baselines = baseline.iter().chain(write_baseline).cloned();
        output::refuse_to_overwrite(
            output.as_deref(),
            &inputs.into_iter().chain(baselines).collect::<Vec<_>>(),
        )?;
        let text = if self.format == Format::Html { self.page.finish().into_bytes() } else { self.text };
        output::write(output.as_deref(), text).map(|()| status)
    }
}
