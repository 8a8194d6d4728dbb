//! Constructed values in a form that outlives their evaluation, and can be shared by threads.

use super::value::{Aggregate, Tag};
use super::{Cx, Data, Val};
use crate::Logical;
use crate::schema::{AggregateKind, AttributeId, EntityId, Symbol};
use crate::store::InstanceId;

/// A value with more parts than this is derived again instead. That also ends a cycle.
const MOST_PARTS: usize = 200;

pub(crate) struct Frozen(Tag, Part);

enum Part {
    Unset,
    Logical(Logical),
    Integer(i64),
    Real(f64),
    Text(String),
    Item(Symbol),
    Instance(InstanceId),
    Aggregate(Option<AggregateKind>, (Option<i64>, Option<i64>), Vec<Frozen>),
    Entity(Vec<EntityId>, Vec<(AttributeId, Frozen)>),
}

impl<'m> Cx<'m> {
    /// `None` unless the value has an entity value in it, and is small.
    pub(crate) fn freeze(&self, value: &Val<'m>) -> Option<Frozen> {
        let is_worthwhile = matches!(value.data, Data::Built(_)) || value.height() > 1;
        let frozen = is_worthwhile.then(|| self.freeze_within(value, &mut { MOST_PARTS }))?;
        frozen.filter(|_| !self.has_failed())
    }

    fn freeze_within(&self, value: &Val<'m>, room: &mut usize) -> Option<Frozen> {
        *room = room.checked_sub(1)?;
        let part = match (&value.data, self.items(value)) {
            (_, Some(items)) => {
                let frozen = items.iter().map(|item| self.freeze_within(&item, room));
                Part::Aggregate(items.kind, items.bounds(), frozen.collect::<Option<_>>()?)
            }
            (Data::Built(built), _) => {
                let values = built.values.borrow();
                let frozen = values
                    .iter()
                    .map(|(attribute, value)| Some((*attribute, self.freeze_within(value, room)?)));
                Part::Entity(built.entities.clone(), frozen.collect::<Option<_>>()?)
            }
            (Data::Unset, _) => Part::Unset,
            (&Data::Logical(value), _) => Part::Logical(value),
            (&Data::Integer(value), _) => Part::Integer(value),
            (&Data::Real(value), _) => Part::Real(value),
            (&Data::Item(item), _) => Part::Item(item),
            (&Data::Instance(id), _) => Part::Instance(id),
            (Data::Text(_) | Data::MadeText(_), _) => Part::Text(self.text_of(value)?.to_owned()),
            _ => return None,
        };
        Some(Frozen(value.tag, part))
    }

    pub(crate) fn thaw(&self, Frozen(tag, part): &Frozen) -> Val<'m> {
        let data = match *part {
            Part::Unset => Data::Unset,
            Part::Logical(value) => Data::Logical(value),
            Part::Integer(value) => Data::Integer(value),
            Part::Real(value) => Data::Real(value),
            Part::Item(item) => Data::Item(item),
            Part::Instance(id) => Data::Instance(id),
            Part::Text(ref text) => Data::MadeText(text.as_str().into()),
            Part::Aggregate(kind, (low, high), ref items) => {
                self.finish(Aggregate {
                    low,
                    high,
                    ..Aggregate::of(kind, items.iter().map(|item| self.thaw(item)).collect())
                })
                .data
            }
            Part::Entity(ref entities, ref values) => {
                self.build(
                    entities.clone(),
                    values.iter().map(|(attribute, value)| (*attribute, self.thaw(value))).collect(),
                )
                .data
            }
        };
        Val { data, tag: *tag }
    }
}
