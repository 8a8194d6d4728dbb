//! Schemas and what they declare (ISO 10303-11, clauses 9 and 11).

use super::{Expression, Name, Span, Statement};

/// A named item of a schema or an algorithm.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// Its name.
    pub name: Name,
    /// What it declares.
    pub kind: DeclarationKind,
    /// The whole declaration.
    pub span: Span,
}

/// The kinds of declaration (clause 9).
#[derive(Debug, Clone, PartialEq)]
pub enum DeclarationKind {
    /// `TYPE`.
    Type(DefinedType),
    /// `ENTITY`.
    Entity(Entity),
    /// `SUBTYPE_CONSTRAINT name FOR entity`.
    SubtypeConstraint(Name, SubtypeConstraint),
    /// One item of a `CONSTANT` block: its type and value.
    Constant(Type, Expression),
    /// `FUNCTION`, or `PROCEDURE` if it has no result.
    Algorithm(Algorithm),
    /// A global `RULE`.
    Rule(GlobalRule),
}

/// `TYPE` (9.1).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DefinedType {
    /// What follows the `=`.
    pub underlying: Underlying,
    /// Its `WHERE` rules.
    pub rules: Vec<DomainRule>,
}

/// What a defined type is made of.
#[derive(Debug, Clone, PartialEq)]
pub enum Underlying {
    /// Another type.
    Type(Type),
    /// `ENUMERATION`.
    Enumeration(Choices),
    /// `SELECT`.
    Select(Choices),
}

/// The items of an enumeration or the members of a select (8.4).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Choices {
    /// `EXTENSIBLE`.
    pub extensible: bool,
    /// `GENERIC_ENTITY`.
    pub entities_only: bool,
    /// The type after `BASED_ON`.
    pub based_on: Option<Name>,
    /// The names listed here.
    pub names: Vec<Name>,
}

/// A data type where it is used (clause 8).
#[derive(Debug, Clone, PartialEq)]
pub enum Type {
    /// An entity or a defined type.
    Named(Name),
    /// A simple type, with its width or precision.
    Simple(SimpleKind, Option<Box<Width>>),
    /// An aggregation type.
    Aggregate(Box<AggregateType>),
    /// `GENERIC` or `GENERIC_ENTITY`.
    Generic {
        /// Whether it is `GENERIC_ENTITY`.
        entities_only: bool,
        /// The type label.
        label: Option<Name>,
    },
}

/// The simple types (8.1).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SimpleKind {
    /// `BINARY`.
    Binary,
    /// `BOOLEAN`.
    Boolean,
    /// `INTEGER`.
    Integer,
    /// `LOGICAL`.
    Logical,
    /// `NUMBER`.
    Number,
    /// `REAL`.
    Real,
    /// `STRING`.
    String,
}

/// The width of a string or binary, or the precision of a real.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Width {
    /// The number in brackets.
    pub value: Expression,
    /// `FIXED`.
    pub fixed: bool,
}

/// An aggregation type (8.2).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AggregateType {
    /// Its kind; `None` for `AGGREGATE`.
    pub kind: Option<AggregateKind>,
    /// Its lower and upper bound.
    pub bounds: Option<(Expression, Expression)>,
    /// `OF OPTIONAL`.
    pub optional: bool,
    /// `OF UNIQUE`.
    pub unique: bool,
    /// The type of its elements.
    pub element: Type,
}

/// The kinds of aggregate.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum AggregateKind {
    /// `ARRAY`.
    Array,
    /// `BAG`.
    Bag,
    /// `LIST`.
    List,
    /// `SET`.
    Set,
}

/// `ENTITY` (9.2).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Entity {
    /// `ABSTRACT` and `SUPERTYPE OF`.
    pub constraint: SubtypeConstraint,
    /// `SUBTYPE OF`.
    pub supertypes: Vec<Name>,
    /// Its explicit, derived and inverse attributes, in order.
    pub attributes: Vec<Attribute>,
    /// Its `UNIQUE` rules.
    pub unique_rules: Vec<UniqueRule>,
    /// Its `WHERE` rules.
    pub rules: Vec<DomainRule>,
}

/// Which combinations of an entity's subtypes may exist (9.2.5, 9.7).
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct SubtypeConstraint {
    /// `ABSTRACT`.
    pub is_abstract: bool,
    /// `TOTAL_OVER`.
    pub total_over: Vec<Name>,
    /// The supertype expression.
    pub subtypes: Option<Subtypes>,
}

/// A supertype expression.
#[derive(Debug, Clone, PartialEq)]
pub enum Subtypes {
    /// One subtype.
    Entity(Name),
    /// `ONEOF (a, b)`.
    OneOf(Vec<Subtypes>),
    /// `a AND b`.
    And(Vec<Subtypes>),
    /// `a ANDOR b`.
    AndOr(Vec<Subtypes>),
}

/// An attribute (9.2.1). `a, b : REAL;` gives two.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Attribute {
    /// Its name.
    pub name: AttributeName,
    /// Its type.
    pub ty: Type,
    /// Where its value comes from.
    pub kind: AttributeKind,
    /// The whole declaration.
    pub span: Span,
}

/// `name`, or `SELF\supertype.name RENAMED other`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AttributeName {
    /// The supertype of a qualified name.
    pub supertype: Option<Name>,
    /// The attribute.
    pub name: Name,
    /// The name after `RENAMED`.
    pub renamed: Option<Name>,
}

/// Where an attribute's value comes from.
#[derive(Debug, Clone, PartialEq)]
pub enum AttributeKind {
    /// It is stored.
    Explicit {
        /// `OPTIONAL`.
        optional: bool,
    },
    /// It is computed.
    Derived(Expression),
    /// It is the instances that refer to this one.
    Inverse {
        /// The entity in `FOR entity.attribute`.
        entity: Option<Name>,
        /// The referring attribute.
        attribute: Name,
    },
}

/// A `UNIQUE` rule (9.2.2.1).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct UniqueRule {
    /// Its label.
    pub label: Option<Name>,
    /// The attributes that are jointly unique.
    pub attributes: Vec<AttributeName>,
    /// The whole rule.
    pub span: Span,
}

/// A `WHERE` rule (9.2.2.2).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DomainRule {
    /// Its label.
    pub label: Option<Name>,
    /// What must not be false.
    pub condition: Expression,
    /// The whole rule.
    pub span: Span,
}

/// A function or procedure (9.5).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Algorithm {
    /// Its formal parameters.
    pub parameters: Vec<Variable>,
    /// The type of a function's result.
    pub result: Option<Type>,
    /// What it does.
    pub body: Body,
}

/// A global rule (9.6).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct GlobalRule {
    /// The entities after `FOR`.
    pub entities: Vec<Name>,
    /// What runs before the `WHERE` clause.
    pub body: Body,
    /// Its `WHERE` rules.
    pub rules: Vec<DomainRule>,
}

/// The inside of an algorithm or global rule.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Body {
    /// Nested declarations and constants.
    pub declarations: Vec<Declaration>,
    /// `LOCAL` variables.
    pub locals: Vec<Variable>,
    /// The statements.
    pub statements: Vec<Statement>,
}

/// A formal parameter or local variable.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// Its name.
    pub name: Name,
    /// Its type.
    pub ty: Type,
    /// `VAR`, on a parameter.
    pub by_reference: bool,
    /// The first value of a local variable.
    pub initial: Option<Expression>,
}
