//! What a rule sees of a stored value.
//!
//! A value that is not of the sort that its type declares reads as `?`, since the file has an error for
//! it already. A reference stays one whatever it leads to. Generated rules rely on this: it is what lets
//! them hold a `REAL` in an `Option<f64>`.

use super::value::{Aggregate, Tag};
use super::{Cx, Data, Val};
use crate::schema::{Base, Domain, DomainId, ReadAs, Reading, Symbol, TypeId};
use crate::store::{Cell, Token, Value};
use crate::{Binary, Logical};

impl<'m> Cx<'m> {
    /// `owner` is the instance that holds the value, for bounds that are expressions.
    #[inline(always)]
    pub(crate) fn stored(&self, cell: Cell, reading: Reading, owner: &Val<'m>) -> Val<'m> {
        use ReadAs::Anything;
        let data = match (self.store.value(cell), reading.sort) {
            (Value::Instance(id), ReadAs::Instance | Anything) => return Val::instance(id),
            (Value::Real(value), ReadAs::Real | ReadAs::Number | Anything) => Data::Real(value),
            (Value::Text(text), ReadAs::Text | Anything) => Data::Text(text),
            (Value::List(_), ReadAs::Aggregate(domain))
                if let Domain::Aggregate(of) = &self.schema[domain] =>
            {
                Data::Stored(cell, of)
            }
            (Value::Unset, _) => return Val::UNSET,
            _ => return self.seldom_stored(cell, reading, owner),
        };
        Val { data, tag: Tag::of(reading.ty) }
    }

    pub(crate) fn stored_as(&self, cell: Cell, ty: TypeId, owner: &Val<'m>) -> Val<'m> {
        self.stored(cell, self.schema.reading_of_type(ty), owner)
    }

    #[inline(never)]
    fn seldom_stored(&self, cell: Cell, reading: Reading, owner: &Val<'m>) -> Val<'m> {
        let value = match (self.store.value(cell), reading.sort) {
            (Value::Integer(value), _) => Val::integer(value),
            (Value::Item(item), ReadAs::Item(_)) => Data::Item(item).into(),
            (Value::Item(item), _) => item.logical().map_or(Data::Item(item), Data::Logical).into(),
            (Value::List(_), ReadAs::AggregateWithComputedBounds(_) | ReadAs::Anything) => {
                return self.with_elements(cell, reading, owner);
            }
            (Value::Typed(ty, inner), _) => {
                let value = self.stored_as(inner, ty, owner);
                return self.fitted(Val { tag: value.tag.selected(), ..value }, reading);
            }
            (Value::Token(Token::Binary, digits), _) => {
                Data::Binary(Binary::from_digits(digits).unwrap_or_default().bits().into()).into()
            }
            (Value::Token(Token::External, name), _) => {
                self.schema.constant(name).map_or(Val::UNSET, |constant| self.constant(constant))
            }
            _ => return Val::UNSET,
        };
        let value = self.fitted(value, reading);
        match reading.ty {
            Some(ty) if value.exists() => Val { tag: value.tag.declared_as(ty), ..value },
            _ => value,
        }
    }

    /// An aggregate whose elements are read now: its bounds need its owner, or it has no declared type.
    fn with_elements(&self, list: Cell, reading: Reading, owner: &Val<'m>) -> Val<'m> {
        let of = if let ReadAs::AggregateWithComputedBounds(domain) = reading.sort
            && let Domain::Aggregate(of) = &self.schema[domain]
        {
            Some(of)
        } else {
            None
        };
        let element = of.map_or(Reading::ANYTHING, |of| self.schema.reading(of.element));
        let value = self.finish(Aggregate {
            kind: of.map(|of| of.kind),
            low: of.and_then(|of| self.bound(of.low, owner)),
            high: of.and_then(|of| self.bound(of.high, owner)),
            items: self
                .store
                .arena
                .items(list)
                .iter()
                .map(|&cell| self.stored(cell, element, owner))
                .collect(),
            ..Aggregate::default()
        });
        Val { tag: Tag::of(reading.ty.filter(|_| value.exists())), ..value }
    }

    /// The value if it is of the sort, and else `?`; and so for each of its elements.
    pub(crate) fn fitted(&self, value: Val<'m>, reading: Reading) -> Val<'m> {
        let fits = match (reading.sort, &value.data) {
            // As a reader takes an integer that a file has for a `REAL`.
            (ReadAs::Real, _) if let Some(whole) = value.written_integer() => {
                return Val { data: Data::Real(whole as f64), tag: value.tag.of_real() };
            }
            (ReadAs::Anything, _)
            | (ReadAs::Integer | ReadAs::Number, Data::Integer(_))
            | (ReadAs::Real | ReadAs::Number, Data::Real(_))
            | (ReadAs::Logical, Data::Logical(_))
            | (ReadAs::Binary, Data::Binary(_))
            | (ReadAs::Instance, Data::Instance(_) | Data::Built(_)) => true,
            (ReadAs::Boolean, Data::Logical(truth)) => *truth != Logical::Unknown,
            (ReadAs::Text, _) => self.text_of(&value).is_some(),
            (ReadAs::Item(ty), Data::Item(item)) => self.has_item(ty, *item),
            (ReadAs::Aggregate(domain) | ReadAs::AggregateWithComputedBounds(domain), _) => {
                return self.with_fitted_elements(value, domain);
            }
            _ => false,
        };
        if fits { value } else { Val::UNSET }
    }

    fn has_item(&self, enumeration: TypeId, item: Symbol) -> bool {
        matches!(self.schema.base_of_type(enumeration), Base::Enumeration(items) if items.contains(&item))
    }

    fn with_fitted_elements(&self, value: Val<'m>, domain: DomainId) -> Val<'m> {
        let (Some(items), Domain::Aggregate(of)) = (self.items(&value), &self.schema[domain]) else {
            return Val::UNSET;
        };
        let element = self.schema.reading(of.element);
        if matches!(value.data, Data::Stored(_, own) if self.schema.reading(own.element).sort == element.sort)
        {
            return value;
        }
        let mut aggregate = items.to_aggregate();
        aggregate.items.iter_mut().for_each(|item| *item = self.fitted(item.clone(), element));
        Val { tag: value.tag, ..self.finish(aggregate) }
    }

    /// Whether reading the cell gives `?` for anything that is not `$`.
    pub(crate) fn loses_values(&self, cell: Cell, value: &Val<'m>) -> bool {
        match (self.store.value(cell), self.items(value)) {
            (Value::Typed(_, inner), _) if inner != Cell::UNSET => self.loses_values(inner, value),
            (Value::List(cells), Some(items)) => {
                cells.iter().zip(items.iter()).any(|(&cell, item)| self.loses_values(cell, &item))
            }
            (Value::Token(Token::External, _), _) => true,
            _ => cell != Cell::UNSET && value.is_unset(),
        }
    }

    /// An integer that is given to something declared as a `REAL`. It is a real from then on, but `TYPEOF` and
    /// `FORMAT` still see the integer.
    pub fn as_real(&self, value: &Val<'m>) -> Val<'m> {
        match value.data {
            Data::Integer(whole) => Val { data: Data::Real(whole as f64), tag: value.tag.of_integer() },
            _ => value.clone(),
        }
    }
}
