//! Whether a value has the type of its attribute, for edits. It asks what validation asks of a type, and
//! leaves sizes, widths, uniqueness and rules to that, since a program may build up a value in steps.

use super::{Cell, Store, Token, Value};
use crate::schema::{Domain, DomainId, Named, Slot, Symbol, TypeId, Underlying};

/// A value, perhaps inside another, and the type that it does not have.
struct Misfit(Cell, DomainId);

struct Typing<'s> {
    store: &'s Store,
    /// Narrowing a select does not change how its values are written (ISO 10303-21, 12.2.8).
    is_narrowed: bool,
}

impl Store {
    /// Why `cell` cannot be the value of `slot`, as all entities of the instance have narrowed it.
    pub(crate) fn type_fault(&self, cell: Cell, slot: &Slot) -> Option<String> {
        if slot.optional && cell == Cell::UNSET {
            return None;
        }
        let typing = Typing { store: self, is_narrowed: slot.is_narrowed() };
        let mut domains = [&slot.domain].into_iter().chain(&slot.other_domains);
        let Misfit(found, expected) = domains.try_for_each(|&domain| typing.value(cell, domain)).err()?;
        let expected = self.schema.describe(expected);
        Some(match found {
            Cell::UNSET => format!("a value is required: expected {expected}"),
            _ => format!("expected {expected}, found {}", self.describe(found)),
        })
    }
}

impl Typing<'_> {
    fn value(&self, cell: Cell, domain: DomainId) -> Result<(), Misfit> {
        let fits = match (self.store.value(cell), &self.store.schema[domain]) {
            (_, Domain::Type(ty)) => return self.defined(cell, *ty, domain),
            (Value::List(items), Domain::Aggregate(of)) => {
                let mut present = items.iter().filter(|&&item| !(of.optional && item == Cell::UNSET));
                return present.try_for_each(|&item| self.value(item, of.element));
            }
            (Value::Typed(written, inner), _) if self.is_narrowed => {
                return self.value(inner, domain).and_then(|()| self.defined(inner, written, domain));
            }
            (Value::Instance(id), Domain::Entity(entity)) => self.store.shape(id).is(*entity),
            (Value::Real(_), Domain::Real | Domain::Number)
            | (Value::Integer(_), Domain::Integer | Domain::Real | Domain::Number)
            | (Value::Text(_), Domain::String(_))
            | (Value::Token(Token::Binary, _), Domain::Binary(_)) => true,
            (Value::Item(item), Domain::Boolean) => item == Symbol::TRUE || item == Symbol::FALSE,
            (Value::Item(item), Domain::Logical) => item.logical().is_some(),
            (value, Domain::Generic) => !matches!(value, Value::Unset | Value::Name(_)),
            _ => false,
        };
        if fits { Ok(()) } else { Err(Misfit(cell, domain)) }
    }

    /// A value of the defined type `ty`, where `declared` is what a misfit is said not to be.
    fn defined(&self, cell: Cell, ty: TypeId, declared: DomainId) -> Result<(), Misfit> {
        let schema = &self.store.schema;
        let fits = match (&schema[ty].underlying, self.store.value(cell)) {
            (Underlying::Select(_), Value::Instance(id)) => self.store.shape(id).is_a(Named::Type(ty)),
            (underlying, Value::Typed(written, inner)) => {
                let takes_typed = match underlying {
                    Underlying::Select(_) => !schema[written].is_foreign,
                    _ => self.is_narrowed,
                };
                if takes_typed && schema.is_kind_of(written, ty) {
                    return self.defined(inner, written, declared);
                }
                false
            }
            (Underlying::Select(_), _) | (_, Value::Unset) => false,
            (Underlying::Domain(domain), _) => return self.value(cell, *domain),
            (Underlying::Enumeration(items), value) => {
                matches!(value, Value::Item(item) if items.contains(&item))
            }
        };
        if fits { Ok(()) } else { Err(Misfit(cell, declared)) }
    }
}
