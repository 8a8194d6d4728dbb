//! Statements.

use super::bounds::holder;
use super::conform::Target;
use super::kinds::levels;
use super::{BodyId, Holder, Lowerer, LoweringShortcut};
use crate::ir::{
    CASE_SELECTOR, Condition, Expr, Operation, Predicate, Statement, Step, Test, Variable, always_leaves,
};
use crate::model::{AggregateKind, Type, ValueSource};
use crate::typing::tree::{self, AttributeRef, Kind, WrittenBounds, for_each_statement};

/// A variable, or a part of one.
#[derive(Clone)]
pub(super) struct Place<'l> {
    pub variable: Variable,
    pub path: Vec<Step>,
    pub target: Target<'l>,
}

impl Place<'_> {
    pub fn read(&self) -> Expr {
        let step = |of: Expr, step: &Step| match step.clone() {
            Step::Index(index) => Expr::Operation(Operation::Index, vec![of, index]),
            Step::Slice(first, last) => Expr::Operation(Operation::Slice, vec![of, first, last]),
            Step::Attribute(attribute) => Expr::Attribute(Box::new(of), attribute),
            Step::Named(name) => Expr::AttributeNamed(Box::new(of), name),
        };
        self.path.iter().fold(Expr::Variable(self.variable), step)
    }
}

fn break_if(test: Test) -> Statement {
    Statement::If(vec![(test, vec![Statement::Break])], Vec::new())
}

impl<'l> Lowerer<'l> {
    /// What cannot be reached is dropped.
    pub(super) fn block(&mut self, statements: &'l [tree::Statement]) -> Vec<Statement> {
        let mut block = Vec::new();
        for statement in statements {
            if !always_leaves(&block) {
                self.statement(statement, &mut block);
            }
        }
        block
    }

    fn statement(&mut self, statement: &'l tree::Statement, block: &mut Vec<Statement>) {
        let lowered = match statement {
            tree::Statement::Declare(variable, written, value) => {
                self.declare(*variable, written, value.as_ref())
            }
            tree::Statement::Assign(target, value) => self.assign(target, value),
            tree::Statement::Call(procedure, arguments) => {
                return self.procedure_call(*procedure, arguments, block);
            }
            tree::Statement::Edit(operation, arguments) => {
                let edited = Expr::Operation(*operation, self.expressions(arguments));
                self.store(&arguments[0], edited, &Type::Generic)
            }
            tree::Statement::If(condition, then, otherwise) => {
                let mut arms = vec![(self.test(condition), self.block(then))];
                let mut otherwise = self.block(otherwise);
                if let [Statement::If(more, last)] = &mut otherwise[..] {
                    arms.append(more);
                    otherwise = std::mem::take(last);
                }
                Statement::If(arms, otherwise)
            }
            tree::Statement::Case(selector, arms, otherwise) => {
                return self.case(selector, arms, otherwise.as_deref().unwrap_or_default(), block);
            }
            tree::Statement::Repeat(repeat) => self.repeat(repeat),
            tree::Statement::Alias(variable, target, body) => {
                self.alias(*variable, target, block);
                return block.extend(self.block(body));
            }
            tree::Statement::Return(value) => self.return_statement(value.as_ref()),
            tree::Statement::Escape => Statement::Break,
            tree::Statement::Skip => {
                block.extend(self.loops.last().cloned().flatten().map(break_if));
                Statement::Continue
            }
        };
        block.push(lowered);
    }

    /// A variable starts as `?`; but an array that is filled element by element needs its elements.
    fn declare(
        &mut self,
        variable: Variable,
        written: &'l [WrittenBounds],
        value: Option<&'l tree::Expr>,
    ) -> Statement {
        let target = Target { written, ..self.variable_target(variable) };
        Statement::Declare(
            variable,
            match value {
                Some(value) => self.conformed(value, target),
                None if self.has_part_assigned(variable) => {
                    let empty = self.empty_array(target);
                    self.conform(empty, target.ty, target)
                }
                None => Expr::Unset,
            },
        )
    }

