//! Statements, and what routines and functions return (ISO 10303-11, clause 13).

use express_parser::ast::{self, Span};

use super::BodyChecker;
use crate::code::Code;
use crate::ir::{Routine, RoutineKind};
use crate::model::{SimpleKind, Type, Underlying};
use crate::typing::tree::{BuiltIn, Expr, Kind, Repeat, Role, Statement, WrittenBounds, for_each_statement};

impl BodyChecker<'_> {
    pub(super) fn routine(&mut self, routine: &Routine) {
        let Some((Statement::Return(Some(value)), before)) = self.body.statements.split_last() else {
            return;
        };
        self.block(before);
        match (self.expression(value), routine.kind, &self.body.result) {
            (true, RoutineKind::Rule, _) => self.expect_logical(value, "a rule"),
            (true, RoutineKind::Bound, _) => self.expect_integer(value, "a bound"),
            (true, _, Some(result)) => {
                self.expect_type(value, &result.ty, Code::AssignmentType, &format!("`{}`", routine.name))
            }
            _ => {}
        }
    }

    pub(super) fn function(&mut self, declaration: &ast::Declaration) {
        self.body.parameters().iter().for_each(|parameter| self.bounds(&parameter.declared.bounds));
        self.block(&self.body.statements);
        if self.body.result.is_some() && !self.always_returns(&self.body.statements) {
            let keyword =
                self.file.content[declaration.span.range()].to_ascii_lowercase().rfind("end_function");
            let start = declaration.span.start + keyword.unwrap_or(0) as u32;
            let message = format!(
                "`{}` can come to its end without a RETURN, and then gives `?`",
                declaration.name.text
            );
            self.warn(
                Code::MissingReturn,
                Span { start, end: start + "end_function".len() as u32 },
                message,
                None,
            );
        }
    }

    fn bounds(&mut self, bounds: &[WrittenBounds]) {
        for bound in bounds.iter().flatten().flatten() {
            if self.expression(bound) {
                self.expect_integer(bound, "a bound");
            }
        }
    }

    fn block(&mut self, block: &[Statement]) {
        for_each_statement(block, &mut |statement| {
            let faults = statement.parts().0.into_iter().filter(|expr| !self.expression(expr)).count();
            if faults == 0 {
                self.statement(statement);
            }
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Declare(variable, bounds, value) => {
                let variable = &self.body.variables[*variable];
                self.bounds(bounds);
                if let Some(value) = value {
                    self.expect_type(
                        value,
                        &variable.declared.ty,
                        Code::AssignmentType,
                        &format!("`{}`", variable.name),
                    );
                }
            }
            Statement::Assign(target, value) => self.assignment(target, value),
            Statement::Call(procedure, arguments) => self.call(*procedure, arguments),
            Statement::Edit(operation, arguments) => self.built_in(BuiltIn::Operation(*operation), arguments),
            Statement::If(condition, ..) => self.expect_logical(condition, "a condition"),
            Statement::Case(selector, arms, _) => arms.iter().flat_map(|arm| &arm.0).for_each(|label| {
                self.comparable(selector, label);
            }),
            Statement::Repeat(repeat) => self.repeat(repeat),
            Statement::Return(Some(value)) if let Some(result) = &self.body.result => {
                self.expect_type(value, &result.ty, Code::AssignmentType, "the result")
            }
            _ => {}
        }
    }

    fn assignment(&mut self, target: &Expr, value: &Expr) {
        let written = self.file.content[target.span.range()].split_whitespace().collect::<String>();
        if target.variable().is_some_and(|variable| self.body.variables[variable].role == Role::Counter) {
            let message = format!("`{written}` is the variable of a REPEAT, which cannot be given a value");
            self.warn(
                Code::NotAssignable,
                target.span,
                message,
                Some("the loop goes on as if it had not been"),
            );
        }
        self.expect_type(value, &target.ty, Code::AssignmentType, &format!("`{written}`"));
    }

    fn repeat(&mut self, repeat: &Repeat) {
        if let Some((_, range)) = &repeat.counter {
            if let Some(wrong) = range.iter().find(|bound| !self.types.may_be(&bound.ty, SimpleKind::Number))
            {
                self.wrong_operand(wrong, "a REPEAT counts with numbers", None);
            }
            if let Kind::Integer(0) = range[2].kind {
                self.warn(Code::Value, range[2].span, "a REPEAT that counts by zero is never entered", None);
            }
        }
        for one in repeat.while_condition.iter().chain(&repeat.until_condition) {
            self.expect_logical(one, "a condition");
        }
    }

    fn always_returns(&self, block: &[Statement]) -> bool {
        block.iter().any(|statement| match statement {
            Statement::Return(_) => true,
            Statement::If(_, then, otherwise) => self.always_returns(then) && self.always_returns(otherwise),
            Statement::Case(selector, arms, otherwise) => {
                arms.iter().all(|arm| self.always_returns(&arm.1))
                    && otherwise.as_ref().map_or_else(
                        || self.may_be_complete(selector, arms),
                        |block| self.always_returns(block),
                    )
            }
            Statement::Alias(_, _, body) => self.always_returns(body),
            Statement::Repeat(repeat) => {
                let mut may_escape = false;
                for_each_statement(&repeat.body, &mut |inner| {
                    may_escape |= matches!(inner, Statement::Escape)
                });
                let is_endless = repeat
                    .while_condition
                    .as_ref()
                    .is_none_or(|one| matches!(one.kind, Kind::Logical(Some(true))));
                is_endless && repeat.counter.is_none() && repeat.until_condition.is_none() && !may_escape
            }
            _ => false,
        })
    }

    /// Only for an enumeration can it be shown that the labels leave a value out.
    fn may_be_complete(&self, selector: &Expr, arms: &[(Vec<Expr>, Vec<Statement>)]) -> bool {
        let Type::Defined(ty) = selector.ty else { return true };
        let Underlying::Enumeration(items) = self.schema.base(ty) else { return true };
        let mut labels = arms.iter().flat_map(|arm| &arm.0);
        let names = |label: &Expr, item: &str| matches!(&label.kind, Kind::Item(_, name) if name.eq_ignore_ascii_case(item));
        items.iter().all(|item| labels.clone().any(|label| names(label, &item.name)))
            || labels.any(|label| !matches!(label.kind, Kind::Item(..)))
    }
}
