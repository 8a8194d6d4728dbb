//! Statements, other than choices.

use express_sema::ir::{Expr, Statement, Step, Variable};
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::code::{Code, Form};
use super::rust_type::{RustType, WHOLE};
use super::scope::let_statement;

impl Printer<'_, '_> {
    /// `is_last` if the function ends with it, so that its result needs no `return`.
    pub(super) fn statements(&mut self, statements: &[Statement], is_last: bool) {
        for (at, statement) in statements.iter().enumerate() {
            self.as_one_statement(|this| this.statement(statement, is_last && at + 1 == statements.len()));
        }
    }

    /// The statements of a block, without its braces.
    pub(super) fn block(&mut self, statements: &[Statement]) -> TokenStream {
        self.in_inner_block(|this| this.statements(statements, false)).0
    }

    fn statement(&mut self, statement: &Statement, is_last: bool) {
        let line = match statement {
            Statement::Declare(variable, value) => {
                let code = self.value(value);
                self.declaration(*variable, code)
            }
            Statement::Assign(variable, path, value) if path.is_empty() => {
                let value = self.value(value).converted(self.type_of_variable(*variable)).owned();
                let target = self.variable(*variable);
                quote!(#target = #value;)
            }
            Statement::Assign(variable, path, value) => {
                let value = self.argument_beside_borrow(*variable, value).operand();
                let target = self.variable(*variable);
                let steps = path.iter().map(|step| self.step(*variable, step));
                quote!(cx.assign(&mut #target, &[#(#steps),*], #value);)
            }
            Statement::Append(variable, addition) if self.type_of_variable(*variable).is_copy() => {
                let addition = self.operand(addition);
                let sum = self.variable(*variable);
                quote!(#sum = cx.add(#sum, #addition);)
            }
            Statement::Append(variable, addition) => {
                let addition = self.argument_beside_borrow(*variable, addition).operand();
                let target = self.variable(*variable);
                quote!(cx.append(&mut #target, #addition);)
            }
            Statement::If(arms, otherwise) => return self.choice(arms, otherwise, is_last),
            Statement::Loop(Some((variable, range)), body) => {
                let values = self.range(*variable, range);
                self.for_loop(*variable, values, body)
            }
            Statement::Loop(None, body) => {
                let body = self.block(body);
                quote!(while cx.has_steps_left() { #body })
            }
            Statement::Each(variable, source, body) => {
                let source = self.source(*variable, source);
                let ty = self.type_of_variable(*variable).tokens();
                self.for_loop(*variable, quote!(cx.elements::<#ty>(#source)), body)
            }
            Statement::Break => quote!(break;),
            Statement::Continue => quote!(continue;),
            Statement::Return(result) => {
                let result = match result {
                    Expr::Logical(condition) => self.last_condition(condition),
                    _ if self.is_rule => self.truth(result),
                    _ => self.value(result),
                };
                let result = result.converted(self.result).result();
                if is_last { result } else { quote!(return #result;) }
            }
        };
        self.lines.extend(line);
    }

    /// `name` or `mut name`, for a variable that holds its value.
    fn pattern(&mut self, variable: Variable) -> TokenStream {
        let name = self.introduce(variable, Form::Variable);
        if self.usage.is_changed(variable) { quote!(mut #name) } else { quote!(#name) }
    }

    pub(super) fn declaration(&mut self, variable: Variable, value: Code) -> TokenStream {
        let pattern = self.pattern(variable);
        let_statement(pattern, value.converted(self.type_of_variable(variable)))
    }

    /// An argument of a call that borrows `variable` to change it, and so cannot read it.
    fn argument_beside_borrow(&mut self, variable: Variable, argument: &Expr) -> Code {
        if !argument.node().reads(variable) {
            return self.named_or_short(argument);
        }
        let code = self.value(argument);
        self.bind(&self.names_for(argument), code)
    }

    fn step(&mut self, variable: Variable, step: &Step) -> TokenStream {
        match step {
            Step::Index(index) => {
                let index = self.argument_beside_borrow(variable, index).operand();
                quote!(Step::at(cx, #index))
            }
            Step::Slice(first, last) => {
                let first = self.argument_beside_borrow(variable, first).converted(RustType::Val).owned();
                let last = self.argument_beside_borrow(variable, last).converted(RustType::Val).owned();
                quote!(Step::Slice(#first, #last))
            }
            Step::Attribute(attribute) => {
                let attribute = self.attribute(*attribute);
                quote!(Step::Attribute(#attribute))
            }
            Step::Named(name) => quote!(Step::Named(#name)),
        }
    }

    fn range(&mut self, counter: Variable, range: &[Expr; 3]) -> TokenStream {
        let [first, last, step] = range.each_ref().map(|bound| self.operand(bound));
        match (self.type_of_variable(counter), &range[2]) {
            (WHOLE, Expr::Integer(1)) => quote!(cx.range(#first, #last)),
            (WHOLE, Expr::Integer(_)) => quote!(cx.range_by(#first, #last, #step)),
            (ty, _) => {
                let ty = ty.tokens();
                quote!(cx.count::<#ty>(#first, #last, #step))
            }
        }
    }

    fn for_loop(&mut self, variable: Variable, values: TokenStream, body: &[Statement]) -> TokenStream {
        let (_, (pattern, body)) = self.in_inner_block(|this| (this.pattern(variable), this.block(body)));
        quote!(for #pattern in #values { #body })
    }
}
