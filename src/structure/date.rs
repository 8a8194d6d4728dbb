//! Days of the calendar.

use std::fmt;
use std::str::FromStr;

use express_runtime::internal::{days_in_month, is_day};

use super::data::Node;
use super::view::*;

/// A day of the calendar. It parses from `2025-03-01` and `01.03.2025`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date {
    year: i64,
    month: i64,
    day: i64,
}

/// A text is not a day of the calendar.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("a date is written 2025-03-01 or 01.03.2025")]
#[non_exhaustive]
pub struct ParseDateError;

impl Date {
    /// The year, the month and the day.
    pub(super) fn parts(self) -> [i64; 3] {
        [self.year, self.month, self.day]
    }

    fn new(year: i64, month: i64, day: i64) -> Option<Date> {
        is_day(year, month, day).then_some(Date { year, month, day })
    }

    /// Day 1 is the first of January. One a little outside the year is in the next or the last.
    fn ordinal(year: i64, mut day: i64) -> Option<Date> {
        if day < 1 {
            return Date::new(year - 1, 12, 31 + day);
        }
        for month in 1..=12 {
            match Date::new(year, month, day) {
                None => day -= days_in_month(year, month),
                date => return date,
            }
        }
        Date::new(year + 1, 1, day)
    }

    /// Week 1 has the fourth of January, and starts on a Monday (ISO 8601).
    fn in_week(year: i64, week: i64, day: i64) -> Option<Date> {
        let before = year - 1;
        let days_from_monday = (before + before / 4 - before / 100 + before / 400 + 3) % 7;
        let on = |day| Date::ordinal(year, 3 - days_from_monday + 7 * (week - 1) + day);
        // A week belongs to the year of its Thursday, so only some years have a 53rd.
        let is_valid = (1..=53).contains(&week) && (1..=7).contains(&day) && on(4)?.year == year;
        is_valid.then(|| on(day)).flatten()
    }

    /// The first and the last day of a date, or of a date and time. They differ for a whole week.
    /// Anything else, such as an event, has none.
    pub(super) fn span_of(node: Node) -> Option<[Date; 2]> {
        let date =
            if node.is_a(date_and_time::ENTITY) { node.get(date_and_time::DATE_COMPONENT)? } else { node };
        if !date.is_a(date::ENTITY) {
            return None;
        }
        let number =
            |part: Attribute<sort::Integer>| date.get(part).filter(|number| (1..=9999).contains(number));
        let span = || match number(date::YEAR_COMPONENT)? {
            year if date.is_a(ordinal_date::ENTITY) => {
                let day = Date::ordinal(year, number(ordinal_date::DAY_COMPONENT)?)?;
                (day.year == year).then_some([day; 2])
            }
            year if date.is_a(week_of_year_and_day_date::ENTITY) => {
                let week = number(week_of_year_and_day_date::WEEK_COMPONENT)?;
                let [first, last] =
                    date.get(week_of_year_and_day_date::DAY_COMPONENT).map_or([1, 7], |day| [day; 2]);
                Some([Date::in_week(year, week, first)?, Date::in_week(year, week, last)?])
            }
            year => {
                let month = number(calendar_date::MONTH_COMPONENT)?;
                Date::new(year, month, number(calendar_date::DAY_COMPONENT)?).map(|day| [day; 2])
            }
        };
        span().or_else(|| date.fail("", "this is no day of the calendar"))
    }
}

impl FromStr for Date {
    type Err = ParseDateError;

    fn from_str(text: &str) -> Result<Date, ParseDateError> {
        let numbers = |separator| {
            text.split(separator).map(|part: &str| part.parse().ok()).collect::<Option<Vec<i64>>>()
        };
        let ((Some(&[year, month, day]), _) | (_, Some(&[day, month, year]))) =
            (numbers('-').as_deref(), numbers('.').as_deref())
        else {
            return Err(ParseDateError);
        };
        Date::new(year, month, day).filter(|_| year >= 1000).ok_or(ParseDateError)
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

#[cfg(test)]
mod tests {
    use super::Date;

    #[test]
    fn ordinal_and_week_dates_are_days_of_the_calendar() {
        let days = [
            Date::ordinal(2024, 60),
            Date::in_week(2025, 1, 1),
            Date::in_week(2020, 53, 7),
            Date::in_week(2026, 51, 6),
        ];
        assert_eq!(
            days.map(|day| day.unwrap().to_string()),
            ["2024-02-29", "2024-12-30", "2021-01-03", "2026-12-19"]
        );
        assert_eq!(Date::in_week(2025, 53, 1), None);
    }
}
