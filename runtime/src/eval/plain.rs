//! The operations that the code which release 0.2 generated calls, and a few that later code shares. Each
//! is one of the others in another form, and means what that means.

use std::borrow::Cow;

use super::{Cx, Data, Function, Val};
use crate::Logical;
use crate::schema::{AggregateKind, AttributeId, EntityId, Named, TypeId};

/// Not generic, since rustc would then compile the query once for each of thousands of closures.
type Condition<'c, 'm> = &'c dyn Fn(&Val<'m>) -> bool;

/// A value, or a plain Rust value that stands for one. `None` is `?`.
pub trait Operand<'m> {
    /// The value.
    fn val(&self) -> Cow<'_, Val<'m>>;
}

impl<'m> Operand<'m> for &Val<'m> {
    #[inline]
    fn val(&self) -> Cow<'_, Val<'m>> {
        Cow::Borrowed(self)
    }
}

macro_rules! plain_values {
    ($($ty:ty => $convert:expr,)*) => {$(
        impl<'m> From<$ty> for Val<'m> {
            #[inline]
            fn from(value: $ty) -> Self {
                $convert(value)
            }
        }

        impl<'m> Operand<'m> for $ty {
            #[inline]
            fn val(&self) -> Cow<'_, Val<'m>> {
                Cow::Owned(Val::from(*self))
            }
        }
    )*};
}

plain_values! {
    i64 => Val::integer,
    Option<i64> => |value: Option<i64>| value.map_or(Val::UNSET, Val::integer),
    f64 => Val::real,
    &'m str => Val::text,
    bool => |value: bool| Val::logical(value.into()),
    Logical => Val::logical,
}

impl Val<'_> {
    /// `EXISTS`.
    #[inline]
    pub fn exists(&self) -> bool {
        !self.is_unset()
    }

    /// Whether it is `TRUE`.
    #[inline]
    pub fn is_true(&self) -> bool {
        self.truth().is_true()
    }

    /// Whether it is `FALSE`.
    #[inline]
    pub fn is_false(&self) -> bool {
        self.truth().is_false()
    }
}

impl From<EntityId> for Named {
    #[inline]
    fn from(entity: EntityId) -> Named {
        Named::Entity(entity)
    }
}

impl From<TypeId> for Named {
    #[inline]
    fn from(ty: TypeId) -> Named {
        Named::Type(ty)
    }
}

impl<'m> Cx<'m> {
    /// `'schema.name' IN TYPEOF(value)`.
    #[inline]
    pub fn is_a(&self, value: &Val<'m>, named: impl Into<Named>) -> bool {
        self.has_type(value, named.into())
    }

    /// `SIZEOF`.
    pub fn size(&self, aggregate: &Val<'m>) -> Option<i64> {
        self.size_of(aggregate).as_integer()
    }

    /// `SIZEOF` of what is `?` only if the evaluation has failed.
    pub fn len(&self, aggregate: &Val<'m>) -> i64 {
        self.size(aggregate).unwrap_or(0)
    }

