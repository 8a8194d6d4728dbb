//! Runs statements.

use express_runtime::internal::{self as rt, Cx, Val};
use express_sema::ir::{Statement, Step, Variable};

use crate::{Frame, Program, Scope};

pub(crate) enum Flow {
    Next,
    Break,
    Continue,
    Return,
}

impl<'f, 'm> Frame<'f, 'm> {
    #[inline]
    pub(crate) fn new(
        program: &'m Program,
        cx: &'f Cx<'m>,
        this: &'f Val<'m>,
        variables: &'f mut [Val<'m>],
    ) -> Self {
        Frame { program, cx, this, variables, result: Val::UNSET, returned: None }
    }

    #[inline]
    fn scope(&self) -> Scope<'_, 'm> {
        Scope {
            program: self.program,
            cx: self.cx,
            this: self.this,
            variables: self.variables,
            element: None,
        }
    }

    pub(crate) fn block(&mut self, statements: &'m [Statement]) -> Flow {
        for statement in statements {
            match self.statement(statement) {
                Flow::Next => {}
                leaving => return leaving,
            }
        }
        Flow::Next
    }

    fn statement(&mut self, statement: &'m Statement) -> Flow {
        match statement {
            Statement::Declare(variable, value) => self.variables[*variable] = self.scope().value(value),
            Statement::Assign(variable, path, value) if path.is_empty() => {
                self.variables[*variable] = self.scope().value(value)
            }
            Statement::Assign(variable, path, value) => {
                let value = self.scope().value(value);
                let path: Vec<_> = path.iter().map(|step| self.step(step)).collect();
                self.cx.assign(&mut self.variables[*variable], &path, value);
            }
            Statement::Append(variable, addition) => {
                let addition = self.scope().value(addition);
                self.cx.append(&mut self.variables[*variable], &addition);
            }
            Statement::If(arms, otherwise) => {
                let chosen =
                    arms.iter().find(|arm| self.scope().test(&arm.0)).map_or(otherwise, |arm| &arm.1);
                return self.block(chosen);
            }
            Statement::Loop(Some((variable, range)), body) => {
                let [from, to, step] = range.each_ref().map(|bound| self.scope().value(bound));
                return self.repeat(Some(*variable), self.cx.count(&from, &to, &step), body);
            }
            Statement::Loop(None, body) => {
                let cx = self.cx;
                return self.repeat(
                    None,
                    std::iter::from_fn(|| cx.has_steps_left().then_some(Val::UNSET)),
                    body,
                );
            }
            Statement::Each(variable, source, body) => {
                let elements = self.cx.elements(&self.scope().value(source));
                return self.repeat(Some(*variable), elements, body);
            }
            Statement::Break => return Flow::Break,
            Statement::Continue => return Flow::Continue,
            Statement::Return(value) => {
                self.result = self.scope().value(value);
                self.returned = Some(value);
                return Flow::Return;
            }
        }
        Flow::Next
    }

    fn repeat(
        &mut self,
        variable: Option<Variable>,
        values: impl Iterator<Item = Val<'m>>,
        body: &'m [Statement],
    ) -> Flow {
        for value in values {
            if let Some(variable) = variable {
                self.variables[variable] = value;
            }
            match self.block(body) {
                Flow::Next | Flow::Continue => {}
                Flow::Break => break,
                Flow::Return => return Flow::Return,
            }
        }
        Flow::Next
    }

    fn step(&self, step: &'m Step) -> rt::Step<'m> {
        match step {
            Step::Index(index) => rt::Step::Index(self.scope().value(index)),
            Step::Slice(first, last) => rt::Step::Slice(self.scope().value(first), self.scope().value(last)),
            Step::Attribute(attribute) => rt::Step::Attribute(self.program.attribute(*attribute)),
            Step::Named(name) => rt::Step::Named(name),
        }
    }
}
