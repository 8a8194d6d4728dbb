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
        Err(error) => legacy::guessed(error.as_bytes(), findings),
    }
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
        let (unicode, other): (Vec<_>, Vec<_>) = lines()
            .zip(1..)
            .filter(|(line, _)| !line.is_ascii())
            .partition(|(line, _)| str::from_utf8(line).is_ok());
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
            let (decoded, lossy) = match str::from_utf8(line) {
                Ok(line) => (line.into(), false),
                Err(_) => encoding.decode_without_bom_handling(line),
            };
            text.push_str(&decoded);
            damaged |= lossy;
        }
        if damaged {
            findings.push(undecodable(&text, encoding.name()));
        }
        Ok(text)
    }

    fn guess<'a>(lines: impl Iterator<Item = &'a [u8]>) -> &'static Encoding {
        let texts =
            lines.flat_map(|line| line.split(|b| matches!(b, b'\'' | b'"'))).filter(|text| !text.is_ascii());
        let sample: Vec<u8> =
            texts.flat_map(|text| text.iter().chain(b" ")).copied().take(SAMPLE_BYTES).collect();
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
