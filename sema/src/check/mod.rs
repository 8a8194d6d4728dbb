//! The type and value checks of ISO 10303-11, on declarations and on the typed tree.
//!
//! All that it finds is a warning, since the runtime gives such code a meaning too. It speaks only
//! when no value of the one type can be a value of the other: a select may be used as one of its
//! members, and a supertype as a subtype.

mod arguments;
mod attributes;
mod compatibility;
mod cycles;
mod declarations;
mod expressions;
mod operators;
mod statements;

use express_parser::ast::Span;

use crate::Diagnostic;
use crate::code::Code;
use crate::load::File;
use crate::model::{Schema, Type};
use crate::resolve::Resolver;
use crate::resolve::scope::{Decl, ScopeId};
use crate::typing::tree::{Body, Program};
use compatibility::Compatibility;

/// Adds to the diagnostics of each body, and returns those of the declarations.
pub(crate) fn run(resolver: &Resolver, program: &mut Program) -> Vec<Diagnostic> {
    let types = Compatibility::new(&resolver.schema);
    let found = of_bodies(resolver, &types, program);
    for (body, warnings) in program.routines.iter_mut().chain(&mut program.functions).zip(found) {
        body.diagnostics.extend(warnings);
    }
    let mut reached: Vec<_> = resolver.reached.iter().collect();
    reached.sort_by_key(|entry| entry.0);
    let of_declaration = |(&id, &reached)| {
        let decl: Decl = resolver.scopes.decls[id];
        let mut checker = Checker::new(resolver, &types, decl.scope);
        checker.declaration(resolver, decl, reached);
        checker.warnings
    };
    reached.into_iter().flat_map(of_declaration).collect()
}

/// The warnings of each routine, then of each function.
fn of_bodies(resolver: &Resolver, types: &Compatibility, program: &Program) -> Vec<Vec<Diagnostic>> {
    let mut found = Vec::new();
    let functions = &program.functions[..];
    for (routine, body) in resolver.schema.routines.iter().zip(&program.routines) {
        let mut inner = BodyChecker { checker: Checker::new(resolver, types, body.scope), body, functions };
        inner.routine(routine);
        found.push(inner.checker.warnings);
    }
    for (&decl, body) in resolver.function_decls.iter().zip(functions) {
        let mut inner = BodyChecker { checker: Checker::new(resolver, types, body.scope), body, functions };
        inner.function(resolver.scopes.decls[decl].ast);
        found.push(inner.checker.warnings);
    }
    for (routine, warning) in cycles::find(resolver, program) {
        found[routine.index()].push(warning);
    }
    found
}

/// Checks something in one file.
struct Checker<'c> {
    schema: &'c Schema,
    types: &'c Compatibility<'c>,
    file: &'c File,
    warnings: Vec<Diagnostic>,
}

impl<'c> Checker<'c> {
    fn new(resolver: &'c Resolver, types: &'c Compatibility<'c>, scope: ScopeId) -> Self {
        Self { schema: &resolver.schema, types, file: resolver.file(scope), warnings: Vec::new() }
    }

    fn warn(&mut self, code: Code, span: Span, message: impl Into<String>, help: Option<&str>) {
        let warning = Diagnostic::coded(code, message).at(self.file.excerpt(span));
        self.warnings.push(warning.with_help(help.map(str::to_owned)));
    }

    fn describe(&self, ty: &Type) -> String {
        self.schema.describe(ty).replace(" [0:?]", "")
    }
}

/// Checks one routine or function.
struct BodyChecker<'c> {
    checker: Checker<'c>,
    body: &'c Body,
    functions: &'c [Body],
}

impl<'c> std::ops::Deref for BodyChecker<'c> {
    type Target = Checker<'c>;

    fn deref(&self) -> &Checker<'c> {
        &self.checker
    }
}

impl BodyChecker<'_> {
    fn warn(&mut self, code: Code, span: Span, message: impl Into<String>, help: Option<&str>) {
        self.checker.warn(code, span, message, help);
    }
}
