//! The conditions that have no `AND` or `OR` in them.

use express_sema::ir::{Condition, Expr, Predicate};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, number};
use super::sorts::{Sort, is_comparison, opposite};

fn negated_unless(holds: bool, code: Code) -> Code {
    if holds { code } else { code.negated() }
}

/// The comparison, or else its opposite. `None` if it is no comparison.
fn opposite_unless(holds: bool, predicate: Predicate) -> Option<Predicate> {
    opposite(predicate).map(|opposite| if holds { predicate } else { opposite })
}

/// Compares two plain values with Rust's own operator.
fn compared(left: Code, comparison: Predicate, right: TokenStream) -> Code {
    let tokens = match comparison {
        Predicate::Equal => quote!(#left == #right),
        Predicate::NotEqual => quote!(#left != #right),
        Predicate::Less => quote!(#left < #right),
        Predicate::LessOrEqual => quote!(#left <= #right),
        Predicate::Greater => quote!(#left > #right),
        Predicate::GreaterOrEqual => quote!(#left >= #right),
        _ => unreachable!("only a comparison has an opposite"),
    };
    Code::new(tokens, Sort::Bool, Form::Operator)
}

impl Printer<'_, '_> {
    /// Whether `condition` has the `value`; or, unless it `holds`, whether it has not.
    pub(super) fn has_value(&mut self, condition: &Condition, value: bool, holds: bool) -> Code {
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
        negated_unless(holds, code.method(if value { quote!(is_true) } else { quote!(is_false) }, Sort::Bool))
    }

    /// A condition that is never `UNKNOWN`, or its opposite.
    fn two_valued(&mut self, condition: &Condition, holds: bool) -> Code {
        let code = match condition {
            Condition::Literal(value) => return Code::literal(*value == Some(holds), Sort::Bool),
            Condition::Value(value) => self.value(value),
            Condition::IsA(..) if let Some(code) = self.attribute_test(condition) => code,
            Condition::IsA(value, named) => {
                let value = self.reference(value);
                let ty = self.id(*named);
                Code::new(quote!(cx.is_a(#value, #ty)), Sort::Bool, Form::Short)
            }
            Condition::Predicate(predicate, operands) => match opposite_unless(holds, *predicate) {
                Some(comparison) => {
                    let left = self.named_or_short(&operands[0]);
                    return compared(left, comparison, self.named_or_short(&operands[1]).tokens);
                }
                None => self.named_or_short(&operands[0]).into_value().method(quote!(exists), Sort::Bool),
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
        use Predicate::{Equal, Greater, GreaterOrEqual, NotEqual};
        let [size, Expr::Integer(limit)] = operands else { return None };
        let comparison = match (opposite_unless(value, predicate)?, holds) {
            _ if self.sorts.of(size) != Sort::MaybeInteger => return None,
            (comparison @ (Equal | Greater | GreaterOrEqual), true) => comparison,
            (Equal, false) => NotEqual,
            _ => return None,
        };
        let limit = number(*limit);
        Some(compared(self.named_or_short(size), comparison, quote!(Some(#limit))))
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
        let (source, matches) = self.query(*variable, source, test);
        Some((Code::call_of(Sort::Logical, quote!(cx.any(#source, &#matches))), is_wanted))
    }

    pub(super) fn predicate(&mut self, predicate: Predicate, operands: &[Expr]) -> Code {
        let takes_plain = |position| match predicate {
            Predicate::In => position == 0,
            Predicate::Like | Predicate::Odd => true,
            _ => is_comparison(predicate),
        };
        let argument = |(position, operand)| {
            if takes_plain(position) {
                self.named_or_short(operand).operand()
            } else {
                self.reference(operand)
            }
        };
        let method = format_ident!("{}", predicate.method());
        let arguments = operands.iter().enumerate().map(argument);
        Code::call_of(Sort::Logical, quote!(cx.#method(#(#arguments),*)))
    }
}
