//! Adds, changes and removes the MIM instances that stand for records. What other records share with them stays.

use std::collections::{BTreeSet, HashMap};

use express_runtime::internal::{remove_all, users, with_text};
use express_runtime::{Parameter, Result, Store};

use super::draft::{Draft, Origin};
use super::matching::{Found, Mim};
use super::reading::{FaultKind, Reading};
use super::record::{Record, refuse};
use super::table::{Attribute, Line, Statement, Step, declaration};

pub struct Edit<'s> {
    store: &'s mut Store,
    /// Whether the store may have contexts from earlier, which are then used again.
    looks_in_store: bool,
    /// The instances that have been made for sharing, by how their drafts display.
    shared: HashMap<String, u64>,
    /// Likewise those that all paths of the current record share.
    joint: HashMap<String, u64>,
    added: Vec<u64>,
    /// Each value that has been replaced.
    replaced: Vec<(u64, &'static str, Parameter)>,
    /// What is to be removed, once all else has succeeded.
    leaving: BTreeSet<u64>,
}

/// Makes all the changes of `change`, or none if it fails or what it removes is still referred to.
pub fn transaction<T>(store: &mut Store, change: impl FnOnce(&mut Edit) -> Result<T>) -> Result<T> {
    let mut edit = Edit { looks_in_store: true, ..Edit::of_new(store) };
    let outcome = change(&mut edit).and_then(|value| remove_all(edit.store, edit.leaving).map(|()| value));
    if outcome.is_err() {
        for (name, path, value) in edit.replaced.into_iter().rev() {
            edit.store.set(name, path, value)?;
        }
        remove_all(edit.store, edit.added)?;
    }
    outcome
}

impl<'s> Edit<'s> {
    /// For filling a store that is empty.
    pub fn of_new(store: &'s mut Store) -> Self {
        Edit {
            store,
            looks_in_store: false,
            shared: HashMap::new(),
            joint: HashMap::new(),
            added: Vec::new(),
            replaced: Vec::new(),
            leaving: BTreeSet::new(),
        }
    }

