//! These tests grade a class with `--class`.

use serde_json::{Value, json};

use crate::support::{Browser, Folder, assert_contains, has_tool, spawn_on_terminal};

const GRADE: &str = "advcalc judge --lang advcalc --class class --tests $PWD/secret --programs 0 --timeout 1 \
                     --build 'echo >> ../../builds; sh build' --out feedback";
const MARKUP: &str = "<img src=x onerror=alert(1)>";

/// Returns a folder with a class. Each submission has a name, a build script and a calculator.
fn class(submissions: &[[&str; 3]]) -> Folder {
    let folder = Folder::new();
    folder
        .shell("mkdir secret; echo '6 * 7' > secret/a.calc; echo '6 & 3' > secret/b.calc")
        .exits(0);
    let script = r#"mkdir -p "class/$1" && cd "class/$1" && printf '#!/bin/sh\n%s\n' "$3" > source &&
        printf '%s\ncp source calc && chmod +x calc\n' "$2" > build"#;
    for submission in submissions {
        folder.shell_with(script, submission).exits(0);
    }
    folder
}

fn graded(folder: &Folder, flags: &str) -> Value {
    serde_json::from_str(&folder.shell(&format!("{GRADE} {flags} --format json -- ./calc")).text())
        .unwrap()
}

fn each(report: &Value, field: &str) -> Value {
    report["submissions"]
        .as_array()
        .unwrap()
        .iter()
        .map(|submission| submission[field].clone())
        .collect()
}

#[test]
fn a_submission_that_fails_badly_costs_only_its_own_marks() {
    let folder = class(&[
        ["a", "echo \"$PWD/main.c: no good\"; exit 2", "advcalc"],
        ["b", "", "exec sleep 600"],
        ["c", "", "exec yes"],
        ["d", "exec yes", "advcalc"],
        ["e", "exit 0", "advcalc"],
        ["f", "", "tr '*' + | advcalc"],
        ["g", "", "tr '*' - | advcalc"],
        ["h", "", "advcalc"],
    ]);
    folder.shell("touch class/late.zip; mkdir class/.git").exits(0);
    let report = graded(&folder, "");
    assert_eq!(each(&report, "score"), json!([0.0, 0.0, 0.0, 0.0, 0.0, 66.67, 66.67, 100.0]));
    assert_eq!(each(&report, "status")[4], "not built");
    assert!(report["bugs"].as_array().unwrap().contains(
        &json!({ "id": "product", "title": "multiplication", "submissions": ["f", "g"] })
    ));
    assert_eq!(report["skipped"], json!(["late.zip"]));
    assert_contains(&folder.read("feedback/a.txt"), "./main.c: no good");
    folder.shell("grep -l $PWD feedback/*.txt").prints("");
    assert_eq!(folder.read("feedback/marks.csv").lines().count(), 9);

    // The student can repeat a finding from a copy of the submission.
    let feedback = folder.read("feedback/f.txt");
    let repeat = feedback.lines().find_map(|line| line.strip_prefix("  repeat: ")).unwrap();
    assert_contains(
        &folder.shell(&format!("mv class/f mine && cd mine && {repeat}")).text(),
        "[status 0]",
    );
}

#[test]
fn an_interrupted_run_resumes() {
    let interrupt = "rm ../../armed 2> /dev/null && kill -INT $(cat ../../judge) && sleep 600";
    let folder = class(&[["a", "", "advcalc"], ["b", interrupt, "advcalc"], ["c", "", "advcalc"]])
        .with("armed", "");
    let command = format!("echo $$ > judge; exec {GRADE} --format csv -- ./calc");
    let first = String::from_utf8(folder.command(&command).output().unwrap().stdout).unwrap();
    assert_contains(&first, "\"a\",100.00,\"graded\"");
    assert_contains(&first, "\"c\",\"\",\"not graded\"");

    let builds_for = |flags| {
        folder.shell(": > builds").exits(0);
        assert_eq!(each(&graded(&folder, flags), "score"), json!([100.0, 100.0, 100.0]));
        folder.read("builds").len()
    };
    assert_eq!([builds_for(""), builds_for("")], [2, 0]);
    folder.shell("echo >> class/a/source").exits(0);
    assert_eq!([builds_for(""), builds_for("--waive product")], [1, 3]);
}

#[test]
fn no_cell_can_act_as_a_formula() {
    let names = ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "a;=1", "a,\"\n=1"];
    let folder = class(&names.map(|name| [name, "", "advcalc"]));
    let text = folder.shell(&format!("{GRADE} --format csv -- ./calc")).exits(0).text();
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let rows = Vec::from_iter(reader.records().map(Result::unwrap));
    assert_eq!(rows.len(), names.len());
    assert!(!rows.iter().flatten().any(|cell| cell.trim_start().starts_with(['=', '+', '-', '@'])));
    assert_contains(&text, "\n\"a;=1\",");
}

#[test]
fn progress_shows_on_a_terminal() {
    let folder = class(&[["a", "sleep 2", "advcalc"], ["b", "", "advcalc"]]);
    let mut terminal = spawn_on_terminal(folder.command(&format!("TERM=xterm {GRADE} -- ./calc")));
    terminal.exp_string("1 of 2, a: ").unwrap();
    terminal.exp_string("the median score is 100.00").unwrap();
}

#[test]
fn the_page_shows_the_students_against_the_bugs_as_text() {
    if !has_tool("chromium") {
        return;
    }
    let noisy = "grep -q '&' file.calc && echo '</pre><script>alert(1)</script>' >&2 && kill -SEGV $$; tr '*' + | advcalc";
    let folder = class(&[
        [MARKUP, "", noisy],
        ["b", "", "tr '*' + | advcalc"],
        ["c", "echo '<b>'; exit 1", ""],
    ]);
    graded(&folder, "");
    let mut browser = Browser::open(&folder, "feedback/class.html");
    assert_eq!(browser.texts("tbody th"), [MARKUP, "b", "c"]);
    assert_eq!(browser.texts("thead .common"), ["multiplication", "2"]);
    assert_eq!(browser.texts("tbody td a").len(), 3);
    assert_eq!(browser.texts("img, script, b"), [""; 0]);
    assert!(browser.texts("pre").iter().any(|text| text.contains("<script>alert(1)</script>")));
    browser.click("tbody td a", "●");
    assert_eq!(browser.texts("section details[open] summary"), ["multiplication"]);
    assert_eq!(browser.problems(), [""; 0]);
}

#[test]
fn bad_usage_is_rejected() {
    let rejections = [
        ("--class class --format junit", 64, "--class"),
        ("--format csv", 64, "--class"),
        ("--build make", 64, "--class"),
        ("--class class --fail-fast", 64, "--fail-fast"),
        ("--class secret", 64, "contains no folder"),
        ("--class absent", 74, "cannot read absent"),
    ];
    let folder = class(&[["a", "", "advcalc"]]);
    for (flags, status, message) in rejections {
        folder
            .shell(&format!("advcalc judge --lang advcalc {flags} -- ./calc"))
            .exits(status)
            .reports(message);
    }
}
