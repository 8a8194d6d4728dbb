//! Makes one function of a long condition that several queries have. Published schemas copy rules
//! from entity to entity, and rustc would compile each copy. It makes no rule faster, so only the
//! generator asks for it.

use rustc_hash::FxHashMap;

use super::helpers::{Purpose, renumber};
use super::{Owner, Planner};
use crate::ir::{Calling, Condition, Expr, Node, NodeMut, Statement, Test};
use crate::model::FunctionId;

const CONDITION: Purpose = Purpose { suffix: "condition", remarks: "A condition that `{}` and others have." };

/// A condition with fewer nodes is about as short as a call.
const SMALLEST: usize = 14;

#[derive(Default)]
struct Occurrences {
    count: usize,
    function: Option<FunctionId>,
}

type Conditions = FxHashMap<String, Occurrences>;

pub(super) fn run(planner: &mut Planner) {
    let mut conditions = Conditions::default();
    planner.for_each_body(|_, _, body| count(body, &mut conditions));
    planner.for_each_body(|planner, owner, body| replace(planner, owner, body, &mut conditions));
}

fn as_statements(test: Test) -> Vec<Statement> {
    let result = |value| vec![Statement::Return(Condition::Literal(Some(value)).into())];
    vec![Statement::If(vec![(test, result(true))], result(false))]
}

/// The same for conditions that differ only in their variables.
fn key(test: &Test) -> Option<String> {
    let mut size = 0;
    let reads_self = Node::Test(test).any(&mut |node| {
        size += 1;
        matches!(node, Node::Expr(Expr::This | Expr::PartOfExtent(_)))
    });
    (size >= SMALLEST && !reads_self).then(|| {
        let mut statements = as_statements(test.clone());
        renumber(&mut statements, &Node::Test(test).free_variables());
        format!("{statements:?}")
    })
}

/// What lies inside a copy is not counted, since the copy will go.
fn count(node: NodeMut, conditions: &mut Conditions) {
    if let NodeMut::Expr(Expr::Query(_, source, test) | Expr::Count(_, source, test, _)) = node {
        count(NodeMut::Expr(source), conditions);
        if let Some(key) = key(test) {
            let occurrences = conditions.entry(key).or_default();
            occurrences.count += 1;
            if occurrences.count > 1 {
                return;
            }
        }
        count(NodeMut::Test(test), conditions);
    } else {
        node.for_each_child(&mut |child| count(child, conditions));
    }
}

fn replace(planner: &mut Planner, owner: &Owner, node: NodeMut, conditions: &mut Conditions) {
    let NodeMut::Expr(Expr::Query(_, source, test) | Expr::Count(_, source, test, _)) = node else {
        return node.for_each_child(&mut |child| replace(planner, owner, child, conditions));
    };
    replace(planner, owner, NodeMut::Expr(source), conditions);
    let Some(key) = key(test).filter(|key| conditions.get(key).is_some_and(|found| found.count > 1)) else {
        return replace(planner, owner, NodeMut::Test(test), conditions);
    };
    let parameters = Node::Test(test).free_variables();
    let function = conditions[&key].function.unwrap_or_else(|| {
        replace(planner, owner, NodeMut::Test(test), conditions);
        let function = planner.helper(owner, CONDITION, &parameters, as_statements((**test).clone()));
        planner.schema.functions[function.index()].calling = Calling::Direct;
        function
    });
    conditions.entry(key).or_default().function = Some(function);
    let call = Expr::Call(function, parameters.into_iter().map(Expr::Variable).collect());
    **test = Test::Is(call.into(), true);
}

#[cfg(test)]
mod tests {
    use crate::plan::{plan_for_compiler, testing::lowered};

    fn shared(first: &str, second: &str) -> usize {
        let schema = plan_for_compiler(lowered(&format!(
            "ENTITY e; n : INTEGER; l : LIST OF e; WHERE
               a : SIZEOF(QUERY(x <* l | {first})) = 0; b : SIZEOF(QUERY(y <* l | {second})) = 1;
             END_ENTITY;"
        )));
        schema.functions.iter().filter(|function| function.name.ends_with(".condition")).count()
    }

    #[test]
    fn only_long_conditions_that_differ_in_nothing_but_their_variables_are_shared() {
        let long = "SIZEOF(QUERY(z <* x.l | (z.n * z.n + z.n * x.n > 4) AND (z.n < 9))) > 2";
        let renamed = long.replace("x.", "y.");
        assert_eq!(shared(long, &renamed), 1);
        assert_eq!(shared(long, &renamed.replace("* y.n", "* z.n")), 0);
        assert_eq!(shared(&long.replace("x.n", "n"), &renamed.replace("y.n", "n")), 0);
        assert_eq!(shared("x.n > 4", "y.n > 4"), 0);
    }
}
