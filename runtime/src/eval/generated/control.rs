//! Loops, calls, and changes to a part of a variable.

use super::aggregates::Source;
use super::values::Scalar;
use super::{Context, FromVal, List, Operand, Step, Val};

/// Tells the remembered results of one function from those of another.
#[derive(Debug, Clone, Copy)]
pub struct FunctionId(pub u32);

/// A variable that is changed in place.
pub trait Changeable<'m> {
    fn as_mut(&mut self) -> &mut Val<'m>;
}

impl<'m> Changeable<'m> for Val<'m> {
    fn as_mut(&mut self) -> &mut Val<'m> {
        self
    }
}

impl<'m, T> Changeable<'m> for List<'m, T> {
    fn as_mut(&mut self) -> &mut Val<'m> {
        &mut self.0
    }
}

impl<'m> Step<'m> {
    /// `[index]`.
    pub fn at(cx: Context<'_, 'm>, index: impl Operand<'m>) -> Self {
        Step::Index(Val::new(cx, index))
    }
}

/// See [`Context::range`].
pub struct Range<'c, 'm> {
    cx: Context<'c, 'm>,
    next: Option<i64>,
    last: i64,
    step: i64,
}

impl Iterator for Range<'_, '_> {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        let is_within = |&next: &i64| if self.step > 0 { next <= self.last } else { next >= self.last };
        let current = self.next.filter(is_within).filter(|_| self.cx.has_steps_left())?;
        self.next = current.checked_add(self.step);
        Some(current)
    }
}

/// The values of a loop's variable, each as a `T`.
pub struct Turns<'c, 'm, I, T>(Context<'c, 'm>, I, std::marker::PhantomData<T>);

impl<'m, I: Iterator<Item = Val<'m>>, T: FromVal<'m>> Iterator for Turns<'_, 'm, I, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.1.next().map(|value| self.0.result(value))
    }
}

impl<'c, 'm> Context<'c, 'm> {
    /// Takes the step for one turn of a loop from the budget, and says whether the loop may go on.
    #[inline]
    pub fn has_steps_left(self) -> bool {
        self.0.has_steps_left()
    }

    /// The integers from `first` up to and including `last`: none if either is `?`.
    #[inline]
    pub fn range(self, first: impl Operand<'m>, last: impl Operand<'m>) -> Range<'c, 'm> {
        self.range_by(first, last, 1)
    }

    /// Likewise, in steps that may be negative.
    #[inline]
    pub fn range_by(self, first: impl Operand<'m>, last: impl Operand<'m>, step: i64) -> Range<'c, 'm> {
        let last = match last.scalar() {
            Scalar::Integer(last) => Some(last),
            _ => {
                let last = last.val(self);
                let rounded = |real: f64| if step > 0 { real.floor() as i64 } else { real.ceil() as i64 };
                last.as_integer().or(last.as_real().map(rounded))
            }
        };
        let next = first.val(self).as_integer().filter(|_| last.is_some() && step != 0);
        Range { cx: self, next, last: last.unwrap_or(0), step }
    }

    /// The values of the variable of `REPEAT i := first TO last BY step`, which need not be integers.
    pub fn count<T>(
        self,
        first: impl Operand<'m>,
        last: impl Operand<'m>,
        step: impl Operand<'m>,
    ) -> Turns<'c, 'm, crate::eval::loops::Counter<'c, 'm>, T> {
        Turns(
            self,
            self.0.count(&*first.val(self), &*last.val(self), &*step.val(self)),
            std::marker::PhantomData,
        )
    }

    /// The elements of an aggregate: none if it is `?`.
    #[inline]
    pub fn elements<T: FromVal<'m>>(
        self,
        source: impl Source<'m, T::Plain>,
    ) -> Turns<'c, 'm, crate::eval::loops::Elements<'c, 'm>, T> {
        Turns(self, self.0.elements(&source.val(self)), std::marker::PhantomData)
    }

    /// Runs the body of a function, unless its result for these arguments is remembered. The call counts
    /// towards the budget.
    pub fn remembered<R: FromVal<'m> + Operand<'m>>(
        self,
        function: FunctionId,
        arguments: &[&dyn Operand<'m>],
        body: &dyn Fn() -> R,
    ) -> R {
        self.result(self.call_as(function, arguments, &mut || Val::new(self, body())))
    }

    fn call_as(
        self,
        function: FunctionId,
        arguments: &[&dyn Operand<'m>],
        body: &mut dyn FnMut() -> Val<'m>,
    ) -> Val<'m> {
        let val = |argument: &&dyn Operand<'m>| argument.val(self).into_owned();
        let mut call = |arguments: &[Val<'m>]| self.0.call_as(function.0 as usize, arguments, body);
        // Most functions have few parameters, and need no allocation.
        match arguments {
            [only] => call(std::slice::from_ref(&only.val(self))),
            [first, second] => call(&[val(first), val(second)]),
            [first, second, third] => call(&[val(first), val(second), val(third)]),
            _ => call(&Vec::from_iter(arguments.iter().map(val))),
        }
    }

    /// Runs the body of a procedure, which gives an aggregate of its `VAR` parameters.
    pub fn perform<R: FromVal<'m> + Operand<'m>>(self, body: &dyn Fn() -> R) -> R {
        self.result(self.0.enter(&mut || Val::new(self, body())))
    }

    /// `variable := variable + addition`, without copying the variable.
    #[inline]
    pub fn append(self, variable: &mut impl Changeable<'m>, addition: impl Operand<'m>) {
        self.0.append(variable.as_mut(), &*addition.val(self));
    }

    /// `variable[i].a := value`. The model is never changed: a stored part is copied first.
    pub fn assign(self, variable: &mut impl Changeable<'m>, path: &[Step<'m>], value: impl Operand<'m>) {
        self.0.assign(variable.as_mut(), path, Val::new(self, value));
    }
}
