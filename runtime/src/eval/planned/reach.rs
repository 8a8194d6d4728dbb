//! All that can be reached from an instance, each looked at once.

use rustc_hash::FxHashSet;

use super::{Cx, Helper, InstanceId, Val};

impl<'m> Cx<'m> {
    /// The `SET` of instances that `next` leads to from `start`, directly or not, without passing
    /// `start` again or one of `visited`; or the first `most` of them.
    ///
    /// They are in the order in which a walk along every path would first meet them. Going through
    /// an instance that is finished with leads to nothing new, so it can be passed over.
    pub fn reachable(
        &self,
        next: Helper,
        most: Option<usize>,
        start: &Val<'m>,
        visited: &Val<'m>,
    ) -> Val<'m> {
        let found = self.reach(next, most.unwrap_or(usize::MAX), start, visited);
        found.map_or(Val::UNSET, |found| self.set_of_instances(&found))
    }

    fn reach(
        &self,
        next: Helper,
        most: usize,
        start: &Val<'m>,
        visited: &Val<'m>,
    ) -> Option<Vec<InstanceId>> {
        let mut last = start.as_instance()?;
        let mut closed = vec![last];
        self.push_instances(visited, &mut closed)?;
        let mut seen = FxHashSet::from_iter(closed);
        let mut found = Vec::new();
        let mut pending = Vec::new();
        while found.len() < most {
            let first = pending.len();
            self.push_successors(next, last, &mut pending)?;
            pending[first..].reverse();
            let Some(new) = std::iter::from_fn(|| pending.pop()).find(|&id| seen.insert(id)) else { break };
            found.push(new);
            last = new;
        }
        Some(found)
    }
}
