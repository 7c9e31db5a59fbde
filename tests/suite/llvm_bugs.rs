//! Some version of LLVM goes wrong on each of these programs, unless advcalc's IR avoids a certain
//! pattern.

use crate::support::{Folder, Route};

/// The program reads `x` and `y` from two rows: 1 and 0, then 3 and 4.
#[track_caller]
fn prints_on_every_route(program: &str, output: &str) {
    let folder = Folder::containing("a.txt", program).reading("1 0\n3 4\n");
    let arguments = ["a.txt", "--lang=bits", "--type", "u64", "--each", "x,y"];
    for route in Route::with_every_llvm("a.txt") {
        route.expect(&folder, &arguments, output.as_bytes(), 0);
    }
}

/// LLVM 19 finds too late that the comparison is always true, and then drops the `&`.
#[test]
fn a_comparison_that_is_always_true_masks_a_long_shift() {
    for always in ["(x != 0) <= 1", "(!x | 1) != 0", "(x < y) >> 2 == 0"] {
        let program = format!("count = !y\ny ? x / y : 0\n({always}) & (x << ~count)\n");
        prints_on_every_route(&program, "0 0\n0 0\n");
    }
}

/// LLVM 14 moves the operator into the `select` and out again for ever, if the constant is wide and
/// is used twice. This happens only in code outside the loop over the rows, so the padding makes
/// the program long enough to be split into several functions.
#[test]
fn a_select_of_all_bits_or_none_masks_a_wide_constant() {
    const WIDE: u64 = 0x5ef9_6b3c_1d2a_4e62;
    let padding = "y += x\n".repeat(2_500);
    for (line, [first, second]) in [
        (format!("-(x < y) & {WIDE}"), [0, WIDE]),
        (format!("{WIDE} | (x < y ? 0 : -1)"), [u64::MAX, WIDE]),
        (format!("((!x ? x && y : -1) ^ !x) & {WIDE}"), [WIDE, WIDE]),
        (format!("((x < y ? 4 : 5) - 5) & {WIDE}"), [0, WIDE]),
    ] {
        let program = format!("x ^ {WIDE}\n{line}\n{padding}");
        prints_on_every_route(&program, &format!("{} {first}\n{} {second}\n", 1 ^ WIDE, 3 ^ WIDE));
    }
}
