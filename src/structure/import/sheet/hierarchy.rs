//! Which row is under which: by levels, by item numbers, or by a column of parents.

use std::collections::HashMap;

use super::Sheet;
use super::grid::Row;
use super::headings::Role;

/// What a row is in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Above<'r> {
    Nothing,
    /// The row at that place in the list.
    Row(usize),
    /// The item of that designation or name.
    Item(&'r str),
}

/// `2`, or `..2` as some systems write it.
fn level(text: &str) -> Option<usize> {
    let level: f64 = text.trim_start_matches(['.', '…', '_', ' ']).parse().ok()?;
    (level.fract() == 0.0 && (0.0..1e9).contains(&level)).then_some(level as usize)
}

/// `1.2.10`, also with a dot or `.0` at the end.
pub(super) fn item_number(text: &str) -> Option<&str> {
    let number = text.trim_end_matches('.').trim_end_matches(".0");
    number
        .split('.')
        .all(|part| !part.is_empty() && part.bytes().all(|b| b.is_ascii_digit()))
        .then_some(number)
}

impl Sheet {
    /// Also the role of the column with item numbers, if it goes by those.
    pub(super) fn hierarchy<'r>(&mut self, rows: &[&'r Row]) -> (Vec<Above<'r>>, Option<Role>) {
        let has_numbers = |role| {
            rows.iter().any(|row| {
                item_number(self.header.text(row, role)).is_some_and(|number| number.contains('.'))
            })
        };
        let numbered = match (self.header.has(Role::Level), self.header.has(Role::Parent)) {
            (true, _) => Some(Role::Level).filter(|&role| has_numbers(role)),
            (false, false) => Some(Role::Position).filter(|&role| has_numbers(role)),
            (false, true) => {
                return (
                    rows.iter()
                        .map(|row| {
                            Some(self.header.text(row, Role::Parent))
                                .filter(|text| !text.is_empty())
                                .map_or(Above::Nothing, Above::Item)
                        })
                        .collect(),
                    None,
                );
            }
        };
        let above = match numbered {
            Some(role) => self.by_numbers(rows, role),
            None if self.header.has(Role::Level) => self.by_levels(rows),
            None => rows.iter().map(|row| self.in_flat_list(row)).collect(),
        };
        for (row, above) in rows.iter().zip(&above) {
            let (said, &Above::Row(above)) = (self.header.text(row, Role::Parent), above) else { continue };
            if ![
                "",
                self.header.text(rows[above], Role::Designation),
                self.header.text(rows[above], Role::Name),
            ]
            .contains(&said)
            {
                self.fault::<()>(
                    row,
                    Role::Parent,
                    format!("by its level it is under row {}, which is not {said}", rows[above].number),
                );
            }
        }
        (above, numbered)
    }

    fn in_flat_list<'r>(&mut self, row: &Row) -> Above<'r> {
        let position = self.header.text(row, Role::Position);
        if position.contains(',') && item_number(&position.replace(',', ".")).is_some() {
            self.fault::<()>(row, Role::Position, format!("«{position}» may be an item number or several positions; write a dot, or a space after the comma"));
        }
        Above::Nothing
    }

    fn by_levels<'r>(&mut self, rows: &[&Row]) -> Vec<Above<'r>> {
        let mut path = Vec::new();
        let mut top = None;
        let place = |(at, &row): (usize, &&Row)| {
            let text = self.header.text(row, Role::Level);
            let level = level(text).or_else(|| {
                self.fault(
                    row,
                    Role::Level,
                    if text.is_empty() {
                        "the level is missing".to_owned()
                    } else {
                        format!("«{text}» is not a level")
                    },
                )
            })?;
            let first = *top.get_or_insert(level);
            let Some(depth) = level.checked_sub(first).filter(|&depth| depth <= path.len()) else {
                let before = (first + path.len()).saturating_sub(1);
                return self.fault(
                    row,
                    Role::Level,
                    format!("level {level} cannot follow level {before} in a list that starts at {first}"),
                );
            };
            path.truncate(depth);
            path.push(at);
            Some(Above::Row(path[depth.checked_sub(1)?]))
        };
        rows.iter().enumerate().map(place).map(|above| above.unwrap_or(Above::Nothing)).collect()
    }

    /// A first row with no number, or with 0, is the assembly that has all the others.
    fn by_numbers<'r>(&mut self, rows: &[&Row], role: Role) -> Vec<Above<'r>> {
        let has_root = ["", "0"].contains(&self.header.text(rows[0], role));
        let mut places = HashMap::new();
        for (at, row) in rows.iter().enumerate().skip(has_root.into()) {
            let text = self.header.text(row, role);
            let Some(number) = item_number(text) else {
                self.fault::<()>(row, role, format!("«{text}» is not an item number such as 1.2"));
                continue;
            };
            if let Some(first) = places.insert(number, at) {
                let message = format!(
                    "row {} has the number {number} too; if this was {number}0, format the column as text and type it again",
                    rows[first].number
                );
                self.fault::<()>(row, role, message);
            }
        }
        let place = |(at, row): (usize, &&Row)| match item_number(self.header.text(row, role))
            .and_then(|number| number.rsplit_once('.'))
        {
            Some((above, _)) => places
                .get(above)
                .map(|&at| Above::Row(at))
                .or_else(|| self.fault(row, role, format!("no row has the number {above}"))),
            None => (has_root && at > 0).then_some(Above::Row(0)),
        };
        rows.iter().enumerate().map(place).map(|above| above.unwrap_or(Above::Nothing)).collect()
    }
}
