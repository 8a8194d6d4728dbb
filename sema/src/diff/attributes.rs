//! The attributes of an entity that both schemas have.

use std::collections::BTreeSet;

use super::inverses::is_bag;
use super::rust::is_same_in_rust;
use super::side::Side;
use super::sight::Seen;
use super::{Action, Change, Differ, Pair, Risk, Subject, pair};
use crate::model::*;

type Key<'s> = (&'s str, Option<&'s str>);

pub(super) fn kind_of(source: ValueSource) -> &'static str {
    match source {
        ValueSource::Explicit { optional: false } => "",
        ValueSource::Explicit { optional: true } => "OPTIONAL ",
        ValueSource::Derived(_) => "DERIVE ",
        ValueSource::Inverse(_) => "INVERSE ",
    }
}

fn describe(side: &Side, member: &Member) -> String {
    format!("{}{}", kind_of(member.source), side.schema.describe(member.ty))
}

/// The attributes by name. Those that share one are told apart by their entities.
pub(super) fn keyed<'s>(side: &Side<'s>, entity: EntityId) -> Vec<(Key<'s>, Member<'s>)> {
    let all = side.members(entity);
    let key = |member: &Member| {
        let name = side.attribute_name(member.id);
        let is_shared =
            all.iter().any(|other| other.id != member.id && side.attribute_name(other.id) == name);
        (name, is_shared.then(|| side.entity_name(member.id.entity)))
    };
    all.iter().map(|member| (key(member), *member)).collect()
}

/// An entity in both schemas.
#[derive(Clone, Copy)]
struct Owner<'n> {
    name: &'n str,
    old: EntityId,
}

