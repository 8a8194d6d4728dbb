//! The values of constant strings and integers, for names in strings and for bounds.

use express_parser::ast::{self, DeclarationKind, ExpressionKind, Operator, UnaryOperator};

use super::Resolver;
use super::scope::{DeclId, ScopeId};

/// A longer string is left for the runtime to build.
pub(crate) const LONGEST_TEXT: usize = 1 << 16;

#[derive(Clone)]
pub(crate) enum Literal {
    Integer(i64),
    Text(String),
}

impl Resolver<'_> {
    /// `is_shadowed` says whether a name means something nearer than a constant.
    pub(crate) fn literal(
        &mut self,
        scope: ScopeId,
        expression: &ast::Expression,
        is_shadowed: &dyn Fn(&Self, &str) -> bool,
    ) -> Option<Literal> {
        use Literal::{Integer, Text};
        match &expression.kind {
            ExpressionKind::Integer(value) => Some(Integer(*value)),
            ExpressionKind::String(text) => Some(Text(text.clone())),
            ExpressionKind::Name(name) if !is_shadowed(self, &name.text) => {
                self.constant_literal(self.scopes.binding(scope, &name.text)?.decl)
            }
            ExpressionKind::Unary(operator, operand) => {
                match (operator, self.literal(scope, operand, is_shadowed)?) {
                    (UnaryOperator::Plus, Integer(value)) => Some(Integer(value)),
                    (UnaryOperator::Minus, Integer(value)) => value.checked_neg().map(Integer),
                    _ => None,
                }
            }
            ExpressionKind::Operation(operator, left, right) => {
                match (
                    operator,
                    self.literal(scope, left, is_shadowed)?,
                    self.literal(scope, right, is_shadowed)?,
                ) {
                    (Operator::Add, Text(left), Text(right)) => {
                        (left.len() + right.len() <= LONGEST_TEXT).then(|| Text(left + &right))
                    }
                    (Operator::Add, Integer(left), Integer(right)) => left.checked_add(right).map(Integer),
                    (Operator::Subtract, Integer(left), Integer(right)) => {
                        left.checked_sub(right).map(Integer)
                    }
                    (Operator::Multiply, Integer(left), Integer(right)) => {
                        left.checked_mul(right).map(Integer)
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A constant that is defined by itself has none, and fails when it is evaluated.
    pub(crate) fn constant_literal(&mut self, id: DeclId) -> Option<Literal> {
        let decl = self.scopes.decls[id];
        let DeclarationKind::Constant(_, value) = &decl.ast.kind else { return None };
        if let Some(known) = self.literals.get(&id) {
            return known.clone();
        }
        self.literals.insert(id, None);
        let literal =
            stacker::maybe_grow(8 << 20, 32 << 20, || self.literal(decl.scope, value, &|_, _| false));
        self.literals.insert(id, literal.clone());
        literal
    }
}
