//! Removing an instance together with what depends on it, or with what only it uses.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::store::{Cell, InstanceId, State, TooSmall};
use crate::{Result, Store};

/// What goes with an instance that is removed. By default nothing does, and an instance that others
/// refer to cannot be removed.
///
/// ```
/// # mod bindings { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/golden/constraints.rs")); }
/// # use bindings::*;
/// use express_runtime::RemoveOptions;
///
/// // ENTITY crate; loads : LIST [1:?] OF load; END_ENTITY;
/// let mut model = Model::new();
/// let cover = model.insert(Cover::new("lid", vec![]))?;
/// model.insert(Crate::new(vec![Load::Part(cover.upcast())]))?;
///
/// let options = RemoveOptions::new().dependents(true);
/// assert_eq!(model.preview_removal(cover, &options)?.removed, [1, 2], "a crate cannot be empty");
/// model.remove_with(cover, &options)?;
/// assert!(model.is_empty());
/// # Ok::<(), express_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct RemoveOptions {
    dependents: bool,
    unused: bool,
}

impl RemoveOptions {
    /// The instance alone.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether what cannot exist without the instance goes too, and so on from there. That is an instance
    /// which would lack a required value, have too few elements, or newly break one of its `INVERSE` or
    /// `WHERE` rules. All others that refer to a removed one lose that reference, and with it any optional or
    /// inner aggregate that becomes too small.
    ///
    /// `UNIQUE` and global rules play no part, nor does a rule that reaches the change through `USEDIN` or
    /// an inverse attribute from further away than the next instance. [`Store::validate`] finds those.
    pub fn dependents(mut self, dependents: bool) -> Self {
        self.dependents = dependents;
        self
    }

    /// Whether all goes too that only removed instances refer to, directly or through others.
    ///
    /// That can be more than is meant, since nothing marks an instance as wanted for its own sake. A usage
    /// in an assembly takes its component's definition, version and product, if nothing else refers to those.
    pub fn unused(mut self, unused: bool) -> Self {
        self.unused = unused;
        self
    }
}

/// What a removal has done, or would do. The names are in the order of the file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The names of the instances that go.
    pub removed: Vec<u64>,
    /// The names of those that stay, and lose references to the removed ones.
    pub changed: Vec<u64>,
}

#[derive(Default)]
struct Plan {
    removed: BTreeSet<InstanceId>,
    changed: BTreeSet<InstanceId>,
}

impl Store {
    /// Removes the instance `#name`, and what `options` take with it.
    ///
    /// # Errors
    ///
    /// There is no such instance; or one that is to go is still referred to, by an anchor or by an instance
    /// that cannot be changed. The store is then as it was.
    pub fn remove_with(&mut self, name: u64, options: &RemoveOptions) -> Result<Removal> {
        let root = self.named(name)?;
        let plan = if options.dependents {
            self.plan_with_dependents(root, options)?
        } else {
            self.plan_without_dependents(root, options)?
        };
        let removal = self.described(&plan);
        self.take_out(&plan.changed, &plan.removed, TooSmall::Goes);
        self.delete(&plan.removed);
        Ok(removal)
    }

    /// What [`remove_with`](Store::remove_with) would do. With
    /// [`dependents`](RemoveOptions::dependents) it tries that on a copy of the store.
    ///
    /// # Errors
    ///
    /// Those that the removal would have.
    pub fn preview_removal(&self, name: u64, options: &RemoveOptions) -> Result<Removal> {
        let root = self.named(name)?;
        let plan = if options.dependents {
            self.clone().plan_with_dependents(root, options)?
        } else {
            self.plan_without_dependents(root, options)?
        };
        Ok(self.described(&plan))
    }

    /// Takes the instance `#name` out of the aggregates and optional attributes that hold it, and returns
    /// the names of the instances that have changed. An attribute that cannot do without it keeps it: a
    /// required one, or an aggregate that would become too small. So does a faulty record.
    ///
    /// # Errors
    ///
    /// There is no such instance.
    pub fn detach(&mut self, name: u64) -> Result<Vec<u64>> {
        let target = BTreeSet::from([self.named(name)?]);
        let mut holders = self.holders_of(&target);
        holders.retain(|&holder| self.entry(holder).state == State::Regular);
        let mut names = Vec::new();
        for (holder, earlier) in self.take_out(&holders, &target, TooSmall::Stays) {
            if self.keep_changes_that_fit(holder, earlier) {
                names.push(self.entry(holder).name);
            }
        }
        self.compact_if_due();
        Ok(names)
    }

