//! The enum of a select, and the ways into and out of it.

use std::collections::VecDeque;

use express_sema::model::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashSet;

use super::Emitter;
use super::subtypes::takes_subtypes;
use super::types::{conversion, display, typed};
use crate::docs::Docs;

impl Emitter<'_> {
    pub(super) fn select(
        &self,
        id: TypeId,
        name: &Ident,
        type_id: &TokenStream,
        members: &[Named],
    ) -> TokenStream {
        let variants: Vec<_> = members.iter().map(|&member| self.names.of(member)).collect();
        let docs = members
            .iter()
            .map(|&member| Docs::default().line(format!("`{}`", self.schema.naming(member).spelled)));
        let payloads = members.iter().map(|&member| {
            let ty = self.member_type(member);
            if self.contains(member, id) { quote!(Box<#ty>) } else { ty }
        });
        let (positions, serde) = ((0..members.len()).map(Literal::usize_unsuffixed), self.serde());
        let decode = quote! {
            match from.member(#type_id, value) {
                #(Some(#positions) => rt::Typed::decode(value, from).map(Self::#variants),)*
                _ => Err(rt::Mismatch),
            }
        };
        let typed = typed(name, decode, quote!(self.member().encode(to)), quote!(self.member().plain()));
        let member = if members.is_empty() {
            quote!(match *self {})
        } else {
            quote!(match self { #(Self::#variants(value) => value,)* })
        };
        let (accessors, conversions) = (self.accessors(id), self.conversions(id, name, members));
        let display = display(name, quote!(::std::fmt::Display::fmt(&self.member().plain(), f)));
        quote! {
            #[derive(Debug, Clone, PartialEq)]
            #serde
            pub enum #name {
                #(#docs #variants(#payloads),)*
            }

            impl #name {
                #(#accessors)*

                #[inline]
                fn member(&self) -> &dyn rt::Typed {
                    #member
                }
            }

            #(#conversions)*
            #display
            #typed
        }
    }

    fn member_type(&self, member: Named) -> TokenStream {
        self.rust_type(&member.into(), false, &TokenStream::new())
    }

    /// A method for each sort of plain value that some member is.
    fn accessors(&self, id: TypeId) -> Vec<TokenStream> {
        use SimpleKind::{Boolean, Integer, Logical, Number, Real, String};
        let kinds: Vec<_> = (self.schema.leaves(id).into_iter())
            .filter_map(|leaf| {
                if let Type::Simple(kind, _) = self.schema.plain(&leaf.into()) { Some(*kind) } else { None }
            })
            .collect();
        let sorts = [
            ("f64", quote!(f64), &[Integer, Number, Real][..], " Its number, if it is one."),
            ("str", quote!(&str), &[String], " Its text, if it is a string."),
            ("bool", quote!(bool), &[Boolean, Logical], " Its truth, if it is `TRUE` or `FALSE`."),
        ];
        let present = sorts.into_iter().filter(|sort| sort.2.iter().any(|kind| kinds.contains(kind)));
        let accessor = |(sort, result, _, docs)| {
            let method = format_ident!("as_{sort}");
            quote! {
                #[doc = #docs]
                #[inline]
                pub fn #method(&self) -> Option<#result> {
                    self.member().plain().#method()
                }
            }
        };
        present.map(accessor).collect()
    }

    fn conversions(&self, id: TypeId, name: &Ident, members: &[Named]) -> Vec<TokenStream> {
        let takes_subtypes = takes_subtypes(self.schema, id);
        let listed = members.iter().filter(|member| matches!(member, Named::Type(_)) || !takes_subtypes).map(
            |&member| {
                let variant = self.names.of(member);
                let value = if self.contains(member, id) { quote!(Box::new(value)) } else { quote!(value) };
                conversion(name, &self.member_type(member), quote!(Self::#variant(#value)))
            },
        );
        let nested = self.nested_types(id, members).into_iter().map(|(ty, through)| {
            let through = self.names.of(Named::Type(through));
            conversion(name, &self.member_type(Named::Type(ty)), quote!(Self::from(#through::from(value))))
        });
        let references = takes_subtypes.then(|| {
            quote! {
                impl<T_: runtime::MemberOf<#name>> From<Ref<T_>> for #name {
                    #[inline]
                    fn from(value: Ref<T_>) -> Self {
                        rt::select(value)
                    }
                }
            }
        });
        listed.chain(nested).chain(references).collect()
    }

    /// The types in the selects inside a select, each with the member that is the nearest way to it.
    fn nested_types(&self, id: TypeId, members: &[Named]) -> Vec<(TypeId, TypeId)> {
        let types = |members: &[Named]| -> Vec<_> {
            members
                .iter()
                .filter_map(|&member| if let Named::Type(ty) = member { Some(ty) } else { None })
                .collect()
        };
        let mut seen: FxHashSet<_> = types(members).into_iter().chain([id]).collect();
        let (mut pending, mut found) =
            (VecDeque::from_iter(types(members).into_iter().map(|ty| (ty, ty))), Vec::new());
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
        let (mut pending, mut seen) = (vec![outer], FxHashSet::default());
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
