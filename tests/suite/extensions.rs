//! These tests check the `--extensions` flag.

use crate::diagnostics::codes;
use crate::support::{FinishedProcess, Folder, in_parallel};

const NAMES: [&str; 5] = ["BOOLTHEN", "BASE", "FUNEXP", "MULTIVAL", "UNARY"];

/// Each of these statements needs exactly one extension.
const USES: [(&str, &str); 19] = [
    ("BOOLTHEN", "b := true"),
    ("BOOLTHEN", "b := n < 2"),
    ("BOOLTHEN", "_, _ = inputb()"),
    ("BOOLTHEN", "if n < 2 {\n}"),
    ("BOOLTHEN", "if n < 2 {\n} else if n < 3 {\n} else {\n}"),
    ("BOOLTHEN", "for ; !(n < 2); {\n}"),
    ("BASE", "n = 0x1F"),
    ("BASE", "n = 017"),
    ("BASE", "x := 1_0.5"),
    ("FUNEXP", "m := f(n)"),
    ("FUNEXP", "n = f(n) + 1"),
    ("FUNEXP", "print(n + 1)"),
    ("FUNEXP", "print((n))"),
    ("FUNEXP", "n = n + // more\n1"),
    ("FUNEXP", "for i := 0; i < f(n); i = i + 1 {\n}"),
    ("MULTIVAL", "a, b := 1, 2"),
    ("MULTIVAL", "}\nfunc g() (r int) {\nreturn"),
    ("UNARY", "n = -n"),
    ("UNARY", "for ; n < 2; n += 1 {\n}"),
];

fn check(statements: &str, extensions: &str) -> FinishedProcess {
    let program = format!(
        "package main\nfunc f(a int) (int) {{\nreturn a\n}}\nfunc main() {{\nn := 1\n{statements}\n}}\n"
    );
    Folder::containing("a.go", program)
        .shell(&format!("advcalc check --warnings allow --extensions {extensions} a.go"))
}

#[test]
fn a_construct_is_rejected_with_the_name_of_its_extension() {
    in_parallel(USES.to_vec(), |(needed, statement)| {
        check(statement, &needed.to_lowercase()).exits(0).silently();
        let others: Vec<_> = NAMES.into_iter().filter(|&name| name != needed).collect();
        let status = if needed == "BASE" { 1 } else { 2 };
        let rejection = check(statement, &others.join(",")).exits(status);
        assert!(codes(&rejection.errors).iter().all(|&code| code == "E0012"), "{statement}");
        rejection.reports(&format!("needs the extension {needed}"));
    });
}

#[test]
fn the_base_language_needs_no_extension() {
    let statements = "n = f(n)\n_, n = ord(\"a\", 0)\nn, _ = 0 - 1, 0.5e01 /* a\nb */\n\
                      if (n < 0) {\n} else {\n}\nfor ; n < 0; n = n + 1 {\n}";
    check(statements, "none").exits(0).silently();
}

#[test]
fn every_command_takes_the_flag() {
    let folder = Folder::containing("a.go", "package main\nfunc main() {\nprint(0x10)\n}\n");
    folder.shell("advcalc run a.go").exits(0).prints("16");
    folder.shell("advcalc run --extensions all a.go").exits(0).prints("16");
    folder.shell("advcalc run --extensions none a.go").exits(1).reports("needs the extension BASE");
    folder
        .shell("advcalc emit ifjcode --extensions UNARY - < a.go")
        .exits(1)
        .reports("needs the extension BASE");
    folder.shell("advcalc check --extensions BASS a.go").exits(64).reports("`BASS` is not one of");
    folder.shell("advcalc check --extensions BASE --lang udf a.go").exits(64).reports("IFJ20");
}
