//! Whole functions: what they take and give, and how the runtime calls them.

use express_sema::ir::{Calling, Expr, Node, RoutineKind, Statement};
use express_sema::model::{FunctionId, RoutineId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::code::{Code, Form};
use super::rust_type::{LOGICAL, Plain, RustType};
use super::{Printer, routine_docs};
use crate::context::{Context, Emitter};
use crate::docs::Docs;
use crate::infer::values::Values;
use crate::names;

/// What a rule, derivation, bound or constant takes and gives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    /// `None` if it has no `SELF`.
    this: Option<RustType>,
    result: RustType,
}

impl Signature {
    pub fn of(context: &Context, id: RoutineId) -> Signature {
        let (schema, inference) = (context.schema, context.inference());
        let body = inference.routine(id);
        let reads_this = || {
            Node::Block(&schema[id].body.statements).any(&mut |node| matches!(node, Node::Expr(Expr::This)))
        };
        let has_this = match schema[id].kind {
            RoutineKind::Rule | RoutineKind::Derivation => inference.this(body).values != Values::default(),
            RoutineKind::Bound | RoutineKind::Constant => reads_this(),
        };
        Signature {
            this: has_this.then(|| inference.this(body).into()),
            result: if schema[id].kind == RoutineKind::Rule {
                LOGICAL
            } else {
                inference.result(body).into()
            },
        }
    }

    /// The entry of the runtime's table for the function at `path`.
    pub fn entry(self, path: TokenStream) -> TokenStream {
        let this = match (self.this, self.result) {
            (Some(RustType::Plain(Plain::Instance)), LOGICAL) => return quote!(Rule(#path)),
            (None, LOGICAL) => return quote!(Global(#path)),
            (Some(RustType::Val), RustType::Val) => return quote!(Other(#path)),
            (None, _) => return quote!(Other(|cx, _| Val::new(cx, #path(cx)))),
            (Some(RustType::Val), _) => quote!(this),
            (Some(RustType::List(..)), _) => quote!(&cx.convert(this)),
            (Some(_), _) => quote!(cx.convert(this)),
        };
        quote!(Other(|cx, this| Val::new(cx, #path(cx, #this))))
    }
}

impl Emitter<'_> {
    pub(crate) fn routine(&mut self, id: RoutineId, signature: Signature) -> TokenStream {
        let routine = &self.schema[id];
        let name = self.names.routine(id);
        let mut printer = Printer::new(self, self.context.inference().routine(id), 0, signature.result);
        printer.is_rule = routine.kind == RoutineKind::Rule;
        let this = signature.this.map(|ty| {
            let name = printer.name_this(&names::of_this(&routine.spelled));
            printer.parameter(&name, ty)
        });
        printer.statements(&routine.body.statements, true);
        printer.finish(routine_docs(routine), name, Vec::from_iter(this))
    }

    pub(crate) fn function(&mut self, id: FunctionId) -> TokenStream {
        let function = &self.schema[id];
        let docs = Docs::remarks(&function.remarks);
        let docs = if function.text.is_empty() { docs } else { docs.code(&function.text) };
        let name = self.names.function(id);
        let inference = self.context.inference();
        let body = inference.function(id);
        let result = if inference.is_helper(id) { RustType::Val } else { inference.result(body).into() };
        let mut printer = Printer::new(self, body, function.parameters, result);
        let parameters =
            if inference.is_helper(id) { printer.take_arguments() } else { printer.parameters() };
        let arguments = Vec::from_iter((0..function.parameters).map(|parameter| printer.variable(parameter)));
        printer.copy_changed_parameters();
        printer.statements(&function.body.statements, true);
        if function.calling != Calling::Direct && !inference.is_helper(id) {
            printer.count_the_call(id, arguments);
        }
        printer.finish(docs, name, parameters)
    }
}

impl Printer<'_, '_> {
    fn parameter(&mut self, name: &Ident, ty: RustType) -> TokenStream {
        let spelled = self.with_lifetime(ty);
        if ty.is_copy() { quote!(#name: #spelled) } else { quote!(#name: &#spelled) }
    }

    fn parameters(&mut self) -> Vec<TokenStream> {
        let count = self.parameters;
        let parameter = |variable| {
            let ty = self.type_of_variable(variable);
            let name = self.introduce(variable, if ty.is_copy() { Form::Variable } else { Form::Reference });
            self.parameter(&name, ty)
        };
        (0..count).map(parameter).collect()
    }

    /// The parameter of a function that the runtime calls, and the lines that take it apart.
    fn take_arguments(&mut self) -> Vec<TokenStream> {
        let names = Vec::from_iter((0..self.parameters).map(|one| self.introduce(one, Form::Reference)));
        self.lines.extend(quote!(let [#(#names),*] = arguments else { return Val::UNSET };));
        for (variable, name) in names.into_iter().enumerate() {
            let ty = self.type_of_variable(variable);
            if ty != RustType::Val {
                self.introduce(variable, Form::Variable);
                let ty = ty.tokens();
                self.lines.extend(quote!(let #name: #ty = cx.convert(#name);));
            }
        }
        vec![quote!(arguments: &[Val<'m>])]
    }

    fn copy_changed_parameters(&mut self) {
        for variable in 0..self.parameters {
            let declares = |statement: &Statement| matches!(statement, Statement::Declare(again, _) if *again == variable);
            if self.usage.is_changed(variable) && !self.body.statements.iter().any(declares) {
                let line = self.declaration(variable, self.variable(variable));
                self.lines.extend(line);
            }
        }
    }

    /// Puts the body in a closure, which the runtime runs if the budget allows and the result is not remembered.
    fn count_the_call(&mut self, id: FunctionId, arguments: Vec<Code>) {
        let body = std::mem::take(&mut self.lines);
        let result = self.with_lifetime(self.result);
        let call = if self.emitter.schema[id].calling == Calling::Procedure {
            quote!(cx.perform(&body))
        } else {
            let id = self.emitter.function_id_path(id);
            let arguments = arguments.into_iter().map(Code::reference);
            quote!(cx.remembered(#id, &[#(#arguments),*], &body))
        };
        self.lines = quote! {
            let body = || -> #result { #body };
            #call
        };
    }

    fn finish(mut self, docs: Docs, name: Ident, parameters: Vec<TokenStream>) -> TokenStream {
        let result = self.with_lifetime(self.result);
        let body = self.lines;
        if self.names_lifetime {
            quote!(#docs pub fn #name<'m>(cx: Context<'_, 'm> #(, #parameters)*) -> #result { #body })
        } else {
            quote!(#docs pub fn #name(cx: Context #(, #parameters)*) -> #result { #body })
        }
    }
}
