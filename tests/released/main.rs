//! What each release promised: its programs compile, its generated code runs, and its files open.
//!
//! A folder here is never edited, formatted or regenerated. A release adds its own.

#[allow(warnings, clippy::all, reason = "later compilers will have new opinions")]
mod v0_1 {
    include!("v0_1/program.rs");
}

#[allow(warnings, clippy::all, reason = "likewise")]
mod v0_2 {
    include!("v0_2/program.rs");
}
