//! Reading aggregates and strings where they are stored, with no copy.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::decode::Subject;
use super::stored::CellReader;
use super::{Decoder, Mismatch, Typed};
use crate::Store;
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
    /// For what [`Lent::lend_cell`] reads.
    Cells(&'m Store, &'m [Cell]),
    Stored(Subject<'m>, &'m [Cell], CellReader<'m>),
    /// For what takes an evaluator to read, such as an attribute that a subtype derives.
    Computed(Arc<[T]>),
}

/// What can be read from a model that stays borrowed: any generated type, `&str` and [`Elements`].
pub trait Lent<'m>: Clone {
    /// As [`Typed::from_cell`].
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self>;

    /// Converts a value of the model.
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch>;
}

impl<'m, T: Typed + Clone> Lent<'m> for T {
    #[inline]
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self> {
        T::from_cell(cell, store)
    }

    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        T::decode(value, from)
    }
}

impl<'m> Lent<'m> for &'m str {
    #[inline]
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self> {
        store.arena.short_text(cell)
    }

    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        from.lent_text(value)
    }
}

impl<'m> Lent<'m> for Option<&'m str> {
    #[inline]
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self> {
        if cell == Cell::UNSET { Some(None) } else { Lent::lend_cell(cell, store).map(Some) }
    }

    #[inline]
    fn lend(value: &Val<'m>, from: &Decoder<'m>) -> Result<Self, Mismatch> {
        if value.is_unset() { Ok(None) } else { Lent::lend(value, from).map(Some) }
    }
}

impl<'m, T: Lent<'m>> Lent<'m> for Elements<'m, T> {
    #[inline]
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self> {
        let cells = store.arena.short_list(cell)?;
        let are_sound = cells.iter().all(|&cell| T::lend_cell(cell, store).is_some());
        are_sound.then(|| Elements { source: Source::Cells(store, cells), remaining: 0..cells.len() })
    }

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
    fn lend_cell(cell: Cell, store: &'m Store) -> Option<Self> {
        if cell == Cell::UNSET { Some(None) } else { Lent::lend_cell(cell, store).map(Some) }
    }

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
        let element = match self.source {
            Source::Cells(store, cells) => T::lend_cell(cells[position], store),
            Source::Stored(subject, cells, reader) => Self::decoded(subject, cells[position], reader),
            Source::Computed(ref elements) => Some(elements[position].clone()),
        };
        element.expect("every element has been read before, and the model is still borrowed")
    }

    #[inline(never)]
    fn decoded(subject: Subject<'m>, cell: Cell, reader: CellReader<'m>) -> Option<T> {
        T::lend(&reader.read(subject.store, cell)?, &Decoder::of_stored(subject)).ok()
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
