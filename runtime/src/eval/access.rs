//! From the model into values: attributes and populations.

use super::ExtentPart;
use super::value::{Aggregate, Tag};
use super::{Cx, Data, Operand, Val};
use crate::schema::*;
use crate::store::{Cell, InstanceId, Token, Value};
use crate::{Binary, Logical};

/// The type of a list that stands where the schema has no aggregate.
const UNTYPED: &Domain = &Domain::Generic;

impl<'m> Val<'m> {
    #[inline]
    pub(crate) fn instance(id: InstanceId) -> Self {
        Data::Instance(id).into()
    }
}

impl<'m> Cx<'m> {
    /// A stored value. `owner` is the instance that holds it, for bounds that are expressions.
    #[inline]
    pub(crate) fn stored(&self, cell: Cell, domain: &'m Domain, owner: &Val<'m>) -> Val<'m> {
        match (self.store.value(cell), *domain) {
            (Value::Instance(id), _) => Val::instance(id),
            (Value::Typed(ty, inner), _) => {
                let value = self.stored_as(inner, ty, owner);
                Val { tag: value.tag.selected(), ..value }
            }
            (_, Domain::Type(ty)) => self.stored_as(cell, ty, owner),
            _ => self.plain(cell, Base::Plain(domain), owner),
        }
    }

    pub(crate) fn stored_as(&self, cell: Cell, ty: TypeId, owner: &Val<'m>) -> Val<'m> {
        let base = self.schema.base_of_type(ty);
        let value = self.plain(cell, base, owner);
        if matches!(base, Base::Select(_)) || value.is_unset() {
            value
        } else {
            Val { tag: Tag::declared(ty), ..value }
        }
    }

    #[inline]
    fn plain(&self, cell: Cell, base: Base<'m>, owner: &Val<'m>) -> Val<'m> {
        Val::from(match self.store.value(cell) {
            Value::Integer(value) => Data::Integer(value),
            Value::Real(value) => Data::Real(value),
            Value::Text(text) => Data::Text(text),
            Value::Instance(id) => Data::Instance(id),
            Value::Item(item) => match (item.logical(), base) {
                (Some(value), Base::Plain(_) | Base::Select(_)) => Data::Logical(value),
                _ => Data::Item(item),
            },
            Value::List(_) => return self.stored_list(cell, base, owner),
            Value::Typed(ty, inner) => return self.stored_as(inner, ty, owner),
            Value::Token(Token::Binary, digits) => {
                Data::Binary(Binary::from_digits(digits).unwrap_or_default().bits().into())
            }
            Value::Token(Token::External, name) => {
                return self.schema.constant(name).map_or(Val::UNSET, |constant| self.constant(constant));
            }
            Value::Unset | Value::Derived | Value::Name(_) | Value::Labelled(..) | Value::Token(..) => {
                Data::Unset
            }
        })
    }

    fn stored_list(&self, list: Cell, base: Base<'m>, owner: &Val<'m>) -> Val<'m> {
        let of = match base {
            Base::Plain(Domain::Aggregate(of)) if !self.has_computed_bounds(of) => {
                return Data::Stored(list, of).into();
            }
            Base::Plain(Domain::Aggregate(of)) => Some(of),
            _ => None,
        };
        let element = of.map_or(UNTYPED, |of| &self.schema[of.element]);
        self.finish(Aggregate {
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
        })
    }

    #[inline]
    fn has_computed_bounds(&self, of: &AggregateDomain) -> bool {
        matches!((of.low, of.high), (Bound::Computed(_), _) | (_, Bound::Computed(_)))
            || matches!(&self.schema[of.element], Domain::Aggregate(inner) if self.has_computed_bounds(inner))
    }

    pub(crate) fn bound(&self, bound: Bound, owner: &Val<'m>) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::Fixed(value) => Some(value),
            // `LIST [1:SIZEOF(SELF.x)]` on `x` itself asks for the bound while it is being found.
            Bound::Computed(routine) => {
                let is_new = self.open_bounds.borrow_mut().insert(routine);
                let value = is_new.then(|| self.derive(routine, owner))?;
                self.open_bounds.borrow_mut().remove(&routine);
                value.as_integer()
            }
        }
    }

    #[inline]
    pub(crate) fn shape_of<'v>(&'v self, value: &'v Val<'m>) -> Option<&'v Shape> {
        match &value.data {
            Data::Instance(id) => Some(self.store.shape(*id)),
            Data::Built(built) => Some(&built.shape),
            _ => None,
        }
    }

    /// `of.attribute`. Published rules put instances of other entities in a variable, and expect
    /// the attribute of the same name.
    pub fn attribute(&self, of: &Val<'m>, attribute: AttributeId) -> Val<'m> {
        match self.shape_of(of).and_then(|shape| shape.member(attribute)) {
            Some(member) => self.member(of, member),
            None => self.attribute_named(of, &self.schema[attribute].name),
        }
    }

    /// `of.name`, where only the instance can tell which attribute that is.
    pub fn attribute_named(&self, of: &Val<'m>, name: &str) -> Val<'m> {
        let member = self.shape_of(of).and_then(|shape| shape.member_named(name, self.schema));
        member.map_or(Val::UNSET, |member| self.member(of, member))
    }

    #[inline]
    fn member(&self, of: &Val<'m>, member: &Member) -> Val<'m> {
        match (member.access, &of.data) {
            (Access::Slot(slot), Data::Instance(id)) => {
                self.stored(self.store.cell(*id, slot), &self.schema[member.domain], of)
            }
            (Access::Slot(_), Data::Built(built)) => built.get(member.attribute).unwrap_or(Val::UNSET),
            (Access::Slot(_), _) => Val::UNSET,
            (Access::Derived(routine), _) => self.derive(routine, of),
            (Access::Inverse(inverse), _) => self.inverse(of, inverse, member.domain),
        }
    }

    /// `of\entity`: the instance, if it is one of that entity.
    pub fn group(&self, of: &Val<'m>, entity: EntityId) -> Val<'m> {
        if self.shape_of(of).is_some_and(|shape| shape.is(entity)) { of.clone() } else { Val::UNSET }
    }

    /// All instances of an entity.
    pub fn extent(&self, entity: EntityId) -> Val<'m> {
        Data::Extent(self.store.extent(entity)).into()
    }

    /// The part of an entity's instances that this evaluation of a global rule is to look at.
    pub fn part_of_extent(&self, entity: EntityId) -> Val<'m> {
        let ExtentPart { number, count } = self.extent_part.get();
        let all = self.store.extent(entity);
        let boundary = |number| all.len() * number / count;
        Data::Extent(&all[boundary(number)..boundary(number + 1)]).into()
    }

    /// Notes the instances in `found` as those that a global rule objects to, and returns it.
    pub fn offenders(&self, found: &Val<'m>) -> Val<'m> {
        let items = self.items(found).into_iter().flat_map(|items| items.iter());
        self.offenders.borrow_mut().extend(items.filter_map(|item| item.as_instance()));
        found.clone()
    }

    /// `enumeration.item`, with the item in upper case.
    pub fn item(&self, ty: TypeId, name: &str) -> Val<'m> {
        self.schema
            .symbol(name)
            .map_or(Val::UNSET, |item| Val { tag: Tag::declared(ty), ..Data::Item(item).into() })
    }

    /// `EXISTS`.
    pub fn exists(&self, value: &Val<'m>) -> Logical {
        (!value.is_unset()).into()
    }

    /// `NVL`.
    pub fn nvl(&self, value: &Val<'m>, substitute: impl Operand<'m>) -> Val<'m> {
        let substitute = &*substitute.val();
        if value.is_unset() { substitute.clone() } else { value.clone() }
    }
}
