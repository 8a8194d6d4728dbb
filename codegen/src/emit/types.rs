//! Defined types: newtypes, enumerations and selects.

use express_sema::model::*;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use crate::docs::Docs;
use crate::names;

impl Emitter<'_> {
    pub(super) fn defined_type(&mut self, id: TypeId) -> TokenStream {
        let ty = &self.schema[id];
        let (docs, name, type_id) = (
            self.declaration_docs("TYPE", &ty.naming, &ty.rules),
            self.names.of(Named::Type(id)),
            self.id(Named::Type(id)),
        );
        let definition = match &ty.underlying {
            Underlying::Type(inner) => self.newtype(id, &name, &type_id, inner),
            Underlying::Enumeration(items) => self.enumeration(id, &name, &type_id, items),
            Underlying::Select(members) => self.select(id, &name, &type_id, members),
        };
        quote!(#docs #definition)
    }

    fn newtype(&self, id: TypeId, name: &Ident, type_id: &TokenStream, inner: &Type) -> TokenStream {
        use SimpleKind::{Binary, Number, Real, String};
        let (derives, is_displayed) = match self.schema.base(id) {
            Underlying::Type(Type::Simple(String | Binary, _)) => {
                (quote!(Default, PartialEq, Eq, PartialOrd, Ord, Hash), true)
            }
            Underlying::Type(Type::Simple(Real | Number, _)) => (quote!(Copy, PartialEq, PartialOrd), true),
            Underlying::Type(Type::Simple(..)) | Underlying::Enumeration(_) => {
                (quote!(Copy, PartialEq, Eq, PartialOrd, Ord, Hash), true)
            }
            _ => (quote!(PartialEq), false),
        };
        let rust_type = |ty| self.rust_type(ty, false, &TokenStream::new());
        let (inner_type, serde) = (rust_type(inner), self.serde());
        let mut sources = vec![quote!(#inner_type)];
        if let Underlying::Type(base) = self.schema.base(id) {
            sources.extend((base != inner).then(|| rust_type(base)));
            sources.extend(matches!(base, Type::Simple(String, _)).then(|| quote!(&str)));
        }
        let conversions = sources.iter().enumerate().map(|(index, source)| {
            conversion(
                name,
                source,
                if index == 0 { quote!(Self(value)) } else { quote!(Self(value.into())) },
            )
        });
        let value = match self.schema.base(id) {
            Underlying::Type(base @ Type::Simple(kind, _)) if !matches!(kind, String | Binary) => {
                let (base, renamed) = (rust_type(base), self.schema.lineage(id).nth(1));
                let value = if renamed.is_some() { quote!(self.0.value()) } else { quote!(self.0) };
                Some(quote! {
                    impl #name {
                        /// The plain value inside.
                        #[inline]
                        pub const fn value(self) -> #base {
                            #value
                        }
                    }
                })
            }
            _ => None,
        };
        let display = is_displayed.then(|| display(name, quote!(::std::fmt::Display::fmt(&self.0, f))));
        let typed = typed(
            name,
            quote!(rt::Typed::decode(value, from).map(Self)),
            quote!(to.defined(#type_id, &self.0)),
            quote!(rt::Typed::plain(&self.0)),
        );
        quote! {
            #[derive(Debug, Clone, #derives)]
            #serde
            pub struct #name(pub #inner_type);

            #value
            #(#conversions)*

            impl ::std::ops::Deref for #name {
                type Target = #inner_type;

                #[inline]
                fn deref(&self) -> &#inner_type {
                    &self.0
                }
            }

            #display
            #typed
        }
    }

    fn enumeration(&self, id: TypeId, name: &Ident, type_id: &TokenStream, items: &[Item]) -> TokenStream {
        let (variants, serde, type_name) =
            (names::variants(items), self.serde(), &self.schema[id].naming.name);
        let item_names: Vec<_> = items.iter().map(|item| &item.name).collect();
        let docs = items
            .iter()
            .map(|item| Docs::remarks(&item.remarks).line(format!("`.{}.`", item.name.to_uppercase())));
        let renames = item_names.iter().map(|name| self.serde.then(|| quote!(#[serde(rename = #name)])));
        let position = if items.is_empty() { quote!(match *self {}) } else { quote!(*self as usize) };
        let display = display(
            name,
            if items.is_empty() {
                quote!(let _ = f; #position)
            } else {
                quote!(f.pad(Self::names()[#position]))
            },
        );
        let encode = if items.is_empty() {
            quote!(let _ = to; #position)
        } else {
            quote!(to.item(#type_id, #position))
        };
        let typed = typed(
            name,
            quote!(from.item(#type_id, value).map(|position| Self::all()[position]).ok_or(rt::Mismatch)),
            encode,
            if items.is_empty() {
                position.clone()
            } else {
                quote!(rt::Plain::Item(Self::names()[#position]))
            },
        );
        quote! {
            #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #serde
            pub enum #name {
                #(#docs #renames #variants,)*
            }

            impl #name {
                /// Every item, in the schema's order.
                #[inline]
                pub const fn all() -> &'static [Self] {
                    &[#(Self::#variants),*]
                }

                #[inline]
                const fn names() -> &'static [&'static str] {
                    &[#(#item_names),*]
                }
            }

            #display

            impl ::std::str::FromStr for #name {
                type Err = runtime::ParseItemError;

                #[inline]
                fn from_str(text: &str) -> Result<Self, runtime::ParseItemError> {
                    rt::item_named(text, #type_name, Self::names()).map(|position| Self::all()[position])
                }
            }

            #typed
        }
    }
}

pub(super) fn conversion(name: &Ident, source: &TokenStream, body: TokenStream) -> TokenStream {
    quote! {
        impl From<#source> for #name {
            #[inline]
            fn from(value: #source) -> Self {
                #body
            }
        }
    }
}

pub(super) fn display(name: &Ident, body: TokenStream) -> TokenStream {
    quote! {
        impl ::std::fmt::Display for #name {
            #[inline]
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                #body
            }
        }
    }
}

pub(super) fn typed(
    name: &Ident,
    decode: TokenStream,
    encode: TokenStream,
    plain: TokenStream,
) -> TokenStream {
    quote! {
        impl rt::Typed for #name {
            #[inline]
            fn decode<'m>(value: &rt::Val<'m>, from: &rt::Decoder<'m>) -> Result<Self, rt::Mismatch> {
                #decode
            }

            #[inline]
            fn encode(&self, to: &mut rt::Encoder<'_>) -> rt::Cell {
                #encode
            }

            #[inline]
            fn plain(&self) -> rt::Plain<'_> {
                #plain
            }
        }
    }
}
