//! Entity values that are not in the model: constructors and `||` (ISO 10303-11, 9.2.6, 12.10).

use std::rc::{Rc, Weak};

use super::value::{Built, LocalShape};
use super::{Cx, Data, Val};
use crate::schema::{AttributeId, EntityId};

/// The entity values that may be on cycles, which are broken when the context ends.
#[derive(Default)]
pub(super) struct Linked<'m>(Vec<Weak<Built<'m>>>);

impl Drop for Linked<'_> {
    fn drop(&mut self) {
        self.0.iter().filter_map(Weak::upgrade).for_each(|built| drop(built.values.take()));
    }
}

impl<'m> Cx<'m> {
    #[inline]
    fn built_shape(&self, entities: &[EntityId]) -> Rc<LocalShape> {
        let mut shapes = self.shapes.borrow_mut();
        if let Some(known) = shapes.get(entities) {
            return Rc::clone(known);
        }
        Rc::clone(
            shapes
                .entry(entities.to_vec())
                .or_insert(Rc::new(LocalShape(self.schema.shared_shape(entities)))),
        )
    }

    /// [`Cx::construct_complex`], for a caller that owns the lists.
    pub fn build(&self, entities: Vec<EntityId>, values: Vec<(AttributeId, Val<'m>)>) -> Val<'m> {
        let height = values.iter().map(|value| value.1.height()).max().unwrap_or(0) + 1;
        if !self.allows_height(height) {
            return Val::UNSET;
        }
        let shape = self.built_shape(&entities);
        let serial = self.constructed.replace(self.constructed.get() + 1);
        Data::Built(Rc::new(Built { shape, entities, values: values.into(), height: height.into(), serial }))
            .into()
    }

    /// The entity value in `variable`, for an attribute of it to be assigned. All variables that hold
    /// it see the change. But a function changes nothing outside itself: an instance of the model, of
    /// a constant or of its caller is copied first.
    pub(super) fn changeable(&self, variable: &mut Val<'m>) -> Option<Rc<Built<'m>>> {
        let is_own = |built: &Built| {
            built.serial >= self.constructed_before_call.get()
                && !self.constant_serials.borrow().iter().any(|serials| serials.contains(&built.serial))
        };
        variable.data = match &variable.data {
            Data::Built(built) if is_own(built) => return Some(Rc::clone(built)),
            Data::Built(built) => self.build(built.entities.clone(), built.values.borrow().clone()).data,
            Data::Instance(_) => self.copy_of(variable, None).data,
            _ => return None,
        };
        if let Data::Built(built) = &variable.data { Some(Rc::clone(built)) } else { None }
    }

    /// Notes that an entity value may now be on a cycle.
    pub(super) fn note_link(&self, built: &Rc<Built<'m>>) {
        // What a cycle holds is freed late, so the budget must end a runaway rule sooner.
        const STEPS: usize = 16;
        self.spend(STEPS);
        let linked = &mut self.linked.borrow_mut().0;
        if linked.len() == linked.capacity() {
            linked.retain(|built| built.strong_count() > 0);
            linked.reserve(linked.len());
        }
        linked.push(Rc::downgrade(built));
    }

    /// `entity(a, b)`.
    pub fn construct(&self, entity: EntityId, values: &[(AttributeId, Val<'m>)]) -> Val<'m> {
        self.build(vec![entity], values.to_vec())
    }

    /// `first(a) || second(b)`.
    pub fn construct_complex(&self, entities: &[EntityId], values: &[(AttributeId, Val<'m>)]) -> Val<'m> {
        self.build(entities.to_vec(), values.to_vec())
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
        let (ours, theirs) = (left.values.borrow(), right.values.borrow());
        let kept = ours.iter().filter(|one| theirs.iter().all(|other| other.0 != one.0));
        self.build(entities, kept.chain(&*theirs).cloned().collect())
    }
}
