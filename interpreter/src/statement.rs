use express_runtime::__private::{self as rt, Val};
use express_sema::ir::{Expr, Statement, Step, Variable};

use crate::{Frame, Scope};

pub(crate) enum Flow<'m> {
    Next,
    Break,
    Continue,
    Return(Val<'m>),
}

impl<'m> Frame<'_, 'm> {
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

    pub(crate) fn block(&mut self, statements: &'m [Statement]) -> Flow<'m> {
        for statement in statements {
            match self.statement(statement) {
                Flow::Next => {}
                leaving => return leaving,
            }
        }
        Flow::Next
    }

    fn statement(&mut self, statement: &'m Statement) -> Flow<'m> {
        match statement {
            Statement::Declare(variable, value) => self.variables[*variable] = self.scope().value(value),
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
            Statement::Loop(counter, body) => return self.repeat(counter.as_ref(), body),
            Statement::Break => return Flow::Break,
            Statement::Continue => return Flow::Continue,
            Statement::Return(value) => return Flow::Return(self.scope().value(value)),
        }
        Flow::Next
    }

    fn repeat(&mut self, counter: Option<&'m (Variable, Box<[Expr; 3]>)>, body: &'m [Statement]) -> Flow<'m> {
        let cx = self.cx;
        let mut counter = counter.map(|(variable, range)| {
            let scope = self.scope();
            (*variable, cx.count(&scope.value(&range[0]), &scope.value(&range[1]), &scope.value(&range[2])))
        });
        loop {
            let goes_on = match &mut counter {
                Some((variable, values)) => {
                    values.next().map(|value| self.variables[*variable] = value).is_some()
                }
                None => cx.turn(),
            };
            match if goes_on { self.block(body) } else { Flow::Break } {
                Flow::Next | Flow::Continue => {}
                Flow::Break => return Flow::Next,
                returned @ Flow::Return(_) => return returned,
            }
        }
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
