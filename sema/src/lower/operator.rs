//! Operators.

use express_parser::ast::{Operator, UnaryOperator};

use super::Lowerer;
use crate::ir::{Condition, Expr, Operation, Predicate};
use crate::typing::tree::{self, Kind};

impl<'l> Lowerer<'l> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &'l tree::Expr) -> Expr {
        let value = self.expression(operand);
        match operator {
            UnaryOperator::Not => Condition::Not(Box::new(value.into())).into(),
            UnaryOperator::Plus => value,
            UnaryOperator::Minus => Expr::Operation(Operation::Negate, vec![value]),
        }
    }

    pub(super) fn binary(&mut self, operator: Operator, operands: &'l [tree::Expr; 2]) -> Expr {
        let [left, right] = operands.each_ref().map(|operand| self.expression(operand));
        let operation = |operation, operands: [Expr; 2]| Expr::Operation(operation, operands.into());
        let predicate = match operator {
            Operator::And | Operator::Or => {
                return junction(operator == Operator::And, left.into(), right.into()).into();
            }
            Operator::Xor => return Condition::Xor(Box::new([left.into(), right.into()])).into(),
            Operator::Combine => return operation(Operation::Combine, [left, right].map(partial)),
            Operator::Add => {
                let summands = [self.as_summand(left, &operands[0]), self.as_summand(right, &operands[1])];
                return operation(Operation::Add, self.of_one_rank(summands, operands));
            }
            Operator::Subtract => {
                return operation(Operation::Subtract, self.of_one_rank([left, right], operands));
            }
            Operator::Multiply => return operation(Operation::Multiply, [left, right]),
            Operator::Divide => return operation(Operation::Divide, [left, right]),
            Operator::Div => return operation(Operation::Div, [left, right]),
            Operator::Mod => return operation(Operation::Modulo, [left, right]),
            Operator::Power => return operation(Operation::Power, [left, right]),
            Operator::Equal | Operator::NotEqual => {
                return equality(operator == Operator::Equal, left, right).into();
            }
            Operator::In => Predicate::In,
            Operator::Less => Predicate::Less,
            Operator::LessOrEqual => Predicate::LessOrEqual,
            Operator::Greater => Predicate::Greater,
            Operator::GreaterOrEqual => Predicate::GreaterOrEqual,
            Operator::Same => Predicate::Same,
            Operator::NotSame => Predicate::NotSame,
            Operator::Like => Predicate::Like,
        };
        Condition::Predicate(predicate, vec![left, right]).into()
    }

    /// An aggregate that is an element of the other operand is wrapped in another, since the runtime
    /// cannot tell an empty aggregate of aggregates from one of anything else.
    fn of_one_rank(&self, [left, right]: [Expr; 2], typed: &[tree::Expr; 2]) -> [Expr; 2] {
        let ranks = typed.each_ref().map(|operand| self.rank(operand));
        [(left, ranks[0], ranks[1]), (right, ranks[1], ranks[0])].map(|(value, own, other)| {
            if own.is_some_and(|own| own > 0 && other == Some(own + 1)) {
                Expr::Aggregate(vec![value])
            } else {
                value
            }
        })
    }

    /// How many levels of aggregate a value has, if that is certain.
    pub(super) fn rank(&self, value: &tree::Expr) -> Option<u32> {
        match &value.kind {
            Kind::Initializer(elements) => {
                elements.iter().find_map(|element| self.rank(&element.0)).map(|rank| rank + 1)
            }
            _ => self.schema.rank(&value.ty),
        }
    }
}

/// A group is a partial value: that entity's own attributes (12.7.4).
fn equality(is_equal: bool, left: Expr, right: Expr) -> Condition {
    let plain = if is_equal { Predicate::Equal } else { Predicate::NotEqual };
    let operands = match (left, right) {
        (left @ Expr::Group(..), right @ Expr::Group(..)) => {
            return Condition::Predicate(plain, vec![partial(left), partial(right)]);
        }
        (group @ Expr::Group(..), other) | (other, group @ Expr::Group(..)) => {
            vec![group.clone(), partial(group), other]
        }
        (left, right) => return Condition::Predicate(plain, vec![left, right]),
    };
    let equal = Condition::Predicate(Predicate::EqualAsGroup, operands);
    if is_equal { equal } else { Condition::Not(Box::new(equal)) }
}

fn partial(value: Expr) -> Expr {
    if let Expr::Group(of, entity) = value { Expr::Partial(of, entity) } else { value }
}

fn junction(is_and: bool, left: Condition, right: Condition) -> Condition {
    let operands = |condition| match (condition, is_and) {
        (Condition::And(all), true) | (Condition::Or(all), false) => all,
        (one, _) => vec![one],
    };
    let mut all = operands(left);
    all.extend(operands(right));
    if is_and { Condition::And(all) } else { Condition::Or(all) }
}
