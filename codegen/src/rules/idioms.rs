//! The commonest pairs of operations, as one call. That reads better, and spares rustc a value to drop.

use express_sema::ir::{Condition, Expr, Operation, Predicate, Test};
use express_sema::model::Named;

use super::Printer;
use super::code::Code;
use super::expression::{call, call_with_tail, quoted};
use super::layout::{filled_list, text};
use super::sorts::Sort;

impl Printer<'_, '_> {
    pub(super) fn idiom(&mut self, expr: &Expr) -> Option<Code> {
        match expr {
            Expr::Attribute(of, attribute) if let Expr::Group(of, entity) = &**of => Some(call(
                "attribute_as",
                [self.reference(of), self.entity(*entity), self.attribute(*attribute)],
            )),
            Expr::Query(variable, source, test)
                if let Test::Is(Condition::IsA(Expr::Variable(tested), Named::Entity(entity)), true) =
                    **test
                    && tested == *variable =>
            {
                Some(call("those_of", [self.reference(source), self.entity(entity)]))
            }
            Expr::Operation(Operation::SizeOf, of) => self.size_idiom(&of[0]),
            _ => None,
        }
    }

    /// A test of an attribute whose value is not needed otherwise.
    pub(super) fn attribute_test(&mut self, condition: &Condition) -> Option<Code> {
        let (value, method, operand, sort) = match condition {
            Condition::IsA(value, entity @ Named::Entity(_)) => {
                (value, "attribute_is_a", self.id(*entity), Sort::Bool)
            }
            Condition::Predicate(Predicate::Equal | Predicate::NotEqual, operands)
                if let [value, Expr::Text(text)] = &operands[..] =>
            {
                (value, "attribute_is", quoted(text), Sort::Logical)
            }
            _ => return None,
        };
        let Expr::Attribute(of, attribute) = value else { return None };
        if self.repeated_path(value).is_some() {
            return None;
        }
        let code = Code { sort, ..call(method, [self.reference(of), self.attribute(*attribute), operand]) };
        Some(if let Condition::Predicate(Predicate::NotEqual, _) = condition { code.negated() } else { code })
    }

    fn size_idiom(&mut self, aggregate: &Expr) -> Option<Code> {
        let (code, sort) = match aggregate {
            Expr::UsedAs(of, entity, attribute) => {
                let arguments = [self.reference(of), self.entity(*entity), self.attribute(*attribute)];
                (call("count_users", arguments), Sort::Integer)
            }
            Expr::TypesAmong(of, among) if among.iter().all(|named| matches!(named, Named::Entity(_))) => {
                let entities = Vec::from_iter(among.iter().map(|&named| text(self.emitter.id_path(named))));
                (
                    call_with_tail("count_types", [self.reference(of), filled_list("&[", entities, "]")]),
                    Sort::Integer,
                )
            }
            Expr::Operation(Operation::Offenders, of) if let Expr::Query(variable, source, test) = &of[0] => {
                (self.query("count_offenders", None, *variable, source, test), Sort::MaybeInteger)
            }
            _ => return None,
        };
        Some(Code { sort, ..code })
    }
}
