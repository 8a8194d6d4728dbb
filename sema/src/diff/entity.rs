use super::rules::{comparable, rule_texts};
use super::{Action, Breaks, Differ, Pair, Subject, pair};
use crate::model::*;

type Members<'s> = Vec<(String, Member<'s>)>;

fn is_stored(schema: &Schema, member: &Member) -> bool {
    matches!(schema[member.id].source, ValueSource::Explicit { .. })
}

/// The attributes by name. Those that share one are told apart by their entities.
fn members(schema: &Schema, entity: EntityId) -> Members<'_> {
    let all = schema.members(entity);
    let is_shared =
        |member: &Member| all.iter().any(|other| other.name == member.name && other.id != member.id);
    all.iter()
        .map(|member| {
            (if is_shared(member) { schema.path(member.id) } else { member.name.to_owned() }, *member)
        })
        .collect()
}

fn describe(schema: &Schema, member: &Member) -> String {
    format!("{}{}", kind(member.source), schema.describe(member.ty))
}

fn kind(source: ValueSource) -> &'static str {
    match source {
        ValueSource::Explicit { optional: false } => "",
        ValueSource::Explicit { optional: true } => "OPTIONAL ",
        ValueSource::Derived(_) => "DERIVE ",
        ValueSource::Inverse(_) => "INVERSE ",
    }
}

/// What a new attribute breaks.
fn addition(member: &Member) -> Breaks {
    match (member.source, member.ty) {
        (ValueSource::Explicit { optional }, _) => Breaks { json: !optional, ..Breaks::ALL },
        (ValueSource::Inverse(_), Type::Aggregate(of)) => {
            Breaks::new((of.low, of.high) != (Bound::Fixed(0), Bound::Open), false)
        }
        (ValueSource::Inverse(_), _) => Breaks::FILES,
        (ValueSource::Derived(_), _) => Breaks::NOTHING,
    }
}

fn rules(schema: &Schema, entity: EntityId) -> Vec<(String, String)> {
    let unique = schema[entity].unique_rules.iter().map(|rule| {
        let named =
            members(schema, entity).into_iter().filter(|(_, member)| rule.attributes.contains(&member.id));
        let mut names: Vec<_> = named.map(|(name, _)| name).collect();
        names.sort_unstable();
        (rule.label.clone(), format!("unique {}", names.join(",")))
    });
    rule_texts(schema, &schema[entity].rules).chain(unique).collect()
}

