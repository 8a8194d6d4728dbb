//! Resolves EXPRESS schemas into one flat [`Schema`]: names bound, attributes laid out, and rules
//! lowered for the generator and the interpreter. It also compares two schemas.
//!
//! ```
//! use express_sema::{Loader, diff};
//!
//! let load = |text: &str| Loader::new().text("shop.exp", text).load(None);
//! let old = load("SCHEMA shop; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;")?;
//! let new = load("SCHEMA shop; ENTITY bolt; size : OPTIONAL REAL; END_ENTITY; END_SCHEMA;")?;
//!
//! let changes = diff(&old.schema, &new.schema);
//! assert_eq!(changes[0].name, "bolt.size");
//! assert!(changes[0].breaks.rust && !changes[0].breaks.part21);
//! # Ok::<(), express_sema::Diagnostics>(())
//! ```

mod check;
mod code;
mod defects;
mod diagnostic;
mod diff;
mod load;
mod loader;
mod lower;
mod resolve;
mod stages;
mod tables;
#[cfg(test)]
mod testing;
mod typing;

// The back ends read these. They are no part of the public API, and change with them.
#[doc(hidden)]
pub mod ir;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod plan;
#[doc(hidden)]
pub mod published;
#[doc(hidden)]
pub mod rust_names;

#[doc(hidden)]
pub use diagnostic::suggestion;
pub use diagnostic::{Diagnostic, Diagnostics, Excerpt};
#[doc(hidden)]
pub use diff::Needs;
pub use diff::{Action, Breaks, Change, Subject, diff};
#[doc(hidden)]
pub use load::{SchemaSummary, schema_files};
pub use loader::{Loaded, Loader};
#[doc(hidden)]
pub use lower::LoweringShortcut;
pub use model::Schema;
#[doc(hidden)]
pub use tables::AttributeNumbers;

/// How many supertypes an entity may have in all, and through how many types a type may rename.
pub const MAX_ANCESTORS: usize = 500;

/// The text of a rule in lines of about `width` characters, if it is an expression.
#[doc(hidden)]
pub fn lay_out(rule: &str, width: usize) -> Option<String> {
    use express_parser::ast::DeclarationKind;
    let text = format!("SCHEMA s; CONSTANT c : LOGICAL := {rule}; END_CONSTANT; END_SCHEMA;");
    with_deep_stack(|| match &express_parser::parse(&text).ok()?.schemas[0].declarations.first()?.kind {
        DeclarationKind::Constant(_, value) => Some(express_parser::print_expression(value, &text, width)),
        _ => None,
    })
}

/// Runs `work` with enough stack for the deepest schema that the limits allow.
#[doc(hidden)]
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    const BYTES: usize = 96 << 20;
    stacker::maybe_grow(BYTES / 2, BYTES, work)
}
