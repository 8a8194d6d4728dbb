//! A parameter to which every call passes one string is that string. AP203 passes its schema's name
//! so, and builds the names of roles from it; the other passes then see that those never vary.

use rustc_hash::FxHashMap;

use super::Planner;
use crate::ir::{Expr, Node, NodeMut, Operation};

pub(super) fn run(planner: &mut Planner) {
    // By function and parameter: the one string so far, or `None` if there was any other argument.
    let mut passed = FxHashMap::default();
    planner.rewrite(|_, _, node| {
        let NodeMut::Expr(Expr::Call(function, arguments)) = node else { return };
        for (parameter, argument) in arguments.iter().enumerate() {
            let text = if let Expr::Text(text) = argument { Some(text) } else { None };
            let known = passed.entry((*function, parameter)).or_insert_with(|| text.cloned());
            known.take_if(|known| Some(&*known) != text);
        }
    });
    for ((function, parameter), text) in passed {
        let statements = &mut planner.schema.functions[function.index()].body.statements;
        let Some(text) = text.filter(|_| !Node::Block(statements).changes(parameter)) else { continue };
        NodeMut::Block(statements).rewrite(&mut |node| match node {
            NodeMut::Expr(expr) if *expr == Expr::Variable(parameter) => *expr = Expr::Text(text.clone()),
            NodeMut::Expr(expr) => join_texts(expr),
            _ => {}
        });
    }
}

fn join_texts(expr: &mut Expr) {
    if let Expr::Operation(Operation::Add, operands) = expr
        && let [Expr::Text(left), Expr::Text(right)] = &operands[..]
    {
        *expr = Expr::Text(format!("{left}{right}"));
    }
}

#[cfg(test)]
mod tests {
    use crate::plan::testing::occurrences;

    fn is_folded(second: &str, statement: &str) -> bool {
        let schema = format!(
            "ENTITY e; n : STRING; WHERE a : f('x'); b : f({second}); END_ENTITY;
             FUNCTION f (prefix : STRING) : LOGICAL; {statement} RETURN (LENGTH(prefix + 'y') = 2); END_FUNCTION;"
        );
        occurrences(&schema, "\"xy\"") == 1
    }

    #[test]
    fn every_call_must_pass_the_string_and_the_function_must_keep_it() {
        assert!(is_folded("'x'", ""));
        assert!(!is_folded("'z'", "") && !is_folded("n", "") && !is_folded("'x'", "prefix := 'z';"));
    }
}
