//! The one place that knows whether work runs on several threads. Results never depend on it.

/// Whether to use rayon's pool. Without the `parallel` feature the answer is always no.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Threads(pub bool);

impl Default for Threads {
    fn default() -> Self {
        Threads(true)
    }
}

impl Threads {
    /// No threads are started for a job too small to gain from them.
    pub fn only_if(self, worthwhile: bool) -> Threads {
        Threads(self.0 && worthwhile)
    }

    pub fn count(self) -> usize {
        #[cfg(feature = "parallel")]
        if self.0 {
            return rayon::current_num_threads();
        }
        1
    }

    pub fn map<T: Send, U: Send>(self, items: Vec<T>, work: impl Fn(T) -> U + Sync + Send) -> Vec<U> {
        #[cfg(feature = "parallel")]
        if self.0 && items.len() > 1 {
            use rayon::prelude::*;
            return items.into_par_iter().with_max_len(1).map(work).collect();
        }
        items.into_iter().map(work).collect()
    }

    /// Runs `here` on the calling thread while `elsewhere` runs in the pool.
    pub fn join<A, B: Send>(self, here: impl FnOnce() -> A, elsewhere: impl FnOnce() -> B + Send) -> (A, B) {
        #[cfg(feature = "parallel")]
        if self.0 {
            let mut second = None;
            let first = rayon::in_place_scope(|scope| {
                scope.spawn(|_| second = Some(elsewhere()));
                here()
            });
            return (first, second.expect("the scope waits for its task"));
        }
        (here(), elsewhere())
    }
}
