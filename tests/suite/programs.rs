//! These tests run the examples and `tests/programs` on every route.
//!
//! A case is a file `NAME.out` with the exact output. Beside it are the program and, optionally,
//! `NAME.in` and `NAME.status`. A program named `main` is compiled with the other sources in its
//! folder. `NAME.i386` contains the output with the 32-bit library, if that output differs.

use std::fs;
use std::path::Path;

use advcalc::Language;

use crate::support::{Folder, Route, SEGMENTATION_FAULT, files_under, in_parallel};

pub struct Case {
    pub sources: Vec<String>,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    pub output_on_i386: Option<Vec<u8>>,
    pub status: i32,
}

pub fn cases(folder: &str) -> Vec<Case> {
    let files = files_under(folder);
    let has_extension = |path: &Path, wanted: &[&str]| {
        wanted.iter().any(|wanted| path.extension().unwrap() == *wanted)
    };
    let case = |expected: &Path| {
        let belongs = |path: &Path| {
            path.with_extension("out") == expected
                || (expected.ends_with("main.out") && path.parent() == expected.parent())
        };
        let sources = files
            .iter()
            .filter(|path| belongs(path) && !has_extension(path, &["out", "i386", "in", "status"]));
        let status = fs::read_to_string(expected.with_extension("status"));
        Case {
            sources: sources.map(|path| path.display().to_string()).collect(),
            input: fs::read(expected.with_extension("in")).unwrap_or_default(),
            output: fs::read(expected).unwrap(),
            output_on_i386: fs::read(expected.with_extension("i386")).ok(),
            status: status.map_or(0, |status| status.trim().parse().unwrap()),
        }
    };
    let cases: Vec<_> =
        files.iter().filter(|path| has_extension(path, &["out"])).map(|path| case(path)).collect();
    assert!(!cases.is_empty(), "{folder} has no cases");
    cases
}

fn sweep(folder: &str) {
    in_parallel(cases(folder), |Case { sources, input, output, output_on_i386, status }| {
        let folder = Folder::new().reading(input.clone());
        let stressed = Folder::new().reading(input).stressing_the_collector();
        let files = Vec::from_iter(sources.iter().map(String::as_str));
        let has_collector = matches!(Language::of_path(files[0]), Language::Ifj20 | Language::Udf);
        for route in Route::all_for(files[0]) {
            let output = output_on_i386.as_ref().filter(|_| route.is_i386()).unwrap_or(&output);
            route.expect(&folder, &files, output, status);
            if has_collector && matches!(route, Route::Jit(_) | Route::Lli(..)) {
                route.expect(&stressed, &files, output, status);
            }
        }
    });
}

#[test]
fn examples() {
    sweep("examples");
}

#[test]
fn calculator() {
    sweep("tests/programs/calculator");
}

#[test]
fn ifj20() {
    sweep("tests/programs/ifj20");
}

#[test]
fn ifjcode20() {
    sweep("tests/programs/ifjcode20");
}

#[test]
fn udf() {
    sweep("tests/programs/udf");
}

/// Returns the first line of `file` that a run-time error names. Warnings from compiling are
/// skipped.
fn line_of_error(errors: &str, file: &str) -> Option<u32> {
    let is_headline = |line: &str| line.starts_with("error[R") || line.contains("run-time error");
    let mut lines = errors.lines().skip_while(|line| !is_headline(line));
    let (_, rest) = lines.find_map(|line| line.split_once(&format!("{file}:")))?;
    rest.split([':', ' ']).next().map(|number| number.parse().unwrap())
}

