use express_runtime::__private::{self as rt, Val, with_stack};
use express_runtime::Logical;
use express_sema::ir::{Condition, Expr, Operation, Predicate, Test};
use express_sema::model::{AggregateKind, EntityId, FunctionId, Named};

use crate::Frame;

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
        fn $name(&mut self, which: $sort, operands: &'m [Expr]) -> $result {
            let mut next = operands.iter();
            let mut operand = || next.next().map_or(Val::UNSET, |operand| self.value(operand));
            match which {
                $($sort::$variant => {
                    $(let $operand = operand();)*
                    self.cx.$method($(&$operand),*)
                })*
            }
        }
    };
}

impl<'m> Frame<'_, 'm> {
    express_sema::with_operations!(dispatch);

    #[inline]
    pub(crate) fn value(&mut self, expr: &'m Expr) -> Val<'m> {
        match expr {
            Expr::Variable(variable) => self.variables[*variable].clone(),
            Expr::This => self.this.clone(),
            Expr::Integer(value) => Val::integer(*value),
            _ => with_stack(|| self.compound(expr)),
        }
    }

    fn compound(&mut self, expr: &'m Expr) -> Val<'m> {
        let (cx, program) = (self.cx, self.program);
        match expr {
            Expr::Variable(_) | Expr::This | Expr::Integer(_) => self.value(expr),
            Expr::Unset => Val::UNSET,
            Expr::Real(value) => Val::real(*value),
            Expr::Text(text) => Val::text(text),
            Expr::Bits(bits) => Val::bits(bits),
            Expr::Item(ty, name) => cx.item(rt::TypeId(ty.0), name),
            Expr::Logical(condition) => Val::logical(self.condition(condition)),
            Expr::Constant(routine) => cx.constant(rt::RoutineId(routine.0)),
            Expr::Extent(id) => cx.extent(entity(id)),
            Expr::Attribute(of, attribute) => cx.attribute(&self.value(of), program.attribute(*attribute)),
            Expr::AttributeNamed(of, name) => cx.attribute_named(&self.value(of), name),
            Expr::Group(of, id) => cx.group(&self.value(of), entity(id)),
            Expr::Partial(of, id) => cx.partial(&self.value(of), entity(id)),
            Expr::UsedAs(of, id, attribute) => {
                cx.used_as(&self.value(of), entity(id), program.attribute(*attribute))
            }
            Expr::TypesAmong(of, among) => {
                cx.types_among(&self.value(of), &among.iter().map(named).collect::<Vec<_>>())
            }
            Expr::Operation(operation, operands) => self.operation(*operation, operands),
            Expr::Aggregate(items) => cx.aggregate(&self.values(items)),
            Expr::Query(variable, source, test) => cx.query(&self.value(source), &mut |item| {
                self.variables[*variable] = item.clone();
                self.test(test)
            }),
            Expr::Call(function, arguments) => match &arguments[..] {
                [first] => {
                    let arguments = [self.value(first)];
                    self.call(*function, &arguments)
                }
                [first, second] => {
                    let arguments = [self.value(first), self.value(second)];
                    self.call(*function, &arguments)
                }
                _ => {
                    let arguments = self.values(arguments);
                    self.call(*function, &arguments)
                }
            },
            Expr::Construct(id, values) => {
                let values: Vec<_> = values
                    .iter()
                    .map(|(attribute, value)| (program.attribute(*attribute), self.value(value)))
                    .collect();
                cx.construct(entity(id), &values)
            }
            Expr::AsKind(value, depth, to) => cx.as_kind(&self.value(value), *depth, kind(*to)),
            Expr::WithBounds(operands, depth) => {
                let [value, low, high] = operands.each_ref().map(|operand| self.value(operand));
                cx.with_bounds(&value, *depth, &low, &high)
            }
            Expr::Typed(value, ty) => cx.typed(&self.value(value), rt::TypeId(ty.0)),
            Expr::Defect(message) => cx.defect(message),
        }
    }

    fn values(&mut self, all: &'m [Expr]) -> Vec<Val<'m>> {
        all.iter().map(|one| self.value(one)).collect()
    }

    fn call(&self, function: FunctionId, arguments: &[Val<'m>]) -> Val<'m> {
        let body = &self.program.functions[function.index()].body;
        self.cx.call_as(function.index(), arguments, &mut || {
            self.program.execute(body, self.cx, &Val::UNSET, arguments)
        })
    }

    fn condition(&mut self, condition: &'m Condition) -> Logical {
        let cx = self.cx;
        match condition {
            Condition::Literal(value) => Logical::from(*value),
            Condition::Value(value) => self.value(value).truth(),
            Condition::Predicate(predicate, operands) => self.predicate(*predicate, operands),
            Condition::IsA(value, Named::Entity(id)) => cx.is_entity(&self.value(value), entity(id)),
            Condition::IsA(value, Named::Type(id)) => cx.is_type(&self.value(value), rt::TypeId(id.0)),
            Condition::Within(operands, included) => {
                let [low, item, high] = operands.each_ref().map(|operand| self.value(operand));
                cx.within(&low, &item, &high, *included)
            }
            Condition::Not(inner) => !with_stack(|| self.condition(inner)),
            Condition::And(all) => self.junction(all, Logical::False, Logical::min),
            Condition::Or(all) => self.junction(all, Logical::True, Logical::max),
            Condition::Xor(both) => with_stack(|| self.condition(&both[0]).xor(self.condition(&both[1]))),
        }
    }

    fn junction(
        &mut self,
        all: &'m [Condition],
        decisive: Logical,
        combine: fn(Logical, Logical) -> Logical,
    ) -> Logical {
        let next =
            |so_far, one| if so_far == decisive { so_far } else { combine(so_far, self.condition(one)) };
        with_stack(|| all.iter().fold(!decisive, next))
    }

    pub(crate) fn test(&mut self, test: &'m Test) -> bool {
        match test {
            Test::Is(condition, wanted) => self.condition(condition) == Logical::from(*wanted),
            Test::Not(inner) => !self.test(inner),
            Test::All(all) => with_stack(|| all.iter().all(|one| self.test(one))),
            Test::Any(all) => with_stack(|| all.iter().any(|one| self.test(one))),
        }
    }
}
