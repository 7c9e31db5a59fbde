//! The micro-kernels of the matrix product: its innermost loop, for each kind of processor.
//! `contraction` defines tiles, strips and steps.

/// The height of a tile. A tile of 6 × 8 sums fills twelve of the sixteen AVX registers, which have
/// four sums each.
pub(super) const TILE_ROWS: usize = 6;
pub(super) const TILE_COLUMNS: usize = 8;
/// The number of tiles that the wide kernel computes at once. An AVX-512 register has one row of a
/// tile, so four tiles fill 24 of the 32 registers.
const TILES_IN_WIDE: usize = 4;
pub(super) const WIDE_TILE_COLUMNS: usize = TILES_IN_WIDE * TILE_COLUMNS;

/// One column of a packed strip of the left operand. A `RightStep` is one row of a right strip.
pub(super) type LeftStep = [f64; TILE_ROWS];
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct RightStep(pub [f64; TILE_COLUMNS]);

/// A function that adds the product of a left strip and a right strip to a tile. A wide kernel does
/// so for several consecutive right strips and tiles. The last three arguments are the matrix that
/// starts with the tile, the matrix's row stride, and whether to overwrite the tile instead of
/// adding to it.
type Kernel = unsafe fn(&[LeftStep], &[RightStep], &mut [f64], usize, bool);

#[derive(Clone, Copy)]
pub(super) struct Kernels {
    pub narrow: Kernel,
    /// A kernel for several tiles at once, which rounds exactly as the narrow kernel does.
    pub wide: Option<Kernel>,
}

impl Kernels {
    pub const PORTABLE: Self = Self { narrow: portable_kernel, wide: None };

    pub fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            let wide = is_x86_feature_detected!("avx512f").then_some(avx512_kernel as Kernel);
            return Self { narrow: avx2_kernel, wide };
        }
        Self::PORTABLE
    }
}

fn portable_kernel(
    left: &[LeftStep],
    right: &[RightStep],
    tile: &mut [f64],
    stride: usize,
    overwrite: bool,
) {
    for row in 0..TILE_ROWS {
        let cells = &mut tile[row * stride..][..TILE_COLUMNS];
        let mut sums: [f64; TILE_COLUMNS] =
            std::array::from_fn(|column| if overwrite { 0.0 } else { cells[column] });
        for (factors, terms) in left.iter().zip(right) {
            sums.iter_mut().zip(terms.0).for_each(|(sum, term)| *sum += factors[row] * term);
        }
        cells.copy_from_slice(&sums);
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn avx2_kernel(
    left: &[LeftStep],
    right: &[RightStep],
    tile: &mut [f64],
    stride: usize,
    overwrite: bool,
) {
    use std::arch::x86_64::{
        _MM_HINT_T1, _mm_prefetch, _mm256_fmadd_pd, _mm256_load_pd, _mm256_loadu_pd,
        _mm256_set1_pd, _mm256_setzero_pd, _mm256_storeu_pd,
    };
    let tile = tile[..(TILE_ROWS - 1) * stride + TILE_COLUMNS].as_mut_ptr();
    let mut sums = [[_mm256_setzero_pd(); 2]; TILE_ROWS];
    // SAFETY: the slicing above shows that the tile lies in the matrix, and each step has two
    // vectors. A prefetch may name any address.
    unsafe {
        for (row, sums) in sums.iter_mut().enumerate() {
            let cells = tile.add(row * stride);
            _mm_prefetch::<_MM_HINT_T1>(cells.wrapping_add(2 * TILE_COLUMNS - 1).cast());
            if !overwrite {
                *sums = [_mm256_loadu_pd(cells), _mm256_loadu_pd(cells.add(4))];
            }
        }
        for (factors, terms) in left.iter().zip(right) {
            let terms = [_mm256_load_pd(terms.0.as_ptr()), _mm256_load_pd(terms.0.as_ptr().add(4))];
            for (sums, &factor) in sums.iter_mut().zip(factors) {
                let factor = _mm256_set1_pd(factor);
                *sums = [
                    _mm256_fmadd_pd(factor, terms[0], sums[0]),
                    _mm256_fmadd_pd(factor, terms[1], sums[1]),
                ];
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            _mm256_storeu_pd(tile.add(row * stride), sums[0]);
            _mm256_storeu_pd(tile.add(row * stride + 4), sums[1]);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn avx512_kernel(
    left: &[LeftStep],
    right: &[RightStep],
    tile: &mut [f64],
    stride: usize,
    overwrite: bool,
) {
    use std::arch::x86_64::{
        _MM_HINT_T1, _mm_prefetch, _mm512_fmadd_pd, _mm512_load_pd, _mm512_loadu_pd,
        _mm512_set1_pd, _mm512_setzero_pd, _mm512_storeu_pd,
    };
    let strips: [_; TILES_IN_WIDE] =
        std::array::from_fn(|strip| &right[strip * left.len()..][..left.len()]);
    let tile = tile[..(TILE_ROWS - 1) * stride + WIDE_TILE_COLUMNS].as_mut_ptr();
    let cells = |row: usize, strip: usize| tile.wrapping_add(row * stride + strip * TILE_COLUMNS);
    let mut sums = [[_mm512_setzero_pd(); TILES_IN_WIDE]; TILE_ROWS];
    // SAFETY: the slicing above shows that the tile lies in the matrix, and each step is one
    // aligned vector. A prefetch may name any address.
    unsafe {
        for (row, sums) in sums.iter_mut().enumerate() {
            for (strip, sum) in sums.iter_mut().enumerate() {
                _mm_prefetch::<_MM_HINT_T1>(cells(row, strip + TILES_IN_WIDE).cast());
                if !overwrite {
                    *sum = _mm512_loadu_pd(cells(row, strip));
                }
            }
        }
        for (step, factors) in left.iter().enumerate() {
            let terms = strips.map(|strip| _mm512_load_pd(strip[step].0.as_ptr()));
            for (sums, &factor) in sums.iter_mut().zip(factors) {
                for (sum, &term) in sums.iter_mut().zip(&terms) {
                    *sum = _mm512_fmadd_pd(_mm512_set1_pd(factor), term, *sum);
                }
            }
        }
        for (row, sums) in sums.iter().enumerate() {
            for (strip, &sum) in sums.iter().enumerate() {
                _mm512_storeu_pd(cells(row, strip), sum);
            }
        }
    }
}
