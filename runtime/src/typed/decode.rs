//! From the model to generated types.

use std::cell::Cell;
use std::collections::VecDeque;

use super::computed::{Computed, Origin};
use super::{Entity, Handle, Mismatch, Ref, Typed};
use crate::eval::{Budget, Cx, Data, Val};
use crate::schema::{Access, AttributeId, Base, Domain, EntityId, Named, Shape, TypeId, Underlying};
use crate::store::{InstanceId, Value};
use crate::{Error, Result, Store};

/// Reads the attributes of one instance.
pub struct Decoder<'m> {
    pub(super) cx: Cx<'m>,
    computed: &'m Computed,
    handle: Handle,
    /// The instance, or the one whose derivation constructs it.
    id: InstanceId,
    this: Val<'m>,
    /// The number of `this` among the constructed values, or 0 if it is the instance.
    level: u32,
    /// The next entity value that the attribute being read constructs.
    origin: Cell<Origin>,
}

/// The values of an entity's fields: a tuple of up to eight.
pub trait Fields: Sized {
    fn decode(from: &Decoder, attributes: &[AttributeId]) -> Result<Self>;
}

macro_rules! fields {
    ($(($($field:ident $at:literal),*))*) => {$(
        impl<$($field: Typed),*> Fields for ($($field,)*) {
            fn decode(_from: &Decoder, _attributes: &[AttributeId]) -> Result<Self> {
                Ok(($(_from.field::<$field>(_attributes[$at])?,)*))
            }
        }
    )*};
}

fields! {
    ()
    (A 0)
    (A 0, B 1)
    (A 0, B 1, C 2)
    (A 0, B 1, C 2, D 3)
    (A 0, B 1, C 2, D 3, E 4)
    (A 0, B 1, C 2, D 3, E 4, F 5)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6)
    (A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7)
}

impl<'m> Decoder<'m> {
    pub(super) fn new(
        store: &'m Store,
        computed: &'m Computed,
        handle: Handle,
        id: InstanceId,
    ) -> Result<Self> {
        let origin = Cell::new(Origin { parent: handle.computed, attribute: AttributeId(0), ordinal: 0 });
        let mut decoder =
            Decoder { cx: Cx::new(store), computed, handle, id, this: Val::instance(id), level: 0, origin };
        let mut origins = Vec::new();
        while let number @ 1.. = origins.last().map_or(handle.computed, |origin: &Origin| origin.parent) {
            origins.push(computed.origin(number).ok_or(Error::ForeignRef)?);
        }
        for origin in origins.into_iter().rev() {
            decoder.level = origin.parent;
            let value = decoder.evaluate(origin.attribute)?;
            let mut built = Vec::new();
            decoder.constructed(&value, &mut built);
            decoder.this = built.into_iter().nth(origin.ordinal).ok_or(Error::Removed)?;
        }
        decoder.level = handle.computed;
        Ok(decoder)
    }

    /// For a value of an entity that is in no model, and is decoded as `handle`.
    pub(super) fn standing_for(
        store: &'m Store,
        computed: &'m Computed,
        handle: Handle,
        entity: EntityId,
    ) -> Self {
        let cx = Cx::new(store);
        let origin = Cell::new(Origin { parent: 0, attribute: AttributeId(0), ordinal: 0 });
        Decoder { this: cx.construct(entity, &[]), cx, computed, handle, id: InstanceId(0), level: 0, origin }
    }

