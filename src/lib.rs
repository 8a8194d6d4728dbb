//! Typed Rust for GOST R 2.525 product structures and the STEP modules Product_group and
//! Alternative_solution, generated from their EXPRESS schemas. For a schema of your own, see the
//! `express-codegen` crate.
//!
//! ```
//! # #[cfg(feature = "gost-r-2-525")] {
//! use expressgen::gost_r_2_525::*;
//!
//! let mut model = Model::new();
//! let okpd = model.insert(ApplicationContext::new("ОКПД2"))?;
//! let fasteners = model.insert(ProductContext::new("Крепёж", okpd, "25.94"))?;
//! let bolt = model.insert(EskdProduct::new("М8", "Болт", vec![fasteners], EskdProductType::Part))?;
//! assert_eq!(bolt.name(&model)?, "Болт");
//!
//! let report = model.validate();
//! assert_eq!(report.errors().next().unwrap().rule.as_deref(), Some("product_requires_version.has_version"));
//! # }
//! # Ok::<(), expressgen::runtime::Error>(())
//! ```
//!
//! Each module has a cargo feature of its name, with `-` for `_`. The feature `xml` gives that format,
//! `modules-core` groups and solutions without the bundled bindings, `validate` what that command does, `xlsx` workbooks, `compression` gzip and zip, and `parallel` uses all cores.
//! The default feature, `cli`, gives everything and the command.

#[cfg(feature = "validate")]
pub use bundled::{catalog, validator};
pub use express_runtime as runtime;
#[cfg(feature = "validate")]
pub use express_tools as tools;
#[cfg(feature = "doc")]
#[doc(inline)]
pub use express_tools::doc;
#[cfg(feature = "migrate")]
#[doc(inline)]
pub use express_tools::migrate;
#[cfg(feature = "signature")]
#[doc(inline)]
pub use express_tools::signature;

#[cfg(feature = "validate")]
mod bundled;
#[cfg(any(feature = "gost-r-2-525", feature = "gost-r-2-525-with-modules"))]
mod components;
#[cfg(any(feature = "modules-core", feature = "structure"))]
#[allow(dead_code, reason = "each of the two features needs only some of them")]
mod module_words;
#[cfg(feature = "modules-core")]
pub mod modules;
#[cfg(feature = "structure")]
pub mod structure;

#[cfg(all(doctest, feature = "cli"))]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/ru.md"), include_str!("../docs/reports.md"), include_str!("../docs/rust.md"))]
struct Guides;

/// The bundled schemas and profiles, as pairs of file name and text. Give them to
/// `Config::embedded` in a build script to `USE FROM` them.
pub const SCHEMAS: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/schemas.rs"));

/// ISO/TS 10303-1109, Alternative solution: the application reference model.
#[cfg(feature = "alternative-solution-arm")]
pub mod alternative_solution_arm {
    express_runtime::include_schema!("alternative_solution_arm");
}

/// ISO/TS 10303-1109, Alternative solution: the module interpreted model.
#[cfg(feature = "alternative-solution-mim")]
pub mod alternative_solution_mim {
    express_runtime::include_schema!("alternative_solution_mim");
    #[cfg(feature = "modules-core")]
    crate::with_solutions!();
}

/// GOST R 2.525: the electronic design structure of a product.
#[cfg(feature = "gost-r-2-525")]
pub mod gost_r_2_525 {
    express_runtime::include_schema!("gost_r_2_525");
    crate::components::define_add_component!();
}

/// GOST R 2.525 with the interpreted models of both modules.
#[cfg(feature = "gost-r-2-525-with-modules")]
pub mod gost_r_2_525_with_modules {
    express_runtime::include_schema!("gost_r_2_525_with_modules");
    #[cfg(feature = "modules-core")]
    crate::with_groups!();
    #[cfg(feature = "modules-core")]
    crate::with_solutions!();
    crate::components::define_add_component!();
}

/// The application reference models of both modules together.
#[cfg(feature = "modules-arm")]
pub mod modules_arm {
    express_runtime::include_schema!("modules_arm");
}

/// ISO/TS 10303-1278, Product group: the application reference model.
#[cfg(feature = "product-group-arm")]
pub mod product_group_arm {
    express_runtime::include_schema!("product_group_arm");
}

/// ISO/TS 10303-1278, Product group: the module interpreted model.
#[cfg(feature = "product-group-mim")]
pub mod product_group_mim {
    express_runtime::include_schema!("product_group_mim");
    #[cfg(feature = "modules-core")]
    crate::with_groups!();
}
