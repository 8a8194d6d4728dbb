//! The Gregorian calendar.

/// How many days a month has, with January as 1. A number that is no month has none.
pub fn days_in_month(year: i64, month: i64) -> i64 {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    match month {
        2 if is_leap => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}

/// Whether there is such a day.
pub fn is_day(year: i64, month: i64, day: i64) -> bool {
    (1..=days_in_month(year, month)).contains(&day)
}

#[cfg(test)]
mod tests {
    use super::is_day;

    #[test]
    fn only_every_fourth_century_starts_with_a_leap_year() {
        assert_eq!([1900, 2000, 2023, 2024].map(|year| is_day(year, 2, 29)), [false, true, false, true]);
        assert_eq!(
            [(0, 1), (13, 1), (4, 31), (1, 0)].map(|(month, day)| is_day(2024, month, day)),
            [false; 4]
        );
    }
}
