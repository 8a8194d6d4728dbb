//! What a name means (ISO 10303-11, clause 10).

use express_parser::ast::{self, DeclarationKind};

use super::tree::{AttributeRef, Expr, Kind};
use super::{Typed, Typer, simple};
use crate::Diagnostic;
use crate::code::Code;
use crate::diagnostic::suggestion;
use crate::model::*;
use crate::resolve::scope::DeclId;
use crate::resolve::{Literal, Reached};

impl<'a> Typer<'_, 'a> {
    fn own_instance(&self, entity: EntityId, name: &ast::Name) -> Expr {
        Expr { kind: Kind::This, ty: Type::Entity(entity), span: name.span }
    }

    pub(super) fn variable_or_attribute(&self, name: &ast::Name) -> Option<Typed> {
        match (self.locals.iter().rfind(|local| local.0 == name.text), self.this) {
            (Some(&(_, Some(id))), _) => {
                Some((Kind::Variable(id), self.body.variables[id].declared.ty.clone()))
            }
            (Some(_), _) => Some((Kind::Unset, Type::Generic)),
            (None, Some(Named::Entity(this))) => {
                let Attribute { id, ty, .. } = self.schema().attribute_named(this, &name.text)?;
                Some((
                    Kind::Attribute(Box::new(self.own_instance(this, name)), AttributeRef::Known(*id)),
                    ty.clone(),
                ))
            }
            (None, _) => None,
        }
    }

    pub(super) fn name(&mut self, name: &'a ast::Name) -> Typed {
        if let Some(found) = self.variable_or_attribute(name) {
            return found;
        }
        let decls = &self.resolver.scopes.decls;
        let declared = self.declaration_of(&name.text);
        // An enumeration item may share its name with an entity or a type.
        if declared.is_none_or(|decl| decls[decl].is_named_type() && !self.is_population(&name.text))
            && let Some(found) = built_in_constant(&name.text).or_else(|| self.item(name))
        {
            return found;
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else { return self.unknown_name(name) };
        match (&decls[decl].ast.kind, self.reach(decl)) {
            (_, Reached::Named(Named::Entity(entity))) => self.extent(entity, name),
            (_, Reached::Function(_)) => self.call(name, &[], name.span),
            (DeclarationKind::Constant(ty, _), Reached::Constant(routine)) => {
                let ty = self.resolve_type(decls[decl].scope, ty);
                match (self.resolver.constant_literal(decl), &ty) {
                    (Some(Literal::Text(text)), Type::Simple(..)) => (Kind::Text(text), ty),
                    _ => (Kind::Constant(routine), ty),
                }
            }
            _ => self.defect(
                Code::Misplaced,
                name.span,
                format!("`{}` is a type, and has no value", name.text),
            ),
        }
    }

    fn extent(&mut self, entity: EntityId, name: &ast::Name) -> Typed {
        if !self.is_population(&name.text) {
            let help = match self.global_rule() {
                Some(_) => "add it to the rule's FOR list",
                None => "only a global rule can name a population; was an attribute or a variable meant?",
            };
            let message = format!("`{}` is an entity, so this is the set of all its instances", name.text);
            self.warn(Code::Extent, name.span, message, Some(help.to_owned()));
        }
        (Kind::Extent(entity), Type::aggregate(Some(AggregateKind::Set), Type::Entity(entity)))
    }

    fn global_rule(&self) -> Option<&'a ast::GlobalRule> {
        let decls = &self.resolver.scopes.decls;
        let outermost = std::iter::successors(self.owner, |&decl| decls[decl].parent).last()?;
        if let DeclarationKind::Rule(rule) = &decls[outermost].ast.kind { Some(rule) } else { None }
    }

    fn is_population(&self, name: &str) -> bool {
        self.global_rule().is_some_and(|rule| rule.entities.iter().any(|entity| entity.text == name))
    }

    /// Published rules often name something that their schema forgot to interface.
    pub(super) fn uninterfaced(&mut self, name: &ast::Name) -> Option<DeclId> {
        let scopes = self.resolver.scopes;
        let decl = scopes
            .declared_anywhere(&name.text)
            .min_by_key(|decl| !self.resolver.reached.contains_key(decl))?;
        let name_text = &name.text;
        let schema = scopes.schema_name(decl);
        let help = format!("add `REFERENCE FROM {schema} ({name_text});`");
        self.warn(
            Code::NotInterfaced,
            name.span,
            format!("`{name_text}` is not interfaced; taken from {schema}"),
            Some(help),
        );
        Some(decl)
    }

    fn unknown_name(&mut self, name: &'a ast::Name) -> Typed {
        if let Some(Named::Entity(this)) = self.this
            && self.relative_with(this, &name.text).is_some()
        {
            return self.attribute(self.own_instance(this, name), None, name);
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
        let scopes = self.resolver.scopes;
        let message = format!("cannot find the {kind} `{}`", name.text);
        if !std::ptr::eq(scopes.all[self.body.scope].schema, scopes.all[self.resolver.root].schema) {
            return self.defect(Code::UnknownName, name.span, message);
        }
        self.round.unknown_names += 1;
        let explain = help.is_none() && self.round.unknown_names < MOST_EXPLAINED;
        match explain.then(|| scopes.lookup(self.body.scope, name, kind)) {
            Some(Err(error)) => self.body.diagnostics.push(error),
            _ => self.report(Diagnostic::error(message), name.span, help),
        }
        (Kind::Unset, Type::Generic)
    }

    /// An item without its type's name.
    fn item(&mut self, name: &ast::Name) -> Option<Typed> {
        let ty = match self.round.enumerations.get(&name.text) {
            Some(types) => {
                let is_visible = |&ty: &TypeId| self.declaration_of(&self.schema()[ty].naming.name).is_some();
                let visible: Vec<_> = types.iter().copied().filter(is_visible).collect();
                let ty = *visible.first().or(types.first())?;
                self.warn_if_ambiguous(name, &visible);
                ty
            }
            None => {
                let unreached = self.unreached_enumeration(&name.text)?;
                let Reached::Named(Named::Type(ty)) = self.reach(unreached) else { return None };
                ty
            }
        };
        Some((Kind::Item(ty, name.text.to_uppercase()), Type::Defined(ty)))
    }

    /// An enumeration that has the item only from its base or an extension does not count.
    fn warn_if_ambiguous(&mut self, item: &ast::Name, enumerations: &[TypeId]) {
        let decls = enumerations.iter().map(|&ty| self.resolver.decl_of(Named::Type(ty)));
        let mut listing = decls.filter(|&decl| self.lists_item(decl, &item.text));
        if let (Some(first), Some(second)) = (listing.next(), listing.next()) {
            let [first, second] = [first, second].map(|decl| &self.resolver.scopes.decls[decl].ast.name.text);
            let message = format!("`{}` is an item of both `{first}` and `{second}`", item.text);
            let help = format!("write `{first}.{0}` or `{second}.{0}`", item.text);
            self.warn(Code::AmbiguousItem, item.span, message, Some(help));
        }
    }

    fn lists_item(&self, decl: DeclId, item: &str) -> bool {
        matches!(&self.resolver.scopes.decls[decl].ast.kind,
            DeclarationKind::Type(ast::DefinedType { underlying: ast::Underlying::Enumeration(of), .. })
                if of.names.iter().any(|listed| listed.text == item))
    }

    fn unreached_enumeration(&self, item: &str) -> Option<DeclId> {
        let visible =
            self.declaration_of(item).is_none().then(|| self.resolver.scopes.visible(self.body.scope))?;
        visible.map(|entry| entry.1).filter(|&decl| self.lists_item(decl, item)).min()
    }
}

fn built_in_constant(name: &str) -> Option<Typed> {
    Some(match name {
        "true" => (Kind::Logical(Some(true)), simple(SimpleKind::Boolean)),
        "false" => (Kind::Logical(Some(false)), simple(SimpleKind::Boolean)),
        "unknown" => (Kind::Logical(None), simple(SimpleKind::Logical)),
        "pi" => (Kind::Real(std::f64::consts::PI), simple(SimpleKind::Real)),
        "const_e" => (Kind::Real(std::f64::consts::E), simple(SimpleKind::Real)),
        _ => return None,
    })
}
