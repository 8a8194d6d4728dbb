use express_runtime::__private::{self as rt, Val};
use express_runtime::Logical;
use express_sema::ir::{Condition, Expr, Operation, Predicate, Test, Variable};
use express_sema::model::{AggregateKind, EntityId, FunctionId, Named};

use crate::Scope;

fn entity(id: &EntityId) -> rt::EntityId {
    rt::EntityId(id.0)
}

fn named(named: &Named) -> rt::Named {
    match named {
        Named::Entity(id) => rt::Named::Entity(entity(id)),
        Named::Type(id) => rt::Named::Type(rt::TypeId(id.0)),
    }
}

fn kind(kind: AggregateKind) -> rt::AggregateKind {
    match kind {
        AggregateKind::Array => rt::AggregateKind::Array,
        AggregateKind::Bag => rt::AggregateKind::Bag,
        AggregateKind::List => rt::AggregateKind::List,
        AggregateKind::Set => rt::AggregateKind::Set,
    }
}

/// Gives each sort of operation a function that evaluates its operands and calls the runtime.
macro_rules! dispatch {
    (Operation $operations:tt Predicate $predicates:tt) => {
        dispatch!(operation -> Val<'m>, Operation $operations);
        dispatch!(predicate -> Logical, Predicate $predicates);
    };
    ($name:ident -> $result:ty, $sort:ident { $($variant:ident $method:ident($($operand:ident),*)),* }) => {
        fn $name(&self, which: $sort, operands: &'m [Expr]) -> $result {
            let each = |a: &Val<'m>, b: &Val<'m>, c: &Val<'m>| {
                let mut next = [a, b, c].into_iter();
                match which {
                    $($sort::$variant => {
                        $(let $operand = next.next().unwrap_or(a);)*
                        self.cx.$method($($operand),*)
                    })*
                }
            };
            let (mut first, mut second, mut third) = (None, None, None);
            let a = self.borrow(&operands[0], &mut first);
            let b = operands.get(1).map_or(a, |operand| self.borrow(operand, &mut second));
            each(a, b, operands.get(2).map_or(a, |operand| self.borrow(operand, &mut third)))
        }
    };
}

