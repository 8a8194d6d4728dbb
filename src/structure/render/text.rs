//! Trees and bills as columns of text.

use super::{Entry, Line, printable};
use crate::structure::{Bom, Tree};

/// Deeper levels are not indented further; each says its number instead.
const DEEPEST_INDENT: usize = 16;
/// One long name does not widen its column for all.
const WIDEST_COLUMN: usize = 80;

/// Columns of text, with no line breaks or terminal controls from the data.
pub(in crate::structure) fn columns(rows: &[Vec<String>]) -> String {
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let lengths = |column| {
        rows.iter()
            .filter(|row| row.len() > 1)
            .filter_map(move |row| row.get(column))
            .map(|cell: &String| cell.chars().count())
    };
    let widths: Vec<_> =
        (0..columns).map(|column| lengths(column).max().unwrap_or(0).min(WIDEST_COLUMN)).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, &width)| format!("{:width$}  ", printable(cell)));
        cells.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// The lines that lead to each row. They are found from the bottom up, where it is known which
/// levels still have a row to come.
fn branches(lines: &[Line]) -> Vec<String> {
    let mut continues: Vec<bool> = Vec::new();
    let branch = |line: &Line| {
        continues.resize(line.level + 1, false);
        let trunk = continues[..line.level]
            .iter()
            .skip(1)
            .take(DEEPEST_INDENT)
            .map(|&goes_on| if goes_on { "│  " } else { "   " });
        let trunk: String = trunk.collect();
        match (line.level, std::mem::replace(&mut continues[line.level], true)) {
            (0, _) => String::new(),
            (level, _) if level > DEEPEST_INDENT + 1 => format!("{trunk}[{level}] "),
            (_, true) => trunk + "├─ ",
            (_, false) => trunk + "└─ ",
        }
    };
    let mut branches: Vec<_> = lines.iter().rev().map(branch).collect();
    branches.reverse();
    branches
}

impl Tree<'_> {
    /// An indented table, in which like occurrences under one parent are one row.
    pub fn to_text(&self) -> String {
        let lines = self.lines();
        let rows = branches(&lines).into_iter().zip(lines).map(|(branch, mut line)| {
            line.cells[0] = branch + line.cells[0].trim();
            line.cells.to_vec()
        });
        columns(
            &[Tree::COLUMNS.map(|column| self.options.language.translated(column)).to_vec()]
                .into_iter()
                .chain(rows)
                .collect::<Vec<_>>(),
        )
    }
}

impl Bom<'_> {
    /// A table, with a heading for each section in a list of direct components.
    pub fn to_text(&self) -> String {
        let shown = self.columns().start.max(1)..self.columns().end;
        let mut rows =
            vec![Entry::TITLES.map(|title| self.language.translated(title))[shown.clone()].to_vec()];
        let mut section = None;
        for entry in self.entries() {
            if self.is_direct && section.replace(entry.section) != Some(entry.section) {
                rows.extend([Vec::new(), vec![entry.section.title(self.language)]]);
            }
            rows.push(
                entry.cells(self.language)[shown.clone()].iter().map(|cell| cell.trim().to_owned()).collect(),
            );
        }
        columns(&rows)
    }
}
