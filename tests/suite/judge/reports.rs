//! These tests check what a finding says in each output format.

use serde_json::Value;

use super::{IFJ20_SUM, JudgeReport, OWN_IFJ20, can_judge, with_compiler};
use crate::support::{Folder, assert_contains, has_tool};

const ONE_TEST: &str = "--lang ifj20 --tests a.go --programs 0";

/// Returns a folder with a compiler that is advcalc, except that sed edits the generated code.
fn recoding(edit: &str) -> Folder {
    with_compiler(&format!("{OWN_IFJ20} -O0 | sed '{edit}'")).with("a.go", IFJ20_SUM)
}

fn formatted_report(folder: &Folder, format: &str) -> String {
    folder
        .shell(&format!("advcalc judge {ONE_TEST} --format {format} -- ./compiler"))
        .exits(1)
        .silently()
        .text()
}

#[test]
fn a_finding_shows_the_smallest_program_and_the_failing_instruction() {
    let folder = recoding("s/WRITE string@+/POPS GF@nowhere/");
    let report =
        formatted_report(&folder, "text").replace(&folder.path("").display().to_string(), "/home/");
    insta::assert_snapshot!(report);
}

#[test]
fn the_command_of_a_finding_repeats_it() {
    let program =
        "package main\nfunc main() {\na := \"\"\na, _ = inputs()\nprint(a, \"'%\\\\\")\n}\n";
    let folder = recoding("s/READ \\(.*\\) string/READ \\1 int/")
        .with("a.go", program)
        .with("a.in", "word\n");
    let folder = folder.with("a.finding", "reading\na rule\n");
    let report = JudgeReport::of(&folder, &format!("{ONE_TEST} -- ./compiler"));
    assert_eq!((report.each("expected"), report.each("actual")), (vec!["word'%\\"], vec!["'%\\"]));
    folder.shell(report.each("repeat")[0]).prints("'%\\[status 0]\n");
}

#[test]
fn lli_and_yasm_show_the_line_that_they_reject() {
    let breakages = [
        ("advcalc++", "a.adv", "6 * 7\n", "advcalc2ir $1; sed -i s/mul/mull/ file.ll", "mull i32"),
        (
            "udf",
            "a.udf",
            "public int udf() { writeln 6 * 7; return 0; }\n",
            "udf $1; sed -i 's/imul eax/imul al/' file.asm",
            "imul al",
        ),
    ];
    for (language, file, program, script, line) in breakages
        .into_iter()
        .filter(|each| can_judge(each.0) && (each.0 == "udf" || has_tool("lli")))
    {
        let folder = with_compiler(script).with(file, program);
        let report = JudgeReport::of(
            &folder,
            &format!("--lang {language} --tests . --programs 0 -- ./compiler"),
        );
        assert_eq!(report.each("kind"), ["bad-code"]);
        assert_contains(report.each("said")[0], line);
        folder.shell(report.each("repeat")[0]).prints("[status 1]\n");
    }
}

#[test]
fn what_a_compiler_prints_stays_text_in_every_format() {
    let printed = r"\\027[2J\\007\\000\\194\\155\\255\\239\\191\\191<script>]]>\&amp;";
    let as_output = recoding(&format!("s/string@+/string@{printed}/"));
    let script = format!(
        r"grep -q + file.go && printf '\033]0;a\007\r<script>\377' >&2 && exit 3; {OWN_IFJ20}"
    );
    for folder in [as_output, with_compiler(&script).with("a.go", IFJ20_SUM)] {
        let reports =
            ["text", "json", "gradescope", "junit"].map(|format| formatted_report(&folder, format));
        for report in &reports {
            let is_harmful =
                |letter: char| (letter.is_control() && letter != '\n') || letter == '\u{FFFF}';
            assert!(
                report.contains('␛') && !report.contains(is_harmful) && !report.contains("\\u00"),
                "{report}"
            );
        }
        let [_, _, gradescope, junit] = reports;
        let results: Value = serde_json::from_str(&gradescope).unwrap();
        assert_eq!(results["output_format"], "text");
        for test in results["tests"].as_array().unwrap() {
            assert!(
                test["output_format"] == "text"
                    && test["name_format"] == "text"
                    && test["score"].is_number()
            );
        }
        assert!(junit.contains("&lt;script&gt;") && !junit.contains("<script>"));
        if has_tool("xmllint") {
            let query =
                "xmllint --xpath 'count(//testsuite[@failures=1]/testcase/failure)' - | tr -d '\n'";
            Folder::new().reading(junit).shell(query).prints("1");
        }
    }
}

#[test]
fn saved_findings_fail_until_the_compiler_is_fixed() {
    let folder = recoding("s/string@+/string@-/");
    let first = JudgeReport::of(&folder, &format!("{ONE_TEST} --out saved -- ./compiler"));
    let again = JudgeReport::of(&folder, "--lang ifj20 --tests saved --programs 0 -- ./compiler");
    assert_eq!(
        (again.each("title"), again.each("program")),
        (first.each("title"), first.each("program"))
    );
    folder.shell(first.each("repeat")[0]).exits(1);
    let fixed = JudgeReport::of(
        &folder,
        &format!("--lang ifj20 --tests saved --programs 0 -- {OWN_IFJ20}"),
    );
    assert_eq!((fixed.findings().len(), &fixed.0["passed"]), (0, &1.into()));
}

#[test]
fn a_difference_in_whitespace_is_visible() {
    for (edit, shown) in
        [(r"s/string@+/string@+\\032/", "│ +␣"), (r"s/string@+/string@\\194\\160+/", r"│ \u{a0}+")]
    {
        assert_contains(&formatted_report(&recoding(edit), "text"), shown);
    }
}