impl<'s> Differ<'s> {
    pub(super) fn entities(&mut self) {
        let named = |schema: &'s Schema| {
            schema.entity_ids().map(|entity| (schema[entity].naming.name.as_str(), entity))
        };
        for (name, ids) in pair(named(self.old), named(self.new)) {
            match ids {
                Pair::Old(_) => self.note(Action::Removed, Subject::Entity, name, "", Breaks::ALL),
                Pair::New(_) => self.note(Action::Added, Subject::Entity, name, "", Breaks::NOTHING),
                Pair::Both(old, new) => {
                    self.supertypes(name, old, new);
                    self.constraints(name, old, new);
                    self.attributes(name, old, new);
                    self.rules(name, rules(self.old, old), rules(self.new, new));
                }
            }
        }
    }

    fn supertypes(&mut self, name: &str, old: EntityId, new: EntityId) {
        let names = |schema: &'s Schema, entities: &[EntityId]| {
            entities.iter().map(|&one| schema[one].naming.name.as_str()).collect::<Vec<_>>()
        };
        let (before, after) =
            (names(self.old, &self.old[old].supertypes), names(self.new, &self.new[new].supertypes));
        if before == after {
            return;
        }
        let (was_under, is_under) =
            (names(self.old, &self.old[old].ancestry), names(self.new, &self.new[new].ancestry));
        let mut breaks = Breaks::new(was_under.iter().any(|one| !is_under.contains(one)), false);
        breaks.rust = breaks.json;
        let old_members = members(self.old, old);
        for &gained in self.new[new]
            .ancestry
            .iter()
            .filter(|&&one| !was_under.contains(&self.new[one].naming.name.as_str()))
        {
            let is_new = |member: &&Member| {
                member.id.entity == gained && old_members.iter().all(|old| old.1.name != member.name)
            };
            let has_rules = !self.new[gained].rules.is_empty() || !self.new[gained].unique_rules.is_empty();
            // A complex instance has a record for every supertype.
            breaks = Breaks { part21: true, json: breaks.json || has_rules, ..breaks };
            for added in self.new.members(new).iter().filter(is_new).map(addition) {
                breaks =
                    Breaks { json: breaks.json || added.json, rust: breaks.rust || added.rust, ..breaks };
            }
        }
        self.note(
            Action::Changed,
            Subject::Entity,
            name,
            format!("SUBTYPE OF ({}) -> ({})", before.join(", "), after.join(", ")),
            breaks,
        );
    }

    fn constraints(&mut self, name: &str, old: EntityId, new: EntityId) {
        match (self.old[old].is_abstract, self.new[new].is_abstract) {
            (false, true) => {
                self.note(Action::Changed, Subject::Entity, name, "is now ABSTRACT", Breaks::ALL)
            }
            (true, false) => {
                self.note(Action::Changed, Subject::Entity, name, "is no longer ABSTRACT", Breaks::NOTHING)
            }
            _ => {}
        }
        // Subtypes that only one of the schemas have cannot be in files that both must read.
        let (before, after) =
            (constraint_texts(self.old, old, self.new), constraint_texts(self.new, new, self.old));
        if before != after {
            let is_stricter = after.iter().any(|constraint| !before.contains(constraint));
            self.note(
                Action::Changed,
                Subject::Entity,
                name,
                "the combinations of its subtypes that may exist",
                Breaks::new(is_stricter, false),
            );
        }
    }

    fn attributes(&mut self, entity: &str, old: EntityId, new: EntityId) {
        let (before, after) = (members(self.old, old), members(self.new, new));
        let order =
            |schema: &Schema, own, these: &[(String, Member)], those: &[(String, Member)]| -> Vec<String> {
                let is_kept = |one: &&(String, Member)| {
                    is_stored(schema, &one.1) && those.iter().any(|other| other.0 == one.0)
                };
                let is_reported_here =
                    |one: &&(String, Member)| one.1.id.entity == own || schema[own].supertypes.len() > 1;
                these.iter().filter(is_kept).filter(is_reported_here).map(|one| one.0.clone()).collect()
            };
        let (mut old_order, mut new_order) =
            (order(self.old, old, &before, &after), order(self.new, new, &after, &before));
        old_order.retain(|name| new_order.contains(name));
        new_order.retain(|name| old_order.contains(name));
        if old_order != new_order {
            let detail = format!("its attributes are in another order: {}", new_order.join(", "));
            self.note(
                Action::Changed,
                Subject::Entity,
                entity,
                detail,
                Breaks { json: false, ..Breaks::ALL },
            );
        }
        let (before, after) = self.without_renamed(entity, (old, before), (new, after));
        for (name, members) in pair(before, after) {
            let path = format!("{entity}.{name}");
            match members {
                Pair::Old(member) if member.owner == old => {
                    let breaks = Breaks::new(is_stored(self.old, &member), true);
                    self.note(
                        Action::Removed,
                        Subject::Attribute,
                        &path,
                        describe(self.old, &member),
                        breaks,
                    );
                }
                Pair::New(member) if member.owner == new => {
                    self.note(
                        Action::Added,
                        Subject::Attribute,
                        &path,
                        describe(self.new, &member),
                        addition(&member),
                    );
                }
                Pair::Both(was, is) if was.owner == old || is.owner == new => {
                    self.attribute(&path, &was, &is)
                }
                _ => {}
            }
        }
    }

    /// Notes the attributes that have only another name, which Part 21 does not see.
    fn without_renamed<'m>(
        &mut self,
        entity: &str,
        (old, mut before): (EntityId, Members<'m>),
        (new, mut after): (EntityId, Members<'m>),
    ) -> (Members<'m>, Members<'m>) {
        let own = |schema: &Schema, all: &Members<'m>, id| -> Members<'m> {
            all.iter().filter(|one| one.1.id.entity == id && is_stored(schema, &one.1)).cloned().collect()
        };
        let has = |all: &Members, name: &str| all.iter().any(|one| one.0 == name);
        for (was, is) in own(self.old, &before, old).into_iter().zip(own(self.new, &after, new)) {
            if !has(&after, &was.0)
                && !has(&before, &is.0)
                && describe(self.old, &was.1) == describe(self.new, &is.1)
            {
                let (path, detail) = (format!("{entity}.{}", was.0), format!("is now called {}", is.0));
                self.note(
                    Action::Changed,
                    Subject::Attribute,
                    &path,
                    detail,
                    Breaks { part21: false, ..Breaks::ALL },
                );
                before.retain(|one| one.0 != was.0);
                after.retain(|one| one.0 != is.0);
            }
        }
        (before, after)
    }

    fn attribute(&mut self, path: &str, old: &Member, new: &Member) {
        use ValueSource::{Derived, Explicit, Inverse};
        let (was_in, is_in) = (&self.old[old.id.entity].naming.name, &self.new[new.id.entity].naming.name);
        if was_in != is_in {
            let breaks = Breaks { part21: is_stored(self.new, new), ..Breaks::NOTHING };
            self.note(
                Action::Changed,
                Subject::Attribute,
                path,
                format!("moved from {was_in} to {is_in}"),
                breaks,
            );
        }
        let text = |schema: &Schema, routine: RoutineId| comparable(schema, &schema[routine].text);
        let change = match (old.source, new.source) {
            (Explicit { optional: true }, Explicit { optional: false }) => {
                Some(("is no longer OPTIONAL".to_owned(), Breaks::ALL))
            }
            (Explicit { optional: false }, Explicit { optional: true }) => {
                Some(("is now OPTIONAL".to_owned(), Breaks::RUST))
            }
            (Explicit { .. }, Explicit { .. }) => None,
            (Derived(was), Derived(is)) => (text(self.old, was) != text(self.new, is))
                .then(|| ("is derived differently".to_owned(), Breaks::FILES)),
            (Inverse(was), Inverse(is)) => (self.old[was].name != self.new[is].name)
                .then(|| (format!("is now FOR {}", self.new[is].name), addition(new))),
            _ => {
                let detail = format!("{} -> {}", describe(self.old, old), describe(self.new, new));
                return self.note(Action::Changed, Subject::Attribute, path, detail, Breaks::ALL);
            }
        };
        if let Some((detail, breaks)) = change {
            self.note(Action::Changed, Subject::Attribute, path, detail, breaks);
        }
        // An inverse counts what its type admits, so a wider one can exceed an upper bound.
        let counted = |schema: &Schema, ty: &Type| {
            let kind = if let Type::Aggregate(of) = ty { of.kind } else { Some(AggregateKind::Set) };
            (kind, ty.named().map(|named| schema.naming(named).name.clone()))
        };
        let breaks_files = match new.source {
            Derived(_) => false,
            Inverse(_) if counted(self.old, old.ty) != counted(self.new, new.ty) => addition(new).json,
            _ => !self.widens(old.ty, new.ty),
        };
        self.retyped(Subject::Attribute, path, old.ty, new.ty, breaks_files);
    }
}

