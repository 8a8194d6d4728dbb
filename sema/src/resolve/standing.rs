//! Which of the declarations that were reached the root really interfaces (ISO 10303-11, 11.4).
//!
//! The flattened schema has more: every member of a select, so that the select has all its variants
//! in Rust and faulty data can be read. Those that nothing else needs are marked as foreign.

use express_parser::ast::DeclarationKind;
use rustc_hash::FxHashSet;

use super::Resolver;
use super::scope::{DeclId, Scopes, Visibility};
use crate::model::{Named, Standing};

impl Resolver<'_> {
    pub(super) fn decide_standings(&mut self) {
        let bindings = || self.scopes.all[self.root].names.values();
        let independent: FxHashSet<_> = bindings()
            .filter(|binding| binding.visibility >= Visibility::Used)
            .flat_map(Scopes::meanings)
            .collect();
        let interfaced = self.interfaced(bindings().flat_map(Scopes::meanings).collect());
        for &decl in self.entity_decls.iter().chain(&self.type_decls) {
            let is_local_entity = self.scopes.decls[decl].parent.is_some()
                && matches!(self.scopes.decls[decl].ast.kind, DeclarationKind::Entity(_));
            let standing = match (independent.contains(&decl), interfaced.contains(&decl)) {
                (true, _) => Standing::Independent,
                (_, true) if !is_local_entity => Standing::Dependent,
                _ => Standing::Foreign,
            };
            match self.named(decl) {
                Some(Named::Entity(entity)) => self.schema.entities[entity.index()].standing = standing,
                Some(Named::Type(ty)) => self.schema.types[ty.index()].standing = standing,
                None => {}
            }
        }
        let mut applies = self.rule_decls.iter().map(|rule| interfaced.contains(rule));
        self.schema.global_rules.retain(|_| applies.next() == Some(true));
    }

    /// `pending`, all that it needs, and each global rule whose entities are all among those.
    fn interfaced(&self, mut pending: Vec<DeclId>) -> FxHashSet<DeclId> {
        let mut interfaced = FxHashSet::default();
        loop {
            while let Some(decl) = pending.pop() {
                if interfaced.insert(decl) {
                    pending.extend(self.needs.get(&decl).into_iter().flatten());
                }
            }
            for (decl, rule) in self.rule_decls.iter().zip(&self.schema.global_rules) {
                let is_here =
                    |entity: &crate::model::EntityId| interfaced.contains(&self.entity_decls[entity.index()]);
                if !interfaced.contains(decl) && rule.entities.iter().all(is_here) {
                    pending.push(*decl);
                }
            }
            if pending.is_empty() {
                return interfaced;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::Standing::{self, Dependent, Foreign, Independent};
    use crate::testing::loaded;

    /// Those of `top`, `usage`, `part` and `tool`, and the number of global rules.
    fn standings(interfaces: &str) -> ([Standing; 4], usize) {
        let schema = loaded(&format!(
            "{interfaces} END_SCHEMA; SCHEMA lib;
             ENTITY top; END_ENTITY; ENTITY usage SUBTYPE OF (top); it : item; END_ENTITY;
             ENTITY part; END_ENTITY; ENTITY tool; END_ENTITY; TYPE item = SELECT (part, tool); END_TYPE;
             ENTITY box; WHERE w : is_tool(SELF); END_ENTITY;
             FUNCTION is_tool (it : tool) : LOGICAL; RETURN (TRUE); END_FUNCTION;
             RULE r FOR (tool); WHERE w : SIZEOF(tool) > 0; END_RULE;"
        ))
        .schema;
        let standing = |name| schema[schema.entity_named(name).unwrap()].standing;
        (["top", "usage", "part", "tool"].map(standing), schema.global_rules.len())
    }

    #[test]
    fn a_select_brings_neither_its_members_nor_their_rules() {
        assert_eq!(
            standings("USE FROM lib (usage, part);"),
            ([Dependent, Independent, Independent, Foreign], 0)
        );
    }

    #[test]
    fn what_is_referenced_or_needed_by_a_rule_is_dependent() {
        let expected = ([Dependent, Independent, Foreign, Dependent], 1);
        assert_eq!(standings("USE FROM lib (usage); REFERENCE FROM lib (tool);"), expected);
        assert_eq!(standings("USE FROM lib (usage, box);"), expected);
    }
}
