//! These tests check a student's loop of editing and judging: `--baseline`, `--fail-fast`, and the
//! findings that `--out` saves.

use super::{JudgeReport, ONLY_VALID, OWN_IFJ20, with_compiler};
use crate::support::{Folder, assert_contains, in_project};

/// Returns a folder with a calculator whose arguments are sed commands that edit its input. It adds
/// a line to the file `runs` each time that it runs.
fn editable() -> Folder {
    with_compiler(r#"echo >> "${0%/*}/runs"; sed -E "$1" | advcalc"#)
}

fn judge(folder: &Folder, flags: &str, bugs: &str) -> JudgeReport {
    JudgeReport::of(
        folder,
        &format!("--lang advcalc --programs 0 {ONLY_VALID} {flags} -- ./compiler '{bugs}'"),
    )
}

/// Returns a field of the fixed, the remaining and the new findings.
fn changes<'a>(report: &'a JudgeReport, field: &str) -> [Vec<&'a str>; 3] {
    let fields =
        |list| report.0[list].as_array().unwrap().iter().map(|each| each[field].as_str().unwrap());
    ["fixed", "remaining", "new"].map(|list| fields(list).collect())
}

#[test]
fn a_baseline_shows_what_is_fixed_remaining_and_new() {
    let folder = editable();
    let old = judge(&folder, "", "s/&/|/; s/\\bls[(]/rs(/");
    let folder = folder.with("old.json", old.0.to_string());
    let report = judge(&folder, "--baseline old.json", "s/&/|/; s/[*]/+/");
    assert_eq!(changes(&report, "id"), [["shift-left"], ["and"], ["product"]]);

    // The old findings go first, so nothing else has to run.
    folder.shell(": > runs").exits(0);
    let quick = judge(&folder, "--baseline old.json --fail-fast", "s/&/|/; s/[*]/+/");
    assert_eq!(changes(&quick, "id"), [vec!["shift-left"], vec!["and"], vec![]]);
    assert!(quick.each("id") == ["and"] && folder.read("runs").len() < 10);
}

#[test]
fn failing_fast_stops_at_the_first_finding() {
    let folder = editable();
    let report = judge(&folder, "--fail-fast", "s/&/|/; s/[*]/+/");
    assert!(report.findings().len() == 1 && report.0["tried"].as_u64() < Some(100));
    assert_contains(report.0["unfinished"].as_str().unwrap(), "--fail-fast");
}

#[test]
fn a_file_that_is_no_baseline_is_rejected() {
    for (text, message) in [
        ("", "it is empty"),
        ("Judging", "--format json"),
        (r#"{"findings": [], "language": "udf"}"#, "udf"),
    ] {
        let command = "advcalc judge --lang advcalc --baseline old -- advcalc";
        Folder::containing("old", text).shell(command).exits(64).reports(message);
    }
}

#[test]
fn saving_again_replaces_the_findings_and_no_other_file() {
    let folder = editable().with("a.calc", "6 * 7\n").with("b.calc", "6 & 3\n");
    let flags = "--tests a.calc --tests b.calc --out saved";
    judge(&folder, flags, "s/&/|/; s/[*]/+/");
    folder
        .shell(
            "cd saved; echo 1 > 03-mine.calc; echo mine > 01-multiplication.txt; rm 01-*.finding",
        )
        .exits(0);
    let own = folder.shell("cat saved/01-*").text();
    assert!(judge(&folder, flags, "").findings().is_empty());
    assert_eq!(folder.shell("cat saved/01-*").text(), own);
    folder.shell("ls saved | grep -v ^01").prints("03-mine.calc\n");
}

#[test]
fn an_unfinished_run_keeps_the_findings_that_it_did_not_reach() {
    let folder = editable().with("a.calc", "6 * 7\n").with("b.calc", "6 & 3\n");
    for flags in ["", "--fail-fast"] {
        let flags = format!("--tests a.calc --tests b.calc --out saved {flags}");
        judge(&folder, &flags, "s/&/|/; s/[*]/+/");
        folder.shell("ls saved/*.finding | wc -l").prints("2\n");
    }
}

#[test]
fn findings_of_format_1_still_open() {
    let folder = Folder::without_time_limit();
    let [stored, planted] =
        ["tests/stored/findings_format_1", "tests/planted/ifj20.sh"].map(in_project);
    let old = JudgeReport(
        serde_json::from_slice(&std::fs::read(stored.with_extension("json")).unwrap()).unwrap(),
    );
    let judge = |compiler: &str| {
        let flags = format!("--tests '{0}' --baseline '{0}.json'", stored.display());
        JudgeReport::of(&folder, &format!("--lang ifj20 --programs 0 {flags} -- {compiler}"))
    };
    let buggy = judge(&format!(
        "'{}' raw_hash ord_at_length unchecked_divisor bad_escape_crashes",
        planted.display()
    ));
    for field in ["title", "rule", "program", "input", "kind"] {
        assert_eq!(buggy.each(field), old.each(field));
    }
    assert_eq!(changes(&buggy, "title"), [vec![], old.each("title"), vec![]]);
    assert_eq!(changes(&judge(OWN_IFJ20), "title"), [old.each("title"), vec![], vec![]]);
}
