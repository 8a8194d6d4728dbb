//! Prints the IR as Rust: a function for each rule, derivation, constant and EXPRESS function.

mod expression;

use express_sema::ir::{Body, RoutineKind, Statement, Step, Variable};
use express_sema::model::{FunctionId, RoutineId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::docs::Docs;
use crate::emit::Emitter;
use crate::names;

impl Emitter<'_> {
    pub(crate) fn routine(&mut self, id: RoutineId) -> TokenStream {
        let (routine, name) = (&self.schema[id], self.names.routine(id));
        let kind = match routine.kind {
            RoutineKind::Rule => "The rule",
            RoutineKind::Derivation => "The derivation of",
            RoutineKind::Bound => "The expression for",
            RoutineKind::Constant => "The constant",
        };
        let docs =
            Docs::remarks(&routine.remarks).line(format!("{kind} `{}`:", routine.name)).code(&routine.text);
        let body = Printer::new(self, &routine.body).body(&routine.body, 0);
        quote! {
            #docs
            pub fn #name<'m>(cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
                #body
            }
        }
    }

    pub(crate) fn function(&mut self, id: FunctionId) -> TokenStream {
        let (function, name) = (&self.schema[id], self.names.function(id));
        let docs = Docs::remarks(&function.remarks);
        let docs = if function.text.is_empty() { docs } else { docs.code(&function.text) };
        let body = Printer::new(self, &function.body).body(&function.body, function.parameters);
        quote! {
            #docs
            pub fn #name<'m>(cx: &Cx<'m>, arguments: &[Val<'m>]) -> Val<'m> {
                #body
            }
        }
    }
}

#[derive(Clone)]
struct Local {
    name: Ident,
    /// Whether the Rust variable is a `Val` rather than a reference to one.
    is_owned: bool,
    is_changed: bool,
    /// How often the code so far reads it.
    reads: usize,
}

/// Prints one body.
struct Printer<'e, 'c> {
    emitter: &'e mut Emitter<'c>,
    locals: Vec<Local>,
}

impl<'e, 'c> Printer<'e, 'c> {
    fn new(emitter: &'e mut Emitter<'c>, body: &Body) -> Self {
        let locals = names::variables(&body.variables).into_iter().map(|name| Local {
            name,
            is_owned: false,
            is_changed: false,
            reads: 0,
        });
        let mut printer = Printer { emitter, locals: locals.collect() };
        printer.note_changes(&body.statements);
        printer
    }

    fn note_changes(&mut self, statements: &[Statement]) {
        for statement in statements {
            match statement {
                Statement::Assign(variable, ..) | Statement::Append(variable, _) => {
                    self.locals[*variable].is_changed = true
                }
                Statement::If(arms, otherwise) => arms
                    .iter()
                    .map(|arm| &arm.1)
                    .chain([otherwise])
                    .for_each(|block| self.note_changes(block)),
                Statement::Loop(_, body) | Statement::Each(_, _, body) => self.note_changes(body),
                _ => {}
            }
        }
    }

    fn body(mut self, body: &Body, parameters: usize) -> TokenStream {
        let mut code = TokenStream::new();
        if parameters > 0 {
            let names = self.locals[..parameters].iter().map(|local| &local.name);
            code.extend(quote!(let [#(#names),*] = arguments else { return Val::UNSET; };));
        }
        for variable in 0..parameters {
            let is_declared = body
                .statements
                .iter()
                .any(|statement| matches!(statement, Statement::Declare(again, _) if *again == variable));
            if self.locals[variable].is_changed && !is_declared {
                let (name, pattern) = (self.locals[variable].name.clone(), self.own(variable));
                code.extend(quote!(let #pattern = #name.clone();));
            }
        }
        if let Some((Statement::Return(result), before)) = body.statements.split_last() {
            code.extend([self.block(before), self.value(result)]);
        } else {
            code.extend(self.block(&body.statements));
        }
        code
    }

    /// The pattern that makes a variable one that holds its value.
    fn own(&mut self, variable: Variable) -> TokenStream {
        self.locals[variable].is_owned = true;
        let Local { name, is_changed, .. } = &self.locals[variable];
        if *is_changed { quote!(mut #name) } else { quote!(#name) }
    }

    fn block(&mut self, statements: &[Statement]) -> TokenStream {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn statement(&mut self, statement: &Statement) -> TokenStream {
        match statement {
            Statement::Declare(variable, value) => {
                let (value, pattern) = (self.value(value), self.own(*variable));
                quote!(let #pattern = #value;)
            }
            Statement::Assign(variable, path, value) => {
                let Local { name, reads, .. } = self.locals[*variable].clone();
                let (value, steps): (_, Vec<_>) =
                    (self.value(value), path.iter().map(|step| self.step(step)).collect());
                match (steps.is_empty(), self.locals[*variable].reads > reads) {
                    (true, _) => quote!(#name = #value;),
                    (false, false) => quote!(cx.assign(&mut #name, &[#(#steps),*], #value);),
                    (false, true) => {
                        quote!(let assigned = #value; let steps = [#(#steps),*]; cx.assign(&mut #name, &steps, assigned);)
                    }
                }
            }
            Statement::Append(variable, addition) => {
                let Local { name, reads, .. } = self.locals[*variable].clone();
                let borrowed = self.reference(addition);
                if self.locals[*variable].reads == reads {
                    return quote!(cx.append(&mut #name, #borrowed););
                }
                let addition = self.value(addition);
                quote!(let assigned = #addition; cx.append(&mut #name, &assigned);)
            }
            Statement::If(arms, otherwise) => {
                let (tests, blocks): (Vec<_>, Vec<_>) =
                    arms.iter().map(|(test, block)| (self.test(test), self.block(block))).unzip();
                let otherwise = (!otherwise.is_empty())
                    .then(|| self.block(otherwise))
                    .map(|block| quote!(else { #block }));
                quote!(#(if #tests { #blocks })else* #otherwise)
            }
            Statement::Loop(Some((variable, range)), body) => {
                let ([from, to, step], pattern) =
                    (range.each_ref().map(|bound| self.reference(bound)), self.own(*variable));
                let body = self.block(body);
                quote!(for #pattern in cx.count(#from, #to, #step) { #body })
            }
            Statement::Loop(None, body) => {
                let body = self.block(body);
                quote!(while cx.turn() { #body })
            }
            Statement::Each(variable, source, body) => {
                let (source, pattern) = (self.reference(source), self.own(*variable));
                let body = self.block(body);
                quote!(for #pattern in cx.elements(#source) { #body })
            }
            Statement::Break => quote!(break;),
            Statement::Continue => quote!(continue;),
            Statement::Return(result) => {
                let result = self.value(result);
                quote!(return #result;)
            }
        }
    }

    fn step(&mut self, step: &Step) -> TokenStream {
        let (variant, operands) = match step {
            Step::Index(index) => (quote!(Index), vec![self.value(index)]),
            Step::Slice(first, last) => (quote!(Slice), vec![self.value(first), self.value(last)]),
            Step::Attribute(attribute) => (quote!(Attribute), vec![self.emitter.attribute_id(*attribute)]),
            Step::Named(name) => (quote!(Named), vec![quote!(#name)]),
        };
        quote!(Step::#variant(#(#operands),*))
    }
}
