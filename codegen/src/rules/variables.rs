//! How a body uses its variables, apart from the values that they hold.

use express_sema::ir::{Body, Expr, Node, Operation, Statement, Variable};

pub(super) struct Variables {
    are_changed: Vec<bool>,
    /// Whether it counts in steps of one from a small number.
    are_small: Vec<bool>,
}

impl Variables {
    pub fn new(body: &Body) -> Variables {
        let count = body.variables.len();
        let mut variables = Variables { are_changed: vec![false; count], are_small: vec![false; count] };
        Node::Block(&body.statements).for_each(&mut |node| match node {
            Node::Statement(Statement::Assign(variable, ..) | Statement::Append(variable, _)) => {
                variables.are_changed[*variable] = true
            }
            Node::Statement(Statement::Loop(Some((counter, range)), _)) => {
                variables.are_small[*counter] =
                    variables.is_small(&range[0]) && matches!(range[2], Expr::Integer(1 | -1))
            }
            _ => {}
        });
        variables
    }

    pub fn is_changed(&self, variable: Variable) -> bool {
        self.are_changed[variable]
    }

    /// Whether the sum of two such cannot overflow. No run lasts for 2^60 turns of a loop.
    pub fn is_small(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Integer(value) => i32::try_from(*value).is_ok(),
            Expr::Variable(variable) => self.are_small[*variable] && !self.are_changed[*variable],
            _ => matches!(expr, Expr::Operation(Operation::SizeOf, _)),
        }
    }
}
