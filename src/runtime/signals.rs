//! Turns a program's invalid memory accesses (`SIGSEGV` and `SIGBUS`) into run-time errors.
//!
//! Signal handlers belong to the whole process, which may be a host (an application that runs
//! JIT-compiled programs) with handlers and threads of its own. So the runtime's handler forwards
//! any signal that the program did not cause to the handler that it replaced.

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::session::{StopReason, stop, stop_without_call_stack};
use super::system::{self, SignalAction, SignalInfo, StackArea, UserContext};
use super::{probe, stack};

const SIGNALS: [c_int; 2] = [system::SIGSEGV, system::SIGBUS];
/// The size of the alternate signal stack, which is needed because the program's stack may be full.
pub(super) const SIGNAL_STACK_SIZE: usize = 64 << 10;

type Handler = extern "C" fn(c_int, &SignalInfo, *mut UserContext);

/// The thread that is running the program, or 0 if there is none.
static PROGRAM_THREAD: AtomicUsize = AtomicUsize::new(0);

/// A handler that the runtime's handler replaced. Any thread may need to forward a signal to it.
struct ReplacedHandler {
    handler: AtomicUsize,
    is_one_shot: AtomicBool,
}

static REPLACED: [ReplacedHandler; SIGNALS.len()] = [const {
    ReplacedHandler { handler: AtomicUsize::new(0), is_one_shot: AtomicBool::new(false) }
}; _];

/// The runtime's handlers and signal stack. While this value lives, an invalid access on its thread
/// stops the program. Dropping it restores the previous handlers and signal stack.
pub(super) struct InstalledHandlers {
    previous_actions: [SignalAction; 2],
    previous_stack: StackArea,
    previous_thread: usize,
}

impl InstalledHandlers {
    /// # Safety
    /// The [`SIGNAL_STACK_SIZE`] bytes at `signal_stack` must be unused, and outlive the result.
    pub unsafe fn install(signal_stack: usize) -> Self {
        let mut previous_stack = StackArea::default();
        let previous_actions = SIGNALS.map(action_of);
        let area = StackArea { start: signal_stack, flags: 0, size: SIGNAL_STACK_SIZE };
        // SAFETY: the caller guarantees that the signal stack is unused and lives long enough.
        unsafe { system::sigaltstack(&area, &mut previous_stack) };
        for ((signal, previous), replaced) in
            SIGNALS.into_iter().zip(previous_actions).zip(&REPLACED)
        {
            if !is_ours(previous) {
                replaced.handler.store(previous.handler, SeqCst);
                replaced.is_one_shot.store(previous.flags & system::SA_RESETHAND != 0, SeqCst);
                set_action(signal, own_action());
            }
        }
        let previous_thread = PROGRAM_THREAD.swap(system::pthread_self(), SeqCst);
        Self { previous_actions, previous_stack, previous_thread }
    }
}

impl Drop for InstalledHandlers {
    fn drop(&mut self) {
        PROGRAM_THREAD.store(self.previous_thread, SeqCst);
        for (signal, previous) in SIGNALS.into_iter().zip(self.previous_actions) {
            // Another thread may have installed a handler meanwhile, and that one stays.
            if is_ours(action_of(signal)) {
                set_action(signal, previous);
            }
        }
        // SAFETY: this was the thread's signal stack before.
        unsafe { system::sigaltstack(&self.previous_stack, null_mut()) };
    }
}

/// Installs the handlers until the process ends, unless either signal is already handled or
/// ignored.
pub(super) fn install_handlers_permanently() {
    static mut SIGNAL_STACK: [u8; SIGNAL_STACK_SIZE] = [0; _];
    if SIGNALS.into_iter().all(|signal| action_of(signal).handler == system::SIG_DFL) {
        // SAFETY: nothing else uses these bytes. A second call would find our handler.
        std::mem::forget(unsafe { InstalledHandlers::install(&raw mut SIGNAL_STACK as usize) });
    }
}

/// Makes a write to a closed pipe fail instead of killing the process. Unlike `SIG_IGN`, a handler
/// is not inherited by the programs that C code starts.
pub(super) fn survive_closed_pipes() {
    extern "C" fn do_nothing(_signal: c_int) {}
    let action = SignalAction::new(do_nothing as *const () as usize, system::SA_RESTART);
    set_action(system::SIGPIPE, action);
}

