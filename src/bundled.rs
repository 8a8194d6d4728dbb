//! The tools that work for any schema, with what this crate adds to them: its schemas, bindings and reviews.

use std::sync::Arc;

use express_runtime::{Bindings, Schema};
use express_tools::catalog::{Catalog, Schemas};
use express_tools::validate::Validator;

use crate::*;

fn compiled(name: &str) -> Option<&'static Arc<Schema>> {
    let schema = match name {
        "alternative_solution_arm" => alternative_solution_arm::Bindings::schema,
        "alternative_solution_mim" => alternative_solution_mim::Bindings::schema,
        "gost_r_2_525" => gost_r_2_525::Bindings::schema,
        "gost_r_2_525_with_modules" => gost_r_2_525_with_modules::Bindings::schema,
        "modules_arm" => modules_arm::Bindings::schema,
        "product_group_arm" => product_group_arm::Bindings::schema,
        "product_group_mim" => product_group_mim::Bindings::schema,
        _ => return None,
    };
    Some(schema())
}

/// Where the command looks for schemas: the [user's catalog](Catalog::of_user), and then the bundled ones.
pub fn catalog() -> Catalog {
    Catalog::of_user().embedded(SCHEMAS).bindings(compiled)
}

/// What `expressgen validate` runs: the schema's rules, and the reviews of [product structures](structure::review)
/// and of [groups and solutions](modules::review).
///
/// ```
/// use expressgen::tools::catalog::Schemas;
///
/// let mut validator = expressgen::validator(Schemas::new(expressgen::catalog())?);
/// let validated = validator.validate_file("samples/vise.stp")?;
/// assert!(validated.report().is_valid(), "{validated}");
/// # Ok::<(), expressgen::tools::Error>(())
/// ```
pub fn validator(schemas: Schemas) -> Validator {
    Validator::new(schemas).review(structure::review).review(modules::review)
}
