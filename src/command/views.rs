//! `tree` and `bom`.

use std::path::PathBuf;

use express_sema::Diagnostic;
use expressgen::structure::{BomOptions, CsvStyle, Date, Filter, ItemId, Structure, TreeOptions};

use crate::files::Reading;
use crate::outcome::{Failure, Outcome, Status, count, tell, tell_all};
use crate::schemas::{Choice, Purpose, Schemas};
use crate::search::Search;
use crate::{output, structures};

#[derive(clap::Args)]
struct Common {
    /// Files with a product structure, such as GOST R 2.525, AP203, AP214 or AP242; several are joined by designation and version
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
    /// Keep the usages that are effective for this lot
    #[arg(long, value_name = "ID")]
    lot: Option<String>,
    /// Take the products of one file that have the same designation, name and version as one
    #[arg(long)]
    merge_alike: bool,
    /// A schema's file or name [default: the one that the header names, else GOST_R_2_525]
    #[arg(long)]
    schema: Option<PathBuf>,
    #[command(flatten)]
    search: Search,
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
    /// [default: that of the output's ending, else text]
    #[arg(long, value_enum)]
    format: Option<TreeFormat>,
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
    /// [default: csv with --excel, else that of the output's ending, else text]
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
    use TreeFormat::*;
    let written = [("text", Text), ("json", Json), ("dot", Dot), ("html", Html)];
    let format = output::format_of(arguments.common.output.as_deref(), arguments.format, &written)?;
    let (structure, status) = arguments.common.structure()?;
    let options = TreeOptions::new()
        .materials(arguments.materials)
        .documents(arguments.documents)
        .organizations(arguments.organizations);
    let tree = match &arguments.where_used {
        Some(item) => structure.where_used(&find(&structure, item)?, &options),
        None => structure.tree(&arguments.common.roots(&structure)?, &options),
    };
    let text = match format.unwrap_or(Text) {
        Text => tree.to_text(),
        Json => tree.to_json(),
        Dot => tree.to_dot(),
        Html => tree.to_html(),
    };
    output::write(arguments.common.output.as_deref(), text).map(|()| status)
}

pub fn bom(arguments: &BomArguments) -> Outcome {
    let written = [("text", BomFormat::Text), ("json", BomFormat::Json), ("csv", BomFormat::Csv)];
    let format = output::format_of(arguments.common.output.as_deref(), arguments.format, &written)?;
    let (structure, status) = arguments.common.structure()?;
    let roots = arguments.common.roots(&structure)?;
    if roots.len() > 1 {
        let (count, names) = (roots.len(), names(&structure, &roots));
        let message =
            format!("there are {count} roots, and one of each is totalled; `--root` chooses: {names}");
        tell_all(&[Diagnostic::warning(message)]);
    }
    let bom = structure
        .bom(&roots, &BomOptions::new().direct(arguments.direct).purchased(arguments.purchased))
        .map_err(Failure::bad_input)?;
    let text = match (format, arguments.excel) {
        (None | Some(BomFormat::Csv), true) => bom.to_csv(CsvStyle::RussianExcel),
        (_, true) => return Err(Failure::cannot("`--excel` goes with `--format csv`")),
        (Some(BomFormat::Csv), _) => bom.to_csv(CsvStyle::Plain),
        (Some(BomFormat::Json), _) => bom.to_json(),
        (None | Some(BomFormat::Text), _) => bom.to_text(),
    };
    output::write(arguments.common.output.as_deref(), text).map(|()| status)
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

/// The first few.
fn names(structure: &Structure, items: &[ItemId]) -> String {
    let name = |&id: &ItemId| match structure[id].version.trim() {
        version if version.is_empty() || structure[id].instance_if_alike().is_some() => {
            structure[id].to_string()
        }
        version => format!("{}@{version}", structure[id]),
    };
    items.iter().take(5).map(name).collect::<Vec<_>>().join(", ").replace(char::is_control, " ")
}

impl Common {
    fn structure(&self) -> Result<(Structure, Status), Failure> {
        let filter = self.context.iter().fold(Filter::new().merge_alike(self.merge_alike), Filter::context);
        let filter =
            self.serial.iter().fold(self.date.into_iter().fold(filter, Filter::date), Filter::serial_number);
        let filter = self.lot.iter().fold(filter, Filter::lot);
        let choice = Choice::new(self.schema.clone(), self.search.clone());
        let mut schemas = Schemas::new(&choice, Purpose::Data)?;
        let read = structures::read(&self.files, &filter, &self.reading, &mut schemas)?;
        output::spare_inputs(self.output.as_deref(), &[read.paths, schemas.paths].concat())?;
        Ok((read.structure, read.status))
    }

    fn roots(&self, structure: &Structure) -> Result<Vec<ItemId>, Failure> {
        if let Some(root) = &self.root {
            return find(structure, root);
        }
        if structure.items().len() == 0 {
            return Err(Failure::cannot("there is no product structure: no instance of product_definition"));
        }
        let loose = structure.loose_items();
        if !loose.is_empty() {
            let (count, names) = (count(loose.len(), "item"), names(structure, &loose));
            tell(&format!("note: {count} left out, being in no assembly; `--root` shows one: {names}\n"));
        }
        Ok(structure.roots())
    }
}
