//! The outsides of routines, functions, procedures and global rules.

use express_parser::ast::{self, DeclarationKind};

use super::Typer;
use super::tree::{Body, Declared, Role, Statement, WrittenBounds};
use crate::resolve::RoutineSource;
use crate::resolve::scope::{DeclId, ScopeId, Scopes};

/// A parameter or local variable.
#[derive(Clone, Copy)]
pub(super) struct FrameEntry<'a> {
    pub ast: &'a ast::Variable,
    pub scope: ScopeId,
    pub role: Role,
}

/// What a call of an algorithm passes: all the variables around it, then its own parameters. So a
/// nested algorithm finds those that it captures under the same numbers.
pub(super) fn parameters<'a>(scopes: &Scopes<'a>, id: DeclId) -> Vec<FrameEntry<'a>> {
    let decl = scopes.decls[id];
    let around = decl
        .parent
        .into_iter()
        .flat_map(|parent| [parameters(scopes, parent), locals(scopes, parent)].concat());
    let mut all: Vec<_> = around.map(|entry| FrameEntry { role: Role::Captured, ..entry }).collect();
    if let DeclarationKind::Algorithm(algorithm) = &decl.ast.kind {
        all.extend(algorithm.parameters.iter().map(|ast| {
            let role = if ast.by_reference { Role::VarParameter } else { Role::Parameter };
            FrameEntry { ast, scope: decl.inner, role }
        }));
    }
    all
}

fn locals<'a>(scopes: &Scopes<'a>, id: DeclId) -> Vec<FrameEntry<'a>> {
    let decl = scopes.decls[id];
    let locals = decl.body().into_iter().flat_map(|body| &body.locals);
    locals.map(|ast| FrameEntry { ast, scope: decl.inner, role: Role::Local }).collect()
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn routine(mut self, source: &RoutineSource<'a>) -> Body {
        self.this = source.this;
        let mut statements =
            source.owner.map(|rule| self.frame_and_statements(rule, Vec::new())).unwrap_or_default();
        let text = self.source(source.expression.span).to_ascii_lowercase();
        self.is_unguarded = !text.contains("typeof") && !text.contains("exists");
        statements.push(Statement::Return(Some(self.expression(source.expression))));
        self.body.result = source.result.map(|result| self.declared(result));
        Body { statements, ..self.body }
    }

    pub(super) fn function(mut self, id: DeclId) -> Body {
        let statements = self.frame_and_statements(id, parameters(self.resolver.scopes, id));
        if let Some(ast::Algorithm { result: Some(result), .. }) = self.algorithm() {
            self.body.result = Some(self.declared(result));
        }
        Body { statements, ..self.body }
    }

    /// The function or procedure that is being typed, if it is one.
    pub(super) fn algorithm(&self) -> Option<&'a ast::Algorithm> {
        let kind = &self.resolver.scopes.decls[self.owner?].ast.kind;
        if let DeclarationKind::Algorithm(algorithm) = kind { Some(algorithm) } else { None }
    }

    fn frame_and_statements(&mut self, id: DeclId, mut frame: Vec<FrameEntry<'a>>) -> Vec<Statement> {
        let Some(body) = self.resolver.scopes.decls[id].body() else { return Vec::new() };
        let first_local = frame.len();
        frame.extend(locals(self.resolver.scopes, id));
        for entry in &frame {
            let ty = self.resolve_type(entry.scope, &entry.ast.ty);
            self.bind(&entry.ast.name, ty, entry.role);
        }
        self.locals[first_local..].iter_mut().for_each(|local| local.1 = None);
        self.set_bounds(&frame, 0..first_local);
        let mut statements = Vec::new();
        for (variable, local) in (first_local..).zip(&body.locals) {
            let value = local.initial.as_ref().map(|initial| self.expression(initial));
            statements.push(Statement::Declare(variable, self.bounds(&local.ty), value));
            self.locals[variable].1 = Some(variable);
        }
        self.set_bounds(&frame, first_local..frame.len());
        statements.extend(self.block(&body.statements));
        statements
    }

    fn set_bounds(&mut self, frame: &[FrameEntry<'a>], variables: std::ops::Range<usize>) {
        for variable in variables {
            self.body.variables[variable].declared.bounds = self.bounds(&frame[variable].ast.ty);
        }
    }

    fn declared(&mut self, written: &'a ast::Type) -> Declared {
        Declared { ty: self.resolve_type(self.body.scope, written), bounds: self.bounds(written) }
    }

    fn bounds(&mut self, mut written: &'a ast::Type) -> Vec<WrittenBounds> {
        let mut levels = Vec::new();
        while let ast::Type::Aggregate(of) = written {
            levels.push(of.bounds.as_ref().map(|(low, high)| [self.expression(low), self.expression(high)]));
            written = &of.element;
        }
        levels
    }
}
