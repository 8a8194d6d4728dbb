//! What happens to a value that is given to something with a declared type (ISO 10303-11, 13.3):
//! `[]` becomes a set, an array gets its indexes, and a number its defined type.

use express_parser::ast;

use super::{Lowerer, Typed};
use crate::ir::{Expr, Operation};
use crate::model::{AggregateKind, Bound, Type, Underlying};
use crate::resolve::scope::ScopeId;

/// A type can contain itself; values are conformed only this deep.
const DEEPEST: u32 = 8;

/// For other expressions the static type is only likely.
fn has_its_static_type(value: &Expr) -> bool {
    match value {
        Expr::Query(_, source, _) => has_its_static_type(source),
        Expr::Operation(operation, _) => *operation == Operation::UsedIn,
        _ => matches!(
            value,
            Expr::Variable(_) | Expr::Call(..) | Expr::Attribute(..) | Expr::Extent(_) | Expr::UsedAs(..)
        ),
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn conform_to(&mut self, value: Typed, declared: &'a ast::Type, scope: ScopeId) -> Expr {
        let ty = self.resolve_type(scope, declared);
        self.conform(value, &ty, Some(declared))
    }

    /// `written` gives the bounds that are expressions.
    pub(super) fn conform(
        &mut self,
        (mut value, from): Typed,
        to: &Type,
        mut written: Option<&'a ast::Type>,
    ) -> Expr {
        if matches!(value, Expr::Unset | Expr::Defect(_)) {
            return value;
        }
        let is_conformed = has_its_static_type(&value);
        let (mut level, mut from_level) =
            (self.schema().plain(to).clone(), Some(self.schema().plain(&from).clone()));
        for depth in 0..DEEPEST {
            let Type::Aggregate(of) = level else { break };
            let source = if let Some(Type::Aggregate(source)) = from_level { Some(source) } else { None };
            let of_written = if let Some(ast::Type::Aggregate(of)) = written { Some(&**of) } else { None };
            // An initializer inside another behaves as a list already.
            let matters = |kind: &AggregateKind| depth == 0 || *kind != AggregateKind::List;
            if let Some(kind) = of
                .kind
                .filter(matters)
                .filter(|_| !is_conformed || source.as_ref().is_none_or(|source| source.kind != of.kind))
            {
                value = Expr::AsKind(Box::new(value), depth, kind);
            }
            if of.kind == Some(AggregateKind::Array) || self.asks_for_bounds {
                let bounds = of_written.and_then(|of| of.bounds.as_ref());
                let low = self.bound(of.low, bounds.map(|bounds| &bounds.0));
                let high = self.bound(of.high, bounds.map(|bounds| &bounds.1));
                if !matches!(low, Expr::Unset) && (bounds.is_some() || of_written.is_none()) {
                    value = Expr::WithBounds(Box::new([value, low, high]), depth);
                }
            }
            written = of_written.map(|of| &of.element);
            (level, from_level) = (
                self.schema().plain(&of.element).clone(),
                source.map(|source| self.schema().plain(&source.element).clone()),
            );
        }
        match (to, value) {
            (&Type::Defined(ty), value)
                if from != *to && !matches!(self.schema().base(ty), Underlying::Select(_)) =>
            {
                Expr::Typed(Box::new(value), ty)
            }
            (_, value) => value,
        }
    }

    fn bound(&mut self, bound: Bound, written: Option<&'a ast::Expression>) -> Expr {
        match (bound, written) {
            (Bound::Fixed(value), _) => Expr::Integer(value),
            (_, Some(expression)) => self.expression(expression).0,
            (Bound::Computed(routine), _) if self.resolver.jobs[routine.index()].this.is_none() => {
                Expr::Constant(routine)
            }
            _ => Expr::Unset,
        }
    }

    /// An array of the declared size, with `?` for every element; or `?` for any other type.
    pub(super) fn empty_array(&mut self, written: &'a ast::Type) -> Expr {
        let ty = self.resolve_type(self.scope, written);
        self.empty_level(&ty, Some(written), 0)
    }

    fn empty_level(&mut self, ty: &Type, written: Option<&'a ast::Type>, depth: u32) -> Expr {
        let of = match self.schema().plain(ty) {
            Type::Aggregate(of) if of.kind == Some(AggregateKind::Array) && depth < DEEPEST => of.clone(),
            _ => return Expr::Unset,
        };
        let of_written = if let Some(ast::Type::Aggregate(of)) = written { Some(&**of) } else { None };
        let bounds = of_written.and_then(|of| of.bounds.as_ref());
        let span = vec![
            self.bound(of.high, bounds.map(|bounds| &bounds.1)),
            self.bound(of.low, bounds.map(|bounds| &bounds.0)),
        ];
        let size = Expr::Operation(
            Operation::Add,
            vec![Expr::Operation(Operation::Subtract, span), Expr::Integer(1)],
        );
        let element = self.empty_level(&of.element, of_written.map(|of| &of.element), depth + 1);
        Expr::Operation(Operation::Repeated, vec![element, size])
    }

    /// How many levels of aggregate a type has, if that is certain.
    pub(super) fn rank(&self, ty: &Type) -> Option<u32> {
        let mut level = ty;
        for rank in 0..DEEPEST {
            match self.schema().plain(level) {
                Type::Aggregate(of) => level = &of.element,
                Type::Generic => return None,
                &Type::Defined(ty) if matches!(self.schema().base(ty), Underlying::Select(_)) => return None,
                _ => return Some(rank),
            }
        }
        None
    }

    pub(super) fn element_type(&self, ty: &Type) -> Type {
        if let Type::Aggregate(of) = self.schema().plain(ty) { of.element.clone() } else { Type::Generic }
    }
}
