//! Bytes to text. The whole file is decoded before it is parsed, since in Shift-JIS the second
//! byte of a character can be a backslash.

use crate::{Error, Finding, Findings, Kind, Result};

pub(super) fn decode(mut bytes: Vec<u8>, label: Option<&str>, findings: &mut Findings) -> Result<String> {
    match bytes[..] {
        [0xFF, 0xFE, ..] => return Ok(utf16(&bytes[2..], u16::from_le_bytes, findings)),
        [0xFE, 0xFF, ..] => return Ok(utf16(&bytes[2..], u16::from_be_bytes, findings)),
        [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
        _ if label.is_some() => return legacy::named(&bytes, label.unwrap_or_default(), findings),
        [1..=127, 0, _, 0, ..] => return Ok(utf16(&bytes, u16::from_le_bytes, findings)),
        [0, 1..=127, 0, ..] => return Ok(utf16(&bytes, u16::from_be_bytes, findings)),
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok(text),
        // Cut off inside a character: the reader will say that the file is incomplete.
        Err(error) if error.utf8_error().error_len().is_none() => {
            Ok(String::from_utf8_lossy(error.as_bytes()).into_owned())
        }
        Err(error) => {
            unsplit(error.as_bytes()).map_or_else(|| legacy::guessed(error.as_bytes(), findings), Ok)
        }
    }
}

/// The text, if it is UTF-8 that was wrapped by counting bytes. Each break moves behind its character.
fn unsplit(bytes: &[u8]) -> Option<String> {
    let mut moved = bytes.to_vec();
    for at in 1..moved.len() {
        if let 0x80..0xC0 = moved[at] {
            let breaks = moved[..at].iter().rev().take(3).take_while(|b| matches!(b, b'\r' | b'\n')).count();
            moved[at - breaks..=at].rotate_right(1);
        }
    }
    String::from_utf8(moved).ok()
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, findings: &mut Findings) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    let mut damaged = false;
    let mut replace = |_| {
        damaged = true;
        char::REPLACEMENT_CHARACTER
    };
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or_else(&mut replace)).collect();
    if damaged {
        findings.push(undecodable(&text, "UTF-16"));
    }
    text
}

fn undecodable(text: &str, encoding: &str) -> Finding {
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER));
    let message = format!("some bytes are not valid {encoding}, and were read as U+FFFD");
    Finding { line: line.map(|index| index as u32 + 1), ..Finding::error(Kind::Syntax, message) }
}

#[cfg(not(feature = "encodings"))]
mod legacy {
    use super::*;

    pub fn named(bytes: &[u8], label: &str, findings: &mut Findings) -> Result<String> {
        match str::from_utf8(bytes) {
            Ok(text) if label.eq_ignore_ascii_case("utf-8") => Ok(text.to_owned()),
            _ => guessed(bytes, findings),
        }
    }

    pub fn guessed(_: &[u8], _: &mut Findings) -> Result<String> {
        Err(Error::Input("the input is not Unicode, and the `encodings` feature is off".to_owned()))
    }
}

#[cfg(feature = "encodings")]
mod legacy {
    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    use encoding_rs::Encoding;

    use super::*;

    /// How much of the text that is not ASCII the guess rests on.
    const SAMPLE_BYTES: usize = 1 << 20;
    const FEW_WORDS_BYTES: usize = 16;

    pub fn named(bytes: &[u8], label: &str, findings: &mut Findings) -> Result<String> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            Error::Input(format!("unknown encoding `{label}`; try windows-1251, shift_jis or utf-8"))
        })?;
        let (text, damaged) = encoding.decode_without_bom_handling(bytes);
        if damaged {
            findings.push(undecodable(&text, encoding.name()));
        }
        Ok(text.into_owned())
    }

    pub fn guessed(bytes: &[u8], findings: &mut Findings) -> Result<String> {
        let lines = || bytes.split_inclusive(|&b| b == b'\n');
        let (unicode, other): (Vec<_>, Vec<_>) =
            lines().zip(1..).filter(|(line, _)| !line.is_ascii()).partition(|(line, _)| is_mostly_utf8(line));
        if other.is_empty() {
            return named(bytes, "utf-8", findings);
        }
        let encoding = guess(other.iter().map(|entry| entry.0));
        // A file that is mostly UTF-8 has had lines pasted into it; the rest must not be garbled.
        let mixed = unicode.len() >= other.len();
        let scope = if mixed { "some lines are" } else { "the file is" };
        let message = format!("{scope} not UTF-8; read as {}, which is a guess", encoding.name());
        findings.push(Finding {
            line: other.first().map(|entry| entry.1),
            ..Finding::warning(Kind::Syntax, message)
        });
        if !mixed {
            return named(bytes, encoding.name(), findings);
        }
        let mut text = String::with_capacity(bytes.len());
        let mut damaged = false;
        for line in lines() {
            let encoding = if is_mostly_utf8(line) { encoding_rs::UTF_8 } else { encoding };
            let (decoded, lossy) = encoding.decode_without_bom_handling(line);
            text.push_str(&decoded);
            damaged |= lossy;
        }
        if damaged {
            findings.push(undecodable(&text, encoding.name()));
        }
        Ok(text)
    }

    /// Legacy text seldom has a sequence that is valid UTF-8, so a line with many is damaged UTF-8.
    fn is_mostly_utf8(line: &[u8]) -> bool {
        let valid = line.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
        valid.count() >= 3 * line.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
    }

    fn guess<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
        let texts =
            lines.flat_map(|line| line.split(|b| matches!(b, b'\'' | b'"'))).filter(|text| !text.is_ascii());
        let sample: Vec<u8> =
            texts.flat_map(|text| text.iter().chain(b" ")).copied().take(SAMPLE_BYTES).collect();
        if sample.len() < FEW_WORDS_BYTES && looks_cyrillic(&sample) {
            return encoding_rs::WINDOWS_1251;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < SAMPLE_BYTES);
        detector.guess(looks_cyrillic(&sample).then_some(b"ru"), Utf8Detection::Deny)
    }

    /// A few short words are too little for the detector alone. Russian words are runs of bytes
    /// from 0xC0 up, where Western ones have such bytes singly, among ASCII letters.
    fn looks_cyrillic(sample: &[u8]) -> bool {
        let high = sample.iter().filter(|b| !b.is_ascii()).count();
        let runs = sample.split(|&b| b < 0xC0 && !matches!(b, 0xA8 | 0xB8)).map(<[u8]>::len);
        runs.filter(|&length| length > 1).sum::<usize>() * 4 >= high * 3
    }
}
