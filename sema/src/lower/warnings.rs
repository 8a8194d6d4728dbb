//! Which rules have a warning, in themselves or in something that they evaluate.

use rustc_hash::FxHashMap;

use super::{BodyId, bodies};
use crate::Diagnostic;
use crate::code::Code;
use crate::model::{Schema, ValueSource};
use crate::typing::tree::{AttributeRef, Kind, Program};

/// These do not keep a rule from meaning what its author meant.
const HARMLESS: [Code; 4] =
    [Code::AggregateKind, Code::AmbiguousItem, Code::NotInterfaced, Code::SchemaPrefix];

fn summary(warning: &Diagnostic) -> Option<String> {
    let code = warning.code.filter(|&code| HARMLESS.iter().all(|harmless| harmless.name() != code))?;
    Some(format!("{} [{code}]", warning.message).replace(char::is_control, " "))
}

pub(super) fn by_routine(schema: &Schema, program: &Program) -> Vec<Option<String>> {
    let own = bodies(program).filter_map(|(id, body)| Some((id, body.diagnostics.iter().find_map(summary)?)));
    let mut pending: std::collections::VecDeque<_> = own.collect();
    let mut users = if pending.is_empty() { FxHashMap::default() } else { users(schema, program) };
    let mut warnings = vec![None; program.routines.len()];
    while let Some((id, warning)) = pending.pop_front() {
        pending.extend(users.remove(&id).into_iter().flatten().map(|user| (user, warning.clone())));
        if let BodyId::Routine(routine) = id {
            warnings[routine.index()].get_or_insert(warning);
        }
    }
    warnings
}

/// The bodies that evaluate each body.
fn users(schema: &Schema, program: &Program) -> FxHashMap<BodyId, Vec<BodyId>> {
    let mut users: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (id, body) in bodies(program) {
        let mut note = |used| users.entry(used).or_default().push(id);
        body.for_each_call(&mut |function, _| note(BodyId::Function(function)));
        body.for_each_expr(&mut |expr| match &expr.kind {
            Kind::Constant(routine) => note(BodyId::Routine(*routine)),
            Kind::Attribute(_, AttributeRef::Known(attribute))
                if let ValueSource::Derived(routine) = schema[*attribute].source =>
            {
                note(BodyId::Routine(routine))
            }
            _ => {}
        });
    }
    users
}
