//! ISO 10303-21, editions 1 to 3.

mod data;
mod flatten;
mod header;
mod parser;
mod recover;
mod sections;
mod string;
mod write;

pub(crate) use flatten::flatten;
pub(crate) use header::{read_line, unwritable_lines};
pub(crate) use parser::value_of;
pub(crate) use sections::{read, schemas};
pub(crate) use write::{push_integer, write};
