//! The memory of strings and tensors: blocks of equal cells, handed out by bumping a pointer
//! through the runs of cells that the last collection left unmarked.

use std::ops::Range;
use std::sync::LazyLock;

use super::allocator::try_reserve;
use super::session::{StopReason, stop};
use super::{ProgramState, collector, stack, system};

const BLOCK_SIZE: usize = 16 << 10;
/// A run counts as allocated at once, so long ones would cause needless collections.
const LONGEST_RUN: usize = 4 << 10;
/// Small enough for short-lived values to stay in the processor's cache.
const SMALLEST_ALLOWANCE: usize = 384 << 10;
const LARGEST_CELL: usize = 1 << 46;
const CLASS_COUNT: usize = class_of(LARGEST_CELL) + 1;

/// In the stress mode, every allocation starts a collection, and what that frees is overwritten.
/// A missing root then gives a wrong result at once, and not only when the timing is unlucky.
static IS_STRESSED: LazyLock<bool> =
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

const fn cell_size(class: usize) -> usize {
    match class {
        VIEW_CLASS => VIEW_SIZE,
        1..=16 => class * 16,
        _ => ((class - 1) % 8 + 9) << ((class - 1) / 8 + 3),
    }
}

struct Block {
    cells: Range<usize>,
    class: usize,
    /// One bit for each cell that the last collection reached.
    marks: [u64; BLOCK_SIZE / 16 / 64],
    /// The first cell that allocation has not yet passed since then.
    next_cell: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Clear,
    Set,
}

impl Block {
    fn is_marked(&self, cell: usize) -> bool {
        self.marks[cell / 64] >> (cell % 64) & 1 == 1
    }

    fn live_cells(&self) -> usize {
        self.marks.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The first of these cells that has this mark.
    fn find(&self, mut cells: Range<usize>, wanted: Mark) -> Option<usize> {
        while !cells.is_empty() {
            let word = self.marks[cells.start / 64];
            let matches = if wanted == Mark::Set { word } else { !word } >> (cells.start % 64);
            if matches != 0 {
                return cells.nth(matches.trailing_zeros() as usize);
            }
            cells.start = (cells.start + 1).next_multiple_of(64);
        }
        None
    }

    fn take_run(&mut self) -> Option<Range<usize>> {
        let size = cell_size(self.class);
        let count = self.cells.len() / size;
        let first = self.find(self.next_cell..count, Mark::Clear)?;
        let limit = count.min(first + if *IS_STRESSED { 1 } else { LONGEST_RUN.div_ceil(size) });
        self.next_cell = self.find(first..limit, Mark::Set).unwrap_or(limit);
        Some(self.cells.start + first * size..self.cells.start + self.next_cell * size)
    }

    fn poison_free_cells(&self) {
        let size = cell_size(self.class);
        let count = self.cells.len() / size;
        let mut end = 0;
        while let Some(first) = self.find(end..count, Mark::Clear) {
            end = self.find(first..count, Mark::Set).unwrap_or(count);
            let start = (self.cells.start + first * size) as *mut u8;
            // SAFETY: these cells lie in the block, and the last collection did not reach them.
            unsafe { start.write_bytes(POISON, (end - first) * size) };
        }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        // SAFETY: the cells came from `calloc`, and nothing reaches them any more.
        unsafe { system::free(self.cells.start as *mut u8) };
    }
}

pub(super) struct Heap {
    /// For each class, the free cells that are being handed out.
    runs: [Range<usize>; CLASS_COUNT],
    /// For each class, the indices of the blocks that may have more.
    available: [Vec<usize>; CLASS_COUNT],
    blocks: Vec<Block>,
    allocated: usize,
    /// How much may be allocated before the next collection.
    allowance: usize,
}

const EMPTY: Heap = Heap {
    runs: [const { 0..0 }; CLASS_COUNT],
    available: [const { Vec::new() }; CLASS_COUNT],
    blocks: Vec::new(),
    allocated: 0,
    allowance: SMALLEST_ALLOWANCE,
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
        let cell = self.runs[class].start;
        self.runs[class].start += cell_size(class);
        cell as *mut u8
    }

    /// Finds the next run of a class. True if its memory is new, and so holds zeros.
    #[cold]
    fn refill(&mut self, class: usize) -> bool {
        stack::ensure_room();
        if self.allocated + cell_size(class) > self.allowance || *IS_STRESSED {
            self.collect();
        }
        let mut collections_left = 2;
        loop {
            let mut is_new = false;
            let run = self.reuse(class).or_else(|| {
                is_new = true;
                self.add_block(class)?;
                self.reuse(class)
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

    fn reuse(&mut self, class: usize) -> Option<Range<usize>> {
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
        let count = (BLOCK_SIZE / cell_size(class)).max(1);
        let start =
            std::ptr::NonNull::new(system::calloc(count, cell_size(class)))?.as_ptr() as usize;
        self.available[class].push(self.blocks.len());
        let cells = start..start + count * cell_size(class);
        self.blocks.push(Block { cells, class, marks: Default::default(), next_cell: 0 });
        Some(())
    }

    fn collect(&mut self) {
        // An empty block is kept for one more round, since a loop will want it again.
        self.blocks.retain(|block| block.next_cell > 0 || block.live_cells() > 0);
        self.blocks.sort_unstable_by_key(|block| block.cells.start);
        for block in &mut self.blocks {
            block.marks = Default::default();
            block.next_cell = 0;
        }
        let lowest = self.blocks.first().map_or(0, |block| block.cells.start);
        let everything = lowest..self.blocks.last().map_or(0, |block| block.cells.end);
        let scanned = collector::for_each_root_word(|word| {
            if everything.contains(&word) {
                self.mark(word);
            }
        });
        self.runs.fill(0..0);
        self.available.iter_mut().for_each(Vec::clear);
        let mut live = 0;
        for (index, block) in self.blocks.iter().enumerate() {
            live += block.live_cells() * cell_size(block.class);
            self.available[block.class].push(index);
            if *IS_STRESSED {
                block.poison_free_cells();
            }
        }
        // In proportion to the work just done, so that collecting takes linear time overall.
        self.allocated = 0;
        self.allowance = SMALLEST_ALLOWANCE.max(live / 2 + scanned / 2);
    }

    /// Marks the cell that `address` points into, if there is one.
    fn mark(&mut self, address: usize) {
        let index = self.blocks.partition_point(|block| block.cells.end <= address);
        let Some(block) = self.blocks.get_mut(index).filter(|block| block.cells.start <= address)
        else {
            return;
        };
        let cell = (address - block.cells.start) / cell_size(block.class);
        if !block.is_marked(cell) {
            block.marks[cell / 64] |= 1 << (cell % 64);
            if block.class == VIEW_CLASS {
                // SAFETY: the word lies in the block. In a dead cell it is stale, which is harmless.
                let owner = unsafe {
                    ((block.cells.start + cell * VIEW_SIZE) as *const usize).add(2).read()
                };
                self.mark(owner);
            }
        }
    }
}

fn checked_class(size: usize) -> usize {
    if size > LARGEST_CELL { stop(StopReason::OutOfMemory) } else { class_of(size.max(1)) }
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
        let cell = heap.allocate(class);
        if !is_new {
            // SAFETY: the cell has at least `size` bytes.
            unsafe { cell.write_bytes(0, size) };
        }
        cell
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
    fn each_size_gets_the_smallest_class_that_holds_it() {
        for size in (17..70_000).chain([LARGEST_CELL - 1, LARGEST_CELL]) {
            let class = class_of(size);
            assert!(cell_size(class - 1) < size && size <= cell_size(class), "size {size}");
        }
    }
}
