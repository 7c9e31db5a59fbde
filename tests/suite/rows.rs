//! These tests check programs with inputs, which run once for each row.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{FinishedProcess, Folder, Route};

fn subtracting(rows: impl Into<Vec<u8>>) -> FinishedProcess {
    Folder::new().reading(rows).shell("advcalc bits --type i8 --each x,y 'x - y' y")
}

#[test]
fn fields_have_any_base_sign_and_separator() {
    let rows = "5 3\n\n# a remark\n0x10,-1 # another\n\t+0b11 ; 0o7;\n,,\n-128, 255";
    subtracting(rows).exits(0).silently().prints("2 3\n17 -1\n-4 7\n-127 -1\n");
    subtracting("").exits(0).prints("");
}

#[test]
fn a_header_says_which_column_is_which() {
    subtracting("# a dump\ny;x\n3;5\n").exits(0).prints("2 3\n");
    for header in ["x z", "x x", "x"] {
        subtracting(format!("{header}\n1 2\n"))
            .exits(1)
            .prints("")
            .reports("row 1: expected a row of numbers or a header");
    }
}

#[test]
fn rows_may_be_saved_as_windows_does() {
    let text = "\u{FEFF}y,x\r\n3,5\r\n";
    subtracting(text).prints("2 3\n");
    subtracting(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).prints("2 3\n");
}

#[test]
fn a_bad_row_ends_the_run_after_the_output_so_far() {
    let long = "1".repeat(2 << 20);
    for (row, message) in [
        ("1", "expected 2 fields, found 1"),
        ("1 2 3", "expected 2 fields, found 3"),
        ("1 2.5", "the field for `y` is not an integer"),
        ("x y", "the field for `x` is not a number"),
        ("#N/A,1", "the field for `x` is not a number"),
        ("- 1", "the field for `x` is not a number"),
        ("1 \u{1B}[2J", "the field for `y` is not a number"),
        ("256 0", "the field for `x` does not fit in 8 bits"),
        ("0 -129", "the field for `y` does not fit in 8 bits"),
        ("1,,2", "a field is empty"),
        (&long, "the row is longer than 1 MiB"),
    ] {
        let finished = subtracting(format!("5 3\n\n{row}\n5 3\n")).exits(1).prints("2 3\n");
        let errors = finished.reports(&format!("row 3: {message}")).reports("<stdin>:3:").errors;
        assert!(errors.len() < 1_000 && !errors.contains('\x1B'), "{errors}");
    }
}

#[test]
fn json_locates_an_error_in_the_input() {
    let command = "advcalc bits --message-format json --each x x";
    let errors = Folder::new().reading("1\n".repeat(50_000) + " 1x\n").shell(command).errors;
    let diagnostic: Value = serde_json::from_str(&errors).unwrap();
    let place = ["file", "line", "column", "span"].map(|field| diagnostic[field].clone());
    assert_eq!(json!(place), json!(["<stdin>", 50_001, 2, { "start": 100_001, "end": 100_003 }]));
}

#[test]
fn a_zero_divisor_names_its_row_and_line_on_every_route() {
    let program = "x\nx < 5 ? 12 / x : 1 / 0\n";
    let arguments = ["a.txt", "--lang=bits", "--each", "x"];
    for route in Route::all_for("a.txt") {
        for last in [0, 7] {
            let folder = Folder::containing("a.txt", program).reading(format!("4\n{last}\n"));
            let finished = route.expect(&folder, &arguments, b"4 3\n", 1);
            finished.reports("division by zero in row 2").reports("a.txt:2");
        }
    }
}

#[test]
fn each_row_is_one_line_in_any_base() {
    let shown = |arguments: &str| {
        Folder::new()
            .reading("9\n2\n")
            .shell(&format!("advcalc bits --each x {arguments}"))
            .exits(0)
    };
    shown("--base hex 'x <<= 4; x; ans + 1'").prints("0x90 0x91\n0x20 0x21\n");
    shown("--base all x").prints("9 0x9 0o11 0b1001\n2 0x2 0o2 0b10\n");
    shown("'y = x'").prints("\n\n");
}

#[test]
fn each_row_is_answered_before_the_next_is_sent() {
    let folder = Folder::new();
    let mut command = folder.command("exec timeout 60 advcalc bits --each x 'x * x'");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (row, answer) in [("3\n", "9"), ("4\n", "16")] {
        input.write_all(row.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn begin_and_end_compute_totals_on_every_route() {
    let crc =
        "step(c) = c >> 1 ^ 0xedb88320 & -(c & 1)\nfour(c) = step(step(step(step(c)))); four(1U)";
    let program =
        "crc = four(four(crc ^ u8(x))); sum += u64(x) * 9; last = x; small = u8(small + x)";
    let folder = Folder::containing("crc.txt", crc).with("a.txt", program);
    let begin = "crc = ~0U; sum = 0; small = 1000; 7; 8";
    let flags = "a.txt --lang=bits --type=i16 --each x --include crc.txt --end ~crc;sum;last;small";
    let arguments = Vec::from_iter(flags.split(' ').chain(["--begin", begin]));
    let digits = String::from_iter((b'1'..=b'9').map(|digit| format!("{digit}\n")));
    let folder = folder.reading(digits);
    for route in Route::all_for("a.txt") {
        route.expect(&folder, &arguments, b"7 8\n3421780262 4293 57 197\n", 0);
    }
    Route::Jit(1).expect(&folder.reading(""), &arguments, b"7 8\n0 0 0 1000\n", 0);
}

#[test]
fn a_value_from_begin_is_not_a_constant_if_a_row_changes_it() {
    let run = |arguments: &str| {
        Folder::new().reading("5\n7\n").shell(&format!("advcalc bits --each x {arguments}"))
    };
    run("--begin 'last = 0' 'last ? x / last : -1; last = x'")
        .exits(0)
        .silently()
        .prints("-1\n1\n");
    run("--begin 'high = 2' 'x[high:1]' --end high").exits(0).prints("2\n3\n2\n");
    run("--begin 'n = 0; a = 1' 'x[a:0]; a = x / n; n++'").exits(1).reports("E0310");
    run("--begin 0 'ans + x'").prints("0\n5\n12\n");
    let errors = run("--begin 'n = 2' 'n--' --end '1 / n'").exits(1).reports("<end>:1:5").errors;
    assert!(!errors.contains("row"), "{errors}");
    run("--begin 'n = 5' 'x / (x - n)' --end n")
        .exits(1)
        .reports("in row 1")
        .reports("<stdin>:1:1");
    run("--begin 'n = x' n").exits(1).prints("").reports("<begin>:1:5");
    run("x --end y").exits(1).prints("").reports("<end>:1:1");
}

#[test]
fn misuse_is_rejected() {
    let folder = Folder::containing("a.adv", "1\n");
    for names in ["x,x", "1x", "x,", "xor", "'a b'", "'a#'"] {
        folder.shell(&format!("advcalc bits --each {names} 1")).exits(64).reports("input");
    }
    folder.shell("advcalc bits --each x").exits(64).reports("needs lines");
    folder.shell("advcalc run --each x a.adv").exits(64).reports("--lang bits");
    folder.shell("advcalc run --lang bits --each x -").exits(64).reports("name a file");
    folder.shell("advcalc bits --each x --include - x").exits(64).reports("name a file");
    folder.shell("advcalc bits --begin 1 2").exits(64).reports("--each");
    folder.shell("advcalc bits --each x x < .").exits(74).reports("Is a directory");
}
