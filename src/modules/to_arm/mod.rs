//! From the MIM to the ARM. Each step maps all instances of one entity, after those that they refer to.

mod facts;
mod measures;
mod products;

use std::collections::{HashMap, HashSet};

use express_runtime::{Complex, Concrete, Entity, Instance, Ref, Result, Schema};

use super::mapping::Ledger;
use super::mim::{Mim, Reading, fault, owned};
use crate::module_words::*;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

trait Arm: Entity<Bindings = a::Bindings> {}

impl<T: Entity<Bindings = a::Bindings>> Arm for T {}

type ApplicationStageDescription<'m> = (Ref<m::ApplicationContext>, &'m str, Option<&'m str>);

struct Mapper<'m> {
    from: &'m m::Model,
    read: Reading<'m>,
    to: a::Model,
    /// The ARM of one module lacks the entities of the other.
    target: &'m Schema,
    ledger: Ledger,
    contexts: HashMap<ApplicationStageDescription<'m>, Ref<a::ViewDefinitionContext>>,
    /// By id, name and description.
    categories: HashMap<[Option<&'m str>; 3], Ref<a::ProductCategory>>,
    /// The solutions that have been tried.
    solutions: HashSet<Ref<m::ProductDefinition>>,
}

pub(super) fn map(from: &m::Model, target: &Schema) -> (a::Model, Ledger) {
    let mut mapper = Mapper {
        from,
        read: Reading::new(from),
        to: a::Model::new(),
        target,
        ledger: Ledger::default(),
        contexts: HashMap::new(),
        categories: HashMap::new(),
        solutions: HashSet::new(),
    };
    mapper.dates();
    mapper.products();
    // ISO/TS 10303-1109.
    mapper.each::<_, a::AlternativeSolution>(Mapper::solution_with_its_bases);
    mapper.each::<_, a::SolutionElement>(Mapper::solution_element);
    mapper.each::<_, a::ViewDefinitionRelationship>(Mapper::view_relationship);
    // ISO/TS 10303-1278.
    mapper.each::<_, a::ProductGroup>(Mapper::group);
    mapper.each::<_, a::ProductGroupMembership>(Mapper::membership);
    mapper.each::<_, a::ProductGroupRelationship>(Mapper::group_relationship);
    mapper.facts();
    mapper.unused_measures();
    (mapper.to, mapper.ledger)
}

impl<'m> Mapper<'m> {
    /// For the instances that no earlier step has accounted for, if the target has an `R`.
    fn each<T: Mim, R: Arm>(&mut self, map: fn(&mut Self, Ref<T>) -> Result<()>) {
        let from = self.from;
        for source in from.iter::<T>().filter(|_| self.target.entity(R::NAME).is_ok()).collect::<Vec<_>>() {
            let Some(instance) =
                from.inspect(source).ok().filter(|&instance| !self.ledger.is_accounted(instance))
            else {
                continue;
            };
            let outcome = map(self, source);
            self.ledger.account(self.read.taken.drain(..));
            self.ledger.conclude(instance, self.to.len(), outcome);
        }
    }

