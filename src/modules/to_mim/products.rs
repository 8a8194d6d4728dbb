//! Products, versions, definitions and occurrences, as the modules that define them map them.

use express_runtime::{Complex, Ref, Result};

use super::{Mapper, text};
use crate::module_words::*;
use crate::modules::mim::Reading;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

impl<'m> Mapper<'m> {
    pub(super) fn products(&mut self) {
        self.each(Mapper::organization);
        self.each(Mapper::market);
        self.each(Mapper::concept);
        self.each(Mapper::product);
        self.each(Mapper::category_assignment);
        self.each(Mapper::category);
        self.each(Mapper::version);
        self.each(Mapper::view);
        self.each(Mapper::unused_context);
        self.each(Mapper::view_relationship);
        self.each(Mapper::occurrence);
        self.each(Mapper::unused_value);
    }

    /// ISO/TS 10303-1011.
    fn organization(&mut self, source: Ref<a::Organization>) -> Result<()> {
        self.add(
            source,
            m::Organization {
                id: text(source.id(self.from)?),
                ..m::Organization::new(source.name(self.from)?)
            },
        )
        .map(drop)
    }

    /// ISO/TS 10303-1060.
    fn market(&mut self, source: Ref<a::Market>) -> Result<()> {
        let segment = or_no_value(source.market_segment_type(self.from)?);
        let context = m::ProductConceptContext::new(source.name(self.from)?, self.to.application()?, segment);
        self.add(source, context).map(drop)
    }

    fn concept(&mut self, source: Ref<a::ProductConcept>) -> Result<()> {
        let concept = self.from.get(source)?;
        let market = match concept.target_market {
            Some(market) => self.of(market)?,
            None => {
                let context = m::ProductConceptContext::new(
                    or_no_value(None),
                    self.to.application()?,
                    or_no_value(None),
                );
                self.to.model.insert(context)?
            }
        };
        self.add(
            source,
            m::ProductConcept {
                description: text(concept.description.as_deref()),
                ..m::ProductConcept::new(concept.id, concept.name, market)
            },
        )
        .map(drop)
    }

    /// ISO/TS 10303-1017. Parts 1215, 1216 and 1164 tell their products by a category; that of a part is in the ARM too.
    fn product(&mut self, source: Ref<a::Product>) -> Result<()> {
        let from = self.from;
        let instance = self.source(source)?;
        let product =
            self.to.product(source.id(from)?, or_no_value(source.name(from)?), source.description(from)?)?;
        let kinds = [
            ("physical_element", PHYSICAL_CATEGORY),
            ("functional_element", FUNCTIONAL_CATEGORY),
            ("product_as_individual", INDIVIDUAL_CATEGORY),
        ];
        kinds
            .iter()
            .filter(|kind| instance.is(kind.0))
            .try_for_each(|kind| self.to.categorize(product, kind.1))?;
        self.pair(source, product, "product part physical_element functional_element product_as_individual")
    }

    /// ISO/TS 10303-1016 and -1017: one instance for the category and its assignment.
    fn category_assignment(&mut self, source: Ref<a::ProductCategoryAssignment>) -> Result<()> {
        let from = self.from;
        let category = source.category(self.from)?;
        let products =
            source.products(from)?.into_iter().map(|product| self.of(product)).collect::<Result<_>>()?;
        let new = m::ProductRelatedProductCategory::new(category.name(from)?, products);
        let new = self.add(
            source,
            m::ProductRelatedProductCategory { description: text(category.description(from)?), ..new },
        )?;
        self.ledger.cover(self.source(category)?, "product_category");
        self.to.id(new, category.id(from)?)
    }

    fn category(&mut self, source: Ref<a::ProductCategory>) -> Result<()> {
        if self.ledger.is_accounted(self.source(source)?) {
            return Ok(());
        }
        let new = m::ProductCategory {
            name: source.name(self.from)?.into(),
            description: text(source.description(self.from)?),
        };
        let new = self.add(source, new)?;
        self.to.id(new, source.id(self.from)?)
    }

    /// ISO/TS 10303-1018. Its kind follows from that of its product.
    fn version(&mut self, source: Ref<a::ProductVersion>) -> Result<()> {
        let new = m::ProductDefinitionFormation::new(
            source.id(self.from)?,
            self.of(source.of_product(self.from)?)?,
        );
        let new = self.to.model.insert(m::ProductDefinitionFormation {
            description: text(source.description(self.from)?),
            ..new
        })?;
        self.pair(
            source,
            new,
            "product_version part_version physical_element_version functional_element_version",
        )
    }

    /// ISO/TS 10303-1019. The description goes with the application, since the name says what kind the definitions are.
    fn context(
        &mut self,
        source: Ref<a::ViewDefinitionContext>,
        name: &'m str,
    ) -> Result<Ref<m::ProductDefinitionContext>> {
        if let Some(&known) = self.contexts.get(&(source, name)) {
            return Ok(known);
        }
        let application = match self.of(source) {
            Ok(known) => known,
            Err(_) => {
                let application =
                    self.add(source, m::ApplicationContext::new(source.application_domain(self.from)?))?;
                self.to.description(application, source.description(self.from)?).map(|()| application)?
            }
        };
        let context = self.to.model.insert(m::ProductDefinitionContext::new(
            name,
            application,
            source.life_cycle_stage(self.from)?,
        ))?;
        Ok(*self.contexts.entry((source, name)).or_insert(context))
    }

