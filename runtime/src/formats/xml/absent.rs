//! XML without its feature: it is recognised, and refused.

use std::collections::BTreeSet;
use std::ops::Range;

use super::syntax::{FormatNames, Output, Syntax, ValuePath};
use crate::threads::Threads;
use crate::{Error, Findings, Result, Store};

const REFUSAL: &str = "XML needs the feature `xml`, which is off";

pub(super) struct Xml;

impl Syntax for Xml {
    fn names(&self) -> FormatNames {
        super::syntax::XML_NAMES
    }

    fn claims(&self, text: &str) -> Option<Result<(), String>> {
        super::syntax::opens_with(text, "<").then(|| Err(REFUSAL.to_owned()))
    }

    fn schemas(&self, _: &str) -> Vec<String> {
        Vec::new()
    }

    fn keywords(&self, _: &str) -> BTreeSet<String> {
        BTreeSet::new()
    }

    fn read(&self, _: &str, _: &mut Store, _: Threads, _: &mut Findings) -> Result<()> {
        Err(Error::Input(REFUSAL.to_owned()))
    }

    fn write(&self, _: &Store, _: &mut Output) -> Result<()> {
        Err(Error::Input(REFUSAL.to_owned()))
    }

    fn name_span(&self, _: &str, _: usize, _: u64) -> Option<Range<usize>> {
        None
    }

    fn value_span(&self, _: &str, _: usize, _: &ValuePath) -> Option<Range<usize>> {
        None
    }
}
