//! The outsides of routines, functions, procedures and global rules.

use express_parser::ast::{self, DeclarationKind};

use super::{Local, Lowerer, Place};
use crate::ir::{Body, Condition, Expr, Operation, Predicate, RoutineKind, Statement};
use crate::model::Type;
use crate::resolve::Job;
use crate::resolve::scope::{DeclId, ScopeId, Scopes};

/// A parameter or local variable.
#[derive(Clone, Copy)]
pub(super) struct FrameEntry<'a> {
    pub ast: &'a ast::Variable,
    pub scope: ScopeId,
    /// It belongs to an enclosing algorithm. A nested one takes all those as its first parameters.
    pub is_captured: bool,
}

impl FrameEntry<'_> {
    /// Whether a procedure gives it back.
    pub fn is_returned(self) -> bool {
        self.is_captured || self.ast.by_reference
    }
}

/// What a call of `decl` passes: the variables around it, then its own parameters.
pub(super) fn parameters<'a>(scopes: &Scopes<'a>, id: DeclId) -> Vec<FrameEntry<'a>> {
    let decl = scopes.decls[id];
    let mut all: Vec<_> = decl
        .parent
        .into_iter()
        .flat_map(|parent| [parameters(scopes, parent), locals(scopes, parent)].concat())
        .collect();
    all.iter_mut().for_each(|entry| entry.is_captured = true);
    if let DeclarationKind::Algorithm(algorithm) = &decl.ast.kind {
        all.extend(algorithm.parameters.iter().map(|ast| FrameEntry {
            ast,
            scope: decl.inner,
            is_captured: false,
        }));
    }
    all
}

