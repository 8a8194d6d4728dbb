//! Doc comments. The schema's words stay text: nothing in them becomes code, a link or a doc test.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The lines of a doc comment, in Markdown.
#[derive(Default)]
pub(crate) struct Docs(Vec<String>);

/// rustc refuses control characters and changes of direction in comments.
fn printable(line: &str) -> String {
    let is_unsafe = |c: char| {
        c.is_control()
            || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
    };
    line.replace('\t', "    ").replace(is_unsafe, " ").trim_end().to_owned()
}

/// A line of a remark as Markdown that shows just its text. Only `code spans` and the `- ` of a list
/// keep their meaning, since authors write them with that in mind.
fn prose(line: &str) -> String {
    // Without runs of spaces no line can be an indented code block.
    let line = printable(line).split_whitespace().collect::<Vec<_>>().join(" ");
    match line.strip_prefix("- ").filter(|item| !item.starts_with(|c: char| c == '-' || c.is_numeric())) {
        Some(item) => format!("- {}", escaped(item)),
        None => escaped(&line),
    }
}

/// Whether the backticks come in pairs around words, and are not the opening quotes of `older texts'.
fn has_code_spans(line: &str) -> bool {
    let mut closing = line.match_indices('`').skip(1).step_by(2);
    line.matches('`').count().is_multiple_of(2)
        && !line.contains("``")
        && closing.all(|(at, _)| !line[..at].ends_with(' '))
}

fn escaped(line: &str) -> String {
    let has_code_spans = has_code_spans(line);
    let digits = line.bytes().take_while(u8::is_ascii_digit).count();
    let is_word = |c: char| c.is_alphanumeric();
    let mut text = String::new();
    let mut in_code = false;
    for (at, c) in line.char_indices() {
        in_code ^= has_code_spans && c == '`';
        let is_markup = match c {
            '\\' | '*' | '[' | ']' | '<' | '~' | '&' | '|' => true,
            '`' => !has_code_spans,
            // rustdoc would make dashes, an ellipsis and curly quotes of these.
            '-' | '.' if line[..at].ends_with(c) => true,
            '"' => true,
            '_' | '\'' => !(line[..at].ends_with(is_word) && line[at + 1..].starts_with(is_word)),
            // These start a heading, a quotation, a list or the line under the head of a table.
            '#' | '>' | '=' | '+' | '-' | ':' => at == 0,
            // A numbered list would be numbered afresh.
            '.' | ')' => {
                at == digits && digits > 0 && matches!(line.as_bytes().get(at + 1), None | Some(b' '))
            }
            _ => false,
        };
        if is_markup && !in_code {
            text.push('\\');
        }
        text.push(c);
    }
    text
}

impl Docs {
    /// Starts with an author's remarks, if there are any.
    pub fn remarks(remarks: &str) -> Docs {
        Docs(remarks.lines().map(prose).collect())
    }

    /// Adds a paragraph of our own.
    pub fn line(mut self, markdown: impl AsRef<str>) -> Docs {
        self.0.extend(self.0.last().map(|_| String::new()));
        self.0.push(printable(markdown.as_ref()));
        self
    }

    /// Continues the last paragraph with more lines, such as the items of a list.
    pub fn continued(mut self, markdown: impl IntoIterator<Item = String>) -> Docs {
        self.0.extend(markdown);
        self
    }

    /// Adds EXPRESS text.
    pub fn code(self, text: &str) -> Docs {
        let fence = "`".repeat(longest_backticks(text).max(2) + 1);
        let mut docs = self.line(format!("{fence}text"));
        docs.0.extend(text.lines().map(printable).chain([fence]));
        docs
    }
}

fn longest_backticks(text: &str) -> usize {
    text.split(|c| c != '`').map(str::len).max().unwrap_or(0)
}

/// `text` as a code span.
pub(crate) fn span(text: &str) -> String {
    format!("`{}`", text.replace('`', "'"))
}

impl ToTokens for Docs {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let lines = self.0.iter().map(|line| format!(" {line}"));
        tokens.extend(quote!(#(#[doc = #lines])*));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remark_cannot_become_markup_or_a_doc_test() {
        let docs = Docs::remarks("# a [link] to <b>\n        indented\n``` fence\n`a * b` * c");
        assert_eq!(docs.0, [r"\# a \[link\] to \<b>", "indented", r"\`\`\` fence", r"`a * b` \* c"]);
    }

    /// Tries every line of up to three pieces, both under the head of a table and above another line.
    #[test]
    fn markdown_shows_the_text_of_any_remark_and_nothing_else() {
        use pulldown_cmark::{Event, Options, Parser, Tag};
        let pieces: Vec<_> = "|a|1|.|)| |- |---|_|*|`|`x \\| <b>`|<b>|&lt;|[a]|!|#|>|=|+|:|~|\"|'|\\"
            .split('|')
            .chain(["|", "-|-"])
            .collect();
        let options = Options::ENABLE_TABLES
            | Options::ENABLE_SMART_PUNCTUATION
            | Options::ENABLE_FOOTNOTES
            | Options::ENABLE_STRIKETHROUGH;
        // An apostrophe inside a word may be curly.
        let ink = |text: &str| text.replace(['`', '-', ' ', '\n'], "").replace('’', "'");
        for number in 0..pieces.len().pow(3) {
            let piece = |place: u32| pieces[number / pieces.len().pow(place) % pieces.len()];
            let line = [piece(0), piece(1), piece(2)].concat();
            for remark in [format!("a | b\n{line}\n`x | <b>`"), format!("{line}\n{}", piece(0))] {
                let markdown = Docs::remarks(&remark).0.join("\n");
                let mut shown = String::new();
                for event in Parser::new_ext(&markdown, options) {
                    match event {
                        Event::Text(text) | Event::Code(text) => shown += &text,
                        Event::Start(Tag::Paragraph | Tag::List(None) | Tag::Item)
                        | Event::End(_)
                        | Event::SoftBreak => {}
                        markup => panic!("{remark:?} gives {markup:?}"),
                    }
                }
                assert_eq!(ink(&shown), ink(&remark), "{remark:?}");
            }
        }
    }

    #[test]
    fn a_minus_sign_and_an_opening_quote_are_not_markup() {
        let docs = Docs::remarks("- 5 is the least\n- it's `a' or `b'");
        assert_eq!(docs.0, [r"\- 5 is the least", r"- it's \`a\' or \`b\'"]);
    }

    #[test]
    fn code_cannot_close_its_fence_or_turn_the_line_around() {
        let docs = Docs::default().code("```\na\u{202e}b");
        assert_eq!(docs.0, ["````text", "```", "a b", "````"]);
    }
}
