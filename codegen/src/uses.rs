//! What generated code refers to. Only those ids, derivations, constants and functions are generated.

use std::collections::BTreeSet;

use express_sema::ir::{Expr, Node};
use express_sema::model::*;

/// What some generated code refers to.
#[derive(Default)]
pub(crate) struct Uses {
    pub named: BTreeSet<Named>,
    pub attributes: BTreeSet<AttributeId>,
    pub attribute_names: BTreeSet<String>,
    pub constants: BTreeSet<RoutineId>,
    pub routines: BTreeSet<RoutineId>,
    pub functions: BTreeSet<FunctionId>,
    /// The functions whose results the runtime remembers.
    pub remembered: BTreeSet<FunctionId>,
}

impl Uses {
    pub fn extend(&mut self, other: Uses) {
        self.named.extend(other.named);
        self.attributes.extend(other.attributes);
        self.attribute_names.extend(other.attribute_names);
        self.constants.extend(other.constants);
        self.routines.extend(other.routines);
        self.functions.extend(other.functions);
        self.remembered.extend(other.remembered);
    }

    /// Adds what the functions call, directly or not, so that all can be printed at once.
    pub fn add_called_functions(&mut self, schema: &Schema, done: &BTreeSet<FunctionId>) {
        let mut pending = Vec::from_iter(self.functions.difference(done).copied());
        while let Some(function) = pending.pop() {
            Node::Block(&schema[function].body.statements).for_each(&mut |node| {
                if let Node::Expr(Expr::Call(called, _)) = node
                    && self.functions.insert(*called)
                {
                    pending.push(*called);
                }
            });
        }
    }

    /// Any subtype may derive an attribute that is read, and the runtime falls back on its name.
    pub fn add_derivations(&mut self, schema: &Schema) {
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
}
