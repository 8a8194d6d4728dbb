//! An alternative solution in the interpreted model (ISO/TS 10303-1109, 5.1).

use express_runtime::Result;

use super::mim::{Reading, Writing, fault, owned};
use crate::gost_r_2_525_with_modules::*;
use crate::module_words::*;

/// One of the ways to realize something, which exclude each other.
#[derive(Debug, Clone, PartialEq)]
pub struct Solution {
    /// What identifies it.
    pub id: String,
    /// Its version.
    pub version: Option<String>,
    /// What it realizes: an item of the structure, a function, or a solution that it refines.
    pub base: Ref<ProductDefinition>,
    /// Its technical means. With this it is a technical solution.
    pub description: Option<String>,
    /// Who offers it. With this it is a supplier solution.
    pub supplier: Option<Ref<Organization>>,
    /// The rating of that supplier, from 0 to 1.
    pub rate: Option<f64>,
    /// The parts that it takes.
    pub elements: Vec<Element>,
}

/// A part of a [`Solution`].
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    /// The part's definition.
    pub part: Ref<ProductDefinition>,
    /// How many pieces of it.
    pub quantity: f64,
    /// Why it belongs to the solution.
    pub description: Option<String>,
}

impl Solution {
    /// One with no supplier and no elements.
    pub fn new(id: impl Into<String>, base: Ref<ProductDefinition>) -> Solution {
        Solution {
            id: id.into(),
            version: None,
            base,
            description: None,
            supplier: None,
            rate: None,
            elements: Vec::new(),
        }
    }
}

impl Element {
    /// One with no description.
    pub fn new(part: Ref<ProductDefinition>, quantity: f64) -> Element {
        Element { part, quantity, description: None }
    }
}

impl Writing<'_> {
    /// 5.1.1 and 5.1.1.1. Nothing gives the product's name, so that is its id.
    pub fn solution_product(&mut self, id: &str) -> Result<Ref<Product>> {
        let product = self.product(id, id, None)?;
        self.categorize(product, SOLUTION_CATEGORY).map(|()| product)
    }

    /// 5.1.1 and 5.1.1.2.
    pub fn solution_definition(
        &mut self,
        product: Ref<Product>,
        version: Option<&str>,
    ) -> Result<Ref<ProductDefinition>> {
        let version = self.model.insert(ProductDefinitionFormation::new(or_no_value(version), product))?;
        let context = self.context(SOLUTION_CONTEXT)?;
        self.model.insert(ProductDefinition::new("", version, context))
    }

    /// All but its elements. `solution.base` is in one of the contexts of 5.1.1.3 to 5.1.1.5.
    pub fn solution_attributes(&mut self, of: Ref<ProductDefinition>, solution: &Solution) -> Result<()> {
        let version = of.formation(self.model)?;
        self.model.insert(ProductDefinitionRelationship::new("", BASE_LINK, solution.base, of))?;
        // 5.1.3, 5.1.4 and 5.1.4.1.
        let kinds = [solution.description.as_ref().map(|_| "technical"), solution.supplier.map(|_| SUPPLIER)];
        self.name(of, Some(&Vec::from_iter(kinds.into_iter().flatten()).join(" ")))?;
        self.model.update(version, |version| {
            version.description = solution.description.as_deref().map(Into::into)
        })?;
        // 5.1.3.1.
        if let Some(supplier) = solution.supplier {
            let role = self.model.insert(OrganizationRole::new(SUPPLIER))?;
            self.model.insert(AppliedOrganizationAssignment::new(supplier, role, vec![version.into()]))?;
        }
        // 5.1.3.2.
        if let Some(rate) = solution.rate {
            let dimensions = self.dimensions([0.0; 3])?;
            let unit = Unit::NamedUnit(self.model.insert(RatioUnit::new(dimensions))?.upcast());
            let item = MeasureRepresentationItem::new(RATE, RatioMeasure(rate), unit.clone());
            let item = self.model.insert_complex(
                Complex::new(item).and(RatioMeasureWithUnit::new(RatioMeasure(rate), unit)),
            )?;
            self.property(of, [RATE_REPRESENTATION; 2], vec![item.upcast()])?;
        }
        Ok(())
    }

    /// 5.1.2. Usages between the same two definitions must differ in id.
    pub fn realization(
        &mut self,
        id: &str,
        [requirement, occurrence]: [Ref<ProductDefinition>; 2],
        description: Option<&str>,
    ) -> Result<()> {
        let usage = ProductDefinitionUsage::new(id, REALIZATION, requirement, occurrence);
        self.model
            .insert(ProductDefinitionUsage { description: description.map(Into::into), ..usage })
            .map(drop)
    }
}

