//! Strings that name types and roles, for `TYPEOF` and `USEDIN`.

use std::ops::ControlFlow;

use express_parser::ast::{Operator, Span};

use super::tree::{BuiltIn, Expr, Kind};
use super::{Typed, Typer, simple};
use crate::code::Code;
use crate::diagnostic::suggestion;
use crate::ir::Operation;
use crate::model::{AggregateKind, AttributeId, EntityId, Named, SimpleKind, Type};

const BUILT_IN_TYPES: [&str; 11] =
    ["ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET", "STRING"];

/// The text, if the expression is a string that would name a declaration.
fn declaration_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        Kind::Text(text) if !BUILT_IN_TYPES.contains(&text.as_str()) => Some(text),
        _ => None,
    }
}

fn is_type_of(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::BuiltIn(BuiltIn::Operation(Operation::TypeOf), _))
}

fn argument(type_of: Expr) -> Box<Expr> {
    Box::new(if let Kind::BuiltIn(_, mut arguments) = type_of.kind { arguments.remove(0) } else { type_of })
}

impl Typer<'_, '_> {
    /// `'schema.a' IN TYPEOF(x)` or `['schema.a', 'schema.b'] * TYPEOF(x)`; or else the operands.
    pub(super) fn reflection(
        &mut self,
        operator: Operator,
        left: Expr,
        right: Expr,
    ) -> ControlFlow<Typed, [Expr; 2]> {
        let names = Type::aggregate(Some(AggregateKind::Set), simple(SimpleKind::String));
        match operator {
            Operator::In
                if is_type_of(&right)
                    && let Some(text) = declaration_name(&left) =>
            {
                let named = self.declaration(text, left.span);
                ControlFlow::Break((Kind::IsA(argument(right), named), simple(SimpleKind::Boolean)))
            }
            Operator::Multiply
                if is_type_of(&right)
                    && let Some(among) = self.declarations(&left) =>
            {
                ControlFlow::Break((Kind::TypesAmong(argument(right), among), names))
            }
            Operator::Multiply
                if is_type_of(&left)
                    && let Some(among) = self.declarations(&right) =>
            {
                ControlFlow::Break((Kind::TypesAmong(argument(left), among), names))
            }
            _ => ControlFlow::Continue([left, right]),
        }
    }

    fn declarations(&mut self, names: &Expr) -> Option<Vec<Named>> {
        let Kind::Initializer(names) = &names.kind else { return None };
        let texts = names
            .iter()
            .map(|(name, count)| Some((declaration_name(name).filter(|_| count.is_none())?, name.span)));
        let mut among = Vec::new();
        for (text, span) in texts.collect::<Option<Vec<_>>>()? {
            among.extend(self.declaration(text, span).filter(|named| !among.contains(named)));
        }
        Some(among)
    }

    /// What `schema.name` stands for, if that is in the flattened schema. The prefix may be any
    /// schema through which the declaration is seen.
    fn declaration(&mut self, text: &str, span: Span) -> Option<Named> {
        let scopes = self.resolver.scopes;
        let lower = text.to_ascii_lowercase();
        let (prefix, name) = lower.split_once('.').unwrap_or(("", &lower));
        let by_name = self.round.declared.get(name).copied();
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
            None if !prefix.is_empty() && (by_name.is_some() || self.declaration_of(name).is_some()) => {
                if self.round.unknown_prefixes.insert(prefix.to_owned()) {
                    let message =
                        format!("strings name a schema '{}' that is not here", prefix.to_uppercase());
                    let help = "they are matched by the rest of their names".to_owned();
                    self.warn(Code::SchemaPrefix, span, message, Some(help));
                }
                return self.declaration_of(name).map_or(by_name, |decl| self.resolver.named(decl));
            }
            _ if by_name.is_none() && scopes.declared_anywhere(name).next().is_some() => return None,
            _ => {}
        }
        let help = match by_name {
            Some(named) => {
                let right = format!("{}.{name}", scopes.schema_name(self.resolver.decl_of(named)));
                Some(format!("did you mean '{}'?", right.to_uppercase()))
            }
            None => suggestion(name, self.round.declared.keys().copied()),
        };
        self.warn(
            Code::UnknownString,
            span,
            format!("the string '{}' names no entity or type", text.escape_debug()),
            help,
        );
        None
    }

    /// What `schema.entity.attribute` stands for.
    pub(super) fn role(&mut self, text: &str, span: Span) -> Option<(EntityId, AttributeId)> {
        let Some((owner, name)) = text.rsplit_once('.').filter(|parts| parts.0.contains('.')) else {
            let help = Some("a role has the form 'SCHEMA.ENTITY.ATTRIBUTE'".to_owned());
            let message = format!("the string '{}' names no attribute", text.escape_debug());
            self.warn(Code::UnknownString, span, message, help);
            return None;
        };
        let entity = self.declaration(owner, span)?.entity();
        let name = name.to_ascii_lowercase();
        let role = entity.and_then(|entity| Some((entity, self.schema().attribute_named(entity, &name)?.id)));
        if role.is_none() {
            let members = entity.map(|entity| self.schema().members(entity)).unwrap_or_default();
            let help = suggestion(&name, members.iter().map(|member| member.name));
            self.warn(
                Code::UnknownString,
                span,
                format!("the string '{}' names no attribute", text.escape_debug()),
                help,
            );
        }
        role
    }
}
