//! The typed tree: the syntax tree of rules and algorithms, with every name bound and every
//! expression given its static type. [`Type::Generic`] is "known only at run time".

use express_parser::ast::{Operator, Span, UnaryOperator};

use crate::Diagnostic;
use crate::ir::{Operation, Predicate};
use crate::model::{AttributeId, EntityId, FunctionId, Named, RoutineId, Type, TypeId};
use crate::resolve::scope::ScopeId;

/// By the ids of the schema.
pub(crate) struct Program {
    pub routines: Vec<Body>,
    pub functions: Vec<Body>,
    /// The names before the dot, in strings that name types, which are no schema's.
    pub unknown_prefixes: Vec<String>,
}

pub(crate) struct Body {
    pub scope: ScopeId,
    /// Parameters first, and first among those what a nested algorithm captures.
    pub variables: Vec<Variable>,
    pub statements: Vec<Statement>,
    /// What it returns. A procedure, rule or bound has none.
    pub result: Option<Declared>,
    /// Whether it nests so deep that walking it needs more stack than usual.
    pub is_deep: bool,
    pub diagnostics: Vec<Diagnostic>,
}

/// An index into [`Body::variables`].
pub(crate) type VariableId = usize;

pub(crate) struct Variable {
    pub name: String,
    pub declared: Declared,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A parameter or local variable of an enclosing algorithm.
    Captured,
    Parameter,
    VarParameter,
    Local,
    /// That of a `REPEAT`.
    Counter,
    /// That of a `QUERY` or an `ALIAS`.
    Bound,
}

impl Role {
    pub fn is_parameter(self) -> bool {
        matches!(self, Role::Captured | Role::Parameter | Role::VarParameter)
    }

    /// Whether a procedure gives it back.
    pub fn is_returned(self) -> bool {
        matches!(self, Role::Captured | Role::VarParameter)
    }
}

pub(crate) struct Declared {
    pub ty: Type,
    pub bounds: Vec<WrittenBounds>,
}

/// Those of one level of an aggregation type that is written out, which may be any expressions.
pub(crate) type WrittenBounds = Option<[Expr; 2]>;

pub(crate) struct Expr {
    pub kind: Kind,
    pub ty: Type,
    pub span: Span,
}

pub(crate) enum Kind {
    Unset,
    Integer(i64),
    Real(f64),
    Text(String),
    Bits(String),
    /// `None` is `UNKNOWN`.
    Logical(Option<bool>),
    /// With the item in upper case.
    Item(TypeId, String),
    This,
    Variable(VariableId),
    Constant(RoutineId),
    Extent(EntityId),
    Attribute(Box<Expr>, AttributeRef),
    Group(Box<Expr>, EntityId),
    Index(Box<[Expr; 2]>),
    Slice(Box<[Expr; 3]>),
    Unary(UnaryOperator, Box<Expr>),
    Binary(Operator, Box<[Expr; 2]>),
    /// Low, item and high, and whether each bound is included.
    Interval(Box<[Expr; 3]>, [bool; 2]),
    /// Each element, with its number of repetitions.
    Initializer(Vec<(Expr, Option<Expr>)>),
    Query(VariableId, Box<[Expr; 2]>),
    BuiltIn(BuiltIn, Vec<Expr>),
    /// With the captured variables first.
    Call(FunctionId, Vec<Expr>),
    Construct(EntityId, Vec<(AttributeId, Type, Expr)>),
    /// `type(value)`, which is not in the standard, but published schemas have it.
    Cast(Box<Expr>),
    /// `'schema.name' IN TYPEOF(value)`; `None` if nothing here has the name.
    IsA(Box<Expr>, Option<Named>),
    /// `['schema.a', 'schema.b'] * TYPEOF(value)`.
    TypesAmong(Box<Expr>, Vec<Named>),
    /// `USEDIN(value, 'schema.entity.attribute')`; `None` if nothing here has the role.
    UsedAs(Box<Expr>, Option<(EntityId, AttributeId)>),
    /// What the schema gets wrong here, which has been reported.
    Defect(String),
}

