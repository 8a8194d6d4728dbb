//! The state of evaluation on one thread: the budget, the failure, and what is remembered.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Data, Function, Val, with_stack};
use crate::schema::{EntityId, RoutineId, Shape};
use crate::store::InstanceId;
use crate::{Schema, Store};

/// What one evaluation of one rule may use.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Budget {
    /// Calls, turns of loops, and elements visited or copied.
    pub(crate) steps: u64,
    /// Calls in progress.
    pub(crate) depth: u32,
}

impl Budget {
    /// Grows with the model, since one evaluation of a global rule visits all of it.
    pub(crate) fn default_for(store: &Store) -> Budget {
        Budget { steps: 30_000_000 + 200 * store.len() as u64, depth: 20_000 }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Failure {
    pub message: String,
    pub is_over_budget: bool,
}

/// A call's result is remembered if it took this many steps.
const WORTH_REMEMBERING: u64 = 12;
/// Roughly how many values are remembered before all are forgotten.
const MEMORY: usize = 2_000_000;
/// An aggregate or string may be this much larger than the whole model.
const EXTRA_ELEMENTS: usize = 2_000_000;

/// A function and its arguments, if they are few and simple.
type CallKey = (usize, [(u64, u64); 4]);

#[derive(Default)]
struct Memory<'m> {
    results: FxHashMap<CallKey, Val<'m>>,
    /// The functions that have results here, so that the others need no key.
    functions: FxHashSet<usize>,
    weight: usize,
}

/// The context in which expressions are evaluated.
pub struct Cx<'m> {
    pub(crate) store: &'m Store,
    pub(crate) schema: &'m Schema,
    budget: Cell<Budget>,
    steps_left: Cell<u64>,
    depth: Cell<u32>,
    failure: RefCell<Option<Failure>>,
    memory: RefCell<Memory<'m>>,
    constants: RefCell<FxHashMap<RoutineId, Val<'m>>>,
    pub(super) extents: RefCell<FxHashMap<EntityId, Val<'m>>>,
    pub(super) shapes: RefCell<FxHashMap<Vec<EntityId>, Rc<Shape>>>,
    /// The bounds that are being evaluated.
    pub(super) open_bounds: RefCell<FxHashSet<RoutineId>>,
    /// The instances that the current global rule has found at fault.
    pub(crate) offenders: RefCell<Vec<InstanceId>>,
}

impl<'m> Cx<'m> {
    pub(crate) fn new(store: &'m Store) -> Self {
        let budget = Budget::default_for(store);
        Cx {
            store,
            schema: &store.schema,
            budget: Cell::new(budget),
            steps_left: Cell::new(budget.steps),
            depth: Cell::new(0),
            failure: RefCell::default(),
            memory: RefCell::default(),
            constants: RefCell::default(),
            extents: RefCell::default(),
            shapes: RefCell::default(),
            open_bounds: RefCell::default(),
            offenders: RefCell::default(),
        }
    }

    /// One evaluation, with a budget of its own.
    #[inline]
    pub(crate) fn evaluate<T>(&self, budget: Budget, work: impl FnOnce() -> T) -> Result<T, Failure> {
        self.budget.set(budget);
        self.steps_left.set(budget.steps);
        let result = work();
        self.failure.take().map_or(Ok(result), Err)
    }

