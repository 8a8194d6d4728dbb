//! Rules and algorithms, lowered once for both back ends.
//!
//! Names are bound, string constants are folded, and `CASE`, `ALIAS`, procedures, nested algorithms
//! and loop controls are gone. Each node is one call into the runtime. There are three sorts: an
//! [`Expr`] gives a value, a [`Condition`] a logical, and a [`Test`] a plain yes or no.
//!
//! The enums have plain tags, which the interpreter reads faster than those that Rust packs into
//! unused values.

pub(crate) mod facts;
mod visit;

use serde::{Deserialize, Serialize};

pub use visit::{Node, NodeMut};

use crate::model::{AggregateKind, AttributeId, EntityId, FunctionId, Named, RoutineId, Type, TypeId};

/// An index into [`Body::variables`].
pub type Variable = usize;

/// The name of the variable in which a `CASE` holds its value. The generator looks for a better one.
pub const CASE_SELECTOR: &str = "selector";

/// What is declared of a [`Variable`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Local {
    pub name: String,
    /// The interpreter does without.
    #[serde(skip)]
    pub ty: Type,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Body {
    /// Parameters first.
    pub variables: Vec<Local>,
    pub statements: Vec<Statement>,
    /// Whether it nests so deep that walking it needs more stack than usual.
    pub is_deep: bool,
    /// Whether it is a global rule that holds just if it holds for each [`Expr::PartOfExtent`].
    pub is_divisible: bool,
}

/// Gives `change` the body of each routine and function in turn. The schema lacks that body meanwhile.
pub fn change_bodies(schema: &mut crate::Schema, change: impl Fn(&crate::Schema, &mut Body)) {
    for at in 0..schema.routines.len() {
        let mut body = std::mem::take(&mut schema.routines[at].body);
        change(schema, &mut body);
        schema.routines[at].body = body;
    }
    for at in 0..schema.functions.len() {
        let mut body = std::mem::take(&mut schema.functions[at].body);
        change(schema, &mut body);
        schema.functions[at].body = body;
    }
}

