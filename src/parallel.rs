//! Runs work on all cores, or on the calling thread alone if the system does not allow more threads
//! or limits memory.
//!
//! rayon's global pool panics if it cannot start its threads, so all parallel work goes through
//! this module, which has its own pool.

use std::collections::VecDeque;
use std::sync::LazyLock;
use std::sync::mpsc::{self, Receiver, SyncSender};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::runtime::limits::allows_threads;

static POOL: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| allows_threads().then(|| ThreadPoolBuilder::new().build().ok())?);

/// A choice between the thread pool and the calling thread. For a small amount of work, starting
/// threads costs more than it saves.
#[derive(Clone, Copy)]
pub(crate) struct Cores(Option<&'static ThreadPool>);

impl Cores {
    pub fn all() -> Self {
        Self(POOL.as_ref())
    }

    pub fn all_if(is_worthwhile: bool) -> Self {
        if is_worthwhile { Self::all() } else { Self(None) }
    }

    /// Applies `work` to each item, and returns the results in the order of the items.
    pub fn map<T: Send, R: Send>(self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        self.map_with(items, |(): &mut (), item| work(item))
    }

    /// Works like [`Self::map`], with scratch space that each thread reuses between items.
    pub fn map_with<Scratch: Default, T: Send, R: Send>(
        self,
        items: Vec<T>,
        work: impl Fn(&mut Scratch, T) -> R + Sync,
    ) -> Vec<R> {
        let Some(pool) = self.0 else {
            let mut scratch = Scratch::default();
            return items.into_iter().map(|item| work(&mut scratch, item)).collect();
        };
        pool.install(|| items.into_par_iter().map_init(Scratch::default, &work).collect())
    }

    /// Runs `work` on the items in parallel, and passes each result to `consume`, in order and on
    /// the calling thread. A job is the run of `work` on one item, and only a few jobs' results are
    /// in memory at a time. An error from `consume` stops the pipeline.
    ///
    /// `work` must call [`Ordered::with`], which passes `state` on to the next job. It may run
    /// another pipeline, but must not call [`Self::map`]: a thread that waits there could steal a
    /// later job, which would then wait for this one and deadlock.
    pub fn pipeline<T: Send, S: Send, R: Send, E>(
        self,
        items: impl Iterator<Item = T>,
        state: S,
        work: impl Fn(T, Ordered<S>) -> R + Sync,
        mut consume: impl FnMut(R) -> Result<(), E>,
    ) -> Result<(), E> {
        const JOBS_PER_THREAD: usize = 4;
        // The state is passed from each job to the next through a chain of channels.
        let (start, mut previous) = mpsc::sync_channel(1);
        let _ = start.send(state);
        let work = &work;
        let jobs = items.map(|item| {
            let (next, received) = mpsc::sync_channel(1);
            let ordered = Ordered { previous: std::mem::replace(&mut previous, received), next };
            move || work(item, ordered)
        });
        // If the pool's own threads waited for the jobs, none might be left to run them.
        let Some(pool) = self.0.filter(|pool| pool.current_thread_index().is_none()) else {
            return jobs.map(|job| job()).try_for_each(consume);
        };
        // Jobs start in order, so the job that another one waits for is always running or finished.
        pool.in_place_scope_fifo(|scope| {
            let mut started = jobs.map(|job| {
                let (sender, result) = mpsc::sync_channel(1);
                scope.spawn_fifo(move |_| drop(sender.send(job())));
                result
            });
            let mut pending = VecDeque::from_iter(
                started.by_ref().take(JOBS_PER_THREAD * pool.current_num_threads()),
            );
            // A result is missing only after a panic, which the scope then propagates.
            while let Some(Ok(result)) = pending.pop_front().map(|result| result.recv()) {
                pending.extend(started.next());
                consume(result)?;
            }
            Ok(())
        })
    }
}

/// One job's access to the state that the jobs of a [pipeline](Cores::pipeline) share. It lets a
/// job do its sequential part on the core that already has its data in the cache.
pub(crate) struct Ordered<S> {
    previous: Receiver<S>,
    next: SyncSender<S>,
}

impl<S> Ordered<S> {
    /// Waits until all earlier jobs have used the state, and then calls `action` on it.
    pub fn with<R>(self, action: impl FnOnce(&mut S) -> R) -> R {
        let mut state = self.previous.recv().expect("an earlier job has panicked");
        let result = action(&mut state);
        let _ = self.next.send(state);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::Cores;

    /// Returns the running totals of 1, 2, 3 and so on, up to the first one above a million.
    fn totals(cores: Cores) -> Vec<u64> {
        let mut seen = Vec::new();
        let add = |number, total: &mut u64| {
            *total += number;
            *total
        };
        // The items never end, so only the error can stop the pipeline.
        let outcome = cores.pipeline(
            1..,
            0,
            |number, ordered| ordered.with(|total| add(number, total)),
            |total| {
                seen.push(total);
                if total <= 1_000_000 { Ok(()) } else { Err("enough") }
            },
        );
        assert_eq!(outcome, Err("enough"));
        seen
    }

    #[test]
    fn a_pipeline_keeps_the_order_and_stops_at_an_error() {
        let expected = Vec::from_iter((1..=1_414).map(|number| number * (number + 1) / 2));
        assert_eq!(totals(Cores::all()), expected);
        assert_eq!(totals(Cores::all_if(false)), expected);
        let inside_the_pool = Cores::all().map(vec![Cores::all(); 64], totals);
        assert_eq!(inside_the_pool, vec![expected; 64]);
    }

    #[test]
    #[should_panic]
    fn a_panic_in_a_pipeline_reaches_the_caller() {
        let work = |number, ordered: super::Ordered<()>| ordered.with(|()| assert_ne!(number, 50));
        let _ = Cores::all().pipeline(0..100, (), work, Ok::<(), ()>);
    }
}
