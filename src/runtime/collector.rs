//! Finds the roots for the mark-and-sweep garbage collector in `heap`.
//!
//! The collector is conservative. It has no type information, so it treats any word that points
//! into a heap slot as a pointer. A number that looks like an address only delays freeing a slot.
//! Reference counting would not work: it could not follow a pointer to one cell of a tensor, or a
//! tensor that is stored through a generic pointer.
//!
//! An optimiser may rewrite address arithmetic so that no live value points into a tensor that is
//! still in use. `mir/roots` therefore keeps base pointers in the frame during every call that may
//! collect.

use std::ops::Range;

use super::system::{self, UserContext};
use super::{ProgramState, frames, manual_memory, stack};

/// The addresses of the program's global variables that may contain a pointer into the heap.
pub(super) static GLOBAL_ROOTS: ProgramState<Vec<usize>> = ProgramState::new(Vec::new());

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_add_root(global: *const usize) {
    GLOBAL_ROOTS.with(|globals| globals.push(global as usize));
}

/// Calls `visit` on every word that may be a root, and returns the number of bytes scanned.
#[inline(never)]
pub(super) fn for_each_root_word(mut visit: impl FnMut(usize)) -> usize {
    // First spill the registers into a local variable. The stack grows downwards, so the range from
    // that variable to the top covers the registers and the frames of all callers.
    let mut registers = UserContext::new();
    // SAFETY: the context is only a place to spill registers to, and is never resumed.
    unsafe { system::getcontext(&mut registers) };
    let stack = &raw const registers as usize..stack::top();
    declare_defined(&stack);
    let mut scanned = 0;
    let mut scan = |area: Range<usize>| {
        scanned += area.len();
        for index in 0..area.len() / size_of::<usize>() {
            // SAFETY: each area is aligned, live memory. The read is volatile because the compiler
            // must assume nothing about other functions' frames.
            visit(unsafe { (area.start as *const usize).add(index).read_volatile() });
        }
    };
    scan(stack);
    // Then scan the other memory in which a program can store a pointer.
    GLOBAL_ROOTS.with(|globals| {
        globals.iter().for_each(|&global| scan(global..global + size_of::<usize>()))
    });
    frames::for_each_area(&mut scan);
    manual_memory::for_each_area(&mut scan);
    // This keeps the spilled registers on the stack until the scan is over.
    std::hint::black_box(&registers);
    scanned
}

/// Tells valgrind that reading the uninitialised words of the stack is deliberate. The instructions
/// are valgrind's client request `MAKE_MEM_DEFINED`, and do nothing on a real processor.
fn declare_defined(area: &Range<usize>) {
    let request = [0x4D43_0002, area.start, area.len(), 0, 0, 0];
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the rotations add up to 128 bits, so they leave `rdi` as it was.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(), inout("rdx") 0usize => _, options(nostack)
        );
    }
    std::hint::black_box(&request);
}
