//! The sets of visited instances of a walk. Each is an earlier one with one more instance, so they
//! are the nodes of a tree, and adding to one copies nothing.

use rustc_hash::FxHashMap;

use super::InstanceId;

/// A set that has one instance or more.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Path(usize);

struct Node {
    last: InstanceId,
    before: Option<Path>,
    /// How many come before the last.
    depth: usize,
}

#[derive(Default)]
pub(super) struct Paths {
    nodes: Vec<Node>,
    /// The path that was last asked about, and those before it, by depth.
    current: Vec<Path>,
    /// How often each instance is on that.
    counts: FxHashMap<InstanceId, u32>,
}

impl Paths {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn extend(&mut self, path: Option<Path>, ids: &[InstanceId]) -> Option<Path> {
        ids.iter().fold(path, |before, &last| {
            let depth = before.map_or(0, |before| self.nodes[before.0].depth + 1);
            self.nodes.push(Node { last, before, depth });
            Some(Path(self.nodes.len() - 1))
        })
    }

    /// A walk asks about a path close to the one before, so only the difference is gone through.
    pub fn contains(&mut self, path: Path, id: InstanceId) -> bool {
        let is_new = |path: &Path| self.current.get(self.nodes[path.0].depth) != Some(path);
        let new: Vec<_> = self.ancestry(Some(path)).take_while(is_new).collect();
        let shared = self.nodes[path.0].depth + 1 - new.len();
        for left in self.current.drain(shared..) {
            self.counts.entry(self.nodes[left.0].last).and_modify(|count| *count -= 1);
        }
        for entered in new.into_iter().rev() {
            *self.counts.entry(self.nodes[entered.0].last).or_default() += 1;
            self.current.push(entered);
        }
        self.counts.get(&id).is_some_and(|&count| count > 0)
    }

    /// The instances that were added to `path` after it parted from `other`, the last first.
    pub fn since(&self, path: Option<Path>, other: Option<Path>) -> impl Iterator<Item = InstanceId> {
        let mut others = self.ancestry(other).peekable();
        let mut is_shared = move |path: &Path| {
            while others.next_if(|other| self.nodes[other.0].depth > self.nodes[path.0].depth).is_some() {}
            others.peek() == Some(path)
        };
        self.ancestry(path).take_while(move |path| !is_shared(path)).map(|path| self.nodes[path.0].last)
    }

    fn ancestry(&self, path: Option<Path>) -> impl Iterator<Item = Path> {
        std::iter::successors(path, |path| self.nodes[path.0].before)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn branches_do_not_see_each_other() {
        let mut paths = Paths::default();
        let [a, b, c, d] = [0, 1, 2, 3].map(InstanceId);
        let trunk = paths.extend(None, &[a]);
        let left = paths.extend(trunk, &[b, c]);
        let right = paths.extend(trunk, &[d, a]);
        for (path, held) in [
            (left, [true, true, true, false]),
            (right, [true, false, false, true]),
            (trunk, [true, false, false, false]),
        ] {
            assert_eq!([a, b, c, d].map(|id| paths.contains(path.unwrap(), id)), held);
        }
        assert_eq!(Vec::from_iter(paths.since(left, right)), [c, b]);
        assert_eq!(Vec::from_iter(paths.since(left, None)), [c, b, a]);
        assert_eq!(paths.since(trunk, left).count(), 0);
    }
}
