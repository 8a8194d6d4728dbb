//! The operations that only planning puts in a rule.

use express_sema::ir::{Expr, Shortcut};
use express_sema::model::FunctionId;

use super::Printer;
use super::code::{Code, Form};
use super::expression::{call, call_with_tail};
use super::layout::{Doc, assignment, control, list, text};
use super::sorts::Sort;

impl Printer<'_, '_> {
    fn helper(&mut self, function: FunctionId) -> Doc {
        text(format!("Helper::Compiled({})", self.function(function)))
    }

    pub(super) fn shortcut(&mut self, shortcut: &Shortcut, operands: &[Expr]) -> Code {
        let (method, mut arguments) = match *shortcut {
            Shortcut::Reachable { next, most } => {
                ("reachable", vec![self.helper(next), text(format!("{most:?}"))])
            }
            Shortcut::Gathered { next, own } => ("gathered", vec![self.helper(next), self.helper(own)]),
            Shortcut::Walk { function, visited } => {
                return call_with_tail("walk", [self.helper(function), text(visited), self.slice(operands)]);
            }
            Shortcut::Matching { key, how } => {
                ("matching", vec![self.helper(key), text(format!("Match::{how:?}"))])
            }
            Shortcut::ExtentAmong(entity) => ("extent_among", vec![self.entity(entity)]),
            Shortcut::OnlyUsed(ref roles) => {
                let role = |&(entity, id): &(_, _)| list("(", [self.entity(entity), self.attribute(id)], ")");
                ("only_used", vec![list("&[", roles.iter().map(role), "]")])
            }
            Shortcut::Referents(attribute) => ("referents", vec![self.attribute(attribute)]),
            Shortcut::UsersAmong(ref entities) => {
                ("users_among", vec![list("&[", entities.iter().map(|&entity| self.entity(entity)), "]")])
            }
            Shortcut::Construct(ref entities, ref attributes) => {
                let entities = list("&[", entities.iter().map(|&entity| self.entity(entity)), "]");
                return call(
                    "construct_complex",
                    [entities, self.attribute_values(attributes.iter().zip(operands))],
                );
            }
            Shortcut::ByType(function) => ("by_type", vec![self.helper(function)]),
        };
        arguments.extend(operands.iter().map(|operand| self.reference(operand)));
        call(method, arguments)
    }

    pub(super) fn fallback(&mut self, [planned, literal]: &[Expr; 2]) -> Code {
        let planned = self.value(planned).owned();
        let name = self.bind_mutable(&self.names_for(literal), planned);
        let (mut lines, literal) = self.in_inner_block(|this| this.value(literal).owned());
        lines.push(assignment(format!("{name} ="), literal));
        self.lines.push(control("if", text(format!("!{name}.exists()")), lines));
        Code::new(text(name), Sort::Value, Form::Short)
    }
}
