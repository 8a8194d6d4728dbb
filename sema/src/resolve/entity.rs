//! Entities: supertypes, attributes and local rules (ISO 10303-11, 9.2).

use express_parser::ast::{self, AttributeKind, DeclarationKind};

use super::scope::ScopeId;
use super::{Resolver, RoutineSource};
use crate::MAX_ANCESTORS;
use crate::diagnostic::suggestion;
use crate::ir::RoutineKind;
use crate::model::*;

/// An inverse attribute waits until the entity that it names has its attributes.
pub(super) struct PendingInverse<'a> {
    entity: EntityId,
    position: usize,
    scope: ScopeId,
    owner: Option<EntityId>,
    forward: &'a ast::Name,
}

impl<'a> Resolver<'a> {
    pub(super) fn define_entity(&mut self, id: EntityId) {
        let decl = self.scopes.decls[self.entity_decls[id.index()]];
        let DeclarationKind::Entity(ast) = &decl.ast.kind else { return };
        if !self.schema[id].ancestry.is_empty() {
            return;
        }
        let subtype = self.needed_by.replace(self.entity_decls[id.index()]);
        self.inherit(id, decl.scope, &ast.supertypes);
        ast.attributes.iter().for_each(|attribute| self.attribute(id, decl.scope, attribute));
        let unique_rules = ast.unique_rules.iter().enumerate().map(|(index, rule)| UniqueRule {
            label: rule.label.as_ref().map_or_else(|| format!("u{}", index + 1), |label| label.text.clone()),
            remarks: self.file(decl.scope).remarks(
                rule.span,
                rule.span,
                &format!("{}.{}", decl.ast.name.text, rule.label.as_ref().map_or("", |label| &label.text)),
            ),
            attributes: rule
                .attributes
                .iter()
                .filter_map(|name| self.find_attribute(id, decl.scope, name))
                .collect(),
        });
        self.schema.entities[id.index()].unique_rules = unique_rules.collect();
        self.schema.entities[id.index()].rules =
            self.rules(self.entity_decls[id.index()], Some(Named::Entity(id)), &ast.rules);
        self.needed_by = subtype;
    }

    fn inherit(&mut self, id: EntityId, scope: ScopeId, names: &[ast::Name]) {
        let mut supertypes = Vec::new();
        let mut ancestry = Vec::new();
        self.open.push(id);
        for name in names {
            let Some(supertype) =
                self.resolve_entity(scope, name).filter(|supertype| !supertypes.contains(supertype))
            else {
                continue;
            };
            if let Some(start) = self.open.iter().position(|&open| open == supertype) {
                let cycle: Vec<_> = self.open[start..]
                    .iter()
                    .chain([&supertype])
                    .map(|&one| self.schema[one].naming.name.as_str())
                    .collect();
                self.error(
                    scope,
                    name.span,
                    format!("an entity cannot be its own supertype: {}", cycle.join(" -> ")),
                );
                continue;
            }
            if self.open.len() <= MAX_ANCESTORS {
                self.define_entity(supertype);
            }
            if self.open.len() > MAX_ANCESTORS
                || ancestry.len() + self.schema[supertype].ancestry.len() > MAX_ANCESTORS
            {
                self.error(
                    scope,
                    name.span,
                    format!("an entity may have at most {MAX_ANCESTORS} supertypes in all"),
                );
                continue;
            }
            supertypes.push(supertype);
            let inherited: Vec<_> =
                self.schema[supertype].ancestry.iter().filter(|one| !ancestry.contains(*one)).collect();
            ancestry.extend(inherited);
        }
        self.open.pop();
        ancestry.push(id);
        let entity = &mut self.schema.entities[id.index()];
        entity.supertypes = supertypes;
        entity.ancestry = ancestry;
    }

