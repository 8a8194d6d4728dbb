//! The stable names of the sorts of findings.

use std::fmt;

use crate::{Kind, Severity};

/// What sort of fault a [`Finding`](crate::Finding) is, for a program to decide by. Messages may be reworded in any
/// release; a code keeps its meaning and its name. It displays as that name, such as `missing-value`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Code {
    /// The file ends before it is complete.
    CutOff,
    /// A record, or another part of the file, could not be read and is left out.
    LostText,
    /// The file's encoding had to be guessed, or some bytes are not of it.
    Encoding,
    /// The text breaks the rules of its format, but its meaning is clear.
    Repaired,
    /// What stands in the place of a value is none.
    BadValue,
    /// The header is incomplete or irregular, or names another schema.
    Header,
    /// The schema has no entity of that name.
    UnknownEntity,
    /// A named value is of no explicit attribute of its entity.
    UnknownAttribute,
    /// A record has more or fewer values than its entity has attributes.
    ParameterCount,
    /// A reference is to a name that the file does not define.
    UndefinedReference,
    /// A required attribute has no value.
    MissingValue,
    /// A value is not of the type of its attribute.
    WrongType,
    /// An aggregate, a string or a binary is too long or too short.
    OutOfBounds,
    /// An element stands twice in an aggregate whose elements must be unique.
    RepeatedElement,
    /// A derived attribute has something else in the place of its `*`.
    ValueForDerived,
    /// The entities of an instance may not be combined so, or one is abstract.
    EntityCombination,
    /// The schema knows the entity or type, but does not let a file have it there.
    NotInterfaced,
    /// A rule is `FALSE`.
    RuleViolated,
    /// A rule is `UNKNOWN`, which is reported only on request.
    RuleUnknown,
    /// A rule did not hold, but the schema's profile says that the fault is the rule's.
    RuleDefective,
    /// A rule or a bound could not be evaluated, or was not run.
    NotEvaluated,
    /// The data is valid, but is hardly meant so.
    Doubtful,
    /// The data is valid, but breaks what the schema's standard asks in its mapping or its reference model.
    ModuleRequirement,
    /// Writing, migrating or mapping has no place for something.
    NotCarried,
    /// Something is written in a form that other programs may not read.
    CarriedOtherwise,
    /// The data is unfit for the job in some other way.
    InvalidData,
}

impl Code {
    /// The code of a finding that is given no other.
    pub(crate) fn usual(kind: Kind, severity: Severity) -> Code {
        match (kind, severity) {
            (Kind::Syntax, Severity::Error) => Code::BadValue,
            (Kind::Syntax, Severity::Warning) => Code::Repaired,
            (Kind::Header, _) => Code::Header,
            (Kind::Structure, Severity::Error) => Code::InvalidData,
            (Kind::Structure, Severity::Warning) => Code::Doubtful,
            (Kind::Subtype, _) => Code::EntityCombination,
            (Kind::Where | Kind::Unique | Kind::Inverse | Kind::Global, _) => Code::RuleViolated,
            (Kind::Evaluation, _) => Code::NotEvaluated,
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(match self {
            Code::CutOff => "cut-off",
            Code::LostText => "lost-text",
            Code::Encoding => "encoding",
            Code::Repaired => "repaired",
            Code::BadValue => "bad-value",
            Code::Header => "header",
            Code::UnknownEntity => "unknown-entity",
            Code::UnknownAttribute => "unknown-attribute",
            Code::ParameterCount => "parameter-count",
            Code::UndefinedReference => "undefined-reference",
            Code::MissingValue => "missing-value",
            Code::WrongType => "wrong-type",
            Code::OutOfBounds => "out-of-bounds",
            Code::RepeatedElement => "repeated-element",
            Code::ValueForDerived => "value-for-derived",
            Code::EntityCombination => "entity-combination",
            Code::NotInterfaced => "not-interfaced",
            Code::RuleViolated => "rule-violated",
            Code::RuleUnknown => "rule-unknown",
            Code::RuleDefective => "rule-defective",
            Code::NotEvaluated => "not-evaluated",
            Code::Doubtful => "doubtful",
            Code::ModuleRequirement => "module-requirement",
            Code::NotCarried => "not-carried",
            Code::CarriedOtherwise => "carried-otherwise",
            Code::InvalidData => "invalid-data",
        })
    }
}
