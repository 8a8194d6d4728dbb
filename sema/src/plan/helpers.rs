//! Cuts code out of a rule or function into a function of its own, for a shortcut to call.

use super::{Owner, Planner};
use crate::ir::{Body, Calling, Expr, Function, Local, Node, NodeMut, Operation, Statement, Variable};
use crate::model::FunctionId;

/// What a helper is for.
pub(super) struct Purpose {
    /// The end of its name.
    pub suffix: &'static str,
    /// Its documentation, in which `{}` is its owner.
    pub remarks: &'static str,
}

const NEXT: Purpose = Purpose { suffix: "next", remarks: "The instances that `{}` goes on to from one." };

/// Numbers the variables afresh: `parameters` first, and the others as they occur. Code that
/// differs only in its variables comes out equal. Returns their old numbers.
pub(super) fn renumber(statements: &mut Vec<Statement>, parameters: &[Variable]) -> Vec<Variable> {
    let mut order = parameters.to_vec();
    NodeMut::Block(statements).renumber(&mut |old| {
        order.iter().position(|&known| known == old).unwrap_or_else(|| {
            order.push(old);
            order.len() - 1
        })
    });
    order
}

impl Planner {
    /// A function of `parameters`, which are all the variables of `owner` that `statements` need.
    pub(super) fn helper(
        &mut self,
        owner: &Owner,
        Purpose { suffix, remarks }: Purpose,
        parameters: &[Variable],
        mut statements: Vec<Statement>,
    ) -> FunctionId {
        let variables: Vec<Local> = renumber(&mut statements, parameters)
            .into_iter()
            .map(|old| owner.variables[old].clone())
            .collect();
        let spelled = format!("{}.{suffix}", owner.spelled);
        self.schema.functions.push(Function {
            name: spelled.to_ascii_lowercase(),
            spelled,
            text: String::new(),
            remarks: remarks.replace("{}", owner.spelled),
            parameters: parameters.len(),
            calling: Calling::Remembered,
            body: Body { variables, statements, is_deep: owner.is_deep, is_divisible: false },
        });
        FunctionId(self.schema.functions.len() as u32 - 1)
    }

    /// A [`Planner::helper`] that is there for its results to be remembered.
    pub(super) fn remembered_helper(
        &mut self,
        owner: &Owner,
        purpose: Purpose,
        parameters: &[Variable],
        statements: Vec<Statement>,
    ) -> FunctionId {
        let is_safe = self.is_safe(owner, Node::Block(&statements));
        let helper = self.helper(owner, purpose, parameters, statements);
        if is_safe {
            self.facts.note_safe(helper);
        }
        self.remembered_helpers.push(helper);
        helper
    }

    /// A function that gives the instances that a walk goes on to from `start`.
    pub(super) fn successors(&mut self, owner: &Owner, start: Variable, mut successors: Expr) -> FunctionId {
        // A walk passes over what it meets twice, so a bag will do.
        let source = match &mut successors {
            Expr::Query(_, source, _) => &mut **source,
            whole => whole,
        };
        if let Expr::Operation(Operation::SetOf, bag) = source {
            *source = bag[0].take();
        }
        self.helper(owner, NEXT, &[start], vec![Statement::Return(successors)])
    }

    /// Makes `planned` the whole body of a function. It is given a copy of the function as it was.
    pub(super) fn replace_body(&mut self, id: FunctionId, planned: impl FnOnce(FunctionId) -> Expr) {
        let copy = FunctionId(self.schema.functions.len() as u32);
        let function = &mut self.schema.functions[id.index()];
        let as_written = Function {
            name: format!("{}.as_written", function.name),
            spelled: format!("{}.as_written", function.spelled),
            text: String::new(),
            remarks: format!("The statements of `{}`.", function.spelled),
            ..function.clone()
        };
        function.body.variables.truncate(function.parameters);
        function.body.statements = vec![Statement::Return(planned(copy))];
        self.schema.functions.push(as_written);
    }

    /// Makes a function give `shortcut`, and run as it is written where that gives `?`.
    pub(super) fn try_first(&mut self, id: FunctionId, shortcut: Expr) {
        let arguments = (0..self.schema[id].parameters).map(Expr::Variable).collect();
        self.replace_body(id, |as_written| {
            Expr::Fallback(Box::new([shortcut, Expr::Call(as_written, arguments)]))
        });
    }
}
