//! Bytes to text, for schema files as people save them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a schema file, and what it took to get it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, with `\n` for every line end.
    pub text: String,
    /// The encoding, if the file did not mark it and it had to be guessed.
    pub guessed_encoding: Option<&'static str>,
    /// Whether NUL or Ctrl-Z characters were dropped from the end.
    pub had_end_marker: bool,
}

/// Decodes a schema file: UTF-8 or UTF-16, with or without a byte-order mark, or a legacy encoding.
pub fn decode(bytes: &[u8]) -> Decoded {
    let mut guessed_encoding = None;
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(bytes, true);
            let guess = detector.guess(None, Utf8Detection::Deny);
            guessed_encoding = Some(guess.name());
            guess
        }
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    let content = text.trim_end_matches(|c: char| matches!(c, '\0' | '\x1a') || c.is_whitespace());
    let had_end_marker = text[content.len()..].contains(['\0', '\x1a']);
    let text = if content.contains('\r') {
        content.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        content.to_owned()
    };
    Decoded { text, guessed_encoding, had_end_marker }
}
