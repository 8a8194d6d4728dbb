//! Expressions, by kind.

use super::conform::Target;
use super::{Holder, Lowerer, LoweringShortcut};
use crate::ir::{Condition, Expr, Operation, Test};
use crate::model::{AggregateKind, FunctionId, Named};
use crate::typing::tree::{self, AttributeRef, BuiltIn, Kind};

/// The value, before it was made to fit a declared type.
pub(super) fn unconverted(value: &Expr) -> &Expr {
    match value {
        Expr::AsKind(inner, ..) | Expr::Typed(inner, ..) => unconverted(inner),
        Expr::Operation(Operation::AsReal, of) => unconverted(&of[0]),
        Expr::WithBounds(operands, _) => unconverted(&operands[0]),
        _ => value,
    }
}

impl<'l> Lowerer<'l> {
    pub(super) fn expression(&mut self, expr: &'l tree::Expr) -> Expr {
        match &expr.kind {
            Kind::Unset => Expr::Unset,
            Kind::Integer(value) => Expr::Integer(*value),
            Kind::Real(value) => Expr::Real(*value),
            Kind::Text(text) => Expr::Text(text.clone()),
            Kind::Bits(bits) => Expr::Bits(bits.clone()),
            Kind::Logical(value) => Condition::Literal(*value).into(),
            Kind::Item(ty, name) => Expr::Item(*ty, name.clone()),
            Kind::This => Expr::This,
            Kind::Variable(variable) => {
                self.aliases.get(variable).map_or(Expr::Variable(*variable), |place| place.read())
            }
            Kind::Constant(routine) => Expr::Constant(*routine),
            Kind::Extent(entity) => Expr::Extent(*entity),
            Kind::Attribute(of, AttributeRef::Known(attribute)) => {
                Expr::Attribute(self.owner(of), *attribute)
            }
            Kind::Attribute(of, AttributeRef::Named(name)) => {
                Expr::AttributeNamed(self.boxed(of), name.clone())
            }
            Kind::Group(of, entity) => Expr::Group(self.boxed(of), *entity),
            Kind::Index(operands) => Expr::Operation(Operation::Index, self.expressions(&operands[..])),
            Kind::Slice(operands) => Expr::Operation(Operation::Slice, self.expressions(&operands[..])),
            Kind::Unary(operator, operand) => self.unary(*operator, operand),
            Kind::Binary(operator, operands) => self.binary(*operator, operands),
            Kind::Interval(operands, included) => Condition::Within(
                Box::new(operands.each_ref().map(|operand| self.expression(operand))),
                *included,
            )
            .into(),
            Kind::Initializer(elements) => self.initializer(elements),
            Kind::Query(variable, operands) => {
                Expr::Query(*variable, self.boxed(&operands[0]), Box::new(self.test(&operands[1])))
            }
            Kind::BuiltIn(BuiltIn::Operation(operation), arguments) => {
                Expr::Operation(*operation, self.expressions(arguments))
            }
            Kind::BuiltIn(BuiltIn::Predicate(predicate), arguments) => {
                Condition::Predicate(*predicate, self.expressions(arguments)).into()
            }
            Kind::Call(function, arguments) => Expr::Call(*function, self.arguments(*function, arguments)),
            Kind::Construct(entity, values) => {
                let values = values.iter().map(|(attribute, ty, value)| {
                    let keeps_bounds =
                        self.has_observed_bounds(Holder::Attribute(&self.schema[*attribute].name));
                    (*attribute, self.conformed(value, Target { ty, written: &[], keeps_bounds }))
                });
                Expr::Construct(*entity, values.collect())
            }
            Kind::Cast(value) => {
                self.conformed(value, Target { ty: &expr.ty, written: &[], keeps_bounds: false })
            }
            Kind::IsA(of, Some(named)) => Condition::IsA(self.expression(of), *named).into(),
            Kind::IsA(_, None) => Condition::Literal(Some(false)).into(),
            Kind::TypesAmong(of, among) => Expr::TypesAmong(self.boxed(of), among.clone()),
            Kind::UsedAs(of, Some((entity, attribute))) => Expr::UsedAs(self.boxed(of), *entity, *attribute),
            Kind::UsedAs(_, None) => {
                Expr::AsKind(Box::new(Expr::Aggregate(Vec::new())), 0, AggregateKind::Bag)
            }
            Kind::Defect(message) => Expr::Defect(message.clone()),
        }
    }

    pub(super) fn expressions(&mut self, all: &'l [tree::Expr]) -> Vec<Expr> {
        all.iter().map(|one| self.expression(one)).collect()
    }

    pub(super) fn arguments(&mut self, function: FunctionId, arguments: &'l [tree::Expr]) -> Vec<Expr> {
        let parameters = &self.shared.program.functions[function.index()].variables;
        arguments
            .iter()
            .zip(parameters)
            .map(|(argument, parameter)| {
                let value = self.expression(argument);
                self.as_argument(value, &argument.ty, &parameter.declared.ty)
            })
            .collect()
    }

    fn boxed(&mut self, expr: &'l tree::Expr) -> Box<Expr> {
        Box::new(self.expression(expr))
    }

    /// What an attribute is read from. `SELF\supertype` is always there.
    fn owner(&mut self, expr: &'l tree::Expr) -> Box<Expr> {
        match (&expr.kind, self.this()) {
            (Kind::Group(of, entity), Some(Named::Entity(own)))
                if self.takes(LoweringShortcut::OwnGroups)
                    && matches!(of.kind, Kind::This)
                    && self.schema[own].ancestry.contains(entity) =>
            {
                Box::new(Expr::This)
            }
            _ => self.boxed(expr),
        }
    }

    /// Whether the expression is `TRUE`.
    pub(super) fn test(&mut self, expr: &'l tree::Expr) -> Test {
        Test::of(self.expression(expr).into(), true)
    }

    fn initializer(&mut self, elements: &'l [(tree::Expr, Option<tree::Expr>)]) -> Expr {
        let mut runs = Vec::new();
        for (element, count) in elements {
            let element = self.expression(element);
            match (count, runs.last_mut()) {
                (Some(count), _) => {
                    runs.push(Expr::Operation(Operation::Repeated, vec![element, self.expression(count)]))
                }
                (None, Some(Expr::Aggregate(run))) => run.push(element),
                (None, _) => runs.push(Expr::Aggregate(vec![element])),
            }
        }
        join(runs)
    }
}

/// Joins the parts of an initializer by halves, so that many do not make a deep tree.
fn join(mut runs: Vec<Expr>) -> Expr {
    if runs.len() < 2 {
        return runs.pop().unwrap_or(Expr::Aggregate(Vec::new()));
    }
    let second = runs.split_off(runs.len() / 2);
    Expr::Operation(Operation::Add, vec![join(runs), join(second)])
}