/// A rule, derivation, bound or constant.
#[derive(Debug, Clone)]
pub struct Routine {
    /// `owner.label`, or a constant's name.
    pub name: String,
    /// The same, in the author's letter case.
    pub spelled: String,
    pub kind: RoutineKind,
    /// Its expression, without remarks.
    pub text: String,
    pub remarks: String,
    pub body: Body,
    /// The first warning about it, or about something that it evaluates.
    pub warning: Option<String>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum RoutineKind {
    Rule,
    Derivation,
    Bound,
    Constant,
}

/// A function; or a procedure, which returns an aggregate of its `VAR` parameters.
#[derive(Debug, Clone, Default)]
pub struct Function {
    pub name: String,
    /// The same, in the author's letter case.
    pub spelled: String,
    /// Its declaration, without remarks.
    pub text: String,
    pub remarks: String,
    pub parameters: usize,
    pub calling: Calling,
    pub body: Body,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Calling {
    /// Its results are remembered.
    #[default]
    Remembered,
    /// With no step counted and no result remembered. Only planning chooses it.
    Direct,
    /// It may change the entity values of its caller.
    Procedure,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[repr(u8)]
pub enum Statement {
    Declare(Variable, Expr),
    Assign(Variable, Vec<Step>, Expr),
    /// `variable := variable + addition`.
    Append(Variable, Expr),
    /// The first arm whose test holds, or else the last block.
    If(Vec<(Test, Vec<Statement>)>, Vec<Statement>),
    /// The variable, with its first value, limit and step, if the loop counts.
    Loop(Option<(Variable, Box<[Expr; 3]>)>, Vec<Statement>),
    /// A loop over the elements of an aggregate. Only planning makes it.
    Each(Variable, Expr, Vec<Statement>),
    Break,
    Continue,
    Return(Expr),
}

/// Whether what follows these statements cannot be reached from them.
pub fn always_leaves(statements: &[Statement]) -> bool {
    match statements.last() {
        Some(Statement::Return(_) | Statement::Break | Statement::Continue) => true,
        Some(Statement::If(arms, otherwise)) => {
            always_leaves(otherwise) && arms.iter().all(|arm| always_leaves(&arm.1))
        }
        _ => false,
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Step {
    Index(Expr),
    Slice(Expr, Expr),
    Attribute(AttributeId),
    Named(String),
}

impl Step {
    pub(crate) fn indexes_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Step::Index(index) => vec![index],
            Step::Slice(first, last) => vec![first, last],
            Step::Attribute(_) | Step::Named(_) => Vec::new(),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[repr(u8)]
pub enum Expr {
    Unset,
    Integer(i64),
    Real(f64),
    Text(String),
    /// Noughts and ones.
    Bits(String),
    /// With the item in upper case.
    Item(TypeId, String),
    Logical(Box<Condition>),
    This,
    Variable(Variable),
    Constant(RoutineId),
    Extent(EntityId),
    /// The part of an extent that this evaluation of a divisible rule is to look at.
    PartOfExtent(EntityId),
    Attribute(Box<Expr>, AttributeId),
    AttributeNamed(Box<Expr>, String),
    Group(Box<Expr>, EntityId),
    Partial(Box<Expr>, EntityId),
    UsedAs(Box<Expr>, EntityId, AttributeId),
    TypesAmong(Box<Expr>, Vec<Named>),
    Operation(Operation, Vec<Expr>),
    Aggregate(Vec<Expr>),
    Query(Variable, Box<Expr>, Box<Test>),
    Call(FunctionId, Vec<Expr>),
    Construct(EntityId, Vec<(AttributeId, Expr)>),
    /// The value, with the aggregates at some depth in it made of this kind.
    AsKind(Box<Expr>, u32, #[serde(with = "StoredKind")] AggregateKind),
    /// The value and two bounds, likewise.
    WithBounds(Box<[Expr; 3]>, u32),
    /// The value, with what lies at some depth in it given this type.
    Typed(Box<Expr>, u32, TypeId),
    /// What the schema gets wrong here. Reaching it fails the evaluation.
    Defect(String),

    // Only planning makes the rest.
    /// The size of a [`Expr::Query`], counted no further than the limit.
    Count(Variable, Box<Expr>, Box<Test>, Option<usize>),
    Shortcut(Shortcut, Vec<Expr>),
    /// The first, or if that is `?` the second.
    Fallback(Box<[Expr; 2]>),
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "AggregateKind")]
enum StoredKind {
    Array,
    Bag,
    List,
    Set,
}

/// An operation of the runtime that a plan uses, with the functions that it cut out for it. The
/// method of `Cx` of the same name says what each does.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[repr(u8)]
pub enum Shortcut {
    /// Of a start and the visited instances.
    Reachable { next: FunctionId, most: Option<usize> },
    /// Of a start.
    Gathered { next: FunctionId, own: FunctionId },
    /// Of the function's arguments.
    Walk { function: FunctionId, visited: usize },
    /// Of a source and the value that is looked for.
    Matching { key: FunctionId, how: Match },
    /// Likewise.
    MatchingIndexes { key: FunctionId, how: Match },
    /// Of a set and of candidates.
    Among,
    /// Of a set of candidates.
    ExtentAmong(EntityId),
    /// Of an extent.
    OnlyUsed(Vec<(EntityId, AttributeId)>),
    /// Of an aggregate of users.
    Referents(AttributeId),
    /// Of an instance.
    UsersAmong(Vec<EntityId>),
    /// Of a value.
    ByType(FunctionId),
    /// Of a value for each attribute. The method is `construct_complex`.
    Construct(Vec<EntityId>, Vec<AttributeId>),
}

/// As the runtime's type of this name.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Match {
    Same,
    Equal,
    Holds,
    Within,
    Meets,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[repr(u8)]
pub enum Condition {
    /// `None` is `UNKNOWN`.
    Literal(Option<bool>),
    Value(Expr),
    Predicate(Predicate, Vec<Expr>),
    IsA(Expr, Named),
    /// Low, item and high, and whether each bound is included.
    Within(Box<[Expr; 3]>, [bool; 2]),
    Not(Box<Condition>),
    And(Vec<Condition>),
    Or(Vec<Condition>),
    Xor(Box<[Condition; 2]>),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[repr(u8)]
pub enum Test {
    /// The condition is `TRUE`, or is `FALSE`.
    Is(Condition, bool),
    Not(Box<Test>),
    All(Vec<Test>),
    Any(Vec<Test>),
}

/// Calls `$then!` with every operation and predicate: its variant, the method of the runtime's `Cx`
/// that does it, and its operands. This one list keeps the back ends in step.
#[doc(hidden)]
#[macro_export]
macro_rules! with_operations {
    ($then:ident) => {
        $then! {
            Operation {
                Abs abs(a), Acos acos(a), Add add(a, b), AsReal as_real(a), Asin asin(a), Atan atan(a, b), Blength blength(a),
                Combine combine(a, b), Cos cos(a), Div div(a, b), Divide divide(a, b), Exp exp(a),
                Format format(a, b), HiBound hi_bound(a), HiIndex hi_index(a), Index index(a, b),
                Insert insert(a, b, c), InstancesIn instances_in(a), Length length(a), LoBound lo_bound(a), LoIndex lo_index(a), Log log(a),
                Log10 log10(a), Log2 log2(a), Modulo modulo(a, b), Multiply multiply(a, b), Negate negate(a),
                Nvl nvl(a, b), Offenders offenders(a), Power power(a, b), Remove remove(a, b),
                Repeated repeated(a, b), RolesOf roles_of(a), SetOf set_of(a), Sin sin(a), SizeOf size_of(a),
                Slice slice(a, b, c), Sqrt sqrt(a), Subtract subtract(a, b), Tan tan(a), TypeOf type_of(a),
                UsedIn used_in(a, b), Value value(a), Visit visit(a, b)
            }
            Predicate {
                Equal eq(a, b), EqualAsGroup eq_as_group(a, b, c), Exists exists(a), Greater gt(a, b), GreaterOrEqual ge(a, b), In is_in(a, b),
                Less lt(a, b), LessOrEqual le(a, b), Like like(a, b), NotEqual ne(a, b), NotSame not_same(a, b),
                Odd odd(a), Same same(a, b), ValueIn value_in(a, b), ValueUnique value_unique(a),
                Visited is_visited(a, b)
            }
        }
    };
}

macro_rules! declare {
    ($($sort:ident { $($variant:ident $method:ident($($operand:ident),*)),* })*) => {$(
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum $sort {
            $($variant),*
        }

        impl $sort {
            pub fn method(self) -> &'static str {
                match self {
                    $($sort::$variant => stringify!($method)),*
                }
            }

            pub(crate) fn arity(self) -> usize {
                match self {
                    $($sort::$variant => [$(stringify!($operand)),*].len()),*
                }
            }
        }
    )*};
}

with_operations!(declare);

impl From<Condition> for Expr {
    fn from(condition: Condition) -> Expr {
        match condition {
            Condition::Value(value) => value,
            _ => Expr::Logical(Box::new(condition)),
        }
    }
}

impl From<Expr> for Condition {
    fn from(value: Expr) -> Condition {
        match value {
            Expr::Logical(condition) => *condition,
            _ => Condition::Value(value),
        }
    }
}

impl Test {
    /// Asking for one outcome only lets `AND` and `OR` stop at `UNKNOWN` as well.
    pub(crate) fn of(condition: Condition, wanted: bool) -> Test {
        let each = |all: Vec<Condition>| all.into_iter().map(|one| Test::of(one, wanted)).collect();
        match (condition, wanted) {
            (Condition::Not(inner), _) => Test::of(*inner, !wanted),
            (Condition::And(all), true) | (Condition::Or(all), false) => Test::All(each(all)),
            (Condition::And(all), false) | (Condition::Or(all), true) => Test::Any(each(all)),
            (other, _) => Test::Is(other, wanted),
        }
    }
}
