//! Whether a new type takes every value of an old one, and whether a rule can tell them apart.

use super::implication::follows;
use super::side::is_select;
use super::sight::Seen;
use super::{Differ, Risk};
use crate::model::*;

fn is_array(of: &Aggregate) -> bool {
    of.kind == Some(AggregateKind::Array)
}

fn is_unique(of: &Aggregate) -> bool {
    of.unique || of.kind == Some(AggregateKind::Set)
}

/// The least and the greatest number of elements, where they are known.
fn sizes(of: &Aggregate) -> Option<(Bound, Bound)> {
    match (of.low, of.high) {
        _ if !is_array(of) => Some((of.low, of.high)),
        (Bound::Fixed(low), Bound::Fixed(high)) => {
            Some([Bound::Fixed(high.checked_sub(low)?.checked_add(1)?); 2].into())
        }
        _ => None,
    }
}

impl<'s> Differ<'s> {
    fn is_same_bound(&self, old: Bound, new: Bound) -> bool {
        match (old, new) {
            (Bound::Computed(old), Bound::Computed(new)) => self.old_term(old) == self.new_term(new),
            _ => old == new,
        }
    }

    pub(super) fn is_at_most(&self, old: Bound, new: Bound) -> bool {
        new == Bound::Open
            || matches!((old, new), (Bound::Fixed(old), Bound::Fixed(new)) if old <= new)
            || self.is_same_bound(old, new)
    }

    pub(super) fn is_at_least(&self, old: Bound, new: Bound) -> bool {
        new == Bound::Fixed(0)
            || matches!((old, new), (Bound::Fixed(old), Bound::Fixed(new)) if old >= new)
            || self.is_same_bound(old, new)
    }

    pub(super) fn is_same_type(&self, old: &Type, new: &Type) -> bool {
        match (old, new) {
            (Type::Aggregate(old), Type::Aggregate(new)) => {
                (old.kind, old.optional, old.unique) == (new.kind, new.optional, new.unique)
                    && self.is_same_bound(old.low, new.low)
                    && self.is_same_bound(old.high, new.high)
                    && self.is_same_type(&old.element, &new.element)
            }
            (Type::Simple(was, Some(old)), Type::Simple(is, Some(new))) => {
                (was, old.fixed) == (is, new.fixed) && self.is_same_bound(old.most, new.most)
            }
            (Type::Entity(_), Type::Entity(_)) | (Type::Defined(_), Type::Defined(_)) => {
                self.old.describe(old) == self.new.describe(new)
            }
            (Type::Simple(..) | Type::Generic, _) => old == new,
            _ => false,
        }
    }

    /// Whether every value of `old`, written as it was, is a value of `new`. A change inside a type that both name is that type's.
    pub(super) fn widens(&self, old: &Type, new: &Type) -> bool {
        self.widens_within(old, new, DEEPEST)
    }

    fn widens_within(&self, old: &Type, new: &Type, depth: u32) -> bool {
        let (was, is) = (self.old.schema, self.new.schema);
        if let Some(named) = old.named().filter(|_| !matches!(old, Type::Aggregate(_)))
            && !matches!(new, Type::Aggregate(_))
            && let Some(target) = new.named()
        {
            let is_written_alike =
                matches!(named, Named::Entity(_)) || is_select(was, named) == is_select(is, target);
            if is_written_alike
                && self.old.types_of(named).contains(self.new.name(target))
                && (!is_select(is, target) || self.is_same_type(old, new))
            {
                return true;
            }
            if is_written_alike && (matches!(named, Named::Entity(_)) || is_select(was, named)) {
                return self.keeps_rules(old, new) && self.takes_all_of(named, target);
            }
        }
        self.keeps_rules(old, new)
            && match (was.plain(old), is.plain(new)) {
                (Type::Simple(old, old_width), Type::Simple(new, new_width)) => {
                    use SimpleKind::{Boolean, Integer, Logical, Number, Real};
                    let holds = |old: Width, new: Width| {
                        if new.fixed {
                            old.fixed && self.is_same_bound(old.most, new.most)
                        } else {
                            self.is_at_most(old.most, new.most)
                        }
                    };
                    new_width.is_none_or(|new| old_width.is_some_and(|old| holds(old, new)))
                        && (old == new
                            || matches!(
                                (old, new),
                                (Integer | Real | Number, Real | Number) | (Boolean, Logical)
                            ))
                }
                (Type::Aggregate(old), Type::Aggregate(new)) if depth > 0 => {
                    let has_same_bounds = is_array(old) == is_array(new)
                        && self.is_same_bound(old.low, new.low)
                        && self.is_same_bound(old.high, new.high);
                    let fits = |(old, new): ((_, _), (_, _))| {
                        self.is_at_least(old.0, new.0) && self.is_at_most(old.1, new.1)
                    };
                    let stay_distinct = || {
                        is_unique(old)
                            && !self.differences(&old.element, &new.element).contains(&Some(Seen::Kinds))
                    };
                    (has_same_bounds || sizes(old).zip(sizes(new)).is_some_and(fits))
                        && old.optional <= new.optional
                        && (!is_unique(new) || stay_distinct())
                        && self.widens_within(&old.element, &new.element, depth - 1)
                }
                (&Type::Defined(old), &Type::Defined(new)) => match (was.base(old), is.base(new)) {
                    (Underlying::Enumeration(old), Underlying::Enumeration(new)) => {
                        old.iter().all(|item| new.iter().any(|other| other.name == item.name))
                    }
                    _ => false,
                },
                _ => false,
            }
    }

