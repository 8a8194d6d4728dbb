//! The statements of algorithms (ISO 10303-11, clause 13).

use super::{Expression, Name, Span};

/// A statement (clause 13).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Statement {
    /// What it does.
    pub kind: StatementKind,
    /// Where it stands.
    pub span: Span,
}

/// The kinds of statement.
#[derive(Debug, Clone, PartialEq)]
pub enum StatementKind {
    /// `BEGIN ... END;`, and the null statement, which is an empty block.
    Block(Vec<Statement>),
    /// `place := value;`.
    Assign(Expression, Expression),
    /// A procedure call.
    Call(Name, Vec<Expression>),
    /// `IF condition THEN ... ELSE ... END_IF;`.
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// `CASE`: the selector, each arm with its labels, and `OTHERWISE`.
    Case(Expression, Vec<(Vec<Expression>, Statement)>, Option<Box<Statement>>),
    /// `REPEAT`.
    Repeat(Box<Repeat>),
    /// `ALIAS name FOR place; ... END_ALIAS;`.
    Alias(Name, Expression, Vec<Statement>),
    /// `RETURN`.
    Return(Option<Expression>),
    /// `ESCAPE`.
    Escape,
    /// `SKIP`.
    Skip,
}

/// A `REPEAT` statement (13.9).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Repeat {
    /// The increment control.
    pub counter: Option<Counter>,
    /// Tested before each turn.
    pub while_condition: Option<Expression>,
    /// Tested after each turn.
    pub until_condition: Option<Expression>,
    /// What is repeated.
    pub body: Vec<Statement>,
}

/// `variable := from TO to BY step`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Counter {
    /// The loop variable.
    pub variable: Name,
    /// Its first value.
    pub from: Expression,
    /// Its limit.
    pub to: Expression,
    /// Its increment.
    pub step: Option<Expression>,
}
