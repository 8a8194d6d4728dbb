//! Integers and reals, in both directions (ISO 10303-21, 6.4.1 and 6.4.2).

use super::parser::{Parser, is_word};
use crate::formats::notation::Parsed;
use crate::store::{Arena, Cell};

impl Parser<'_> {
    fn skip_digits(&mut self) -> bool {
        let start = self.at;
        self.at = self.digits(start, 0).1;
        self.at > start
    }

    /// Passes the next byte if it is one of `bytes`.
    fn skip_any(&mut self, bytes: &[u8]) -> Option<u8> {
        let byte = self.byte(self.at);
        if !bytes.contains(&byte) {
            return None;
        }
        self.at += 1;
        Some(byte)
    }

    pub fn number(&mut self, arena: &mut Arena) -> Parsed<Cell> {
        let start = self.at;
        self.skip_any(b"+-");
        let has_digits = self.skip_digits();
        let has_point = self.skip_any(b".").is_some();
        self.skip_digits();
        let exponent = self.skip_any(b"Ee");
        if exponent.is_some() {
            self.skip_any(b"+-");
            self.skip_digits();
        }
        if is_word(self.byte(self.at)) || b".#+-".contains(&self.byte(self.at)) {
            return self.not_a_number(arena, start);
        }
        let text = &self.text[start..self.at];
        if !has_point && exponent.is_none() && has_digits {
            self.saw_integer = true;
            return Ok(match text.parse() {
                Ok(value) => arena.integer(value),
                Err(_) => self.invalid(arena, start, "does not fit in 64 bits"),
            });
        }
        let Some(real) = text.parse().ok().and_then(Cell::real) else {
            return self.not_a_number(arena, start);
        };
        if !has_digits || !has_point || exponent == Some(b'e') {
            self.warn(start, "a real is not in the standard's form, such as `3.E-4` or `0.5`");
        }
        Ok(real)
    }

    #[cold]
    pub fn not_a_number(&mut self, arena: &mut Arena, start: usize) -> Parsed<Cell> {
        self.take_while(|b| is_word(b) || b".#+-!".contains(&b));
        if matches!(self.byte(self.at), b'\r' | b'\n') && !matches!(self.peek(), b',' | b')') {
            return Err(self.unexpected("`,` or `)`"));
        }
        Ok(self.invalid(arena, start, "is not a number or any other value"))
    }
}

pub(crate) fn push_integer(value: impl itoa::Integer, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(value));
}

/// The shortest digits that read back to the same bits.
pub(crate) fn push_real(value: f64, out: &mut String) {
    let mut buffer = ryu::Buffer::new();
    let text = buffer.format(value);
    match text.bytes().position(|b| b == b'e').map(|at| (&text[..at], &text[at + 1..])) {
        Some((digits, exponent)) => {
            out.extend([digits, if digits.contains('.') { "E" } else { ".E" }, exponent])
        }
        None => out.push_str(text.strip_suffix('0').unwrap_or(text)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::schema::Schema;

    /// The value, and whether it drew a finding.
    fn read(text: &str) -> (String, bool) {
        let schema = Schema::default();
        let mut arena = Arena::default();
        let mut parser = Parser::new(text, 0, &schema);
        let cell = parser.value(&mut arena, 1).ok().unwrap();
        assert_eq!(parser.at, text.len(), "{text}");
        (format!("{:?}", arena.value(cell)), !parser.notes.is_empty())
    }

    fn written(real: f64) -> String {
        let mut out = String::new();
        push_real(real, &mut out);
        out
    }

    #[test]
    fn the_forms_of_the_standard_draw_no_finding() {
        let cases = [
            ("+007", "Integer(7)"),
            ("-9223372036854775808", "Integer(-9223372036854775808)"),
            ("1.", "Real(1.0)"),
            ("-0.", "Real(-0.0)"),
            ("+2.5E+002", "Real(250.0)"),
            ("1.E-400", "Real(0.0)"),
        ];
        for (text, value) in cases {
            assert_eq!(read(text), (value.to_owned(), false));
        }
    }

    #[test]
    fn other_forms_of_reals_are_read_with_a_finding() {
        for text in [".5", "5E-1", "5.e-1", "+.5"] {
            assert_eq!(read(text), ("Real(0.5)".to_owned(), true), "{text}");
        }
    }

    #[test]
    fn what_is_no_number_is_kept_whole_as_text() {
        for text in
            ["9223372036854775808", "1.E400", "1.#QNAN", "-1.#IND", "1.2.3", "1.E", "-", "12ab", "1-2", "NaN"]
        {
            assert_eq!(read(text), (format!("Token(Invalid, {text:?})"), true));
        }
    }

    #[test]
    fn a_real_always_has_its_point() {
        let cases =
            [(0.0, "0."), (-0.0, "-0."), (100.0, "100."), (0.1, "0.1"), (1e21, "1.E21"), (1.5e-7, "1.5E-7")];
        for (real, text) in cases {
            assert_eq!(written(real), text);
        }
    }

    #[test]
    fn reals_of_every_size_come_back_bit_for_bit() {
        for exponent in 0..2047_u64 {
            for fraction in [0, 1, 0x5_5555_5555_5555, (1 << 52) - 1] {
                let real = f64::from_bits(exponent << 52 | fraction);
                assert_eq!(read(&written(real)), (format!("Real({real:?})"), false));
            }
        }
    }
}
