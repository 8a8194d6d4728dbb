//! What one cell means.

use super::Sheet;
use super::grid::{Cell, Row};
use super::headings::{Role, normalized};
use crate::gost_r_2_525::{EskdProductType, EskdSource};
use crate::structure::Quantity;

/// What a row is, by its kind or its section.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowKind {
    Item(EskdProductType),
    Standard,
    /// Bought, and not standard.
    Other,
    Document,
    Organization,
    Property,
}

/// The value for a word that is among its spellings.
fn among<T: Copy>(table: &[(T, &str)], text: &str) -> Option<T> {
    let word = normalized(text);
    table.iter().find(|entry| entry.1.split(' ').any(|known| known == word)).map(|entry| entry.0)
}

pub(super) fn row_kind(text: &str) -> Option<RowKind> {
    use EskdProductType::*;
    among(
        &[
            (
                RowKind::Item(Assembly),
                "сборочнаяединица сборочныеединицы сборка узел се assembly assemblies subassembly assy",
            ),
            (RowKind::Item(Part), "деталь детали part parts"),
            (RowKind::Item(Kit), "комплект комплекты kit kits"),
            (RowKind::Item(Complex), "комплекс комплексы complex complexes"),
            (RowKind::Item(Material), "материал материалы material materials rawmaterial"),
            (RowKind::Item(Software), "программноеизделие программныеизделия software"),
            (RowKind::Item(Data), "данные data"),
            (RowKind::Item(Virtual), "виртуальнаясборочнаяединица virtual phantom"),
            (
                RowKind::Standard,
                "стандартноеизделие стандартныеизделия стандартное стандартные standarditem standarditems standardpart standard",
            ),
            (
                RowKind::Other,
                "прочееизделие прочиеизделия прочие покупноеизделие покупныеизделия покупное пки otheritem otheritems purchased",
            ),
            (RowKind::Document, "документ документы документация document documents"),
            (RowKind::Organization, "организация organization"),
            (RowKind::Property, "свойство property"),
        ],
        text,
    )
}

pub(super) fn source(text: &str) -> Option<EskdSource> {
    use EskdSource::*;
    let table = [
        (Made, "собственное собственноеизготовление изготовление изготавливаемое made make manufactured m"),
        (Taken, "заимствованное заимствованная taken"),
        (Cooperated, "кооперированное кооперация покооперации cooperated"),
        (Bought, "покупное покупная покупка закупка пки bought buy purchased purchase b"),
        (NotKnown, "неизвестен неизвестно notknown unknown"),
    ];
    among(&table, text)
}

pub(super) fn flag(text: &str) -> Option<bool> {
    among(&[(true, "да yes true 1 x"), (false, "нет no false 0")], text)
}

/// Whether a designation is only the number of a standard, which many items share.
pub(super) fn is_standard_number(designation: &str) -> bool {
    let mut rests = ["ГОСТ", "ОСТ", "ТУ", "ISO", "DIN", "EN", "ASME", "ANSI"]
        .iter()
        .filter_map(|start| designation.strip_prefix(start));
    rests.any(|rest| rest.starts_with(' '))
}

/// The number at the start of a text, and what follows it.
fn number(text: &str, has_decimal_commas: bool) -> Result<(f64, &str), String> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !" .,+-".contains(c)).unwrap_or(text.len());
    let written = text[..end].trim();
    let rest = text[end..].trim();
    let invalid = || format!("«{text}» is not a number");
    let is_grouped = |whole: &str, mark: char| {
        let mut groups = whole.split(mark);
        groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0'))
            && groups.all(|group| group.len() == 3)
    };
    let (whole, fraction) = match written.rfind([',', '.']) {
        Some(at) if written.matches(&written[at..=at]).count() == 1 => {
            let mark = if written[at..].starts_with(',') { ',' } else { '.' };
            if (mark == ',') != has_decimal_commas && is_grouped(written, mark) {
                return Err(format!(
                    "«{text}» may have a decimal or a thousands separator; write it without the second"
                ));
            }
            (&written[..at], &written[at + 1..])
        }
        _ => (written, ""),
    };
    if whole.chars().find(|c| " .,".contains(*c)).is_some_and(|mark| !is_grouped(whole, mark))
        || rest.contains(|c: char| c.is_ascii_digit() && !rest.ends_with(['2', '3']))
        || rest.starts_with(['/', 'x', 'х', '*'])
    {
        return Err(invalid());
    }
    let value = format!("{}.{fraction}", whole.replace([' ', '.', ','], ""))
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite());
    Ok((value.ok_or_else(invalid)?, rest))
}

