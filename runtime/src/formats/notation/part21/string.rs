//! Strings and their escapes (ISO 10303-21, 6.4.3).

use std::fmt::Write;

/// The offset of the apostrophe that closes the string whose content starts at `from`.
pub(crate) fn end(bytes: &[u8], from: usize) -> Option<usize> {
    let mut at = from;
    loop {
        at += memchr::memchr2(b'\'', b'\\', bytes.get(at..)?)?;
        at += match bytes[at..] {
            [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => 2,
            [b'\'', ..] => return Some(at),
            // The closing `\` of a directive does not pair with the `\` that opens the next.
            [_, b'X', b'0', b'\\', ..] | [_, b'P', b'A'..=b'I', b'\\', ..] => 4,
            // `\S\'` is `§`. Some exporters double that apostrophe, which the standard does not.
            [_, b'S', b'\\', b'\'', b'\'', next, ..]
                if !b",)'".contains(&next) && !next.is_ascii_whitespace() =>
            {
                5
            }
            [_, b'S', b'\\', _, ..] => 4,
            _ => 1,
        };
    }
}

#[derive(Default)]
pub(crate) struct Decoded {
    pub text: String,
    /// The first departure from the standard that was mended.
    pub repair: Option<&'static str>,
    /// Whether some of the text could not be made out.
    pub is_lossy: bool,
    /// The part of ISO 8859 that `\S\` refers to, less one.
    page: u8,
    /// Whether it has a whole `\X2\…\X0\`, which no path has by chance.
    has_escapes: bool,
    has_lone_backslash: bool,
}

/// Decodes what stands between the apostrophes.
pub(crate) fn decode(content: &str) -> Decoded {
    let content = content.replace(['\r', '\n'], "");
    let mut decoded = Decoded::default();
    let mut rest = content.as_str();
    while let Some(at) = rest.find(['\\', '\'']) {
        decoded.text.push_str(&rest[..at]);
        rest = &rest[at..];
        rest = &rest[decoded.directive(rest)..];
    }
    decoded.text.push_str(rest);
    if decoded.has_lone_backslash && !decoded.has_escapes {
        // The writer did not escape at all, so `\\server\S\a` is a path, with both its backslashes.
        let repair = Some("a backslash is not doubled; the string is read as it is typed");
        return Decoded { text: content.replace("''", "'"), repair, ..Decoded::default() };
    }
    decoded
}

fn hex(digits: &[u8]) -> u32 {
    digits.iter().fold(0, |value, &digit| value << 4 | char::from(digit).to_digit(16).unwrap_or(0))
}

impl Decoded {
    fn mend(&mut self, what: &'static str) {
        self.repair.get_or_insert(what);
    }

    /// Decodes what `rest` starts with, and returns its length.
    fn directive(&mut self, rest: &str) -> usize {
        let bytes = rest.as_bytes();
        let (character, length) = match *bytes {
            [b'\'', b'\'', ..] => ('\'', 2),
            [b'\'', ..] => ('\'', 1),
            [_, b'\\', ..] => ('\\', 2),
            [_, b'N' | b'F', b'\\', ..] => return 3,
            [_, b'P', page @ b'A'..=b'I', b'\\', ..] => {
                self.page = page - b'A';
                return 4;
            }
            [_, b'S', b'\\', low @ b' '..=b'~', ..] => {
                let apostrophes = bytes[3..].iter().take_while(|&&b| b == b'\'').count();
                let doubled = apostrophes > 0 && apostrophes % 2 == 0;
                if doubled {
                    self.mend("the apostrophe after `\\S\\` is doubled; read as one");
                }
                (self.upper_half(low + 128), 4 + usize::from(doubled))
            }
            [_, b'X', b'\\', high, low, ..] if high.is_ascii_hexdigit() && low.is_ascii_hexdigit() => {
                self.check_digits(&[high, low]);
                (char::from(hex(&[high, low]) as u8), 5)
            }
            [_, b'X' | b'x', width @ (b'2' | b'4'), b'\\', ..] => {
                self.has_lone_backslash |= bytes[1] == b'x';
                return 4 + self.wide(&bytes[4..], width == b'4');
            }
            _ => {
                self.has_lone_backslash = true;
                self.mend("a backslash is not doubled; read as a backslash");
                ('\\', 1)
            }
        };
        self.text.push(character);
        length
    }

    fn check_digits(&mut self, digits: &[u8]) {
        if digits.iter().any(u8::is_ascii_lowercase) {
            self.mend("an escape has lower-case hexadecimal digits");
        }
    }

    /// What follows `\X2\` or `\X4\`. Returns its length.
    fn wide(&mut self, rest: &[u8], is_x4: bool) -> usize {
        let width = if is_x4 { 8 } else { 4 };
        let all_digits = rest.iter().take_while(|b| b.is_ascii_hexdigit()).count();
        let closed =
            rest.get(all_digits..all_digits + 4).is_some_and(|end| end.eq_ignore_ascii_case(b"\\X0\\"));
        let digits = &rest[..all_digits - all_digits % width];
        self.has_escapes |= closed;
        self.has_lone_backslash |= !closed && digits.is_empty();
        if !closed {
            self.mend("an escape is not closed by `\\X0\\`");
        } else if all_digits == 0 {
            self.mend("an escape is empty");
        }
        self.check_digits(digits);
        let codes = digits.chunks(width).map(hex);
        let characters: Vec<_> = if is_x4 {
            codes.map(char::from_u32).collect()
        } else {
            char::decode_utf16(codes.map(|code| code as u16)).map(Result::ok).collect()
        };
        if !is_x4 && characters.iter().flatten().any(|c| c.len_utf16() == 2) {
            self.mend("`\\X2\\` holds a surrogate pair; read as one character");
        }
        if characters.contains(&None) {
            self.mend("an escape holds a code that is no character; read as U+FFFD");
        }
        self.text.extend(characters.into_iter().map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)));
        if !closed {
            return digits.len();
        }
        if digits.len() < all_digits {
            self.mend("an escape has digits left over; kept as text");
            self.text.extend(rest[digits.len()..all_digits].iter().map(|&digit| char::from(digit)));
        }
        all_digits + 4
    }

    fn upper_half(&mut self, byte: u8) -> char {
        let character = if self.page == 0 { Some(char::from(byte)) } else { iso_8859(self.page + 1, byte) };
        character.unwrap_or_else(|| {
            self.is_lossy = true;
            char::REPLACEMENT_CHARACTER
        })
    }
}

