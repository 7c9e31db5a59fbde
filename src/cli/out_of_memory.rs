//! Ends the process with a message and a status when the compiler itself runs out of memory.

use std::io::{self, ErrorKind, Write};

use super::failure::IO_STATUS;
use crate::interruption::remove_temporary;
use crate::runtime::Descriptor;
use crate::runtime::allocator::Allocator;
use crate::runtime::limits::memory_limit;

/// As much as a main thread usually gets.
const STACK_SIZE: usize = 8 << 20;

/// The global allocator of the binaries. A library must leave that choice to its user.
pub const ALLOCATOR: Allocator = Allocator { give_up };

fn give_up() -> ! {
    remove_temporary();
    // If standard error fails too, the status is all that is left to say.
    let _ = Descriptor::errors().write_all(b"error: out of memory\n");
    signal_hook::low_level::exit(IO_STATUS.into())
}

/// Runs a command, and catches the two ways of running out that no allocator sees.
pub(super) fn catching_out_of_memory<T>(command: impl FnOnce() -> T) -> T {
    // The crate that grows the stack for deep recursion panics when `mmap` fails.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match io::Error::last_os_error().kind() {
        ErrorKind::OutOfMemory => give_up(),
        _ => report_panic(panic),
    }));
    // The kernel maps the main stack as it is used, and kills a process that has no room for that.
    if memory_limit().is_some() { stacker::grow(STACK_SIZE, command) } else { command() }
}
