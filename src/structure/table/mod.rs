//! A document as rows and columns, and its formats. Whatever the cells hold stays text in all of them.

mod page;
#[cfg(feature = "xlsx")]
mod xlsx;

use serde_json::{Map, Value};

use super::render::{self, CsvStyle};
use super::{Language, Quantity};

/// A document, a comparison or a tree as rows and columns.
#[derive(Debug, Clone)]
pub struct Table {
    pub(super) language: Language,
    /// In English, as headings are.
    pub(super) title: &'static str,
    /// The item that it is about.
    pub(super) subject: String,
    pub(super) columns: Vec<Column>,
    pub(super) lines: Vec<Line>,
    /// Whether it is drawn as a form of ESKD, with the widths as they are.
    pub(super) is_form: bool,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Column {
    /// Its name in JSON.
    pub key: &'static str,
    pub heading: &'static str,
    pub millimetres: u8,
}

impl Column {
    pub const fn new(key: &'static str, heading: &'static str, millimetres: u8) -> Column {
        Column { key, heading, millimetres }
    }

    /// Whether it is so narrow that its heading is turned on its side.
    fn has_upright_heading(self) -> bool {
        self.millimetres <= 8
    }
}

#[derive(Debug, Clone)]
pub(super) enum Line {
    /// The heading of the rows that follow.
    Section(String),
    Cells(Vec<Cell>),
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Cell {
    Text(String),
    Number(f64),
}

impl<T: AsRef<str>> From<T> for Cell {
    fn from(text: T) -> Cell {
        Cell::Text(text.as_ref().trim().to_owned())
    }
}

impl Cell {
    pub const EMPTY: Cell = Cell::Text(String::new());

    pub fn number(quantity: &Quantity) -> Cell {
        quantity.value.map_or_else(|| quantity.to_string().into(), Cell::Number)
    }

    pub fn unit(quantity: &Quantity) -> Cell {
        quantity.unit.as_deref().unwrap_or_default().into()
    }

    fn text(&self, language: Language) -> String {
        match self {
            Cell::Text(text) => text.clone(),
            Cell::Number(value) => language.number(&Quantity::of_number(*value, None)),
        }
    }
}

impl Table {
    pub(super) fn new(title: &'static str, subject: String, columns: &[Column], language: Language) -> Table {
        Table { language, title, subject, columns: columns.to_vec(), lines: Vec::new(), is_form: false }
    }

    pub(super) fn row(&mut self, cells: impl Into<Vec<Cell>>) {
        self.lines.push(Line::Cells(cells.into()));
    }

    pub(super) fn section(&mut self, heading: impl Into<String>) {
        self.lines.push(Line::Section(heading.into()));
    }

    /// Leaves out those of the columns with these keys that have nothing in them.
    pub(super) fn without_empty(mut self, keys: &[&str]) -> Table {
        for at in (0..self.columns.len()).rev() {
            if keys.contains(&self.columns[at].key) && self.rows().all(|(_, cells)| cells[at] == Cell::EMPTY)
            {
                self.columns.remove(at);
                for line in &mut self.lines {
                    if let Line::Cells(cells) = line {
                        cells.remove(at);
                    }
                }
            }
        }
        self
    }

    /// Each with its section.
    fn rows(&self) -> impl Iterator<Item = (Option<&str>, &[Cell])> {
        let mut section = None;
        self.lines.iter().filter_map(move |line| match line {
            Line::Section(heading) => {
                section = Some(heading.as_str());
                None
            }
            Line::Cells(cells) => Some((section, &cells[..])),
        })
    }

    fn headings(&self) -> impl Iterator<Item = &str> {
        self.columns.iter().map(|column| self.language.translate(column.heading))
    }

    /// Whether it has no rows.
    pub fn is_empty(&self) -> bool {
        self.rows().next().is_none()
    }

    /// Columns of text.
    pub fn to_text(&self) -> String {
        let lines = self.lines.iter().flat_map(|line| match line {
            Line::Section(heading) => vec![Vec::new(), vec![heading.clone()]],
            Line::Cells(cells) => vec![cells.iter().map(|cell| cell.text(self.language)).collect()],
        });
        render::columns(&Vec::from_iter(
            [self.headings().map(str::to_owned).collect()].into_iter().chain(lines),
        ))
    }

    /// A header and a record for each row, with a first column for the sections if there are any. Text that
    /// starts as a formula gets an apostrophe first.
    pub fn to_csv(&self, style: CsvStyle) -> String {
        let has_sections = self.rows().any(|row| row.0.is_some());
        let header = has_sections
            .then(|| self.language.translate("Section"))
            .into_iter()
            .chain(self.headings())
            .map(Cell::from);
        let records = self.rows().map(|(section, cells)| {
            has_sections
                .then(|| section.unwrap_or_default().into())
                .into_iter()
                .chain(cells.iter().cloned())
                .collect()
        });
        render::csv([header.collect()].into_iter().chain(records), style)
    }

    /// An array with an object for each row. Make the table in English for values that never change.
    pub fn to_json(&self) -> String {
        render::array(self.rows().map(|(section, cells)| {
            let values = cells.iter().map(|cell| match cell {
                Cell::Text(text) if text.is_empty() => Value::Null,
                Cell::Text(text) => text.as_str().into(),
                Cell::Number(value) => render::number(&Quantity::of_number(*value, None)),
            });
            let section = section.map(|section| ("section".to_owned(), section.into()));
            Map::from_iter(
                section
                    .into_iter()
                    .chain(self.columns.iter().map(|column| column.key.to_owned()).zip(values)),
            )
            .into()
        }))
    }
}
