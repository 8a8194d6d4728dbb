//! Where a standard's files depart from the plain mapping of its schema.

use rustc_hash::FxHashMap;

use super::{AttributeId, EntityId, TypeId};

#[derive(Debug, Default)]
pub(crate) struct Profile {
    /// What headers call the schema, if not by its own name.
    pub header_name: Option<String>,
    /// What else they call it, in lower case.
    pub aliases: Vec<String>,
    /// The numbers of its edition's object identifier.
    pub identifier: Option<String>,
    pub xml_namespace: Option<String>,
    /// What STEP-JSON calls the schema.
    pub schema_name: Option<String>,
    /// Further Part 21 keywords, in upper case.
    pub short_names: FxHashMap<Box<str>, EntityId>,
    pub types: Vec<TypeAlias>,
    pub keys: Vec<(AttributeId, String)>,
    pub folds: Vec<Fold>,
    pub bare_values: Vec<BareValue>,
    pub dates: Option<Dates>,
}

/// The entity that a date in a JSON string stands for.
#[derive(Debug)]
pub(crate) struct Dates {
    pub entity: EntityId,
    /// The year, month and day.
    pub parts: [AttributeId; 3],
}

/// A JSON type name that stands for another entity, unless the instance has a certain key.
#[derive(Debug)]
pub(crate) struct TypeAlias {
    pub name: String,
    pub entity: EntityId,
    pub unless_key: Option<String>,
}

/// A reference to an instance that holds one text, written in JSON as that text.
#[derive(Debug)]
pub(crate) struct Fold {
    pub key: String,
    pub attribute: AttributeId,
    pub target: EntityId,
}

/// The members of a select that a number and a text stand for when they come without a type.
#[derive(Debug)]
pub(crate) struct BareValue {
    pub attribute: AttributeId,
    pub number: TypeId,
    pub text: TypeId,
}
