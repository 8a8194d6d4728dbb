//! ISO 10303-21, editions 1 to 3.

mod data;
mod flatten;
mod header;
mod locate;
mod parser;
mod recover;
mod sections;
mod string;
mod write;

pub(crate) use flatten::flatten;
pub(crate) use header::{read_line, unwritable_lines};
pub(crate) use locate::{instance_start, keywords, value_span, with_escapes_decoded};
pub(crate) use parser::value_of;
pub(crate) use sections::{read, schemas};
pub(crate) use write::{push_integer, write};
