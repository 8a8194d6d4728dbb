//! IFC4's style gives some references from their far end, as the elements of an inverse attribute.

use rustc_hash::FxHashSet;

use crate::Store;
use crate::schema::{AttributeId, Base, Domain};
use crate::store::{Cell, InstanceId, State};

/// The instance `from` refers to `to` by its `attribute`.
pub(super) struct Link {
    pub from: u64,
    pub attribute: AttributeId,
    pub to: u64,
    pub at: usize,
}

/// Adds the references that a linked store lacks. Returns where each stands that cannot be added, and why.
pub(super) fn add(store: &mut Store, mut links: Vec<Link>) -> Vec<(usize, String)> {
    let mut faults = Vec::new();
    links.sort_by_key(|link| (link.from, link.attribute, link.at));
    for links in links.chunk_by(|one, other| (one.from, one.attribute) == (other.from, other.attribute)) {
        let Link { from, attribute, at, .. } = links[0];
        let id = store.id_of(from);
        let Some((id, slot)) = id.and_then(|id| Some((id, store.shape(id).slot_of(attribute)?))) else {
            // An unknown entity has been reported.
            if id.is_none_or(|id| store.entry(id).state == State::Regular) {
                let path = store.schema.attribute_path(attribute);
                faults.push((
                    at,
                    format!("#{from} is not an instance that has {path}; this inverse is left out"),
                ));
            }
            continue;
        };
        let old = store.cell(id, slot);
        let mut present = FxHashSet::<InstanceId>::default();
        store.arena.for_each_instance(old, &mut |target| present.extend([target]));
        let targets = links.iter().filter_map(|link| Some((store.id_of(link.to)?, link.at)));
        let mut lacking = Vec::from_iter(targets.filter(|target| present.insert(target.0))).into_iter();
        let new = match store.schema.base(store.shape(id).slots[slot].first_domain) {
            Base::Plain(Domain::Aggregate(_))
                if old == Cell::UNSET || matches!(store.value(old), crate::store::Value::List(_)) =>
            {
                let items = store.arena.items(old).iter().copied();
                let items =
                    Vec::from_iter(items.chain(lacking.by_ref().map(|target| Cell::instance(target.0))));
                store.arena.list(&items)
            }
            _ if old == Cell::UNSET => lacking.next().map_or(old, |target| Cell::instance(target.0)),
            _ => old,
        };
        let place = store.entry(id).start as usize + slot;
        store.arena.cells[place] = new;
        faults.extend(lacking.map(|(_, at)| {
            let name = &store.schema[attribute].name;
            (
                at,
                format!("the {name} of #{from} is {} already; this inverse is left out", store.describe(new)),
            )
        }));
    }
    faults.sort();
    faults
}
