//! The strings by which the interpreted model says what an instance is.

pub const SOLUTION_CATEGORY: &str = "alternative solution";
pub const SOLUTION_CONTEXT: &str = "alternative definition";
pub const BASE_LINK: &str = "solution alternative definition";
pub const REALIZATION: &str = "realization";
pub const SUPPLIER: &str = "supplier";
pub const RATE_REPRESENTATION: &str = "supplier probability";
pub const RATE: &str = "probability rate";

pub const PHYSICAL_CATEGORY: &str = "conceptual product";
pub const PHYSICAL_CONTEXT: &str = "conceptual definition";
pub const FUNCTIONAL_CATEGORY: &str = "functionality";
pub const FUNCTIONAL_CONTEXT: &str = "functional definition";
pub const INDIVIDUAL_CATEGORY: &str = "physically realized product";
pub const PART_CATEGORIES: [&str; 3] = ["part", "raw material", "tool"];
pub const PART_CONTEXT: &str = "part definition";

pub const OCCURRENCE_CONTEXT: &str = "part occurrence";
pub const DEFINITION_LINK: &str = "definition usage";
pub const SINGLE: &str = "single instance";
pub const QUANTIFIED: &str = "quantified instance";
pub const SELECTED: &str = "selected instance";

/// How a number is attached to an occurrence.
pub struct MeasureNames {
    pub property: &'static str,
    pub representation: &'static str,
    pub measure: &'static str,
}

pub const QUANTITY: MeasureNames =
    MeasureNames { property: "occurrence quantity", representation: "quantity", measure: "quantity measure" };
pub const SELECTION: MeasureNames = MeasureNames {
    property: "occurrence selection",
    representation: "selection criteria",
    measure: "selection quantity",
};
pub const CRITERION: &str = "selection control";
/// Ours, since the `name` of an occurrence's definition is taken.
pub const OCCURRENCE_NAME: &str = "occurrence name";

/// Stands for no value where the MIM must have one, as in the usage guides of ISO 10303-239.
const NO_VALUE: &str = "/NULL";

pub fn or_no_value(text: Option<&str>) -> &str {
    text.unwrap_or(NO_VALUE)
}

pub fn if_value(text: &str) -> Option<String> {
    (text != NO_VALUE).then(|| text.to_owned())
}
