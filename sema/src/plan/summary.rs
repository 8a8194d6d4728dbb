//! What a function that builds a set, or looks for something, does, with its locals substituted
//! away. Functions that differ only in how they name and order their steps have the same summary.

use rustc_hash::FxHashMap;

use super::shapes::{guarded, is_empty_aggregate, tested_for_elements};
use super::{Owner, Planner};
use crate::ir::{Condition, Expr, Node, NodeMut, Operation, Statement, Test, Variable};
use crate::model::{AggregateKind, FunctionId};

/// Substitution can double an expression at each statement, so it gives up at this many nodes.
const LARGEST: usize = 1000;

pub(super) struct Summary {
    /// Nested [`Statement::Each`] and one-armed [`Statement::If`], around appends to the result or
    /// `RETURN (TRUE)`. They read only the parameters, as passed, and their own variables. What was
    /// dropped on the way cannot fail.
    pub terms: Vec<Statement>,
    /// The variable in which a set is built.
    pub result: Option<Variable>,
}

impl Summary {
    /// Of a function that starts with an empty set, only adds to it, and returns it.
    pub fn of_set(planner: &Planner, id: FunctionId) -> Option<Summary> {
        let function = &planner.schema[id];
        let (Statement::Return(set @ Expr::Variable(result)), before) =
            function.body.statements.split_last()?
        else {
            return None;
        };
        let mut summariser = Summariser::new(planner, id, Some(*result));
        if *result < function.parameters
            || planner.kind_of(&summariser.owner, set) != Some(AggregateKind::Set)
        {
            return None;
        }
        // The last plain assignment empties it, and nothing is added before that.
        let emptied = before.iter().rposition(|statement| match statement {
            Statement::Declare(variable, value) => variable == result && is_empty_aggregate(value),
            Statement::Assign(variable, path, value) => {
                variable == result && path.is_empty() && is_empty_aggregate(value)
            }
            _ => false,
        })?;
        let is_declaration = |statement: &&Statement| **statement == Statement::Declare(*result, Expr::Unset);
        let opening: Vec<_> = before[..emptied].iter().filter(|one| !is_declaration(one)).cloned().collect();
        summariser.known.insert(*result, None);
        summariser.block(&opening, false).filter(Vec::is_empty)?;
        Some(Summary { terms: summariser.block(&before[emptied + 1..], false)?, result: Some(*result) })
    }

    /// Of a function that returns `TRUE` as soon as it finds something, and `FALSE` at its end.
    pub fn of_search(planner: &Planner, id: FunctionId) -> Option<Summary> {
        let terms = Summariser::new(planner, id, None).block(&planner.schema[id].body.statements, true)?;
        Some(Summary { terms, result: None })
    }
}

fn returns(statement: &Statement, verdict: bool) -> bool {
    matches!(statement, Statement::Return(Expr::Logical(result)) if **result == Condition::Literal(Some(verdict)))
}

struct Summariser<'p> {
    planner: &'p Planner,
    owner: Owner<'p>,
    result: Option<Variable>,
    /// What each variable that was given a value holds now; `None` if there is no telling.
    known: FxHashMap<Variable, Option<Expr>>,
}

impl<'p> Summariser<'p> {
    fn new(planner: &'p Planner, id: FunctionId, result: Option<Variable>) -> Self {
        let function = &planner.schema[id];
        Summariser { planner, owner: Owner::of(function), result, known: FxHashMap::default() }
    }

    /// A block that `ends_search` must end in `RETURN (FALSE)` on every way that finds nothing.
    fn block(&mut self, statements: &[Statement], ends_search: bool) -> Option<Vec<Statement>> {
        let mut terms = Vec::new();
        for (at, statement) in statements.iter().enumerate() {
            match statement {
                _ if !ends_search || at + 1 < statements.len() => terms.extend(self.statement(statement)?),
                Statement::If(arms, otherwise) => terms.extend(self.choice(arms, otherwise, true)?),
                _ => returns(statement, false).then_some(())?,
            }
        }
        (!ends_search || !statements.is_empty()).then_some(terms)
    }

