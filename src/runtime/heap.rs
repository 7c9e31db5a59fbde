//! The heap for strings and tensors, with a non-moving mark-and-sweep garbage collector.
//!
//! The heap is made of blocks. A block is divided into slots of one size class, and has a mark bit
//! for each slot. Allocation bumps a pointer through a run of consecutive free slots.
//!
//! The collector is conservative: any word in a root that looks like a pointer keeps a slot alive.
//! A collection only marks, starting from the roots that `collector` finds. Sweeping is lazy: when
//! a run is used up, the allocator searches the mark bits for the next one. With the mark bits
//! `0 0 1 0 0 0 1`, it hands out slots 0 and 1, and then slots 3 to 5.

use std::ops::Range;
use std::sync::LazyLock;

use super::allocator::try_reserve;
use super::session::{StopReason, stop};
use super::{ProgramState, collector, stack, system};

const BLOCK_SIZE: usize = 16 << 10;
/// The limit on a run's size. A whole run counts as allocated as soon as it is taken, so long runs
/// would cause needless collections.
const MAX_RUN_SIZE: usize = 4 << 10;
/// The lowest collection threshold. Short-lived values of this total size fit in the CPU's cache.
const MIN_THRESHOLD: usize = 384 << 10;
const MAX_SLOT_SIZE: usize = 1 << 46;
const CLASS_COUNT: usize = class_of(MAX_SLOT_SIZE) + 1;

/// Whether every allocation starts a collection, and freed slots are overwritten with [`POISON`]. A
/// missing root then causes a wrong result at once, and not only when the timing is unlucky.
static IS_STRESS_MODE: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("ADVCALC_GC_STRESS").is_some_and(|value| !value.is_empty()));
/// The byte that fills freed slots. Eight of them read as a huge `f64`, a huge length or an invalid
/// pointer.
const POISON: u8 = 0x5A;

/// The size class of string views (see `text`). The third word of a view points to its buffer, and
/// is the only pointer inside the heap that the collector follows.
const VIEW_CLASS: usize = 0;
const VIEW_SIZE: usize = 24;

/// Returns the smallest class that fits `size` bytes. The slot sizes are the multiples of 16 up to
/// 256, and then eight sizes for each doubling: 288, 320, ..., 512, 576, and so on.
const fn class_of(size: usize) -> usize {
    if size <= 256 {
        return size.div_ceil(16);
    }
    // These sizes have the form `m << shift`, where `m` is from 9 to 16. Class 17 is `9 << 5`.
    let shift = (size - 1).ilog2() as usize - 3;
    (shift - 4) * 8 + ((size - 1) >> shift) + 1
}

const fn slot_size(class: usize) -> usize {
    match class {
        VIEW_CLASS => VIEW_SIZE,
        1..=16 => class * 16,
        _ => ((class - 1) % 8 + 9) << ((class - 1) / 8 + 3),
    }
}

/// Memory for slots of one size class. A slot larger than [`BLOCK_SIZE`] has a block to itself.
struct HeapBlock {
    addresses: Range<usize>,
    class: usize,
    /// One bit for each slot, which is set if the last collection reached the slot.
    mark_bits: [u64; BLOCK_SIZE / 16 / 64],
    /// The sweep position. The free slots before it have been handed out since the last collection.
    next_slot: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum MarkBit {
    Clear,
    Set,
}

impl HeapBlock {
    fn is_marked(&self, slot: usize) -> bool {
        self.mark_bits[slot / 64] >> (slot % 64) & 1 == 1
    }