    /// `QUERY`.
    pub fn filter(&self, source: &Val<'m>, mut holds: Condition<'_, 'm>) -> Val<'m> {
        self.query(source, &mut holds)
    }

    /// `QUERY(x <* source | 'schema.entity' IN TYPEOF(x))`.
    pub fn those_of(&self, source: &Val<'m>, entity: EntityId) -> Val<'m> {
        self.query(source, &mut |element| self.is_a(element, entity))
    }

    /// `SIZEOF(QUERY(…))`.
    pub fn count_all(&self, source: &Val<'m>, mut holds: Condition<'_, 'm>) -> Option<i64> {
        self.count_where(source, None, &mut holds).as_integer()
    }

    /// `SIZEOF(QUERY(…))`, or `most` if that is less.
    pub fn count_up_to(&self, most: usize, source: &Val<'m>, mut holds: Condition<'_, 'm>) -> Option<i64> {
        self.count_where(source, Some(most), &mut holds).as_integer()
    }

    /// `SIZEOF(QUERY(…)) > 0`.
    pub fn any(&self, source: &Val<'m>, holds: Condition<'_, 'm>) -> Logical {
        self.gt(self.count_up_to(1, source, holds), 0)
    }

    /// `SIZEOF(QUERY(…))` in a global rule, whose [`Cx::offenders`] they are.
    pub fn count_offenders(&self, source: &Val<'m>, holds: Condition<'_, 'm>) -> Option<i64> {
        self.size(&self.offenders(&self.filter(source, holds)))
    }

    /// `SIZEOF(['schema.entity', …] * TYPEOF(value))`.
    pub fn count_types(&self, value: &Val<'m>, among: &[EntityId]) -> i64 {
        among.iter().filter(|&&entity| self.is_a(value, entity)).count() as i64
    }

    /// `SIZEOF(USEDIN(of, 'schema.entity.attribute'))`.
    pub fn count_users(&self, of: &Val<'m>, entity: EntityId, attribute: AttributeId) -> i64 {
        self.len(&self.used_as(of, entity, attribute))
    }

    /// `of\entity.attribute`.
    #[inline]
    pub fn attribute_as(&self, of: &Val<'m>, entity: EntityId, attribute: AttributeId) -> Val<'m> {
        if self.has_type(of, Named::Entity(entity)) { self.attribute(of, attribute) } else { Val::UNSET }
    }

    /// `'schema.entity' IN TYPEOF(of.attribute)`.
    pub fn attribute_is_a(&self, of: &Val<'m>, attribute: AttributeId, entity: EntityId) -> bool {
        self.is_a(&self.attribute(of, attribute), entity)
    }

    /// `of.attribute = 'text'`.
    pub fn attribute_is(&self, of: &Val<'m>, attribute: AttributeId, text: &'m str) -> Logical {
        self.eq(&self.attribute(of, attribute), text)
    }

    /// `[…]` as a `SET`.
    pub fn set(&self, items: &[Val<'m>]) -> Val<'m> {
        self.as_kind(&self.aggregate(items), 0, AggregateKind::Set)
    }

    /// `[…]` as a `BAG`.
    pub fn bag(&self, items: &[Val<'m>]) -> Val<'m> {
        self.as_kind(&self.aggregate(items), 0, AggregateKind::Bag)
    }

    /// `[…]` as a `LIST`.
    pub fn list(&self, items: &[Val<'m>]) -> Val<'m> {
        self.as_kind(&self.aggregate(items), 0, AggregateKind::List)
    }

    /// The name of an enumeration's item, in upper case.
    pub fn as_item(&self, value: &Val<'m>) -> Option<&'m str> {
        if let Data::Item(item) = value.data { Some(&self.schema[item]) } else { None }
    }

    /// The characters of a string.
    pub fn as_text<'v>(&'v self, value: &'v Val<'m>) -> Option<&'v str> {
        self.text_of(value)
    }

    /// `+`. An overflow fails the evaluation, so the result then does not matter.
    pub fn add_integers(&self, left: i64, right: i64) -> i64 {
        self.add(left, right).as_integer().unwrap_or(0)
    }

    /// `-`, likewise.
    pub fn subtract_integers(&self, left: i64, right: i64) -> i64 {
        self.subtract(left, right).as_integer().unwrap_or(0)
    }

    /// `*`, likewise.
    pub fn multiply_integers(&self, left: i64, right: i64) -> i64 {
        self.multiply(left, right).as_integer().unwrap_or(0)
    }

    /// Calls a generated procedure, which gives an aggregate of its `VAR` parameters.
    pub fn perform(&self, procedure: Function, arguments: &[Val<'m>]) -> Val<'m> {
        self.enter(&mut || procedure(self, arguments))
    }
}
