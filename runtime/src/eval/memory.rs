//! Results that are kept: functions are pure, and the model does not change during validation.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Cx, Data, Val};
use crate::Logical;
use crate::schema::{AggregateKind, AttributeId, DomainId, EntityId};
use crate::store::{Cell, InstanceId};

/// A call's result is remembered if it took this many steps.
const WORTH_REMEMBERING: u64 = 6;
/// A result that took fewer steps than this is kept only for a short while.
const COSTLY: u64 = 200;
/// The weight of the cheap results that are kept: little enough to stay in the processor's cache.
const CHEAP_CAPACITY: usize = 1 << 15;
/// The weight of an entry, where an element of an aggregate has 2.
const ENTRY_WEIGHT: usize = 8;
/// Who uses an instance is remembered only if more than this many do.
const FEW_USES: usize = 16;
/// A stored list is searched through a table only if it is longer than this.
const SHORT_LIST: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum UserRole {
    Attribute(EntityId, AttributeId),
    Any,
    Inverse(DomainId),
}

/// A function and its arguments, if they are few and simple.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Call {
    function: usize,
    arguments: [[u64; 2]; 4],
    count: usize,
}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_usize(self.function);
        self.arguments[..self.count].iter().for_each(|argument| state.write_u64(argument[1]));
    }
}

impl Call {
    #[inline]
    fn new(function: usize, arguments: &[Val]) -> Option<Call> {
        let mut call = Call { function, arguments: [[0; 2]; 4], count: arguments.len() };
        for (index, argument) in arguments.iter().enumerate() {
            *call.arguments.get_mut(index)? = simple_key(argument)?;
        }
        Some(call)
    }
}

/// Equal only for values that nothing can tell apart. `None` for those that have parts.
#[inline]
pub(super) fn simple_key(value: &Val) -> Option<[u64; 2]> {
    let (kind, bits) = match value.data {
        Data::Unset => (0, 0),
        Data::Logical(value) => (1, value as u64),
        Data::Integer(value) => (2, value as u64),
        Data::Real(value) => (3, value.to_bits()),
        Data::Item(symbol) => (4, symbol.0.into()),
        Data::Instance(id) => (5, id.0.into()),
        // Borrowed text neither moves nor changes while the context lives.
        Data::Text(text) => (u32::try_from(text.len()).ok()?.checked_add(6)?, text.as_ptr().addr() as u64),
        _ => return None,
    };
    Some([u64::from(kind) << 32 | u64::from(value.tag.0), bits])
}

/// A table that forgets everything when it grows too heavy.
pub(super) struct Bounded<K, V> {
    entries: FxHashMap<K, V>,
    weight: usize,
}

impl<K, V> Default for Bounded<K, V> {
    fn default() -> Self {
        Bounded { entries: FxHashMap::default(), weight: 0 }
    }
}

impl<K: Eq + Hash, V> Bounded<K, V> {
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        self.entries.get(key)
    }

    fn make_room(&mut self, weight: usize, capacity: usize) -> &mut FxHashMap<K, V> {
        if self.weight > capacity {
            self.entries.clear();
            self.weight = 0;
        }
        self.weight += weight;
        &mut self.entries
    }

    pub fn insert(&mut self, key: K, value: V, elements: usize, capacity: usize) {
        self.make_room(ENTRY_WEIGHT + 2 * elements, capacity).insert(key, value);
    }
}

#[derive(Default)]
pub(super) struct Memory<'m> {
    /// Logicals for two instances, kept small. A table for each function and first argument keeps
    /// what a loop over the second needs close together.
    verdicts: Bounded<(usize, InstanceId), FxHashMap<InstanceId, Logical>>,
    /// Those with any result here. Most never have one.
    functions: FxHashSet<usize>,
    cheap: Bounded<Call, Val<'m>>,
    costly: Bounded<Call, Val<'m>>,
    users: Bounded<(InstanceId, UserRole), Val<'m>>,
    /// The elements of long stored lists, if all are instances.
    members: Bounded<Cell, Option<FxHashSet<InstanceId>>>,
    /// By instance, and by how many levels they look into.
    hashes: Bounded<(InstanceId, u32), u64>,
    /// The sets of large bags, by the address of the bag, which is kept so that no other can get it.
    sets: Bounded<usize, [Val<'m>; 2]>,
}

#[inline]
fn instance_pair(arguments: &[Val]) -> Option<(InstanceId, InstanceId)> {
    let [first, second] = arguments else { return None };
    first.as_instance().zip(second.as_instance())
}

fn element_count(value: &Val) -> usize {
    if let Data::Aggregate(aggregate) = &value.data { aggregate.items.len() } else { 0 }
}

impl<'m> Memory<'m> {
    #[inline]
    fn result(&self, function: usize, arguments: &[Val]) -> Option<Val<'m>> {
        if self.functions.contains(&function) {
            self.look_up(&Call::new(function, arguments)?, arguments)
        } else {
            None
        }
    }

    fn look_up(&self, call: &Call, arguments: &[Val]) -> Option<Val<'m>> {
        let verdict = instance_pair(arguments)
            .and_then(|(first, second)| self.verdicts.get(&(call.function, first))?.get(&second));
        match verdict {
            Some(&verdict) => Some(Val::logical(verdict)),
            None => self.cheap.get(call).or_else(|| self.costly.get(call)).cloned(),
        }
    }
}

