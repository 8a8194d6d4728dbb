//! Aggregates: making them, their elements and bounds, and `QUERY` (ISO 10303-11, 12.6).

use std::rc::Rc;

use super::value::{Aggregate, Few};
use super::{Cx, Data, Operand, Val};
use crate::schema::{AggregateDomain, AggregateKind, Bound};
use crate::store::{Cell, InstanceId};
use AggregateKind::{Array, Set};

/// Up to this size a search compares every element.
const SMALL: usize = 12;
/// Dropping a value recurses, so values may not nest without end.
const MAX_HEIGHT: u32 = 500;

/// The elements of an aggregate, stored or made.
#[derive(Clone, Copy)]
pub(crate) struct Items<'v, 'm> {
    cx: &'v Cx<'m>,
    pub kind: Option<AggregateKind>,
    source: ItemSource<'v, 'm>,
}

#[derive(Clone, Copy)]
enum ItemSource<'v, 'm> {
    Stored(&'m [Cell], &'m AggregateDomain),
    Instances(&'v [InstanceId]),
    Made(&'v Aggregate<'m>),
}

impl<'v, 'm> Items<'v, 'm> {
    #[inline]
    pub fn len(self) -> usize {
        match self.source {
            ItemSource::Stored(cells, _) => cells.len(),
            ItemSource::Instances(ids) => ids.len(),
            ItemSource::Made(aggregate) => aggregate.items.len(),
        }
    }

    #[inline(always)]
    pub(super) fn get(self, at: usize) -> Val<'m> {
        match self.source {
            ItemSource::Stored(cells, of) => {
                self.cx.stored(cells[at], self.cx.schema.reading(of.element), &Val::UNSET)
            }
            ItemSource::Instances(ids) => Val::instance(ids[at]),
            ItemSource::Made(aggregate) => aggregate.items[at].clone(),
        }
    }

    /// Ends early if the budget does.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Val<'m>> + use<'v, 'm> {
        (0..self.len()).take_while(move |_| self.cx.spend(1)).map(move |at| self.get(at))
    }

    /// The declared bounds.
    pub(super) fn bounds(self) -> (Option<i64>, Option<i64>) {
        let fixed = |bound| if let Bound::Fixed(value) = bound { Some(value) } else { None };
        match self.source {
            ItemSource::Stored(_, of) => (fixed(of.low), fixed(of.high)),
            ItemSource::Instances(_) => (None, None),
            ItemSource::Made(aggregate) => (aggregate.low, aggregate.high),
        }
    }

    pub fn first_index(self) -> i64 {
        if self.kind == Some(Array) { self.bounds().0.unwrap_or(1) } else { 1 }
    }

    pub(super) fn to_aggregate(self) -> Aggregate<'m> {
        let (low, high) = self.bounds();
        let mut items = Vec::with_capacity(self.len());
        items.extend(self.iter());
        Aggregate { kind: self.kind, low, high, items, ..Aggregate::default() }
    }
}

impl<'m> Aggregate<'m> {
    pub(super) fn of(kind: Option<AggregateKind>, items: Vec<Val<'m>>) -> Self {
        Aggregate { kind, items, ..Aggregate::default() }
    }

    /// The position of an element that is the same as `wanted`.
    pub(crate) fn find(&self, cx: &Cx<'m>, wanted: &Val<'m>) -> Option<usize> {
        let is_it = |item: &Val<'m>| cx.same(item, wanted).is_true();
        let mut from = 0;
        if self.items.len() > SMALL {
            let positions = self.positions.get_or_init(|| {
                cx.spend(self.items.len());
                Box::new(
                    self.items
                        .iter()
                        .enumerate()
                        .rev()
                        .map(|(at, item)| (cx.hash(item), at as u32))
                        .collect(),
                )
            });
            from = *positions.get(&cx.hash(wanted))? as usize;
        }
        self.items[from..].iter().take_while(|_| from == 0 || cx.spend(1)).position(is_it).map(|at| from + at)
    }

    /// Adds an element, unless this is a set that has it.
    pub(crate) fn push(&mut self, cx: &Cx<'m>, item: Val<'m>) {
        if self.kind == Some(Set) && self.find(cx, &item).is_some() {
            return;
        }
        if let Some(positions) = self.positions.get_mut() {
            positions.entry(cx.hash(&item)).or_insert(self.items.len() as u32);
        }
        self.height = self.height.max(item.height() + 1);
        self.items.push(item);
    }
}

