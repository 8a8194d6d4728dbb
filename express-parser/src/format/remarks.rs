//! Puts each remark back between the tokens that it stood between, and keeps single empty lines.

use std::ops::Range;

use super::lines::Statement;
use super::tokens::tokens;
use crate::ast::Remark;
use crate::print::INDENT;

/// A token of the laid out code.
struct Token<'t> {
    text: &'t str,
    /// What stands between it and the one before, unless it starts a statement.
    space: Option<&'t str>,
    statement: &'t Statement,
}

/// What the source has before a token.
#[derive(Default)]
struct Gap<'t> {
    /// Each with the line breaks before it.
    remarks: Vec<(usize, &'t str)>,
    /// Those before the token itself.
    breaks: usize,
}

fn all_tokens(statements: &[Statement]) -> Vec<Token<'_>> {
    let mut all = Vec::new();
    for statement in statements {
        let text = statement.text.as_str();
        let mut end = None;
        all.extend(tokens(text, 0..text.len()).map(|range| {
            let space = end.replace(range.end).map(|end| &text[end..range.start]);
            Token { text: &text[range], space, statement }
        }));
    }
    all
}

/// One for each laid out token, and one for the end. The two have the same tokens but for brackets.
fn gaps<'t>(source: &'t str, code: &str, remarks: &[Remark], laid_out: &[Token]) -> Vec<Gap<'t>> {
    let is_bracket = |text: &str| matches!(text, "(" | ")");
    let mut written = tokens(code, 0..code.len()).chain(std::iter::once(code.len()..code.len())).peekable();
    let mut remarks = remarks.iter().peekable();
    let mut end = 0;
    let mut gaps = Vec::new();
    let mut pass = |token: Range<usize>, gap: &mut Gap<'t>| {
        let mut breaks_before = |next: Range<usize>| {
            source[std::mem::replace(&mut end, next.end)..next.start].matches('\n').count()
        };
        while let Some(remark) = remarks.next_if(|remark| remark.span.range().start < token.start) {
            let breaks = std::mem::take(&mut gap.breaks) + breaks_before(remark.span.range());
            gap.remarks.push((breaks, source[remark.span.range()].trim_ascii_end()));
        }
        gap.breaks += breaks_before(token);
    };
    for text in laid_out.iter().map(|token| token.text).chain([""]) {
        let mut gap = Gap::default();
        while let Some(dropped) = written
            .next_if(|next| is_bracket(&code[next.clone()]) && code[next.clone()] != *text && text != "(")
        {
            pass(dropped, &mut gap);
        }
        if let Some(same) = written.next_if(|next| !is_bracket(text) || code[next.clone()] == *text) {
            pass(same, &mut gap);
        }
        gaps.push(gap);
    }
    gaps
}

pub(super) fn restore(source: &str, code: &str, remarks: &[Remark], statements: &[Statement]) -> String {
    let laid_out = all_tokens(statements);
    let mut gaps = gaps(source, code, remarks, &laid_out);
    let mut out = String::with_capacity(source.len());
    // A remark that ends its line gives way to the punctuation that would start the next.
    for (at, token) in laid_out.iter().enumerate() {
        if token.space == Some("")
            && matches!(token.text, ")" | "]" | "," | ";")
            && gaps[at].breaks > 0
            && !gaps[at].remarks.is_empty()
        {
            let moved = std::mem::take(&mut gaps[at]);
            let next = &mut gaps[at + 1];
            let first_breaks = next.remarks.first_mut().map_or(&mut next.breaks, |first| &mut first.0);
            *first_breaks = 1.max(*first_breaks);
            next.remarks.splice(0..0, moved.remarks);
        }
    }
    let mut hang = 0;
    for (at, gap) in gaps.iter().enumerate() {
        let token = laid_out.get(at);
        let before = at.checked_sub(1).map(|at| &laid_out[at]);
        let line = token.and_then(|token| token.space?.rsplit_once('\n'));
        let place = match (token, line) {
            (None, _) => {
                Place { indent: 0, remark_indent: 0, space: None, stands_apart: false, keeps_blanks: true }
            }
            (Some(&Token { space: None, statement, text }), _) => {
                hang = statement.indent + INDENT as usize;
                let closes = text.starts_with("END") && text != "END_SCHEMA";
                let remark_indent = if closes { hang } else { statement.indent };
                Place {
                    indent: statement.indent,
                    remark_indent,
                    space: None,
                    stands_apart: statement.stands_apart,
                    keeps_blanks: true,
                }
            }
            (Some(token), Some((_, indent))) => {
                let remark_indent = if token.text == ")" { hang } else { indent.len() };
                hang = indent.len();
                Place { indent: hang, remark_indent, space: None, stands_apart: false, keeps_blanks: false }
            }
            (Some(token), None) => Place {
                indent: hang,
                remark_indent: hang,
                space: token.space,
                stands_apart: false,
                keeps_blanks: false,
            },
        };
        place.write(gap, before.map(|before| before.text), &mut out);
        out += token.map_or("", |token| token.text);
    }
    out.trim_ascii_end().to_owned() + "\n"
}

/// Where the layout has put a token.
struct Place<'t> {
    /// That of its line, or of a new one if a remark makes it start one.
    indent: usize,
    remark_indent: usize,
    /// What stands before it, unless it starts a line.
    space: Option<&'t str>,
    stands_apart: bool,
    keeps_blanks: bool,
}

impl Place<'_> {
    /// All that goes between the token `before` and this one.
    fn write(&self, gap: &Gap, before: Option<&str>, out: &mut String) {
        let new_line = |out: &mut String, is_blank: bool, indent: usize| {
            if !out.is_empty() {
                *out += if is_blank { "\n\n" } else { "\n" };
            }
            out.extend(std::iter::repeat_n(' ', indent));
        };
        let is_blank = |breaks: usize| self.keeps_blanks && breaks > 1;
        // Those on the line of the token before stay there, unless they lead into a list's first item.
        let leads_in = before == Some("(") && gap.breaks == 0 && self.space.is_none();
        let trailing =
            gap.remarks.iter().take_while(|remark| remark.0 == 0 && before.is_some() && !leads_in).count();
        gap.remarks[..trailing].iter().for_each(|remark| out.extend([" ", remark.1]));
        let own = &gap.remarks[trailing..];
        let mut owes_blank =
            self.stands_apart && !own.iter().any(|remark| remark.0 > 1) && (own.is_empty() || gap.breaks < 2);
        for (at, &(breaks, text)) in own.iter().enumerate() {
            match (at, breaks) {
                (1.., 0) => out.push(' '),
                _ => new_line(out, is_blank(breaks) | std::mem::take(&mut owes_blank), self.remark_indent),
            }
            *out += text;
        }
        match self.space {
            _ if gap.breaks == 0 && !own.is_empty() => out.push(' '),
            Some(space) if gap.remarks.is_empty() => *out += space,
            Some(space) if gap.breaks == 0 => *out += if before == Some("(") { " " } else { space },
            _ => new_line(out, is_blank(gap.breaks) || owes_blank, self.indent),
        }
    }
}
