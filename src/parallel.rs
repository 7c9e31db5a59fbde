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

    /// Does `chore` and `work` at the same time, and gives the result of `work`.
    pub fn alongside<R: Send>(
        self,
        chore: impl FnOnce() + Send,
        work: impl FnOnce() -> R + Send,
    ) -> R {
        let Some(pool) = self.0 else {
            chore();
            return work();
        };
        pool.join(chore, work).1
    }

    /// Moves into the pool once, which is quicker for a series of the calls above.
    pub fn within(self, work: impl FnOnce() + Send) {
        match self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
