//! These tests compare the diagnostics for invalid programs with snapshots of what the user sees.
//!
//! In the files of `tests/diagnostics`, a case starts with `=== TITLE => STATUS CODE…`.

use std::path::Path;

use crate::support::{Folder, in_project};

/// Returns the heading and the source of each case.
pub fn cases_in(path: &Path) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(path).unwrap();
    let cases = text.split("=== ").skip(1).map(|case| case.split_once('\n').unwrap());
    cases.map(|(heading, source)| (heading.into(), source.into())).collect()
}

/// Returns the codes of the diagnostics in a process's standard error.
pub fn codes(errors: &str) -> Vec<&str> {
    let headlines = errors
        .lines()
        .filter_map(|line| line.strip_prefix("error[").or(line.strip_prefix("warning[")));
    headlines.map(|rest| &rest[..5]).collect()
}

fn check_cases(file: &str) {
    let (stem, extension) = file.split_once('.').unwrap();
    let flags = if stem == "bits" { "--lang bits" } else { "" };
    let mut transcript = String::new();
    let mut mismatches = Vec::new();
    for (heading, source) in cases_in(&in_project("tests/diagnostics").join(file)) {
        let (title, expected) = heading.split_once(" => ").unwrap();
        let name = format!("case.{extension}");
        let finished =
            Folder::containing(&name, source).shell(&format!("advcalc run {flags} {name}"));
        let found = format!("{} {}", finished.status, codes(&finished.errors).join(" "));
        if found != expected {
            mismatches.push(format!("{heading}, but got {found}\n{}", finished.errors));
        }
        let printed: String =
            finished.text().lines().map(|line| format!("output: {line}\n")).collect();
        // The last line would be the same in every case, so it is left out.
        let lines = finished.errors.split_inclusive('\n');
        let diagnostics: String =
            lines.filter(|line| !line.starts_with("For an explanation")).collect();
        transcript += &format!("=== {title}\n{diagnostics}{printed}\n");
    }
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n"));
    insta::assert_snapshot!(stem, transcript);
}

#[test]
fn calculator() {
    check_cases("calculator.adv");
}

#[test]
fn bits() {
    check_cases("bits.txt");
}

#[test]
fn dialect() {
    check_cases("dialect.calc");
}

#[test]
fn ifj20_syntax() {
    check_cases("ifj20_syntax.go");
}

#[test]
fn ifj20_checks() {
    check_cases("ifj20_checks.go");
}

#[test]
fn ifj20_mistakes() {
    check_cases("ifj20_mistakes.go");
}

#[test]
fn udf_mistakes() {
    check_cases("udf_mistakes.udf");
}

#[test]
fn udf_syntax() {
    check_cases("udf_syntax.udf");
}

#[test]
fn udf_checks() {
    check_cases("udf_checks.udf");
}

#[test]
fn ifj20_warnings() {
    check_cases("ifj20_warnings.go");
}

#[test]
fn udf_warnings() {
    check_cases("udf_warnings.udf");
}

#[test]
fn machine() {
    check_cases("machine.ifjcode");
}

#[test]
fn llvm() {
    check_cases("llvm.ll");
}