fn locals<'a>(scopes: &Scopes<'a>, id: DeclId) -> Vec<FrameEntry<'a>> {
    let decl = scopes.decls[id];
    decl.body()
        .into_iter()
        .flat_map(|body| &body.locals)
        .map(|ast| FrameEntry { ast, scope: decl.inner, is_captured: false })
        .collect()
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn routine(mut self, job: &Job<'a>, kind: RoutineKind) -> Body {
        (self.this, self.owner) = (job.this, job.rule);
        let mut statements = job.rule.map(|rule| self.algorithm_body(rule)).unwrap_or_default();
        let value = self.expression(job.expression);
        if kind == RoutineKind::Rule
            && self.schema().family(&value.1).is_some_and(|family| family != ast::SimpleKind::Logical)
        {
            let message = format!("a rule is LOGICAL, and this is {}", self.schema().describe(&value.1));
            self.warn(job.expression.span, message, Some("its outcome is always unknown".to_owned()));
        }
        let mut value = match job.result {
            Some(declared) => self.conform_to(value, declared, job.scope),
            None => value.0,
        };
        if job.rule.is_some() {
            self.body.is_divisible = mark_offenders(&mut value, statements.is_empty());
        }
        statements.push(Statement::Return(value));
        Body { statements, ..self.body }
    }

    pub(super) fn function(mut self, id: DeclId) -> (usize, Body) {
        self.owner = Some(id);
        let text = self.resolver.file(self.scope).content[self.resolver.scopes.decls[id].ast.span.range()]
            .to_ascii_lowercase();
        self.asks_for_bounds = text.contains("hibound") || text.contains("lobound");
        let parameters = parameters(self.resolver.scopes, id);
        parameters.iter().for_each(|&entry| self.enter(entry));
        let mut statements = Vec::new();
        for (variable, entry) in parameters.iter().enumerate().filter(|(_, entry)| !entry.is_captured) {
            let conformed =
                self.conform_to((Expr::Variable(variable), Type::Generic), &entry.ast.ty, entry.scope);
            statements.extend(
                (!matches!(conformed, Expr::Variable(_))).then_some(Statement::Declare(variable, conformed)),
            );
        }
        statements.extend(self.algorithm_body(id));
        if !always_leaves(&statements) {
            statements.push(self.return_statement(None, ast::Span::default()));
        }
        (parameters.len(), Body { statements, ..self.body })
    }

    /// Variables of the frame are numbered in its order, so that a nested algorithm finds those
    /// that it captures under the same numbers.
    fn enter(&mut self, entry: FrameEntry<'a>) {
        let ty = self.resolve_type(entry.scope, &entry.ast.ty);
        self.bind(&entry.ast.name, ty, Some((&entry.ast.ty, entry.scope)));
        self.frame.push(entry);
    }

    fn algorithm_body(&mut self, id: DeclId) -> Vec<Statement> {
        let Some(body) = self.resolver.scopes.decls[id].body() else { return Vec::new() };
        let first = self.frame.len();
        locals(self.resolver.scopes, id).into_iter().for_each(|entry| self.enter(entry));
        let bound: Vec<_> = self.locals[first..]
            .iter_mut()
            .map(|local| std::mem::replace(&mut local.1, Local::Later))
            .collect();
        let mut statements = Vec::new();
        for ((variable, local), binding) in (first..).zip(&body.locals).zip(bound) {
            let value = match &local.initial {
                Some(initial) => self.expression(initial),
                None => (self.blank(&local.ty, &local.name, &body.statements), Type::Generic),
            };
            statements.push(Statement::Declare(variable, self.conform_to(value, &local.ty, self.scope)));
            self.locals[variable].1 = binding;
        }
        statements.extend(self.block(&body.statements));
        statements
    }

    /// A variable starts as `?`; but an array that is filled element by element needs its elements.
    fn blank(&mut self, ty: &'a ast::Type, name: &ast::Name, statements: &[ast::Statement]) -> Expr {
        if super::statement::assigns_part_of(&name.text, statements) {
            self.empty_array(ty)
        } else {
            Expr::Unset
        }
    }

    pub(super) fn frame_place(&self, variable: usize) -> Option<&Place<'a>> {
        if let Local::Place(place) = &self.locals[variable].1 { Some(place) } else { None }
    }

    pub(super) fn return_statement(
        &mut self,
        value: Option<&'a ast::Expression>,
        span: ast::Span,
    ) -> Statement {
        let kind = self.owner.map(|owner| &self.resolver.scopes.decls[owner].ast.kind);
        Statement::Return(match (kind, value) {
            (Some(DeclarationKind::Algorithm(ast::Algorithm { result: Some(ty), .. })), Some(value)) => {
                let value = self.expression(value);
                self.conform_to(value, ty, self.scope)
            }
            (Some(DeclarationKind::Algorithm(ast::Algorithm { result: Some(_), .. })), None) => Expr::Unset,
            (Some(DeclarationKind::Algorithm(_)), None) => {
                let returned = self.frame.iter().enumerate().filter(|(_, entry)| entry.is_returned());
                Expr::Aggregate(returned.map(|(variable, _)| Expr::Variable(variable)).collect())
            }
            _ => self.defect(span, "only a function can return a value".to_owned()).0,
        })
    }
}

pub(super) fn always_leaves(statements: &[Statement]) -> bool {
    match statements.last() {
        Some(Statement::Return(_) | Statement::Break | Statement::Continue) => true,
        Some(Statement::If(arms, otherwise)) => {
            always_leaves(otherwise) && arms.iter().all(|arm| always_leaves(&arm.1))
        }
        _ => false,
    }
}

/// A global rule of the form `SIZEOF(QUERY(...)) = 0` can say which instances break it. If
/// it queries an extent, threads can share that too; returns whether they do.
fn mark_offenders(rule: &mut Expr, may_divide: bool) -> bool {
    let mut is_divided = false;
    if let Expr::Logical(condition) = rule
        && let Condition::Predicate(Predicate::Equal, operands) = &mut **condition
        && let [Expr::Operation(Operation::SizeOf, counted), Expr::Integer(0)]
        | [Expr::Integer(0), Expr::Operation(Operation::SizeOf, counted)] = &mut operands[..]
    {
        if let [Expr::Query(_, source, _)] = &mut counted[..]
            && let (Expr::Extent(entity), true) = (&**source, may_divide)
        {
            (**source, is_divided) = (Expr::Share(*entity), true);
        }
        *counted = vec![Expr::Operation(Operation::Offenders, std::mem::take(counted))];
    }
    is_divided
}
