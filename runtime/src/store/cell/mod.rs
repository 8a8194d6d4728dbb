//! Values in eight bytes each.
//!
//! A cell is a real, or, in the bit patterns of a NaN, which no exchange file can hold, a tag and
//! 47 bits. What does not fit in those lives in the [`Arena`].

use super::InstanceId;
use crate::schema::{Symbol, TypeId};

const BOXED: u64 = 0xFFF8 << 48;
const PAYLOAD_BITS: u32 = 47;
const PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;
/// The longest text or list whose length fits beside its 32-bit offset.
const SHORT: usize = (1 << (PAYLOAD_BITS - 32)) - 1;

mod tag {
    pub const UNSET: u64 = 0;
    pub const DERIVED: u64 = 1;
    pub const INTEGER: u64 = 2;
    pub const ITEM: u64 = 3;
    pub const INSTANCE: u64 = 4;
    pub const NAME: u64 = 5;
    /// Holds an offset into the text. The tags after it hold an offset into the cells.
    pub const TEXT: u64 = 6;
    pub const LIST: u64 = 7;
    pub const LONG_LIST: u64 = 8;
    pub const LONG_TEXT: u64 = 9;
    pub const LONG_INTEGER: u64 = 10;
    pub const LONG_NAME: u64 = 11;
    pub const TYPED: u64 = 12;
    pub const TOKEN: u64 = 13;
}

/// One stored value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(u64);

