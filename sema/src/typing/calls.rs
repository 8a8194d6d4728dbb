//! Calls of functions and entity constructors (ISO 10303-11, 12.8 and 9.2.6).

use express_parser::ast::{self, DeclarationKind, Span};

use super::algorithm::parameters;
use super::tree::{Expr, Kind, Role};
use super::{Typed, Typer, built_ins};
use crate::code::Code;
use crate::diagnostic::suggestion;
use crate::model::{Aggregate, EntityId, Named, Type};
use crate::resolve::Reached;
use crate::resolve::scope::DeclId;

impl<'a> Typer<'_, 'a> {
    pub(super) fn call(&mut self, name: &'a ast::Name, written: &'a [ast::Expression], span: Span) -> Typed {
        let mut arguments = match written {
            [value] if name.text == "typeof" => vec![self.unguarded(value)],
            _ => self.expressions(written),
        };
        let decls = &self.resolver.scopes.decls;
        let declared = self.declaration_of(&name.text);
        if !declared.is_some_and(|decl| matches!(decls[decl].ast.kind, DeclarationKind::Algorithm(_)))
            && let Some((_, function)) = built_ins::functions().find(|entry| entry.0 == name.text)
        {
            let wrong = self.wrong_count(name, function.arity(), arguments.len(), span);
            return wrong.unwrap_or_else(|| self.built_in(function, arguments));
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else {
            let help = suggestion(&name.text, built_ins::functions().map(|entry| entry.0));
            return self.missing_algorithm(name, "function", help);
        };
        match (&decls[decl].ast.kind, self.reach(decl)) {
            (_, Reached::Named(Named::Entity(entity))) => self.construct(entity, name, arguments, span),
            (_, Reached::Named(Named::Type(ty))) if arguments.len() == 1 => {
                (Kind::Cast(Box::new(arguments.remove(0))), Type::Defined(ty))
            }
            (
                DeclarationKind::Algorithm(algorithm @ ast::Algorithm { result: Some(result), .. }),
                Reached::Function(id),
            ) => {
                let declared = self.resolve_type(decls[decl].inner, result);
                let ty = self.with_labels_bound(declared, result, algorithm, &arguments);
                self.invocation(decl, name, arguments, span)
                    .map_or_else(|wrong| wrong, |all| (Kind::Call(id, all), ty))
            }
            _ => self.defect(
                Code::Misplaced,
                name.span,
                format!("`{}` is not a function or an entity", name.text),
            ),
        }
    }

    pub(super) fn missing_algorithm(&mut self, name: &ast::Name, kind: &str, help: Option<String>) -> Typed {
        if self.round.allows_missing_functions {
            self.defect(Code::MissingFunction, name.span, format!("cannot find the {kind} `{}`", name.text))
        } else {
            self.unknown(name, kind, help)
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
        let message = || format!("`{}` takes {expected} argument{plural}, and is given {found}", name.text);
        (expected != found).then(|| self.defect(Code::ArgumentCount, span, message()))
    }

    /// All that a call of a function or procedure passes: first the variables that it captures.
    pub(super) fn invocation(
        &mut self,
        decl: DeclId,
        name: &ast::Name,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Vec<Expr>, Typed> {
        let parameters = parameters(self.resolver.scopes, decl);
        let captured = parameters.iter().filter(|entry| entry.role == Role::Captured).count();
        if let Some(wrong) = self.wrong_count(name, parameters.len() - captured, arguments.len(), span) {
            return Err(wrong);
        }
        let around = (0..captured).map(|at| match self.locals.get(at) {
            Some(&(_, Some(id)))
                if id == at && !matches!(self.body.variables[id].role, Role::Bound | Role::Counter) =>
            {
                Expr { kind: Kind::Variable(id), ty: self.body.variables[id].declared.ty.clone(), span }
            }
            _ => Expr { kind: Kind::Unset, ty: Type::Generic, span },
        });
        Ok(around.chain(arguments).collect())
    }

    /// The type of a result, with `GENERIC : label` as what the arguments have for that label.
    fn with_labels_bound(
        &self,
        ty: Type,
        written: &ast::Type,
        algorithm: &ast::Algorithm,
        arguments: &[Expr],
    ) -> Type {
        match (ty, written) {
            (Type::Aggregate(of), ast::Type::Aggregate(written)) => {
                let element =
                    self.with_labels_bound(of.element.clone(), &written.element, algorithm, arguments);
                Type::Aggregate(Box::new(Aggregate { element, ..*of }))
            }
            (_, ast::Type::Generic { label: Some(label), .. }) => {
                let given = algorithm.parameters.iter().zip(arguments);
                let types = given.filter_map(|(parameter, argument)| {
                    self.type_at_label(label, &parameter.ty, &argument.ty)
                });
                types.reduce(|all, one| self.common_type(&all, &one)).unwrap_or(Type::Generic)
            }
            (ty, _) => ty,
        }
    }

    fn type_at_label(&self, label: &ast::Name, written: &ast::Type, given: &Type) -> Option<Type> {
        match written {
            ast::Type::Generic { label: Some(own), .. } if own.text == label.text => Some(given.clone()),
            ast::Type::Aggregate(of) => {
                self.type_at_label(label, &of.element, &self.schema().element_of(given))
            }
            _ => None,
        }
    }

    /// A constructor takes the entity's own attributes. Published schemas also give it the
    /// inherited ones.
    fn construct(&mut self, entity: EntityId, name: &ast::Name, arguments: Vec<Expr>, span: Span) -> Typed {
        let schema = self.schema();
        let members = schema.members(entity);
        let stored = || members.iter().filter(|member| schema[member.id].source.is_explicit());
        let lists: [Vec<_>; 3] = [
            stored().filter(|member| member.id.entity == entity).collect(),
            stored().collect(),
            stored().filter(|member| member.source.is_explicit()).collect(),
        ];
        let fitting = lists.iter().find(|list| list.len() == arguments.len()).unwrap_or(&lists[0]);
        let attributes: Vec<_> = fitting.iter().map(|member| (member.id, member.ty.clone())).collect();
        self.wrong_count(name, attributes.len(), arguments.len(), span).unwrap_or_else(|| {
            let values = attributes.into_iter().zip(arguments).map(|((id, ty), value)| (id, ty, value));
            (Kind::Construct(entity, values.collect()), Type::Entity(entity))
        })
    }
}
