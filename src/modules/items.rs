//! Between the items of a design structure and the definitions that a solution needs for its base and its elements.

use express_runtime::Result;

use super::mim::{Reading, Writing, fault, owned};
use super::removal::{check_unused, name};
use super::{Element, Solution};
use crate::gost_r_2_525_with_modules::*;
use crate::module_words::*;

impl Reading<'_> {
    /// The solution's base as its user knows it: an item's definition in the structure, and not the one that 5.1.1.5 needs.
    pub(super) fn plain_base(&self, base: Ref<ProductDefinition>) -> Result<Ref<ProductDefinition>> {
        let is_plain = |other| {
            Ok(![PHYSICAL_CONTEXT, FUNCTIONAL_CONTEXT, OCCURRENCE_CONTEXT, SOLUTION_CONTEXT]
                .contains(&self.context_name(other)?))
        };
        let others = if self.context_name(base)? == PHYSICAL_CONTEXT {
            self.users(base.formation(self.model)?, is_plain)?
        } else {
            Vec::new()
        };
        Ok(others.first().copied().unwrap_or(base))
    }

    /// Its occurrence is taken too, unless something else uses that.
    pub(super) fn element(&mut self, usage: Ref<ProductDefinitionUsage>) -> Result<Element> {
        let model = self.model;
        let occurrence = self.take(usage)?.related_product_definition(self.model)?;
        let link = self.occurrence_link(occurrence)?;
        let before = self.taken.len();
        let mut quantity = 1.0;
        for MeasureNames { representation, measure: item, .. } in [QUANTITY, SELECTION] {
            let items = self.items(occurrence, representation)?;
            if let Some(measure) = self.item::<MeasureWithUnit>(&items, item)? {
                quantity = measure.value_component(model)?.as_f64().unwrap_or(quantity);
            }
        }
        self.name(occurrence)?;
        self.take(link).and(self.take(occurrence))?;
        if check_unused(model, &[name(model, occurrence)?], &self.taken).is_err() {
            self.taken.truncate(before);
        }
        Ok(Element {
            part: link.relating_product_definition(model)?,
            quantity,
            description: owned(usage.description(model)?),
        })
    }
}

impl Writing<'_> {
    pub(super) fn check_solution(&self, solution: &Solution) -> Result<()> {
        let model = &*self.model;
        solution.supplier.map(|supplier| name(model, supplier)).transpose()?;
        for definition in solution.elements.iter().map(|element| element.part).chain([solution.base]) {
            model.get(definition).and_then(|definition| definition.formation.of_product(model))?;
        }
        match solution.rate {
            Some(_) if solution.supplier.is_none() => fault("only a solution with a supplier has a rate"),
            Some(rate) if !(0.0..=1.0).contains(&rate) => {
                fault(format!("a rate is from 0 to 1, and this is {rate}"))
            }
            _ if solution
                .elements
                .iter()
                .any(|element| !(element.quantity > 0.0 && element.quantity.is_finite())) =>
            {
                fault("a quantity is above zero")
            }
            _ => Ok(()),
        }
    }

    pub(super) fn ensure_category(
        &mut self,
        definition: Ref<ProductDefinition>,
        names: &[&str],
    ) -> Result<()> {
        let model = &*self.model;
        let reading = Reading::new(self.model);
        let product = definition.formation(model)?.of_product(model)?;
        let is_it = |category: Ref<ProductRelatedProductCategory>| Ok(names.contains(&category.name(model)?));
        if reading.users(product, is_it)?.is_empty() { self.categorize(product, names[0]) } else { Ok(()) }
    }

    /// A definition in the structure cannot be a base (5.1.1.5), so its version gets a second one that can.
    pub(super) fn base(&mut self, given: Ref<ProductDefinition>) -> Result<Ref<ProductDefinition>> {
        let reading = Reading::new(self.model);
        let version = given.formation(self.model)?;
        if [SOLUTION_CONTEXT, FUNCTIONAL_CONTEXT, PHYSICAL_CONTEXT].contains(&reading.context_name(given)?) {
            return Ok(given);
        }
        if let Some(&known) =
            reading.users(version, |other| Ok(reading.context_name(other)? == PHYSICAL_CONTEXT))?.first()
        {
            return Ok(known);
        }
        self.ensure_category(given, &[PHYSICAL_CATEGORY])?;
        let context = self.context(PHYSICAL_CONTEXT)?;
        self.model.insert(ProductDefinition::new("", version, context))
    }

    /// 5.1.2.4, and ISO/TS 10303-1063 for the occurrence.
    pub(super) fn element(&mut self, solution: Ref<ProductDefinition>, element: &Element) -> Result<()> {
        self.ensure_category(element.part, &PART_CATEGORIES)?;
        let version = element.part.formation(self.model)?;
        let context = self.context(OCCURRENCE_CONTEXT)?;
        let occurrence = self.model.insert(ProductDefinition::new("", version, context))?;
        self.model.insert(ProductDefinitionRelationship::new(
            "",
            DEFINITION_LINK,
            element.part,
            occurrence,
        ))?;
        self.name(occurrence, Some(if element.quantity == 1.0 { SINGLE } else { QUANTIFIED }))?;
        if element.quantity != 1.0 {
            let known =
                self.model.iter::<EskdUnit>().find(|unit| unit.id(self.model).is_ok_and(|id| id == "шт."));
            let piece = known.map_or_else(|| self.model.insert(EskdUnit::new("Штука", "шт.")), Ok)?;
            let measure = MeasureRepresentationItem::new(
                QUANTITY.measure,
                CountMeasure(element.quantity),
                Unit::NamedUnit(piece.upcast()),
            );
            let measure = self.model.insert(measure)?;
            self.property(occurrence, [QUANTITY.property, QUANTITY.representation], vec![measure.upcast()])?;
        }
        self.realization("", [solution, occurrence], element.description.as_deref())
    }
}
