//! Catches a program's bad accesses, and passes on those of the process around it.

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use super::session::{StopReason, stop, stop_untraced};
use super::system::{self, Context, SignalAction, SignalDetails, StackArea};
use super::{probe, stack};

const SIGNALS: [c_int; 2] = [system::SIGSEGV, system::SIGBUS];
/// The handler needs a stack of its own, since the program's may be full.
pub(super) const SIGNAL_STACK_SIZE: usize = 64 << 10;

type Handler = extern "C" fn(c_int, &SignalDetails, *mut Context);

/// The thread whose faults are the program's, or 0.
static WATCHED_THREAD: AtomicUsize = AtomicUsize::new(0);

/// A handler that ours replaced. Any thread may need it.
struct Replaced {
    handler: AtomicUsize,
    is_for_one_use: AtomicBool,
}

static REPLACED: [Replaced; SIGNALS.len()] =
    [const { Replaced { handler: AtomicUsize::new(0), is_for_one_use: AtomicBool::new(false) } };
        _];

/// While this lives, a bad access on this thread stops the program.
pub(super) struct Watch {
    earlier_actions: [SignalAction; 2],
    earlier_stack: StackArea,
    earlier_thread: usize,
}

impl Watch {
    /// # Safety
    /// The [`SIGNAL_STACK_SIZE`] bytes at `signal_stack` must outlive the watch, and be unused.
    pub unsafe fn start(signal_stack: usize) -> Self {
        let mut earlier_stack = StackArea::default();
        let earlier_actions = SIGNALS.map(action_of);
        let area = StackArea { start: signal_stack, flags: 0, size: SIGNAL_STACK_SIZE };
        // SAFETY: as the caller promises.
        unsafe { system::sigaltstack(&area, &mut earlier_stack) };
        for ((signal, earlier), replaced) in SIGNALS.into_iter().zip(earlier_actions).zip(&REPLACED)
        {
            if !is_ours(earlier) {
                replaced.handler.store(earlier.handler, SeqCst);
                replaced.is_for_one_use.store(earlier.flags & system::SA_RESETHAND != 0, SeqCst);
                set_action(signal, own_action());
            }
        }
        let earlier_thread = WATCHED_THREAD.swap(system::pthread_self(), SeqCst);
        Self { earlier_actions, earlier_stack, earlier_thread }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        WATCHED_THREAD.store(self.earlier_thread, SeqCst);
        for (signal, earlier) in SIGNALS.into_iter().zip(self.earlier_actions) {
            // Another thread may have installed a handler meanwhile, and that one stays.
            if is_ours(action_of(signal)) {
                set_action(signal, earlier);
            }
        }
        // SAFETY: this thread had that stack before.
        unsafe { system::sigaltstack(&self.earlier_stack, null_mut()) };
    }
}

/// Watches this thread until the process ends, unless something else handles its faults already.
pub(super) fn watch_for_good() {
    static mut SIGNAL_STACK: [u8; SIGNAL_STACK_SIZE] = [0; _];
    if SIGNALS.into_iter().all(|signal| action_of(signal).handler == system::SIG_DFL) {
        // SAFETY: nothing else uses these bytes. A second call would find our handler.
        std::mem::forget(unsafe { Watch::start(&raw mut SIGNAL_STACK as usize) });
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
    extern "C" fn step_over(_signal: c_int, _details: &SignalDetails, context: *mut Context) {
        // Unlike x86-64, AArch64 would run the instruction again.
        if cfg!(target_arch = "aarch64") {
            // SAFETY: the kernel passes the interrupted context.
            unsafe { (*context).machine[Context::PROGRAM_COUNTER] += 4 };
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

/// What this thread blocks, less our signals: a fault whose signal is blocked kills the process.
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
    // SAFETY: every caller's handler is ours, or was in force for this signal before.
    unsafe { system::sigaction(signal, &action, null_mut()) };
}

extern "C" fn on_bad_access(signal: c_int, details: &SignalDetails, context: *mut Context) {
    if details.was_sent() || WATCHED_THREAD.load(SeqCst) != system::pthread_self() {
        return pass_on(signal, details, context);
    }
    if let recovery @ 1.. = probe::RECOVERY.load(SeqCst) {
        // SAFETY: the kernel passes the interrupted context, and the probe can go on from there.
        return unsafe { (*context).machine[Context::PROGRAM_COUNTER] = recovery };
    }
    // SAFETY: the kernel passes the interrupted context.
    let [instruction, stack_pointer] = [Context::PROGRAM_COUNTER, Context::STACK_POINTER]
        .map(|register| unsafe { (*context).machine[register] });
    // After a jump to nowhere, the unwinder itself would crash on reading the code.
    if details.address == instruction {
        stop_untraced(StopReason::BadPointer);
    }
    let is_overflow = stack::is_overflow(details.address, stack_pointer);
    stop(if is_overflow { StopReason::StackOverflow } else { StopReason::BadPointer })
}

/// Does what would have happened without our handler. The host may well survive it, so ours stays.
fn pass_on(signal: c_int, details: &SignalDetails, context: *mut Context) {
    let replaced = &REPLACED[usize::from(signal != SIGNALS[0])];
    let handler = replaced.handler.load(SeqCst);
    match handler {
        system::SIG_IGN if details.was_sent() => {}
        system::SIG_DFL | system::SIG_IGN => {
            set_action(signal, SignalAction::new(system::SIG_DFL, 0));
            system::raise(signal);
        }
        _ => {
            if replaced.is_for_one_use.load(SeqCst) {
                replaced.handler.store(system::SIG_DFL, SeqCst);
            }
            // SAFETY: it is a handler. One that takes only the signal ignores the other registers.
            let handler = unsafe { std::mem::transmute::<usize, Handler>(handler) };
            handler(signal, details, context);
        }
    }
}
