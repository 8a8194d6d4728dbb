//! Values while an expression is evaluated. They are cheap to clone, and borrow from the model.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::planned::Path;
use crate::Logical;
use crate::schema::{AggregateDomain, AggregateKind, AttributeId, EntityId, Named, Shape, Symbol, TypeId};
use crate::store::{Cell, InstanceId};

/// A value of any EXPRESS type, or `?`.
#[derive(Debug, Clone)]
pub struct Val<'m> {
    pub(crate) data: Data<'m>,
    pub(crate) tag: Tag,
}

/// The defined type that a value was declared or written with, if any, and whether it is a select's
/// value, whose type is part of its identity. Packed, since the size of a value sets the pace.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tag(pub u32);

impl Tag {
    pub const NONE: Tag = Tag(0);
    /// Set for a real that was an integer before it was given to something declared as a `REAL`.
    const WAS_INTEGER: u32 = 1 << 31;

    #[inline]
    pub fn of(ty: Option<TypeId>) -> Tag {
        ty.map_or(Tag::NONE, Tag::declared)
    }

    /// The tag of the same number with another defined type.
    pub fn declared_as(self, ty: TypeId) -> Tag {
        Tag(Tag::declared(ty).0 | self.0 & Tag::WAS_INTEGER)
    }

    pub fn of_real(self) -> Tag {
        Tag(self.0 & !Tag::WAS_INTEGER)
    }

    pub fn of_integer(self) -> Tag {
        Tag(self.0 | Tag::WAS_INTEGER)
    }

    #[inline]
    pub fn declared(ty: TypeId) -> Tag {
        Tag((ty.0 + 1) << 1)
    }

    pub fn selected(self) -> Tag {
        Tag(self.0 | 1)
    }

