//! Aggregates: making them, and `QUERY`.

use super::{AggregateKind, Context, FromVal, List, Logical, Operand, Val};
use crate::eval::value::Aggregate;
use crate::schema::EntityId;

/// An aggregate whose elements can be had as `T`.
pub trait Source<'m, T>: Operand<'m> {}

impl<'m, T> Source<'m, T> for &List<'m, T> {}
impl<'m, T> Source<'m, T> for &Val<'m> {}

/// Not generic in the closure, since rustc would then compile the query once for each of thousands.
type Condition<'c, T> = &'c dyn Fn(T) -> bool;

impl<'m> Context<'_, 'm> {
    fn initializer(self, items: &[&dyn Operand<'m>]) -> Val<'m> {
        self.0.finish(Aggregate::of(None, items.iter().map(|item| item.val(self).into_owned()).collect()))
    }

    /// `[a, b, c]`.
    pub fn aggregate<R: FromVal<'m>>(self, items: &[&dyn Operand<'m>]) -> R {
        self.result(self.initializer(items))
    }

    /// `[a, b, c]` as a `SET`.
    pub fn set<R: FromVal<'m>>(self, items: &[&dyn Operand<'m>]) -> R {
        self.as_kind(self.initializer(items), 0, AggregateKind::Set)
    }

    /// `[a, b, c]` as a `BAG`.
    pub fn bag<R: FromVal<'m>>(self, items: &[&dyn Operand<'m>]) -> R {
        self.as_kind(self.initializer(items), 0, AggregateKind::Bag)
    }

    /// `[a, b, c]` as a `LIST`.
    pub fn list<R: FromVal<'m>>(self, items: &[&dyn Operand<'m>]) -> R {
        self.as_kind(self.initializer(items), 0, AggregateKind::List)
    }

    /// A value that is given to something declared with an aggregate of `kind`, `depth` levels in.
    pub fn as_kind<R: FromVal<'m>>(self, value: impl Operand<'m>, depth: u32, kind: AggregateKind) -> R {
        self.result(self.0.as_kind(&value.val(self), depth, kind))
    }

    /// Likewise for the bounds `[low:high]`.
    pub fn with_bounds<R: FromVal<'m>>(
        self,
        value: impl Operand<'m>,
        depth: u32,
        low: impl Operand<'m>,
        high: impl Operand<'m>,
    ) -> R {
        self.result(self.0.with_bounds(&value.val(self), depth, &*low.val(self), &*high.val(self)))
    }

    /// `SIZEOF`: how many elements it has.
    #[inline]
    pub fn size(self, aggregate: impl Operand<'m>) -> Option<i64> {
        self.0.items(&aggregate.val(self)).map(|items| items.len() as i64)
    }

    /// `SIZEOF` of what is never `?`.
    #[inline]
    pub fn len(self, aggregate: impl Operand<'m>) -> i64 {
        self.size(aggregate).unwrap_or(0)
    }

    /// `QUERY`: the elements for which `holds` is true.
    #[inline]
    pub fn filter<T: FromVal<'m>, R: FromVal<'m>>(
        self,
        source: impl Source<'m, T::Plain>,
        holds: Condition<T>,
    ) -> R {
        self.result(self.0.query(&source.val(self), &mut |element| holds(T::from_ref(self, element))))
    }

    /// The elements that are instances of `entity`.
    pub fn those_of<R: FromVal<'m>>(self, source: impl Operand<'m>, entity: EntityId) -> R {
        self.result(self.0.those_of(&source.val(self), entity))
    }

    /// `SIZEOF(QUERY(…))`: for how many elements `holds` is true.
    #[inline]
    pub fn count_all<T: FromVal<'m>>(
        self,
        source: impl Source<'m, T::Plain>,
        holds: Condition<T>,
    ) -> Option<i64> {
        self.count_up_to(usize::MAX, source, holds)
    }

    /// Likewise, or `most` if that is less.
    #[inline]
    pub fn count_up_to<T: FromVal<'m>>(
        self,
        most: usize,
        source: impl Source<'m, T::Plain>,
        holds: Condition<T>,
    ) -> Option<i64> {
        let count =
            self.0.count_elements(&source.val(self), most, |element| holds(T::from_val(self, element)));
        count.map(|count| count as i64)
    }

    /// `SIZEOF(QUERY(…)) > 0`: whether `holds` is true for any element.
    #[inline]
    pub fn any<T: FromVal<'m>>(self, source: impl Source<'m, T::Plain>, holds: Condition<T>) -> Logical {
        self.count_up_to(1, source, holds).map(|count| count > 0).into()
    }

    /// `SIZEOF(QUERY(…))` in a global rule, which reports those elements as the ones that violate it.
    pub fn count_offenders<T: FromVal<'m>>(
        self,
        source: impl Source<'m, T::Plain>,
        holds: Condition<T>,
    ) -> Option<i64> {
        let found: Val = self.filter(source, holds);
        self.size(self.0.offenders(&found))
    }
}
