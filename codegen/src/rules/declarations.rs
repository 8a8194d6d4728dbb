//! Gives the variables of a body the places and names that they would have in Rust.

use express_sema::ir::{Body, CASE_SELECTOR, Expr, Node, NodeMut, Statement, Variable, change_bodies};
use express_sema::model::Schema;

use crate::names;

pub(crate) fn tidy(schema: &mut Schema) {
    change_bodies(schema, |schema, body| {
        move_to_first_use(&mut body.statements);
        name_elements(schema, body);
    });
}

/// The variable of a loop over elements still has the name of the index that it replaced, and that of a
/// `CASE` has none of the schema's.
fn name_elements(schema: &Schema, Body { variables, statements, .. }: &mut Body) {
    NodeMut::Block(statements).rewrite(&mut |node| {
        if let NodeMut::Statement(Statement::Declare(variable, value @ Expr::Attribute(..))) = node {
            if variables[*variable].name == CASE_SELECTOR {
                variables[*variable].name = names::of_value(schema, variables, value).remove(0);
            }
            return;
        }
        let NodeMut::Statement(Statement::Each(element, source, body)) = node else { return };
        match body[..] {
            [Statement::Declare(copy, Expr::Variable(of)), ref rest @ ..]
                if of == *element
                    && !rest.iter().any(|statement| Node::Statement(statement).mentions(of)) =>
            {
                *element = copy;
                body.remove(0);
            }
            _ => variables[*element].name = names::of_element(schema, variables, source),
        }
    });
}

/// EXPRESS declares every variable at the top. One that starts as `?` moves to the assignment that
/// all its uses come after.
fn move_to_first_use(block: &mut Vec<Statement>) {
    for at in (0..block.len()).rev() {
        let Statement::Declare(variable, Expr::Unset) = block[at] else { continue };
        if declare_in(&mut block[at + 1..], variable) {
            block.remove(at);
        }
    }
}

/// Returns whether these statements now do without an earlier declaration.
fn declare_in(statements: &mut [Statement], variable: Variable) -> bool {
    let is_mention = |statement: &Statement| Node::Statement(statement).mentions(variable);
    let Some(first) = statements.iter().position(is_mention) else { return true };
    let is_only = !statements[first + 1..].iter().any(is_mention);
    let statement = &mut statements[first];
    match statement {
        Statement::Assign(target, path, value)
            if *target == variable && path.is_empty() && !value.node().reads(variable) =>
        {
            *statement = Statement::Declare(variable, value.take());
            true
        }
        Statement::Loop(counter, body) if is_only => {
            !counter.iter().flat_map(|counter| &*counter.1).any(|bound| bound.node().reads(variable))
                && declare_in(body, variable)
        }
        Statement::Each(_, source, body) if is_only => {
            !source.node().reads(variable) && declare_in(body, variable)
        }
        Statement::If(arms, otherwise) if is_only => {
            if arms.iter().any(|arm| Node::Test(&arm.0).reads(variable)) {
                return false;
            }
            let blocks = arms.iter_mut().map(|arm| &mut arm.1).chain([otherwise]);
            let mut using: Vec<_> = blocks.filter(|block| Node::Block(block).mentions(variable)).collect();
            using.len() == 1 && declare_in(using[0], variable)
        }
        _ => false,
    }
}