    pub fn mim(&self) -> Mim<'_> {
        Mim::new(self.store)
    }

    /// Returns the instance that the record is known by.
    pub fn add(&mut self, record: &Record) -> Result<u64> {
        self.joint.clear();
        self.reach(&Draft::of(record), false)
    }

    /// Adds an instance that the table has no entity for.
    pub fn insert(&mut self, entity: &str, values: Vec<(&str, Parameter)>) -> Result<u64> {
        self.store.insert(entity, values).inspect(|&name| self.added.push(name))
    }

    /// Makes an instance one of an ARM subtype, unless it says so already.
    pub fn declare(&mut self, name: u64, subtype: &'static str) -> Result<()> {
        let node = &declaration(subtype).node;
        if self.mim().fits(node, self.mim().instance(name)?) {
            return Ok(());
        }
        let mut draft = Draft::default();
        draft.fill(node, &Record::default());
        draft.children.iter().try_for_each(|(step, child)| self.attach(step, child, name))
    }

    /// The instance for a draft that a forward step leads to: one that is there, or a new one.
    fn reach(&mut self, draft: &Draft, is_shared: bool) -> Result<u64> {
        if let Some(Parameter::Reference(name)) = draft.identity {
            return Ok(name);
        }
        if !is_shared && draft.identity.is_none() {
            return self.make(draft, None);
        }
        if let Some(name) = (is_shared && self.looks_in_store).then(|| self.in_store(draft)).flatten() {
            return Ok(name);
        }
        let key = draft.to_string();
        let name = self.shared.get(&key).copied().map_or_else(|| self.make(draft, None), Ok)?;
        Ok(*self.shared.entry(key).or_insert(name))
    }

    /// An instance that meets the draft's conditions, or that has all of its values if there are none.
    fn in_store(&self, draft: &Draft) -> Option<u64> {
        let has_conditions = draft.slots.iter().any(|slot| slot.origin == Origin::Constant);
        let telling = || draft.slots.iter().filter(|slot| !has_conditions || slot.origin == Origin::Constant);
        let first = telling().next()?;
        let mut candidates = with_text(self.store, &first.attribute.path, first.value.as_str()?).into_iter();
        let found = candidates.find(|it| {
            telling().all(|slot| it.attribute(&slot.attribute.path).as_ref() == Some(&slot.value))
        });
        found.map(|instance| instance.name())
    }

    /// `back` is the attribute by which it refers to the instance that it was reached from.
    fn make(&mut self, draft: &Draft, back: Option<(&Attribute, u64)>) -> Result<u64> {
        let mut references = Vec::from_iter(back);
        for (step, child) in draft.children.iter().filter(|child| !child.0.is_backward) {
            references.push((&step.attribute, self.reach(child, step.is_shared)?));
        }
        let mut values =
            Vec::from_iter(draft.slots.iter().map(|slot| (&*slot.attribute.path, slot.value.clone())));
        for (attribute, target) in references {
            let reference = Parameter::Reference(target);
            match values.iter_mut().find(|value| value.0 == attribute.path) {
                Some((_, Parameter::List(elements))) => elements.push(reference),
                _ if attribute.is_aggregate => {
                    values.push((&attribute.path, Parameter::List(vec![reference])))
                }
                _ => values.push((&attribute.path, reference)),
            }
        }
        let name = self.insert(&draft.entities.join("+"), values)?;
        for (step, child) in draft.children.iter().filter(|child| child.0.is_backward) {
            self.attach(step, child, name)?;
        }
        Ok(name)
    }

    /// Takes a backward step from `target`.
    fn attach(&mut self, step: &'static Step, draft: &Draft, target: u64) -> Result<()> {
        let key = step.is_shared.then(|| draft.to_string());
        if let Some(&holder) = key.as_ref().and_then(|key| self.joint.get(key)) {
            let elements = [self.elements(holder, &step.attribute)?, vec![target]].concat();
            return self.set_elements(holder, &step.attribute, elements);
        }
        let name = self.make(draft, Some((&step.attribute, target)))?;
        self.joint.extend(key.map(|key| (key, name)));
        Ok(())
    }

    fn value(&self, name: u64, attribute: &Attribute) -> Result<Parameter> {
        self.mim().instance(name)?.get(&attribute.path)
    }

    fn elements(&self, name: u64, attribute: &Attribute) -> Result<Vec<u64>> {
        Ok(self.value(name, attribute)?.references())
    }

    fn set(&mut self, name: u64, attribute: &'static Attribute, value: Parameter) -> Result<()> {
        let old = self.value(name, attribute)?;
        self.store.set(name, &attribute.path, value)?;
        self.replaced.push((name, &attribute.path, old));
        Ok(())
    }

    fn set_elements(&mut self, name: u64, attribute: &'static Attribute, elements: Vec<u64>) -> Result<()> {
        self.set(name, attribute, Parameter::List(elements.into_iter().map(Parameter::Reference).collect()))
    }

    /// Gives what has been read other values. The paths whose values stay are not touched.
    pub fn change(&mut self, reading: &Reading, record: &Record) -> Result<()> {
        self.joint.clear();
        self.change_instance(reading, &reading.found, &Draft::of(&reading.record), &Draft::of(record))
    }

    fn change_instance(&mut self, reading: &Reading, found: &Found, old: &Draft, new: &Draft) -> Result<()> {
        for slot in old.slots.iter().filter(|slot| new.slot(slot.attribute.name).is_none()) {
            self.set(found.name, slot.attribute, Parameter::Unset)?;
        }
        for slot in &new.slots {
            let before = old.slot(slot.attribute.name).map(|slot| &slot.value);
            // A label that someone has chosen stays.
            let is_ours =
                slot.origin != Origin::Filler || before == Some(&self.value(found.name, slot.attribute)?);
            if before != Some(&slot.value) && is_ours {
                self.set(found.name, slot.attribute, slot.value.clone())?;
            }
        }
        let differs = |step| old.child(step).map(Draft::to_string) != new.child(step).map(Draft::to_string);
        let is_fallback = |line: &Line| matches!(line.statement, Statement::Fallback(..));
        let has_lost_fallback =
            found.children.iter().any(|(step, child)| differs(step) && child.lines().any(is_fallback));
        for (step, child) in found.children.iter().filter(|child| differs(child.0)) {
            if step.is_backward {
                // Writing the path anew would drop the values that the record has no room for.
                let bindings = step.node.bindings();
                let mut surplus = reading.faults.iter().filter(|fault| fault.kind == FaultKind::Several);
                if let Some(fault) =
                    surplus.find(|it| bindings.iter().any(|one| one.0.variable == it.variable))
                {
                    return refuse(format!("#{} cannot be changed: {}", reading.found.name, fault.message));
                }
                self.detach(&step.attribute, child, found.name)?;
            } else if let Some((old, new)) = old.child(step).zip(new.child(step)) {
                self.change_instance(reading, child, old, new)?;
            }
        }
        // What has only been read as a fallback is in no draft, and has just lost its place.
        let is_absent = |step: &Step| found.children.iter().all(|child| child.0.key != step.key);
        let is_displaced =
            |step: &'static Step| step.node.has_bindings() && is_absent(step) && has_lost_fallback;
        let differs = |step| differs(step) || is_displaced(step);
        let mut changed = new.children.iter().filter(|child| child.0.is_backward && differs(child.0));
        changed.try_for_each(|(step, child)| self.attach(step, child, found.name))
    }

    /// Removes an instance, and all on its paths that nothing else needs.
    pub fn remove(&mut self, found: &Found) -> Result<()> {
        self.insist_on_removing(found.name);
        for (step, child) in &found.children {
            if step.is_backward {
                self.detach(&step.attribute, child, found.name)?;
            } else if !step.is_shared {
                self.remove_if_unused(child)?;
            }
        }
        Ok(())
    }

    /// The transaction then fails if the instance is still referred to.
    pub fn insist_on_removing(&mut self, name: u64) {
        self.leaving.insert(name);
    }

    pub fn remove_if_unused(&mut self, found: &Found) -> Result<()> {
        let is_own = |user| found.children.iter().any(|(step, child)| step.is_backward && child.name == user);
        let is_used = users(self.mim().instance(found.name)?)
            .any(|user| !self.leaving.contains(&user.name()) && !is_own(user.name()));
        if is_used && !self.leaving.contains(&found.name) { Ok(()) } else { self.remove(found) }
    }

    /// Takes `target` out of an attribute of `holder`, which goes if it is about nothing else.
    pub fn detach(&mut self, attribute: &'static Attribute, holder: &Found, target: u64) -> Result<()> {
        let mut others = self.elements(holder.name, attribute)?;
        others.retain(|&element| element != target);
        if others.is_empty() {
            self.remove(holder)
        } else {
            self.set_elements(holder.name, attribute, others)
        }
    }
}
