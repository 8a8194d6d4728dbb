//! The operations that only planning puts in a rule.

use express_sema::ir::{Expr, Shortcut};
use express_sema::model::{EntityId, FunctionId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, number};
use super::sorts::Sort;

impl Printer<'_, '_> {
    fn helper(&mut self, function: FunctionId) -> TokenStream {
        let function = self.function(function);
        quote!(Helper::Compiled(#function))
    }

    /// Of the type `&[EntityId]`.
    pub(super) fn entities(&mut self, entities: &[EntityId]) -> TokenStream {
        let entities = entities.iter().map(|&entity| self.entity(entity));
        quote!(&[#(#entities),*])
    }

    /// Each of the type `&Val`, with commas between them.
    fn references(&mut self, operands: &[Expr]) -> TokenStream {
        let operands = operands.iter().map(|operand| self.reference(operand));
        quote!(#(#operands),*)
    }

    pub(super) fn shortcut(&mut self, shortcut: &Shortcut, operands: &[Expr]) -> TokenStream {
        let operands = match shortcut {
            Shortcut::Walk { .. } => self.slice(operands),
            Shortcut::Construct(_, attributes) => self.attribute_values(attributes.iter().zip(operands)),
            _ => self.references(operands),
        };
        match *shortcut {
            Shortcut::Reachable { next, most } => {
                let next = self.helper(next);
                match most.map(|most| number(most as u64)) {
                    Some(most) => quote!(cx.reachable(#next, Some(#most), #operands)),
                    None => quote!(cx.reachable(#next, None, #operands)),
                }
            }
            Shortcut::Gathered { next, own } => {
                let next = self.helper(next);
                let own = self.helper(own);
                quote!(cx.gathered(#next, #own, #operands))
            }
            Shortcut::Walk { function, visited } => {
                let function = self.helper(function);
                let visited = number(visited as u64);
                quote!(cx.walk(#function, #visited, #operands))
            }
            Shortcut::Matching { key, how } | Shortcut::MatchingIndexes { key, how } => {
                let key = self.helper(key);
                let how = format_ident!("{}", format!("{how:?}"));
                match shortcut {
                    Shortcut::Matching { .. } => quote!(cx.matching(#key, Match::#how, #operands)),
                    _ => quote!(cx.matching_indexes(#key, Match::#how, #operands)),
                }
            }
            Shortcut::Among => quote!(cx.among(#operands)),
            Shortcut::ExtentAmong(entity) => {
                let entity = self.entity(entity);
                quote!(cx.extent_among(#entity, #operands))
            }
            Shortcut::OnlyUsed(ref roles) => {
                let roles = roles.iter().map(|&(entity, attribute)| {
                    let entity = self.entity(entity);
                    let attribute = self.attribute(attribute);
                    quote!((#entity, #attribute))
                });
                quote!(cx.only_used(&[#(#roles),*], #operands))
            }
            Shortcut::Referents(attribute) => {
                let attribute = self.attribute(attribute);
                quote!(cx.referents(#attribute, #operands))
            }
            Shortcut::UsersAmong(ref entities) => {
                let entities = self.entities(entities);
                quote!(cx.users_among(#entities, #operands))
            }
            Shortcut::Construct(ref entities, _) => {
                let entities = self.entities(entities);
                quote!(cx.construct_complex(#entities, #operands))
            }
            Shortcut::ByType(function) => {
                let function = self.helper(function);
                quote!(cx.by_type(#function, #operands))
            }
        }
    }

    pub(super) fn fallback(&mut self, [planned, literal]: &[Expr; 2]) -> Code {
        let planned = self.value(planned).owned();
        let name = self.reserve_step(&self.names_for(literal));
        let (lines, literal) = self.in_inner_block(|this| this.value(literal).owned());
        self.lines.extend(quote! {
            let mut #name = #planned;
            if !#name.exists() {
                #lines
                #name = #literal;
            }
        });
        Code::new(name, Sort::Value, Form::Short)
    }
}
