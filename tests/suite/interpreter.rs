//! These tests check the IFJcode20 interpreter's flags, and that generated code meets the demands
//! of the course's own interpreter.

use std::collections::BTreeSet;

use crate::programs::cases;
use crate::support::Folder;

const COUNTDOWN: &str = ".IFJcode20\nDEFVAR GF@n\nMOVE GF@n int@2\nLABEL again\nSUB GF@n GF@n int@1\nJUMPIFNEQ again GF@n int@0\n";

#[test]
fn labels_are_counted_and_traced() {
    let folder = Folder::containing("a.ifjcode", COUNTDOWN);
    assert_eq!(
        folder.shell("advcalc run --stats a.ifjcode").exits(0).errors,
        "executed instructions: 8\n"
    );
    let trace =
        folder.shell("advcalc run --trace a.ifjcode").reports("5: SUB GF@n GF@n int@1\n").errors;
    assert_eq!(trace.lines().map(|line| &line[..1]).collect::<String>(), "23456456");
}

#[test]
fn ints_can_be_truncated_to_32_bits() {
    let cases = [
        ("MOVE GF@n int@2147483648", "-2147483648", "2147483648"),
        ("MOVE GF@n int@9223372036854775807", "-1", "9223372036854775807"),
        ("ADD GF@n int@2147483647 int@2", "-2147483647", "2147483649"),
        ("SUB GF@n int@-2147483648 int@1", "2147483647", "-2147483649"),
        ("PUSHS int@65536\nPUSHS int@65537\nMULS\nPOPS GF@n", "65536", "4295032832"),
        ("IDIV GF@n int@-2147483648 int@-1", "-2147483648", "2147483648"),
        ("EQ GF@n int@4294967296 int@0", "true", "false"),
        ("FLOAT2INT GF@n float@0x1p+32", "-2147483648", "4294967296"),
        ("FLOAT2INT GF@n float@0x1.fffffffep+30", "2147483647", "2147483647"),
        ("FLOAT2R2EINT GF@n float@0x1.fffffffep+30", "-2147483648", "2147483648"),
        ("READ GF@n int", "5", "4294967301"),
    ];
    for (code, narrow, wide) in cases {
        let program = format!(".IFJcode20\nDEFVAR GF@n\n{code}\nWRITE GF@n\n");
        let folder = Folder::containing("a.ifjcode", program).reading("4294967301\n");
        for (flag, expected) in [("--int-bits 32", narrow), ("--int-bits 64", wide), ("", wide)] {
            folder.shell(&format!("advcalc run {flag} a.ifjcode")).exits(0).prints(expected);
        }
    }
}

#[test]
fn check_loads_without_running() {
    let folder = Folder::containing("a.ifjcode", ".IFJcode20\nWRITE int@1\nRETURN\n")
        .with("b.ifjcode", ".IFJcode20\nWRITE\n");
    folder.shell("advcalc check a.ifjcode").exits(0).prints("");
    folder.shell("advcalc check b.ifjcode").exits(51);
}

#[test]
fn debugging_instructions_write_to_standard_error() {
    let folder = Folder::containing(
        "a.ifjcode",
        format!("{COUNTDOWN}PUSHS bool@true\nDPRINT GF@n\nBREAK\n"),
    );
    let finished = folder
        .shell("advcalc run a.ifjcode")
        .exits(0)
        .prints("")
        .reports("int 0\nCurrent line: 9\n");
    finished
        .reports("  n: int 0\n")
        .reports("  bool true\n")
        .reports("Number of executed instructions: 11\n");
}

#[test]
fn the_test_programs_execute_all_61_instructions() {
    let mut executed = BTreeSet::new();
    for case in cases("tests/programs/ifjcode20") {
        let trace = Folder::new()
            .reading(case.input)
            .shell_with(r#"advcalc run --trace "$1""#, &case.sources)
            .errors;
        let steps = trace
            .lines()
            .filter_map(|line| line.split_once(": "))
            .filter(|(line, _)| line.parse::<u32>().is_ok());
        executed
            .extend(steps.map(|(_, text)| text.split_whitespace().next().unwrap().to_uppercase()));
    }
    assert_eq!(executed.len(), 61, "{executed:?}");
}

#[test]
fn the_compiler_contract_holds_on_standard_streams() {
    let compile = |body: &str| {
        let source = format!("package main\nfunc main() {{\n{body}\n}}\n");
        Folder::new().reading(source).shell("advcalc emit ifjcode --lang ifj20 -")
    };
    assert!(compile("print(8.0)").exits(0).text().contains("WRITE float@0x1p+3\n"));
    compile("print(x)").exits(3).prints("");
}

#[test]
fn only_recursion_may_cost_a_frame() {
    let source = "package main\nfunc twice(n int) int {\nreturn 2 * n\n}\nfunc main() {\nprint(twice(1), twice(2))\n}\n";
    let code =
        Folder::containing("a.go", source).shell("advcalc emit ifjcode -O0 a.go").exits(0).text();
    assert!(
        code.contains("CALL twice")
            && code.contains("# 3: return 2 * n")
            && !code.contains("FRAME"),
        "{code}"
    );
}

/// Reassociation would need the constants 2³¹, 2³² or -2³¹ - 1, which the course's interpreter
/// cannot represent.
#[test]
fn a_32_bit_program_gets_no_wider_constants() {
    let source = "package main\nfunc main() {\nn, _ := inputi()
        print(n + 2147483647 + 1, n * 65536 * 65536, n - 2147483647 - 2, n - (-2147483647 - 1))
        for i := n; i <= 2147483647 && i < 5; i += 1 {\nprint(i)\n}\n}";
    let code =
        Folder::containing("a.go", source).shell("advcalc emit ifjcode a.go").exits(0).text();
    let constants: Vec<_> =
        code.split_whitespace().filter_map(|word| word.strip_prefix("int@")).collect();
    assert!(
        constants.len() > 6 && constants.iter().all(|constant| constant.parse::<i32>().is_ok()),
        "{code}"
    );
}