    fn live_slots(&self) -> usize {
        self.mark_bits.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Returns the first of `slots` whose mark bit is `wanted`, testing up to 64 bits at a time.
    fn find(&self, mut slots: Range<usize>, wanted: MarkBit) -> Option<usize> {
        while !slots.is_empty() {
            let word = self.mark_bits[slots.start / 64];
            let matches = if wanted == MarkBit::Set { word } else { !word } >> (slots.start % 64);
            if matches != 0 {
                return slots.nth(matches.trailing_zeros() as usize);
            }
            slots.start = (slots.start + 1).next_multiple_of(64);
        }
        None
    }

    /// Sweeps to the next run of unmarked slots, and returns its addresses.
    fn take_run(&mut self) -> Option<Range<usize>> {
        let size = slot_size(self.class);
        let count = self.addresses.len() / size;
        let first = self.find(self.next_slot..count, MarkBit::Clear)?;
        let limit =
            count.min(first + if *IS_STRESS_MODE { 1 } else { MAX_RUN_SIZE.div_ceil(size) });
        self.next_slot = self.find(first..limit, MarkBit::Set).unwrap_or(limit);
        Some(self.addresses.start + first * size..self.addresses.start + self.next_slot * size)
    }

    fn poison_free_slots(&self) {
        let size = slot_size(self.class);
        let count = self.addresses.len() / size;
        let mut end = 0;
        while let Some(first) = self.find(end..count, MarkBit::Clear) {
            end = self.find(first..count, MarkBit::Set).unwrap_or(count);
            let start = (self.addresses.start + first * size) as *mut u8;
            // SAFETY: these slots lie in the block, and the last collection did not reach them.
            unsafe { start.write_bytes(POISON, (end - first) * size) };
        }
    }
}

impl Drop for HeapBlock {
    fn drop(&mut self) {
        // SAFETY: the slots came from `calloc`, and nothing reaches them any more.
        unsafe { system::free(self.addresses.start as *mut u8) };
    }
}

pub(super) struct Heap {
    /// The addresses of the free slots that are being handed out, for each size class.
    runs: [Range<usize>; CLASS_COUNT],
    /// The indices of the blocks that may have more free slots, for each size class.
    available: [Vec<usize>; CLASS_COUNT],
    blocks: Vec<HeapBlock>,
    /// The total size of the runs that have been taken since the last collection.
    allocated: usize,
    /// The number of bytes that may be allocated between the last collection and the next.
    threshold: usize,
}

const EMPTY: Heap = Heap {
    runs: [const { 0..0 }; CLASS_COUNT],
    available: [const { Vec::new() }; CLASS_COUNT],
    blocks: Vec::new(),
    allocated: 0,
    threshold: MIN_THRESHOLD,
};
pub(super) static HEAP: ProgramState<Heap> = ProgramState::new(EMPTY);

impl Default for Heap {
    fn default() -> Self {
        EMPTY
    }
}

impl Heap {
    #[inline(always)]
    fn allocate(&mut self, class: usize) -> *mut u8 {
        if self.runs[class].is_empty() {
            self.refill(class);
        }
        let slot = self.runs[class].start;
        self.runs[class].start += slot_size(class);
        slot as *mut u8
    }

    /// Finds the next run for a size class, collecting first if the threshold has been reached.
    /// Returns whether the run is in a new block, and so contains only zeros.
    #[cold]
    fn refill(&mut self, class: usize) -> bool {
        stack::ensure_headroom();
        if self.allocated + slot_size(class) > self.threshold || *IS_STRESS_MODE {
            self.collect();
        }
        let mut collections_left = 2;
        loop {
            let mut is_new = false;
            let run = self.take_free_run(class).or_else(|| {
                is_new = true;
                self.add_block(class)?;
                self.take_free_run(class)
            });
            if let Some(run) = run {
                self.allocated += run.len();
                self.runs[class] = run;
                return is_new;
            }
            if collections_left == 0 {
                stop(StopReason::OutOfMemory);
            }
            // There is no memory for a new block. One collection finds the empty blocks, and a
            // second one returns them to the system.
            collections_left -= 1;
            self.collect();
        }
    }

    fn take_free_run(&mut self, class: usize) -> Option<Range<usize>> {
        loop {
            if let Some(run) = self.blocks[*self.available[class].last()?].take_run() {
                return Some(run);
            }
            self.available[class].pop();
        }
    }

    fn add_block(&mut self, class: usize) -> Option<()> {
        try_reserve(&mut self.blocks, 1).ok()?;
        try_reserve(&mut self.available[class], 1).ok()?;
        let count = (BLOCK_SIZE / slot_size(class)).max(1);
        let start =
            std::ptr::NonNull::new(system::calloc(count, slot_size(class)))?.as_ptr() as usize;
        self.available[class].push(self.blocks.len());
        let addresses = start..start + count * slot_size(class);
        self.blocks.push(HeapBlock {
            addresses,
            class,
            mark_bits: Default::default(),
            next_slot: 0,
        });
        Some(())
    }

