//! The strings of the modules' mapping that code needs outside its table, `modules/mapping.txt`.

pub const SOLUTION_CONTEXT: &str = "alternative definition";
pub const PHYSICAL_CONTEXT: &str = "conceptual definition";
pub const OCCURRENCE_CONTEXT: &str = "part occurrence";
pub const QUANTIFIED: &str = "quantified instance";
pub const SELECTED: &str = "selected instance";
pub const BASE_LINK: &str = "solution alternative definition";
pub const REALIZATION: &str = "realization";
pub const DEFINITION_LINK: &str = "definition usage";
pub const SUPPLIER: &str = "supplier";
pub const RATE: &str = "probability rate";
/// The items that hold the quantity of an occurrence.
pub const QUANTITIES: [&str; 2] = ["quantity measure", "selection quantity"];

/// Stands for no value where the MIM must have one, as in the usage guides of ISO 10303-239.
const NO_VALUE: &str = "/NULL";

pub fn if_value(text: &str) -> Option<String> {
    (text != NO_VALUE).then(|| text.to_owned())
}

/// The role of a relationship whose related group is a subset of the relating one. The standard names that
/// meaning (ISO/TS 10303-1278, 4.3.3), but gives it no string.
pub const SUBSET: &str = "subset";

pub fn means_subset(role_or_class: &str) -> bool {
    [SUBSET, "подмножество"].contains(&role_or_class.trim().to_lowercase().as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_has_the_same_words() {
        let words = [SOLUTION_CONTEXT, BASE_LINK, REALIZATION, DEFINITION_LINK, SUPPLIER, RATE, NO_VALUE];
        for word in words.into_iter().chain(QUANTITIES).chain([
            PHYSICAL_CONTEXT,
            OCCURRENCE_CONTEXT,
            QUANTIFIED,
            SELECTED,
        ]) {
            assert!(include_str!("modules/mapping.txt").contains(&format!("'{word}'")), "{word}");
        }
    }
}
