//! A short function with no loop and no recursion is called directly: to look for a remembered
//! result would take longer than to run it.

use super::Planner;
use crate::ir::{Calling, Expr, Node, Shortcut, Statement};
use crate::model::{FunctionId, Schema};

/// The most nodes that such a function may have, with those of the functions that it calls.
const LARGEST: usize = 120;

pub(super) fn run(planner: &mut Planner) {
    let direct: Vec<_> =
        planner.function_ids().filter(|&id| fits(&planner.schema, id, &mut { LARGEST })).collect();
    for id in direct {
        planner.schema.functions[id.index()].calling = Calling::Direct;
    }
}

fn fits(schema: &Schema, function: FunctionId, room: &mut usize) -> bool {
    match &schema[function].body.statements[..] {
        _ if schema[function].calling == Calling::Procedure => false,
        // The runtime remembers what it has gathered.
        [Statement::Return(Expr::Fallback(both))] => {
            matches!(both[0], Expr::Shortcut(Shortcut::Gathered { .. }, _))
        }
        _ => {
            !Node::Block(&schema[function].body.statements).any(&mut |node| {
                let Some(left) = room.checked_sub(1) else { return true };
                *room = left;
                match node {
                    Node::Statement(Statement::Loop(..) | Statement::Each(..))
                    | Node::Expr(
                        Expr::Query(..) | Expr::Count(..) | Expr::Shortcut(Shortcut::Walk { .. }, _),
                    ) => true,
                    // Only a counted call keeps its caller's entity values from being changed.
                    Node::Statement(Statement::Assign(_, path, _)) => !path.is_empty(),
                    Node::Expr(Expr::Call(called, _)) => !fits(schema, *called, room),
                    _ => false,
                }
            })
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::{plan, testing::lowered};

    fn is_direct(statements: &str) -> bool {
        let schema = plan(lowered(&format!(
            "FUNCTION f (n : INTEGER) : INTEGER; {statements} END_FUNCTION;
             FUNCTION g (n : INTEGER) : INTEGER; RETURN (n + 1); END_FUNCTION;"
        )));
        schema
            .functions
            .iter()
            .any(|function| function.name == "f" && function.calling == super::Calling::Direct)
    }

    #[test]
    fn only_a_function_that_is_soon_done_is_direct() {
        assert!(is_direct("IF n > 0 THEN RETURN (g(n)); END_IF; RETURN (0);"));
        assert!(!is_direct("RETURN (f(n - 1));"));
        assert!(!is_direct("REPEAT i := 1 TO n; END_REPEAT; RETURN (0);"));
        assert!(!is_direct(&format!("RETURN ({});", ["g(n)"; 30].join(" + "))));
    }
}
