//! Rules and algorithms in a form that can be compared across schemas: names for ids, numbers for
//! variables, and one order for operands whose order does not matter.

use crate::ir::{Operation, Predicate};

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Term {
    pub head: Head,
    pub operands: Vec<Term>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Head {
    /// `None` is `UNKNOWN`.
    Logical(Option<bool>),
    Integer(i64),
    /// Its bits.
    Real(u64),
    Operation(Operation),
    Predicate(Predicate),
    Not,
    And,
    Or,
    /// Whether its operand is `TRUE`.
    Holds,
    Aggregate,
    /// An extent, or the users of an instance. It is never `?`.
    Population(String),
    /// Of a source and a test.
    Query,
    Call(String),
    Defect,
    Block,
    /// Of a test and two blocks.
    If,
    Return,
    /// What is only ever compared for equality.
    Other(&'static str, String),
}

impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term::new(Head::Logical(Some(value)), [])
    }
}

impl Term {
    /// The simplest term of that meaning that is evident.
    pub fn new(head: Head, operands: impl IntoIterator<Item = Term>) -> Term {
        use Predicate::*;
        let mut operands = Vec::from_iter(operands);
        let heads: Vec<_> = operands.iter().take(2).map(|operand| &operand.head).collect();
        match (&head, &heads[..]) {
            (Head::Predicate(Greater), _) => {
                return Term::new(Head::Predicate(Less), operands.into_iter().rev());
            }
            (Head::Predicate(GreaterOrEqual), _) => {
                return Term::new(Head::Predicate(LessOrEqual), operands.into_iter().rev());
            }
            (Head::Predicate(Equal), [Head::Integer(a), Head::Integer(b)]) => return (a == b).into(),
            (Head::Predicate(Less), [Head::Integer(a), Head::Integer(b)]) => return (a < b).into(),
            (Head::Predicate(LessOrEqual), [Head::Integer(a), Head::Integer(b)]) => return (a <= b).into(),
            (Head::Predicate(Equal | NotEqual | Same | NotSame), _) => operands.sort(),
            (Head::Predicate(In), [_, Head::Aggregate]) => operands[1].operands.sort(),
            (Head::Operation(Operation::Negate), [Head::Integer(value @ 0..)]) => {
                return Term::new(Head::Integer(-value), []);
            }
            (Head::Operation(Operation::Negate), [Head::Real(bits)]) => {
                return Term::new(Head::Real(bits ^ 1 << 63), []);
            }
            (Head::Operation(Operation::SizeOf), _) if operands[0].is_empty() => {
                return Term::new(Head::Integer(0), []);
            }
            (Head::Query, _) if operands[0].is_empty() => return Term::empty(),
            (Head::Query, [Head::Population(_), Head::Logical(Some(false))]) => return Term::empty(),
            (Head::Not, [Head::Logical(value)]) => {
                return Term::new(Head::Logical(value.map(|value| !value)), []);
            }
            (Head::Not, [Head::Not]) => return operands.remove(0).operands.remove(0),
            (Head::Holds, [Head::Logical(value)]) => return (*value == Some(true)).into(),
            (Head::And | Head::Or, _) => return junction(head, operands),
            (Head::If, [Head::Logical(Some(value)), _]) => {
                return operands.remove(if *value { 1 } else { 2 });
            }
            (Head::Block, _) => operands = flattened(&head, operands),
            _ => {}
        }
        Term { head, operands }
    }

    pub fn empty() -> Term {
        Term::new(Head::Aggregate, [])
    }

    pub fn is_empty(&self) -> bool {
        self.head == Head::Aggregate && self.operands.is_empty()
    }

    /// Its parts whose evaluation can end in an error.
    pub fn hazards(&self) -> Vec<&Term> {
        use Operation::*;
        match self.head {
            Head::Call(_)
            | Head::Defect
            | Head::Operation(
                Acos | Asin | Atan | Div | Divide | Log | Log10 | Log2 | Modulo | Power | Sqrt,
            ) => vec![self],
            _ => self.operands.iter().flat_map(Term::hazards).collect(),
        }
    }
}

fn flattened(head: &Head, operands: Vec<Term>) -> Vec<Term> {
    operands.into_iter().flat_map(|one| if one.head == *head { one.operands } else { vec![one] }).collect()
}

/// What can fail keeps its order, since one operand may guard the next.
fn junction(head: Head, operands: Vec<Term>) -> Term {
    let neutral = head == Head::And;
    let mut operands = flattened(&head, operands);
    operands.retain(|one| *one != neutral.into());
    if operands.contains(&(!neutral).into()) {
        return (!neutral).into();
    }
    let (mut operands, hazardous): (Vec<_>, Vec<_>) =
        operands.into_iter().partition(|one| one.hazards().is_empty());
    operands.sort();
    operands.extend(hazardous);
    match operands.len() {
        0 => neutral.into(),
        1 => operands.remove(0),
        _ => Term { head, operands },
    }
}
