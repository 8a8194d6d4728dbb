//! Taking references out of the values that hold them.

use std::collections::BTreeSet;

use super::{Cell, InstanceId, State, Store, Value};
use crate::schema::{AggregateKind, Base, Bound, Domain, Schema, Slot};

/// The instances that values are to lose.
type Targets = BTreeSet<InstanceId>;

/// An instance, and the values that some of its slots had.
type Earlier = (InstanceId, Vec<(usize, Cell)>);

/// What becomes of an optional or inner aggregate that has other elements, but too few without the targets.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TooSmall {
    /// It keeps the targets.
    Stays,
    /// It is dropped, with its other elements.
    Goes,
}

/// What is left of a value without the targets.
#[derive(PartialEq)]
enum Rest {
    /// It has none of them.
    Whole,
    Unset,
    /// Each element that stays, with what is left of it.
    List(Vec<(Cell, Rest)>),
    Typed(Box<Rest>),
    /// It is a target, or cannot do without one.
    Nothing,
}

impl Store {
    fn rest(&self, cell: Cell, base: Base, targets: &Targets) -> Rest {
        match self.value(cell) {
            Value::Instance(id) if targets.contains(&id) => Rest::Nothing,
            Value::List(items) => self.rest_of_list(items, base, targets),
            Value::Typed(_, inner) | Value::Labelled(_, inner) => {
                match self.rest(inner, inner_base(&self.schema, self.value(cell)), targets) {
                    rest @ (Rest::Whole | Rest::Nothing) => rest,
                    rest => Rest::Typed(Box::new(rest)),
                }
            }
            _ => Rest::Whole,
        }
    }

    fn rest_of_list(&self, items: &[Cell], base: Base, targets: &Targets) -> Rest {
        let element = self.schema.element_of(base);
        let mut elements: Vec<_> =
            items.iter().map(|&item| (item, self.rest(item, element, targets))).collect();
        if elements.iter().all(|(_, rest)| *rest == Rest::Whole) {
            return Rest::Whole;
        }
        let least = match base {
            Base::Plain(Domain::Aggregate(of)) if of.kind == AggregateKind::Array && of.optional => {
                elements
                    .iter_mut()
                    .filter(|(_, rest)| *rest == Rest::Nothing)
                    .for_each(|lost| lost.1 = Rest::Unset);
                0
            }
            Base::Plain(Domain::Aggregate(of)) if of.kind == AggregateKind::Array => items.len(),
            Base::Plain(Domain::Aggregate(of)) if let Bound::Fixed(low) = of.low => {
                usize::try_from(low).unwrap_or(0)
            }
            _ => 0,
        };
        elements.retain(|(_, rest)| *rest != Rest::Nothing);
        if elements.len() < least.min(items.len()) { Rest::Nothing } else { Rest::List(elements) }
    }

    fn rest_of_slot(&self, cell: Cell, slot: &Slot, targets: &Targets) -> Rest {
        let under = |domain| self.rest(cell, self.schema.base(domain), targets);
        let rest = under(slot.domain);
        let is_lost =
            rest == Rest::Nothing || slot.other_domains.iter().any(|&other| under(other) == Rest::Nothing);
        match is_lost {
            false => rest,
            true if slot.optional || slot.derived => Rest::Unset,
            true => Rest::Nothing,
        }
    }

    /// Whether each attribute of `holder` still has a value of its type and size without the targets.
    pub(crate) fn can_do_without(&self, holder: InstanceId, targets: &Targets) -> bool {
        let mut values = self.shape(holder).slots.iter().zip(self.cells(holder));
        values.all(|(slot, &cell)| self.rest_of_slot(cell, slot, targets) != Rest::Nothing)
    }

    fn store_rest(&mut self, cell: Cell, rest: Rest) -> Cell {
        match (rest, self.value(cell)) {
            (Rest::Unset, _) => Cell::UNSET,
            (Rest::List(elements), _) => {
                let cells =
                    Vec::from_iter(elements.into_iter().map(|(item, rest)| self.store_rest(item, rest)));
                self.arena.list(&cells)
            }
            (Rest::Typed(rest), Value::Typed(ty, inner)) => {
                let inner = self.store_rest(inner, *rest);
                self.arena.typed(ty, inner)
            }
            (Rest::Typed(rest), Value::Labelled(label, inner)) => {
                let label = label.to_owned();
                let inner = self.store_rest(inner, *rest);
                self.arena.labelled(&label, inner)
            }
            _ => cell,
        }
    }

    /// How many values there are in `cell` beside the targets.
    fn count_others(&self, cell: Cell, targets: &Targets) -> usize {
        match self.value(cell) {
            Value::Unset | Value::Derived => 0,
            Value::Instance(id) => usize::from(!targets.contains(&id)),
            Value::List(items) => items.iter().map(|&item| self.count_others(item, targets)).sum(),
            Value::Typed(_, inner) | Value::Labelled(_, inner) => self.count_others(inner, targets),
            _ => 1,
        }
    }

    /// Takes the targets out of each attribute of the holders that can do without them. Ids do not change.
    pub(crate) fn take_out(
        &mut self,
        holders: &BTreeSet<InstanceId>,
        targets: &Targets,
        too_small: TooSmall,
    ) -> Vec<Earlier> {
        let mut earlier = Vec::new();
        for &holder in holders {
            let mut old = Vec::new();
            let mut new = Vec::new();
            for at in 0..self.shape(holder).slots.len() {
                let slot = &self.shape(holder).slots[at];
                let cell = self.cell(holder, at);
                let value = match self.rest_of_slot(cell, slot, targets) {
                    Rest::Whole | Rest::Nothing => continue,
                    Rest::Unset if slot.derived => Cell::DERIVED,
                    rest => self.store_rest(cell, rest),
                };
                let loses_others = || self.count_others(value, targets) < self.count_others(cell, targets);
                if too_small == TooSmall::Stays && loses_others() {
                    continue;
                }
                old.push((at, cell));
                new.push((at, value));
            }
            if !new.is_empty() {
                self.overwrite(holder, new, State::Regular);
                earlier.push((holder, old));
            }
        }
        earlier
    }

    /// Shows `look` the store as it would be with the targets removed and taken out of their holders, and
    /// the instances that then have lost a user.
    pub(crate) fn on_trial<T>(
        &mut self,
        holders: &BTreeSet<InstanceId>,
        targets: &Targets,
        look: impl FnOnce(&Store, BTreeSet<InstanceId>) -> T,
    ) -> T {
        let mark = self.arena.mark();
        let mut released = BTreeSet::new();
        holders.iter().for_each(|&holder| self.for_each_use(holder, |used, _| _ = released.insert(used)));
        let earlier = self.take_out(holders, targets, TooSmall::Goes);
        holders.iter().for_each(|&holder| self.for_each_use(holder, |used, _| _ = released.remove(&used)));
        targets.iter().for_each(|&target| self.for_each_use(target, |used, _| _ = released.insert(used)));
        let states = Vec::from_iter(targets.iter().map(|&target| self.entry(target).state));
        self.mark_removed(targets);

        let seen = look(self, &released - targets);

        for (&target, state) in targets.iter().zip(states) {
            self.overwrite(target, [], state);
        }
        self.removed -= targets.len();
        earlier.into_iter().for_each(|(holder, values)| self.overwrite(holder, values, State::Regular));
        self.extents.take();
        self.arena.rewind(mark);
        seen
    }
}

fn inner_base<'s>(schema: &'s Schema, value: Value) -> Base<'s> {
    if let Value::Typed(ty, _) = value { schema.base_of_type(ty) } else { Base::ANY }
}