/// Makes a breakpoint instruction do nothing, unless a debugger sees it first.
pub(super) fn survive_breakpoints() {
    extern "C" fn step_over(_signal: c_int, _info: &SignalInfo, context: *mut UserContext) {
        // Unlike x86-64, AArch64 would run the instruction again.
        if cfg!(target_arch = "aarch64") {
            // SAFETY: the kernel passes the interrupted context.
            unsafe { (*context).machine[UserContext::PROGRAM_COUNTER] += 4 };
        }
    }
    let handler = step_over as *const () as usize;
    set_action(
        system::SIGTRAP,
        SignalAction::new(handler, system::SA_SIGINFO | system::SA_ONSTACK),
    );
    let mut signals = [0; 16];
    signals[0] = 1 << (system::SIGTRAP - 1);
    // SAFETY: this only reads `signals`.
    unsafe { system::pthread_sigmask(system::SIG_UNBLOCK, &signals, null_mut()) };
}

/// Returns this thread's signal mask without `SIGSEGV` and `SIGBUS`. An invalid access kills the
/// process if its signal is blocked.
pub(super) fn program_signal_mask() -> usize {
    let mut blocked = [0; 16];
    // SAFETY: this only fills in `blocked`.
    unsafe { system::pthread_sigmask(system::SIG_BLOCK, null(), &mut blocked) };
    SIGNALS.into_iter().fold(blocked[0], |mask, signal| mask & !(1 << (signal - 1)))
}

fn own_action() -> SignalAction {
    SignalAction::new(on_bad_access as Handler as usize, system::SA_SIGINFO | system::SA_ONSTACK)
}

fn is_ours(action: SignalAction) -> bool {
    action.handler == own_action().handler
}

fn action_of(signal: c_int) -> SignalAction {
    let mut action = SignalAction::new(system::SIG_DFL, 0);
    // SAFETY: this only fills in `action`.
    unsafe { system::sigaction(signal, null(), &mut action) };
    action
}

fn set_action(signal: c_int, action: SignalAction) {
    // SAFETY: every caller passes one of the runtime's actions, the default or an earlier action.
    unsafe { system::sigaction(signal, &action, null_mut()) };
}

/// Handles `SIGSEGV` and `SIGBUS`, on the signal stack. If the program caused the signal outside
/// `probe`, the handler never returns: `stop` switches straight to the program's caller, or exits.
extern "C" fn on_bad_access(signal: c_int, info: &SignalInfo, context: *mut UserContext) {
    if info.was_sent() || PROGRAM_THREAD.load(SeqCst) != system::pthread_self() {
        return forward_signal(signal, info, context);
    }
    // `probe` tests whether memory is accessible, so an invalid access there is not an error. The
    // handler returns to the probe's failure path.
    if let resume_address @ 1.. = probe::RESUME_ADDRESS.load(SeqCst) {
        // SAFETY: the kernel passes the interrupted context, and the probe can resume there.
        return unsafe { (*context).machine[UserContext::PROGRAM_COUNTER] = resume_address };
    }
    // SAFETY: the kernel passes the interrupted context.
    let [instruction, stack_pointer] = [UserContext::PROGRAM_COUNTER, UserContext::STACK_POINTER]
        .map(|register| unsafe { (*context).machine[register] });
    // After a jump to an invalid address, the unwinder itself would crash on reading the code.
    if info.address == instruction {
        stop_without_call_stack(StopReason::BadPointer);
    }
    let is_overflow = stack::is_overflow(info.address, stack_pointer);
    stop(if is_overflow { StopReason::StackOverflow } else { StopReason::BadPointer })
}

/// Does what would have happened without the runtime's handler. If that is a call to the host's
/// handler, the runtime's handler stays installed, because the host may survive the signal.
fn forward_signal(signal: c_int, info: &SignalInfo, context: *mut UserContext) {
    let replaced = &REPLACED[usize::from(signal != SIGNALS[0])];
    let handler = replaced.handler.load(SeqCst);
    match handler {
        system::SIG_IGN if info.was_sent() => {}
        system::SIG_DFL | system::SIG_IGN => {
            set_action(signal, SignalAction::new(system::SIG_DFL, 0));
            system::raise(signal);
        }
        _ => {
            if replaced.is_one_shot.load(SeqCst) {
                replaced.handler.store(system::SIG_DFL, SeqCst);
            }
            // SAFETY: the address is that of a handler. A handler that takes only the signal number
            // ignores the other argument registers.
            let handler = unsafe { std::mem::transmute::<usize, Handler>(handler) };
            handler(signal, info, context);
        }
    }
}