pub(crate) enum AttributeRef {
    Known(AttributeId),
    /// Only the instance can tell which attribute has this name.
    Named(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum BuiltIn {
    Operation(Operation),
    Predicate(Predicate),
}

pub(crate) enum Statement {
    /// A local variable, its bounds as they are at this point, and its first value.
    Declare(VariableId, Vec<WrittenBounds>, Option<Expr>),
    /// A variable or a part of one, and its new value.
    Assign(Expr, Expr),
    Call(FunctionId, Vec<Expr>),
    /// `INSERT` or `REMOVE`, whose first argument is a variable or a part of one.
    Edit(Operation, Vec<Expr>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    Case(Expr, Vec<(Vec<Expr>, Vec<Statement>)>, Option<Vec<Statement>>),
    Repeat(Box<Repeat>),
    Alias(VariableId, Expr, Vec<Statement>),
    Return(Option<Expr>),
    Escape,
    Skip,
}

pub(crate) struct Repeat {
    /// The variable, with its first value, limit and step.
    pub counter: Option<(VariableId, [Expr; 3])>,
    pub while_condition: Option<Expr>,
    pub until_condition: Option<Expr>,
    pub body: Vec<Statement>,
}

impl Expr {
    pub fn for_each_child<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        match &self.kind {
            Kind::Attribute(of, _)
            | Kind::Group(of, _)
            | Kind::Unary(_, of)
            | Kind::Cast(of)
            | Kind::IsA(of, _)
            | Kind::TypesAmong(of, _)
            | Kind::UsedAs(of, _) => visit(of),
            Kind::Index(both) | Kind::Binary(_, both) | Kind::Query(_, both) => both.iter().for_each(visit),
            Kind::Slice(all) | Kind::Interval(all, _) => all.iter().for_each(visit),
            Kind::BuiltIn(_, all) | Kind::Call(_, all) => all.iter().for_each(visit),
            Kind::Initializer(elements) => elements
                .iter()
                .flat_map(|(element, count)| [element].into_iter().chain(count))
                .for_each(visit),
            Kind::Construct(_, values) => values.iter().for_each(|value| visit(&value.2)),
            _ => {}
        }
    }

    /// Visits this and all that is in it.
    pub fn for_each<'e>(&'e self, visit: &mut impl FnMut(&'e Expr)) {
        visit(self);
        self.for_each_child(&mut |child| child.for_each(visit));
    }

    /// What this is an attribute, a group or an element of.
    pub fn whole(&self) -> Option<&Expr> {
        match &self.kind {
            Kind::Attribute(of, _) | Kind::Group(of, _) => Some(of),
            Kind::Index(operands) => Some(&operands[0]),
            Kind::Slice(operands) => Some(&operands[0]),
            _ => None,
        }
    }

    /// The variable that this is, or is a part of.
    pub fn variable(&self) -> Option<VariableId> {
        if let Kind::Variable(variable) = self.kind { Some(variable) } else { self.whole()?.variable() }
    }
}

impl Statement {
    /// Its own expressions, and the blocks inside it.
    pub fn parts(&self) -> (Vec<&Expr>, Vec<&[Statement]>) {
        match self {
            Statement::Declare(_, _, value) | Statement::Return(value) => {
                (value.iter().collect(), Vec::new())
            }
            Statement::Assign(target, value) => (vec![target, value], Vec::new()),
            Statement::Call(_, arguments) | Statement::Edit(_, arguments) => {
                (arguments.iter().collect(), Vec::new())
            }
            Statement::If(condition, then, otherwise) => (vec![condition], vec![then, otherwise]),
            Statement::Case(selector, arms, otherwise) => (
                [selector].into_iter().chain(arms.iter().flat_map(|arm| &arm.0)).collect(),
                arms.iter().map(|arm| &arm.1[..]).chain(otherwise.as_deref()).collect(),
            ),
            Statement::Repeat(repeat) => {
                let range = repeat.counter.iter().flat_map(|counter| &counter.1);
                (
                    range.chain(&repeat.while_condition).chain(&repeat.until_condition).collect(),
                    vec![&repeat.body],
                )
            }
            Statement::Alias(_, target, body) => (vec![target], vec![body]),
            Statement::Escape | Statement::Skip => (Vec::new(), Vec::new()),
        }
    }
}

/// Visits every statement of a block, at any depth.
pub(crate) fn for_each_statement<'s>(block: &'s [Statement], visit: &mut impl FnMut(&'s Statement)) {
    for statement in block {
        visit(statement);
        for inner in statement.parts().1 {
            for_each_statement(inner, visit);
        }
    }
}

impl Body {
    pub fn parameters(&self) -> &[Variable] {
        &self.variables[..self.variables.partition_point(|variable| variable.role.is_parameter())]
    }

    /// Visits every call of a procedure, and then of a function, with its arguments.
    pub fn for_each_call<'b>(&'b self, visit: &mut impl FnMut(FunctionId, &'b [Expr])) {
        for_each_statement(&self.statements, &mut |statement| {
            if let Statement::Call(procedure, arguments) = statement {
                visit(*procedure, arguments);
            }
        });
        self.for_each_expr(&mut |expr| {
            if let Kind::Call(function, arguments) = &expr.kind {
                visit(*function, arguments);
            }
        });
    }

    /// Visits every expression of its statements, at any depth.
    pub fn for_each_expr<'b>(&'b self, visit: &mut impl FnMut(&'b Expr)) {
        for_each_statement(&self.statements, &mut |statement| {
            statement.parts().0.into_iter().for_each(|expr| expr.for_each(visit))
        });
    }
}
