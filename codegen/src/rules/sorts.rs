//! Which Rust type holds each value.
//!
//! A declared type does not settle it: any attribute can be `?`, or wrong in a faulty file, and then
//! the rule must still give the interpreter's verdict. So a value is plain only where that is certain.

use express_sema::ir::{Body, Condition, Expr, Node, Operation, Predicate, Shortcut, Statement, Variable};
use proc_macro2::TokenStream;
use quote::quote;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Integer,
    /// `Option<i64>`, where `None` is `?`.
    MaybeInteger,
    Real,
    Text,
    Bool,
    Logical,
    /// `Val`, which holds anything.
    Value,
}

impl Sort {
    fn with(self, other: Sort) -> Sort {
        match (self, other) {
            _ if self == other => self,
            (Sort::Integer | Sort::MaybeInteger, Sort::Integer | Sort::MaybeInteger) => Sort::MaybeInteger,
            (Sort::Bool | Sort::Logical, Sort::Bool | Sort::Logical) => Sort::Logical,
            _ => Sort::Value,
        }
    }

    /// What makes a `Val` of it.
    pub fn constructor(self) -> TokenStream {
        match self {
            Sort::Integer => quote!(Val::integer),
            Sort::Real => quote!(Val::real),
            Sort::Text => quote!(Val::text),
            _ => quote!(Val::from),
        }
    }
}

/// What is known of one variable.
#[derive(Clone, Copy, Default)]
struct Known {
    /// `None` for what the code is given: parameters and elements.
    sort: Option<Sort>,
    is_changed: bool,
    is_aggregate: bool,
    is_small: bool,
}

pub(super) struct Sorts(Vec<Known>);

impl Sorts {
    pub fn new(body: &Body, parameters: usize) -> Sorts {
        let mut sorts = Sorts(vec![Known::default(); body.variables.len()]);
        let mut statements = Vec::new();
        Node::Block(&body.statements).for_each(&mut |node| {
            if let Node::Statement(statement) = node {
                statements.push(statement);
            }
        });
        for statement in &statements {
            if let Statement::Assign(variable, ..) | Statement::Append(variable, _) = statement {
                sorts.0[*variable].is_changed = true;
            }
        }
        sorts.0[..parameters].iter_mut().for_each(|known| known.sort = Some(Sort::Value));
        // A sort only ever widens, so this ends.
        while statements.iter().filter(|statement| sorts.widen(statement)).count() > 0 {}
        sorts
    }

    /// Returns whether the statement's variable got another sort.
    fn widen(&mut self, statement: &Statement) -> bool {
        let (variable, sort) = match statement {
            Statement::Declare(variable, value) => {
                self.0[*variable].is_aggregate = !self.is_changed(*variable) && self.is_aggregate(value);
                (*variable, self.of(value))
            }
            Statement::Assign(variable, path, value) if path.is_empty() => (*variable, self.of(value)),
            Statement::Append(variable, addition) if self.of(addition) == Sort::Integer => {
                let is_sum = self.variable(*variable) == Sort::Integer;
                (*variable, if is_sum { Sort::Integer } else { Sort::Value })
            }
            Statement::Loop(Some((variable, range)), _) if self.is_whole(*variable, range) => {
                self.0[*variable].is_small =
                    self.is_small(&range[0]) && matches!(range[2], Expr::Integer(1 | -1));
                (*variable, Sort::Integer)
            }
            _ => match Node::Statement(statement).target() {
                Some(variable) => (variable, Sort::Value),
                None => return false,
            },
        };
        let known = &mut self.0[variable].sort;
        let wider = Some(known.map_or(sort, |known| known.with(sort)));
        std::mem::replace(known, wider) != wider
    }

    fn is_whole(&self, counter: Variable, [from, _, step]: &[Expr; 3]) -> bool {
        let starts_whole = matches!(self.of(from), Sort::Integer | Sort::MaybeInteger)
            || matches!(
                from,
                Expr::Operation(Operation::LoIndex | Operation::HiIndex | Operation::Length, _)
            );
        starts_whole && self.of(step) == Sort::Integer && !self.is_changed(counter)
    }

