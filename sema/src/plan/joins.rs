//! A `QUERY` or a loop that goes through one aggregate again and again, each time for the elements
//! whose key matches another value. An index narrows the aggregate first; the test stays as it is.

use super::helpers::Purpose;
use super::loops::indexed;
use super::shapes::{
    comparison, conjuncts, guarding_tests, is_empty_aggregate, tested_for_elements, without_opening_exit,
};
use super::{Owner, Planner};
use crate::ir::{Expr, Match, Node, NodeMut, Operation, Predicate, Shortcut, Statement, Test, Variable};
use crate::model::FunctionId;

const KEY: Purpose = Purpose { suffix: "key", remarks: "What `{}` looks an element up by." };

pub(super) fn run(planner: &mut Planner) {
    planner.for_each_body(|planner, owner, body| {
        let NodeMut::Block(statements) = body else { return };
        let sources = Sources::of(planner, statements);
        Joiner { planner, owner, sources }.join_within(NodeMut::Block(statements), None);
    });
}

/// Which aggregates of one body the runtime remembers, so that later evaluations get the very same.
pub(super) struct Sources {
    helpers: Vec<FunctionId>,
    variables: Vec<Variable>,
}

impl Sources {
    pub fn of(planner: &Planner, statements: &Vec<Statement>) -> Sources {
        let mut sources = Sources { helpers: planner.remembered_helpers.clone(), variables: Vec::new() };
        let mut others = Vec::new();
        Node::Block(statements).for_each(&mut |node| match node {
            Node::Statement(Statement::Declare(_, value))
                if *value == Expr::Unset || is_empty_aggregate(value) => {}
            Node::Statement(Statement::Declare(variable, value) | Statement::Assign(variable, _, value))
                if sources.is_remembered(value) =>
            {
                sources.variables.push(*variable)
            }
            _ => others.extend(node.target()),
        });
        sources.variables.retain(|variable| !others.contains(variable));
        sources
    }

    pub fn is_remembered(&self, source: &Expr) -> bool {
        match source {
            Expr::Variable(variable) => self.variables.contains(variable),
            Expr::Call(function, _) => self.helpers.contains(function),
            // The users of an instance that this one refers to, and that others may refer to as well.
            Expr::UsedAs(of, ..) => matches!(**of, Expr::Attribute(..)),
            Expr::Operation(Operation::SetOf, of) => self.is_remembered(&of[0]),
            _ => false,
        }
    }
}

struct Joiner<'j> {
    planner: &'j mut Planner,
    owner: &'j Owner<'j>,
    sources: Sources,
}

/// One run through an aggregate.
struct Traversal<'p> {
    source: &'p Expr,
    /// The variable that is its element, or its index.
    variable: Variable,
    /// What the code writes for the element.
    element: Expr,
    /// What must all hold for anything to be done with an element, in order.
    tests: Vec<&'p Test>,
    /// The variables that change meanwhile.
    changed: &'p [Variable],
}

fn reads_any(expr: &Expr, all: &[Variable]) -> bool {
    expr.node().free_variables().iter().any(|read| all.contains(read))
}

impl Joiner<'_> {
    /// `varying` has the variables that change from one turn of the loop around `code` to the next.
    fn join_within(&mut self, mut code: NodeMut, varying: Option<&[Variable]>) {
        let own = match code.reborrow() {
            NodeMut::Expr(Expr::Query(variable, source, test)) => {
                let (element, changed) = (Expr::Variable(*variable), &[*variable]);
                let traversal =
                    Traversal { source, variable: *variable, element, tests: conjuncts(test), changed };
                if let Some((key, how, wanted)) = self.lookup(traversal, varying) {
                    **source = Expr::Shortcut(Shortcut::Matching { key, how }, vec![source.take(), wanted]);
                }
                Some(vec![*variable])
            }
            NodeMut::Statement(statement @ (Statement::Each(..) | Statement::Loop(..))) => {
                let mut changed = Vec::new();
                Node::Statement(statement).for_each(&mut |node| changed.extend(node.target()));
                self.join_loop(statement, &changed, varying);
                Some(changed)
            }
            _ => None,
        };
        code.for_each_child(&mut |child| {
            let is_body = matches!(child, NodeMut::Test(_) | NodeMut::Block(_));
            self.join_within(child, own.as_deref().filter(|_| is_body).or(varying));
        });
    }

    fn join_loop(
        &mut self,
        statement: &mut Statement,
        changed: &[Variable],
        varying: Option<&[Variable]>,
    ) -> Option<()> {
        if Node::Statement(statement).changes_entities(&self.planner.schema) {
            return None;
        }
        match statement {
            Statement::Each(variable, source, body) => {
                let tests = self.tests_of_turn(*variable, body);
                let traversal = Traversal {
                    source,
                    variable: *variable,
                    element: Expr::Variable(*variable),
                    tests,
                    changed,
                };
                let (key, how, wanted) = self.lookup(traversal, varying)?;
                *source = Expr::Shortcut(Shortcut::Matching { key, how }, vec![source.take(), wanted]);
            }
            // One that needs its counter as well, as `i <> j` does.
            Statement::Loop(Some((variable, range)), body) => {
                let source = indexed(self.planner, self.owner, (*variable, range), body)?;
                let element =
                    Expr::Operation(Operation::Index, vec![source.clone(), Expr::Variable(*variable)]);
                let traversal = Traversal {
                    source,
                    variable: *variable,
                    element,
                    tests: self.tests_of_turn(*variable, body),
                    changed,
                };
                let (key, how, wanted) = self.lookup(traversal, varying)?;
                let indexes =
                    Expr::Shortcut(Shortcut::MatchingIndexes { key, how }, vec![source.clone(), wanted]);
                *statement = Statement::Each(*variable, indexes, std::mem::take(body));
            }
            _ => {}
        }
        Some(())
    }

    /// The tests of the nested `IF`s that all the rest of a turn is in. A turn that is left out changes
    /// nothing, so the test of a `WHILE` will come out the same before the next.
    fn tests_of_turn<'t>(&self, variable: Variable, body: &'t [Statement]) -> Vec<&'t Test> {
        let can_wait = |test: &Test| {
            !Node::Test(test).reads(variable) && self.planner.is_safe(self.owner, Node::Test(test))
        };
        guarding_tests(without_opening_exit(body, can_wait)).collect()
    }

    /// The function that gives the key of an element, how that is compared, and with what.
    fn lookup(
        &mut self,
        traversal: Traversal,
        varying: Option<&[Variable]>,
    ) -> Option<(FunctionId, Match, Expr)> {
        let comes_again = match traversal.source {
            source if self.sources.is_remembered(source) => true,
            Expr::Extent(_) => true,
            Expr::Call(_, arguments) => arguments.is_empty(),
            Expr::Variable(_) | Expr::Attribute(..) => {
                varying.is_some_and(|varying| !reads_any(traversal.source, varying))
            }
            _ => false,
        };
        if !comes_again {
            return None;
        }
        // What comes before the comparison is no longer evaluated for the elements that are left out.
        let safe =
            traversal.tests.iter().take_while(|test| self.planner.is_safe(self.owner, Node::Test(test)));
        let (key, how, wanted) = safe.flat_map(|test| readings(test)).find_map(|(key, how, wanted)| {
            let is_fixed = !wanted.node().depends_only_on(&[]) && !reads_any(wanted, traversal.changed);
            is_fixed.then(|| of_element(key, &traversal))?.map(|key| (key, how, wanted.clone()))
        })?;
        Some((
            self.planner.helper(self.owner, KEY, &[traversal.variable], vec![Statement::Return(key)]),
            how,
            wanted,
        ))
    }
}

