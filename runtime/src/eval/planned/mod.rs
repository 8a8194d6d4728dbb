//! The operations that only planned rules use. `express-sema` puts each in place of a costly shape
//! of expression, and each gives exactly what that would.
//!
//! Those that hold only for well-behaved data give `?` for any other, and the plan then runs the
//! rule as it is written.

mod gather;
mod join;
mod path;
mod reach;
mod walk;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

pub use join::Match;
pub(crate) use path::Path;

use super::{Cx, Data, Function, Val};
use crate::schema::AggregateKind;
use crate::store::InstanceId;

/// A function that a plan has cut out of a rule.
#[derive(Debug, Clone, Copy)]
pub enum Helper {
    /// One of generated code.
    Typed(super::generated::Helper),
    /// One of the code that release 0.2 generated.
    Compiled(Function),
    /// One that [`Routines::call`](super::Routines::call) knows by this number.
    Numbered(usize),
}

impl Helper {
    fn identity(self) -> usize {
        match self {
            Helper::Typed(function) => function as usize,
            Helper::Compiled(function) => function as usize,
            Helper::Numbered(number) => number,
        }
    }
}

/// What these operations keep from one evaluation to the next, by the identity of their helpers.
#[derive(Default)]
pub(super) struct Tables<'m> {
    gatherings: RefCell<gather::Gatherings<'m>>,
    indexes: RefCell<join::Indexes<'m>>,
    walks: RefCell<walk::Walks<'m>>,
    by_shape: RefCell<FxHashMap<(usize, u32), Val<'m>>>,
}

impl<'m> Val<'m> {
    /// This, or if it is `?` what `otherwise` gives.
    #[inline]
    pub fn or_else(self, otherwise: &dyn Fn() -> Val<'m>) -> Val<'m> {
        if self.is_unset() { otherwise() } else { self }
    }
}

impl<'m> Cx<'m> {
    /// A helper is a part of the function that it was cut from, and takes no step or depth itself.
    #[inline]
    fn help(&self, helper: Helper, arguments: &[Val<'m>]) -> Val<'m> {
        match (helper, self.routines) {
            (Helper::Typed(function), _) => self.call_helper(function, arguments),
            (Helper::Compiled(function), _) => function(self, arguments),
            (Helper::Numbered(number), Some(routines)) => routines.call(number, self, arguments),
            (Helper::Numbered(_), None) => Val::UNSET,
        }
    }

    /// Adds the elements of an aggregate to `ids`. `None` unless it is one, and of instances alone.
    #[inline]
    fn push_instances(&self, aggregate: &Val<'m>, ids: &mut Vec<InstanceId>) -> Option<()> {
        if let Data::Few(few) = &aggregate.data {
            ids.extend(few.ids());
            return self.spend(1 + few.ids().len()).then_some(());
        }
        for item in self.items(aggregate)?.iter() {
            ids.push(item.as_instance()?);
        }
        (!self.has_failed()).then_some(())
    }

    /// Adds the instances that a walk goes on to from `node`. A loop over `?` has no turns.
    fn push_successors(&self, next: Helper, node: InstanceId, ids: &mut Vec<InstanceId>) -> Option<()> {
        let successors = self.help(next, &[Val::instance(node)]);
        if successors.is_unset() {
            self.has_steps_left().then_some(())
        } else {
            self.push_instances(&successors, ids)
        }
    }

    fn set_of_instances(&self, ids: &[InstanceId]) -> Val<'m> {
        self.collect(AggregateKind::Set, ids.iter().copied().map(Val::instance))
    }

    /// The `SET` of the elements of a `USEDIN`.
    pub fn set_of(&self, users: &Val<'m>) -> Val<'m> {
        match &users.data {
            Data::Few(few) => {
                let ids = few.ids();
                let firsts = (0..ids.len()).filter(|&at| !ids[..at].contains(&ids[at]));
                self.collect(AggregateKind::Set, firsts.map(|at| Val::instance(ids[at])))
            }
            _ => self.remembered_set(users),
        }
    }

    /// What `function` gives for `value`, of which it asks only the types.
    pub fn by_type(&self, function: Helper, value: &Val<'m>) -> Val<'m> {
        let evaluate = || self.help(function, std::slice::from_ref(value));
        let Data::Instance(id) = value.data else { return evaluate() };
        let key = (function.identity(), self.store.entry(id).shape);
        if let Some(known) = self.tables.by_shape.borrow().get(&key) {
            return known.clone();
        }
        let constructed_before = self.constructed.get();
        let result = evaluate();
        if self.can_be_reused(&result, constructed_before) {
            self.tables.by_shape.borrow_mut().insert(key, result.clone());
        }
        result
    }
}
