//! One difference between two schemas.

use std::fmt;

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
    /// Whether anything may break.
    pub fn any(self) -> bool {
        self != Breaks::default()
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
    /// Whether it could not be decided if files break, so that [`breaks`](Change::breaks) assumes that they do.
    pub is_undecided: bool,
    /// The new name, without its owner's, if the subject was evidently renamed.
    pub renamed_to: Option<String>,
    /// Why old values may mean something else now, even if they stay valid: inches read as millimetres.
    pub warning: Option<String>,
    #[doc(hidden)]
    pub needs: Needs,
}

/// What a plan must say to carry data across a change.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Needs {
    /// That the subject is renamed.
    pub rename: bool,
    /// That its values may be lost.
    pub drop: bool,
    /// The attribute that needs a default, by its new names, and its type.
    pub default: Option<(String, String)>,
}

/// How likely old files are to break, in rising order.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Risk {
    None,
    Undecided,
    /// The check of that name may have another verdict.
    SeenBy(String),
    Certain,
}

impl Risk {
    pub fn of(breaks: bool) -> Risk {
        if breaks { Risk::Certain } else { Risk::None }
    }

    pub fn unless(holds: bool) -> Risk {
        if holds { Risk::None } else { Risk::Undecided }
    }
}

impl Change {
    /// One that breaks nothing so far.
    pub(super) fn new(action: Action, subject: Subject, name: &str, detail: impl Into<String>) -> Change {
        Change {
            action,
            subject,
            name: name.to_owned(),
            detail: detail.into(),
            breaks: Breaks::default(),
            is_undecided: false,
            renamed_to: None,
            warning: None,
            needs: Needs::default(),
        }
    }

    pub(super) fn renamed(subject: Subject, name: &str, new: &str) -> Change {
        let change = Change::new(Action::Changed, subject, name, format!("is now called {new}"));
        Change {
            renamed_to: Some(new.to_owned()),
            needs: Needs { rename: true, ..Needs::default() },
            ..change
        }
        .rust(true)
    }

    pub(super) fn files(mut self, risk: Risk) -> Change {
        match risk {
            Risk::None => return self,
            Risk::Certain => self.is_undecided = false,
            _ if self.breaks.part21 && self.breaks.json => return self,
            Risk::Undecided => self.is_undecided = true,
            Risk::SeenBy(check) => {
                self.is_undecided = true;
                self.detail +=
                    &format!("{}{check} can see this", if self.detail.is_empty() { "" } else { "; " });
            }
        }
        self.part21(true).json(true)
    }

    pub(super) fn part21(mut self, breaks: bool) -> Change {
        self.breaks.part21 |= breaks;
        self
    }

    pub(super) fn json(mut self, breaks: bool) -> Change {
        self.breaks.json |= breaks;
        self
    }

    pub(super) fn rust(mut self, breaks: bool) -> Change {
        self.breaks.rust |= breaks;
        self
    }

    pub(super) fn dropping(mut self, drops: bool) -> Change {
        self.needs.drop = drops;
        self
    }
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
