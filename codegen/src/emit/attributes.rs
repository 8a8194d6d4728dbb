//! The methods of an entity's `Ref`.
//!
//! Each entity has a type for them that dereferences to that of its first supertype, so an
//! inherited method is generated once.

use express_sema::model::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::declaration::{inherent_impl, is_optional};
use crate::context::Emitter;
use crate::docs::Docs;
use crate::names;

/// rustc follows only so many dereferences, so a long chain starts afresh at this interval.
pub(super) const LONGEST_CHAIN: usize = 32;

/// A type may be a list of itself, so lending ends somewhere. Aggregates below this depth are copied.
const DEEPEST_LENT: usize = 4;

/// A method that reads an attribute.
struct Accessor<'s> {
    name: Ident,
    member: Member<'s>,
    /// For a method that lends the elements of an aggregate: the one that copies them.
    elements_of: Option<Ident>,
}

impl Accessor<'_> {
    fn is_same(&self, other: &Accessor) -> bool {
        (self.member.id, self.member.owner) == (other.member.id, other.member.owner)
            && self.name == other.name
    }
}

impl<'c> Emitter<'c> {
    pub(super) fn attributes(&mut self, id: EntityId) -> TokenStream {
        let schema = self.schema;
        let name = self.names.of(Named::Entity(id));
        let depth =
            std::iter::successors(Some(id), |&entity| schema[entity].supertypes.first().copied()).count();
        let base = schema[id].supertypes.first().copied().filter(|_| depth % LONGEST_CHAIN != 0);
        let inherited = base.map(|base| self.attribute_accessors(base)).unwrap_or_default();
        let own = self
            .attribute_accessors(id)
            .into_iter()
            .filter(|own| !inherited.iter().any(|old| old.is_same(own)));
        let mut methods: TokenStream = own.map(|accessor| self.method(&accessor)).collect();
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

    /// Those of inherited attributes too, apart from attributes whose types get no code.
    fn attribute_accessors(&self, id: EntityId) -> Vec<Accessor<'c>> {
        let members = self.schema.members(id);
        let fields = names::fields(self.schema, &members);
        let mut accessors = Vec::new();
        for (member, field) in members.into_iter().zip(&fields) {
            if member.ty.named().is_some_and(|named| !self.selection.kept.contains(&named)) {
                continue;
            }
            accessors.push(Accessor { name: names::method(field), member, elements_of: None });
            if let Some(name) = names::elements_method(self.schema, &member, field, &fields) {
                accessors.push(Accessor { name, member, elements_of: Some(names::method(field)) });
            }
        }
        accessors
    }

    fn method(&mut self, Accessor { name, member, elements_of }: &Accessor) -> TokenStream {
        let docs = match elements_of {
            Some(owned) => Docs::default().line(format!("The elements of `{owned}`, with no copy.")),
            None => self.member_docs(member),
        };
        let attribute = self.attribute_path(member.id);
        let is_string = matches!(self.schema.plain(member.ty), Type::Simple(SimpleKind::String, _));
        let (result, read) = if is_string || elements_of.is_some() {
            (self.lent_type(member.ty, is_optional(member), DEEPEST_LENT), quote!(lent))
        } else {
            (self.rust_type_through(&quote!(types::), member.ty, is_optional(member)), quote!(value))
        };
        quote! {
            #docs
            #[inline]
            pub fn #name(self, model: &Model) -> Result<#result> {
                rt::#read(self, model, #attribute)
            }
        }
    }

    /// The Rust type for `ty` in which strings, and so many levels of aggregates, stay in the model.
    fn lent_type(&self, ty: &Type, is_optional: bool, levels: usize) -> TokenStream {
        let required = match self.schema.plain(ty) {
            Type::Simple(SimpleKind::String, _) => quote!(&str),
            Type::Aggregate(of) if levels > 0 => {
                let element = self.lent_type(&of.element, of.optional, levels - 1);
                quote!(runtime::Elements<'_, #element>)
            }
            _ => self.rust_type_through(&quote!(types::), ty, false),
        };
        if is_optional { quote!(Option<#required>) } else { required }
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
        let fields = names::fields(self.schema, &self.schema.members(id));
        let accessors = self.attribute_accessors(id);
        let line = |&owner: &EntityId| {
            let own = accessors.iter().filter(|one| one.member.owner == owner).map(|one| one.name.clone());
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
