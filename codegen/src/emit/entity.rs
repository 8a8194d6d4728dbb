//! The struct of an entity.

use express_sema::model::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::declaration::{inherent_impl, is_optional};
use crate::context::Emitter;
use crate::docs::Docs;
use crate::names;

struct Field<'s> {
    member: Member<'s>,
    name: Ident,
    /// The name of its constant for `Model::referrers_by`.
    role: Ident,
    ty: TokenStream,
    /// Its attribute, inside `ids`.
    id: TokenStream,
}

impl<'c> Emitter<'c> {
    pub(super) fn entity(&mut self, id: EntityId) -> TokenStream {
        let entity = &self.schema[id];
        let name = self.names.of(Named::Entity(id));
        let entity_id = self.id(Named::Entity(id));
        let entity_name = &entity.naming.name;
        let fields = self.fields(id);

        let docs = self.entity_docs(id);
        let attributes = self.additions.for_type(self.schema, Named::Entity(id), &["Clone", "PartialEq"]);
        let declarations = fields.iter().enumerate().map(|(position, Field { member, name, ty, .. })| {
            let docs = self.member_docs(member);
            let added = self.additions.for_field(Named::Entity(id), position);
            quote!(#docs #added pub #name: #ty)
        });
        let mut members = self.roles(&fields);
        members.extend((!entity.is_abstract).then(|| constructor(&fields)));
        let inherent_impl = inherent_impl(&name, members);
        let concrete = (!entity.is_abstract).then(|| quote!(impl runtime::Concrete for #name {}));
        let ties = fields.iter().map(|Field { name, id, .. }| quote!(#name(#id)));
        let with_fields = (!fields.is_empty()).then(|| quote!(with #(#ties),*));
        let relations = [self.supertypes(id), self.kinds(id), self.memberships(id)];
        quote! {
            #docs
            #attributes
            pub struct #name {
                #(#declarations,)*
            }

            #inherent_impl

            #concrete

            rt::entity!(#name as #entity_id #entity_name #with_fields);

            #(#relations)*
        }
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
            methods => docs.line("Methods of its `Ref`:").continued(methods),
        }
    }

    fn fields(&mut self, id: EntityId) -> Vec<Field<'c>> {
        let schema = self.schema;
        let field = |(name, member): (String, Member<'c>)| Field {
            name: names::ident(&name),
            role: names::role(&name),
            ty: self.rust_type(member.ty, is_optional(&member)),
            id: self.attribute_id(member.id),
            member,
        };
        names::explicit_fields(schema, id).map(field).collect()
    }

    /// A constant for each attribute that can hold references.
    fn roles(&self, fields: &[Field]) -> TokenStream {
        let role = |Field { member, role, id, .. }: &Field| {
            let docs = Docs::default().line(format!("`{}`, for `Model::referrers_by`.", member.spelled));
            quote! {
                #docs
                pub const #role: runtime::Role<Self> = rt::role(ids::#id);
            }
        };
        fields.iter().filter(|field| self.may_refer(field.member.ty)).map(role).collect()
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

fn constructor(fields: &[Field]) -> TokenStream {
    let mut parameters = Vec::new();
    let mut values = Vec::new();
    for Field { member, name, ty, .. } in fields {
        // For a reference, `impl Into` would keep `reference.upcast()` from inferring its type.
        let converts = matches!(member.ty, Type::Defined(_) | Type::Simple(SimpleKind::String, _));
        if is_optional(member) {
            values.push(quote!(#name: None));
        } else if converts {
            parameters.push(quote!(#name: impl Into<#ty>));
            values.push(quote!(#name: #name.into()));
        } else {
            parameters.push(quote!(#name: #ty));
            values.push(quote!(#name));
        }
    }
    let docs =
        Docs::default().line("Takes the required attributes, in order, and leaves the optional ones unset.");
    quote! {
        #docs
        #[inline]
        pub fn new(#(#parameters),*) -> Self {
            Self { #(#values),* }
        }
    }
}
