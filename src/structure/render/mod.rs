//! Trees and bills of materials in each format. Whatever the names hold stays text in all of them.

mod csv;
mod dot;
mod graph;
mod html;
mod json;
mod text;

pub use csv::CsvStyle;

use super::{Bom, Quantity, Relation, Row, Section, Tree};

/// A row of a bill of materials, or one of its documents.
struct Entry<'b> {
    section: Section,
    position: String,
    id: &'b str,
    name: &'b str,
    version: &'b str,
    kind: String,
    quantity: Option<&'b Quantity>,
}

impl Entry<'_> {
    const COLUMNS: [&'static str; 8] =
        ["section", "position", "id", "name", "version", "kind", "quantity", "unit"];

    fn cells(&self) -> [String; 8] {
        let (quantity, unit) =
            self.quantity.map(|quantity| (quantity.to_string(), quantity.unit.clone())).unwrap_or_default();
        let [id, name, version] = [self.id, self.name, self.version].map(str::to_owned);
        [
            self.section.to_string(),
            self.position.clone(),
            id,
            name,
            version,
            self.kind.clone(),
            quantity,
            unit.unwrap_or_default(),
        ]
    }
}

impl Bom<'_> {
    fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let documents = self.documents.iter().map(|document| Entry {
            section: Section::Documents,
            position: String::new(),
            id: &document.designation,
            name: &document.name,
            version: &document.version,
            kind: "document".to_owned(),
            quantity: None,
        });
        documents.chain(self.lines.iter().map(|line| Entry {
            section: line.section,
            position: line.positions.join(", "),
            id: &line.item.designation,
            name: &line.item.name,
            version: &line.item.version,
            kind: line.item.kind.to_string(),
            quantity: Some(&line.quantity),
        }))
    }

    /// Only a list of direct components has sections and positions.
    fn first_column(&self) -> usize {
        if self.is_direct { 0 } else { 2 }
    }
}

impl Row<'_> {
    /// `4 шт.`.
    fn amount(&self) -> String {
        self.quantity.unit.iter().fold(self.quantity.to_string(), |number, unit| format!("{number} {unit}"))
    }

    /// What sets it apart from a plain component.
    fn note(&self) -> String {
        let relation = match self.relation {
            Relation::Substitute => Some("substitute".to_owned()),
            Relation::Material => Some("make-from material".to_owned()),
            Relation::Root | Relation::Component => None,
        };
        let notes = [
            relation,
            self.ranking.map(|ranking| format!("ranking {ranking}")),
            self.is_repeated.then(|| "see above".to_owned()),
        ];
        notes.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }
}

/// A line of a tree as text and HTML show it: a row, or one of its documents or organizations.
struct Line<'t> {
    level: usize,
    row: Option<&'t Row<'t>>,
    cells: [String; 7],
}

impl Tree<'_> {
    const COLUMNS: [&'static str; 7] = ["Designation", "Name", "Pos.", "Version", "Kind", "Quantity", "Note"];

    fn lines(&self) -> Vec<Line<'_>> {
        let mut lines = Vec::new();
        for row in &self.rows {
            let (item, none) = (row.item, String::new);
            let amount = if row.relation == Relation::Root { none() } else { row.amount() };
            let cells = [
                item.designation.clone(),
                item.name.clone(),
                row.position.to_owned(),
                item.version.clone(),
                item.kind.to_string(),
                amount,
                row.note(),
            ];
            lines.push(Line { level: row.level, row: Some(row), cells });
            let documents = item.documents.iter().filter(|_| self.options.documents).map(|document| {
                let (designation, name, version) =
                    (document.designation.clone(), document.name.clone(), document.version.clone());
                [designation, name, none(), version, "document".to_owned(), none(), document.kind.clone()]
            });
            let organizations = item.organizations.iter().filter(|_| self.options.organizations);
            let organizations = organizations.map(|party| {
                [
                    none(),
                    party.name.clone(),
                    none(),
                    none(),
                    "organization".to_owned(),
                    none(),
                    party.role.clone(),
                ]
            });
            lines.extend(documents.chain(organizations).map(|cells| Line {
                level: row.level + 1,
                row: None,
                cells,
            }));
        }
        lines
    }
}
