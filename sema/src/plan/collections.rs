//! Statements in the middle of a function that fill an empty set with users of what a parameter refers to.
//! They add the same instances however often they run, so the set becomes the remembered result of a
//! function of those referents.

use super::helpers::Purpose;
use super::shapes::{empty_set, is_empty_aggregate};
use super::shared::with_referents_as_variables;
use super::usage::{assigned_variables, count_nodes};
use super::{Owner, Planner};
use crate::ir::{Calling, Expr, Function, Node, NodeMut, Operation, Statement, Variable};
use crate::model::AggregateKind;

const COLLECTED: Purpose =
    Purpose { suffix: "collected", remarks: "A set that `{}` fills from what its arguments refer to." };

pub(super) fn run(planner: &mut Planner) {
    for id in planner.function_ids() {
        let code = Node::Block(&planner.schema[id].body.statements);
        let parameters = planner.schema[id].parameters;
        if planner.schema[id].calling == Calling::Procedure
            || !code.any(&mut adds_users)
            || code.changes_entities(&planner.schema)
            || (0..parameters).any(|parameter| code.changes(parameter))
        {
            continue;
        }
        let function = planner.schema[id].clone();
        let mut statements = function.body.statements.clone();
        NodeMut::Block(&mut statements).rewrite(&mut |node| {
            let NodeMut::Block(block) = node else { return };
            for at in 1..block.len() {
                if let Some(assignment) = as_assignment(planner, &function, &block[at - 1], &block[at]) {
                    block[at] = assignment;
                }
            }
        });
        planner.schema.functions[id.index()].body.statements = statements;
    }
}

/// Such an aggregate is never `?`, and has only instances of the model, which a set takes once.
fn are_users(aggregate: &Expr) -> bool {
    match aggregate {
        Expr::Query(_, source, _) => are_users(source),
        Expr::Operation(Operation::SetOf, of) => are_users(&of[0]),
        _ => matches!(aggregate, Expr::UsedAs(..) | Expr::Operation(Operation::UsedIn, _)),
    }
}

fn adds_users(node: Node) -> bool {
    matches!(node, Node::Statement(Statement::Append(_, added)) if are_users(added))
}

/// Whether the set starts empty, and is changed only by `filling`, which adds users to it and never reads it.
fn is_filled_only_by(function: &Function, set: Variable, filling: &Statement) -> bool {
    let statements = &function.body.statements;
    let changes = count_nodes(Node::Block(statements), |node| node.target() == Some(set));
    statements.iter().any(|one| matches!(one, Statement::Declare(variable, value) if *variable == set && is_empty_aggregate(value)))
        && changes == 1 + count_nodes(Node::Statement(filling), adds_users)
        && !Node::Statement(filling).reads(set)
}

/// `before` gives a variable the aggregate that `filling` goes through.
fn as_assignment(
    planner: &mut Planner,
    function: &Function,
    before: &Statement,
    filling: &Statement,
) -> Option<Statement> {
    let (Statement::Assign(source, path, value), Statement::If(..) | Statement::Each(..)) = (before, filling)
    else {
        return None;
    };
    let [set] = assigned_variables(Node::Statement(filling))[..] else { return None };
    let leaves = |node: Node| matches!(node, Node::Statement(Statement::Break | Statement::Continue));
    if !path.is_empty()
        || value.node().reads(*source)
        || value.node().reads(set)
        || planner.kind_of(&Owner::of(function), &Expr::Variable(set)) != Some(AggregateKind::Set)
        || !is_filled_only_by(function, set, filling)
        || count_nodes(Node::Statement(filling), leaves) > 0
    {
        return None;
    }
    let mut statements = vec![
        Statement::Declare(set, empty_set()),
        Statement::Declare(*source, value.clone()),
        filling.clone(),
    ];
    let (variables, referents) = with_referents_as_variables(planner, function, &mut statements)?;
    let parameters = Vec::from_iter(function.body.variables.len()..variables.len());
    if !Node::Block(&statements).depends_only_on(&parameters) {
        return None;
    }
    statements.push(Statement::Return(Expr::Variable(set)));
    let owner = Owner { variables: &variables, ..Owner::of(function) };
    let helper = planner.remembered_helper(&owner, COLLECTED, &parameters, statements);
    Some(Statement::Assign(set, Vec::new(), Expr::Call(helper, referents)))
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::{NODE, occurrences};

    fn is_planned(added: &str, further: &str) -> bool {
        let function = format!(
            "{NODE} FUNCTION f (at : sheet) : LOGICAL;
               LOCAL found : SET OF GENERIC := []; all : BAG OF sheet; END_LOCAL;
               REPEAT turn := 1 TO SIZEOF(USEDIN(at, ''));
                 all := USEDIN(at.view, 'S.SHEET.VIEW');
                 REPEAT i := 1 TO SIZEOF(all); found := found + {added}; END_REPEAT; {further}
               END_REPEAT;
               RETURN (at IN found);
             END_FUNCTION;"
        );
        occurrences(&function, "f.collected") == 1
    }

    #[test]
    fn the_set_must_get_the_same_instances_each_time_and_no_others() {
        assert!(is_planned("USEDIN(all[i], '')", ""));
        assert!(!is_planned("USEDIN(all[i], '')", "found := found + turn;"));
        assert!(!is_planned("USEDIN(all[i].items[turn], '')", "") && !is_planned("all[i].items", ""));
    }
}
