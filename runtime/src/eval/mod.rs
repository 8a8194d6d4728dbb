//! The meaning of EXPRESS expressions. Generated rules and the interpreter both call this.
//!
//! No operation returns an error. One that cannot be done records why in the [`Cx`] and gives `?`;
//! from then on loops and calls end at once, and the evaluation as a whole counts as failed.

mod access;
mod aggregate;
mod arithmetic;
mod assign;
mod compare;
mod construct;
mod context;
mod format;
mod frozen;
mod loops;
mod memory;
mod plain;
mod planned;
mod reflect;
mod show;
mod text;
mod users;
mod value;

pub use assign::Step;
pub use context::Cx;
pub(crate) use context::{Budget, Failure};
pub(crate) use frozen::Frozen;
pub use plain::Operand;
pub use planned::{Helper, Match};
pub(crate) use value::Data;
pub use value::Val;

use crate::schema::{AttributeId, RoutineId};

/// The rules, derivations, bounds and constants of a schema.
pub trait Routines: Send + Sync {
    /// Whether the routine is there. Bindings can be generated without some.
    fn has(&self, routine: RoutineId) -> bool;

    /// Evaluates a routine that is there, with `this` as `SELF`.
    fn run<'m>(&'m self, routine: RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m>;

    /// Evaluates the function of a [`Helper::Numbered`].
    fn call<'m>(&'m self, _function: usize, _cx: &Cx<'m>, _arguments: &[Val<'m>]) -> Val<'m> {
        Val::UNSET
    }

    /// Why a rule comes out as it does for `SELF`, with a view to one instance.
    fn explain<'m>(
        &'m self,
        _rule: RoutineId,
        _cx: &Cx<'m>,
        _this_and_subject: [&Val<'m>; 2],
    ) -> Option<Explanation> {
        None
    }
}

/// What [`Routines::explain`] finds.
pub struct Explanation {
    /// The parts of the rule that decided, with their values.
    pub text: String,
    /// The attribute of the instance that they point to.
    pub attribute: Option<AttributeId>,
}

/// A generated routine.
pub type Routine = for<'m> fn(&Cx<'m>, &Val<'m>) -> Val<'m>;

/// A generated function.
pub type Function = for<'m> fn(&Cx<'m>, &[Val<'m>]) -> Val<'m>;

impl Routines for &'static [Option<Routine>] {
    fn has(&self, routine: RoutineId) -> bool {
        matches!(self.get(routine.0 as usize), Some(Some(_)))
    }

    fn run<'m>(&'m self, routine: RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
        self[routine.0 as usize].map_or(Val::UNSET, |routine| routine(cx, this))
    }
}

/// Runs `work`, on a new stack if this one is nearly used up.
#[inline]
fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 8 << 20, work)
}
