//! Looks things up in the text, without reading all of it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::recover::starts_instance;
use crate::Schema;
use crate::formats::notation::Parsed;
use crate::formats::notation::part21::parser::Parser;
use crate::formats::notation::part21::string;
use crate::store::Arena;

/// The keywords of the instances, in lower case.
pub(crate) fn keywords(text: &str) -> BTreeSet<String> {
    let schema = Schema::default();
    let mut arena = Arena::default();
    let mut found = rustc_hash::FxHashSet::default();
    let mut parser = Parser::new(text, 0, &schema);
    for at in memchr::memchr_iter(b'=', text.as_bytes()) {
        let before = text.as_bytes()[..at].trim_ascii_end();
        if at < parser.at || !before.last().is_some_and(u8::is_ascii_digit) {
            continue;
        }
        parser.at = at + 1;
        let is_complex = parser.eat(b'(');
        while let Ok(keyword) = parser.keyword()
            && parser.peek() == b'('
        {
            found.insert(keyword);
            if !is_complex || parser.parameters(&mut arena, 0).is_err() {
                break;
            }
        }
        parser.stack.clear();
        arena = Arena::default();
    }
    found.into_iter().map(str::to_ascii_lowercase).collect()
}

/// Where the instance `#name` starts, at or after `from`.
pub(crate) fn instance_start(text: &str, from: usize, name: u64) -> Option<Range<usize>> {
    let bytes = text.as_bytes();
    let name = format!("#{name}");
    let is_it = |at: &usize| {
        !bytes.get(at + name.len()).is_some_and(u8::is_ascii_digit) && starts_instance(bytes, *at)
    };
    memchr::memmem::find_iter(&bytes[from..], &name)
        .map(|at| from + at)
        .find(is_it)
        .map(|at| at..at + name.len())
}

/// A value of the instance whose name ends at `from`. `keyword` is its part of a complex instance.
/// `positions` lead to it through the parameters and the lists in them, and are followed as far as they can be.
pub(crate) fn value_span(
    text: &str,
    from: usize,
    keyword: &str,
    positions: &[usize],
) -> Option<Range<usize>> {
    let schema = Schema::default();
    let arena = &mut Arena::default();
    let parser = &mut Parser::new(text, from, &schema);
    parser.expect(b'=').ok()?;
    let is_complex = parser.eat(b'(');
    while !parser.keyword().ok()?.eq_ignore_ascii_case(keyword) && is_complex {
        parser.parameters(arena, 0).ok()?;
    }
    let mut element = |&position: &usize| -> Parsed<Range<usize>> {
        // A typed value has its list inside its own brackets.
        if parser.peek() != b'(' {
            parser.keyword()?;
            parser.expect(b'(')?;
        }
        parser.expect(b'(')?;
        for _ in 0..position {
            parser.value(arena, 1)?;
            parser.expect(b',')?;
        }
        parser.peek();
        let start = parser.at;
        parser.value(arena, 1)?;
        Ok(start..std::mem::replace(&mut parser.at, start))
    };
    positions.iter().map_while(|position| element(position).ok()).last()
}

/// The text with the characters that its `\X2\` and `\X4\` escapes stand for, unless they do not print.
pub(crate) fn with_escapes_decoded(mut text: &str) -> String {
    const END: &str = "\\X0\\";
    let mut out = String::new();
    while let Some(start) = ["\\X2\\", "\\X4\\"].iter().filter_map(|opening| text.find(opening)).min()
        && let Some(length) = text[start..].find(END)
    {
        let (escape, rest) = text[start..].split_at(length + END.len());
        let decoded = string::decode(escape);
        let prints = decoded.repair.is_none() && !decoded.text.contains(char::is_control);
        out.extend([&text[..start], if prints { &decoded.text } else { escape }]);
        text = rest;
    }
    out + text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_found_through_parts_lists_and_types() {
        let text = "#12=X(); #1=(A('B(,',(1))B($, /* , */ T((7,\n(8,9)))));";
        let from = instance_start(text, 0, 1).unwrap().end;
        let found =
            |keyword, positions: &[usize]| value_span(text, from, keyword, positions).map(|span| &text[span]);
        assert_eq!(
            [found("A", &[1]), found("B", &[1, 1, 0]), found("B", &[0, 5])],
            [Some("(1)"), Some("8"), Some("$")]
        );
        assert_eq!(found("C", &[0]), None);
        assert_eq!(Vec::from_iter(keywords(text)), ["a", "b", "x"]);
    }

    #[test]
    fn only_whole_escapes_of_characters_that_print_are_decoded() {
        assert_eq!(with_escapes_decoded(r"'\X2\0416\X0\ \X2\001B\X0\ \X2\04"), r"'Ж \X2\001B\X0\ \X2\04");
    }
}
