//! The struct of an entity.
//!
//! Functions are `#[inline]` here and in the other types, so that rustc makes machine code only for
//! those that a program uses.

use express_sema::model::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, is_optional};
use crate::docs::Docs;
use crate::names;

struct Field<'s> {
    member: Member<'s>,
    name: Ident,
    role: Ident,
    ty: TokenStream,
    id: TokenStream,
}

impl<'c> Emitter<'c> {
    pub(super) fn entity(&mut self, id: EntityId) -> TokenStream {
        let (entity, name, fields) = (&self.schema[id], self.names.of(Named::Entity(id)), self.fields(id));
        let docs = self.entity_docs(id);
        let declarations = fields.iter().map(|Field { member, name, ty, .. }| {
            let docs = self.member_docs(member);
            quote!(#docs pub #name: #ty,)
        });
        let (field_names, ids): (Vec<_>, Vec<_>) =
            fields.iter().map(|field| (&field.name, &field.id)).unzip();
        let (from, to) = if fields.is_empty() { (quote!(_), quote!(_)) } else { (quote!(from), quote!(to)) };
        let (serde, entity_name, declarations) =
            (self.serde(), &entity.naming.name, quote!(#(#declarations)*));
        let (entity_id, inherent) = (self.id(Named::Entity(id)), self.inherent(&name, entity, &fields));
        let ancestors = entity.ancestry.iter().rev().map(|&ancestor| self.names.of(Named::Entity(ancestor)));
        let concrete = (!entity.is_abstract).then(|| quote!(impl runtime::Concrete for #name {}));
        quote! {
            #docs
            #[derive(Debug, Clone, PartialEq)]
            #serde
            pub struct #name {
                #declarations
            }

            #inherent

            impl runtime::Entity for #name {
                type Bindings = Bindings;
                type Attributes = attributes::#name;
                const NAME: &'static str = #entity_name;
                const ID: rt::EntityId = #entity_id;

                #[inline]
                fn decode(#from: &rt::Decoder<'_>) -> runtime::Result<Self> {
                    Ok(Self { #(#field_names: from.field(#ids)?,)* })
                }

                #[inline]
                fn encode(&self, #to: &mut rt::Encoder<'_>) {
                    #(to.field(#ids, &self.#field_names);)*
                }
            }

            #concrete
            #(impl runtime::SubtypeOf<#ancestors> for #name {})*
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
        if let descendants @ [_, ..] = self.family.descendants(id) {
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
            ty: self.rust_type(member.ty, is_optional(&member), &TokenStream::new()),
            id: self.attribute_id(member.id),
            member,
        };
        named.filter(|(_, member)| matches!(member.source, ValueSource::Explicit { .. })).map(field).collect()
    }

    /// The constructor, and a constant for each attribute that can hold references.
    fn inherent(&self, name: &Ident, entity: &Entity, fields: &[Field]) -> Option<TokenStream> {
        let roles = fields.iter().filter(|field| self.may_refer(field.member.ty)).map(
            |Field { member, role, id, .. }| {
                let docs = Docs::default().line(format!("`{}`, for `Model::referrers_by`.", member.spelled));
                quote!(#docs pub const #role: runtime::Role<Self> = runtime::Role::new(#id);)
            },
        );
        let items: Vec<_> = roles.chain((!entity.is_abstract).then(|| self.constructor(fields))).collect();
        (!items.is_empty()).then(|| quote!(impl #name { #(#items)* }))
    }

    fn may_refer(&self, ty: &Type) -> bool {
        let (mut pending, mut seen) = (Vec::from_iter(ty.named()), rustc_hash::FxHashSet::default());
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

    fn constructor(&self, fields: &[Field]) -> TokenStream {
        let (mut parameters, mut values) = (Vec::new(), Vec::new());
        for Field { member, name, ty, .. } in fields {
            // `impl Into` would keep `reference.upcast()` from inferring its type.
            let converts = matches!(member.ty, Type::Defined(_) | Type::Simple(SimpleKind::String, _));
            let (parameter, value) = match (is_optional(member), converts) {
                (true, _) => (None, quote!(#name: None)),
                (false, true) => (Some(quote!(#name: impl Into<#ty>)), quote!(#name: #name.into())),
                (false, false) => (Some(quote!(#name: #ty)), quote!(#name)),
            };
            parameters.extend(parameter);
            values.push(value);
        }
        quote! {
            /// Takes the required attributes, in order, and leaves the optional ones unset.
            #[inline]
            pub fn new(#(#parameters),*) -> Self {
                Self { #(#values),* }
            }
        }
    }
}
