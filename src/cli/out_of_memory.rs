//! Ends the process with a message and a status when the compiler itself runs out of memory.

use std::io::{self, ErrorKind, Write};

use super::failure::IO_STATUS;
use crate::interruption::remove_temporary;
use crate::runtime::Descriptor;
use crate::runtime::allocator::Allocator;
use crate::runtime::limits::memory_limit;

/// The usual size of a main thread's stack.
const STACK_SIZE: usize = 8 << 20;

/// The allocator that each binary installs. The library does not impose it on its users.
pub const ALLOCATOR: Allocator = Allocator { on_failure };

fn on_failure() -> ! {
    remove_temporary();
    // If standard error cannot be written either, the exit status still reports the failure.
    let _ = Descriptor::errors().write_all(b"error: out of memory\n");
    signal_hook::low_level::exit(IO_STATUS.into())
}

/// Runs a command, and handles the two ways of running out of memory that bypass the allocator.
pub(super) fn catching_out_of_memory<T>(command: impl FnOnce() -> T) -> T {
    // The crate that grows the stack for deep recursion panics when `mmap` fails.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match io::Error::last_os_error().kind() {
        ErrorKind::OutOfMemory => on_failure(),
        _ => report_panic(panic),
    }));
    // The kernel maps the main thread's stack on demand, and kills the process if that exceeds the
    // memory limit. So under a limit, the command runs on a stack that is mapped in advance.
    if memory_limit().is_some() { stacker::grow(STACK_SIZE, command) } else { command() }
}
