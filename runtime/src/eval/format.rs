//! `FORMAT` (ISO 10303-11, 15.9).

use super::{Cx, Data, Val};

/// Wider fields and longer fractions than this are taken for a mistake.
const WIDEST: usize = 1000;

impl<'m> Cx<'m> {
    /// `FORMAT`.
    pub fn format(&self, number: &Val<'m>, format: &Val<'m>) -> Val<'m> {
        let (Some(real), Some(format)) = (number.as_real(), self.text_of(format)) else { return Val::UNSET };
        let exact = number.written_integer().map(i64::unsigned_abs);
        let number = Number { is_negative: real < 0.0, size: real.abs(), exact };
        let text = match format {
            _ if format.len() > WIDEST => None,
            "" => symbolic(number, if exact.is_some() { "7I" } else { "10E" }),
            _ if format.contains('#') => Some(picture(number, format)),
            _ => symbolic(number, format),
        };
        text.map_or_else(
            || self.fail(format!("'{}' is not a format", crate::finding::excerpt(format))),
            |text| Data::MadeText(text.into()).into(),
        )
    }
}

#[derive(Clone, Copy)]
struct Number {
    is_negative: bool,
    size: f64,
    exact: Option<u64>,
}

impl Number {
    fn fixed(self, decimals: usize) -> String {
        match self.exact {
            Some(exact) if decimals == 0 => exact.to_string(),
            _ if decimals == 0 => format!("{:.0}", self.size.round()),
            _ => format!("{:.decimals$}", self.size),
        }
    }

    /// With `from_zero` all digits come after the point, as in `0.12E+03`.
    fn exponential(self, decimals: usize, from_zero: bool) -> Option<String> {
        let is_shifted = from_zero && decimals > 0 && self.size != 0.0;
        let text = format!("{:.*e}", if is_shifted { decimals - 1 } else { decimals }, self.size);
        let (digits, exponent) = text.split_once('e')?;
        let exponent: i32 = exponent.parse().ok()?;
        Some(match is_shifted {
            true => format!("0.{}E{:+03}", digits.replace('.', ""), exponent + 1),
            false => format!("{digits}E{exponent:+03}"),
        })
    }
}

/// `[sign]width[.decimals]type`.
fn symbolic(number: Number, format: &str) -> Option<String> {
    let sizes = format.strip_prefix(['+', '-']).unwrap_or(format);
    let (sizes, kind) = sizes.split_at_checked(sizes.len().checked_sub(1)?)?;
    let (width, decimals) =
        sizes.split_once('.').map_or((sizes, None), |(width, decimals)| (width, Some(decimals)));
    let size = |digits: &str| digits.parse().ok().filter(|&size: &usize| size <= WIDEST);
    let decimals = decimals.map_or(Some(None), |digits| size(digits).map(Some))?;
    let pad_with_zeros = width.starts_with('0');
    let width = size(width)?;
    let digits = match kind {
        "I" => number.fixed(0),
        "F" => number.fixed(decimals.unwrap_or(2)),
        "E" => number.exponential(decimals.unwrap_or(width.saturating_sub(7).max(1)), pad_with_zeros)?,
        _ => return None,
    };
    let sign = if number.is_negative {
        "-"
    } else if format.starts_with('+') {
        "+"
    } else {
        ""
    };
    let rest = width.saturating_sub(sign.len());
    Some(if pad_with_zeros {
        format!("{sign}{digits:0>rest$}")
    } else {
        format!("{:>width$}", sign.to_owned() + &digits)
    })
}

/// `###,###.##` and the like. Of `.` and `,`, the one that comes last, and once, is the decimal
/// mark; but a lone `,` before three digits groups them.
fn picture(number: Number, format: &str) -> String {
    let is_mark = |&at: &usize| {
        let groups = !format.contains('.') && format[at..].matches('#').count() == 3;
        format.matches(&format[at..=at]).count() == 1 && !groups
    };
    let (whole, fraction) = format.split_at(format.rfind(['.', ',']).filter(is_mark).unwrap_or(format.len()));
    let digits = number.fixed(fraction.matches('#').count());
    let (whole_digits, fraction_digits) = digits.split_once('.').unwrap_or((&digits, ""));
    let symbol = |c| match c {
        '+' if number.is_negative => '-',
        '-' | '(' | ')' if !number.is_negative => ' ',
        other => other,
    };
    let mut left: Vec<char> = whole_digits.chars().collect();
    if number.is_negative && !format.contains(['+', '-', '(']) {
        left.insert(0, '-');
    }
    let mut places = whole.matches('#').count();
    let mut reversed = Vec::new();
    for c in whole.chars().rev() {
        match c {
            '#' => {
                places -= 1;
                reversed.push(left.pop().unwrap_or(' '));
                // Digits that do not fit are kept, in front.
                reversed.extend(left.drain(..if places == 0 { left.len() } else { 0 }).rev());
            }
            '.' | ',' if !left.last().is_some_and(char::is_ascii_digit) => {
                reversed.push(left.pop().unwrap_or(' '))
            }
            other => reversed.push(symbol(other)),
        }
    }
    let mut right = fraction_digits.chars();
    let tail = fraction.chars().map(|c| if c == '#' { right.next().unwrap_or('0') } else { symbol(c) });
    reversed.into_iter().rev().chain(tail).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(value: f64) -> Number {
        Number { is_negative: value < 0.0, size: value.abs(), exact: None }
    }

    #[test]
    fn symbolic_formats_have_their_width_sign_and_decimals() {
        let cases = [
            (10.0, "+7I", "    +10"),
            (10.0, "+07I", "+000010"),
            (-2.5, "3I", " -3"),
            (123.456789, "8.2F", "  123.46"),
            (12345.0, "2.1F", "12345.0"),
            (123.456789, "8.2E", "1.23E+02"),
            (123.456789, "08.2E", "0.12E+03"),
        ];
        for (value, format, text) in cases {
            assert_eq!(symbolic(number(value), format).unwrap(), text, "{format}");
        }
        for format in ["I", "7", "7.I", "7X", "7é", "1001I"] {
            assert_eq!(symbolic(number(1.0), format), None, "{format}");
        }
    }

    #[test]
    fn a_picture_groups_digits_and_loses_none() {
        let cases = [
            (7123.456, "###,###.##", "  7,123.46"),
            (7123.456, "###.###,##", "  7.123,46"),
            (7123.0, "#,###", "7,123"),
            (-10.0, "(###)", "( 10)"),
            (10.0, "(###)", "  10 "),
            (-12345.0, "##", "-12345"),
        ];
        for (value, format, text) in cases {
            assert_eq!(picture(number(value), format), text, "{format}");
        }
    }
}
