//! Statements (ISO 10303-11, clause 13).

use express_parser::ast::{self, DeclarationKind, Span, StatementKind};

use super::built_ins::PROCEDURES;
use super::tree::{Expr, Kind, Repeat, Role, Statement};
use super::{Typed, Typer, simple};
use crate::code::Code;
use crate::model::{SimpleKind, Type};
use crate::resolve::Reached;

/// Reaching it fails the evaluation.
fn failure((kind, ty): Typed, span: Span) -> Statement {
    Statement::Return(Some(Expr { kind, ty, span }))
}

fn ends_in_a_jump(block: &[ast::Statement]) -> bool {
    block.last().is_some_and(|last| {
        matches!(last.kind, StatementKind::Return(_) | StatementKind::Escape | StatementKind::Skip)
    })
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn block(&mut self, statements: &'a [ast::Statement]) -> Vec<Statement> {
        let mut block = Vec::new();
        let guards = self.guards.len();
        for statement in statements {
            self.nested(|this| this.statement(statement, &mut block));
        }
        self.guards.truncate(guards);
        block
    }

    fn statement(&mut self, ast: &'a ast::Statement, block: &mut Vec<Statement>) {
        let statement = match &ast.kind {
            StatementKind::Block(statements) => return block.extend(self.block(statements)),
            StatementKind::Assign(target, value) => {
                let value = self.expression(value);
                self.target(target).map_or_else(|failure| *failure, |target| Statement::Assign(target, value))
            }
            StatementKind::Call(name, arguments) => self.procedure_call(name, arguments, ast.span),
            StatementKind::If(condition, then, otherwise) => self.choice(condition, then, otherwise),
            StatementKind::Case(selector, arms, otherwise) => {
                let selector = self.expression(selector);
                let action = |this: &mut Self, action| this.block(std::slice::from_ref(action));
                let arms = arms.iter().map(|arm| (self.expressions(&arm.0), action(self, &arm.1))).collect();
                Statement::Case(selector, arms, otherwise.as_deref().map(|otherwise| action(self, otherwise)))
            }
            StatementKind::Repeat(repeat) => Statement::Repeat(Box::new(self.repeat(repeat))),
            StatementKind::Alias(name, target, body) => {
                let target = self.expression(target);
                let (variable, body) =
                    self.with_variable(name, target.ty.clone(), Role::Bound, |this| this.block(body));
                Statement::Alias(variable, target, body)
            }
            StatementKind::Return(value) => match (self.algorithm(), value) {
                (Some(ast::Algorithm { result: Some(_), .. }), Some(value)) => {
                    Statement::Return(Some(self.expression(value)))
                }
                (Some(algorithm), None) => {
                    if algorithm.result.is_some() {
                        self.warn(
                            Code::MissingReturn,
                            ast.span,
                            "this RETURN has no value, so it gives `?`".to_owned(),
                            None,
                        );
                    }
                    Statement::Return(None)
                }
                _ => self.misplaced(ast.span, "only a function can return a value"),
            },
            StatementKind::Escape | StatementKind::Skip if self.open_loops == 0 => {
                self.misplaced(ast.span, "ESCAPE and SKIP have a meaning only inside REPEAT")
            }
            StatementKind::Escape => Statement::Escape,
            StatementKind::Skip => Statement::Skip,
        };
        block.push(statement);
    }

    fn misplaced(&mut self, span: Span, message: &str) -> Statement {
        failure(self.defect(Code::Misplaced, span, message.to_owned()), span)
    }

    fn choice(
        &mut self,
        condition: &'a ast::Expression,
        then: &'a [ast::Statement],
        otherwise: &'a [ast::Statement],
    ) -> Statement {
        let statement = Statement::If(
            self.expression(condition),
            self.assuming(condition, true, |this| this.block(then)),
            self.assuming(condition, false, |this| this.block(otherwise)),
        );
        if ends_in_a_jump(then) && otherwise.is_empty() {
            self.assume(condition, false);
        }
        statement
    }

    /// What is assigned has its declared type, whatever guards say of the value that it has now.
    fn target(&mut self, written: &'a ast::Expression) -> Result<Expr, Box<Statement>> {
        if let ast::ExpressionKind::Name(name) = &written.kind {
            self.drop_guards_on(&name.text);
        }
        let target = self.expression(written);
        let span = written.span;
        let in_function = self.algorithm().is_some_and(|algorithm| algorithm.result.is_some());
        let fault = match target.variable().map(|variable| self.body.variables[variable].role) {
            None => "only a variable can be given a value",
            Some(Role::Captured) if in_function => {
                "a function cannot change a variable of the algorithm around it"
            }
            Some(_) => return Ok(target),
        };
        Err(Box::new(failure(self.defect(Code::NotAssignable, span, fault.to_owned()), span)))
    }

    fn repeat(&mut self, ast: &'a ast::Repeat) -> Repeat {
        let controlled = |this: &mut Self| {
            let [while_condition, until_condition] = [&ast.while_condition, &ast.until_condition]
                .map(|one| one.as_ref().map(|one| this.expression(one)));
            this.open_loops += 1;
            let body = match &ast.while_condition {
                Some(condition) => this.assuming(condition, true, |this| this.block(&ast.body)),
                None => this.block(&ast.body),
            };
            this.open_loops -= 1;
            Repeat { counter: None, while_condition, until_condition, body }
        };
        let Some(counter) = &ast.counter else { return controlled(self) };
        let one =
            || Expr { kind: Kind::Integer(1), ty: simple(SimpleKind::Integer), span: counter.variable.span };
        let step = counter.step.as_ref().map_or_else(one, |step| self.expression(step));
        let range = [self.expression(&counter.from), self.expression(&counter.to), step];
        let is_integer = |ty: &Type| self.number_kind(ty) == Some(SimpleKind::Integer);
        let kind = if is_integer(&range[0].ty) && is_integer(&range[2].ty) {
            SimpleKind::Integer
        } else {
            SimpleKind::Number
        };
        let (variable, repeat) =
            self.with_variable(&counter.variable, simple(kind), Role::Counter, controlled);
        Repeat { counter: Some((variable, range)), ..repeat }
    }

    fn procedure_call(
        &mut self,
        name: &'a ast::Name,
        written: &'a [ast::Expression],
        span: Span,
    ) -> Statement {
        let mut arguments = self.expressions(written);
        let decls = &self.resolver.scopes.decls;
        let declared = self.declaration_of(&name.text);
        let built_in = PROCEDURES.into_iter().find(|entry| entry.0 == name.text);
        if let Some((_, operation)) =
            built_in.filter(|_| declared.is_none_or(|decl| decls[decl].is_named_type()))
        {
            if let Some(wrong) = self.wrong_count(name, operation.arity(), arguments.len(), span) {
                return failure(wrong, span);
            }
            return self.target(&written[0]).map_or_else(
                |failure| *failure,
                |list| {
                    arguments[0] = list;
                    Statement::Edit(operation, arguments)
                },
            );
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else {
            return failure(self.missing_algorithm(name, "procedure", None), span);
        };
        let is_procedure =
            matches!(&decls[decl].ast.kind, DeclarationKind::Algorithm(ast::Algorithm { result: None, .. }));
        let Some(Reached::Function(id)) = is_procedure.then(|| self.reach(decl)) else {
            return self.misplaced(name.span, &format!("`{}` is not a procedure", name.text));
        };
        self.invocation(decl, name, arguments, span)
            .map_or_else(|wrong| failure(wrong, span), |all| Statement::Call(id, all))
    }
}
