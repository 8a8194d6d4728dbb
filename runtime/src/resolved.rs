//! Reading by ids, for code that knows entities and attributes by name and looks each name up only once.
//! An id holds only for the instances of the schema that gave it.

use crate::schema::{Access, AttributeId, EntityId};
use crate::{Instance, Parameter, Schema};

/// The entity of that name, if the schema has one.
pub fn entity_id(schema: &Schema, name: &str) -> Option<EntityId> {
    schema.entity_named(name)
}

/// The attribute that `entity` declares or inherits under `name`, which is in lower case.
pub fn attribute_id(schema: &Schema, entity: EntityId, name: &str) -> Option<AttributeId> {
    schema.attribute_named(entity, name)
}

/// [`Instance::is`], by an id.
pub fn is_instance_of(instance: Instance, entity: EntityId) -> bool {
    instance.store.shape(instance.id).is(entity)
}

/// [`Instance::attribute`], by an id.
pub fn stored_value(Instance { store, id }: Instance, attribute: AttributeId) -> Option<Parameter> {
    match store.shape(id).member(attribute)?.access {
        Access::Slot(slot) => Some(store.parameter(store.cell(id, slot))),
        _ => None,
    }
}
