//! Lets all cores share the printing of items.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Scope, ScopedJoinHandle};

use crate::context::{Context, Emitter};
use crate::uses::Uses;

pub(crate) fn print_all<'c, T: Copy + Sync, Printed: Send>(
    context: &'c Context<'c>,
    subjects: &[T],
    uses: &mut Uses,
    emit: fn(&mut Emitter<'c>, T) -> Printed,
) -> Vec<Printed> {
    const ITEMS_PER_THREAD: usize = 16;
    let next = AtomicUsize::new(0);
    let work = || {
        let mut emitter = Emitter { context, uses: Uses::default() };
        let mut printed = Vec::new();
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(&subject) = subjects.get(index)
        {
            printed.push((index, emit(&mut emitter, subject)));
        }
        (printed, emitter.uses)
    };
    let threads =
        std::thread::available_parallelism().map_or(1, usize::from).min(subjects.len() / ITEMS_PER_THREAD);
    let shares: Vec<_> = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads).filter_map(|_| spawn(scope, work)).collect();
        [work()].into_iter().chain(helpers.into_iter().map(join)).collect()
    });
    let mut all = Vec::new();
    for (printed, used) in shares {
        all.extend(printed);
        uses.extend(used);
    }
    all.sort_unstable_by_key(|item| item.0);
    all.into_iter().map(|item| item.1).collect()
}

/// Does `other` on a thread of its own, if one can be had.
pub(crate) fn in_parallel<A, B: Send>(own: impl FnOnce() -> A, other: impl Fn() -> B + Sync) -> (A, B) {
    std::thread::scope(|scope| {
        let helper = spawn(scope, &other);
        let first = own();
        (first, helper.map_or_else(&other, join))
    })
}

fn spawn<'s, T: Send + 's>(
    scope: &'s Scope<'s, '_>,
    work: impl FnOnce() -> T + Send + 's,
) -> Option<ScopedJoinHandle<'s, T>> {
    std::thread::Builder::new().spawn_scoped(scope, || express_sema::with_deep_stack(work)).ok()
}

fn join<T>(helper: ScopedJoinHandle<T>) -> T {
    helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