    fn unused_context(&mut self, source: Ref<a::ViewDefinitionContext>) -> Result<()> {
        if self.ledger.is_accounted(self.source(source)?) {
            Ok(())
        } else {
            self.context(source, "").map(drop)
        }
    }

    /// ISO/TS 10303-1019, -1023, -1063, -1215 and -1216.
    fn view(&mut self, source: Ref<a::ProductViewDefinition>) -> Result<()> {
        let from = self.from;
        let instance = self.source(source)?;
        let kinds = [
            ("product_occurrence", OCCURRENCE_CONTEXT),
            ("physical_element_definition", PHYSICAL_CONTEXT),
            ("functional_element_definition", FUNCTIONAL_CONTEXT),
            ("part_view_definition", PART_CONTEXT),
        ];
        let kind = kinds.into_iter().find(|kind| instance.is(kind.0)).unwrap_or_default();
        let context = self.context(source.initial_context(from)?, kind.1)?;
        let new =
            m::ProductDefinition::new(source.id(from)?, self.of(source.defined_version(from)?)?, context);
        let new = self.to.model.insert(m::ProductDefinition {
            description: text(source.additional_characterization(from)?),
            ..new
        })?;
        self.ledger.report_loss(
            instance,
            "additional_contexts",
            !source.additional_contexts(from)?.is_empty(),
        );
        if kind.1 != OCCURRENCE_CONTEXT {
            self.to.name(new, source.name(from)?)?;
        }
        let occurrences =
            "definition_based_part_occurrence single_instance quantified_instance selected_instance";
        self.pair(
            source,
            new,
            &format!("product_view_definition part_view_definition {} {occurrences}", kind.0),
        )
    }

    /// ISO/TS 10303-1041.
    fn view_relationship(&mut self, source: Ref<a::ViewDefinitionRelationship>) -> Result<()> {
        let link = self.from.get(source)?;
        let [id, name] = [&link.id, &link.relation_type].map(|text| or_no_value(text.as_deref()));
        let relating = self.of(link.relating_view)?;
        let related = self.of(link.related_view)?;
        let description = text(link.description.as_deref());
        let mut new = Complex::new(m::ProductDefinitionRelationship {
            description: description.clone(),
            ..m::ProductDefinitionRelationship::new(id, name, relating, related)
        });
        if self.source(source)?.is("view_definition_usage") {
            new = new.and(m::ProductDefinitionUsage {
                description,
                ..m::ProductDefinitionUsage::new(id, name, relating, related)
            });
        }
        let new = self.to.model.insert_complex(new)?;
        self.pair(source, new, "view_definition_relationship view_definition_usage")
    }

    /// ISO/TS 10303-1063, as 5.1.2.4 of -1109 needs it.
    fn occurrence(&mut self, source: Ref<a::DefinitionBasedProductOccurrence>) -> Result<()> {
        let from = self.from;
        let instance = self.source(source)?;
        let definition = self.of::<m::ProductDefinition>(source)?;
        if Reading::new(self.to.model).links_to(definition, DEFINITION_LINK)?.is_empty() {
            let part = self.of(source.derived_from(from)?)?;
            self.to.model.insert(m::ProductDefinitionRelationship::new(
                "",
                DEFINITION_LINK,
                part,
                definition,
            ))?;
        }
        let kinds = [
            ("single_instance", SINGLE),
            ("quantified_instance", QUANTIFIED),
            ("selected_instance", SELECTED),
        ];
        self.to.name(definition, kinds.into_iter().find(|kind| instance.is(kind.0)).map(|kind| kind.1))?;
        if let Some(name) = source.name(from)? {
            let property = m::PropertyDefinition::new(
                OCCURRENCE_NAME,
                m::CharacterizedProductDefinition::from(definition),
            );
            self.to.model.insert(m::PropertyDefinition { description: Some(name.into()), ..property })?;
        }

        let MeasureNames { property, representation, measure } =
            if instance.is("selected_instance") { SELECTION } else { QUANTITY };
        let mut items = Vec::new();
        if let Some(a::ExtendedValueWithUnit::ValueWithUnit(quantity)) = source.occurrence_quantity(from)? {
            let (value, unit) = self.value(quantity)?;
            items.push(
                self.to.model.insert(m::MeasureRepresentationItem::new(measure, value, unit))?.upcast(),
            );
            self.ledger.cover(self.source(quantity)?, "value_with_unit");
        }
        if let Some(criterion) = source.quantity_criterion(from)? {
            items.push(
                self.to.model.insert(m::DescriptiveRepresentationItem::new(CRITERION, criterion))?.upcast(),
            );
        }
        if items.is_empty() {
            Ok(())
        } else {
            self.to.property(definition, [property, representation], items)
        }
    }
}
