//! Rules, functions and constants.

use std::collections::BTreeSet;

use super::implication::follows;
use super::sight::Seen;
use super::term::Term;
use super::translate::translate;
use super::{Action, Change, Differ, Pair, Risk, Subject, pair};
use crate::ir::RoutineKind;
use crate::model::*;

/// EXPRESS text without its layout, its letter case and the name of its schema.
fn bare(schema: &Schema, text: &str) -> String {
    text.split_whitespace()
        .collect::<String>()
        .to_ascii_lowercase()
        .replace("'+'", "")
        .replace(schema.name(), "")
}

/// By label. Where two have one label, the later get a number.
fn labelled<'r, T>(rules: &'r [T], label: impl Fn(&'r T) -> &'r str) -> Vec<((&'r str, usize), &'r T)> {
    let earlier = |at: usize| rules[..at].iter().filter(|other| label(other) == label(&rules[at])).count();
    rules.iter().enumerate().map(|(at, rule)| ((label(rule), earlier(at)), rule)).collect()
}

impl<'s> Differ<'s> {
    /// `change`, if the two differ. The same text can come to something else, when a string in it names a
    /// declaration that has come or gone. That is worth telling only if old data can notice.
    pub(super) fn rewritten(
        &self,
        change: Change,
        old: RoutineId,
        new: RoutineId,
        risk: impl FnOnce() -> Risk,
    ) -> Option<Change> {
        let was = &self.old.schema[old];
        let is = &self.new.schema[new];
        if self.old_term(old) == translate(&self.new, None, &is.body, 0) {
            return None;
        }
        self.if_worth_telling(change.files(risk()), &was.text, &is.text)
    }

    fn if_worth_telling(&self, change: Change, old: &str, new: &str) -> Option<Change> {
        Some(change)
            .filter(|change| change.breaks.any() || bare(self.old.schema, old) != bare(self.new.schema, new))
    }

    fn old_terms<'r>(&self, rules: impl IntoIterator<Item = &'r Rule>) -> Vec<Term> {
        rules.into_iter().map(|rule| self.old_term(rule.routine)).collect()
    }

    /// Whether a new rule holds for all valid instances of an old entity.
    pub(super) fn rule_holds(&self, rule: &Rule, entity: EntityId) -> bool {
        let term = self.new_term(rule.routine);
        let schema = self.old.schema;
        self.is_always(entity, &|entity| {
            follows(
                &term,
                &self.old_terms(schema[entity].ancestry.iter().flat_map(|&above| &schema[above].rules)),
            )
        })
    }

    /// Whether an old rule keeps the same instances apart by fewer attributes, or by the same.
    pub(super) fn unique_holds(&self, entity: EntityId, rule: &UniqueRule) -> bool {
        let olds: Vec<_> = self
            .new
            .with_subtypes(entity)
            .into_iter()
            .filter_map(|one| self.old.same_entity(&self.new, one))
            .collect();
        let keys: BTreeSet<_> = rule.attributes.iter().map(|&id| self.new.attribute_key(id)).collect();
        let covers = |above: &EntityId| {
            olds.iter()
                .all(|&one| !self.old.is_concrete(one) || self.old.schema[one].ancestry.contains(above))
        };
        let mut known = olds
            .iter()
            .flat_map(|&one| &self.old.schema[one].ancestry)
            .filter(|above| covers(above))
            .flat_map(|&above| &self.old.schema[above].unique_rules);
        olds.is_empty()
            || known.any(|old| old.attributes.iter().all(|&id| keys.contains(&self.old.attribute_key(id))))
    }

    pub(super) fn entity_rules(&mut self, owner: &str, old: EntityId, new: EntityId) {
        let was = &self.old.schema[old];
        let is = &self.new.schema[new];
        self.where_rules(owner, &was.rules, &is.rules, &|differ, rule| differ.rule_holds(rule, old));
        let keys = |side: &super::Side<'s>, rule: &UniqueRule| {
            BTreeSet::from_iter(rule.attributes.iter().map(|&id| side.attribute_key(id)))
        };
        for ((label, _), rules) in pair(
            labelled(&was.unique_rules, |rule| &rule.label),
            labelled(&is.unique_rules, |rule| &rule.label),
        ) {
            let name = format!("{owner}.{label}");
            let (action, rule) = match rules {
                Pair::Old(_) => (Action::Removed, None),
                Pair::New(rule) => (Action::Added, Some(rule)),
                Pair::Both(was, is) if keys(&self.old, was) != keys(&self.new, is) => {
                    (Action::Changed, Some(is))
                }
                Pair::Both(..) => continue,
            };
            let risk = Risk::of(rule.is_some_and(|rule| !self.unique_holds(new, rule)));
            self.note(Change::new(action, Subject::Rule, &name, "").files(risk));
        }
    }

    /// Compares the rules of one owner. `holds` says whether a new one follows from the old schema.
    fn where_rules(&mut self, owner: &str, old: &[Rule], new: &[Rule], holds: &dyn Fn(&Self, &Rule) -> bool) {
        for ((label, _), rules) in pair(labelled(old, |rule| &rule.label), labelled(new, |rule| &rule.label))
        {
            let name = format!("{owner}.{label}");
            let change = |action| Change::new(action, Subject::Rule, &name, "");
            let change = match rules {
                Pair::Old(_) => Some(change(Action::Removed)),
                Pair::New(rule) => Some(change(Action::Added).files(Risk::of(!holds(self, rule)))),
                Pair::Both(was, is) => {
                    self.rewritten(change(Action::Changed), was.routine, is.routine, || {
                        let is_stricter =
                            || follows(&self.old_term(was.routine), &[self.new_term(is.routine)]);
                        if holds(self, is) {
                            Risk::None
                        } else {
                            Risk::of(is_stricter()).max(Risk::Undecided)
                        }
                    })
                }
            };
            self.changes.extend(change);
        }
    }

    pub(super) fn type_rules(&mut self, owner: &str, old: TypeId, new: TypeId) {
        let (was, is) = (self.old.schema, self.new.schema);
        let holds = |differ: &Self, rule: &Rule| {
            follows(
                &differ.new_term(rule.routine),
                &differ.old_terms(was.lineage(old).flat_map(|ty| &was[ty].rules)),
            )
        };
        self.where_rules(owner, &was[old].rules, &is[new].rules, &holds);
    }

    pub(super) fn algorithms(&mut self) {
        let (was, is) = (self.old.schema, self.new.schema);
        let known = self.old_terms(was.global_rules.iter().flat_map(|rule| &rule.rules));
        let holds = |differ: &Self, rule: &Rule| follows(&differ.new_term(rule.routine), &known);
        let global =
            |schema: &'s Schema| schema.global_rules.iter().map(|rule| (rule.name.as_str(), &rule.rules[..]));
        for (name, rules) in pair(global(was), global(is)) {
            match rules {
                Pair::Old(_) => self.note(Change::new(Action::Removed, Subject::Rule, name, "")),
                Pair::New(rules) => {
                    let risk = Risk::of(!rules.iter().all(|rule| holds(self, rule)));
                    self.note(Change::new(Action::Added, Subject::Rule, name, "").files(risk));
                }
                Pair::Both(old, new) => self.where_rules(name, old, new, &holds),
            }
        }
        self.functions();
        self.constants();
    }

    fn functions(&mut self) {
        let named = |schema: &'s Schema| {
            schema.functions.iter().zip(0..).map(|(one, id)| (one.name.as_str(), (one, FunctionId(id))))
        };
        for (name, functions) in pair(named(self.old.schema), named(self.new.schema)) {
            let change = |action| Change::new(action, Subject::Function, name, "");
            let change = match functions {
                Pair::Old(_) => Some(change(Action::Removed)),
                Pair::New(_) => Some(change(Action::Added)),
                Pair::Both((was, _), (is, id)) => {
                    let before = translate(&self.old, None, &was.body, was.parameters);
                    let is_same =
                        |inhabited| before == translate(&self.new, inhabited, &is.body, is.parameters);
                    if is_same(None) {
                        continue;
                    }
                    let risk = if is_same(Some(&self.inhabited)) {
                        Risk::None
                    } else {
                        self.seen(Seen::Function(id))
                    };
                    self.if_worth_telling(change(Action::Changed).files(risk), &was.text, &is.text)
                }
            };
            self.changes.extend(change);
        }
    }

    fn constants(&mut self) {
        let named = |schema: &'s Schema| {
            let constants = schema.routines.iter().zip(0..).filter(|one| one.0.kind == RoutineKind::Constant);
            constants.map(|(one, id)| (one.name.as_str(), RoutineId(id)))
        };
        for (name, constants) in pair(named(self.old.schema), named(self.new.schema)) {
            let change = |action| Change::new(action, Subject::Constant, name, "");
            let change = match constants {
                Pair::Old(_) => Some(change(Action::Removed)),
                Pair::New(_) => Some(change(Action::Added)),
                Pair::Both(old, new) => {
                    self.rewritten(change(Action::Changed), old, new, || self.seen(Seen::Routine(new)))
                }
            };
            self.changes.extend(change);
        }
    }
}
