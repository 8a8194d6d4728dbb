//! What ties a group to its members and subsets, with the effectivities of each tie.

use std::collections::HashMap;

use express_runtime::{Parameter, Result};

use super::edit::Edit;
use super::groups::Effective;
use super::matching::Mim;
use super::record::Record;
use super::table;
use crate::module_words::{SUBSET, means_subset};

const EFFECTIVITY: &str = "Effectivity_assignment";
const CLASSIFICATION: &str = "Classification_assignment";

/// A member or a subset, by the names of its instances.
pub type Link = Effective<u64, u64>;

#[derive(Clone, Copy, PartialEq)]
pub enum LinkKind {
    Membership,
    Subset,
}

impl LinkKind {
    /// The ARM entity, and its attributes for the group and for the other end.
    fn names(self) -> [&'static str; 3] {
        match self {
            LinkKind::Membership => ["Product_group_membership", "of_group", "member"],
            LinkKind::Subset => ["Product_group_relationship", "relating", "related"],
        }
    }

    /// The instances that link a group, each with what it leads to.
    fn instances(self, mim: &Mim, group: u64) -> Result<Vec<(u64, Link)>> {
        let [entity, own_end, other_end] = self.names();
        let mut links = Vec::new();
        for link in mim.holders(group, entity, own_end) {
            if self == LinkKind::Membership || is_subset(mim, link)? {
                let item = mim.follow(link, entity, other_end)?;
                links.push((link, Effective { item, effectivities: effectivities_of(mim, link)? }));
            }
        }
        Ok(links)
    }

    pub fn get(self, mim: &Mim, group: u64) -> Result<Vec<Link>> {
        Ok(self.instances(mim, group)?.into_iter().map(|link| link.1).collect())
    }

    /// Makes `wanted` the group's links of this kind. Those that it has already keep their instances.
    pub fn set(self, edit: &mut Edit, group: u64, wanted: &[Link]) -> Result<()> {
        let [entity, own_end, other_end] = self.names();
        let mut spare = HashMap::<_, Vec<_>>::new();
        for (link, held) in self.instances(&edit.mim(), group)? {
            spare.entry(held.item).or_default().push((link, held.effectivities));
        }
        // One item may be linked several times, so the links that are right as they are get matched first.
        let mut unmatched = Vec::new();
        for one in wanted {
            let links = spare.entry(one.item).or_default();
            match links.iter().position(|link| link.1 == one.effectivities) {
                Some(at) => drop(links.remove(at)),
                None => unmatched.push(one),
            }
        }
        for one in unmatched {
            let link = match spare.entry(one.item).or_default().pop() {
                Some((link, _)) => link,
                None => {
                    let link =
                        Record::of(entity).with_reference(own_end, group).with_reference(other_end, one.item);
                    edit.add(&link.with_optional("role", (self == LinkKind::Subset).then_some(SUBSET)))?
                }
            };
            set_effectivities(edit, link, &one.effectivities)?;
        }
        for (link, _) in spare.into_values().flatten() {
            set_effectivities(edit, link, &[])?;
            for assignment in classifications_as_subset(&edit.mim(), link)? {
                withdraw(edit, assignment, CLASSIFICATION, link)?;
            }
            edit.insist_on_removing(link);
        }
        Ok(())
    }
}

/// A relationship says that it is one of subsets by its role, or by its class (ISO/TS 10303-1278, 4.3.3).
fn is_subset(mim: &Mim, link: u64) -> Result<bool> {
    let role = mim.read(link, "Product_group_relationship")?.record.text("role")?;
    Ok(role.is_some_and(|role| means_subset(&role)) || !classifications_as_subset(mim, link)?.is_empty())
}

fn classifications_as_subset(mim: &Mim, link: u64) -> Result<Vec<u64>> {
    let mut found = Vec::new();
    for assignment in mim.holders(link, CLASSIFICATION, "items") {
        let class = mim.instance(mim.follow(assignment, CLASSIFICATION, "assigned_class")?)?;
        if class.get("group.name")?.as_str().is_some_and(means_subset) {
            found.push(assignment);
        }
    }
    Ok(found)
}

pub fn effectivities_of(mim: &Mim, item: u64) -> Result<Vec<u64>> {
    let assignments = mim.holders(item, EFFECTIVITY, "items").into_iter();
    assignments.map(|assignment| mim.follow(assignment, EFFECTIVITY, "assigned_effectivity")).collect()
}

fn set_effectivities(edit: &mut Edit, item: u64, wanted: &[u64]) -> Result<()> {
    let held = effectivities_of(&edit.mim(), item)?;
    let assignments = edit.mim().holders(item, EFFECTIVITY, "items");
    for (assignment, _) in assignments.into_iter().zip(&held).filter(|(_, one)| !wanted.contains(one)) {
        withdraw(edit, assignment, EFFECTIVITY, item)?;
    }
    for &effectivity in wanted.iter().filter(|one| !held.contains(one)) {
        let assignment = Record::of(EFFECTIVITY).with_reference("assigned_effectivity", effectivity);
        edit.add(&assignment.with("items", Parameter::List(vec![Parameter::Reference(item)])))?;
    }
    Ok(())
}

/// Takes an item out of an assignment, which goes if it has no other.
fn withdraw(edit: &mut Edit, assignment: u64, entity: &'static str, item: u64) -> Result<()> {
    let found = edit.mim().read(assignment, entity)?.found;
    edit.detach(table::attribute(entity, "items"), &found, item)
}
