//! Groups and solutions of a model, each in one call.

use std::collections::BTreeSet;

use express_runtime::{Error, Result};

use super::mim::{Reading, Writing, fault};
use super::removal::{check_unused, discard, name, strip_group, strip_solution};
use super::{Group, Solution};
use crate::gost_r_2_525_with_modules::*;
use crate::module_words::*;

/// What a [`Model`] can do with groups and solutions. A call that fails changes nothing.
///
/// Each fails for a reference that is foreign or stale, or for an instance that cannot be read.
pub trait Modules: sealed::Sealed {
    /// Adds a group with its members.
    fn add_group(&mut self, group: &Group) -> Result<Ref<ProductGroup>>;

    /// All groups. An id or a purpose that the file lacks is empty.
    fn groups(&self) -> Result<Vec<(Ref<ProductGroup>, Group)>>;

    /// Gives a group other attributes and members. The memberships that stay keep all that refers to them.
    fn set_group(&mut self, which: Ref<ProductGroup>, group: &Group) -> Result<()>;

    /// Removes a group with its memberships, unless something else refers to them.
    fn remove_group(&mut self, which: Ref<ProductGroup>) -> Result<()>;

    /// Adds a solution with its elements. It fails for a rate with no supplier, or one that is not from 0 to 1.
    fn add_solution(&mut self, solution: &Solution) -> Result<Ref<ProductDefinition>>;

    /// All solutions.
    fn solutions(&self) -> Result<Vec<(Ref<ProductDefinition>, Solution)>>;

    /// Gives a solution other attributes and elements. Its id is that of all its versions.
    fn set_solution(&mut self, which: Ref<ProductDefinition>, solution: &Solution) -> Result<()>;

    /// Removes a solution with its elements, unless another refines it or something else refers to it.
    fn remove_solution(&mut self, which: Ref<ProductDefinition>) -> Result<()>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for super::Model {}
}

fn check_members(model: &Model, group: &Group) -> Result<()> {
    group.members.iter().try_for_each(|member| {
        match *member {
            ProductSelect::Product(member) => name(model, member),
            ProductSelect::ProductConcept(member) => name(model, member),
            ProductSelect::ProductDefinitionFormation(member) => name(model, member),
            ProductSelect::ProductGroup(member) => name(model, member),
        }
        .map(drop)
    })
}

fn reading_of(model: &Model, which: Ref<ProductDefinition>) -> Result<Reading<'_>> {
    let mut reading = Reading::new(model);
    if reading.context_name(which)? != SOLUTION_CONTEXT {
        return Err(Error::Input(format!("{which} is no solution")));
    }
    reading.solution(which).map(|_| reading)
}

impl Modules for Model {
    fn add_group(&mut self, group: &Group) -> Result<Ref<ProductGroup>> {
        check_members(self, group)?;
        let mut writing = Writing::new(self);
        let new = writing.group(group)?;
        group
            .members
            .iter()
            .try_for_each(|member| writing.membership(new, member.clone()).map(drop))
            .map(|()| new)
    }

    fn groups(&self) -> Result<Vec<(Ref<ProductGroup>, Group)>> {
        let mut reading = Reading::new(self);
        let read = |which| {
            let members = reading
                .memberships(which)?
                .into_iter()
                .map(|membership| membership.member(self))
                .collect::<Result<_>>()?;
            Ok((which, Group { members, ..reading.group(which)?.0 }))
        };
        self.iter().map(read).collect()
    }

    fn set_group(&mut self, which: Ref<ProductGroup>, group: &Group) -> Result<()> {
        check_members(self, group)?;
        let mut added = group.members.clone();
        let mut gone = Vec::new();
        for membership in Reading::new(self).memberships(which)? {
            let member = membership.member(self)?;
            match added.iter().position(|wanted| *wanted == member) {
                Some(at) => drop(added.remove(at)),
                None => gone.push(name(self, membership)?),
            }
        }
        check_unused(self, &gone, &[])?;
        strip_group(self, which)?;
        discard(self, gone);
        self.set(
            which,
            ProductGroup {
                name: group.id.as_str().into(),
                description: group.description.as_deref().map(Into::into),
            },
        )?;
        let mut writing = Writing::new(self);
        writing.group_attributes(which, group)?;
        added.into_iter().try_for_each(|member| writing.membership(which, member).map(drop))
    }

    fn remove_group(&mut self, which: Ref<ProductGroup>) -> Result<()> {
        let mut reading = Reading::new(self);
        let memberships = reading.memberships(which)?.into_iter().map(|membership| name(self, membership));
        let wanted: Vec<_> = memberships.chain([name(self, which)]).collect::<Result<_>>()?;
        reading.group(which)?;
        check_unused(self, &wanted, &reading.taken)?;
        strip_group(self, which)?;
        discard(self, wanted);
        Ok(())
    }