    fn statement(&mut self, statement: &Statement) -> Option<Vec<Statement>> {
        match statement {
            Statement::Append(variable, added) if Some(*variable) == self.result => {
                Some(vec![Statement::Append(*variable, self.expr(added)?)])
            }
            Statement::Append(variable, added) => self.define(
                *variable,
                &Expr::Operation(Operation::Add, vec![Expr::Variable(*variable), added.clone()]),
            ),
            Statement::Declare(variable, value) => self.define(*variable, value),
            Statement::Assign(variable, path, value) if path.is_empty() => self.define(*variable, value),
            Statement::If(arms, otherwise) => self.choice(arms, otherwise, false),
            Statement::Each(element, source, body) => {
                let source = self.expr(source)?;
                self.forget_changes(body);
                self.known.remove(element);
                let terms = self.block(body, false)?;
                self.forget_changes(body);
                Some(vec![Statement::Each(*element, source, terms)])
            }
            _ => (self.result.is_none() && returns(statement, true)).then(|| vec![statement.clone()]),
        }
    }

    fn define(&mut self, variable: Variable, value: &Expr) -> Option<Vec<Statement>> {
        if Some(variable) == self.result || !self.planner.is_safe(&self.owner, value.node()) {
            return None;
        }
        self.known.insert(variable, self.expr(value));
        Some(Vec::new())
    }

    /// What follows an arm that returns is as if it came after the `IF`.
    fn choice(
        &mut self,
        arms: &[(Test, Vec<Statement>)],
        otherwise: &[Statement],
        ends_search: bool,
    ) -> Option<Vec<Statement>> {
        let mut terms = Vec::new();
        let before = self.known.clone();
        for (at, (test, block)) in arms.iter().enumerate() {
            let is_last = at + 1 == arms.len() && otherwise.is_empty();
            if !is_last && !block.last().is_some_and(|last| returns(last, true)) {
                return None;
            }
            let mut test = test.clone();
            self.substitute(NodeMut::Test(&mut test))?;
            let term = Statement::If(vec![(test, self.block(block, false)?)], Vec::new());
            terms.extend(without_idle_guard(term));
            self.known.clone_from(&before);
        }
        terms.extend(self.block(otherwise, ends_search)?);
        self.known = before;
        arms.iter().map(|arm| &arm.1[..]).chain([otherwise]).for_each(|block| self.forget_changes(block));
        Some(terms)
    }

    fn forget_changes(&mut self, block: &[Statement]) {
        for statement in block {
            Node::Statement(statement).for_each(&mut |node| {
                if let Node::Statement(_) = node {
                    self.known.extend(node.target().map(|variable| (variable, None)));
                }
            });
        }
    }

    fn expr(&self, expr: &Expr) -> Option<Expr> {
        let mut expr = expr.clone();
        self.substitute(NodeMut::Expr(&mut expr)).map(|()| expr)
    }

    fn substitute(&self, code: NodeMut) -> Option<()> {
        let mut is_known = true;
        let mut size = 0;
        code.rewrite(&mut |node| {
            let NodeMut::Expr(expr @ Expr::Variable(_)) = node else { return };
            let Expr::Variable(variable) = *expr else { return };
            match self.known.get(&variable) {
                Some(Some(value)) if size <= LARGEST => {
                    value.node().for_each(&mut |_| size += 1);
                    *expr = value.clone();
                }
                Some(_) => is_known = false,
                None => {}
            }
        });
        is_known.then_some(())
    }
}

/// `IF SIZEOF(s) > 0` adds nothing to a loop over `s`.
fn without_idle_guard(term: Statement) -> Vec<Statement> {
    match guarded(std::slice::from_ref(&term)) {
        Some((test, inner @ [Statement::Each(_, source, _)]))
            if tested_for_elements(test) == Some(source) =>
        {
            inner.to_vec()
        }
        _ => vec![term],
    }
}
