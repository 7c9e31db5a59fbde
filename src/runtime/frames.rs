//! Room that lasts until a function returns. Cranelift has no dynamic `alloca`, so it is taken
//! from a second stack, made of chunks.

use std::ops::Range;

use super::session::{StopReason, stop};
use super::{ProgramState, stack, system};

const CHUNK_SIZE: usize = 256 << 10;
/// A loop that reserves without end must fail before the machine does.
const MAX_BYTES: usize = 8 << 30;

struct Chunk {
    memory: *mut u8,
    size: usize,
    /// The height of the whole stack at this chunk's start.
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
    /// Saves allocating again when a function on a chunk's edge is called in a loop.
    spare: Option<Chunk>,
}

pub(super) static FRAMES: ProgramState<Frames> =
    ProgramState::new(Frames { chunks: Vec::new(), spare: None });

impl Frames {
    fn height(&self) -> usize {
        self.chunks.last().map_or(0, |chunk| chunk.base + chunk.used)
    }
}

/// The room holds zeros, so that every route gives the same answer.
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

pub(super) fn for_each_area(visit: &mut impl FnMut(Range<usize>)) {
    FRAMES.with(|frames| {
        frames
            .chunks
            .iter()
            .for_each(|chunk| visit(chunk.memory as usize..chunk.memory as usize + chunk.used));
    });
}
