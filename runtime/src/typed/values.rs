//! The Rust types that stand for EXPRESS's simple and aggregation types.

use std::fmt;

use super::{Decoder, Encoder, Entity, Handle, Plain, Ref};
use crate::eval::{Data, Val};
use crate::schema::Symbol;
use crate::store::{Cell, Token, Value};
use crate::{Binary, Logical, Parameter, Store};

/// A value does not have the type that was asked for.
#[derive(Debug)]
pub struct Mismatch;

/// A type that an attribute can have.
pub trait Typed: fmt::Debug {
    /// Converts a value of the model.
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch>
    where
        Self: Sized;

    /// What [`decode`](Typed::decode) would give, straight from a stored cell. It may give up at any.
    #[inline]
    fn from_cell(_cell: Cell, _store: &Store) -> Option<Self>
    where
        Self: Sized,
    {
        None
    }

    /// Converts to a value of the model.
    fn encode(&self, to: &mut Encoder) -> Cell;

    /// The value, without the types around it.
    fn plain(&self) -> Plain<'_> {
        Plain::Nothing
    }
}

impl Typed for i64 {
    #[inline]
    fn from_cell(cell: Cell, store: &Store) -> Option<Self> {
        if let Value::Integer(value) = store.value(cell) { Some(value) } else { None }
    }

    #[inline]
    fn decode(value: &Val, _: &Decoder) -> Result<Self, Mismatch> {
        value.as_integer().ok_or(Mismatch)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.store.arena.integer(*self)
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Integer(*self)
    }
}

impl Typed for f64 {
    #[inline]
    fn from_cell(cell: Cell, _: &Store) -> Option<Self> {
        cell.as_real()
    }

    #[inline]
    fn decode(value: &Val, _: &Decoder) -> Result<Self, Mismatch> {
        value.as_real().ok_or(Mismatch)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        Cell::real(*self).unwrap_or_else(|| to.refuse("a real must be finite"))
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Real(*self)
    }
}

impl Typed for Logical {
    #[inline]
    fn decode(value: &Val, _: &Decoder) -> Result<Self, Mismatch> {
        if let Data::Logical(value) = value.data { Ok(value) } else { Err(Mismatch) }
    }

    fn encode(&self, _: &mut Encoder) -> Cell {
        Cell::item(Symbol::of(*self))
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Logical(*self)
    }
}

impl Typed for bool {
    #[inline]
    fn decode(value: &Val, _: &Decoder) -> Result<Self, Mismatch> {
        if value.truth() == Logical::Unknown { Err(Mismatch) } else { Ok(value.truth().is_true()) }
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        Logical::from(*self).encode(to)
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Logical((*self).into())
    }
}

impl Typed for String {
    #[inline]
    fn from_cell(cell: Cell, store: &Store) -> Option<Self> {
        store.arena.short_text(cell).map(str::to_owned)
    }

    #[inline]
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        from.text(value).map(str::to_owned)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.store.arena.text(self)
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Text(self)
    }
}

impl Typed for Binary {
    #[inline]
    fn decode(value: &Val, _: &Decoder) -> Result<Self, Mismatch> {
        if let Data::Binary(bits) = &value.data { Ok(bits.to_vec().into()) } else { Err(Mismatch) }
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.store.arena.token(Token::Binary, &self.to_string())
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Binary(self)
    }
}

impl<T: Entity> Typed for Ref<T> {
    #[inline]
    fn from_cell(cell: Cell, store: &Store) -> Option<Self> {
        let id = cell.as_instance()?;
        store.shape(id).is(T::ID).then(|| Ref::new(Handle::of(store, id)))
    }

    #[inline]
    fn decode(value: &Val, from: &Decoder) -> Result<Self, Mismatch> {
        from.reference(value)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.reference(Ref::untyped(*self))
    }

    fn plain(&self) -> Plain<'_> {
        Plain::Instance(Ref::untyped(*self))
    }
}

impl<T: Typed> Typed for Option<T> {
    #[inline]
    fn from_cell(cell: Cell, store: &Store) -> Option<Self> {
        if cell == Cell::UNSET { Some(None) } else { T::from_cell(cell, store).map(Some) }
    }

    #[inline]
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        if value.is_unset() { Ok(None) } else { T::decode(value, from).map(Some) }
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        self.as_ref().map_or(Cell::UNSET, |value| value.encode(to))
    }

    fn plain(&self) -> Plain<'_> {
        self.as_ref().map_or(Plain::Nothing, T::plain)
    }
}

impl<T: Typed> Typed for Vec<T> {
    #[inline]
    fn from_cell(cell: Cell, store: &Store) -> Option<Self> {
        let cells = store.arena.short_list(cell)?;
        let mut elements = Vec::with_capacity(cells.len());
        for &cell in cells {
            elements.push(T::from_cell(cell, store)?);
        }
        Some(elements)
    }

    #[inline]
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        from.elements(value, T::decode)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.list(self)
    }

    fn plain(&self) -> Plain<'_> {
        Plain::List(self.iter().map(T::plain).collect())
    }
}

impl<T: Typed> Typed for Box<T> {
    #[inline]
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        T::decode(value, from).map(Box::new)
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        T::encode(self, to)
    }

    fn plain(&self) -> Plain<'_> {
        T::plain(self)
    }
}

/// The value of a `GENERIC` attribute, which only an abstract entity can have, and its subtypes
/// narrow.
impl Typed for Parameter {
    #[inline]
    fn decode<'m>(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        let store = from.subject.store;
        let schema = &store.schema;
        let item = |item: Symbol| Parameter::Enumeration(schema[item].to_string());
        Ok(match value.data {
            Data::Integer(value) => Parameter::Integer(value),
            Data::Real(value) => Parameter::Real(value),
            Data::Logical(value) => item(Symbol::of(value)),
            Data::Item(value) => item(value),
            Data::Instance(id) => Parameter::Reference(store.entry(id).name),
            Data::Binary(_) => Parameter::Binary(Typed::decode(value, from)?),
            Data::Stored(..) | Data::Extent(_) | Data::Few(_) | Data::Aggregate(_) => {
                Parameter::List(Typed::decode(value, from)?)
            }
            _ => Parameter::String(Typed::decode(value, from)?),
        })
    }

    fn encode(&self, to: &mut Encoder) -> Cell {
        to.generic(self)
    }
}

/// A text is not an item of the enumeration that it was parsed as.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ParseItemError {
    text: String,
    enumeration: &'static str,
}

impl fmt::Display for ParseItemError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?} is not an item of {}", self.text, self.enumeration)
    }
}

impl std::error::Error for ParseItemError {}

/// The position of `text` in `names`, in any case, with or without Part 21's dots.
pub fn item_named(text: &str, enumeration: &'static str, names: &[&str]) -> Result<usize, ParseItemError> {
    let name = text.strip_prefix('.').and_then(|text| text.strip_suffix('.')).unwrap_or(text);
    let position = names.iter().position(|known| known.eq_ignore_ascii_case(name));
    position.ok_or_else(|| ParseItemError { text: text.to_owned(), enumeration })
}
