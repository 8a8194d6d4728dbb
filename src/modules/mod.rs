//! Product groups (ISO/TS 10303-1278) and alternative solutions (ISO/TS 10303-1109) in their own terms.
//!
//! Each module has a plain model, the ARM, and one that files exchange, the MIM, where a group takes eight
//! instances. [`groups`] and [`solutions`] let a program speak of the first and edit the second, in any schema that
//! uses the module. [`review`] checks a MIM against the ARM, and [`map`] turns a whole file into the other form.
//!
//! The feature `modules-core` gives those. The feature `modules` adds all bundled bindings, and what is made for them.

// `mapping.txt` states the mapping once. `matching` and `reading` follow it through a MIM, and `draft` and `edit`
// write by it. All else stands on those four, and speaks of the ARM alone.
#[cfg(feature = "modules")]
mod bundled;
mod data;
mod draft;
mod edit;
mod elements;
pub mod groups;
mod items;
mod links;
mod map;
mod matching;
mod notation;
mod reading;
mod record;
mod review;
pub mod solutions;
mod table;

#[cfg(feature = "modules")]
pub use bundled::{Element, Group, Modules, Solution, to_arm, to_mim};
pub use map::{Mapped, counterpart, map};
pub use review::review;
