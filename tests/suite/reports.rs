//! Faulty programs, with their reports as the user sees them.
//!
//! In the files of `tests/reports`, a case starts with `=== TITLE => STATUS CODE…`.

use std::path::Path;

use crate::support::{Folder, in_project};

/// Each case's heading and source.
pub fn cases_in(path: &Path) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(path).unwrap();
    let cases = text.split("=== ").skip(1).map(|case| case.split_once('\n').unwrap());
    cases.map(|(heading, source)| (heading.into(), source.into())).collect()
}

/// The codes of the reports in standard error.
pub fn codes(errors: &str) -> Vec<&str> {
    let headlines = errors
        .lines()
        .filter_map(|line| line.strip_prefix("error[").or(line.strip_prefix("warning[")));
    headlines.map(|rest| &rest[..5]).collect()
}

fn review(file: &str) {
    let (stem, extension) = file.split_once('.').unwrap();
    let flags = if stem == "bits" { "--lang bits" } else { "" };
    let mut transcript = String::new();
    let mut surprises = Vec::new();
    for (heading, source) in cases_in(&in_project("tests/reports").join(file)) {
        let (title, expected) = heading.split_once(" => ").unwrap();
        let name = format!("case.{extension}");
        let finished =
            Folder::containing(&name, source).shell(&format!("advcalc run {flags} {name}"));
        let found = format!("{} {}", finished.status, codes(&finished.errors).join(" "));
        if found != expected {
            surprises.push(format!("{heading}, but got {found}\n{}", finished.errors));
        }
        let printed: String =
            finished.text().lines().map(|line| format!("output: {line}\n")).collect();
        // The same last line would be in every case.
        let lines = finished.errors.split_inclusive('\n');
        let reports: String =
            lines.filter(|line| !line.starts_with("For an explanation")).collect();
        transcript += &format!("=== {title}\n{reports}{printed}\n");
    }
    assert!(surprises.is_empty(), "{}", surprises.join("\n"));
    insta::assert_snapshot!(stem, transcript);
}

#[test]
fn calculator() {
    review("calculator.adv");
}

#[test]
fn bits() {
    review("bits.txt");
}

#[test]
fn dialect() {
    review("dialect.calc");
}

#[test]
fn ifj20_syntax() {
    review("ifj20_syntax.go");
}

#[test]
fn ifj20_checks() {
    review("ifj20_checks.go");
}

#[test]
fn ifj20_mistakes() {
    review("ifj20_mistakes.go");
}

#[test]
fn udf_mistakes() {
    review("udf_mistakes.udf");
}

#[test]
fn udf_syntax() {
    review("udf_syntax.udf");
}

#[test]
fn udf_checks() {
    review("udf_checks.udf");
}

#[test]
fn ifj20_warnings() {
    review("ifj20_warnings.go");
}

#[test]
fn udf_warnings() {
    review("udf_warnings.udf");
}

#[test]
fn machine() {
    review("machine.ifjcode");
}
