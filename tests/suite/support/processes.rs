//! These helpers are for tests that send signals to a running process or wait for it.

use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};

use rexpect::session::{PtySession, spawn_command};

/// Makes the command start with no signal ignored or blocked.
///
/// A child inherits both states from the tests. `nohup` ignores `SIGHUP`, and a non-interactive
/// shell ignores `SIGINT` and `SIGQUIT` in a background job, so a test that sends one of these
/// signals would wait in vain. Commands that get no signal do not use this function, so that they
/// still survive a hangup under `nohup`.
pub fn with_default_signals(mut command: Command) -> Command {
    let reset = || {
        // SAFETY: zeros are a valid signal set. The calls for `SIGKILL` and `SIGSTOP` just fail.
        unsafe {
            for signal in 1..=libc::SIGSYS {
                libc::signal(signal, libc::SIG_DFL);
            }
            let mut none = std::mem::zeroed();
            libc::sigemptyset(&mut none);
            libc::sigprocmask(libc::SIG_SETMASK, &none, std::ptr::null_mut());
        }
        Ok(())
    };
    // SAFETY: the closure calls only async-signal-safe functions, and allocates nothing.
    unsafe { command.pre_exec(reset) };
    command
}

/// Starts the command on a pseudo-terminal, where keys such as Ctrl-C send signals.
pub fn spawn_on_terminal(command: Command) -> PtySession {
    spawn_command(with_default_signals(command), Some(60_000)).unwrap()
}

/// Polls until the event has happened, and fails after a minute.
#[track_caller]
pub fn wait_until(event: &str, mut has_happened: impl FnMut() -> bool) {
    let began = Instant::now();
    while !has_happened() {
        assert!(began.elapsed() < Duration::from_secs(60), "waited in vain until {event}");
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// Returns the state of each thread of a process, such as `R` (running), `S` (blocked) or `Z`
/// (ended). The list is empty if the process no longer exists.
pub fn thread_states(process: u32) -> Vec<char> {
    let threads = std::fs::read_dir(format!("/proc/{process}/task")).into_iter().flatten();
    let state = |thread: std::fs::DirEntry| {
        let status = std::fs::read_to_string(thread.path().join("stat")).ok()?;
        status.rsplit_once(") ")?.1.chars().next()
    };
    threads.flatten().filter_map(state).collect()
}
