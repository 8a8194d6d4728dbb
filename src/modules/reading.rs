//! Takes the values of an ARM instance from the MIM instances that stand for it, and says what is amiss.

use express_runtime::{Instance, Parameter, Result};

use super::matching::{Found, Mim};
use super::record::{Record, refuse};
use super::table::{Attribute, Binding, DECLARATIONS, Statement, Term, declaration};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum FaultKind {
    /// The ARM requires a value that the MIM does not give.
    Missing,
    /// The MIM gives several values for one attribute. The record has the first.
    Several,
    /// A reference is to what stands for none of the entities that the ARM allows there.
    WrongEntity,
    /// An instance cannot be read.
    Unreadable,
    /// It has the attributes of a subtype, but does not say that it is one. The record has that subtype.
    Undeclared,
    /// The path is not quite that of the standard, but its meaning is clear.
    Departure,
}

pub struct Fault {
    pub kind: FaultKind,
    /// The attribute of the ARM that it is about, if any.
    pub variable: &'static str,
    pub message: String,
}

/// An instance and one of its attributes; and for an aggregate that was only stepped through, which element.
pub type Place = (u64, &'static str, Option<u64>);

pub struct Reading {
    pub record: Record,
    pub found: Found,
    pub faults: Vec<Fault>,
    /// The values of the MIM that the record accounts for.
    pub used: Vec<Place>,
}

impl Reading {
    /// Fails at the first fault that is of none of the `harmless` kinds.
    pub fn tolerating(self, harmless: &[FaultKind]) -> Result<Reading> {
        match self.faults.iter().find(|fault| !harmless.contains(&fault.kind)) {
            Some(fault) => refuse(format!("#{}: {}", self.found.name, fault.message)),
            None => Ok(self),
        }
    }
}

impl Mim<'_> {
    /// Reads the instance `#name`, which must stand for one of the ARM entity.
    pub fn read(&self, name: u64, arm: &'static str) -> Result<Reading> {
        let instance = self.instance(name)?;
        let root = declaration(arm);
        if !self.is(name, arm) {
            return refuse(format!("#{name} is no {}", root.called));
        }
        let mut found = self.find(&root.node, instance).0;
        let mut values = Values { mim: self, record: Record::of(arm), faults: Vec::new(), used: Vec::new() };
        let mut applied = vec![root];
        for subtype in DECLARATIONS.iter().filter(|one| one.supertype == Some(arm) && self.knows(one)) {
            if values.record.is(subtype.arm) || !instance.is(subtype.node.entity) {
                continue;
            }
            let own = (!subtype.is_sign).then(|| self.find(&subtype.node, instance).0);
            if !self.fits(&subtype.node, instance) {
                if !own.as_ref().is_some_and(Found::has_attached_values) {
                    continue;
                }
                let message =
                    format!("it has the attributes of a {}, but its name does not say so", subtype.called);
                values.fault(FaultKind::Undeclared, "", message, subtype.node.lines[0].clause);
            }
            values.record.entities.push(subtype.arm);
            if let Some(own) = own {
                found.merge(own);
                applied.push(subtype);
            }
        }
        values.take_values(&found)?;
        values.take_labels(&found)?;
        for (binding, clause) in applied.iter().flat_map(|declaration| declaration.node.bindings()) {
            if !binding.is_optional && !values.record.values.contains_key(&binding.variable) {
                let message = format!("it has no {}, which the ARM requires", binding.variable);
                values.fault(FaultKind::Missing, &binding.variable, message, clause);
            }
        }
        Ok(Reading { record: values.record, found, faults: values.faults, used: values.used })
    }
}

/// A reading while it is being made.
struct Values<'m> {
    mim: &'m Mim<'m>,
    record: Record,
    faults: Vec<Fault>,
    used: Vec<Place>,
}

