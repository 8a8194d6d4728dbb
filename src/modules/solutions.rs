//! Alternative solutions (ISO/TS 10303-1109), in the model of any schema that has
//! `USE FROM Alternative_solution_mim;`.
//!
//! Write [`with_solutions!`](crate::with_solutions) beside that schema's `include_schema!`. The functions also
//! take a [`Store`], where an instance is its name. One that fails changes nothing.
//!
//! ```
//! # #[cfg(feature = "gost-r-2-525-with-modules")] {
//! use expressgen::gost_r_2_525_with_modules::{Model, Organization, ProductDefinition};
//! use expressgen::modules::solutions::{self, Element, Solution};
//!
//! let (mut model, _) = Model::read("samples/vise.stp")?;
//! let items = Vec::from_iter(model.iter::<ProductDefinition>());
//! let (jaw, screw) = (items[1], items[5]);
//! let works = model.insert(Organization::new("Works"))?;
//!
//! let offer = Solution::new("S1", jaw).supplier(works).rate(0.8).element(Element::new(screw, 4.0));
//! let added = solutions::add(&mut model, &offer)?;
//! assert_eq!(solutions::get(&model, added)?, offer);
//! # }
//! # Ok::<(), expressgen::runtime::Error>(())
//! ```

use std::collections::HashSet;

use express_runtime::internal::with_text;
use express_runtime::{Bindings, Model, Parameter, Result, Store};

use super::data::{Data, Key, Module};
use super::edit::transaction;
use super::elements::{elements, set_elements};
use super::items::{self, SOLUTION, product_of, read};
use super::matching::Mim;
use super::record::{Record, refuse};
use super::table::{self, IDENTITY};

/// A model whose schema has Alternative_solution, or a [`Store`]. It says what stands for an instance there.
pub trait WithSolutions: Data {
    /// A solution, what it realizes, or a part: `Ref<ProductDefinition>`.
    type Definition: Key<Self>;
    /// A supplier: `Ref<Organization>`.
    type Organization: Key<Self>;
    /// A named or a derived unit: `Unit`.
    type Unit: Key<Self>;
}

impl WithSolutions for Store {
    type Definition = u64;
    type Organization = u64;
    type Unit = u64;
}

/// What `with_solutions!` implements.
#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "these bindings have no alternative solutions",
    note = "add `USE FROM Alternative_solution_mim;` to the schema, and `expressgen::with_solutions!();` after its `include_schema!`"
)]
pub trait SolutionBindings: Bindings + Sized {
    type Definition: Key<Model<Self>>;
    type Organization: Key<Model<Self>>;
    type Unit: Key<Model<Self>>;
    /// The one type that the module declares, and so the proof that the schema has it.
    type Proof;
}

impl<B: SolutionBindings> WithSolutions for Model<B> {
    type Definition = B::Definition;
    type Organization = B::Organization;
    type Unit = B::Unit;
}

/// Lets the functions of [`modules::solutions`](crate::modules::solutions) take the model of a schema. Write it
/// after `include_schema!`. It does not compile unless the schema has Alternative_solution.
///
/// ```text
/// express_runtime::include_schema!("plant");
/// expressgen::with_solutions!();
/// ```
#[macro_export]
macro_rules! with_solutions {
    () => {
        impl $crate::modules::solutions::SolutionBindings for Bindings {
            type Definition = $crate::runtime::Ref<ProductDefinition>;
            type Organization = $crate::runtime::Ref<Organization>;
            type Unit = Unit;
            type Proof = OrganizationItemSolution;
        }
    };
}

/// One of the ways to realize something, which exclude each other. `D` is the type of the model.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution<D: WithSolutions> {
    /// What identifies the solution. All its versions share it.
    pub id: String,
    /// Its version.
    pub version: Option<String>,
    /// What it realizes: an item of the structure, a function, or a solution that it refines. The standard ties a
    /// solution to the item's version (5.1.1.5), so it is read back as the first definition of that.
    pub base: D::Definition,
    /// Its technical means. With this it is a technical solution.
    pub description: Option<String>,
    /// Who offers it. With this it is a supplier solution.
    pub supplier: Option<D::Organization>,
    /// The rating of that supplier, from 0 to 1.
    pub rate: Option<f64>,
    /// The parts that it takes.
    pub elements: Vec<Element<D>>,
}

/// A part of a [`Solution`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Element<D: WithSolutions> {
    /// The part's definition.
    pub part: D::Definition,
    /// How much of the part. It is `None` if the file gives no number: the amount is in words, or is chosen at
    /// assembly. Such an element can be kept or changed, but not added.
    pub quantity: Option<f64>,
    /// The unit of the quantity. With `None` it counts pieces.
    pub unit: Option<D::Unit>,
    /// Why the part belongs to the solution.
    pub description: Option<String>,
}

