//! Expressions (ISO 10303-11, clause 12).

use super::{Name, Span};

/// An expression (clause 12).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Expression {
    /// What it is.
    pub kind: ExpressionKind,
    /// Where it stands.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Debug, Clone, PartialEq)]
pub enum ExpressionKind {
    /// `?`.
    Unset,
    /// An integer literal.
    Integer(i64),
    /// A real literal.
    Real(f64),
    /// A simple or encoded string literal, decoded.
    String(String),
    /// A binary literal, first bit first.
    Binary(Vec<bool>),
    /// `SELF`.
    This,
    /// A name alone. `TRUE`, `PI` and the other built-in constants are names too.
    Name(Name),
    /// A call of a function, built-in or not, or of an entity constructor.
    Call(Name, Vec<Expression>),
    /// `operand.name`: an attribute, or an item of an enumeration.
    Attribute(Box<Expression>, Name),
    /// `operand\entity`.
    Group(Box<Expression>, Name),
    /// `operand[index]` or `operand[first:last]`.
    Index(Box<Expression>, Box<Expression>, Option<Box<Expression>>),
    /// An operator and its operand.
    Unary(UnaryOperator, Box<Expression>),
    /// An operator and its operands.
    Operation(Operator, Box<Expression>, Box<Expression>),
    /// `{low < item <= high}`: the three operands and the two comparisons.
    Interval(Box<[Expression; 3]>, [Operator; 2]),
    /// `[element, element : repetitions]`.
    Aggregate(Vec<(Expression, Option<Expression>)>),
    /// `QUERY(variable <* source | condition)`.
    Query(Name, Box<Expression>, Box<Expression>),
}

/// The operators with one operand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum UnaryOperator {
    /// `+`.
    Plus,
    /// `-`.
    Minus,
    /// `NOT`.
    Not,
}

/// The operators with two operands.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Operator {
    /// `**`.
    Power,
    /// `*`.
    Multiply,
    /// `/`.
    Divide,
    /// `DIV`.
    Div,
    /// `MOD`.
    Mod,
    /// `AND`.
    And,
    /// `||`.
    Combine,
    /// `+`.
    Add,
    /// `-`.
    Subtract,
    /// `OR`.
    Or,
    /// `XOR`.
    Xor,
    /// `=`.
    Equal,
    /// `<>`.
    NotEqual,
    /// `<`.
    Less,
    /// `<=`.
    LessOrEqual,
    /// `>`.
    Greater,
    /// `>=`.
    GreaterOrEqual,
    /// `:=:`.
    Same,
    /// `:<>:`.
    NotSame,
    /// `IN`.
    In,
    /// `LIKE`.
    Like,
}
