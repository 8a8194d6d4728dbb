//! The constants by which generated code names entries of the tables. Numbers stand only here, so
//! a change to the schema leaves the rest of the file as it was.

use std::collections::BTreeMap;

use express_sema::model::*;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::module_attributes;
use crate::context::Context;
use crate::print;
use crate::uses::Uses;

pub(super) fn module(Context { schema, names, .. }: &Context, uses: &Uses) -> String {
    let named = uses.named.iter().map(|&named| match named {
        Named::Entity(entity) => constant(names.id(named), &format_ident!("EntityId"), entity.0),
        Named::Type(ty) => constant(names.id(named), &format_ident!("TypeId"), ty.0),
    });
    let mut printed = vec![print::paragraph(named.collect())];

    let mut inner = BTreeMap::<Ident, (Ident, TokenStream)>::new();
    let mut add = |module, name, ty: &str, number| {
        let (ty, constants) = inner.entry(module).or_insert((format_ident!("{ty}"), TokenStream::new()));
        constants.extend(constant(name, ty, number));
    };
    let numbers = schema.attribute_numbers();
    for &id in &uses.attributes {
        add(names.id_module(id.entity), names.attribute_id(id), "AttributeId", numbers.of(id));
    }
    // These two start with a capital, which the module of no entity does.
    for &routine in &uses.constants {
        add(format_ident!("Constant"), names.constant(routine), "RoutineId", routine.0);
    }
    for &function in &uses.remembered {
        add(format_ident!("Function"), names.function_id(function), "FunctionId", function.0);
    }
    printed.extend(inner.into_iter().map(|(module, (ty, constants))| {
        print::items(quote! {
            pub mod #module {
                use super::#ty;
                #constants
            }
        })
    }));

    let attributes = module_attributes();
    let head = quote! {
        #attributes
        mod ids {
            use ::express_runtime::__private::{AttributeId, EntityId, RoutineId, TypeId, rules::FunctionId};
        }
    };
    print::module(head, &printed)
}

fn constant(name: Ident, ty: &Ident, number: u32) -> TokenStream {
    let number = Literal::u32_unsuffixed(number);
    quote!(pub const #name: #ty = #ty(#number);)
}
