//! Tests whether memory can be accessed, without stopping the program if it cannot. A *probe* makes
//! the access, and the handler in `signals` resumes it after a segmentation fault.
//!
//! A vector loop runs all arms of an `if` at once, so a segmentation fault in it could not be
//! traced to an arm that the program really takes. The code before the loop therefore probes the
//! memory first, and runs the scalar loop instead if an access would fail.

use std::arch::asm;
use std::sync::atomic::AtomicUsize;

/// The smallest page size of any supported system.
const PAGE_SIZE: usize = 4 << 10;

/// The address at which the signal handler resumes a failed probe, or 0 outside a probe.
pub(super) static RESUME_ADDRESS: AtomicUsize = AtomicUsize::new(0);

/// Returns whether the bytes `first..=first + span` are readable, and writable if `for_writing`.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_is_accessible(first: usize, span: usize, for_writing: bool) -> bool {
    let is_accessible = |distance| probe(first.wrapping_add(distance), for_writing);
    (0..span).step_by(PAGE_SIZE).all(is_accessible) && is_accessible(span)
}

/// Reads one byte and, if `for_writing`, writes it back. Returns whether that succeeded.
fn probe(address: usize, for_writing: bool) -> bool {
    let mut has_succeeded = 0usize;
    // SAFETY: the byte keeps its value. After a failed access, the signal handler resumes at label
    // 3 with the registers as they were.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(
            "lea {scratch}, [rip + 3f]",
            "mov [{resume_address}], {scratch}",
            "movzx {scratch:e}, byte ptr [{address}]",
            "test {for_writing}, {for_writing}",
            "jz 2f",
            "mov [{address}], {scratch:l}",
            "2: mov {has_succeeded}, 1",
            "3: mov qword ptr [{resume_address}], 0",
            resume_address = in(reg) RESUME_ADDRESS.as_ptr(),
            address = in(reg) address,
            for_writing = in(reg) usize::from(for_writing),
            has_succeeded = inout(reg) has_succeeded,
            scratch = out(reg) _,
            options(nostack)
        );
        #[cfg(target_arch = "aarch64")]
        asm!(
            "adr {scratch}, 3f",
            "str {scratch}, [{resume_address}]",
            "ldrb {scratch:w}, [{address}]",
            "cbz {for_writing}, 2f",
            "strb {scratch:w}, [{address}]",
            "2: mov {has_succeeded}, 1",
            "3: str xzr, [{resume_address}]",
            resume_address = in(reg) RESUME_ADDRESS.as_ptr(),
            address = in(reg) address,
            for_writing = in(reg) usize::from(for_writing),
            has_succeeded = inout(reg) has_succeeded,
            scratch = out(reg) _,
            options(nostack)
        );
    }
    has_succeeded == 1
}
