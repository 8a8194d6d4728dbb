//! The enum of a select, and the ways into and out of it.

use std::collections::VecDeque;

use express_sema::model::*;
use rustc_hash::FxHashSet;

use super::Emitter;
use super::subtypes::takes_subtypes;
use super::text::{braced, conversions, function, implementation, tying_macro};
use crate::docs::Docs;

impl Emitter<'_> {
    pub(super) fn select(&self, id: TypeId, name: &str, type_id: &str, members: &[Named]) -> String {
        let variant = |&member: &Named| {
            let variant = self.names.of(member);
            let ty = self.member_type(member);
            let payload = if self.contains(member, id) { format!("Box<{ty}>") } else { ty };
            format!("/// `{}`\n{variant}({payload}),\n", self.schema.naming(member).spelled)
        };
        let numbered =
            members.iter().enumerate().map(|(at, &member)| format!("{at} {}", self.names.of(member)));
        let mut code = self.derive("Debug, Clone, PartialEq")
            + &braced(&format!("pub enum {name}"), members.iter().map(variant))
            + &implementation(name, self.accessors(id))
            + &tying_macro("select", &format!("{name} = {type_id}"), numbered)
            + &conversions(name, self.sources(id, members));
        if takes_subtypes(self.schema, id) {
            code += &format!("\nruntime::__from_members!({name});\n");
        }
        code
    }

    fn member_type(&self, member: Named) -> String {
        self.rust_type(&member.into(), false, "")
    }

    /// A method for each sort of plain value that some member is.
    fn accessors(&self, id: TypeId) -> Vec<String> {
        use SimpleKind::{Boolean, Integer, Logical, Number, Real, String};
        let kinds: Vec<_> = (self.schema.leaves(id).into_iter())
            .filter_map(|leaf| {
                if let Type::Simple(kind, _) = self.schema.plain(&leaf.into()) { Some(*kind) } else { None }
            })
            .collect();
        let sorts = [
            ("as_f64", "Option<f64>", &[Integer, Number, Real][..], "Its number, if it is one."),
            ("as_str", "Option<&str>", &[String], "Its text, if it is a string."),
            ("as_bool", "Option<bool>", &[Boolean, Logical], "Its truth, if it is `TRUE` or `FALSE`."),
        ];
        let present = sorts.into_iter().filter(|sort| sort.2.iter().any(|kind| kinds.contains(kind)));
        let accessor = |(method, result, _, docs)| {
            let body = format!("self.member().plain().{method}()");
            function(
                &Docs::default().line(docs),
                &format!("fn {method}"),
                &["&self".to_owned()],
                result,
                &body,
            )
        };
        present.map(accessor).collect()
    }

    /// The types that it converts from one by one, each with how.
    fn sources(&self, id: TypeId, members: &[Named]) -> Vec<(String, String)> {
        let takes_subtypes = takes_subtypes(self.schema, id);
        let direct = |&member: &Named| {
            let value = if self.contains(member, id) { "Box::new(value)" } else { "value" };
            (self.member_type(member), format!("Self::{}({value})", self.names.of(member)))
        };
        let nested = |(ty, through)| {
            let through = self.names.of(Named::Type(through));
            (self.member_type(Named::Type(ty)), format!("Self::from({through}::from(value))"))
        };
        let listed = members.iter().filter(|member| matches!(member, Named::Type(_)) || !takes_subtypes);
        listed.map(direct).chain(self.nested_types(id, members).into_iter().map(nested)).collect()
    }

    /// The types in the selects inside a select, each with the member that is the nearest way to it.
    fn nested_types(&self, id: TypeId, members: &[Named]) -> Vec<(TypeId, TypeId)> {
        let types = |members: &[Named]| -> Vec<_> {
            members.iter().filter_map(|member| member.defined_type()).collect()
        };
        let mut seen: FxHashSet<_> = types(members).into_iter().chain([id]).collect();
        let mut pending = VecDeque::from_iter(types(members).into_iter().map(|ty| (ty, ty)));
        let mut found = Vec::new();
        while let Some((ty, through)) = pending.pop_front() {
            if let Underlying::Select(inner) = &self.schema[ty].underlying {
                let new: Vec<_> =
                    types(inner).into_iter().filter(|&ty| seen.insert(ty)).map(|ty| (ty, through)).collect();
                pending.extend(&new);
                found.extend(new);
            }
        }
        found
    }

    /// Whether a value of `outer` can hold one of `inner` with no `Vec` or `Ref` between them.
    fn contains(&self, outer: Named, inner: TypeId) -> bool {
        let mut pending = vec![outer];
        let mut seen = FxHashSet::default();
        while let Some(named) = pending.pop() {
            match named {
                Named::Type(ty) if seen.insert(ty) => match &self.schema[ty].underlying {
                    Underlying::Type(Type::Defined(renamed)) => pending.push(Named::Type(*renamed)),
                    Underlying::Select(members) => pending.extend(members),
                    _ => {}
                },
                _ => {}
            }
        }
        seen.contains(&inner)
    }
}
