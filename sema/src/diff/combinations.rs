//! Which entities one instance may have together.

use std::collections::BTreeSet;

use super::side::Side;
use super::{Action, Change, Differ, Risk, Subject};
use crate::model::*;

/// The subtypes of one entity that a `ONEOF` keeps apart, each pair in both orders.
fn exclusions(entity: &Entity) -> BTreeSet<(EntityId, EntityId)> {
    let mut pairs = BTreeSet::new();
    for choice in
        entity.subtypes.iter().flat_map(Subtypes::parts).filter(|part| matches!(part, Subtypes::OneOf(_)))
    {
        let sides: Vec<BTreeSet<_>> =
            choice.operands().iter().map(|side| side.entities().collect()).collect();
        for first in choice.entities() {
            let beside: BTreeSet<_> = sides.iter().filter(|side| side.contains(&first)).flatten().collect();
            pairs.extend(
                choice.entities().filter(|second| !beside.contains(second)).map(|second| (first, second)),
            );
        }
    }
    pairs
}

/// An entity's constraints on the subtypes that both schemas have, in a form that can be compared.
#[derive(PartialEq)]
struct Constraints<'s> {
    apart: BTreeSet<(&'s str, &'s str)>,
    /// The sides of each `AND`.
    together: BTreeSet<BTreeSet<BTreeSet<&'s str>>>,
    covers: BTreeSet<BTreeSet<&'s str>>,
}

/// The entity if the other side has it, or else the nearest of its subtypes that it has.
fn shared<'s>(side: &Side<'s>, other: &Side, all: impl IntoIterator<Item = EntityId>) -> BTreeSet<&'s str> {
    let is_shared = |&entity: &EntityId| other.same_entity(side, entity).is_some();
    let below = |entity| if is_shared(&entity) { Vec::new() } else { side.subtypes(entity).to_vec() };
    super::side::closure(all, below)
        .into_iter()
        .filter(is_shared)
        .map(|entity| side.entity_name(entity))
        .collect()
}

fn constraints<'s>(side: &Side<'s>, other: &Side, entity: EntityId) -> Constraints<'s> {
    let entity = &side.schema[entity];
    let mut apart = BTreeSet::new();
    for (first, second) in exclusions(entity) {
        let seconds = shared(side, other, [second]);
        apart.extend(
            shared(side, other, [first])
                .into_iter()
                .flat_map(|first| seconds.iter().map(move |&second| (first, second))),
        );
    }
    let ands =
        entity.subtypes.iter().flat_map(Subtypes::parts).filter(|part| matches!(part, Subtypes::And(_)));
    let sides = ands
        .map(|and| BTreeSet::from_iter(and.operands().iter().map(|one| shared(side, other, one.entities()))));
    Constraints {
        apart,
        together: sides.filter(|sides| sides.iter().any(|side| !side.is_empty())).collect(),
        covers: entity.total_over.iter().map(|cover| shared(side, other, cover.iter().copied())).collect(),
    }
}

impl Differ<'_> {
    pub(super) fn combinations(&mut self, name: &str, old: EntityId, new: EntityId) {
        if constraints(&self.old, &self.new, old) != constraints(&self.new, &self.old, new) {
            let change = Change::new(
                Action::Changed,
                Subject::Entity,
                name,
                "the combinations of its subtypes that may exist",
            );
            self.note(change.files(Risk::of(!self.allows_combinations(new))));
        }
    }

    /// Whether the constraints of a new entity on its subtypes allow every instance that the old schema did.
    pub(super) fn allows_combinations(&self, new: EntityId) -> bool {
        let entity = &self.new.schema[new];
        let old = &self.old;
        if entity.subtypes.is_empty() && entity.total_over.is_empty() {
            return true;
        }
        let olds = |new| {
            Vec::from_iter(
                self.new.with_subtypes(new).into_iter().filter_map(|one| old.same_entity(&self.new, one)),
            )
        };
        // An entity that has come under another is bound by its constraints too.
        let tops = |new| {
            let all = olds(new);
            Vec::from_iter(
                all.iter()
                    .copied()
                    .filter(|&one| old.schema[one].supertypes.iter().all(|above| !all.contains(above))),
            )
        };
        let related: BTreeSet<_> =
            olds(new).into_iter().flat_map(|one| old.schema[one].ancestry.clone()).collect();
        let was_apart: BTreeSet<_> = related.iter().flat_map(|&one| exclusions(&old.schema[one])).collect();
        let were_apart = |first: EntityId, second: EntityId| {
            let mut pairs = old.schema[first]
                .ancestry
                .iter()
                .flat_map(|&a| old.schema[second].ancestry.iter().map(move |&b| (a, b)));
            pairs.any(|pair| was_apart.contains(&pair)) || !self.relatives(first).contains(&second)
        };
        let stay_apart = |(first, second)| {
            tops(first)
                .into_iter()
                .all(|first| tops(second).into_iter().all(|second| were_apart(first, second)))
        };
        let before = old
            .same_entity(&self.new, new)
            .map(|same| constraints(old, &self.new, same).together)
            .unwrap_or_default();
        let has_grown =
            |and: &Subtypes| matches!(and, Subtypes::And(_)) && and.entities().any(|one| tops(one).len() > 1);
        exclusions(entity).into_iter().filter(|pair| pair.0 < pair.1).all(stay_apart)
            && constraints(&self.new, old, new).together.is_subset(&before)
            && !entity.subtypes.iter().flat_map(Subtypes::parts).any(has_grown)
            && entity.total_over.iter().all(|cover| {
                let covered: Vec<_> = cover.iter().flat_map(|&one| olds(one)).collect();
                tops(new).into_iter().all(|top| self.is_always(top, &|one| covered.contains(&one)))
            })
    }

    /// The old entities that supertypes and subtypes connect with one. No instance has any other beside it.
    fn relatives(&self, entity: EntityId) -> BTreeSet<EntityId> {
        super::side::closure([entity], |one| {
            [&self.old.schema[one].supertypes[..], self.old.subtypes(one)].concat()
        })
    }

    /// Whether every instance of an old entity has some entity for which `test` holds.
    pub(super) fn is_always(&self, entity: EntityId, test: &dyn Fn(EntityId) -> bool) -> bool {
        if test(entity) {
            return true;
        }
        let mut subtypes_first = Vec::from_iter(self.old.with_subtypes(entity));
        let mut holding = BTreeSet::new();
        subtypes_first.sort_by_key(|&one| std::cmp::Reverse(self.old.schema[one].ancestry.len()));
        for one in subtypes_first {
            let are_holding = |all: &[EntityId]| all.iter().all(|below| holding.contains(below));
            let Entity { is_abstract, total_over, .. } = &self.old.schema[one];
            if *is_abstract && are_holding(self.old.subtypes(one))
                || total_over.iter().any(|cover| are_holding(cover))
                || test(one)
            {
                holding.insert(one);
            }
        }
        holding.contains(&entity)
    }

    /// Whether an instance of an old entity can have several most specific entities.
    pub(super) fn may_be_complex(&self, entity: EntityId) -> bool {
        let above: BTreeSet<_> = self
            .old
            .with_subtypes(entity)
            .into_iter()
            .flat_map(|one| self.old.schema[one].ancestry.clone())
            .collect();
        above.into_iter().any(|one| {
            let count = self.old.subtypes(one).len();
            exclusions(&self.old.schema[one]).len() < count * count.saturating_sub(1)
        })
    }
}
