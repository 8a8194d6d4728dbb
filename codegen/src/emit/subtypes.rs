//! What follows from an entity's place among the others: the enum of its subtypes, and the selects that can hold it.

use std::collections::BTreeSet;

use express_sema::model::*;

use super::Context;
use super::attributes::LONGEST_CHAIN;
use super::text::filled;
use crate::selection::Selection;

/// Subtypes and membership of selects, among the declarations that get code. Each list is by entity.
pub(crate) struct Hierarchy {
    /// Its subtypes at any depth, in order of name.
    descendants: Vec<Vec<EntityId>>,
    /// The selects that convert from it through `MemberOf`.
    selects: Vec<BTreeSet<TypeId>>,
}

/// Whether a select converts from a reference to any subtype of a member, however deep that is nested.
///
/// One that lists a single entity does not: `Select::from(reference.upcast())` finds its type there by
/// there being only one conversion.
pub(super) fn takes_subtypes(schema: &Schema, select: TypeId) -> bool {
    let is_entity = |member: &Named| matches!(member, Named::Entity(_));
    matches!(&schema[select].underlying, Underlying::Select(members) if members.iter().filter(|member| is_entity(member)).count() != 1)
        && schema.leaves(select).iter().any(is_entity)
}

impl Hierarchy {
    pub fn new(schema: &Schema, selection: &Selection) -> Hierarchy {
        let mut descendants = vec![Vec::new(); schema.entities.len()];
        let mut listed_in = vec![Vec::new(); schema.entities.len()];
        for &named in &selection.kept {
            match named {
                Named::Entity(entity) => {
                    let above = schema[entity].ancestry.iter().filter(|&&ancestor| ancestor != entity);
                    above.for_each(|ancestor| descendants[ancestor.index()].push(entity));
                }
                Named::Type(select) if takes_subtypes(schema, select) => {
                    for leaf in schema.leaves(select) {
                        if let Named::Entity(entity) = leaf {
                            listed_in[entity.index()].push(select);
                        }
                    }
                }
                Named::Type(_) => {}
            }
        }
        descendants.iter_mut().for_each(|all| all.sort_by_key(|&entity| &schema[entity].naming.name));
        let selects = |entity: &Entity| {
            entity.ancestry.iter().flat_map(|ancestor| &listed_in[ancestor.index()]).copied().collect()
        };
        Hierarchy { descendants, selects: schema.entities.iter().map(selects).collect() }
    }

    pub fn descendants(&self, entity: EntityId) -> &[EntityId] {
        &self.descendants[entity.index()]
    }
}

impl Context<'_> {
    pub(super) fn kinds(&self, id: EntityId) -> String {
        let entity = self.names.of(Named::Entity(id));
        let subtypes = self.hierarchy.descendants(id);
        if subtypes.is_empty() {
            return String::new();
        }
        let variants = [&id].into_iter().chain(subtypes).map(|&entity| self.names.of(Named::Entity(entity)));
        format!(
            "\nruntime::__kinds! {{\n    /// The most specific entity that an instance of [`{entity}`] has.\n    pub enum {} {{\n{},\n    }}\n}}\n",
            self.names.kind(id),
            filled(variants, "        ")
        )
    }

    pub(super) fn memberships(&self, id: EntityId) -> String {
        let entity = &self.schema[id];
        let selects = &self.hierarchy.selects[id.index()];
        let name = self.names.of(Named::Entity(id));
        // The supertype is asked in turn, and rustc asks only so deep.
        let is_like = |supertype: &&EntityId| {
            self.hierarchy.selects[supertype.index()] == *selects
                && self.schema[**supertype].ancestry.len() / LONGEST_CHAIN
                    == entity.ancestry.len() / LONGEST_CHAIN
        };
        match entity.supertypes.iter().find(is_like) {
            _ if selects.is_empty() => String::new(),
            Some(&supertype) => {
                format!("\nruntime::__member!({name} as {});\n", self.names.of(Named::Entity(supertype)))
            }
            None => {
                let mut names: Vec<_> =
                    selects.iter().map(|&select| self.names.of(Named::Type(select))).collect();
                names.sort();
                format!("\nruntime::__member!({name} in\n{});\n", filled(names.into_iter(), "    "))
            }
        }
    }
}