    fn add_solution(&mut self, solution: &Solution) -> Result<Ref<ProductDefinition>> {
        let mut writing = Writing::new(self);
        writing.check_solution(solution)?;
        let model = &*writing.model;
        let siblings = model.solutions()?.into_iter().filter(|(_, other)| other.id == solution.id);
        let mut product = None;
        for (definition, other) in siblings {
            if other.version == solution.version {
                return fault(format!("there is a solution {} of that version already", solution.id));
            }
            product = Some(definition.formation(model)?.of_product(model)?);
        }
        let product = product.map_or_else(|| writing.solution_product(&solution.id), Ok)?;
        let new = writing.solution_definition(product, solution.version.as_deref())?;
        let base = writing.base(solution.base)?;
        writing.solution_attributes(new, &Solution { base, ..solution.clone() })?;
        solution.elements.iter().try_for_each(|element| writing.element(new, element)).map(|()| new)
    }

    fn solutions(&self) -> Result<Vec<(Ref<ProductDefinition>, Solution)>> {
        let read = |which| {
            let mut reading = Reading::new(self);
            let solution = reading.solution(which)?;
            let elements = reading
                .realizations(which)?
                .into_iter()
                .map(|usage| reading.element(usage))
                .collect::<Result<_>>()?;
            Ok((which, Solution { base: reading.plain_base(solution.base)?, elements, ..solution }))
        };
        let is_solution = |&definition: &Ref<ProductDefinition>| {
            Reading::new(self).context_name(definition).is_ok_and(|name| name == SOLUTION_CONTEXT)
        };
        self.iter().filter(is_solution).map(read).collect()
    }

    fn set_solution(&mut self, which: Ref<ProductDefinition>, solution: &Solution) -> Result<()> {
        Writing::new(self).check_solution(solution)?;
        let mut reading = reading_of(self, which)?;
        let mut base = solution.base;
        let mut seen = BTreeSet::from([which]);
        while reading.context_name(base)? == SOLUTION_CONTEXT {
            if !seen.insert(base) {
                return fault("a solution cannot refine itself, directly or not");
            }
            base = Reading::new(self).solution(base)?.base;
        }
        let mut added = solution.elements.clone();
        let mut gone = Vec::new();
        for usage in reading.realizations(which)? {
            let mut own = Reading::new(self);
            let element = own.element(usage)?;
            match added.iter().position(|wanted| *wanted == element) {
                Some(at) => drop(added.remove(at)),
                None => {
                    gone.push(name(self, usage)?);
                    reading.taken.extend(own.taken);
                }
            }
        }
        check_unused(self, &gone, &[])?;
        let version = which.formation(self)?;
        let attributes = reading.taken;
        strip_solution(self, which, attributes)?;
        self.update(version, |version| version.id = or_no_value(solution.version.as_deref()).into())?;
        self.update(version.of_product(self)?, |product| {
            product.name =
                if *product.name == *product.id { solution.id.as_str().into() } else { product.name.clone() };
            product.id = solution.id.as_str().into();
        })?;
        let mut writing = Writing::new(self);
        let base = writing.base(solution.base)?;
        writing.solution_attributes(which, &Solution { base, ..solution.clone() })?;
        added.iter().try_for_each(|element| writing.element(which, element))
    }

    fn remove_solution(&mut self, which: Ref<ProductDefinition>) -> Result<()> {
        let mut reading = reading_of(self, which)?;
        let version = which.formation(self)?;
        let product = version.of_product(self)?;
        let mut wanted = vec![name(self, which)?, name(self, version)?];
        for usage in reading.realizations(which)? {
            wanted.push(name(self, usage)?);
            reading.element(usage)?;
        }
        // With its last version the product goes too, and leaves its category.
        let is_last = self.referrers::<ProductDefinitionFormation>(product)?.len() == 1;
        let categories =
            if is_last { self.referrers::<ProductRelatedProductCategory>(product)? } else { Vec::new() };
        if is_last {
            wanted.push(name(self, product)?);
        }
        let held = categories.iter().map(|&category| name(self, category)).collect::<Result<Vec<_>>>()?;
        check_unused(self, &wanted, &[&reading.taken[..], &held].concat())?;
        let attributes = reading.taken;
        strip_solution(self, which, attributes)?;
        for (category, name) in categories.into_iter().zip(held) {
            match category.products(self)?.len() {
                1 => wanted.push(name),
                _ => self.update(category, |category| category.products.retain(|&other| other != product))?,
            }
        }
        discard(self, wanted);
        Ok(())
    }
}
