//! The modules of rules and functions, and the table by which the runtime finds a rule.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::model::{FunctionId, RoutineId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use rustc_hash::FxHashMap;

use super::module_attributes;
use crate::context::Context;
use crate::docs::Docs;
use crate::rules::Signature;
use crate::threads::print_all;
use crate::uses::Uses;
use crate::{print, rules};

/// More routines get a module for each first letter, since rustc gives one module to one core.
const MOST_IN_ONE_MODULE: usize = 500;

/// The printed routines and functions, in order of name.
pub(super) struct Routines {
    routines: Vec<(RoutineId, Signature, String)>,
    functions: Vec<(FunctionId, String)>,
}

impl Routines {
    /// The selected rules, and all that they and the attributes use.
    pub fn new<'c>(context: &'c Context<'c>, uses: &mut Uses) -> Routines {
        let schema = context.schema;
        uses.routines.extend(context.selection.routines(schema));
        let mut routines = Vec::new();
        let mut functions = Vec::new();
        let mut done_routines = BTreeSet::new();
        let mut done_functions = BTreeSet::new();
        loop {
            uses.add_derivations(schema);
            uses.add_called_functions(schema, &done_functions);
            let new_routines =
                Vec::from_iter(uses.routines.iter().copied().filter(|&id| done_routines.insert(id)));
            let new_functions =
                Vec::from_iter(uses.functions.iter().copied().filter(|&id| done_functions.insert(id)));
            if new_routines.is_empty() && new_functions.is_empty() {
                break;
            }
            routines.extend(print_all(context, &new_routines, uses, |emitter, id| {
                let signature = Signature::of(emitter.context, id);
                (id, signature, print::items(emitter.routine(id, signature)))
            }));
            functions.extend(print_all(context, &new_functions, uses, |emitter, id| {
                (id, print::items(emitter.function(id)))
            }));
        }
        routines.sort_by_key(|&(id, ..)| (&schema[id].name, id));
        functions.sort_by_key(|&(id, _)| (&schema[id].name, id));
        Routines { routines, functions }
    }

    fn module_of(&self, context: &Context, routine: RoutineId) -> Ident {
        let letter = &context.schema[routine].name[..1];
        if self.routines.len() > MOST_IN_ONE_MODULE {
            format_ident!("rules_{letter}")
        } else {
            format_ident!("rules")
        }
    }

    fn path(&self, context: &Context, routine: RoutineId) -> TokenStream {
        let module = self.module_of(context, routine);
        let name = context.names.routine(routine);
        quote!(super::#module::#name)
    }

    /// A routine that has the code of an earlier one is another name for that.
    pub fn modules(&self, context: &Context) -> Vec<String> {
        let mut modules = BTreeMap::<Ident, Vec<String>>::new();
        let mut first_with_body = FxHashMap::default();
        for (id, signature, printed) in &self.routines {
            let first = *first_with_body.entry((signature, body_of(printed))).or_insert(*id);
            let item = if first == *id { printed.clone() } else { self.alias(context, *id, first) };
            modules.entry(self.module_of(context, *id)).or_default().push(item);
        }
        let functions: Vec<_> = self.functions.iter().map(|(_, printed)| printed).collect();
        let rules = modules.iter().map(|(name, printed)| module(name, printed));
        rules.chain([module(&format_ident!("functions"), &functions)]).collect()
    }

    fn alias(&self, context: &Context, id: RoutineId, original: RoutineId) -> String {
        let docs = rules::routine_docs(&context.schema[id]);
        let original = self.path(context, original);
        let name = context.names.routine(id);
        print::items(quote!(#docs pub use #original as #name;))
    }

    /// A `Routine` for each routine of the schema, up to the last that has code.
    pub fn table(&self, context: &Context) -> Vec<TokenStream> {
        let count = self.routines.iter().map(|(id, ..)| id.index() + 1).max().unwrap_or(0);
        let mut entries = vec![quote!(Absent); count];
        for &(id, signature, _) in &self.routines {
            let path = self.path(context, id);
            entries[id.index()] = signature.entry(path);
        }
        entries
    }
}

/// What follows the doc comment and the signature of a printed function.
fn body_of(function: &str) -> &str {
    let signature = function.find("\n    pub fn ").unwrap_or(0);
    function[signature..].split_once('{').map_or(function, |(_, body)| body)
}

fn module(name: &Ident, printed: &[impl AsRef<str>]) -> String {
    let attributes = module_attributes();
    let docs = Docs::default()
        .line("`cx` is the model. `None` is EXPRESS's `?`, a value that is missing or does not fit its type,")
        .continued([
            "and a comparison with it is `Logical::Unknown`. Only `Logical::False` violates a rule."
                .to_owned(),
            "Indexes start at 1, and `cx.range` includes its end.".to_owned(),
        ]);
    // Rules are translated as they are written, idle variables and all.
    let head = quote! {
        #docs
        #attributes
        #[allow(unused_variables, unused_assignments, unused_mut, unreachable_patterns)]
        mod #name {
            use ::express_runtime::__private::rules::*;
            use super::{functions, ids};
        }
    };
    print::module(head, printed)
}
