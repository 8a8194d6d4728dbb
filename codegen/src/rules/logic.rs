//! Conditions. An operand of `AND` or `OR` runs only if the earlier ones have not decided, and so do
//! the `let`s that it needs.

use express_sema::ir::{Condition, Expr, Test};
use proc_macro2::TokenStream;
use quote::quote;

use super::Printer;
use super::code::{Code, Form};
use super::rust_type::{BOOL, LOGICAL, Plain};

/// A [`Test`], with its negations moved inwards.
#[derive(Clone)]
pub(super) enum BoolTest<'i> {
    /// Whether the condition has the value, or else whether it has not.
    Is {
        condition: &'i Condition,
        value: bool,
        holds: bool,
    },
    All(Vec<BoolTest<'i>>),
    Any(Vec<BoolTest<'i>>),
}

impl<'i> From<&'i Test> for BoolTest<'i> {
    fn from(test: &'i Test) -> Self {
        match test {
            Test::Is(condition, value) => BoolTest::whether(condition, *value),
            Test::Not(inner) => BoolTest::from(&**inner).opposite(),
            Test::All(all) => BoolTest::All(all.iter().map(BoolTest::from).collect()),
            Test::Any(all) => BoolTest::Any(all.iter().map(BoolTest::from).collect()),
        }
    }
}

impl<'i> BoolTest<'i> {
    fn whether(condition: &'i Condition, value: bool) -> Self {
        let each = |all: &'i [Condition]| all.iter().map(|one| BoolTest::whether(one, value)).collect();
        match (condition, value) {
            (Condition::Not(inner), _) => BoolTest::whether(inner, !value),
            (Condition::And(all), true) | (Condition::Or(all), false) => BoolTest::All(each(all)),
            (Condition::And(all), false) | (Condition::Or(all), true) => BoolTest::Any(each(all)),
            _ => BoolTest::Is { condition, value, holds: true },
        }
    }

    fn opposite(self) -> Self {
        let each = |all: Vec<Self>| all.into_iter().map(BoolTest::opposite).collect();
        match self {
            BoolTest::Is { condition, value, holds } => BoolTest::Is { condition, value, holds: !holds },
            BoolTest::All(all) => BoolTest::Any(each(all)),
            BoolTest::Any(all) => BoolTest::All(each(all)),
        }
    }
}

/// What an early `return` leaves.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Closure,
    Function,
}

/// Operands in a row, and the lines that the first of them needs.
pub(super) type Run = (TokenStream, Vec<Code>);

