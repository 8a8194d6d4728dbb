//! Takes away the instances that stand for a fact, and leaves those that others share.

use std::collections::BTreeSet;

use express_runtime::Result;

use super::mim::{Mim, Reading, fault};
use crate::gost_r_2_525_with_modules::*;

pub(super) fn name(model: &Model, instance: Ref<impl Mim>) -> Result<u64> {
    Ok(model.inspect(instance)?.name())
}

/// Fails if anything but `owned` refers to one of `wanted`.
pub(super) fn check_unused(model: &Model, wanted: &[u64], owned: &[u64]) -> Result<()> {
    for instance in wanted.iter().filter_map(|&name| model.instance(name)) {
        if let Some(user) = instance
            .referrers()
            .iter()
            .find(|user| !wanted.contains(&user.name()) && !owned.contains(&user.name()))
        {
            return fault(format!("#{} is still referred to by #{}", instance.name(), user.name()));
        }
    }
    Ok(())
}

/// Removes those that nothing else needs. Something that is shared stays, with all that it refers to.
pub(super) fn discard(model: &mut Model, names: impl IntoIterator<Item = u64>) {
    let mut names = BTreeSet::from_iter(names);
    while names.extract_if(.., |&name| model.remove_by_name(name).is_ok()).count() > 0 {}
}

/// Removes a group's id and texts. What other groups have too only loses its link to this one.
pub(super) fn strip_group(model: &mut Model, group: Ref<ProductGroup>) -> Result<()> {
    let mut reading = Reading::new(model);
    reading.group(group)?;
    let sets = model
        .referrers::<GroupAssignment>(group)?
        .into_iter()
        .filter(|&set| model.downcast::<ProductGroupMembership>(set).is_none());
    let links: Vec<_> = sets
        .map(|set| name(model, set))
        .chain(model.referrers::<IdAttribute>(group)?.into_iter().map(|id| name(model, id)))
        .collect::<Result<_>>()?;
    let mut others = Reading::new(model);
    model
        .iter::<ProductGroup>()
        .filter(|&other| other != group)
        .try_for_each(|other| others.group(other).map(drop))?;
    let shared = BTreeSet::from_iter(others.taken);
    let own = Vec::from_iter(reading.taken.iter().copied().filter(|name| !shared.contains(name)));
    check_unused(model, &Vec::from_iter(links.into_iter().filter(|link| own.contains(link))), &[])?;
    discard(model, own);
    Ok(())
}

/// Removes what gives a solution its attributes. An assignment of several versions only loses this one.
pub(super) fn strip_solution(
    model: &mut Model,
    which: Ref<ProductDefinition>,
    mut attributes: Vec<u64>,
) -> Result<()> {
    let version = which.formation(model)?;
    for assignment in model.referrers::<AppliedOrganizationAssignment>(version)? {
        let own = name(model, assignment)?;
        if attributes.contains(&own) && assignment.items(model)?.len() > 1 {
            model.update(assignment, |assignment| assignment.items.retain(|item| *item != version.into()))?;
            attributes.retain(|&name| name != own);
        }
    }
    discard(model, attributes);
    Ok(())
}
