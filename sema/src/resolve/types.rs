//! Data types, and extensible types closed over what the root sees (ISO 10303-11, clause 8).

use express_parser::ast::{self, DeclarationKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::ScopeId;
use super::{Literal, Resolver, RoutineSource};
use crate::MAX_ANCESTORS;
use crate::code::Code;
use crate::ir::RoutineKind;
use crate::model::*;

/// What the bounds of a type belong to: its name as it is spelled, and the type of `SELF` in them.
type Owner<'o> = (&'o str, Option<Named>);

impl<'a> Resolver<'a> {
    /// Without an owner, as for a variable, a bound that is not a constant is left open.
    pub(crate) fn resolve_type(&mut self, scope: ScopeId, ty: &'a ast::Type, owner: Option<Owner>) -> Type {
        match ty {
            ast::Type::Named(name) => {
                self.resolve_named(scope, name, "type").map_or(Type::Generic, Type::from)
            }
            ast::Type::Simple(kind, width) => {
                let width = width.as_ref().filter(|_| *kind != SimpleKind::Real);
                let width = width.map(|width| {
                    let most = self.bound(scope, &width.value, owner);
                    if let Bound::Fixed(..0) = most {
                        self.error(scope, width.value.span, "a width cannot be negative");
                    }
                    Width { most, fixed: width.fixed }
                });
                Type::Simple(*kind, width)
            }
            ast::Type::Generic { .. } => Type::Generic,
            ast::Type::Aggregate(of) => {
                let (low, high) = match &of.bounds {
                    Some((low, high)) => (self.bound(scope, low, owner), self.bound(scope, high, owner)),
                    None if of.kind == Some(AggregateKind::Array) => (Bound::Open, Bound::Open),
                    None => (Bound::Fixed(0), Bound::Open),
                };
                if let (Bound::Fixed(low), Bound::Fixed(high), Some((_, written))) = (low, high, &of.bounds)
                    && low > high
                {
                    self.error(
                        scope,
                        written.span,
                        format!("the upper bound, {high}, is below the lower, {low}"),
                    );
                }
                if let (Bound::Fixed(..0), Some((written, _))) = (low, &of.bounds)
                    && of.kind != Some(AggregateKind::Array)
                {
                    self.error(scope, written.span, "a number of elements cannot be negative");
                }
                let element = self.resolve_type(scope, &of.element, owner);
                Type::Aggregate(Box::new(Aggregate {
                    kind: of.kind,
                    low,
                    high,
                    optional: of.optional,
                    unique: of.unique,
                    element,
                }))
            }
        }
    }

    fn bound(&mut self, scope: ScopeId, expression: &'a ast::Expression, owner: Option<Owner>) -> Bound {
        let is_shadowed = |resolver: &Self, name: &str| match owner {
            Some((_, Some(Named::Entity(entity)))) => resolver.schema.attribute_named(entity, name).is_some(),
            Some(_) => false,
            None => true,
        };
        match (self.literal(scope, expression, &is_shadowed), owner) {
            (Some(Literal::Integer(value)), _) => Bound::Fixed(value),
            (_, Some((name, this))) if expression.kind != ast::ExpressionKind::Unset => {
                let source = RoutineSource { scope, owner: self.needed_by, expression, this, result: None };
                Bound::Computed(self.routine(
                    format!("{name}.bound"),
                    RoutineKind::Bound,
                    String::new(),
                    source,
                ))
            }
            _ => Bound::Open,
        }
    }

    pub(super) fn define_type(&mut self, id: TypeId) {
        let decl = self.scopes.decls[self.type_decls[id.index()]];
        let DeclarationKind::Type(ast) = &decl.ast.kind else { return };
        self.needed_by = Some(self.type_decls[id.index()]);
        let underlying = match &ast.underlying {
            ast::Underlying::Type(ty) => {
                let spelled = self.file(decl.scope).spelling(&decl.ast.name);
                let ty = self.resolve_type(decl.scope, ty, Some((&spelled, None)));
                self.renaming(id, decl.scope, &decl.ast.name, ty)
            }
            ast::Underlying::Enumeration(choices) => {
                let file = self.file(decl.scope);
                let mut seen = FxHashSet::default();
                for again in choices.names.iter().filter(|name| !seen.insert(&name.text)) {
                    self.warn(
                        Code::DuplicateName,
                        decl.scope,
                        again.span,
                        format!("the item `{}` is listed twice", again.text),
                    );
                }
                let item = |name: &ast::Name| Item {
                    name: name.text.clone(),
                    spelled: file.spelling(name),
                    remarks: file.remarks(
                        name.span,
                        name.span,
                        &format!("{}.{}", decl.ast.name.text, name.text),
                    ),
                };
                self.choices(
                    id,
                    decl.scope,
                    choices,
                    Underlying::Enumeration(choices.names.iter().map(item).collect()),
                )
            }
            ast::Underlying::Select(choices) => {
                // Interfacing a select does not interface its members (11.4.2).
                let select = self.needed_by.take();
                let members = choices
                    .names
                    .iter()
                    .filter_map(|name| self.resolve_named(decl.scope, name, "type"))
                    .collect();
                self.needed_by = select;
                self.choices(id, decl.scope, choices, Underlying::Select(members))
            }
        };
        self.schema.types[id.index()].underlying = underlying;
        self.schema.types[id.index()].rules =
            self.rules(self.type_decls[id.index()], Some(Named::Type(id)), &ast.rules);
    }

