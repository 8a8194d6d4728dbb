//! What `'schema.name' IN TYPEOF(x)` tells of `x`, in the code that runs only if it holds.

use express_parser::ast::{self, ExpressionKind, Operator, UnaryOperator};

use super::Typer;
use super::tree::Expr;
use crate::model::{Named, Type};
use crate::resolve::Literal;

/// A variable or an attribute of `SELF`, and the attributes and indexes that lead on from it.
type Path<'a> = Vec<&'a str>;

/// The value at `path` has one of `types`.
#[derive(Clone)]
pub(super) struct Guard<'a> {
    path: Path<'a>,
    types: Vec<Named>,
}

/// The argument, if the expression calls the built-in function `name`.
fn argument_of<'a>(name: &str, expression: &'a ast::Expression) -> Option<&'a ast::Expression> {
    match &expression.kind {
        ExpressionKind::Call(called, arguments) if called.text == name => arguments.first(),
        _ => None,
    }
}

impl<'a> Typer<'_, 'a> {
    /// Does `work` for code that matters only if `condition` has the given outcome.
    pub(super) fn assuming<T>(
        &mut self,
        condition: &'a ast::Expression,
        outcome: bool,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.guards.len();
        self.assume(condition, outcome);
        let result = work(self);
        self.guards.truncate(before);
        result
    }

    pub(super) fn assume(&mut self, condition: &'a ast::Expression, outcome: bool) {
        let guards = self.guards_of(condition, outcome, 0);
        self.guards.extend(guards);
    }

    /// With its declared type: a second look at a value's types may be needless, but is no mistake.
    pub(super) fn unguarded(&mut self, expression: &'a ast::Expression) -> Expr {
        let path = self.path(expression);
        let all = self.guards.clone();
        self.guards.retain(|guard| Some(&guard.path) != path.as_ref());
        let typed = self.expression(expression);
        self.guards = all;
        typed
    }

    /// For when a variable gets another value, or is hidden by another of its name.
    pub(super) fn drop_guards_on(&mut self, variable: &str) {
        for guard in self.guards.iter_mut().filter(|guard| guard.path.contains(&variable)) {
            guard.types.clear();
        }
    }

    /// The types that guards name for an expression, or else for `SELF`.
    pub(super) fn guarded_types(&self, expression: Option<&'a ast::Expression>) -> Vec<Named> {
        let path = expression.map_or(Some(Vec::new()), |expression| self.path(expression));
        let guards = self.guards.iter().rev().filter(|guard| Some(&guard.path) == path.as_ref());
        guards.flat_map(|guard| guard.types.iter().copied()).collect()
    }

    pub(super) fn narrowed(&self, expression: &'a ast::Expression, ty: Type) -> Type {
        match (!self.guards.is_empty()).then(|| self.path(expression)).flatten() {
            Some(path) => self.narrowed_at(&path, ty),
            None => ty,
        }
    }

    pub(super) fn narrowed_variable(&self, name: &'a ast::Name, ty: Type) -> Type {
        self.narrowed_at(&vec![&name.text], ty)
    }

    fn narrowed_at(&self, path: &Path<'a>, ty: Type) -> Type {
        let schema = self.schema();

        self.guards.iter().filter(|guard| guard.path == *path).fold(ty, |ty, guard| {
            let is_narrower = match (&guard.types[..], &ty) {
                ([Named::Type(named)], _) if schema.is_select(*named) => false,
                ([Named::Entity(named)], Type::Entity(entity)) => schema[*named].ancestry.contains(entity),
                ([_], Type::Defined(declared)) => schema.is_select(*declared),
                ([_], Type::Generic) => true,
                _ => false,
            };
            if is_narrower { guard.types[0].into() } else { ty }
        })
    }

    fn path(&self, expression: &'a ast::Expression) -> Option<Path<'a>> {
        let (mut path, last) = match &expression.kind {
            ExpressionKind::This => (Vec::new(), None),
            ExpressionKind::Name(name) => (Vec::new(), Some(name.text.as_str())),
            ExpressionKind::Group(of, _) => (self.path(of)?, None),
            ExpressionKind::Attribute(of, name) => (self.path(of)?, Some(name.text.as_str())),
            ExpressionKind::Index(of, index, None) => (self.path(of)?, Some(self.source(index.span))),
            _ => return None,
        };
        path.extend(last);
        Some(path)
    }

    fn guards_of(&mut self, condition: &'a ast::Expression, outcome: bool, depth: usize) -> Vec<Guard<'a>> {
        // Each operand of a chain asks about all the others.
        const DEEPEST: usize = 24;
        match &condition.kind {
            _ if depth > DEEPEST => Vec::new(),
            ExpressionKind::Unary(UnaryOperator::Not, inner) => self.guards_of(inner, !outcome, depth + 1),
            ExpressionKind::Operation(operator @ (Operator::And | Operator::Or), left, right) => {
                let [left, right] = [left, right].map(|operand| self.guards_of(operand, outcome, depth + 1));
                if (*operator == Operator::And) == outcome {
                    [left, right].concat()
                } else {
                    either(left, &right)
                }
            }
            ExpressionKind::Operation(operator, left, right) => {
                self.comparison_guard(*operator, left, right, outcome).into_iter().collect()
            }
            _ => Vec::new(),
        }
    }

    fn comparison_guard(
        &mut self,
        operator: Operator,
        left: &'a ast::Expression,
        right: &'a ast::Expression,
        outcome: bool,
    ) -> Option<Guard<'a>> {
        let (names, types) = match (operator, &right.kind, outcome) {
            (Operator::In, _, true) => (vec![left], right),
            (Operator::Equal | Operator::GreaterOrEqual, ExpressionKind::Integer(1..), true)
            | (Operator::Greater | Operator::NotEqual, ExpressionKind::Integer(0), true)
            | (Operator::NotEqual, ExpressionKind::Integer(1..), false)
            | (Operator::Equal, ExpressionKind::Integer(0), false) => {
                let ExpressionKind::Operation(Operator::Multiply, left, right) =
                    &argument_of("sizeof", left)?.kind
                else {
                    return None;
                };
                let (names, types) = match (&left.kind, &right.kind) {
                    (ExpressionKind::Aggregate(names), _) => (names, right),
                    (_, ExpressionKind::Aggregate(names)) => (names, left),
                    _ => return None,
                };
                (names.iter().map(|name| &name.0).collect(), &**types)
            }
            _ => return None,
        };
        let path = self.path(argument_of("typeof", types)?)?;
        Some(Guard {
            path,
            types: names.into_iter().map(|name| self.type_named_by(name)).collect::<Option<_>>()?,
        })
    }

    fn type_named_by(&mut self, string: &ast::Expression) -> Option<Named> {
        let Literal::Text(text) = self.resolver.literal(self.body.scope, string, &|_, _| false)? else {
            return None;
        };
        self.round.declared.get(text.rsplit_once('.')?.1.to_ascii_lowercase().as_str()).copied()
    }
}

/// What is known if one of two conditions holds.
fn either<'a>(left: Vec<Guard<'a>>, right: &[Guard<'a>]) -> Vec<Guard<'a>> {
    let widen = |mut guard: Guard<'a>| {
        guard.types.extend(&right.iter().find(|other| other.path == guard.path)?.types);
        Some(guard)
    };
    left.into_iter().filter_map(widen).collect()
}
