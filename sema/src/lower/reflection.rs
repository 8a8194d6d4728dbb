//! Which schema's name may stand before which declaration's, in a string that is made at run time.
//! It is what typing allows in a literal one.

use std::collections::BTreeSet;

use crate::resolve::Resolver;
use crate::typing::tree::Program;

/// For [`Schema::prefixes`](crate::Schema).
pub(super) fn prefixes(resolver: &Resolver, program: &Program) -> Vec<(String, Vec<String>)> {
    let scopes = resolver.scopes;
    let decls = resolver.entity_decls.iter().chain(&resolver.type_decls);
    let homes: BTreeSet<_> = decls.map(|&decl| scopes.schema_name(decl)).collect();
    let mut prefixes: Vec<_> =
        program.unknown_prefixes.iter().map(|prefix| (prefix.clone(), Vec::new())).collect();
    for (&name, &scope) in &scopes.schemas {
        let seen = scopes
            .interfaced_from(scope, |_| true)
            .into_iter()
            .map(|other| &scopes.all[other].schema.name.text);
        let mut seen: Vec<_> = seen.filter(|other| homes.contains(other.as_str())).cloned().collect();
        seen.sort();
        match seen.len() {
            count if count == homes.len() => prefixes.push((name.to_owned(), Vec::new())),
            0 => {}
            _ => prefixes.push((name.to_owned(), seen)),
        }
    }
    prefixes.sort();
    prefixes
}