    /// Refuses a renaming that would close a cycle, so that following renamings always ends.
    fn renaming(&mut self, id: TypeId, scope: ScopeId, name: &ast::Name, ty: Type) -> Underlying {
        match ty {
            Type::Defined(renamed) if self.schema.lineage(renamed).take(MAX_ANCESTORS).any(|ty| ty == id) => {
                self.error(scope, name.span, format!("the type `{}` is defined as itself", name.text));
                Underlying::Type(Type::Generic)
            }
            // The standard has no such type, but published schemas do, meaning a select of one.
            Type::Entity(entity) => Underlying::Select(vec![Named::Entity(entity)]),
            _ => Underlying::Type(ty),
        }
    }

    fn choices(&mut self, id: TypeId, scope: ScopeId, ast: &ast::Choices, own: Underlying) -> Underlying {
        let base = ast.based_on.as_ref().and_then(|name| {
            let named = self.resolve_named(scope, name, "type")?;
            let declared = match &self.scopes.decls[self.decl_of(named)].ast.kind {
                DeclarationKind::Type(ty) => Some(&ty.underlying),
                _ => None,
            };
            match (named, declared, &own) {
                (Named::Type(base), Some(ast::Underlying::Select(of)), Underlying::Select(_))
                | (Named::Type(base), Some(ast::Underlying::Enumeration(of)), Underlying::Enumeration(_))
                    if of.extensible =>
                {
                    return Some(base);
                }
                _ => self.error(
                    scope,
                    name.span,
                    format!("`{}` is not an EXTENSIBLE type of the same kind", name.text),
                ),
            }
            None
        });
        self.schema.types[id.index()].is_extensible = ast.extensible;
        self.choices.insert(id, (own.clone(), base));
        own
    }

    /// A type has its own choices, those of its bases, and those of its extensions (8.4).
    pub(super) fn close_choices(&mut self) {
        self.limit_renamings();
        let mut ids: Vec<_> = self.choices.keys().copied().collect();
        ids.sort_by_key(|&id| (&self.schema[id].naming.name, id));
        let base_of = |id: &TypeId| self.choices.get(id).and_then(|entry| entry.1);
        let bases = |id: TypeId| std::iter::successors(base_of(&id), base_of).take(MAX_ANCESTORS);
        let mut extensions: FxHashMap<TypeId, Vec<TypeId>> = FxHashMap::default();
        let mut cyclic = Vec::new();
        for &id in &ids {
            bases(id).for_each(|base| extensions.entry(base).or_default().push(id));
            if bases(id).count() == MAX_ANCESTORS {
                cyclic.push(id);
            }
        }
        for id in ids {
            let mut family: Vec<_> = bases(id).collect();
            family.reverse();
            family.extend([id].into_iter().chain(extensions.remove(&id).unwrap_or_default()));
            let mut items = Vec::new();
            let mut members = Vec::new();
            let mut seen_items = FxHashSet::default();
            let mut seen_members = FxHashSet::from_iter([Named::Type(id)]);
            for relative in family.iter().filter_map(|relative| self.choices.get(relative)) {
                match &relative.0 {
                    Underlying::Enumeration(own) => {
                        items.extend(own.iter().filter(|item| seen_items.insert(&item.name)).cloned())
                    }
                    Underlying::Select(own) => {
                        members.extend(own.iter().filter(|&&member| seen_members.insert(member)))
                    }
                    Underlying::Type(_) => {}
                }
            }
            let closed = &mut self.schema.types[id.index()].underlying;
            *closed = if let Underlying::Select(_) = closed {
                Underlying::Select(members)
            } else {
                Underlying::Enumeration(items)
            };
        }
        for id in cyclic {
            self.type_error(id, "is BASED_ON itself");
        }
    }

    fn limit_renamings(&mut self) {
        for id in self.schema.type_ids() {
            if self.schema.lineage(id).nth(MAX_ANCESTORS).is_some() {
                self.schema.types[id.index()].underlying = Underlying::Type(Type::Generic);
                self.type_error(id, &format!("renames more than {MAX_ANCESTORS} types in a row"));
            }
        }
    }

    fn type_error(&mut self, id: TypeId, fault: &str) {
        let decl = self.scopes.decls[self.type_decls[id.index()]];
        self.error(decl.scope, decl.ast.name.span, format!("the type `{}` {fault}", decl.ast.name.text));
    }
}