impl Values<'_> {
    fn fault(&mut self, kind: FaultKind, variable: &'static str, mut message: String, clause: &str) {
        if !clause.is_empty() {
            message += &format!(" (ISO/TS 10303-{clause})");
        }
        self.faults.push(Fault { kind, variable, message });
    }

    fn take_values(&mut self, found: &Found) -> Result<()> {
        let instance = self.mim.instance(found.name)?;
        for line in found.lines() {
            match &line.statement {
                Statement::Value(attribute, binding) if instance.attribute(&attribute.path).is_some() => {
                    self.used.push((found.name, attribute.name, None));
                    match instance.get(&attribute.path) {
                        Ok(value) => self.bind(binding, value, line.clause),
                        Err(error) => {
                            self.fault(FaultKind::Unreadable, &binding.variable, error.to_string(), "")
                        }
                    }
                }
                // An integer, since a reference would be taken for one that the ARM has.
                Statement::Identity(variable) => self.record.set(variable, (found.name as i64).into()),
                Statement::Also(entity) if line.guard.is_none() && !instance.is(entity) => {
                    self.fault(
                        FaultKind::Departure,
                        "",
                        format!("#{} is no {entity}", found.name),
                        line.clause,
                    );
                }
                _ => {}
            }
        }
        for (step, child) in &found.children {
            let (holder, target) = if step.is_backward { (child, found) } else { (found, child) };
            self.used.push((holder.name, step.attribute.name, Some(target.name)));
            self.take_values(child)?;
        }
        Ok(())
    }

    fn bind(&mut self, binding: &'static Binding, mut value: Parameter, clause: &str) {
        let variable = &binding.variable;
        if value == Parameter::Unset || binding.no_value.as_ref() == Some(&value) {
            return;
        }
        if self.record.values.contains_key(variable) {
            let message = format!("it has a further {variable}, {value:#}, where the ARM has one");
            return self.fault(FaultKind::Several, variable, message, clause);
        }
        if binding.measure.is_some() {
            let Some(number) = value.as_f64() else {
                return self.fault(
                    FaultKind::Unreadable,
                    variable,
                    format!("its {variable} is no number"),
                    clause,
                );
            };
            value = number.into();
        }
        if let (Parameter::Reference(name), [_, ..]) = (&value, &binding.entities[..])
            && !binding.entities.iter().any(|arm| self.mim.is(*name, arm))
        {
            let allowed = Vec::from_iter(binding.entities.iter().map(|arm| declaration(arm).called.as_str()));
            let message = format!("its {variable} #{name} is no {}", allowed.join(" or "));
            self.fault(FaultKind::WrongEntity, variable, message, clause);
        }
        self.record.set(variable, value);
    }

    /// Accounts for the labels that say nothing more than the record does. It needs all values of the record.
    fn take_labels(&mut self, found: &Found) -> Result<()> {
        let instance = self.mim.instance(found.name)?;
        let mut explained = Vec::new();
        for line in found.lines() {
            match &line.statement {
                Statement::Constant(attribute, _) => explained.push(attribute.name),
                Statement::Filler(attribute, terms) if self.is_one_of(instance, attribute, terms) => {
                    explained.push(attribute.name);
                }
                _ => {}
            }
        }
        for line in found.lines() {
            if let Statement::Fallback(attribute, variable) = &line.statement
                && !explained.contains(&attribute.name)
                && !self.record.values.contains_key(variable)
                && let Some(value) = instance.attribute(&attribute.path)
            {
                self.record.set(variable, value);
                explained.push(attribute.name);
            }
        }
        self.used.extend(explained.into_iter().map(|attribute| (found.name, attribute, None)));
        found.children.iter().try_for_each(|(_, child)| self.take_labels(child))
    }

    fn is_one_of(&self, instance: Instance, attribute: &Attribute, terms: &[Term]) -> bool {
        let value = instance.attribute(&attribute.path);
        terms.iter().any(|term| match term {
            Term::Literal(literal) => value.as_ref() == Some(literal),
            Term::Variable(variable) => value.as_ref() == self.record.values.get(variable),
        })
    }
}
