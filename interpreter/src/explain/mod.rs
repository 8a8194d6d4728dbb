//! Why a rule came out as it did: the parts of it that decided, each with its value.
//!
//! It follows the rule as it is written, not as it is planned. A `QUERY` is explained by one of its
//! elements, and a call by the `RETURN` that ended it.

mod wording;

use express_runtime::Logical;
use express_runtime::internal::{Cx, Explanation, Val};
use express_sema::ir::{Body, Condition, Expr, Node, Operation, Predicate, Statement, Test, Variable};
use express_sema::model::{AttributeId, FunctionId, Named};

use crate::{Frame, Program, Scope};

const MOST_FACTS: usize = 6;
/// How many calls deep an explanation goes.
const DEEPEST: usize = 2;

/// Explains the parts of one routine or function.
struct Explainer<'e, 'm> {
    program: &'m Program,
    cx: &'e Cx<'m>,
    this: &'e Val<'m>,
    /// The instance that the finding is about, whose attributes need no more than their names.
    subject: &'e Val<'m>,
    body: &'m Body,
    variables: Vec<Val<'m>>,
    calls: usize,
    facts: Vec<String>,
    /// The last attribute of the subject that a fact is about.
    blamed: Option<AttributeId>,
}

pub(crate) fn explain<'m>(
    program: &'m Program,
    body: &'m Body,
    cx: &Cx<'m>,
    [this, subject]: [&Val<'m>; 2],
) -> Option<Explanation> {
    let (Statement::Return(result), preamble) = body.statements.split_last().filter(|_| !body.is_deep)?
    else {
        return None;
    };
    let variables = vec![Val::UNSET; body.variables.len()];
    let mut explainer =
        Explainer { program, cx, this, subject, body, variables, calls: 0, facts: Vec::new(), blamed: None };
    explainer.run(preamble);
    explainer.value(result, true);
    let attribute = explainer.blamed.map(|attribute| program.attribute(attribute));
    wording::sentence(&explainer.facts).map(|text| Explanation { text, attribute })
}

