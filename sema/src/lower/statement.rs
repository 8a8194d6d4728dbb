//! Statements (ISO 10303-11, clause 13) and the built-in procedures (clause 16).

use express_parser::ast::{self, DeclarationKind, ExpressionKind, Span, StatementKind as Kind};

use super::algorithm::{always_leaves, parameters};
use super::expression::simple;
use super::{Local, Lowerer, Place, Typed};
use crate::ir::{Condition, Expr, Operation, Predicate, Statement, Step, Test};
use crate::model::{SimpleKind, Type};

/// Whether a statement gives a value to an element or attribute of the variable `name`.
pub(super) fn assigns_part_of(name: &str, statements: &[ast::Statement]) -> bool {
    fn is_inside(name: &str, place: &ast::Expression, is_part: bool) -> bool {
        match &place.kind {
            ExpressionKind::Name(variable) => is_part && variable.text == name,
            ExpressionKind::Attribute(of, _)
            | ExpressionKind::Group(of, _)
            | ExpressionKind::Index(of, ..) => is_inside(name, of, true),
            _ => false,
        }
    }
    let one = |statement| assigns_part_of(name, std::slice::from_ref(statement));
    statements.iter().any(|statement| match &statement.kind {
        Kind::Assign(place, _) => is_inside(name, place, false),
        Kind::Alias(_, place, body) => is_inside(name, place, true) || assigns_part_of(name, body),
        Kind::Block(body) => assigns_part_of(name, body),
        Kind::Repeat(repeat) => assigns_part_of(name, &repeat.body),
        Kind::If(_, then, otherwise) => assigns_part_of(name, then) || assigns_part_of(name, otherwise),
        Kind::Case(_, arms, otherwise) => arms.iter().map(|arm| &arm.1).chain(otherwise.as_deref()).any(one),
        Kind::Call(..) | Kind::Return(_) | Kind::Escape | Kind::Skip => false,
    })
}

fn break_if(test: Test) -> Statement {
    Statement::If(vec![(test, vec![Statement::Break])], Vec::new())
}

