//! The one name that each entity and type has in the flattened schema.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Resolver;
use super::scope::{Binding, DeclId, ScopeId, Visibility};
use crate::model::{Named, Naming, SourceSchema};

impl Resolver<'_> {
    /// What the root sees keeps the name that the root has for it, and the rest its own. Where two
    /// would share a name, the one that the root does not see is `schema__name`.
    pub(super) fn name_everything(&mut self) {
        let scopes = self.scopes;
        let root = &scopes.all[self.root];
        let mut in_root: BTreeMap<DeclId, &Binding> = BTreeMap::new();
        for binding in root.names.values().filter(|binding| self.named(binding.decl).is_some()) {
            let rank = |binding: &Binding| {
                (binding.name.0.text != scopes.decls[binding.decl].ast.name.text, binding.name.0.text.clone())
            };
            in_root
                .entry(binding.decl)
                .and_modify(|best| *best = if rank(binding) < rank(best) { binding } else { best })
                .or_insert(binding);
        }
        let mut decls: Vec<_> = self.entity_decls.iter().chain(&self.type_decls).copied().collect();
        decls.sort_by_key(|decl| (!in_root.contains_key(decl), *decl));
        let mut aliases: BTreeMap<DeclId, BTreeSet<String>> = BTreeMap::new();
        for (name, binding) in scopes
            .all
            .iter()
            .flat_map(|scope| &scope.names)
            .filter(|entry| entry.1.visibility != Visibility::Declared)
        {
            if **name != scopes.decls[binding.decl].ast.name.text {
                aliases.entry(binding.decl).or_default().insert((*name).to_owned());
            }
        }
        let mut taken = FxHashSet::default();
        for &id in &decls {
            let decl = scopes.decls[id];
            let schema = scopes.schema_name(id);
            let (name, scope) = in_root.get(&id).map_or((&decl.ast.name, decl.scope), |binding| binding.name);
            let mut spelled = self.file(scope).spelling(name);
            let mut others = aliases.remove(&id).unwrap_or_default();
            let qualified = format!("{schema}.{}", decl.ast.name.text);
            while !taken.insert(spelled.to_ascii_lowercase()) {
                spelled = format!("{schema}__{spelled}");
            }
            let name = spelled.to_ascii_lowercase();
            if name != decl.ast.name.text {
                others.extend([decl.ast.name.text.clone(), qualified.clone()]);
            }
            others.remove(&name);
            let naming = match self.named(id) {
                Some(Named::Entity(entity)) => &mut self.schema.entities[entity.index()].naming,
                Some(Named::Type(ty)) => &mut self.schema.types[ty.index()].naming,
                None => continue,
            };
            *naming = Naming {
                name,
                spelled,
                qualified,
                aliases: others.into_iter().collect(),
                remarks: std::mem::take(&mut naming.remarks),
            };
        }
        let source = |scope: ScopeId| {
            let file = self.file(scope);
            let schema = scopes.all[scope].schema;
            let naming = Naming {
                name: schema.name.text.clone(),
                spelled: file.spelling(&schema.name),
                remarks: file.remarks(schema.span, schema.name.span, &schema.name.text),
                ..Naming::default()
            };
            let interfaces =
                schema.interfaces.iter().map(|interface| (interface.schema.text.clone(), interface.is_use));
            SourceSchema { naming, interfaces: interfaces.collect() }
        };
        let sources = scopes.interfaced_from(self.root, |_| true).into_iter().map(source).collect();
        self.schema.naming = source(self.root).naming;
        self.schema.sources = sources;
        self.schema.includes =
            self.included().iter().map(|&scope| scopes.all[scope].schema.name.text.clone()).collect();
        self.schema.includes.retain(|included| *included != root.schema.name.text);
        self.schema.includes.sort();
    }

    /// The root, and the schemas that it uses, directly or through others.
    pub(crate) fn included(&self) -> Vec<ScopeId> {
        self.scopes.interfaced_from(self.root, |interface| interface.is_use)
    }
}