    fn has_part_assigned(&self, variable: Variable) -> bool {
        let mut found = false;
        for_each_statement(&self.typed.statements, &mut |statement| {
            found |= match statement {
                tree::Statement::Assign(target, _) => {
                    target.whole().and_then(tree::Expr::variable) == Some(variable)
                }
                tree::Statement::Alias(_, target, _) => target.variable() == Some(variable),
                _ => false,
            }
        });
        found
    }

    pub(super) fn return_statement(&mut self, value: Option<&'l tree::Expr>) -> Statement {
        Statement::Return(match (value, &self.typed.result) {
            (Some(value), Some(tree::Declared { ty, bounds })) => self
                .conformed(value, Target { ty, written: bounds, keeps_bounds: self.has_observed_result() }),
            (Some(value), None) => self.expression(value),
            (None, Some(_)) => Expr::Unset,
            (None, None) => self.returned_parameters(),
        })
    }

    fn has_observed_result(&self) -> bool {
        let attributes = match (self.id, self.this()) {
            (BodyId::Routine(routine), Some(crate::model::Named::Entity(entity))) => {
                self.schema[entity].attributes.iter().find(|one| one.source == ValueSource::Derived(routine))
            }
            _ => None,
        };
        let mut names = attributes.into_iter().flat_map(|one| [&one.name, &self.schema[one.id].name]);
        self.has_observed_bounds(Holder::Result(self.id))
            || names.any(|name| self.has_observed_bounds(Holder::Attribute(name)))
    }

    /// `None` if it does not start with a variable.
    pub(super) fn place(&mut self, expr: &'l tree::Expr) -> Option<Place<'l>> {
        if let Kind::Variable(variable) = expr.kind {
            let whole = || Place { variable, path: Vec::new(), target: self.variable_target(variable) };
            return Some(self.aliases.get(&variable).cloned().unwrap_or_else(whole));
        }
        let Place { variable, mut path, target } = self.place(expr.whole()?)?;
        let mut written = &[][..];
        path.extend(match &expr.kind {
            Kind::Attribute(_, AttributeRef::Known(attribute)) => Some(Step::Attribute(*attribute)),
            Kind::Attribute(_, AttributeRef::Named(name)) => Some(Step::Named(name.clone())),
            Kind::Index(operands) => {
                written = target.written.get(1..).unwrap_or_default();
                Some(Step::Index(self.expression(&operands[1])))
            }
            Kind::Slice(operands) => {
                Some(Step::Slice(self.expression(&operands[1]), self.expression(&operands[2])))
            }
            _ => None,
        });
        let keeps_bounds =
            holder(self.schema, self.id, expr).is_some_and(|holder| self.has_observed_bounds(holder));
        Some(Place { variable, path, target: Target { ty: &expr.ty, written, keeps_bounds } })
    }

    fn assign(&mut self, target: &'l tree::Expr, value: &'l tree::Expr) -> Statement {
        let mut lowered = self.expression(value);
        if let (Expr::Operation(Operation::Add, operands), Kind::Binary(_, typed)) =
            (&mut lowered, &value.kind)
            && let Expr::Variable(variable) = operands[0]
            && self.place(target).is_some_and(|place| place.read() == operands[0] && self.can_grow(&place))
            && let Type::Aggregate(of) = self.schema.plain(&target.ty)
        {
            // The elements that are there already have their type.
            operands[1] = self.with_reals(operands[1].take(), &typed[1].ty, &of.element);
            let added = match (self.rank(&typed[1]), self.schema.rank(&of.element)) {
                (Some(0), Some(0)) => {
                    self.with_defined_types(operands[1].take(), &typed[1].ty, &of.element, 0)
                }
                (Some(_), Some(_)) => self.with_defined_types(
                    operands[1].take(),
                    &self.schema.element_of(&value.ty),
                    &of.element,
                    1,
                ),
                _ => operands[1].take(),
            };
            return Statement::Append(variable, added);
        }
        self.store(target, lowered, &value.ty)
    }

    /// Whether a sum that starts with this variable fits its type as it is, so that it can be added to in place.
    fn can_grow(&self, place: &Place) -> bool {
        let kinds: Vec<_> = levels(self.schema, place.target.ty).iter().map(|of| of.kind).collect();
        let needs_no_conversion =
            |kind: &Option<AggregateKind>| matches!(kind, None | Some(AggregateKind::List));
        self.takes(LoweringShortcut::Appends)
            && !place.target.keeps_bounds
            && kinds.split_first().is_some_and(|(outer, inner)| {
                *outer != Some(AggregateKind::Array) && inner.iter().all(needs_no_conversion)
            })
    }

    fn store(&mut self, target: &'l tree::Expr, value: Expr, from: &Type) -> Statement {
        match self.place(target) {
            Some(Place { variable, path, target }) => {
                Statement::Assign(variable, path, self.conform(value, from, target))
            }
            None => unreachable!("typing lets only a variable be given a value"),
        }
    }

    /// Evaluates `value` once, here, and returns what stands for it from now on.
    pub(super) fn evaluate_once(&mut self, value: Expr, name: &str, block: &mut Vec<Statement>) -> Expr {
        if let Expr::Integer(_) = value {
            return value;
        }
        let variable = self.temporary(name);
        block.push(Statement::Declare(variable, value));
        Expr::Variable(variable)
    }

    pub(super) fn place_evaluated_once(
        &mut self,
        expr: &'l tree::Expr,
        block: &mut Vec<Statement>,
    ) -> Option<Place<'l>> {
        let mut place = self.place(expr)?;
        for index in place.path.iter_mut().flat_map(Step::indexes_mut) {
            *index = self.evaluate_once(index.take(), "index", block);
        }
        Some(place)
    }

