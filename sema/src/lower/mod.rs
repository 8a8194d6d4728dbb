//! Lowers the typed tree to the IR: makes conversions explicit, and brings loops, `CASE`, `ALIAS`
//! and procedures down to the few statements that the back ends know.

mod bounds;
mod conform;
mod derivations;
mod expression;
mod kinds;
mod operator;
mod order;
mod procedure;
mod reflection;
mod shortcuts;
mod statement;
mod warnings;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{
    self, Body, Calling, Condition, Expr, Function, Local, Operation, Predicate, RoutineKind, Statement,
    Test, Variable,
};
use crate::model::{FunctionId, Named, RoutineId, Schema, Type};
use crate::resolve::Resolver;
use crate::typing::tree::{self, Program};
use bounds::{Holder, ObservedBounds};
use procedure::Specializations;
pub use shortcuts::LoweringShortcut;
use statement::Place;

/// A routine or a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum BodyId {
    Routine(RoutineId),
    Function(FunctionId),
}

fn bodies(program: &Program) -> impl Iterator<Item = (BodyId, &tree::Body)> {
    let routines = (0..).map(|id| BodyId::Routine(RoutineId(id))).zip(&program.routines);
    routines.chain((0..).map(|id| BodyId::Function(FunctionId(id))).zip(&program.functions))
}

/// The resolver's schema, with the body of every routine and function.
pub(crate) fn run(resolver: Resolver, program: &Program, skipped: &[LoweringShortcut]) -> Schema {
    let shared = Shared {
        resolver: &resolver,
        program,
        skipped,
        observed: ObservedBounds::new(&resolver.schema, program),
        names_of_mixed_kinds: kinds::names_of_mixed_kinds(&resolver.schema),
    };
    let mut specializations = Specializations::new(program);
    let mut lowered: Vec<_> = bodies(program)
        .map(|(id, body)| Lowerer::new(&shared, &mut specializations, id, body).body(Vec::new()))
        .collect();
    let mut specialized = Vec::new();
    while let Some((procedure, shared_parameters)) = specializations.get(specialized.len()) {
        let mut lowerer = Lowerer::new(
            &shared,
            &mut specializations,
            BodyId::Function(procedure),
            &program.functions[procedure.index()],
        );
        let opening = lowerer.share_parameters(shared_parameters);
        specialized.push((procedure, lowerer.body(opening)));
    }
    let prefixes = reflection::prefixes(&resolver, program);
    let warnings = warnings::by_routine(&resolver.schema, program);

    let mut schema = resolver.schema;
    schema.prefixes = prefixes;
    for ((function, typed), body) in
        schema.functions.iter_mut().zip(&program.functions).zip(lowered.split_off(program.routines.len()))
    {
        function.parameters = typed.parameters().len();
        function.body = body;
        function.calling = if typed.result.is_some() { Calling::Remembered } else { Calling::Procedure };
    }
    for ((routine, body), warning) in schema.routines.iter_mut().zip(lowered).zip(warnings) {
        routine.body = body;
        routine.warning = warning;
    }
    for (procedure, body) in specialized {
        let spelled = format!("{}.shared", schema[procedure].spelled);
        let name = spelled.to_ascii_lowercase();
        schema.functions.push(Function { name, spelled, body, ..schema[procedure].clone() });
    }
    if !skipped.contains(&LoweringShortcut::Order) {
        order::put_cheap_operands_first(&mut schema);
    }
    derivations::mark_checked(&mut schema);
    schema
}

/// What all bodies are lowered with.
struct Shared<'s> {
    resolver: &'s Resolver<'s>,
    program: &'s Program,
    skipped: &'s [LoweringShortcut],
    observed: ObservedBounds<'s>,
    names_of_mixed_kinds: FxHashSet<&'s str>,
}

/// Lowers one routine or function.
struct Lowerer<'l> {
    shared: &'l Shared<'l>,
    schema: &'l Schema,
    specializations: &'l mut Specializations,
    id: BodyId,
    typed: &'l tree::Body,
    /// Those of the typed body, and then temporaries.
    variables: Vec<Local>,
    /// The variables that stand for another, or for a part of one.
    aliases: FxHashMap<Variable, Place<'l>>,
    /// The `UNTIL` condition of each loop that is open.
    loops: Vec<Option<Test>>,
}