#[cfg(feature = "encodings")]
fn iso_8859(part: u8, byte: u8) -> Option<char> {
    let encoding = encoding_rs::Encoding::for_label(format!("iso-8859-{part}").as_bytes())?;
    encoding.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
}

#[cfg(not(feature = "encodings"))]
fn iso_8859(_part: u8, _byte: u8) -> Option<char> {
    None
}

/// Appends `text` as a string. With `utf8`, only control characters are escaped.
pub(crate) fn encode(text: &str, utf8: bool, out: &mut String) {
    out.push('\'');
    if text.bytes().all(|b| matches!(b, b' '..=b'~') && b != b'\'' && b != b'\\') {
        out.push_str(text);
    } else {
        let mut open_digits = 0;
        for character in text.chars() {
            let digits = match character {
                ' '..='~' => 0,
                _ if utf8 && !character.is_control() => 0,
                _ => 4 * character.len_utf16(),
            };
            if digits != open_digits {
                out.push_str(if open_digits > 0 { "\\X0\\" } else { "" });
                out.push_str(["", "\\X2\\", "\\X4\\"][digits / 4]);
                open_digits = digits;
            }
            match character {
                _ if digits > 0 => drop(write!(out, "{:0digits$X}", u32::from(character))),
                '\'' | '\\' => out.extend([character; 2]),
                _ => out.push(character),
            }
        }
        out.push_str(if open_digits > 0 { "\\X0\\" } else { "" });
    }
    out.push('\'');
}

