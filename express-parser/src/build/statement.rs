//! Statements.

use super::expression::{arguments, expression};
use super::{Children, Pair, Result, span};
use crate::ast::{Counter, Expression, Repeat, Statement, StatementKind};
use crate::grammar::Rule;

pub(super) fn block(pair: Pair) -> Result<Vec<Statement>> {
    pair.into_inner().map(statement).collect()
}

fn statement(pair: Pair) -> Result<Statement> {
    let rule = pair.as_rule();
    let span = span(&pair);
    let mut children = Children::of(pair);
    let kind = match rule {
        Rule::assignment => StatementKind::Assign(children.expression()?, children.expression()?),
        Rule::procedure_call => {
            let name = children.name();
            StatementKind::Call(name, children.0.next().map(arguments).transpose()?.unwrap_or_default())
        }
        Rule::if_then => StatementKind::If(
            children.expression()?,
            block(children.required())?,
            children.0.next().map(block).transpose()?.unwrap_or_default(),
        ),
        Rule::case => StatementKind::Case(
            children.expression()?,
            children.all(Rule::case_arm).map(case_arm).collect::<Result<_>>()?,
            children.0.next().map(statement).transpose()?.map(Box::new),
        ),
        Rule::repeat => StatementKind::Repeat(Box::new(repeat(children)?)),
        Rule::alias => {
            StatementKind::Alias(children.name(), children.expression()?, block(children.required())?)
        }
        Rule::return_value => StatementKind::Return(children.optional_expression()?),
        Rule::compound => StatementKind::Block(block(children.required())?),
        Rule::escape => StatementKind::Escape,
        Rule::skip_turn => StatementKind::Skip,
        _ => StatementKind::Block(Vec::new()),
    };
    Ok(Statement { kind, span })
}

fn case_arm(pair: Pair) -> Result<(Vec<Expression>, Statement)> {
    let mut children = Children::of(pair);
    let labels = children.all(Rule::expression).map(expression).collect::<Result<_>>()?;
    Ok((labels, statement(children.required())?))
}

fn repeat(mut children: Children) -> Result<Repeat> {
    let counter = |pair| {
        let mut parts = Children::of(pair);
        Ok(Counter {
            variable: parts.name(),
            from: parts.expression()?,
            to: parts.expression()?,
            step: parts.optional_expression()?,
        })
    };
    let condition = |pair| Children::of(pair).expression();
    Ok(Repeat {
        counter: children.optional(Rule::counter).map(counter).transpose()?,
        while_condition: children.optional(Rule::while_control).map(condition).transpose()?,
        until_condition: children.optional(Rule::until_control).map(condition).transpose()?,
        body: block(children.required())?,
    })
}
