//! Looks things up in the text, without reading all of it.

use std::collections::BTreeSet;
use std::ops::Range;

use super::keys::Keys;
use crate::Schema;
use crate::formats::notation::json::parser::Parser;
use crate::formats::notation::json::tree::Json;
use crate::schema::Shape;

/// The names of the types of instances and values, in lower case.
pub(crate) fn keywords(text: &str) -> BTreeSet<String> {
    let value_at = |at: usize| {
        text[at..].trim_start().strip_prefix(':')?.trim_start().strip_prefix('"')?.split('"').next()
    };
    let key = "\"type\"";
    let types: rustc_hash::FxHashSet<_> =
        text.match_indices(key).filter_map(|(at, _)| value_at(at + key.len())).collect();
    types.into_iter().flat_map(|ty| ty.split('+')).map(|name| name.trim().to_ascii_lowercase()).collect()
}

/// Where the id `"#name"` stands, at or after `from`.
pub(crate) fn instance_start(text: &str, from: usize, name: u64) -> Option<Range<usize>> {
    let id = format!("\"#{name}\"");
    let is_id = |at: &usize| {
        text[..*at].trim_end().strip_suffix(':').is_some_and(|key| key.trim_end().ends_with("\"id\""))
    };
    let mut places = memchr::memmem::find_iter(&text.as_bytes()[from..], &id).map(|at| from + at);
    places.find(is_id).map(|at| at + 1..at + id.len() - 1)
}

/// The value in one slot of the instance whose id is at `from`, or the element of it that `indexes` lead to.
pub(crate) fn value_span(
    text: &str,
    from: usize,
    (schema, shape, slot): (&Schema, &Shape, usize),
    indexes: &[usize],
) -> Option<Range<usize>> {
    let mut parser = Parser::new(text, text[..from].rfind('{')?);
    parser.value().ok()?;
    let mut value =
        Json::of(&parser.nodes).member("attributes")?.member(&Keys::of(schema, shape).slots[slot].key)?;
    for &index in indexes {
        value = value.member("value").unwrap_or(value).children().nth(index).unwrap_or(value);
    }
    let mut end = Parser::new(text, value.at());
    end.value().ok().map(|()| value.at()..end.at)
}