/// `key`, with the variable of the pass for the element, if it reads that and nothing else.
fn of_element(key: &Expr, traversal: &Traversal) -> Option<Expr> {
    let elements = super::usage::count_nodes(
        key.node(),
        |node| matches!(node, Node::Expr(expr) if *expr == traversal.element),
    );
    if elements == 0 || elements != super::usage::count_reads(key.node(), traversal.variable) {
        return None;
    }
    let mut key = key.clone();
    NodeMut::Expr(&mut key).replace(&traversal.element, &Expr::Variable(traversal.variable));
    key.node().depends_only_on(&[traversal.variable]).then_some(key)
}

/// The ways to read a comparison as one of a key with a value that is wanted.
fn readings(test: &Test) -> Vec<(&Expr, Match, &Expr)> {
    let both_ways = |left, how, right| vec![(left, how, right), (right, how, left)];
    if let Some(Expr::Operation(Operation::Multiply, operands)) = tested_for_elements(test) {
        return both_ways(&operands[0], Match::Meets, &operands[1]);
    }
    match comparison(test) {
        Some((Predicate::Same, left, right)) => both_ways(left, Match::Same, right),
        Some((Predicate::Equal, left, right)) => both_ways(left, Match::Equal, right),
        Some((Predicate::In, item, all)) => vec![(all, Match::Holds, item), (item, Match::Within, all)],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn joins(test: &str, how: &str) -> usize {
        let rule = format!(
            "{NODE} RULE r FOR (node, sheet); WHERE w : EXISTS(QUERY(x <* node | EXISTS(QUERY(y <* sheet | {test})))); END_RULE;"
        );
        occurrences(&rule, &format!("how: {how}"))
    }

    #[test]
    fn each_kind_of_comparison_has_its_index() {
        assert_eq!(joins("x IN y.items", "Holds"), 1);
        assert_eq!(joins("y.items[1] IN x.parts", "Within"), 1);
        assert_eq!(joins("(y.view.n > 0) AND (x :=: y.items[1])", "Same"), 1);
        assert_eq!(joins("y.view.n = x.n", "Equal"), 1);
        assert_eq!(joins("SIZEOF(y.items * x.parts) >= 1", "Meets"), 1);
    }

    #[test]
    fn a_loop_that_needs_its_counter_is_given_indexes() {
        let is_planned = |key: &str| {
            let function = format!(
                "{NODE} FUNCTION f (all : LIST OF node) : BOOLEAN;
                   REPEAT i := 1 TO SIZEOF(all); REPEAT j := 1 TO SIZEOF(all);
                     IF i <> j THEN IF all[i].n = {key} THEN RETURN (FALSE); END_IF; END_IF;
                   END_REPEAT; END_REPEAT; RETURN (TRUE);
                 END_FUNCTION;"
            );
            occurrences(&function, "MatchingIndexes") == 1
        };
        assert!(
            is_planned("all[j].n") && !is_planned("all[j].parts[j].n") && !is_planned("all[j].parts[i].n")
        );
    }

    #[test]
    fn a_comparison_that_need_not_hold_or_may_fail_has_none() {
        for test in
            ["NOT (x IN y.items)", "(x IN y.items) OR (x.n = 1)", "1 / y.view.n = x.n", "y.view.n = 3"]
        {
            assert_eq!(joins(test, ""), 0, "{test}");
        }
    }
}
