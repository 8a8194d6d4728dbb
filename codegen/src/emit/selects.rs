//! The enum of a select, and the ways into and out of it.

use std::collections::VecDeque;

use express_sema::model::*;
use proc_macro2::{Literal, TokenStream};
use quote::quote;
use rustc_hash::FxHashSet;

use super::declaration::{conversion, inherent_impl};
use super::types::OF_COMPOUND;
use crate::context::Emitter;
use crate::docs::{Docs, span};
use crate::hierarchy::takes_subtypes;

impl Emitter<'_> {
    pub(super) fn select(&mut self, id: TypeId, members: &[Named]) -> TokenStream {
        let name = self.names.of(Named::Type(id));
        let type_id = self.id(Named::Type(id));
        let attributes = self.additions.for_type(self.schema, Named::Type(id), OF_COMPOUND);
        let variants: Vec<_> = members.iter().map(|&member| self.names.of(member)).collect();
        let docs =
            members.iter().map(|&member| Docs::default().line(span(&self.schema.naming(member).spelled)));
        let added = (0..members.len()).map(|position| self.additions.for_field(Named::Type(id), position));
        let payloads = members.iter().map(|&member| {
            let ty = self.member_type(member);
            if self.contains(member, id) { quote!(Box<#ty>) } else { ty }
        });
        let accessors = inherent_impl(&name, self.accessors(id));
        let conversions = self.select_conversions(id, members);
        let positions = (0..members.len()).map(Literal::usize_unsuffixed);
        let with_members = (!members.is_empty()).then(|| quote!(with #(#variants(#positions)),*));
        quote! {
            #attributes
            pub enum #name {
                #(#docs #added #variants(#payloads),)*
            }

            #accessors

            #conversions

            rt::select!(#name as #type_id #with_members);
        }
    }

    fn member_type(&self, member: Named) -> TokenStream {
        self.rust_type(&member.into(), false)
    }

    /// A method for each sort of plain value that some member is.
    fn accessors(&self, id: TypeId) -> TokenStream {
        use SimpleKind::{Boolean, Integer, Logical, Number, Real, String};
        let leaves = self.schema.leaves(id);
        let holds = |kinds: &[SimpleKind]| {
            let is_one =
                |ty: &Type| matches!(self.schema.plain(ty), Type::Simple(kind, _) if kinds.contains(kind));
            leaves.iter().any(|&leaf| is_one(&leaf.into()))
        };
        let mut accessors = TokenStream::new();
        let mut add = |docs, method: TokenStream, plain: TokenStream| {
            let docs = Docs::default().line(docs);
            accessors.extend(quote! {
                #docs
                #[inline]
                pub fn #method(&self) -> Option<#plain> {
                    self.member().plain().#method()
                }
            });
        };
        if holds(&[Integer, Number, Real]) {
            add("Its number, if it is one.", quote!(as_f64), quote!(f64));
        }
        if holds(&[String]) {
            add("Its text, if it is a string.", quote!(as_str), quote!(&str));
        }
        if holds(&[Boolean, Logical]) {
            add("Its truth, if it is `TRUE` or `FALSE`.", quote!(as_bool), quote!(bool));
        }
        accessors
    }

    /// From each member, and from the types in the selects among those.
    fn select_conversions(&self, id: TypeId, members: &[Named]) -> TokenStream {
        let name = self.names.of(Named::Type(id));
        let takes_subtypes = takes_subtypes(self.schema, id);
        let mut conversions = TokenStream::new();
        for &member in members.iter().filter(|member| matches!(member, Named::Type(_)) || !takes_subtypes) {
            let variant = self.names.of(member);
            let value = if self.contains(member, id) { quote!(Box::new(value)) } else { quote!(value) };
            conversions.extend(conversion(&name, &self.member_type(member), quote!(Self::#variant(#value))));
        }
        for (ty, through) in self.nested_types(id, members) {
            let through = self.names.of(Named::Type(through));
            let source = self.member_type(Named::Type(ty));
            conversions.extend(conversion(&name, &source, quote!(Self::from(#through::from(value)))));
        }
        if takes_subtypes {
            conversions.extend(quote!(rt::from_members!(#name);));
        }
        conversions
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
