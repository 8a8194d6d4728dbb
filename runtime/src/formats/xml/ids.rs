//! From XML's ids to the names of instances.
//!
//! `i12` is `#12`. Any other id, and an instance with none, gets a provisional name while the pieces
//! of the file are read, and a lasting one when all names that are taken are known.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::Store;
use crate::finding::excerpt;
use crate::store::Value;

/// The largest names that fit in a cell. The first 2³² of them stand for places in the text.
pub(super) const PROVISIONAL: Range<u64> = 1 << 46..1 << 47;

#[derive(Default)]
pub(super) struct Ids {
    /// Each with its provisional name, and the first place that has it.
    others: Mutex<HashMap<Box<str>, (u64, usize)>>,
}

fn own_name(id: &str) -> Option<u64> {
    let digits = id.strip_prefix('i').filter(|digits| *digits == "0" || !digits.starts_with(['0', '+']))?;
    digits.parse().ok()
}

/// What [`Ids::settle`] has done.
#[derive(Default)]
pub(super) struct Settled {
    names: HashMap<u64, u64>,
    /// Where an id is referred to that no instance has, and what to say of it.
    pub undefined: Vec<(usize, String)>,
}

impl Settled {
    pub fn name(&self, provisional: u64) -> u64 {
        self.names.get(&provisional).copied().unwrap_or(provisional)
    }
}

impl Ids {
    /// That of the instance that starts at `at` and has no id.
    pub fn anonymous(at: usize) -> u64 {
        PROVISIONAL.start + at as u64
    }

    #[inline]
    pub fn name(&self, id: &str, at: usize) -> u64 {
        own_name(id).filter(|name| !PROVISIONAL.contains(name)).unwrap_or_else(|| {
            let mut others = self.others.lock().unwrap_or_else(PoisonError::into_inner);
            let next = PROVISIONAL.start + (1 << 32) + others.len() as u64;
            let (name, first) = others.entry(id.into()).or_insert((next, at));
            *first = at.min(*first);
            *name
        })
    }

    /// Replaces the provisional names in a store that is not yet linked. An id such as `id12` keeps
    /// its number if that is free, and the others get the lowest that are.
    pub fn settle(self, store: &mut Store) -> Settled {
        let others = self.others.into_inner().unwrap_or_else(PoisonError::into_inner);
        let defined = || store.records.iter().map(|entry| entry.name);
        if others.is_empty() && !defined().any(|name| PROVISIONAL.contains(&name)) {
            return Settled::default();
        }
        let ids: HashMap<_, _> = others.iter().map(|(id, &(name, at))| (name, (&**id, at))).collect();
        let name_in = |&cell| if let Value::Name(name) = store.value(cell) { Some(name) } else { None };
        let all = || defined().chain(store.arena.cells.iter().filter_map(name_in));
        let provisional = || all().filter(|name| PROVISIONAL.contains(name));
        let mut taken: HashSet<u64> = all().filter(|name| !PROVISIONAL.contains(name)).collect();

        let mut settled = Settled::default();
        for name in provisional() {
            let number = ids
                .get(&name)
                .and_then(|(id, _)| id.trim_start_matches(|c: char| !c.is_ascii_digit()).parse().ok());
            settled.names.extend(
                number.filter(|&number| number > 0 && taken.insert(number)).map(|number| (name, number)),
            );
        }
        taken.extend(store.header.references.iter().filter_map(|reference| reference.instance_name()));
        let mut free = (1..).filter(|name| !taken.contains(name));
        let mut known = HashSet::<u64>::from_iter(defined());
        for name in provisional() {
            let lasting = *settled.names.entry(name).or_insert_with(|| free.next().unwrap_or_default());
            if let Some(&(id, at)) =
                ids.get(&name).filter(|(id, _)| own_name(id).is_none() && known.insert(name))
            {
                settled.undefined.push((
                    at,
                    format!("no instance has the id `{}`, which is called #{lasting} here", excerpt(id)),
                ));
            }
        }
        settled.undefined.sort();

        store.records.iter_mut().for_each(|entry| entry.name = settled.name(entry.name));
        for at in 0..store.arena.cells.len() {
            if let Some(name) = store.arena.cells[at].short_name().filter(|name| PROVISIONAL.contains(name)) {
                store.arena.cells[at] = store.arena.name(settled.name(name));
            }
        }
        settled
    }
}
