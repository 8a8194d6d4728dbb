//! From generated types to the model.

use super::{Handle, Typed};
use crate::schema::{AttributeId, Base, Domain, Shape, TypeId};
use crate::store::{Cell, narrowed};
use crate::{Error, Parameter, Result, Schema, Store};

/// Collects the values of one instance.
pub struct Encoder<'m> {
    pub(super) store: &'m mut Store,
    schema: &'m Schema,
    shape: &'m Shape,
    /// Whether attributes that the instance derives are taken too.
    takes_derived: bool,
    /// Whether the current one is such.
    is_derived: bool,
    /// The type that the next value is written as, which tells whether it needs its type's name.
    expected: Base<'m>,
    attribute: AttributeId,
    depth: usize,
    values: Vec<(usize, Cell)>,
    error: Option<Error>,
}

impl<'m> Encoder<'m> {
    pub(super) fn new(
        store: &'m mut Store,
        schema: &'m Schema,
        shape: &'m Shape,
        takes_derived: bool,
    ) -> Self {
        let expected = Base::ANY;
        let attribute = AttributeId(0);
        Encoder {
            store,
            schema,
            shape,
            takes_derived,
            is_derived: false,
            expected,
            attribute,
            depth: 0,
            values: Vec::new(),
            error: None,
        }
    }

    /// Each value with its slot, or the first error.
    pub(super) fn finish(self) -> Result<Vec<(usize, Cell)>> {
        if self.store.arena.is_full() { Err(Error::Full) } else { self.error.map_or(Ok(self.values), Err) }
    }

    /// Takes the value of an attribute. That of one which the instance derives is passed over.
    pub fn field(&mut self, attribute: AttributeId, value: &dyn Typed) {
        let Some(slot) = self
            .shape
            .slot_of(attribute)
            .filter(|&slot| self.takes_derived || !self.shape.slots[slot].derived)
        else {
            return;
        };
        self.is_derived = self.shape.slots[slot].derived;
        self.attribute = attribute;
        self.expected = self.schema.base(self.shape.slots[slot].first_domain);
        let mut cell = value.encode(self);
        // A supertype's struct has an `f64` for what the instance's own entity narrows to an integer.
        if self.shape.slots[slot].is_real_in_part21 {
            cell = narrowed(&mut self.store.arena, cell);
        }
        match self.values.iter().find(|earlier| earlier.0 == slot) {
            Some(earlier) if self.store.parameter(earlier.1) != self.store.parameter(cell) => {
                self.refuse("the parts of the complex instance give it different values");
            }
            Some(_) => {}
            None => self.values.push((slot, cell)),
        }
    }

    pub(super) fn refuse(&mut self, message: &str) -> Cell {
        let attribute = self.schema.attribute_path(self.attribute);
        self.error.get_or_insert(Error::attribute(None, attribute, message.to_owned()));
        Cell::UNSET
    }

    /// Encodes what is inside a list or a typed value.
    fn nested<T>(&mut self, expected: Base<'m>, encode: impl FnOnce(&mut Self) -> T) -> Option<T> {
        if self.depth + 1 >= crate::limits::NESTING {
            self.refuse("the value is nested too deep for a file");
            return None;
        }
        let outer = std::mem::replace(&mut self.expected, expected);
        self.depth += 1;
        let result = encode(self);
        self.expected = outer;
        self.depth -= 1;
        Some(result)
    }

    /// A value of the defined type `ty`.
    pub fn defined(&mut self, ty: TypeId, value: &dyn Typed) -> Cell {
        if !matches!(self.expected, Base::Select(_)) || self.schema.is_select(ty) {
            return value.encode(self);
        }
        let inner = self.nested(self.schema.base_of_type(ty), |this| value.encode(this));
        inner.map_or(Cell::UNSET, |inner| self.store.arena.typed(ty, inner))
    }

    /// The item at `position` in the enumeration `ty`.
    pub fn item(&mut self, ty: TypeId, position: usize) -> Cell {
        let Base::Enumeration(items) = self.schema.base_of_type(ty) else { return Cell::UNSET };
        let cell = Cell::item(items[position]);
        if matches!(self.expected, Base::Select(_)) { self.store.arena.typed(ty, cell) } else { cell }
    }

    /// The value of a `GENERIC` attribute, whose type only a subtype gives.
    pub(super) fn generic(&mut self, value: &Parameter) -> Cell {
        let cell = self.store.cell_of(value, self.schema, self.expected, self.depth + 1);
        cell.unwrap_or_else(|message| self.refuse(&message))
    }

    pub(super) fn list<T: Typed>(&mut self, items: &[T]) -> Cell {
        let element = if let Base::Plain(Domain::Aggregate(of)) = self.expected {
            self.schema.base(of.element)
        } else {
            self.expected
        };
        let cells =
            self.nested(element, |this| items.iter().map(|item| item.encode(this)).collect::<Vec<_>>());
        cells.map_or(Cell::UNSET, |cells| self.store.arena.list(&cells))
    }

    pub(super) fn reference(&mut self, handle: Handle) -> Cell {
        if handle.computed != 0 && self.is_derived {
            let parts =
                [self.store.arena.name(handle.name), self.store.arena.integer(handle.computed.into())];
            return self.store.arena.list(&parts);
        }
        if handle.computed != 0 {
            return self.refuse(
                "the reference is to a derived value, which is not in the model; insert a copy of it",
            );
        }
        match handle.resolve(self.store) {
            Ok((id, _)) => Cell::instance(id),
            Err(error) => {
                self.error.get_or_insert(error);
                Cell::UNSET
            }
        }
    }
}
