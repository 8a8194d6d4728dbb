//! What a plan of migration says, with its names checked and its expressions compiled.

use std::collections::{HashMap, HashSet};

use crate::Parameter;
use crate::schema::RoutineId;

/// What a plan of migration says. Keys are `name` or `owner.name`, in lower case.
#[derive(Debug, Clone, Default)]
pub struct Directions {
    /// By old names.
    pub renames: HashMap<String, String>,
    /// By old names.
    pub drops: HashSet<String>,
    /// By new names.
    pub defaults: HashMap<String, Formula>,
    /// For each type that means the same as others, the one name that stands for them all.
    pub alike: HashMap<String, String>,
    /// Where two that apply to an instance disagree, the earlier wins.
    pub cases: Vec<Case>,
}

/// Where a new value comes from.
#[derive(Debug, Clone)]
pub enum Formula {
    /// The same for all.
    Literal(Parameter),
    /// What a routine of the old schema gives for the old instance.
    Computed(RoutineId),
}

/// What becomes of the instances of an old entity and its subtypes for which a condition holds.
#[derive(Debug, Clone, Default)]
pub struct Case {
    /// The old entity.
    pub entity: String,
    /// The case applies where this is TRUE, or everywhere if there is none.
    pub condition: Option<RoutineId>,
    /// Whether the instances are left out.
    pub drops_instance: bool,
    /// The new entity that they take.
    pub becomes: Option<String>,
    /// The old attributes whose values are left out.
    pub drops: Vec<String>,
    /// The new attributes that get a value, whatever they had.
    pub sets: Vec<Setting>,
    /// Gives further instances to add.
    pub makes: Option<Reading>,
}

/// One entry of a case's `set`.
#[derive(Debug, Clone)]
pub struct Setting {
    /// The new attribute.
    pub attribute: String,
    /// The expression in lower case. If that is just an old attribute, the value is carried like any other.
    pub text: String,
    /// The compiled expression.
    pub value: Reading,
}

/// A compiled expression of a case.
#[derive(Debug, Clone)]
pub struct Reading {
    /// Its routine in the old schema.
    pub routine: RoutineId,
    /// Its words. An old attribute among them lives on in the result.
    pub words: HashSet<String>,
}

impl Directions {
    pub(super) fn renamed<'n>(&'n self, name: &'n str) -> &'n str {
        self.renames.get(name).map_or(name, String::as_str)
    }
}
