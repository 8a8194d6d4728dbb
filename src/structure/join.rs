//! Joins the items of several files, and puts them in order.

use std::collections::HashMap;
use std::hash::Hash;

use super::{Error, Item, ItemId, Link};
use crate::gost_r_2_525::EskdProductType;

type Key = (String, String, String);

/// Systems label their contexts differently, so the context counts only for a version that has
/// several definitions in its file.
fn keys(items: &[Item]) -> Vec<Option<Key>> {
    fn version(item: &Item) -> (&str, &str) {
        (item.designation.trim(), item.version.trim())
    }
    let counts = count(items.iter().map(version));
    let key = |item| {
        let (designation, id) = version(item);
        let context = if counts[&(designation, id)] > 1 { item.context.clone() } else { String::new() };
        (!designation.is_empty()).then(|| (designation.to_owned(), id.to_owned(), context))
    };
    items.iter().map(key).collect()
}

fn count<T: Eq + Hash>(all: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut counts = HashMap::new();
    all.for_each(|one| *counts.entry(one).or_default() += 1);
    counts
}

#[derive(Default)]
pub(super) struct Joined {
    items: Vec<Item>,
    known: HashMap<Key, ItemId>,
}

impl Joined {
    /// An item joins one of an earlier file if its designation and version are its alone.
    pub fn add(&mut self, items: Vec<Item>) -> Result<(), Error> {
        let keys = keys(&items);
        let counts = count(keys.iter().flatten());
        let mut next = self.items.len();
        let mut id_for = |key: &Option<Key>| {
            let unique = key.as_ref().filter(|key| counts[key] == 1);
            let id =
                unique.map_or(ItemId(next), |key| *self.known.entry(key.clone()).or_insert(ItemId(next)));
            next = next.max(id.0 + 1);
            id
        };
        let ids: Vec<_> = keys.iter().map(&mut id_for).collect();
        for (mut item, &id) in items.into_iter().zip(&ids) {
            item.links.iter_mut().for_each(|link| link.to = ids[link.to.0]);
            match self.items.get_mut(id.0) {
                Some(earlier) => merge(earlier, item)?,
                None => self.items.push(item),
            }
        }
        Ok(())
    }

    pub fn finish(mut self) -> Vec<Item> {
        self.items
            .iter_mut()
            .filter(|item| item.is_assembly && !item.states_kind)
            .for_each(|item| item.kind = EskdProductType::Assembly);
        self.items
    }
}

/// One file names an item as a component, and another says what it consists of.
fn merge(item: &mut Item, other: Item) -> Result<(), Error> {
    let split = |links: Vec<Link>| -> (Vec<_>, Vec<_>) {
        links.into_iter().partition(|link| link.relation == super::Relation::Material)
    };
    let ((mut materials, mut components), (more_materials, other_components)) =
        (split(std::mem::take(&mut item.links)), split(other.links));
    let sorted = |links: &[Link]| {
        let mut texts: Vec<_> = links.iter().map(|link| format!("{link:?}")).collect();
        texts.sort();
        texts
    };
    match (item.is_assembly, other.is_assembly) {
        (true, true) if sorted(&components) != sorted(&other_components) => {
            return Err(Error::Conflict(item.to_string()));
        }
        (false, true) => components = other_components,
        _ => {}
    }
    add_new(&mut materials, more_materials);
    add_new(&mut item.documents, other.documents);
    add_new(&mut item.organizations, other.organizations);
    item.links = [components, materials].concat();
    item.is_assembly |= other.is_assembly;
    item.is_used |= other.is_used;
    item.source = item.source.or(other.source);
    Ok(())
}

fn add_new<T: PartialEq>(list: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|one| !list.contains(one));
    list.append(&mut more);
}

/// Each item before all that it uses.
pub(super) fn top_down(items: &[Item]) -> Result<Vec<ItemId>, Error> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        NotYet,
        Open,
        Done,
    }
    let (mut visits, mut order) = (vec![Visit::NotYet; items.len()], Vec::new());
    for start in 0..items.len() {
        let mut path = if visits[start] == Visit::NotYet { vec![(start, 0)] } else { Vec::new() };
        while let Some((item, next)) = path.last_mut() {
            visits[*item] = Visit::Open;
            *next += 1;
            match items[*item].links.get(*next - 1).map(|link| (link.to.0, visits[link.to.0])) {
                Some((child, Visit::NotYet)) => path.push((child, 0)),
                Some((child, Visit::Open)) => {
                    let cycle =
                        path.iter().map(|step| step.0).skip_while(|&item| item != child).chain([child]);
                    return Err(Error::Cycle(cycle.map(|item| items[item].to_string()).collect()));
                }
                Some((_, Visit::Done)) => {}
                None => {
                    visits[*item] = Visit::Done;
                    order.extend(path.pop().map(|step| ItemId(step.0)));
                }
            }
        }
    }
    order.reverse();
    Ok(order)
}