    /// Marks every reachable slot, and restarts the lazy sweep.
    fn collect(&mut self) {
        // Free the blocks that were empty at the last collection and have not been used since. The
        // delay saves a loop from freeing and allocating the same blocks over and over.
        self.blocks.retain(|block| block.next_slot > 0 || block.live_slots() > 0);
        // `mark` finds a block by binary search.
        self.blocks.sort_unstable_by_key(|block| block.addresses.start);
        for block in &mut self.blocks {
            block.mark_bits = Default::default();
            block.next_slot = 0;
        }
        let lowest = self.blocks.first().map_or(0, |block| block.addresses.start);
        let heap_range = lowest..self.blocks.last().map_or(0, |block| block.addresses.end);
        let scanned = collector::for_each_root_word(|word| {
            if heap_range.contains(&word) {
                self.mark(word);
            }
        });
        // Drop the current runs, whose unused slots the sweep will find again.
        self.runs.fill(0..0);
        self.available.iter_mut().for_each(Vec::clear);
        let mut live = 0;
        for (index, block) in self.blocks.iter().enumerate() {
            live += block.live_slots() * slot_size(block.class);
            self.available[block.class].push(index);
            if *IS_STRESS_MODE {
                block.poison_free_slots();
            }
        }
        // The threshold grows with the bytes that this collection had to visit, which are the live
        // slots and the roots. This keeps the total time of all collections linear.
        self.allocated = 0;
        self.threshold = MIN_THRESHOLD.max(live / 2 + scanned / 2);
    }

    /// Marks the slot that `address` points into, if there is one. Interior pointers count too.
    fn mark(&mut self, address: usize) {
        let index = self.blocks.partition_point(|block| block.addresses.end <= address);
        let Some(block) =
            self.blocks.get_mut(index).filter(|block| block.addresses.start <= address)
        else {
            return;
        };
        let slot = (address - block.addresses.start) / slot_size(block.class);
        if !block.is_marked(slot) {
            block.mark_bits[slot / 64] |= 1 << (slot % 64);
            if block.class == VIEW_CLASS {
                // SAFETY: the word lies in the block. If the root only looked like a pointer, the
                // slot may be free and the word stale. That is harmless, because `mark` accepts any
                // address.
                let owner = unsafe {
                    ((block.addresses.start + slot * VIEW_SIZE) as *const usize).add(2).read()
                };
                self.mark(owner);
            }
        }
    }
}

fn checked_class(size: usize) -> usize {
    if size > MAX_SLOT_SIZE { stop(StopReason::OutOfMemory) } else { class_of(size.max(1)) }
}

/// Allocates at least `size` bytes, aligned to 16. They live as long as any root points into them.
#[inline(always)]
pub(super) fn allocate(size: usize) -> *mut u8 {
    HEAP.with(|heap| heap.allocate(checked_class(size)))
}

pub(super) fn allocate_zeroed(size: usize) -> *mut u8 {
    let class = checked_class(size);
    HEAP.with(|heap| {
        // A new block is already zeroed. Pages that are never touched then cost no memory.
        let is_new = heap.runs[class].is_empty() && heap.refill(class);
        let slot = heap.allocate(class);
        if !is_new {
            // SAFETY: the slot has at least `size` bytes.
            unsafe { slot.write_bytes(0, size) };
        }
        slot
    })
}

/// Allocates three words for a string view. The third word keeps the slot it points into alive.
#[inline(always)]
pub(super) fn allocate_view() -> *mut u8 {
    HEAP.with(|heap| heap.allocate(VIEW_CLASS))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_size_gets_the_smallest_class_that_it_fits_in() {
        for size in (17..70_000).chain([MAX_SLOT_SIZE - 1, MAX_SLOT_SIZE]) {
            let class = class_of(size);
            assert!(slot_size(class - 1) < size && size <= slot_size(class), "size {size}");
        }
    }
}
