//! The matrix product that implements UDF's tensor contraction, `**`.
//!
//! This is a blocked, packed multiplication in the style of GotoBLAS. The depth is the dimension
//! that the operands share, and a step is one index along it. The kernel computes a tile, a small
//! rectangle of the result, in registers. It reads a strip of each operand: the left one's rows and
//! the right one's columns for that tile, packed in the order in which it reads them. Every sum
//! adds its terms in increasing order of depth, so the result does not depend on the blocking or on
//! the number of threads.

use std::sync::{Mutex, OnceLock, PoisonError};
use std::thread;

use super::kernels::{Kernels, LeftStep, RightStep, TILE_COLUMNS, TILE_ROWS, WIDE_TILE_COLUMNS};
use super::limits::allows_threads;

/// The block sizes in cells, which keep a left strip in the L1 cache and a right block in the L2
/// cache.
const BLOCK_DEPTH: usize = 256;
const BLOCK_COLUMNS: usize = 128;
const BLOCK_ROWS: usize = 96 * TILE_ROWS;
/// The number of multiplications up to which advcalc may unroll a product instead of calling this
/// code. The kernels may use fused multiply-add, which rounds differently, so such a product avoids
/// them. Otherwise its result would depend on whether it was unrolled.
const MAX_UNFUSED_PRODUCT: usize = 256;
/// The number of multiplications that makes it worth starting one more thread.
const WORK_PER_THREAD: usize = 3 << 20;

/// One thread's packed blocks, kept between calls because fresh pages are slow.
#[derive(Default)]
pub(super) struct Workspace {
    left: Vec<LeftStep>,
    right: Vec<RightStep>,
}

/// Multiplies row-major matrices. `left` has `depth` columns, and `right` has `depth` rows.
pub(super) fn multiply(
    left: &[f64],
    right: &[f64],
    result: &mut [f64],
    depth: usize,
    workspaces: &mut Vec<Workspace>,
) {
    let rows = left.len() / depth;
    let columns = right.len() / depth;
    // Packing would cost more than it saves on a thin or a small product.
    if rows < 4 || columns < 4 || rows * depth * columns <= MAX_UNFUSED_PRODUCT {
        return multiply_thin(left, right, result, depth);
    }
    static CORES: OnceLock<usize> = OnceLock::new();
    let cores =
        || thread::available_parallelism().ok().filter(|_| allows_threads()).map_or(1, usize::from);
    let threads = match rows * depth * columns / WORK_PER_THREAD {
        0 | 1 => 1,
        wanted => wanted.min(*CORES.get_or_init(cores)),
    };
    if workspaces.len() < threads {
        workspaces.resize_with(threads, Workspace::default);
    }
    // The result's rows are split into parts, and each thread takes the next part that is left.
    let part_rows = rows.div_ceil(threads).next_multiple_of(TILE_ROWS).min(BLOCK_ROWS);
    let parts =
        Mutex::new(left.chunks(part_rows * depth).zip(result.chunks_mut(part_rows * columns)));
    let next_part = || parts.lock().unwrap_or_else(PoisonError::into_inner).next();
    let work = |workspace: &mut Workspace| {
        while let Some((left, result)) = next_part() {
            workspace.multiply(left, right, result, depth, Kernels::best());
        }
    };
    let (own, others) = workspaces[..threads].split_at_mut(1);
    if others.is_empty() {
        return work(&mut own[0]);
    }
    thread::scope(|scope| {
        for workspace in others {
            // If a thread cannot start, the others take its parts.
            let _ = thread::Builder::new().spawn_scoped(scope, || work(workspace));
        }
        work(&mut own[0]);
    });
}

/// Multiplies without packing, for a small product or one with few rows or columns.
fn multiply_thin(left: &[f64], right: &[f64], result: &mut [f64], depth: usize) {
    let columns = right.len() / depth;
    for (row, sums) in left.chunks_exact(depth).zip(result.chunks_exact_mut(columns)) {
        if let [sum] = sums {
            *sum = row.iter().zip(right).fold(0.0, |sum, (left, right)| sum + left * right);
            continue;
        }
        sums.fill(0.0);
        for (factor, terms) in row.iter().zip(right.chunks_exact(columns)) {
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
        }
    }
}

impl Workspace {
    fn multiply(
        &mut self,
        left: &[f64],
        right: &[f64],
        result: &mut [f64],
        depth: usize,
        kernels: Kernels,
    ) {
        let rows = left.len() / depth;
        let columns = right.len() / depth;
        // The operands are packed block by block, so that each block stays in the cache while it is
        // used. The first block of the depth overwrites the result, and the later ones add to it.
        for first_step in (0..depth).step_by(BLOCK_DEPTH) {
            let steps = BLOCK_DEPTH.min(depth - first_step);
            self.pack_left(&left[first_step..], depth, rows, steps);
            for first_column in (0..columns).step_by(BLOCK_COLUMNS) {
                let width = BLOCK_COLUMNS.min(columns - first_column);
                self.pack_right(
                    &right[first_step * columns + first_column..],
                    columns,
                    width,
                    steps,
                );
                for (row, left) in (0..rows).step_by(TILE_ROWS).zip(self.left.chunks(steps)) {
                    let tiles = &mut result[row * columns + first_column..];
                    let size = (TILE_ROWS.min(rows - row), width);
                    self.multiply_strip(left, tiles, columns, size, first_step == 0, kernels);
                }
            }
        }
    }

