//! UDF's manual memory management: `mem_alloc` and the related functions. The allocations form a
//! doubly linked list, because they may contain pointers to tensors that the garbage collector must
//! find.

use std::ops::Range;
use std::ptr::null_mut;

use super::session::{StopReason, stop};
use super::{ProgramState, output, stack, system};

/// The header that comes just before the bytes that the program gets.
#[repr(C)]
struct AllocationHeader {
    previous: *mut AllocationHeader,
    next: *mut AllocationHeader,
    size: usize,
    /// The bitwise complement of the header's address, or 0 once the allocation is freed.
    canary: usize,
}

#[derive(Default)]
pub(super) struct Allocations {
    first: *mut AllocationHeader,
}

pub(super) static ALLOCATIONS: ProgramState<Allocations> =
    ProgramState::new(Allocations { first: null_mut() });

impl Allocations {
    fn for_each_area(&self, visit: &mut impl FnMut(Range<usize>)) {
        let mut header = self.first;
        // SAFETY: the list contains only live headers.
        while let Some(&AllocationHeader { next, size, .. }) = unsafe { header.as_ref() } {
            let start = header.wrapping_add(1) as usize;
            visit(start..start + size);
            header = next;
        }
    }
}

impl Drop for Allocations {
    fn drop(&mut self) {
        // SAFETY: the program has ended, and each header is read before it is freed.
        self.for_each_area(&mut |area| unsafe {
            system::free((area.start - size_of::<AllocationHeader>()) as *mut u8)
        });
    }
}

/// Allocates `size` zeroed bytes. Returns null if the size is negative or there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_mem_alloc(size: i32) -> *mut u8 {
    stack::ensure_headroom();
    let Ok(size) = usize::try_from(size) else { return null_mut() };
    let header = system::calloc(size_of::<AllocationHeader>() + size, 1).cast::<AllocationHeader>();
    if header.is_null() {
        return null_mut();
    }
    let next = ALLOCATIONS.with(|list| std::mem::replace(&mut list.first, header));
    // SAFETY: the header is new, and the list contains only live headers.
    unsafe {
        header.write(AllocationHeader {
            previous: null_mut(),
            next,
            size,
            canary: !(header as usize),
        });
        if let Some(next) = next.as_mut() {
            next.previous = header;
        }
        header.add(1).cast()
    }
}

/// Returns the header of `memory`, or stops the program if the header's canary is wrong.
unsafe fn header_of(memory: *mut u8) -> *mut AllocationHeader {
    let header = memory.cast::<AllocationHeader>().wrapping_sub(1);
    // SAFETY: if the address is not readable, the signal handler reports a bad pointer too.
    let canary = || unsafe { (&raw const (*header).canary).read_volatile() };
    if !header.is_aligned() || canary() != !(header as usize) {
        stop(StopReason::BadPointer);
    }
    header
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_mem_free(memory: *mut u8) {
    if memory.is_null() {
        return;
    }
    stack::ensure_headroom();
    // SAFETY: the canary shows that the header is in the list, so its neighbours are live.
    unsafe {
        let header = header_of(memory);
        let AllocationHeader { previous, next, .. } = *header;
        match previous.as_mut() {
            Some(previous) => previous.next = next,
            None => ALLOCATIONS.with(|list| list.first = next),
        }
        if let Some(next) = next.as_mut() {
            next.previous = previous;
        }
        (&raw mut (*header).canary).write_volatile(0);
        system::free(header.cast());
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_mem_realloc(memory: *mut u8, size: i32) -> *mut u8 {
    let resized = advcalc_mem_alloc(size);
    if !memory.is_null() && !resized.is_null() {
        // SAFETY: both allocations are live, and no smaller than what is copied.
        unsafe {
            resized.copy_from_nonoverlapping(memory, (*header_of(memory)).size.min(size as usize));
            advcalc_mem_free(memory);
        }
    }
    resized
}

/// Returns 0, for success. This heap needs no initialisation.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_mem_init() -> i32 {
    0
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_mem_stats() {
    let mut blocks = 0;
    let mut bytes = 0;
    for_each_area(&mut |area| {
        blocks += 1;
        bytes += area.len();
    });
    stack::ensure_headroom();
    output::write(format!("heap: {bytes} bytes in {blocks} blocks\n").as_bytes());
}

pub(super) fn for_each_area(visit: &mut impl FnMut(Range<usize>)) {
    ALLOCATIONS.with(|allocations| allocations.for_each_area(visit));
}
