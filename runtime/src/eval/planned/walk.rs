//! Remembers the results of a function that carries a set of visited instances.
//!
//! The function only adds to the set, and asks whether something is in it. If the answer was no
//! every time, the result is the same for any set that has none of the instances asked about.
//! To list those for each result would take too much room. Instead an instance is stamped with the
//! time at which the first call that asked about it returned. A result cannot have asked about an
//! instance with a later stamp than its own, or with none; and where there is no cycle, that is
//! true of all the instances on the path to it.

use rustc_hash::FxHashMap;

use super::path::{Path, Paths};
use super::{AggregateKind, Cx, Data, Helper, InstanceId, Val};
use crate::Logical;
use crate::eval::memory::{Bounded, simple_key};

/// A function and its other arguments.
type Key = (usize, Vec<[u64; 2]>);

struct Outcome<'m> {
    result: Val<'m>,
    /// When the call returned.
    time: u64,
    /// The instances that were visited then. It has asked about none of them.
    visited: Option<Path>,
}

#[derive(Default)]
pub(super) struct Walks<'m> {
    outcomes: Bounded<Key, Outcome<'m>>,
    paths: Paths,
    stamps: FxHashMap<(usize, InstanceId), u64>,
    time: u64,
    calls_in_progress: usize,
    /// What those have asked about.
    asked: Vec<InstanceId>,
    /// How often the answer was anything but a plain no.
    hits: u64,
}

impl<'m> Walks<'m> {
    fn result(&self, key: &Key, visited: Option<Path>) -> Option<Val<'m>> {
        let outcome = self.outcomes.get(key)?;
        let is_later = |id| self.stamps.get(&(key.0, id)).is_none_or(|&stamp| stamp > outcome.time);
        self.paths.since(visited, outcome.visited).all(is_later).then(|| outcome.result.clone())
    }
}

impl<'m> Cx<'m> {
    /// `item IN visited`, inside a function that [`Cx::walk`] has called.
    pub fn is_visited(&self, item: &Val<'m>, visited: &Val<'m>) -> Logical {
        let answer = match (&visited.data, item.as_instance()) {
            (&Data::Path(path), Some(id)) => self.tables.walks.borrow_mut().paths.contains(path, id).into(),
            _ => self.is_in(item, &self.as_aggregate(visited)),
        };
        let mut walks = self.tables.walks.borrow_mut();
        match (item.as_instance(), answer) {
            (Some(id), Logical::False) => walks.asked.push(id),
            _ => walks.hits += 1,
        }
        answer
    }

    /// `visited + more`, likewise, where `visited` is declared as a `SET`.
    pub fn visit(&self, visited: &Val<'m>, more: &Val<'m>) -> Val<'m> {
        let mut ids = Vec::from_iter(more.as_instance());
        let are_instances = !ids.is_empty() || self.push_instances(more, &mut ids).is_some();
        let before = self.as_path(visited).filter(|_| are_instances);
        let path = before.and_then(|before| self.tables.walks.borrow_mut().paths.extend(before, &ids));
        path.map_or_else(|| self.add(&self.as_aggregate(visited), more), |path| Data::Path(path).into())
    }

    /// `None` unless it is an aggregate of instances, and `Some(None)` if that is empty.
    fn as_path(&self, visited: &Val<'m>) -> Option<Option<Path>> {
        if let Data::Path(path) = visited.data {
            return Some(Some(path));
        }
        let mut ids = Vec::new();
        self.push_instances(visited, &mut ids)?;
        Some(self.tables.walks.borrow_mut().paths.extend(None, &ids))
    }

    fn as_aggregate(&self, visited: &Val<'m>) -> Val<'m> {
        let Data::Path(path) = visited.data else { return visited.clone() };
        let ids: Vec<_> = self.tables.walks.borrow().paths.since(Some(path), None).collect();
        self.set_of(&self.collect(AggregateKind::Bag, ids.into_iter().map(Val::instance)))
    }

    /// Calls `function`, whose argument at the position `visited` is its set of visited instances.
    pub fn walk(&self, function: Helper, visited: usize, arguments: &[Val<'m>]) -> Val<'m> {
        let identity = function.identity();
        let walks = &self.tables.walks;
        if walks.borrow().calls_in_progress == 0 && walks.borrow().paths.len() > self.capacity() / 4 {
            walks.take();
        }
        let key = self.other_arguments(arguments, visited).map(|others| (identity, others));
        let call = key.and_then(|key| Some((key, self.as_path(&arguments[visited])?)));
        if let Some(known) = call.as_ref().and_then(|(key, path)| walks.borrow().result(key, *path)) {
            return known;
        }
        let asked_before = walks.borrow().asked.len();
        let hits_before = walks.borrow().hits;
        let constructed_before = self.constructed.get();
        walks.borrow_mut().calls_in_progress += 1;
        let result = self.help(function, arguments);

        let walks = &mut *walks.borrow_mut();
        walks.calls_in_progress -= 1;
        let asked = walks.asked.drain(asked_before..);
        if walks.hits == hits_before {
            walks.time += 1;
            for id in asked {
                walks.stamps.entry((identity, id)).or_insert(walks.time);
            }
            if let Some((key, visited)) = call.filter(|_| self.can_be_reused(&result, constructed_before)) {
                let elements = key.1.len() + self.items(&result).map_or(0, |items| items.len());
                let outcome = Outcome { result: result.clone(), time: walks.time, visited };
                walks.outcomes.insert(key, outcome, elements, self.capacity());
            }
        }
        result
    }

    /// A key for all but one of the arguments, if each is simple or an aggregate of simple values.
    fn other_arguments(&self, arguments: &[Val<'m>], visited: usize) -> Option<Vec<[u64; 2]>> {
        let mut key = Vec::new();
        for argument in arguments[..visited].iter().chain(&arguments[visited + 1..]) {
            let Some(items) = self.items(argument) else {
                key.push(simple_key(argument)?);
                continue;
            };
            if let Data::Stored(list, of) = argument.data {
                // No list in the model changes, so its place stands for its elements.
                let cells = self.store.arena.items(list);
                key.push([u64::MAX - 1, (cells.len() as u64) << 32 | u64::from(argument.tag.0)]);
                key.push([cells.as_ptr().addr() as u64, std::ptr::from_ref(of).addr() as u64]);
                continue;
            }
            let bound = |bound: Option<i64>| [u64::from(bound.is_some()), bound.unwrap_or(0) as u64];
            let kind = items.kind.map_or(0, |kind| kind as u64 + 1);
            // No simple value has a key that starts so.
            key.push([u64::MAX, kind << 32 | u64::from(argument.tag.0)]);
            key.extend([[0, items.len() as u64], bound(items.bounds().0), bound(items.bounds().1)]);
            for item in items.iter() {
                key.push(simple_key(&item)?);
            }
        }
        Some(key)
    }
}
