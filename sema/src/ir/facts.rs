//! What can be said of code without running it: what kind of aggregate it gives, and whether it can
//! fail. Running out of budget is not counted as failing; nor is a bound that cannot be evaluated,
//! which the check of structure reports by itself.

use rustc_hash::FxHashMap;

use super::{Body, Expr, Local, Node, Operation, RoutineKind, Shortcut, Statement};
use crate::model::{AggregateKind, FunctionId, RoutineId, Schema, Type, ValueSource};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Function(FunctionId),
    Routine(RoutineId),
}

pub(crate) struct Facts {
    /// By attribute name, since an instance that lacks an attribute is asked for one of its name.
    derivations: FxHashMap<String, Vec<RoutineId>>,
    /// Whether each always returns.
    is_safe: FxHashMap<Callee, bool>,
}

impl Facts {
    pub fn new(schema: &Schema) -> Facts {
        let mut derivations: FxHashMap<String, Vec<RoutineId>> = FxHashMap::default();
        for attribute in schema.entities.iter().flat_map(|entity| &entity.attributes) {
            if let ValueSource::Derived(routine) = attribute.source {
                for name in [&attribute.name, &schema[attribute.id].name] {
                    derivations.entry(name.clone()).or_default().push(routine);
                }
            }
        }
        let mut is_safe = FxHashMap::default();
        let functions = (0..schema.functions.len() as u32).map(|id| Callee::Function(FunctionId(id)));
        let routines = (0..).map(RoutineId).zip(&schema.routines);
        let read = routines.filter(|entry| entry.1.kind != RoutineKind::Rule);
        for callee in functions.chain(read.map(|entry| Callee::Routine(entry.0))) {
            FailureSearch { schema, derivations: &derivations }.decide_if_safe(callee, &mut is_safe);
        }
        Facts { derivations, is_safe }
    }

    pub fn note_safe(&mut self, function: FunctionId) {
        self.is_safe.insert(Callee::Function(function), true);
    }

    /// Whether an attribute of this name gives the very same value each time: it is stored, or is derived by
    /// reading others that are so. Any other derivation may construct new instances.
    pub fn is_repeatable(&self, schema: &Schema, name: &str) -> bool {
        let mut names = vec![name];
        let mut checked = 0;
        while let Some(&name) = names.get(checked) {
            checked += 1;
            let mut does_more = |node| match node {
                Node::Expr(Expr::Attribute(_, attribute)) => {
                    names.extend(Some(schema[*attribute].name.as_str()).filter(|read| !names.contains(read)));
                    false
                }
                Node::Expr(Expr::This | Expr::Group(..) | Expr::Integer(_)) => false,
                _ => !matches!(node, Node::Expr(Expr::Operation(Operation::Index | Operation::HiIndex, _))),
            };
            for &routine in self.derivations.get(name).into_iter().flatten() {
                if !matches!(&schema[routine].body.statements[..], [Statement::Return(value)] if !value.node().any(&mut does_more))
                {
                    return false;
                }
            }
        }
        true
    }

    /// Whether the code always ends, and never fails the evaluation: then it can be left out.
    pub fn is_safe(&self, schema: &Schema, variables: &[Local], code: Node) -> bool {
        let search = FailureSearch { schema, derivations: &self.derivations };
        !search.may_fail(code, variables, &mut |callee| self.is_safe.get(&callee) == Some(&true))
    }
}

#[derive(Clone, Copy)]
struct FailureSearch<'s> {
    schema: &'s Schema,
    derivations: &'s FxHashMap<String, Vec<RoutineId>>,
}

