//! The values that an expression can have, given what its variables and the functions that it calls can.
//!
//! An operation that fails gives `?`, which is not counted here: the evaluation has failed then, and nothing
//! that follows matters.

use express_sema::ir::{Condition, Expr, Operation, Predicate, Shortcut};
use express_sema::model::{AggregateKind, AttributeId, EntityId};

use super::values::*;
use super::{BodyId, HolderId, Inference};

impl Inference<'_> {
    pub fn values(&self, body: BodyId, expr: &Expr) -> Values {
        let of = |inner: &Expr| self.values(body, inner);
        match expr {
            Expr::Unset => UNSET.into(),
            Expr::Integer(_) => INTEGER.into(),
            Expr::Real(_) => REAL.into(),
            Expr::Text(_) => TEXT.into(),
            Expr::Bits(_) => BINARY.into(),
            Expr::Item(..) => (ITEM | TAGGED).into(),
            Expr::Logical(condition) => (BOOLEAN | UNKNOWN.when(!self.is_two_valued(body, condition))).into(),
            Expr::This => self.this(body).values,
            Expr::Variable(variable) => self.variable(body, *variable).values,
            Expr::Constant(routine) => self.result(self.routine(*routine)).values,
            Expr::Call(function, _) => self.result(self.function(*function)).values,
            Expr::Extent(entity) | Expr::PartOfExtent(entity) | Expr::UsedAs(_, entity, _) => {
                instances_of(*entity)
            }
            Expr::Attribute(owner, id) => self.attribute(of(owner), Some(*id), &self.schema[*id].name),
            Expr::AttributeNamed(owner, name) => self.attribute(of(owner), None, name),
            Expr::Group(whole, entity) => of(whole).only(ENTITY).known_to_be(*entity) | UNSET,
            Expr::Partial(..) => (BUILT | UNSET).into(),
            Expr::Construct(..) => BUILT.into(),
            Expr::TypesAmong(..) => Values::from(MADE_TEXT).in_aggregate(),
            Expr::Operation(operation, operands) => self.operation(body, *operation, operands),
            Expr::Aggregate(items) => {
                items.iter().fold(Values::default(), |all, item| all | of(item)).in_aggregate()
            }
            Expr::Query(_, source, _) => aggregates(of(source)),
            Expr::Count(..) => (INTEGER | UNSET).into(),
            Expr::AsKind(value, depth, AggregateKind::Array) => of(value).changed_at(*depth, &with_gaps),
            Expr::AsKind(value, ..) => of(value),
            Expr::WithBounds(operands, depth) => of(&operands[0]).changed_at(*depth, &with_gaps),
            Expr::Typed(value, depth, _) => of(value).changed_at(*depth, &|values| values | TAGGED),
            Expr::Defect(_) => Values::default(),
            Expr::Shortcut(shortcut, operands) => self.shortcut(body, shortcut, operands),
            Expr::Fallback(both) => of(&both[0]) | of(&both[1]),
        }
    }

    /// Whether it is never `UNKNOWN`.
    pub fn is_two_valued(&self, body: BodyId, condition: &Condition) -> bool {
        use Predicate::*;
        let are = |operands: &[Expr], sorts| {
            operands.iter().all(|operand| self.values(body, operand).is_only(sorts))
        };
        match condition {
            Condition::Literal(value) => value.is_some(),
            Condition::Value(value) => self.values(body, value).is_only(BOOLEAN),
            Condition::IsA(..) | Condition::Predicate(Exists, _) => true,
            Condition::Predicate(
                Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual,
                operands,
            ) => are(operands, NUMBER),
            Condition::Predicate(Same | NotSame, operands) => are(operands, INSTANCE),
            Condition::Not(inner) => self.is_two_valued(body, inner),
            Condition::And(all) | Condition::Or(all) => all.iter().all(|one| self.is_two_valued(body, one)),
            Condition::Predicate(..) | Condition::Within(..) | Condition::Xor(_) => false,
        }
    }

    /// Where the values of an attribute come from, if the owner is an instance of the model. One that may lack
    /// the attribute is asked for any of its name.
    pub(super) fn attribute_holder(
        &self,
        owner: Values,
        id: Option<AttributeId>,
        name: &str,
    ) -> Option<HolderId> {
        match id.zip(owner.entity()) {
            Some((id, entity)) if self.schema[entity].ancestry.contains(&id.entity) => {
                Some(self.attributes[&id])
            }
            _ => self.namesakes.get(name).map(|namesakes| namesakes.read),
        }
    }

    pub(super) fn attribute(&self, owner: Values, id: Option<AttributeId>, name: &str) -> Values {
        let read = self.attribute_holder(owner, id, name).filter(|_| owner.may_be(ENTITY));
        let constructed =
            owner.may_be(BUILT).then(|| self.namesakes.get(name)).flatten().map(|all| all.constructed);
        read.into_iter()
            .chain(constructed)
            .fold(UNSET.into(), |all, holder| all | self.holders[holder].values)
    }

    fn operation(&self, body: BodyId, operation: Operation, operands: &[Expr]) -> Values {
        use Operation::*;
        let of = |at: usize| self.values(body, &operands[at]);
        let are_numbers = || (0..operands.len()).all(|at| of(at).is_only(NUMBER));
        match operation {
            Add | Visit => sum(of(0), of(1)),
            Subtract | Multiply => {
                let (left, right) = (of(0), of(1));
                let others = if operation == Multiply { right.only(AGGREGATE) } else { Values::default() };
                arithmetic(left, right) | left.only(AGGREGATE) | others
            }
            Power if matches!(operands[1], Expr::Integer(0..)) => arithmetic(of(0), of(1)),
            Power => arithmetic(of(0), of(1)) | REAL,
            Negate | Abs => arithmetic(of(0), INTEGER.into()),
            Div | Modulo => (INTEGER | UNSET.when(!are_numbers())).into(),
            Divide | Acos | Asin | Atan | Cos | Exp | Log | Log10 | Log2 | Sin | Sqrt | Tan => {
                (REAL | UNSET.when(!are_numbers())).into()
            }
            SizeOf => (INTEGER | UNSET.when(!of(0).is_only(AGGREGATE))).into(),
            Blength | Length | HiBound | HiIndex | LoBound | LoIndex => (INTEGER | UNSET).into(),
            Value => (NUMBER | UNSET).into(),
            Format => (MADE_TEXT | UNSET).into(),
            AsReal => of(0).as_reals(),
            Nvl => of(0).without(UNSET) | of(1),
            Index | Slice => {
                let whole = of(0);
                let parts = whole.only(TEXT | MADE_TEXT | BINARY) | UNSET;
                if operation == Index { parts | whole.elements() } else { parts }
            }
            Repeated => of(0).in_aggregate() | UNSET,
            Insert => of(0).only(AGGREGATE) | of(1).in_aggregate() | UNSET,
            Remove => of(0).only(AGGREGATE) | UNSET,
            Offenders | SetOf => of(0),
            Combine => (BUILT | UNSET).into(),
            TypeOf | RolesOf => Values::from(TEXT | MADE_TEXT).in_aggregate(),
            UsedIn | InstancesIn => Values::from(INSTANCE).in_aggregate(),
        }
    }

    fn shortcut(&self, body: BodyId, shortcut: &Shortcut, operands: &[Expr]) -> Values {
        let instances = Values::from(INSTANCE).in_aggregate();
        match *shortcut {
            Shortcut::Reachable { .. } | Shortcut::Gathered { .. } => instances | UNSET,
            Shortcut::Referents(_) | Shortcut::UsersAmong(_) => instances,
            Shortcut::ExtentAmong(entity) => instances_of(entity),
            Shortcut::Matching { .. } | Shortcut::OnlyUsed(_) => self.values(body, &operands[0]),
            Shortcut::Among => self.values(body, &operands[0]) | UNSET,
            Shortcut::MatchingIndexes { .. } => Values::from(INTEGER).in_aggregate() | UNSET,
            Shortcut::Walk { function, .. } | Shortcut::ByType(function) => {
                self.result(self.function(function)).values
            }
            Shortcut::Construct(..) => BUILT.into(),
        }
    }
}

