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

/// Without runs of spaces no line can be an indented code block.
fn prose(line: &str) -> String {
    let line = printable(line).split_whitespace().collect::<Vec<_>>().join(" ");
    let has_code_spans = line.matches('`').count() % 2 == 0 && !line.contains("``");
    let mut text = String::new();
    let mut in_code = false;
    for (at, c) in line.char_indices() {
        in_code ^= has_code_spans && c == '`';
        let is_markup = matches!(c, '\\' | '*' | '[' | ']' | '<' | '~' | '&')
            || c == '`' && !has_code_spans
            || at == 0 && "#>=".contains(c);
        text.extend((is_markup && !in_code).then_some('\\').into_iter().chain([c]));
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

    #[test]
    fn code_cannot_close_its_fence_or_turn_the_line_around() {
        let docs = Docs::default().code("```\na\u{202e}b");
        assert_eq!(docs.0, ["````text", "```", "a b", "````"]);
    }
}
