//! Expressions (ISO 10303-11, clause 12), by kind.

use express_parser::ast::{self, ExpressionKind as Kind, Operator};

use super::{Lowerer, Typed};
use crate::ir::{Condition, Expr, Operation, Test};
use crate::model::{SimpleKind, Type};

pub(super) fn simple(kind: SimpleKind) -> Type {
    Type::Simple(kind, None)
}

pub(super) fn logical(condition: Condition) -> Typed {
    (condition.into(), simple(SimpleKind::Logical))
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn expression(&mut self, ast: &'a ast::Expression) -> Typed {
        self.nested(|this| this.by_kind(ast))
    }

    fn by_kind(&mut self, ast: &'a ast::Expression) -> Typed {
        match &ast.kind {
            Kind::Unset => (Expr::Unset, Type::Generic),
            Kind::Integer(value) => (Expr::Integer(*value), simple(SimpleKind::Integer)),
            Kind::Real(value) => (Expr::Real(*value), simple(SimpleKind::Real)),
            Kind::String(text) => (Expr::Text(text.clone()), simple(SimpleKind::String)),
            Kind::Binary(bits) => (
                Expr::Bits(bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect()),
                simple(SimpleKind::Binary),
            ),
            Kind::This => match self.this {
                Some(this) => (Expr::This, this.into()),
                None => self.defect(ast.span, "SELF has a meaning only in an entity or a type".to_owned()),
            },
            Kind::Name(name) => self.name(name),
            Kind::Call(name, arguments) => self.call(name, arguments, ast.span),
            Kind::Attribute(base, name) => self.qualified(base, name),
            Kind::Group(base, name) => self.group(base, name),
            Kind::Index(base, first, last) => self.index(base, first, last.as_deref()),
            Kind::Unary(operator, operand) => self.unary(*operator, operand),
            Kind::Operation(operator, left, right) => self.operation(*operator, left, right),
            Kind::Interval(operands, operators) => {
                let operands = operands.each_ref().map(|operand| self.expression(operand).0);
                logical(Condition::Within(
                    Box::new(operands),
                    operators.map(|operator| operator == Operator::LessOrEqual),
                ))
            }
            Kind::Aggregate(elements) => self.initializer(elements),
            Kind::Query(name, source, condition) => self.query(name, source, condition),
        }
    }

    pub(super) fn condition(&mut self, ast: &'a ast::Expression) -> Condition {
        self.expression(ast).0.into()
    }

    /// Whether the expression is `TRUE`.
    pub(super) fn test(&mut self, ast: &'a ast::Expression) -> Test {
        Test::of(self.condition(ast), true)
    }

    fn index(
        &mut self,
        base: &'a ast::Expression,
        first: &'a ast::Expression,
        last: Option<&'a ast::Expression>,
    ) -> Typed {
        let ((base, ty), first) = (self.expression(base), self.expression(first).0);
        match last {
            Some(last) => {
                (Expr::Operation(Operation::Slice, vec![base, first, self.expression(last).0]), Type::Generic)
            }
            None => (Expr::Operation(Operation::Index, vec![base, first]), self.element_type(&ty)),
        }
    }

    fn initializer(&mut self, elements: &'a [(ast::Expression, Option<ast::Expression>)]) -> Typed {
        let (mut runs, mut types) = (Vec::new(), Vec::new());
        for (element, count) in elements {
            let (element, ty) = self.expression(element);
            types.push(ty);
            match (count, runs.last_mut()) {
                (Some(count), _) => {
                    runs.push(Expr::Operation(Operation::Repeated, vec![element, self.expression(count).0]))
                }
                (None, Some(Expr::Aggregate(run))) => run.push(element),
                (None, _) => runs.push(Expr::Aggregate(vec![element])),
            }
        }
        types.dedup();
        (join(runs), Type::aggregate(None, types.pop().filter(|_| types.is_empty()).unwrap_or(Type::Generic)))
    }

    fn query(
        &mut self,
        name: &'a ast::Name,
        source: &'a ast::Expression,
        condition: &'a ast::Expression,
    ) -> Typed {
        let (source, ty) = self.expression(source);
        let variable = self.bind(name, self.element_type(&ty), None);
        let test = self.test(condition);
        self.locals.pop();
        let ty = Some(self.schema().plain(&ty))
            .filter(|ty| matches!(ty, Type::Aggregate(_)))
            .map_or(Type::Generic, Type::clone);
        (Expr::Query(variable, Box::new(source), Box::new(test)), ty)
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