impl FailureSearch<'_> {
    /// What calls itself, directly or not, may never return.
    fn decide_if_safe(self, callee: Callee, known: &mut FxHashMap<Callee, bool>) -> bool {
        if let Some(&is_safe) = known.get(&callee) {
            return is_safe;
        }
        known.insert(callee, false);
        let Body { variables, statements, .. } = match callee {
            Callee::Function(function) => &self.schema[function].body,
            Callee::Routine(routine) => &self.schema[routine].body,
        };
        let is_safe = crate::with_deep_stack(|| {
            !self.may_fail(Node::Block(statements), variables, &mut |inner| self.decide_if_safe(inner, known))
        });
        known.insert(callee, is_safe);
        is_safe
    }

    fn may_fail(self, code: Node, variables: &[Local], is_safe: &mut dyn FnMut(Callee) -> bool) -> bool {
        code.any(&mut |node| match node {
            Node::Expr(expr) => self.may_fail_itself(expr, variables, is_safe),
            Node::Statement(Statement::Assign(_, path, _)) => !path.is_empty(),
            Node::Statement(Statement::Loop(counter, _)) => {
                !counter.as_ref().is_some_and(|(_, range)| matches!(range[2], Expr::Integer(_)))
            }
            _ => false,
        })
    }

    fn may_fail_itself(
        self,
        expr: &Expr,
        variables: &[Local],
        is_safe: &mut dyn FnMut(Callee) -> bool,
    ) -> bool {
        use Operation::*;
        let mut derivation_may_fail = |name: &str| {
            self.derivations
                .get(name)
                .into_iter()
                .flatten()
                .any(|&routine| !is_safe(Callee::Routine(routine)))
        };
        match expr {
            Expr::Attribute(_, attribute) => derivation_may_fail(&self.schema[*attribute].name),
            Expr::AttributeNamed(_, name) => derivation_may_fail(name),
            Expr::Constant(routine) => !is_safe(Callee::Routine(*routine)),
            Expr::Call(function, _)
            | Expr::Shortcut(Shortcut::Walk { function, .. } | Shortcut::ByType(function), _) => {
                !is_safe(Callee::Function(*function))
            }
            Expr::Defect(_) => true,
            // A subtype may derive one of the group's attributes.
            Expr::Partial(_, entity) => {
                let mut stored =
                    self.schema[*entity].attributes.iter().filter(|one| one.source.is_explicit());
                stored.any(|attribute| derivation_may_fail(&attribute.name))
            }
            // Only numbers overflow.
            Expr::Operation(Add | Subtract | Multiply, operands) => !operands.iter().any(|operand| {
                matches!(operand, Expr::Text(_) | Expr::Aggregate(_))
                    || kind_of(self.schema, variables, operand).is_some()
            }),
            Expr::Operation(operation, _) => !matches!(
                operation,
                AsReal
                    | Blength
                    | Combine
                    | HiBound
                    | HiIndex
                    | Index
                    | InstancesIn
                    | Length
                    | LoBound
                    | LoIndex
                    | Nvl
                    | RolesOf
                    | SetOf
                    | SizeOf
                    | Slice
                    | TypeOf
                    | UsedIn
                    | Value
            ),
            _ => false,
        }
    }
}

/// The kind of aggregate that an expression is declared to give. A `BAG` may hold a set.
pub(crate) fn kind_of(schema: &Schema, variables: &[Local], expr: &Expr) -> Option<AggregateKind> {
    let declared = |ty: &Type| if let Type::Aggregate(of) = schema.plain(ty) { of.kind } else { None };
    match expr {
        Expr::Variable(variable) => declared(&variables[*variable].ty),
        Expr::Attribute(_, attribute) => declared(&schema[*attribute].ty),
        Expr::Query(_, source, _) => kind_of(schema, variables, source),
        // A query that planning has cut out.
        Expr::Call(function, _)
            if let [Statement::Return(Expr::Query(_, source, _))] =
                &schema[*function].body.statements[..] =>
        {
            let is_call = source.node().any(&mut |node| matches!(node, Node::Expr(Expr::Call(..))));
            if is_call { None } else { kind_of(schema, &schema[*function].body.variables, source) }
        }
        Expr::AsKind(_, 0, kind) => Some(*kind),
        Expr::UsedAs(..) | Expr::Operation(Operation::UsedIn, _) => Some(AggregateKind::Bag),
        Expr::Extent(_)
        | Expr::TypesAmong(..)
        | Expr::Operation(Operation::TypeOf | Operation::RolesOf | Operation::SetOf, _) => {
            Some(AggregateKind::Set)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_safe(statements: &str) -> bool {
        let schema = crate::testing::loaded(&format!(
            "ENTITY e; n : INTEGER; next : e; DERIVE half : REAL := 1 / n; twin : e := next; last : e := next.last; END_ENTITY;
             FUNCTION f (x : e; s : SET OF e) : GENERIC; {statements} END_FUNCTION;"
        ))
        .schema;
        Facts::new(&schema).is_safe[&Callee::Function(FunctionId(0))]
    }

    #[test]
    fn reading_and_set_operations_are_safe() {
        assert!(is_safe("RETURN (x.twin.n > SIZEOF(s + x - USEDIN(x, '')));"));
        assert!(is_safe("REPEAT i := 1 TO x.n; s := s + x; END_REPEAT; RETURN (s[7]);"));
    }

    #[test]
    fn arithmetic_recursion_and_open_loops_are_not() {
        for code in ["RETURN (x.n + 1);", "RETURN (x.half);", "RETURN (x.last);", "RETURN (f(x, s));"] {
            assert!(!is_safe(code), "{code}");
        }
        assert!(!is_safe("REPEAT WHILE x.n > 0; END_REPEAT; RETURN (1);"));
    }
}
