//! Dynamic allocations that last until the calling function returns. Cranelift has no dynamic
//! `alloca`, so they come from a second stack, which is made of chunks. A function saves that
//! stack's height (the number of bytes in use) with [`advcalc_frame_mark`], and restores it with
//! [`advcalc_frame_release`].

use std::ops::Range;

use super::session::{StopReason, stop};
use super::{ProgramState, stack, system};

const CHUNK_SIZE: usize = 256 << 10;
/// The limit on the stack's height, which stops an endless loop before it exhausts the machine.
const MAX_BYTES: usize = 8 << 30;

struct Chunk {
    memory: *mut u8,
    size: usize,
    /// The number of bytes in use in all earlier chunks.
    base: usize,
    used: usize,
}

impl Drop for Chunk {
    fn drop(&mut self) {
        // SAFETY: the memory came from `calloc`, and the functions that used it have returned.
        unsafe { system::free(self.memory) };
    }
}

#[derive(Default)]
pub(super) struct Frames {
    chunks: Vec<Chunk>,
    /// The last chunk to be released. Keeping it saves an allocation on each call when a loop calls
    /// a function whose reservation crosses into a new chunk.
    spare: Option<Chunk>,
}

pub(super) static FRAMES: ProgramState<Frames> =
    ProgramState::new(Frames { chunks: Vec::new(), spare: None });

impl Frames {
    fn height(&self) -> usize {
        self.chunks.last().map_or(0, |chunk| chunk.base + chunk.used)
    }
}

/// Reserves `size` bytes. They are zeroed, so that a program has the same result on every back end.
#[unsafe(no_mangle)]
pub extern "C" fn advcalc_frame_reserve(size: usize) -> *mut u8 {
    let size = size.max(1).next_multiple_of(16);
    FRAMES.with(|frames| {
        if frames.height() + size > MAX_BYTES {
            stop(StopReason::OutOfMemory);
        }
        let mut is_new = false;
        if frames.chunks.last().is_none_or(|chunk| chunk.size - chunk.used < size) {
            stack::ensure_headroom();
            let base = frames.height();
            let mut chunk =
                frames.spare.take().filter(|spare| spare.size >= size).unwrap_or_else(|| {
                    is_new = true;
                    let size = size.max(CHUNK_SIZE);
                    Chunk { memory: system::calloc(size, 1), size, base, used: 0 }
                });
            if chunk.memory.is_null() {
                stop(StopReason::OutOfMemory);
            }
            chunk.base = base;
            chunk.used = 0;
            frames.chunks.push(chunk);
        }
        let last = frames.chunks.len() - 1;
        let chunk = &mut frames.chunks[last];
        let space = chunk.memory.wrapping_add(chunk.used);
        chunk.used += size;
        if !is_new {
            // SAFETY: the chunk had `size` bytes left.
            unsafe { space.write_bytes(0, size) };
        }
        space
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_frame_mark() -> usize {
    FRAMES.with(|frames| frames.height())
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_frame_release(mark: usize) {
    FRAMES.with(|frames| {
        while let Some(chunk) = frames.chunks.pop_if(|chunk| chunk.base >= mark) {
            frames.spare = Some(chunk);
        }
        if let Some(chunk) = frames.chunks.last_mut() {
            chunk.used = mark - chunk.base;
        }
    });
}

/// Calls `visit` on the used part of each chunk, which the collector scans for roots.
pub(super) fn for_each_area(visit: &mut impl FnMut(Range<usize>)) {
    FRAMES.with(|frames| {
        frames
            .chunks
            .iter()
            .for_each(|chunk| visit(chunk.memory as usize..chunk.memory as usize + chunk.used));
    });
}
