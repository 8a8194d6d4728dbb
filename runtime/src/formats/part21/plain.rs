//! Reads runs of faultless instances, which is nearly all of a large file, and fast.
//!
//! It knows no comments, escapes or repairs, and reports nothing: at anything else it stops, and leaves
//! that instance to the [parser](crate::formats::notation::part21::parser). Tests hold the two against each other.

use rustc_hash::FxHashMap;

use super::widen::widen_last_instance;
use super::words::{digits_at, keyword_end};
use crate::schema::{EntityId, Symbol};
use crate::store::{Arena, Cell};
use crate::{Schema, Store};

/// Far below the limit, which the parser enforces.
const DEEPEST: usize = 8;

#[derive(Clone, Copy)]
struct Cursor<'a> {
    text: &'a str,
    at: usize,
    line: u32,
    saw_integer: bool,
}

/// Where the values of a record go.
struct Layout {
    shape: u32,
    /// For each value, if the record is complex.
    slots: Vec<usize>,
}

/// What it has learnt of the keywords of one piece. `None` is for those that it leaves to the parser.
#[derive(Default)]
pub(super) struct PlainReader<'a> {
    /// The shape, and the number of its values.
    simple: FxHashMap<&'a [u8], Option<(u32, usize)>>,
    /// By the entity and the number of values of each part.
    complex: FxHashMap<Vec<(EntityId, usize)>, Option<Layout>>,
    parts: Vec<(EntityId, usize)>,
    values: Vec<Cell>,
}

impl<'a> PlainReader<'a> {
    /// Adds instances from `at`, which is on `line`, while they start before `limit`. Returns where it
    /// has stopped, and the line of that.
    pub fn read(
        &mut self,
        text: &'a str,
        store: &mut Store,
        at: usize,
        line: u32,
        limit: usize,
    ) -> (usize, u32) {
        let mut cursor = Cursor { text, at, line, saw_integer: false };
        loop {
            cursor.peek();
            let start = cursor;
            let mark = store.arena.mark();
            let count = store.records.len();
            if start.at >= limit || self.instance(&mut cursor, store).is_none() {
                store.arena.rewind(mark);
                store.records.truncate(count);
                return (start.at, start.line);
            }
        }
    }

    #[inline(always)]
    fn instance(&mut self, cursor: &mut Cursor<'a>, store: &mut Store) -> Option<()> {
        let line = cursor.line;
        cursor.saw_integer = false;
        cursor.take(b'#')?;
        let name = cursor.name()?;
        cursor.take(b'=')?;
        self.values.clear();
        let shape = if cursor.take(b'(').is_some() {
            self.complex_record(cursor, store)?
        } else {
            self.simple_record(cursor, store)?
        };
        cursor.take(b';')?;
        store.push(name, line, shape, &self.values, None);
        (!(cursor.saw_integer && widen_last_instance(store))).then_some(())
    }

    #[inline(always)]
    fn simple_record(&mut self, cursor: &mut Cursor<'a>, store: &mut Store) -> Option<u32> {
        let keyword = cursor.keyword()?;
        let (shape, count) = match self.simple.get(keyword) {
            Some(&known) => known,
            None => *self.simple.entry(keyword).or_insert(simple_layout(keyword, store)),
        }?;
        cursor.list(&store.schema, &mut store.arena, &mut self.values, 0)?;
        (count == self.values.len()).then_some(shape)
    }

    /// Leaves the values in the order of their slots.
    fn complex_record(&mut self, cursor: &mut Cursor<'a>, store: &mut Store) -> Option<u32> {
        self.parts.clear();
        while self.parts.is_empty() || cursor.take(b')').is_none() {
            let before = self.values.len();
            let entity = entity_of(cursor.keyword()?, &store.schema)?;
            cursor.list(&store.schema, &mut store.arena, &mut self.values, 0)?;
            self.parts.push((entity, self.values.len() - before));
        }
        if !self.complex.contains_key(&self.parts) {
            self.complex.insert(self.parts.clone(), complex_layout(&self.parts, store));
        }
        let layout = self.complex[&self.parts].as_ref()?;
        let count = self.values.len();
        self.values.extend_from_within(..);
        for (at, &slot) in layout.slots.iter().enumerate() {
            self.values[slot] = self.values[count + at];
        }
        self.values.truncate(count);
        Some(layout.shape)
    }
}

