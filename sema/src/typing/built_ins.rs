//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

use super::tree::{BuiltIn, Expr, Kind};
use super::{Typed, Typer, simple};
use crate::ir::{Operation, Predicate};
use crate::model::{AggregateKind, SimpleKind, Type};

const OPERATIONS: [(&str, Operation); 25] = [
    ("abs", Operation::Abs),
    ("acos", Operation::Acos),
    ("asin", Operation::Asin),
    ("atan", Operation::Atan),
    ("blength", Operation::Blength),
    ("cos", Operation::Cos),
    ("exp", Operation::Exp),
    ("format", Operation::Format),
    ("hibound", Operation::HiBound),
    ("hiindex", Operation::HiIndex),
    ("length", Operation::Length),
    ("lobound", Operation::LoBound),
    ("log", Operation::Log),
    ("log10", Operation::Log10),
    ("log2", Operation::Log2),
    ("loindex", Operation::LoIndex),
    ("nvl", Operation::Nvl),
    ("rolesof", Operation::RolesOf),
    ("sin", Operation::Sin),
    ("sizeof", Operation::SizeOf),
    ("sqrt", Operation::Sqrt),
    ("tan", Operation::Tan),
    ("typeof", Operation::TypeOf),
    ("usedin", Operation::UsedIn),
    ("value", Operation::Value),
];

const PREDICATES: [(&str, Predicate); 4] = [
    ("exists", Predicate::Exists),
    ("odd", Predicate::Odd),
    ("value_in", Predicate::ValueIn),
    ("value_unique", Predicate::ValueUnique),
];

pub(super) const PROCEDURES: [(&str, Operation); 2] =
    [("insert", Operation::Insert), ("remove", Operation::Remove)];

pub(super) fn functions() -> impl Iterator<Item = (&'static str, BuiltIn)> {
    let operations = OPERATIONS.iter().map(|&(name, operation)| (name, BuiltIn::Operation(operation)));
    operations.chain(PREDICATES.iter().map(|&(name, predicate)| (name, BuiltIn::Predicate(predicate))))
}

/// Whether it is the name of a built-in constant, function or procedure.
pub(crate) fn is_built_in(name: &str) -> bool {
    functions().any(|entry| entry.0 == name)
        || PROCEDURES.iter().any(|entry| entry.0 == name)
        || ["const_e", "false", "pi", "true", "unknown"].contains(&name)
}

pub(crate) fn built_in_name(function: BuiltIn) -> String {
    let procedures = PROCEDURES.iter().map(|&(name, operation)| (name, BuiltIn::Operation(operation)));
    functions()
        .chain(procedures)
        .find(|entry| entry.1 == function)
        .map_or_else(String::new, |entry| entry.0.to_uppercase())
}

impl BuiltIn {
    pub(super) fn arity(self) -> usize {
        match self {
            BuiltIn::Operation(operation) => operation.arity(),
            BuiltIn::Predicate(predicate) => predicate.arity(),
        }
    }
}

impl Typer<'_, '_> {
    /// With the right number of arguments.
    pub(super) fn built_in(&mut self, function: BuiltIn, mut arguments: Vec<Expr>) -> Typed {
        use Operation::*;
        let ty = match function {
            BuiltIn::Predicate(Predicate::Exists) => simple(SimpleKind::Boolean),
            BuiltIn::Predicate(_) => simple(SimpleKind::Logical),
            BuiltIn::Operation(UsedIn) => match &arguments[1].kind {
                Kind::Text(role) if !role.is_empty() => {
                    let role = self.role(role, arguments[1].span);
                    let element = role.map_or(Type::Generic, |role| Type::Entity(role.0));
                    let users = Kind::UsedAs(Box::new(arguments.remove(0)), role);
                    return (users, Type::aggregate(Some(AggregateKind::Bag), element));
                }
                _ => Type::aggregate(Some(AggregateKind::Bag), Type::Generic),
            },
            BuiltIn::Operation(Abs) => {
                simple(self.number_kind(&arguments[0].ty).unwrap_or(SimpleKind::Number))
            }
            BuiltIn::Operation(Blength | HiBound | HiIndex | Length | LoBound | LoIndex | SizeOf) => {
                simple(SimpleKind::Integer)
            }
            BuiltIn::Operation(Format) => simple(SimpleKind::String),
            BuiltIn::Operation(Nvl) => self.common_type(&arguments[0].ty, &arguments[1].ty),
            BuiltIn::Operation(RolesOf | TypeOf) => {
                Type::aggregate(Some(AggregateKind::Set), simple(SimpleKind::String))
            }
            BuiltIn::Operation(Value) => simple(SimpleKind::Number),
            BuiltIn::Operation(_) => simple(SimpleKind::Real),
        };
        (Kind::BuiltIn(function, arguments), ty)
    }
}
