//! Strings that name types and roles, for `TYPEOF` and `USEDIN`.

use express_parser::ast::Span;

use super::{Lowerer, Typed};
use crate::diagnostic::suggestion;
use crate::ir::{Condition, Expr, Operation, Predicate};
use crate::model::{AggregateKind, Named, Type};

const BUILT_IN_TYPES: [&str; 11] =
    ["ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET", "STRING"];

impl Lowerer<'_, '_> {
    /// What `schema.name` stands for, if that is in the flattened schema. The prefix may be any
    /// schema through which the declaration is seen.
    fn declaration(&mut self, text: &str, span: Span) -> Option<Named> {
        let (scopes, lower) = (self.resolver.scopes, text.to_ascii_lowercase());
        let (prefix, name) = lower.split_once('.').unwrap_or(("", &lower));
        let by_name = self.round.declared.get(name).copied();
        let mut help = by_name.map(|named| {
            format!("did you mean '{}.{name}'?", scopes.schema_name(self.resolver.decl_of(named)))
        });
        match scopes.schemas.get(prefix) {
            Some(&schema) if let Some(binding) = scopes.binding(schema, name) => {
                return self.resolver.named(binding.decl);
            }
            Some(&schema) if let Some(named) = by_name => {
                let home = scopes.decls[self.resolver.decl_of(named)].scope;
                if schema == self.resolver.root || scopes.interfaced_from(schema, |_| true).contains(&home) {
                    return Some(named);
                }
            }
            None if !prefix.is_empty()
                && (by_name.is_some() || scopes.binding(self.scope, name).is_some()) =>
            {
                if self.round.strange_prefixes.insert(prefix.to_owned()) {
                    let message =
                        format!("strings name a schema '{}' that is not here", prefix.to_uppercase());
                    self.warn(span, message, Some("they are matched by the rest of their names".to_owned()));
                }
                return scopes
                    .binding(self.scope, name)
                    .map_or(by_name, |binding| self.resolver.named(binding.decl));
            }
            _ if by_name.is_none() && scopes.declared_anywhere(name).next().is_some() => return None,
            _ => help = help.or_else(|| suggestion(name, self.round.declared.keys().copied())),
        }
        self.warn(span, format!("the string '{}' names no entity or type", text.escape_debug()), help);
        None
    }

    /// `item IN aggregate`.
    pub(super) fn membership(&mut self, item: Expr, aggregate: Expr, span: Span) -> Condition {
        match (item, aggregate) {
            (Expr::Text(text), Expr::Operation(Operation::TypeOf, mut of))
                if !BUILT_IN_TYPES.contains(&text.as_str()) =>
            {
                self.declaration(&text, span)
                    .map_or(Condition::Literal(Some(false)), |named| Condition::IsA(of.remove(0), named))
            }
            (item, aggregate) => Condition::Predicate(Predicate::In, vec![item, aggregate]),
        }
    }

    /// `['schema.a', 'schema.b'] * TYPEOF(x)`.
    pub(super) fn types_among(&mut self, names: &Expr, types: &Expr, span: Span) -> Option<Expr> {
        let (Expr::Aggregate(names), Expr::Operation(Operation::TypeOf, of)) = (names, types) else {
            return None;
        };
        let text = |name: &'_ Expr| match name {
            Expr::Text(text) if !BUILT_IN_TYPES.contains(&text.as_str()) => Some(text.clone()),
            _ => None,
        };
        let mut among = Vec::new();
        for text in names.iter().map(text).collect::<Option<Vec<_>>>()? {
            among.extend(self.declaration(&text, span).filter(|named| !among.contains(named)));
        }
        Some(Expr::TypesAmong(Box::new(of[0].clone()), among))
    }

    /// `USEDIN(of, role)`.
    pub(super) fn used_in(&mut self, of: Expr, role: Expr, span: Span) -> Typed {
        let bag = |element| Type::aggregate(Some(AggregateKind::Bag), element);
        let text = match role {
            Expr::Text(text) if !text.is_empty() => text,
            _ => return (Expr::Operation(Operation::UsedIn, vec![of, role]), bag(Type::Generic)),
        };
        let (owner, name) = text.rsplit_once('.').unwrap_or((&text, ""));
        if let Some(named) = self.declaration(owner, span) {
            let entity = if let Named::Entity(entity) = named { Some(entity) } else { None };
            let name = name.to_ascii_lowercase();
            if let Some((entity, attribute)) =
                entity.and_then(|entity| Some((entity, self.schema().attribute_named(entity, &name)?.id)))
            {
                return (Expr::UsedAs(Box::new(of), entity, attribute), bag(Type::Entity(entity)));
            }
            let members = entity.map(|entity| self.schema().members(entity)).unwrap_or_default();
            let help = suggestion(&name, members.iter().map(|member| member.name));
            self.warn(span, format!("the string '{}' names no attribute", text.escape_debug()), help);
        }
        (Expr::AsKind(Box::new(Expr::Aggregate(Vec::new())), 0, AggregateKind::Bag), bag(Type::Generic))
    }
}
