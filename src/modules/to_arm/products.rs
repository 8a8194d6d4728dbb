//! Products, versions, definitions and occurrences, as the modules that define them map them.

use express_runtime::{Complex, Ref, Result};

use super::Mapper;
use crate::module_words::*;
use crate::modules::mim::owned;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

const CONTEXTS: [&str; 6] =
    ["", SOLUTION_CONTEXT, PHYSICAL_CONTEXT, FUNCTIONAL_CONTEXT, PART_CONTEXT, OCCURRENCE_CONTEXT];

impl<'m> Mapper<'m> {
    pub(super) fn products(&mut self) {
        self.each::<_, a::Organization>(Mapper::organization);
        self.each::<_, a::Market>(Mapper::market);
        self.each::<_, a::ProductConcept>(Mapper::concept);
        self.each::<_, a::Product>(Mapper::product);
        self.each::<_, a::ProductCategory>(Mapper::category);
        self.each::<_, a::ProductVersion>(Mapper::version);
        self.each::<_, a::ProductViewDefinition>(Mapper::view);
        self.each::<_, a::ProductOccurrence>(Mapper::occurrence);
    }

    /// ISO/TS 10303-1011.
    fn organization(&mut self, source: Ref<m::Organization>) -> Result<()> {
        self.report_unmapped(source, &["description"], "")?;
        self.add(
            source,
            a::Organization { id: owned(source.id(self.from)?), name: source.name(self.from)?.to_owned() },
        )
    }

    /// ISO/TS 10303-1060.
    fn market(&mut self, source: Ref<m::ProductConceptContext>) -> Result<()> {
        self.read.take(source.frame_of_reference(self.from)?)?;
        match if_value(source.name(self.from)?) {
            Some(name) => self.add(
                source,
                a::Market { name, market_segment_type: if_value(source.market_segment_type(self.from)?) },
            ),
            None => self.read.take(source).map(drop),
        }
    }

    fn concept(&mut self, source: Ref<m::ProductConcept>) -> Result<()> {
        let m::ProductConcept { id, name, description, market_context } = self.from.get(source)?;
        let target_market = self.of(market_context).ok();
        self.add(
            source,
            a::ProductConcept {
                id: id.0,
                name: name.0,
                description: description.map(|text| text.0),
                target_market,
            },
        )
    }

    /// Every product needs one in the MIM, and the ARM has none.
    pub(super) fn product_contexts(&mut self, product: Ref<m::Product>) -> Result<()> {
        for context in product.frame_of_reference(self.from)? {
            if !self.ledger.is_accounted(self.source(context)?) {
                self.report_unmapped(context, &["name", "discipline_type"], "")?;
                self.ledger.cover(self.source(context)?, "product_context");
                self.read.take(context.frame_of_reference(self.from)?)?;
            }
        }
        Ok(())
    }

