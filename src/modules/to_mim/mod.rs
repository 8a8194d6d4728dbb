//! From the ARM to the MIM. Each step maps all instances of one entity, after those that they refer to.

mod facts;
mod measures;
mod products;

use std::collections::HashMap;

use express_runtime::{Entity, Instance, Ref, Result};

use super::mapping::Ledger;
use super::mim::{Mim, Writing};
use super::{Group, Solution};
use crate::module_words::or_no_value;
use crate::{gost_r_2_525_with_modules as m, modules_arm as a};

trait Arm: Entity<Bindings = a::Bindings> {}

impl<T: Entity<Bindings = a::Bindings>> Arm for T {}

struct Mapper<'m> {
    from: &'m a::Model,
    to: Writing<'m>,
    ledger: Ledger,
    /// The MIM names a context after the kind of its definitions, so one may become several.
    contexts: HashMap<(Ref<a::ViewDefinitionContext>, &'m str), Ref<m::ProductDefinitionContext>>,
    /// By id, with the versions that each has so far.
    solutions: HashMap<&'m str, (Ref<m::Product>, Vec<Option<&'m str>>)>,
}

pub(super) fn map(from: &a::Model) -> (m::Model, Ledger) {
    let mut model = m::Model::new();
    let mut mapper = Mapper {
        from,
        to: Writing::new(&mut model),
        ledger: Ledger::default(),
        contexts: HashMap::new(),
        solutions: HashMap::new(),
    };
    mapper.measures();
    mapper.products();
    // ISO/TS 10303-1109.
    mapper.each(Mapper::solution);
    mapper.each(Mapper::solution_attributes);
    mapper.each(Mapper::solution_element);
    // ISO/TS 10303-1278.
    mapper.each(Mapper::group);
    mapper.each(Mapper::membership);
    mapper.each(Mapper::group_relationship);
    mapper.facts();
    let ledger = mapper.ledger;
    (model, ledger)
}

fn text<T: for<'t> From<&'t str>>(text: Option<&str>) -> Option<T> {
    text.map(T::from)
}

impl<'m> Mapper<'m> {
    fn each<T: Arm>(&mut self, map: fn(&mut Self, Ref<T>) -> Result<()>) {
        for (source, instance) in self
            .from
            .iter::<T>()
            .filter_map(|source| Some((source, self.from.inspect(source).ok()?)))
            .collect::<Vec<_>>()
        {
            let outcome = map(self, source);
            self.ledger.conclude(instance, self.to.model.len(), outcome);
        }
    }