impl<'a> Lowerer<'_, 'a> {
    /// What cannot be reached is checked, and then dropped.
    pub(super) fn block(&mut self, statements: &'a [ast::Statement]) -> Vec<Statement> {
        let mut block = Vec::new();
        for statement in statements {
            let lowered = self.nested(|this| this.statement(statement));
            if !always_leaves(&block) {
                block.extend(lowered);
            }
        }
        block
    }

    fn statement(&mut self, ast: &'a ast::Statement) -> Vec<Statement> {
        match &ast.kind {
            Kind::Block(statements) => self.block(statements),
            Kind::Assign(place, value) => {
                let value = self.expression(value);
                vec![self.assign(place, value)]
            }
            Kind::Call(name, arguments) => self.procedure_call(name, arguments, ast.span),
            Kind::If(condition, then, otherwise) => {
                let mut arms = vec![(self.test(condition), self.block(then))];
                let mut otherwise = self.block(otherwise);
                if let [Statement::If(more, last)] = &mut otherwise[..] {
                    arms.append(more);
                    otherwise = std::mem::take(last);
                }
                vec![Statement::If(arms, otherwise)]
            }
            Kind::Case(selector, arms, otherwise) => self.case(selector, arms, otherwise.as_deref()),
            Kind::Repeat(repeat) => vec![self.repeat(repeat)],
            Kind::Alias(name, place, body) => self.alias(name, place, body),
            Kind::Return(value) => vec![self.return_statement(value.as_ref(), ast.span)],
            Kind::Escape | Kind::Skip if self.loops.is_empty() => {
                vec![Statement::Return(
                    self.defect(ast.span, "ESCAPE and SKIP have a meaning only inside REPEAT".to_owned()).0,
                )]
            }
            Kind::Escape => vec![Statement::Break],
            Kind::Skip => self
                .loops
                .last()
                .cloned()
                .flatten()
                .map(break_if)
                .into_iter()
                .chain([Statement::Continue])
                .collect(),
        }
    }

    /// `None` if it does not start with a variable.
    fn place(&mut self, ast: &'a ast::Expression) -> Option<Place<'a>> {
        let (mut place, step, ty) = match &ast.kind {
            ExpressionKind::Name(name) => {
                return if let Local::Place(place) = self.local(&name.text)? {
                    Some(place.clone())
                } else {
                    None
                };
            }
            ExpressionKind::Group(of, name) => {
                (self.place(of)?, None, self.group_entity(name).map_or(Type::Generic, Type::Entity))
            }
            ExpressionKind::Attribute(of, name) => {
                let place = self.place(of)?;
                let (id, ty) = self.attribute_step(&place.ty, name);
                (place, Some(id.map_or_else(|| Step::Named(name.text.clone()), Step::Attribute)), ty)
            }
            ExpressionKind::Index(of, first, last) => {
                let (place, first) = (self.place(of)?, self.expression(first).0);
                let ty = self.element_type(&place.ty);
                (
                    place,
                    Some(if let Some(last) = last {
                        Step::Slice(first, self.expression(last).0)
                    } else {
                        Step::Index(first)
                    }),
                    ty,
                )
            }
            _ => return None,
        };
        place.declared = match (place.declared, &step) {
            (Some((ast::Type::Aggregate(of), scope)), Some(Step::Index(_))) => Some((&of.element, scope)),
            _ => None,
        };
        place.path.extend(step);
        Some(Place { ty, ..place })
    }

    fn assign(&mut self, target: &'a ast::Expression, value: Typed) -> Statement {
        let Some(place) = self.place(target) else {
            self.expression(target);
            return Statement::Return(
                self.defect(target.span, "only a variable can be given a value".to_owned()).0,
            );
        };
        self.store(place, value, target.span)
    }

    fn store(&mut self, place: Place<'a>, value: Typed, span: Span) -> Statement {
        let owner = self.owner.map(|owner| &self.resolver.scopes.decls[owner].ast.kind);
        let in_function =
            matches!(owner, Some(DeclarationKind::Algorithm(ast::Algorithm { result: Some(_), .. })));
        if in_function && self.frame.get(place.variable).is_some_and(|entry| entry.is_captured) {
            return Statement::Return(
                self.defect(
                    span,
                    "a function cannot change a variable of the algorithm around it".to_owned(),
                )
                .0,
            );
        }
        let is_aggregate = matches!(self.schema().plain(&place.ty), Type::Aggregate(_));
        match value {
            (Expr::Operation(Operation::Add, mut operands), _)
                if is_aggregate
                    && place.path.is_empty()
                    && matches!(operands[0], Expr::Variable(left) if left == place.variable) =>
            {
                Statement::Append(place.variable, operands.remove(1))
            }
            _ => Statement::Assign(
                place.variable,
                place.path,
                self.conform(value, &place.ty, place.declared.map(|declared| declared.0)),
            ),
        }
    }

    /// Evaluates `value` once, here, and returns what stands for it from now on.
    fn fix(&mut self, value: Expr, name: &str, statements: &mut Vec<Statement>) -> Expr {
        if let Expr::Integer(_) = value {
            return value;
        }
        let variable = self.temporary(name, Type::Generic);
        statements.push(Statement::Declare(variable, value));
        Expr::Variable(variable)
    }

    fn fix_indexes(&mut self, place: &mut Place, statements: &mut Vec<Statement>) {
        for step in &mut place.path {
            let indexes = match step {
                Step::Index(index) => vec![index],
                Step::Slice(first, last) => vec![first, last],
                Step::Attribute(_) | Step::Named(_) => Vec::new(),
            };
            indexes.into_iter().for_each(|index| *index = self.fix(index.clone(), "index", statements));
        }
    }

    fn alias(
        &mut self,
        name: &'a ast::Name,
        target: &'a ast::Expression,
        body: &'a [ast::Statement],
    ) -> Vec<Statement> {
        let mut statements = Vec::new();
        if let Some(mut place) = self.place(target) {
            self.fix_indexes(&mut place, &mut statements);
            self.locals.push((&name.text, Local::Place(place)));
        } else {
            let (value, ty) = self.expression(target);
            statements.push(Statement::Declare(self.bind(name, ty, None), value));
        }
        statements.extend(self.block(body));
        self.locals.pop();
        statements
    }

    fn case(
        &mut self,
        selector: &'a ast::Expression,
        arms: &'a [(Vec<ast::Expression>, ast::Statement)],
        otherwise: Option<&'a ast::Statement>,
    ) -> Vec<Statement> {
        let mut statements = Vec::new();
        let selector = match self.expression(selector).0 {
            variable @ Expr::Variable(_) => variable,
            value => self.fix(value, "selector", &mut statements),
        };
        let mut lowered = Vec::new();
        for (labels, action) in arms {
            let matches = |label| {
                Test::Is(
                    Condition::Predicate(Predicate::Equal, vec![selector.clone(), self.expression(label).0]),
                    true,
                )
            };
            lowered.push((
                Test::Any(labels.iter().map(matches).collect()),
                self.block(std::slice::from_ref(action)),
            ));
        }
        let otherwise = otherwise.map(|action| self.block(std::slice::from_ref(action))).unwrap_or_default();
        statements.extend(if lowered.is_empty() {
            otherwise
        } else {
            vec![Statement::If(lowered, otherwise)]
        });
        statements
    }

    fn repeat(&mut self, ast: &'a ast::Repeat) -> Statement {
        let scope = self.locals.len();
        let counter = ast.counter.as_ref().map(|counter| {
            let step = counter.step.as_ref().map_or(Expr::Integer(1), |step| self.expression(step).0);
            let range = Box::new([self.expression(&counter.from).0, self.expression(&counter.to).0, step]);
            (self.bind(&counter.variable, simple(SimpleKind::Number), None), range)
        });
        let mut body: Vec<_> = ast
            .while_condition
            .iter()
            .map(|condition| break_if(Test::Not(Box::new(self.test(condition)))))
            .collect();
        let until = ast.until_condition.as_ref().map(|condition| self.test(condition));
        self.loops.push(until);
        body.extend(self.block(&ast.body));
        body.extend(self.loops.pop().flatten().filter(|_| !always_leaves(&body)).map(break_if));
        self.locals.truncate(scope);
        Statement::Loop(counter, body)
    }

    /// `VAR` parameters are copied in, and copied back from the aggregate that the call returns.
    fn procedure_call(
        &mut self,
        name: &'a ast::Name,
        written: &'a [ast::Expression],
        span: Span,
    ) -> Vec<Statement> {
        let arguments: Vec<_> = written.iter().map(|argument| self.expression(argument).0).collect();
        let scopes = self.resolver.scopes;
        let declared = scopes.binding(self.scope, &name.text).map(|binding| binding.decl);
        let built_in = [("insert", Operation::Insert), ("remove", Operation::Remove)]
            .into_iter()
            .find(|entry| entry.0 == name.text);
        if let Some((_, operation)) =
            built_in.filter(|_| declared.is_none_or(|decl| scopes.decls[decl].is_named_type()))
        {
            return vec![match self.wrong_count(name, operation.arity(), arguments.len(), span) {
                Some(wrong) => Statement::Return(wrong.0),
                None => self.assign(&written[0], (Expr::Operation(operation, arguments), Type::Generic)),
            }];
        }
        let Some(decl) = declared.or_else(|| self.uninterfaced(name)) else {
            return vec![Statement::Return(self.unknown(name, "procedure", None).0)];
        };
        if !matches!(
            &scopes.decls[decl].ast.kind,
            DeclarationKind::Algorithm(ast::Algorithm { result: None, .. })
        ) {
            return vec![Statement::Return(
                self.defect(name.span, format!("`{}` is not a procedure", name.text)).0,
            )];
        }
        let (mut statements, mut targets, mut written) = (Vec::new(), Vec::new(), written.iter());
        for (variable, entry) in parameters(scopes, decl).into_iter().enumerate() {
            let argument = if entry.is_captured { None } else { written.next() };
            if entry.is_returned() {
                let mut place = if entry.is_captured {
                    self.frame_place(variable).cloned()
                } else {
                    argument.and_then(|argument| self.place(argument))
                };
                place.iter_mut().for_each(|place| self.fix_indexes(place, &mut statements));
                targets.push(place);
            }
        }
        let call = self.invoke(decl, name, arguments, span);
        let results = self.fix(call, "results", &mut statements);
        for (place, position) in
            targets.into_iter().zip(1..).filter_map(|(place, position)| Some((place?, position)))
        {
            let value = Expr::Operation(Operation::Index, vec![results.clone(), Expr::Integer(position)]);
            statements.push(Statement::Assign(place.variable, place.path, value));
        }
        statements
    }
}
