//! STEP-JSON: annex Б of GOST R 2.525 and section 6 of GOST R 77.404, for any schema.

mod dates;
mod fold;
mod instance;
mod keys;
mod locate;
mod root;
mod schema;
mod value;
mod write;

use std::collections::BTreeSet;
use std::ops::Range;

use super::syntax::{FormatNames, Output, Syntax, ValuePath};
use crate::threads::Threads;
use crate::{Findings, Result, Store};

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

pub(super) struct StepJson;

impl Syntax for StepJson {
    fn names(&self) -> FormatNames {
        FormatNames { title: "STEP-JSON", flag: "json", endings: &["json"] }
    }

    fn claims(&self, text: &str) -> Option<Result<(), String>> {
        let other = "it is JSON with no \"format\", \"schema\" or \"instances\"";
        super::syntax::opens_with(text, "{")
            .then(|| root::has_root_key(text).then_some(()).ok_or(other.to_owned()))
    }

    fn schemas(&self, text: &str) -> Vec<String> {
        root::schemas(text)
    }

    fn keywords(&self, text: &str) -> BTreeSet<String> {
        locate::keywords(text)
    }

    fn read(&self, text: &str, store: &mut Store, threads: Threads, findings: &mut Findings) -> Result<()> {
        root::read(text, store, threads, findings)
    }

    fn write(&self, store: &Store, output: &mut Output) -> Result<()> {
        write::write(store, output);
        Ok(())
    }

    fn keeps_strays(&self) -> bool {
        true
    }

    fn name_span(&self, text: &str, from: usize, name: u64) -> Option<Range<usize>> {
        locate::instance_start(text, from, name)
    }

    fn value_span(&self, text: &str, from: usize, path: &ValuePath) -> Option<Range<usize>> {
        locate::value_span(
            text,
            from,
            (&path.store.schema, path.store.shape(path.id), path.slot),
            &path.indexes,
        )
    }
}
