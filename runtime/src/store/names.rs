//! Instance names to instances. Memory follows the number of instances, not the largest name.

use std::collections::HashMap;

use super::InstanceId;

const ABSENT: u32 = u32::MAX;

#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    /// Indexed by name, for names not far above the number of instances.
    dense: Vec<u32>,
    sparse: HashMap<u64, InstanceId>,
    /// The largest name that is defined or referred to.
    pub largest: u64,
}

impl Names {
    pub fn with_room(instances: usize, largest: u64) -> Names {
        let room = largest.saturating_add(1).min(instances as u64 * 8 + 1024);
        Names { dense: vec![ABSENT; room as usize], sparse: HashMap::new(), largest }
    }

    pub fn weight(&self) -> usize {
        self.dense.len() / 2 + self.sparse.len() * 2
    }

    #[inline]
    pub fn get(&self, name: u64) -> Option<InstanceId> {
        match usize::try_from(name).ok().and_then(|at| self.dense.get(at)) {
            Some(&index) if index != ABSENT => Some(InstanceId(index)),
            _ if self.sparse.is_empty() => None,
            _ => self.sparse.get(&name).copied(),
        }
    }

    #[inline]
    pub fn insert(&mut self, name: u64, id: InstanceId) {
        self.largest = self.largest.max(name);
        let length = self.dense.len() as u64;
        if name < length + 2 {
            self.dense.resize(length.max(name + 1) as usize, ABSENT);
            self.dense[name as usize] = id.0;
        } else {
            self.sparse.insert(name, id);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_huge_name_takes_no_room_and_is_found() {
        let mut names = Names::with_room(2, u64::MAX);
        names.insert(u64::MAX, InstanceId(0));
        names.insert(5, InstanceId(1));
        assert_eq!(
            [u64::MAX, 5, 6].map(|name| names.get(name)),
            [Some(InstanceId(0)), Some(InstanceId(1)), None]
        );
        assert!(names.weight() < 1000);
    }

    #[test]
    fn a_name_is_still_found_when_the_table_has_grown_past_it() {
        let mut names = Names::default();
        names.insert(4, InstanceId(0));
        for name in [1, 2, 3, 5] {
            names.insert(name, InstanceId(1));
        }
        assert_eq!((names.dense.len(), names.get(4)), (6, Some(InstanceId(0))));
    }
}