impl Sheet {
    /// A number with its unit, or words. `None` is an empty cell, or a fault.
    pub(super) fn amount(&mut self, row: &Row, role: Role) -> Option<Quantity> {
        let text = Some(self.header.text(row, role)).filter(|text| !text.is_empty())?;
        let stated = if role == Role::Quantity { self.header.text(row, Role::Unit) } else { "" };
        let (value, unit) = match row.cell(self.header.column(role)?) {
            Some(Cell::Number(_)) => (text.parse().ok(), ""),
            _ if text.starts_with(['#', '=']) => {
                return self.fault(row, role, format!("«{text}» is not a number"));
            }
            _ if !text.starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c)) => (None, ""),
            _ => number(text, self.has_decimal_commas)
                .map(|(value, unit)| Some((Some(value), unit)))
                .unwrap_or_else(|fault| self.fault(row, role, fault))?,
        };
        if !unit.is_empty() && !stated.is_empty() && normalized(unit) != normalized(stated) {
            return self.fault(
                row,
                role,
                format!("its unit is {unit}, and the column of units says {stated}"),
            );
        }
        if stated.parse::<u64>().is_ok_and(|_| stated.len() != 3) {
            return self.fault(
                row,
                Role::Unit,
                format!("«{stated}» is no unit; a number with a decimal comma needs quotes here"),
            );
        }
        let unit = [stated, unit, self.header.unit(role)].into_iter().find(|unit| !unit.is_empty());
        Some(value.map_or_else(
            || Quantity { unit: unit.map(str::to_owned), ..Quantity::of_words(text) },
            |value| Quantity::of_number(value, unit),
        ))
    }

    /// What a cell says, if it is not empty. A word that `meaning` does not know is a fault.
    pub(super) fn meaning<T>(
        &mut self,
        row: &Row,
        role: Role,
        expected: &str,
        meaning: impl Fn(&str) -> Option<T>,
    ) -> Option<T> {
        let text = Some(self.header.text(row, role)).filter(|text| !text.is_empty())?;
        meaning(text).or_else(|| {
            self.fault(
                row,
                role,
                format!("«{text}» is not {expected}; `--column none=HEADING` leaves a column out"),
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn a_number_is_read_only_where_it_has_one_meaning() {
        for (text, has_commas, value) in [
            ("0,75", false, 0.75),
            ("0.750", true, 0.75),
            ("1,250", true, 1.25),
            ("1.250", false, 1.25),
            ("1 000", true, 1e3),
            ("1 000,5", false, 1000.5),
            ("1,000.5", true, 1000.5),
            ("1,000,000", false, 1e6),
        ] {
            assert_eq!(number(text, has_commas), Ok((value, "")), "{text}");
        }
        assert_eq!([number("2 шт.", true), number("1,5м2", true)], [Ok((2.0, "шт.")), Ok((1.5, "м2"))]);
        for (text, has_commas) in [
            ("1,250", false),
            ("1.250", true),
            ("1.2.3", true),
            ("1 2", true),
            ("1/2", true),
            ("2x3", true),
            ("2-3", true),
            ("1e9", true),
        ] {
            assert!(number(text, has_commas).is_err(), "{text}");
        }
    }
}
