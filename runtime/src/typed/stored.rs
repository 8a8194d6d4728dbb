//! Reading a stored cell with no evaluator. Numbers, strings, references and lists of them need only the
//! cell (`Typed::from_cell`); selects and enumerations need its type too, which a [`CellReader`] has.
//! Both give up at anything faulty or unusual, and `evaluated` then reads the value or says what is wrong.

use crate::eval::{Data, Tag, Val};
use crate::schema::{Base, Domain, DomainId, Schema, TypeId};
use crate::store::{Cell, Store, Value};

/// How the cells of one type are read. All elements of an aggregate share one.
#[derive(Clone, Copy)]
pub(super) struct CellReader<'m> {
    base: Base<'m>,
    tag: Tag,
}

impl<'m> CellReader<'m> {
    #[inline]
    pub fn new(schema: &'m Schema, domain: DomainId) -> Self {
        match &schema[domain] {
            Domain::Type(ty) => CellReader::of_type(schema, *ty),
            plain => CellReader { base: Base::Plain(plain), tag: Tag::NONE },
        }
    }

    #[inline]
    fn of_type(schema: &'m Schema, ty: TypeId) -> Self {
        let base = schema.base_of_type(ty);
        CellReader { base, tag: if let Base::Select(_) = base { Tag::NONE } else { Tag::declared(ty) } }
    }

    #[inline(always)]
    pub fn read(self, store: &'m Store, cell: Cell) -> Option<Val<'m>> {
        let data = match (store.value(cell), self.base) {
            (Value::Unset, _) => return Some(Val::UNSET),
            (Value::Instance(id), _) => return Some(Val::instance(id)),
            (Value::Typed(ty, inner), _) => return read_typed(store, ty, inner),
            (Value::Integer(value), _) => Data::Integer(value),
            (Value::Real(value), _) => Data::Real(value),
            (Value::Text(text), _) => Data::Text(text),
            (Value::Item(item), Base::Enumeration(_)) => Data::Item(item),
            (Value::Item(item), _) => item.logical().map_or(Data::Item(item), Data::Logical),
            (Value::List(_), Base::Plain(Domain::Aggregate(of))) => Data::Stored(cell, of),
            _ => return None,
        };
        Some(Val { data, tag: self.tag })
    }
}

fn read_typed(store: &Store, ty: TypeId, inner: Cell) -> Option<Val<'_>> {
    CellReader::of_type(&store.schema, ty).read(store, inner).filter(|value| value.tag.ty().is_some())
}
