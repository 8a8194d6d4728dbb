//! The values and single statements of Part 21, apart from any file.

mod display;
pub(crate) mod number;
pub(crate) mod parser;
pub(crate) mod statements;
pub(crate) mod string;

pub(crate) use display::List;
pub(crate) use number::push_integer;
pub(crate) use parser::{parameter_of, value_of};
#[cfg(feature = "xml")]
pub(crate) use statements::read_record;
pub(crate) use statements::{read_line, unwritable_lines};
