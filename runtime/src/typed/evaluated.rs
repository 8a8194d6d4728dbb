//! Reading with an evaluator: derived and inverse attributes, the entity values that derivations
//! construct, and stored values that are faulty, of which it says what is wrong.

use super::computed::Origin;
use super::decode::Subject;
use super::{Decoder, Handle, Mismatch};
use crate::eval::{Budget, Cx, Data, Val};
use crate::schema::{Access, AttributeId, Base, Domain, EntityId, Named, Shape, TypeId};
use crate::store::Cell;
use crate::{Error, Result};

pub(super) struct Evaluation<'m> {
    pub cx: Cx<'m>,
    /// The instance, or the constructed value, whose attributes are read.
    pub this: Val<'m>,
    /// The number of `this` among the constructed values, or 0 if it is the instance.
    level: u32,
    /// The next entity value or string that the attribute being read has made.
    origin: std::cell::Cell<Origin>,
}

type Convert<'c, 'm, T> = &'c dyn Fn(&Val<'m>, &Decoder<'m>) -> Result<T, Mismatch>;

impl<'m> Decoder<'m> {
    /// A constructed value is made again, by the derivations that first made it.
    #[cold]
    pub(super) fn evaluating(subject: Subject<'m>) -> Result<Self> {
        let mut evaluation = Evaluation::new(Cx::new(subject.store), Val::instance(subject.id));
        let mut origins = Vec::new();
        while let number @ 1.. =
            origins.last().map_or(subject.handle.computed, |origin: &Origin| origin.parent)
        {
            origins.push(subject.computed.origin(number).ok_or(Error::ForeignRef)?);
        }
        for origin in origins.into_iter().rev() {
            evaluation.level = origin.parent;
            let mut built = Vec::new();
            constructed_in(&evaluation.evaluate(subject, origin.attribute)?, &mut built);
            evaluation.this = built.into_iter().nth(origin.ordinal).ok_or(Error::Removed)?;
        }
        evaluation.level = subject.handle.computed;
        Ok(Decoder { subject, evaluation: Some(evaluation) })
    }

    /// For a value of an entity that is in no model, and is decoded as the subject's handle. The
    /// subject's store must be empty.
    pub(super) fn standing_for(subject: Subject<'m>, entity: EntityId) -> (Self, Val<'m>) {
        let cx = Cx::new(subject.store);
        let value = cx.construct(entity, &[]);
        (Decoder { subject, evaluation: Some(Evaluation::new(cx, value.clone())) }, value)
    }

    #[inline(never)]
    pub(super) fn read_in_full<T>(&self, attribute: AttributeId, convert: Convert<'_, 'm, T>) -> Result<T> {
        let Some(evaluation) = &self.evaluation else {
            return Decoder::evaluating(self.subject)?.read_in_full(attribute, convert);
        };
        let (value, cell) = evaluation.fetch(self.subject, attribute)?;
        let unlimited = Budget { steps: u64::MAX, depth: u32::MAX };
        let is_damaged = || cell.is_some_and(|cell| evaluation.cx.loses_values(cell, &value));
        match evaluation.cx.evaluate(unlimited, || (convert(&value, self), is_damaged())) {
            Ok((Ok(converted), false)) => Ok(converted),
            _ => Err(evaluation.mismatch(self.subject, attribute, &value, cell)),
        }
    }
}

/// The entity values in `value`, in the order in which decoding meets them.
fn constructed_in<'m>(value: &Val<'m>, into: &mut Vec<Val<'m>>) {
    match &value.data {
        Data::Built(_) => into.push(value.clone()),
        Data::Aggregate(aggregate) => aggregate.items.iter().for_each(|item| constructed_in(item, into)),
        _ => {}
    }
}

impl<'m> Evaluation<'m> {
    fn new(cx: Cx<'m>, this: Val<'m>) -> Box<Self> {
        let origin = Origin { parent: 0, attribute: AttributeId(0), ordinal: 0 }.into();
        Box::new(Evaluation { cx, this, level: 0, origin })
    }

    pub fn shape(&self) -> Option<&Shape> {
        self.cx.shape_of(&self.this)
    }

    fn evaluate(&self, subject: Subject<'m>, attribute: AttributeId) -> Result<Val<'m>> {
        let error = |message| {
            Error::attribute(Some(subject.handle.name), self.cx.schema.attribute_path(attribute), message)
        };
        subject.store.check_in_step(subject.id, attribute).map_err(error)?;
        let member = self.shape().and_then(|shape| shape.member(attribute));
        let value = self.cx.evaluate(Budget::default_for(subject.store), || {
            match member.map(|member| member.access) {
                Some(Access::Derived(_)) => {
                    subject.computed.derived(&self.cx, (subject.id, self.level, attribute), &self.this)
                }
                _ => self.cx.attribute(&self.this, attribute),
            }
        });
        value.map_err(|failure| error(format!("cannot be derived: {}", failure.message)))
    }

    /// The value, and the cell that holds it if it is stored.
    fn fetch(&self, subject: Subject<'m>, attribute: AttributeId) -> Result<(Val<'m>, Option<Cell>)> {
        self.origin.set(Origin { parent: subject.handle.computed, attribute, ordinal: 0 });
        let cell = self.slot(attribute).map(|slot| subject.store.cell(subject.id, slot));
        Ok((self.evaluate(subject, attribute)?, cell))
    }

    /// Where the attribute is stored, unless it is computed or belongs to a constructed value.
    fn slot(&self, attribute: AttributeId) -> Option<usize> {
        let shape = self.cx.store.shape(self.this.as_instance()?);
        if let Access::Slot(slot) = shape.member(attribute)?.access { Some(slot) } else { None }
    }

    fn mismatch(
        &self,
        subject: Subject,
        attribute: AttributeId,
        value: &Val<'m>,
        cell: Option<Cell>,
    ) -> Error {
        let member = self.shape().and_then(|shape| shape.member(attribute));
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
            instance: Some(subject.handle.name),
            attribute: self.cx.schema.attribute_path(attribute),
            message: format!("expected {expected}, found {}", if is_absent { "no value" } else { &found }),
            is_absent,
        }
    }

    fn next_origin(&self) -> Origin {
        let origin = self.origin.get();
        self.origin.replace(Origin { ordinal: origin.ordinal + 1, ..origin })
    }

    /// The handle of the next entity value in the attribute that is being read.
    pub fn next_constructed(&self, subject: Subject) -> Handle {
        if subject.store.records.is_empty() {
            return subject.handle;
        }
        subject.handle.constructed(subject.computed.number(self.next_origin()))
    }

    /// A string that a derivation has made, kept until the model changes.
    pub fn kept_text(&self, subject: Subject<'m>, value: &Val<'m>) -> Result<&'m str, Mismatch> {
        let text = self.cx.text_of(value).ok_or(Mismatch)?;
        Ok(subject.computed.keep(subject.store.records.len(), subject.id, self.next_origin(), text))
    }

    /// A file must name the type of a select's value, but a derivation need not. The nearest member
    /// that can hold such a value takes it.
    pub fn member_for_untyped(&self, select: TypeId, value: &Val<'m>) -> Option<usize> {
        if self.slot(self.origin.get().attribute).is_some() {
            return None;
        }
        let leaves = self.cx.schema.leaves_by_distance(select, |_| true);
        let holds = |leaf| matches!(leaf, Named::Type(ty) if self.could_be(value, ty));
        leaves.into_iter().find(|&(_, leaf)| holds(leaf)).map(|(position, _)| position)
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
}
