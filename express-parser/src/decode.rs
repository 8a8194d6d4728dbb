//! Bytes to text, for schema files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a schema file, and what it took to get it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// The text, with `\n` for every line end.
    pub text: String,
    /// The encoding, if the file did not mark it and it had to be guessed.
    pub guessed_encoding: Option<&'static str>,
    /// What to tell the user of that guess, after the file's name and "is".
    pub guess_summary: Option<String>,
    /// Whether NUL or Ctrl-Z characters were dropped from the end.
    pub had_end_marker: bool,
}

/// Decodes a schema file: UTF-8 or UTF-16, with or without a byte-order mark, or a legacy encoding.
pub fn decode(bytes: &[u8]) -> Decoded {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ => UTF_8,
    };
    let (text, guessed_encoding, guess_summary) = match encoding.decode_with_bom_removal(bytes) {
        (_, true) if encoding == UTF_8 => {
            let reading = express_encoding::read(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes));
            let summary = format!("{} (line {})", reading.summary, reading.line);
            (reading.text.into(), Some(reading.encoding), Some(summary))
        }
        (text, _) => (text, None, None),
    };
    let content = text.trim_end_matches(|c: char| matches!(c, '\0' | '\x1a') || c.is_whitespace());
    let had_end_marker = text[content.len()..].contains(['\0', '\x1a']);
    let text = if content.contains('\r') {
        content.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        content.to_owned()
    };
    Decoded { text, guessed_encoding, guess_summary, had_end_marker }
}
