//! What each check of the new schema can see, through all that it calls and derives.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::side::{Side, closure};
use crate::ir::*;
use crate::model::*;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Seen<'s> {
    Function(FunctionId),
    Routine(RoutineId),
    Attribute(AttributeId),
    /// Whichever attribute has that name, now or later.
    Named(&'s str),
    /// Values of that defined type.
    Values(TypeId),
    /// Whether a value has that entity or type.
    IsA(&'s str),
    /// A string that is the name of an entity or type, or ends in one.
    Mention(&'s str),
    /// `TYPEOF`, against strings that are put together at run time.
    NamedTypes,
    /// `TYPEOF`, with no string to narrow it.
    AllTypes,
    /// Any reference to an instance, or the role that it has.
    Users,
    Roles,
    /// The order of enumeration items.
    Order,
    /// What kind an aggregate is.
    Kinds,
    /// The bounds that an aggregate is declared with.
    Bounds,
    /// Whether a number is an integer.
    Wholeness,
    /// Every attribute of instances, by comparing them for equal values.
    Contents,
}

/// The checks by name, each with what it sees.
pub(super) struct Sight<'s>(Vec<(String, BTreeSet<Seen<'s>>)>);

impl<'s> Sight<'s> {
    /// `is_idle` tells the rules that hold for any old data.
    pub fn new(side: &Side<'s>, inhabited: &FxHashSet<&str>, is_idle: impl Fn(RoutineId) -> bool) -> Self {
        let schema = side.schema;
        let mut declared = FxHashMap::<_, Vec<_>>::default();
        for attribute in schema.entities.iter().flat_map(|entity| &entity.attributes) {
            let names = BTreeSet::from([attribute.name.as_str(), &schema[attribute.id].name]);
            for name in names {
                declared.entry(name).or_default().push(attribute);
            }
        }
        let reader = Reader { side, declared };
        let mut known = FxHashMap::default();
        let mut reach = |start: Vec<Seen<'s>>| {
            let mut all =
                closure(start, |seen| known.entry(seen).or_insert_with(|| reader.behind(seen)).clone());
            if all.contains(&Seen::NamedTypes) {
                let mentioned = all.iter().filter_map(|seen| {
                    if let Seen::Mention(name) = *seen { Some(Seen::IsA(name)) } else { None }
                });
                let mentioned = Vec::from_iter(mentioned);
                all.extend(mentioned.is_empty().then_some(Seen::AllTypes).into_iter().chain(mentioned));
            }
            all
        };
        Sight(
            checks(side, inhabited, is_idle).into_iter().map(|(name, start)| (name, reach(start))).collect(),
        )
    }

    /// The checks for which `test` holds.
    pub fn witnesses(&self, test: impl Fn(&BTreeSet<Seen<'s>>) -> bool) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |check| test(&check.1)).map(|check| check.0.as_str())
    }
}

/// Each check that old data can meet, with what it looks at first.
fn checks<'s>(
    side: &Side<'s>,
    inhabited: &FxHashSet<&str>,
    is_idle: impl Fn(RoutineId) -> bool,
) -> Vec<(String, Vec<Seen<'s>>)> {
    let schema = side.schema;
    let mut checks = Vec::new();
    let mut add_rules = |owner: &str, rules: &[Rule], this: Option<Seen<'s>>| {
        for rule in rules.iter().filter(|rule| !is_idle(rule.routine)) {
            checks.push((
                format!("{owner}.{}", rule.label),
                this.into_iter().chain([Seen::Routine(rule.routine)]).collect(),
            ));
        }
    };
    let entities = || schema.entities.iter().filter(|entity| inhabited.contains(entity.naming.name.as_str()));
    entities().for_each(|entity| add_rules(&entity.naming.name, &entity.rules, None));
    for ty in schema.type_ids() {
        add_rules(&schema[ty].naming.name, &schema[ty].rules, Some(Seen::Values(ty)));
    }
    schema.global_rules.iter().for_each(|rule| add_rules(&rule.name, &rule.rules, None));
    for entity in entities() {
        let name = |label: &str| format!("{}.{label}", entity.naming.name);
        for rule in &entity.unique_rules {
            let attributes = rule.attributes.iter().map(|&id| Seen::Attribute(id));
            // Two large integers can be the same real.
            checks.push((name(&rule.label), attributes.chain([Seen::Kinds, Seen::Wholeness]).collect()));
        }
        for attribute in &entity.attributes {
            let is_counted = matches!(attribute.source, ValueSource::Inverse(_))
                && super::inverses::limits(&attribute.ty) != (Bound::Fixed(0), Bound::Open);
            let value = (is_counted || attribute.is_checked).then_some(Seen::Attribute(attribute.id));
            let start: Vec<_> = value.into_iter().chain(computed_bounds(&attribute.ty)).collect();
            if !start.is_empty() {
                checks.push((name(&attribute.name), start));
            }
        }
    }
    for ty in &schema.types {
        let Underlying::Type(underlying) = &ty.underlying else { continue };
        checks.extend(
            Some((ty.naming.name.clone(), computed_bounds(underlying))).filter(|check| !check.1.is_empty()),
        );
    }
    checks
}

