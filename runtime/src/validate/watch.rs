//! Tells which rule is running. Each thread only notes its rule, and another looks from time to
//! time, so that a rule which takes long for one instance is named too.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::Schema;
use crate::schema::RuleId;

const INTERVAL: Duration = Duration::from_millis(100);

pub(super) type Listener = dyn Fn(&str) + Send + Sync;

/// The rule that one thread began last. Each has a cache line of its own.
#[repr(align(128))]
pub(super) struct Running(AtomicU32);

impl Running {
    const NONE: u32 = u32::MAX;

    pub fn new() -> Running {
        Running(AtomicU32::new(Running::NONE))
    }

    #[inline]
    pub fn set(&self, rule: Option<RuleId>) {
        self.0.store(rule.map_or(Running::NONE, |rule| rule.0), Relaxed);
    }

    fn get(&self) -> Option<RuleId> {
        Some(self.0.load(Relaxed)).filter(|&rule| rule != Running::NONE).map(RuleId)
    }
}

/// Does `work`, and meanwhile tells `listener` of a rule that one of `threads` is running.
pub(super) fn watching<T>(
    listener: Option<&Listener>,
    schema: &Schema,
    threads: &[Running],
    work: impl FnOnce() -> T,
) -> T {
    let Some(listener) = listener else { return work() };
    let (working, ended) = mpsc::channel::<()>();
    let watch = move || {
        let mut before: Vec<_> = threads.iter().map(|_| None).collect();
        while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let now: Vec<_> = threads.iter().map(Running::get).collect();
            // One that was running last time too is the one that the user is waiting for.
            let lasting = now.iter().zip(&before).find_map(|(now, before)| now.filter(|_| now == before));
            if let Some(rule) = lasting.or_else(|| now.iter().find_map(|rule| *rule)) {
                listener(&schema[rule].name);
            }
            before = now;
        }
    };
    std::thread::scope(|scope| {
        // Where there are no threads, the work is done unwatched.
        let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
        let _working = working;
        work()
    })
}
