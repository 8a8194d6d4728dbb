//! The alternative solutions (ISO/TS 10303-1109) of items.

use rustc_hash::FxHashSet;

use super::Quantity;
use super::data::{ByInstance, Data, Node, by_instance};
use super::extract::{context_names, version_of};
use super::usages::{CHILD, PARENT};
use super::view::*;
use crate::module_words::{
    BASE_LINK, DEFINITION_LINK, OCCURRENCE_CONTEXT, PHYSICAL_CONTEXT, QUANTIFIED, QUANTITIES, RATE,
    REALIZATION, SELECTED, SOLUTION_CONTEXT, SUPPLIER, if_value,
};

/// Solutions that refine each other can do so in a circle.
const DEEPEST: usize = 50;

/// A solution, as it is shown under the item that it realizes.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Solution {
    /// 0, or 1 for one that refines such a one, and so on.
    pub depth: usize,
    pub id: String,
    pub version: String,
    pub description: String,
    pub supplier: String,
    pub rate: Option<f64>,
    /// The designation and the name of each part.
    pub elements: Vec<([String; 2], Quantity)>,
}

pub(super) struct Element<'d> {
    pub part: Node<'d>,
    pub quantity: Quantity,
    /// Whether the quantity is chosen at assembly.
    pub is_selected: bool,
}

pub(super) struct Solutions<'d> {
    /// The definitions of the solutions, by the version that they realize.
    by_base: ByInstance<Node<'d>>,
    pub bases: Vec<(Node<'d>, Node<'d>)>,
    /// The usages of 5.1.2, by their solution.
    realizations: ByInstance<Node<'d>>,
    /// What kind each occurrence is of.
    names: ByInstance<String>,
    has_solutions: bool,
    parts: ByInstance<Node<'d>>,
    suppliers: ByInstance<String>,
    /// By definition, each with its name.
    measures: ByInstance<(String, Quantity)>,
}

fn text(node: Node, attribute: Attribute<sort::Text>) -> String {
    if_value(&node.get(attribute)).unwrap_or_default()
}

fn measures(link: Node<'_>) -> Vec<(Node<'_>, (String, Quantity))> {
    let owner = link
        .get(property_definition_representation::DEFINITION)
        .and_then(|property| property.get(property_definition::DEFINITION));
    let items = link
        .get(property_definition_representation::USED_REPRESENTATION.to_any())
        .map(|holder| holder.get(representation::ITEMS.to(&[measure_with_unit::ENTITY])));
    items
        .into_iter()
        .flatten()
        .filter_map(|item| Some((owner?, (item.get(representation_item::NAME), Quantity::of(item)?))))
        .collect()
}

