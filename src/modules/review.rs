//! What a MIM may hold by its schema, and the ARM or the mapping still forbids.

use std::collections::HashMap;

use express_runtime::internal::locate;
use express_runtime::{Code, Finding, Findings, Instance, Kind, Parameter, Store};

use super::data::Module;
use super::elements::{NUMBER, QUANTIFIED_USAGE};
use super::items::{ELEMENT, OCCURRENCE, SOLUTION, product_of};
use super::matching::Mim;
use super::reading::FaultKind;
use super::record::Record;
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
        let against_the_arm = arm_faults(&mim, name, &reading.record);
        let faults = reading
            .faults
            .into_iter()
            .filter(|it| it.kind != FaultKind::Missing || !is_mim_rule(it.variable));
        for message in faults.map(|fault| fault.message).chain(against_the_arm) {
            findings.push(warning(instance, message));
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
        for solution in circles(&mim, &mim.all(SOLUTION)).into_iter().filter_map(|name| store.instance(name))
        {
            findings.push(warning(
                solution,
                "it refines itself, directly or not, and so realizes nothing".to_owned(),
            ));
        }
    }
    findings
}

fn warning(instance: Instance, message: String) -> Finding {
    locate(instance, Finding::warning(Kind::Structure, message).with_code(Code::ModuleRequirement))
}

/// Whether the rule `restrict_alternative_definition` of the MIM requires the attribute already.
fn is_mim_rule(variable: &str) -> bool {
    ["base_element", "supplier"].contains(&variable)
}

/// What the rules of the ARM say against a record, and what makes no sense although none does.
fn arm_faults(mim: &Mim, name: u64, record: &Record) -> Vec<String> {
    let number = |variable| record.values.get(variable).and_then(Parameter::as_f64);
    let has_quantity = record.values.contains_key(NUMBER);
    let has_criterion = record.values.contains_key("quantity_criterion");
    let part_version =
        record.reference("derived_from").and_then(|part| product_of(mim, part).ok()).map(|it| it.0);
    let faults = [
        (
            record.is("Quantified_instance") && !has_quantity,
            "a quantified instance has a quantity (ISO/TS 10303-1063)",
        ),
        (
            record.is("Single_instance") && has_quantity,
            "a single instance has no quantity (ISO/TS 10303-1063)",
        ),
        (
            record.is("Selected_instance") && has_quantity && !has_criterion,
            "a selected instance with a quantity has a criterion (ISO/TS 10303-1063)",
        ),
        (
            (record.is("Single_instance") || record.is("Quantified_instance")) && has_criterion,
            "only a selected instance has a criterion (ISO/TS 10303-1063)",
        ),
        (
            part_version.is_some_and(|version| record.reference("defined_version") != Some(version)),
            "an occurrence is of the same version as its part (ISO/TS 10303-1063)",
        ),
        (number(NUMBER).is_some_and(|quantity| quantity <= 0.0), "its quantity is not above zero"),
        (
            record.is(ELEMENT) && mim.instance(name).is_ok_and(|usage| usage.is(QUANTIFIED_USAGE)),
            "an element's quantity belongs with its occurrence, not with this usage (ISO/TS 10303-1109, 5.1.2.4)",
        ),
    ];
    let messages = faults.into_iter().filter(|fault| fault.0).map(|fault| fault.1.to_owned());
    messages.chain(number("probability_rate").and_then(rate_fault)).collect()
}

/// One solution of each circle in which they refine each other, and so realize nothing.
fn circles(mim: &Mim, solutions: &[u64]) -> Vec<u64> {
    let base = |name| mim.read(name, SOLUTION).ok()?.record.reference("base_element");
    // For each solution, the one from which it was first reached.
    let mut reached_from = HashMap::new();
    let mut found = Vec::new();
    for &start in solutions {
        let mut next = Some(start);
        while let Some(name) = next.filter(|name| !reached_from.contains_key(name)) {
            reached_from.insert(name, start);
            next = base(name);
            found.extend(next.filter(|next| reached_from.get(next) == Some(&start)));
        }
    }
    found
}
