//! Aggregates: their elements, `QUERY`, and the operators (ISO 10303-11, 12.6).

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::value::{Aggregate, Few};
use super::{Cx, Data, Operand, Val};
use crate::Logical;
use crate::schema::{AggregateDomain, AggregateKind, Bound};
use crate::store::{Cell, InstanceId};
use AggregateKind::{Array, Bag, List, Set};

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
                self.cx.stored(cells[at], &self.cx.schema[of.element], &Val::UNSET)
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
        let (mut few, mut items) = (Few::new(kind), items.into_iter());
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
        let Some(items) = self.items(source) else { return Val::UNSET };
        let (mut count, most) = (0, most.unwrap_or(usize::MAX));
        for at in 0..items.len() {
            if count == most || !self.spend(1) {
                break;
            }
            let item = items.get(at);
            if !item.is_unset() && condition(&item) {
                count += 1;
            }
        }
        Val::count(if items.kind == Some(Array) { items.len() } else { count })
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

    /// `item IN aggregate`.
    pub fn is_in(&self, item: impl Operand<'m>, aggregate: &Val<'m>) -> Logical {
        let item = &*item.val();
        if let Data::Aggregate(made) = &aggregate.data
            && made.kind == Some(Set)
            && matches!(
                item.data,
                Data::Instance(_) | Data::Integer(_) | Data::Text(_) | Data::MadeText(_) | Data::Name(_)
            )
        {
            return made.find(self, item).is_some().into();
        }
        if let (Data::Instance(id), Data::Extent(ids)) = (&item.data, &aggregate.data) {
            return ids.binary_search(id).is_ok().into();
        }
        if let (Data::Instance(id), Data::Stored(list, _)) = (&item.data, &aggregate.data)
            && let Some(is_in) = self.is_in_stored(*id, *list)
        {
            return is_in.into();
        }
        self.holds(aggregate, item, Cx::same)
    }

    /// `VALUE_IN`.
    pub fn value_in(&self, aggregate: &Val<'m>, item: &Val<'m>) -> Logical {
        self.holds(aggregate, item, |cx, left, right| cx.eq(left, right))
    }

    fn holds(
        &self,
        aggregate: &Val<'m>,
        item: &Val<'m>,
        compare: impl Fn(&Self, &Val<'m>, &Val<'m>) -> Logical,
    ) -> Logical {
        let Some(items) = self.items(aggregate).filter(|_| !item.is_unset()) else { return Logical::Unknown };
        !super::compare::all(items.iter().map(|other| !compare(self, &other, item)))
    }

    /// `VALUE_UNIQUE`.
    pub fn value_unique(&self, aggregate: &Val<'m>) -> Logical {
        let Some(items) = self.items(aggregate) else { return Logical::Unknown };
        let mut seen: FxHashMap<u64, Vec<Val<'m>>> = FxHashMap::default();
        super::compare::all(items.iter().map(|item| {
            let earlier = seen.entry(self.value_hash(&item)).or_default();
            let differs = super::compare::all(
                earlier.iter().take_while(|_| self.spend(1)).map(|other| self.ne(other, &item)),
            );
            let verdict = if item.is_unset() { Logical::Unknown } else { differs };
            earlier.push(item);
            verdict
        }))
    }

    /// How many levels of aggregate a value has, as far as its first elements show. An element that
    /// is a select's value has none, since its neighbours need not be like it.
    fn rank(&self, value: &Val<'m>) -> Option<usize> {
        match self.items(value) {
            None => Some(0),
            Some(items) if items.len() == 0 => None,
            Some(items) => match items.get(0) {
                first if first.tag.is_selected() => Some(1),
                first => self.rank(&first).map(|rank| rank + 1),
            },
        }
    }

    /// What an operand adds to `other` or takes from it: its elements, or else itself.
    fn operand(&self, value: &Val<'m>, other: &Val<'m>) -> Vec<Val<'m>> {
        let holds_selected = |items: Items| items.iter().any(|item| item.tag.is_selected());
        let is_element = || {
            value.tag.is_selected()
                && !other.tag.is_selected()
                && self.items(other).is_some_and(holds_selected)
                || matches!((self.rank(value), self.rank(other)), (Some(ours), Some(theirs)) if ours < theirs)
        };
        match self.items(value) {
            Some(items) if !is_element() => items.iter().collect(),
            _ => vec![value.clone()],
        }
    }

    /// `+` with an aggregate on either side (12.6.3).
    pub(super) fn union(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        let kind_of = |value| self.items(value).and_then(|items| items.kind);
        let kind = kind_of(left).or(kind_of(right)).map(|kind| if kind == Array { List } else { kind });
        let mut result = Aggregate::of(kind, Vec::new());
        if kind_of(left) == kind {
            result.items = self.operand(left, right);
        } else {
            self.operand(left, right).into_iter().for_each(|item| result.push(self, item));
        }
        self.operand(right, left).into_iter().for_each(|item| result.push(self, item));
        self.finish(result)
    }

    /// `variable := variable + addition`, without copying the variable.
    pub fn append(&self, variable: &mut Val<'m>, addition: impl Operand<'m>) {
        let addition = &*addition.val();
        if let (Data::Few(few), Some(id), None) =
            (&mut variable.data, addition.as_instance(), addition.tag.ty())
            && few.kind != Array
            && (few.kind == Set && few.ids().contains(&id) || few.push(id))
        {
            return;
        }
        let in_place = match &variable.data {
            Data::Aggregate(made) => matches!(made.kind, Some(Set | Bag | List)),
            Data::Few(few) => few.kind != Array,
            _ => false,
        };
        if !in_place || addition.is_unset() {
            *variable = Val { tag: variable.tag, ..self.add(&*variable, addition) };
            return;
        }
        if let Data::Aggregate(set) = &variable.data
            && set.kind == Some(Set)
            && Rc::strong_count(set) > 1
            && self.items(addition).is_none()
            && set.find(self, addition).is_some()
        {
            return;
        }
        let many = self.items(addition).map(|_| self.operand(addition, variable));
        let Some(aggregate) = self.make_mut(variable) else { return };
        match many {
            Some(items) => items.into_iter().for_each(|item| aggregate.push(self, item)),
            None => aggregate.push(self, addition.clone()),
        }
        if !self.allows_height(aggregate.height) || !self.allows_size(aggregate.items.len()) {
            *variable = Val::UNSET;
        }
    }

    /// The aggregate in `variable`, copied first if it is stored or shared.
    pub(super) fn make_mut<'v>(&self, variable: &'v mut Val<'m>) -> Option<&'v mut Aggregate<'m>> {
        if !matches!(&variable.data, Data::Aggregate(made) if Rc::strong_count(made) == 1) {
            variable.data = self.finish(self.items(variable)?.to_aggregate()).data;
        }
        if let Data::Aggregate(made) = &mut variable.data { Rc::get_mut(made) } else { None }
    }

    /// The elements of `left` that have a partner in `right`, and those that have none. Each
    /// element of `right` is a partner once.
    pub(super) fn pair_off(&self, left: Items<'_, 'm>, right: Vec<Val<'m>>) -> (Vec<Val<'m>>, Vec<Val<'m>>) {
        let (mut distinct, mut counts) = (Aggregate::of(Some(Bag), Vec::new()), Vec::new());
        for item in right {
            match distinct.find(self, &item) {
                Some(at) => counts[at] += 1,
                None => {
                    distinct.push(self, item);
                    counts.push(1_usize);
                }
            }
        }
        let mut take = |at: usize| counts[at].checked_sub(1).map(|left| counts[at] = left).is_some();
        left.iter().partition(|item| distinct.find(self, item).is_some_and(&mut take))
    }

    /// `*` of aggregates (12.6.2).
    pub(super) fn intersection(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        let (Some(ours), Some(theirs)) = (self.items(left), self.items(right)) else { return Val::UNSET };
        if let Data::Aggregate(set) = &right.data
            && (ours.kind, theirs.kind) == (Some(Set), Some(Set))
        {
            return self.collect(Set, ours.iter().filter(|item| set.find(self, item).is_some()));
        }
        let kind = if ours.kind == Some(Set) || theirs.kind == Some(Set) { Set } else { Bag };
        if ours.len() == 0 || theirs.len() == 0 {
            return self.collect(kind, Vec::new());
        }
        // A small set is looked up in a large aggregate, which keeps its index from call to call.
        if let (Data::Aggregate(large), Data::Few(few @ Few { kind: Set, .. })) = (&left.data, &right.data) {
            let mut positions: Vec<_> =
                few.ids().iter().filter_map(|&id| large.find(self, &Val::instance(id))).collect();
            positions.sort_unstable();
            positions.dedup();
            return self.collect(kind, positions.into_iter().map(|at| ours.get(at)));
        }
        self.collect(kind, self.pair_off(ours, theirs.iter().collect()).0)
    }

    /// `-` with an aggregate on the left (12.6.4).
    pub(super) fn difference(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        let Some(ours) = self.items(left) else { return Val::UNSET };
        self.finish(Aggregate::of(ours.kind, self.pair_off(ours, self.operand(right, left)).1))
    }
}