impl<'l> Lowerer<'l> {
    fn new(
        shared: &'l Shared<'l>,
        specializations: &'l mut Specializations,
        id: BodyId,
        typed: &'l tree::Body,
    ) -> Self {
        let local = |variable: &tree::Variable| Local {
            name: variable.name.clone(),
            ty: variable.declared.ty.clone(),
        };
        Lowerer {
            shared,
            schema: &shared.resolver.schema,
            specializations,
            id,
            typed,
            variables: typed.variables.iter().map(local).collect(),
            aliases: FxHashMap::default(),
            loops: Vec::new(),
        }
    }

    /// The type of `SELF`.
    fn this(&self) -> Option<Named> {
        if let BodyId::Routine(routine) = self.id {
            self.shared.resolver.routine_sources[routine.index()].this
        } else {
            None
        }
    }

    /// The body, which starts with these statements.
    fn body(mut self, mut statements: Vec<Statement>) -> Body {
        statements.extend((0..self.typed.parameters().len()).filter_map(|at| self.parameter(at)));
        statements.extend(self.block(&self.typed.statements));
        if !ir::always_leaves(&statements) {
            statements.push(self.return_statement(None));
        }
        let is_global_rule = matches!(self.id, BodyId::Routine(routine) if self.schema[routine].kind == RoutineKind::Rule)
            && self.this().is_none();
        let is_divisible = is_global_rule && mark_offenders(&mut statements);
        Body { variables: self.variables, statements, is_deep: self.typed.is_deep, is_divisible }
    }

    fn temporary(&mut self, name: &str) -> Variable {
        self.variables.push(Local { name: name.to_owned(), ty: Type::Generic });
        self.variables.len() - 1
    }

    fn has_observed_bounds(&self, holder: Holder<'l>) -> bool {
        !self.takes(LoweringShortcut::Bounds) || self.shared.observed.contains(holder)
    }

    fn takes(&self, shortcut: LoweringShortcut) -> bool {
        !self.shared.skipped.contains(&shortcut)
    }
}

/// A global rule of the form `SIZEOF(QUERY(...)) = 0` can say which instances break it. If it does
/// nothing else and queries an extent, threads can share that too; returns whether they do.
fn mark_offenders(statements: &mut [Statement]) -> bool {
    let may_divide = statements.len() == 1;
    let mut is_divided = false;
    if let Some(Statement::Return(Expr::Logical(condition))) = statements.last_mut()
        && let Condition::Predicate(Predicate::Equal, operands) = &mut **condition
        && let [Expr::Operation(Operation::SizeOf, counted), Expr::Integer(0)]
        | [Expr::Integer(0), Expr::Operation(Operation::SizeOf, counted)] = &mut operands[..]
    {
        if let [Expr::Query(_, source, _)] = &mut counted[..]
            && let (Expr::Extent(entity), true) = (&**source, may_divide)
        {
            **source = Expr::PartOfExtent(*entity);
            is_divided = true;
        }
        *counted = vec![Expr::Operation(Operation::Offenders, std::mem::take(counted))];
    }
    is_divided
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lowered(statements: &str) -> Vec<Statement> {
        let function =
            format!("FUNCTION f (n : INTEGER; l : LIST OF INTEGER) : INTEGER; {statements} END_FUNCTION;");
        crate::testing::loaded(&function).schema.functions.remove(0).body.statements
    }

    #[test]
    fn layout_brackets_and_the_names_of_locals_leave_no_trace() {
        assert_eq!(
            lowered("RETURN (SIZEOF(QUERY(x <* l | x > n + 1)));"),
            lowered("BEGIN return ((sizeof(query(other <* (l) | (other) > (n + 1))))); END;")
        );
    }

    #[test]
    fn what_cannot_be_reached_is_dropped() {
        assert_eq!(lowered("RETURN (1); n := 2; RETURN (n);"), lowered("RETURN (1);"));
    }

    #[test]
    fn an_alias_is_the_part_that_it_names() {
        assert_eq!(lowered("ALIAS x FOR l[1]; x := x + 1; END_ALIAS;"), lowered("l[1] := l[1] + 1;"));
    }

    #[test]
    fn a_case_is_a_chain_of_comparisons() {
        assert_eq!(
            lowered("CASE n OF 1, 2 : RETURN (3); OTHERWISE : RETURN (4); END_CASE;"),
            lowered("IF (n = 1) OR (n = 2) THEN RETURN (3); ELSE RETURN (4); END_IF;")
        );
    }
}
