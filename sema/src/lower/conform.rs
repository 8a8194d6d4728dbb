//! What happens to a value that is given to something with a declared type (ISO 10303-11, 13.3):
//! `[]` becomes a set, an array gets its indexes, and a number its defined type.

use super::kinds::levels;
use super::{Holder, Lowerer, LoweringShortcut};
use crate::ir::{Expr, Operation, Statement, Variable};
use crate::model::{Aggregate, AggregateKind, Bound, DEEPEST, SimpleKind, Type};
use crate::typing::tree::{self, Role, WrittenBounds};

/// What a value is given to.
#[derive(Clone, Copy)]
pub(super) struct Target<'t> {
    pub ty: &'t Type,
    /// The bounds of the levels that are written out where it is declared.
    pub written: &'t [WrittenBounds],
    /// Whether the bounds of a list, bag or set are to be kept, as those of an array are.
    pub keeps_bounds: bool,
}

impl<'l> Lowerer<'l> {
    pub(super) fn conformed(&mut self, value: &'l tree::Expr, target: Target<'l>) -> Expr {
        let lowered = self.expression(value);
        self.conform(lowered, &value.ty, target)
    }

    pub(super) fn conform(&mut self, value: Expr, from: &Type, target: Target<'l>) -> Expr {
        if matches!(value, Expr::Unset | Expr::Defect(_)) {
            return value;
        }
        let value = self.with_reals(value, from, target.ty);
        let value = self.with_structure(value, from, target, 0);
        self.with_defined_types(value, from, target.ty, 0)
    }

    /// Makes a real of an integer that is given to something declared as a `REAL`, so that a sum or a product
    /// with it does not overflow as one of integers would; and so for the elements that an initializer lists.
    /// Any other aggregate stays as it is, since to copy it for each call could take the square of its size.
    pub(super) fn with_reals(&self, mut value: Expr, from: &Type, to: &Type) -> Expr {
        let is =
            |ty: &Type, wanted| matches!(self.schema.plain(ty), Type::Simple(kind, _) if *kind == wanted);
        if !is(levels(self.schema, to).last().map_or(to, |of| &of.element), SimpleKind::Real) {
            return value;
        }
        let (parts, from) = match &mut value {
            Expr::Aggregate(items) => (&mut items[..], self.schema.element_of(from)),
            Expr::Operation(Operation::Repeated, operands) => {
                (&mut operands[..1], self.schema.element_of(from))
            }
            Expr::Operation(Operation::Nvl, operands) => (&mut operands[..], from.clone()),
            Expr::Real(_) | Expr::Unset => return value,
            Expr::Integer(_) => return Expr::Operation(Operation::AsReal, vec![value]),
            _ if is(from, SimpleKind::Integer) => return Expr::Operation(Operation::AsReal, vec![value]),
            _ => return value,
        };
        parts.iter_mut().for_each(|part| *part = self.with_reals(part.take(), &from, to));
        value
    }

    /// Gives the aggregates in a value their kinds and bounds, from `first_depth` inwards.
    fn with_structure(
        &mut self,
        mut value: Expr,
        from: &Type,
        target: Target<'l>,
        first_depth: usize,
    ) -> Expr {
        let is_conformed = self.takes(LoweringShortcut::Kinds) && self.has_its_declared_kinds(&value);
        let mut sources = levels(self.schema, from).into_iter();
        for (depth, of) in levels(self.schema, target.ty).into_iter().enumerate() {
            let source_kind = sources.next().and_then(|source| source.kind).filter(|_| is_conformed);
            // An initializer inside another behaves as a list already.
            let matters =
                |&kind: &AggregateKind| depth >= first_depth && (depth == 0 || kind != AggregateKind::List);
            if let Some(kind) = of.kind.filter(matters).filter(|_| source_kind != of.kind) {
                value = Expr::AsKind(Box::new(value), depth as u32, kind);
            }
            let written = target.written.get(depth);
            if (of.kind == Some(AggregateKind::Array) || target.keeps_bounds)
                && written.is_none_or(Option::is_some)
            {
                let [low, high] = self.bounds(of, written);
                if low != Expr::Unset {
                    value = Expr::WithBounds(Box::new([value, low, high]), depth as u32);
                }
            }
        }
        value
    }

    /// Gives a value, and the elements in it, the defined types that they lack.
    pub(super) fn with_defined_types(&self, value: Expr, from: &Type, to: &Type, depth: u32) -> Expr {
        let is_empty =
            matches!(super::expression::unconverted(&value), Expr::Aggregate(items) if items.is_empty());
        let has_them =
            from == to && self.takes(LoweringShortcut::Types) && self.has_its_declared_types(&value);
        match (to, self.schema.plain(to)) {
            _ if has_them || depth > DEEPEST || is_empty && depth > 0 => value,
            (_, Type::Aggregate(of)) => {
                let inner =
                    self.with_defined_types(value, &self.schema.element_of(from), &of.element, depth + 1);
                if let Type::Defined(ty) = to { Expr::Typed(Box::new(inner), depth, *ty) } else { inner }
            }
            (&Type::Defined(ty), _) if !self.schema.is_select(ty) => Expr::Typed(Box::new(value), depth, ty),
            _ => value,
        }
    }

