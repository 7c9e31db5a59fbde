//! Prevents a signal such as Ctrl-C from leaving behind a temporary file or a half-written file.
//!
//! The process is still killed by the signal, so that a shell or `make` can see why it ended.

use std::ffi::{CStr, CString, c_char, c_int};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr};

use libc::{SIG_DFL, SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use rustix::fs::{AtFlags, Mode, OFlags, RawDir};

const SIGNALS: [c_int; 6] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ];

/// The number of the signal that has arrived and is being delayed, or 0 if there is none.
static PENDING: AtomicI32 = AtomicI32::new(0);
/// The path to remove on a signal, or null. The string is never freed, because a handler on another
/// thread may be using it.
static TEMPORARY: AtomicPtr<c_char> = AtomicPtr::new(null_mut());
/// Whether a [`DeferredSignals`] exists, in which case no signal ends the process.
static IS_DEFERRED: AtomicBool = AtomicBool::new(false);
static HAS_ARRIVED: AtomicBool = AtomicBool::new(false);

/// A guard that, until it is dropped, delays the signals that would end the process.
pub(crate) struct SignalGuard {
    caught: Vec<c_int>,
}

impl SignalGuard {
    /// Starts delaying signals. A signal that is ignored (as under `nohup`) or that already has a
    /// handler is left unchanged.
    pub fn new() -> Self {
        let caught = Vec::from_iter(SIGNALS.into_iter().filter(|&signal| is_default(signal)));
        for &signal in &caught {
            set_handler(signal, on_signal as *const () as usize);
        }
        Self { caught }
    }

    /// Stops delaying signals. From then on, a signal removes `temporary`, which is a file or a
    /// folder of files, and ends the process immediately.
    pub fn remove_on_signal(&self, temporary: &Path) {
        let path = CString::new(temporary.as_os_str().as_bytes()).unwrap_or_default();
        TEMPORARY.store(path.into_raw(), SeqCst);
        raise_pending();
    }
}

impl Drop for SignalGuard {
    fn drop(&mut self) {
        TEMPORARY.store(null_mut(), SeqCst);
        self.caught.iter().for_each(|&signal| set_handler(signal, SIG_DFL));
        raise_pending();
    }
}

/// A guard for long work that must stop its child processes and write its results before a signal
/// ends the process. Unlike a plain [`SignalGuard`], it delays signals while files are written too.
pub(crate) struct DeferredSignals {
    _guard: SignalGuard,
}

impl DeferredSignals {
    pub fn new() -> Self {
        IS_DEFERRED.store(true, SeqCst);
        Self { _guard: SignalGuard::new() }
    }

    /// Returns the flag that is set when a signal arrives.
    pub fn has_arrived(&self) -> &'static AtomicBool {
        &HAS_ARRIVED
    }
}

impl Drop for DeferredSignals {
    fn drop(&mut self) {
        IS_DEFERRED.store(false, SeqCst);
    }
}

/// Makes it possible to wait for child processes. A parent can pass on an ignored `SIGCHLD`, and
/// the system then discards each child's exit status.
pub(crate) fn keep_child_statuses() {
    set_handler(SIGCHLD, SIG_DFL);
}

/// Removes the path that was passed to [`SignalGuard::remove_on_signal`].
///
/// This function makes only system calls, so a signal handler or a failing allocator may call it.
/// Errors are ignored, because the process is about to end.
pub(crate) fn remove_temporary() {
    let path = TEMPORARY.load(SeqCst);
    if path.is_null() {
        return;
    }
    // SAFETY: the pointer came from a `CString` that is never freed.
    let path = unsafe { CStr::from_ptr(path) };
    let Ok(folder) = rustix::fs::open(path, OFlags::DIRECTORY | OFlags::NOFOLLOW, Mode::empty())
    else {
        let _ = rustix::fs::unlink(path);
        return;
    };
    let mut buffer = [MaybeUninit::uninit(); 2048];
    let mut entries = RawDir::new(&folder, &mut buffer);
    while let Some(Ok(entry)) = entries.next() {
        let _ = rustix::fs::unlinkat(&folder, entry.file_name(), AtFlags::empty());
    }
    let _ = rustix::fs::rmdir(path);
}

extern "C" fn on_signal(signal: c_int) {
    PENDING.store(signal, SeqCst);
    HAS_ARRIVED.store(true, SeqCst);
    if !TEMPORARY.load(SeqCst).is_null() && !IS_DEFERRED.load(SeqCst) {
        remove_temporary();
        set_handler(signal, SIG_DFL);
        raise_pending();
    }
}

fn raise_pending() {
    if !IS_DEFERRED.load(SeqCst)
        && let signal @ 1.. = PENDING.swap(0, SeqCst)
    {
        // SAFETY: the call takes only an integer, and no pointer.
        unsafe { libc::raise(signal) };
    }
}

fn is_default(signal: c_int) -> bool {
    // SAFETY: an all-zero `sigaction` is valid, and the call only writes the current action to it.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, null(), &mut action);
        action.sa_sigaction == SIG_DFL
    }
}

fn set_handler(signal: c_int, handler: libc::sighandler_t) {
    // SAFETY: the handler is either the default one or `on_signal`, which is async-signal-safe.
    unsafe { libc::signal(signal, handler) };
}