    /// The names of its categories, and of the contexts of its definitions. Files often have only the second.
    fn category_and_context_names(&self, product: Ref<m::Product>) -> Result<Vec<&'m str>> {
        let from = self.from;
        let mut names = from
            .referrers::<m::ProductRelatedProductCategory>(product)?
            .into_iter()
            .map(|category| category.name(from))
            .collect::<Result<Vec<_>>>()?;
        for version in from.referrers::<m::ProductDefinitionFormation>(product)? {
            for definition in from.referrers::<m::ProductDefinition>(version)? {
                names.push(self.read.context_name(definition)?);
            }
        }
        Ok(names)
    }

    /// ISO/TS 10303-1017, -1022, -1164, -1215 and -1216.
    fn product(&mut self, source: Ref<m::Product>) -> Result<()> {
        let names = self.category_and_context_names(source)?;
        let is = |entity, wanted: &[&str]| {
            self.target.entity(entity).is_ok() && wanted.iter().any(|sign| names.contains(sign))
        };
        if is("alternative_solution", &[SOLUTION_CONTEXT]) {
            return Ok(());
        }
        let id = source.id(self.from)?.to_owned();
        let name = if_value(source.name(self.from)?);
        let description = owned(source.description(self.from)?);
        macro_rules! as_a {
            ($entity:ident) => {
                a::$entity { id: id.clone(), name: name.clone(), description: description.clone() }
            };
        }
        let mut new = Complex::new(as_a!(Product));
        let is_categorized = is("part", &PART_CATEGORIES);
        let is_part = is_categorized || is("part", &[PART_CONTEXT, OCCURRENCE_CONTEXT]);
        if is_part {
            new = new.and(as_a!(Part));
        }
        if is("physical_element", &[PHYSICAL_CATEGORY, PHYSICAL_CONTEXT]) {
            new = new.and(as_a!(PhysicalElement));
        }
        if is("functional_element", &[FUNCTIONAL_CATEGORY, FUNCTIONAL_CONTEXT]) {
            new = new.and(as_a!(FunctionalElement));
        }
        if is("product_as_individual", &[INDIVIDUAL_CATEGORY]) {
            new = new.and(as_a!(ProductAsIndividual));
        }
        let new = self.to.insert_complex(new)?;
        if is_part && !is_categorized {
            let category = self.shared_category([None, Some(PART_CATEGORIES[0]), None])?;
            self.to.insert(a::ProductCategoryAssignment { category, products: vec![new] })?;
        }
        self.product_contexts(source).and(self.pair(source, new, "product"))
    }

    fn shared_category(
        &mut self,
        key @ [id, name, description]: [Option<&'m str>; 3],
    ) -> Result<Ref<a::ProductCategory>> {
        let category = a::ProductCategory {
            id: owned(id),
            name: name.unwrap_or_default().to_owned(),
            description: owned(description),
        };
        let category = self.categories.get(&key).copied().map_or_else(|| self.to.insert(category), Ok)?;
        Ok(*self.categories.entry(key).or_insert(category))
    }

    /// ISO/TS 10303-1016 and -1017. One that only tells an entity has become that entity.
    fn category(&mut self, source: Ref<m::ProductCategory>) -> Result<()> {
        let id = self.read.id(source)?;
        let name = source.name(self.from)?;
        let description = source.description(self.from)?;
        let Some(assignment) = self.from.downcast::<m::ProductRelatedProductCategory>(source) else {
            return self.add(
                source,
                a::ProductCategory { id: owned(id), name: name.to_owned(), description: owned(description) },
            );
        };
        let kinds = [
            (SOLUTION_CATEGORY, "alternative_solution"),
            (PHYSICAL_CATEGORY, "physical_element"),
            (FUNCTIONAL_CATEGORY, "functional_element"),
            (INDIVIDUAL_CATEGORY, "product_as_individual"),
        ];
        if kinds.iter().any(|kind| kind.0 == name && self.target.entity(kind.1).is_ok())
            && id.or(description).is_none()
        {
            return self.read.take(source).map(drop);
        }
        let products = assignment
            .products(self.from)?
            .into_iter()
            .map(|product| self.of(product))
            .collect::<Result<_>>()?;
        let category = self.shared_category([id, Some(name), description])?;
        self.add(assignment, a::ProductCategoryAssignment { category, products })
    }

    /// ISO/TS 10303-1018. That of a solution has no product here, and comes later.
    fn version(&mut self, source: Ref<m::ProductDefinitionFormation>) -> Result<()> {
        let id = source.id(self.from)?.to_owned();
        let description = owned(source.description(self.from)?);
        let Ok(product) = self.of::<a::Product>(source.of_product(self.from)?) else { return Ok(()) };
        let mut new = Complex::new(a::ProductVersion {
            id: id.clone(),
            description: description.clone(),
            of_product: product,
        });
        macro_rules! if_of_its_product {
            ($($entity:ident)*) => {$(
                if let Some(of_product) = self.to.downcast(product) {
                    new = new.and(a::$entity { id: id.clone(), description: description.clone(), of_product });
                }
            )*};
        }
        if_of_its_product!(PartVersion PhysicalElementVersion FunctionalElementVersion);
        let new = self.to.insert_complex(new)?;
        self.pair(source, new, "product_definition_formation")
    }

    /// ISO/TS 10303-1019. A name that does not tell the kind of its definitions is its description.
    pub(super) fn context(
        &mut self,
        source: Ref<m::ProductDefinitionContext>,
    ) -> Result<Ref<a::ViewDefinitionContext>> {
        let from = self.from;
        let application = self.read.take(source)?.frame_of_reference(from)?;
        self.read.take(application)?;
        let description = self
            .read
            .description(application)?
            .or(Some(source.name(from)?).filter(|name| !CONTEXTS.contains(name)));
        let key = (application, source.life_cycle_stage(from)?, description);
        let new = a::ViewDefinitionContext {
            description: owned(description),
            ..a::ViewDefinitionContext::new(application.application(from)?, key.1)
        };
        let context = self.contexts.get(&key).copied().map_or_else(|| self.to.insert(new), Ok)?;
        Ok(*self.contexts.entry(key).or_insert(context))
    }

    fn plain_view(&mut self, source: Ref<m::ProductDefinition>) -> Result<a::ProductViewDefinition> {
        let definition = self.from.get(source)?;
        let version = self.of(definition.formation)?;
        let context = self.context(definition.frame_of_reference)?;
        let new = a::ProductViewDefinition::new(definition.id.0, context, Vec::new(), version);
        Ok(a::ProductViewDefinition {
            name: owned(self.read.name(source)?),
            additional_characterization: definition.description.map(|text| text.0),
            ..new
        })
    }

    /// ISO/TS 10303-1019, -1023, -1215 and -1216.
    fn view(&mut self, source: Ref<m::ProductDefinition>) -> Result<()> {
        let context = self.read.context_name(source)?;
        if [SOLUTION_CONTEXT, OCCURRENCE_CONTEXT].contains(&context) {
            return Ok(());
        }
        let view = self.plain_view(source)?;
        let mut new = Complex::new(view.clone());
        macro_rules! if_of_its_version {
            ($($entity:ident if $holds:expr;)*) => {$(
                if let Some(defined_version) = self.to.downcast(view.defined_version).filter(|_| $holds) {
                    let a::ProductViewDefinition { id, name, additional_characterization, initial_context, additional_contexts, .. } = view.clone();
                    new = new.and(a::$entity { id, name, additional_characterization, initial_context, additional_contexts, defined_version });
                }
            )*};
        }
        if_of_its_version! {
            PartViewDefinition if true;
            PhysicalElementDefinition if context == PHYSICAL_CONTEXT;
            FunctionalElementDefinition if context == FUNCTIONAL_CONTEXT;
        }
        let new = self.to.insert_complex(new)?;
        self.pair(source, new, "product_definition")
    }

    /// ISO/TS 10303-1063.
    fn occurrence(&mut self, source: Ref<m::ProductDefinition>) -> Result<()> {
        let from = self.from;
        if self.read.context_name(source)? != OCCURRENCE_CONTEXT {
            return Ok(());
        }
        let link = self.read.occurrence_link(source)?;
        let view = self.plain_view(source)?;
        let kind = view.name.clone().filter(|name| [SINGLE, QUANTIFIED, SELECTED].contains(&name.as_str()));
        let named = self.read.user(source, |property: Ref<m::PropertyDefinition>| {
            Ok(property.name(from)? == OCCURRENCE_NAME)
        })?;
        let name = owned(named.map(|property| property.description(from)).transpose()?.flatten())
            .or(view.name.clone().filter(|_| kind.is_none()));
        let MeasureNames { representation, measure, .. } =
            if kind.as_deref() == Some(SELECTED) { SELECTION } else { QUANTITY };
        let items = self.read.items(source, representation)?;
        let quantity = self.read.item(&items, measure)?.map(|measure| self.measure(measure)).transpose()?;
        let criterion = self
            .read
            .item::<m::DescriptiveRepresentationItem>(&items, CRITERION)?
            .map(|text| text.description(from))
            .transpose()?;

        macro_rules! as_a {
            ($entity:ident, $quantity:expr $(, $more:ident: $value:expr)?) => {
                a::$entity {
                    id: view.id.clone(),
                    name: name.clone(),
                    additional_characterization: view.additional_characterization.clone(),
                    initial_context: view.initial_context,
                    additional_contexts: Vec::new(),
                    defined_version: view.defined_version,
                    occurrence_quantity: $quantity,
                    quantity_criterion: owned(criterion),
                    $($more: $value)?
                }
            };
        }
        let new = Complex::new(
            as_a!(DefinitionBasedPartOccurrence, quantity.map(Into::into), derived_from: self.of(link.relating_product_definition(from)?)?),
        );
        let new = match (kind.as_deref(), quantity) {
            (Some(SINGLE), _) => new.and(as_a!(SingleInstance, quantity.map(Into::into))),
            (Some(SELECTED), _) => new.and(as_a!(SelectedInstance, quantity.map(Into::into))),
            (Some(_), Some(quantity)) => new.and(as_a!(QuantifiedInstance, quantity)),
            (Some(_), None) => {
                return crate::modules::mim::fault(format!(
                    "a '{QUANTIFIED}' has the property '{}' (ISO/TS 10303-1063)",
                    QUANTITY.property
                ));
            }
            (None, _) => new,
        };
        let new = self.to.insert_complex(new)?;
        // The ARM wants a relationship that leads to each occurrence. If this link is the only one, it is that too.
        let is_context = |other: Ref<m::ProductDefinitionRelationship>| {
            Ok(other != link
                && other.related_product_definition(from)? == source
                && other.name(from)? != REALIZATION)
        };
        if link.id(from)?.is_empty()
            && link.description(from)?.is_none()
            && !self.read.users(source, is_context)?.is_empty()
        {
            self.read.take(link)?;
        }
        self.pair(source, new, "product_definition")
    }

    /// ISO/TS 10303-1041.
    pub(super) fn view_relationship(&mut self, source: Ref<m::ProductDefinitionRelationship>) -> Result<()> {
        let link = self.from.get(source)?;
        let id = if_value(&link.id);
        let relation_type = if_value(&link.name);
        let description = link.description.map(|text| text.0);
        let relating_view = self.of(link.relating_product_definition)?;
        let related_view = self.of(link.related_product_definition)?;
        let new: Ref<a::ViewDefinitionRelationship> =
            match self.from.downcast::<m::ProductDefinitionUsage>(source) {
                Some(_) => self
                    .to
                    .insert(a::ViewDefinitionUsage {
                        id,
                        relation_type,
                        description,
                        relating_view,
                        related_view,
                    })?
                    .upcast(),
                None => self.to.insert(a::ViewDefinitionRelationship {
                    id,
                    relation_type,
                    description,
                    relating_view,
                    related_view,
                })?,
            };
        self.pair(source, new, "product_definition_relationship product_definition_usage")
    }
}