/// By its own name, in upper case.
fn entity_of(keyword: &[u8], schema: &Schema) -> Option<EntityId> {
    let keyword = str::from_utf8(keyword).ok()?;
    schema.entity_named(keyword).filter(|&entity| schema[entity].naming.keyword == keyword)
}

#[cold]
fn simple_layout(keyword: &[u8], store: &mut Store) -> Option<(u32, usize)> {
    let id = store.intern_shape(&[entity_of(keyword, &store.schema)?]);
    let shape = &store.shapes[id as usize];
    (!shape.has_integers_as_reals).then_some((id, shape.slots.len()))
}

#[cold]
fn complex_layout(parts: &[(EntityId, usize)], store: &mut Store) -> Option<Layout> {
    let id = store.intern_shape(&Vec::from_iter(parts.iter().map(|part| part.0)));
    let schema = &store.schema;
    let shape = &store.shapes[id as usize];
    let fits = parts
        .is_sorted_by(|first, second| schema[first.0].naming.keyword < schema[second.0].naming.keyword)
        && parts.len() == shape.parts.len()
        && parts.iter().all(|&(entity, count)| shape.slots_of(entity).len() == count)
        && !shape.has_integers_as_reals;
    fits.then(|| Layout { shape: id, slots: parts.iter().flat_map(|part| shape.slots_of(part.0)).collect() })
}

impl<'a> Cursor<'a> {
    #[inline(always)]
    fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Skips white space, and returns the next byte.
    #[inline(always)]
    fn peek(&mut self) -> u8 {
        loop {
            match self.byte() {
                byte @ b'!'.. => return byte,
                b' ' | b'\r' | b'\t' => {}
                b'\n' => self.line += 1,
                byte => return byte,
            }
            self.at += 1;
        }
    }

    #[inline(always)]
    fn take(&mut self, byte: u8) -> Option<()> {
        (self.peek() == byte).then(|| self.at += 1)
    }

