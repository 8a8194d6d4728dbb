//! Expressions (ISO 10303-11, clause 12), by kind.

use express_parser::ast::{self, ExpressionKind, Operator};

use super::tree::{Expr, Kind, Role};
use super::{Typed, Typer, simple};
use crate::code::Code;
use crate::model::{Aggregate, Bound, SimpleKind, Type};

impl<'a> Typer<'_, 'a> {
    pub(super) fn expression(&mut self, ast: &'a ast::Expression) -> Expr {
        let (kind, ty) = self.nested(|this| this.by_kind(ast));
        let ty = if let Kind::Group(..) = kind { ty } else { self.narrowed(ast, ty) };
        Expr { kind, ty, span: ast.span }
    }

    pub(super) fn expressions(&mut self, all: &'a [ast::Expression]) -> Vec<Expr> {
        all.iter().map(|one| self.expression(one)).collect()
    }

    fn by_kind(&mut self, ast: &'a ast::Expression) -> Typed {
        match &ast.kind {
            ExpressionKind::Unset => (Kind::Unset, Type::Generic),
            ExpressionKind::Integer(value) => (Kind::Integer(*value), simple(SimpleKind::Integer)),
            ExpressionKind::Real(value) => (Kind::Real(*value), simple(SimpleKind::Real)),
            ExpressionKind::String(text) => (Kind::Text(text.clone()), simple(SimpleKind::String)),
            ExpressionKind::Binary(bits) => (
                Kind::Bits(bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()),
                simple(SimpleKind::Binary),
            ),
            ExpressionKind::This => match self.this {
                Some(this) => (Kind::This, this.into()),
                None => self.defect(
                    Code::Misplaced,
                    ast.span,
                    "SELF has a meaning only in an entity or a type".to_owned(),
                ),
            },
            ExpressionKind::Name(name) => self.name(name),
            ExpressionKind::Call(name, arguments) => self.call(name, arguments, ast.span),
            ExpressionKind::Attribute(base, name) => self.qualified(base, name),
            ExpressionKind::Group(base, name) => self.group(base, name),
            ExpressionKind::Index(base, first, last) => self.index(base, first, last.as_deref()),
            ExpressionKind::Unary(operator, operand) => self.unary(*operator, operand),
            ExpressionKind::Operation(operator, left, right) => self.operation(*operator, left, right),
            ExpressionKind::Interval(operands, operators) => {
                let operands = Box::new(operands.each_ref().map(|operand| self.expression(operand)));
                let included = operators.map(|operator| operator == Operator::LessOrEqual);
                (Kind::Interval(operands, included), simple(SimpleKind::Logical))
            }
            ExpressionKind::Aggregate(elements) => self.initializer(elements),
            ExpressionKind::Query(name, source, condition) => self.query(name, source, condition),
        }
    }

    fn index(
        &mut self,
        base: &'a ast::Expression,
        first: &'a ast::Expression,
        last: Option<&'a ast::Expression>,
    ) -> Typed {
        let (base, first) = (self.expression(base), self.expression(first));
        let ty = match self.schema().plain(&base.ty) {
            Type::Simple(kind @ (SimpleKind::String | SimpleKind::Binary), _) => simple(*kind),
            Type::Aggregate(of) if last.is_none() => of.element.clone(),
            _ => Type::Generic,
        };
        match last {
            Some(last) => (Kind::Slice(Box::new([base, first, self.expression(last)])), ty),
            None => (Kind::Index(Box::new([base, first])), ty),
        }
    }

    fn initializer(&mut self, written: &'a [(ast::Expression, Option<ast::Expression>)]) -> Typed {
        let elements: Vec<_> = (written.iter())
            .map(|(element, count)| {
                (self.expression(element), count.as_ref().map(|count| self.expression(count)))
            })
            .collect();
        let types = elements.iter().filter(|element| !matches!(element.0.kind, Kind::Unset));
        let element =
            types.map(|element| element.0.ty.clone()).reduce(|all, one| self.common_type(&all, &one));
        (Kind::Initializer(elements), Type::aggregate(None, element.unwrap_or(Type::Generic)))
    }

    fn query(
        &mut self,
        name: &'a ast::Name,
        source: &'a ast::Expression,
        condition: &'a ast::Expression,
    ) -> Typed {
        let source = self.expression(source);
        let element = self.schema().element_of(&source.ty);
        let (variable, (test, element)) = self.with_variable(name, element.clone(), Role::Bound, |this| {
            (
                this.expression(condition),
                this.assuming(condition, true, |this| this.narrowed_variable(name, element)),
            )
        });
        let ty = match self.schema().plain(&source.ty) {
            Type::Aggregate(of) if of.kind == Some(ast::AggregateKind::Array) => {
                Type::Aggregate(Box::new(Aggregate { element, ..**of }))
            }
            Type::Aggregate(of) => {
                Type::Aggregate(Box::new(Aggregate { element, low: Bound::Fixed(0), ..**of }))
            }
            _ => Type::Generic,
        };
        (Kind::Query(variable, Box::new([source, test])), ty)
    }
}
