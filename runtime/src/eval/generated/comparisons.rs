//! Comparisons. Each is `UNKNOWN` if an operand is `?`.

use std::cmp::Ordering;

use super::values::Scalar;
use super::{Context, Logical, Operand};

/// The order of two values of one plain type, which is `None` if either is `?`. The outer `None` is for all
/// other pairs, which the caller leaves to the operation of `Cx`.
#[inline]
fn order(left: Scalar, right: Scalar) -> Option<Option<Ordering>> {
    // A real holds such an integer exactly.
    let is_small = |whole: i64| i32::try_from(whole).is_ok();
    Some(match (left, right) {
        (Scalar::Unset, _) | (_, Scalar::Unset) => None,
        (Scalar::Integer(left), Scalar::Integer(right)) => Some(left.cmp(&right)),
        (Scalar::Real(left), Scalar::Real(right)) => left.partial_cmp(&right),
        (Scalar::Real(left), Scalar::Integer(right)) if is_small(right) => left.partial_cmp(&(right as f64)),
        (Scalar::Integer(left), Scalar::Real(right)) if is_small(left) => (left as f64).partial_cmp(&right),
        (Scalar::Logical(left), Scalar::Logical(right)) => Some(left.cmp(&right)),
        _ => return None,
    })
}

/// Likewise for equality, where it does not matter whether instances are compared by value.
#[inline]
fn equality(left: Scalar, right: Scalar) -> Option<Logical> {
    match (left, right) {
        (Scalar::Text(left), Scalar::Text(right)) | (Scalar::Item(left), Scalar::Item(right)) => {
            Some((left == right).into())
        }
        _ => order(left, right).map(|order| order.map(Ordering::is_eq).into()),
    }
}

impl<'m> Context<'_, 'm> {
    /// `=`. Two instances are equal if their values are.
    #[inline]
    pub fn eq(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        match equality(left.scalar(), right.scalar()) {
            Some(verdict) => verdict,
            None => self.0.eq(&*left.val(self), &*right.val(self)),
        }
    }

    /// `<>`.
    #[inline]
    pub fn ne(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        !self.eq(left, right)
    }

    /// `:=:`. An instance is the same only as itself.
    #[inline]
    pub fn same(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        self.same_as(&left, &right)
    }

    #[inline]
    fn same_as(self, left: &impl Operand<'m>, right: &impl Operand<'m>) -> Logical {
        match (left.scalar(), right.scalar()) {
            (Scalar::Instance(left), Scalar::Instance(right)) => (left == right).into(),
            (ours, theirs) if let Some(verdict) = equality(ours, theirs) => verdict,
            _ => self.0.same(&left.val(self), &right.val(self)),
        }
    }

    /// `:<>:`.
    #[inline]
    pub fn not_same(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        !self.same(left, right)
    }

    /// `<`.
    #[inline]
    pub fn lt(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        match order(left.scalar(), right.scalar()) {
            Some(order) => order.map(Ordering::is_lt).into(),
            None => self.0.lt(&*left.val(self), &*right.val(self)),
        }
    }

    /// `>`.
    #[inline]
    pub fn gt(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        self.lt(right, left)
    }

    /// `<=`, which for aggregates is the subset operator.
    #[inline]
    pub fn le(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        match order(left.scalar(), right.scalar()) {
            Some(order) => order.map(Ordering::is_le).into(),
            None => self.0.le(&*left.val(self), &*right.val(self)),
        }
    }

    /// `>=`, which for aggregates is the superset operator.
    #[inline]
    pub fn ge(self, left: impl Operand<'m>, right: impl Operand<'m>) -> Logical {
        self.le(right, left)
    }

    /// Whether `item` is in `low..=high` or in `low..high`.
    #[inline]
    pub fn is_within<T: Operand<'m> + Copy>(
        self,
        item: impl Operand<'m>,
        range: impl std::ops::RangeBounds<T>,
    ) -> Logical {
        use std::ops::Bound::{Excluded, Included};
        match (range.start_bound(), range.end_bound()) {
            (Included(&low), Included(&high)) => self.within(low, item, high, [true, true]),
            (Included(&low), Excluded(&high)) => self.within(low, item, high, [true, false]),
            _ => Logical::Unknown,
        }
    }

    /// `{low < item < high}`, with `<=` for each bound that is `included`.
    #[inline]
    pub fn within(
        self,
        low: impl Operand<'m>,
        item: impl Operand<'m>,
        high: impl Operand<'m>,
        included: [bool; 2],
    ) -> Logical {
        let is_below = |order: Ordering, is_included| order.is_lt() || is_included && order.is_eq();
        match (order(low.scalar(), item.scalar()), order(item.scalar(), high.scalar())) {
            (Some(Some(lower)), Some(Some(upper))) => {
                (is_below(lower, included[0]) && is_below(upper, included[1])).into()
            }
            _ => self.0.within(&*low.val(self), &*item.val(self), &*high.val(self), included),
        }
    }

    /// `item IN [a, b, c]`, of one literal or more.
    #[inline]
    pub fn is_one_of<T: Operand<'m>>(self, item: impl Operand<'m>, literals: &[T]) -> Logical {
        literals.iter().map(|literal| self.same_as(&item, literal)).max().unwrap_or(Logical::False)
    }

    /// `EXISTS`: whether it is not `?`.
    #[inline]
    pub fn exists(self, value: impl Operand<'m>) -> bool {
        value.val(self).exists()
    }

    /// The value as a condition: `UNKNOWN` unless it is a logical.
    #[inline]
    pub fn truth(self, value: impl Operand<'m>) -> Logical {
        value.val(self).truth()
    }
}
