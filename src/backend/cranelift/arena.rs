//! The memory of a compiled program's code and data.
//!
//! It is one range, because relative addresses reach only 2 GiB. Cranelift wants its source of
//! memory before anything is compiled, but the range is reserved only when its size is known.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cranelift_jit::{ArenaMemoryProvider, BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::ModuleResult;
use region::Protection;

use super::Result;

/// Code, constants and variables each start on a new page.
const SPARE_PAGES: usize = 8;

/// Clones share one range.
#[derive(Clone, Default)]
pub(super) struct Arena(Arc<Mutex<Option<ArenaMemoryProvider>>>);

impl Arena {
    /// Makes room for pieces of code and data that have this many bytes in all, padding included.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        // Cranelift grows a part of the range by the size of a whole piece, even if most of that
        // would have fitted, so it may leave up to half unused.
        let size = 2 * bytes + SPARE_PAGES * region::page::size();
        // It also panics if it cannot change a page's protection, so that is tried here first.
        let trial = region::alloc(size, Protection::READ_WRITE)?;
        // SAFETY: the memory is new, and nothing else refers to it.
        unsafe { region::protect(trial.as_ptr::<u8>(), 1, Protection::READ_EXECUTE) }
            .map_err(|error| format!("the system refuses executable memory: {error}"))?;
        drop(trial);
        *self.provider() = Some(ArenaMemoryProvider::new_with_size(size)?);
        Ok(())
    }

    fn provider(&self) -> MutexGuard<'_, Option<ArenaMemoryProvider>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl JITMemoryProvider for Arena {
    fn allocate(&mut self, size: usize, align: u64, kind: JITMemoryKind) -> io::Result<*mut u8> {
        self.provider().as_mut().ok_or(io::ErrorKind::OutOfMemory)?.allocate(size, align, kind)
    }

    unsafe fn free_memory(&mut self) {
        if let Some(mut provider) = self.provider().take() {
            // SAFETY: the contract is the same.
            unsafe { provider.free_memory() }
        }
    }

    fn finalize(&mut self, protection: BranchProtection) -> ModuleResult<()> {
        match self.provider().as_mut() {
            Some(provider) => provider.finalize(protection),
            None => Ok(()),
        }
    }
}
