//! The conditions that have no `AND` or `OR` in them.

use express_sema::ir::{Condition, Expr, Predicate};
use express_sema::model::Named;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Printer;
use super::code::{Code, Form, real};
use super::rust_type::{BOOL, LOGICAL, Plain, RustType};
use crate::infer::literals;

fn negated_unless(holds: bool, code: Code) -> Code {
    if holds { code } else { code.negated() }
}

/// The comparison that is `TRUE` just if `predicate` is `FALSE`, for values that have one order.
fn opposite(predicate: Predicate) -> Option<Predicate> {
    Some(match predicate {
        Predicate::Equal => Predicate::NotEqual,
        Predicate::NotEqual => Predicate::Equal,
        Predicate::Same => Predicate::NotSame,
        Predicate::NotSame => Predicate::Same,
        Predicate::Less => Predicate::GreaterOrEqual,
        Predicate::LessOrEqual => Predicate::Greater,
        Predicate::Greater => Predicate::LessOrEqual,
        Predicate::GreaterOrEqual => Predicate::Less,
        _ => return None,
    })
}

/// Whether the comparison of two plain values is `TRUE`, or unless it `holds` whether it is not, with Rust's
/// own operator. That gives the answer for `None` too only in some cases: `size == Some(1)`, `size > Some(0)`.
fn with_operator(comparison: Predicate, [left, right]: &[Code; 2], holds: bool) -> Option<Code> {
    use Predicate::*;
    let plain =
        left.ty.plain().filter(|&plain| right.ty == RustType::Plain(plain) && left.form != Form::Literal)?;
    let has_operator = match comparison {
        // A condition that is compared may need brackets, and is seldom enough to be left to the runtime.
        _ if matches!(plain, Plain::Bool | Plain::Logical)
            && [left.form, right.form].contains(&Form::Operator) =>
        {
            false
        }
        // `=` compares instances by their values.
        Equal | NotEqual => plain != Plain::Instance,
        Same | NotSame => true,
        _ => matches!(plain, Plain::Integer | Plain::Real),
    };
    let (comparison, right) = match (left.ty, comparison, holds) {
        _ if !has_operator => return None,
        (RustType::Plain(_), _, true) => (comparison, quote!(#right)),
        (RustType::Plain(_), _, false) => (opposite(comparison)?, quote!(#right)),
        (_, Equal | Same | Greater | GreaterOrEqual, true) => (comparison, quote!(Some(#right))),
        (_, Equal | Same, false) => (NotEqual, quote!(Some(#right))),
        _ => return None,
    };
    let tokens = match comparison {
        Equal | Same => quote!(#left == #right),
        NotEqual | NotSame => quote!(#left != #right),
        Less => quote!(#left < #right),
        LessOrEqual => quote!(#left <= #right),
        Greater => quote!(#left > #right),
        GreaterOrEqual => quote!(#left >= #right),
        _ => return None,
    };
    Some(Code::new(tokens, BOOL, Form::Operator))
}

fn call_of(predicate: Predicate, operands: Vec<Code>) -> Code {
    let method = format_ident!("{}", predicate.method());
    let operands = operands.into_iter().map(Code::operand);
    Code::call(LOGICAL, quote!(cx.#method(#(#operands),*)))
}

impl Printer<'_, '_> {
    /// Whether `condition` has the `value`; or, unless it `holds`, whether it has not.
    pub(super) fn has_value(&mut self, condition: &Condition, value: bool, holds: bool) -> Code {
        let (code, value) = match condition {
            Condition::Literal(literal) => {
                return Code::literal((*literal == Some(value)) == holds, Plain::Bool);
            }
            Condition::IsA(of, named) => (self.is_a(of, *named), value),
            Condition::Value(inner) => (self.tested(inner), value),
            Condition::Predicate(Predicate::Exists, of) => return self.exists(&of[0], value == holds),
            Condition::Predicate(predicate, operands)
                if let Some((found, is_wanted)) = self.search(*predicate, operands) =>
            {
                (found, value == is_wanted)
            }
            Condition::Predicate(predicate, operands)
                if let Some(is_equal) = self.attribute_is(*predicate, operands) =>
            {
                (is_equal, value == (*predicate == Predicate::Equal))
            }
            Condition::Predicate(predicate, operands) if let Some(opposite) = opposite(*predicate) => {
                let operands = self.compared(operands);
                if let Some(code) = with_operator(if value { *predicate } else { opposite }, &operands, holds)
                {
                    return code;
                }
                (call_of(*predicate, operands.into()), value)
            }
            _ => (self.condition(condition), value),
        };
        let logical = match code.ty {
            BOOL => return negated_unless(value == holds, code),
            RustType::Optional(Plain::Bool) if holds => {
                return Code::new(quote!(#code == Some(#value)), BOOL, Form::Operator);
            }
            RustType::Optional(Plain::Bool) => {
                return Code::new(quote!(#code != Some(#value)), BOOL, Form::Operator);
            }
            LOGICAL => code,
            _ => code.truth(),
        };
        negated_unless(holds, logical.method(if value { quote!(is_true) } else { quote!(is_false) }, BOOL))
    }

    fn is_a(&mut self, value: &Expr, named: Named) -> Code {
        let ty = self.id(named);
        if named.entity().is_none() {
            let value = self.operand(value);
            return Code::new(quote!(cx.is_of_type(#value, #ty)), BOOL, Form::Short);
        }
        if let Some(attribute) = self.attribute_read_once(value) {
            return Code::call(BOOL, quote!(cx.attribute_is_a(#attribute, #ty)));
        }
        let value = self.instance(value);
        Code::new(quote!(cx.is_a(#value, #ty)), BOOL, Form::Short)
    }

    fn exists(&mut self, value: &Expr, holds: bool) -> Code {
        let code = self.named_or_short(value);
        if let RustType::Optional(_) = code.ty {
            return code.method(if holds { quote!(is_some) } else { quote!(is_none) }, BOOL);
        }
        let operand = code.operand();
        negated_unless(holds, Code::new(quote!(cx.exists(#operand)), BOOL, Form::Short))
    }

    /// The two operands of a comparison. A whole number that is compared with a real is written as one.
    fn compared(&mut self, operands: &[Expr]) -> [Code; 2] {
        let left = self.named_or_short(&operands[0]);
        let right = match operands[1] {
            Expr::Integer(whole)
                if left.ty.plain() == Some(Plain::Real)
                    && let Ok(small) = i32::try_from(whole) =>
            {
                Code::literal(real(small.into()), Plain::Real)
            }
            _ => self.named_or_short(&operands[1]),
        };
        [left, right]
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
        Some((Code::call(LOGICAL, quote!(cx.any(#source, &#matches))), is_wanted))
    }

    /// A `Logical`.
    pub(super) fn predicate(&mut self, predicate: Predicate, operands: &[Expr]) -> Code {
        match (predicate, operands) {
            (Predicate::In, [item, all]) if let Some(literals) = literals(all) => {
                let item = self.operand(item);
                let literals = literals.iter().map(|literal| self.value(literal));
                Code::call(LOGICAL, quote!(cx.is_one_of(#item, &[#(#literals),*])))
            }
            _ if let Some(is_equal) = self.attribute_is(predicate, operands) => {
                negated_unless(predicate == Predicate::Equal, is_equal)
            }
            _ if opposite(predicate).is_some() => call_of(predicate, self.compared(operands).into()),
            _ => call_of(predicate, operands.iter().map(|operand| self.named_or_short(operand)).collect()),
        }
    }

    pub(super) fn within(&mut self, operands: &[Expr; 3], included: [bool; 2]) -> TokenStream {
        let [low, item, high] = operands.each_ref().map(|one| self.operand(one));
        let is_range =
            matches!(operands, [Expr::Integer(_), _, Expr::Integer(_)] | [Expr::Real(_), _, Expr::Real(_)]);
        match included {
            [true, true] if is_range => quote!(cx.is_within(#item, #low..=#high)),
            [true, false] if is_range => quote!(cx.is_within(#item, #low..#high)),
            [includes_low, includes_high] => {
                quote!(cx.within(#low, #item, #high, [#includes_low, #includes_high]))
            }
        }
    }
}
