//! Membership, union, intersection and difference (ISO 10303-11, 12.2.3 and 12.6).

use super::aggregate::Items;
use super::compare::all;
use super::value::Aggregate;
use super::{Cx, Data, Operand, Val};
use crate::Logical;
use crate::schema::AggregateKind;
use AggregateKind::{Array, Bag, List, Set};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A plan of migration computes under the old schema, which cannot hold an instance or a typed value of
/// the new one. So a constructor gives three elements instead: this string, the name, and a list with
/// each argument in a list of its own. No stored aggregate mixes bare strings and lists like that.
pub const CONSTRUCTOR_MARK: &str = "constructor of the new schema";

impl<'m> Cx<'m> {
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
        !all(items.iter().map(|other| !compare(self, &other, item)))
    }

    /// `VALUE_UNIQUE`.
    pub fn value_unique(&self, aggregate: &Val<'m>) -> Logical {
        let Some(items) = self.items(aggregate) else { return Logical::Unknown };
        let mut seen: FxHashMap<u64, Vec<Val<'m>>> = FxHashMap::default();
        all(items.iter().map(|item| {
            let earlier = seen.entry(self.value_hash(&item)).or_default();
            let differs =
                all(earlier.iter().take_while(|_| self.spend(1)).map(|other| self.ne(other, &item)));
            let verdict = if item.is_unset() { Logical::Unknown } else { differs };
            earlier.push(item);
            verdict
        }))
    }

    /// The elements of an aggregate. What a constructor in a plan of migration gives only looks like one.
    fn true_items<'v>(&'v self, value: &'v Val<'m>) -> Option<Items<'v, 'm>> {
        let is_constructed = |items: &Items<'_, 'm>| {
            matches!(value.data, Data::Aggregate(_))
                && items.len() == 3
                && self.text_of(&items.get(0)) == Some(CONSTRUCTOR_MARK)
        };
        self.items(value).filter(|items| !is_constructed(items))
    }

    /// How many levels of aggregate a value has, as far as its first elements show. An element that
    /// is a select's value has none, since its neighbours need not be like it.
    fn rank(&self, value: &Val<'m>) -> Option<usize> {
        match self.true_items(value) {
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
        match self.true_items(value) {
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
            for item in self.operand(left, right) {
                result.push(self, item);
            }
        }
        for item in self.operand(right, left) {
            result.push(self, item);
        }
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
        let mut distinct = Aggregate::of(Some(Bag), Vec::new());
        let mut counts = Vec::new();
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
        // A few instances are looked up in a large aggregate, which keeps its index from call to call.
        if let (Data::Aggregate(large), Data::Few(few), Set) = (&left.data, &right.data, kind) {
            let mut positions: Vec<_> =
                few.ids().iter().filter_map(|&id| large.find(self, &Val::instance(id))).collect();
            positions.sort_unstable();
            positions.dedup();
            return self.collect(kind, positions.into_iter().map(|at| ours.get(at)));
        }
        if let (Data::Few(_), Data::Aggregate(large), Set) = (&left.data, &right.data, kind) {
            return self
                .set_of(&self.collect(Bag, ours.iter().filter(|item| large.find(self, item).is_some())));
        }
        self.collect(kind, self.pair_off(ours, theirs.iter().collect()).0)
    }

    /// `-` with an aggregate on the left (12.6.4).
    pub(super) fn difference(&self, left: &Val<'m>, right: &Val<'m>) -> Val<'m> {
        let Some(ours) = self.items(left) else { return Val::UNSET };
        self.finish(Aggregate::of(ours.kind, self.pair_off(ours, self.operand(right, left)).1))
    }
}
