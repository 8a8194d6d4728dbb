//! What the pages of the library and of the command share.

/// Text that stays text in an element or an attribute.
pub fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities
        .into_iter()
        .fold(text.replace(char::is_control, " "), |text, (c, entity)| text.replace(c, entity))
}

/// Likewise, with its line breaks.
pub fn escape_lines(text: &str) -> String {
    Vec::from_iter(text.lines().map(escape)).join("\n")
}
