//! Trees and bills of materials in each format. Whatever the names hold stays text in all of them.

mod csv;
mod dot;
mod graph;
mod html;
mod json;
mod text;

pub use csv::CsvStyle;

use super::{Bom, BomLine, Quantity, Relation, Row, Section, Tree};

const SELECTED: &str = "selected";

/// Without what would act on a terminal, or break a line.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// A row of a bill of materials, or one of its documents.
struct Entry<'b> {
    section: Section,
    position: String,
    id: &'b str,
    name: &'b str,
    version: &'b str,
    kind: String,
    quantity: Option<&'b Quantity>,
    line: Option<&'b BomLine<'b>>,
}

impl Entry<'_> {
    const COLUMNS: [&'static str; 9] =
        ["section", "position", "id", "name", "version", "kind", "quantity", "unit", "note"];

    fn cells(&self) -> [String; 9] {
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
            self.line.map(BomLine::note).unwrap_or_default(),
        ]
    }
}

impl BomLine<'_> {
    fn note(&self) -> String {
        let notes =
            self.item.instance_if_alike().into_iter().chain(self.is_selected.then(|| SELECTED.to_owned()));
        notes.chain(self.conditions.iter().map(ToString::to_string)).collect::<Vec<_>>().join(", ")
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
            line: None,
        });
        documents.chain(self.lines.iter().map(|line| Entry {
            section: line.section,
            position: line.positions.join(", "),
            id: &line.item.designation,
            name: &line.item.name,
            version: &line.item.version,
            kind: line.item.kind.to_string(),
            quantity: Some(&line.quantity),
            line: Some(line),
        }))
    }

    /// Only a list of direct components has sections and positions, and notes have a column only if
    /// there are any.
    fn columns(&self) -> std::ops::Range<usize> {
        let has_notes = self.lines.iter().any(|line| !line.note().is_empty());
        (if self.is_direct { 0 } else { 2 })..Entry::COLUMNS.len() - usize::from(!has_notes)
    }
}

impl Row<'_> {
    fn amount(&self) -> String {
        self.quantity.with_unit()
    }

    /// What sets its usage apart from that of a plain component.
    fn usage_notes(&self) -> Vec<String> {
        let relation = match self.relation {
            _ if self.notes.is_selected => Some(SELECTED),
            Relation::Substitute => Some("substitute"),
            Relation::Material => Some("make-from material"),
            Relation::Root | Relation::Component => None,
        };
        let ranking = self.ranking.map(|ranking| format!("ranking {ranking}"));
        relation
            .map(str::to_owned)
            .into_iter()
            .chain(ranking)
            .chain(self.notes.conditions.iter().cloned())
            .collect()
    }

    fn note(&self) -> String {
        const MOST_NAMES: usize = 6;
        let (mut seen, mut notes) =
            (std::collections::HashSet::new(), Vec::from_iter(self.item.instance_if_alike()));
        notes.extend(self.usage_notes());
        notes.extend(Some(self.notes.rationale.clone()).filter(|rationale| !rationale.is_empty()));
        let mut names = self.notes.occurrences.iter().filter(|&name| seen.insert(name));
        notes.extend(names.by_ref().take(MOST_NAMES).cloned());
        notes.extend(Some(names.count()).filter(|&more| more > 0).map(|more| format!("and {more} more")));
        notes.extend(
            self.item.properties.iter().map(|property| format!("{}: {}", property.name, property.value)),
        );
        notes.extend(self.is_repeated.then(|| "see above".to_owned()));
        notes.join(", ")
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
        for row in &self.grouped_rows {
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
