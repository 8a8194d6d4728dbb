//! The cells of an XLSX file.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::grid::{Cell, Grid, Row};
use super::headings::{ColumnChoices, Header};

/// A small file can unpack to any size.
const MOST_BYTES: usize = 1 << 30;
const MOST_MERGED_CELLS: usize = 1 << 22;

type Workbook<'b> = Xlsx<Cursor<&'b [u8]>>;

pub(super) fn read(bytes: &[u8], wanted: Option<&str>, chosen: &ColumnChoices) -> Result<Grid, String> {
    let damaged = |error: XlsxError| format!("this cannot be read as XLSX ({error}); save it as XLSX or CSV");
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let sheets = Vec::from_iter(
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).cloned(),
    );
    let listed =
        |names: Vec<&String>| Vec::from_iter(names.iter().map(|name| format!("«{name}»"))).join(", ");
    let mut grids = Vec::new();
    for sheet in sheets
        .iter()
        .filter(|sheet| wanted.map_or(sheet.visible == SheetVisible::Visible, |wanted| sheet.name == wanted))
    {
        grids.push((&sheet.name, rows(&mut workbook, &sheet.name).map_err(damaged)?));
    }
    let has_header =
        |rows: &[Row]| rows.iter().take(Header::SEARCHED).any(|row| Header::score(row, chosen) > 0);
    if grids.iter().any(|grid| has_header(&grid.1)) {
        grids.retain(|grid| has_header(&grid.1));
        if grids.len() > 1 {
            return Err(format!(
                "several sheets have a structure: {}; choose one with `--sheet`",
                listed(grids.iter().map(|grid| grid.0).collect())
            ));
        }
    }
    let missing = || {
        format!(
            "there is no such sheet; there are {}",
            listed(sheets.iter().map(|sheet| &sheet.name).collect())
        )
    };
    Ok(Grid { rows: grids.into_iter().next().ok_or_else(missing)?.1, has_decimal_commas: false })
}

fn cell(value: &DataRef) -> Option<Cell> {
    match value {
        DataRef::Empty => None,
        DataRef::String(text) => Cell::of(text),
        DataRef::SharedString(text) => Cell::of(text),
        DataRef::Int(value) => Some(Cell::Number(value.to_string())),
        DataRef::Float(value) => Some(Cell::Number(crate::structure::totals::without_float_noise(*value).to_string())),
        DataRef::Bool(value) => Cell::of(if *value { "yes" } else { "no" }),
        DataRef::Error(error) => Some(Cell::Unusable(format!("the cell has the error {error}"))),
        _ => Some(Cell::Unusable("the cell is a date; if a number such as 1.2 was typed, format the column as text and type it again".to_owned())),
    }
}

/// Cell by cell, since a range would hold every empty cell up to the farthest.
fn rows(workbook: &mut Workbook, sheet: &str) -> Result<Vec<Row>, XlsxError> {
    let merged = workbook.merge_cells_by_sheet_name(sheet)?;
    let mut rows = std::collections::BTreeMap::<u32, Row>::new();
    let mut size = 0;
    let mut reader = workbook.worksheet_cells_reader(sheet)?;
    while let Some(found) = reader.next_cell()? {
        let ((row, column), Some(cell)) = (found.get_position(), cell(found.get_value())) else { continue };
        size += cell.text().len() + size_of::<Cell>();
        if size > MOST_BYTES {
            return Err(XlsxError::Unexpected("its cells hold more than 1 GiB"));
        }
        rows.entry(row)
            .or_insert_with(|| Row { number: row as usize + 1, cells: Vec::new() })
            .cells
            .push((column as usize, cell));
    }
    // A cell that is merged downwards speaks for each of its rows.
    let mut filled = 0;
    for area in merged.iter().filter(|area| area.start.0 < area.end.0) {
        let column = area.start.1 as usize;
        let Some(cell) = rows.get(&area.start.0).and_then(|row| row.cell(column)).cloned() else { continue };
        for (_, row) in
            rows.range_mut(area.start.0 + 1..=area.end.0).filter(|(_, row)| row.cell(column).is_none())
        {
            row.cells.push((column, cell.clone()));
            filled += 1;
            size += cell.text().len();
        }
        if filled > MOST_MERGED_CELLS || size > MOST_BYTES {
            return Err(XlsxError::Unexpected("it has too many merged cells"));
        }
    }
    Ok(rows.into_values().collect())
}
