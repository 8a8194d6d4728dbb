//! What a back end gives the runtime to evaluate.

use super::{Cx, Val};
use crate::schema::{AttributeId, RoutineId};
use crate::{Result, Schema};

/// The rules, derivations, bounds and constants of a schema.
pub trait Routines: Send + Sync {
    /// Whether the routine is there. Bindings can be generated without some.
    fn has(&self, routine: RoutineId) -> bool;

    /// Evaluates a routine that is there, with `this` as `SELF`.
    fn run<'m>(&'m self, routine: RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m>;

    /// Evaluates the function of a [`Helper::Numbered`](super::Helper::Numbered).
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

/// A routine as releases 0.1 and 0.2 generated it.
pub type Routine = for<'m> fn(&Cx<'m>, &Val<'m>) -> Val<'m>;

/// A function, likewise.
pub type Function = for<'m> fn(&Cx<'m>, &[Val<'m>]) -> Val<'m>;

impl Routines for &'static [Option<Routine>] {
    fn has(&self, routine: RoutineId) -> bool {
        matches!(self.get(routine.0 as usize), Some(Some(_)))
    }

    fn run<'m>(&'m self, routine: RoutineId, cx: &Cx<'m>, this: &Val<'m>) -> Val<'m> {
        self[routine.0 as usize].map_or(Val::UNSET, |routine| routine(cx, this))
    }
}

impl Schema {
    #[doc(hidden)]
    pub fn from_tables(tables: &str, routines: Option<Box<dyn Routines>>) -> Result<Schema> {
        let mut schema = Schema::read_tables(tables)?;
        schema.routines = routines.map(|routines| Box::new(routines) as _);
        Ok(schema)
    }

    pub(crate) fn of_bindings(tables: &str, routines: Box<dyn Routines>) -> std::sync::Arc<Schema> {
        match Schema::from_tables(tables, Some(routines)) {
            Ok(schema) => schema.into(),
            Err(error) => panic!("generated code was edited, or is newer than express-runtime: {error}"),
        }
    }

    pub(crate) fn routines(&self) -> Option<&dyn Routines> {
        Some(&**self.routines.as_ref()?.downcast_ref::<Box<dyn Routines>>()?)
    }

    pub(crate) fn has_routine(&self, routine: RoutineId) -> bool {
        self.routines().is_some_and(|routines| routines.has(routine))
    }

    /// The constant that `#NAME` or `@NAME` stands for, if its value can be had.
    pub(crate) fn constant(&self, written: &str) -> Option<RoutineId> {
        let name = written.strip_prefix(['#', '@'])?.to_ascii_uppercase();
        self.constants.as_ref()?.get(name.as_str()).copied().filter(|&routine| self.has_routine(routine))
    }
}