fn computed_bounds<'s>(ty: &Type) -> Vec<Seen<'s>> {
    let computed =
        |bound| if let Bound::Computed(routine) = bound { Some(Seen::Routine(routine)) } else { None };
    match ty {
        Type::Simple(_, Some(width)) => Vec::from_iter(computed(width.most)),
        Type::Aggregate(of) => {
            [of.low, of.high].into_iter().filter_map(computed).chain(computed_bounds(&of.element)).collect()
        }
        _ => Vec::new(),
    }
}

struct Reader<'r, 's> {
    side: &'r Side<'s>,
    /// The declarations of attributes, by name.
    declared: FxHashMap<&'s str, Vec<&'s Attribute>>,
}

impl<'s> Reader<'_, 's> {
    /// What is seen with `seen`.
    fn behind(&self, seen: Seen<'s>) -> Vec<Seen<'s>> {
        let schema = self.side.schema;
        let mut all = Vec::new();
        let values = |named: Option<Named>| named?.defined_type().map(Seen::Values);
        match seen {
            Seen::Function(function) => self.body(&schema[function].body, &mut all),
            Seen::Routine(routine) => self.body(&schema[routine].body, &mut all),
            Seen::Named(name) => {
                all.extend(self.declared.get(name).into_iter().flatten().map(|one| Seen::Attribute(one.id)))
            }
            Seen::Attribute(id) => {
                for attribute in self.declared[schema[id].name.as_str()].iter().filter(|one| one.id == id) {
                    all.extend(values(attribute.ty.named()));
                    match attribute.source {
                        ValueSource::Derived(routine) => all.push(Seen::Routine(routine)),
                        ValueSource::Inverse(forward) => {
                            all.push(Seen::Attribute(forward));
                            all.extend(attribute.ty.named().map(|users| Seen::IsA(self.side.name(users))));
                        }
                        ValueSource::Explicit { .. } => {}
                    }
                }
            }
            Seen::Values(ty) => match &schema[ty].underlying {
                Underlying::Type(inner) => all.extend(values(inner.named())),
                Underlying::Select(members) => {
                    all.extend(members.iter().filter_map(|&member| values(Some(member))))
                }
                Underlying::Enumeration(_) => {}
            },
            _ => {}
        }
        all
    }

    fn body(&self, body: &'s Body, all: &mut Vec<Seen<'s>>) {
        self.node(Node::Block(&body.statements), body, all);
    }

    fn node(&self, node: Node<'s>, body: &Body, all: &mut Vec<Seen<'s>>) {
        use Predicate::{Equal, In, NotEqual};
        if let Node::Condition(Condition::Predicate(predicate, operands)) = node {
            // Whether two values have the same types, or one has a simple type, is the same in any hierarchy.
            let values = match (predicate, &operands[..]) {
                (
                    Equal | NotEqual,
                    [Expr::Operation(Operation::TypeOf, a), Expr::Operation(Operation::TypeOf, b)],
                ) => vec![&a[0], &b[0]],
                (In, [Expr::Text(name), Expr::Operation(Operation::TypeOf, of)]) if !name.contains('.') => {
                    vec![&of[0]]
                }
                _ => Vec::new(),
            };
            if !values.is_empty() {
                all.extend(
                    [Seen::Kinds, Seen::Wholeness]
                        .into_iter()
                        .chain((*predicate != In).then_some(Seen::Contents)),
                );
                return values.into_iter().for_each(|value| self.node(value.node(), body, all));
            }
        }
        match node {
            Node::Expr(expr) => self.expr(expr, body, all),
            Node::Condition(condition) => self.condition(condition, body, all),
            Node::Statement(Statement::Loop(Some(_), _)) => all.push(Seen::Wholeness),
            Node::Statement(Statement::Append(..)) => all.push(Seen::Kinds),
            _ => {}
        }
        node.for_each_child(&mut |child| self.node(child, body, all));
    }

    fn expr(&self, expr: &'s Expr, body: &Body, all: &mut Vec<Seen<'s>>) {
        use Operation::*;
        let is_a = |&entity| Seen::IsA(self.side.entity_name(entity));
        match expr {
            Expr::Text(text) => {
                let named = text.split('.').filter_map(|word| self.side.named(&word.to_ascii_lowercase()));
                all.extend(named.map(|named| Seen::Mention(self.side.name(named))));
            }
            Expr::Item(ty, _) | Expr::Typed(_, _, ty) => all.push(Seen::Values(*ty)),
            Expr::Query(_, source, _) if matches!(**source, Expr::Operation(TypeOf, _)) => {
                all.push(Seen::AllTypes)
            }
            Expr::Constant(constant) => all.push(Seen::Routine(*constant)),
            Expr::Call(function, _) => all.push(Seen::Function(*function)),
            Expr::Attribute(_, attribute) => all.push(Seen::Attribute(*attribute)),
            Expr::AttributeNamed(_, name) => all.push(Seen::Named(name)),
            Expr::Extent(entity)
            | Expr::PartOfExtent(entity)
            | Expr::Group(_, entity)
            | Expr::Partial(_, entity) => all.push(is_a(entity)),
            Expr::UsedAs(_, entity, attribute) => all.extend([is_a(entity), Seen::Attribute(*attribute)]),
            Expr::TypesAmong(_, among) => {
                all.extend(among.iter().map(|&named| Seen::IsA(self.side.name(named))))
            }
            Expr::Operation(operation, operands) => match (operation, &operands[..]) {
                (TypeOf, _) => all.extend([Seen::NamedTypes, Seen::Kinds, Seen::Wholeness]),
                (SizeOf, [Expr::Operation(TypeOf, _)])
                | (_, [Expr::Operation(TypeOf, _), Expr::Operation(TypeOf, _)]) => all.push(Seen::AllTypes),
                (UsedIn, [_, Expr::Text(role)]) if role.is_empty() => all.push(Seen::Users),
                (UsedIn | RolesOf, _) => all.extend([Seen::Users, Seen::Roles, Seen::NamedTypes]),
                (HiBound | LoBound, _) => all.push(Seen::Bounds),
                (Index, [_, Expr::Integer(_)]) => {}
                (Div | Modulo | Format | Power | Index | Slice | Repeated, _) => all.push(Seen::Wholeness),
                (Add | Subtract | Multiply, _)
                    if !operands.iter().all(|one| self.widest_kind(one, body).is_some()) =>
                {
                    all.push(Seen::Kinds)
                }
                _ => {}
            },
            _ => {}
        }
    }

    fn condition(&self, condition: &Condition, body: &Body, all: &mut Vec<Seen<'s>>) {
        use Predicate::*;
        let is_plain = |operands: &[Expr]| operands.iter().any(|one| self.widest_kind(one, body).is_some());
        let is_item = |operands: &[Expr]| operands.iter().any(|one| matches!(one, Expr::Item(..)));
        match condition {
            Condition::IsA(_, named) => all.push(Seen::IsA(self.side.name(*named))),
            Condition::Within(operands, _) if !is_plain(&operands[..]) => all.push(Seen::Order),
            Condition::Predicate(Odd, _) => all.push(Seen::Wholeness),
            Condition::Predicate(Less | LessOrEqual | Greater | GreaterOrEqual, operands)
                if !is_plain(operands) =>
            {
                all.extend([Seen::Order, Seen::Kinds])
            }
            Condition::Predicate(_, operands) if is_plain(operands) || is_item(operands) => {}
            Condition::Predicate(Same | NotSame | In, _) => all.push(Seen::Kinds),
            Condition::Predicate(Equal | NotEqual | EqualAsGroup | ValueIn | ValueUnique, _) => {
                all.push(Seen::Contents)
            }
            _ => {}
        }
    }

    /// The simple type that a value evidently has.
    fn widest_kind(&self, expr: &Expr, body: &Body) -> Option<SimpleKind> {
        use Operation::*;
        let schema = self.side.schema;
        match expr {
            Expr::Integer(_)
            | Expr::Real(_)
            | Expr::Operation(SizeOf | HiIndex | Length | Abs | Divide | Negate | Sqrt, _) => {
                Some(SimpleKind::Number)
            }
            Expr::Text(_) => Some(SimpleKind::String),
            Expr::Logical(_) => Some(SimpleKind::Logical),
            Expr::Variable(variable) => schema.widest_kind(&body.variables[*variable].ty),
            Expr::Attribute(_, attribute) => schema.widest_kind(&schema[*attribute].ty),
            Expr::Operation(Add | Subtract | Multiply, operands) => {
                self.widest_kind(&operands[0], body).and(self.widest_kind(&operands[1], body))
            }
            _ => None,
        }
    }
}
