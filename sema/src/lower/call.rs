//! Calls of built-in functions (ISO 10303-11, clause 15), functions and entity constructors.

use express_parser::ast::{self, DeclarationKind, Span};

use super::algorithm::parameters;
use super::expression::logical;
use super::{Lowerer, Typed};
use crate::diagnostic::suggestion;
use crate::ir::{Condition, Expr, Operation, Predicate};
use crate::model::{EntityId, Named, Type, ValueSource};
use crate::resolve::Reached;
use crate::resolve::scope::DeclId;

const OPERATIONS: [(&str, Operation); 25] = [
    ("abs", Operation::Abs),
    ("acos", Operation::Acos),
    ("asin", Operation::Asin),
    ("atan", Operation::Atan),
    ("blength", Operation::Blength),
    ("cos", Operation::Cos),
    ("exp", Operation::Exp),
    ("format", Operation::Format),
    ("hibound", Operation::HiBound),
    ("hiindex", Operation::HiIndex),
    ("length", Operation::Length),
    ("lobound", Operation::LoBound),
    ("log", Operation::Log),
    ("log10", Operation::Log10),
    ("log2", Operation::Log2),
    ("loindex", Operation::LoIndex),
    ("nvl", Operation::Nvl),
    ("rolesof", Operation::RolesOf),
    ("sin", Operation::Sin),
    ("sizeof", Operation::SizeOf),
    ("sqrt", Operation::Sqrt),
    ("tan", Operation::Tan),
    ("typeof", Operation::TypeOf),
    ("usedin", Operation::UsedIn),
    ("value", Operation::Value),
];

const PREDICATES: [(&str, Predicate); 4] = [
    ("exists", Predicate::Exists),
    ("odd", Predicate::Odd),
    ("value_in", Predicate::ValueIn),
    ("value_unique", Predicate::ValueUnique),
];

fn values(arguments: Vec<Typed>) -> Vec<Expr> {
    arguments.into_iter().map(|argument| argument.0).collect()
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn call(&mut self, name: &'a ast::Name, written: &'a [ast::Expression], span: Span) -> Typed {
        let mut arguments: Vec<_> = written.iter().map(|argument| self.expression(argument)).collect();
        let scopes = self.resolver.scopes;
        let declared = scopes.binding(self.scope, &name.text).map(|binding| binding.decl);
        if !declared.is_some_and(|decl| matches!(scopes.decls[decl].ast.kind, DeclarationKind::Algorithm(_)))
        {
            if let Some(&(_, predicate)) = PREDICATES.iter().find(|entry| entry.0 == name.text) {
                let wrong = self.wrong_count(name, predicate.arity(), arguments.len(), span);
                return wrong.unwrap_or_else(|| logical(Condition::Predicate(predicate, values(arguments))));
            }
            if let Some(&(_, operation)) = OPERATIONS.iter().find(|entry| entry.0 == name.text) {
                return self.wrong_count(name, operation.arity(), arguments.len(), span).unwrap_or_else(
                    || match operation {
                        Operation::UsedIn => {
                            self.used_in(arguments.remove(0).0, arguments.remove(0).0, written[1].span)
                        }
                        Operation::Nvl if arguments[0].1 == arguments[1].1 => {
                            let ty = arguments[0].1.clone();
                            (Expr::Operation(operation, values(arguments)), ty)
                        }
                        _ => (Expr::Operation(operation, values(arguments)), Type::Generic),
                    },
                );
            }
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else {
            let built_in =
                OPERATIONS.iter().map(|entry| entry.0).chain(PREDICATES.iter().map(|entry| entry.0));
            return self.unknown(name, "function", suggestion(&name.text, built_in));
        };
        match (&scopes.decls[decl].ast.kind, self.reach(decl)) {
            (_, Reached::Named(Named::Entity(entity))) => self.construct(entity, name, arguments, span),
            // Not in the standard, but published schemas write `type(value)`.
            (_, Reached::Named(Named::Type(ty))) if arguments.len() == 1 => {
                (self.conform(arguments.remove(0), &Type::Defined(ty), None), Type::Defined(ty))
            }
            (DeclarationKind::Algorithm(ast::Algorithm { result: Some(result), .. }), _) => (
                self.invoke(decl, name, values(arguments), span),
                self.resolve_type(scopes.decls[decl].inner, result),
            ),
            _ => self.defect(name.span, format!("`{}` is not a function or an entity", name.text)),
        }
    }

    pub(super) fn wrong_count(
        &mut self,
        name: &ast::Name,
        expected: usize,
        found: usize,
        span: Span,
    ) -> Option<Typed> {
        let plural = if expected == 1 { "" } else { "s" };
        (expected != found).then(|| {
            self.defect(
                span,
                format!("`{}` takes {expected} argument{plural}, and is given {found}", name.text),
            )
        })
    }

    /// Calls a function or procedure, passing first the variables that it captures.
    pub(super) fn invoke(
        &mut self,
        decl: DeclId,
        name: &ast::Name,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let parameters = parameters(self.resolver.scopes, decl);
        let captured = parameters.iter().filter(|entry| entry.is_captured).count();
        match (self.wrong_count(name, parameters.len() - captured, arguments.len(), span), self.reach(decl)) {
            (None, Reached::Function(function)) => {
                let is_declared =
                    |variable| variable < self.frame.len() && self.frame_place(variable).is_some();
                let around = (0..captured).map(|variable| {
                    if is_declared(variable) { Expr::Variable(variable) } else { Expr::Unset }
                });
                Expr::Call(function, around.chain(arguments).collect())
            }
            (wrong, _) => wrong.map_or(Expr::Unset, |wrong| wrong.0),
        }
    }

    /// A constructor takes the entity's own attributes (9.2.6). Published schemas also give it the
    /// inherited ones.
    fn construct(&mut self, entity: EntityId, name: &ast::Name, arguments: Vec<Typed>, span: Span) -> Typed {
        let schema = self.schema();
        let members = schema.members(entity);
        let stored = || {
            members.iter().filter(|member| matches!(schema[member.id].source, ValueSource::Explicit { .. }))
        };
        let lists: [Vec<_>; 3] = [
            stored().filter(|member| member.id.entity == entity).collect(),
            stored().collect(),
            stored().filter(|member| matches!(member.source, ValueSource::Explicit { .. })).collect(),
        ];
        let fitting = lists.iter().find(|list| list.len() == arguments.len()).unwrap_or(&lists[0]);
        let attributes: Vec<_> = fitting.iter().map(|member| (member.id, member.ty.clone())).collect();
        self.wrong_count(name, attributes.len(), arguments.len(), span).unwrap_or_else(|| {
            let values = attributes
                .into_iter()
                .zip(arguments)
                .map(|((id, ty), value)| (id, self.conform(value, &ty, None)));
            (Expr::Construct(entity, values.collect()), Type::Entity(entity))
        })
    }
}
