//! What one body gives to variables, parameters, results and attributes, and which values it needs exact.

use express_sema::ir::{Condition, Expr, Node, Operation, Predicate, Shortcut, Statement, Step, Variable};
use express_sema::model::{AttributeId, FunctionId, Named, RoutineId, Type, TypeId, Underlying};

use super::expression::sum;
use super::values::*;
use super::{BodyId, HolderId, Inference};

impl<'s> Inference<'s> {
    pub(super) fn follow(&mut self, body: BodyId) {
        self.visit(body, Node::Block(&self.body(body).statements));
        if body.0 < self.schema.routines.len() {
            self.pass_on_derived_value(RoutineId(body.0 as u32));
        }
    }

    fn visit(&mut self, body: BodyId, node: Node<'s>) {
        match node {
            Node::Statement(statement) => self.statement(body, statement),
            Node::Expr(expr) => self.expression(body, expr),
            Node::Condition(condition) => self.condition(body, condition),
            Node::Block(_) | Node::Test(_) => {}
        }
        match node {
            // Literals that are only searched need no types.
            Node::Condition(Condition::Predicate(Predicate::In, operands))
                if literals(&operands[1]).is_some() =>
            {
                self.visit(body, operands[0].node())
            }
            _ => node.for_each_child(&mut |child| self.visit(body, child)),
        }
    }

    /// Gives a holder the value of an expression.
    fn give(&mut self, body: BodyId, holder: HolderId, value: &Expr) {
        self.add(holder, self.values(body, value));
        if self.holders[holder].is_exact {
            self.need_exact(body, value);
        }
    }

    fn statement(&mut self, body: BodyId, statement: &Statement) {
        let Some(variable) = Node::Statement(statement).target() else {
            if let Statement::Return(value) = statement {
                self.give(body, self.result_holder(body), value);
            }
            return;
        };
        let holder = self.variable_holder(body, variable);
        let held = self.holders[holder].values;
        match statement {
            Statement::Assign(_, path, value) if !path.is_empty() => {
                self.need_exact(body, value);
                let changed = self.with_part(body, held, path, self.values(body, value));
                // Only a `List` or a `Val` can have a part changed, even if the change is bound to fail.
                self.add(
                    holder,
                    changed | Values::default().in_aggregate().only(AGGREGATE.when(!changed.may_be(BUILT))),
                );
            }
            Statement::Declare(_, value) | Statement::Assign(_, _, value) => self.give(body, holder, value),
            Statement::Append(_, addition) => {
                self.need_exact(body, addition);
                self.add(holder, sum(held, self.values(body, addition)));
            }
            Statement::Each(_, source, _) => self.add(holder, self.values(body, source).elements()),
            Statement::Loop(Some((_, range)), _) => {
                let [first, step] = [&range[0], &range[2]].map(|expr| self.values(body, expr));
                self.add(holder, (first | sum(first, step)).without(UNSET));
                if self.holders[holder].is_exact {
                    self.need_exact(body, &range[0]);
                }
            }
            _ => {}
        }
    }

    /// What `whole` can become when the part of it at `path` is given `value`.
    fn with_part(&mut self, body: BodyId, whole: Values, path: &[Step], value: Values) -> Values {
        let Some((step, rest)) = path.split_first() else { return value };
        let spliced = MADE_TEXT.when(whole.may_be(TEXT | MADE_TEXT)) | UNSET;
        let (id, name) = match step {
            Step::Index(_) => {
                return self.with_part(body, whole.elements() | UNSET, rest, value).in_aggregate() | spliced;
            }
            Step::Slice(..) => return spliced.into(),
            Step::Attribute(id) => (Some(*id), &self.schema[*id].name),
            Step::Named(name) => (None, name),
        };
        // An instance of the model is copied first.
        let copy = Values::from(BUILT | UNSET);
        self.read_attribute(body, copy, id, name);
        let part = self.with_part(body, self.attribute(copy, id, name), rest, value);
        self.add_to_constructed(id, name, part);
        copy
    }

    /// An attribute can be read by its first name, and by any that a subtype gives it.
    fn add_to_constructed(&mut self, id: Option<AttributeId>, name: &str, values: Values) {
        for name in self.other_names(id, name) {
            self.add(self.namesakes[name].constructed, values);
        }
    }

