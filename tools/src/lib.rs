//! What works for any EXPRESS schema: finding the schema of a file, validating with reports, a site that describes
//! a schema, migration, and signatures. The command `expressgen` is a thin layer over these.
//!
//! ```
//! # #[cfg(feature = "validate")] {
//! use express_runtime::{Code, ReadOptions, Source};
//! use express_tools::catalog::{Catalog, Schemas};
//! use express_tools::validate::Validator;
//!
//! const OURS: &[(&str, &str)] = &[("shop.exp", "SCHEMA shop; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;")];
//! let mut validator = Validator::new(Schemas::new(Catalog::new().embedded(OURS))?);
//!
//! let file = "ISO-10303-21; HEADER; FILE_SCHEMA(('SHOP')); ENDSEC; DATA; #1=BOLT($); ENDSEC; END-ISO-10303-21;";
//! let validated = validator.validate("bolts.stp", Source::from_bytes(file, &ReadOptions::new())?)?;
//! assert_eq!(validated.report().errors().next().unwrap().code, Code::MissingValue);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module has a cargo feature of its name, and none is on by default. `fetch` adds downloading to `catalog`.

#[cfg(feature = "catalog")]
pub mod catalog;
#[cfg(feature = "doc")]
pub mod doc;
#[cfg(any(feature = "catalog", feature = "doc"))]
mod error;
#[cfg(feature = "pages")]
#[doc(hidden)]
pub mod html;
#[cfg(feature = "pages")]
#[doc(hidden)]
pub mod layout;
#[cfg(feature = "migrate")]
pub mod migrate;
#[cfg(feature = "validate")]
#[doc(hidden)]
pub mod report;
#[cfg(feature = "signature")]
pub mod signature;
#[cfg(feature = "validate")]
pub mod validate;
#[doc(hidden)]
pub mod wording;

#[cfg(any(feature = "catalog", feature = "doc"))]
pub use error::{Error, Notice};

/// The file of detached signatures that lies beside one, if any does.
#[doc(hidden)]
pub fn detached_signatures(file: &std::path::Path) -> Option<std::path::PathBuf> {
    Some(file.with_added_extension("sig")).filter(|path| path.is_file())
}
