//! What the unit tests of the stages share.

use crate::{Loaded, Loader};

/// The schema `s` with these declarations.
pub fn loaded(declarations: &str) -> Loaded {
    Loader::new().text("s.exp", format!("SCHEMA s; {declarations} END_SCHEMA;")).load(Some("s")).unwrap()
}

/// The codes of its warnings.
pub fn codes(declarations: &str) -> Vec<&'static str> {
    loaded(declarations).warnings.iter().filter_map(|warning| warning.code).collect()
}
