//! These tests check `advcalc equiv`. The tests in `random::bits` compare it with brute force.

use std::process::Command;

use rexpect::process::WaitStatus;

use crate::diagnostics::codes;
use crate::support::{ADVCALC, FinishedProcess, Folder, has_tool, in_parallel, spawn_on_terminal};

fn equiv(arguments: &str) -> FinishedProcess {
    Folder::new().shell(&format!("advcalc equiv {arguments}"))
}

#[test]
fn the_second_line_names_the_method() {
    for (sides, method) in [
        ("'a + b' 'b + a + 0 * c'", "normalisation"),
        ("'mulhi(x, 0xaaaaaaaaaaaaaaab) >> 1' 'x / 3'", "linear integer arithmetic"),
        ("'ctz(x)' 'ctz(-x)'", "a SAT solver"),
        ("'popcount(x) + popcount(~x)' 64", "a binary decision diagram"),
        ("'x * y % bit(n)' 'x % bit(n) * y & bit(n) - 1'", "a split into 64 cases"),
    ] {
        let expected = format!("equal\nproved by {method}: in u64, they agree on all inputs\n");
        equiv(&format!("--type u64 {sides}")).exits(0).silently().prints(&expected);
    }
}

#[test]
fn without_reasoning_all_inputs_of_32_bits_are_tried() {
    let expected = "equal\nproved by enumeration: in i32, they agree on all 4,294,967,296 inputs\n";
    equiv("--timeout 0 'x & (x - 1)' 'x - (x & -x)'").exits(0).silently().prints(expected);
}

#[test]
fn only_the_ranges_that_the_condition_allows_are_enumerated() {
    let condition = "--where 'x >= -3 && x <= 3 && y >> 10 == 1000000 && z == 77'";
    let text = equiv(&format!("--timeout 0 --type i64 {condition} 'x * y + z' 'z + y * x'")).text();
    assert!(text.ends_with("all 7,168 inputs that the condition allows\n"), "{text}");
    let sides = "'x * (y - 1024000000) == -3 * 1021' 0";
    let text = equiv(&format!("--timeout 0 --type i64 {condition} {sides}")).exits(3).text();
    assert!(text.contains("x = -3\ny = 1024001021 (0x3d0903fd)\nz = 77\n"), "{text}");
}

#[test]
fn a_counterexample_that_sampling_misses_is_found_and_shrunk() {
    let expected = "differ\nx = 81985529216486895 (0x123456789abcdef)\ny = 0\n\
                    the first gives 1\nthe second gives 0\n";
    let product = 0x0123_4567_89ab_cdef_u64.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    equiv(&format!("--type u64 'x * 0x9e3779b97f4a7c15 == {product} && y < x' 0")).prints(expected);
    let expected = "differ\nx = 1001 (0x3e9)\nthe first gives 1\nthe second gives 0\n";
    equiv("--type u64 'x / 7 > 142' 0").exits(3).prints(expected);
}

#[test]
fn the_query_can_be_given_to_another_solver() {
    let script = equiv("--smtlib --type u8 --where 'and > 1' 'x / and' 'x >> 1'").exits(0).text();
    assert!(script.contains("(declare-const input.and (_ BitVec 8))"), "{script}");
    if has_tool("z3") {
        equiv("--smtlib --type u8 --where 'and > 1' 'x / and' 'x >> 1' | z3 -in").prints("sat\n");
        equiv("--smtlib --type u8 --where 'and == 2' 'x / and' 'x >> 1' | z3 -in")
            .prints("unsat\n");
    }
    equiv("--smtlib 'x +' x").exits(1).prints("");
}

/// The multiplications keep the sampling of boundary values from finding the only counterexample.
#[test]
fn a_single_counterexample_is_found_in_any_block() {
    for [x, y] in [[1234u16, 0], [77, 40_000], [65_001, 65_535]] {
        let [first, second] = [x, y].map(|input| input.wrapping_mul(25_173));
        let arguments = format!("--type u16 'x * 25173 == {first} && y * 25173 == {second}' 0");
        let text = equiv(&format!("--timeout 0 {arguments}")).exits(3).text();
        assert!(text.contains(&format!("x = {x}")) && text.contains(&format!("y = {y}")), "{text}");
        equiv(&arguments).prints(&text);
    }
}

#[test]
fn sides_may_have_statements_and_start_with_a_minus() {
    equiv("--type i16 '-x' 't = ~x; t + 1'").exits(0);
    equiv("'x += 1; x * 2; ans - 2' --type u8 'x << 1'").exits(0);
    equiv("--type u8 'min + 0' 'min(min, 255)'").exits(0);
    equiv("--type u16 'x--; x |= x >> 1;' 'f(v) = v | v >> 1; f(x - 1)'").exits(0);
    equiv("--type u8 --where 'x = 1' x x").exits(1).reports("E0304");
    equiv("'6 * 7' 42").exits(0).prints(
        "equal\nproved by normalisation: in i32, they have the same value, and use no variables\n",
    );
}

