//! The cells of a file, as text.

use express_runtime::Findings;

use super::SheetOptions;
use super::headings::{ColumnChoices, Header};

pub(super) struct Grid {
    /// Those that have something in them.
    pub rows: Vec<Row>,
    pub has_decimal_commas: bool,
}

#[derive(Default)]
pub(super) struct Row {
    /// From 1, as a spreadsheet shows it.
    pub number: usize,
    /// Those that are not empty, by column.
    pub cells: Vec<(usize, Cell)>,
}

#[derive(Clone, PartialEq)]
#[cfg_attr(not(feature = "xlsx"), expect(dead_code, reason = "CSV has only text"))]
pub(super) enum Cell {
    Text(String),
    /// As a workbook stores it, whatever its locale.
    Number(String),
    /// Why it has no value that can be used.
    Unusable(String),
}

impl Cell {
    /// Without the spaces that people and programs put in, and without what keeps a text from being a formula.
    pub fn of(text: &str) -> Option<Cell> {
        let text = text.strip_prefix("=\"").and_then(|quoted| quoted.strip_suffix('"')).unwrap_or(text);
        let text = text
            .strip_prefix('\'')
            .filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@']))
            .unwrap_or(text);
        let visible = text.replace(['\u{feff}', '\u{200b}', '\u{ad}'], "");
        let words = visible.split(|c: char| c.is_whitespace() && c != ' ').filter(|word| !word.is_empty());
        Some(Vec::from_iter(words).join(" ").trim().to_owned())
            .filter(|text| !text.is_empty())
            .map(Cell::Text)
    }

    pub fn text(&self) -> &str {
        match self {
            Cell::Text(text) | Cell::Number(text) => text,
            Cell::Unusable(_) => "",
        }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.iter().find(|cell| cell.0 == column).map(|cell| &cell.1)
    }
}

/// `A`, `B`, … `AA`.
pub(super) fn letters(column: usize) -> String {
    let before = if column >= 26 { letters(column / 26 - 1) } else { String::new() };
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

impl Grid {
    pub fn read(
        bytes: Vec<u8>,
        options: &SheetOptions,
        chosen: &ColumnChoices,
        notes: &mut Vec<String>,
    ) -> Result<Grid, String> {
        const OLD_OFFICE: &[u8] = b"\xD0\xCF\x11\xE0";
        if bytes.starts_with(OLD_OFFICE) {
            return Err(
                "this is an XLS file, or one with a password; save it as plain XLSX or CSV".to_owned()
            );
        }
        if bytes.starts_with(b"PK\x03\x04") {
            #[cfg(feature = "xlsx")]
            return super::workbook::read(&bytes, options.sheet.as_deref(), chosen);
            #[cfg(not(feature = "xlsx"))]
            return Err("reading a workbook needs the feature `xlsx`".to_owned());
        }
        if options.sheet.is_some() {
            return Err("a CSV file has no sheets to choose from".to_owned());
        }
        let mut findings = Findings::default();
        let text = express_runtime::internal::text_of(bytes, options.encoding.as_deref(), &mut findings)
            .map_err(|error| error.to_string())?;
        notes.extend(findings.into_iter().map(|finding| finding.message));
        let text = text.trim_end_matches(['\0', '\x1a']);

        let score = |&separator: &u8| {
            records(text, separator).take(Header::SEARCHED).map(|row| Header::score(&row.0, chosen)).max()
        };
        let separator = [b'|', b',', b'\t', b';'].into_iter().max_by_key(score).unwrap_or(b',');
        // A quote that is never closed would take the rest of the file into one cell, and this last line too.
        let marked = format!("{text}\n\u{1}");
        let mut rows = Vec::new();
        for (row, runaway) in records(&marked, separator) {
            if let Some(column) = runaway {
                return Err(format!(
                    "row {}, column {}: a quote is not closed, so the cell runs into the next rows",
                    row.number,
                    letters(column)
                ));
            }
            rows.extend(Some(row).filter(|row| !row.cells.is_empty()));
        }
        rows.pop();
        Ok(Grid { rows, has_decimal_commas: separator == b';' })
    }
}

/// Each row, and the column of a cell in it that seems to hold further rows.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (Row, Option<usize>)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut number = 0;
    reader.into_records().map_while(Result::ok).map(move |record| {
        // The reader passes over empty lines, which a spreadsheet shows as rows.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let skipped = text
            .bytes()
            .skip(start)
            .take_while(|byte| b"\r\n".contains(byte))
            .filter(|&byte| byte == b'\n')
            .count();
        let is_split = start > 0 && text.as_bytes()[start - 1..].starts_with(b"\r\n");
        number += 1 + skipped - usize::from(is_split);
        let is_runaway = |field: &str| {
            field.ends_with("\n\u{1}")
                || field.contains('\n')
                    && field.bytes().filter(|&byte| byte == separator).count() + 1 >= record.len().max(4)
        };
        let cells = record.iter().enumerate().filter_map(|(column, field)| Some((column, Cell::of(field)?)));
        (Row { number, cells: cells.collect() }, record.iter().position(is_runaway))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_numbered_as_a_spreadsheet_shows_them() {
        for end in ["\n", "\r\n"] {
            let text = "a\n\n\"b\nc\"\nd\n".replace('\n', end);
            assert_eq!(Vec::from_iter(records(&text, b';').map(|row| row.0.number)), [1, 3, 4]);
        }
        assert_eq!([0, 25, 26, 702].map(letters), ["A", "Z", "AA", "AAA"]);
    }
}
