//! The arguments of functions and procedures, built in or declared.

use super::BodyChecker;
use crate::code::Code;
use crate::ir::{Operation, Predicate};
use crate::model::{AttributeId, EntityId, FunctionId, SimpleKind, Type};
use crate::typing::built_in_name;
use crate::typing::tree::{BuiltIn, Expr, Role};

#[derive(Clone, Copy)]
enum Parameter {
    Anything,
    Aggregate,
    List,
    Integer,
    Entity,
    Simple(SimpleKind),
}

/// ISO 10303-11, clauses 15 and 16.
fn parameters(function: BuiltIn) -> &'static [Parameter] {
    use Operation::*;
    use Parameter::{Aggregate, Anything, Entity, Integer, List, Simple};
    const NUMBER: Parameter = Simple(SimpleKind::Number);
    const STRING: Parameter = Simple(SimpleKind::String);
    match function {
        BuiltIn::Predicate(Predicate::Exists) | BuiltIn::Operation(Nvl | TypeOf) => &[],
        BuiltIn::Predicate(Predicate::ValueIn | Predicate::ValueUnique)
        | BuiltIn::Operation(HiBound | HiIndex | LoBound | LoIndex | SizeOf) => &[Aggregate],
        BuiltIn::Operation(Blength) => &[Simple(SimpleKind::Binary)],
        BuiltIn::Operation(Format) => &[NUMBER, STRING],
        BuiltIn::Operation(Insert) => &[List, Anything, Integer],
        BuiltIn::Operation(Length | Value) => &[STRING],
        BuiltIn::Operation(Remove) => &[List, Integer],
        BuiltIn::Predicate(Predicate::Odd) => &[Integer],
        BuiltIn::Operation(RolesOf | UsedIn) => &[Entity, STRING],
        _ => &[NUMBER, NUMBER],
    }
}

impl BodyChecker<'_> {
    pub(super) fn built_in(&mut self, function: BuiltIn, arguments: &[Expr]) {
        let before = self.warnings.len();
        for (&parameter, argument) in parameters(function).iter().zip(arguments) {
            self.built_in_argument(function, parameter, argument);
        }
        match (function, arguments) {
            _ if self.warnings.len() > before => {}
            (BuiltIn::Predicate(Predicate::ValueIn), [aggregate, item]) => self.membership(item, aggregate),
            (BuiltIn::Operation(Operation::Nvl), [value, substitute])
                // Instances of different entities may both be members of the select that is wanted.
                if !(self.types.overlap(&value.ty, &substitute.ty)
                    || self.types.may_be_entity(&value.ty) && self.types.may_be_entity(&substitute.ty)) =>
            {
                self.expect_type(substitute, &value.ty, Code::ArgumentType, "the value that it stands for");
            }
            (BuiltIn::Operation(Operation::Insert), [list, item, _]) => self.expect_type(
                item,
                &self.schema.element_of(&list.ty),
                Code::ArgumentType,
                "an element of the list",
            ),
            _ => {}
        }
    }

    fn built_in_argument(&mut self, function: BuiltIn, parameter: Parameter, argument: &Expr) {
        let types = self.types;
        let ty = &argument.ty;
        let wanted = match parameter {
            Parameter::Aggregate if !types.may_be_aggregate(ty) => "an aggregate",
            Parameter::List if !types.may_be_list(ty) => "a LIST",
            Parameter::Integer => {
                return self
                    .expect_integer(argument, &format!("this argument of {}", built_in_name(function)));
            }
            Parameter::Entity if !types.may_be_entity(ty) => "an instance",
            Parameter::Simple(kind) if !types.may_be(ty, kind) => match kind {
                SimpleKind::String => "a STRING",
                SimpleKind::Binary => "a BINARY",
                _ => "a number",
            },
            _ => return,
        };
        let help = match function {
            BuiltIn::Operation(Operation::SizeOf) if types.may_be(ty, SimpleKind::String) => {
                Some("use LENGTH")
            }
            BuiltIn::Operation(Operation::Length) if types.may_be_aggregate(ty) => Some("use SIZEOF"),
            _ => None,
        };
        let message =
            format!("{} takes {wanted}, and this is {}", built_in_name(function), self.describe(ty));
        self.warn(Code::ArgumentType, argument.span, message, help);
    }

    pub(super) fn used_as(&mut self, of: &Expr, role: Option<(EntityId, AttributeId)>) {
        if !self.types.may_be_entity(&of.ty) {
            return self.built_in_argument(BuiltIn::Operation(Operation::UsedIn), Parameter::Entity, of);
        }
        if let Some((_, attribute)) = role.filter(|role| !self.may_refer(&self.schema[role.1].ty, &of.ty)) {
            let role = self.schema.path(attribute);
            let ty = self.describe(&self.schema[attribute].ty);
            let message = format!("`{role}` is {ty}, so it never refers to this {}", self.describe(&of.ty));
            self.warn(Code::ImpossibleType, of.span, message, Some("USEDIN gives an empty bag"));
        }
    }

    pub(super) fn call(&mut self, function: FunctionId, arguments: &[Expr]) {
        for (parameter, argument) in self.functions[function.index()].variables.iter().zip(arguments) {
            let target = format!("the parameter `{}`", parameter.name);
            if parameter.role == Role::VarParameter && argument.variable().is_none() {
                self.warn(
                    Code::NotAssignable,
                    argument.span,
                    format!("{target} is VAR, and this is no variable"),
                    None,
                );
            }
            self.expect_type(argument, &parameter.declared.ty, Code::ArgumentType, &target);
        }
    }
}

impl super::Checker<'_> {
    /// Whether a value of `ty` can be an instance of `target`, or have one inside it.
    pub(super) fn may_refer(&self, ty: &Type, target: &Type) -> bool {
        let mut pending = vec![ty];
        let mut seen = Vec::new();
        while let Some(ty) = pending.pop() {
            if self.types.overlap(ty, target) {
                return true;
            }
            seen.push(ty);
            self.types.any_sort(ty, &mut |sort| {
                if let super::compatibility::Sort::Aggregate(of) = sort {
                    pending.extend(Some(&of.element).filter(|element| !seen.contains(element)));
                }
                false
            });
        }
        false
    }
}
