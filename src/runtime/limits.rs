//! What to reserve when the process has a limit on its memory, as under `ulimit -v`.
//!
//! A program that runs under one limit must run under every larger one. So nothing may take
//! whatever happens to fit: each reservation is either of a fixed size or a fixed share of the limit.

use super::system;

/// The lower of the limits on the address space and on writable memory, in bytes.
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

/// Whether to start threads that only save time. Each takes a stack, and glibc reserves 64 MiB for
/// its allocations whenever that fits, which may be just what the program needs later.
pub(crate) fn allows_threads() -> bool {
    memory_limit().is_none()
}
