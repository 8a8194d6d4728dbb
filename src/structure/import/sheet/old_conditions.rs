//! The effectivities of a sheet from release 0.2, which has them only in English or Russian words.
//!
//! This is a frozen format. Its phrases are its own, and stay as they are whatever the views come to say.

use crate::structure::Date;
use crate::structure::effectivity::{Condition, Scale, number};

/// The ends of a range that a phrase gives.
#[derive(Clone, Copy)]
enum Ends {
    Last,
    Both,
    First,
    /// One value is both ends.
    Same,
    Neither,
}

/// The first phrase that fits is taken. Ranges of lots are here only to be refused.
const PHRASES: [(Scale, Ends, &[&str]); 15] = [
    (Scale::Date, Ends::Last, &["date up to {}", "дата до {}"]),
    (Scale::Date, Ends::Both, &["date from {} to {}", "date {} to {}", "дата с {} по {}", "дата с {} до {}"]),
    (Scale::Date, Ends::First, &["date from {}", "дата с {}"]),
    (Scale::Date, Ends::Same, &["date {}", "дата {}"]),
    (Scale::Date, Ends::Neither, &["any date", "любая дата"]),
    (Scale::SerialNumber, Ends::Last, &["serial number up to {}", "заводской номер до {}"]),
    (
        Scale::SerialNumber,
        Ends::Both,
        &[
            "serial number from {} to {}",
            "serial number {} to {}",
            "заводской номер с {} по {}",
            "заводской номер с {} до {}",
        ],
    ),
    (Scale::SerialNumber, Ends::First, &["serial number from {}", "заводской номер с {}"]),
    (Scale::SerialNumber, Ends::Same, &["serial number {}", "заводской номер {}"]),
    (Scale::SerialNumber, Ends::Neither, &["any serial number", "любой заводской номер"]),
    (Scale::Lot, Ends::Last, &["lot up to {}"]),
    (Scale::Lot, Ends::Both, &["lot {} to {}"]),
    (Scale::Lot, Ends::First, &["lot from {}"]),
    (Scale::Lot, Ends::Same, &["lot {}", "партия {}"]),
    (Scale::Lot, Ends::Neither, &["any lot", "любая партия"]),
];

/// One of these words after a comma starts a further condition, as in `lot A, lot B`, and is no part of a number.
const PHRASE_WORDS: [&str; 11] =
    ["from", "to", "date", "serial", "lot", "с", "по", "до", "дата", "заводской", "партия"];

/// The conditions in a cell, or `None` if one of them is not understood.
pub(super) fn read(words: &str) -> Option<Vec<Condition>> {
    words.split(';').map(|one| condition(one.trim())).collect()
}

fn condition(words: &str) -> Option<Condition> {
    let (scale, ends, values) = PHRASES.iter().find_map(|&(scale, ends, phrases)| {
        Some((scale, ends, phrases.iter().find_map(|phrase| values_in(phrase, words))?))
    })?;
    let after_commas = values.iter().filter_map(|value| Some(value.split_once(',')?.1));
    if after_commas.flat_map(|rest| rest.split([' ', ','])).any(|word| PHRASE_WORDS.contains(&word)) {
        return None;
    }
    let (first, last) = match ends {
        Ends::Last => (None, Some(values[0])),
        Ends::Both => (Some(values[0]), Some(values[1])),
        Ends::First => (Some(values[0]), None),
        Ends::Same => (Some(values[0]), Some(values[0])),
        Ends::Neither => (None, None),
    };
    let bound = |text: Option<&str>| match (scale, text) {
        (Scale::Date, Some(day)) => Some(Some(day.parse::<Date>().ok()?.to_string())),
        _ => Some(text.and_then(number)),
    };
    Some(Condition { scale, first: bound(first)?, last: bound(last)? })
        .filter(|_| scale != Scale::Lot || first == last)
}

/// What stands in `words` for each `{}` of `phrase`.
fn values_in<'w>(phrase: &str, words: &'w str) -> Option<Vec<&'w str>> {
    let mut parts = phrase.split("{}");
    let mut rest = words.strip_prefix(parts.next()?)?;
    let mut values = Vec::new();
    for part in parts {
        let (value, after) = if part.is_empty() { (rest, "") } else { rest.split_once(part)? };
        values.push(value);
        rest = after;
    }
    rest.is_empty().then_some(values)
}

#[cfg(test)]
mod tests {
    use super::read;
    use crate::structure::{Language, effectivity_data};

    /// Each in English, in Russian and as data.
    const SAMPLES: [[&str; 3]; 12] = [
        ["date up to 2025-01-01", "дата до 2025-01-01", "v1 date=..2025-01-01"],
        [
            "date 2025-01-01 to 2025-02-01",
            "дата с 2025-01-01 по 2025-02-01",
            "v1 date=2025-01-01..2025-02-01",
        ],
        ["date from 2025-01-01", "дата с 2025-01-01", "v1 date=2025-01-01.."],
        ["date 2025-01-01", "дата 2025-01-01", "v1 date=2025-01-01"],
        ["any date", "любая дата", "v1 date=.."],
        ["serial number up to 9", "заводской номер до 9", "v1 serial=..9"],
        ["serial number 7 to 9", "заводской номер с 7 по 9", "v1 serial=7..9"],
        ["serial number from 7", "заводской номер с 7", "v1 serial=7.."],
        ["serial number 7", "заводской номер 7", "v1 serial=7"],
        ["any serial number", "любой заводской номер", "v1 serial=.."],
        ["lot A 1", "партия A 1", "v1 lot=A%201"],
        ["any lot", "любая партия", "v1 lot=.."],
    ];

    #[test]
    fn each_phrase_of_release_0_2_is_read() {
        for [english, russian, data] in SAMPLES {
            assert_eq!(
                [english, russian].map(|words| effectivity_data::write(&read(words).unwrap())),
                [data; 2]
            );
        }
        assert_eq!(["date soon", "in winter", "lot 1 to 5", "lot 1; x"].map(read), [None, None, None, None]);
    }

    #[test]
    fn the_rest_of_a_phrase_is_never_taken_for_a_number() {
        for words in ["serial number from 101 to 200", "заводской номер с 101 до 200"] {
            assert_eq!(effectivity_data::write(&read(words).unwrap()), "v1 serial=101..200");
        }
        assert_eq!(effectivity_data::write(&read("lot lot 7").unwrap()), "v1 lot=lot%207");
        for words in ["serial number 1 to 2, 3 to 4", "serial number from 1, lot A", "lot A, lot B"] {
            assert_eq!(read(words), None, "{words}");
        }
    }

    /// Sheets with data have these words too. Before a phrase is changed, `conditions.rs` must learn to take
    /// the earlier one as agreeing with the data, or those sheets would be refused as edited.
    #[test]
    fn the_words_beside_the_data_are_still_those_of_release_0_2() {
        for [english, russian, data] in SAMPLES {
            let condition = &effectivity_data::read(data).unwrap()[0];
            assert_eq!(
                [Language::English, Language::Russian].map(|it| condition.in_words(it)),
                [english, russian]
            );
        }
    }
}
