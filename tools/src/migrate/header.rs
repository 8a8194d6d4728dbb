//! Brings the description in a header up to date.

/// `text` with each match of `pattern` replaced. A `*` in the pattern stands for as little text as will do.
pub(super) fn replaced(text: &str, pattern: &str, replacement: &str) -> String {
    let (start, end) = pattern.split_once('*').unwrap_or((pattern, ""));
    let mut result = String::new();
    let mut rest = text;
    while !start.is_empty()
        && let Some((before, inside)) = rest.split_once(start)
        && let Some((_, after)) = inside.split_once(end)
    {
        result.extend([before, replacement]);
        rest = after;
    }
    result + rest
}

#[cfg(test)]
mod tests {
    use super::replaced;

    #[test]
    fn a_star_stops_at_the_first_end() {
        assert_eq!(replaced("View [a, b] Option [c]", "View [*]", "View [x]"), "View [x] Option [c]");
        assert_eq!(replaced("AP214, AP214", "AP214", "AP242"), "AP242, AP242");
        assert_eq!([replaced("View [a", "View [*]", "x"), replaced("a", "*", "x")], ["View [a", "a"]);
    }
}
