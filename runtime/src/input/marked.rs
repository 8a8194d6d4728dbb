//! The line that a finding is about, with the part of it that is to blame.

use std::ops::Range;

use super::Source;
use crate::formats::syntax::ValuePath;
use crate::schema::{AggregateKind, Base, Bound, Domain, DomainId};
use crate::{Finding, Schema, Store};

/// How many bytes of a long line are shown on each side of the mark, and how many are marked.
const MARGIN: usize = 300;

/// A line as a person is to see it.
pub struct MarkedLine {
    /// From 1.
    pub line: u32,
    /// The character of the file's line at which the mark starts, from 1.
    pub column: usize,
    /// What stands before the mark, in it, and after it.
    pub parts: [String; 3],
}

impl Source {
    /// Marks the finding's column; or else its attribute, if the data is given; or else its instance's name.
    #[doc(hidden)]
    pub fn marked_line(&self, finding: &Finding, store: Option<&Store>) -> Option<MarkedLine> {
        let text = self.text.as_str();
        let first = finding.line?;
        let line = self.line(first)?;
        let from = line.as_ptr().addr() - text.as_ptr().addr();
        let word_at = |at: usize| {
            let end =
                line[at..].char_indices().skip(1).find(|(_, c)| !c.is_ascii_alphanumeric() && *c != '_');
            from + at..from + end.map_or(line.len(), |(length, _)| at + length)
        };
        let mark = match finding.column {
            Some(column) => {
                word_at(line.char_indices().nth(column as usize - 1).map_or(line.len(), |(at, _)| at))
            }
            None => self
                .blamed(finding, store, from..from + line.len())
                .unwrap_or_else(|| word_at(line.len() - line.trim_start().len())),
        };
        let start = text[from..mark.start].rfind('\n').map_or(from, |at| from + at + 1);
        let end = mark.start + text[mark.start..].lines().next().map_or(0, str::len);
        let near = |at: usize| text.floor_char_boundary(at.clamp(start, end));
        let marked_end = near(mark.end.min(mark.start + MARGIN));
        let parts = [
            near(mark.start.saturating_sub(MARGIN))..mark.start,
            mark.start..marked_end,
            marked_end..near(marked_end + MARGIN),
        ];
        // The escape may be what a fault of syntax is about.
        let decodes = finding.column.is_none();
        Some(MarkedLine {
            line: first + text[from..start].matches('\n').count() as u32,
            column: text[start..mark.start].chars().count() + 1,
            parts: parts.map(|part| {
                if decodes { self.format.syntax().legible(&text[part]) } else { text[part].to_owned() }
            }),
        })
    }

    fn blamed(&self, finding: &Finding, store: Option<&Store>, line: Range<usize>) -> Option<Range<usize>> {
        /// How far past its first line the name of an instance is looked for.
        const REACH: usize = 200;
        let near = &self.text[..self.text.floor_char_boundary(line.end + REACH)];
        let name = self.format.syntax().name_span(near, line.start, finding.instance?)?;
        store.and_then(|store| self.attribute_span(finding, store, name.end)).or(Some(name))
    }

    fn attribute_span(&self, finding: &Finding, store: &Store, from: usize) -> Option<Range<usize>> {
        let schema = &*store.schema;
        let id = store.id_of(finding.instance?)?;
        let mut path = finding.path.as_ref().or(finding.attribute.as_ref())?.split('[');
        let shape = store.shape(id);
        let name = path.next()?;
        let slot = shape.slots.iter().position(|slot| slot.name == name)?;
        let indexes = positions(schema, shape.slots[slot].domain, path);
        self.format.syntax().value_span(&self.text, from, &ValuePath { store, id, slot, indexes })
    }
}

/// The indexes of a path, such as `2]`, counted from zero.
fn positions<'p>(
    schema: &Schema,
    mut domain: DomainId,
    indexes: impl Iterator<Item = &'p str>,
) -> Vec<usize> {
    let position = |index: &str| {
        let Base::Plain(Domain::Aggregate(of)) = schema.base(domain) else { return None };
        let first = match (of.kind, of.low) {
            (AggregateKind::Array, Bound::Fixed(low)) => low,
            (AggregateKind::Array, _) => return None,
            _ => 1,
        };
        domain = of.element;
        usize::try_from(index.strip_suffix(']')?.parse::<i64>().ok()?.checked_sub(first)?).ok()
    };
    indexes.map_while(position).collect()
}
