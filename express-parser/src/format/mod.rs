//! One layout for all EXPRESS. The code is laid out without its remarks, which then go back among its tokens.

mod lines;
mod remarks;
mod tokens;

use crate::ast::File;
use crate::{STACK_BYTES, SyntaxError, parse, scan};

/// Remarks may stand out beyond it.
const WIDTH: usize = 100;

/// Formats a schema file. Its remarks, the spelling of its names and literals, its encoding and its line ends stay.
///
/// ```
/// let formatted = express_parser::format(b"schema Shop;entity bolt;size:real;-- mm\nend_entity;end_schema;")?;
/// assert_eq!(formatted, b"SCHEMA Shop;\n\nENTITY bolt;\n  size : REAL; -- mm\nEND_ENTITY;\n\nEND_SCHEMA;\n");
/// # Ok::<(), express_parser::SyntaxError>(())
/// ```
///
/// # Errors
///
/// It has a syntax error, or the result would not parse to the same tree.
pub fn format(file: &[u8]) -> Result<Vec<u8>, SyntaxError> {
    let encoding = Encoding::of(file);
    let whole = encoding.decode(file).ok_or_else(|| SyntaxError::new(0..0, "it is damaged UTF-16"))?;
    let (mark, text) = whole.split_at(
        ["\u{feff}", "\u{ef}\u{bb}\u{bf}"]
            .iter()
            .find(|mark| whole.starts_with(**mark))
            .map_or(0, |mark| mark.len()),
    );
    let line_end = match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    };
    let text = text
        .trim_end_matches(['\0', '\x1a', ' ', '\t', '\r', '\n'])
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
        let tree = parse(&text)?;
        let mut formatted = format_text(&text)?;
        // A remark that had to move to a line of its own may settle only then.
        for _ in 0..4 {
            let again = format_text(&formatted).unwrap_or_default();
            if again == formatted
                && parse(&again).is_ok_and(|after| without_spans(&after) == without_spans(&tree))
            {
                return Ok(encoding.encode(&format!("{mark}{}", formatted.replace('\n', line_end))));
            }
            formatted = again;
        }
        Err(SyntaxError::new(0..0, "formatting would change its meaning; that is a fault of the formatter"))
    })
}

fn format_text(text: &str) -> Result<String, SyntaxError> {
    let (code, remarks) = scan::separate_remarks(text)?;
    Ok(remarks::restore(text, &code, &remarks, &lines::lay_out(&code, &remarks)?))
}

/// One declaration, formatted; or as it is, if it is none.
pub fn format_declaration(text: &str) -> String {
    let opening = "SCHEMA s;\n\n";
    let closing = "\n\nEND_SCHEMA;\n";
    let formatted = stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || {
        format_text(&format!("{opening}{text}{closing}"))
    });
    let inner = formatted.as_ref().ok().and_then(|all| all.strip_prefix(opening)?.strip_suffix(closing));
    inner.unwrap_or(text).to_owned()
}

/// All of a tree but its spans.
fn without_spans(file: &File) -> (String, Vec<(&Option<String>, &str)>) {
    let tree = format!("{:?}", file.schemas);
    let parts = tree
        .split("Span { start: ")
        .map(|part| part.trim_start_matches(|c: char| c.is_ascii_digit() || ", end:".contains(c)));
    (parts.collect(), file.remarks.iter().map(|remark| (&remark.tag, remark.text.trim_ascii_end())).collect())
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16 {
        is_big_endian: bool,
    },
    /// Each byte stands for itself. What it means matters only in strings and remarks, which stay as they are.
    Legacy,
}

impl Encoding {
    fn of(file: &[u8]) -> Encoding {
        match file {
            [0xFF, 0xFE, ..] | [1..=255, 0, ..] => Encoding::Utf16 { is_big_endian: false },
            [0xFE, 0xFF, ..] | [0, 1..=255, ..] => Encoding::Utf16 { is_big_endian: true },
            _ if str::from_utf8(file).is_ok() => Encoding::Utf8,
            _ => Encoding::Legacy,
        }
    }

    fn decode(self, file: &[u8]) -> Option<String> {
        match self {
            Encoding::Utf8 => String::from_utf8(file.to_vec()).ok(),
            Encoding::Utf16 { is_big_endian } => {
                let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
                String::from_utf16(&Vec::from_iter(file.as_chunks().0.iter().copied().map(unit))).ok()
            }
            Encoding::Legacy => Some(file.iter().copied().map(char::from).collect()),
        }
    }

    fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Encoding::Utf8 => text.into(),
            Encoding::Utf16 { is_big_endian: true } => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            Encoding::Utf16 { is_big_endian: false } => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            Encoding::Legacy => text.chars().map(|c| c as u8).collect(),
        }
    }
}
