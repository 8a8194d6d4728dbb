//! What `REPEAT` runs over (ISO 10303-11, 13.9).

use super::{Cx, Data, Operand, Val};

impl<'m> Cx<'m> {
    /// The elements of an aggregate: none if it is `?`.
    pub fn elements(&self, aggregate: &Val<'m>) -> Elements<'_, 'm> {
        Elements { cx: self, aggregate: aggregate.clone(), at: 0 }
    }

    /// The values of the variable of `REPEAT i := from TO to BY step`: none if any is `?`, or the step is zero.
    pub fn count(
        &self,
        from: impl Operand<'m>,
        to: impl Operand<'m>,
        step: impl Operand<'m>,
    ) -> Counter<'_, 'm> {
        let from = &*from.val();
        let to = &*to.val();
        let step = &*step.val();
        let direction = step.as_real().unwrap_or(0.0);
        let next = if direction == 0.0 { Val::UNSET } else { from.clone() };
        Counter { cx: self, next, to: to.clone(), step: step.clone(), upwards: direction > 0.0 }
    }

    /// [`Cx::count`] in steps of 1, from what is an integer or `?`.
    pub fn range(&self, from: impl Operand<'m>, to: impl Operand<'m>) -> Range<'_, 'm> {
        self.range_by(from, to, 1)
    }

    /// [`Cx::count`], from what is an integer or `?`.
    pub fn range_by(&self, from: impl Operand<'m>, to: impl Operand<'m>, step: i64) -> Range<'_, 'm> {
        Range(self.count(from, to, step))
    }
}

/// See [`Cx::range`].
pub struct Range<'c, 'm>(Counter<'c, 'm>);

impl Iterator for Range<'_, '_> {
    type Item = i64;

    fn next(&mut self) -> Option<i64> {
        self.0.next()?.as_integer()
    }
}

/// See [`Cx::count`].
pub struct Counter<'c, 'm> {
    cx: &'c Cx<'m>,
    next: Val<'m>,
    to: Val<'m>,
    step: Val<'m>,
    upwards: bool,
}

impl<'m> Iterator for Counter<'_, 'm> {
    type Item = Val<'m>;

    fn next(&mut self) -> Option<Val<'m>> {
        let within =
            if self.upwards { self.cx.le(&self.next, &self.to) } else { self.cx.ge(&self.next, &self.to) };
        if !within.is_true() || !self.cx.has_steps_left() {
            return None;
        }
        let after = match (&self.next.data, &self.step.data) {
            (Data::Integer(value), Data::Integer(step)) => {
                value.checked_add(*step).map_or(Val::UNSET, Val::integer)
            }
            _ => self.cx.add(&self.next, &self.step),
        };
        Some(std::mem::replace(&mut self.next, after))
    }
}

/// See [`Cx::elements`].
pub struct Elements<'c, 'm> {
    cx: &'c Cx<'m>,
    aggregate: Val<'m>,
    at: usize,
}

impl<'m> Iterator for Elements<'_, 'm> {
    type Item = Val<'m>;

    fn next(&mut self) -> Option<Val<'m>> {
        let items = self
            .cx
            .items(&self.aggregate)
            .filter(|items| self.at < items.len() && self.cx.has_steps_left())?;
        self.at += 1;
        Some(items.get(self.at - 1))
    }
}