    #[inline(always)]
    fn keyword(&mut self) -> Option<&'a [u8]> {
        self.peek();
        let start = self.at;
        self.at = keyword_end(self.text.as_bytes(), start)?;
        self.text.as_bytes().get(start..self.at)
    }

    /// `value` with the next digits behind it, and how many those are. It wraps if they are many.
    #[inline(always)]
    fn digits(&mut self, value: u64) -> Option<(u64, usize)> {
        let (value, count) = digits_at(self.text.as_bytes(), self.at, value)?;
        self.at += count;
        Some((value, count))
    }

    #[inline(always)]
    fn name(&mut self) -> Option<u64> {
        self.digits(0).filter(|digits| (1..19).contains(&digits.1)).map(|digits| digits.0)
    }

    /// Adds the values between a pair of brackets to `values`.
    fn list(
        &mut self,
        schema: &Schema,
        arena: &mut Arena,
        values: &mut Vec<Cell>,
        depth: usize,
    ) -> Option<()> {
        // A copy can stay in registers.
        let mut cursor = *self;
        cursor.take(b'(').filter(|()| depth < DEEPEST)?;
        let mut is_done = cursor.take(b')').is_some();
        while !is_done {
            let value = match cursor.peek() {
                b'#' => {
                    cursor.at += 1;
                    arena.name(cursor.name()?)
                }
                b'0'..=b'9' | b'-' => cursor.number(arena)?,
                b'\'' => cursor.string(arena)?,
                b'.' => cursor.item(schema)?,
                byte @ (b'$' | b'*') => {
                    cursor.at += 1;
                    if byte == b'$' { Cell::UNSET } else { Cell::DERIVED }
                }
                _ => {
                    *self = cursor;
                    let value = self.nested(schema, arena, values, depth)?;
                    cursor = *self;
                    value
                }
            };
            values.push(value);
            is_done = cursor.take(b',').is_none();
            if is_done {
                cursor.take(b')')?;
            }
        }
        *self = cursor;
        Some(())
    }

    /// A list or a typed value.
    #[inline(always)]
    fn nested(
        &mut self,
        schema: &Schema,
        arena: &mut Arena,
        values: &mut Vec<Cell>,
        depth: usize,
    ) -> Option<Cell> {
        let ty = if self.byte() == b'(' { None } else { Some(schema.type_named(self.word()?)?) };
        let base = values.len();
        self.list(schema, arena, values, depth + 1)?;
        let value = match (ty, &values[base..]) {
            (None, items) => arena.list(items),
            (Some(ty), &[value]) => arena.typed(ty, value),
            _ => return None,
        };
        values.truncate(base);
        Some(value)
    }

    /// One in upper case.
    #[inline(always)]
    fn word(&mut self) -> Option<&'a str> {
        let start = self.at;
        while matches!(self.byte(), b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            self.at += 1;
        }
        self.text.get(start..self.at)
    }

    #[inline(always)]
    fn item(&mut self, schema: &Schema) -> Option<Cell> {
        self.at += 1;
        let symbol = match self.word()? {
            "T" => Symbol::TRUE,
            "F" => Symbol::FALSE,
            name => schema.symbol(name)?,
        };
        (self.byte() == b'.').then(|| self.at += 1).map(|()| Cell::item(symbol))
    }

    /// A doubled apostrophe ends it too soon, and then no comma follows.
    #[inline(always)]
    fn string(&mut self, arena: &mut Arena) -> Option<Cell> {
        self.at += 1;
        let start = self.at;
        while !matches!(self.byte(), b'\'' | b'\\' | b'\r' | b'\n' | 0) {
            self.at += 1;
        }
        let text = self.text.get(start..self.at).filter(|_| self.byte() == b'\'')?;
        self.at += 1;
        Some(arena.text(text))
    }

    /// Whether there was one.
    #[inline(always)]
    fn minus(&mut self) -> bool {
        (self.byte() == b'-').then(|| self.at += 1).is_some()
    }

    #[inline(always)]
    fn number(&mut self, arena: &mut Arena) -> Option<Cell> {
        /// Those that a real holds exactly.
        const POWERS: [f64; 23] = [
            1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
            1e18, 1e19, 1e20, 1e21, 1e22,
        ];
        let start = self.at;
        let is_negative = self.minus();
        let (whole, before) = self.digits(0).filter(|digits| (1..19).contains(&digits.1))?;
        if self.byte() != b'.' {
            self.saw_integer = true;
            return Some(arena.integer(if is_negative { -(whole as i64) } else { whole as i64 }));
        }
        self.at += 1;
        let (mantissa, after) = self.digits(whole)?;
        let exponent = self.exponent()? - after as i64;
        // One operation on two exact numbers rounds correctly.
        let is_exact = before + after < 20 && mantissa <= 1 << f64::MANTISSA_DIGITS;
        let Some(power) = POWERS.get(exponent.unsigned_abs() as usize).filter(|_| is_exact) else {
            return Cell::real(self.text.get(start..self.at)?.parse().ok()?);
        };
        let size = if exponent < 0 { mantissa as f64 / power } else { mantissa as f64 * power };
        Cell::real(if is_negative { -size } else { size })
    }

    #[inline(always)]
    fn exponent(&mut self) -> Option<i64> {
        if self.byte() != b'E' {
            return Some(0);
        }
        self.at += 1;
        let is_negative = (self.byte() == b'+').then(|| self.at += 1).is_none() && self.minus();
        let size = self.digits(0).filter(|digits| (1..5).contains(&digits.1))?.0 as i64;
        Some(if is_negative { -size } else { size })
    }
}
