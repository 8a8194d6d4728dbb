//! What an instance and all that it leads to contribute, found once for each instance.
//!
//! Without cycles, the set of an instance is its own contribution and then the sets of its
//! successors. Most instances have the same set as their neighbours, and share it.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cx, Helper, InstanceId, Val};

pub(super) type Gatherings<'m> = FxHashMap<[usize; 2], Rc<RefCell<(Gathering<'m>, Scratch)>>>;

/// What is known of an instance: one of these constants, or the number of its set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Mark(u32);

impl Mark {
    const UNSEEN: Mark = Mark(u32::MAX);
    /// It leads to a cycle or to a value that is no instance. So are those on the current path
    /// marked: to meet one of them again is to find a cycle.
    const IRREGULAR: Mark = Mark(u32::MAX - 1);
}

/// Marks are kept in pages, so that asking about one instance of a large model costs little.
const PAGE: usize = 1024;

#[derive(Default)]
pub(super) struct Gathering<'m> {
    pages: Vec<Option<Box<[Mark; PAGE]>>>,
    sets: Vec<Rc<[InstanceId]>>,
    numbers: FxHashMap<Rc<[InstanceId]>, Mark>,
    weight: usize,
    /// The last answer, which the next instance is likely to share.
    last: Option<(Mark, Val<'m>)>,
}

impl Gathering<'_> {
    #[inline]
    fn mark(&self, id: InstanceId) -> Mark {
        match self.pages.get(id.index() / PAGE) {
            Some(Some(page)) => page[id.index() % PAGE],
            _ => Mark::UNSEEN,
        }
    }

    fn set_mark(&mut self, id: InstanceId, mark: Mark) {
        let page = id.index() / PAGE;
        if self.pages.len() <= page {
            self.pages.resize(page + 1, None);
        }
        self.pages[page].get_or_insert_with(|| Box::new([Mark::UNSEEN; PAGE]))[id.index() % PAGE] = mark;
    }

    fn set(&self, mark: Mark) -> &[InstanceId] {
        &self.sets[mark.0 as usize]
    }

    /// The number of the set of `own` and then the sets of `successors`.
    fn union(&mut self, cx: &Cx, own: &mut Vec<InstanceId>, successors: &[InstanceId]) -> Option<Mark> {
        let marks = || successors.iter().map(|&id| self.mark(id));
        let mut filled = marks().filter(|&mark| !self.set(mark).is_empty());
        if let Some(only) = filled.next().filter(|&first| own.is_empty() && filled.all(|mark| mark == first))
        {
            return Some(only);
        }
        let mut merged = FxHashSet::default();
        for set in marks().filter(|&mark| merged.insert(mark)).map(|mark| self.set(mark)) {
            cx.spend(set.len()).then(|| own.extend(set))?;
        }
        if own.len() > 1 {
            let mut seen = FxHashSet::default();
            own.retain(|&id| seen.insert(id));
        }
        Some(self.number(own))
    }

    fn number(&mut self, set: &[InstanceId]) -> Mark {
        if let Some(&known) = self.numbers.get(set) {
            return known;
        }
        let mark = Mark(self.sets.len() as u32);
        let set = Rc::<[InstanceId]>::from(set);
        self.weight += set.len();
        self.sets.push(Rc::clone(&set));
        self.numbers.insert(set, mark);
        mark
    }
}

/// An instance on the current path, with its successors as a range of one shared list.
struct Visit {
    node: InstanceId,
    first: usize,
    next: usize,
}

/// The lists that a walk works in. They are kept, since most walks are a step or two long.
#[derive(Default)]
pub(super) struct Scratch {
    path: Vec<Visit>,
    successors: Vec<InstanceId>,
    contribution: Vec<InstanceId>,
}

impl<'m> Cx<'m> {
    /// The `SET` of what `own` gives for `start` and for each instance that `next` leads to from
    /// it, directly or not, in the order of a depth-first walk.
    pub fn gathered(&self, next: Helper, own: Helper, start: &Val<'m>) -> Val<'m> {
        let Some(start) = start.as_instance() else { return Val::UNSET };
        let key = [next.identity(), own.identity()];
        // The helpers may gather other things meanwhile, but they never come back to this.
        let shared = Rc::clone(self.tables.gatherings.borrow_mut().entry(key).or_default());
        let (gathering, scratch) = &mut *shared.borrow_mut();
        if gathering.mark(start) == Mark::UNSEEN {
            self.gather(gathering, scratch, next, own, start);
        }
        let answer = match (gathering.mark(start), &gathering.last) {
            (Mark::IRREGULAR, _) => Val::UNSET,
            (mark, Some((last, answer))) if mark == *last => return answer.clone(),
            (mark, _) => gathering.last.insert((mark, self.set_of_instances(gathering.set(mark)))).1.clone(),
        };
        // What a spent budget has left marked is not irregular.
        if self.has_failed() || gathering.weight > self.capacity() {
            *gathering = Gathering::default();
        }
        answer
    }

    /// Marks `start` and all that it leads to. If it gives up, the path stays marked as irregular.
    fn gather(
        &self,
        gathering: &mut Gathering,
        scratch: &mut Scratch,
        next: Helper,
        own: Helper,
        start: InstanceId,
    ) -> Option<()> {
        let Scratch { path, successors, contribution } = scratch;
        path.clear();
        successors.clear();
        let mut entered = Some(start);
        loop {
            if let Some(node) = entered.take() {
                gathering.set_mark(node, Mark::IRREGULAR);
                path.push(Visit { node, first: successors.len(), next: successors.len() });
                self.push_successors(next, node, successors)?;
            }
            let Some(visit) = path.last_mut() else { return Some(()) };
            if let Some(&successor) = successors.get(visit.next) {
                visit.next += 1;
                match gathering.mark(successor) {
                    Mark::UNSEEN => entered = Some(successor),
                    Mark::IRREGULAR => return None,
                    _ => {}
                }
                continue;
            }
            contribution.clear();
            self.push_instances(&self.help(own, &[Val::instance(visit.node)]), contribution)?;
            let mark = gathering.union(self, contribution, &successors[visit.first..])?;
            gathering.set_mark(visit.node, mark);
            successors.truncate(visit.first);
            path.pop();
        }
    }
}
