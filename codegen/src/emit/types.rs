//! Defined types: newtypes and enumerations.

use express_sema::model::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::declaration::conversion;
use crate::context::Emitter;
use crate::docs::Docs;
use crate::names;

const OF_TEXT: &[&str] = &["Debug", "Clone", "Default", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
const OF_REAL: &[&str] = &["Debug", "Clone", "Copy", "PartialEq", "PartialOrd"];
const OF_DISCRETE: &[&str] = &["Debug", "Clone", "Copy", "PartialEq", "Eq", "PartialOrd", "Ord", "Hash"];
pub(super) const OF_COMPOUND: &[&str] = &["Debug", "Clone", "PartialEq"];

impl Emitter<'_> {
    pub(super) fn defined_type(&mut self, id: TypeId) -> TokenStream {
        let ty = &self.schema[id];
        let docs = self.declaration_docs("TYPE", &ty.naming, &ty.rules);
        let definition = match &ty.underlying {
            Underlying::Type(inner) => self.newtype(id, inner),
            Underlying::Enumeration(items) => self.enumeration(id, items),
            Underlying::Select(members) => self.select(id, members),
        };
        quote!(#docs #definition)
    }

    fn newtype(&mut self, id: TypeId, inner: &Type) -> TokenStream {
        use SimpleKind::{Binary, Number, Real, String};
        let traits = match self.schema.base(id) {
            Underlying::Type(Type::Simple(String | Binary, _)) => OF_TEXT,
            Underlying::Type(Type::Simple(Real | Number, _)) => OF_REAL,
            Underlying::Type(Type::Simple(..)) | Underlying::Enumeration(_) => OF_DISCRETE,
            _ => OF_COMPOUND,
        };
        let name = self.names.of(Named::Type(id));
        let type_id = self.id(Named::Type(id));
        let attributes = self.additions.for_type(self.schema, Named::Type(id), traits);
        let display = (traits != OF_COMPOUND).then(|| quote!(with Display));
        let value_method = self.value_method(id);
        let conversions = self.newtype_conversions(id, inner);
        let inner = self.rust_type(inner, false);
        quote! {
            #attributes
            pub struct #name(pub #inner);

            #value_method

            impl ::core::ops::Deref for #name {
                type Target = #inner;

                #[inline]
                fn deref(&self) -> &#inner {
                    &self.0
                }
            }

            #conversions

            rt::newtype!(#name as #type_id #display);
        }
    }

    /// From what it wraps, from the plain value at the bottom of that, and from a borrowed string.
    fn newtype_conversions(&self, id: TypeId, inner: &Type) -> TokenStream {
        let name = self.names.of(Named::Type(id));
        let mut conversions = conversion(&name, &self.rust_type(inner, false), quote!(Self(value)));
        let Underlying::Type(base) = self.schema.base(id) else { return conversions };
        if base != inner {
            conversions.extend(conversion(&name, &self.rust_type(base, false), quote!(Self(value.into()))));
        }
        if let Type::Simple(SimpleKind::String, _) = base {
            for borrowed in [quote!(&str), quote!(&String)] {
                conversions.extend(conversion(&name, &borrowed, quote!(Self(value.into()))));
            }
        }
        conversions
    }

    /// For a number or a logical.
    fn value_method(&self, id: TypeId) -> Option<TokenStream> {
        let Underlying::Type(base @ Type::Simple(kind, _)) = self.schema.base(id) else { return None };
        if let SimpleKind::String | SimpleKind::Binary = kind {
            return None;
        }
        let name = self.names.of(Named::Type(id));
        let docs = Docs::default().line("The plain value inside.");
        let plain = self.rust_type(base, false);
        let renames_another = self.schema.lineage(id).nth(1).is_some();
        let value = if renames_another { quote!(self.0.value()) } else { quote!(self.0) };
        Some(quote! {
            impl #name {
                #docs
                #[inline]
                pub const fn value(self) -> #plain {
                    #value
                }
            }
        })
    }

    fn enumeration(&mut self, id: TypeId, items: &[Item]) -> TokenStream {
        let name = self.names.of(Named::Type(id));
        let type_id = self.id(Named::Type(id));
        let type_name = &self.schema[id].naming.name;
        let attributes = self.additions.for_type(self.schema, Named::Type(id), OF_DISCRETE);
        let variants = names::variants(items);
        let variant_attributes = items.iter().enumerate().map(|(position, Item { name, remarks, .. })| {
            let docs = Docs::remarks(remarks).line(format!("`.{}.`", name.to_uppercase()));
            let rename = self
                .additions
                .keeps_item_name(Named::Type(id), position)
                .then(|| quote!(#[serde(rename = #name)]));
            let added = self.additions.for_field(Named::Type(id), position);
            quote!(#docs #rename #added)
        });
        let item_names = items.iter().map(|item| &item.name);
        let with_items = (!items.is_empty()).then(|| quote!(with #(#variants(#item_names)),*));
        quote! {
            #attributes
            pub enum #name {
                #(#variant_attributes #variants,)*
            }

            rt::enumeration!(#name as #type_id #type_name #with_items);
        }
    }
}