pub(super) fn joined(is_all: bool, mut operands: Vec<Code>) -> Code {
    if operands.len() == 1 {
        return operands.remove(0);
    }
    let bracketed = |code: Code| if code.form == Form::Junction { quote!((#code)) } else { code.tokens };
    let operands = operands.into_iter().map(bracketed);
    let tokens = if is_all { quote!(#(#operands)&&*) } else { quote!(#(#operands)||*) };
    Code::new(tokens, BOOL, Form::Junction)
}

fn name_of_junction(is_all: bool, operands: usize) -> [String; 1] {
    let name = match (is_all, operands) {
        (true, 2) => "both",
        (true, _) => "all",
        (false, 2) => "either",
        (false, _) => "any",
    };
    [name.to_owned()]
}

impl Printer<'_, '_> {
    /// A `bool` that fits in the head of an `if`.
    pub(super) fn test(&mut self, test: &BoolTest) -> Code {
        let (is_all, all) = match test {
            &BoolTest::Is { condition, value, holds } => {
                return self.has_value(condition, value, holds);
            }
            BoolTest::All(all) => (true, all),
            BoolTest::Any(all) => (false, all),
        };
        let Some((first, rest)) = all.split_first() else { return Code::literal(is_all, Plain::Bool) };
        let mut leading = vec![self.test(first)];
        let mut runs = Vec::<Run>::new();
        // Reserved now, so that no later `let` hides it.
        let name = self.reserve_step(&name_of_junction(is_all, all.len()));
        for test in rest {
            let (lines, code) = self.in_inner_block(|this| this.test(test));
            match runs.last_mut() {
                _ if !lines.is_empty() => runs.push((lines, vec![code])),
                Some(run) => run.1.push(code),
                None => leading.push(code),
            }
        }
        if runs.is_empty() {
            self.release_step();
            return joined(is_all, leading);
        }
        let leading = joined(is_all, leading);
        self.lines.extend(quote!(let mut #name = #leading;));
        let is_undecided = if is_all { quote!(#name) } else { quote!(!#name) };
        for (lines, operands) in runs {
            let operands = joined(is_all, operands);
            self.lines.extend(quote! {
                if #is_undecided {
                    #lines
                    #name = #operands;
                }
            });
        }
        Code::new(name, BOOL, Form::Short)
    }

    /// The operands of an `AND`, for `if`s inside each other.
    pub(super) fn runs(&mut self, all: &[BoolTest]) -> Vec<Run> {
        let mut runs = Vec::<Run>::new();
        for test in all {
            let (lines, code) = self.in_lines_of_its_own(|this| this.test(test));
            match runs.last_mut().filter(|_| lines.is_empty()) {
                Some(run) => run.1.push(code),
                None => runs.push((lines, vec![code])),
            }
        }
        runs
    }

    /// A `bool` that is the result, so that an operand which decides can return.
    pub(super) fn last_test(&mut self, test: &BoolTest, exit: Exit) -> Code {
        let (is_all, all) = match test {
            &BoolTest::Is { condition, value, holds } => {
                return self.has_value(condition, value, holds);
            }
            BoolTest::All(all) => (true, all),
            BoolTest::Any(all) => (false, all),
        };
        let Some((last, earlier)) = all.split_last() else { return Code::literal(is_all, Plain::Bool) };
        self.return_if_decided(is_all, earlier, exit);
        self.last_test(last, exit)
    }

    fn return_if_decided(&mut self, is_all: bool, operands: &[BoolTest], exit: Exit) {
        let deciding: Vec<_> = operands
            .iter()
            .cloned()
            .map(|operand| if is_all { operand.opposite() } else { operand })
            .collect();
        let decided = !is_all;
        let result = match exit {
            Exit::Closure => quote!(#decided),
            Exit::Function => Code::literal(decided, Plain::Bool).converted(self.result).tokens,
        };
        for (lines, operands) in self.runs(&deciding) {
            let is_decided = joined(false, operands);
            self.lines.extend(quote! {
                #lines
                if #is_decided {
                    return #result;
                }
            });
        }
    }

    /// A condition that is the result of a function.
    pub(super) fn last_condition(&mut self, condition: &Condition) -> Code {
        let (is_all, all) = match condition {
            _ if self.is_two_valued(condition) => {
                return self.last_test(&BoolTest::whether(condition, true), Exit::Function);
            }
            Condition::And(all) => (true, all),
            Condition::Or(all) => (false, all),
            _ => return self.condition(condition),
        };
        let (two_valued, rest) = all.split_at(all.iter().take_while(|one| self.is_two_valued(one)).count());
        let two_valued: Vec<_> = two_valued.iter().map(|one| BoolTest::whether(one, true)).collect();
        self.return_if_decided(is_all, &two_valued, Exit::Function);
        match rest {
            [last] => self.last_condition(last),
            _ => self.junction(is_all, rest),
        }
    }

    pub(super) fn is_two_valued(&self, condition: &Condition) -> bool {
        self.inference.is_two_valued(self.id, condition)
    }

    /// A value that stands as a condition. A call says what it tests, and so needs no name of its own.
    pub(super) fn tested(&mut self, value: &Expr) -> Code {
        if matches!(value, Expr::Call(..)) { self.value(value) } else { self.named_or_short(value) }
    }

    /// A value as a `Logical`.
    pub(super) fn truth(&mut self, value: &Expr) -> Code {
        let code = self.tested(value);
        match code.ty {
            BOOL | LOGICAL => code.converted(LOGICAL),
            _ if code.form == Form::Unset => Code::literal(quote!(Logical::Unknown), Plain::Logical),
            _ => code.truth(),
        }
    }

    /// A `bool` or a `Logical`.
    pub(super) fn condition(&mut self, condition: &Condition) -> Code {
        match condition {
            _ if self.is_two_valued(condition) => self.test(&BoolTest::whether(condition, true)),
            Condition::Literal(_) => Code::literal(quote!(Logical::Unknown), Plain::Logical),
            Condition::Value(value) => self.truth(value),
            Condition::Predicate(predicate, operands) => match self.search(*predicate, operands) {
                Some((found, is_wanted)) => {
                    if is_wanted {
                        found
                    } else {
                        found.negated()
                    }
                }
                None => self.predicate(*predicate, operands),
            },
            Condition::Within(operands, included) => Code::call(LOGICAL, self.within(operands, *included)),
            Condition::Not(inner) => self.condition(inner).negated(),
            Condition::And(all) => self.junction(true, all),
            Condition::Or(all) => self.junction(false, all),
            Condition::Xor(both) => {
                let [first, second] = [("first", &both[0]), ("second", &both[1])].map(|(name, operand)| {
                    let operand = self.condition(operand).converted(LOGICAL);
                    self.bind(&[name.to_owned()], operand)
                });
                Code::new(quote!(#first.xor(#second)), LOGICAL, Form::Short)
            }
            Condition::IsA(..) => unreachable!("it is a bool"),
        }
    }

    fn junction(&mut self, is_all: bool, all: &[Condition]) -> Code {
        let first = self.condition(&all[0]).converted(LOGICAL);
        let name = self.reserve_step(&name_of_junction(is_all, all.len()));
        self.lines.extend(quote!(let mut #name = #first;));
        for operand in &all[1..] {
            let (lines, operand) = self.in_inner_block(|this| this.condition(operand));
            self.lines.extend(if is_all {
                quote!(if !#name.is_false() { #lines #name &= #operand; })
            } else {
                quote!(if !#name.is_true() { #lines #name |= #operand; })
            });
        }
        Code::new(name, LOGICAL, Form::Short)
    }
}
