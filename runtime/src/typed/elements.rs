//! Reading aggregates and strings where they are stored, with no copy.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::decode::Subject;
use super::stored::CellReader;
use super::{Decoder, Mismatch, Typed};
use crate::eval::Val;
use crate::store::Cell;

/// The elements of an aggregate attribute, read from the model one by one with no `Vec` made.
///
/// The method `x_iter` of a [`Ref`](crate::Ref) gives it for the attribute `x`. The types of all elements
/// have been checked by then. Strings come as `&str`, and inner aggregates as `Elements` again.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/constraints.rs")); }
/// # use bindings::*;
/// // ENTITY coated SUBTYPE OF (part); layers : ARRAY [1:2] OF OPTIONAL INTEGER; END_ENTITY;
/// let mut model = Model::new();
/// let coated = model.insert(Coated::new("a", vec![], vec![Some(3), None]))?;
/// let layers = coated.layers_iter(&model)?;
/// assert_eq!((layers.len(), layers.get(1)), (2, Some(None)));
/// assert_eq!(layers.flatten().sum::<i64>(), 3);
/// # Ok::<(), express_runtime::Error>(())
/// ```
#[derive(Clone)]
pub struct Elements<'m, T> {
    source: Source<'m, T>,
    /// The positions that have not been given out yet.
    remaining: Range<usize>,
}

#[derive(Clone)]
enum Source<'m, T> {
    Stored(Subject<'m>, &'m [Cell], CellReader<'m>),
    /// For what takes an evaluator to read, such as an attribute that a subtype derives.
    Computed(Arc<[T]>),
}

/// What can be read from a model that stays borrowed: any generated type, `&str` and [`Elements`].
pub trait Lent<'m>: Clone {
    /// Converts a value of the model.
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch>;
}

impl<'m, T: Typed + Clone> Lent<'m> for T {
    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        T::decode(value, from)
    }
}

impl<'m> Lent<'m> for &'m str {
    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        from.lent_text(value)
    }
}

impl<'m> Lent<'m> for Option<&'m str> {
    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        if value.is_unset() { Ok(None) } else { Lent::lend(value, from).map(Some) }
    }
}

impl<'m, T: Lent<'m>> Lent<'m> for Elements<'m, T> {
    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        if from.evaluation.is_some() {
            let elements = from.elements(value, T::lend)?;
            return Ok(Elements { remaining: 0..elements.len(), source: Source::Computed(elements.into()) });
        }
        let (cells, reader) = from.cells(value)?;
        for &cell in cells {
            T::lend(&reader.read(from.subject.store, cell).ok_or(Mismatch)?, from)?;
        }
        Ok(Elements { source: Source::Stored(from.subject, cells, reader), remaining: 0..cells.len() })
    }
}

impl<'m, T: Lent<'m>> Lent<'m> for Option<Elements<'m, T>> {
    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        if value.is_unset() { Ok(None) } else { Lent::lend(value, from).map(Some) }
    }
}

impl<'m, T: Lent<'m>> Elements<'m, T> {
    /// The element at `index` among those that remain, counted from 0 whatever the schema's bounds are.
    #[inline]
    pub fn get(&self, index: usize) -> Option<T> {
        self.remaining.clone().nth(index).map(|position| self.at(position))
    }

    #[inline]
    fn at(&self, position: usize) -> T {
        match self.source {
            Source::Stored(subject, cells, reader) => reader
                .read(subject.store, cells[position])
                .and_then(|value| T::lend(&value, &Decoder::of_stored(subject)).ok())
                .expect("`lend` has read every element, and the model is still borrowed"),
            Source::Computed(ref elements) => elements[position].clone(),
        }
    }
}

impl<'m, T: Lent<'m>> Iterator for Elements<'m, T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        self.nth(0)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<T> {
        self.remaining.nth(skipped).map(|position| self.at(position))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl<'m, T: Lent<'m>> DoubleEndedIterator for Elements<'m, T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        self.remaining.next_back().map(|position| self.at(position))
    }
}

impl<'m, T: Lent<'m>> ExactSizeIterator for Elements<'m, T> {}

impl<'m, T: Lent<'m> + fmt::Debug> fmt::Debug for Elements<'m, T> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
