//! Constants and derived attributes that are defined by themselves.

use crate::Diagnostic;
use crate::code::Code;
use crate::model::{Named, RoutineId, ValueSource};
use crate::resolve::Resolver;
use crate::typing::tree::{AttributeRef, Kind, Program};

/// A warning for each routine that reads itself, through other constants or through attributes of
/// the same instance.
pub(super) fn find(resolver: &Resolver, program: &Program) -> Vec<(RoutineId, Diagnostic)> {
    let reads: Vec<_> =
        (0..program.routines.len()).map(|routine| reads(resolver, program, routine)).collect();
    // What is on no cycle has, in the end, no reader left or nothing left to read.
    let mut read_by = vec![Vec::new(); reads.len()];
    for (reader, read) in reads.iter().enumerate() {
        read.iter().for_each(|&read| read_by[read].push(reader));
    }
    let leads_to_cycle = remaining(&reads, &read_by);
    let comes_from_cycle = remaining(&read_by, &reads);
    let warning = |routine: usize| {
        let source = &resolver.routine_sources[routine];
        let name = &resolver.schema.routines[routine].name;
        let warning = Diagnostic::coded(Code::Cycle, format!("`{name}` is defined by itself"))
            .at(resolver.file(source.scope).excerpt(source.expression.span))
            .with_help(["a rule that evaluates it is reported as failed".to_owned()]);
        (RoutineId(routine as u32), warning)
    };
    (0..reads.len()).filter(|&at| leads_to_cycle[at] && comes_from_cycle[at]).map(warning).collect()
}

fn reads(resolver: &Resolver, program: &Program, routine: usize) -> Vec<usize> {
    let schema = &resolver.schema;
    let mut read = Vec::new();
    if schema.routines[routine].kind == crate::ir::RoutineKind::Rule {
        return read;
    }
    program.routines[routine].for_each_expr(&mut |expr| match (
        &expr.kind,
        resolver.routine_sources[routine].this,
    ) {
        (Kind::Constant(constant), _) => read.push(constant.index()),
        (Kind::Attribute(of, AttributeRef::Known(attribute)), Some(Named::Entity(this)))
            if matches!(of.kind, Kind::This) =>
        {
            let member = schema
                .attribute_named(this, &schema[*attribute].name)
                .filter(|member| member.id == *attribute);
            if let Some(ValueSource::Derived(derivation)) = member.map(|member| member.source) {
                read.push(derivation.index());
            }
        }
        _ => {}
    });
    read
}

/// Which nodes are left after those with no `edges` have been taken away, again and again.
fn remaining(edges: &[Vec<usize>], reversed: &[Vec<usize>]) -> Vec<bool> {
    let mut counts: Vec<_> = edges.iter().map(Vec::len).collect();
    let mut pending: Vec<_> = (0..edges.len()).filter(|&node| counts[node] == 0).collect();
    while let Some(node) = pending.pop() {
        for &other in &reversed[node] {
            counts[other] -= 1;
            if counts[other] == 0 {
                pending.push(other);
            }
        }
    }
    counts.into_iter().map(|count| count > 0).collect()
}

#[cfg(test)]
mod tests {
    use crate::testing::codes;

    #[test]
    fn only_what_is_on_a_cycle_is_reported() {
        let constants = "CONSTANT a : INTEGER := b + c; b : INTEGER := a; c : INTEGER := 1; d : INTEGER := a; END_CONSTANT;";
        assert_eq!(codes(constants), ["cycle", "cycle"]);
        let derived = |expression| {
            codes(&format!("ENTITY e; next : e; DERIVE n : INTEGER := {expression}; END_ENTITY;"))
        };
        assert_eq!((derived("n + 1"), derived("next.n + 1")), (vec!["cycle"], vec![]));
    }
}