impl<'d> Solutions<'d> {
    pub fn new(data: &'d Data<'d>) -> Self {
        let all = |entity| Vec::from_iter(data.all(entity).into_iter().map(Node::lenient));
        let has_solutions = all(product_definition_context::ENTITY)
            .iter()
            .any(|context| context.get(application_context_element::NAME) == SOLUTION_CONTEXT);
        let if_solutions = |entity| if has_solutions { all(entity) } else { Vec::new() };
        let named = |name: &'static str| {
            let all = if_solutions(product_definition_relationship::ENTITY).into_iter();
            all.filter(move |link| link.get(product_definition_relationship::NAME) == name)
        };
        let links = |name| {
            Vec::from_iter(named(name).filter_map(|it| it.get(PARENT.to_any()).zip(it.get(CHILD.to_any()))))
        };
        let name = |name: Node<'d>| {
            Some((name.get(name_attribute::NAMED_ITEM)?, name.get(name_attribute::ATTRIBUTE_VALUE)))
        };
        let supplier = |assignment: Node<'d>| {
            let role = assignment.get(organization_assignment::ROLE.to_any());
            let supplier = assignment
                .get(organization_assignment::ASSIGNED_ORGANIZATION.to_any())
                .filter(|_| role.is_some_and(|role| role.get(organization_role::NAME) == SUPPLIER))
                .map(|supplier| supplier.get(organization::NAME));
            Vec::from_iter(
                assignment
                    .get(applied_organization_assignment::ITEMS)
                    .into_iter()
                    .filter_map(|version| Some((version, supplier.clone()?))),
            )
        };
        let bases = links(BASE_LINK);
        Solutions {
            by_base: bases
                .iter()
                .filter_map(|&(base, solution)| Some((version_of(base)?.0, solution)))
                .collect(),
            bases,
            realizations: named(REALIZATION)
                .filter_map(|usage| Some((usage.get(PARENT.to_any())?, usage)))
                .collect(),
            names: by_instance(if_solutions(name_attribute::ENTITY), name),
            has_solutions,
            parts: links(DEFINITION_LINK).into_iter().map(|(part, occurrence)| (occurrence, part)).collect(),
            suppliers: by_instance(if_solutions(applied_organization_assignment::ENTITY), supplier),
            measures: by_instance(if_solutions(property_definition_representation::ENTITY), measures),
        }
    }

    fn measure(&self, definition: Node, names: &[&str]) -> Option<Quantity> {
        self.measures
            .of(definition)
            .iter()
            .find(|measure| names.contains(&measure.0.as_str()))
            .map(|measure| measure.1.clone())
    }

    /// A file that leaves out the occurrence of 5.1.2.4, or has the quantity with the usage, is understood too.
    pub fn elements(&self, solution: Node<'d>) -> Vec<Element<'d>> {
        let element = |&usage: &Node<'d>| {
            let occurrence = usage.get(CHILD.to_any())?;
            let is_named = |name: &str| self.names.of(occurrence).iter().any(|own| own == name);
            let of_usage = || usage.get(quantified_assembly_component_usage::QUANTITY).and_then(Quantity::of);
            let quantity = match self.measure(occurrence, &QUANTITIES).or_else(of_usage) {
                Some(quantity) => quantity,
                None if is_named(QUANTIFIED) || is_named(SELECTED) => Quantity::of_words("?"),
                None => Quantity::ONE,
            };
            let part = self.parts.of(occurrence).first().copied().unwrap_or(occurrence);
            Some(Element { part, quantity, is_selected: is_named(SELECTED) })
        };
        self.realizations.of(solution).iter().filter_map(element).collect()
    }

    /// The definitions that are there only for the sake of solutions, and so are no items: those of the solutions and
    /// their occurrences, and a conceptual one beside the item's own. One that has components is an item all the same.
    pub fn auxiliary(&self, data: &Data, definitions: &[(Node, [String; 2])]) -> FxHashSet<u64> {
        if !self.has_solutions {
            return FxHashSet::default();
        }
        let version = |definition: Node| version_of(definition.lenient()).map(|(version, _)| version.name());
        let is_plain =
            |context: &str| ![SOLUTION_CONTEXT, OCCURRENCE_CONTEXT, PHYSICAL_CONTEXT].contains(&context);
        let plain = definitions.iter().filter(|(_, context)| is_plain(&context[0]));
        let described = FxHashSet::from_iter(plain.filter_map(|&(definition, _)| version(definition)));
        let is_auxiliary = |(definition, [context, _]): &&(Node, [String; 2])| match context.as_str() {
            PHYSICAL_CONTEXT => version(*definition).is_some_and(|version| described.contains(&version)),
            context => !is_plain(context),
        };
        let mut found = FxHashSet::from_iter(definitions.iter().filter(is_auxiliary).map(|one| one.0.name()));
        for usage in data.all(assembly_component_usage::ENTITY).into_iter().map(Node::lenient) {
            if usage.get(product_definition_relationship::NAME) != REALIZATION
                && let Some(parent) = usage.get(PARENT.to_any())
            {
                found.remove(&parent.name());
            }
        }
        found
    }

    pub fn solution(&self, definition: Node<'d>, depth: usize) -> Option<Solution> {
        let label = |Element { part, quantity, .. }| {
            Some((
                [product::ID, product::NAME].map(|label| {
                    version_of(part).map(|(_, product)| text(product, label)).unwrap_or_default()
                }),
                quantity,
            ))
        };
        let (version, product) = version_of(definition)?;
        Some(Solution {
            depth,
            id: product.get(product::ID),
            version: text(version, product_definition_formation::ID),
            description: version.get(product_definition_formation::DESCRIPTION),
            supplier: self.suppliers.of(version).join(", "),
            rate: self.measure(definition, &[RATE]).and_then(|rate| rate.value),
            elements: self.elements(definition).into_iter().filter_map(label).collect(),
        })
    }

    /// Those for a version, each before those that refine it.
    pub fn solutions(&self, version: Node<'d>) -> Vec<Solution> {
        let mut pending =
            Vec::from_iter(self.by_base.of(version).iter().rev().map(|&solution| (solution, 0)));
        let mut all = Vec::new();
        let mut seen = FxHashSet::default();
        while let Some((definition, depth)) = pending.pop() {
            if seen.insert(definition.name()) {
                all.extend(self.solution(definition, depth));
                let refining =
                    version_of(definition).map_or(&[][..], |(version, _)| self.by_base.of(version));
                pending.extend(refining.iter().rev().map(|&solution| (solution, depth + 1)));
            }
        }
        all
    }

    /// A solution and those that it refines, and then what they realize.
    pub fn lineage(&self, solution: Node<'d>) -> (Vec<Node<'d>>, Option<Node<'d>>) {
        let base = |solution: &Node<'d>| {
            self.bases.iter().find(|link| link.1.name() == solution.name()).map(|link| link.0)
        };
        let mut chain = Vec::from_iter(std::iter::successors(Some(solution), base).take(DEEPEST));
        let realized = chain.pop_if(|last| context_names(*last)[0] != SOLUTION_CONTEXT);
        (chain, realized)
    }
}
