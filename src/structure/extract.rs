//! From the instances of one model to items and links.

use std::collections::{HashMap, HashSet};

use express_runtime::Result;

use super::effectivity::{Effectivities, natural_order};
use super::{Document as Paper, Filter, Item, ItemId, Link, Organization as Party, Quantity, Relation};
use crate::gost_r_2_525::*;

const DESIGN_CONTEXT: &str = "конструктивная структура";

pub(super) struct Extracted {
    pub items: Vec<Item>,
    /// The names of the contexts that the model has.
    pub contexts: Vec<String>,
}

/// A label that is only shown. CAD systems write `$` for those that they do not use.
fn shown(text: Result<&str>) -> String {
    text.unwrap_or_default().to_owned()
}

/// The name and life cycle stage of a definition's context, in lower case.
fn context_names(model: &Model, definition: Ref<ProductDefinition>) -> [String; 2] {
    // AP203 has its own subtype of the context, which these bindings do not know.
    let names = definition
        .frame_of_reference(model)
        .map(|context| [context.name(model), context.life_cycle_stage(model)].map(shown));
    names.unwrap_or_default().map(|name| name.trim().to_lowercase())
}

fn is_design(names: &[String; 2]) -> bool {
    names.iter().any(|name| name.starts_with(DESIGN_CONTEXT))
}

pub(super) fn extract(model: &Model, filter: &Filter) -> Result<Extracted> {
    let definitions: Vec<_> = model
        .iter::<ProductDefinition>()
        .map(|definition| (definition, context_names(model, definition)))
        .collect();
    let wanted = filter.context.as_ref().map(|wanted| wanted.trim().to_lowercase());
    let has_design = definitions.iter().any(|(_, names)| is_design(names));
    let is_wanted = |names: &[String; 2]| match &wanted {
        Some(wanted) => names.contains(wanted) || wanted == DESIGN_CONTEXT && is_design(names),
        None => is_design(names) || !has_design,
    };
    let mut reader = Reader {
        model,
        effectivities: Effectivities::new(model, filter),
        items: Vec::new(),
        definitions: Vec::new(),
        ids: HashMap::new(),
    };
    for (definition, _) in definitions.iter().filter(|(_, names)| is_wanted(names)) {
        reader.item(*definition)?;
    }
    // A usage that cannot be read might belong anywhere, so it is an error wherever it is.
    for usage in model.iter::<ProductDefinitionUsage>() {
        usage.relating_product_definition(model)?;
    }
    // A component may be defined in another context, and is then added on the way.
    let mut next = 0;
    while let Some(&definition) = reader.definitions.get(next) {
        reader.link(ItemId(next), definition)?;
        next += 1;
    }
    let contexts: HashSet<_> =
        definitions.into_iter().flat_map(|entry| entry.1).filter(|name| !name.is_empty()).collect();
    Ok(Extracted { items: reader.items, contexts: contexts.into_iter().collect() })
}

struct Reader<'a> {
    model: &'a Model,
    effectivities: Effectivities<'a>,
    items: Vec<Item>,
    /// By item.
    definitions: Vec<Ref<ProductDefinition>>,
    ids: HashMap<Ref<ProductDefinition>, ItemId>,
}

type Usage = Ref<AssemblyComponentUsage>;

