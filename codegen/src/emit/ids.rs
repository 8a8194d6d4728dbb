//! The constants by which generated code names entries of the tables. Numbers stand only here, so
//! a change to the schema leaves the rest of the file as it was.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::model::*;

use super::text::module;
use super::{Context, Emitter};
use crate::names;

/// What some generated code refers to.
#[derive(Default)]
pub(crate) struct Uses {
    named: BTreeSet<Named>,
    attributes: BTreeSet<AttributeId>,
    pub attribute_names: BTreeSet<String>,
    constants: BTreeSet<RoutineId>,
    pub routines: BTreeSet<RoutineId>,
    pub functions: BTreeSet<FunctionId>,
}

impl Emitter<'_> {
    /// The constant's name inside `ids`.
    pub fn id(&mut self, named: Named) -> String {
        self.uses.named.insert(named);
        names::id(&self.schema.naming(named).name)
    }

    /// Likewise.
    pub fn attribute_id(&mut self, id: AttributeId) -> String {
        self.uses.attributes.insert(id);
        format!(
            "{}::{}",
            names::id_module(&self.schema[id.entity].naming.name),
            names::id(&self.schema[id].name)
        )
    }

    pub fn id_path(&mut self, named: Named) -> String {
        format!("ids::{}", self.id(named))
    }

    pub fn attribute_path(&mut self, id: AttributeId) -> String {
        format!("ids::{}", self.attribute_id(id))
    }

    pub fn constant_path(&mut self, routine: RoutineId) -> String {
        self.uses.constants.insert(routine);
        self.uses.routines.insert(routine);
        format!("ids::constant::{}", self.names.constant(routine))
    }
}

impl Uses {
    pub(super) fn extend(&mut self, other: Uses) {
        self.named.extend(other.named);
        self.attributes.extend(other.attributes);
        self.attribute_names.extend(other.attribute_names);
        self.constants.extend(other.constants);
        self.routines.extend(other.routines);
        self.functions.extend(other.functions);
    }

    /// Any subtype may derive an attribute that is read, and the runtime falls back on its name.
    pub(super) fn add_derivations(&mut self, schema: &Schema) {
        let names: BTreeSet<_> =
            self.attributes.iter().map(|&id| &schema[id].name).chain(&self.attribute_names).collect();
        let unique: BTreeSet<_> = schema
            .entities
            .iter()
            .flat_map(|entity| &entity.unique_rules)
            .flat_map(|rule| &rule.attributes)
            .collect();
        for attribute in schema.entities.iter().flat_map(|entity| &entity.attributes) {
            let is_read = names.contains(&attribute.name)
                || names.contains(&schema[attribute.id].name)
                || unique.contains(&attribute.id);
            if let (ValueSource::Derived(routine), true) = (attribute.source, is_read) {
                self.routines.insert(routine);
            }
        }
    }

    pub(super) fn modules(&self, context: &Context) -> Vec<String> {
        let schema = context.schema;
        let numbers = context.schema.attribute_numbers();
        let constant = |name, ty: &str, number| format!("pub const {name}: {ty} = {ty}({number});\n");
        let named = self.named.iter().map(|&named| match named {
            Named::Entity(entity) => constant(names::id(&schema[entity].naming.name), "EntityId", entity.0),
            Named::Type(ty) => constant(names::id(&schema[ty].naming.name), "TypeId", ty.0),
        });
        let mut inner: BTreeMap<String, String> = BTreeMap::new();
        for &id in &self.attributes {
            let lines = inner.entry(names::id_module(&schema[id.entity].naming.name)).or_default();
            lines.push_str(&constant(names::id(&schema[id].name), "super::AttributeId", numbers.of(id)));
        }
        for &routine in &self.constants {
            inner.entry("constant".to_owned()).or_default().push_str(&constant(
                context.names.constant(routine),
                "super::RoutineId",
                routine.0,
            ));
        }
        let imports =
            "use ::express_runtime::__private::{AttributeId, EntityId, RoutineId, TypeId};".to_owned();
        let inner =
            inner.into_iter().map(|(name, lines)| module("", &format!("pub mod {name}"), "", [lines]));
        [imports, named.collect()].into_iter().chain(inner).collect()
    }
}
