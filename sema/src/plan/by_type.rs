//! A call in which all arguments are constant but one, of which the function asks only the types.
//! It is made once for each combination of entities.

use super::Planner;
use super::helpers::Purpose;
use super::shapes::is_variable;
use crate::ir::{
    Condition, Expr, Function, Local, Node, NodeMut, Operation, Predicate, Shortcut, Statement, Variable,
};
use crate::model::Type;

const BY_TYPE: Purpose =
    Purpose { suffix: "by_type", remarks: "A part of `{}` that depends only on the types of a value." };

pub(super) fn run(planner: &mut Planner) {
    let only_typed: Vec<Vec<bool>> = (planner.schema.functions.iter())
        .map(|function| {
            (0..function.parameters).map(|parameter| asks_only_types(function, parameter)).collect()
        })
        .collect();
    planner.rewrite(|planner, owner, node| {
        let NodeMut::Expr(call) = node else { return };
        let Expr::Call(function, arguments) = call else { return };
        let Some(only_typed) = only_typed.get(function.index()).filter(|all| all.contains(&true)) else {
            return;
        };
        let mut varying = (0..arguments.len()).filter(|&at| !arguments[at].node().depends_only_on(&[]));
        let (Some(at), None) = (varying.next(), varying.next()) else { return };
        if only_typed[at] {
            let variables =
                [owner.variables, &[Local { name: "value".to_owned(), ty: Type::Generic }]].concat();
            let parameter = owner.variables.len();
            let value = std::mem::replace(&mut arguments[at], Expr::Variable(parameter));
            let owner = super::Owner { variables: &variables, ..*owner };
            let is_safe = planner.is_safe(&owner, call.node());
            let helper = planner.helper(&owner, BY_TYPE, &[parameter], vec![Statement::Return(call.take())]);
            if is_safe {
                planner.facts.note_safe(helper);
            }
            *call = Expr::Shortcut(Shortcut::ByType(helper), vec![value]);
        }
    });
}

fn asks_only_types(function: &Function, parameter: Variable) -> bool {
    let mut reads = 0_usize;
    let mut questions = 0_usize;
    let code = Node::Block(&function.body.statements);
    code.for_each(&mut |node| match node {
        Node::Expr(read) if is_variable(read, parameter) => reads += 1,
        _ if asked_for_types(node).is_some_and(|of| is_variable(of, parameter)) => questions += 1,
        _ => {}
    });
    function.calling != crate::ir::Calling::Procedure
        && reads > 0
        && reads == questions
        && !code.changes(parameter)
}

fn asked_for_types(node: Node<'_>) -> Option<&Expr> {
    match node {
        Node::Expr(Expr::TypesAmong(of, _)) => Some(of),
        Node::Condition(Condition::IsA(of, _)) => Some(of),
        Node::Expr(Expr::Operation(Operation::TypeOf, of))
        | Node::Condition(Condition::Predicate(Predicate::Exists, of)) => of.first(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn is_planned(result: &str, names: &str) -> bool {
        let schema = format!(
            "ENTITY e; n : STRING; WHERE w : f(SELF, {names}); END_ENTITY;
             FUNCTION f (x : GENERIC; names : SET OF STRING) : LOGICAL; RETURN ({result}); END_FUNCTION;"
        );
        occurrences(&schema, "ByType") == 1
    }

    #[test]
    fn the_types_must_be_all_that_varies() {
        assert!(is_planned("EXISTS(x) AND (SIZEOF(names * TYPEOF(x)) = 1)", "['S.E']"));
        assert!(!is_planned("SIZEOF(names * TYPEOF(x)) = 1", "[n]"));
        assert!(!is_planned("SIZEOF(names * TYPEOF(x.n)) = 1", "['S.E']"));
    }
}