impl<'m> Cx<'m> {
    /// The weight that a table of lasting results may have.
    pub(super) fn capacity(&self) -> usize {
        4_000_000 + 8 * self.store.len()
    }

    /// Calls the function that `identity` stands for, whose address or number it is.
    #[inline]
    pub fn call_as(
        &self,
        identity: usize,
        arguments: &[Val<'m>],
        body: &mut dyn FnMut() -> Val<'m>,
    ) -> Val<'m> {
        if let Some(known) = self.memory.borrow().result(identity, arguments) {
            return known;
        }
        let steps_before = self.steps_left.get();
        let constructed_before = self.constructed.get();
        let result = self.enter_function(body);
        let steps = steps_before - self.steps_left.get();
        if steps >= WORTH_REMEMBERING
            && self.can_be_reused(&result, constructed_before)
            && let Some(call) = Call::new(identity, arguments)
        {
            self.remember(call, arguments, &result, steps);
        }
        result
    }

    /// Two calls of a constructor give two instances, which `:=:` can tell apart.
    pub(super) fn can_be_reused(&self, result: &Val, constructed_before: u64) -> bool {
        let is_flat = result.height() <= 1 && !matches!(result.data, Data::Built(_));
        (is_flat || self.constructed.get() == constructed_before) && !self.has_failed()
    }

    fn remember(&self, call: Call, arguments: &[Val<'m>], result: &Val<'m>, steps: u64) {
        let memory = &mut *self.memory.borrow_mut();
        memory.functions.insert(call.function);
        // Each element of a nested aggregate took a step to make.
        let elements = if result.height() > 1 { steps as usize } else { element_count(result) };
        match (&result.data, instance_pair(arguments)) {
            (&Data::Logical(verdict), Some((first, second))) if result.tag.ty().is_none() => {
                let tables = memory.verdicts.make_room(1, self.capacity());
                tables.entry((call.function, first)).or_default().insert(second, verdict);
            }
            _ if steps < COSTLY => memory.cheap.insert(call, result.clone(), elements, CHEAP_CAPACITY),
            _ => memory.costly.insert(call, result.clone(), elements, self.capacity()),
        }
    }

    /// Whether a stored list has the instance. `None` if that depends on its other values.
    pub(super) fn is_in_stored(&self, id: InstanceId, list: Cell) -> Option<bool> {
        let cells = self.store.arena.items(list);
        if cells.len() <= SHORT_LIST {
            let is_in = cells.contains(&Cell::instance(id));
            return (is_in || cells.iter().all(|cell| cell.as_instance().is_some())).then_some(is_in);
        }
        let members = &mut self.memory.borrow_mut().members;
        if members.get(&list).is_none() && self.spend(cells.len()) {
            members.insert(
                list,
                cells.iter().map(|cell| cell.as_instance()).collect(),
                cells.len(),
                self.capacity(),
            );
        }
        Some(members.get(&list)?.as_ref()?.contains(&id))
    }

    /// The hash of an instance's values, which `find` gives if it is not at hand.
    pub(super) fn remembered_hash(&self, id: InstanceId, levels: u32, find: impl FnOnce() -> u64) -> u64 {
        if let Some(&known) = self.memory.borrow().hashes.get(&(id, levels)) {
            return known;
        }
        let hash = find();
        if !self.has_failed() {
            self.memory.borrow_mut().hashes.insert((id, levels), hash, 0, self.capacity());
        }
        hash
    }

    /// The `SET` of a bag of users. A large bag is remembered, and so comes again.
    pub(super) fn remembered_set(&self, users: &Val<'m>) -> Val<'m> {
        let convert = || self.as_kind(users, 0, AggregateKind::Set);
        let Data::Aggregate(bag) = &users.data else { return convert() };
        if bag.items.len() <= FEW_USES {
            return convert();
        }
        let address = std::rc::Rc::as_ptr(bag).addr();
        if let Some([_, set]) = self.memory.borrow().sets.get(&address) {
            return set.clone();
        }
        let set = convert();
        if !self.has_failed() {
            let both = [users.clone(), set.clone()];
            self.memory.borrow_mut().sets.insert(address, both, bag.items.len(), self.capacity() / 8);
        }
        set
    }

    /// Who uses `of` in a role, which `find` gives if it is not at hand.
    #[inline]
    pub(super) fn remembered_users(
        &self,
        of: &Val<'m>,
        role: UserRole,
        find: impl FnOnce() -> Val<'m>,
    ) -> Val<'m> {
        let Some(id) = of.as_instance().filter(|&id| self.store.uses(id).len() > FEW_USES) else {
            return find();
        };
        if let Some(known) = self.memory.borrow().users.get(&(id, role)) {
            return known.clone();
        }
        let users = find();
        if !self.has_failed() {
            let table = &mut self.memory.borrow_mut().users;
            let capacity = self.capacity() / 8;
            table.insert((id, role), users.clone(), element_count(&users), capacity);
        }
        users
    }
}
