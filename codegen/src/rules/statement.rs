//! Statements, other than choices.

use express_sema::ir::{Expr, Statement, Step, Variable};

use super::Printer;
use super::code::{Code, Form};
use super::expression::{call, quoted};
use super::layout::{Doc, around, assignment, control, list, text};
use super::sorts::Sort;

impl Printer<'_, '_> {
    /// `is_last` if the function ends with it, so that its result needs no `return`.
    pub(super) fn statements(&mut self, statements: &[Statement], is_last: bool) {
        for (at, statement) in statements.iter().enumerate() {
            self.as_one_statement(|this| this.statement(statement, is_last && at + 1 == statements.len()));
        }
    }

    pub(super) fn block(&mut self, statements: &[Statement]) -> Vec<Doc> {
        self.in_inner_block(|this| this.statements(statements, false)).0
    }

    fn statement(&mut self, statement: &Statement, is_last: bool) {
        let line = match statement {
            Statement::Declare(variable, value) => {
                let code = self.value(value);
                self.declaration(*variable, code)
            }
            Statement::Assign(variable, path, value) if path.is_empty() => {
                let value = self.value(value).widened(self.sorts.variable(*variable));
                self.variable(*variable).doc.append(assignment(" =", value))
            }
            Statement::Assign(variable, path, value) => {
                let value = self.argument_beside_borrow(*variable, value).owned();
                let steps = list("&[", path.iter().map(|step| self.step(*variable, step)), "]");
                call("assign", [self.mutable(*variable), steps, value]).doc.append(text(";"))
            }
            Statement::Append(variable, addition) if self.sorts.variable(*variable) == Sort::Integer => {
                let sum =
                    call("add_integers", [self.variable(*variable).doc, self.named_or_short(addition).doc]);
                self.variable(*variable).doc.append(assignment(" =", sum.doc))
            }
            Statement::Append(variable, addition) => {
                let addition = self.argument_beside_borrow(*variable, addition).operand();
                call("append", [self.mutable(*variable), addition]).doc.append(text(";"))
            }
            Statement::If(arms, otherwise) => return self.choice(arms, otherwise, is_last),
            Statement::Loop(Some((variable, range)), body) => {
                let values = self.range(*variable, range);
                self.for_loop(*variable, values, body)
            }
            Statement::Loop(None, body) => control("while", text("cx.has_steps_left()"), self.block(body)),
            Statement::Each(variable, source, body) => {
                let elements = call("elements", [self.reference(source)]);
                self.for_loop(*variable, elements, body)
            }
            Statement::Break => text("break;"),
            Statement::Continue => text("continue;"),
            Statement::Return(result) => {
                let code = match result {
                    Expr::Logical(condition) => self.last_condition(condition),
                    _ => self.value(result),
                };
                if is_last { code.result() } else { assignment("return", code.result()) }
            }
        };
        self.lines.push(line);
    }

    /// `name` or `mut name`, for a variable that holds its value.
    fn pattern(&mut self, variable: Variable) -> String {
        let name = self.introduce(variable, Form::Variable);
        if self.sorts.is_changed(variable) { format!("mut {name}") } else { name }
    }

    pub(super) fn declaration(&mut self, variable: Variable, value: Code) -> Doc {
        let sort = self.sorts.variable(variable);
        let ty = match (sort, value.form) {
            (Sort::Integer, Form::Literal) => ": i64",
            (Sort::MaybeInteger, Form::Literal) => ": Option<i64>",
            _ => "",
        };
        assignment(format!("let {}{ty} =", self.pattern(variable)), value.widened(sort))
    }

    fn mutable(&self, variable: Variable) -> Doc {
        text("&mut ").append(self.variable(variable).doc)
    }

    /// An argument of a call that borrows `variable` to change it, and so cannot read it.
    fn argument_beside_borrow(&mut self, variable: Variable, argument: &Expr) -> Code {
        if !argument.node().reads(variable) {
            return self.named_or_short(argument);
        }
        let code = self.value(argument);
        self.bind(&self.names_for(argument), code)
    }

    fn step(&mut self, variable: Variable, step: &Step) -> Doc {
        let mut index = |index| self.argument_beside_borrow(variable, index).owned();
        match step {
            Step::Index(at) => around("Step::Index(", index(at), ")"),
            Step::Slice(first, last) => list("Step::Slice(", [index(first), index(last)], ")"),
            Step::Attribute(attribute) => around("Step::Attribute(", self.attribute(*attribute), ")"),
            Step::Named(name) => around("Step::Named(", quoted(name), ")"),
        }
    }

    fn range(&mut self, counter: Variable, range: &[Expr; 3]) -> Code {
        let [from, to, step] = range.each_ref().map(|bound| self.named_or_short(bound).operand());
        match (self.sorts.variable(counter), &range[2]) {
            (Sort::Integer, Expr::Integer(1)) => call("range", [from, to]),
            (Sort::Integer, _) => call("range_by", [from, to, step]),
            _ => call("count", [from, to, step]),
        }
    }

    fn for_loop(&mut self, variable: Variable, values: Code, body: &[Statement]) -> Doc {
        let (_, (pattern, lines)) = self.in_inner_block(|this| (this.pattern(variable), this.block(body)));
        control(format!("for {pattern} in"), values.doc, lines)
    }
}
