//! The MIM instances that stand for a record, before any is in a store.

use std::fmt;

use express_runtime::Parameter;

use super::record::Record;
use super::table::{Attribute, DECLARATIONS, Need, Node, Statement, Step, Term};

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    /// The value is a condition of the table.
    Constant,
    /// It is one of the record's.
    Record,
    /// It only fills a place that the MIM requires.
    Filler,
}

pub struct Slot {
    pub attribute: &'static Attribute,
    pub value: Parameter,
    pub origin: Origin,
}

/// One instance, with those that its steps lead to. Two are alike if they display alike.
#[derive(Default)]
pub struct Draft {
    pub entities: Vec<&'static str>,
    pub slots: Vec<Slot>,
    /// A reference, if the instance is in the store already. Any other value tells it from equal ones.
    pub identity: Option<Parameter>,
    pub children: Vec<(&'static Step, Draft)>,
}

impl Draft {
    pub fn of(record: &Record) -> Draft {
        let mut draft = Draft::default();
        for declaration in DECLARATIONS.iter().filter(|one| !one.is_sign && record.is(one.arm)) {
            draft.fill(&declaration.node, record);
        }
        draft
    }

    pub fn slot(&self, name: &str) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.attribute.name == name)
    }

    pub fn child(&self, step: &Step) -> Option<&Draft> {
        self.children.iter().find(|child| child.0.key == step.key).map(|child| &child.1)
    }

    /// Adds what a node says. A later line overrules an earlier one about the same attribute.
    pub fn fill(&mut self, node: &'static Node, record: &Record) {
        self.add_entity(node.entity);
        let has =
            |name: &str| name.strip_prefix('@').map_or(record.is(name), |it| record.values.contains_key(it));
        for line in
            node.lines.iter().filter(|line| line.guard.is_none_or(|(name, wanted)| has(name) == wanted))
        {
            match &line.statement {
                Statement::Constant(attribute, values) => {
                    self.put(attribute, values.first().cloned(), Origin::Constant)
                }
                Statement::Filler(attribute, terms) => {
                    let value = match &terms[0] {
                        Term::Literal(value) => Some(value),
                        Term::Variable(variable) => record.values.get(variable),
                    };
                    self.put(attribute, value.cloned(), Origin::Filler);
                }
                Statement::Value(attribute, binding) => {
                    let value = record.values.get(&binding.variable).map(|value| match binding.measure {
                        Some(measure) => Parameter::Typed(measure.to_owned(), Box::new(value.clone())),
                        None => value.clone(),
                    });
                    self.put(attribute, value.or_else(|| binding.no_value.clone()), Origin::Record);
                }
                Statement::Also(entity) => self.add_entity(entity),
                Statement::Identity(variable) => self.identity = record.values.get(variable).cloned(),
                Statement::Step(step) if is_written(step, record) => {
                    if self.child(step).is_none() {
                        self.children.push((step, Draft::default()));
                    }
                    for (_, child) in self.children.iter_mut().filter(|child| child.0.key == step.key) {
                        child.fill(&step.node, record);
                    }
                }
                _ => {}
            }
        }
    }

    fn add_entity(&mut self, entity: &'static str) {
        if !self.entities.contains(&entity) {
            self.entities.push(entity);
        }
    }

    fn put(&mut self, attribute: &'static Attribute, value: Option<Parameter>, origin: Origin) {
        if let Some(value) = value {
            self.slots.retain(|slot| slot.attribute.name != attribute.name);
            self.slots.push(Slot { attribute, value, origin });
        }
    }
}

/// A branch is left out if the record has none of the values that it leads to, or if it is only ever read.
fn is_written(step: &Step, record: &Record) -> bool {
    let bindings = step.node.bindings();
    if step.need == Need::Forbidden {
        false
    } else if !step.is_branch() {
        true
    } else if bindings.is_empty() {
        !step.node.lines.iter().any(|line| matches!(line.statement, Statement::Fallback(..)))
    } else {
        bindings.iter().any(|(binding, _)| record.values.contains_key(&binding.variable))
    }
}

impl fmt::Display for Draft {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:?}{:?}(", self.entities, self.identity)?;
        self.slots.iter().try_for_each(|slot| write!(f, "{}={:?},", slot.attribute.name, slot.value))?;
        self.children.iter().try_for_each(|(step, child)| write!(f, "{}>{child},", step.attribute.path))?;
        f.write_str(")")
    }
}
