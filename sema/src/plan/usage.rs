//! How statements use a variable.

use crate::ir::{Expr, Node, Statement, Variable};

/// What first happens to the value that a variable has when a block starts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum FirstUse {
    /// It may be read.
    Read,
    /// It is replaced, or the function returns, before anything reads it.
    Dropped,
    /// The block does not read it, and may leave it as it is.
    None,
}

pub(super) fn first_use(block: &[Statement], variable: Variable) -> FirstUse {
    let uses = block.iter().map(|statement| use_in(statement, variable));
    uses.into_iter().find(|&found| found != FirstUse::None).unwrap_or(FirstUse::None)
}

fn use_in(statement: &Statement, variable: Variable) -> FirstUse {
    let mut blocks = Vec::new();
    let mut is_read = false;
    Node::Statement(statement).for_each_child(&mut |child| match child {
        Node::Block(block) => blocks.push(first_use(block, variable)),
        _ => is_read |= child.reads(variable),
    });
    match statement {
        _ if is_read || blocks.contains(&FirstUse::Read) => FirstUse::Read,
        Statement::Append(target, _) if *target == variable => FirstUse::Read,
        Statement::Assign(target, path, _) if *target == variable && !path.is_empty() => FirstUse::Read,
        Statement::Declare(target, _) | Statement::Assign(target, ..) if *target == variable => {
            FirstUse::Dropped
        }
        Statement::Return(_) => FirstUse::Dropped,
        Statement::If(..) if blocks.iter().all(|&one| one == FirstUse::Dropped) => FirstUse::Dropped,
        _ => FirstUse::None,
    }
}

/// How many nodes of `code` are of interest.
pub(super) fn count_nodes(code: Node, is_counted: impl Fn(Node) -> bool) -> usize {
    let mut count = 0;
    code.for_each(&mut |node| count += usize::from(is_counted(node)));
    count
}

pub(super) fn count_reads(code: Node, variable: Variable) -> usize {
    count_nodes(code, |node| matches!(node, Node::Expr(Expr::Variable(read)) if *read == variable))
}

/// Whether the one value that a `turn` of a loop gives the variable is read by the `following` statements, and
/// by nothing else in the `function`.
pub(super) fn is_only_for(
    variable: Variable,
    following: &[Statement],
    turn: &Vec<Statement>,
    function: &Vec<Statement>,
) -> bool {
    let reads: usize = following.iter().map(|one| count_reads(Node::Statement(one), variable)).sum();
    let changes_part = |node: Node| match node {
        Node::Statement(Statement::Append(target, _)) => *target == variable,
        Node::Statement(Statement::Assign(target, path, _)) => *target == variable && !path.is_empty(),
        _ => false,
    };
    reads == count_reads(Node::Block(function), variable)
        && count_nodes(Node::Block(turn), |node| node.target() == Some(variable)) == 1
        && count_nodes(Node::Block(function), changes_part) == 0
}

/// The variables that statements in `code` give a value to, each once, but for the counters of its loops.
pub(super) fn assigned_variables(code: Node) -> Vec<Variable> {
    let mut assigned = Vec::new();
    code.for_each(&mut |node| {
        if let Node::Statement(Statement::Declare(..) | Statement::Assign(..) | Statement::Append(..)) = node
        {
            assigned.extend(node.target());
        }
    });
    assigned.sort_unstable();
    assigned.dedup();
    assigned
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_is_dropped_only_if_every_way_replaces_it() {
        for (statements, expected) in [
            ("a := 1; b := a;", FirstUse::Dropped),
            ("a := a + 1;", FirstUse::Read),
            ("IF b > 0 THEN a := 1; END_IF; b := a;", FirstUse::Read),
            ("IF b > 0 THEN a := 1; ELSE a := 2; END_IF; b := a;", FirstUse::Dropped),
            ("REPEAT i := 1 TO b; a := 1; END_REPEAT; b := a;", FirstUse::Read),
            ("REPEAT i := 1 TO b; a := 1; b := a; END_REPEAT;", FirstUse::None),
        ] {
            let schema = crate::plan::testing::lowered(&format!(
                "FUNCTION f (a, b : INTEGER) : INTEGER; {statements} RETURN (0); END_FUNCTION;"
            ));
            let (_, before_return) = schema.functions[0].body.statements.split_last().unwrap();
            assert_eq!(first_use(before_return, 0), expected, "{statements}");
        }
    }
}
