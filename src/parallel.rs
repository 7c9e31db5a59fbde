//! Work on all cores, or on this thread alone where the system allows no other or limits memory.
//!
//! rayon's global pool panics if it cannot start its threads, so all parallel work goes through
//! here and uses a pool of our own.

use std::sync::LazyLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::runtime::limits::allows_threads;

static POOL: LazyLock<Option<ThreadPool>> =
    LazyLock::new(|| allows_threads().then(|| ThreadPoolBuilder::new().build().ok())?);

/// Whether to use other threads. Starting them costs more than a little work does.
#[derive(Clone, Copy)]
pub(crate) struct Cores(Option<&'static ThreadPool>);

impl Cores {
    pub fn all() -> Self {
        Self(POOL.as_ref())
    }

    pub fn all_if(is_worthwhile: bool) -> Self {
        if is_worthwhile { Self::all() } else { Self(None) }
    }

    /// The results, in the order of the items.
    pub fn map<T: Send, R: Send>(self, items: Vec<T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
        self.map_with(items, |(): &mut (), item| work(item))
    }

    /// The same, with scratch space that each thread reuses from item to item.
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

    /// Like [`Self::map`], but hands each result to `consume` on the calling thread, while the other
    /// threads work on the next items. So only a few results are in memory at a time.
    pub fn pipeline<T: Send, R: Send, E>(
        self,
        mut items: impl Iterator<Item = T>,
        work: impl Fn(T) -> R + Sync,
        mut consume: impl FnMut(R) -> Result<(), E>,
    ) -> Result<(), E> {
        const ITEMS_PER_THREAD: usize = 4;
        let Some(pool) = self.0 else { return items.map(work).try_for_each(consume) };
        let mut ready = Vec::new();
        loop {
            let next =
                Vec::from_iter(items.by_ref().take(ITEMS_PER_THREAD * pool.current_num_threads()));
            if next.is_empty() {
                return ready.into_iter().try_for_each(consume);
            }
            let earlier = std::mem::take(&mut ready);
            pool.in_place_scope(|scope| {
                scope.spawn(|_| ready = self.map(next, &work));
                earlier.into_iter().try_for_each(&mut consume)
            })?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Cores;

    #[test]
    fn a_pipeline_keeps_the_order_and_stops_at_an_error() {
        for cores in [Cores::all(), Cores::all_if(false)] {
            let mut seen = Vec::new();
            // The items never end, so only the error can stop the pipeline.
            let outcome = cores.pipeline(
                0..,
                |number: u32| number * 2,
                |doubled| {
                    seen.push(doubled);
                    if doubled < 2_000 { Ok(()) } else { Err("enough") }
                },
            );
            assert_eq!(outcome, Err("enough"));
            assert_eq!(seen, Vec::from_iter((0..=2_000).step_by(2)));
        }
    }
}
