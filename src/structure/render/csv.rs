use ::csv::{Terminator, WriterBuilder};

use super::Entry;
use crate::structure::Bom;

/// The dialects of CSV.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CsvStyle {
    /// Commas, and decimal points.
    #[default]
    Plain,
    /// What Excel opens in a Russian locale: a byte-order mark, semicolons and decimal commas.
    RussianExcel,
}

/// A spreadsheet runs a cell that starts as a formula does; an apostrophe makes it text.
fn as_text(cell: String) -> String {
    let cell = cell.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), " ");
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) || cell.starts_with('\t');
    if is_formula { format!("'{cell}") } else { cell }
}

impl Bom<'_> {
    /// A header and a record for each line. Text that starts as a formula gets an apostrophe first.
    pub fn to_csv(&self, style: CsvStyle) -> String {
        const QUANTITY: usize = 6;
        let (mark, separator, point, line_end) = match style {
            CsvStyle::Plain => ("", b',', ".", Terminator::Any(b'\n')),
            CsvStyle::RussianExcel => ("\u{feff}", b';', ",", Terminator::CRLF),
        };
        let records = self.entries().map(|entry| {
            let mut cells = entry.cells().map(as_text);
            if let Some(quantity) = entry.quantity.filter(|quantity| quantity.value.is_some()) {
                cells[QUANTITY] = quantity.to_string().replace('.', point);
            }
            cells
        });
        let columns = self.columns();
        let mut writer =
            WriterBuilder::new().delimiter(separator).terminator(line_end).from_writer(Vec::from(mark));
        for record in [Entry::COLUMNS.map(str::to_owned)].into_iter().chain(records) {
            writer.write_record(&record[columns.clone()]).expect("records have one length, and go to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory can be written")).into_owned()
    }
}
