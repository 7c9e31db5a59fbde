//! Programs on which a version of LLVM goes wrong, unless the IR that it gets avoids a pattern.

use crate::support::{Folder, Route};

/// The program reads `x` and `y` from two rows: 1 and 0, then 3 and 4.
#[track_caller]
fn prints_on_every_route(program: &str, output: &str) {
    let folder = Folder::holding("a.txt", program).reading("1 0\n3 4\n");
    let arguments = ["a.txt", "--lang=bits", "--type", "u64", "--each", "x,y"];
    for route in Route::all_for("a.txt") {
        route.expect(&folder, &arguments, output.as_bytes(), 0);
    }
}

/// LLVM 19 finds too late that the comparison always holds, and then drops the `&`.
#[test]
fn a_comparison_that_always_holds_masks_a_long_shift() {
    for always in ["(x != 0) <= 1", "(!x | 1) != 0", "(x < y) >> 2 == 0"] {
        let program = format!("count = !y\ny ? x / y : 0\n({always}) & (x << ~count)\n");
        prints_on_every_route(&program, "0 0\n0 0\n");
    }
}
