//! The operands of operators (ISO 10303-11, clause 12).

use express_parser::ast::{Operator, UnaryOperator};

use super::BodyChecker;
use super::compatibility::Sort;
use crate::code::Code;
use crate::model::{SimpleKind, Type};
use crate::typing::tree::{Expr, Kind};

const PRECEDENCE: &str = "NOT, AND and OR bind more tightly than a comparison or IN, so put that in brackets";

fn spelling(operator: Operator) -> String {
    let symbol = match operator {
        Operator::Power => "**",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Combine => "||",
        Operator::Add => "+",
        Operator::Subtract => "-",
        word => return format!("{word:?}").to_uppercase(),
    };
    format!("`{symbol}`")
}

impl BodyChecker<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOperator, operand: &Expr) {
        match operator {
            UnaryOperator::Not if !self.types.may_be(&operand.ty, SimpleKind::Logical) => {
                self.wrong_operand(operand, "NOT takes a LOGICAL", Some(PRECEDENCE))
            }
            UnaryOperator::Plus | UnaryOperator::Minus
                if !self.types.may_be(&operand.ty, SimpleKind::Number) =>
            {
                self.wrong_operand(operand, "a sign takes a number", None)
            }
            _ => {}
        }
    }

    pub(super) fn binary(&mut self, operator: Operator, operands: &[Expr; 2]) {
        use Operator::*;
        let [left, right] = operands;
        match operator {
            And | Or | Xor => {
                self.expect_both(operator, operands, SimpleKind::Logical, "LOGICALs", Some(PRECEDENCE))
            }
            Like => self.expect_both(operator, operands, SimpleKind::String, "STRINGs", None),
            Divide | Div | Mod if matches!(right.kind, Kind::Integer(0) | Kind::Real(0.0)) => {
                self.warn(Code::Value, right.span, "this divides by zero", None)
            }
            Power | Divide | Div | Mod => {
                self.expect_both(operator, operands, SimpleKind::Number, "numbers", None)
            }
            Combine => {
                if let Some(wrong) = operands.iter().find(|operand| !self.types.may_be_entity(&operand.ty)) {
                    self.wrong_operand(wrong, "`||` takes entity values", None);
                }
            }
            Add | Subtract | Multiply if !self.can_join(operator, &left.ty, &right.ty) => {
                let (left, right_type) = (self.describe(&left.ty), self.describe(&right.ty));
                let message = format!("{} does not apply to {left} and {right_type}", spelling(operator));
                self.warn(Code::OperandType, right.span, message, None);
            }
            Add | Subtract | Multiply => {}
            In => self.membership(left, right),
            Equal | NotEqual | Same | NotSame => {
                self.comparable(left, right);
            }
            Less | Greater => self.ordered(left, right, false),
            LessOrEqual | GreaterOrEqual => self.ordered(left, right, true),
        }
    }

    fn expect_both(
        &mut self,
        operator: Operator,
        operands: &[Expr; 2],
        kind: SimpleKind,
        plural: &str,
        help: Option<&str>,
    ) {
        if let Some(wrong) = operands.iter().find(|operand| !self.types.may_be(&operand.ty, kind)) {
            self.wrong_operand(wrong, &format!("{} takes {plural}", spelling(operator)), help);
        }
    }

    fn can_join(&self, operator: Operator, left: &Type, right: &Type) -> bool {
        let types = self.types;
        let both_are = |kind| types.may_be(left, kind) && types.may_be(right, kind);
        both_are(SimpleKind::Number)
            || types.may_be_aggregate(left) && types.overlap(left, right)
            || operator != Operator::Multiply && types.may_hold(left, right)
            || operator == Operator::Add
                && (both_are(SimpleKind::String) || both_are(SimpleKind::Binary) || types.may_hold(right, left))
            // A union may gather instances of any entities, for a variable that can hold them all.
            || operator == Operator::Add && types.may_be_aggregate(left) && self.has_entities(left) && self.has_entities(right)
    }

    fn has_entities(&self, ty: &Type) -> bool {
        self.types.any_sort(ty, &mut |sort| match sort {
            Sort::Aggregate(of) => self.types.may_be_entity(&of.element),
            other => matches!(other, Sort::Entity(_)),
        })
    }

    pub(super) fn membership(&mut self, item: &Expr, aggregate: &Expr) {
        if !self.types.may_be_aggregate(&aggregate.ty) {
            let help = self
                .types
                .may_hold(&item.ty, &aggregate.ty)
                .then_some("the element comes first, then the aggregate");
            return self.wrong_operand(aggregate, "IN looks in an aggregate", help);
        }
        if let Kind::Initializer(elements) = &aggregate.kind {
            elements.iter().all(|element| self.comparable(item, &element.0));
        } else if !self.types.may_hold(&aggregate.ty, &item.ty) {
            let (item_type, aggregate_type) = (self.describe(&item.ty), self.describe(&aggregate.ty));
            self.warn(
                Code::Comparison,
                item.span,
                format!("this is {item_type}, which {aggregate_type} cannot have"),
                None,
            );
        }
    }

    /// Returns whether they are.
    pub(super) fn comparable(&mut self, left: &Expr, right: &Expr) -> bool {
        if let Some(unset) = [left, right].into_iter().find(|one| self.is_written_unset(one)) {
            self.warn(
                Code::Comparison,
                unset.span,
                "a comparison with `?` is always UNKNOWN",
                Some("use EXISTS"),
            );
            return false;
        }
        let lacks = |one: &Expr, other: &Expr| matches!(&one.kind, Kind::Item(_, item) if self.lacks_item(&other.ty, item));
        if self.types.overlap(&left.ty, &right.ty) && !lacks(left, right) && !lacks(right, left) {
            return true;
        }
        let is_text = |one: &Expr| self.schema.widest_kind(&one.ty) == Some(SimpleKind::String);
        let is_enumeration =
            |one: &Expr| self.types.any_sort(&one.ty, &mut |sort| matches!(sort, Sort::Enumeration(_)));
        let help = [(left, right), (right, left)].into_iter().find_map(|(one, other)| {
            match self.schema.plain(&one.ty) {
                Type::Defined(_) if is_text(other) && is_enumeration(one) => {
                    Some("write the item without quotes")
                }
                Type::Entity(_) if self.schema.widest_kind(&other.ty).is_some() => {
                    Some("compare an attribute of the instance")
                }
                _ => None,
            }
        });
        let (left_type, right_type) = (self.describe(&left.ty), self.describe(&right.ty));
        self.warn(
            Code::Comparison,
            right.span,
            format!("this is {right_type}, and the other operand is {left_type}"),
            help,
        );
        false
    }

    fn is_written_unset(&self, expr: &Expr) -> bool {
        matches!(expr.kind, Kind::Unset)
            && self.file.content[expr.span.range()].trim_matches(['(', ')']) == "?"
    }

    /// `<=` and `>=` also compare aggregates, as subset and superset.
    fn ordered(&mut self, left: &Expr, right: &Expr, takes_aggregates: bool) {
        let has_order = |ty: &Type| {
            self.types.any_sort(ty, &mut |sort| match sort {
                Sort::Anything | Sort::Simple(_) => true,
                Sort::Enumeration(ty) => !self.schema.lineage(ty).any(|ty| self.schema[ty].is_extensible),
                Sort::Aggregate(_) => takes_aggregates,
                Sort::Entity(_) => false,
            })
        };
        let unordered = [left, right].into_iter().find(|operand| !has_order(&operand.ty));
        if let (true, Some(operand)) = (self.comparable(left, right), unordered) {
            let help = match self.schema.plain(&operand.ty) {
                Type::Entity(_) => "compare attributes of the instances",
                Type::Aggregate(_) => "compare their sizes, or use `<=` for a subset",
                _ => "the items of an extensible enumeration can be compared only with `=` and `<>`",
            };
            self.warn(
                Code::Comparison,
                operand.span,
                format!("values of {} have no order", self.describe(&operand.ty)),
                Some(help),
            );
        }
    }

    pub(super) fn interval(&mut self, [low, item, high]: &[Expr; 3]) {
        let before = self.warnings.len();
        self.ordered(item, low, false);
        if self.warnings.len() == before {
            self.ordered(item, high, false);
        }
        let number = |bound: &Expr| match bound.kind {
            Kind::Integer(value) => Some(value as f64),
            Kind::Real(value) => Some(value),
            _ => None,
        };
        if number(low).zip(number(high)).is_some_and(|(low, high)| low > high) {
            self.warn(
                Code::Value,
                high.span,
                "the upper bound is below the lower, so this is never TRUE",
                None,
            );
        }
    }
}
