//! The operations that only planning puts in a rule.

use express_sema::ir::{Expr, Shortcut};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, number};
use super::rust_type::RustType;
use super::scope::let_statement;

impl Printer<'_, '_> {
    pub(super) fn shortcut(&mut self, shortcut: &Shortcut, operands: &[Expr]) -> TokenStream {
        let operands = match shortcut {
            Shortcut::Construct(entities, attributes) => {
                return self.construct(entities, attributes.iter().zip(operands));
            }
            Shortcut::Walk { .. } => self.slice(operands),
            _ => {
                let operands = operands.iter().map(|operand| self.operand(operand));
                quote!(#(#operands),*)
            }
        };
        match *shortcut {
            Shortcut::Reachable { next, most } => {
                let next = self.function(next);
                match most.map(|most| number(most as u64)) {
                    Some(most) => quote!(cx.reachable(#next, Some(#most), #operands)),
                    None => quote!(cx.reachable(#next, None, #operands)),
                }
            }
            Shortcut::Gathered { next, own } => {
                let next = self.function(next);
                let own = self.function(own);
                quote!(cx.gathered(#next, #own, #operands))
            }
            Shortcut::Walk { function, visited } => {
                let function = self.function(function);
                let visited = number(visited as u64);
                quote!(cx.walk(#function, #visited, #operands))
            }
            Shortcut::Matching { key, how } | Shortcut::MatchingIndexes { key, how } => {
                let key = self.function(key);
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
            Shortcut::Construct(..) => unreachable!("it is done above"),
            Shortcut::ByType(function) => {
                let function = self.function(function);
                quote!(cx.by_type(#function, #operands))
            }
        }
    }

    pub(super) fn fallback(&mut self, [planned, literal]: &[Expr; 2], ty: RustType) -> Code {
        let planned = self.value(planned).converted(ty);
        let name = self.reserve_step(&self.names_for(literal));
        let (lines, literal) = self.in_inner_block(|this| this.value(literal).converted(ty).owned());
        let result = Code::new(&name, ty, Form::Short);
        let operand = result.clone().operand();
        self.lines.extend(let_statement(quote!(mut #name), planned));
        self.lines.extend(quote! {
            if !cx.exists(#operand) {
                #lines
                #name = #literal;
            }
        });
        result
    }
}
