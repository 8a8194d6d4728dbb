//! What has changed between two schemas, and what each change breaks.

mod entity;
mod rules;
mod types;

use std::collections::BTreeMap;
use std::fmt;

use crate::model::Schema;

/// What a change does to its subject.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Only the new schema has it.
    Added,
    /// Only the old schema has it.
    Removed,
    /// Both have it, differently.
    Changed,
}

/// What a change is about.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Subject {
    /// The schema's name.
    Schema,
    /// An entity.
    Entity,
    /// An explicit, derived or inverse attribute.
    Attribute,
    /// A defined type.
    Type,
    /// An item of an enumeration, or a member of a select.
    Member,
    /// A `WHERE`, `UNIQUE` or global rule.
    Rule,
    /// A function or procedure.
    Function,
    /// A constant.
    Constant,
}

/// What may stop working after a change.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Breaks {
    /// A Part 21 file that was valid may no longer be.
    pub part21: bool,
    /// A STEP-JSON file that was valid may no longer be.
    pub json: bool,
    /// A program that used the bindings may no longer compile.
    pub rust: bool,
}

impl Breaks {
    const NOTHING: Breaks = Breaks { part21: false, json: false, rust: false };
    const RUST: Breaks = Breaks { rust: true, ..Breaks::NOTHING };
    const FILES: Breaks = Breaks { part21: true, json: true, rust: false };
    const ALL: Breaks = Breaks { rust: true, ..Breaks::FILES };

    fn new(files: bool, rust: bool) -> Breaks {
        Breaks { part21: files, json: files, rust }
    }

    /// Whether anything may break.
    pub fn any(self) -> bool {
        self != Breaks::NOTHING
    }
}

/// One difference between two schemas.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// What was done.
    pub action: Action,
    /// To what kind of thing.
    pub subject: Subject,
    /// Its name, after that of its owner and a dot if it has one.
    pub name: String,
    /// How, in a few words. It may be empty.
    pub detail: String,
    /// What may stop working.
    pub breaks: Breaks,
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Subject {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// The changes from `old` to `new`, in order of name. Layout, remarks and letter case are not
/// changes. What an entity inherits is reported once, where it is declared.
pub fn diff(old: &Schema, new: &Schema) -> Vec<Change> {
    let mut differ = Differ { old, new, changes: Vec::new() };
    if old.name() != new.name() {
        // The module is named by its user, and a header that names another schema is a warning.
        differ.note(
            Action::Changed,
            Subject::Schema,
            old.name(),
            format!("is now {}", new.name()),
            Breaks::NOTHING,
        );
    }
    differ.entities();
    differ.types();
    differ.algorithms();
    differ.changes.sort_by_key(|change| {
        (change.subject != Subject::Schema, change.name.replace('.', " "), change.subject)
    });
    differ.changes
}

struct Differ<'s> {
    old: &'s Schema,
    new: &'s Schema,
    changes: Vec<Change>,
}

/// The same name in two schemas.
enum Pair<T> {
    Old(T),
    New(T),
    Both(T, T),
}

fn pair<K: Ord, T>(
    old: impl IntoIterator<Item = (K, T)>,
    new: impl IntoIterator<Item = (K, T)>,
) -> Vec<(K, Pair<T>)> {
    let mut new: BTreeMap<_, _> = new.into_iter().collect();
    let old: BTreeMap<_, _> = old.into_iter().collect();
    let with_partner = |(name, old)| match new.remove(&name) {
        Some(new) => (name, Pair::Both(old, new)),
        None => (name, Pair::Old(old)),
    };
    let mut pairs: Vec<_> = old.into_iter().map(with_partner).collect();
    pairs.extend(new.into_iter().map(|(name, new)| (name, Pair::New(new))));
    pairs
}

impl Differ<'_> {
    fn note(
        &mut self,
        action: Action,
        subject: Subject,
        name: &str,
        detail: impl Into<String>,
        breaks: Breaks,
    ) {
        self.changes.push(Change { action, subject, name: name.to_owned(), detail: detail.into(), breaks });
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::loaded;

    #[test]
    fn only_what_has_a_meaning_is_a_change() {
        let changes =
            |new| super::diff(&loaded("ENTITY e; n : REAL; END_ENTITY;").schema, &loaded(new).schema).len();
        assert_eq!(changes("ENTITY e; (* remark *)\n n : real; END_ENTITY;"), 0);
        assert_eq!(changes("ENTITY e; n : INTEGER; END_ENTITY;"), 1);
    }
}
