//! The conditions that have no `AND` or `OR` in them.

use express_sema::ir::{Condition, Expr, Predicate};

use super::Printer;
use super::code::{Code, Form};
use super::expression::call;
use super::layout::{around, chain};
use super::sorts::{Sort, operator};

fn negated_unless(holds: bool, code: Code) -> Code {
    if holds { code } else { code.negated() }
}

impl Printer<'_, '_> {
    /// Whether `condition` has the `value`; or, unless it `holds`, whether it has not.
    pub(super) fn has_value(
        &mut self,
        condition: &Condition,
        value: bool,
        holds: bool,
        is_head: bool,
    ) -> Code {
        if self.sorts.is_bool(condition) {
            return self.two_valued(condition, value == holds);
        }
        let (code, value) = match condition {
            Condition::Predicate(Predicate::NotEqual, operands)
                if let Some(code) =
                    self.attribute_test(&Condition::Predicate(Predicate::Equal, operands.clone())) =>
            {
                (code, !value)
            }
            Condition::Value(inner) if self.sorts.of(inner) == Sort::Value => (self.value(inner), value),
            Condition::Predicate(predicate, operands) => match self.search(*predicate, operands) {
                Some((found, is_wanted)) => (found, value == is_wanted),
                None => match self.size_comparison(*predicate, operands, value, holds) {
                    Some(code) => return code,
                    None => (self.condition(condition), value),
                },
            },
            _ => (self.condition(condition), value),
        };
        let code =
            if is_head && code.form == Form::Tall { self.bind(&["found".to_owned()], code) } else { code };
        negated_unless(holds, code.method(if value { "is_true" } else { "is_false" }, Sort::Bool))
    }

    /// A condition that is never `UNKNOWN`, or its opposite.
    fn two_valued(&mut self, condition: &Condition, holds: bool) -> Code {
        let code = match condition {
            Condition::Literal(value) => return Code::literal(*value == Some(holds), Sort::Bool),
            Condition::Value(value) => self.value(value),
            Condition::IsA(..) if let Some(code) = self.attribute_test(condition) => code,
            Condition::IsA(value, named) => {
                Code::new(call("is_a", [self.reference(value), self.id(*named)]).doc, Sort::Bool, Form::Short)
            }
            Condition::Predicate(predicate, operands) => match operator(*predicate, holds) {
                Some(operator) => {
                    let operands = operands.iter().map(|operand| self.named_or_short(operand).doc);
                    return Code::new(chain(operator, operands), Sort::Bool, Form::Operator);
                }
                None => self.named_or_short(&operands[0]).into_value().method("exists", Sort::Bool),
            },
            _ => unreachable!("junctions are taken apart before"),
        };
        negated_unless(holds, code)
    }

    /// `size == Some(1)` and the like, where Rust's order of `Option` gives the answer for `?` too.
    fn size_comparison(
        &mut self,
        predicate: Predicate,
        operands: &[Expr],
        value: bool,
        holds: bool,
    ) -> Option<Code> {
        let [size, Expr::Integer(number)] = operands else { return None };
        let operator = match (operator(predicate, value)?, holds) {
            _ if self.sorts.of(size) != Sort::MaybeInteger => return None,
            (operator @ ("==" | ">" | ">="), true) => operator,
            ("==", false) => "!=",
            _ => return None,
        };
        let operands =
            [self.named_or_short(size).doc, around("Some(", Code::literal(number, Sort::Integer).doc, ")")];
        Some(Code::new(chain(operator, operands), Sort::Bool, Form::Operator))
    }

    /// A count that is only compared with nought, as a search, and whether the comparison wants a find.
    pub(super) fn search(&mut self, predicate: Predicate, operands: &[Expr]) -> Option<(Code, bool)> {
        let [Expr::Count(variable, source, test, Some(1..)), Expr::Integer(number)] = operands else {
            return None;
        };
        let is_wanted = match (predicate, number) {
            (Predicate::Equal, 0) => false,
            (Predicate::Greater | Predicate::NotEqual, 0) | (Predicate::GreaterOrEqual, 1) => true,
            _ => return None,
        };
        Some((Code { sort: Sort::Logical, ..self.query("any", None, *variable, source, test) }, is_wanted))
    }

    pub(super) fn predicate(&mut self, predicate: Predicate, operands: &[Expr]) -> Code {
        let takes_plain = |position| match predicate {
            Predicate::In => position == 0,
            Predicate::Like | Predicate::Odd => true,
            _ => operator(predicate, true).is_some(),
        };
        let argument = |(position, operand)| {
            if takes_plain(position) {
                self.named_or_short(operand).operand()
            } else {
                self.reference(operand)
            }
        };
        call(predicate.method(), operands.iter().enumerate().map(argument))
    }
}