    fn source(&self, source: Ref<impl Arm>) -> Result<Instance<'m>> {
        self.from.inspect(source)
    }

    /// What an instance has become.
    fn of<T: Mim>(&self, source: Ref<impl Arm>) -> Result<Ref<T>> {
        self.ledger.counterpart(self.source(source)?, self.to.model)
    }

    fn pair<T: Mim>(&mut self, source: Ref<impl Arm>, counterpart: Ref<T>, covered: &str) -> Result<()> {
        self.ledger.pair(self.source(source)?, self.to.model.inspect(counterpart)?, covered);
        Ok(())
    }

    /// Adds the counterpart of an instance that has no subtype to lose.
    fn add<S: Arm, T: Mim + express_runtime::Concrete>(
        &mut self,
        source: Ref<S>,
        value: T,
    ) -> Result<Ref<T>> {
        let counterpart = self.to.model.insert(value)?;
        self.pair(source, counterpart, S::NAME).map(|()| counterpart)
    }

    /// 5.1.1, 5.1.1.1 and 5.1.1.2. Its counterpart here is its definition, which all paths lead through.
    fn solution(&mut self, source: Ref<a::AlternativeSolution>) -> Result<()> {
        let id = source.id(self.from)?;
        let version = source.version_id(self.from)?;
        let product = match self.solutions.get(id).filter(|known| !known.1.contains(&version)) {
            Some(known) => known.0,
            None => self.to.solution_product(id)?,
        };
        self.solutions.entry(id).or_insert((product, Vec::new())).1.push(version);
        let definition = self.to.solution_definition(product, version)?;
        self.pair(source, definition, "alternative_solution supplier_solution technical_solution")
    }

    /// 5.1.1.3 to 5.1.1.5, and 5.1.2.1 to 5.1.2.3.
    fn requirement(&self, requirement: a::ComplexProductSelect) -> Result<Ref<m::ProductDefinition>> {
        match requirement {
            a::ComplexProductSelect::AlternativeSolution(source) => self.of(source),
            a::ComplexProductSelect::FunctionalElementDefinition(source) => self.of(source),
            a::ComplexProductSelect::PhysicalElementDefinition(source) => self.of(source),
        }
    }

    /// 5.1.3 and 5.1.4.
    fn solution_attributes(&mut self, source: Ref<a::AlternativeSolution>) -> Result<()> {
        let from = self.from;
        let mut solution = Solution::new("", self.requirement(source.base_element(self.from)?)?);
        if let Some(offer) = from.downcast::<a::SupplierSolution>(source) {
            solution.supplier = Some(self.of(offer.supplier(from)?)?);
            solution.rate = offer.probability_rate(from)?;
        }
        if let Some(technical) = from.downcast::<a::TechnicalSolution>(source) {
            solution.description = Some(technical.description(from)?.to_owned());
        }
        self.to.solution_attributes(self.of(source)?, &solution)
    }

    /// 5.1.2.
    fn solution_element(&mut self, source: Ref<a::SolutionElement>) -> Result<()> {
        let a::PartOccurrenceSelect::DefinitionBasedPartOccurrence(occurrence) = source.element(self.from)?;
        let ends = [self.requirement(source.resolved_requirement(self.from)?)?, self.of(occurrence)?];
        self.ledger.cover(self.source(source)?, "solution_element");
        let reading = super::mim::Reading::new(self.to.model);
        let earlier = reading.links_to(ends[1], crate::module_words::REALIZATION)?.len();
        self.to.realization(
            &if earlier > 0 { earlier.to_string() } else { String::new() },
            ends,
            source.description(self.from)?,
        )
    }

    /// 5.1.4.
    fn group(&mut self, source: Ref<a::ProductGroup>) -> Result<()> {
        let a::ProductGroup { id, description, purpose, membership_rule, product_group_context: context } =
            self.from.get(source)?;
        let group = self.to.group(&Group {
            id,
            description,
            purpose,
            membership_rule,
            context,
            members: Vec::new(),
        })?;
        self.pair(source, group, "product_group")
    }

    /// 5.1.5.
    fn membership(&mut self, source: Ref<a::ProductGroupMembership>) -> Result<()> {
        let member = match source.member(self.from)? {
            a::ProductSelect::Product(member) => m::ProductSelect::Product(self.of(member)?),
            a::ProductSelect::ProductAsIndividual(member) => m::ProductSelect::Product(self.of(member)?),
            a::ProductSelect::ProductConcept(member) => m::ProductSelect::ProductConcept(self.of(member)?),
            a::ProductSelect::ProductGroup(member) => m::ProductSelect::ProductGroup(self.of(member)?),
            a::ProductSelect::ProductVersion(member) => {
                m::ProductSelect::ProductDefinitionFormation(self.of(member)?)
            }
        };
        let membership = self.to.membership(self.of(source.of_group(self.from)?)?, member)?;
        self.pair(source, membership, "product_group_membership")
    }

    /// 5.1.6.
    fn group_relationship(&mut self, source: Ref<a::ProductGroupRelationship>) -> Result<()> {
        let link = self.from.get(source)?;
        let new = m::ProductGroupRelationship::new(
            or_no_value(link.role.as_deref()),
            self.of(link.relating)?,
            self.of(link.related)?,
        );
        self.add(
            source,
            m::ProductGroupRelationship { description: text(link.description.as_deref()), ..new },
        )
        .map(drop)
    }
}
