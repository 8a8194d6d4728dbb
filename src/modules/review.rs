//! What a MIM may hold by its schema, and the ARM or the mapping still forbids.

use express_runtime::internal::locate;
use express_runtime::{Code, Finding, Findings, Kind, Parameter, Store};

use super::data::Module;
use super::items::{ELEMENT, OCCURRENCE, SOLUTION};
use super::matching::Mim;
use super::reading::FaultKind;
use super::solutions::rate_fault;

/// Warnings about groups and solutions that break what the ARM or clause 5.1 of their standard asks, such as a
/// group with no purpose, or a supplier's rate of 7. The MIM has no rules for these, so
/// [`validate`](Store::validate) lets them pass. There are none for a schema that has neither module.
///
/// ```
/// # #[cfg(feature = "product-group-mim")] {
/// use expressgen::product_group_mim::{Model, ProductGroup};
///
/// let mut model = Model::new();
/// model.insert(ProductGroup::new("Spares"))?;
/// assert!(model.validate().is_valid());
/// assert_eq!(expressgen::modules::review(&model).len(), 2, "it has neither an id nor a purpose");
/// # }
/// # Ok::<(), expressgen::runtime::Error>(())
/// ```
pub fn review(store: &Store) -> Findings {
    let mim = Mim::new(store);
    let mut findings = Findings::default();
    let mut check = |name: u64, arm| {
        let (Some(instance), Ok(reading)) = (store.instance(name), mim.read(name, arm)) else { return };
        // Validation reports a record that cannot be read. All that is read from one would be an echo of that.
        if !store.structural_faults([name]).is_empty() {
            return;
        }
        let rate = reading.record.values.get("probability_rate").and_then(Parameter::as_f64);
        let faults = reading
            .faults
            .into_iter()
            .filter(|it| it.kind != FaultKind::Missing || !is_mim_rule(it.variable));
        for message in faults.map(|fault| fault.message).chain(rate.and_then(rate_fault)) {
            findings.push(locate(
                instance,
                Finding::warning(Kind::Structure, message).with_code(Code::ModuleRequirement),
            ));
        }
    };
    if Module::ProductGroup.is_in_mim(store.schema()) {
        for arm in ["Product_group", "Product_group_membership", "Product_group_relationship"] {
            mim.all(arm).into_iter().for_each(|name| check(name, arm));
        }
    }
    if Module::AlternativeSolution.is_in_mim(store.schema()) {
        for arm in [SOLUTION, ELEMENT] {
            mim.all(arm).into_iter().for_each(|name| check(name, arm));
        }
        let is_element = |&name: &u64| !mim.holders(name, ELEMENT, "element").is_empty();
        mim.all(OCCURRENCE).into_iter().filter(is_element).for_each(|name| check(name, OCCURRENCE));
    }
    findings
}

/// Whether the rule `restrict_alternative_definition` of the MIM requires the attribute already.
fn is_mim_rule(variable: &str) -> bool {
    ["base_element", "supplier"].contains(&variable)
}