    /// Whether the new `target` has all that an old file can give for `named`.
    pub(super) fn takes_all_of(&self, named: Named, target: Named) -> bool {
        let is_possible =
            |&one: &Named| if let Named::Entity(entity) = one { self.old.is_concrete(entity) } else { true };
        let taken = self.new.inhabitants(target);
        // One that the new schema lacks is a change of its own.
        let mut values = self
            .old
            .inhabitants(named)
            .into_iter()
            .filter(is_possible)
            .filter_map(|one| self.new.counterpart(&self.old, one));
        values.all(|one| taken.contains(&one))
    }

    /// Whether the rules of the new type follow from those of the old.
    fn keeps_rules(&self, old: &Type, new: &Type) -> bool {
        let lineage = |schema: &Schema, ty: &Type| {
            if let Type::Defined(ty) = *ty { schema.lineage(ty).collect() } else { Vec::new() }
        };
        let before = lineage(self.old.schema, old);
        let after = lineage(self.new.schema, new);
        let known: Vec<_> = before
            .iter()
            .flat_map(|&ty| &self.old.schema[ty].rules)
            .map(|rule| self.old_term(rule.routine))
            .collect();
        let is_gained = |&&ty: &&TypeId| {
            before.iter().all(|&was| self.old.name(Named::Type(was)) != self.new.name(Named::Type(ty)))
        };
        let mut rules = after.iter().filter(is_gained).flat_map(|&ty| &self.new.schema[ty].rules);
        rules.all(|rule| follows(&self.new_term(rule.routine), &known))
    }

    /// What a rule must see, beside a value, to tell which of the two types it was read as. `None` means
    /// that seeing the value is enough.
    fn differences(&self, old: &Type, new: &Type) -> Vec<Option<Seen<'s>>> {
        let mut all = Vec::new();
        let mut levels = (old, new);
        for _ in 0..DEEPEST {
            let tags = |side: &super::Side<'s>, ty: &Type| match *ty {
                Type::Defined(ty) if !is_select(side.schema, Named::Type(ty)) => {
                    side.types_of(Named::Type(ty))
                }
                _ => Default::default(),
            };
            let before = tags(&self.old, levels.0);
            let after = tags(&self.new, levels.1);
            let is_retagged = !self.is_same_type(levels.0, levels.1) && before != after;
            if is_retagged {
                all.extend(
                    before
                        .symmetric_difference(&after)
                        .map(|name| Seen::IsA(name))
                        .chain([Seen::AllTypes, Seen::Contents])
                        .map(Some),
                );
            }
            match (self.old.schema.plain(levels.0), self.new.schema.plain(levels.1)) {
                _ if self.is_same_type(levels.0, levels.1) => {}
                (Type::Aggregate(old), Type::Aggregate(new)) => {
                    let is_shifted = is_array(old) != is_array(new)
                        || is_array(old) && !self.is_same_bound(old.low, new.low);
                    if is_shifted {
                        all.push(None);
                    }
                    if old.kind != new.kind {
                        all.extend([Some(Seen::Kinds), Some(Seen::Contents)]);
                    }
                    if !self.is_same_bound(old.low, new.low) || !self.is_same_bound(old.high, new.high) {
                        all.push(Some(Seen::Bounds));
                    }
                    levels = (&old.element, &new.element);
                    continue;
                }
                (Type::Simple(old, _), Type::Simple(new, _))
                    if self.old.schema.widest_kind(levels.0) == self.new.schema.widest_kind(levels.1) =>
                {
                    if old != new && *new != SimpleKind::Logical {
                        all.push(Some(Seen::Wholeness));
                    }
                }
                (old, new) if [self.old.schema.rank(old), self.new.schema.rank(new)].contains(&None) => {}
                (Type::Entity(_), Type::Entity(_)) => {}
                (Type::Defined(_), Type::Defined(_)) => all.push(Some(Seen::Order)),
                _ => all.push(None),
            }
            break;
        }
        all
    }

    /// A warning if values come under a defined type that neither narrows theirs nor is narrowed by it.
    pub(super) fn change_of_meaning(&self, old: &Type, new: &Type) -> Option<String> {
        let names = |side: &super::Side<'s>, ty: &Type| match *ty {
            Type::Defined(ty) if matches!(side.schema.base(ty), Underlying::Type(_)) => {
                Vec::from_iter(side.schema.lineage(ty).map(|ty| side.name(Named::Type(ty))))
            }
            _ => Vec::new(),
        };
        let (mut old, mut new) = (old, new);
        for _ in 0..DEEPEST {
            let (before, after) = (names(&self.old, old), names(&self.new, new));
            let has_all = |these: &[&str], those: &[&str]| those.iter().all(|name| these.contains(name));
            if !has_all(&before, &after) && !has_all(&after, &before) {
                let (was, is) = (before[0], after[0]);
                return Some(format!(
                    "values of {was} would be taken unchanged as {is}, which may mean something else"
                ));
            }
            let Type::Aggregate(of) = self.new.schema.plain(new) else { break };
            new = &of.element;
            if let Type::Aggregate(of) = self.old.schema.plain(old) {
                old = &of.element;
            }
        }
        None
    }

    /// The risk from the rules that see `values`, and can tell their old type from the new.
    pub(super) fn risk_of_retyping(&self, values: Seen<'s>, old: &Type, new: &Type) -> Risk {
        let differences = self.differences(old, new);
        let is_reshaped = differences.contains(&None) || differences.contains(&Some(Seen::Kinds));
        self.seen_by(|all| {
            all.contains(&values)
                && differences.iter().any(|seen| seen.is_none_or(|seen| all.contains(&seen)))
                || is_reshaped && all.contains(&Seen::Contents)
        })
    }
}