/// An entity's constraints, cut down to the entities that `other` has too, in a form that does not
/// depend on the order of operands.
fn constraint_texts(schema: &Schema, entity: EntityId, other: &Schema) -> Vec<String> {
    fn text(schema: &Schema, subtypes: &Subtypes, other: &Schema, into: &mut Vec<String>) -> Option<String> {
        let (head, operands) = match subtypes {
            Subtypes::Entity(entity) => {
                return Some(schema[*entity].naming.name.clone())
                    .filter(|name| other.entity_named(name).is_some());
            }
            Subtypes::OneOf(operands) => ("oneof", operands),
            Subtypes::And(operands) => ("and", operands),
            Subtypes::AndOr(operands) => ("andor", operands),
        };
        let written = operands.len();
        let mut operands: Vec<_> =
            operands.iter().filter_map(|operand| text(schema, operand, other, into)).collect();
        operands.sort();
        if head == "and" && (1..written).contains(&operands.len()) {
            into.push(format!("needs_another({})", operands.join(",")));
        }
        if operands.len() < 2 {
            return operands.pop();
        }
        let whole = format!("{head}({})", operands.join(","));
        into.extend((head != "andor").then(|| whole.clone()));
        Some(whole)
    }
    let mut texts = Vec::new();
    schema[entity].subtypes.iter().for_each(|subtypes| drop(text(schema, subtypes, other, &mut texts)));
    for subtypes in &schema[entity].total_over {
        let any = Subtypes::AndOr(subtypes.iter().copied().map(Subtypes::Entity).collect());
        let covered = text(schema, &any, other, &mut texts);
        texts.push(format!("total_over({})", covered.unwrap_or_default()));
    }
    texts.sort();
    texts
}
