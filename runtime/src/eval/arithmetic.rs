//! Arithmetic (ISO 10303-11, 12.1 and 15). Overflow, and an argument outside a function's domain,
//! fail the evaluation.

use std::f64::consts::FRAC_PI_2;

use super::{Cx, Data, Operand, Val};
use crate::Logical;

impl<'m> Cx<'m> {
    fn checked_real(&self, what: &str, value: f64) -> Val<'m> {
        if value.is_finite() { Val::real(value) } else { self.fail(format!("{what} has no finite result")) }
    }

    fn checked_integer(&self, what: &str, value: Option<i64>) -> Val<'m> {
        value.map_or_else(|| self.fail(format!("{what} does not fit in 64 bits")), Val::integer)
    }

    #[inline]
    fn arithmetic(
        &self,
        what: &str,
        (left, right): (&Val<'m>, &Val<'m>),
        integers: fn(i64, i64) -> Option<i64>,
        reals: fn(f64, f64) -> f64,
    ) -> Option<Val<'m>> {
        Some(match (&left.data, &right.data) {
            (Data::Integer(left), Data::Integer(right)) => {
                self.checked_integer(what, integers(*left, *right))
            }
            (Data::Unset, _) | (_, Data::Unset) => Val::UNSET,
            _ => self.checked_real(what, reals(left.as_real()?, right.as_real()?)),
        })
    }

    /// `+`: a sum, a concatenation or a union.
    pub fn add(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        self.arithmetic("a sum", (left, right), i64::checked_add, |a, b| a + b).unwrap_or_else(|| {
            if self.items(left).or(self.items(right)).is_some() {
                self.union(left, right)
            } else {
                self.concatenate(left, right)
            }
        })
    }

    /// `-`: a difference of numbers or of aggregates.
    pub fn subtract(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        self.arithmetic("a difference", (left, right), i64::checked_sub, |a, b| a - b)
            .unwrap_or_else(|| self.difference(left, right))
    }

    /// `*`: a product or an intersection.
    pub fn multiply(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        self.arithmetic("a product", (left, right), i64::checked_mul, |a, b| a * b)
            .unwrap_or_else(|| self.intersection(left, right))
    }

    /// `/`, whose result is always real.
    pub fn divide(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        match (left.as_real(), right.as_real()) {
            (Some(_), Some(0.0)) => self.fail("it divides by zero"),
            (Some(left), Some(right)) => self.checked_real("a quotient", left / right),
            _ => Val::UNSET,
        }
    }

    /// The quotient and the remainder, such that `quotient * right + ABS(remainder) = left` (12.1).
    /// Real operands are truncated first.
    fn whole_division(&self, left: &Val<'m>, right: &Val<'m>, pick: fn(i128, i128) -> i128) -> Val<'m> {
        let (Some(left_real), Some(right_real)) = (left.as_real(), right.as_real()) else {
            return Val::UNSET;
        };
        let whole = |value: &Val, real: f64| {
            value.as_integer().or(Val::real(real.trunc()).as_integer()).map(i128::from)
        };
        match (whole(left, left_real), whole(right, right_real)) {
            (_, Some(0)) => self.fail("it divides by zero"),
            (Some(left), Some(right)) => {
                let result = pick(left.div_euclid(right), left.rem_euclid(right) * right.signum());
                self.checked_integer("a quotient", result.try_into().ok())
            }
            _ => self.checked_integer("an operand of DIV or MOD", None),
        }
    }

    /// `DIV`.
    pub fn div(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        self.whole_division(left, right, |quotient, _| quotient)
    }

    /// `MOD`, whose result has the sign of `right`.
    pub fn modulo(&self, left: impl Operand<'m>, right: impl Operand<'m>) -> Val<'m> {
        let (left, right) = (&*left.val(), &*right.val());
        self.whole_division(left, right, |_, remainder| remainder)
    }

    /// `**`.
    pub fn power(&self, base: impl Operand<'m>, exponent: impl Operand<'m>) -> Val<'m> {
        let (base, exponent) = (&*base.val(), &*exponent.val());
        let whole = |base: i64, exponent: i64| {
            base.checked_pow(u32::try_from(exponent).unwrap_or(64 + (exponent % 2) as u32))
        };
        let real_exponent = exponent.as_real().filter(|&exponent| exponent < 0.0).map(Val::real);
        self.arithmetic("a power", (base, real_exponent.as_ref().unwrap_or(exponent)), whole, f64::powf)
            .unwrap_or(Val::UNSET)
    }

    /// Unary `-`.
    pub fn negate(&self, value: &Val<'m>) -> Val<'m> {
        match value.data {
            Data::Integer(value) => self.checked_integer("a negation", value.checked_neg()),
            Data::Real(value) => Val::real(-value),
            _ => Val::UNSET,
        }
    }

    /// `ABS`.
    pub fn abs(&self, value: &Val<'m>) -> Val<'m> {
        match value.as_real() {
            Some(real) if real < 0.0 => self.negate(value),
            Some(_) => value.data.clone().into(),
            None => Val::UNSET,
        }
    }

    /// `ODD`.
    pub fn odd(&self, value: impl Operand<'m>) -> Logical {
        let value = &*value.val();
        value.as_integer().map(|value| value % 2 != 0).into()
    }

    /// `ATAN(rise, run)`, between -π/2 and π/2.
    pub fn atan(&self, rise: &Val<'m>, run: &Val<'m>) -> Val<'m> {
        match (rise.as_real(), run.as_real()) {
            (Some(rise), Some(0.0)) if rise != 0.0 => Val::real(FRAC_PI_2.copysign(rise)),
            (Some(rise), Some(run)) => self.checked_real("ATAN(0, 0)", (rise / run).atan()),
            _ => Val::UNSET,
        }
    }

    fn real_function(&self, name: &str, value: &Val<'m>, function: fn(f64) -> f64) -> Val<'m> {
        match value.as_real().map(|argument| (argument, function(argument))) {
            Some((_, result)) if result.is_finite() => Val::real(result),
            Some((argument, _)) => {
                self.fail(format!("{}({argument:?}) has no finite result", name.to_uppercase()))
            }
            None => Val::UNSET,
        }
    }
}

macro_rules! real_functions {
    ($($name:ident => $method:ident),*) => {
        impl<'m> Cx<'m> {$(
            #[doc = concat!("The built-in function `", stringify!($name), "`.")]
            pub fn $name(&self, value: &Val<'m>) -> Val<'m> {
                self.real_function(stringify!($name), value, f64::$method)
            }
        )*}
    };
}

real_functions! {
    acos => acos, asin => asin, cos => cos, exp => exp, log => ln, log2 => log2, log10 => log10,
    sin => sin, sqrt => sqrt, tan => tan
}
