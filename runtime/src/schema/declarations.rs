//! What the tables say of each entity, attribute, defined type and rule.

use super::*;

#[derive(Debug, Default)]
pub struct Naming {
    pub(crate) name: String,
    /// As its author wrote it, if that differs.
    pub(crate) spelled: Option<Box<str>>,
    /// The name in upper case.
    pub(crate) keyword: String,
    /// `SCHEMA.NAME`, as `TYPEOF` gives it.
    pub(crate) qualified: String,
}

#[derive(Debug, Default)]
pub struct EntityInfo {
    pub(crate) naming: Naming,
    pub(crate) standing: Standing,
    pub(crate) supertypes: Vec<EntityId>,
    pub(crate) declarations: Vec<AttributeDeclaration>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) rules: Vec<RuleId>,
    /// The selects that list it, directly or through others.
    pub(crate) selects: Vec<TypeId>,
}

/// How the schema comes to have an entity.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    #[default]
    Independent,
    /// An instance must be used by an independent one, directly or not.
    Dependent,
    /// It is known, as a member of a select, but data cannot have it.
    Foreign,
}

#[derive(Debug)]
pub struct AttributeInfo {
    pub(crate) entity: EntityId,
    pub(crate) name: String,
    /// As its author wrote it, if that differs.
    pub(crate) spelled: Option<Box<str>>,
    /// `SCHEMA.ENTITY.NAME`, as `ROLESOF` gives it.
    pub(crate) qualified: String,
}

/// An attribute's first declaration, or a redeclaration in a subtype.
#[derive(Debug)]
pub(crate) struct AttributeDeclaration {
    pub attribute: AttributeId,
    pub name: String,
    pub domain: DomainId,
    pub source: ValueSource,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum ValueSource {
    Explicit { optional: bool },
    Derived(RoutineId),
    Inverse(Inverse),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Inverse {
    pub entity: EntityId,
    pub attribute: AttributeId,
}

#[derive(Debug)]
pub struct TypeInfo {
    pub(crate) naming: Naming,
    pub(crate) underlying: Underlying,
    pub(crate) rules: Vec<RuleId>,
    /// The selects that list it, directly or through others.
    pub(crate) selects: Vec<TypeId>,
    /// For a select, the types at the ends of its branches that are not entities.
    pub(crate) leaves: Vec<TypeId>,
    /// For a select, whether it or a select inside it has rules.
    pub(crate) has_select_rules: bool,
    /// As [`Standing::Foreign`].
    pub(crate) is_foreign: bool,
    pub(super) member_positions: MemberPositions,
}

#[derive(Debug)]
pub(crate) enum Underlying {
    Domain(DomainId),
    Enumeration(Vec<Symbol>),
    /// A type that renames a select is a select of that one member.
    Select(Vec<Named>),
}

#[derive(Debug)]
pub struct Rule {
    /// The declaring entity, type or global rule, a dot and the label.
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) kind: RuleKind,
    /// What the schema's compiler had to say of it.
    pub(crate) warning: Option<String>,
    pub(crate) remark: Option<String>,
    /// Why no sensible file could meet it, if its profile says so.
    pub(crate) defect: Option<String>,
}

#[derive(Debug)]
pub(crate) enum RuleKind {
    Where(RoutineId),
    Global {
        routine: RoutineId,
        /// Whether it can be evaluated for parts of its population, one by one.
        is_divisible: bool,
    },
    Unique(EntityId, Vec<AttributeId>),
    Inverse(Inverse, DomainId),
    /// A derived attribute keeps the limits of its type.
    Derived(AttributeId, DomainId),
}

impl RuleKind {
    pub(crate) fn of_findings(&self) -> Kind {
        match self {
            RuleKind::Where(_) => Kind::Where,
            RuleKind::Global { .. } => Kind::Global,
            RuleKind::Unique(..) => Kind::Unique,
            RuleKind::Inverse(..) => Kind::Inverse,
            RuleKind::Derived(..) => Kind::Structure,
        }
    }

    pub(crate) fn routine(&self) -> Option<RoutineId> {
        match *self {
            RuleKind::Where(routine) | RuleKind::Global { routine, .. } => Some(routine),
            RuleKind::Unique(..) | RuleKind::Inverse(..) | RuleKind::Derived(..) => None,
        }
    }
}
