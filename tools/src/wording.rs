//! Small parts of messages.

/// Without what would act on a terminal, or break a line.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    match (number, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{number} {stem}ies"),
        _ => format!("{number} {noun}s"),
    }
}