#[test]
fn run_time_errors_say_what_and_where_on_every_route() {
    let udf = |body: &str| {
        format!(
            "int f(int n) {{ return 1 - f(n + 1) / 2; }}\npublic int udf() {{ write 7;\n{body} }}"
        )
    };
    let go = |body: &str| {
        format!(
            "package main\nfunc f(n int) int {{\n{body}\n}}\nfunc main() {{\nprint(7)\n_ = f(0)\n}}"
        )
    };
    let overflow = "stack overflow";
    // Generated code checks for these errors, and passes their location to the runtime.
    let checked = [
        ("a.udf", udf("return 1 / (input % 2);"), 2, "division by zero", 3),
        ("a.udf", udf("[1, 2]@(-1);"), 2, "from 0 to 1, but it is -1", 3),
        ("a.udf", udf("{ int zero; [[1]]@(5, 1 / zero); }"), 2, "division by zero", 3),
        ("a.udf", udf("objects(-3);"), 2, "but it is -3", 3),
        ("a.go", go("return 1 / n"), 9, "division by zero", 3),
        ("a.go", go("if n > 0 {\nreturn n\n}"), 6, "without a `return`", 6),
    ];
    // Only the call stack locates these errors, and LLVM IR has no call stack. On i386 they end the
    // program with a signal.
    let unchecked = [
        ("a.udf", udf("{ ptr<int> p; return p[-5000]; }"), 2, "null or wild pointer", 3),
        ("a.udf", udf("return f(0);"), 2, overflow, 1),
        (
            "a.udf",
            format!("int again() {{ return again(); }}\n{}", udf("return again();")),
            2,
            overflow,
            1,
        ),
        ("a.go", go("return 1 - f(n+1)/2"), 99, overflow, 3),
        ("a.go", go("return 1 + f(n)"), 99, overflow, 3),
        ("a.go", go("if n == 1 {\nreturn 0\n}\nreturn 1 + f(n-1)"), 99, overflow, 6),
        ("a.go", go("if n < 0 {\nreturn 0\n}\nreturn 1 + f(n+1)"), 99, overflow, 6),
        ("a.go", go("if n > 0 {\nreturn 0\n}\nreturn 1 + f(n-1)"), 99, overflow, 6),
    ];
    let cases =
        checked.map(|case| (true, case)).into_iter().chain(unchecked.map(|case| (false, case)));
    in_parallel(cases.collect(), |(is_checked, (name, source, status, message, line))| {
        // With less memory the stack is smaller, and fills sooner.
        let folder = Folder::containing(name, &source).after("ulimit -v 1000000");
        for route in Route::all_for(name)
            .into_iter()
            .filter(|route| !matches!(route, Route::IfjCode(_) | Route::Llc(..)))
        {
            if route.is_i386() && !is_checked {
                route.expect(&folder, &[name], b"7", SEGMENTATION_FAULT);
                continue;
            }
            let errors = route.expect(&folder, &[name], b"7", status).reports(message).errors;
            let expected = (is_checked || !matches!(route, Route::Lli(..))).then_some(line);
            assert_eq!(line_of_error(&errors, name), expected, "{route:?}:\n{source}\n{errors}");
        }
    });
}

/// The loop has no exit, so a compiler might conclude that no later code can read its stores.
#[test]
fn a_loop_without_an_end_keeps_its_stores() {
    let source = "int turn;
        void show(int depth) { if (depth > 0) show(depth - 1); writeln turn; }
        public int udf() { for (int i = 1; ; i = i + 1) { turn = i; show(0); turn = 0; } }";
    let folder = Folder::containing("a.udf", source);
    for command in ["advcalc run a.udf", "advcalc build a.udf && ./a"] {
        folder.shell(&format!("{command} | head -3")).prints("1\n2\n3\n");
    }
}

#[test]
fn each_stage_matches_its_snapshot() {
    let folder = Folder::containing("a.adv", "x = not(5)\nlr(x, 2) + rr(8, 1) * ls(x, 32) / 2\n")
        .with("a.go", "package main\nfunc main() {\n\tn, _ := inputi()\n\tfor i := 0; i < n; i += 1 {\n\t\tprint(1+i+2, \" \", 2*3)\n\t}\n}\n")
        .with("a.udf", "real w = 0.5;\nint f(ptr<int> p) {\n  if (p[0]) write \"<\\1b'&\"; elif (w) return [1, 2].rank;\n}\n");
    let commands = [
        "ir a.adv -o -",
        "emit ast a.adv",
        "emit mir a.adv",
        "emit mir -O1 a.adv",
        "emit ast a.go",
        "emit mir a.go",
        "emit ifjcode a.go",
        "emit ast a.udf",
        "emit xml a.udf",
    ];
    let shown = commands.map(|command| {
        format!(
            "$ advcalc {command}\n{}",
            folder.shell(&format!("advcalc {command}")).exits(0).text()
        )
    });
    insta::assert_snapshot!(shown.join("\n"));
}

#[test]
fn by_default_the_machine_does_every_operation_of_a_calculator() {
    let folder = Folder::containing("a.adv", "unused = 1234 * 4321\nunused = 0\n7654 / 13\n");
    let clif = folder.shell("advcalc emit clif a.adv").exits(0).text();
    assert!(clif.contains("imul") && clif.contains("sdiv"), "{clif}");
    let [plain, optimised] = ["", "-O1"]
        .map(|level| folder.shell(&format!("advcalc emit asm {level} a.adv")).exits(0).text());
    assert!(plain.contains("mul") && plain.contains("div"), "{plain}");
    assert!(!optimised.contains("mul") && !optimised.contains("div"), "{optimised}");
}