    /// Multiplies one strip of the left operand by the whole packed block of the right operand.
    fn multiply_strip(
        &self,
        left: &[LeftStep],
        tiles: &mut [f64],
        stride: usize,
        (height, width): (usize, usize),
        overwrite: bool,
        kernels: Kernels,
    ) {
        let mut column = 0;
        while column < width {
            let right = &self.right[column / TILE_COLUMNS * left.len()..];
            let tile = &mut tiles[column..];
            let wide =
                kernels.wide.filter(|_| height == TILE_ROWS && width - column >= WIDE_TILE_COLUMNS);
            let kernel = wide.unwrap_or(kernels.narrow);
            // SAFETY: the caller chose kernels that this processor has.
            let run =
                |tile: &mut [f64], stride| unsafe { kernel(left, right, tile, stride, overwrite) };
            match (height, TILE_COLUMNS.min(width - column)) {
                (TILE_ROWS, TILE_COLUMNS) => run(tile, stride),
                size => with_whole_tile(tile, stride, size, run),
            }
            column += if wide.is_some() { WIDE_TILE_COLUMNS } else { TILE_COLUMNS };
        }
    }

    /// Packs strips of `TILE_ROWS` rows. Copies of the last row pad the last strip, and their sums
    /// are discarded.
    fn pack_left(&mut self, block: &[f64], stride: usize, rows: usize, steps: usize) {
        self.left.clear();
        for first in (0..rows).step_by(TILE_ROWS) {
            let strip: [_; TILE_ROWS] =
                std::array::from_fn(|row| &block[(first + row).min(rows - 1) * stride..][..steps]);
            self.left.extend((0..steps).map(|step| std::array::from_fn(|row| strip[row][step])));
        }
    }

    fn pack_right(&mut self, block: &[f64], stride: usize, width: usize, steps: usize) {
        self.right.resize(width.div_ceil(TILE_COLUMNS) * steps, RightStep::default());
        // Copy a few rows at a time, so that reads and writes both run along cache lines.
        for first_step in (0..steps).step_by(8) {
            for (strip, column) in
                self.right.chunks_mut(steps).zip((0..width).step_by(TILE_COLUMNS))
            {
                for step in first_step..steps.min(first_step + 8) {
                    let cells = &block[step * stride..][column..width];
                    match cells.first_chunk() {
                        Some(whole) => strip[step].0 = *whole,
                        None => strip[step].0[..cells.len()].copy_from_slice(cells),
                    }
                }
            }
        }
    }
}

/// Runs a kernel on a partial tile at the edge of the matrix, by way of a full-size copy.
fn with_whole_tile(
    tile: &mut [f64],
    stride: usize,
    (rows, columns): (usize, usize),
    run: impl Fn(&mut [f64], usize),
) {
    let mut whole = [[0.0; TILE_COLUMNS]; TILE_ROWS];
    for (copy, row) in whole[..rows].iter_mut().zip(tile.chunks(stride)) {
        copy[..columns].copy_from_slice(&row[..columns]);
    }
    run(whole.as_flattened_mut(), TILE_COLUMNS);
    for (copy, row) in whole[..rows].iter().zip(tile.chunks_mut(stride)) {
        row[..columns].copy_from_slice(&copy[..columns]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_agrees_with_a_naive_loop_on_ragged_sizes() {
        let sizes = [
            (1, 9, 1),
            (2, 7, 30),
            (30, 7, 3),
            (4, 1, 4),
            (6, 8, 8),
            (7, 257, 9),
            (13, 600, 131),
            (601, 70, 263),
        ];
        let mut workspaces = Vec::new();
        for (rows, depth, columns) in sizes {
            // The cells are small integers, so that fused and separate rounding produce the same
            // sums.
            let left: Vec<f64> =
                (0..rows * depth).map(|index| (index * 7 % 23) as f64 - 11.0).collect();
            let right: Vec<f64> =
                (0..depth * columns).map(|index| (index * 5 % 19) as f64 - 9.0).collect();
            let cell = |index: usize| {
                (0..depth)
                    .map(|step| {
                        left[index / columns * depth + step]
                            * right[step * columns + index % columns]
                    })
                    .sum()
            };
            let expected: Vec<f64> = (0..rows * columns).map(cell).collect();

            let mut result = vec![f64::NAN; rows * columns];
            multiply(&left, &right, &mut result, depth, &mut workspaces);
            assert!(result == expected, "{rows}×{depth}×{columns}");

            result.fill(f64::NAN);
            Workspace::default().multiply(&left, &right, &mut result, depth, Kernels::PORTABLE);
            assert!(result == expected, "portable, {rows}×{depth}×{columns}");
        }
    }
}
