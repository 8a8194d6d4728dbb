//! Finds what has evidently been renamed: it has gone, and one other with the same definition and the same users has come.

use std::collections::{BTreeMap, BTreeSet};

use super::attributes::kind_of;
use super::side::{Side, declarations};
use crate::model::*;

pub(super) fn find<'s>(old: &mut Side<'s>, new: &Side<'s>) {
    for (was, is) in partners(signatures(old, new), signatures(new, old)) {
        old.rename(was, new.name(is));
    }
    for was in declarations(old.schema) {
        match (was, new.counterpart(old, was)) {
            (Named::Entity(was), Some(Named::Entity(is))) => {
                let found =
                    partners(lone_attributes((old, was), (new, is)), lone_attributes((new, is), (old, was)));
                old.renames
                    .attributes
                    .extend(found.into_iter().map(|(was, is)| (was, new.attribute_name(is))));
            }
            (Named::Type(was), Some(Named::Type(is))) => items(old, was, &new.schema[is].underlying),
            _ => {}
        }
    }
}

/// The pairs that have a signature to themselves.
fn partners<S: Ord, T: Copy>(old: Vec<(S, T)>, new: Vec<(S, T)>) -> Vec<(T, T)> {
    let mut groups = BTreeMap::<S, [Vec<T>; 2]>::new();
    for (side, all) in [old, new].into_iter().enumerate() {
        for (signature, one) in all {
            groups.entry(signature).or_default()[side].push(one);
        }
    }
    groups
        .into_values()
        .filter(|both| both.iter().all(|side| side.len() == 1))
        .map(|both| (both[0][0], both[1][0]))
        .collect()
}

/// The definition and the users of each declaration that only this side has.
fn signatures(side: &Side, other: &Side) -> Vec<((String, BTreeSet<String>), Named)> {
    let is_lone = |named| other.counterpart(side, named).is_none();
    let name = |named| if is_lone(named) { "?" } else { side.name(named) };
    let describe = |ty: &Type| match ty.named() {
        Some(named) if is_lone(named) => side.describe(ty).trim_end_matches(side.name(named)).to_owned(),
        _ => side.describe(ty),
    };
    let mut users = BTreeMap::<Named, BTreeSet<String>>::new();
    for user in declarations(side.schema).filter(|&user| !is_lone(user)) {
        for (used, role) in uses(side.schema, user).into_iter().filter(|used| is_lone(used.0)) {
            users.entry(used).or_default().insert(format!("{}.{role}", side.name(user)));
        }
    }
    let signature = |named| {
        let (head, parts): (_, Vec<_>) = match named {
            Named::Entity(entity) => {
                let Entity { supertypes, attributes, .. } = &side.schema[entity];
                let above: Vec<_> = supertypes.iter().map(|&above| name(Named::Entity(above))).collect();
                let attribute =
                    |one: &Attribute| format!("{} {}{}", one.name, kind_of(one.source), describe(&one.ty));
                (format!("entity {above:?}"), attributes.iter().map(attribute).collect())
            }
            Named::Type(ty) => match &side.schema[ty].underlying {
                Underlying::Type(ty) => (describe(ty), Vec::new()),
                Underlying::Enumeration(items) => {
                    ("enumeration".into(), items.iter().map(|item| item.name.clone()).collect())
                }
                Underlying::Select(members) => {
                    ("select".into(), members.iter().map(|&member| name(member).to_owned()).collect())
                }
            },
        };
        let users = users.get(&named).cloned().unwrap_or_default();
        // Many declarations have no content, and being listed in a select says little of them.
        let is_telling = !parts.is_empty() || users.iter().any(|user| !user.ends_with('.'));
        is_telling.then(|| ((format!("{head} {parts:?}"), users), named))
    };
    declarations(side.schema).filter(|&named| is_lone(named)).filter_map(signature).collect()
}

/// The declarations that one names, each with the attribute that does so.
fn uses(schema: &Schema, user: Named) -> Vec<(Named, &str)> {
    match user {
        Named::Entity(entity) => {
            let attributes =
                schema[entity].attributes.iter().filter_map(|one| Some((one.ty.named()?, one.name.as_str())));
            attributes
                .chain(schema[entity].supertypes.iter().map(|&above| (Named::Entity(above), "supertype")))
                .collect()
        }
        Named::Type(ty) => match &schema[ty].underlying {
            Underlying::Type(ty) => Vec::from_iter(ty.named().map(|named| (named, "underlying"))),
            Underlying::Select(members) => members.iter().map(|&member| (member, "")).collect(),
            Underlying::Enumeration(_) => Vec::new(),
        },
    }
}

/// The attributes that the entity declares and its counterpart lacks, each with its type and its place.
fn lone_attributes(
    (side, entity): (&Side, EntityId),
    (other, same): (&Side, EntityId),
) -> Vec<((String, usize), AttributeId)> {
    let is_in = |side: &Side, entity: EntityId, name: &str| {
        side.members(entity).iter().any(|member| side.schema[member.id].name == name)
    };
    let own = side.schema[entity].attributes.iter().filter(|one| one.id.entity == entity).enumerate();
    let has_moved_down = |name| other.with_subtypes(same).into_iter().any(|below| is_in(other, below, name));
    let lone = own.filter(|(_, one)| !has_moved_down(&one.name));
    lone.map(|(place, one)| ((format!("{}{}", kind_of(one.source), side.describe(&one.ty)), place), one.id))
        .collect()
}

/// An item is renamed if it is the only one of its enumeration that differs.
fn items<'s>(old: &mut Side<'s>, ty: TypeId, new: &'s Underlying) {
    let (Underlying::Enumeration(before), Underlying::Enumeration(after)) = (&old.schema[ty].underlying, new)
    else {
        return;
    };
    let differing: Vec<_> = before.iter().zip(after).filter(|(was, is)| was.name != is.name).collect();
    if let [(was, is)] = differing[..]
        && before.len() == after.len()
    {
        old.renames.items.insert((ty, &was.name), &is.name);
    }
}
