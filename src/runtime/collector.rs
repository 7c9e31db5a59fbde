//! Finds what a program can still reach.
//!
//! The collector is conservative: any word in a register, on the stack, in a global or in the
//! program's own memory counts as a pointer if it points into a cell. Reference counts could not
//! follow a pointer to one cell of a tensor, or a tensor stored through a generic pointer.

use std::ops::Range;

use super::system::{self, UserContext};
use super::{ProgramState, frames, manual_memory, stack};

pub(super) static GLOBALS: ProgramState<Vec<usize>> = ProgramState::new(Vec::new());

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_add_root(global: *const usize) {
    GLOBALS.with(|globals| globals.push(global as usize));
}

/// Returns how many bytes it looked at.
#[inline(never)]
pub(super) fn for_each_root_word(mut visit: impl FnMut(usize)) -> usize {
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
    GLOBALS.with(|globals| {
        globals.iter().for_each(|&global| scan(global..global + size_of::<usize>()))
    });
    frames::for_each_area(&mut scan);
    manual_memory::for_each_area(&mut scan);
    std::hint::black_box(&registers);
    scanned
}

/// Tells valgrind that reading the unused words of the stack is deliberate. The instructions are
/// its client request `MAKE_MEM_DEFINED`; on a real processor they do nothing.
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
