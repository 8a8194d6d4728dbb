//! What generated rules are written in.
//!
//! The generator works out which values each expression can have, and holds it in a plain Rust type where
//! there is one: `i64`, `f64`, `&str`, `bool`, [`Logical`], [`Item`], [`Instance`], an `Option` of one of
//! those, in which `None` is `?`, or a [`List`] of them. Only what is left is a [`Val`].
//!
//! Each method of [`Context`] means what the method of [`Cx`] with its name means, which the interpreter
//! calls. It takes any [`Operand`], and gives its result as the type that the caller asks for.

mod aggregates;
mod comparisons;
mod control;
mod instances;
mod operations;
mod planned;
mod values;

pub use super::{Match, Step, Val};
pub use crate::Logical;
pub use crate::schema::{AggregateKind, Named};
pub use control::FunctionId;
pub use values::{FromVal, Instance, Item, List, Operand};

use super::{Cx, Routines};
use crate::schema::RoutineId;

/// The model that a rule is evaluated on, with the budget and the failure of this evaluation.
///
/// An operation that cannot be done, such as a division by zero, records that here. It gives `?`, or some
/// value of its type if the type has no `?`; loops and calls then end at once, and the rule counts as failed.
#[derive(Clone, Copy)]
pub struct Context<'c, 'm>(&'c Cx<'m>);

/// A function that an operation of a plan calls.
pub type Helper = for<'c, 'm> fn(Context<'c, 'm>, &[Val<'m>]) -> Val<'m>;

/// How the runtime calls a rule, derivation, bound or constant.
#[derive(Clone, Copy)]
pub enum Routine {
    /// The bindings were generated without it.
    Absent,
    /// A `WHERE` rule of an entity.
    Rule(fn(Context, Instance) -> Logical),
    /// A global rule.
    Global(fn(Context) -> Logical),
    /// Any other, with a closure that converts its `SELF` and its result.
    Other(for<'c, 'm> fn(Context<'c, 'm>, &Val<'m>) -> Val<'m>),
}

impl Routines for &'static [Routine] {
    fn has(&self, routine: RoutineId) -> bool {
        !matches!(self.get(routine.0 as usize), None | Some(Routine::Absent))
    }

    fn run<'m>(&'m self, routine: RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
        let cx = Context(cx);
        match self[routine.0 as usize] {
            Routine::Absent => Val::UNSET,
            Routine::Rule(rule) => Val::logical(rule(cx, Instance::from_ref(cx, this))),
            Routine::Global(rule) => Val::logical(rule(cx)),
            Routine::Other(other) => other(cx, this),
        }
    }
}

impl<'m> Cx<'m> {
    pub(super) fn call_helper(&self, helper: Helper, arguments: &[Val<'m>]) -> Val<'m> {
        helper(Context(self), arguments)
    }
}

/// The schema of generated bindings.
pub fn load(tables: &str, routines: &'static [Routine]) -> std::sync::Arc<crate::Schema> {
    crate::Schema::of_bindings(tables, Box::new(routines))
}
