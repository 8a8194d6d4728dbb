//! From the model to generated types.

use super::computed::Computed;
use super::evaluated::Evaluation;
use super::stored::CellReader;
use super::{Entity, Handle, Mismatch, Ref, Typed};
use crate::eval::{Data, Val};
use crate::schema::{Access, AttributeId, Base, EntityId, Shape, TypeId};
use crate::store::{Cell, InstanceId, State};
use crate::{Result, Store};

/// What a reference has been found to mean.
#[derive(Clone, Copy)]
pub(super) struct Subject<'m> {
    pub store: &'m Store,
    pub computed: &'m Computed,
    pub handle: Handle,
    /// The instance, or the one whose derivation constructs it.
    pub id: InstanceId,
}

/// Reads the attributes of one instance.
pub struct Decoder<'m> {
    pub(super) subject: Subject<'m>,
    /// `None` while it reads only stored values that are sound, since an evaluator is costly to make.
    pub(super) evaluation: Option<Box<Evaluation<'m>>>,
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
    #[inline]
    pub(super) fn new(subject: Subject<'m>) -> Result<Self> {
        if subject.handle.computed == 0 {
            Ok(Decoder::of_stored(subject))
        } else {
            Decoder::evaluating(subject)
        }
    }

    #[inline]
    pub(super) fn of_stored(subject: Subject<'m>) -> Self {
        Decoder { subject, evaluation: None }
    }

    #[inline]
    pub(super) fn shape(&self) -> &Shape {
        let constructed = self.evaluation.as_ref().and_then(|evaluation| evaluation.shape());
        constructed.unwrap_or_else(|| self.subject.store.shape(self.subject.id))
    }

    #[inline]
    pub(super) fn is(&self, entity: EntityId) -> bool {
        self.shape().is(entity)
    }

    /// The value of an attribute, as `convert` makes it.
    #[inline]
    pub(super) fn read<T>(
        &self,
        attribute: AttributeId,
        convert: impl Fn(&Val<'m>, &Decoder<'m>) -> Result<T, Mismatch>,
    ) -> Result<T> {
        if let Some(value) = self.stored(attribute)
            && let Ok(converted) = convert(&value, self)
        {
            return Ok(converted);
        }
        self.read_in_full(attribute, &convert)
    }

    /// The value of an attribute, if it can be read without an evaluator.
    #[inline(always)]
    fn stored(&self, attribute: AttributeId) -> Option<Val<'m>> {
        let Subject { store, id, .. } = self.subject;
        let member = store.shape(id).member(attribute)?;
        match member.access {
            Access::Slot(slot) if self.evaluation.is_none() && store.entry(id).state == State::Regular => {
                CellReader::new(&store.schema, member.domain).read(store, store.cell(id, slot))
            }
            _ => None,
        }
    }

    /// The value of an attribute.
    #[inline]
    pub fn field<T: Typed>(&self, attribute: AttributeId) -> Result<T> {
        let Subject { store, id, .. } = self.subject;
        let cell = if self.evaluation.is_none() { store.attribute_cell(id, attribute) } else { None };
        cell.and_then(|cell| T::from_cell(cell, store)).map_or_else(|| self.read(attribute, T::decode), Ok)
    }

    /// The values of some attributes.
    pub fn fields<T: Fields>(&self, attributes: &[AttributeId]) -> Result<T> {
        T::decode(self, attributes)
    }

    /// A value inside a variant or a newtype.
    #[inline]
    pub fn wrapped<T: Typed, W>(&self, value: &Val<'m>, wrap: fn(T) -> W) -> Result<W, Mismatch> {
        T::decode(value, self).map(wrap)
    }

    /// The cells of a stored aggregate, and how to read them without an evaluator.
    #[inline]
    pub(super) fn cells(&self, value: &Val<'m>) -> Result<(&'m [Cell], CellReader<'m>), Mismatch> {
        let Data::Stored(list, of) = value.data else { return Err(Mismatch) };
        let store = self.subject.store;
        Ok((store.arena.items(list), CellReader::new(&store.schema, of.element)))
    }

    /// Each element of an aggregate, as `convert` makes it.
    #[inline]
    pub(super) fn elements<T>(
        &self,
        value: &Val<'m>,
        convert: impl Fn(&Val<'m>, &Decoder<'m>) -> Result<T, Mismatch>,
    ) -> Result<Vec<T>, Mismatch> {
        if let Some(evaluation) = &self.evaluation {
            return evaluation
                .cx
                .items(value)
                .ok_or(Mismatch)?
                .iter()
                .map(|item| convert(&item, self))
                .collect();
        }
        let (cells, reader) = self.cells(value)?;
        let mut elements = Vec::with_capacity(cells.len());
        for &cell in cells {
            elements.push(convert(&reader.read(self.subject.store, cell).ok_or(Mismatch)?, self)?);
        }
        Ok(elements)
    }

    #[inline]
    pub(super) fn text<'v>(&'v self, value: &'v Val<'m>) -> Result<&'v str, Mismatch> {
        match (&value.data, &self.evaluation) {
            (Data::Text(text), _) => Ok(text),
            (_, Some(evaluation)) => evaluation.cx.text_of(value).ok_or(Mismatch),
            _ => Err(Mismatch),
        }
    }

    /// A string that lives as long as the model is borrowed.
    #[inline]
    pub(super) fn lent_text(&self, value: &Val<'m>) -> Result<&'m str, Mismatch> {
        match (&value.data, &self.evaluation) {
            (Data::Text(text), _) => Ok(text),
            (_, Some(evaluation)) => evaluation.kept_text(self.subject, value),
            _ => Err(Mismatch),
        }
    }

    #[inline]
    pub(super) fn reference<T: Entity>(&self, value: &Val) -> Result<Ref<T>, Mismatch> {
        let store = self.subject.store;
        match (&value.data, &self.evaluation) {
            (Data::Instance(id), _) if store.shape(*id).is(T::ID) => Ok(Ref::new(Handle::of(store, *id))),
            (Data::Built(built), Some(evaluation)) if built.shape.is(T::ID) => {
                Ok(Ref::new(evaluation.next_constructed(self.subject)))
            }
            _ => Err(Mismatch),
        }
    }

    /// The position of a value among the items of an enumeration.
    #[inline]
    pub fn item(&self, ty: TypeId, value: &Val) -> Option<usize> {
        let base = self.subject.store.schema.base_of_type(ty);
        let (Base::Enumeration(items), Data::Item(item)) = (base, &value.data) else { return None };
        items.iter().position(|other| other == item)
    }

    /// The position of the member of a select that holds a value: the nearest way to the most
    /// specific type that the value has.
    #[inline]
    pub fn member(&self, select: TypeId, value: &Val<'m>) -> Option<usize> {
        let store = self.subject.store;
        match (&value.data, value.tag.ty()) {
            (Data::Instance(id), _) => store.schema.member_for_shape(select, store.shape(*id)),
            (Data::Built(built), _) => store.schema.member_for_shape(select, &built.shape),
            (_, Some(ty)) => store.schema.member_for_type(select, ty),
            _ => self.evaluation.as_ref()?.member_for_untyped(select, value),
        }
    }
}
