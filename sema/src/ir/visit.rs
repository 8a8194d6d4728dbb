//! Walks over the IR, for the stages that read or rewrite it.

use super::{Calling, Condition, Expr, Statement, Step, Test, Variable};
use crate::model::Schema;

/// Declares a reference to a node of any sort, shared or mutable, with its list of children.
macro_rules! node {
    ($(#[$attribute:meta])* $name:ident $($mut:ident)?) => {
        $(#[$attribute])*
        pub enum $name<'a> {
            Block(&'a $($mut)? Vec<Statement>),
            Statement(&'a $($mut)? Statement),
            Expr(&'a $($mut)? Expr),
            Condition(&'a $($mut)? Condition),
            Test(&'a $($mut)? Test),
        }

        impl<'a> $name<'a> {
            /// Visits what it is directly made of, in the order of evaluation.
            pub fn for_each_child(self, visit: &mut impl FnMut($name<'a>)) {
                match self {
                    $name::Block(block) => block.into_iter().map($name::Statement).for_each(visit),
                    $name::Statement(statement) => Self::in_statement(statement, visit),
                    $name::Expr(expr) => Self::in_expr(expr, visit),
                    $name::Condition(condition) => Self::in_condition(condition, visit),
                    $name::Test(Test::Is(condition, _)) => visit($name::Condition(condition)),
                    $name::Test(Test::Not(inner)) => visit($name::Test(inner)),
                    $name::Test(Test::All(all) | Test::Any(all)) => all.into_iter().map($name::Test).for_each(visit),
                }
            }

            fn in_all(all: &'a $($mut)? [Expr], visit: &mut impl FnMut($name<'a>)) {
                all.into_iter().map($name::Expr).for_each(visit);
            }

            fn in_statement(statement: &'a $($mut)? Statement, visit: &mut impl FnMut($name<'a>)) {
                match statement {
                    Statement::Declare(_, value) | Statement::Append(_, value) | Statement::Return(value) => {
                        visit($name::Expr(value))
                    }
                    Statement::Assign(_, path, value) => {
                        visit($name::Expr(value));
                        for step in path {
                            match step {
                                Step::Index(index) => visit($name::Expr(index)),
                                Step::Slice(first, last) => [first, last].map($name::Expr).into_iter().for_each(&mut *visit),
                                Step::Attribute(_) | Step::Named(_) => {}
                            }
                        }
                    }
                    Statement::If(arms, otherwise) => {
                        for (test, block) in arms {
                            visit($name::Test(test));
                            visit($name::Block(block));
                        }
                        visit($name::Block(otherwise));
                    }
                    Statement::Loop(counter, body) => {
                        if let Some((_, range)) = counter {
                            Self::in_all(&$($mut)? range[..], visit);
                        }
                        visit($name::Block(body));
                    }
                    Statement::Each(_, source, body) => {
                        visit($name::Expr(source));
                        visit($name::Block(body));
                    }
                    Statement::Break | Statement::Continue => {}
                }
            }

            fn in_expr(expr: &'a $($mut)? Expr, visit: &mut impl FnMut($name<'a>)) {
                match expr {
                    Expr::Unset
                    | Expr::Integer(_)
                    | Expr::Real(_)
                    | Expr::Text(_)
                    | Expr::Bits(_)
                    | Expr::Item(..)
                    | Expr::This
                    | Expr::Variable(_)
                    | Expr::Constant(_)
                    | Expr::Extent(_)
                    | Expr::PartOfExtent(_)
                    | Expr::Defect(_) => {}
                    Expr::Logical(condition) => visit($name::Condition(condition)),
                    Expr::Attribute(of, _)
                    | Expr::AttributeNamed(of, _)
                    | Expr::Group(of, _)
                    | Expr::Partial(of, _)
                    | Expr::UsedAs(of, ..)
                    | Expr::TypesAmong(of, _)
                    | Expr::AsKind(of, ..)
                    | Expr::Typed(of, ..) => visit($name::Expr(of)),
                    Expr::Operation(_, all) | Expr::Aggregate(all) | Expr::Call(_, all) | Expr::Shortcut(_, all) => {
                        Self::in_all(all, visit)
                    }
                    Expr::Query(_, source, test) | Expr::Count(_, source, test, _) => {
                        visit($name::Expr(source));
                        visit($name::Test(test));
                    }
                    Expr::Construct(_, values) => values.into_iter().for_each(|(_, value)| visit($name::Expr(value))),
                    Expr::WithBounds(all, _) => Self::in_all(&$($mut)? all[..], visit),
                    Expr::Fallback(both) => Self::in_all(&$($mut)? both[..], visit),
                }
            }

            fn in_condition(condition: &'a $($mut)? Condition, visit: &mut impl FnMut($name<'a>)) {
                match condition {
                    Condition::Literal(_) => {}
                    Condition::Value(value) | Condition::IsA(value, _) => visit($name::Expr(value)),
                    Condition::Predicate(_, all) => Self::in_all(all, visit),
                    Condition::Within(all, _) => Self::in_all(&$($mut)? all[..], visit),
                    Condition::Not(inner) => visit($name::Condition(inner)),
                    Condition::And(all) | Condition::Or(all) => all.into_iter().map($name::Condition).for_each(visit),
                    Condition::Xor(both) => (&$($mut)? both[..]).into_iter().map($name::Condition).for_each(visit),
                }
            }
        }
    };
}

node!(
    #[derive(Clone, Copy)]
    Node
);
node!(NodeMut mut);

impl<'a> Node<'a> {
    /// Visits this and all that is in it, outer nodes first.
    pub fn for_each(self, visit: &mut impl FnMut(Node<'a>)) {
        visit(self);
        self.for_each_child(&mut |child| child.for_each(visit));
    }

    /// Whether `test` holds for this or for anything in it.
    pub fn any(self, test: &mut impl FnMut(Node<'a>) -> bool) -> bool {
        let mut found = test(self);
        if !found {
            self.for_each_child(&mut |child| found = found || child.any(test));
        }
        found
    }

    pub fn reads(self, variable: Variable) -> bool {
        self.any(&mut |node| matches!(node, Node::Expr(Expr::Variable(read)) if *read == variable))
    }

    /// The variable that this node itself gives a value to.
    pub fn target(self) -> Option<Variable> {
        match self {
            Node::Statement(
                Statement::Declare(variable, _)
                | Statement::Assign(variable, ..)
                | Statement::Append(variable, _)
                | Statement::Loop(Some((variable, _)), _)
                | Statement::Each(variable, ..),
            )
            | Node::Expr(Expr::Query(variable, ..) | Expr::Count(variable, ..)) => Some(*variable),
            _ => None,
        }
    }

    pub fn changes(self, variable: Variable) -> bool {
        self.any(&mut |node| node.target() == Some(variable))
    }

    pub fn mentions(self, variable: Variable) -> bool {
        self.reads(variable) || self.changes(variable)
    }

    /// Whether it may assign to an attribute. Every variable that holds the same constructed instance
    /// sees that, so any attribute may then read differently.
    pub fn changes_entities(self, schema: &Schema) -> bool {
        self.any(&mut |node| match node {
            Node::Statement(Statement::Assign(_, path, _)) => {
                path.iter().any(|step| matches!(step, Step::Attribute(_) | Step::Named(_)))
            }
            Node::Expr(Expr::Call(called, _)) => schema[*called].calling == Calling::Procedure,
            _ => false,
        })
    }

    /// The variables that it reads and does not itself give a value to, in order, each once.
    pub fn free_variables(self) -> Vec<Variable> {
        let mut read = Vec::new();
        let mut own = Vec::new();
        self.for_each(&mut |node| match node {
            Node::Expr(Expr::Variable(variable)) => read.push(*variable),
            _ => own.extend(node.target()),
        });
        read.sort_unstable();
        read.dedup();
        read.retain(|variable| !own.contains(variable));
        read
    }

    /// Whether it reads no variables but those `allowed` and its own, and not `SELF`.
    pub fn depends_only_on(self, allowed: &[Variable]) -> bool {
        self.free_variables().iter().all(|variable| allowed.contains(variable))
            && !self.any(&mut |node| matches!(node, Node::Expr(Expr::This | Expr::PartOfExtent(_))))
    }
}

impl NodeMut<'_> {
    pub fn reborrow(&mut self) -> NodeMut<'_> {
        match self {
            NodeMut::Block(block) => NodeMut::Block(block),
            NodeMut::Statement(statement) => NodeMut::Statement(statement),
            NodeMut::Expr(expr) => NodeMut::Expr(expr),
            NodeMut::Condition(condition) => NodeMut::Condition(condition),
            NodeMut::Test(test) => NodeMut::Test(test),
        }
    }

    /// Lets `change` change all that is in this, and this: inner nodes first.
    pub fn rewrite(mut self, change: &mut impl FnMut(NodeMut)) {
        self.reborrow().for_each_child(&mut |child| child.rewrite(change));
        change(self);
    }

    /// Puts `new` wherever `old` stands.
    pub fn replace(self, old: &Expr, new: &Expr) {
        self.rewrite(&mut |node| match node {
            NodeMut::Expr(expr) if expr == old => *expr = new.clone(),
            _ => {}
        });
    }

    /// Gives each variable the number that `renumber` says, wherever it is read or given a value.
    pub fn renumber(self, renumber: &mut impl FnMut(Variable) -> Variable) {
        self.rewrite(&mut |node| {
            if let NodeMut::Statement(
                Statement::Declare(variable, _)
                | Statement::Assign(variable, ..)
                | Statement::Append(variable, _)
                | Statement::Loop(Some((variable, _)), _)
                | Statement::Each(variable, ..),
            )
            | NodeMut::Expr(
                Expr::Variable(variable) | Expr::Query(variable, ..) | Expr::Count(variable, ..),
            ) = node
            {
                *variable = renumber(*variable);
            }
        });
    }
}

impl Expr {
    pub fn node(&self) -> Node<'_> {
        Node::Expr(self)
    }

    /// Leaves `?` in its place.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::Unset)
    }
}
