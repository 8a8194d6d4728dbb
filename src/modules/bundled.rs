//! Groups, solutions and the mapping on the bundled bindings, with no schema to name.

use std::sync::Arc;

use express_runtime::{Bindings as _, Error, Ref, Result, Schema, Source};

use super::record::refuse;
use super::{Mapped, groups, map, solutions};
use crate::gost_r_2_525_with_modules::{Model, Organization, ProductDefinition, ProductGroup, ProductSelect};
use crate::{alternative_solution_arm, alternative_solution_mim, gost_r_2_525_with_modules, modules_arm};
use crate::{product_group_arm, product_group_mim};

/// Products that are grouped for a purpose. [`groups::Group`] has subsets and effectivities too.
#[derive(Debug, Clone, PartialEq)]
pub struct Group {
    /// What identifies it.
    pub id: String,
    /// What it is.
    pub description: Option<String>,
    /// Why it exists.
    pub purpose: String,
    /// What its members have in common.
    pub membership_rule: Option<String>,
    /// Where it matters, such as a project.
    pub context: Option<String>,
    /// Products, versions, concepts and other groups.
    pub members: Vec<ProductSelect>,
}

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

/// A part of a [`Solution`]. [`solutions::Element`] has a unit too.
#[derive(Debug, Clone, PartialEq)]
pub struct Element {
    /// The part's definition.
    pub part: Ref<ProductDefinition>,
    /// How many pieces of it.
    pub quantity: f64,
    /// Why it belongs to the solution.
    pub description: Option<String>,
}

impl Group {
    /// A group with no members.
    pub fn new(id: impl Into<String>, purpose: impl Into<String>) -> Group {
        Group::of(groups::Group::new(id, purpose))
    }

    fn of(full: groups::Group<Model>) -> Group {
        let groups::Group { id, description, purpose, membership_rule, context, members, .. } = full;
        let members = members.into_iter().map(|member| member.item).collect();
        Group { id, description, purpose, membership_rule, context, members }
    }

    /// With what this type cannot say taken from `held`, which is the group as it has been.
    fn in_full(&self, mut held: groups::Group<Model>) -> Result<groups::Group<Model>> {
        let Group { id, description, purpose, membership_rule, context, members } = self.clone();
        let mut with_effectivities =
            Vec::from_iter(held.members.extract_if(.., |it| !it.effectivities.is_empty()));
        let mut full =
            groups::Group { id, description, purpose, membership_rule, context, members: Vec::new(), ..held };
        for member in members {
            let known = with_effectivities.iter().position(|it| it.item == member);
            full = full.member_during(
                member,
                known.map(|at| with_effectivities.remove(at).effectivities).unwrap_or_default(),
            );
        }
        match with_effectivities.first() {
            Some(gone) => {
                refuse(format!("the membership of {} is still referred to by an effectivity", gone.item))
            }
            None => Ok(full),
        }
    }
}

impl Element {
    /// That many pieces of a part, with no description.
    pub fn new(part: Ref<ProductDefinition>, quantity: f64) -> Element {
        Element { part, quantity, description: None }
    }

    fn of(full: &solutions::Element<Model>) -> Element {
        Element {
            part: full.part,
            quantity: full.quantity.unwrap_or(1.0),
            description: full.description.clone(),
        }
    }
}

impl Solution {
    /// A solution with no supplier and no elements.
    pub fn new(id: impl Into<String>, base: Ref<ProductDefinition>) -> Solution {
        Solution::of(solutions::Solution::new(id, base))
    }

    fn of(full: solutions::Solution<Model>) -> Solution {
        let solutions::Solution { id, version, base, description, supplier, rate, elements } = full;
        Solution {
            id,
            version,
            base,
            description,
            supplier,
            rate,
            elements: elements.iter().map(Element::of).collect(),
        }
    }

    /// An element that is among those `held` keeps its unit.
    fn in_full(&self, mut held: Vec<solutions::Element<Model>>) -> solutions::Solution<Model> {
        let Solution { id, version, base, description, supplier, rate, elements } = self.clone();
        let element = |element: Element| match held.iter().position(|it| Element::of(it) == element) {
            Some(at) => held.remove(at),
            None => solutions::Element {
                description: element.description,
                ..solutions::Element::new(element.part, element.quantity)
            },
        };
        let elements = elements.into_iter().map(element).collect();
        solutions::Solution { id, version, base, description, supplier, rate, elements }
    }
}

