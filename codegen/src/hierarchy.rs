//! Each entity's place among the others: its subtypes, and the selects that can hold it.

use std::collections::BTreeSet;

use express_sema::model::*;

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
pub(crate) fn takes_subtypes(schema: &Schema, select: TypeId) -> bool {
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

    pub fn selects(&self, entity: EntityId) -> &BTreeSet<TypeId> {
        &self.selects[entity.index()]
    }
}
