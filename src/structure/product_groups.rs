//! The product groups (ISO/TS 10303-1278) that items are in: directly, through other groups, or through subsets.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{ByInstance, Data, Node};
use super::effectivity::conditions_of;
use super::view::*;
use super::ways::{Way, Ways};
use super::{Filter, Language};
use crate::module_words::{if_value, means_subset};

const GROUP: Entity = product_group::ENTITY;
const MEMBERSHIP: Entity = product_group_membership::ENTITY;
const RELATIONSHIP: Entity = product_group_relationship::ENTITY;

/// Puts a member, or all of a subset, into a group.
struct Inclusion<'d> {
    instance: Node<'d>,
    part: Node<'d>,
    group: Node<'d>,
    /// Those of the inclusion and of its group (4.2.2).
    limits: Way,
}

pub(super) struct ProductGroups<'d> {
    ids: FxHashMap<u64, String>,
    /// By the member or subset. Those that the filter rules out are not here.
    inclusions: ByInstance<Inclusion<'d>>,
}

/// A group goes by its name only if the file gives it no id.
fn ids(data: &Data) -> FxHashMap<u64, String> {
    let named = |group: Node| (group.name(), group.lenient().get(group::NAME));
    let mut ids = FxHashMap::from_iter(data.all(GROUP).into_iter().map(named));
    for id in if ids.is_empty() { Vec::new() } else { data.all(id_attribute::ENTITY) } {
        let group = id.lenient().get(id_attribute::IDENTIFIED_ITEM);
        if let Some(known) = group.and_then(|group| ids.get_mut(&group.name())) {
            *known = id.lenient().get(id_attribute::ATTRIBUTE_VALUE);
        }
    }
    ids
}

/// The relationships that are classified as subsets, which is the way of 4.3.3 to give one its meaning.
fn classified_as_subsets(data: &Data) -> FxHashSet<u64> {
    let says_subset = |assignment: &Node| {
        let class = assignment.get(classification_assignment::ASSIGNED_CLASS);
        class.is_some_and(|class| means_subset(&class.get(group::NAME)))
    };
    let assignments = data.all(applied_classification_assignment::ENTITY).into_iter().map(Node::lenient);
    let items =
        assignments.filter(says_subset).flat_map(|it| it.get(applied_classification_assignment::ITEMS));
    items.map(Node::name).collect()
}

impl<'d> ProductGroups<'d> {
    pub fn new(data: &'d Data<'d>, filter: &Filter) -> Self {
        let ids = ids(data);
        if ids.is_empty() {
            return ProductGroups { ids, inclusions: ByInstance::from_iter([]) };
        }
        // A fault in a link changes a bill that is limited to a group, and no other.
        let all = |entity| {
            data.all(entity).into_iter().map(|it| if filter.group.is_some() { it } else { it.lenient() })
        };
        let ends = |link: Node<'d>, [part, group]: [Attribute<sort::Required>; 2]| {
            Some((link, link.get(part)?, link.get(group)?))
        };
        let classified = classified_as_subsets(data);
        let (subsets, other_relationships): (Vec<_>, Vec<_>) = all(RELATIONSHIP)
            .filter_map(|link| {
                ends(link, [group_relationship::RELATED_GROUP, group_relationship::RELATING_GROUP])
            })
            .partition(|(link, ..)| {
                means_subset(&link.get(group_relationship::NAME)) || classified.contains(&link.name())
            });
        let memberships = all(MEMBERSHIP).filter_map(|link| {
            ends(link, [product_group_membership::MEMBER, group_assignment::ASSIGNED_GROUP])
        });

        let conditions = conditions_of(data, &[GROUP, MEMBERSHIP, RELATIONSHIP]);
        let mut inclusions = Vec::new();
        for (instance, part, group) in memberships.chain(subsets) {
            let limits = [conditions.of(instance), conditions.of(group)];
            if limits.iter().all(|conditions| filter.allows(conditions)) {
                let limits = limits.into_iter().filter(|it| !it.is_empty()).map(<[_]>::to_vec).collect();
                inclusions.push(Inclusion { instance, part, group, limits });
            }
        }
        let mut chosen = data.all(GROUP);
        chosen.retain(|group| filter.group.as_ref() == ids.get(&group.name()));
        for namesake in chosen.iter().skip(1) {
            namesake
                .warn(format!("#{} has the same id, and the members of both are counted", chosen[0].name()));
        }
        warn_of_doubts(
            chosen.into_iter().map(Node::name).collect(),
            &inclusions,
            &other_relationships,
            filter,
        );
        ProductGroups { ids, inclusions: inclusions.into_iter().map(|it| (it.part, it)).collect() }
    }

    pub fn ids(&self) -> impl Iterator<Item = String> {
        self.ids.values().cloned()
    }

    /// The ids of the groups that have one of these instances, at any depth, each with the ways to it.
    pub fn of(&self, levels: [Node<'d>; 3]) -> BTreeMap<String, Ways> {
        let mut reached = FxHashMap::<u64, Ways>::default();
        let mut pending = Vec::from_iter(levels.map(|level| (level, Way::new())));
        while let Some((part, so_far)) = pending.pop() {
            for inclusion in self.inclusions.of(part) {
                let way = &so_far | &inclusion.limits;
                if reached.entry(inclusion.group.name()).or_default().add(way.clone()) {
                    pending.push((inclusion.group, way));
                }
            }
        }
        let mut by_id = BTreeMap::<String, Ways>::new();
        for (id, ways) in reached.into_iter().filter_map(|(name, ways)| self.ids.get(&name).zip(Some(ways))) {
            by_id.entry(id.clone()).or_default().merge(ways);
        }
        by_id
    }
}

/// Names all that could make a bill of the groups `chosen` other than its reader expects.
fn warn_of_doubts(
    chosen: Vec<u64>,
    inclusions: &[Inclusion],
    others: &[(Node, Node, Node)],
    filter: &Filter,
) {
    let mut by_group = FxHashMap::<_, Vec<_>>::default();
    inclusions.iter().for_each(|it| by_group.entry(it.group.name()).or_default().push(it));
    let mut pending = chosen;
    let mut inside = FxHashSet::from_iter(pending.iter().copied());
    while let Some(group) = pending.pop() {
        for Inclusion { instance, part, limits, .. } in by_group.get(&group).into_iter().flatten() {
            if let Some((condition, flag)) = limits.iter().find_map(|conditions| filter.unchosen(conditions))
            {
                let condition = condition.in_words(Language::English);
                instance.warn(format!("it is limited to {condition}, and is counted; `{flag}` chooses"));
            }
            if part.is_a(GROUP) {
                pending.extend(inside.insert(part.name()).then_some(part.name()));
            } else if !part.is_any_of(&[
                product::ENTITY,
                product_definition_formation::ENTITY,
                product_definition::ENTITY,
            ]) {
                let member = format!("#{} ({})", part.name(), part.instance.entity());
                instance.warn(format!("its member {member} is no item of a structure; left out"));
            }
        }
    }
    for (link, related, relating) in others {
        if inside.contains(&relating.name()) != inside.contains(&related.name()) {
            let role = if_value(&link.get(group_relationship::NAME)).unwrap_or_default();
            link.warn(format!("its role is '{role}' and not 'subset', so it adds no members to the group"));
        }
    }
}