/// What a cell holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Value<'a> {
    Unset,
    Derived,
    Integer(i64),
    Real(f64),
    Text(&'a str),
    Item(Symbol),
    Instance(InstanceId),
    /// A reference to a name that no instance here has.
    Name(u64),
    List(&'a [Cell]),
    Typed(TypeId, Cell),
    /// A typed value, or a part of a record, under a name that the schema does not have.
    Labelled(&'a str, Cell),
    Token(Token, &'a str),
}

/// Values that are kept as their text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Token {
    /// The digits of a binary.
    Binary,
    /// An enumeration item that the schema does not have.
    Item,
    /// `@1`, `#CONSTANT`, `@CONSTANT` or `<resource>`.
    External,
    /// Not a value at all, such as `1.#QNAN`.
    Invalid,
}

impl Cell {
    pub(crate) const UNSET: Cell = Cell::boxed(tag::UNSET, 0);
    pub(crate) const DERIVED: Cell = Cell::boxed(tag::DERIVED, 0);

    const fn boxed(tag: u64, payload: u64) -> Cell {
        Cell(BOXED | tag << PAYLOAD_BITS | payload)
    }

    fn span(tag: u64, offset: usize, length: usize) -> Cell {
        Cell::boxed(tag, (length as u64) << 32 | offset as u32 as u64)
    }

    /// `None` for infinities and NaNs.
    #[inline]
    pub(crate) fn real(value: f64) -> Option<Cell> {
        value.is_finite().then(|| Cell(value.to_bits()))
    }

    pub(crate) fn item(symbol: Symbol) -> Cell {
        Cell::boxed(tag::ITEM, symbol.0.into())
    }

    pub(crate) fn instance(id: InstanceId) -> Cell {
        Cell::boxed(tag::INSTANCE, id.0.into())
    }

    fn small(value: u32) -> Cell {
        Cell::boxed(tag::INTEGER, value.into())
    }

    #[inline]
    fn tag(self) -> Option<u64> {
        (self.0 >= BOXED).then_some(self.0 >> PAYLOAD_BITS & 15)
    }

    #[inline]
    fn low(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    fn length(self) -> usize {
        ((self.0 & PAYLOAD) >> 32) as usize
    }

    #[inline]
    pub(crate) fn is_real(self) -> bool {
        self.tag().is_none()
    }

    #[inline]
    pub(crate) fn as_real(self) -> Option<f64> {
        self.is_real().then(|| f64::from_bits(self.0))
    }

    /// Whether it is a number that is all in the cell.
    #[inline]
    pub(crate) fn is_short_number(self) -> bool {
        matches!(self.tag(), None | Some(tag::INTEGER))
    }

    /// The integer that a real equals, if no other integer is rounded to it.
    pub(crate) fn whole_real(self) -> Option<i64> {
        let value = f64::from_bits(self.0);
        (self.is_real() && value.fract() == 0.0 && value.abs() < (1_u64 << 53) as f64).then_some(value as i64)
    }

    #[inline]
    pub(crate) fn is_short_text(self) -> bool {
        self.tag() == Some(tag::TEXT)
    }

    #[inline]
    pub(crate) fn as_instance(self) -> Option<InstanceId> {
        (self.tag() == Some(tag::INSTANCE)).then_some(InstanceId(self.0 as u32))
    }

    /// The name that this cell refers to, if it is all in the cell.
    #[inline]
    pub(crate) fn short_name(self) -> Option<u64> {
        (self.tag() == Some(tag::NAME)).then_some(self.0 & PAYLOAD)
    }
}

/// The cells and text of a model. Offsets have 32 bits; see [`Arena::is_full`].
#[derive(Debug, Clone, Default)]
pub(crate) struct Arena {
    pub cells: Vec<Cell>,
    text: String,
    /// Whether any reference is too long for [`Cell::short_name`].
    pub has_long_names: bool,
}

impl Arena {
    #[inline(always)]
    pub fn value(&self, cell: Cell) -> Value<'_> {
        match cell.tag() {
            None => Value::Real(f64::from_bits(cell.0)),
            Some(tag::UNSET) => Value::Unset,
            Some(tag::DERIVED) => Value::Derived,
            Some(tag::INTEGER) => {
                Value::Integer((cell.0 << (64 - PAYLOAD_BITS)) as i64 >> (64 - PAYLOAD_BITS))
            }
            Some(tag::ITEM) => Value::Item(Symbol(cell.0 as u32)),
            Some(tag::INSTANCE) => Value::Instance(InstanceId(cell.0 as u32)),
            Some(tag::NAME) => Value::Name(cell.0 & PAYLOAD),
            Some(tag::TEXT) => Value::Text(&self.text[cell.low()..cell.low() + cell.length()]),
            Some(tag::LIST) => Value::List(&self.cells[cell.low()..cell.low() + cell.length()]),
            Some(tag) => self.pair_value(tag, cell),
        }
    }

    /// The text of a string, unless that is very long.
    #[inline]
    pub fn short_text(&self, cell: Cell) -> Option<&str> {
        cell.is_short_text().then(|| &self.text[cell.low()..cell.low() + cell.length()])
    }

    /// The elements of a list, unless that is very long.
    #[inline]
    pub fn short_list(&self, cell: Cell) -> Option<&[Cell]> {
        (cell.tag() == Some(tag::LIST)).then(|| &self.cells[cell.low()..cell.low() + cell.length()])
    }

    fn pair_value(&self, tag: u64, cell: Cell) -> Value<'_> {
        let first = self.cells[cell.low()];
        let second = self.cells[cell.low() + 1];
        let halves = (first.low() as u64) << 32 | second.low() as u64;
        match (tag, self.value(first)) {
            (tag::LONG_LIST, _) => Value::List(&self.cells[cell.low() + 1..][..first.low()]),
            (tag::LONG_TEXT, _) => Value::Text(&self.text[first.low()..][..second.low()]),
            (tag::LONG_INTEGER, _) => Value::Integer(halves as i64),
            (tag::LONG_NAME, _) => Value::Name(halves),
            (tag::TOKEN, Value::Text(text)) => Value::Token(
                [Token::Binary, Token::Item, Token::External, Token::Invalid][second.low()],
                text,
            ),
            (_, Value::Text(label)) => Value::Labelled(label, second),
            _ => Value::Typed(TypeId(first.0 as u32), second),
        }
    }

    fn pair(&mut self, tag: u64, first: Cell, second: Cell) -> Cell {
        self.cells.extend([first, second]);
        Cell::span(tag, self.cells.len() - 2, 0)
    }

    fn halves(&mut self, tag: u64, bits: u64) -> Cell {
        self.pair(tag, Cell::small((bits >> 32) as u32), Cell::small(bits as u32))
    }

    #[inline]
    pub fn integer(&mut self, value: i64) -> Cell {
        if value.unsigned_abs() < 1 << (PAYLOAD_BITS - 1) {
            Cell::boxed(tag::INTEGER, value as u64 & PAYLOAD)
        } else {
            self.halves(tag::LONG_INTEGER, value as u64)
        }
    }

    #[inline]
    pub fn name(&mut self, name: u64) -> Cell {
        if name <= PAYLOAD {
            return Cell::boxed(tag::NAME, name);
        }
        self.has_long_names = true;
        self.halves(tag::LONG_NAME, name)
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> Cell {
        let offset = self.text.len();
        self.text.push_str(text);
        if text.len() <= SHORT {
            Cell::span(tag::TEXT, offset, text.len())
        } else {
            self.pair(tag::LONG_TEXT, Cell::span(tag::TEXT, offset, 0), Cell::small(text.len() as u32))
        }
    }

    #[inline]
    pub fn list(&mut self, items: &[Cell]) -> Cell {
        let offset = self.cells.len();
        let cell = if items.len() <= SHORT {
            Cell::span(tag::LIST, offset, items.len())
        } else {
            self.cells.push(Cell::small(items.len() as u32));
            Cell::span(tag::LONG_LIST, offset, 0)
        };
        self.cells.extend_from_slice(items);
        cell
    }

    pub fn typed(&mut self, ty: TypeId, value: Cell) -> Cell {
        self.pair(tag::TYPED, Cell::small(ty.0), value)
    }

    pub fn labelled(&mut self, label: &str, value: Cell) -> Cell {
        let label = self.text(label);
        self.pair(tag::TYPED, label, value)
    }

    pub fn token(&mut self, token: Token, text: &str) -> Cell {
        let text = self.text(text);
        self.pair(tag::TOKEN, text, Cell::small(token as u32))
    }

    /// The elements of a list; none for any other value.
    #[inline]
    pub fn items(&self, list: Cell) -> &[Cell] {
        match list.tag() {
            Some(tag::LIST) => &self.cells[list.low()..list.low() + list.length()],
            Some(tag::LONG_LIST) => &self.cells[self.inner_range(list)],
            _ => &[],
        }
    }

    /// Where the cells inside a list or typed value are, to change them in place.
    pub fn inner_range(&self, cell: Cell) -> std::ops::Range<usize> {
        let start = cell.low() + usize::from(cell.tag() != Some(tag::LIST));
        match self.value(cell) {
            Value::List(items) => start..start + items.len(),
            Value::Typed(..) | Value::Labelled(..) => start..start + 1,
            _ => 0..0,
        }
    }

    /// Whether two cells hold the same value, bit for bit.
    pub fn is_same(&self, first: Cell, second: Cell) -> bool {
        match (self.value(first), self.value(second)) {
            (Value::Real(_), _) => first == second,
            (Value::List(ours), Value::List(theirs)) => {
                ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(&ours, &theirs)| self.is_same(ours, theirs))
            }
            (Value::Typed(ty, ours), Value::Typed(other, theirs)) => {
                ty == other && self.is_same(ours, theirs)
            }
            (Value::Labelled(label, ours), Value::Labelled(other, theirs)) => {
                label == other && self.is_same(ours, theirs)
            }
            (ours, theirs) => ours == theirs,
        }
    }

    /// Calls `visit` for every instance that `cell` refers to, at any depth.
    #[inline]
    pub fn for_each_instance(&self, cell: Cell, visit: &mut impl FnMut(InstanceId)) {
        match cell.tag() {
            Some(tag::INSTANCE) => visit(InstanceId(cell.0 as u32)),
            Some(tag::LIST) => self.for_each_instance_among(self.items(cell), visit),
            Some(tag::LONG_LIST | tag::TYPED) => {
                self.for_each_instance_among(&self.cells[self.inner_range(cell)], visit)
            }
            _ => {}
        }
    }

    #[inline(never)]
    fn for_each_instance_among(&self, cells: &[Cell], visit: &mut impl FnMut(InstanceId)) {
        cells.iter().for_each(|&cell| self.for_each_instance(cell, visit));
    }

    /// Moves the cells of `other` behind ours.
    pub fn append(&mut self, other: &Arena) {
        let cells = self.cells.len() as u64;
        let text = self.text.len() as u64;
        self.cells.extend(other.cells.iter().map(|&cell| match cell.tag() {
            Some(tag::TEXT) => Cell(cell.0 + text),
            Some(tag::LIST..) => Cell(cell.0 + cells),
            _ => cell,
        }));
        self.text.push_str(&other.text);
        self.has_long_names |= other.has_long_names;
    }

    pub fn has_external_values(&self) -> bool {
        let is_external = |&cell: &Cell| matches!(self.value(cell), Value::Token(Token::External, _));
        self.cells.iter().filter(|cell| cell.tag() == Some(tag::TOKEN)).any(is_external)
    }

    /// Whether an offset has passed 32 bits. The cells made since the last `false` are then void.
    pub fn is_full(&self) -> bool {
        u32::try_from(self.cells.len().max(self.text.len())).is_err()
    }

    pub fn mark(&self) -> (usize, usize) {
        (self.cells.len(), self.text.len())
    }

    /// Forgets what was added since `mark`.
    pub fn rewind(&mut self, mark: (usize, usize)) {
        self.cells.truncate(mark.0);
        self.text.truncate(mark.1);
    }
}

#[cfg(test)]
mod tests;
