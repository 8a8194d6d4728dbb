//! Product structures as engineers read them: a multi-level list, a graph and a bill of materials
//! (GOST 2.053, 4.5 and 4.8).
//!
//! It uses only the public API of the GOST bindings. Those also read the product structure of
//! AP203, AP214 and AP242 files, and pass over their geometry.
//!
//! ```
//! use expressgen::gost_r_2_525::Model;
//! use expressgen::structure::{BomOptions, Filter, Structure};
//!
//! let (model, _) = Model::read("samples/vise.json")?;
//! let structure = Structure::new([&model], &Filter::new())?;
//! let bom = structure.bom(&structure.roots(), &BomOptions::new())?;
//!
//! let screws = bom.lines().iter().find(|line| line.item.name == "Винт М5").unwrap();
//! assert_eq!(screws.quantity.value, Some(6.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bom;
mod effectivity;
mod extract;
mod join;
mod quantity;
mod render;
mod tree;

use std::fmt;

pub use bom::{Bom, BomLine, BomOptions, Section};
pub use effectivity::{Date, ParseDateError};
pub use quantity::Quantity;
pub use render::CsvStyle;
pub use tree::{Row, Tree, TreeOptions};

use crate::gost_r_2_525::{EskdProductType, EskdSource, Model};

/// Why a structure cannot be shown.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Something that the structure needs is missing or of the wrong type.
    #[error("{source}")]
    #[non_exhaustive]
    Data {
        /// The position of the model among those given.
        model: usize,
        /// What is wrong.
        source: express_runtime::Error,
    },
    /// An item contains, or is made from, itself. The path starts and ends with it.
    #[error("the structure has a cycle: {}", .0.join(" -> "))]
    Cycle(Vec<String>),
    /// Two models give one version of an item different components.
    #[error("the files give {0} different components")]
    Conflict(String),
    /// No definition is in the context that was asked for.
    #[error("no definition is in the context `{wanted}`; the contexts are: {}", .known.join(", "))]
    #[non_exhaustive]
    UnknownContext {
        /// What was asked for.
        wanted: String,
        /// What there is.
        known: Vec<String>,
    },
    /// A total is too large for a number.
    #[error("the total quantity of {0} is too large to count")]
    Overflow(String),
}

/// An item's position in its [`Structure`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ItemId(usize);

/// One version of a product, as one context defines it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The product's id. CAD systems may leave it empty.
    pub designation: String,
    /// The product's name.
    pub name: String,
    /// The version's id.
    pub version: String,
    /// Its kind. A product that states none is an assembly if it has components, else a part.
    pub kind: EskdProductType,
    /// Where its design comes from.
    pub source: Option<EskdSource>,
    /// Whether it is a standard item.
    pub is_standard: bool,
    /// The documents of its product, version and definition.
    pub documents: Vec<Document>,
    /// The organizations that have a role for it.
    pub organizations: Vec<Organization>,
    /// The names of its definition and its product in their file.
    instances: [u64; 2],
    states_kind: bool,
    context: String,
    /// Its components, each followed by its substitutes, and then its materials.
    links: Vec<Link>,
    /// Whether it has components, even if none is effective.
    is_assembly: bool,
    /// Whether anything uses it, even where that is not effective.
    is_used: bool,
}

/// A document that describes an item.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// Its id.
    pub designation: String,
    /// Its name.
    pub name: String,
    /// Its version; empty if it states none.
    pub version: String,
    /// Its type.
    pub kind: String,
}

/// An organization with its role for an item.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Organization {
    /// Its name.
    pub name: String,
    /// Such as designer or supplier.
    pub role: String,
}

/// How an item stands to the one above it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// There is none above it.
    Root,
    /// It is a component.
    Component,
    /// It may replace a component.
    Substitute,
    /// The item above is made from it.
    Material,
}

/// An edge of the structure.
#[derive(Debug, Clone, PartialEq)]
struct Link {
    to: ItemId,
    relation: Relation,
    position: String,
    quantity: Quantity,
    ranking: Option<i64>,
}

