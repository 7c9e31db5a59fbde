//! These tests check how the judge divides the running of LLVM IR between advcalc and `lli`.

use super::{JudgeReport, with_compiler};
use crate::support::{Folder, assert_contains, has_tool};

const ARGUMENTS: &str = "--lang advcalc++ --tests a.adv --programs 0";

/// Returns a folder with a compiler that is advcalc, except that sed edits the generated code. The
/// folder's `bin` is the whole `PATH`, and has no `lli`.
fn recoding(edit: &str, program: &str) -> Folder {
    let folder =
        with_compiler(&format!("advcalc2ir $1 && sed -i '{edit}' file.ll")).with("a.adv", program);
    folder.shell("mkdir bin && for tool in advcalc advcalc2ir sed; do ln -s $(command -v $tool) bin; done").exits(0);
    folder.after("system=$PATH; PATH=$PWD/bin")
}

/// Installs a stand-in for `lli` that logs each run, and then runs `script`.
fn with_lli(folder: Folder, script: &str) -> Folder {
    let log = folder.path("log");
    let folder = folder
        .with("lli", format!("#!/bin/sh\necho run >> {}\n{script}\n", log.display()))
        .with("log", "");
    folder.shell("PATH=$system; cp lli bin && chmod +x bin/lli").exits(0);
    folder
}

fn judged(folder: &Folder, flags: &str) -> JudgeReport {
    JudgeReport::of(folder, &format!("{ARGUMENTS} {flags} -- ./compiler"))
}

#[test]
fn without_lli_a_finding_shows_the_instructions() {
    let bugs = [
        ("s/sdiv/udiv/", "(0 - 7) / 2\n", "wrong-output", "▶ %2 = udiv i32 %1,2"),
        ("/urem i32 %/s/urem/or/", "lr(1, 0)\n", "wrong-output", "which makes poison"),
        ("s/sdiv i32 \\(.*\\),.*/sdiv i32 \\1,0/", "4 / 2\n", "crash", "division by zero"),
        ("s/mul i32/mul/", "6 * 7\n", "bad-code", "%1 = mul "),
        (
            "s/^.* = mul.*/br label %a a: br label %a b: &/",
            "6 * 7\n",
            "timeout",
            "runs without end",
        ),
    ];
    for (edit, program, kind, shown) in bugs {
        let folder = recoding(edit, program);
        let report = judged(&folder, "--out saved");
        assert_eq!(report.each("kind"), [kind], "{edit}");
        assert_contains(report.each("explanation")[0], shown);
        let saved = folder.shell("advcalc compare saved/*.adv saved/*.ll 2>&1");
        assert!(matches!(saved.status, 1 | 3));
        assert_contains(&saved.text(), shown);
    }
}

#[test]
fn without_lli_a_warning_or_code_outside_the_subset_is_a_notice() {
    for (edit, code, tried) in [("s/%1/%5/", "W0017", 1), ("s/^ret/fence seq_cst &/", "E0013", 0)] {
        let folder = recoding(edit, "6 * 7\n");
        let report = judged(&folder, "");
        assert!(report.findings().is_empty());
        assert_contains(report.0["notices"][0]["detail"].as_str().unwrap(), code);
        assert_eq!(
            (&report.0["tried"], report.0["unfinished"].is_null()),
            (&tried.into(), tried > 0)
        );
        assert_contains(
            &folder.shell(&format!("advcalc judge {ARGUMENTS} -- ./compiler")).text(),
            code,
        );
    }
}

#[test]
fn lli_runs_only_what_is_not_a_clear_pass() {
    let folder = with_lli(recoding("", "6 * 7\n"), "advcalc run $1");
    assert!(judged(&folder, "").findings().is_empty() && folder.read("log").is_empty());
    assert!(judged(&folder, "--lli").findings().is_empty() && !folder.read("log").is_empty());
}

#[test]
fn lli_has_the_last_word() {
    // This `lli` forgives a wrong result, and rejects what only LLVM 19 accepts.
    let forgiving = with_lli(
        recoding("s/mul/add/", "6 * 7\n"),
        "sed s/add/mul/ $1 | advcalc run --lang llvm -",
    );
    assert!(judged(&forgiving, "").findings().is_empty());
    let strict = with_lli(recoding("/mul/,$s/%1/%5/", "6 * 7\n"), "advcalc run --warnings deny $1");
    let report = judged(&strict, "");
    assert_eq!(report.each("kind"), ["bad-code"]);
    assert_contains(report.each("explanation")[0], "skips a number");
}

#[test]
fn the_findings_are_the_same_with_the_flag_lli() {
    if has_tool("lli") {
        let folder = recoding("s/lshr/ashr/", "rr(0 - 2, 1)\n").after("PATH=$system");
        let [own, lli] = ["", "--lli"].map(|flag| judged(&folder, flag));
        for field in ["title", "kind", "program", "actual", "explanation"] {
            assert!(own.each(field).len() == 1 && own.each(field) == lli.each(field));
        }
    }
}
