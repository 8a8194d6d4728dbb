//! Follows the table's paths through a MIM: which ARM entities an instance stands for, and with which others.

use std::cell::RefCell;
use std::collections::HashMap;

use express_runtime::internal::users_by;
use express_runtime::{Instance, Parameter, Result, Schema, Store};

use super::record::refuse;
use super::table::{self, DECLARATIONS, Declaration, Line, Need, Node, Statement, Step};

/// An instance that fits a node of the table, with those that the node's steps lead to.
pub struct Found {
    pub name: u64,
    /// What it fits. There are several where the declarations of subtypes pass through it too.
    pub nodes: Vec<&'static Node>,
    pub children: Vec<(&'static Step, Found)>,
}

impl Found {
    pub fn lines(&self) -> impl Iterator<Item = &'static Line> {
        self.nodes.iter().flat_map(|node| &node.lines)
    }

    /// Whether an instance that refers to it, or to one that it leads to, gives it a value.
    pub fn has_attached_values(&self) -> bool {
        self.children
            .iter()
            .any(|(step, child)| step.is_backward && step.node.has_bindings() || child.has_attached_values())
    }

    /// Adds what another declaration has found at the same instance.
    pub fn merge(&mut self, other: Found) {
        self.nodes.extend(other.nodes);
        for (step, child) in other.children {
            match self.children.iter_mut().find(|own| own.0.key == step.key && own.1.name == child.name) {
                Some(own) => own.1.merge(child),
                None => self.children.push((step, child)),
            }
        }
    }
}

/// A MIM, seen through the table. It remembers its answers, so it must not outlive an edit.
pub struct Mim<'s> {
    pub store: &'s Store,
    /// If this is given, the table's entities that it lacks are left out.
    arm: Option<&'s Schema>,
    answers: RefCell<HashMap<(&'static str, u64), bool>>,
}

impl<'s> Mim<'s> {
    pub fn new(store: &'s Store) -> Self {
        Mim { store, arm: None, answers: RefCell::default() }
    }

    /// For mapping to the ARM of one module, which lacks the entities of the other.
    pub fn for_arm(store: &'s Store, arm: &'s Schema) -> Self {
        Mim { arm: Some(arm), ..Mim::new(store) }
    }

    pub fn instance(&self, name: u64) -> Result<Instance<'s>> {
        self.store.instance(name).map_or_else(|| refuse(format!("there is no instance #{name}")), Ok)
    }

    pub fn knows(&self, declaration: &Declaration) -> bool {
        self.arm.is_none_or(|schema| schema.entity(declaration.arm).is_ok())
    }

    /// The declaration that applies to an instance, apart from those of subtypes.
    pub fn root_of(&self, instance: Instance) -> Option<&'static Declaration> {
        let mut roots = DECLARATIONS.iter().filter(|one| one.supertype.is_none());
        roots.find(|root| self.fits(&root.node, instance) && self.knows(root))
    }

    /// Whether the instance `#name` stands for one of an ARM entity.
    pub fn is(&self, name: u64, arm: &'static str) -> bool {
        if let Some(&answer) = self.answers.borrow().get(&(arm, name)) {
            return answer;
        }
        let Some(instance) = self.store.instance(name) else { return false };
        let mut declarations = DECLARATIONS.iter().filter(|one| one.arm == arm && self.knows(one));
        let answer = declarations.any(|declaration| match declaration.supertype {
            Some(supertype) => self.is(name, supertype) && self.fits(&declaration.node, instance),
            None => self.root_of(instance).is_some_and(|root| root.arm == arm),
        });
        self.answers.borrow_mut().insert((arm, name), answer);
        answer
    }

    /// The instances that stand for those of an ARM entity, in the order of the file.
    pub fn all(&self, arm: &'static str) -> Vec<u64> {
        let candidates = self.store.instances_of(table::declaration(arm).node.entity).into_iter().flatten();
        candidates.map(Instance::name).filter(|&name| self.is(name, arm)).collect()
    }

    /// What an attribute of an ARM entity refers to.
    pub fn follow(&self, name: u64, arm: &str, variable: &str) -> Result<u64> {
        let attribute = table::attribute(arm, variable);
        match self.instance(name)?.get(&attribute.path)? {
            Parameter::Reference(target) => Ok(target),
            other => refuse(format!("#{name} {}: expected an instance, found {other}", attribute.path)),
        }
    }

    /// The instances that refer to `target` where an ARM entity has an attribute, in no set order. Some may
    /// stand for other entities.
    pub fn referring(&self, target: u64, arm: &str, variable: &str) -> impl Iterator<Item = u64> + use<'s> {
        let path = &table::attribute(arm, variable).path;
        self.store.instance(target).into_iter().flat_map(|target| users_by(target, path)).map(Instance::name)
    }

    /// Those of [`Mim::referring`] that do stand for the entity, each once, by their names.
    pub fn holders(&self, target: u64, arm: &'static str, variable: &str) -> Vec<u64> {
        let mut names =
            Vec::from_iter(self.referring(target, arm, variable).filter(|&name| self.is(name, arm)));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Whether an instance is of the node's entity, and meets its conditions.
    pub fn fits(&self, node: &Node, instance: Instance) -> bool {
        let holds = |line: &Line| match &line.statement {
            Statement::Constant(attribute, values) => {
                instance.attribute(&attribute.path).is_some_and(|value| values.contains(&value))
            }
            Statement::RefersTo(attribute, arm) => {
                matches!(instance.attribute(&attribute.path), Some(Parameter::Reference(name)) if self.is(name, arm))
            }
            Statement::Step(step) if step.need != Need::Optional => {
                let is_found = self.targets(step, instance).any(|target| self.fits(&step.node, target));
                is_found == (step.need == Need::Required)
            }
            _ => true,
        };
        instance.is(node.entity) && node.lines.iter().all(holds)
    }

    fn targets<'i>(&self, step: &Step, from: Instance<'i>) -> Box<dyn Iterator<Item = Instance<'i>> + 'i>
    where
        's: 'i,
    {
        if step.is_backward {
            return Box::new(users_by(from, &step.attribute.path));
        }
        let store = self.store;
        let names = from.attribute(&step.attribute.path).map(|value| value.references()).unwrap_or_default();
        Box::new(names.into_iter().filter_map(move |name| store.instance(name)))
    }

    /// All that a node's steps lead to from an instance that fits it, and whether any of that holds a value.
    pub fn find(&self, node: &'static Node, instance: Instance) -> (Found, bool) {
        let mut found = Found { name: instance.name(), nodes: vec![node], children: Vec::new() };
        let mut has_value = false;
        for line in &node.lines {
            match &line.statement {
                Statement::Value(attribute, _) => {
                    has_value |= instance.attribute(&attribute.path).is_some_and(|it| it != Parameter::Unset);
                }
                Statement::Step(step) => {
                    let fitting =
                        self.targets(step, instance).filter(|&target| self.fits(&step.node, target));
                    let mut targets = Vec::from_iter(fitting);
                    targets.sort_unstable_by_key(|target| target.name());
                    targets.dedup_by_key(|target| target.name());
                    for target in targets {
                        let (child, leads_to_value) = self.find(&step.node, target);
                        // A path that ends before its value is another one, which only starts alike.
                        if leads_to_value || !step.is_branch() || !step.node.has_bindings() {
                            has_value |= leads_to_value;
                            found.merge(Found { children: vec![(step, child)], nodes: Vec::new(), ..found });
                        }
                    }
                }
                _ => {}
            }
        }
        (found, has_value)
    }
}