impl<D: WithSolutions> Element<D> {
    /// That many pieces of a part.
    pub fn new(part: D::Definition, quantity: f64) -> Self {
        Element { part, quantity: Some(quantity), unit: None, description: None }
    }

    /// Gives the quantity a unit, in place of pieces.
    pub fn unit(self, unit: impl Into<D::Unit>) -> Self {
        Element { unit: Some(unit.into()), ..self }
    }
}

impl<D: WithSolutions> Solution<D> {
    /// A solution with no supplier and no elements.
    pub fn new(id: impl Into<String>, base: D::Definition) -> Self {
        let id = id.into();
        Solution {
            id,
            version: None,
            base,
            description: None,
            supplier: None,
            rate: None,
            elements: Vec::new(),
        }
    }

    /// Names the organization that offers it.
    pub fn supplier(self, supplier: D::Organization) -> Self {
        Solution { supplier: Some(supplier), ..self }
    }

    /// Rates its supplier, from 0 to 1.
    pub fn rate(self, rate: f64) -> Self {
        Solution { rate: Some(rate), ..self }
    }

    /// Adds a part.
    pub fn element(mut self, element: Element<D>) -> Self {
        self.elements.push(element);
        self
    }

    /// The same solution, as another view of the same store has it.
    fn moved<E: WithSolutions>(&self, from: &D, to: &E) -> Result<Solution<E>> {
        let element = |element: &Element<D>| {
            Ok(Element {
                part: element.part.moved(from, to)?,
                quantity: element.quantity,
                unit: element.unit.as_ref().map(|unit| unit.moved(from, to)).transpose()?,
                description: element.description.clone(),
            })
        };
        Ok(Solution {
            id: self.id.clone(),
            version: self.version.clone(),
            base: self.base.moved(from, to)?,
            description: self.description.clone(),
            supplier: self.supplier.as_ref().map(|supplier| supplier.moved(from, to)).transpose()?,
            rate: self.rate,
            elements: self.elements.iter().map(element).collect::<Result<_>>()?,
        })
    }

    /// By the names of its instances, if the ARM allows it.
    fn checked(&self, data: &D) -> Result<Solution<Store>> {
        let store = Module::AlternativeSolution.require(data)?;
        if self.rate.is_some() && self.supplier.is_none() {
            return refuse("only a solution with a supplier has a rate");
        }
        self.rate.and_then(rate_fault).map_or_else(|| self.moved(data, store), refuse)
    }
}

impl Solution<Store> {
    /// `base` is a definition that can be one.
    fn record(&self, base: u64) -> Record {
        let mut record = Record::of(SOLUTION)
            .with("id", &self.id)
            .with_reference("base_element", base)
            .with_optional("version_id", self.version.as_ref())
            .with_optional("description", self.description.as_ref())
            .with_optional("supplier", self.supplier.map(Parameter::Reference))
            .with_optional("probability_rate", self.rate);
        record.entities.extend(self.supplier.map(|_| "Supplier_solution"));
        record.entities.extend(self.description.as_ref().map(|_| "Technical_solution"));
        record
    }

    /// The product of the other solutions that have its id. It fails if one of them has its version too.
    fn product_of_namesakes(&self, mim: &Mim, itself: Option<u64>) -> Result<Option<u64>> {
        let mut found = None;
        for product in with_text(mim.store, &table::attribute("Product", "id").path, &self.id) {
            let versions = mim.referring(product.name(), "Product_version", "of_product");
            let definitions = versions.flat_map(|version| items::definitions_of(mim, version));
            for other in definitions.filter(|&other| Some(other) != itself && mim.is(other, SOLUTION)) {
                if mim.read(other, SOLUTION)?.record.text("version_id")? == self.version {
                    return refuse(format!("there is a solution {} of that version already", self.id));
                }
                found = Some(product.name());
            }
        }
        Ok(found)
    }
}

/// What Supplier_solution.WR1 says against a rate.
pub(super) fn rate_fault(rate: f64) -> Option<String> {
    let message =
        || format!("a rate is from 0 to 1, and this is {rate} (ISO/TS 10303-1109, Supplier_solution.WR1)");
    (!(0.0..=1.0).contains(&rate)).then(message)
}

