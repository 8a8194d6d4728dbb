//! STEP-JSON: annex Б of GOST R 2.525 and section 6 of GOST R 77.404, for any schema.

mod dates;
mod fold;
mod instance;
mod keys;
mod locate;
mod root;
mod syntax;
mod value;
mod write;

pub(crate) use locate::{instance_start, keywords, value_span};
pub(crate) use root::{has_root_key, read, schemas};
pub(crate) use syntax::{is_valid, skip_blanks};
pub(crate) use value::untyped;
pub(crate) use write::write;

const FORMAT: &str = "STEP-JSON 1.0";

/// The `type` of a `*` that stands for an attribute that is not derived.
const MISPLACED_STAR: &str = "*";

/// The key of an instance's values by position, and that of a value which only Part 21 can spell.
const PARAMETERS: &str = "parameters";
const PART21: &str = "part21";

/// The root keys that carry what Part 21 has and STEP-JSON has no form for.
mod root_key {
    pub const FILE_SCHEMA: &str = "file_schema";
    pub const HEADER_ENTITIES: &str = "header_entities";
    pub const ANCHORS: &str = "anchors";
    pub const REFERENCES: &str = "references";
    pub const DATA_SECTIONS: &str = "data_sections";
    pub const FOLDED_NAMES: &str = "folded_names";
}
