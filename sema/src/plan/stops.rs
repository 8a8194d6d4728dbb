//! A loop over a set that comes again and again, whose turns do nothing unless the element is one of a
//! few instances that can be found without it. A helper finds those, and the loop visits only them.
//!
//! The helper is the body of the loop, less all that reads the element. It gives `?` if it comes to a
//! statement that has an effect, since then any element may be the one that the loop stops at.

use super::helpers::Purpose;
use super::joins::Sources;
use super::shapes::{comparison, conjuncts, is_variable, tested_for_elements};
use super::usage::{assigned_variables, is_only_for};
use super::{Owner, Planner};
use crate::ir::{Body, Calling, Expr, Local, Node, NodeMut, Predicate, Shortcut, Statement, Test, Variable};
use crate::model::{AggregateKind, Type};

const STOPS: Purpose = Purpose {
    suffix: "stops",
    remarks: "The elements for which a loop of `{}` can do anything, or `?` for all.",
};

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_whole_body(|planner, spelled, Body { variables, statements, is_deep, .. }| {
        let sources = Sources::of(planner, statements);
        let mut has_loop = |node: Node| matches!(node, Node::Statement(Statement::Each(_, source, _)) if sources.is_remembered(whole(source)));
        if !Node::Block(statements).any(&mut has_loop) {
            return;
        }
        let function = statements.clone();
        let found = variables.len();
        let variables = [&variables[..], &[Local { name: "found".to_owned(), ty: Type::Generic }]].concat();
        let owner = Owner { spelled, variables: &variables, is_deep: *is_deep };
        NodeMut::Block(statements).rewrite(&mut |node| {
            let NodeMut::Statement(Statement::Each(element, source, body)) = node else { return };
            if !sources.is_remembered(whole(source)) || Node::Block(body).changes_entities(&planner.schema) {
                return;
            }
            let mut unknown = assigned_variables(Node::Block(body));
            unknown.push(*element);
            let mut slicer = Slicer { planner, owner: &owner, function: &function, turn: body, element: *element, found, unknown };
            let search = slicer.block(body);
            if let Some(call) = helper_call(planner, &owner, found, search) {
                let few = Expr::Shortcut(Shortcut::Among, vec![whole(source).clone(), call]);
                *source = Expr::Fallback(Box::new([few, source.take()]));
            }
        });
    });
}

/// The source of a loop, before an index narrows it.
fn whole(source: &Expr) -> &Expr {
    if let Expr::Shortcut(Shortcut::Matching { .. }, operands) = source { &operands[0] } else { source }
}

/// `None` if the search finds nothing, or gives up whatever happens.
fn helper_call(
    planner: &mut Planner,
    owner: &Owner,
    found: Variable,
    search: Vec<Statement>,
) -> Option<Expr> {
    let reads_self = Node::Block(&search).any(&mut |node| matches!(node, Node::Expr(Expr::This)));
    if !Node::Block(&search).changes(found) || crate::ir::always_leaves(&search) || reads_self {
        return None;
    }
    let empty = Expr::AsKind(Box::new(Expr::Aggregate(Vec::new())), 0, AggregateKind::Bag);
    let statements =
        [vec![Statement::Declare(found, empty)], search, vec![Statement::Return(Expr::Variable(found))]]
            .concat();
    let parameters = Node::Block(&statements).free_variables();
    let helper = planner.helper(owner, STOPS, &parameters, statements);
    planner.schema.functions[helper.index()].calling = Calling::Direct;
    planner.facts.note_safe(helper);
    Some(Expr::Call(helper, parameters.into_iter().map(Expr::Variable).collect()))
}

/// Makes the statements of the helper from those of one turn.
struct Slicer<'s> {
    planner: &'s Planner,
    owner: &'s Owner<'s>,
    function: &'s Vec<Statement>,
    turn: &'s Vec<Statement>,
    element: Variable,
    /// The helper's result.
    found: Variable,
    /// The variables whose values the helper cannot know.
    unknown: Vec<Variable>,
}