/// Adds a solution with its elements. With the id of another solution, it is a further version of that.
///
/// # Errors
///
/// The schema lacks the module; a reference is foreign or stale; that version of the solution exists; a
/// quantity is not above zero; or there is a rate with no supplier, or one that is not from 0 to 1.
pub fn add<D: WithSolutions>(data: &mut D, solution: &Solution<D>) -> Result<D::Definition> {
    let solution = solution.checked(data)?;
    let name = transaction(data.store_mut(), |edit| {
        let product = solution.product_of_namesakes(&edit.mim(), None)?.map(Parameter::Reference);
        let record = solution.record(items::base_for(edit, solution.base)?);
        let name = edit.add(&record.with_optional(IDENTITY, product))?;
        set_elements(edit, name, &solution.elements).map(|()| name)
    })?;
    Key::named(name, data)
}

/// One solution.
///
/// # Errors
///
/// The schema lacks the module; the reference is foreign, stale or no solution; or the solution lacks
/// something that the standard requires of it, which [`review`](super::review) then reports too.
pub fn get<D: WithSolutions>(data: &D, which: D::Definition) -> Result<Solution<D>> {
    let mim = Mim::new(Module::AlternativeSolution.require(data)?);
    let name = which.name_in(data)?;
    let record = read(&mim, name, SOLUTION)?.record;
    let solution = Solution::<Store> {
        id: record.text("id")?.unwrap_or_default(),
        version: record.text("version_id")?,
        base: items::given_base(&mim, record.required_reference("base_element")?)?,
        description: record.text("description")?,
        supplier: record.reference("supplier"),
        rate: record.values.get("probability_rate").and_then(Parameter::as_f64),
        elements: elements(&mim, name)?.into_iter().map(|held| held.element).collect(),
    };
    solution.moved(mim.store, data)
}

/// All solutions, in the order of the file.
///
/// # Errors
///
/// As for [`get`].
pub fn list<D: WithSolutions>(data: &D) -> Result<Vec<(D::Definition, Solution<D>)>> {
    let names = Mim::new(Module::AlternativeSolution.require(data)?).all(SOLUTION);
    let with_content = |name| Ok((Key::named(name, data)?, get(data, Key::named(name, data)?)?));
    names.into_iter().map(with_content).collect()
}

/// Gives a solution other attributes and elements. A new id is that of all its versions.
///
/// # Errors
///
/// As for [`add`] and [`get`]; or another solution has the new id; or the solution would refine itself.
pub fn set<D: WithSolutions>(data: &mut D, which: D::Definition, solution: &Solution<D>) -> Result<()> {
    let solution = solution.checked(data)?;
    let name = which.name_in(data)?;
    transaction(data.store_mut(), |edit| {
        let mim = edit.mim();
        let reading = read(&mim, name, SOLUTION)?;
        let (old_id, old_version) = (reading.record.text("id")?, reading.record.text("version_id")?);
        if old_id.as_ref() != Some(&solution.id) && solution.product_of_namesakes(&mim, Some(name))?.is_some()
        {
            return refuse(format!("there is another solution {} already", solution.id));
        }
        if let Some(id) = old_id.filter(|_| old_version != solution.version) {
            Solution { id, ..solution.clone() }.product_of_namesakes(&mim, Some(name))?;
        }
        let mut refined = HashSet::from([name]);
        let mut base = solution.base;
        while mim.is(base, SOLUTION) {
            if !refined.insert(base) {
                return refuse("a solution cannot refine itself, directly or not");
            }
            base = read(&mim, base, SOLUTION)?.record.required_reference("base_element")?;
        }
        let old_base = reading.record.required_reference("base_element")?;
        let is_same_base = items::given_base(&mim, old_base)? == solution.base;
        let base = if is_same_base { old_base } else { items::base_for(edit, solution.base)? };
        edit.change(&reading, &solution.record(base))?;
        set_elements(edit, name, &solution.elements)
    })
}

/// Removes a solution with its elements. The parts and the supplier stay.
///
/// # Errors
///
/// As for [`get`]; or another solution refines it, or something else refers to it.
pub fn remove<D: WithSolutions>(data: &mut D, which: D::Definition) -> Result<()> {
    Module::AlternativeSolution.require(data)?;
    let name = which.name_in(data)?;
    transaction(data.store_mut(), |edit| {
        let mim = edit.mim();
        let reading = mim.read(name, SOLUTION)?;
        // The rules of the MIM allow no version of a solution without its definition.
        let (version, product) = product_of(&mim, name)?;
        let is_last = mim.referring(product, "Product_version", "of_product").all(|other| other == version);
        set_elements(edit, name, &[])?;
        edit.insist_on_removing(version);
        if is_last {
            edit.insist_on_removing(product);
        }
        edit.remove(&reading.found)
    })
}
