//! These tests check `advcalc equiv`. The tests in `random::bits` compare it with brute force.

use std::process::Command;

use rexpect::process::WaitStatus;

use crate::diagnostics::codes;
use crate::support::{ADVCALC, FinishedProcess, Folder, spawn_on_terminal};

fn equiv(arguments: &str) -> FinishedProcess {
    Folder::new().shell(&format!("advcalc equiv {arguments}"))
}

#[test]
fn all_inputs_of_32_bits_are_tried() {
    let expected = "equal\nin i32, they agree on all 4,294,967,296 inputs\n";
    equiv("'x & (x - 1)' 'x - (x & -x)'").exits(0).silently().prints(expected);
}

/// The multiplications keep the sampling of boundary values from finding the only counterexample.
#[test]
fn a_single_counterexample_is_found_in_any_block() {
    for [x, y] in [[1234u16, 0], [77, 40_000], [65_001, 65_535]] {
        let [first, second] = [x, y].map(|input| input.wrapping_mul(25_173));
        let arguments = format!("--type u16 'x * 25173 == {first} && y * 25173 == {second}' 0");
        let expected = format!("differ\nx = {x}\ny = {y}\nthe first gives 1\nthe second gives 0\n");
        equiv(&arguments).exits(3).prints(&expected);
    }
}

#[test]
fn sides_may_have_statements_and_start_with_a_minus() {
    equiv("--type i16 '-x' 't = ~x; t + 1'").exits(0);
    equiv("'x += 1; x * 2; ans - 2' --type u8 'x << 1'").exits(0);
    equiv("--type u8 'min + 0' 'min(min, 255)'").exits(0);
    equiv("--type u16 'x--; x |= x >> 1;' 'f(v) = v | v >> 1; f(x - 1)'").exits(0);
    equiv("--type u8 --where 'x = 1' x x").exits(1).reports("E0304");
    equiv("'6 * 7' 42")
        .exits(0)
        .prints("equal\nin i32, they have the same value, and use no variables\n");
}

#[test]
fn sides_are_compared_in_their_common_type() {
    equiv("--type u8 'u16(x) * y >> 8' 'u8(u32(x) * y / 256)'").exits(0).silently();
    equiv("--type u8 'u16(x) + 1' 'x + 1'")
        .exits(3)
        .prints("differ\nx = 255\nthe first gives 256\nthe second gives 0\n");
    equiv("--type i16 --where 'x != INT16_MIN' 'abs(x) >= 0' 1ULL").exits(0);
}

#[test]
fn notation_that_c_reads_differently_is_reported() {
    equiv("--type u8 'x & (x - 1) == 0' 'popcount(x) <= 1'").exits(0).reports("W0020");
    equiv("--type u8 'x & ff' x").exits(3).reports("`0x`");
}

#[test]
fn a_zero_divisor_is_a_result_of_its_own() {
    equiv("'x / x' 1")
        .exits(3)
        .prints("differ\nx = 0\nthe first divides by zero\nthe second gives 1\n");
    equiv("--type i8 'x / x - 1' '0 % x'").exits(0);
    equiv("--type i8 'x / 0' '1 % 0'").exits(0).silently();
    equiv("--type i8 '0 / x' 0").exits(3);
}

#[test]
fn a_condition_limits_the_inputs() {
    let expected = "equal\nin i16, they agree on all 32,768 inputs that the condition allows\n";
    equiv("--type i16 'x / 4' 'x >> 2' --where '-1 < x'").exits(0).prints(expected);
    equiv("--type i16 'x / 4' 'x >> 2'").exits(3);
    equiv("--type u8 --where 'x / 0' x x").exits(1).prints("").reports("no input meets");
}

#[test]
fn a_sample_is_never_called_a_proof() {
    let text = equiv("--bits 16 'x + y' '(x ^ y) + 2 * (x & y)'").exits(4).text();
    assert!(text.starts_with("undecided\nin i32, 4,"), "{text}");
    assert!(text.ends_with("2^64 inputs\nin i8, they agree on all 65,536 inputs\n"), "{text}");

    // The literal does not fit in a narrower type, so no narrower type is searched.
    assert!(!equiv("--bits 16 'x + y + 300' 'y + 300 + x'").exits(4).text().contains("in i8"));
    let text = equiv("--bits 16 '(x & 15) << 4 >> 4' 'x & 15 + 0 * y'").exits(4).text();
    assert!(text.contains("in i8, they differ: x = "), "{text}");
    let text = equiv("--bits 0 --where 'x * 77777 == 1234567' x x").exits(4).text();
    assert!(text.contains("none of them met") && text.contains("`--bits 32` tries"), "{text}");
}

#[test]
fn a_sample_finds_boundaries_and_literals() {
    for sides in [
        "'(x + y) / 2' 'x + (y - x) / 2'",
        "'x == 0x1234_5678_9abc' 0",
        "'a ^ b ^ c ^ d' 'a | b | c | d'",
    ] {
        let first = equiv(&format!("--type i64 {sides}")).exits(3).text();
        equiv(&format!("--type i64 {sides}")).prints(&first);
    }
}

#[test]
fn each_invalid_expression_is_reported_in_its_own_place() {
    let finished = equiv("'x +' 'f(y) = x' --where 'x[32]'").exits(1).prints("");
    assert_eq!(codes(&finished.errors), ["E0102", "E0304", "E0310"]);
    finished.reports("<first>:1:4").reports("<second>:1:9").reports("<where>:1:3");
    equiv("--bits 65 x x").exits(64);
}

#[test]
fn a_long_search_shows_progress_and_stops_at_ctrl_c() {
    let mut command = Command::new(ADVCALC);
    command.args(["equiv", "--bits", "64", "x * y", "(x - 1) * y + y"]).env("TERM", "xterm");
    let mut terminal = spawn_on_terminal(command);
    terminal.exp_string("trying all 2^64 inputs in i32: 0%").unwrap();
    terminal.send_control('c').unwrap();
    assert!(!terminal.exp_eof().unwrap().contains("equal"));
    assert!(matches!(terminal.process().wait(), Ok(WaitStatus::Signaled(..))));
}
