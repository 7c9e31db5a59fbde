//! Decides how much memory to reserve when the process has a memory limit, as under `ulimit -v`.
//!
//! A program that runs under one limit must also run under every larger limit. A reservation that
//! took as much as happened to be available could leave less for later ones under a larger limit.
//! So each has a fixed size or a fixed share of the limit.

use super::system;

/// Returns the lower of the limits on the address space and on writable memory, in bytes.
pub(crate) fn memory_limit() -> Option<usize> {
    let soft_limit = |resource| {
        let mut limits = [system::RLIM_INFINITY; 2];
        // SAFETY: this only fills in `limits`.
        unsafe { system::getrlimit(resource, &mut limits) };
        limits[0]
    };
    Some(soft_limit(system::RLIMIT_AS).min(soft_limit(system::RLIMIT_DATA)))
        .filter(|&limit| limit != system::RLIM_INFINITY)
}

/// Returns whether to start threads that only save time. Each thread needs a stack, and glibc
/// reserves 64 MiB for its allocations if that fits. The program may need that memory later.
pub(crate) fn allows_threads() -> bool {
    memory_limit().is_none()
}