    fn other_names(&self, id: Option<AttributeId>, name: &str) -> Vec<&'s str> {
        let renamed = self
            .renamed
            .iter()
            .filter(|(first, new)| Some(*first) == id || *new == name || self.schema[*first].name == name);
        let names = renamed.flat_map(|&(first, new)| [new, &self.schema[first].name]);
        names.chain(self.namesakes.get_key_value(name).map(|entry| *entry.0)).collect()
    }

    fn read_attribute(&mut self, body: BodyId, owner: Values, id: Option<AttributeId>, name: &str) {
        let Some(read) = self.attribute_holder(owner, id, name) else { return };
        self.depend(body, read);
        if owner.may_be(BUILT) {
            self.depend(body, self.namesakes[name].constructed);
            for derivation in self.namesakes[name].derivations.clone() {
                let this = self.first_holders[derivation.index()];
                let entity = self.holders[this].values.entity();
                self.add(this, entity.into_iter().fold(BUILT.into(), Values::known_to_be));
            }
        }
    }

    fn expression(&mut self, body: BodyId, expr: &Expr) {
        match expr {
            Expr::Attribute(owner, id) => {
                self.read_attribute(body, self.values(body, owner), Some(*id), &self.schema[*id].name)
            }
            Expr::AttributeNamed(owner, name) => {
                self.read_attribute(body, self.values(body, owner), None, name)
            }
            Expr::Constant(routine) => self.depend(body, self.result_holder(self.routine(*routine))),
            Expr::Call(function, arguments) => self.call(body, *function, arguments),
            Expr::Query(element, source, _) | Expr::Count(element, source, ..) => self.add(
                self.variable_holder(body, *element),
                self.values(body, source).elements().without(UNSET),
            ),
            Expr::Aggregate(items) => items.iter().for_each(|item| self.need_exact(body, item)),
            Expr::Construct(_, values) => {
                values.iter().for_each(|(id, value)| self.construct(body, *id, value))
            }
            Expr::TypesAmong(value, among) if among.iter().any(|named| named.entity().is_none()) => {
                self.need_exact(body, value)
            }
            Expr::Operation(operation, operands) => match operation {
                Operation::TypeOf | Operation::Format | Operation::Repeated => {
                    self.need_exact(body, &operands[0])
                }
                Operation::Insert => self.need_exact(body, &operands[1]),
                Operation::Add | Operation::Visit | Operation::Subtract
                    if self.values(body, expr).may_be(AGGREGATE) =>
                {
                    operands.iter().for_each(|operand| self.need_exact(body, operand))
                }
                _ => {}
            },
            Expr::Shortcut(shortcut, operands) => self.shortcut_effects(body, shortcut, operands),
            _ => {}
        }
    }

    fn construct(&mut self, body: BodyId, attribute: AttributeId, value: &Expr) {
        self.need_exact(body, value);
        self.add_to_constructed(Some(attribute), &self.schema[attribute].name, self.values(body, value));
    }

    fn call(&mut self, body: BodyId, function: FunctionId, arguments: &[Expr]) {
        let called = self.function(function);
        self.depend(body, self.result_holder(called));
        for (parameter, argument) in arguments.iter().enumerate() {
            let holder = self.variable_holder(called, parameter);
            self.give(body, holder, argument);
            // A parameter may turn out to be needed exact, which matters only to an argument that has a type.
            if self.values(body, argument).is_tagged() {
                self.depend(body, holder);
            }
        }
    }

    fn give_to_helper(&mut self, helper: FunctionId, parameter: Variable, values: Values) {
        self.helpers.insert(helper);
        self.add(self.variable_holder(self.function(helper), parameter), values);
    }

    fn shortcut_effects(&mut self, body: BodyId, shortcut: &Shortcut, operands: &[Expr]) {
        match *shortcut {
            Shortcut::Reachable { next, .. } => self.give_to_helper(next, 0, INSTANCE.into()),
            Shortcut::Gathered { next, own } => {
                [next, own].into_iter().for_each(|one| self.give_to_helper(one, 0, INSTANCE.into()))
            }
            Shortcut::Matching { key, .. } | Shortcut::MatchingIndexes { key, .. } => {
                self.give_to_helper(key, 0, self.values(body, &operands[0]).elements())
            }
            Shortcut::Walk { function, .. } | Shortcut::ByType(function) => {
                self.helpers.insert(function);
                self.call(body, function, operands);
            }
            Shortcut::Construct(_, ref attributes) => {
                attributes.iter().zip(operands).for_each(|(&id, value)| self.construct(body, id, value))
            }
            _ => {}
        }
    }

    fn condition(&mut self, body: BodyId, condition: &Condition) {
        use Predicate::*;
        let values = |expr| self.values(body, expr);
        let needed = match condition {
            Condition::IsA(value, Named::Type(_)) => std::slice::from_ref(value),
            // Two values of a select are the same only if their types are.
            Condition::Predicate(Same | NotSame, both) if both.iter().all(|one| values(one).is_tagged()) => {
                both
            }
            Condition::Predicate(In | Visited, both)
                if literals(&both[1]).is_none() && values(&both[1]).elements().is_tagged() =>
            {
                &both[..1]
            }
            // Items are in the order of their enumeration.
            Condition::Predicate(Less | LessOrEqual | Greater | GreaterOrEqual, all)
                if all.iter().any(|one| values(one).may_be(ITEM)) =>
            {
                all
            }
            Condition::Within(all, _) if all.iter().any(|one| values(one).may_be(ITEM)) => &all[..],
            _ => &[],
        };
        needed.iter().for_each(|operand| self.need_exact(body, operand));
    }

    /// Notes that the value of `expr` must keep its defined type, and so must all that it comes from.
    /// The elements of an aggregate always do.
    fn need_exact(&mut self, body: BodyId, expr: &Expr) {
        if !self.values(body, expr).is_tagged() {
            return;
        }
        self.exact.insert(std::ptr::from_ref(expr).addr());
        match expr {
            Expr::This => self.make_exact(self.first_holders[body.0]),
            Expr::Variable(variable) => self.make_exact(self.variable_holder(body, *variable)),
            Expr::Call(function, _)
            | Expr::Shortcut(Shortcut::Walk { function, .. } | Shortcut::ByType(function), _) => {
                self.make_exact(self.result_holder(self.function(*function)))
            }
            Expr::Attribute(_, id) => self.need_exact_derivations(&self.schema[*id].name),
            Expr::AttributeNamed(_, name) => self.need_exact_derivations(name),
            Expr::Typed(inner, ..) | Expr::AsKind(inner, ..) => self.need_exact(body, inner),
            Expr::WithBounds(operands, _) => self.need_exact(body, &operands[0]),
            Expr::Operation(Operation::Nvl | Operation::AsReal, operands) => {
                operands.iter().for_each(|one| self.need_exact(body, one))
            }
            Expr::Fallback(both) => both.iter().for_each(|one| self.need_exact(body, one)),
            _ => {}
        }
    }

    fn need_exact_derivations(&mut self, name: &str) {
        for derivation in self.namesakes.get(name).map_or(Vec::new(), |all| all.derivations.clone()) {
            self.make_exact(self.result_holder(self.routine(derivation)));
        }
    }

    /// A derived value is read as its attribute, and is held to the rules of the attribute's type.
    fn pass_on_derived_value(&mut self, routine: RoutineId) {
        let Some(&attribute) = self.derived.get(&routine) else { return };
        let values = self.result(self.routine(routine)).values;
        self.add_to_attribute(attribute, values);
        // A program that reads the attribute by name is given the integer.
        if values.may_be(WAS_INTEGER) {
            self.make_exact(self.result_holder(self.routine(routine)));
        }
        if attribute.is_checked {
            for ty in self.types_of_derivation(routine) {
                self.give_to_type_rules(self.routine(routine), ty, values, &mut Vec::new());
            }
        }
    }

    /// `seen` has the types on the way here with their values, since a type can contain itself.
    fn give_to_type_rules(
        &mut self,
        derivation: BodyId,
        ty: &Type,
        values: Values,
        seen: &mut Vec<(TypeId, Values)>,
    ) {
        let schema = self.schema;
        let id = match ty {
            Type::Aggregate(of) => {
                return self.give_to_type_rules(derivation, &of.element, values.elements(), seen);
            }
            Type::Defined(id) if !seen.contains(&(*id, values)) => *id,
            _ => return,
        };
        seen.push((id, values));
        for rule in &schema[id].rules {
            let this = self.first_holders[rule.routine.index()];
            self.add(this, values.without(UNSET));
            self.depend(derivation, this);
            if self.holders[this].is_exact {
                self.make_exact(self.result_holder(derivation));
            }
        }
        match &schema[id].underlying {
            Underlying::Type(inner) => self.give_to_type_rules(derivation, inner, values, seen),
            // The runtime gives the rules of any other member only a value that fits the member.
            Underlying::Select(members) => {
                for select in members
                    .iter()
                    .filter_map(|member| member.defined_type())
                    .filter(|&ty| schema.is_select(ty))
                {
                    self.give_to_type_rules(derivation, &Type::Defined(select), values, seen);
                }
            }
            Underlying::Enumeration(_) => {}
        }
    }
}

/// The elements of `[a, b, c]`, if it has any and they are literals of one sort.
pub(crate) fn literals(aggregate: &Expr) -> Option<&[Expr]> {
    let Expr::Aggregate(items) = aggregate else { return None };
    let first = items
        .first()
        .filter(|first| matches!(first, Expr::Integer(_) | Expr::Real(_) | Expr::Text(_) | Expr::Item(..)))?;
    items.iter().all(|item| std::mem::discriminant(item) == std::mem::discriminant(first)).then_some(items)
}