    pub fn variable(&self, variable: Variable) -> Sort {
        self.0[variable].sort.unwrap_or(Sort::Value)
    }

    pub fn is_changed(&self, variable: Variable) -> bool {
        self.0[variable].is_changed
    }

    pub fn of(&self, expr: &Expr) -> Sort {
        match expr {
            Expr::Integer(_) => Sort::Integer,
            Expr::Real(_) => Sort::Real,
            Expr::Text(_) => Sort::Text,
            Expr::Variable(variable) => self.variable(*variable),
            Expr::Logical(condition) if self.is_bool(condition) => Sort::Bool,
            Expr::Logical(_) => Sort::Logical,
            Expr::Operation(Operation::SizeOf, of) if self.is_aggregate(&of[0]) => Sort::Integer,
            Expr::Operation(Operation::SizeOf, _) | Expr::Count(..) => Sort::MaybeInteger,
            Expr::Operation(Operation::Add | Operation::Subtract | Operation::Multiply, operands)
                if self.are_integers(operands) =>
            {
                Sort::Integer
            }
            _ => Sort::Value,
        }
    }

    pub fn are_integers(&self, operands: &[Expr]) -> bool {
        operands.iter().rev().all(|operand| self.of(operand) == Sort::Integer)
    }

    /// Whether Rust's own operators apply. It would take two literals for `i32`.
    pub fn are_plain_integers(&self, operands: &[Expr]) -> bool {
        self.are_integers(operands) && !operands.iter().all(|operand| matches!(operand, Expr::Integer(_)))
    }

    /// Whether the sum of two such cannot overflow. No run lasts for 2^60 turns of a loop.
    pub fn is_small(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Integer(value) => i32::try_from(*value).is_ok(),
            Expr::Variable(variable) => self.0[*variable].is_small,
            _ => matches!(expr, Expr::Operation(Operation::SizeOf, _)),
        }
    }

    /// Whether it is never `UNKNOWN`.
    pub fn is_bool(&self, condition: &Condition) -> bool {
        match condition {
            Condition::Literal(value) => value.is_some(),
            Condition::Value(value) => self.of(value) == Sort::Bool,
            Condition::IsA(..) | Condition::Predicate(Predicate::Exists, _) => true,
            Condition::Predicate(predicate, operands) => {
                is_comparison(*predicate) && self.are_plain_integers(operands)
            }
            Condition::Not(inner) => self.is_bool(inner),
            Condition::And(all) | Condition::Or(all) => all.iter().all(|one| self.is_bool(one)),
            Condition::Within(..) | Condition::Xor(_) => false,
        }
    }

    /// Whether it is an aggregate, unless the evaluation has failed.
    fn is_aggregate(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Aggregate(_)
            | Expr::Extent(_)
            | Expr::PartOfExtent(_)
            | Expr::TypesAmong(..)
            | Expr::UsedAs(..) => true,
            Expr::Operation(Operation::RolesOf | Operation::TypeOf | Operation::UsedIn, _) => true,
            Expr::Shortcut(Shortcut::UsersAmong(_), _) => true,
            Expr::Query(_, of, _) | Expr::AsKind(of, ..) => self.is_aggregate(of),
            Expr::Variable(variable) => self.0[*variable].is_aggregate,
            _ => false,
        }
    }
}

/// The comparison of integers that holds just if `predicate` does not. `None` if it is no such comparison.
pub(super) fn opposite(predicate: Predicate) -> Option<Predicate> {
    Some(match predicate {
        Predicate::Equal => Predicate::NotEqual,
        Predicate::NotEqual => Predicate::Equal,
        Predicate::Less => Predicate::GreaterOrEqual,
        Predicate::LessOrEqual => Predicate::Greater,
        Predicate::Greater => Predicate::LessOrEqual,
        Predicate::GreaterOrEqual => Predicate::Less,
        _ => return None,
    })
}

/// Whether Rust has an operator for it.
pub(super) fn is_comparison(predicate: Predicate) -> bool {
    opposite(predicate).is_some()
}
