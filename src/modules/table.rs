//! The mapping between the ARM and the MIM, as data. `mapping.txt` has the table, and explains its notation.

use std::sync::LazyLock;

use express_runtime::Parameter;

/// In the order in which they are tried and mapped.
pub static DECLARATIONS: LazyLock<Vec<Declaration>> =
    LazyLock::new(|| super::notation::parse(include_str!("mapping.txt")));

/// The variable under which a record holds the identity of its instance.
pub const IDENTITY: &str = "#";

/// The MIM instances that stand for an instance of one ARM entity.
pub struct Declaration {
    /// The ARM entity.
    pub arm: &'static str,
    pub supertype: Option<&'static str>,
    /// Whether it only tells the entity, and is neither written nor taken as a part of the instance.
    pub is_sign: bool,
    /// What a message calls the entity.
    pub called: String,
    /// The instance that it is known by.
    pub node: Node,
    /// The attributes whose ARM instances are spelled out inside this one, each with its entity.
    pub embedded: Vec<(&'static str, &'static str)>,
}

/// One MIM instance.
pub struct Node {
    pub entity: &'static str,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub statement: Statement,
    /// An entity or an `@attribute`, and whether the record must have it for the line to be written.
    pub guard: Option<(&'static str, bool)>,
    /// Such as `1278, 5.1.4`. It is empty for what other modules define.
    pub clause: &'static str,
}

pub enum Statement {
    /// `{attribute = 'a' | 'b'}`
    Constant(Attribute, Vec<Parameter>),
    /// `{attribute is Entity}`
    RefersTo(Attribute, &'static str),
    /// `attribute = @name`
    Value(Attribute, Binding),
    /// `attribute ~ 'a' | @name`
    Filler(Attribute, Vec<Term>),
    /// `attribute or= @name`
    Fallback(Attribute, String),
    /// `also entity`
    Also(&'static str),
    /// `maybe entity`
    Maybe(Vec<&'static str>),
    /// `identity`, with the variable that holds it.
    Identity(String),
    Step(Step),
}

pub struct Attribute {
    pub name: &'static str,
    /// `entity.attribute`, which stays clear if a user's subtype has another of that name.
    pub path: String,
    pub is_aggregate: bool,
}

pub struct Binding {
    /// The ARM's attribute. That of an embedded instance is `attribute.its_own`.
    pub variable: String,
    pub is_optional: bool,
    /// What the MIM holds if the ARM has no value.
    pub no_value: Option<Parameter>,
    /// The type that the MIM writes around the number.
    pub measure: Option<&'static str>,
    /// The ARM entities that it may refer to. Any, if there are none.
    pub entities: Vec<&'static str>,
}

pub enum Term {
    Literal(Parameter),
    Variable(String),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Optional,
    Required,
    Forbidden,
}

pub struct Step {
    /// Of the instance that refers, which is the one stepped to if the step is backward.
    pub attribute: Attribute,
    pub is_backward: bool,
    pub is_shared: bool,
    pub need: Need,
    /// Steps from one instance that have the same key lead to one instance, even in different declarations.
    pub key: String,
    pub node: Node,
}

impl Step {
    /// Whether the instance that it starts from can do without it.
    pub fn is_branch(&self) -> bool {
        self.is_backward || self.attribute.is_aggregate
    }
}

impl Node {
    /// Those under it at any depth, each with its clause.
    pub fn bindings(&self) -> Vec<(&Binding, &'static str)> {
        let mut all = Vec::new();
        for line in &self.lines {
            match &line.statement {
                Statement::Value(_, binding) => all.push((binding, line.clause)),
                Statement::Step(step) => all.extend(step.node.bindings()),
                _ => {}
            }
        }
        all
    }

    pub fn has_bindings(&self) -> bool {
        self.lines.iter().any(|line| match &line.statement {
            Statement::Step(step) => step.node.has_bindings(),
            statement => matches!(statement, Statement::Value(..)),
        })
    }
}

/// The first declaration of an ARM entity.
pub fn declaration(arm: &str) -> &'static Declaration {
    DECLARATIONS.iter().find(|one| one.arm == arm).expect("the table declares each entity that code names")
}

/// The MIM attribute that holds an ARM attribute, where the instance that the entity is known by has it.
pub fn attribute(arm: &str, variable: &str) -> &'static Attribute {
    let holder = declaration(arm).node.lines.iter().find_map(|line| match &line.statement {
        Statement::Value(attribute, binding) if binding.variable == variable => Some(attribute),
        _ => None,
    });
    holder.expect("the table binds each attribute that code names")
}