impl Reading<'_> {
    /// Without its elements, and with its base as the file has it.
    pub fn solution(&mut self, definition: Ref<ProductDefinition>) -> Result<Solution> {
        let model = self.model;
        let version = definition.formation(model)?;
        let kinds = self.name(definition)?.unwrap_or_default();
        // 5.1.1.3 to 5.1.1.5.
        let [link] = self.links_to(definition, BASE_LINK)?[..] else {
            return fault(format!(
                "a solution has one '{BASE_LINK}' that leads to it (ISO/TS 10303-1109, 5.1.1.3)"
            ));
        };
        let mut solution = Solution::new(
            version.of_product(model)?.id(model)?,
            self.take(link)?.relating_product_definition(model)?,
        );
        solution.version = if_value(version.id(model)?);
        // 5.1.4.1.
        if kinds.contains("technical") {
            let missing = || {
                fault("a technical solution has the description of its version (ISO/TS 10303-1109, 5.1.4.1)")
            };
            solution.description = Some(owned(version.description(model)?).map_or_else(missing, Ok)?);
        }
        if kinds.contains(SUPPLIER) {
            // 5.1.3.1.
            let is_supplier = |assignment: Ref<AppliedOrganizationAssignment>| {
                Ok(assignment.role(model)?.name(model)? == SUPPLIER)
            };
            let Some(assignment) = self.user(version, is_supplier)? else {
                return fault(
                    "a supplier solution has an organization assigned to its version as 'supplier' (ISO/TS 10303-1109, 5.1.3.1)",
                );
            };
            self.take(assignment.role(model)?)?;
            solution.supplier = Some(assignment.assigned_organization(model)?);
            // 5.1.3.2.
            let items = self.items(definition, RATE_REPRESENTATION)?;
            if let Some(rate) = self.item::<MeasureWithUnit>(&items, RATE)? {
                self.take_unit(rate)?;
                solution.rate = Some(
                    rate.value_component(model)?
                        .as_f64()
                        .map_or_else(|| fault("a rate is a number (ISO/TS 10303-1109, 5.1.3.2)"), Ok)?,
                );
            }
        }
        Ok(solution)
    }

    pub fn take_unit(&mut self, measure: Ref<MeasureWithUnit>) -> Result<()> {
        let Unit::NamedUnit(unit) = measure.unit_component(self.model)? else { return Ok(()) };
        // Those that a unit derives are no instance.
        let _ = unit.dimensions(self.model).and_then(|dimensions| self.take(dimensions));
        self.take(unit).map(drop)
    }

    /// The usages of 5.1.2 that lead from a definition.
    pub fn realizations(
        &self,
        requirement: Ref<ProductDefinition>,
    ) -> Result<Vec<Ref<ProductDefinitionUsage>>> {
        let model = self.model;
        self.users(requirement, |usage: Ref<ProductDefinitionUsage>| {
            Ok(usage.name(model)? == REALIZATION && usage.relating_product_definition(model)? == requirement)
        })
    }

    /// 5.1.2.4: the link from the part that a definition is an occurrence of.
    pub fn occurrence_link(
        &self,
        definition: Ref<ProductDefinition>,
    ) -> Result<Ref<ProductDefinitionRelationship>> {
        match self.links_to(definition, DEFINITION_LINK)?[..] {
            [link] if self.context_name(definition)? == OCCURRENCE_CONTEXT => Ok(link),
            _ => fault(format!(
                "{definition} is no part occurrence: that is in the context '{OCCURRENCE_CONTEXT}', and one '{DEFINITION_LINK}' leads to it (ISO/TS 10303-1109, 5.1.2.4)"
            )),
        }
    }
}
