//! The memory of strings and tensors: blocks of equal cells, handed out by bumping a pointer
//! through the runs of cells that the last collection left unmarked.

use std::ops::Range;
use std::sync::LazyLock;

use super::allocator::try_reserve;
use super::session::{StopReason, stop};
use super::{ProgramState, collector, stack, system};

const BLOCK_SIZE: usize = 16 << 10;
/// A run counts as allocated at once, so long ones would cause needless collections.
const MAX_RUN_SIZE: usize = 4 << 10;
/// Small enough for short-lived values to stay in the processor's cache.
const MIN_THRESHOLD: usize = 384 << 10;
const MAX_SLOT_SIZE: usize = 1 << 46;
const CLASS_COUNT: usize = class_of(MAX_SLOT_SIZE) + 1;

/// In the stress mode, every allocation starts a collection, and what that frees is overwritten.
/// A missing root then gives a wrong result at once, and not only when the timing is unlucky.
static IS_STRESS_MODE: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("ADVCALC_GC_STRESS").is_some_and(|value| !value.is_empty()));
/// Eight of these are a huge real, a huge length and a wild pointer.
const POISON: u8 = 0x5A;

/// The class of cells that keep another cell alive, whose address is their third word.
const VIEW_CLASS: usize = 0;
const VIEW_SIZE: usize = 24;

/// Sizes go up in steps of 16 to 256, then in eight steps for each doubling.
const fn class_of(size: usize) -> usize {
    if size <= 256 {
        return size.div_ceil(16);
    }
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

struct HeapBlock {
    slots: Range<usize>,
    class: usize,
    /// One bit for each cell that the last collection reached.
    mark_bits: [u64; BLOCK_SIZE / 16 / 64],
    /// The first cell that allocation has not yet passed since then.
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

    /// The first of these cells that has this mark.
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

    fn take_run(&mut self) -> Option<Range<usize>> {
        let size = slot_size(self.class);
        let count = self.slots.len() / size;
        let first = self.find(self.next_slot..count, MarkBit::Clear)?;
        let limit =
            count.min(first + if *IS_STRESS_MODE { 1 } else { MAX_RUN_SIZE.div_ceil(size) });
        self.next_slot = self.find(first..limit, MarkBit::Set).unwrap_or(limit);
        Some(self.slots.start + first * size..self.slots.start + self.next_slot * size)
    }

    fn poison_free_slots(&self) {
        let size = slot_size(self.class);
        let count = self.slots.len() / size;
        let mut end = 0;
        while let Some(first) = self.find(end..count, MarkBit::Clear) {
            end = self.find(first..count, MarkBit::Set).unwrap_or(count);
            let start = (self.slots.start + first * size) as *mut u8;
            // SAFETY: these cells lie in the block, and the last collection did not reach them.
            unsafe { start.write_bytes(POISON, (end - first) * size) };
        }
    }
}

impl Drop for HeapBlock {
    fn drop(&mut self) {
        // SAFETY: the cells came from `calloc`, and nothing reaches them any more.
        unsafe { system::free(self.slots.start as *mut u8) };
    }
}

pub(super) struct Heap {
    /// For each class, the free cells that are being handed out.
    runs: [Range<usize>; CLASS_COUNT],
    /// For each class, the indices of the blocks that may have more.
    available: [Vec<usize>; CLASS_COUNT],
    blocks: Vec<HeapBlock>,
    allocated: usize,
    /// How much may be allocated before the next collection.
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

    /// Finds the next run of a class. True if its memory is new, and so holds zeros.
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
            // The first empties blocks, and the second gives them back to the system.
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
        let slots = start..start + count * slot_size(class);
        self.blocks.push(HeapBlock { slots, class, mark_bits: Default::default(), next_slot: 0 });
        Some(())
    }

    fn collect(&mut self) {
        // An empty block is kept for one more round, since a loop will want it again.
        self.blocks.retain(|block| block.next_slot > 0 || block.live_slots() > 0);
        self.blocks.sort_unstable_by_key(|block| block.slots.start);
        for block in &mut self.blocks {
            block.mark_bits = Default::default();
            block.next_slot = 0;
        }
        let lowest = self.blocks.first().map_or(0, |block| block.slots.start);
        let heap_range = lowest..self.blocks.last().map_or(0, |block| block.slots.end);
        let scanned = collector::for_each_root_word(|word| {
            if heap_range.contains(&word) {
                self.mark(word);
            }
        });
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
        // In proportion to the work just done, so that collecting takes linear time overall.
        self.allocated = 0;
        self.threshold = MIN_THRESHOLD.max(live / 2 + scanned / 2);
    }

    /// Marks the cell that `address` points into, if there is one.
    fn mark(&mut self, address: usize) {
        let index = self.blocks.partition_point(|block| block.slots.end <= address);
        let Some(block) = self.blocks.get_mut(index).filter(|block| block.slots.start <= address)
        else {
            return;
        };
        let slot = (address - block.slots.start) / slot_size(block.class);
        if !block.is_marked(slot) {
            block.mark_bits[slot / 64] |= 1 << (slot % 64);
            if block.class == VIEW_CLASS {
                // SAFETY: the word lies in the block. In a dead cell it is stale, which is harmless.
                let owner = unsafe {
                    ((block.slots.start + slot * VIEW_SIZE) as *const usize).add(2).read()
                };
                self.mark(owner);
            }
        }
    }
}

fn checked_class(size: usize) -> usize {
    if size > MAX_SLOT_SIZE { stop(StopReason::OutOfMemory) } else { class_of(size.max(1)) }
}

/// At least `size` bytes, aligned to 16, which live as long as any root points into them.
#[inline(always)]
pub(super) fn allocate(size: usize) -> *mut u8 {
    HEAP.with(|heap| heap.allocate(checked_class(size)))
}

pub(super) fn allocate_zeroed(size: usize) -> *mut u8 {
    let class = checked_class(size);
    HEAP.with(|heap| {
        // Leaving new memory alone means that pages which are never used cost nothing.
        let is_new = heap.runs[class].is_empty() && heap.refill(class);
        let slot = heap.allocate(class);
        if !is_new {
            // SAFETY: the cell has at least `size` bytes.
            unsafe { slot.write_bytes(0, size) };
        }
        slot
    })
}

/// Three words, of which the last keeps what it points into alive.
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
