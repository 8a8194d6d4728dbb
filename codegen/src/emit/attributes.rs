//! The methods of an entity's `Ref`.
//!
//! Each entity has a type for them that dereferences to that of its first supertype, so an
//! inherited method is generated once.

use express_sema::model::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::declaration::{inherent_impl, is_optional};
use crate::context::Emitter;
use crate::docs::Docs;
use crate::names;

/// rustc follows only so many dereferences, so a long chain starts afresh at this interval.
pub(super) const LONGEST_CHAIN: usize = 32;

impl Emitter<'_> {
    pub(super) fn attributes(&mut self, id: EntityId) -> TokenStream {
        let schema = self.schema;
        let name = self.names.of(Named::Entity(id));
        let depth =
            std::iter::successors(Some(id), |&entity| schema[entity].supertypes.first().copied()).count();
        let base = schema[id].supertypes.first().copied().filter(|_| depth % LONGEST_CHAIN != 0);
        let named_members = |entity| {
            let members = schema.members(entity);
            names::fields(schema, &members).into_iter().zip(members).collect::<Vec<_>>()
        };
        let inherited = base.map(named_members).unwrap_or_default();
        let is_new = |(field, member): &(String, Member)| {
            !inherited.iter().any(|old| (&old.0, old.1.id, old.1.owner) == (field, member.id, member.owner))
        };
        let is_kept = |(_, member): &(String, Member)| {
            member.ty.named().is_none_or(|named| self.selection.kept.contains(&named))
        };
        let own: Vec<_> = named_members(id).into_iter().filter(is_new).filter(is_kept).collect();
        let mut methods: TokenStream = own.iter().map(|(field, member)| self.method(field, member)).collect();
        methods.extend(self.kind_method(id));
        let methods = inherent_impl(&name, methods);

        let summary = format!("The attributes of a [`{name}`](super::{name})");
        let (summary, inner, extends) = match base.map(|base| self.names.of(Named::Entity(base))) {
            Some(base) => {
                (format!("{summary}, beside those of [`{base}`]."), quote!(#base), quote!(extends #base))
            }
            None => (summary + ".", quote!(rt::Handle), quote!()),
        };
        let docs = Docs::default().line(summary);
        quote! {
            #docs
            #[derive(Debug, Clone, Copy)]
            pub struct #name(#inner);

            #methods

            rt::attributes!(#name #extends);
        }
    }

    fn method(&mut self, field: &str, member: &Member) -> TokenStream {
        let docs = self.member_docs(member);
        let name = names::method(field);
        let attribute = self.attribute_path(member.id);
        let (result, read) = match (self.schema.plain(member.ty), is_optional(member)) {
            (Type::Simple(SimpleKind::String, _), false) => (quote!(&str), quote!(text)),
            (Type::Simple(SimpleKind::String, _), true) => (quote!(Option<&str>), quote!(optional_text)),
            (_, is_optional) => {
                (self.rust_type_through(&quote!(types::), member.ty, is_optional), quote!(value))
            }
        };
        quote! {
            #docs
            #[inline]
            pub fn #name(self, model: &Model) -> Result<#result> {
                rt::#read(self, model, #attribute)
            }
        }
    }

    fn kind_method(&self, id: EntityId) -> Option<TokenStream> {
        if self.hierarchy.descendants(id).is_empty() {
            return None;
        }
        let docs = Docs::default().line("Its most specific subtype.");
        let name = names::kind_method(&names::fields(self.schema, &self.schema.members(id)));
        let kind = self.names.kind(id);
        let entity = self.names.of(Named::Entity(id));
        Some(quote! {
            #docs
            #[inline]
            pub fn #name(self, model: &Model) -> Result<types::#kind> {
                rt::kind::<types::#entity>(self, model)
            }
        })
    }

    /// The methods of an entity's `Ref`, under the entities that declare them.
    pub(super) fn method_docs(&self, id: EntityId) -> Vec<String> {
        let members = self.schema.members(id);
        let fields = names::fields(self.schema, &members);
        let line = |&owner: &EntityId| {
            let is_there = |member: &Member| {
                member.owner == owner
                    && member.ty.named().is_none_or(|named| self.selection.kept.contains(&named))
            };
            let own = fields
                .iter()
                .zip(&members)
                .filter(|(_, member)| is_there(member))
                .map(|(field, _)| names::method(field));
            let kind = (owner == id && !self.hierarchy.descendants(id).is_empty())
                .then(|| names::kind_method(&fields));
            let methods: Vec<_> = own.chain(kind).map(|method| format!("`{method}`")).collect();
            (!methods.is_empty()).then(|| {
                format!(
                    "- from [`attributes::{}`]: {}",
                    self.names.of(Named::Entity(owner)),
                    methods.join(", ")
                )
            })
        };
        // With nothing before the link, Markdown would take a line with one method for a link's definition.
        self.schema[id].ancestry.iter().rev().filter_map(line).collect()
    }
}
