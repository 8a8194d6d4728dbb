//! Evaluates expressions, conditions and tests.

use express_runtime::Logical;
use express_runtime::internal::{self as rt, Val};
use express_sema::ir::{Calling, Condition, Expr, Match, Operation, Predicate, Shortcut, Test, Variable};
use express_sema::model::{AggregateKind, AttributeId, EntityId, FunctionId, Named};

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

fn helper(function: FunctionId) -> rt::Helper {
    rt::Helper::Numbered(function.index())
}

fn matching(how: Match) -> rt::Match {
    match how {
        Match::Same => rt::Match::Same,
        Match::Equal => rt::Match::Equal,
        Match::Holds => rt::Match::Holds,
        Match::Within => rt::Match::Within,
        Match::Meets => rt::Match::Meets,
    }
}

/// Binds each name to a reference to the value of its expression. That is made in place, unless it
/// already is somewhere: to move a value that was just written stalls the processor.
macro_rules! operands {
    ($scope:ident: $($name:ident = $expr:expr),*) => {$(
        let made;
        let $name = match $expr {
            Expr::Variable(variable) => $scope.variable(*variable),
            Expr::This => $scope.this,
            Expr::Integer(value) => {
                made = Val::integer(*value);
                &made
            }
            other => {
                made = $scope.value(other);
                &made
            }
        };
    )*};
}