impl Slicer<'_> {
    fn is_safe(&self, code: Node) -> bool {
        self.planner.is_safe(self.owner, code)
    }

    fn is_known(&self, code: Node) -> bool {
        !code.free_variables().iter().any(|variable| self.unknown.contains(variable))
    }

    fn block(&mut self, statements: &[Statement]) -> Vec<Statement> {
        let mut search = Vec::new();
        for (at, statement) in statements.iter().enumerate() {
            search.extend(
                self.statement(statement, &statements[at + 1..])
                    .unwrap_or_else(|| vec![Statement::Return(Expr::Unset)]),
            );
            if crate::ir::always_leaves(&search) {
                break;
            }
        }
        search
    }

    /// `None` if the statement may have an effect, or fail.
    fn statement(&mut self, statement: &Statement, following: &[Statement]) -> Option<Vec<Statement>> {
        match statement {
            Statement::Assign(variable, path, value)
                if path.is_empty()
                    && self.is_safe(value.node())
                    && is_only_for(*variable, following, self.turn, self.function) =>
            {
                if !self.is_known(value.node()) {
                    return Some(Vec::new());
                }
                self.unknown.retain(|other| other != variable);
                Some(vec![Statement::Declare(*variable, value.clone())])
            }
            Statement::If(arms, otherwise) if arms.len() == 1 && otherwise.is_empty() => {
                self.choice(&arms[0].0, &arms[0].1)
            }
            Statement::Each(inner, source, body)
                if self.is_safe(source.node()) && self.is_known(source.node()) =>
            {
                Some(vec![Statement::Each(*inner, source.clone(), self.block(body))])
            }
            _ => None,
        }
    }

    fn choice(&mut self, test: &Test, then: &[Statement]) -> Option<Vec<Statement>> {
        if !self.is_safe(Node::Test(test)) {
            return None;
        }
        if let Some(search) = conjuncts(test).into_iter().find_map(|conjunct| self.search_for(conjunct)) {
            return Some(vec![search]);
        }
        let search = self.block(then);
        // A test that reads the element may hold, for all that the helper knows.
        let is_kept = self.is_known(Node::Test(test)) && !search.is_empty();
        Some(if is_kept { vec![Statement::If(vec![(test.clone(), search)], Vec::new())] } else { search })
    }

    /// The statement that finds the instances which the element must be among for `test` to hold.
    fn search_for(&self, test: &Test) -> Option<Statement> {
        if let Some(Expr::Query(inner, source, inner_test)) = tested_for_elements(test) {
            // The query of an array has its size, whatever the test.
            self.planner.kind_of(self.owner, source).filter(|&kind| kind != AggregateKind::Array)?;
            let search = conjuncts(inner_test).into_iter().find_map(|conjunct| self.search_for(conjunct))?;
            return self
                .is_known(source.node())
                .then(|| Statement::Each(*inner, (**source).clone(), vec![search]));
        }
        match comparison(test)? {
            (Predicate::Same, one, other) | (Predicate::Same, other, one)
                if is_variable(one, self.element) && self.is_known(other.node()) =>
            {
                Some(Statement::Append(self.found, Expr::Aggregate(vec![other.clone()])))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(statements: &str) -> bool {
        let function = format!(
            "{NODE} FUNCTION f (at : sheet; probe : node) : INTEGER;
               LOCAL all : BAG OF sheet; own : BAG OF sheet; n : INTEGER := 0; END_LOCAL;
               IF at IN [] THEN RETURN (0); END_IF;
               all := QUERY(s <* USEDIN(at.view, 'S.SHEET.VIEW') | EXISTS(s.items));
               REPEAT i := 1 TO SIZEOF(all);
                 IF SIZEOF(all[i].items) > 1 THEN own := USEDIN(probe, 'S.SHEET.ITEMS'); {statements} END_IF;
               END_REPEAT;
               RETURN (n);
             END_FUNCTION;"
        );
        occurrences(&function, "Among") == 1
    }

    const SEARCH: &str = "IF SIZEOF(QUERY(s <* own | s :=: all[i])) > 0 THEN RETURN (1); END_IF;";

    #[test]
    fn each_effect_needs_a_test_that_finds_the_element_or_does_not_read_it() {
        assert!(is_planned(SEARCH));
        assert!(is_planned(&format!("IF SIZEOF(own) = 0 THEN RETURN (2); END_IF; {SEARCH}")));
        assert!(!is_planned(&format!("{SEARCH} n := 1;")));
        assert!(!is_planned(&format!("IF 1 / SIZEOF(own) = 0 THEN RETURN (2); END_IF; {SEARCH}")));
        assert!(!is_planned(&SEARCH.replace(":=:", ":<>:")));
    }
}
