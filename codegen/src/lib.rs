//! Generates typed Rust from an EXPRESS schema: a struct for each entity, an enum for each select
//! and enumeration, and a function for each rule. The code needs only `express-runtime`.
//!
//! In `build.rs`:
//!
//! ```no_run
//! express_codegen::Config::new().include_dir("schemas").compile("schemas/plant.exp")?;
//! # Ok::<(), express_codegen::Error>(())
//! ```
//!
//! and in `lib.rs`:
//!
//! ```text
//! pub mod plant { express_runtime::include_schema!("plant"); }
//! ```
//!
//! The same code can be had as a string:
//!
//! ```
//! let express = "SCHEMA shop; ENTITY hex_bolt; size : OPTIONAL REAL; END_ENTITY; END_SCHEMA;";
//! let loaded = express_codegen::Loader::new().text("shop.exp", express).load(None)?;
//! let code = express_codegen::Config::new().generate(&loaded.schema)?;
//! assert!(code.contains("pub struct HexBolt") && code.contains("pub size: Option<f64>"));
//! # Ok::<(), express_codegen::Error>(())
//! ```

mod additions;
mod config;
mod context;
mod docs;
mod emit;
mod error;
mod hierarchy;
mod infer;
mod names;
mod print;
mod rules;
mod selection;
mod threads;
mod uses;

pub use additions::Derive;
pub use config::Config;
pub use error::Error;
pub use express_sema::{Diagnostics, Loader, Schema};
