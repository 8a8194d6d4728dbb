//! A structure from a spreadsheet, as people keep one.

mod conditions;
mod grid;
mod headings;
mod hierarchy;
mod items;
mod old_conditions;
mod rows;
mod values;
#[cfg(feature = "xlsx")]
mod workbook;

use std::path::Path;

use super::{Imported, with_defaults};
use crate::structure::Error;
use grid::{Grid, Row};
use headings::{Header, Role};

const MOST_FAULTS: usize = 20;

/// What a spreadsheet does not show by itself.
#[derive(Debug, Clone, Default)]
pub struct SheetOptions {
    columns: Vec<(String, String)>,
    sheet: Option<String>,
    encoding: Option<String>,
}

impl SheetOptions {
    /// The usual headings, the one sheet that has them, and a detected encoding.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says which heading a column has: `column("designation", "Артикул")`. The role `none` leaves a column out.
    pub fn column(mut self, role: impl Into<String>, heading: impl Into<String>) -> Self {
        self.columns.push((role.into(), heading.into()));
        self
    }

    /// Chooses a sheet of a workbook by its name.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        SheetOptions { sheet: Some(name.into()), ..self }
    }

    /// The encoding of a CSV file, such as `windows-1251`.
    pub fn encoding(self, name: impl Into<String>) -> Self {
        SheetOptions { encoding: Some(name.into()), ..self }
    }
}

/// Whether a file's name ends as that of a spreadsheet does.
pub fn is_sheet(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    ["csv", "tsv", "tab", "xlsx", "xlsm", "xls", "ods"].iter().any(|known| ending == *known)
}

/// Reads CSV or, with the feature `xlsx`, a workbook. `name` is for the top assembly, if the sheet has no row for that.
///
/// # Errors
///
/// [`Error::Sheet`] says what cannot be read or is ambiguous.
pub fn read_sheet(name: &str, bytes: Vec<u8>, options: &SheetOptions) -> Result<Imported, Error> {
    let fail = |message| Error::Sheet(vec![message]);
    let chosen = headings::chosen(&options.columns).map_err(fail)?;
    let mut notes = Vec::new();
    let grid = Grid::read(bytes, options, &chosen, &mut notes).map_err(fail)?;
    let header = Header::find(&grid.rows, &chosen).map_err(fail)?;
    let mut sheet = Sheet { has_decimal_commas: grid.has_decimal_commas, header, faults: Vec::new(), notes };
    let items = sheet.items(&grid.rows, name);
    if !sheet.faults.is_empty() {
        sheet.faults.sort_by_key(|fault| fault.0);
        let more = (sheet.faults.len() > MOST_FAULTS)
            .then(|| format!("and {} more", sheet.faults.len() - MOST_FAULTS));
        return Err(Error::Sheet(
            sheet.faults.into_iter().take(MOST_FAULTS).map(|fault| fault.1).chain(more).collect(),
        ));
    }
    let mut imported = with_defaults(items, !sheet.header.has(Role::Position))?;
    imported.notes.splice(0..0, sheet.notes);
    Ok(imported)
}

struct Sheet {
    header: Header,
    /// Whether `1,250` is one and a quarter.
    has_decimal_commas: bool,
    /// Each with its row.
    faults: Vec<(usize, String)>,
    notes: Vec<String>,
}

impl Sheet {
    fn fault<T>(&mut self, row: &Row, role: Role, message: impl std::fmt::Display) -> Option<T> {
        let column = self
            .header
            .column(role)
            .or(self.header.column(Role::Designation))
            .or(self.header.column(Role::Name));
        self.fault_at(row, column.unwrap_or_default(), message)
    }

    fn fault_at<T>(&mut self, row: &Row, column: usize, message: impl std::fmt::Display) -> Option<T> {
        self.faults.push((
            row.number,
            format!("row {}, column {}: {message}", row.number, self.header.label(column)),
        ));
        None
    }
}
