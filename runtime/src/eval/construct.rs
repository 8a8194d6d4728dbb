//! Entity values that are not in the model: constructors and `||` (ISO 10303-11, 9.2.6, 12.10).

use std::rc::Rc;

use super::value::Built;
use super::{Cx, Data, Val};
use crate::schema::{AttributeId, EntityId, Shape};

impl<'m> Cx<'m> {
    #[inline]
    fn built_shape(&self, entities: &[EntityId]) -> Rc<Shape> {
        let mut shapes = self.shapes.borrow_mut();
        if let Some(known) = shapes.get(entities) {
            return Rc::clone(known);
        }
        Rc::clone(shapes.entry(entities.to_vec()).or_insert(Rc::new(self.schema.shape(entities))))
    }

    fn build(&self, entities: Vec<EntityId>, values: Vec<(AttributeId, Val<'m>)>) -> Val<'m> {
        let height = values.iter().map(|value| value.1.height()).max().unwrap_or(0) + 1;
        if !self.allows_height(height) {
            return Val::UNSET;
        }
        self.constructed.update(|count| count + 1);
        Data::Built(Rc::new(Built { shape: self.built_shape(&entities), entities, values, height })).into()
    }

    /// `entity(a, b)`.
    pub fn construct(&self, entity: EntityId, values: &[(AttributeId, Val<'m>)]) -> Val<'m> {
        self.build(vec![entity], values.to_vec())
    }

    /// A copy of an entity value, or of the part that `only` declares.
    pub(super) fn copy_of(&self, value: &Val<'m>, only: Option<EntityId>) -> Val<'m> {
        let Some(shape) = self.shape_of(value).filter(|shape| only.is_none_or(|only| shape.is(only))) else {
            return Val::UNSET;
        };
        let (entities, slots) = match only {
            Some(only) => (vec![only], &shape.slots[shape.slots_of(only)]),
            None => (shape.leaves.clone(), &shape.slots[..]),
        };
        let values = slots.iter().filter(|slot| only.is_some() || !slot.derived);
        self.build(
            entities,
            values.map(|slot| (slot.attribute, self.attribute(value, slot.attribute))).collect(),
        )
    }

    /// `value\entity`, where it stands for that entity's own attributes alone.
    pub fn partial(&self, value: &Val<'m>, entity: EntityId) -> Val<'m> {
        self.copy_of(value, Some(entity))
    }

    /// `left || right`.
    pub fn combine(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        let built = |value: &Val<'m>| {
            if let Data::Instance(_) = value.data {
                self.copy_of(value, None).data
            } else {
                value.data.clone()
            }
        };
        let (Data::Built(left), Data::Built(right)) = (built(left), built(right)) else { return Val::UNSET };
        let mut entities = left.entities.clone();
        entities.extend(right.entities.iter().filter(|entity| !left.entities.contains(entity)));
        let kept = left.values.iter().filter(|ours| right.values.iter().all(|theirs| theirs.0 != ours.0));
        self.build(entities, kept.chain(&right.values).cloned().collect())
    }
}
