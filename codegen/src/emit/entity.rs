//! The struct of an entity.

use express_sema::model::*;

use super::text::{braced, filled, function, implementation, listed};
use super::{Emitter, is_optional};
use crate::docs::Docs;
use crate::names;

struct Field<'s> {
    member: Member<'s>,
    name: String,
    role: String,
    ty: String,
    id: String,
}

impl<'c> Emitter<'c> {
    pub(super) fn entity(&mut self, id: EntityId) -> String {
        let entity = &self.schema[id];
        let name = self.names.of(Named::Entity(id));
        let fields = self.fields(id);
        let declaration = |Field { member, name, ty, .. }: &Field| {
            format!("{}pub {name}: {ty},\n", self.member_docs(member))
        };
        let mut code = self.entity_docs(id).to_string()
            + &self.derive("Clone, PartialEq")
            + &braced(&format!("pub struct {name}"), fields.iter().map(declaration))
            + &implementation(&name, self.inherent_items(entity, &fields));

        let ancestors = entity.ancestry.iter().rev().map(|&ancestor| self.names.of(Named::Entity(ancestor)));
        let ancestors = filled(ancestors, "   ").replacen("   ", "is ", 1) + ";\n";
        let head = format!("{name} = {} {:?};\n", self.id(Named::Entity(id)), entity.naming.name);
        let attributes = fields.iter().map(|Field { name, id, .. }| format!("{name}: {id},\n"));
        code += &braced("\nruntime::__entity!", [head, ancestors].into_iter().chain(attributes));
        if !entity.is_abstract {
            code += &format!("\nimpl runtime::Concrete for {name} {{}}\n");
        }
        code
    }

    fn entity_docs(&self, id: EntityId) -> Docs {
        let entity = &self.schema[id];
        let links = |entities: &mut dyn Iterator<Item = &EntityId>| {
            Vec::from_iter(entities.map(|&other| format!("[`{}`]", self.names.of(Named::Entity(other)))))
                .join(", ")
        };
        let keyword = if entity.is_abstract { "ABSTRACT ENTITY" } else { "ENTITY" };
        let mut docs = self.declaration_docs(keyword, &entity.naming, &entity.rules);
        if !entity.supertypes.is_empty() {
            docs = docs.line(format!("A subtype of {}.", links(&mut entity.supertypes.iter())));
        }
        if let descendants @ [_, ..] = self.hierarchy.descendants(id) {
            let subtypes =
                links(&mut descendants.iter().filter(|&&other| self.schema[other].supertypes.contains(&id)));
            docs = docs.line(format!("A supertype of {subtypes}: see [`{}`].", self.names.kind(id)));
        }
        match self.method_docs(id) {
            methods if methods.is_empty() => docs,
            methods => docs.line("Methods of its `Ref`:").items(methods),
        }
    }

    fn fields(&mut self, id: EntityId) -> Vec<Field<'c>> {
        let members = self.schema.members(id);
        let named = names::fields(self.schema, &members).into_iter().zip(members);
        let field = |(name, member): (String, Member<'c>)| Field {
            name: names::ident(&name),
            role: names::role(&name),
            ty: self.rust_type(member.ty, is_optional(&member), ""),
            id: self.attribute_id(member.id),
            member,
        };
        named.filter(|(_, member)| member.source.is_explicit()).map(field).collect()
    }

    /// The constructor, and a constant for each attribute that can hold references.
    fn inherent_items(&self, entity: &Entity, fields: &[Field]) -> Vec<String> {
        let role = |Field { member, role, id, .. }: &Field| {
            let docs = Docs::default().line(format!("`{}`, for `Model::referrers_by`.", member.spelled));
            format!("{docs}pub const {role}: runtime::Role<Self> = runtime::Role::new(ids::{id});\n")
        };
        let roles = fields.iter().filter(|field| self.may_refer(field.member.ty)).map(role);
        roles.chain((!entity.is_abstract).then(|| constructor(fields))).collect()
    }

    fn may_refer(&self, ty: &Type) -> bool {
        let mut pending = Vec::from_iter(ty.named());
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some(named) = pending.pop() {
            match named {
                Named::Entity(_) => return true,
                Named::Type(ty) if seen.insert(ty) => match &self.schema[ty].underlying {
                    Underlying::Type(inner) => pending.extend(inner.named()),
                    Underlying::Select(members) => pending.extend(members),
                    Underlying::Enumeration(_) => {}
                },
                Named::Type(_) => {}
            }
        }
        false
    }
}

fn constructor(fields: &[Field]) -> String {
    let mut parameters = Vec::new();
    let mut values = Vec::new();
    for Field { member, name, ty, .. } in fields {
        // `impl Into` would keep `reference.upcast()` from inferring its type.
        let converts = matches!(member.ty, Type::Defined(_) | Type::Simple(SimpleKind::String, _));
        let (parameter, value) = match (is_optional(member), converts) {
            (true, _) => (None, format!("{name}: None")),
            (false, true) => (Some(format!("{name}: impl Into<{ty}>")), format!("{name}: {name}.into()")),
            (false, false) => (Some(format!("{name}: {ty}")), name.clone()),
        };
        parameters.extend(parameter);
        values.push(value);
    }
    let docs =
        Docs::default().line("Takes the required attributes, in order, and leaves the optional ones unset.");
    let body = if values.is_empty() { "Self {}".to_owned() } else { listed("Self { ", &values, " }") };
    function(&docs, "fn new", &parameters, "Self", &body)
}