impl<'m> Explainer<'_, 'm> {
    fn scope(&self) -> Scope<'_, 'm> {
        Scope {
            program: self.program,
            cx: self.cx,
            this: self.this,
            variables: &self.variables,
            element: None,
        }
    }

    /// Returns the expression of the `RETURN` that ended them.
    fn run(&mut self, statements: &'m [Statement]) -> Option<&'m Expr> {
        let mut frame = Frame::new(self.program, self.cx, self.this, &mut self.variables);
        frame.block(statements);
        frame.returned
    }

    fn say(&mut self, fact: String, about: &'m Expr) {
        self.blame(about);
        if self.facts.len() < MOST_FACTS && !self.facts.contains(&fact) {
            self.facts.push(fact);
        }
    }

    fn blame(&mut self, expr: &'m Expr) {
        let mut first = None;
        Node::Expr(expr).for_each(&mut |node| {
            if let Node::Expr(Expr::Attribute(of, attribute)) = node
                && self.is_subject(of)
            {
                first.get_or_insert(*attribute);
            }
        });
        self.blamed = first.or(self.blamed);
    }

    fn is_subject(&self, expr: &'m Expr) -> bool {
        match expr {
            Expr::Group(of, _) => self.is_subject(of),
            Expr::This | Expr::Variable(_) => {
                let value = self.scope().value(expr);
                self.cx.is_instance(&value) && self.cx.same(&value, self.subject).is_true()
            }
            _ => false,
        }
    }

    /// `is_alone` if nothing else had a part in the outcome, so that it is worth looking into.
    fn condition(&mut self, condition: &'m Condition, is_alone: bool) {
        match condition {
            Condition::Literal(_) => {}
            Condition::Value(value) => self.value(value, is_alone),
            Condition::Not(inner) => self.condition(inner, is_alone),
            Condition::Xor(both) => both.iter().for_each(|one| self.condition(one, false)),
            Condition::And(all) | Condition::Or(all) => {
                let outcome = self.scope().condition(condition);
                if outcome == Logical::from(matches!(condition, Condition::And(_))) {
                    for (at, one) in all.iter().enumerate() {
                        self.condition(one, is_alone && at + 1 == all.len());
                    }
                } else if let Some(one) = all.iter().find(|one| self.scope().condition(one) == outcome) {
                    self.condition(one, is_alone);
                }
            }
            Condition::IsA(value, named) => {
                self.kind_of(value, &[*named], self.scope().condition(condition).is_true())
            }
            Condition::Within(operands, _) => operands.iter().for_each(|operand| self.value(operand, false)),
            Condition::Predicate(predicate, operands) => match (predicate, &operands[..]) {
                (Predicate::EqualAsGroup, [_, rest @ ..]) => {
                    rest.iter().for_each(|one| self.value(one, false))
                }
                (_, [Expr::Operation(Operation::SizeOf, of), Expr::Integer(0)])
                | (_, [Expr::Integer(0), Expr::Operation(Operation::SizeOf, of)])
                    if self.explain_by_found_element(&of[0], is_alone) => {}
                _ => operands.iter().for_each(|operand| self.value(operand, false)),
            },
        }
    }

    fn test(&mut self, test: &'m Test, is_alone: bool) {
        match test {
            Test::Is(condition, _) => self.condition(condition, is_alone),
            Test::Not(inner) => self.test(inner, is_alone),
            Test::All(all) | Test::Any(all) => {
                let outcome = self.scope().test(test);
                if outcome == matches!(test, Test::All(_)) {
                    for (at, one) in all.iter().enumerate() {
                        self.test(one, is_alone && at + 1 == all.len());
                    }
                } else if let Some(one) = all.iter().find(|one| self.scope().test(one) == outcome) {
                    self.test(one, is_alone);
                }
            }
        }
    }

    /// Explains a query by an element that it finds, if there is one.
    fn explain_by_found_element(&mut self, query: &'m Expr, is_alone: bool) -> bool {
        let (query, offender) = match query {
            Expr::Operation(Operation::Offenders, query) => (&query[0], Some(self.subject.clone())),
            _ => (query, None),
        };
        let Expr::Query(variable, source, test) = query else { return false };
        let found = match offender.filter(|offender| self.cx.is_instance(offender)) {
            Some(offender) => self.finds(*variable, offender, test),
            None => {
                self.cx.elements(&self.scope().value(source)).any(|item| self.finds(*variable, item, test))
            }
        };
        if found {
            self.blame(source);
            self.test(test, is_alone);
        }
        found
    }

    fn finds(&mut self, variable: Variable, item: Val<'m>, test: &'m Test) -> bool {
        self.variables[variable] = item;
        self.variables[variable].exists() && self.scope().test(test)
    }

    fn value(&mut self, expr: &'m Expr, is_alone: bool) {
        let is_literal = |expr: &Expr| {
            matches!(
                expr,
                Expr::Unset
                    | Expr::Integer(_)
                    | Expr::Real(_)
                    | Expr::Text(_)
                    | Expr::Bits(_)
                    | Expr::Item(..)
            )
        };
        match expr {
            _ if is_literal(expr) => {}
            Expr::Aggregate(all) | Expr::Operation(Operation::Negate, all) if all.iter().all(is_literal) => {}
            Expr::Logical(condition) => self.condition(condition, is_alone),
            Expr::AsKind(inner, ..) | Expr::Typed(inner, ..) => self.value(inner, is_alone),
            Expr::Operation(Operation::AsReal, of) => self.value(&of[0], is_alone),
            Expr::Operation(Operation::Add, terms) if terms.iter().all(is_count) => {
                terms.iter().for_each(|term| self.value(term, false))
            }
            Expr::Operation(Operation::SizeOf, of) if self.count(&of[0]) => {}
            _ => {
                let value = self.scope().value(expr);
                let mut fact = match expr {
                    _ if self.is_subject(expr) => return,
                    _ if value.exists() => format!("{} is {}", self.phrase(expr), self.cx.describe(&value)),
                    _ => format!("{} has no value", self.phrase(expr)),
                };
                self.blame(expr);
                if let Expr::Call(function, arguments) = expr
                    && is_alone
                {
                    fact.extend(self.call(*function, arguments).map(|cause| format!(", since {cause}")));
                }
                let blamed = self.blamed;
                self.say(fact, expr);
                self.blamed = blamed;
            }
        }
    }

    /// Says what an aggregate whose size is asked for holds, if there are better words than its size.
    fn count(&mut self, aggregate: &'m Expr) -> bool {
        let value = self.scope().value(aggregate);
        let Some(size) = self.cx.size_of(&value).as_integer() else { return false };
        match aggregate {
            Expr::Operation(Operation::Offenders | Operation::SetOf, inner) => return self.count(&inner[0]),
            Expr::TypesAmong(of, among) if size == 0 => self.kind_of(of, among, false),
            Expr::UsedAs(of, entity, attribute) if size == 0 => {
                self.say(self.no_user(of, *entity, *attribute), of)
            }
            Expr::Query(variable, source, test) if size == 0 => {
                let candidates = self.scope().value(source);
                match self.cx.elements(&candidates).next() {
                    None if self.count(source) => {}
                    None => self.say(format!("{} is empty", self.phrase(source)), source),
                    Some(first) => {
                        self.blame(source);
                        if self.cx.elements(&candidates).nth(1).is_some() {
                            self.say(format!("nothing in {} qualifies", self.text(source)), source);
                        }
                        self.variables[*variable] = first;
                        self.test(test, false);
                    }
                }
            }
            Expr::Query(..) => {
                self.say(format!("{} is {}", self.text(aggregate), self.cx.describe(&value)), aggregate)
            }
            _ => return false,
        }
        true
    }

    fn kind_of(&mut self, expr: &'m Expr, types: &[Named], is_one: bool) {
        let fact = self.kind_fact(expr, types, is_one);
        self.say(fact, expr);
    }

    /// Why a function gave its result.
    fn call(&mut self, function: FunctionId, arguments: &'m [Expr]) -> Option<String> {
        let (_, body) = self.program.as_written.functions.get(function.index())?;
        if body.is_deep || self.calls == DEEPEST {
            return None;
        }
        let mut variables = self.scope().values(arguments);
        variables.resize(body.variables.len(), Val::UNSET);
        let mut inner =
            Explainer { body, variables, calls: self.calls + 1, facts: Vec::new(), blamed: None, ..*self };
        let returned = inner.run(&body.statements)?;
        if !matches!(returned, Expr::Variable(_)) {
            inner.value(returned, true);
        }
        if inner.facts.is_empty() {
            for guard in guards(&body.statements, returned) {
                inner.test(guard, true);
            }
        }
        self.blamed = inner.blamed.or(self.blamed);
        wording::sentence(&inner.facts)
    }
}

fn is_count(expr: &Expr) -> bool {
    match expr {
        Expr::Operation(Operation::Add, terms) => terms.iter().all(is_count),
        _ => matches!(expr, Expr::Operation(Operation::SizeOf, _)),
    }
}

/// The tests that led straight to the `RETURN` of `returned`, so that nothing has changed since.
fn guards<'m>(statements: &'m Vec<Statement>, returned: &Expr) -> Vec<&'m Test> {
    let is_it = |block: &[Statement]| matches!(block, [Statement::Return(value), ..] if std::ptr::eq(value, returned));
    let mut found = Vec::new();
    Node::Block(statements).for_each(&mut |node| match node {
        Node::Statement(Statement::If(arms, otherwise)) if is_it(otherwise) => {
            found.extend(arms.iter().map(|arm| &arm.0))
        }
        Node::Statement(Statement::If(arms, _)) => {
            found.extend(arms.iter().filter(|arm| is_it(&arm.1)).map(|arm| &arm.0))
        }
        _ => {}
    });
    found
}
