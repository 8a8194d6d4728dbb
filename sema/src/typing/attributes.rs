//! What `x.name` and `x\name` mean (ISO 10303-11, 12.7).

use express_parser::ast::{self, DeclarationKind, ExpressionKind};

use super::tree::{AttributeRef, Expr, Kind};
use super::{Typed, Typer};
use crate::code::Code;
use crate::diagnostic::suggestion;
use crate::model::*;
use crate::resolve::Reached;

impl<'a> Typer<'_, 'a> {
    /// `base.name`.
    pub(super) fn qualified(&mut self, written: &'a ast::Expression, name: &'a ast::Name) -> Typed {
        if let ExpressionKind::Name(first) = &written.kind
            && let Some(ty) = self.enumeration_named(first)
        {
            if let (Underlying::Enumeration(items), false) =
                (self.schema().base(ty), self.schema().has_item(ty, &name.text))
            {
                let help = suggestion(&name.text, items.iter().map(|item| item.name.as_str()));
                self.warn(
                    Code::UnknownItem,
                    name.span,
                    format!("`{}` has no item `{}`", first.text, name.text),
                    help,
                );
            }
            return (Kind::Item(ty, name.text.to_uppercase()), Type::Defined(ty));
        }
        let base = self.expression(written);
        self.attribute(base, Some(written), name)
    }

    /// An attribute may have the name of its enumeration; it has no attributes to be mistaken for.
    fn enumeration_named(&mut self, name: &ast::Name) -> Option<TypeId> {
        let is_enumeration = |this: &Self, ty| matches!(this.schema().base(ty), Underlying::Enumeration(_));
        let has_attributes = |ty: &Type| match *self.schema().plain(ty) {
            Type::Defined(ty) => !is_enumeration(self, ty),
            Type::Entity(_) | Type::Generic => true,
            Type::Simple(..) | Type::Aggregate(_) => false,
        };
        if self.variable_or_attribute(name).is_some_and(|found| has_attributes(&found.1)) {
            return None;
        }
        let implicit =
            || self.round.declared.get(name.text.as_str()).map(|&named| self.resolver.decl_of(named));
        let decl = self.declaration_of(&name.text).or_else(implicit)?;
        match matches!(self.resolver.scopes.decls[decl].ast.kind, DeclarationKind::Type(_))
            .then(|| self.reach(decl))
        {
            Some(Reached::Named(Named::Type(ty))) if is_enumeration(self, ty) => Some(ty),
            _ => None,
        }
    }

    /// `written` is `None` for a `SELF` that is left out. The attribute is known if the type of its owner, or else a guard, tells which it is.
    pub(super) fn attribute(
        &mut self,
        base: Expr,
        written: Option<&'a ast::Expression>,
        name: &ast::Name,
    ) -> Typed {
        let entities = self.entities_of(&base.ty);
        let found = self.attribute_of(&entities, name).or_else(|| {
            let guarded =
                self.guarded_types(written).into_iter().flat_map(|named| self.entities_of(&named.into()));
            self.attribute_of(&guarded.collect::<Vec<_>>(), name)
        });
        let (attribute, ty) = found.unwrap_or_else(|| {
            self.report_missing_attribute(&base, &entities, name);
            (AttributeRef::Named(name.text.clone()), Type::Generic)
        });
        (Kind::Attribute(Box::new(base), attribute), ty)
    }

    fn entities_of(&self, ty: &Type) -> Vec<EntityId> {
        match *ty {
            Type::Entity(entity) => vec![entity],
            Type::Defined(ty) => self.schema().leaves(ty).into_iter().filter_map(Named::entity).collect(),
            _ => Vec::new(),
        }
    }

    fn attribute_of(&self, entities: &[EntityId], name: &ast::Name) -> Option<(AttributeRef, Type)> {
        let found: Vec<_> =
            entities.iter().filter_map(|&entity| self.schema().attribute_named(entity, &name.text)).collect();
        let first = found.first()?;
        let attribute = if found.iter().all(|other| other.id == first.id) {
            AttributeRef::Known(first.id)
        } else {
            AttributeRef::Named(name.text.clone())
        };
        Some((
            attribute,
            if found.iter().all(|other| other.ty == first.ty) { first.ty.clone() } else { Type::Generic },
        ))
    }

    fn report_missing_attribute(&mut self, base: &Expr, entities: &[EntityId], name: &ast::Name) {
        let schema = self.schema();
        let owner = &base.ty;
        let attribute = &name.text;
        let owner_name = schema.describe(owner);
        let is_open = match owner {
            Type::Defined(ty) => schema.is_open_select(*ty),
            _ => *owner == Type::Generic,
        };
        // The standard allows a subtype's attribute (12.7.3). Elsewhere than in a rule that asks
        // for no types, something that cannot be followed here is likely to guard it.
        match entities.iter().find_map(|&entity| self.relative_with(entity, attribute)) {
            Some(other) if self.is_unguarded && matches!(owner, Type::Entity(_)) && is_part_of_self(base) => {
                let other = &schema[other].naming.name;
                let message = format!("`{owner_name}` has no attribute `{attribute}`, though `{other}` has");
                let help = format!(
                    "it is `?` for any other instance; write `\\{other}.{attribute}` if that is meant"
                );
                self.warn(Code::SubtypeAttribute, name.span, message, Some(help));
            }
            Some(_) => {}
            None if is_open && self.is_attribute_anywhere(attribute) => {}
            None => {
                let members: Vec<_> = entities.iter().flat_map(|&entity| schema.members(entity)).collect();
                let help = match schema.plain(owner) {
                    Type::Aggregate(_) => {
                        Some("take one element with `[…]`, or test them all with QUERY".to_owned())
                    }
                    _ => suggestion(attribute, members.iter().map(|member| member.name)),
                };
                let subject =
                    if is_open { "no entity has an".to_owned() } else { format!("`{owner_name}` has no") };
                self.warn(
                    Code::UnknownAttribute,
                    name.span,
                    format!("{subject} attribute `{attribute}`, so it is `?`"),
                    help,
                );
            }
        }
    }

    /// Whether any entity that was loaded declares it, reached or not.
    fn is_attribute_anywhere(&self, name: &str) -> bool {
        self.round.attribute_owners.contains_key(name)
            || self.resolver.scopes.decls.iter().any(|decl| {
                matches!(&decl.ast.kind, DeclarationKind::Entity(entity) if entity.attributes.iter().any(|one| one.name.name.text == name))
            })
    }

    /// A subtype of `entity` that has the attribute, or an entity that it can be combined with.
    pub(super) fn relative_with(&self, entity: EntityId, name: &str) -> Option<EntityId> {
        let schema = self.schema();
        let owners = self.round.attribute_owners.get(name)?;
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

    /// `base\name`. The entity need not be interfaced, and if it is not here no instance is of it.
    pub(super) fn group(&mut self, base: &'a ast::Expression, name: &ast::Name) -> Typed {
        let base = self.expression(base);
        let bound = self.declaration_of(&name.text);
        match bound.map_or_else(
            || self.round.declared.get(name.text.as_str()).copied(),
            |decl| self.resolver.named(decl),
        ) {
            Some(Named::Entity(entity)) => {
                return (Kind::Group(Box::new(base), entity), Type::Entity(entity));
            }
            None if bound.or(self.resolver.scopes.declared_anywhere(&name.text).next()).is_some() => {}
            _ => {
                let help = suggestion(&name.text, self.round.declared.keys().copied());
                self.warn(
                    Code::UnknownName,
                    name.span,
                    format!("`{}` is not an entity, so this is `?`", name.text),
                    help,
                );
            }
        }
        (Kind::Unset, Type::Generic)
    }
}

fn is_part_of_self(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::This) || expr.whole().is_some_and(is_part_of_self)
}
