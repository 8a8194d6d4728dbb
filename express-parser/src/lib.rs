//! A parser for EXPRESS (ISO 10303-11, both editions): text in, a syntax tree with spans and
//! remarks out.
//!
//! ```
//! use express_parser::ast::DeclarationKind;
//!
//! let file = express_parser::parse("SCHEMA shop; ENTITY Bolt; length : REAL; END_ENTITY; END_SCHEMA;")?;
//! let bolt = &file.schemas[0].declarations[0];
//! assert_eq!(bolt.name.text, "bolt");
//! assert!(matches!(&bolt.kind, DeclarationKind::Entity(entity) if entity.attributes.len() == 1));
//! # Ok::<(), express_parser::SyntaxError>(())
//! ```

pub mod ast;
mod build;
mod decode;
mod error;
mod format;
mod print;
mod scan;

pub use decode::{Decoded, decode};
pub use error::SyntaxError;
pub use format::format;
#[doc(hidden)]
pub use format::format_declaration;
#[doc(hidden)]
pub use print::{print_expression, string_literal};
pub use scan::schema_names;
#[doc(hidden)]
pub use scan::{names_after, schema_version, words};

use pest::Parser;

/// How deep brackets, statements, declarations, types and remarks may nest.
pub const MAX_NESTING: usize = 200;

/// How deep an expression's tree may be. Each operator of a chain such as `a + b + c` counts.
pub const MAX_EXPRESSION_DEPTH: usize = 1000;

/// Enough for [`MAX_NESTING`] in an unoptimised build.
const STACK_BYTES: usize = 32 << 20;

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "express.pest"]
    pub(crate) struct Grammar;
}

/// Parses the text of a file, which holds one or more schemas.
///
/// # Errors
///
/// The first place where the text is not EXPRESS, or nests deeper than the limits.
pub fn parse(text: &str) -> Result<ast::File, SyntaxError> {
    let (code, remarks) =
        scan::separate_remarks(text).map_err(|error| earlier_error(text, &error).unwrap_or(error))?;
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
        let pairs = grammar::Grammar::parse(grammar::Rule::file, &code).map_err(|_| error::explain(&code))?;
        let schemas = build::schemas(pairs)?;
        Ok(ast::File { schemas, remarks })
    })
}

/// One stray apostrophe leaves the file's last string unclosed; the grammar stops nearer the cause.
fn earlier_error(text: &str, error: &SyntaxError) -> Option<SyntaxError> {
    let before = text.get(..error.span.range().start).filter(|before| !before.is_empty())?;
    parse(before).err().filter(|earlier| !earlier.span.range().is_empty())
}
