//! What all pages share. They are written with maud, which escapes whatever is not markup already.

use maud::{DOCTYPE, Markup, PreEscaped, Render, html};

/// A user's text on one line. Beyond what maud escapes, it has no control character and no bare apostrophe.
pub struct Text<'t>(pub &'t str);

impl Render for Text<'_> {
    fn render_to(&self, buffer: &mut String) {
        for (at, part) in self.0.replace(char::is_control, " ").split('\'').enumerate() {
            buffer.push_str(if at > 0 { "&#39;" } else { "" });
            part.render_to(buffer);
        }
    }
}

/// A user's text with its line breaks.
pub fn lines(text: &str) -> Markup {
    joined(text.lines().map(Text), "\n")
}

pub fn joined(parts: impl IntoIterator<Item = impl Render>, separator: &str) -> Markup {
    html! {
        @for (at, part) in parts.into_iter().enumerate() {
            @if at > 0 { (separator) }
            (part)
        }
    }
}

/// [`Text`] as a string, for SVG. That is XML, whose empty elements maud cannot write.
pub fn escape(text: &str) -> String {
    Text(text).render().into_string()
}

pub enum Style<'a> {
    /// The page needs nothing else.
    Inline(&'a str),
    /// That of the site which `doc` makes. Such a page is marked as ours, so that a later site may replace it.
    OfSite,
}

/// The frame of a page.
pub struct Shell<'a> {
    pub language: &'a str,
    pub title: &'a str,
    pub style: Style<'a>,
    /// Whether it is laid out for paper, and so does not adapt to a small screen.
    pub is_for_print: bool,
}

impl Shell<'_> {
    pub fn around(&self, body: Markup) -> String {
        let page = html! {
            (DOCTYPE) "\n"
            html lang=(self.language) { "\n"
                head { "\n"
                    meta charset="utf-8"; "\n"
                    @if !self.is_for_print { meta name="viewport" content="width=device-width, initial-scale=1"; "\n" }
                    @if let Style::OfSite = self.style { meta name="generator" content="expressgen"; "\n" }
                    title { (Text(self.title)) } "\n"
                    @match self.style {
                        Style::Inline(css) => style { "\n" (PreEscaped(css)) },
                        Style::OfSite => link rel="stylesheet" href="site.css";,
                    } "\n"
                } "\n"
                body { "\n" (body) } "\n"
            } "\n"
        };
        page.into_string()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text() {
        assert_eq!(super::lines("<a href='x'>\u{1b}&\n\"").0, "&lt;a href=&#39;x&#39;&gt; &amp;\n&quot;");
    }
}