    /// Gives back its `earlier` value to each slot whose new one is a fault: it may be below a bound that is an
    /// expression, or have made two elements of a set equal. Returns whether any change is left.
    fn keep_changes_that_fit(&mut self, holder: InstanceId, earlier: Vec<(usize, Cell)>) -> bool {
        let fault_count = |store: &Store| store.type_faults(holder).error_count();
        if fault_count(self) == 0 {
            return true;
        }
        let changes = Vec::from_iter(earlier.iter().map(|&(slot, old)| (slot, old, self.cell(holder, slot))));
        self.overwrite(holder, earlier, State::Regular);
        let mut is_changed = false;
        for (slot, old, new) in changes {
            let before = fault_count(self);
            self.overwrite(holder, [(slot, new)], State::Regular);
            if fault_count(self) > before {
                self.overwrite(holder, [(slot, old)], State::Regular);
            } else {
                is_changed = true;
            }
        }
        is_changed
    }

    fn described(&self, plan: &Plan) -> Removal {
        let names = |ids: &BTreeSet<InstanceId>| ids.iter().map(|&id| self.entry(id).name).collect();
        Removal { removed: names(&plan.removed), changed: names(&plan.changed) }
    }

    fn holders_of(&self, targets: &BTreeSet<InstanceId>) -> BTreeSet<InstanceId> {
        let mut holders = BTreeSet::new();
        for &target in targets {
            holders.extend(self.uses(target).iter().map(|entry| entry.by));
        }
        holders
    }

    fn plan_without_dependents(&self, root: InstanceId, options: &RemoveOptions) -> Result<Plan> {
        let mut removed = BTreeSet::from([root]);
        if options.unused {
            removed.extend(self.used_only_by(&removed));
        }
        self.check_unreferenced(&removed, |_| false)?;
        Ok(Plan { removed, ..Plan::default() })
    }

    /// It changes the store to try the plan out, and changes it back.
    fn plan_with_dependents(&mut self, root: InstanceId, options: &RemoveOptions) -> Result<Plan> {
        let mut plan = Plan::default();
        let mut further = BTreeSet::from([root]);
        while !further.is_empty() {
            self.add_with_holders(&mut plan, further);
            if options.unused {
                plan.removed.extend(self.used_only_by(&plan.removed));
            }
            plan.changed.retain(|id| !plan.removed.contains(id));
            self.check_unreferenced(&plan.removed, |holder| plan.changed.contains(&holder))?;
            further = self.broken_by(&plan);
        }
        Ok(plan)
    }

    /// Adds `wave` to the plan, with the holders that cannot do without them, and theirs in turn.
    fn add_with_holders(&self, plan: &mut Plan, mut wave: BTreeSet<InstanceId>) {
        while !wave.is_empty() {
            plan.removed.extend(&wave);
            let mut holders = self.holders_of(&wave);
            holders.retain(|&holder| {
                !plan.removed.contains(&holder) && self.entry(holder).state == State::Regular
            });
            let staying;
            (staying, wave) =
                holders.into_iter().partition(|&holder| self.can_do_without(holder, &plan.removed));
            plan.changed.extend::<BTreeSet<_>>(staying);
        }
    }

    /// The instances that no anchor and no instance but these leads to.
    fn used_only_by(&self, removed: &BTreeSet<InstanceId>) -> Vec<InstanceId> {
        let mut reached = self.closure(removed.iter().copied());
        let anchored = self.anchored();
        let is_held = |&id: &InstanceId| {
            anchored.contains(&self.entry(id).name)
                || self.uses(id).iter().any(|entry| reached.binary_search(&entry.by).is_err())
        };
        let mut pending = Vec::from_iter(reached.iter().copied().filter(is_held));
        let mut kept = FxHashSet::default();
        while let Some(id) = pending.pop() {
            if !removed.contains(&id) && kept.insert(id) {
                self.for_each_use(id, |target, _| pending.push(target));
            }
        }
        reached.retain(|id| !kept.contains(id));
        reached
    }

    /// The instances that would have a fault which they have not now. To check them all would take as long
    /// as `validate`, so those are looked at whose rules are likely to see the change: they lose a reference or
    /// a user, lead to an instance that loses a reference, or are used by one.
    fn broken_by(&mut self, plan: &Plan) -> BTreeSet<InstanceId> {
        let after = self.on_trial(&plan.changed, &plan.removed, |store, mut neighbours| {
            let mut leading = plan.changed.clone();
            let mut wave = plan.changed.clone();
            while !wave.is_empty() {
                wave = &(&store.holders_of(&wave) - &leading) - &plan.removed;
                leading.extend(&wave);
            }
            neighbours.extend(leading);
            for &holder in &plan.changed {
                store.for_each_use(holder, |used, _| _ = neighbours.insert(used));
            }
            store.local_faults(neighbours)
        });
        let faulty: BTreeSet<_> = after.iter().map(|fault| fault.0).collect();
        after.difference(&self.local_faults(faulty)).map(|fault| fault.0).collect()
    }
}