    fn attribute(&mut self, entity: EntityId, scope: ScopeId, ast: &'a ast::Attribute) {
        let file = self.file(scope);
        let position = self.schema[entity].attributes.len();
        let name = ast.name.renamed.as_ref().unwrap_or(&ast.name.name);
        let id = match ast.name.supertype {
            Some(_) => self.find_attribute(entity, scope, &ast.name),
            None => Some(AttributeId { entity, position: position as u32 }),
        };
        let Some(id) = id.filter(|&id| self.may_declare(entity, scope, ast, id)) else { return };
        let owner = &self.scopes.decls[self.entity_decls[entity.index()]].ast.name;
        let path = format!("{}.{}", file.spelling(owner), file.spelling(name));
        let remarks = file.remarks(ast.span, ast.span, &path.to_ascii_lowercase());
        let ty = self.resolve_type(scope, &ast.ty, Some((&path, Some(Named::Entity(entity)))));
        let source = match &ast.kind {
            AttributeKind::Explicit { optional } => ValueSource::Explicit { optional: *optional },
            AttributeKind::Derived(expression) => {
                let source = RoutineSource {
                    scope,
                    expression,
                    this: Some(Named::Entity(entity)),
                    result: Some(&ast.ty),
                    owner: self.needed_by,
                };
                ValueSource::Derived(self.routine(path, RoutineKind::Derivation, remarks.clone(), source))
            }
            AttributeKind::Inverse { entity: owner, attribute: forward } => {
                let owner = owner.as_ref().and_then(|owner| self.resolve_entity(scope, owner));
                self.inverses.push(PendingInverse { entity, position, scope, owner, forward });
                ValueSource::Inverse(id)
            }
        };
        let attribute = Attribute {
            id,
            name: name.text.clone(),
            spelled: file.spelling(name),
            ty,
            source,
            remarks,
            is_checked: false,
        };
        self.schema.entities[entity.index()].attributes.push(attribute);
    }

    fn may_declare(
        &mut self,
        entity: EntityId,
        scope: ScopeId,
        ast: &ast::Attribute,
        id: AttributeId,
    ) -> bool {
        let name = ast.name.renamed.as_ref().unwrap_or(&ast.name.name);
        let is_new = ast.name.supertype.is_none();
        let clashes = |other: &Attribute| {
            other.id == id || other.name == name.text && is_new && other.id.entity == entity
        };
        let fault = match (&ast.kind, (!is_new).then(|| self.schema[id].source)) {
            _ if self.schema[entity].attributes.iter().any(clashes) => "is declared twice",
            (AttributeKind::Inverse { .. }, Some(ValueSource::Explicit { .. } | ValueSource::Derived(_)))
            | (AttributeKind::Explicit { .. } | AttributeKind::Derived(_), Some(ValueSource::Inverse(_))) => {
                "cannot be redeclared so: an attribute is inverse in all of its declarations or in none"
            }
            _ => return true,
        };
        self.error(scope, name.span, format!("the attribute `{}` {fault}", name.text));
        false
    }

    /// `name` or `SELF\supertype.name`, seen from `entity`.
    fn find_attribute(
        &mut self,
        entity: EntityId,
        scope: ScopeId,
        name: &ast::AttributeName,
    ) -> Option<AttributeId> {
        let Some(supertype) = &name.supertype else { return self.attribute_of(entity, scope, &name.name) };
        let owner = self.resolve_supertype(entity, scope, supertype)?;
        self.attribute_of(owner, scope, &name.name)
    }

    /// A supertype's own supertypes need not be interfaced to be named after `SELF\`.
    fn resolve_supertype(&mut self, entity: EntityId, scope: ScopeId, name: &ast::Name) -> Option<EntityId> {
        let ancestry = &self.schema[entity].ancestry;
        let bound = self.reached_entity(scope, name).filter(|owner| ancestry.contains(owner));
        let found = bound
            .or_else(|| ancestry.iter().copied().find(|&owner| self.schema[owner].naming.name == name.text));
        if found.is_none() && self.resolve_entity(scope, name).is_some() {
            self.error(
                scope,
                name.span,
                format!("`{}` is not a supertype of `{}`", name.text, self.schema[entity].naming.name),
            );
        }
        found
    }

    fn attribute_of(&mut self, entity: EntityId, scope: ScopeId, name: &ast::Name) -> Option<AttributeId> {
        let found = self.schema.attribute_named(entity, &name.text).map(|attribute| attribute.id);
        if found.is_none() {
            let help = suggestion(&name.text, self.schema.members(entity).iter().map(|member| member.name));
            let message = format!("`{}` has no attribute `{}`", self.schema[entity].naming.name, name.text);
            self.report(|scopes| scopes.error_at(scope, name.span, message).with_help(help));
        }
        found
    }

    pub(super) fn resolve_inverses(&mut self) {
        for PendingInverse { entity, position, scope, owner, forward } in std::mem::take(&mut self.inverses) {
            let referrer = match &self.schema[entity].attributes[position].ty {
                Type::Aggregate(of) if matches!(of.kind, Some(AggregateKind::Set | AggregateKind::Bag)) => {
                    &of.element
                }
                single => single,
            };
            let found = match *referrer {
                Type::Entity(referrer) => self.attribute_of(owner.unwrap_or(referrer), scope, forward),
                Type::Generic => continue,
                _ => {
                    self.error(
                        scope,
                        forward.span,
                        "the type of an inverse attribute is an entity, or a SET or BAG of one",
                    );
                    continue;
                }
            };
            if let Some(found) = found {
                self.schema.entities[entity.index()].attributes[position].source =
                    ValueSource::Inverse(found);
            }
        }
    }
}
