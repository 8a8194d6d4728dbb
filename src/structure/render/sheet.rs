//! A tree with a column for each fact, so that it can be read back.

use crate::structure::effectivity::all_in_words;
use crate::structure::table::{Cell, Column};
use crate::structure::{Relation, Row, Table, Tree, effectivity_data};

const COLUMNS: [Column; 19] = [
    Column::new("level", "Level", 8),
    Column::new("position", "Pos.", 12),
    Column::new("id", "Designation", 52),
    Column::new("name", "Name", 52),
    Column::new("version", "Version", 16),
    Column::new("kind", "Kind", 36),
    Column::new("quantity", "Quantity", 18),
    Column::new("unit", "Unit", 14),
    Column::new("source", "Source", 32),
    Column::new("standard", "Is standard", 8),
    Column::new("relation", "Relation", 36),
    Column::new("ranking", "Ranking", 8),
    Column::new("conditions", "Conditions", 44),
    // This is for `read_sheet`, so its heading has no translation.
    Column::new("effectivity", "Effectivity data", 44),
    Column::new("rationale", "Rationale", 30),
    Column::new("occurrences", "Occurrences", 40),
    Column::new("zone", "Zone", 8),
    Column::new("note", "Note", 40),
    Column::new("instance", "Instance", 20),
];

impl Row<'_> {
    /// What the column of relations says; nothing for a plain component.
    fn relation_word(&self) -> &'static str {
        match self.relation {
            Relation::Substitute if self.notes.is_selected && self.is_counted => "selected",
            Relation::Substitute if self.notes.is_selected => "selected, not counted",
            Relation::Substitute => "substitute",
            Relation::Material => "make-from material",
            Relation::Root | Relation::Component => "",
        }
    }
}

impl Tree<'_> {
    /// A row for each item with its level, and under it one for each property, and for each document and
    /// organization if those are shown. [`read_sheet`](crate::structure::read_sheet) reads its CSV and XLSX back.
    pub fn to_table(&self) -> Table {
        let language = self.options.language;
        let subject = self.rows.first().map(|root| root.item.to_string()).unwrap_or_default();
        let mut table = Table::new("Product structure", subject, &COLUMNS, language);
        for row in &self.grouped_rows {
            let item = row.item;
            let notes = row.notes;
            table.row([
                Cell::Number(row.level as f64),
                row.position.into(),
                (&item.designation).into(),
                (&item.name).into(),
                (&item.version).into(),
                language.translated(item.kind).into(),
                if row.relation == Relation::Root { Cell::EMPTY } else { Cell::number(row.quantity) },
                Cell::unit(row.quantity),
                item.source.map_or(Cell::EMPTY, |source| language.translated(source).into()),
                if item.is_standard { language.translate("yes").into() } else { Cell::EMPTY },
                language.translate(row.relation_word()).into(),
                row.ranking.map_or(Cell::EMPTY, |ranking| Cell::Number(ranking as f64)),
                all_in_words(&notes.ranges, language).into(),
                effectivity_data::write(&notes.ranges).into(),
                (&notes.rationale).into(),
                notes.occurrence_names().join(", ").into(),
                (&notes.zone).into(),
                (&notes.remark).into(),
                item.instance_if_alike().unwrap_or_default().into(),
            ]);
            let mut detail = |kind, cells: &[(&str, Cell)]| {
                let own = [
                    ("level", Cell::Number(row.level as f64 + 1.0)),
                    ("kind", language.translate(kind).into()),
                ];
                table.row(COLUMNS.map(|column| {
                    own.iter()
                        .chain(cells)
                        .find(|cell| cell.0 == column.key)
                        .map_or(Cell::EMPTY, |cell| cell.1.clone())
                }));
            };
            for property in &item.properties {
                let value = property.quantity();
                detail(
                    "property",
                    &[
                        ("name", (&property.name).into()),
                        ("quantity", Cell::number(&value)),
                        ("unit", Cell::unit(&value)),
                    ],
                );
            }
            for one in item.documents.iter().filter(|_| self.options.documents) {
                detail(
                    "document",
                    &[
                        ("id", (&one.designation).into()),
                        ("name", (&one.name).into()),
                        ("version", (&one.version).into()),
                        ("note", (&one.kind).into()),
                    ],
                );
            }
            for one in item.organizations.iter().filter(|_| self.options.organizations) {
                detail("organization", &[("name", (&one.name).into()), ("note", (&one.role).into())]);
            }
        }
        table.without_empty(&COLUMNS.map(|column| column.key)[8..])
    }
}
