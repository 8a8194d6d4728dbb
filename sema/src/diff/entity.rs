//! Entities that come and go, and their supertypes.

use super::side::Side;
use super::{Action, Change, Differ, Pair, Risk, Subject, pair};
use crate::model::*;

impl<'s> Differ<'s> {
    pub(super) fn entities(&mut self) {
        let named = |side: &Side<'s>| {
            Vec::from_iter(side.schema.entity_ids().map(|entity| (side.entity_name(entity), entity)))
        };
        for (name, ids) in pair(named(&self.old), named(&self.new)) {
            match ids {
                Pair::Old(old) => {
                    let has_instances = self.old.is_concrete(old);
                    let change = Change::new(Action::Removed, Subject::Entity, name, "");
                    self.note(change.files(Risk::of(has_instances)).rust(true).dropping(has_instances));
                }
                Pair::New(new) => {
                    let risk = Risk::of(!self.allows_combinations(new));
                    let detail = self.new_variant(self.new.schema[new].ancestry.iter().copied());
                    let change =
                        Change::new(Action::Added, Subject::Entity, name, detail.unwrap_or_default());
                    self.note(change.files(risk));
                }
                Pair::Both(old, new) => {
                    let was = &self.old.schema[old].naming.name;
                    if was != name {
                        let has_instances = self.old.is_concrete(old);
                        let change =
                            Change::renamed(Subject::Entity, was, name).part21(self.may_be_complex(old));
                        self.note(
                            change.files(Risk::of(has_instances).max(self.seen(super::Seen::Mention(name)))),
                        );
                    }
                    self.standing(name, old, new);
                    self.supertypes(name, old, new);
                    self.combinations(name, old, new);
                    self.attributes(name, old, new);
                    self.entity_rules(name, old, new);
                }
            }
        }
    }

    fn standing(&mut self, name: &str, old: EntityId, new: EntityId) {
        let was = &self.old.schema[old];
        let is = &self.new.schema[new];
        let changed = |detail| Change::new(Action::Changed, Subject::Entity, name, detail);
        if was.is_abstract != is.is_abstract {
            let detail = if is.is_abstract { "is now ABSTRACT" } else { "is no longer ABSTRACT" };
            self.note(changed(detail).files(Risk::of(self.old.is_concrete(old))).rust(is.is_abstract));
        }
        let detail = match is.standing {
            _ if was.standing == is.standing => return,
            Standing::Independent => "its instances may now stand alone",
            Standing::Dependent => "each instance must now be used by another",
            Standing::Foreign => "data can no longer have it",
        };
        self.note(changed(detail).files(Risk::of(is.standing as u8 > was.standing as u8)));
    }

    /// The attributes that come and go with a supertype are changes of their own.
    fn supertypes(&mut self, name: &str, old: EntityId, new: EntityId) {
        let names = |side: &Side<'s>, entities: &[EntityId]| {
            Vec::from_iter(entities.iter().map(|&one| side.entity_name(one)))
        };
        let was = &self.old.schema[old];
        let is = &self.new.schema[new];
        let before = names(&self.old, &was.supertypes);
        let after = names(&self.new, &is.supertypes);
        if before == after {
            return;
        }
        let was_under = names(&self.old, &was.ancestry);
        let is_under = names(&self.new, &is.ancestry);
        let lost: Vec<_> = was_under.iter().filter(|one| !is_under.contains(one)).collect();
        let gained: Vec<_> =
            is.ancestry.iter().filter(|&&one| !was_under.contains(&self.new.entity_name(one))).collect();
        let changed = self.changed_types(Named::Entity(old));
        let is_referred_to = |name: &&str| {
            self.old.types_of(Named::Entity(old)).contains(name) && self.is_type_of_a_value(name)
        };
        let is_complex = self.may_be_complex(old);
        let risks = [
            Risk::of(changed.iter().any(is_referred_to)),
            // What held a complex instance together may be gone.
            Risk::unless(lost.is_empty() || !is_complex),
            self.seen_as(&changed),
        ];
        let risk = gained
            .iter()
            .map(|&&above| self.risk_from_supertype(above, old))
            .chain(risks)
            .max()
            .unwrap_or(Risk::None);
        let mut detail = format!("SUBTYPE OF ({}) -> ({})", before.join(", "), after.join(", "));
        if let Some(effect) = self.new_variant(gained.iter().map(|&&above| above)) {
            detail = format!("{detail}; {effect}");
        }
        // A complex instance has a record for every supertype.
        let change = Change::new(Action::Changed, Subject::Entity, name, detail)
            .part21(is_complex && !gained.is_empty());
        self.note(change.files(risk).rust(!lost.is_empty()));
    }

    /// Whether the new schema has an attribute or an aggregate of that entity or type.
    fn is_type_of_a_value(&self, name: &str) -> bool {
        let schema = self.new.schema;
        let attributes = schema.entities.iter().flat_map(|entity| &entity.attributes).map(|one| &one.ty);
        let aggregates = schema
            .types
            .iter()
            .filter_map(|ty| if let Underlying::Type(ty) = &ty.underlying { Some(ty) } else { None });
        attributes.chain(aggregates).any(|ty| ty.named().is_some_and(|named| self.new.name(named) == name))
    }

    /// The risk from what a new supertype asks of the instances of an old entity.
    fn risk_from_supertype(&self, supertype: EntityId, entity: EntityId) -> Risk {
        let above = &self.new.schema[supertype];
        let rules = above.rules.iter().map(|rule| Risk::unless(self.rule_holds(rule, entity)));
        let unique = above.unique_rules.iter().map(|rule| Risk::of(!self.unique_holds(supertype, rule)));
        let redeclares =
            Risk::unless(above.attributes.iter().all(|attribute| attribute.id.entity == supertype));
        let risk = rules.chain(unique).fold(redeclares, Risk::max);
        let combinations =
            self.new.schema[supertype].ancestry.iter().all(|&above| self.allows_combinations(above));
        risk.max(Risk::of(!combinations))
    }
}
