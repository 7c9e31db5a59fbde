//! Operations on tensors. Shapes are known when compiling, so a tensor is only its cells' address.

use std::slice;

use super::library::advcalc_printd;
use super::session::{StopReason, stop};
use super::{ProgramState, contraction, heap, output};

pub(super) static WORKSPACES: ProgramState<Vec<contraction::Workspace>> =
    ProgramState::new(Vec::new());

/// Returns the size to allocate. The garbage collector keeps an allocation only while a pointer
/// points into it, so an extra cell lets a one-past-the-end pointer keep a tensor alive.
fn size_in_bytes(cells: usize) -> usize {
    (cells + 1) * size_of::<f64>()
}

/// # Safety
/// `tensor` must be null, or have at least `count` cells.
unsafe fn cells<'a>(tensor: *const f64, count: usize) -> &'a [f64] {
    if tensor.is_null() || !tensor.is_aligned() {
        stop(StopReason::BadPointer);
    }
    // SAFETY: the caller guarantees the length. Reading a cell first makes an invalid pointer fail
    // on the program's thread, where it becomes a run-time error, and not on a worker thread of
    // `contraction`, where it would crash the process.
    unsafe {
        tensor.read_volatile();
        slice::from_raw_parts(tensor, count)
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_tensor_new(count: usize) -> *mut f64 {
    heap::allocate(size_in_bytes(count)).cast()
}

#[unsafe(no_mangle)]
pub extern "C" fn advcalc_tensor_zeros(count: usize) -> *mut f64 {
    heap::allocate_zeroed(size_in_bytes(count)).cast()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_tensor_copy(tensor: *const f64, count: usize) -> *mut f64 {
    let copy = advcalc_tensor_new(count);
    // SAFETY: both tensors have `count` cells.
    unsafe { copy.copy_from_nonoverlapping(cells(tensor, count).as_ptr(), count) };
    copy
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_tensor_equal(
    left: *const f64,
    right: *const f64,
    count: usize,
) -> bool {
    // SAFETY: both tensors have `count` cells.
    unsafe { cells(left, count) == cells(right, count) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_tensor_contract(
    left: *const f64,
    right: *const f64,
    rows: usize,
    depth: usize,
    columns: usize,
) -> *mut f64 {
    let product = advcalc_tensor_new(rows * columns);
    super::stack::ensure_headroom();
    // SAFETY: the three tensors have these shapes, and the product is new.
    let (left, right, result) = unsafe {
        (
            cells(left, rows * depth),
            cells(right, depth * columns),
            slice::from_raw_parts_mut(product, rows * columns),
        )
    };
    WORKSPACES.with(|workspaces| contraction::multiply(left, right, result, depth, workspaces));
    product
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn advcalc_print_tensor(
    tensor: *const f64,
    dimensions: *const i32,
    rank: usize,
) {
    if tensor.is_null() {
        return output::write(b"null");
    }
    // SAFETY: the compiler passes the tensor's own shape.
    let dimensions = unsafe { slice::from_raw_parts(dimensions, rank) };
    output::write(b"Tensor<");
    for (index, &dimension) in dimensions.iter().enumerate() {
        output::write(if index > 0 { b"," } else { b"" });
        output::advcalc_print_integer(dimension.into());
    }
    output::write(b">");
    // SAFETY: the number of cells is the product of the tensor's dimensions.
    print_cells(unsafe { cells(tensor, dimensions.iter().product::<i32>() as usize) }, dimensions);
}

fn print_cells(cells: &[f64], dimensions: &[i32]) {
    let Some((&count, inner)) = dimensions.split_first() else { return advcalc_printd(cells[0]) };
    for (index, part) in cells.chunks(cells.len() / count as usize).enumerate() {
        output::write(if index > 0 { b", " } else { b"[" });
        print_cells(part, inner);
    }
    output::write(b"]");
}
