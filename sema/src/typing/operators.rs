//! The types that operators give (ISO 10303-11, clause 12). Operands that do not fit give a type
//! that is known only at run time, so that one mistake draws one warning.

use std::ops::ControlFlow::{Break, Continue};

use express_parser::ast::{self, Operator, UnaryOperator};

use super::tree::{Expr, Kind};
use super::{Typed, Typer, simple};
use crate::model::{AggregateKind, DEEPEST, SimpleKind, Type};
use crate::resolve::LONGEST_TEXT;

impl<'a> Typer<'_, 'a> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &'a ast::Expression) -> Typed {
        let operand = self.expression(operand);
        let ty = match (operator, &operand.kind) {
            (UnaryOperator::Minus, Kind::Integer(value)) => return (Kind::Integer(-value), operand.ty),
            (UnaryOperator::Minus, Kind::Real(value)) => return (Kind::Real(-value), operand.ty),
            (UnaryOperator::Not, _) => simple(SimpleKind::Logical),
            _ => self.number_kind(&operand.ty).map_or(Type::Generic, simple),
        };
        (Kind::Unary(operator, Box::new(operand)), ty)
    }

    pub(super) fn operation(
        &mut self,
        operator: Operator,
        left: &'a ast::Expression,
        right: &'a ast::Expression,
    ) -> Typed {
        // Either operand of `AND` or `OR` matters only if the other has not decided it.
        let [left, right] = [(left, right), (right, left)].map(|(operand, other)| match operator {
            Operator::And | Operator::Or | Operator::Xor => {
                self.assuming(other, operator == Operator::And, |this| this.expression(operand))
            }
            _ => self.expression(operand),
        });
        let (left, right) = match (operator, self.reflection(operator, left, right)) {
            (_, Break(reflection)) => return reflection,
            (
                Operator::Add,
                Continue([Expr { kind: Kind::Text(left), .. }, Expr { kind: Kind::Text(right), ty, .. }]),
            ) if left.len() + right.len() <= LONGEST_TEXT => {
                return (Kind::Text(left + &right), ty);
            }
            (_, Continue([left, right])) => (left, right),
        };
        let ty = match operator {
            Operator::Add | Operator::Subtract | Operator::Multiply => self.sum_type(operator, &left, &right),
            Operator::Power => {
                self.arithmetic_type(&left.ty, &right.ty).unwrap_or(simple(SimpleKind::Number))
            }
            Operator::Divide => simple(SimpleKind::Real),
            Operator::Div | Operator::Mod => simple(SimpleKind::Integer),
            Operator::Combine => Type::Generic,
            _ => simple(SimpleKind::Logical),
        };
        let (left_type, right_type) = (left.ty.clone(), right.ty.clone());
        (
            Kind::Binary(
                operator,
                Box::new([self.as_item_of(left, &right_type), self.as_item_of(right, &left_type)]),
            ),
            ty,
        )
    }

    /// An item that several enumerations have is ordered as in the one that it is compared with.
    fn as_item_of(&self, value: Expr, other: &Type) -> Expr {
        match (value.kind, other) {
            (Kind::Item(_, name), &Type::Defined(ty)) if self.schema().has_item(ty, &name) => {
                Expr { kind: Kind::Item(ty, name), ..value }
            }
            (kind, _) => Expr { kind, ..value },
        }
    }

    pub(super) fn number_kind(&self, ty: &Type) -> Option<SimpleKind> {
        match self.schema().plain(ty) {
            Type::Simple(kind @ (SimpleKind::Integer | SimpleKind::Real | SimpleKind::Number), _) => {
                Some(*kind)
            }
            _ => None,
        }
    }

    fn arithmetic_type(&self, left: &Type, right: &Type) -> Option<Type> {
        Some(simple(match (self.number_kind(left)?, self.number_kind(right)?) {
            (SimpleKind::Integer, SimpleKind::Integer) => SimpleKind::Integer,
            (SimpleKind::Real, _) | (_, SimpleKind::Real) => SimpleKind::Real,
            _ => SimpleKind::Number,
        }))
    }

    /// That of `+`, `-` or `*`.
    fn sum_type(&self, operator: Operator, left: &Expr, right: &Expr) -> Type {
        let schema = self.schema();
        let (plain_left, plain_right) = (schema.plain(&left.ty), schema.plain(&right.ty));
        let (ours, theirs) = match (plain_left, plain_right) {
            (Type::Aggregate(_), Type::Aggregate(of))
                if operator == Operator::Add && schema.rank(plain_left) < schema.rank(plain_right) =>
            {
                (of, if schema.rank(plain_left).is_some() { plain_left } else { &Type::Generic })
            }
            (Type::Aggregate(of), _) => (of, &right.ty),
            (_, Type::Aggregate(of)) if operator == Operator::Add => (of, &left.ty),
            (Type::Simple(kind @ (SimpleKind::String | SimpleKind::Binary), _), Type::Simple(other, _))
                if kind == other =>
            {
                return simple(*kind);
            }
            _ => return self.arithmetic_type(plain_left, plain_right).unwrap_or(Type::Generic),
        };
        let (other_kind, added) = match schema.plain(theirs) {
            Type::Aggregate(of)
                if schema.rank(theirs) != schema.rank(&ours.element) || schema.rank(theirs).is_none() =>
            {
                (of.kind, &of.element)
            }
            _ => (None, theirs),
        };
        match operator {
            Operator::Add if !matches!(&right.kind, Kind::Initializer(elements) if elements.is_empty()) => {
                let kind = ours
                    .kind
                    .or(other_kind)
                    .map(|kind| if kind == AggregateKind::Array { AggregateKind::List } else { kind });
                Type::aggregate(kind, self.common_type(&ours.element, added))
            }
            Operator::Multiply if other_kind == Some(AggregateKind::Set) => {
                Type::aggregate(other_kind, ours.element.clone())
            }
            _ => Type::aggregate(ours.kind, ours.element.clone()),
        }
    }

    /// The narrowest type that is known to have the values of both.
    pub(super) fn common_type(&self, left: &Type, right: &Type) -> Type {
        self.common_type_at(left, right, 0)
    }

    fn common_type_at(&self, left: &Type, right: &Type, depth: u32) -> Type {
        let schema = self.schema();
        match (schema.plain(left), schema.plain(right)) {
            _ if left == right => left.clone(),
            (Type::Entity(left), Type::Entity(right)) => {
                let shared = schema[*left].ancestry.iter().rfind(|one| schema[*right].ancestry.contains(one));
                shared.map_or(Type::Generic, |&shared| Type::Entity(shared))
            }
            (Type::Simple(left, _), Type::Simple(right, _)) if left == right => simple(*left),
            (Type::Aggregate(left), Type::Aggregate(right)) if depth < DEEPEST => {
                let element = self.common_type_at(&left.element, &right.element, depth + 1);
                Type::aggregate(left.kind.filter(|_| left.kind == right.kind), element)
            }
            _ => schema
                .widest_kind(left)
                .filter(|&family| schema.widest_kind(right) == Some(family))
                .map_or(Type::Generic, simple),
        }
    }
}
