//! Expressions, other than operators and calls.

use super::BodyChecker;
use super::compatibility::Sort;
use crate::code::Code;
use crate::model::{AggregateKind, Bound, Named, SimpleKind, Type, Underlying};
use crate::typing::tree::{Expr, Kind};

impl BodyChecker<'_> {
    /// Returns whether it drew no warning. What has a faulty part draws none of its own.
    pub(super) fn expression(&mut self, expr: &Expr) -> bool {
        let before = self.warnings.len();
        expr.for_each_child(&mut |child| {
            self.expression(child);
        });
        if self.warnings.len() == before {
            self.by_kind(expr);
        }
        self.warnings.len() == before
    }

    fn by_kind(&mut self, expr: &Expr) {
        match &expr.kind {
            Kind::Unary(operator, operand) => self.unary(*operator, operand),
            Kind::Binary(operator, operands) => self.binary(*operator, operands),
            Kind::Interval(operands, _) => self.interval(operands),
            Kind::Index(operands) => self.index(&operands[0], &operands[1]),
            Kind::Slice(operands) => {
                if ![SimpleKind::String, SimpleKind::Binary]
                    .iter()
                    .any(|&kind| self.types.may_be(&operands[0].ty, kind))
                {
                    self.wrong_operand(
                        &operands[0],
                        "only a STRING or a BINARY has a range of indexes",
                        None,
                    );
                }
                operands[1..].iter().for_each(|index| self.expect_integer(index, "an index"));
            }
            Kind::Initializer(elements) => elements
                .iter()
                .flat_map(|element| &element.1)
                .for_each(|count| self.expect_integer(count, "a repetition")),
            Kind::Query(_, operands) => {
                if !self.types.may_be_aggregate(&operands[0].ty) {
                    self.wrong_operand(&operands[0], "QUERY takes an aggregate", None);
                }
                self.expect_logical(&operands[1], "a condition");
            }
            Kind::Group(of, entity) => self.expect_may_be(of, Named::Entity(*entity), expr, "so this is `?`"),
            Kind::IsA(of, Some(named)) => self.expect_may_be(of, *named, expr, "so this is FALSE"),
            Kind::UsedAs(of, role) => self.used_as(of, *role),
            Kind::BuiltIn(function, arguments) => self.built_in(*function, arguments),
            Kind::Call(function, arguments) => self.call(*function, arguments),
            Kind::Construct(_, values) => values.iter().for_each(|(attribute, ty, value)| {
                self.expect_type(
                    value,
                    ty,
                    Code::ArgumentType,
                    &format!("`{}`", self.schema.path(*attribute)),
                )
            }),
            Kind::Cast(value) => self.expect_type(value, &expr.ty, Code::ArgumentType, "the result"),
            _ => {}
        }
    }

    pub(super) fn wrong_operand(&mut self, operand: &Expr, rule: &str, help: Option<&str>) {
        self.warn(
            Code::OperandType,
            operand.span,
            format!("{rule}, and this is {}", self.describe(&operand.ty)),
            help,
        );
    }

    pub(super) fn expect_logical(&mut self, expr: &Expr, what: &str) {
        if !self.types.may_be(&expr.ty, SimpleKind::Logical) {
            let help = match self.schema.widest_kind(&expr.ty) {
                Some(SimpleKind::Number) => {
                    "it is never TRUE or FALSE; compare it with something, as in `= 0`"
                }
                _ => "it is never TRUE or FALSE",
            };
            self.warn(
                Code::NotLogical,
                expr.span,
                format!("{what} is LOGICAL, and this is {}", self.describe(&expr.ty)),
                Some(help),
            );
        }
    }

    pub(super) fn expect_integer(&mut self, expr: &Expr, what: &str) {
        if self.is_real(&expr.ty) || !self.types.may_be(&expr.ty, SimpleKind::Number) {
            self.wrong_operand(expr, &format!("{what} is an INTEGER"), None);
        }
    }

    fn is_real(&self, ty: &Type) -> bool {
        matches!(self.schema.plain(ty), Type::Simple(SimpleKind::Real, _))
    }

    fn index(&mut self, of: &Expr, index: &Expr) {
        use SimpleKind::{Binary, String};
        if !self.types.any_sort(&of.ty, &mut |sort| {
            matches!(sort, Sort::Anything | Sort::Aggregate(_) | Sort::Simple(String | Binary))
        }) {
            return self.wrong_operand(of, "only an aggregate, a STRING or a BINARY has an index", None);
        }
        self.expect_integer(index, "an index");
        let (first, last) = match self.schema.plain(&of.ty) {
            Type::Aggregate(of) if of.kind == Some(AggregateKind::Array) => (of.low, of.high),
            Type::Aggregate(of) if of.kind.is_some() => (Bound::Fixed(1), of.high),
            Type::Simple(..) => (Bound::Fixed(1), Bound::Open),
            _ => return,
        };
        let (index_value, limit) = match (&index.kind, first, last) {
            (&Kind::Integer(value), Bound::Fixed(first), _) if value < first => {
                (value, format!("the first is {first}"))
            }
            (&Kind::Integer(value), _, Bound::Fixed(last)) if value > last => {
                (value, format!("the last is at most {last}"))
            }
            _ => return,
        };
        let message = format!("{} has no index {index_value}, so this is `?`", self.describe(&of.ty));
        self.warn(Code::Index, index.span, message, Some(&limit));
    }

    /// A value has a select among its types if it is one of the members.
    fn expect_may_be(&mut self, value: &Expr, named: Named, whole: &Expr, outcome: &str) {
        if !self.types.overlap(&value.ty, &named.into()) {
            let found = self.describe(&value.ty);
            let wanted = self.describe(&named.into());
            self.warn(
                Code::ImpossibleType,
                whole.span,
                format!("no {found} is also {wanted}, {outcome}"),
                None,
            );
        }
    }

    /// A value that is given to `target`, which is of the type `ty` (ISO 10303-11, 13.3.2).
    pub(super) fn expect_type(&mut self, value: &Expr, ty: &Type, code: Code, target: &str) {
        let wanted = self.schema.plain(ty);
        let found = self.schema.plain(&value.ty);
        let (code, help) = match (wanted, found, &value.kind) {
            (Type::Aggregate(of), _, Kind::Initializer(elements)) => {
                let target = format!("an element of {target}");
                return elements
                    .iter()
                    .for_each(|element| self.expect_type(&element.0, &of.element, code, &target));
            }
            (_, _, Kind::Item(_, item)) if self.lacks_item(ty, item) => (code, None),
            _ if !self.types.overlap(ty, &value.ty) => (code, None),
            (Type::Simple(SimpleKind::Integer, _), Type::Simple(SimpleKind::Real, _), _) => {
                (code, Some("`/` gives a REAL, and `DIV` an INTEGER").filter(|_| has_division(value)))
            }
            (Type::Aggregate(wanted), Type::Aggregate(found), _) if are_apart(wanted.kind, found.kind) => {
                (Code::AggregateKind, Some("it is converted, although the standard does not allow that"))
            }
            _ => return,
        };
        self.warn(
            code,
            value.span,
            format!("{target} is {}, and this is {}", self.describe(ty), self.describe(&value.ty)),
            help,
        );
    }

    /// Whether the type is an enumeration without that item. An item that is no enumeration's has
    /// been reported.
    pub(super) fn lacks_item(&self, ty: &Type, item: &str) -> bool {
        matches!(ty, &Type::Defined(ty) if matches!(self.schema.base(ty), Underlying::Enumeration(_))
            && !self.schema.has_item(ty, item)
            && self.schema.type_ids().any(|other| self.schema.has_item(other, item)))
    }
}

fn has_division(expr: &Expr) -> bool {
    let mut found = false;
    expr.for_each(&mut |part| {
        found |= matches!(part.kind, Kind::Binary(express_parser::ast::Operator::Divide, _))
    });
    found
}

/// A bag may be a set, and a set is a bag.
fn are_apart(left: Option<AggregateKind>, right: Option<AggregateKind>) -> bool {
    let family = |kind| if kind == AggregateKind::Set { AggregateKind::Bag } else { kind };
    left.zip(right).is_some_and(|(left, right)| family(left) != family(right))
}
