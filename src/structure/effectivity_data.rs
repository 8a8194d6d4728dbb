//! Effectivities as a sheet stores them, in one cell and in no language:
//! `v1 date=2025-01-01..2025-06-30 serial=101.. lot=A%2F7`.
//!
//! The version comes first, and then each condition after a space. A condition has one value, or two ends
//! with `..` between them, of which an open one is empty. In a value, all but letters, digits and `-` is
//! percent-encoded UTF-8, so no value can look like a separator, and no spreadsheet program changes one.
//!
//! People keep these sheets. Another form needs another version, and this one must still be read.

use percent_encoding::{percent_decode_str, percent_encode_byte};

use super::Date;
use super::effectivity::{Condition, Scale};

pub(super) const VERSION: &str = "v1";

const KEYS: [(Scale, &str); 3] =
    [(Scale::Date, "date"), (Scale::SerialNumber, "serial"), (Scale::Lot, "lot")];

/// The text of a cell, which is empty if there are no conditions.
pub(super) fn write(conditions: &[Condition]) -> String {
    if conditions.is_empty() {
        return String::new();
    }
    format!("{VERSION} {}", Vec::from_iter(conditions.iter().map(write_condition)).join(" "))
}

fn write_condition(Condition { scale, first, last }: &Condition) -> String {
    let (_, key) = KEYS.iter().find(|(known, _)| known == scale).expect("each scale has a key");
    let [first, last] = [first, last].map(|end| encoded(end.as_deref().unwrap_or_default()));
    if first == last && !first.is_empty() {
        format!("{key}={first}")
    } else {
        format!("{key}={first}..{last}")
    }
}

fn encoded(value: &str) -> String {
    let mut text = String::new();
    for character in value.chars() {
        if character.is_alphanumeric() || character == '-' {
            text.push(character);
        } else {
            text.extend(character.to_string().bytes().map(percent_encode_byte));
        }
    }
    text
}

/// `None` if the text is of another version, or is faulty.
pub(super) fn read(text: &str) -> Option<Vec<Condition>> {
    let conditions = text.strip_prefix(VERSION)?.strip_prefix(' ')?;
    conditions.split_whitespace().map(read_condition).collect()
}

fn read_condition(text: &str) -> Option<Condition> {
    let (key, range) = text.split_once('=').filter(|(_, range)| !range.is_empty())?;
    let &(scale, _) = KEYS.iter().find(|(_, known)| *known == key)?;
    let (first, last) = range.split_once("..").unwrap_or((range, range));
    let end = |text: &str| if text.is_empty() { Some(None) } else { read_value(scale, text).map(Some) };
    let (first, last) = (end(first)?, end(last)?);
    // ISO 10303-41 has no ranges of lots.
    (scale != Scale::Lot || first == last).then_some(Condition { scale, first, last })
}

fn read_value(scale: Scale, text: &str) -> Option<String> {
    // A bare separator in a value is a slip, such as a third dot.
    if text.contains(['.', '=']) {
        return None;
    }
    let value = percent_decode_str(text).decode_utf8().ok()?;
    Some(if scale == Scale::Date { value.parse::<Date>().ok()?.to_string() } else { value.into_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn condition(scale: Scale, first: Option<&str>, last: Option<&str>) -> Condition {
        Condition { scale, first: first.map(str::to_owned), last: last.map(str::to_owned) }
    }

    #[test]
    fn the_first_version_keeps_its_form() {
        let conditions = vec![
            condition(Scale::Date, Some("2025-01-01"), Some("2025-06-30")),
            condition(Scale::Date, None, Some("2024-01-01")),
            condition(Scale::SerialNumber, Some("101"), None),
            condition(Scale::SerialNumber, Some("1..5"), Some("1..5")),
            condition(Scale::Lot, Some("Я 7/2"), Some("Я 7/2")),
            condition(Scale::Lot, None, None),
        ];
        let text = "v1 date=2025-01-01..2025-06-30 date=..2024-01-01 serial=101.. serial=1%2E%2E5 lot=Я%207%2F2 lot=..";
        assert_eq!(write(&conditions), text);
        assert_eq!(read(text), Some(conditions));
    }

    #[test]
    fn what_is_faulty_or_of_another_version_is_not_read() {
        let faulty = ["date=soon", "lot=1..2", "lot=", "serial=1...2", "serial=%FF", "colour=red", "serial"];
        for text in faulty.map(|one| format!("v1 {one}")).iter().map(String::as_str).chain([
            "v1",
            "v2 lot=1",
            "v11 lot=1",
            "lot=1",
        ]) {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