    fn source(&self, source: Ref<impl Mim>) -> Result<Instance<'m>> {
        self.from.inspect(source)
    }

    /// What an instance has become.
    fn of<T: Arm>(&self, source: Ref<impl Mim>) -> Result<Ref<T>> {
        self.ledger.counterpart(self.source(source)?, &self.to)
    }

    fn pair<T: Arm>(&mut self, source: Ref<impl Mim>, counterpart: Ref<T>, covered: &str) -> Result<()> {
        self.ledger.pair(self.source(source)?, self.to.inspect(counterpart)?, covered);
        Ok(())
    }

    /// Adds the counterpart of an instance that has no subtype to lose.
    fn add<S: Mim, T: Arm + Concrete>(&mut self, source: Ref<S>, value: T) -> Result<()> {
        let counterpart = self.to.insert(value)?;
        self.pair(source, counterpart, S::NAME)
    }

    /// Takes note of the attributes of an instance that the ARM has no place for. A label that is empty, or says
    /// what `known` does, is no loss.
    fn report_unmapped(&mut self, source: Ref<impl Mim>, attributes: &[&str], known: &str) -> Result<()> {
        let instance = self.source(source)?;
        for &name in attributes {
            let value = instance.get(name)?;
            let is_optional = instance.attributes().iter().any(|one| one.name == name && one.is_optional);
            let says_something =
                value.as_str().is_some_and(|text| !["", known].contains(&text) && if_value(text).is_some());
            self.ledger.report_loss(instance, name, says_something && is_optional);
            self.ledger.report_lost_label(instance, name, says_something && !is_optional);
        }
        Ok(())
    }

    /// An instance can only refer to one that is there, so bases come first.
    fn solution_with_its_bases(&mut self, source: Ref<m::ProductDefinition>) -> Result<()> {
        let mut chain = Vec::new();
        let mut next = source;
        while self.read.context_name(next)? == SOLUTION_CONTEXT && self.solutions.insert(next) {
            chain.push(next);
            let Ok(solution) = Reading::new(self.from).solution(next) else { break };
            next = solution.base;
        }
        for definition in chain.into_iter().rev() {
            let outcome = self.solution(definition);
            self.ledger.conclude(self.source(definition)?, self.to.len(), outcome);
        }
        Ok(())
    }

    /// 5.1.1, 5.1.3 and 5.1.4. Its counterpart here is its definition, which all paths lead through.
    fn solution(&mut self, source: Ref<m::ProductDefinition>) -> Result<()> {
        let from = self.from;
        let version = source.formation(self.from)?;
        let product = version.of_product(from)?;
        let solution = self.read.solution(source)?;
        let id = solution.id;
        let version_id = solution.version;
        let base_element = self.requirement(solution.base)?;
        self.report_unmapped(source, &["id", "description"], &id)?;
        self.report_unmapped(self.read.links_to(source, BASE_LINK)?[0], &["id", "description"], "")?;
        self.ledger.report_loss(
            self.source(version)?,
            "description",
            solution.description.is_none() && version.description(from)?.is_some(),
        );
        if !self.ledger.is_accounted(self.source(product)?) {
            self.report_unmapped(product, &["name", "description"], &id)?;
            self.ledger.cover(self.source(product)?, "product");
            self.product_contexts(product)?;
        }
        self.ledger.cover(self.source(version)?, "product_definition_formation");
        let context = source.frame_of_reference(from)?;
        self.read.take(context)?;
        self.read.take(context.frame_of_reference(from)?)?;

        let mut new = Complex::new(a::AlternativeSolution {
            id: id.clone(),
            version_id: version_id.clone(),
            base_element: base_element.clone(),
        });
        if let Some(supplier) = solution.supplier {
            let id = id.clone();
            let version_id = version_id.clone();
            let base_element = base_element.clone();
            new = new.and(a::SupplierSolution {
                id,
                version_id,
                base_element,
                supplier: self.of(supplier)?,
                probability_rate: solution.rate,
            });
        }
        if let Some(description) = solution.description {
            new = new.and(a::TechnicalSolution { id, version_id, base_element, description });
        }
        let new = self.to.insert_complex(new)?;
        self.pair(source, new, "product_definition")
    }

    /// 5.1.1.3 to 5.1.1.5, and 5.1.2.1 to 5.1.2.3.
    fn requirement(&self, definition: Ref<m::ProductDefinition>) -> Result<a::ComplexProductSelect> {
        match self.read.context_name(definition)? {
            SOLUTION_CONTEXT => self.of(definition).map(a::ComplexProductSelect::AlternativeSolution),
            FUNCTIONAL_CONTEXT => {
                self.of(definition).map(a::ComplexProductSelect::FunctionalElementDefinition)
            }
            PHYSICAL_CONTEXT => self.of(definition).map(a::ComplexProductSelect::PhysicalElementDefinition),
            _ => fault(format!(
                "{definition} is no solution, function or physical element (ISO/TS 10303-1109, 5.1.1.3 and 5.1.2.1)"
            )),
        }
    }

    /// 5.1.2.
    fn solution_element(&mut self, source: Ref<m::ProductDefinitionUsage>) -> Result<()> {
        let usage = self.from.get(source)?;
        if *usage.name != REALIZATION {
            return Ok(());
        }
        self.read.occurrence_link(usage.related_product_definition)?;
        if usage.id.parse::<u64>().is_err() {
            self.report_unmapped(source, &["id"], "")?;
        }
        let element = a::PartOccurrenceSelect::DefinitionBasedPartOccurrence(
            self.of(usage.related_product_definition)?,
        );
        let new = a::SolutionElement::new(self.requirement(usage.relating_product_definition)?, element);
        self.add(source, a::SolutionElement { description: usage.description.map(|text| text.0), ..new })
    }

    /// 5.1.4.
    fn group(&mut self, source: Ref<m::ProductGroup>) -> Result<()> {
        let (group, lacks) = self.read.group(source)?;
        self.report_unmapped(source, &["name"], &group.id)?;
        let super::Group { id, description, purpose, membership_rule, context, .. } = group;
        self.add(
            source,
            a::ProductGroup { id, description, purpose, membership_rule, product_group_context: context },
        )?;
        let instance = self.source(source)?;
        for lack in lacks {
            self.ledger.fail(instance, format!("it has no {lack}"));
        }
        Ok(())
    }

    /// 5.1.5.
    fn membership(&mut self, source: Ref<m::ProductGroupMembership>) -> Result<()> {
        let of_group = self.of(self.read.product_group(source.assigned_group(self.from)?)?)?;
        let member = match source.member(self.from)? {
            m::ProductSelect::Product(member) => a::ProductSelect::Product(self.of(member)?),
            m::ProductSelect::ProductConcept(member) => a::ProductSelect::ProductConcept(self.of(member)?),
            m::ProductSelect::ProductGroup(member) => a::ProductSelect::ProductGroup(self.of(member)?),
            m::ProductSelect::ProductDefinitionFormation(member) => {
                a::ProductSelect::ProductVersion(self.of(member)?)
            }
        };
        self.report_unmapped(source, &["name", "description"], "")?;
        self.add(source, a::ProductGroupMembership { member, of_group })
    }

    /// 5.1.6.
    fn group_relationship(&mut self, source: Ref<m::ProductGroupRelationship>) -> Result<()> {
        let link = self.from.get(source)?;
        let [relating, related] =
            [link.relating_group, link.related_group].map(|group| self.of(self.read.product_group(group)?));
        let description = owned(source.description(self.from)?);
        self.add(
            source,
            a::ProductGroupRelationship {
                description,
                relating: relating?,
                related: related?,
                role: if_value(&link.name),
            },
        )
    }
}
