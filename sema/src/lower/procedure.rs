//! Procedures. `VAR` parameters are copied in, and copied back from the aggregate that the call
//! returns. That differs from sharing them only if a call passes one variable twice, and such a
//! call gets a version of the procedure in which the two parameters are one.

use super::Lowerer;
use super::statement::Place;
use crate::ir::{Expr, Operation, Statement, Variable};
use crate::model::FunctionId;
use crate::typing::tree::{self, Program};

/// The versions that calls have asked for: a procedure, and for each parameter the first that is
/// the same variable. They follow the schema's own functions.
pub(super) struct Specializations {
    first_id: usize,
    wanted: Vec<(FunctionId, Vec<Variable>)>,
}

impl Specializations {
    /// A procedure that passes its parameters on in ever new orders could ask for any number.
    const MOST: usize = 1000;

    pub fn new(program: &Program) -> Self {
        Specializations { first_id: program.functions.len(), wanted: Vec::new() }
    }

    pub fn get(&self, at: usize) -> Option<(FunctionId, Vec<Variable>)> {
        self.wanted.get(at).cloned()
    }

    fn id(&mut self, version: (FunctionId, Vec<Variable>)) -> Option<FunctionId> {
        let at = self.wanted.iter().position(|known| *known == version).unwrap_or(self.wanted.len());
        if at == self.wanted.len() {
            (at < Self::MOST).then(|| self.wanted.push(version))?;
        }
        Some(FunctionId((self.first_id + at) as u32))
    }
}

impl<'l> Lowerer<'l> {
    pub(super) fn share_parameters(&mut self, shared_with: &[Variable]) {
        for (parameter, &first) in
            shared_with.iter().enumerate().filter(|(parameter, first)| parameter != *first)
        {
            self.aliases.insert(
                parameter,
                Place { variable: first, path: Vec::new(), target: self.variable_target(parameter) },
            );
        }
    }

    pub(super) fn returned_parameters(&self) -> Expr {
        let returned =
            self.typed.parameters().iter().enumerate().filter(|(_, parameter)| parameter.role.is_returned());
        let read = |variable| self.aliases.get(&variable).map_or(Expr::Variable(variable), Place::read);
        Expr::Aggregate(returned.map(|(variable, _)| read(variable)).collect())
    }

    pub(super) fn procedure_call(
        &mut self,
        procedure: FunctionId,
        arguments: &'l [tree::Expr],
        block: &mut Vec<Statement>,
    ) {
        let parameters = self.shared.program.functions[procedure.index()].parameters();
        let returned: Vec<_> =
            (0..parameters.len()).filter(|&at| parameters[at].role.is_returned()).collect();
        let written: Vec<_> =
            returned.iter().map(|&at| self.place(&arguments[at]).map(|place| place.read())).collect();
        let mut shared_with: Vec<_> = (0..parameters.len()).collect();
        for (&parameter, place) in returned.iter().zip(&written).filter(|(_, place)| place.is_some()) {
            shared_with[parameter] =
                written.iter().position(|other| other == place).map_or(parameter, |first| returned[first]);
        }
        let called = if shared_with.iter().enumerate().all(|(parameter, &first)| parameter == first) {
            Some(procedure)
        } else {
            self.specializations.id((procedure, shared_with))
        };
        let call = called.map_or_else(
            || Expr::Defect("procedures share their VAR parameters in too many ways".to_owned()),
            |called| Expr::Call(called, self.arguments(procedure, arguments)),
        );
        let places: Vec<_> =
            returned.iter().map(|&at| self.place_evaluated_once(&arguments[at], block)).collect();
        let results = self.evaluate_once(call, "results", block);
        for (place, position) in
            places.into_iter().zip(1..).filter_map(|(place, position)| Some((place?, position)))
        {
            let value = Expr::Operation(Operation::Index, vec![results.clone(), Expr::Integer(position)]);
            block.push(Statement::Assign(place.variable, place.path, value));
        }
    }
}
