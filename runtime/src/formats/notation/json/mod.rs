//! JSON as text, whatever it means.

pub(crate) mod parser;
pub(crate) mod tree;
