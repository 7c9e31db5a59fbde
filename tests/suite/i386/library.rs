//! These tests check advcalc's `librts.a`: its ABI, the pitfalls of the course's library that
//! `--traps` reproduces, and that it reads and prints numbers as the host's runtime does.

use crate::support::{Folder, Route, has_i386_tools};

#[test]
fn the_library_has_the_courses_abi_and_optionally_its_traps() {
    if !has_i386_tools() {
        return;
    }
    let folder = Folder::containing("caller.c", include_str!("library.c")).reading("abcde\nf");
    folder.shell("cc -m32 -ffreestanding -fno-pic -fno-stack-protector -c caller.c").exits(0);
    for (flag, traps) in [("", ""), ("--traps", " uncleared rubbish ebx")] {
        let script = format!(
            "advcalc runtime --target i386 {flag} -o rts &&
             ld -m elf_i386 -o caller caller.o -L rts -lrts && ./caller x"
        );
        let expected = format!("Tensor<2,2>[[1.4E1, 3.2E1], [3.2E1, 7.7E1]]null{traps}");
        folder.shell(&script).prints(&expected).exits(5).silently();
    }
}

/// Returns unusual spellings, the limits of a double's range, and numbers at or very near a
/// rounding tie.
fn numerals() -> Vec<String> {
    let odd = "|-|.|-.|-0|  -.5x|+1|5.|1e|1e+|1e+-2|1E+2|e5|0x10|1e-14|1e55|4294967297|-2147483648|\
        1.7976931348623158e308|1.7976931348623159e308|1e310|1e99999999999|0e99999999999|\
        2.4703282292062327e-324|2.4703282292062328e-324|2.2250738585072011e-308|1e-400";
    let mut numerals: Vec<String> = odd.split('|').map(String::from).collect();
    numerals.push(format!("0.{}1e5001", "0".repeat(5_000)));
    numerals.push(format!("{}e-5000", "7".repeat(5_000)));
    let mut random = fastrand::Rng::with_seed(0);
    for _ in 0..500 {
        let real = f64::from_bits(random.u64(..f64::INFINITY.to_bits()));
        numerals.extend([format!("{real:e}"), format!("-{real:.*e}", random.usize(..40))]);
        // Between 2⁵³ and 2⁵⁴, each odd number is halfway between two doubles.
        let tie = random.u64(1 << 53..1 << 54) | 1;
        numerals.extend([tie.to_string(), format!("{tie}.{}1", "0".repeat(random.usize(..1500)))]);
    }
    numerals
}

#[test]
fn numbers_are_read_and_printed_as_on_the_host() {
    if !has_i386_tools() {
        return;
    }
    let source = "forward string dtoa(real x, int digits, ptr<auto> buffer)
        public int udf() {
          for (int left = input; left > 0; left = left - 1) {
            real x = input;
            ptr<auto> raw = x?;
            ptr<int> bits = raw;
            writeln input, \" \", bits[0], \" \", bits[1], \" \", x, \" \", dtoa(x, left % 45, nullptr);
          }
        }";
    let numerals = numerals();
    let each_twice: String = numerals.iter().map(|line| format!("{line}\n{line}\n")).collect();
    let folder =
        Folder::containing("a.udf", source).reading(format!("{}\n{each_twice}", numerals.len()));
    let host = Route::Jit(0).run(&folder, &["a.udf"]).exits(0);
    assert_eq!(host.text().lines().count(), numerals.len());
    Route::I386.expect(&folder, &["a.udf"], &host.output, 0);
}