    pub(super) fn this(&self) -> &Val<'m> {
        &self.this
    }

    pub(super) fn shape(&self) -> &Shape {
        self.cx.shape_of(&self.this).unwrap_or_else(|| self.cx.store.shape(self.id))
    }

    fn constructed(&self, value: &Val<'m>, into: &mut Vec<Val<'m>>) {
        match &value.data {
            Data::Built(_) => into.push(value.clone()),
            Data::Aggregate(aggregate) => {
                aggregate.items.iter().for_each(|item| self.constructed(item, into))
            }
            _ => {}
        }
    }

    pub(super) fn is(&self, entity: EntityId) -> bool {
        self.cx.has_type(&self.this, Named::Entity(entity))
    }

    fn error(&self, attribute: AttributeId, message: String) -> Error {
        Error::attribute(Some(self.handle.name), self.cx.schema.attribute_path(attribute), message)
    }

    fn evaluate(&self, attribute: AttributeId) -> Result<Val<'m>> {
        self.cx.store.check_in_step(self.id, attribute).map_err(|message| self.error(attribute, message))?;
        let member = self.cx.shape_of(&self.this).and_then(|shape| shape.member(attribute));
        let value = self.cx.evaluate(Budget::default_for(self.cx.store), || {
            match member.map(|member| member.access) {
                Some(Access::Derived(_)) => {
                    self.computed.derived(&self.cx, (self.id, self.level, attribute), &self.this)
                }
                _ => self.cx.attribute(&self.this, attribute),
            }
        });
        value.map_err(|failure| self.error(attribute, format!("cannot be derived: {}", failure.message)))
    }

    /// Whether a stored value has anything that evaluation takes for `?`, though it is not `$`.
    fn is_damaged(&self, cell: crate::store::Cell) -> bool {
        let store = self.cx.store;
        match store.value(cell) {
            Value::List(items) => items.iter().any(|&item| self.is_damaged(item)),
            Value::Typed(_, inner) => inner == crate::store::Cell::UNSET || self.is_damaged(inner),
            Value::Token(token, _) => token != crate::store::Token::Binary,
            value => matches!(value, Value::Derived | Value::Name(_) | Value::Labelled(..)),
        }
    }

    fn read<T>(
        &self,
        attribute: AttributeId,
        convert: impl FnOnce(&Val<'m>) -> Result<T, Mismatch>,
    ) -> Result<T> {
        let (value, cell) = self.fetch(attribute)?;
        let result = self.cx.evaluate(Budget { steps: u64::MAX, depth: u32::MAX }, || convert(&value));
        let converted =
            result.ok().and_then(Result::ok).filter(|_| !cell.is_some_and(|cell| self.is_damaged(cell)));
        converted.ok_or_else(|| self.mismatch(attribute, &value, cell))
    }

    /// The value, and the cell that holds it if it is stored.
    fn fetch(&self, attribute: AttributeId) -> Result<(Val<'m>, Option<crate::store::Cell>)> {
        self.origin.set(Origin { parent: self.handle.computed, attribute, ordinal: 0 });
        let cell = match (
            &self.this.data,
            self.cx.store.shape(self.id).member(attribute).map(|member| member.access),
        ) {
            (Data::Instance(id), Some(Access::Slot(slot))) => Some(self.cx.store.cell(*id, slot)),
            _ => None,
        };
        Ok((self.evaluate(attribute)?, cell))
    }

    fn mismatch(&self, attribute: AttributeId, value: &Val<'m>, cell: Option<crate::store::Cell>) -> Error {
        let member = self.cx.shape_of(&self.this).and_then(|shape| shape.member(attribute));
        let expected = member.map_or_else(String::new, |member| self.cx.schema.describe(member.domain));
        let found = match cell {
            Some(cell) => self.cx.store.describe(cell),
            None => if value.is_unset() { "no single value" } else { "a value of another type" }.to_owned(),
        };
        let users = |inverse, domain| self.cx.inverse_users(&self.this, inverse, domain).count();
        let is_absent = value.is_unset()
            && member.is_some_and(|member| match member.access {
                Access::Slot(_) => false,
                Access::Derived(_) => true,
                Access::Inverse(inverse) => users(inverse, member.domain) == 0,
            });
        Error::Attribute {
            instance: Some(self.handle.name),
            attribute: self.cx.schema.attribute_path(attribute),
            message: format!("expected {expected}, found {}", if is_absent { "no value" } else { &found }),
            is_absent,
        }
    }

    /// The value of an attribute.
    pub fn field<T: Typed>(&self, attribute: AttributeId) -> Result<T> {
        self.read(attribute, |value| T::decode(value, self))
    }

    /// The values of some attributes.
    pub fn fields<T: Fields>(&self, attributes: &[AttributeId]) -> Result<T> {
        T::decode(self, attributes)
    }

    /// A value inside a variant or a newtype.
    pub fn wrapped<T: Typed, W>(&self, value: &Val<'m>, wrap: fn(T) -> W) -> Result<W, Mismatch> {
        T::decode(value, self).map(wrap)
    }

    /// The value of a string attribute; `None` only if it is `optional`.
    pub(super) fn text(&self, attribute: AttributeId, optional: bool) -> Result<Option<&'m str>> {
        self.read(attribute, |value| match (&value.data, self.cx.text_of(value)) {
            (Data::Text(text), _) => Ok(Some(*text)),
            (_, Some(made)) => {
                Ok(Some(self.computed.keep(self.cx.store.records.len(), self.id, self.origin.get(), made)))
            }
            (Data::Unset, _) if optional => Ok(None),
            _ => Err(Mismatch),
        })
    }

    pub(super) fn reference<T: Entity>(&self, value: &Val) -> Result<Ref<T>, Mismatch> {
        match &value.data {
            Data::Instance(id) if self.cx.store.shape(*id).is(T::ID) => {
                Ok(Ref::new(Handle::of(self.cx.store, *id)))
            }
            Data::Built(_) if self.cx.store.records.is_empty() => Ok(Ref::new(self.handle)),
            Data::Built(built) if built.shape.is(T::ID) => {
                let origin = self.origin.get();
                self.origin.set(Origin { ordinal: origin.ordinal + 1, ..origin });
                Ok(Ref::new(Handle { computed: self.computed.number(origin), ..self.handle }))
            }
            _ => Err(Mismatch),
        }
    }

    /// The position of a value among the items of an enumeration.
    pub fn item(&self, ty: TypeId, value: &Val) -> Option<usize> {
        let (Base::Enumeration(items), Data::Item(item)) = (self.cx.schema.base_of_type(ty), &value.data)
        else {
            return None;
        };
        items.iter().position(|other| other == item)
    }

    /// The position of the member of a select that holds a value: the nearest way to the most
    /// specific type that the value has.
    pub fn member(&self, select: TypeId, value: &Val<'m>) -> Option<usize> {
        let schema = self.cx.schema;
        let members = |ty: TypeId| {
            if let Underlying::Select(members) = &schema[ty].underlying { &members[..] } else { &[] }
        };
        let is_untyped = value.tag.ty().is_none() && self.cx.shape_of(value).is_none() && !value.is_unset();
        let mut pending: VecDeque<_> = members(select).iter().copied().enumerate().collect();
        let mut seen = vec![select];
        let mut best = None;
        while let Some((position, member)) = pending.pop_front() {
            match member {
                Named::Type(inner) if schema.is_select(inner) => {
                    if seen.contains(&inner) || !(is_untyped || self.cx.has_type(value, member)) {
                        continue;
                    }
                    seen.push(inner);
                    pending.extend(members(inner).iter().map(|&member| (position, member)));
                }
                Named::Type(ty) if is_untyped && self.was_computed() && self.could_be(value, ty) => {
                    return Some(position);
                }
                _ if self.cx.has_type(value, member)
                    && best.is_none_or(|(_, best)| self.is_narrower(member, best)) =>
                {
                    best = Some((position, member));
                }
                _ => {}
            }
        }
        best.map(|best| best.0)
    }

    /// A file must name the type of a select's value, but a derivation need not.
    fn was_computed(&self) -> bool {
        let member = self.cx.store.shape(self.id).member(self.origin.get().attribute);
        self.handle.computed != 0 || !member.is_some_and(|member| matches!(member.access, Access::Slot(_)))
    }

    fn could_be(&self, value: &Val<'m>, ty: TypeId) -> bool {
        match self.cx.schema.base_of_type(ty) {
            Base::Plain(Domain::Integer) => matches!(value.data, Data::Integer(_)),
            Base::Plain(Domain::Real | Domain::Number) => value.as_real().is_some(),
            Base::Plain(Domain::Boolean | Domain::Logical) => matches!(value.data, Data::Logical(_)),
            Base::Plain(Domain::String(_)) => self.cx.text_of(value).is_some(),
            Base::Plain(Domain::Binary(_)) => matches!(value.data, Data::Binary(_)),
            Base::Plain(Domain::Aggregate(_)) => self.cx.items(value).is_some(),
            _ => false,
        }
    }

    fn is_narrower(&self, member: Named, than: Named) -> bool {
        member != than
            && match (member, than) {
                (Named::Entity(entity), Named::Entity(than)) => {
                    self.cx.schema.ancestry(&[entity]).contains(&than)
                }
                (Named::Type(ty), Named::Type(than)) => self.cx.schema.is_kind_of(ty, than),
                _ => false,
            }
    }
}
