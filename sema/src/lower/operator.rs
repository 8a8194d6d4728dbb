//! Operators.

use express_parser::ast::{self, Operator, UnaryOperator};

use super::expression::logical;
use super::literal::LONGEST_TEXT;
use super::{Lowerer, Typed};
use crate::ir::{Condition, Expr, Operation, Predicate};
use crate::model::Type;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &'a ast::Expression) -> Typed {
        let (value, ty) = self.expression(operand);
        match (operator, value) {
            (UnaryOperator::Not, value) => logical(Condition::Not(Box::new(value.into()))),
            (UnaryOperator::Plus, value) => (value, ty),
            (UnaryOperator::Minus, Expr::Integer(value)) => (Expr::Integer(-value), ty),
            (UnaryOperator::Minus, Expr::Real(value)) => (Expr::Real(-value), ty),
            (UnaryOperator::Minus, value) => {
                (Expr::Operation(Operation::Negate, vec![value]), self.schema().plain(&ty).clone())
            }
        }
    }

    pub(super) fn operation(
        &mut self,
        operator: Operator,
        left_ast: &'a ast::Expression,
        right_ast: &'a ast::Expression,
    ) -> Typed {
        let (left, right) = (self.expression(left_ast), self.expression(right_ast));
        if let Some((ours, theirs)) = self.schema().family(&left.1).zip(self.schema().family(&right.1))
            && ours != theirs
        {
            let [left, right] = [&left.1, &right.1].map(|ty| self.schema().describe(ty));
            self.warn(right_ast.span, format!("this is {right}, and the other operand is {left}"), None);
        }
        let predicate = match operator {
            Operator::And | Operator::Or => {
                return logical(junction(operator == Operator::And, left.0.into(), right.0.into()));
            }
            Operator::Xor => return logical(Condition::Xor(Box::new([left.0.into(), right.0.into()]))),
            Operator::Combine => {
                return (
                    Expr::Operation(Operation::Combine, vec![partial(left.0), partial(right.0)]),
                    Type::Generic,
                );
            }
            Operator::Add => return self.additive(Operation::Add, left, right),
            Operator::Subtract => return self.additive(Operation::Subtract, left, right),
            Operator::Multiply => return self.product(left, right, [left_ast.span, right_ast.span]),
            Operator::Divide => return arithmetic(Operation::Divide, left, right),
            Operator::Div => return arithmetic(Operation::Div, left, right),
            Operator::Mod => return arithmetic(Operation::Modulo, left, right),
            Operator::Power => return arithmetic(Operation::Power, left, right),
            Operator::In => return logical(self.membership(left.0, right.0, left_ast.span)),
            Operator::Equal => Predicate::Equal,
            Operator::NotEqual => Predicate::NotEqual,
            Operator::Less => Predicate::Less,
            Operator::LessOrEqual => Predicate::LessOrEqual,
            Operator::Greater => Predicate::Greater,
            Operator::GreaterOrEqual => Predicate::GreaterOrEqual,
            Operator::Same => Predicate::Same,
            Operator::NotSame => Predicate::NotSame,
            Operator::Like => Predicate::Like,
        };
        let operands = match (self.as_item_of(left.0, &right.1), self.as_item_of(right.0, &left.1)) {
            (left @ Expr::Group(..), right @ Expr::Group(..))
                if matches!(predicate, Predicate::Equal | Predicate::NotEqual) =>
            {
                vec![partial(left), partial(right)]
            }
            (left, right) => vec![left, right],
        };
        logical(Condition::Predicate(predicate, operands))
    }

    /// An item that several enumerations have is ordered as in the one that it is compared with.
    fn as_item_of(&self, value: Expr, other: &Type) -> Expr {
        match (value, other) {
            (Expr::Item(_, name), &Type::Defined(ty)) if self.has_item(ty, &name) => Expr::Item(ty, name),
            (value, _) => value,
        }
    }

    fn additive(
        &mut self,
        operation: Operation,
        (left, left_type): Typed,
        (right, right_type): Typed,
    ) -> Typed {
        let (left_rank, right_rank) = (self.rank(&left_type), self.rank(&right_type));
        // The runtime cannot tell an empty aggregate of aggregates from one of anything else.
        let wrapped = |value, own: Option<u32>, other| {
            if own.is_some_and(|own| own > 0 && other == Some(own + 1)) {
                Expr::Aggregate(vec![value])
            } else {
                value
            }
        };
        let value = match (left, right) {
            (Expr::Text(left), Expr::Text(right))
                if operation == Operation::Add && left.len() + right.len() <= LONGEST_TEXT =>
            {
                Expr::Text(left + &right)
            }
            (left, right) => Expr::Operation(
                operation,
                vec![wrapped(left, left_rank, right_rank), wrapped(right, right_rank, left_rank)],
            ),
        };
        (
            value,
            self.schema()
                .plain(if right_rank > left_rank && left_rank.is_some() { &right_type } else { &left_type })
                .clone(),
        )
    }

    fn product(&mut self, left: Typed, right: Typed, spans: [ast::Span; 2]) -> Typed {
        if let Some(among) = self
            .types_among(&left.0, &right.0, spans[0])
            .or_else(|| self.types_among(&right.0, &left.0, spans[1]))
        {
            return (among, Type::Generic);
        }
        let ty = if left.1 == right.1 { self.schema().plain(&left.1).clone() } else { Type::Generic };
        (Expr::Operation(Operation::Multiply, vec![left.0, right.0]), ty)
    }
}