impl<'m> Scope<'_, 'm> {
    express_sema::with_operations!(dispatch);

    #[inline]
    fn variable(&self, wanted: Variable) -> &Val<'m> {
        let mut scope = self;
        while let Some((variable, value, outer)) = scope.element {
            if variable == wanted {
                return value;
            }
            scope = outer;
        }
        &self.variables[wanted]
    }

    /// The value of `expr`, which is put in `place` unless it already is somewhere.
    #[inline(always)]
    fn borrow<'v>(&'v self, expr: &'m Expr, place: &'v mut Option<Val<'m>>) -> &'v Val<'m> {
        match expr {
            Expr::Variable(variable) => self.variable(*variable),
            Expr::This => self.this,
            Expr::Integer(value) => place.insert(Val::integer(*value)),
            _ => place.insert(self.value(expr)),
        }
    }

    pub(crate) fn value(&self, expr: &'m Expr) -> Val<'m> {
        let (cx, program) = (self.cx, self.program);
        match expr {
            Expr::Variable(variable) => self.variable(*variable).clone(),
            Expr::This => self.this.clone(),
            Expr::Integer(value) => Val::integer(*value),
            Expr::Text(text) => Val::text(text),
            Expr::Logical(condition) => Val::logical(self.condition(condition)),
            Expr::Attribute(of, attribute) => {
                cx.attribute(self.borrow(of, &mut None), program.attribute(*attribute))
            }
            Expr::UsedAs(of, id, attribute) => {
                cx.used_as(self.borrow(of, &mut None), entity(id), program.attribute(*attribute))
            }
            Expr::Operation(operation, operands) => self.operation(*operation, operands),
            Expr::Query(variable, source, test) => cx.query(self.borrow(source, &mut None), &mut |item| {
                Scope { element: Some((*variable, item, self)), ..*self }.test(test)
            }),
            Expr::Call(function, arguments) => match &arguments[..] {
                [only] => self.call(*function, std::slice::from_ref(self.borrow(only, &mut None))),
                [first, second] => self.call(*function, &[self.value(first), self.value(second)]),
                _ => self.call(*function, &self.values(arguments)),
            },
            _ => self.rarer_value(expr),
        }
    }

    /// Apart, so that the common cases have a small stack frame.
    #[inline(never)]
    fn rarer_value(&self, expr: &'m Expr) -> Val<'m> {
        let (cx, program, place) = (self.cx, self.program, &mut None);
        match expr {
            Expr::Unset => Val::UNSET,
            Expr::Real(value) => Val::real(*value),
            Expr::Bits(bits) => Val::bits(bits),
            Expr::Item(ty, name) => cx.item(rt::TypeId(ty.0), name),
            Expr::Constant(routine) => cx.constant(rt::RoutineId(routine.0)),
            Expr::Extent(id) => cx.extent(entity(id)),
            Expr::Share(id) => cx.share(entity(id)),
            Expr::AttributeNamed(of, name) => cx.attribute_named(self.borrow(of, place), name),
            Expr::Group(of, id) => cx.group(self.borrow(of, place), entity(id)),
            Expr::Partial(of, id) => cx.partial(self.borrow(of, place), entity(id)),
            Expr::TypesAmong(of, among) => {
                cx.types_among(self.borrow(of, place), &among.iter().map(named).collect::<Vec<_>>())
            }
            Expr::Aggregate(items) => cx.aggregate(&self.values(items)),
            Expr::Construct(id, values) => {
                let values: Vec<_> = values
                    .iter()
                    .map(|(attribute, value)| (program.attribute(*attribute), self.value(value)))
                    .collect();
                cx.construct(entity(id), &values)
            }
            Expr::AsKind(value, depth, to) => cx.as_kind(self.borrow(value, place), *depth, kind(*to)),
            Expr::WithBounds(operands, depth) => {
                let [value, low, high] = operands.each_ref().map(|operand| self.value(operand));
                cx.with_bounds(&value, *depth, &low, &high)
            }
            Expr::Typed(value, ty) => cx.typed(self.borrow(value, place), rt::TypeId(ty.0)),
            Expr::Defect(message) => cx.defect(message),
            Expr::Variable(_)
            | Expr::This
            | Expr::Integer(_)
            | Expr::Text(_)
            | Expr::Logical(_)
            | Expr::Attribute(..)
            | Expr::UsedAs(..)
            | Expr::Operation(..)
            | Expr::Query(..)
            | Expr::Call(..) => self.value(expr),
        }
    }

    fn values(&self, all: &'m [Expr]) -> Vec<Val<'m>> {
        all.iter().map(|one| self.value(one)).collect()
    }

    fn call(&self, function: FunctionId, arguments: &[Val<'m>]) -> Val<'m> {
        let body = &self.program.functions[function.index()].body;
        self.cx.call_as(function.index(), arguments, &mut || {
            self.program.execute(body, self.cx, self.this, arguments)
        })
    }

    fn condition(&self, condition: &'m Condition) -> Logical {
        let cx = self.cx;
        match condition {
            Condition::Literal(value) => Logical::from(*value),
            Condition::Value(value) => self.value(value).truth(),
            Condition::Predicate(predicate, operands) => self.predicate(*predicate, operands),
            Condition::IsA(value, Named::Entity(id)) => {
                cx.is_entity(self.borrow(value, &mut None), entity(id))
            }
            Condition::IsA(value, Named::Type(id)) => {
                cx.is_type(self.borrow(value, &mut None), rt::TypeId(id.0))
            }
            Condition::Within(operands, included) => {
                let [low, item, high] = operands.each_ref().map(|operand| self.value(operand));
                cx.within(&low, &item, &high, *included)
            }
            Condition::Not(inner) => !self.condition(inner),
            Condition::And(all) => {
                all.iter().fold(Logical::True, |so_far, one| so_far.and(&|| self.condition(one)))
            }
            Condition::Or(all) => {
                all.iter().fold(Logical::False, |so_far, one| so_far.or(&|| self.condition(one)))
            }
            Condition::Xor(both) => self.condition(&both[0]).xor(self.condition(&both[1])),
        }
    }

    pub(crate) fn test(&self, test: &'m Test) -> bool {
        match test {
            Test::Is(condition, wanted) => self.condition(condition) == Logical::from(*wanted),
            Test::Not(inner) => !self.test(inner),
            Test::All(all) => all.iter().all(|one| self.test(one)),
            Test::Any(all) => all.iter().any(|one| self.test(one)),
        }
    }
}
