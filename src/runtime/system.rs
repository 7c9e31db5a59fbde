//! Declarations of the parts of the C library that the runtime uses, with glibc's layouts.

#[cfg(not(all(
    target_os = "linux",
    target_env = "gnu",
    any(target_arch = "x86_64", target_arch = "aarch64")
)))]
compile_error!("the runtime needs Linux with glibc, on x86-64 or AArch64");

use std::ffi::{c_char, c_int, c_short, c_void};

pub const PROT_NONE: c_int = 0;
pub const PROT_READ_WRITE: c_int = 3;
/// `MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE`
pub const MAP_LAZY: c_int = 0x4022;
pub const MAP_FAILED: usize = usize::MAX;
pub const RLIMIT_DATA: c_int = 2;
pub const RLIMIT_AS: c_int = 9;
pub const RLIM_INFINITY: usize = usize::MAX;
pub const POLLIN: c_short = 1;
pub const POLLOUT: c_short = 4;
pub const NO_TIME_LIMIT: c_int = -1;
pub const SIGTRAP: c_int = 5;
pub const SIGBUS: c_int = 7;
pub const SIGSEGV: c_int = 11;
pub const SIGPIPE: c_int = 13;
pub const SIG_DFL: usize = 0;
pub const SIG_IGN: usize = 1;
pub const SIG_BLOCK: c_int = 0;
pub const SIG_UNBLOCK: c_int = 1;
pub const SA_SIGINFO: c_int = 4;
pub const SA_ONSTACK: c_int = 1 << 27;
pub const SA_RESTART: c_int = 1 << 28;
pub const SA_RESETHAND: c_int = 1 << 31;

/// `stack_t`
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct StackArea {
    pub start: usize,
    pub flags: c_int,
    pub size: usize,
}

/// `ucontext_t`
#[repr(C, align(16))]
pub struct UserContext {
    flags: u64,
    link: usize,
    pub stack: StackArea,
    /// The registers and the signal mask, with enough space for either processor.
    pub machine: [usize; 1024],
}

impl UserContext {
    pub const fn new() -> Self {
        Self {
            flags: 0,
            link: 0,
            stack: StackArea { start: 0, flags: 0, size: 0 },
            machine: [0; 1024],
        }
    }

    /// The index of the program counter in `machine`.
    pub const PROGRAM_COUNTER: usize = if cfg!(target_arch = "x86_64") { 16 } else { 50 };
    pub const STACK_POINTER: usize = Self::PROGRAM_COUNTER - 1;
    /// The index in `machine` at which the signal mask starts. Signal `n` is bit `n - 1`.
    pub const SIGNAL_MASK: usize = if cfg!(target_arch = "x86_64") { 32 } else { 0 };
}

/// `struct sigaction`
#[repr(C)]
#[derive(Clone, Copy)]
pub struct SignalAction {
    pub handler: usize,
    mask: [u64; 16],
    pub flags: c_int,
    restorer: usize,
}

impl SignalAction {
    pub const fn new(handler: usize, flags: c_int) -> Self {
        Self { handler, mask: [0; 16], flags, restorer: 0 }
    }
}

/// The start of `siginfo_t`.
#[repr(C)]
pub struct SignalInfo {
    number: c_int,
    error: c_int,
    code: c_int,
    pub address: usize,
}

impl SignalInfo {
    /// Returns whether a process sent the signal, as with `kill`, instead of an access causing it.
    pub fn was_sent(&self) -> bool {
        self.code <= 0
    }
}

/// `struct pollfd`
#[repr(C)]
pub struct PollRequest {
    pub file: c_int,
    pub events: c_short,
    pub returned_events: c_short,
}

/// `pthread_attr_t`
pub type ThreadAttributes = [u64; 16];

unsafe extern "C" {
    pub fn mmap(
        address: usize,
        size: usize,
        protection: c_int,
        flags: c_int,
        file: c_int,
        offset: i64,
    ) -> usize;
    pub fn mprotect(address: usize, size: usize, protection: c_int) -> c_int;
    pub fn munmap(address: usize, size: usize) -> c_int;
    pub fn getrlimit(resource: c_int, soft_and_hard: *mut [usize; 2]) -> c_int;
    pub fn getcontext(context: *mut UserContext) -> c_int;
    pub fn swapcontext(save: *mut UserContext, resume: *const UserContext) -> c_int;
    pub fn makecontext(
        context: *mut UserContext,
        entry: extern "C" fn(),
        argument_count: c_int,
        ...
    );
    pub fn sigaction(
        signal: c_int,
        action: *const SignalAction,
        previous: *mut SignalAction,
    ) -> c_int;
    pub fn sigaltstack(area: *const StackArea, previous: *mut StackArea) -> c_int;
    pub safe fn raise(signal: c_int) -> c_int;
    pub fn pthread_sigmask(
        how: c_int,
        change: *const [usize; 16],
        previous: *mut [usize; 16],
    ) -> c_int;
    pub safe fn pthread_self() -> usize;
    pub fn pthread_getattr_np(thread: usize, attributes: *mut ThreadAttributes) -> c_int;
    pub fn pthread_attr_getstack(
        attributes: *const ThreadAttributes,
        start: *mut usize,
        size: *mut usize,
    ) -> c_int;
    pub fn pthread_attr_destroy(attributes: *mut ThreadAttributes) -> c_int;
    pub safe fn calloc(count: usize, size: usize) -> *mut u8;
    pub fn free(memory: *mut u8);
    pub fn memchr(bytes: *const u8, wanted: c_int, count: usize) -> *const u8;
    pub fn strtod(text: *const c_char, end: *mut *const c_char) -> f64;
    pub fn strtoll(text: *const c_char, end: *mut *const c_char, base: c_int) -> i64;
    pub fn snprintf(buffer: *mut u8, size: usize, format: *const c_char, ...) -> c_int;
    pub fn read(file: c_int, buffer: *mut u8, size: usize) -> isize;
    pub fn write(file: c_int, buffer: *const u8, size: usize) -> isize;
    pub fn poll(requests: *mut PollRequest, count: usize, milliseconds: c_int) -> c_int;
    pub fn fflush(stream: *mut c_void) -> c_int;
    pub safe fn atexit(handler: extern "C" fn()) -> c_int;
    pub safe fn _exit(status: c_int) -> !;
    pub static environ: *const *const c_char;
}