    /// Ends the evaluation. The first cause is the one reported.
    #[cold]
    pub(crate) fn fail(&self, message: impl Into<String>) -> Val<'m> {
        self.stop(message.into(), false)
    }

    #[cold]
    pub(super) fn stop(&self, message: String, is_over_budget: bool) -> Val<'m> {
        self.failure.borrow_mut().get_or_insert(Failure { message, is_over_budget });
        self.steps_left.set(0);
        Val::UNSET
    }

    /// Fails because of a defect in the schema that was found when it was compiled.
    pub fn defect(&self, message: &str) -> Val<'m> {
        self.fail(message)
    }

    /// Takes steps from the budget, and says whether evaluation may go on.
    #[inline]
    pub(super) fn spend(&self, steps: usize) -> bool {
        let Some(left) = self.steps_left.get().checked_sub(steps as u64) else { return self.out_of_steps() };
        self.steps_left.set(left);
        true
    }

    #[cold]
    fn out_of_steps(&self) -> bool {
        if self.failure.borrow().is_none() {
            self.stop(format!("it takes more than the budget of {} steps", self.budget.get().steps), true);
        }
        false
    }

    /// Whether an aggregate or string may have this size.
    pub(super) fn allows_size(&self, size: usize) -> bool {
        let (cells, text) = self.store.arena.mark();
        let limit = EXTRA_ELEMENTS + cells.max(text).max(self.store.len());
        if size > limit {
            self.stop(format!("it builds an aggregate or string of more than {limit} elements"), true);
        }
        size <= limit
    }

    /// Whether a loop may take another turn.
    #[inline]
    pub fn turn(&self) -> bool {
        self.spend(1)
    }

    /// Runs `body` one call deeper. A procedure is called with this alone.
    #[inline]
    pub fn enter(&self, body: &mut dyn FnMut() -> Val<'m>) -> Val<'m> {
        let depth = self.depth.get();
        if !self.spend(1) {
            return Val::UNSET;
        }
        if depth >= self.budget.get().depth {
            return self.stop(format!("its calls nest deeper than the budget of {depth}"), true);
        }
        self.depth.set(depth + 1);
        let result = with_stack(body);
        self.depth.set(depth);
        result
    }

    /// Calls a generated function.
    pub fn call(&self, function: Function, arguments: &[Val<'m>]) -> Val<'m> {
        self.call_as(function as usize, arguments, &mut || function(self, arguments))
    }

    /// Calls the function that `identity` stands for, whose address or number it is. Functions are
    /// pure, so a costly result is remembered.
    #[inline]
    pub fn call_as(
        &self,
        identity: usize,
        arguments: &[Val<'m>],
        body: &mut dyn FnMut() -> Val<'m>,
    ) -> Val<'m> {
        {
            let memory = self.memory.borrow();
            if memory.functions.contains(&identity)
                && let Some(known) = call_key(identity, arguments).and_then(|key| memory.results.get(&key))
            {
                return known.clone();
            }
        }
        let before = self.steps_left.get();
        let result = self.enter(body);
        if before - self.steps_left.get() >= WORTH_REMEMBERING {
            self.remember(identity, arguments, &result);
        }
        result
    }

    fn remember(&self, identity: usize, arguments: &[Val<'m>], result: &Val<'m>) {
        // Two calls of a constructor give two instances, which `:=:` can tell apart.
        let is_new_instance = matches!(result.data, Data::Built(_)) || result.height() > 1;
        let Some(key) =
            call_key(identity, arguments).filter(|_| !is_new_instance && self.failure.borrow().is_none())
        else {
            return;
        };
        let mut memory = self.memory.borrow_mut();
        if memory.weight > MEMORY + 8 * self.store.len() {
            *memory = Memory::default();
        }
        memory.weight +=
            4 + if let Data::Aggregate(aggregate) = &result.data { aggregate.items.len() } else { 0 };
        memory.functions.insert(identity);
        memory.results.insert(key, result.clone());
    }

    #[inline]
    pub(crate) fn run(&self, routine: RoutineId, this: &Val<'m>) -> Val<'m> {
        match &self.schema.routines {
            Some(routines) if routines.has(routine) => routines.run(routine, self, this),
            _ => self.fail("it needs a derivation that these bindings were generated without"),
        }
    }

    pub(super) fn derive(&self, routine: RoutineId, this: &Val<'m>) -> Val<'m> {
        let identity = usize::MAX - routine.0 as usize;
        self.call_as(identity, std::slice::from_ref(this), &mut || self.run(routine, this))
    }

    /// The value of a constant.
    pub fn constant(&self, routine: RoutineId) -> Val<'m> {
        if let Some(known) = self.constants.borrow().get(&routine) {
            return known.clone();
        }
        let value = self.enter(&mut || self.run(routine, &Val::UNSET));
        if self.failure.borrow().is_none() {
            self.constants.borrow_mut().insert(routine, value.clone());
        }
        value
    }
}

fn call_key(identity: usize, arguments: &[Val]) -> Option<CallKey> {
    let mut key = [(0, 0); 4];
    for (index, argument) in arguments.iter().enumerate() {
        let (kind, bits) = match argument.data {
            Data::Unset => (0, 0),
            Data::Logical(value) => (1, value as u64),
            Data::Integer(value) => (2, value as u64),
            Data::Real(value) => (3, value.to_bits()),
            Data::Item(symbol) => (4, symbol.0.into()),
            Data::Instance(id) => (5, id.index() as u64),
            // Borrowed text neither moves nor changes while the context lives.
            Data::Text(text) => {
                (u32::try_from(text.len()).ok()?.checked_add(6)?, text.as_ptr().addr() as u64)
            }
            _ => return None,
        };
        *key.get_mut(index)? =
            (u64::from(kind) << 32 | argument.ty.map_or(0, |ty| u64::from(ty.0) + 1), bits);
    }
    Some((identity, key))
}
