//! Cuts code that is known to parse, and has no remarks, into tokens.

use std::ops::Range;

const LONG_SIGNS: [&str; 9] = [":<>:", ":=:", ":=", "<*", "<=", "<>", ">=", "**", "||"];

fn length(rest: &str) -> usize {
    let bytes = rest.as_bytes();
    let run = |from: usize, keep: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|byte| keep(byte)).count()
    };
    match bytes[0] {
        quote @ (b'\'' | b'"') => {
            1 + bytes[1..].iter().position(|&byte| byte == quote).map_or(0, |at| at + 1)
        }
        b'0'..=b'9' => run(0, u8::is_ascii_digit),
        first if first.is_ascii_alphabetic() => run(0, |&byte| byte.is_ascii_alphanumeric() || byte == b'_'),
        _ => LONG_SIGNS
            .iter()
            .find(|sign| rest.starts_with(**sign))
            .map_or(rest.ceil_char_boundary(1), |sign| sign.len()),
    }
}

/// A real, or a string with an apostrophe in it, is several; but the same ones wherever it is written.
pub(super) fn tokens(code: &str, within: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let mut at = within.start;
    std::iter::from_fn(move || {
        let rest = code[at..within.end].trim_start_matches([' ', '\t', '\n', '\x0B', '\x0C', '\r']);
        let start = within.end - rest.len();
        (!rest.is_empty()).then(|| {
            at = start + length(rest);
            start..at
        })
    })
}
