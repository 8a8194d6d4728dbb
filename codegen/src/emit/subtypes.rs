//! What follows from an entity's place among the others: its supertypes, the enum of its subtypes, and
//! the selects that can hold it.

use express_sema::model::*;
use proc_macro2::TokenStream;
use quote::quote;

use super::attributes::LONGEST_CHAIN;
use crate::additions::Target;
use crate::context::Context;

impl Context<'_> {
    pub(super) fn supertypes(&self, id: EntityId) -> Option<TokenStream> {
        let name = self.names.of(Named::Entity(id));
        let above = self.schema[id].ancestry.iter().rev().skip(1);
        let supertypes: Vec<_> = above.map(|&supertype| self.names.of(Named::Entity(supertype))).collect();
        (!supertypes.is_empty()).then(|| quote!(rt::subtype!(#name of #(#supertypes),*);))
    }

    pub(super) fn kinds(&self, id: EntityId) -> Option<TokenStream> {
        let descendants @ [_, ..] = self.hierarchy.descendants(id) else { return None };
        let name = self.names.kind(id);
        let entity = self.names.of(Named::Entity(id));
        let subtypes = descendants.iter().map(|&subtype| self.names.of(Named::Entity(subtype)));
        let attributes = self.additions.for_kinds(Target::Kinds(id));
        Some(quote!(rt::kinds!(#attributes pub enum #name of #entity, #(#subtypes),*);))
    }

    pub(super) fn memberships(&self, id: EntityId) -> Option<TokenStream> {
        let entity = &self.schema[id];
        let selects = self.hierarchy.selects(id);
        if selects.is_empty() {
            return None;
        }
        let name = self.names.of(Named::Entity(id));
        // The supertype is asked in turn, and rustc asks only so deep.
        let is_like = |supertype: &&EntityId| {
            self.hierarchy.selects(**supertype) == selects
                && self.schema[**supertype].ancestry.len() / LONGEST_CHAIN
                    == entity.ancestry.len() / LONGEST_CHAIN
        };
        if let Some(&supertype) = entity.supertypes.iter().find(is_like) {
            let supertype = self.names.of(Named::Entity(supertype));
            return Some(quote!(rt::member!(#name like #supertype);));
        }
        let mut selects = Vec::from_iter(selects.iter().map(|&select| Named::Type(select)));
        selects.sort_by_key(|&select| &self.schema.naming(select).name);
        let selects = selects.into_iter().map(|select| self.names.of(select));
        Some(quote!(rt::member!(#name of #(#selects),*);))
    }
}
