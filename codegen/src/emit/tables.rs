//! The module that hands the schema and its routines to the runtime.

use express_sema::model::Schema;
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::module_attributes;
use crate::print;

/// `routines` has an entry for each routine of the schema, up to the last that has code.
pub(super) fn module(routines: Vec<TokenStream>, printed_declarations: String) -> String {
    let attributes = module_attributes();
    let head = quote! {
        #attributes
        mod tables {
            use ::express_runtime::__private::rules::{Routine::{self, *}, Val};
        }
    };
    let count = Literal::usize_unsuffixed(routines.len());
    let routines = quote!(pub static ROUTINES: [Routine; #count] = [#(#routines),*];);
    print::module(head, &[print::items(routines), printed_declarations])
}

/// All declarations of the schema as one string, which costs rustc nothing.
pub(super) fn declarations(schema: &Schema) -> String {
    let tables = literal_of_lines(&schema.tables());
    print::items(quote!(pub static TABLES: &str = #tables;))
}

/// A string literal whose lines stay lines, where `Literal::string` would make one line of them all.
fn literal_of_lines(text: &str) -> Literal {
    let mut literal = "\"\n".to_owned();
    for line in text.lines() {
        let quoted = Literal::string(line).to_string();
        literal.extend([&quoted[1..quoted.len() - 1], "\n"]);
    }
    literal.push('"');
    literal.parse().expect("each line is the inside of a string literal")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_stay_lines_and_all_else_is_escaped() {
        let literal = literal_of_lines("a 'b' \"c\" \\\nя\r\u{202e}\n");
        assert_eq!(literal.to_string(), "\"\na 'b' \\\"c\\\" \\\\\nя\\r\\u{202e}\n\"");
    }
}
