//! What a name, `x.name` and `x\name` mean (ISO 10303-11, 10.2 and 12.7).

use express_parser::ast::{self, DeclarationKind, ExpressionKind};

use super::expression::{logical, simple};
use super::{Literal, Local, Lowerer, Place, Typed};
use crate::Diagnostic;
use crate::diagnostic::suggestion;
use crate::ir::{Condition, Expr, Operation, Step};
use crate::model::*;
use crate::resolve::Reached;
use crate::resolve::scope::DeclId;

impl Place<'_> {
    pub(super) fn read(&self) -> Typed {
        let step = |of: Expr, step: &Step| match step.clone() {
            Step::Index(index) => Expr::Operation(Operation::Index, vec![of, index]),
            Step::Slice(first, last) => Expr::Operation(Operation::Slice, vec![of, first, last]),
            Step::Attribute(attribute) => Expr::Attribute(Box::new(of), attribute),
            Step::Named(name) => Expr::AttributeNamed(Box::new(of), name),
        };
        (self.path.iter().fold(Expr::Variable(self.variable), step), self.ty.clone())
    }
}

impl<'a> Lowerer<'_, 'a> {
    fn variable_or_attribute(&self, name: &str) -> Option<Typed> {
        match (self.local(name), self.this) {
            (Some(Local::Place(place)), _) => Some(place.read()),
            (Some(Local::Later), _) => Some((Expr::Unset, Type::Generic)),
            (None, Some(Named::Entity(this))) => {
                let attribute = self.schema().attribute_named(this, name)?;
                Some((Expr::Attribute(Box::new(Expr::This), attribute.id), attribute.ty.clone()))
            }
            (None, _) => None,
        }
    }

    pub(super) fn name(&mut self, name: &'a ast::Name) -> Typed {
        if let Some(found) = self.variable_or_attribute(&name.text) {
            return found;
        }
        let decls = &self.resolver.scopes.decls;
        let declared = self.resolver.scopes.binding(self.scope, &name.text).map(|binding| binding.decl);
        // An enumeration item may share its name with an entity or a type.
        if declared.is_none_or(|decl| decls[decl].is_named_type() && !self.is_population(&name.text))
            && let Some(found) = built_in_constant(&name.text).or_else(|| self.item(&name.text))
        {
            return found;
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else { return self.unknown_name(name) };
        match (&decls[decl].ast.kind, self.reach(decl)) {
            (_, Reached::Named(Named::Entity(entity))) => {
                (Expr::Extent(entity), Type::aggregate(Some(AggregateKind::Set), Type::Entity(entity)))
            }
            (_, Reached::Function(_)) => self.call(name, &[], name.span),
            (DeclarationKind::Constant(ty, _), Reached::Constant(routine)) => {
                let ty = self.resolve_type(decls[decl].scope, ty);
                match (self.resolver.constant_literal(decl), &ty) {
                    (Some(Literal::Text(text)), Type::Simple(..)) => (Expr::Text(text), ty),
                    _ => (Expr::Constant(routine), ty),
                }
            }
            _ => self.defect(name.span, format!("`{}` is a type, and has no value", name.text)),
        }
    }

    pub(super) fn reach(&mut self, decl: DeclId) -> Reached {
        let reached = self.resolver.reach(decl);
        self.resolver.define_pending();
        reached
    }

    fn is_population(&self, name: &str) -> bool {
        let decls = &self.resolver.scopes.decls;
        std::iter::successors(self.owner, |&decl| decls[decl].parent).any(|decl| {
            matches!(&decls[decl].ast.kind, DeclarationKind::Rule(rule) if rule.entities.iter().any(|entity| entity.text == name))
        })
    }

    /// Published rules often name something that their schema forgot to interface.
    pub(super) fn uninterfaced(&mut self, name: &ast::Name) -> Option<DeclId> {
        let scopes = self.resolver.scopes;
        let decl = scopes
            .declared_anywhere(&name.text)
            .min_by_key(|decl| !self.resolver.reached.contains_key(decl))?;
        self.warn(
            name.span,
            format!("`{}` is not interfaced; taken from {}", name.text, scopes.schema_name(decl)),
            None,
        );
        Some(decl)
    }

    fn unknown_name(&mut self, name: &'a ast::Name) -> Typed {
        if let Some(Named::Entity(this)) = self.this
            && self.relative_with(this, &name.text).is_some()
        {
            return self.attribute((Expr::This, Type::Entity(this)), name);
        }
        let members =
            if let Some(Named::Entity(this)) = self.this { self.schema().members(this) } else { Vec::new() };
        let near = self.locals.iter().map(|local| local.0).chain(members.iter().map(|member| member.name));
        let help = suggestion(&name.text, near.chain(self.round.enumerations.keys().map(String::as_str)));
        self.unknown(name, "name", help)
    }

    /// An error in the root. In another schema, which its user may be unable to mend, a defect.
    pub(super) fn unknown(&mut self, name: &ast::Name, kind: &str, help: Option<String>) -> Typed {
        const MOST_EXPLAINED: usize = 2000;
        let (scopes, message) = (self.resolver.scopes, format!("cannot find the {kind} `{}`", name.text));
        if !std::ptr::eq(scopes.all[self.scope].schema, scopes.all[self.resolver.root].schema) {
            return self.defect(name.span, message);
        }
        let explain = help.is_none() && self.round.diagnostics.len() < MOST_EXPLAINED;
        match explain.then(|| scopes.lookup(self.scope, name, kind)) {
            Some(Err(error)) => self.round.diagnostics.push(error),
            _ => self.report(Diagnostic::error(message), name.span, help),
        }
        (Expr::Unset, Type::Generic)
    }

    /// Whether any entity that was loaded declares it, reached or not.
    fn is_attribute_anywhere(&self, name: &str) -> bool {
        self.round.attribute_owners.contains_key(name)
            || self.resolver.scopes.decls.iter().any(|decl| {
                matches!(&decl.ast.kind, DeclarationKind::Entity(entity) if entity.attributes.iter().any(|one| one.name.name.text == name))
            })
    }

    /// An item without its type's name.
    fn item(&mut self, name: &str) -> Option<Typed> {
        let scopes = self.resolver.scopes;
        let ty = match self.round.enumerations.get(name) {
            Some(types) => {
                let is_visible =
                    |&&ty: &&TypeId| scopes.binding(self.scope, &self.schema()[ty].naming.name).is_some();
                *types.iter().find(is_visible).or(types.first())?
            }
            None => {
                let lists_it = |&decl: &DeclId| {
                    matches!(&scopes.decls[decl].ast.kind, DeclarationKind::Type(ast::DefinedType { underlying: ast::Underlying::Enumeration(of), .. })
                        if of.names.iter().any(|item| item.text == name))
                };
                let unreached = scopes
                    .binding(self.scope, name)
                    .is_none()
                    .then(|| scopes.visible(self.scope).map(|entry| entry.1).filter(lists_it).min());
                let Reached::Named(Named::Type(ty)) = self.reach(unreached??) else { return None };
                ty
            }
        };
        Some((Expr::Item(ty, name.to_uppercase()), Type::Defined(ty)))
    }

    pub(super) fn has_item(&self, ty: TypeId, name: &str) -> bool {
        matches!(self.schema().base(ty), Underlying::Enumeration(items) if items.iter().any(|item| item.name.eq_ignore_ascii_case(name)))
    }

    /// `base.name`.
    pub(super) fn qualified(&mut self, base: &'a ast::Expression, name: &'a ast::Name) -> Typed {
        if let ExpressionKind::Name(first) = &base.kind
            && let Some(ty) = self.enumeration_named(first)
        {
            if !self.has_item(ty, &name.text) {
                let items = if let Underlying::Enumeration(items) = self.schema().base(ty) {
                    &items[..]
                } else {
                    &[]
                };
                let help = suggestion(&name.text, items.iter().map(|item| item.name.as_str()));
                self.warn(name.span, format!("`{}` has no item `{}`", first.text, name.text), help);
            }
            return (Expr::Item(ty, name.text.to_uppercase()), Type::Defined(ty));
        }
        let base = self.expression(base);
        self.attribute(base, name)
    }

    /// An attribute may have the name of its enumeration; it has no attributes to be mistaken for.
    fn enumeration_named(&mut self, name: &ast::Name) -> Option<TypeId> {
        let is_enumeration = |this: &Self, ty| matches!(this.schema().base(ty), Underlying::Enumeration(_));
        let has_attributes = |ty: &Type| match *self.schema().plain(ty) {
            Type::Defined(ty) => !is_enumeration(self, ty),
            Type::Entity(_) | Type::Generic => true,
            Type::Simple(..) | Type::Aggregate(_) => false,
        };
        if self.variable_or_attribute(&name.text).is_some_and(|found| has_attributes(&found.1)) {
            return None;
        }
        let scopes = self.resolver.scopes;
        let implicit =
            || self.round.declared.get(name.text.as_str()).map(|&named| self.resolver.decl_of(named));
        let decl = scopes.binding(self.scope, &name.text).map(|binding| binding.decl).or_else(implicit)?;
        match matches!(scopes.decls[decl].ast.kind, DeclarationKind::Type(_)).then(|| self.reach(decl)) {
            Some(Reached::Named(Named::Type(ty))) if is_enumeration(self, ty) => Some(ty),
            _ => None,
        }
    }

    fn attribute(&mut self, (base, ty): Typed, name: &ast::Name) -> Typed {
        let (step, ty) = self.attribute_step(&ty, name);
        let value = match (step, base) {
            // `SELF\supertype` is always there.
            (Some(id), Expr::Group(this, entity)) if matches!((&*this, self.this), (Expr::This, Some(Named::Entity(own))) if self.schema()[own].ancestry.contains(&entity)) => {
                Expr::Attribute(this, id)
            }
            (Some(id), base) => Expr::Attribute(Box::new(base), id),
            (None, base) => Expr::AttributeNamed(Box::new(base), name.text.clone()),
        };
        (value, ty)
    }

    /// The attribute, if the type of its owner tells which it is, and its type.
    pub(super) fn attribute_step(&mut self, owner: &Type, name: &ast::Name) -> (Option<AttributeId>, Type) {
        let schema = self.schema();
        let entities: Vec<_> = match *owner {
            Type::Entity(entity) => vec![entity],
            Type::Defined(ty) => schema
                .leaves(ty)
                .into_iter()
                .filter_map(|leaf| if let Named::Entity(entity) = leaf { Some(entity) } else { None })
                .collect(),
            _ => Vec::new(),
        };
        let found: Vec<_> =
            entities.iter().filter_map(|&entity| schema.attribute_named(entity, &name.text)).collect();
        if let Some(first) = found.first() {
            let id = Some(first.id).filter(|&id| found.iter().all(|other| other.id == id));
            return (
                id,
                if found.iter().all(|other| other.ty == first.ty) { first.ty.clone() } else { Type::Generic },
            );
        }
        let owner_name = schema.describe(owner);
        match entities.iter().find_map(|&entity| self.relative_with(entity, &name.text)) {
            Some(_) if !matches!(owner, Type::Entity(_)) => {}
            Some(other) => {
                let message = format!(
                    "`{owner_name}` has no attribute `{}`, though `{}` has",
                    name.text, schema[other].naming.name
                );
                self.warn(
                    name.span,
                    message,
                    Some("it is `?` for an instance that does not have it".to_owned()),
                );
            }
            None if *owner == Type::Generic && self.is_attribute_anywhere(&name.text) => {}
            None => {
                let members: Vec<_> = entities.iter().flat_map(|&entity| schema.members(entity)).collect();
                let help = suggestion(&name.text, members.iter().map(|member| member.name));
                let subject = if *owner == Type::Generic {
                    "no entity has an".to_owned()
                } else {
                    format!("`{owner_name}` has no")
                };
                self.warn(name.span, format!("{subject} attribute `{}`, so it is `?`", name.text), help);
            }
        }
        (None, Type::Generic)
    }

    /// A subtype of `entity` that has the attribute, or an entity that it can be combined with.
    fn relative_with(&self, entity: EntityId, name: &str) -> Option<EntityId> {
        let (schema, owners) = (self.schema(), self.round.attribute_owners.get(name)?);
        let is_under = |owner: EntityId, above: &[EntityId]| {
            schema[owner].ancestry.iter().any(|one| above.contains(one))
        };
        let is_beside = |owner| {
            schema
                .entities
                .iter()
                .any(|common| common.ancestry.contains(&owner) && common.ancestry.contains(&entity))
        };
        let find = |test: &dyn Fn(EntityId) -> bool| owners.iter().copied().find(|&owner| test(owner));
        find(&|owner| is_under(owner, &[entity]))
            .or_else(|| find(&|owner| is_under(owner, &schema[entity].ancestry)))
            .or_else(|| find(&is_beside))
    }

    /// The entity after `\`. It need not be interfaced, and if it is not here no instance is of it.
    pub(super) fn group_entity(&mut self, name: &ast::Name) -> Option<EntityId> {
        let scopes = self.resolver.scopes;
        let bound = scopes.binding(self.scope, &name.text).map(|binding| binding.decl);
        let named = bound.map_or_else(
            || self.round.declared.get(name.text.as_str()).copied(),
            |decl| self.resolver.named(decl),
        );
        match named {
            Some(Named::Entity(entity)) => return Some(entity),
            None if bound.or(scopes.declared_anywhere(&name.text).next()).is_some() => {}
            _ => {
                let help = suggestion(&name.text, self.round.declared.keys().copied());
                self.warn(name.span, format!("`{}` is not an entity, so this is `?`", name.text), help);
            }
        }
        None
    }

    /// `base\name`.
    pub(super) fn group(&mut self, base: &'a ast::Expression, name: &ast::Name) -> Typed {
        let base = self.expression(base).0;
        self.group_entity(name).map_or((Expr::Unset, Type::Generic), |entity| {
            (Expr::Group(Box::new(base), entity), Type::Entity(entity))
        })
    }
}

fn built_in_constant(name: &str) -> Option<Typed> {
    Some(match name {
        "true" => logical(Condition::Literal(Some(true))),
        "false" => logical(Condition::Literal(Some(false))),
        "unknown" => logical(Condition::Literal(None)),
        "pi" => (Expr::Real(std::f64::consts::PI), simple(SimpleKind::Real)),
        "const_e" => (Expr::Real(std::f64::consts::E), simple(SimpleKind::Real)),
        _ => return None,
    })
}
