//! Product groups (ISO/TS 10303-1278) and alternative solutions (ISO/TS 10303-1109) in their own terms, and the mapping
//! of clause 5.1 between the plain model (ARM) and the exchanged one (MIM). `docs/modules.md` lists our readings of it.
//!
//! ```
//! use expressgen::gost_r_2_525_with_modules::*;
//! use expressgen::modules::{Group, Modules};
//!
//! let (mut model, _) = Model::read("samples/vise.stp")?;
//! let members = model.iter::<Product>().take(2).map(Into::into).collect();
//! model.add_group(&Group { members, ..Group::new("ЗИП-1", "Запасные части") })?;
//! assert!(model.validate().is_valid() && model.groups()?[0].1.members.len() == 2);
//! # Ok::<(), expressgen::runtime::Error>(())
//! ```

mod api;
mod groups;
mod items;
mod mapping;
mod mim;
mod removal;
mod solutions;
mod to_arm;
mod to_mim;

pub use api::Modules;
pub use groups::Group;
pub use mapping::{Mapped, to_arm, to_mim};
pub use solutions::{Element, Solution};
