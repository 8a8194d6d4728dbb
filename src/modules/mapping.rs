//! Whole models from one form to the other, and the account of what has no counterpart.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use express_runtime::{
    Bindings, Entity, Error, Finding, Findings, Instance, Kind, Model, Ref, Result, Schema, Source, Store,
};

use crate::{
    alternative_solution_arm, alternative_solution_mim, gost_r_2_525_with_modules as mim, modules_arm as arm,
};
use crate::{product_group_arm, product_group_mim};
use express_runtime::__private::locate;

/// A model in the other form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Mapped {
    /// All that could be mapped. Its schema is that of the source's module, or of both.
    pub store: Store,
    /// At the instances of the source. An error is something that has no counterpart, or a rule that the result violates.
    pub findings: Findings,
}

/// The ARM and the MIM of the module that a header names, or else of both.
fn schemas(source: &Source) -> [&'static Arc<Schema>; 2] {
    let modules = [
        [product_group_arm::Bindings::schema(), product_group_mim::Bindings::schema()],
        [alternative_solution_arm::Bindings::schema(), alternative_solution_mim::Bindings::schema()],
    ];
    let names = Vec::from_iter(source.schemas().iter().map(|name| Schema::name_in(name)));
    let is_named = |module: &[&Arc<Schema>; 2]| {
        !names.is_empty() && names.iter().all(|name| module.iter().any(|schema| schema.name() == name))
    };
    modules.into_iter().find(is_named).unwrap_or([arm::Bindings::schema(), mim::Bindings::schema()])
}

/// Maps a file of either module's MIM, or of `GOST_R_2_525_with_modules`, and runs the rules of the ARM.
///
/// # Errors
///
/// It is of another schema.
pub fn to_arm(source: &Source) -> Result<Mapped> {
    let [target, own] = schemas(source);
    let (from, reading) = read::<mim::Bindings>(source, own, "MIM")?;
    let (to, ledger) = super::to_arm::map(&from, target);
    ledger.close(&from, &to, target, reading)
}

/// Maps a file of either module's ARM, or of `Modules_arm`, and runs the rules of the MIM.
///
/// # Errors
///
/// It is of another schema.
pub fn to_mim(source: &Source) -> Result<Mapped> {
    let [own, target] = schemas(source);
    let (from, reading) = read::<arm::Bindings>(source, own, "ARM")?;
    let (to, ledger) = super::to_mim::map(&from);
    ledger.close(&from, &to, target, reading)
}

/// With what is wrong with the source under its `own` schema, which may lack rules of `B`.
fn read<B: Bindings>(source: &Source, own: &Arc<Schema>, form: &str) -> Result<(Model<B>, Findings)> {
    let named = source.schemas();
    if !named.is_empty() && !named.iter().any(|name| B::schema().accepts(name)) {
        return Err(Error::Input(format!(
            "its schema is {}, and not the {form} of Product_group or Alternative_solution",
            named.join(", ").escape_debug()
        )));
    }
    let (store, reading) = source.read(Arc::clone(own))?;
    let findings = store.validate().with_findings_of_reading(reading).findings().clone();
    Ok((Model::from_source(source)?.0, findings))
}

/// What has become of each instance of the source.
#[derive(Default)]
pub(super) struct Ledger {
    counterparts: HashMap<u64, u64>,
    /// The source of each instance that has been made.
    origins: Vec<(u64, u64)>,
    accounted: HashSet<u64>,
    findings: Findings,
}

impl Ledger {
    pub fn account(&mut self, names: impl IntoIterator<Item = u64>) {
        self.accounted.extend(names);
    }

    pub fn is_accounted(&self, instance: Instance) -> bool {
        self.accounted.contains(&instance.name())
    }

    /// `covered` are the entities that the counterpart stands for. Any other of the instance's is lost.
    pub fn pair(&mut self, source: Instance, counterpart: Instance, covered: &str) {
        self.counterparts.insert(source.name(), counterpart.name());
        self.cover(source, covered);
    }

    pub fn cover(&mut self, source: Instance, covered: &str) {
        if self.accounted.insert(source.name()) {
            for entity in
                source.entity().split('+').filter(|entity| !covered.split(' ').any(|known| known == *entity))
            {
                self.fail(source, format!("the entity {entity} has no counterpart"));
            }
        }
    }

    pub fn counterpart<T: Entity>(&self, source: Instance, model: &Model<T::Bindings>) -> Result<Ref<T>> {
        let found = self.counterparts.get(&source.name()).and_then(|&name| model.find(name));
        found.ok_or_else(|| {
            Error::Input(format!(
                "it needs #{} {}, which has no counterpart of the kind {}",
                source.name(),
                source.entity(),
                T::NAME
            ))
        })
    }

    pub fn fail(&mut self, source: Instance, message: impl Into<String>) {
        self.accounted.insert(source.name());
        self.findings.push(locate(source, Finding::error(Kind::Structure, message)));
    }

    /// Takes note of an attribute that has a value and no counterpart.
    pub fn report_loss(&mut self, source: Instance, attribute: &str, has_value: bool) {
        if has_value {
            let mut finding = locate(source, Finding::error(Kind::Structure, "its value has no counterpart"));
            finding.path = Some(attribute.to_owned());
            self.findings.push(finding);
        }
    }

    /// Likewise for a label that the MIM makes every file fill, whether or not it has anything to say.
    pub fn report_lost_label(&mut self, source: Instance, attribute: &str, says_something: bool) {
        if says_something {
            let mut finding = locate(
                source,
                Finding::warning(
                    Kind::Structure,
                    "the ARM has no place for this label, which the MIM requires",
                ),
            );
            finding.path = Some(attribute.to_owned());
            self.findings.push(finding);
        }
    }

    /// Ends the mapping of one instance. `made` is the number of instances that the result then has.
    pub fn conclude(&mut self, source: Instance, made: usize, outcome: Result<()>) {
        self.origins.push((made as u64, source.name()));
        outcome.unwrap_or_else(|error| self.fail(source, error.to_string()));
    }

    fn close(
        mut self,
        from: &Store,
        to: &Store,
        target: &Arc<Schema>,
        mut findings: Findings,
    ) -> Result<Mapped> {
        for instance in from.instances() {
            if !self.is_accounted(instance) {
                self.fail(instance, "it has no counterpart");
            }
        }
        let mut store = to.carried(target, &Default::default())?;
        *store.header_mut() = from.header().clone();
        let header = store.header_mut();
        if !header.anchors.is_empty() || !header.references.is_empty() {
            self.findings.push(Finding::error(
                Kind::Header,
                "anchors and references to other files have no counterpart",
            ));
        }
        header.schemas.clear();
        header.data_sections.clear();
        header.anchors.clear();
        header.references.clear();

        let mut report = store.validate();
        store.explain(&mut report);
        for mut finding in report.errors().cloned() {
            finding.message = format!(
                "as {} of {}: {}",
                finding.entity.as_deref().unwrap_or("a model"),
                target.name(),
                finding.message
            );
            finding.path = None;
            finding.attribute = None;
            // The result names its instances 1, 2 and so on.
            let origin = finding
                .instance
                .and_then(|name| self.origins.get(self.origins.partition_point(|origin| origin.0 < name)));
            self.findings.push(
                origin
                    .and_then(|origin| from.instance(origin.1))
                    .into_iter()
                    .fold(finding, |finding, source| locate(source, finding)),
            );
        }
        findings.append(self.findings);
        Ok(Mapped { store, findings })
    }
}
