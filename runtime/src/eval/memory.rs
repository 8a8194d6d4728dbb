//! Results that are kept: functions are pure, and the model does not change during validation.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Cx, Data, Val};
use crate::schema::{AttributeId, DomainId, EntityId};
use crate::store::InstanceId;

/// A call's result is remembered if it took this many steps.
const WORTH_REMEMBERING: u64 = 6;
/// Roughly how many values are remembered, beyond some for each instance, before all are forgotten.
const CAPACITY: usize = 4_000_000;
/// How many answers of the reverse index are at hand. One that is replaced is cheap to find again.
const RECENT: usize = 1 << 14;
/// A context that asks fewer questions than this, as that of one attribute does, keeps no answers.
const FEW_QUESTIONS: usize = 64;

#[derive(Clone, Copy, PartialEq, Hash)]
pub(super) enum Question {
    UsedAs(EntityId, AttributeId),
    UsedAtAll,
    Inverse(DomainId),
}

/// The results of one function.
#[derive(Default)]
struct Results<'m> {
    /// The commonest case, kept small: a logical, for one or two instances. A table for each first
    /// argument keeps what a loop over the second needs close together.
    verdicts: FxHashMap<u32, FxHashMap<u32, crate::Logical>>,
    values: FxHashMap<[(u64, u64); 4], Val<'m>>,
}

#[derive(Default)]
pub(super) struct Memory<'m> {
    results: FxHashMap<usize, Results<'m>>,
    weight: usize,
    recent: Vec<Option<(InstanceId, Question, Val<'m>)>>,
    questions: usize,
}

#[inline]
fn short_key(arguments: &[Val]) -> Option<[u32; 2]> {
    let instance = |value: &Val| if let Data::Instance(id) = value.data { Some(id.0) } else { None };
    match arguments {
        [only] => Some([0, instance(only)?]),
        [first, second] => Some([instance(first)?, instance(second)?]),
        _ => None,
    }
}

/// The arguments, if they are few and simple.
fn long_key(arguments: &[Val]) -> Option<[(u64, u64); 4]> {
    let mut key = [(0, 0); 4];
    for (index, argument) in arguments.iter().enumerate() {
        let (kind, bits) = match argument.data {
            Data::Unset => (0, 0),
            Data::Logical(value) => (1, value as u64),
            Data::Integer(value) => (2, value as u64),
            Data::Real(value) => (3, value.to_bits()),
            Data::Item(symbol) => (4, symbol.0.into()),
            Data::Instance(id) => (5, id.0.into()),
            // Borrowed text neither moves nor changes while the context lives.
            Data::Text(text) => {
                (u32::try_from(text.len()).ok()?.checked_add(6)?, text.as_ptr().addr() as u64)
            }
            _ => return None,
        };
        *key.get_mut(index)? = (u64::from(kind) << 32 | u64::from(argument.tag.0), bits);
    }
    Some(key)
}

impl<'m> Results<'m> {
    #[inline]
    fn get(&self, arguments: &[Val]) -> Option<Val<'m>> {
        let verdict = short_key(arguments)
            .and_then(|[first, second]| self.verdicts.get(&first)?.get(&second))
            .map(|&verdict| Val::logical(verdict));
        verdict.or_else(|| {
            Some(&self.values).filter(|values| !values.is_empty())?.get(&long_key(arguments)?).cloned()
        })
    }
}

impl<'m> Cx<'m> {
    /// Calls the function that `identity` stands for, whose address or number it is.
    #[inline]
    pub fn call_as(
        &self,
        identity: usize,
        arguments: &[Val<'m>],
        body: &mut dyn FnMut() -> Val<'m>,
    ) -> Val<'m> {
        if let Some(known) =
            self.memory.borrow().results.get(&identity).and_then(|results| results.get(arguments))
        {
            return known;
        }
        let before = self.steps_left.get();
        let result = self.enter(body);
        if before - self.steps_left.get() >= WORTH_REMEMBERING && !self.has_failed() {
            self.remember(identity, arguments, &result);
        }
        result
    }

    fn remember(&self, identity: usize, arguments: &[Val<'m>], result: &Val<'m>) {
        let memory = &mut *self.memory.borrow_mut();
        if memory.weight > CAPACITY + 8 * self.store.len() {
            (memory.results, memory.weight) = Default::default();
        }
        match (&result.data, short_key(arguments)) {
            (Data::Logical(verdict), Some([first, second])) if result.tag.ty().is_none() => {
                memory
                    .results
                    .entry(identity)
                    .or_default()
                    .verdicts
                    .entry(first)
                    .or_default()
                    .insert(second, *verdict);
                memory.weight += 1;
            }
            // Two calls of a constructor give two instances, which `:=:` can tell apart.
            (Data::Built(_), _) => {}
            (data, _) if let Some(key) = long_key(arguments).filter(|_| result.height() <= 1) => {
                memory.results.entry(identity).or_default().values.insert(key, result.clone());
                memory.weight +=
                    8 + if let Data::Aggregate(aggregate) = data { 2 * aggregate.items.len() } else { 0 };
            }
            _ => {}
        }
    }

    /// The answer to a question about who uses `of`, which `find` gives if it is not at hand.
    #[inline]
    pub(super) fn recent(&self, of: &Val<'m>, question: Question, find: impl FnOnce() -> Val<'m>) -> Val<'m> {
        let Data::Instance(id) = of.data else { return find() };
        let place = FxBuildHasher.hash_one((id, question)) as usize % RECENT;
        if let Some(Some((known_id, known, answer))) = self.memory.borrow().recent.get(place)
            && (*known_id, *known) == (id, question)
        {
            return answer.clone();
        }
        let (answer, memory) = (find(), &mut *self.memory.borrow_mut());
        memory.questions += 1;
        if memory.questions > FEW_QUESTIONS && !self.has_failed() {
            memory.recent.resize(RECENT, None);
            memory.recent[place] = Some((id, question, answer.clone()));
        }
        answer
    }
}