fn instances_of(entity: EntityId) -> Values {
    Values::instance_of(entity).in_aggregate()
}

/// The aggregates among them, and `?` for any other.
fn aggregates(values: Values) -> Values {
    values.only(AGGREGATE) | UNSET.when(!values.is_only(AGGREGATE))
}

/// An array has `?` for the elements that it was not given, and for those that a `QUERY` leaves out.
fn with_gaps(values: Values) -> Values {
    values.changed_at(1, &|elements| elements | UNSET)
}

fn arithmetic(left: Values, right: Values) -> Values {
    let integer = INTEGER.when(left.may_be(INTEGER) && right.may_be(INTEGER));
    let real =
        REAL.when(left.may_be(REAL) && right.may_be(NUMBER) || left.may_be(NUMBER) && right.may_be(REAL));
    (integer | real | UNSET.when(!left.is_only(NUMBER) || !right.is_only(NUMBER))).into()
}

/// `left + right`.
pub(super) fn sum(left: Values, right: Values) -> Values {
    let both = |sorts| left.may_be(sorts) && right.may_be(sorts);
    let joined = MADE_TEXT.when(both(TEXT | MADE_TEXT)) | BINARY.when(both(BINARY));
    // An operand becomes an element itself if it is no aggregate, or is one like the elements of the other.
    let added_to = |aggregate: Values, other: Values| {
        let whole = if aggregate.elements().may_be(AGGREGATE) { other } else { other.without(AGGREGATE) };
        let elements = aggregate.elements() | other.elements() | whole.without(UNSET);
        if aggregate.may_be(AGGREGATE) { elements.in_aggregate() } else { Values::default() }
    };
    arithmetic(left, right) | joined | added_to(left, right) | added_to(right, left)
}
