//! The account of a mapping: what has become of each instance and each value of the source.

use std::collections::{HashMap, HashSet};

use express_runtime::internal::locate;
use express_runtime::{AttributeKind, Code, Finding, Findings, Instance, Kind, Parameter, Result, Store};

use crate::module_words::if_value;
use crate::modules::record::refuse;

#[derive(Default)]
struct Account {
    /// The entities that a counterpart stands for. Any other of the instance's is lost.
    entities: Vec<&'static str>,
    /// The attributes that have been mapped; for a reference that was only stepped through, with its target.
    used: HashSet<(String, Option<u64>)>,
    /// Whether its mapping has begun, or it is a part of another's counterpart and so can have none of its own.
    is_spent: bool,
    has_failed: bool,
    counterpart: Option<Parameter>,
}

pub struct Ledger<'s> {
    source: &'s Store,
    accounts: HashMap<u64, Account>,
    /// For each instance that has been mapped, how many the result had then, and its name.
    origins: Vec<(u64, u64)>,
    tolerates_lost_labels: bool,
    findings: Findings,
}

impl<'s> Ledger<'s> {
    pub fn new(source: &'s Store) -> Self {
        let (accounts, origins, findings) = Default::default();
        Ledger { source, accounts, origins, tolerates_lost_labels: false, findings }
    }

    /// The MIM makes every file fill some labels, whether or not it has anything to say. Their loss is a warning.
    pub fn tolerate_lost_labels(&mut self) {
        self.tolerates_lost_labels = true;
    }

    pub fn is_accounted(&self, name: u64) -> bool {
        self.accounts.contains_key(&name)
    }

    /// The instance, unless it has been tried already or is a part of another.
    pub fn begin(&mut self, name: u64) -> Option<Instance<'s>> {
        self.source
            .instance(name)
            .filter(|_| !self.accounts.get(&name).is_some_and(|account| account.is_spent))
    }

    /// Notes that an instance is mapped as these entities. Unless it is `spent`, it can still have its own counterpart.
    pub fn cover(&mut self, name: u64, entities: impl IntoIterator<Item = &'static str>, is_spent: bool) {
        let account = self.accounts.entry(name).or_default();
        for entity in entities {
            if !account.entities.contains(&entity) {
                account.entities.push(entity);
            }
        }
        account.is_spent |= is_spent;
    }

    pub fn note_use(&mut self, name: u64, attribute: &str, target: Option<u64>) {
        if let Some(account) = self.accounts.get_mut(&name) {
            account.used.insert((attribute.to_owned(), target));
        }
    }

    pub fn report(&mut self, instance: Instance, attribute: Option<&str>, mut finding: Finding) {
        finding.path = attribute.map(str::to_owned);
        finding.code = if finding.rule.is_some() { finding.code } else { Code::NotCarried };
        self.findings.push(locate(instance, finding));
    }

    pub fn fail(&mut self, instance: Instance, message: impl Into<String>) {
        self.accounts.entry(instance.name()).or_default().has_failed = true;
        self.report(instance, None, Finding::error(Kind::Structure, message));
    }

    /// Replaces each reference of the source by its counterpart.
    pub fn translate(&self, value: &mut Parameter) -> Result<()> {
        match value {
            Parameter::List(elements) => {
                elements.iter_mut().try_for_each(|element| self.translate(element))?
            }
            &mut Parameter::Reference(name) => {
                let Some(counterpart) = self.accounts.get(&name).and_then(|it| it.counterpart.clone()) else {
                    let entity =
                        self.source.instance(name).map(|it| format!(" {}", it.entity())).unwrap_or_default();
                    return refuse(format!("it needs #{name}{entity}, which has no counterpart"));
                };
                *value = counterpart;
            }
            _ => {}
        }
        Ok(())
    }

    /// Ends the mapping of one instance. `made` is the number of instances that the result then has.
    pub fn conclude(&mut self, instance: Instance, made: usize, outcome: Result<Parameter>) {
        self.origins.push((made as u64, instance.name()));
        let account = self.accounts.entry(instance.name()).or_default();
        match outcome {
            Ok(counterpart) => account.counterpart = Some(counterpart),
            Err(_) if account.has_failed => {}
            Err(error) => self.fail(instance, error.to_string()),
        }
    }

    /// All that has no counterpart, and the rules that the result violates.
    pub fn close(mut self, result: &Store) -> Findings {
        let accounts = std::mem::take(&mut self.accounts);
        for instance in self.source.instances() {
            match accounts.get(&instance.name()) {
                Some(account) if account.has_failed && account.counterpart.is_none() => {}
                Some(account) => self.report_losses(instance, account),
                None => self.fail(instance, "it has no counterpart"),
            }
        }
        let mut report = result.validate();
        result.explain(&mut report);
        for mut finding in report.errors().cloned() {
            let entity = finding.entity.as_deref().unwrap_or("a model");
            finding.message = format!("as {entity} of {}: {}", result.schema().name(), finding.message);
            finding.attribute = None;
            finding.path = None;
            // The result names its instances 1, 2 and so on.
            let made_by = |name| self.origins.get(self.origins.partition_point(|origin| origin.0 < name));
            match finding.instance.and_then(made_by).and_then(|origin| self.source.instance(origin.1)) {
                Some(origin) => self.report(origin, None, finding),
                None => self.findings.push(finding),
            }
        }
        self.findings
    }

    fn report_losses(&mut self, instance: Instance, account: &Account) {
        let entities = instance.entity();
        let is_covered = |entity: &&str| account.entities.iter().any(|one| one.eq_ignore_ascii_case(entity));
        let lost = Vec::from_iter(entities.split('+').filter(|entity| !is_covered(entity)));
        for entity in &lost {
            self.fail(instance, format!("the entity {entity} has no counterpart"));
        }
        let explicit = instance.attributes().into_iter().filter(|one| one.kind == AttributeKind::Explicit);
        for attribute in explicit.filter(|_| lost.is_empty()) {
            let name = attribute.name.rsplit('.').next().unwrap_or_default();
            let is_used = |target| account.used.contains(&(name.to_owned(), target));
            let value = instance.attribute(&attribute.name).filter(|_| !is_used(None));
            let (says_something, is_label) = match value.unwrap_or(Parameter::Unset) {
                Parameter::Unset => (false, false),
                Parameter::String(text) => (!text.is_empty() && if_value(&text).is_some(), true),
                Parameter::Real(exponent) => (exponent != 0.0, true),
                links @ (Parameter::List(_) | Parameter::Reference(_)) => {
                    (links.references().into_iter().any(|target| !is_used(Some(target))), false)
                }
                _ => (true, false),
            };
            if says_something && is_label && self.tolerates_lost_labels && !attribute.is_optional {
                let message = "the ARM has no place for this label, which the MIM requires";
                self.report(instance, Some(name), Finding::warning(Kind::Structure, message));
            } else if says_something {
                self.report(
                    instance,
                    Some(name),
                    Finding::error(Kind::Structure, "its value has no counterpart"),
                );
            }
        }
    }
}
