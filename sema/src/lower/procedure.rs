//! Procedures. A `VAR` parameter is copied in, and copied back from the aggregate that the call
//! returns. That differs from sharing it only if the procedure can reach the same place in a second
//! way: as `l[i]` and `l[j]`, or as an attribute of an instance that two variables hold. Such a call
//! passes the variable or instance that holds the place, and the indexes, to a version of the
//! procedure in which the parameter is an alias.

use super::Lowerer;
use super::statement::Place;
use crate::ir::{Expr, Operation, Statement, Step, Variable};
use crate::model::{FunctionId, Type};
use crate::typing::tree::{self, Program};

/// A `VAR` parameter that is an alias. Its argument is an aggregate: the holder, and then the indexes.
#[derive(Clone, PartialEq)]
pub(super) struct SharedParameter {
    parameter: Variable,
    /// The first parameter with the same holder, which may be this one. It gives the holder back.
    first: Variable,
    /// The way from the holder, with `?` for each index.
    path: Vec<Step>,
}

/// The versions that calls have asked for. They follow the schema's own functions.
pub(super) struct Specializations {
    first_id: usize,
    wanted: Vec<(FunctionId, Vec<SharedParameter>)>,
}

impl Specializations {
    /// A procedure that passes its parameters on in ever new ways could ask for any number.
    const MOST: usize = 1000;

    pub fn new(program: &Program) -> Self {
        Specializations { first_id: program.functions.len(), wanted: Vec::new() }
    }

    pub fn get(&self, at: usize) -> Option<(FunctionId, Vec<SharedParameter>)> {
        self.wanted.get(at).cloned()
    }

    fn id(&mut self, version: (FunctionId, Vec<SharedParameter>)) -> Option<FunctionId> {
        let at = self.wanted.iter().position(|known| *known == version).unwrap_or(self.wanted.len());
        if at == self.wanted.len() {
            (at < Self::MOST).then(|| self.wanted.push(version))?;
        }
        Some(FunctionId((self.first_id + at) as u32))
    }
}

/// The element at `position`, which counts from 1.
fn element(aggregate: &Expr, position: usize) -> Expr {
    Expr::Operation(Operation::Index, vec![aggregate.clone(), Expr::Integer(position as i64)])
}

fn last_attribute(path: &[Step]) -> Option<usize> {
    path.iter().rposition(|step| matches!(step, Step::Attribute(_) | Step::Named(_)))
}

impl<'l> Lowerer<'l> {
    /// Makes these parameters aliases. Returns the statements that take their arguments apart.
    pub(super) fn share_parameters(&mut self, shared: Vec<SharedParameter>) -> Vec<Statement> {
        let mut block = Vec::new();
        for SharedParameter { parameter, first, mut path } in shared {
            let argument = Expr::Variable(parameter);
            self.variables[parameter].ty = Type::Generic;
            let holder = self.aliases.get(&first).map(|place| place.variable).unwrap_or_else(|| {
                let holder = self.temporary("holder");
                block.push(Statement::Declare(holder, element(&argument, 1)));
                holder
            });
            for (index, position) in path.iter_mut().flat_map(Step::indexes_mut).zip(2..) {
                *index = self.evaluate_once(element(&argument, position), "index", &mut block);
            }
            let place = Place { variable: holder, path, target: self.variable_target(parameter) };
            self.aliases.insert(parameter, place);
        }
        block
    }

    /// What a procedure returns: each `VAR` parameter, or its holder if it is an alias.
    pub(super) fn returned_parameters(&self) -> Expr {
        let returned =
            self.typed.parameters().iter().enumerate().filter(|(_, parameter)| parameter.role.is_returned());
        let whole = |parameter| self.aliases.get(&parameter).map_or(parameter, |place| place.variable);
        Expr::Aggregate(returned.map(|(parameter, _)| Expr::Variable(whole(parameter))).collect())
    }

    pub(super) fn procedure_call(
        &mut self,
        procedure: FunctionId,
        arguments: &'l [tree::Expr],
        block: &mut Vec<Statement>,
    ) {
        let parameters = self.shared.program.functions[procedure.index()].parameters();
        let returned = (0..parameters.len()).filter(|&at| parameters[at].role.is_returned());
        // Each with the position of its parameter, and that of its value among the results.
        let places: Vec<_> = (returned.zip(1..))
            .filter_map(|(at, position)| {
                Some((at, position, self.place_evaluated_once(&arguments[at], block)?))
            })
            .collect();
        let mut values = self.arguments(procedure, arguments);
        let mut shared = Vec::new();
        let mut copied_back = Vec::new();
        for (at, position, place) in &places {
            let is_in_same_variable = |(_, _, other): &&(_, _, Place)| {
                other.variable == place.variable && last_attribute(&other.path).is_none()
            };
            let (holder_steps, first) =
                match (last_attribute(&place.path), places.iter().filter(is_in_same_variable)) {
                    (Some(step), _) => {
                        // An instance of the model becomes a copy now, and not inside the procedure.
                        block.push(Statement::Assign(place.variable, place.path.clone(), place.read()));
                        (step, *at)
                    }
                    (None, mut group) if group.clone().count() > 1 => {
                        (0, group.next().map_or(*at, |first| first.0))
                    }
                    (None, _) => {
                        if !place.path.is_empty() {
                            values[*at] = self.as_argument(
                                place.read(),
                                &arguments[*at].ty,
                                &parameters[*at].declared.ty,
                            );
                        }
                        copied_back.push((*position, place.clone(), &parameters[*at].declared.ty));
                        continue;
                    }
                };
            let mut holder = place.clone();
            let mut path = holder.path.split_off(holder_steps);
            let indexes = path.iter_mut().flat_map(Step::indexes_mut).map(Expr::take);
            values[*at] = Expr::Aggregate([holder.read()].into_iter().chain(indexes).collect());
            if first == *at && last_attribute(&path).is_none() {
                holder.target = self.variable_target(holder.variable);
                copied_back.push((*position, holder, &Type::Generic));
            }
            shared.push(SharedParameter { parameter: *at, first, path });
        }

        let called =
            if shared.is_empty() { Some(procedure) } else { self.specializations.id((procedure, shared)) };
        let call = match called {
            Some(called) => Expr::Call(called, values),
            None => Expr::Defect("procedures share their VAR parameters in too many ways".to_owned()),
        };
        let results = self.evaluate_once(call, "results", block);
        for (position, Place { variable, path, target }, from) in copied_back {
            let value = self.conform(element(&results, position), from, target);
            block.push(Statement::Assign(variable, path, value));
        }
    }
}