fn arithmetic(operation: Operation, left: Typed, right: Typed) -> Typed {
    (Expr::Operation(operation, vec![left.0, right.0]), Type::Generic)
}

fn partial(value: Expr) -> Expr {
    if let Expr::Group(of, entity) = value { Expr::Partial(of, entity) } else { value }
}

/// Operands that are cheap and cannot fail go first. The others keep their order, since an earlier
/// one may guard a later one against a division by zero or endless recursion.
fn junction(is_and: bool, left: Condition, right: Condition) -> Condition {
    let operands = |condition| match (condition, is_and) {
        (Condition::And(all), true) | (Condition::Or(all), false) => all,
        (one, _) => vec![one],
    };
    let mut all = operands(left);
    for operand in operands(right) {
        let at =
            if is_cheap_condition(&operand) { all.partition_point(is_cheap_condition) } else { all.len() };
        all.insert(at, operand);
    }
    if is_and { Condition::And(all) } else { Condition::Or(all) }
}

fn is_cheap_condition(condition: &Condition) -> bool {
    match condition {
        Condition::Literal(_) => true,
        Condition::Value(value) | Condition::IsA(value, _) => is_cheap(value),
        Condition::Predicate(predicate, operands) => {
            *predicate != Predicate::ValueUnique && operands.iter().all(is_cheap)
        }
        Condition::Within(operands, _) => operands.iter().all(is_cheap),
        Condition::Not(inner) => is_cheap_condition(inner),
        Condition::And(all) | Condition::Or(all) => all.iter().all(is_cheap_condition),
        Condition::Xor(both) => both.iter().all(is_cheap_condition),
    }
}

fn is_cheap(value: &Expr) -> bool {
    use Operation::{HiIndex, Index, LoIndex, Nvl, SizeOf};
    match value {
        Expr::Unset
        | Expr::Integer(_)
        | Expr::Real(_)
        | Expr::Text(_)
        | Expr::Item(..)
        | Expr::This
        | Expr::Variable(_) => true,
        Expr::Logical(condition) => is_cheap_condition(condition),
        Expr::Attribute(of, _)
        | Expr::AttributeNamed(of, _)
        | Expr::Group(of, _)
        | Expr::TypesAmong(of, _) => is_cheap(of),
        Expr::Operation(HiIndex | Index | LoIndex | Nvl | SizeOf, operands) | Expr::Aggregate(operands) => {
            operands.iter().all(is_cheap)
        }
        _ => false,
    }
}
