//! `expressgen show`: what a file holds, and single instances with the names of their attributes.

use std::collections::HashMap;
use std::path::PathBuf;

use express_runtime::{AttributeDef, AttributeKind, Instance, Parameter, Schema, Store};

use crate::files::{EncodingFlag, instance_name};
use crate::findings::{Listing, Tell};
use crate::outcome::{Failure, Outcome, Status, count, printable};
use crate::output;
use crate::schemas::{Purpose, SchemaChoice, refuse_cut_off, schema_of};

#[derive(clap::Args)]
pub struct Arguments {
    /// A Part 21, STEP-JSON or XML file
    file: PathBuf,
    /// Instances to show, such as 12 [default: the header, and the count of each entity]
    #[arg(value_name = "INSTANCE", value_parser = instance_name)]
    instances: Vec<u64>,
    #[command(flatten)]
    choice: SchemaChoice,
    #[command(flatten)]
    reading: EncodingFlag,
}

pub fn run(arguments: &Arguments) -> Outcome {
    let path = &arguments.file;
    let mut schemas = arguments.choice.schemas(Purpose::Data)?;
    let source = arguments.reading.open(path)?;
    let schema = schema_of(&mut schemas, path, &source)?.or_else(|unknown| {
        refuse_cut_off(path, &source)?;
        crate::outcome::warn(&unknown);
        Ok::<_, Failure>(Schema::blank())
    })?;
    let (store, findings) = source.read(schema).map_err(|error| Failure::of_file(path, error))?;
    Listing { path, source: Some(&source), store: Some(&store), all: false }.tell(&findings);
    let shown = |&name: &u64| {
        let missing = || Failure::cannot(format!("{} has no instance #{name}", path.display()));
        store.instance(name).map(|instance| detail(&store, instance)).ok_or_else(missing)
    };
    let parts: Vec<_> = arguments.instances.iter().map(shown).collect::<Result<_, _>>()?;
    output::write(None, if parts.is_empty() { overview(&store) } else { parts.join("\n") })?;
    Ok(Status::of(findings.error_count() > 0))
}

fn table(rows: impl IntoIterator<Item = (String, String)>) -> String {
    let rows: Vec<_> = rows.into_iter().collect();
    let width = rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
    rows.iter().map(|(key, value)| printable(format!("  {key:width$}  {value}").trim_end()) + "\n").collect()
}

fn overview(store: &Store) -> String {
    let header = store.header();
    let fields = [
        ("name", header.name.clone()),
        ("description", header.description.join("; ")),
        ("time stamp", header.time_stamp.clone()),
        ("author", header.author.join("; ")),
        ("organization", header.organization.join("; ")),
        ("preprocessor", header.preprocessor_version.clone()),
        ("originating system", header.originating_system.clone()),
        ("authorization", header.authorization.clone()),
        ("implementation level", header.implementation_level.clone()),
        ("schema", header.schemas.join("; ")),
        ("read as", store.schema().name().to_owned()),
    ];
    let fields = fields
        .into_iter()
        .filter(|field| !field.1.trim().is_empty())
        .map(|(key, value)| (key.to_owned(), value));
    let others = header.other_entities.iter().map(|record| ("also".to_owned(), format!("{record:#}")));

    let mut counts = HashMap::<_, usize>::new();
    for instance in store.instances() {
        *counts.entry((instance.entity(), instance.is_known())).or_default() += 1;
    }
    let mut counts: Vec<_> =
        counts.into_iter().map(|(entity, count)| (std::cmp::Reverse(count), entity)).collect();
    counts.sort();
    let width = store.len().to_string().len();
    let has_schema = !store.schema().name().is_empty();
    let rows = counts.into_iter().map(|(count, (entity, is_known))| {
        let mark = if has_schema && !is_known { " (not in the schema)" } else { "" };
        (format!("{:width$}", count.0), entity + mark)
    });
    format!("header\n{}{}\n{}", table(fields.chain(others)), count(store.len(), "instance"), table(rows))
}

fn value_text(store: &Store, value: &Parameter) -> String {
    match value {
        Parameter::Invalid(text) => format!("{text} (not a value)"),
        Parameter::Reference(name) => {
            format!(
                "{value} ({})",
                store.instance(*name).map_or_else(|| "not defined".to_owned(), Instance::entity)
            )
        }
        _ => format!("{value:#}"),
    }
}

/// The explicit attributes with their values, if every value of the record has one.
fn explicit_values(instance: Instance) -> Option<Vec<(String, Parameter)>> {
    let schema_has = |keyword: &str| instance.is(keyword);
    let explicit = instance.attributes().into_iter().filter(|def| def.kind == AttributeKind::Explicit);
    let values = explicit
        .map(|def| instance.get(&def.name).ok().map(|value| (def.name, value)))
        .collect::<Option<Vec<_>>>()?;
    let is_whole = instance.records().iter().all(|record| schema_has(&record.keyword));
    let has_more = values.is_empty()
        && instance
            .records()
            .iter()
            .flat_map(|record| &record.parameters)
            .any(|value| *value != Parameter::Derived);
    (is_whole && !has_more).then_some(values)
}

fn by_position(instance: Instance) -> Vec<(String, Parameter)> {
    let records = instance.records();
    let is_complex = records.len() > 1;
    let numbered = records.into_iter().flat_map(|record| {
        let part = if is_complex { record.keyword.to_lowercase() + " " } else { String::new() };
        (1..).zip(record.parameters).map(move |(number, value)| (format!("{part}{number}"), value))
    });
    numbered.collect()
}

fn detail(store: &Store, instance: Instance) -> String {
    let line = instance.line().map(|line| format!(", line {line}")).unwrap_or_default();
    let stored = explicit_values(instance).unwrap_or_else(|| by_position(instance));
    let stray = instance.strays().into_iter().map(|(key, value)| (key.to_owned(), value));
    let stored = stored.into_iter().chain(stray).map(|(name, value)| (name, value_text(store, &value)));
    let mut text = format!("#{} {}{line}\n{}", instance.name(), instance.entity(), table(stored));

    let computed = |kind: AttributeKind| {
        let row = |def: AttributeDef| {
            let value = instance
                .get(&def.name)
                .map_or_else(|error| format!("({error})"), |value| value_text(store, &value));
            (def.name, value)
        };
        table(instance.attributes().into_iter().filter(|def| def.kind == kind).map(row))
    };
    let referrers = instance.referrers().into_iter().map(|user| {
        let holds_it = |(_, value): &(String, Parameter)| value.references().contains(&instance.name());
        let roles: Vec<_> = explicit_values(user)
            .into_iter()
            .flatten()
            .filter(holds_it)
            .map(|(name, _)| format!(".{name}"))
            .collect();
        (format!("#{}", user.name()), user.entity() + &roles.join(", "))
    });
    let sections = [
        ("derived", computed(AttributeKind::Derived)),
        ("inverse", computed(AttributeKind::Inverse)),
        ("used by", table(referrers)),
    ];
    text.extend(
        sections
            .into_iter()
            .filter(|section| !section.1.is_empty())
            .map(|(title, rows)| format!("{title}\n{rows}")),
    );
    text
}