impl<'m> Cx<'m> {
    #[inline(always)]
    pub(crate) fn items<'v>(&'v self, value: &'v Val<'m>) -> Option<Items<'v, 'm>> {
        let (kind, source) = match &value.data {
            Data::Stored(list, of) => (Some(of.kind), ItemSource::Stored(self.store.arena.items(*list), of)),
            Data::Extent(ids) => (Some(Set), ItemSource::Instances(ids)),
            Data::Few(few) => (Some(few.kind), ItemSource::Instances(few.ids())),
            Data::Aggregate(aggregate) => (aggregate.kind, ItemSource::Made(aggregate)),
            _ => return None,
        };
        Some(Items { cx: self, kind, source })
    }

    pub(super) fn allows_height(&self, height: u32) -> bool {
        if height > MAX_HEIGHT {
            self.stop(format!("it builds a value nested more than {MAX_HEIGHT} deep"), true);
        }
        height <= MAX_HEIGHT
    }

    pub(super) fn finish(&self, mut aggregate: Aggregate<'m>) -> Val<'m> {
        aggregate.height = aggregate.items.iter().map(Val::height).max().unwrap_or(0) + 1;
        let is_allowed = self.allows_height(aggregate.height) && self.allows_size(aggregate.items.len());
        if is_allowed { Data::Aggregate(Rc::new(aggregate)).into() } else { Val::UNSET }
    }

    /// An aggregate of just these elements, with no declared bounds.
    #[inline]
    pub(super) fn collect(&self, kind: AggregateKind, items: impl IntoIterator<Item = Val<'m>>) -> Val<'m> {
        let mut few = Few::new(kind);
        let mut items = items.into_iter();
        while let Some(item) = items.next() {
            if !item.as_instance().is_some_and(|id| item.tag.ty().is_none() && few.push(id)) {
                return self.collect_many(few, item, &mut items);
            }
        }
        Data::Few(few).into()
    }

    fn collect_many(&self, few: Few, next: Val<'m>, rest: &mut dyn Iterator<Item = Val<'m>>) -> Val<'m> {
        let items = few.ids().iter().copied().map(Val::instance).chain([next]).chain(rest);
        self.finish(Aggregate::of(Some(few.kind), items.collect()))
    }

    /// `[a, b, c]`.
    pub fn aggregate(&self, items: &[Val<'m>]) -> Val<'m> {
        self.finish(Aggregate::of(None, items.to_vec()))
    }

    /// `[item : count]`.
    pub fn repeated(&self, item: &Val<'m>, count: impl Operand<'m>) -> Val<'m> {
        let count = &*count.val();
        match count.as_integer().map(usize::try_from) {
            Some(Err(_)) => self.fail("an element is repeated a negative number of times"),
            Some(Ok(count)) if self.allows_size(count) && self.spend(count) => {
                self.finish(Aggregate::of(None, vec![item.clone(); count]))
            }
            _ => Val::UNSET,
        }
    }

    /// `QUERY`. That of an array keeps its size, with `?` for the elements that fail (12.6.7).
    pub fn query(&self, source: &Val<'m>, condition: &mut dyn FnMut(&Val<'m>) -> bool) -> Val<'m> {
        let Some(items) = self.items(source) else { return Val::UNSET };
        let mut holds = |item: &Val<'m>| !item.is_unset() && condition(item);
        let (low, high) = items.bounds();
        if items.kind == Some(Array) {
            let kept = items.iter().map(|item| if holds(&item) { item } else { Val::UNSET }).collect();
            return self.finish(Aggregate { low, high, ..Aggregate::of(items.kind, kept) });
        }
        // Most queries keep everything or nothing, and need no new aggregate.
        let mut rest = items.iter();
        let leading = rest.by_ref().take_while(&mut holds).count();
        if leading == items.len() && matches!(low, None | Some(0)) {
            return source.data.clone().into();
        }
        let kept = (0..leading).map(|at| items.get(at)).chain(rest.filter(holds));
        match (items.kind, high) {
            (Some(kind), None) => self.collect(kind, kept),
            _ => self.finish(Aggregate { high, ..Aggregate::of(items.kind, kept.collect()) }),
        }
    }

    /// `SIZEOF(QUERY(...))`, counting no further than `most`.
    pub fn count_where(
        &self,
        source: &Val<'m>,
        most: Option<usize>,
        condition: &mut dyn FnMut(&Val<'m>) -> bool,
    ) -> Val<'m> {
        self.count_elements(source, most.unwrap_or(usize::MAX), |item| condition(&item))
            .map_or(Val::UNSET, Val::count)
    }

    #[inline]
    pub(super) fn count_elements(
        &self,
        source: &Val<'m>,
        most: usize,
        mut holds: impl FnMut(Val<'m>) -> bool,
    ) -> Option<usize> {
        let items = self.items(source)?;
        let mut count = 0;
        for at in 0..items.len() {
            if count == most || !self.spend(1) {
                break;
            }
            let item = items.get(at);
            if !item.is_unset() && holds(item) {
                count += 1;
            }
        }
        Some(if items.kind == Some(Array) { items.len() } else { count })
    }

    /// `of[index]`.
    pub fn index(&self, of: &Val<'m>, index: impl Operand<'m>) -> Val<'m> {
        let index = &*index.val();
        let Some(items) = self.items(of) else { return self.slice(of, index, index) };
        let offset = index
            .as_integer()
            .and_then(|index| usize::try_from(index.checked_sub(items.first_index())?).ok());
        offset.filter(|&at| at < items.len()).map_or(Val::UNSET, |at| items.get(at))
    }

    fn measure(&self, of: &Val<'m>, measure: impl Fn(Items) -> Option<i64>) -> Val<'m> {
        self.items(of).and_then(measure).map_or(Val::UNSET, Val::integer)
    }

    /// `SIZEOF`.
    pub fn size_of(&self, of: &Val<'m>) -> Val<'m> {
        self.measure(of, |items| Some(items.len() as i64))
    }

    /// `LOINDEX`.
    pub fn lo_index(&self, of: &Val<'m>) -> Val<'m> {
        self.measure(of, |items| Some(items.first_index()))
    }

    /// `HIINDEX`.
    pub fn hi_index(&self, of: &Val<'m>) -> Val<'m> {
        self.measure(of, |items| items.first_index().checked_add(items.len() as i64 - 1))
    }

    /// `LOBOUND`.
    pub fn lo_bound(&self, of: &Val<'m>) -> Val<'m> {
        self.measure(of, |items| Some(items.bounds().0.unwrap_or(i64::from(items.kind == Some(Array)))))
    }

    /// `HIBOUND`.
    pub fn hi_bound(&self, of: &Val<'m>) -> Val<'m> {
        self.measure(of, |items| items.bounds().1)
    }
}