    fn alias(&mut self, variable: Variable, target: &'l tree::Expr, block: &mut Vec<Statement>) {
        match self.place_evaluated_once(target, block) {
            Some(place) => drop(self.aliases.insert(variable, place)),
            None => block.push(Statement::Declare(variable, self.expression(target))),
        }
    }

    fn case(
        &mut self,
        selector: &'l tree::Expr,
        arms: &'l [(Vec<tree::Expr>, Vec<tree::Statement>)],
        otherwise: &'l [tree::Statement],
        block: &mut Vec<Statement>,
    ) {
        let selector = match self.expression(selector) {
            variable @ Expr::Variable(_) => variable,
            value => self.evaluate_once(value, CASE_SELECTOR, block),
        };
        let mut lowered = Vec::new();
        for (labels, action) in arms {
            let matches =
                |label| Test::Is(Condition::Predicate(Predicate::Equal, vec![selector.clone(), label]), true);
            lowered.push((
                Test::Any(self.expressions(labels).into_iter().map(matches).collect()),
                self.block(action),
            ));
        }
        let otherwise = self.block(otherwise);
        block.extend(if lowered.is_empty() { otherwise } else { vec![Statement::If(lowered, otherwise)] });
    }

    fn repeat(&mut self, repeat: &'l tree::Repeat) -> Statement {
        let counter = (repeat.counter.as_ref()).map(|(variable, range)| {
            (*variable, Box::new(range.each_ref().map(|bound| self.expression(bound))))
        });
        let ends = repeat.while_condition.as_ref().map(|condition| Test::Not(Box::new(self.test(condition))));
        let mut body = Vec::from_iter(ends.map(break_if));
        let until = repeat.until_condition.as_ref().map(|condition| self.test(condition));
        self.loops.push(until);
        body.extend(self.block(&repeat.body));
        body.extend(self.loops.pop().flatten().filter(|_| !always_leaves(&body)).map(break_if));
        Statement::Loop(counter, body)
    }
}
