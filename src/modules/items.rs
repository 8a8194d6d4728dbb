//! Between the items of a design structure and the definitions that a solution needs for its base. An
//! item's own definition cannot be one (ISO/TS 10303-1109, 5.1.1.5).

use express_runtime::Result;

use super::edit::Edit;
use super::matching::Mim;
use super::reading::{FaultKind, Reading};
use super::record::{Record, refuse};

pub const SOLUTION: &str = "Alternative_solution";
pub const ELEMENT: &str = "Solution_element";
pub const OCCURRENCE: &str = "Definition_based_part_occurrence";
pub const VIEW: &str = "Product_view_definition";
const PHYSICAL: &str = "Physical_element_definition";
const BASES: [&str; 3] = [SOLUTION, "Functional_element_definition", PHYSICAL];

/// Reads what can only be understood if it has all that the ARM requires.
pub fn read(mim: &Mim, name: u64, arm: &'static str) -> Result<Reading> {
    mim.read(name, arm)?.tolerating(&[FaultKind::WrongEntity, FaultKind::Undeclared, FaultKind::Departure])
}

/// The version and the product of a definition.
pub fn product_of(mim: &Mim, definition: u64) -> Result<(u64, u64)> {
    if !mim.instance(definition)?.is("product_definition") {
        return refuse(format!("#{definition} is no product_definition"));
    }
    let version = mim.follow(definition, VIEW, "defined_version")?;
    Ok((version, mim.follow(version, "Product_version", "of_product")?))
}

/// Those of any kind, solutions and occurrences too.
pub fn definitions_of<'s>(mim: &Mim<'s>, version: u64) -> impl Iterator<Item = u64> + use<'s> {
    mim.referring(version, VIEW, "defined_version")
}

fn can_be_base(mim: &Mim, definition: u64) -> bool {
    BASES.iter().any(|base| mim.is(definition, base))
}

/// The definition itself if it can be a base, or else a conceptual one of its version, which is added if need be.
pub fn base_for(edit: &mut Edit, given: u64) -> Result<u64> {
    let mim = edit.mim();
    let (version, product) = product_of(&mim, given)?;
    if can_be_base(&mim, given) {
        return Ok(given);
    }
    if let Some(known) = definitions_of(&mim, version).find(|&other| mim.is(other, PHYSICAL)) {
        return Ok(known);
    }
    edit.declare(product, "Physical_element")?;
    edit.add(&Record::of(PHYSICAL).with("id", "").with_reference("defined_version", version))
}

/// What [`base_for`] has made a base of.
pub fn given_base(mim: &Mim, base: u64) -> Result<u64> {
    if !mim.is(base, PHYSICAL) {
        return Ok(base);
    }
    let mut others = definitions_of(mim, product_of(mim, base)?.0);
    Ok(others.find(|&other| mim.is(other, VIEW) && !can_be_base(mim, other)).unwrap_or(base))
}