    /// A parameter keeps the types of its argument, and so does whatever is taken from it.
    fn has_its_declared_types(&self, value: &Expr) -> bool {
        match value {
            Expr::Variable(variable) => {
                self.typed.variables.get(*variable).is_some_and(|one| one.role == Role::Local)
            }
            Expr::Query(_, inner, _) | Expr::AsKind(inner, ..) => self.has_its_declared_types(inner),
            Expr::WithBounds(operands, _) => self.has_its_declared_types(&operands[0]),
            Expr::Operation(Operation::Index, operands) => self.has_its_declared_types(&operands[0]),
            Expr::Operation(..) | Expr::Aggregate(_) => false,
            _ => true,
        }
    }

    fn bounds(&mut self, of: &Aggregate, written: Option<&'l WrittenBounds>) -> [Expr; 2] {
        let written = written.and_then(Option::as_ref);
        [(0, of.low), (1, of.high)].map(|(side, bound)| match (bound, written) {
            (Bound::Fixed(value), _) => Expr::Integer(value),
            (_, Some(written)) => self.expression(&written[side]),
            (Bound::Computed(routine), _)
                if self.shared.resolver.routine_sources[routine.index()].this.is_none() =>
            {
                Expr::Constant(routine)
            }
            _ => Expr::Unset,
        })
    }

    pub(super) fn variable_target(&self, variable: Variable) -> Target<'l> {
        let Some(tree::Declared { ty, bounds }) = self.typed.variables.get(variable).map(|one| &one.declared)
        else {
            // A temporary takes any value as it is.
            return Target { ty: &Type::Generic, written: &[], keeps_bounds: false };
        };
        Target {
            ty,
            written: bounds,
            keeps_bounds: self.has_observed_bounds(Holder::Variable(self.id, variable)),
        }
    }

    /// The conversion of a parameter on entry, if it needs one. `TYPEOF` sees the argument and not
    /// the parameter (15.25), so it gets no defined type, and a set that is passed as a bag stays one.
    pub(super) fn parameter(&mut self, variable: Variable) -> Option<Statement> {
        if self.typed.variables[variable].role == Role::Captured || self.aliases.contains_key(&variable) {
            return None;
        }
        let value = Expr::Variable(variable);
        let first_depth = if self.is_bag_parameter(&value) { 1 } else { 0 };
        let conformed =
            self.with_structure(value, &Type::Generic, self.variable_target(variable), first_depth);
        (!matches!(conformed, Expr::Variable(_))).then_some(Statement::Declare(variable, conformed))
    }

    pub(super) fn is_bag(&self, ty: &Type) -> bool {
        matches!(self.schema.plain(ty), Type::Aggregate(of) if of.kind == Some(AggregateKind::Bag))
    }

    pub(super) fn is_bag_parameter(&self, value: &Expr) -> bool {
        matches!(*value, Expr::Variable(variable) if self.typed.parameters().get(variable).is_some_and(|one| self.is_bag(&one.declared.ty)))
    }

    /// What is passed for a parameter of the type `wanted`.
    pub(super) fn as_argument(&self, value: Expr, from: &Type, wanted: &Type) -> Expr {
        let value = self.with_reals(value, from, wanted);
        let is_unordered = matches!(self.schema.plain(from), Type::Aggregate(of)
            if matches!(of.kind, Some(AggregateKind::Bag | AggregateKind::Set)));
        if self.is_bag(wanted) && !is_unordered {
            Expr::AsKind(Box::new(value), 0, AggregateKind::Bag)
        } else {
            value
        }
    }

    /// An array of the declared size, with `?` for every element; or `?` for any other type.
    pub(super) fn empty_array(&mut self, target: Target<'l>) -> Expr {
        let arrays =
            levels(self.schema, target.ty).into_iter().take_while(|of| of.kind == Some(AggregateKind::Array));
        let bounds: Vec<_> =
            arrays.enumerate().map(|(depth, of)| self.bounds(of, target.written.get(depth))).collect();
        bounds.into_iter().rev().fold(Expr::Unset, |element, [low, high]| {
            let span = Expr::Operation(Operation::Subtract, vec![high, low]);
            Expr::Operation(
                Operation::Repeated,
                vec![element, Expr::Operation(Operation::Add, vec![span, Expr::Integer(1)])],
            )
        })
    }
}