/// Gives each sort of operation a function that evaluates its operands and calls the runtime.
macro_rules! dispatch {
    (Operation $operations:tt Predicate $predicates:tt) => {
        dispatch!(operation -> Val<'m>, Operation $operations);
        dispatch!(predicate -> Logical, Predicate $predicates);
    };
    ($name:ident -> $result:ty, $sort:ident { $($variant:ident $method:ident($($operand:ident),*)),* }) => {
        #[inline(never)]
        fn $name(&self, which: $sort, operands: &'m [Expr]) -> $result {
            // An operand that the operation does not have is never looked at.
            let operand = |at: usize| operands.get(at).unwrap_or(&Expr::This);
            operands!(self: a = operand(0), b = operand(1), c = operand(2));
            let mut next = [a, b, c].into_iter();
            match which {
                $($sort::$variant => {
                    $(let $operand = next.next().unwrap_or(a);)*
                    self.cx.$method($($operand),*)
                })*
            }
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

    /// Only chooses, so that it needs no stack frame of its own.
    pub(crate) fn value(&self, expr: &'m Expr) -> Val<'m> {
        match expr {
            Expr::Variable(variable) => self.variable(*variable).clone(),
            Expr::This => self.this.clone(),
            Expr::Integer(value) => Val::integer(*value),
            Expr::Real(value) => Val::real(*value),
            Expr::Text(text) => Val::text(text),
            Expr::Unset => Val::UNSET,
            Expr::Logical(condition) => Val::logical(self.condition(condition)),
            Expr::Attribute(of, attribute) => self.attribute(of, *attribute),
            Expr::Operation(operation, operands) => self.operation(*operation, operands),
            Expr::Call(function, arguments) => self.call(*function, arguments),
            Expr::Shortcut(shortcut, operands) => self.shortcut(shortcut, operands),
            Expr::Fallback(both) => self.fallback(both),
            Expr::Query(_, of, _)
            | Expr::Count(_, of, ..)
            | Expr::AttributeNamed(of, _)
            | Expr::Group(of, _)
            | Expr::Partial(of, _)
            | Expr::UsedAs(of, ..)
            | Expr::TypesAmong(of, _)
            | Expr::AsKind(of, ..)
            | Expr::Typed(of, ..) => self.of_one_operand(expr, of),
            _ => self.rarer_value(expr),
        }
    }

    #[inline(never)]
    fn attribute(&self, of: &'m Expr, attribute: AttributeId) -> Val<'m> {
        let attribute = self.program.attribute(attribute);
        if let Expr::Group(whole, id) = of {
            operands!(self: whole = &**whole);
            return self.cx.attribute_as(whole, entity(id), attribute);
        }
        operands!(self: of = of);
        self.cx.attribute(of, attribute)
    }

    #[inline(never)]
    fn fallback(&self, [planned, literal]: &'m [Expr; 2]) -> Val<'m> {
        self.value(planned).or_else(&|| self.value(literal))
    }

    #[inline(never)]
    fn of_one_operand(&self, expr: &'m Expr, operand: &'m Expr) -> Val<'m> {
        let cx = self.cx;
        let passes = |variable, test, item: &Val<'m>| {
            Scope { element: Some((variable, item, self)), ..*self }.test(test)
        };
        operands!(self: of = operand);
        match expr {
            Expr::Query(variable, _, test) => cx.query(of, &mut |item| passes(*variable, test, item)),
            Expr::Count(variable, _, test, most) => {
                cx.count_where(of, *most, &mut |item| passes(*variable, test, item))
            }
            Expr::AttributeNamed(_, name) => cx.attribute_named(of, name),
            Expr::Group(_, id) => cx.group(of, entity(id)),
            Expr::Partial(_, id) => cx.partial(of, entity(id)),
            Expr::UsedAs(_, id, attribute) => cx.used_as(of, entity(id), self.program.attribute(*attribute)),
            Expr::TypesAmong(_, among) => cx.types_among_each(of, among.iter().map(named)),
            Expr::AsKind(_, depth, to) => cx.as_kind(of, *depth, kind(*to)),
            Expr::Typed(_, depth, ty) => cx.typed_elements(of, *depth, rt::TypeId(ty.0)),
            _ => unreachable!("`value` sends no other expression here"),
        }
    }

    #[inline(never)]
    fn rarer_value(&self, expr: &'m Expr) -> Val<'m> {
        let cx = self.cx;
        match expr {
            Expr::Bits(bits) => Val::bits(bits),
            Expr::Item(ty, name) => cx.item(rt::TypeId(ty.0), name),
            Expr::Constant(routine) => cx.constant(rt::RoutineId(routine.0)),
            Expr::Extent(id) => cx.extent(entity(id)),
            Expr::PartOfExtent(id) => cx.part_of_extent(entity(id)),
            Expr::Aggregate(items) => cx.aggregate(&self.values(items)),
            Expr::Construct(id, values) => {
                self.construct(&[*id], values.iter().map(|(id, value)| (id, value)))
            }
            Expr::WithBounds(operands, depth) => {
                operands!(self: value = &operands[0], low = &operands[1], high = &operands[2]);
                cx.with_bounds(value, *depth, low, high)
            }
            Expr::Defect(message) => cx.defect(message),
            _ => unreachable!("`value` sends no other expression here"),
        }
    }

    #[inline(never)]
    fn shortcut(&self, shortcut: &'m Shortcut, operands: &'m [Expr]) -> Val<'m> {
        let cx = self.cx;
        match shortcut {
            &Shortcut::Walk { function, visited } => {
                return cx.walk(helper(function), visited, &self.values(operands));
            }
            Shortcut::Construct(entities, attributes) => {
                return self.construct(entities, attributes.iter().zip(operands));
            }
            _ => {}
        }
        operands!(self: first = &operands[0], second = operands.get(1).unwrap_or(&Expr::This));
        match *shortcut {
            Shortcut::Reachable { next, most } => cx.reachable(helper(next), most, first, second),
            Shortcut::Gathered { next, own } => cx.gathered(helper(next), helper(own), first),
            Shortcut::Matching { key, how } => cx.matching(helper(key), matching(how), first, second),
            Shortcut::MatchingIndexes { key, how } => {
                cx.matching_indexes(helper(key), matching(how), first, second)
            }
            Shortcut::Among => cx.among(first, second),
            Shortcut::ExtentAmong(id) => cx.extent_among(entity(&id), first),
            Shortcut::OnlyUsed(ref roles) => {
                let roles =
                    roles.iter().map(|(id, attribute)| (entity(id), self.program.attribute(*attribute)));
                cx.only_used(&roles.collect::<Vec<_>>(), first)
            }
            Shortcut::Referents(attribute) => cx.referents(self.program.attribute(attribute), first),
            Shortcut::UsersAmong(ref entities) => cx.users_among_each(entities.iter().map(entity), first),
            Shortcut::ByType(function) => cx.by_type(helper(function), first),
            Shortcut::Walk { .. } | Shortcut::Construct(..) => unreachable!("they are done above"),
        }
    }

    fn construct(
        &self,
        entities: &[EntityId],
        values: impl Iterator<Item = (&'m AttributeId, &'m Expr)>,
    ) -> Val<'m> {
        let values = values.map(|(attribute, value)| (self.program.attribute(*attribute), self.value(value)));
        self.cx.build(entities.iter().map(entity).collect(), values.collect())
    }

    pub(crate) fn values(&self, all: &'m [Expr]) -> Vec<Val<'m>> {
        all.iter().map(|one| self.value(one)).collect()
    }

    #[inline(never)]
    fn call(&self, function: FunctionId, arguments: &'m [Expr]) -> Val<'m> {
        let (calling, body) = &self.program.functions[function.index()];
        let call = |arguments: &[Val<'m>]| {
            let mut run = || self.program.execute(body, self.cx, self.this, arguments);
            match calling {
                Calling::Remembered => self.cx.call_as(function.index(), arguments, &mut run),
                Calling::Direct => run(),
                Calling::Procedure => self.cx.enter(&mut run),
            }
        };
        match arguments {
            [only] => {
                operands!(self: only = only);
                call(std::slice::from_ref(only))
            }
            [first, second] => call(&[self.value(first), self.value(second)]),
            [first, second, third] => call(&[self.value(first), self.value(second), self.value(third)]),
            _ => call(&self.values(arguments)),
        }
    }

    pub(crate) fn condition(&self, condition: &'m Condition) -> Logical {
        let cx = self.cx;
        match condition {
            Condition::Literal(value) => Logical::from(*value),
            Condition::Value(value) => self.value(value).truth(),
            Condition::Predicate(predicate, operands) => self.predicate(*predicate, operands),
            Condition::IsA(value, ty) => {
                operands!(self: value = value);
                match ty {
                    Named::Entity(id) => cx.is_entity(value, entity(id)),
                    Named::Type(id) => cx.is_type(value, rt::TypeId(id.0)),
                }
            }
            Condition::Within(operands, included) => {
                operands!(self: low = &operands[0], item = &operands[1], high = &operands[2]);
                cx.within(low, item, high, *included)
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