impl<'s> Differ<'s> {
    pub(super) fn attributes(&mut self, name: &str, old: EntityId, new: EntityId) {
        let owner = Owner { name, old };
        let is_above = |&above: &EntityId| {
            self.old
                .same_entity(&self.new, above)
                .filter(|was| self.old.schema[old].ancestry.contains(was))
                .map(|was| (was, above))
        };
        let supertypes: Vec<_> = self.new.schema[new]
            .ancestry
            .iter()
            .filter(|&&above| above != new)
            .filter_map(is_above)
            .collect();
        if let Some(order) = self
            .new_order(old, new)
            .filter(|_| supertypes.iter().all(|both| self.new_order(both.0, both.1).is_none()))
        {
            let detail = format!("its attributes are in another order: {}", order.join(", "));
            self.note(Change::new(Action::Changed, Subject::Entity, name, detail).part21(true).rust(true));
        }
        for (key, members) in pair(keyed(&self.old, old), keyed(&self.new, new)) {
            let (was, is) = match members {
                Pair::Old(was) => (Some(was), None),
                Pair::New(is) => (None, Some(is)),
                Pair::Both(was, is) => (Some(was), Some(is)),
            };
            let declarer = |side: &Side<'s>, entity| {
                side.members(entity)
                    .iter()
                    .rfind(|one| {
                        side.attribute_name(one.id) == key.0
                            && key.1.is_none_or(|first| first == side.entity_name(one.id.entity))
                    })
                    .map(|one| one.owner)
            };
            let is_told_above = |&(old, new): &(_, _)| {
                (declarer(&self.old, old), declarer(&self.new, new))
                    == (was.map(|one| one.owner), is.map(|one| one.owner))
            };
            if supertypes.iter().any(is_told_above) {
                continue;
            }
            let path = |member: &Member| {
                format!(
                    "{name}.{}{}",
                    key.1.map(|first| format!("{first}.")).unwrap_or_default(),
                    member.name
                )
            };
            match members {
                Pair::Old(was) => self.note(self.removed(owner, &path(&was), key.0, &was)),
                Pair::New(is) => self.note(self.added(owner, &path(&is), key.0, &is)),
                Pair::Both(was, is) => self.attribute(owner, &path(&was), &was, &is),
            }
        }
    }

    /// The values that both have in a Part 21 record, if their order has changed.
    fn new_order(&self, old: EntityId, new: EntityId) -> Option<Vec<&'s str>> {
        let slots = |side: &Side<'s>, entity| {
            Vec::from_iter(side.slots(entity).map(|member| side.attribute_key(member.id)))
        };
        let mut before = slots(&self.old, old);
        let mut after = slots(&self.new, new);
        before.retain(|one| after.iter().any(|other| other.0 == one.0));
        after.retain(|one| before.iter().any(|other| other.0 == one.0));
        let is_same = |(was, is): (&Key, &Key)| was.0 == is.0 && (was.1 == is.1 || was.1.and(is.1).is_none());
        (!before.iter().zip(&after).all(is_same)).then(|| after.iter().map(|one| one.0).collect())
    }

    /// Whether some old instance of the entity has one more or one less value of that name. If none has, the attribute has only moved.
    fn is_count_changed(&self, entity: EntityId, name: &str) -> bool {
        let count = |side: &Side, entity| {
            side.slots(entity).filter(|one| side.attribute_name(one.id) == name).count()
        };
        let mut concrete =
            self.old.with_subtypes(entity).into_iter().filter(|&one| self.old.is_concrete(one));
        concrete.any(|old| {
            self.new
                .same_entity(&self.old, old)
                .is_some_and(|new| count(&self.old, old) != count(&self.new, new))
        })
    }

    /// A complex instance can have two attributes of one name. STEP-JSON then tells them apart by their
    /// entities, so its keys change when one of the two comes, goes or moves.
    fn risk_from_namesakes(&self, owner: Owner, name: &str) -> Risk {
        let has_two = |side: &Side, entity: EntityId| {
            let above =
                side.with_subtypes(entity).into_iter().flat_map(|one| side.schema[one].ancestry.clone());
            let family = above.flat_map(|one| side.with_subtypes(one));
            let namesakes =
                family.flat_map(|one| side.slots(one)).filter(|one| side.attribute_name(one.id) == name);
            BTreeSet::from_iter(namesakes.map(|one| one.id)).len() > 1
        };
        let in_new = || self.new.same_entity(&self.old, owner.old).is_some_and(|new| has_two(&self.new, new));
        Risk::unless(!self.may_be_complex(owner.old) || !has_two(&self.old, owner.old) && !in_new())
    }

    fn removed(&self, owner: Owner, path: &str, name: &'s str, was: &Member) -> Change {
        let change =
            Change::new(Action::Removed, Subject::Attribute, path, describe(&self.old, was)).rust(true);
        let is_lost = self.old.has_slot(was) && self.is_count_changed(owner.old, name);
        let has_moved = self.old.has_slot(was) && !is_lost;
        let risk = Risk::of(is_lost).max(if has_moved { Risk::None } else { self.seen(Seen::Named(name)) });
        change
            .part21(has_moved && self.may_be_complex(owner.old))
            .files(risk.max(self.risk_from_namesakes(owner, name)))
            .dropping(is_lost && was.source.is_explicit())
    }

    fn added(&self, owner: Owner, path: &str, name: &'s str, is: &Member) -> Change {
        let change = Change::new(Action::Added, Subject::Attribute, path, describe(&self.new, is));
        let is_new = self.new.has_slot(is) && self.is_count_changed(owner.old, name);
        let change = change.part21(is_new || self.new.has_slot(is) && self.may_be_complex(owner.old));
        match is.source {
            ValueSource::Explicit { optional: false } if is_new => {
                self.needing_default(change.files(Risk::Certain).rust(true), owner, is)
            }
            ValueSource::Explicit { .. } => {
                // Two instances that both lack the value are no longer known to be equal.
                let compared = if is_new { self.seen(Seen::Contents) } else { Risk::None };
                change.files(compared.max(self.risk_from_namesakes(owner, name))).rust(true)
            }
            _ => {
                let check = format!("{}.{}", self.new.entity_name(is.owner), is.name);
                let counted = Risk::of(!self.is_always(owner.old, &|entity| self.inverse_holds(entity, is)));
                change.files(counted.max(self.seen_by_others(&check, is)))
            }
        }
    }

    /// The count of an inverse is judged apart from what sees it.
    fn seen_by_others(&self, check: &str, member: &Member) -> Risk {
        let is_inverse = matches!(member.source, ValueSource::Inverse(_));
        self.seen_by_any_but(if is_inverse { check } else { "" }, |all| {
            all.contains(&Seen::Attribute(member.id))
        })
    }

    fn needing_default(&self, mut change: Change, owner: Owner, is: &Member) -> Change {
        change.needs.default = Some((format!("{}.{}", owner.name, is.name), self.new.schema.describe(is.ty)));
        change
    }

    fn attribute(&mut self, owner: Owner, path: &str, was: &Member<'s>, is: &Member<'s>) {
        use ValueSource::{Derived, Explicit, Inverse};
        let changed = |detail: String| Change::new(Action::Changed, Subject::Attribute, path, detail);
        self.note_rename_and_move(owner, path, was, is);
        let check = format!("{}.{}", self.new.entity_name(is.owner), is.name);
        let retyped = || {
            (!self.is_same_type(was.ty, is.ty)).then(|| {
                let change = changed(format!(
                    "{} -> {}",
                    self.old.schema.describe(was.ty),
                    self.new.schema.describe(is.ty)
                ));
                change.rust(!is_same_in_rust(self, was.ty, is.ty))
            })
        };
        let risk_of_retyping = || self.risk_of_retyping(Seen::Attribute(is.id), was.ty, is.ty);
        let changes = match (was.source, is.source) {
            (Explicit { optional: before }, Explicit { optional: after }) => {
                let optional = match (before, after) {
                    (true, false) => Some(self.needing_default(
                        changed("is no longer OPTIONAL".into()).files(Risk::Certain),
                        owner,
                        is,
                    )),
                    (false, true) => Some(changed("is now OPTIONAL".into())),
                    _ => None,
                };
                [
                    optional.map(|change| change.rust(true)),
                    retyped().map(|change| {
                        let change = Change { warning: self.change_of_meaning(was.ty, is.ty), ..change };
                        change.files(Risk::of(!self.widens(was.ty, is.ty)).max(risk_of_retyping()))
                    }),
                ]
            }
            (Derived(before), Derived(after)) => {
                let risk = || {
                    if self.old_term(before) == self.new_term(after) {
                        Risk::None
                    } else {
                        self.seen(Seen::Routine(after))
                    }
                };
                let is_checked =
                    self.new.schema[is.owner].attributes.iter().any(|one| one.id == is.id && one.is_checked);
                let narrowed = || Risk::unless(!is_checked || self.widens(was.ty, is.ty));
                [
                    self.rewritten(changed("is derived differently".into()), before, after, risk),
                    retyped().map(|change| change.files(narrowed().max(risk_of_retyping()))),
                ]
            }
            (Inverse(before), Inverse(after)) => {
                let is_turned = self.old.attribute_key(before) != self.new.attribute_key(after);
                let is_reshaped =
                    is_turned || !is_same_in_rust(self, was.ty, is.ty) || is_bag(was.ty) != is_bag(is.ty);
                let risk = || {
                    let seen = if is_reshaped { self.seen_by_others(&check, is) } else { risk_of_retyping() };
                    Risk::of(!self.inverse_holds(owner.old, is)).max(seen)
                };
                let turned =
                    is_turned.then(|| changed(format!("is now FOR {}", self.new.schema[after].name)));
                [turned, retyped()].map(|change| change.map(|change| change.files(risk())))
            }
            _ => {
                let change = changed(format!("{} -> {}", describe(&self.old, was), describe(&self.new, is)));
                let seen = Risk::Undecided.max(self.seen(Seen::Attribute(is.id)));
                let is_stored = was.source.is_explicit() || is.source.is_explicit();
                let change = change
                    .files(Risk::of(is_stored).max(seen))
                    .rust(is_stored || !is_same_in_rust(self, was.ty, is.ty))
                    .dropping(was.source.is_explicit());
                [
                    Some(if is.source == (Explicit { optional: false }) {
                        self.needing_default(change, owner, is)
                    } else {
                        change
                    }),
                    None,
                ]
            }
        };
        self.changes.extend(changes.into_iter().flatten());
    }

    fn note_rename_and_move(&mut self, owner: Owner, path: &str, was: &Member<'s>, is: &Member<'s>) {
        let name = self.new.attribute_name(is.id);
        let is_stored = self.new.has_slot(is);
        if was.name != is.name {
            let mut change = Change::renamed(Subject::Attribute, path, is.name).json(is_stored);
            change.needs.rename = is_stored && self.old.schema[was.id].name != name;
            let ways = [Seen::Roles, Seen::Named(was.name), Seen::Named(is.name)];
            let by_name = self.seen_by(|all| ways.iter().any(|way| all.contains(way)));
            self.note(change.files(by_name));
        }
        let was_in = self.old.entity_name(was.id.entity);
        let is_in = self.new.entity_name(is.id.entity);
        if was_in != is_in {
            let change = Change::new(
                Action::Changed,
                Subject::Attribute,
                path,
                format!("moved from {was_in} to {is_in}"),
            )
            .part21(is_stored && self.may_be_complex(owner.old));
            self.note(change.files(self.seen(Seen::Roles).max(self.risk_from_namesakes(owner, name))));
        }
    }
}