/// Which definitions and usages make up a structure.
#[derive(Debug, Clone, Default)]
pub struct Filter {
    context: Option<String>,
    date: Option<Date>,
    serial_number: Option<String>,
}

impl Filter {
    /// The design structure context if a file has it, else all contexts; and every usage.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the context with this name or life cycle stage, in any letter case.
    pub fn context(mut self, name: impl Into<String>) -> Self {
        self.context = Some(name.into());
        self
    }

    /// Leaves out the usages that have ranges of dates, none of which has this day.
    pub fn date(mut self, date: Date) -> Self {
        self.date = Some(date);
        self
    }

    /// Leaves out the usages that have ranges of serial numbers, none of which has this one.
    pub fn serial_number(mut self, number: impl Into<String>) -> Self {
        self.serial_number = Some(number.into());
        self
    }
}

/// The items of one or more files, and what each is made of. It has no cycle.
#[derive(Debug, Clone)]
pub struct Structure {
    items: Vec<Item>,
    /// Each item before all that it uses.
    order: Vec<ItemId>,
}

impl Structure {
    /// Reads the structure of each model, and joins them by designation and version
    /// (GOST R 2.525, А.3.1.2). Within one model, each instance is its own item.
    ///
    /// # Errors
    ///
    /// A usage cannot be read, the models disagree, or there is a cycle.
    pub fn new<'m>(models: impl IntoIterator<Item = &'m Model>, filter: &Filter) -> Result<Structure, Error> {
        let (mut items, mut contexts) = (join::Joined::default(), Vec::new());
        for (index, model) in models.into_iter().enumerate() {
            let extracted =
                extract::extract(model, filter).map_err(|source| Error::Data { model: index, source })?;
            contexts.extend(extracted.contexts);
            items.add(extracted.items)?;
        }
        let items = items.finish();
        if let Some(wanted) = filter.context.clone().filter(|_| items.is_empty()) {
            contexts.sort();
            contexts.dedup();
            return Err(Error::UnknownContext { wanted, known: contexts });
        }
        Ok(Structure { order: join::top_down(&items)?, items })
    }

    /// All items.
    pub fn items(&self) -> impl ExactSizeIterator<Item = (ItemId, &Item)> {
        self.items.iter().enumerate().map(|(index, item)| (ItemId(index), item))
    }

    /// The assemblies that nothing uses; or, if there are none, all items that nothing uses.
    pub fn roots(&self) -> Vec<ItemId> {
        let unused = || self.items().filter(|(_, item)| !item.is_used);
        let has_assembly = unused().any(|(_, item)| item.is_assembly);
        unused().filter(|(_, item)| item.is_assembly || !has_assembly).map(|(id, _)| id).collect()
    }

    /// The items that `text` stands for: a designation, else a name, either with `@version` after
    /// it; or `#12`, the name of a product or definition in its file.
    pub fn find(&self, text: &str) -> Vec<ItemId> {
        let instance = text.strip_prefix('#').and_then(|digits| digits.parse().ok());
        let is_called = |item: &Item, label: &str| {
            label.trim() == text.trim()
                || text.rsplit_once('@').is_some_and(|parts| parts == (label.trim(), item.version.trim()))
        };
        let tests: [&dyn Fn(&Item) -> bool; 3] =
            [&|item| is_called(item, &item.designation), &|item| is_called(item, &item.name), &|item| {
                instance.is_some_and(|name| item.instances.contains(&name))
            }];
        let mut results = tests
            .iter()
            .map(|test| self.items().filter(|(_, item)| test(item)).map(|(id, _)| id).collect::<Vec<_>>());
        results.find(|found| !found.is_empty()).unwrap_or_default()
    }
}

impl std::ops::Index<ItemId> for Structure {
    type Output = Item;

    fn index(&self, id: ItemId) -> &Item {
        &self.items[id.0]
    }
}

/// Its designation and name; or, if it has neither, its name in its file.
impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.designation.trim(), self.name.trim()) {
            ("", "") => write!(f, "#{}", self.instances[0]),
            (only, "") | ("", only) => f.write_str(only),
            (designation, name) if designation == name => f.write_str(name),
            (designation, name) => write!(f, "{designation} {name}"),
        }
    }
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}
