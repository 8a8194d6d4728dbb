//! Defined types, with their items and members.

use std::collections::BTreeSet;

use super::rust::is_same_in_rust;
use super::side::{Side, is_select};
use super::sight::Seen;
use super::{Action, Change, Differ, Pair, Risk, Subject, pair};
use crate::model::*;

fn describe(schema: &Schema, ty: TypeId) -> String {
    match &schema[ty].underlying {
        Underlying::Type(ty) => schema.describe(ty),
        Underlying::Enumeration(_) => "ENUMERATION".to_owned(),
        Underlying::Select(_) => "SELECT".to_owned(),
    }
}

impl<'s> Differ<'s> {
    pub(super) fn types(&mut self) {
        let named = |side: &Side<'s>| {
            Vec::from_iter(side.schema.type_ids().map(|ty| (side.name(Named::Type(ty)), ty)))
        };
        for (name, ids) in pair(named(&self.old), named(&self.new)) {
            match ids {
                Pair::Old(ty) => {
                    let change = Change::new(Action::Removed, Subject::Type, name, "");
                    let is_written = self.is_written(ty);
                    self.note(change.files(Risk::of(is_written)).rust(true).dropping(is_written));
                }
                Pair::New(ty) => {
                    let is_old = |&one: &Named| self.old.counterpart(&self.new, one).is_some();
                    let has_old_values = is_select(self.new.schema, Named::Type(ty))
                        && self.new.inhabitants(Named::Type(ty)).iter().any(is_old);
                    let risk = self.seen_as(&BTreeSet::from_iter(has_old_values.then_some(name)));
                    self.note(
                        Change::new(Action::Added, Subject::Type, name, describe(self.new.schema, ty))
                            .files(risk),
                    );
                }
                Pair::Both(old, new) => self.defined_type(name, old, new),
            }
        }
    }

    /// Whether files can have the name of an old type, as they do for a value of a select.
    fn is_written(&self, ty: TypeId) -> bool {
        let mut types =
            self.old.types_of(Named::Type(ty)).into_iter().filter_map(|name| self.old.named(name));
        !is_select(self.old.schema, Named::Type(ty)) && types.any(|named| is_select(self.old.schema, named))
    }

    fn defined_type(&mut self, name: &'s str, old: TypeId, new: TypeId) {
        let was = &self.old.schema[old];
        let is = &self.new.schema[new];
        if was.naming.name != name {
            let mut change = Change::renamed(Subject::Type, &was.naming.name, name);
            change.needs.rename = self.is_written(old);
            self.note(change.files(Risk::of(self.is_written(old)).max(self.seen(Seen::Mention(name)))));
        }
        if was.standing != Standing::Foreign && is.standing == Standing::Foreign {
            let change = Change::new(Action::Changed, Subject::Type, name, "data can no longer have it");
            self.note(change.files(Risk::of(self.is_written(old))));
        }
        let changed = || {
            Change::new(
                Action::Changed,
                Subject::Type,
                name,
                format!("{} -> {}", describe(self.old.schema, old), describe(self.new.schema, new)),
            )
        };
        match (&was.underlying, &is.underlying) {
            (Underlying::Type(was), Underlying::Type(is)) if self.is_same_type(was, is) => {}
            (Underlying::Type(was), Underlying::Type(is)) => {
                let types = self.changed_types(Named::Type(old));
                // A select also takes the types that rename its members.
                let is_left = |name: &&str| {
                    self.old.types_of(Named::Type(old)).contains(name)
                        && self.new.named(name).is_some_and(|named| is_select(self.new.schema, named))
                };
                let risk = Risk::of(!self.widens(was, is) || types.iter().any(is_left));
                let risk =
                    risk.max(self.seen_as(&types)).max(self.risk_of_retyping(Seen::Values(new), was, is));
                let change = Change { warning: self.change_of_meaning(was, is), ..changed() };
                self.note(change.files(risk).rust(!is_same_in_rust(self, was, is)));
            }
            (Underlying::Enumeration(was), Underlying::Enumeration(is)) => {
                self.items(name, (old, was), (new, is))
            }
            (Underlying::Select(was), Underlying::Select(is)) => self.members(name, was, (new, is)),
            _ => {
                let risk = Risk::Certain.max(self.seen(Seen::Values(new)));
                self.note(changed().files(risk).rust(true));
            }
        }
        self.type_rules(name, old, new);
    }

    fn items(&mut self, owner: &str, (old, was): (TypeId, &'s [Item]), (new, is): (TypeId, &'s [Item])) {
        let before: Vec<_> = was.iter().map(|item| (self.old.item_name(old, item), item)).collect();
        let after: Vec<_> = is.iter().map(|item| (item.name.as_str(), item)).collect();
        let kept = |these: &[(&'s str, _)], those: &[(&str, _)]| {
            Vec::from_iter(
                these.iter().map(|one| one.0).filter(|&one| those.iter().any(|other| other.0 == one)),
            )
        };
        if kept(&before, &after) != kept(&after, &before) {
            let risk = self.seen_by(|all| all.contains(&Seen::Values(new)) && all.contains(&Seen::Order));
            self.note(
                Change::new(Action::Changed, Subject::Type, owner, "its items are in another order")
                    .files(risk),
            );
        }
        for (name, items) in pair(before, after) {
            let path = |name: &str| format!("{owner}.{name}");
            self.note(match items {
                Pair::Old(_) => Change::new(Action::Removed, Subject::Member, &path(name), "")
                    .files(Risk::Certain)
                    .rust(true)
                    .dropping(true),
                // A `match` on the enum no longer covers it.
                Pair::New(_) => Change::new(Action::Added, Subject::Member, &path(name), "").rust(true),
                Pair::Both(was, _) if was.name != name => {
                    Change::renamed(Subject::Member, &path(&was.name), name).files(Risk::Certain)
                }
                Pair::Both(..) => continue,
            });
        }
    }

    fn members(&mut self, owner: &str, was: &[Named], (select, is): (TypeId, &[Named])) {
        let named = |side: &Side<'s>, members: &[Named]| {
            Vec::from_iter(members.iter().map(|&member| (side.name(member), member)))
        };
        let holders = self.new.types_of(Named::Type(select));
        for (name, members) in pair(named(&self.old, was), named(&self.new, is)) {
            let (action, olds, fits) = match members {
                Pair::Old(gone) => (
                    Action::Removed,
                    self.old.inhabitants(gone),
                    self.takes_all_of(gone, Named::Type(select)),
                ),
                Pair::New(come) => (
                    Action::Added,
                    self.new
                        .inhabitants(come)
                        .into_iter()
                        .filter_map(|one| self.old.counterpart(&self.new, one))
                        .collect(),
                    true,
                ),
                Pair::Both(..) => continue,
            };
            let changed: BTreeSet<_> =
                olds.into_iter().flat_map(|one| &self.changed_types(one) & &holders).collect();
            let risk = Risk::of(!fits).max(self.seen_as(&changed));
            self.note(
                Change::new(action, Subject::Member, &format!("{owner}.{name}"), "").files(risk).rust(true),
            );
        }
    }
}
