//! Constraints on subtypes, cut down to the subtypes that are here (ISO 10303-11, annex C).

use express_parser::ast::{self, DeclarationKind};

use super::Resolver;
use super::scope::ScopeId;
use crate::code::Code;
use crate::model::{EntityId, Named, Subtypes};

impl Resolver<'_> {
    pub(super) fn apply_constraints(&mut self) {
        for (id, decl) in self.scopes.decls.iter().enumerate() {
            let (entity, constraint) = match (&decl.ast.kind, self.named(id)) {
                (DeclarationKind::Entity(ast), Some(Named::Entity(entity))) => (entity, &ast.constraint),
                (DeclarationKind::SubtypeConstraint(name, ast), _)
                    if let Some(entity) = self.mentioned(decl.scope, name) =>
                {
                    (entity, ast)
                }
                _ => continue,
            };
            let total_over: Vec<_> = constraint
                .total_over
                .iter()
                .filter_map(|name| self.subtype(entity, decl.scope, name))
                .collect();
            let subtypes =
                constraint.subtypes.as_ref().and_then(|subtypes| self.subtypes(entity, decl.scope, subtypes));
            let entity = &mut self.schema.entities[entity.index()];
            entity.is_abstract |= constraint.is_abstract;
            entity.total_over.extend(Some(total_over).filter(|_| !constraint.total_over.is_empty()));
            entity.subtypes.extend(subtypes);
        }
    }

    /// The entity, if it is here. Naming it in a constraint does not bring it.
    fn mentioned(&mut self, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        if scope == self.root
            && let Err(error) = self.scopes.lookup(scope, name, "entity")
        {
            self.report(|_| error);
        }
        self.reached_entity(scope, name)
    }

    fn subtype(&mut self, entity: EntityId, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        let subtype = self.mentioned(scope, name)?;
        if subtype == entity || !self.schema[subtype].ancestry.contains(&entity) {
            self.warn(
                Code::NotASubtype,
                scope,
                name.span,
                format!("`{}` is not a subtype of `{}`", name.text, self.schema[entity].naming.name),
            );
        }
        Some(subtype)
    }

    fn subtypes(&mut self, entity: EntityId, scope: ScopeId, ast: &ast::Subtypes) -> Option<Subtypes> {
        let (wrap, operands): (fn(_) -> _, _) = match ast {
            ast::Subtypes::Entity(name) => return self.subtype(entity, scope, name).map(Subtypes::Entity),
            ast::Subtypes::OneOf(operands) => (Subtypes::OneOf, operands),
            ast::Subtypes::And(operands) => (Subtypes::And, operands),
            ast::Subtypes::AndOr(operands) => (Subtypes::AndOr, operands),
        };
        let count = operands.len();
        let mut operands: Vec<_> =
            operands.iter().filter_map(|operand| self.subtypes(entity, scope, operand)).collect();
        // The side of an `AND` that is not here is still needed, and no instance can have it.
        if matches!(ast, ast::Subtypes::And(_)) && (1..count).contains(&operands.len()) {
            operands.push(Subtypes::OneOf(Vec::new()));
        }
        if operands.len() > 1 { Some(wrap(operands)) } else { operands.pop() }
    }
}