/// What a model of `GOST_R_2_525_with_modules` can do with groups and solutions. A call that fails changes nothing.
/// The modules [`groups`] and [`solutions`] do the same, and more, for any schema.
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

/// The trait has always given this refusal as [`Error::Input`], and programs may match on that.
fn as_input(error: Error) -> Error {
    if let Error::Referenced { .. } = error { Error::Input(error.to_string()) } else { error }
}

impl Modules for Model {
    fn add_group(&mut self, group: &Group) -> Result<Ref<ProductGroup>> {
        groups::add(self, &group.in_full(groups::Group::new("", ""))?)
    }

    fn groups(&self) -> Result<Vec<(Ref<ProductGroup>, Group)>> {
        Ok(groups::list(self)?.into_iter().map(|(which, group)| (which, Group::of(group))).collect())
    }

    fn set_group(&mut self, which: Ref<ProductGroup>, group: &Group) -> Result<()> {
        let group = group.in_full(groups::get(self, which)?)?;
        groups::set(self, which, &group).map_err(as_input)
    }

    fn remove_group(&mut self, which: Ref<ProductGroup>) -> Result<()> {
        if !Group::new("", "").in_full(groups::get(self, which)?)?.subsets.is_empty() {
            return refuse(format!("{which} is still referred to by the link to a subset"));
        }
        groups::remove(self, which).map_err(as_input)
    }

    fn add_solution(&mut self, solution: &Solution) -> Result<Ref<ProductDefinition>> {
        solutions::add(self, &solution.in_full(Vec::new()))
    }

    fn solutions(&self) -> Result<Vec<(Ref<ProductDefinition>, Solution)>> {
        Ok(solutions::list(self)?.into_iter().map(|(which, it)| (which, Solution::of(it))).collect())
    }

    fn set_solution(&mut self, which: Ref<ProductDefinition>, solution: &Solution) -> Result<()> {
        let solution = solution.in_full(solutions::get(self, which)?.elements);
        solutions::set(self, which, &solution).map_err(as_input)
    }

    fn remove_solution(&mut self, which: Ref<ProductDefinition>) -> Result<()> {
        solutions::remove(self, which).map_err(as_input)
    }
}

/// The ARM and the MIM of the module that a header names, or else of both. `form` is the one that the file must be of.
fn schemas(source: &Source, form: &str) -> Result<[&'static Arc<Schema>; 2]> {
    let named = source.schemas();
    let both = [modules_arm::Bindings::schema(), gost_r_2_525_with_modules::Bindings::schema()];
    if !named.is_empty() && !named.iter().any(|name| both[usize::from(form == "MIM")].accepts(name)) {
        let named = named.join(", ").escape_debug().to_string();
        return refuse(format!(
            "its schema is {named}, and not the {form} of Product_group or Alternative_solution"
        ));
    }
    let modules = [
        [product_group_arm::Bindings::schema(), product_group_mim::Bindings::schema()],
        [alternative_solution_arm::Bindings::schema(), alternative_solution_mim::Bindings::schema()],
    ];
    let is_named = |module: &[&Arc<Schema>; 2]| {
        !named.is_empty()
            && named.iter().all(|name| module.iter().any(|it| it.name() == Schema::name_in(name)))
    };
    Ok(modules.into_iter().find(is_named).unwrap_or(both))
}

/// Maps a file of either module's MIM, or of `GOST_R_2_525_with_modules`, and runs the rules of the ARM.
///
/// # Errors
///
/// It is of another schema, which [`map`] can be given.
pub fn to_arm(source: &Source) -> Result<Mapped> {
    let [arm, mim] = schemas(source, "MIM")?;
    map(source, mim, arm)
}

/// Maps a file of either module's ARM, or of `Modules_arm`, and runs the rules of the MIM.
///
/// # Errors
///
/// It is of another schema, which [`map`] can be given.
pub fn to_mim(source: &Source) -> Result<Mapped> {
    let [arm, mim] = schemas(source, "ARM")?;
    map(source, arm, mim)
}
