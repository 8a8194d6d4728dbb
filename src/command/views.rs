//! `tree` and `bom`.

use std::path::PathBuf;

use express_runtime::{Finding, Findings, Instance, Kind, Parameter, Schema, Severity, Source};
use expressgen::gost_r_2_525::{Model, ProductDefinition};
use expressgen::structure::{self, BomOptions, CsvStyle, Date, Filter, ItemId, Structure, TreeOptions};

use crate::files::{self, Reading};
use crate::findings::Listing;
use crate::outcome::{Failure, Outcome, Status, tell_all};

#[derive(clap::Args)]
struct Common {
    /// GOST R 2.525, AP203, AP214 or AP242 files; several are joined by designation and version
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file to write [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The item to start from: a designation or name, with @VERSION if need be, or #12 [default: the top assemblies]
    #[arg(long, value_name = "ITEM")]
    root: Option<String>,
    /// The name or life cycle stage of the definitions' context [default: the design structure, else all]
    #[arg(long, value_name = "NAME")]
    context: Option<String>,
    /// Keep the usages that are effective on this day, such as 2025-03-01
    #[arg(long)]
    date: Option<Date>,
    /// Keep the usages that are effective for this serial number
    #[arg(long, value_name = "NUMBER")]
    serial: Option<String>,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TreeFormat {
    Text,
    Json,
    Dot,
    Html,
}

#[derive(clap::Args)]
pub struct TreeArguments {
    #[command(flatten)]
    common: Common,
    #[arg(long, value_enum, default_value = "text")]
    format: TreeFormat,
    /// Show what items are made from
    #[arg(long)]
    materials: bool,
    /// Show the documents of items
    #[arg(long)]
    documents: bool,
    /// Show the organizations of items
    #[arg(long)]
    organizations: bool,
    /// Show what uses this item, instead of what the root consists of
    #[arg(long, value_name = "ITEM", conflicts_with = "root")]
    where_used: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum BomFormat {
    Text,
    Json,
    Csv,
}

#[derive(clap::Args)]
pub struct BomArguments {
    #[command(flatten)]
    common: Common,
    /// [default: text; csv with --excel]
    #[arg(long, value_enum)]
    format: Option<BomFormat>,
    /// List only the root's own components, in the sections of an ESKD specification
    #[arg(long)]
    direct: bool,
    /// List only what is bought
    #[arg(long)]
    purchased: bool,
    /// Write CSV for Excel in a Russian locale: a byte-order mark, semicolons and decimal commas
    #[arg(long)]
    excel: bool,
}

pub fn tree(arguments: &TreeArguments) -> Outcome {
    let (structure, status) = arguments.common.structure()?;
    let options = TreeOptions::new()
        .materials(arguments.materials)
        .documents(arguments.documents)
        .organizations(arguments.organizations);
    let tree = match &arguments.where_used {
        Some(item) => structure.where_used(&find(&structure, item)?, &options),
        None => structure.tree(&arguments.common.roots(&structure)?, &options),
    };
    let text = match arguments.format {
        TreeFormat::Text => tree.to_text(),
        TreeFormat::Json => tree.to_json(),
        TreeFormat::Dot => tree.to_dot(),
        TreeFormat::Html => tree.to_html(),
    };
    files::write(arguments.common.output.as_deref(), text).map(|()| status)
}

pub fn bom(arguments: &BomArguments) -> Outcome {
    let (structure, status) = arguments.common.structure()?;
    let roots = arguments.common.roots(&structure)?;
    if roots.len() > 1 {
        let names: Vec<_> = roots
            .iter()
            .take(5)
            .map(|&root| format!("{}@{}", structure[root], structure[root].version))
            .collect();
        let message = format!(
            "there are {} roots, and one of each is totalled; `--root` chooses: {}",
            roots.len(),
            names.join(", ")
        );
        tell_all(&[express_sema::Diagnostic::warning(message)]);
    }
    let bom = structure
        .bom(&roots, &BomOptions::new().direct(arguments.direct).purchased(arguments.purchased))
        .map_err(Failure::bad_input)?;
    let text = match (arguments.format, arguments.excel) {
        (None | Some(BomFormat::Csv), true) => bom.to_csv(CsvStyle::RussianExcel),
        (_, true) => return Err(Failure::cannot("`--excel` goes with `--format csv`")),
        (Some(BomFormat::Csv), _) => bom.to_csv(CsvStyle::Plain),
        (Some(BomFormat::Json), _) => bom.to_json(),
        (None | Some(BomFormat::Text), _) => bom.to_text(),
    };
    files::write(arguments.common.output.as_deref(), text).map(|()| status)
}

fn find(structure: &Structure, item: &str) -> Result<Vec<ItemId>, Failure> {
    Some(structure.find(item)).filter(|found| !found.is_empty()).ok_or_else(|| {
        let hint = express_sema::suggestion(
            item,
            structure.items().flat_map(|(_, item)| [item.designation.trim(), item.name.trim()]),
        );
        Failure::cannot(format!(
            "no item is called `{item}`{}",
            hint.map(|hint| format!("; {hint}")).unwrap_or_default()
        ))
    })
}

/// A file of another schema has entities that the GOST bindings do not know. They are passed over,
/// with a warning for any that might be a usage. In a GOST file that is an error.
fn findings_that_matter(source: &Source, model: &Model, reading: &Findings) -> Findings {
    let is_gost = source.schemas().iter().any(|name| Schema::name_in(name) == model.schema().name());
    let is_passed_over = |instance: &Instance| !instance.is_known();
    let errors = reading.errors().filter(|error| {
        error.instance.and_then(|name| model.instance(name)).filter(is_passed_over).is_none()
    });
    let mut shown = Findings::default();
    source.findings().warnings().chain(errors).for_each(|finding| shown.push(finding.clone()));

    let is_definition = |value: &Parameter| matches!(value, Parameter::Reference(name) if model.find::<ProductDefinition>(*name).is_some());
    for instance in model.instances().filter(is_passed_over) {
        if instance.records().into_iter().flat_map(|record| record.parameters).filter(is_definition).count()
            > 1
        {
            let mut finding = Finding::warning(
                Kind::Structure,
                "it relates product definitions in a way that is not known; left out",
            );
            (finding.instance, finding.entity, finding.line) =
                (Some(instance.name()), Some(instance.entity()), instance.line());
            finding.severity = if is_gost { Severity::Error } else { Severity::Warning };
            shown.push(finding);
        }
    }
    shown
}

impl Common {
    /// A record that could not be read may have been a usage, so the result is then not to be trusted.
    fn structure(&self) -> Result<(Structure, Status), Failure> {
        let (mut models, mut status) = (Vec::new(), Status::Done);
        for path in &self.files {
            let source = self.reading.open(path)?;
            let (model, reading) =
                Model::from_source(&source).map_err(|error| files::failure(path, error))?;
            let shown = findings_that_matter(&source, &model, &reading);
            Listing { path, source: &source, all: false }.tell(&shown);
            status = status.max(Status::of(shown.error_count() > 0));
            models.push(model);
        }
        let filter = self.context.iter().fold(Filter::new(), Filter::context);
        let filter =
            self.serial.iter().fold(self.date.into_iter().fold(filter, Filter::date), Filter::serial_number);
        match Structure::new(&models, &filter) {
            Ok(structure) => Ok((structure, status)),
            Err(structure::Error::Data { model, source, .. }) => {
                Err(Failure::bad_input(format!("{}: {source}", self.files[model].display())))
            }
            Err(error @ structure::Error::UnknownContext { .. }) => Err(Failure::cannot(error)),
            Err(error) => Err(Failure::bad_input(error)),
        }
    }

    fn roots(&self, structure: &Structure) -> Result<Vec<ItemId>, Failure> {
        match &self.root {
            Some(root) => find(structure, root),
            None if structure.items().len() == 0 => {
                Err(Failure::cannot("there is no product structure: no instance of product_definition"))
            }
            None => Ok(structure.roots()),
        }
    }
}