#[test]
fn sides_are_compared_in_their_common_type() {
    equiv("--type u8 'u16(x) * y >> 8' 'u8(u32(x) * y / 256)'").exits(0).silently();
    equiv("--type u8 'u16(x) + 1' 'x + 1'")
        .exits(3)
        .prints("differ\nx = 255 (0xff)\nthe first gives 256 (0x100)\nthe second gives 0\n");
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
    equiv("--type u64 'q = x / (y * 77777 - 1234567); q - q' 0").exits(3).silently();
    equiv("--type u64 'y ? x / y * y + x % y : x' x").exits(0);
}

#[test]
fn a_condition_limits_the_inputs() {
    let expected = "equal\nproved by normalisation: in i16, they agree on all inputs that the condition allows\n";
    equiv("--type i16 'x / 4' 'x >> 2' --where '-1 < x'").exits(0).prints(expected);
    equiv("--type i16 'x / 4' 'x >> 2'").exits(3);
    equiv("--type u8 --where 'x / 0' x x").exits(1).prints("").reports("no input meets");
    equiv("--type u64 --where 'x * x % 4 == 3' x x").exits(1).prints("").reports("no input meets");
    let text = equiv("--type u64 --where 'x * 77777 == 1234567' x x").exits(0).text();
    assert_eq!(text.lines().count(), 2, "{text}");
}

#[test]
fn a_sample_is_never_called_a_proof() {
    let sample =
        |arguments: &str| equiv(&format!("--timeout 0 --bits {arguments}")).exits(4).text();
    let text = sample("16 'x + y' '(x ^ y) + 2 * (x & y)'");
    assert!(text.starts_with("undecided\nin i32, 4,"), "{text}");
    assert!(text.contains("2^64 inputs\nin i8, they agree on all 65,536 inputs\n"), "{text}");

    // The literal does not fit in a narrower type, so no narrower type is searched.
    assert!(!sample("16 'x + y + 300' 'y + 300 + x'").contains("in i8"));
    let text = sample("16 '(x & 15) << 4 >> 4' 'x & 15 + 0 * y'");
    assert!(text.contains("in i8, they differ: x = "), "{text}");
    let text = sample("0 --where 'x * x * x == 1234567' x x");
    assert!(text.contains("none of them met") && text.contains("`--bits 32` tries"), "{text}");
}

/// To decide this, a solver would have to invert a hash of many rounds.
const HARD: &str =
    "f(v) = (v ^ v >> 31) * (v | 1) + 0x9e3779b97f4a7c15; f(f(f(f(f(x))))) == 0x123456789abcdef";

#[test]
fn undecided_says_what_was_tried_and_what_to_try() {
    let text = equiv(&format!("--type u64 --timeout 0.5 '{HARD}' 0")).exits(4).text();
    assert!(text.contains("no proof was found in 0.5 s by normalisation"), "{text}");
    assert!(text.contains("`--timeout 10`") && text.contains("`--smtlib`"), "{text}");
    let text = equiv(&format!("--type u64 --timeout 0.5 --where '{HARD}' x x")).exits(0).text();
    assert!(text.ends_with("so check that the condition can be true\n"), "{text}");
    for timeout in ["-1", "soon", "nan", "inf"] {
        equiv(&format!("--timeout={timeout} x x")).exits(64).reports("number of seconds");
    }
}

/// Each of these would take a stage hours or gigabytes, if that stage had no limit.
#[test]
fn large_formulas_stay_within_the_limits() {
    let inputs = Vec::from_iter((0..1_500).map(|number| format!("v{number}"))).join(" + ");
    let sides = [
        "x = x / (y | 1) + x; ".repeat(300) + "x",
        "x = x ** y + 1; ".repeat(100) + "x",
        "(x * y * z * w * u) ** 25 * 0x12345677".into(),
        inputs,
    ];
    in_parallel(sides.into(), |side| {
        let other = format!("{side}; t = ans; {HARD}; t + ans").replace("f(x)", "f(key)");
        let folder = Folder::new().after("ulimit -v 600000");
        folder
            .shell_with(r#"advcalc equiv --type u64 --timeout 0.5 "$@""#, &[side, other])
            .exits(4);
    });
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
    for (arguments, progress) in [
        (["--bits=64", "--timeout=0", "x * y", "(x - 1) * y + y"], "all 2^64 inputs in i32: 0%"),
        (["--type=u64", "--timeout=1000", HARD, "0"], "looking for a proof: at most 17 min left"),
    ] {
        let mut command = Command::new(ADVCALC);
        command.arg("equiv").args(arguments).env("TERM", "xterm");
        let mut terminal = spawn_on_terminal(command);
        terminal.exp_string(progress).unwrap();
        terminal.send_control('c').unwrap();
        assert!(!terminal.exp_eof().unwrap().contains("equal"));
        assert!(matches!(terminal.process().wait(), Ok(WaitStatus::Signaled(..))));
    }
}
