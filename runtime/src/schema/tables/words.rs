//! What is left of one line.

use super::Parsed;
use crate::schema::{Bound, RoutineId, Width};

pub(super) struct Words<'a>(pub &'a str);

impl<'a> Words<'a> {
    pub fn word(&mut self) -> Parsed<&'a str> {
        self.next().ok_or_else(|| "a word is missing".to_owned())
    }

    pub fn flag(&mut self, word: &str) -> bool {
        self.0.split(' ').next() == Some(word) && self.next().is_some()
    }

    pub fn rest(&mut self) -> String {
        std::mem::take(&mut self.0).to_owned()
    }

    pub fn routine(&mut self) -> Parsed<RoutineId> {
        match self.bound()? {
            Bound::Computed(routine) => Ok(routine),
            _ => Err("a routine is missing".to_owned()),
        }
    }

    pub fn bound(&mut self) -> Parsed<Bound> {
        let word = self.word()?;
        let bound = match word.strip_prefix('@') {
            _ if word == "?" => Ok(Bound::Open),
            Some(routine) => routine.parse().map(|id| Bound::Computed(RoutineId(id))),
            None => word.parse().map(Bound::Fixed),
        };
        bound.map_err(|error| error.to_string())
    }

    pub fn width(&mut self) -> Parsed<Width> {
        let most = if self.0.is_empty() { Bound::Open } else { self.bound()? };
        Ok(Width { most, fixed: self.flag("fixed") })
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        let (word, rest) = self.0.split_once(' ').unwrap_or((self.0, ""));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }
}
