//! ISO 10303-21, editions 1 to 3.

mod data;
mod flatten;
mod header;
mod locate;
mod plain;
mod recover;
mod sections;
mod widen;
mod words;
mod write;

use std::collections::BTreeSet;
use std::ops::Range;

use super::syntax::{FormatNames, Output, Syntax, ValuePath};
use crate::threads::Threads;
use crate::{Code, Finding, Findings, Kind, Result, Store};

pub(super) struct Part21;

impl Syntax for Part21 {
    fn names(&self) -> FormatNames {
        FormatNames { title: "Part 21", flag: "p21", endings: &["stp", "step", "p21", "ifc"] }
    }

    fn claims(&self, text: &str) -> Option<Result<(), String>> {
        ["ISO-10303-21", "HEADER;", "DATA;"]
            .iter()
            .any(|word| super::syntax::opens_with(text, word))
            .then_some(Ok(()))
    }

    fn schemas(&self, text: &str) -> Vec<String> {
        Some(sections::schemas(text))
            .filter(|schemas| !schemas.is_empty())
            .or_else(|| Some(sections::schemas(&flatten::flatten(text)?.text)))
            .unwrap_or_default()
    }

    fn keywords(&self, text: &str) -> BTreeSet<String> {
        locate::keywords(text)
    }

    fn read(&self, text: &str, store: &mut Store, threads: Threads, findings: &mut Findings) -> Result<()> {
        let before = (store.unread.clone(), findings.clone());
        sections::read(text, store, threads, findings)?;
        if !store.unread.is_empty()
            && let Some(flattened) = flatten::flatten(text)
        {
            *store = Store::new(store.schema.clone());
            (store.unread, *findings) = before;
            sections::read(&flattened.text, store, threads, findings)?;
            if flattened.had_scopes {
                let message = "the instances of each `&SCOPE` are written outside it";
                store.unread.push(Finding::warning(Kind::Syntax, message).with_code(Code::CarriedOtherwise));
            }
        }
        Ok(())
    }

    fn write(&self, store: &Store, output: &mut Output) -> Result<()> {
        write::write(store, output);
        Ok(())
    }

    fn name_span(&self, text: &str, from: usize, name: u64) -> Option<Range<usize>> {
        locate::instance_start(text, from, name)
    }

    fn value_span(&self, text: &str, from: usize, path: &ValuePath) -> Option<Range<usize>> {
        let &ValuePath { store, id, slot, ref indexes } = path;
        let (entity, slots) = store.shape(id).parts.iter().find(|part| part.1.contains(&slot))?;
        let position = if store.is_written_complex(id) { slot - slots.start } else { slot };
        let keyword = &store.schema[*entity].naming.keyword;
        locate::value_span(text, from, keyword, &[&[position], &indexes[..]].concat())
    }

    fn legible(&self, text: &str) -> String {
        locate::with_escapes_decoded(text)
    }
}
