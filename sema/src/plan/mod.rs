//! Rewrites the IR into cheaper IR of the same meaning.
//!
//! Each pass recognises one shape, never a name. A planned rule has the outcome of the literal one,
//! and takes fewer steps. So a pass leaves out only what cannot fail, and keeps the order of sets,
//! which `set[1]` shows. Where a shortcut holds only for well-behaved data, the runtime declines
//! any other, and the code as written runs.

mod appends;
mod by_type;
mod closures;
mod collections;
mod constructors;
mod counts;
mod direct;
mod gathers;
mod helpers;
mod hoist;
mod idle;
mod joins;
mod literals;
mod loops;
mod searches;
mod sets;
mod shapes;
mod share;
mod shared;
mod sieves;
mod stops;
mod summary;
#[cfg(test)]
mod testing;
mod unused;
mod usage;
mod users;
mod visited;

use rustc_hash::FxHashMap;

use crate::ir::facts::{self, Facts};
use crate::ir::{Body, Expr, Function, Local, Node, NodeMut};
use crate::model::{AggregateKind, FunctionId, Schema};

type Pass = fn(&mut Planner);

/// In their order. The first four bring code into the forms that the others know.
const PASSES: [(&str, Pass); 21] = [
    ("literals", literals::run),
    ("appends", appends::run),
    ("loops", loops::run),
    ("sets", sets::run),
    ("closures", closures::run),
    ("gathers", gathers::run),
    ("searches", searches::run),
    ("visited", visited::run),
    ("hoist", hoist::run),
    ("shared", shared::run),
    ("collections", collections::run),
    ("joins", joins::run),
    ("stops", stops::run),
    ("sieves", sieves::run),
    ("idle", idle::run),
    ("unused", unused::run),
    ("users", users::run),
    ("by_type", by_type::run),
    ("counts", counts::run),
    ("direct", direct::run),
    ("constructors", constructors::run),
];

/// What [`Schema::skipped_passes`] can name.
pub fn pass_names() -> Vec<&'static str> {
    PASSES.iter().map(|pass| pass.0).collect()
}

/// The schema with its rules planned. It may have gained functions.
pub fn plan(schema: Schema) -> Schema {
    plan_with(schema, &[])
}

/// Likewise, and with less code for rustc.
pub fn plan_for_compiler(schema: Schema) -> Schema {
    plan_with(schema, &[("share", share::run)])
}

fn plan_with(schema: Schema, further: &[(&'static str, Pass)]) -> Schema {
    crate::with_deep_stack(|| {
        let mut planner = Planner {
            facts: Facts::new(&schema),
            schema,
            closures: FxHashMap::default(),
            remembered_helpers: Vec::new(),
        };
        for (name, pass) in PASSES.iter().chain(further) {
            if !planner.schema.skipped_passes.contains(name) {
                pass(&mut planner);
            }
        }
        planner.schema
    })
}

struct Planner {
    schema: Schema,
    facts: Facts,
    /// The functions that the pass of this name has recognised.
    closures: FxHashMap<FunctionId, closures::Closure>,
    /// The functions that were cut out so that their results are remembered.
    remembered_helpers: Vec<FunctionId>,
}

/// The routine or function that a node is in.
struct Owner<'o> {
    /// Its name, in the author's letter case.
    spelled: &'o str,
    variables: &'o [Local],
    is_deep: bool,
}

impl<'o> Owner<'o> {
    fn of(Function { spelled, body, .. }: &'o Function) -> Self {
        Owner { spelled, variables: &body.variables, is_deep: body.is_deep }
    }
}

impl Planner {
    /// Whether the code always ends, and never fails the evaluation: then it can be left out.
    fn is_safe(&self, owner: &Owner, code: Node) -> bool {
        self.facts.is_safe(&self.schema, owner.variables, code)
    }

    /// The kind of aggregate that an expression gives, if that is known.
    fn kind_of(&self, owner: &Owner, expr: &Expr) -> Option<AggregateKind> {
        facts::kind_of(&self.schema, owner.variables, expr)
    }

    fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.schema.functions.len() as u32).map(FunctionId)
    }

    /// Gives `change` each routine and function in turn, with its name in the author's letter case.
    fn for_each_whole_body(&mut self, mut change: impl FnMut(&mut Planner, &str, &mut Body)) {
        for at in 0..self.schema.routines.len() + self.schema.functions.len() {
            // Taken out meanwhile, since `change` may add functions to the schema.
            let (name, place) = self.named_body(at);
            let name = name.to_owned();
            let mut body = std::mem::take(place);
            change(self, &name, &mut body);
            *self.named_body(at).1 = body;
        }
    }

    /// Gives `change` the statements of each routine and function in turn.
    fn for_each_body(&mut self, mut change: impl FnMut(&mut Planner, &Owner, NodeMut)) {
        self.for_each_whole_body(|planner, spelled, body| {
            let owner = Owner { spelled, variables: &body.variables, is_deep: body.is_deep };
            change(planner, &owner, NodeMut::Block(&mut body.statements));
        });
    }

    /// `at` counts the routines, and then the functions.
    fn named_body(&mut self, at: usize) -> (&str, &mut Body) {
        match at.checked_sub(self.schema.routines.len()) {
            None => {
                let routine = &mut self.schema.routines[at];
                (&routine.spelled, &mut routine.body)
            }
            Some(at) => {
                let function = &mut self.schema.functions[at];
                (&function.spelled, &mut function.body)
            }
        }
    }

    /// Gives `change` every node of the schema, inner ones first.
    fn rewrite(&mut self, mut change: impl FnMut(&mut Planner, &Owner, NodeMut)) {
        self.for_each_body(|planner, owner, body| body.rewrite(&mut |node| change(planner, owner, node)));
    }
}
