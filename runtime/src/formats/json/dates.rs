//! A text such as `20130201000000` where a reference to a date is due, if the profile allows it.

use std::collections::hash_map::{Entry, HashMap};

use crate::schema::{Base, Domain, Named};
use crate::store::{Arena, Cell, Value};
use crate::{Code, Finding, Kind, Result, Schema, Store, calendar};

/// No file can give this label.
const LABEL: &str = "-";

/// The year, month and day of an ISO 8601 date in the basic or extended form, and whether a time
/// other than midnight follows.
fn parse(text: &str) -> Option<([i64; 3], bool)> {
    let digits = text.trim().replace(['-', ':', 'T'], "");
    let number = |range: std::ops::Range<usize>| digits.get(range)?.parse().ok();
    let is_date = matches!(digits.len(), 8 | 12 | 14) && digits.bytes().all(|byte| byte.is_ascii_digit());
    let date = [number(0..4)?, number(4..6)?, number(6..8)?];
    // A day that the month lacks is left for the schema's own rule to report.
    (is_date && calendar::days_in_month(date[0], date[1]) > 0)
        .then(|| (date, digits[8..].bytes().any(|digit| digit != b'0')))
}

/// Stands in for the reference until all instances are read.
pub(super) fn placeholder(schema: &Schema, arena: &mut Arena, text: &str, base: Base) -> Option<Cell> {
    let entity = schema.profile.dates.as_ref()?.entity;
    let due = match base {
        Base::Plain(Domain::Entity(due)) => Named::Entity(*due),
        Base::Select(due) => Named::Type(due),
        _ => return None,
    };
    parse(text).filter(|_| schema.shape(&[entity]).is_a(due))?;
    let text = arena.text(text);
    Some(arena.labelled(LABEL, text))
}

/// Makes one instance for each day.
pub(super) fn unfold(store: &mut Store) -> Result<()> {
    let schema = std::sync::Arc::clone(&store.schema);
    let Some(dates) = &schema.profile.dates else { return Ok(()) };
    let mut made = HashMap::new();
    for at in 0..store.arena.cells.len() {
        let Value::Labelled(LABEL, text) = store.value(store.arena.cells[at]) else { continue };
        let Value::Text(text) = store.value(text) else { continue };
        let Some((date, has_time)) = parse(text) else { continue };
        if has_time {
            let message = format!("of \"{text}\" only the day is kept, since a time needs a zone");
            store.unread.push(Finding::error(Kind::Structure, message).with_code(Code::NotCarried));
        }
        if let Entry::Vacant(place) = made.entry(date) {
            let shape = store.intern_shape(&[dates.entity]);
            let slots = store.shapes[shape as usize].slots.iter();
            let parts: Vec<_> =
                slots.map(|slot| dates.parts.iter().position(|&part| part == slot.attribute)).collect();
            let cells: Vec<_> = parts
                .iter()
                .map(|part| part.map_or(Cell::UNSET, |part| store.arena.integer(date[part])))
                .collect();
            place.insert(store.add(None, shape, &cells)?);
        }
        store.arena.cells[at] = Cell::instance(made[&date]);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn both_forms_of_iso_8601() {
        assert_eq!(parse("20130201000000"), Some(([2013, 2, 1], false)));
        assert_eq!(parse("2013-02-01T10:30:00"), Some(([2013, 2, 1], true)));
        assert_eq!(["01022013", "2013", "+0130201", "№ 201302"].map(parse), [None; 4]);
    }
}