#[cfg(test)]
mod tests {
    use super::*;

    fn encoded(text: &str, utf8: bool) -> String {
        let mut out = String::new();
        encode(text, utf8, &mut out);
        out
    }

    #[test]
    fn each_directive_of_the_standard_is_read_without_a_repair() {
        let cases = [
            ("it''s", "it's"),
            (r"a\\b", r"a\b"),
            (r"\S\D", "Ä"),
            (r"\S\'", "§"),
            (r"\X\E9", "é"),
            (r"\X2\04100411\X0\", "АБ"),
            (r"\X4\0001F600\X0\", "😀"),
            (r"\X2\0410\X0\\X2\0411\X0\", "АБ"),
            (r"a\N\b\F\", "ab"),
            ("\\X2\\04\r\n10\\X0\\", "А"),
        ];
        for (written, text) in cases {
            let decoded = decode(written);
            assert_eq!(
                (decoded.text.as_str(), decoded.repair, decoded.is_lossy),
                (text, None, false),
                "{written}"
            );
        }
    }

    #[test]
    #[cfg(feature = "encodings")]
    fn a_code_page_holds_to_the_end_of_the_string() {
        assert_eq!(decode(r"\PE\\S\0\S\1").text, "АБ");
        // ISO 8859-3 has nothing at 0xA5.
        assert!(decode(r"\PC\\S\%").is_lossy);
    }

    #[test]
    fn each_departure_is_mended_and_named() {
        let cases = [
            (r"\\server\Share", r"\\server\Share", "read as it is typed"),
            (r"\X2\0410\X0\\dir", r"А\dir", "read as a backslash"),
            (r"\X2\043f\X0\", "п", "lower-case"),
            (r"\X2\0410 x", "А x", "not closed"),
            (r"\X2\\X0\", "", "empty"),
            (r"\X2\D83DDE00\X0\", "😀", "surrogate pair"),
            (r"\X2\D83D\X0\", "\u{fffd}", "no character"),
            (r"\X2\041041\X0\", "А41", "left over"),
            (r"\S\''", "§", "is doubled"),
        ];
        for (written, text, repair) in cases {
            let decoded = decode(written);
            assert_eq!(decoded.text, text, "{written}");
            assert!(
                decoded.repair.is_some_and(|said| said.contains(repair)),
                "{written}: {:?}",
                decoded.repair
            );
        }
    }

    #[test]
    fn a_string_ends_at_the_apostrophe_that_no_escape_takes() {
        for content in ["", "it''s", r"a\\", r"\S\'", r"\S\''x", r"\X2\0410\X0\", r"\X2\0410\X0\\S\'"] {
            assert_eq!(end(format!("{content}','next'").as_bytes(), 0), Some(content.len()), "{content}");
        }
        assert_eq!(end(b"never''", 0), None);
    }

    #[test]
    fn runs_of_one_width_share_an_escape() {
        assert_eq!(encoded("aАБ😀\n'\\", false), r"'a\X2\04100411\X0\\X4\0001F600\X0\\X2\000A\X0\''\\'");
        assert_eq!(encoded("А😀\n", true), r"'А😀\X2\000A\X0\'");
    }

    #[test]
    fn any_three_awkward_pieces_come_back() {
        let pieces = ["", "'", "\\", "S", "\\S\\", "\\X2\\", "X0\\", "PA\\", "\n", "é", "😀", "\0"];
        for first in pieces {
            for second in pieces {
                for (third, utf8) in pieces.into_iter().flat_map(|third| [(third, false), (third, true)]) {
                    let text = [first, second, third].concat();
                    let written = encoded(&text, utf8);
                    assert_eq!(end(written.as_bytes(), 1), Some(written.len() - 1), "{written}");
                    let decoded = decode(&written[1..written.len() - 1]);
                    assert_eq!((decoded.text, decoded.repair), (text, None), "{written}");
                }
            }
        }
    }
}