    pub fn is_selected(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn ty(self) -> Option<TypeId> {
        ((self.0 & !Tag::WAS_INTEGER) >> 1).checked_sub(1).map(TypeId)
    }
}

/// Those that own something come last, so that dropping the others takes one comparison.
#[derive(Debug, Clone)]
pub(crate) enum Data<'m> {
    Unset,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Text(&'m str),
    /// A string from `TYPEOF` or `ROLESOF`, which equals every spelling of its name.
    Name(Qualified),
    Item(Symbol),
    Instance(InstanceId),
    /// An aggregate in the model, whose bounds are constants.
    Stored(Cell, &'m AggregateDomain),
    /// The `SET` of an entity's instances, or a run of it, in the order of their ids.
    Extent(&'m [InstanceId]),
    Few(Few),
    /// A set of visited instances, which only the operations of a walk are given.
    Path(Path),
    Aggregate(Rc<Aggregate<'m>>),
    Built(Rc<Built<'m>>),
    MadeText(Rc<str>),
    Binary(Rc<[bool]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Qualified {
    Declaration(Named),
    Role(AttributeId),
}

/// An aggregate with no declared bounds that is empty or has a few instances. Most that rules make
/// are such, and this needs no allocation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Few {
    pub kind: AggregateKind,
    count: u8,
    ids: [InstanceId; 4],
}

impl Few {
    #[inline]
    pub fn new(kind: AggregateKind) -> Few {
        Few { kind, count: 0, ids: [InstanceId(0); 4] }
    }

    #[inline]
    pub fn ids(&self) -> &[InstanceId] {
        &self.ids[..usize::from(self.count)]
    }

    /// Returns whether there was room.
    #[inline]
    pub fn push(&mut self, id: InstanceId) -> bool {
        let Some(place) = self.ids.get_mut(usize::from(self.count)) else { return false };
        *place = id;
        self.count += 1;
        true
    }
}

/// One thread's hold on a shape, so that its values do not all count on the one that threads share.
#[derive(Debug)]
pub(crate) struct LocalShape(pub std::sync::Arc<Shape>);

impl std::ops::Deref for LocalShape {
    type Target = Shape;

    fn deref(&self) -> &Shape {
        &self.0
    }
}

/// An entity value that an expression has constructed.
#[derive(Debug)]
pub(crate) struct Built<'m> {
    pub entities: Vec<EntityId>,
    pub shape: Rc<LocalShape>,
    pub values: RefCell<Vec<(AttributeId, Val<'m>)>>,
    /// As far as it knows: one that it refers to can be changed behind its back.
    pub height: std::cell::Cell<u32>,
    /// How many were constructed before it.
    pub serial: u64,
}

impl<'m> Built<'m> {
    pub fn get(&self, attribute: AttributeId) -> Option<Val<'m>> {
        self.values.borrow().iter().find(|value| value.0 == attribute).map(|value| value.1.clone())
    }

    /// Returns the value that it had.
    pub fn replace(&self, attribute: AttributeId, value: Val<'m>) -> Val<'m> {
        let values = &mut *self.values.borrow_mut();
        match values.iter_mut().find(|known| known.0 == attribute) {
            Some(known) => std::mem::replace(&mut known.1, value),
            None => {
                values.push((attribute, value));
                Val::UNSET
            }
        }
    }
}

/// They can form a chain of any length.
impl Drop for Built<'_> {
    fn drop(&mut self) {
        if self.height.get() > 1 {
            super::with_stack(|| self.values.get_mut().clear());
        }
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Aggregate<'m> {
    /// `None` for an initializer, which takes the kind of what it meets.
    pub kind: Option<AggregateKind>,
    pub low: Option<i64>,
    pub high: Option<i64>,
    pub items: Vec<Val<'m>>,
    /// The first position of each hash, made when a large aggregate is first searched.
    pub positions: OnceCell<Box<FxHashMap<u64, u32>>>,
    pub height: u32,
}

impl<'m> From<Data<'m>> for Val<'m> {
    #[inline]
    fn from(data: Data<'m>) -> Self {
        Val { data, tag: Tag::NONE }
    }
}

impl<'m> Val<'m> {
    /// `?`.
    pub const UNSET: Val<'m> = Val { data: Data::Unset, tag: Tag::NONE };

    /// An `INTEGER`.
    #[inline]
    pub fn integer(value: i64) -> Self {
        Data::Integer(value).into()
    }

    /// A `REAL`.
    #[inline]
    pub fn real(value: f64) -> Self {
        Data::Real(value).into()
    }

    /// A `STRING`.
    #[inline]
    pub fn text(text: &'m str) -> Self {
        Data::Text(text).into()
    }

    /// A `LOGICAL`.
    #[inline]
    pub fn logical(value: Logical) -> Self {
        Data::Logical(value).into()
    }

    /// A `BINARY`, from noughts and ones.
    pub fn bits(bits: &str) -> Self {
        Data::Binary(bits.bytes().map(|bit| bit == b'1').collect()).into()
    }

    /// The value as a condition: `UNKNOWN` unless it is a logical.
    #[inline]
    pub fn truth(&self) -> Logical {
        if let Data::Logical(value) = self.data { value } else { Logical::Unknown }
    }

    #[inline]
    pub(crate) fn is_unset(&self) -> bool {
        matches!(self.data, Data::Unset)
    }

    #[inline]
    pub(crate) fn as_instance(&self) -> Option<InstanceId> {
        if let Data::Instance(id) = self.data { Some(id) } else { None }
    }

    pub(crate) fn count(count: usize) -> Self {
        Val::integer(count as i64)
    }

    #[inline]
    pub(crate) fn as_real(&self) -> Option<f64> {
        match self.data {
            Data::Integer(value) => Some(value as f64),
            Data::Real(value) => Some(value),
            _ => None,
        }
    }

    /// An integer, or a real that is whole, as `n / 2` can be.
    #[inline]
    pub fn as_integer(&self) -> Option<i64> {
        match self.data {
            Data::Integer(value) => Some(value),
            Data::Real(value) if value.fract() == 0.0 && value.abs() < i64::MAX as f64 => Some(value as i64),
            _ => None,
        }
    }

    /// The integer that it is, or that it was before it became a `REAL`.
    pub(crate) fn written_integer(&self) -> Option<i64> {
        match self.data {
            Data::Integer(value) => Some(value),
            Data::Real(value) if self.tag.0 & Tag::WAS_INTEGER != 0 => Some(value as i64),
            _ => None,
        }
    }

    /// How deep the values that were made during evaluation nest.
    pub(crate) fn height(&self) -> u32 {
        match &self.data {
            Data::Built(built) => built.height.get(),
            Data::Aggregate(aggregate) => aggregate.height,
            Data::Few(_) => 1,
            _ => 0,
        }
    }
}