impl Reader<'_> {
    fn item(&mut self, definition: Ref<ProductDefinition>) -> Result<ItemId> {
        if let Some(&known) = self.ids.get(&definition) {
            return Ok(known);
        }
        let model = self.model;
        let version = definition.formation(model)?;
        let product = version.of_product(model)?;
        let kind =
            model.downcast::<EskdProduct>(product).map(|product| product.product_type(model)).transpose()?;
        let (source, is_standard) = self.sourcing(version)?;
        let context = context_names(model, definition);
        self.items.push(Item {
            designation: shown(product.id(model)),
            name: shown(product.name(model)),
            version: shown(version.id(model)),
            kind: kind.unwrap_or(EskdProductType::Part),
            source,
            is_standard,
            documents: self.documents(product, version, definition)?,
            organizations: self.organizations(product, version, definition)?,
            instances: [model.inspect(definition)?.name(), model.inspect(product)?.name()],
            states_kind: kind.is_some(),
            context: if is_design(&context) { DESIGN_CONTEXT.to_owned() } else { context.join("\n") },
            links: Vec::new(),
            is_assembly: false,
            is_used: false,
        });
        self.definitions.push(definition);
        Ok(*self.ids.entry(definition).or_insert(ItemId(self.items.len() - 1)))
    }

    fn sourcing(&self, version: Ref<ProductDefinitionFormation>) -> Result<(Option<EskdSource>, bool)> {
        let model = self.model;
        if let Some(eskd) = model.downcast::<EskdProductDefinitionFormation>(version) {
            return Ok((eskd.make_or_buy(model)?, eskd.standard(model)?));
        }
        let source = model
            .downcast::<ProductDefinitionFormationWithSpecifiedSource>(version)
            .and_then(|iso| iso.make_or_buy(model).ok());
        let source = source.map(|source| match source {
            Source::Made => EskdSource::Made,
            Source::Bought => EskdSource::Bought,
            Source::NotKnown => EskdSource::NotKnown,
        });
        Ok((source, false))
    }

    fn documents(
        &self,
        product: Ref<Product>,
        version: Ref<ProductDefinitionFormation>,
        definition: Ref<ProductDefinition>,
    ) -> Result<Vec<Paper>> {
        let (model, role) = (self.model, DocumentProductAssociation::RELATED_PRODUCT);
        let associations = [
            model.referrers_by(role, product)?,
            model.referrers_by(role, version)?,
            model.referrers_by(role, definition)?,
        ];
        // A CAD system's document may be of an entity that these bindings do not know.
        let associated = associations
            .into_iter()
            .flatten()
            .filter_map(|association| association.relating_document(model).ok());
        let listed = model
            .downcast::<ProductDefinitionWithAssociatedDocuments>(definition)
            .and_then(|with| with.documentation_ids(model).ok());
        let mut seen = HashSet::new();
        let paper = |document: Ref<Document>| Paper {
            designation: shown(document.id(model)),
            name: shown(document.name(model)),
            version: model
                .downcast::<EskdDocumentVersion>(document)
                .map(|eskd| shown(eskd.version(model)))
                .unwrap_or_default(),
            kind: shown(document.kind(model).and_then(|kind| kind.product_data_type(model))),
        };
        Ok(associated
            .chain(listed.unwrap_or_default())
            .filter(|&document| seen.insert(document))
            .map(paper)
            .collect())
    }

    fn organizations(
        &self,
        product: Ref<Product>,
        version: Ref<ProductDefinitionFormation>,
        definition: Ref<ProductDefinition>,
    ) -> Result<Vec<Party>> {
        let (model, role) = (self.model, EskdOrganizationProductAssignment::ASSIGNED_PRODUCT);
        let assignments = [
            model.referrers_by(role, product)?,
            model.referrers_by(role, version)?,
            model.referrers_by(role, definition)?,
        ];
        let party = |assignment: Ref<EskdOrganizationProductAssignment>| Party {
            name: shown(
                assignment.assigned_organization(model).and_then(|organization| organization.name(model)),
            ),
            role: shown(assignment.role(model).and_then(|role| role.name(model))),
        };
        Ok(assignments.into_iter().flatten().map(party).collect())
    }

    fn link(&mut self, parent: ItemId, definition: Ref<ProductDefinition>) -> Result<()> {
        let model = self.model;
        let mut usages =
            model.referrers_by(AssemblyComponentUsage::RELATING_PRODUCT_DEFINITION, definition)?;
        // These two speak of components further down, which are counted where they are used.
        usages.retain(|&usage| {
            model.downcast::<PromissoryUsageOccurrence>(usage).is_none()
                && model.downcast::<SpecifiedHigherUsageOccurrence>(usage).is_none()
        });
        let is_assembly = !usages.is_empty();
        let mut groups = Vec::new();
        for (base, substitutes) in self.with_substitutes(usages)? {
            let mut group = vec![self.component(base, Relation::Component, None)?];
            for (substitute, ranking) in substitutes {
                group.push(self.component(substitute, Relation::Substitute, ranking)?);
            }
            // The substitutes of a usage that is not effective have nothing to replace.
            groups.extend(group[0].is_some().then(|| group.into_iter().flatten().collect::<Vec<_>>()));
        }
        let has_no_position = |group: &[Link]| group[0].position.trim().is_empty();
        groups.sort_by(|a, b| {
            has_no_position(a)
                .cmp(&has_no_position(b))
                .then_with(|| natural_order(&a[0].position, &b[0].position))
        });
        let mut materials = Vec::new();
        for option in model.referrers_by(MakeFromUsageOption::RELATING_PRODUCT_DEFINITION, definition)? {
            let (quantity, ranking) =
                (Quantity::of(model, option.quantity(model)?)?, Some(option.ranking(model)?));
            let to = self.effective_child(option.upcast())?;
            materials.extend(to.map(|to| Link {
                to,
                relation: Relation::Material,
                position: String::new(),
                quantity,
                ranking,
            }));
        }
        materials.sort_by_key(|link| link.ranking);
        let item = &mut self.items[parent.0];
        (item.links, item.is_assembly) =
            (groups.into_iter().flatten().chain(materials).collect(), is_assembly);
        Ok(())
    }

    fn effective_child(&mut self, usage: Ref<ProductDefinitionRelationship>) -> Result<Option<ItemId>> {
        let child = self.item(usage.related_product_definition(self.model)?)?;
        self.items[child.0].is_used = true;
        Ok(self.effectivities.allow(usage)?.then_some(child))
    }

    fn component(&mut self, usage: Usage, relation: Relation, ranking: Option<i64>) -> Result<Option<Link>> {
        let model = self.model;
        let quantity = match model.downcast::<QuantifiedAssemblyComponentUsage>(usage) {
            Some(quantified) => Quantity::of(model, quantified.quantity(model)?)?,
            None => Quantity::ONE,
        };
        let position = usage.reference_designator(model)?.unwrap_or_default().to_owned();
        Ok(self.effective_child(usage.upcast())?.map(|to| Link { to, relation, position, quantity, ranking }))
    }

    /// The usages that count, each with those that may replace it, directly or through others. Of
    /// usages that may replace each other, the first counts.
    #[expect(clippy::type_complexity, reason = "it is taken apart at once")]
    fn with_substitutes(&self, usages: Vec<Usage>) -> Result<Vec<(Usage, Vec<(Usage, Option<i64>)>)>> {
        let model = self.model;
        let siblings: HashSet<_> = usages.iter().copied().collect();
        let mut replacements: HashMap<Usage, Vec<(Usage, Option<i64>)>> = HashMap::new();
        for &base in &usages {
            for link in model.referrers_by(AssemblyComponentUsageSubstitute::BASE, base)? {
                let ranked = model.downcast::<AssemblyComponentUsageSubstituteWithRanking>(link);
                let entry =
                    (link.substitute(model)?, ranked.map(|ranked| ranked.ranking(model)).transpose()?);
                replacements.entry(base).or_default().extend(siblings.contains(&entry.0).then_some(entry));
            }
        }
        let replacing: HashSet<_> = replacements.values().flatten().map(|entry| entry.0).collect();
        let (bases, others): (Vec<_>, Vec<_>) =
            usages.into_iter().partition(|usage| !replacing.contains(usage));
        let (mut groups, mut placed) = (Vec::new(), HashSet::new());
        for base in bases.into_iter().chain(others) {
            if placed.contains(&base) {
                continue;
            }
            let (mut found, mut seen, mut pending) = (Vec::new(), HashSet::from([base]), vec![base]);
            while let Some(replaced) = pending.pop() {
                for &entry in
                    replacements.get(&replaced).into_iter().flatten().filter(|entry| seen.insert(entry.0))
                {
                    found.push(entry);
                    pending.extend(placed.insert(entry.0).then_some(entry.0));
                }
            }
            found.sort_by_key(|entry| entry.1.unwrap_or(i64::MAX));
            groups.push((base, found));
        }
        Ok(groups)
    }
}
