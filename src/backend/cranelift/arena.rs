//! A `JITMemoryProvider`, from which Cranelift's JIT allocates a program's code and data.
//!
//! The memory must be one contiguous range, because PC-relative addresses reach only 2 GiB.
//! Cranelift needs the provider before anything is compiled, but the size is known only afterwards.
//! So this wrapper starts empty, and creates Cranelift's `ArenaMemoryProvider` later.

use std::io;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use cranelift_jit::{ArenaMemoryProvider, BranchProtection, JITMemoryKind, JITMemoryProvider};
use cranelift_module::ModuleResult;
use region::Protection;

use super::Result;

/// Extra pages for alignment, since code, constants and variables each start on a new page.
const SPARE_PAGES: usize = 8;

/// A handle to the range of memory. The `JITModule` owns one clone, and its creator keeps another.
#[derive(Clone, Default)]
pub(super) struct Arena(Arc<Mutex<Option<ArenaMemoryProvider>>>);

impl Arena {
    /// Reserves space for functions and data objects with a total size of `bytes`, padding
    /// included.
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        // Cranelift grows a segment of the range by the size of a whole allocation, even if most of
        // that would have fitted, so it may leave up to half of the range unused.
        let size = 2 * bytes + SPARE_PAGES * region::page::size();
        // Cranelift panics if it cannot make a page executable, so test first that this works.
        let trial = region::alloc(size, Protection::READ_WRITE)?;
        // SAFETY: the memory is new, and nothing else refers to it.
        unsafe { region::protect(trial.as_ptr::<u8>(), 1, Protection::READ_EXECUTE) }
            .map_err(|error| format!("cannot allocate executable memory: {error}"))?;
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
            // SAFETY: the caller upholds this method's contract, which is also the provider's.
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
