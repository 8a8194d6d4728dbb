//! How an instance of each entity looks. The values are made up, and the runtime writes them.

use express_runtime::{Format, ReadOptions, Result, Source, WriteOptions};
use express_sema::model::*;

/// In Part 21, and in STEP-JSON.
pub(super) type Example = [String; 2];

/// No example has this name, so that references can have it.
const OTHER: &str = "#2";
const FIRST: usize = 10;

fn value(schema: &Schema, ty: &Type, name: &str, depth: usize) -> String {
    match ty {
        _ if depth > 8 => "()".to_owned(),
        Type::Entity(_) | Type::Generic => OTHER.to_owned(),
        Type::Simple(SimpleKind::String, _) => format!("'{name}'"),
        Type::Simple(SimpleKind::Integer, _) => "1".to_owned(),
        Type::Simple(SimpleKind::Real | SimpleKind::Number, _) => "1.5".to_owned(),
        Type::Simple(SimpleKind::Boolean | SimpleKind::Logical, _) => ".T.".to_owned(),
        Type::Simple(SimpleKind::Binary, _) => "\"0A\"".to_owned(),
        Type::Aggregate(of) => {
            let count = match (of.kind, of.low, of.high) {
                (Some(AggregateKind::Array), Bound::Fixed(low), Bound::Fixed(high)) => {
                    high.saturating_sub(low).saturating_add(1)
                }
                (_, Bound::Fixed(low), _) => low,
                _ => 1,
            };
            let most = if depth > 3 { 1 } else { 4 };
            format!(
                "({})",
                vec![value(schema, &of.element, name, depth + 1); count.clamp(1, most) as usize].join(",")
            )
        }
        &Type::Defined(ty) => match schema.base(ty) {
            Underlying::Type(plain) => value(schema, plain, name, depth + 1),
            Underlying::Enumeration(items) => {
                items.first().map_or("$".to_owned(), |item| format!(".{}.", item.name.to_uppercase()))
            }
            Underlying::Select(_) => match schema.leaves(ty).first() {
                Some(&Named::Type(leaf)) => {
                    format!(
                        "{}({})",
                        schema[leaf].naming.name.to_uppercase(),
                        value(schema, &Type::Defined(leaf), name, depth + 1)
                    )
                }
                _ => OTHER.to_owned(),
            },
        },
    }
}

pub(super) fn of_each_entity(schema: &Schema) -> Result<Vec<Example>> {
    let record = |entity: EntityId| {
        let stored =
            schema.members(entity).into_iter().filter(|member| schema[member.id].source.is_explicit());
        let values = stored.map(|member| match member.source {
            ValueSource::Explicit { .. } => value(schema, &schema[member.id].ty, member.spelled, 0),
            _ => "*".to_owned(),
        });
        format!("{}({});", schema[entity].naming.name.to_uppercase(), Vec::from_iter(values).join(","))
    };
    let records = Vec::from_iter(schema.entity_ids().map(record));
    let data =
        String::from_iter(records.iter().zip(FIRST..).map(|(record, name)| format!("#{name}={record}\n")));
    let source = Source::from_bytes(format!("DATA;\n{data}ENDSEC;END-ISO-10303-21;"), &ReadOptions::new())?;
    let store = source.read(express_runtime::Schema::from_tables(&schema.tables(), None)?.into())?.0;
    let mut json = Vec::new();
    store.write_to(&mut json, &WriteOptions::new().format(Format::Json).force(true))?;
    let json = String::from_utf8_lossy(&json);
    let objects = json
        .lines()
        .filter_map(|line| line.trim_end_matches(',').strip_prefix("    {\"id\": ")?.split_once(','));
    Ok(records
        .iter()
        .zip(objects)
        .map(|(record, (_, rest))| [format!("#1={record}"), format!("{{\"id\": \"#1\",{rest}")])
        .collect())
}
