//! These tests check the judge's `--tests` flag.

use super::{JudgeReport, OWN_IFJ20, can_judge, with_compiler};
use crate::support::{Folder, assert_contains};

fn program(statements: &str) -> String {
    format!("package main\nfunc main() {{\n{statements}\n}}\n")
}

fn judge(folder: &Folder) -> JudgeReport {
    JudgeReport::of(folder, "--lang ifj20 --tests . --programs 0 -- ./compiler")
}

/// Returns each notice as the test's name, the reason and the detail.
fn notices(report: &JudgeReport) -> Vec<String> {
    let notices = report.0["notices"].as_array().unwrap().iter();
    notices
        .map(|notice| {
            ["test", "reason", "detail"].map(|field| notice[field].as_str().unwrap()).join(": ")
        })
        .collect()
}

#[test]
fn every_layout_is_read() {
    let echo = program("a := 0\na, _ = inputi()\nprint(a)");
    let folder = with_compiler(OWN_IFJ20);
    folder.shell("mkdir below").exits(0);
    let folder = folder
        .with("a.go", &echo)
        .with("a.in", "5\n")
        .with("a.out", "5")
        .with("b.go", program("a = 1"))
        .with("b.rc", "3\r\n")
        .with("below/bare.go", program("print(1)"))
        .with(
            "below/header.go",
            format!("//compiler 0\n//input one\n//input two\n//\n//compiler 5\n{echo}"),
        )
        .with("below/faulty.go", format!("//compiler 3 7 undefined\n//\n{}", program("a = 1")))
        .with("below/zero.go", format!("//interpret 9\n//\n{}", program("a := 0\na = 1 / a")))
        .with("below/one", "1\n")
        .with("below/two", "2\n")
        .with("below/ifj20.go", "package main\nimport \"fmt\"\n");
    let report = judge(&folder);
    assert_eq!(
        (&report.0["passed"], &report.0["tried"], notices(&report)),
        (&7.into(), &7.into(), Vec::new())
    );
}

#[test]
fn expected_outputs_of_udf_are_found_beside_and_below() {
    if can_judge("udf") {
        let folder = Folder::new();
        folder.shell("mkdir -p expected tests/expected").exits(0);
        let source = "public int udf() { writeln \"a\", 1; return 0; }\n";
        let folder = folder
            .with("tests/a.udf", source)
            .with("tests/b.udf", source)
            .with("tests/c.udf", source);
        let folder = folder
            .with("expected/a.out", "b1")
            .with("tests/expected/b.out", "a2")
            .with("expected/c.out", "A 1");
        let report = JudgeReport::of(&folder, "--lang udf --tests tests --programs 0 -- udf");
        assert_eq!((notices(&report).len(), &report.0["passed"]), (2, &1.into()));
    }
}

#[test]
fn a_doubtful_test_gets_a_notice_and_no_finding() {
    let folder = with_compiler(OWN_IFJ20)
        .with("a.go", program("print(1)"))
        .with("a.out", "2")
        .with("b.go", program("print(1)"))
        .with("b.status", "3")
        .with("c.go", program("a := -1"))
        .with("c.code", "2")
        .with("d.go", program("a := 0\na, _ = inputi()\nprint(a)"))
        .with("d.in", "4294967296\n")
        .with("d.out", "4294967296")
        .with("e.go", program("for ; 1 < 2; {\n}"))
        .with("f.go", format!("//input absent\n{}", program("")));
    let report = judge(&folder);
    let mut notices = notices(&report);
    notices.sort();
    let expected = [
        "outputs differ",
        "status 3, but it is valid",
        "extension",
        "beyond 32 bits",
        "cannot compute the output",
        "absent",
    ];
    assert!(report.findings().is_empty() && notices.len() == expected.len(), "{notices:#?}");
    notices.iter().zip(expected).for_each(|(notice, part)| assert_contains(notice, part));
}

#[test]
fn only_a_defensible_status_is_accepted() {
    let judge_with_status = |status: u8| {
        let folder = with_compiler(&format!("{OWN_IFJ20} || exit {status}"));
        judge(&folder.with("a.go", program("a := 1\na = \"b\"")).with("a.code", "5"))
    };
    assert!(judge_with_status(7).findings().is_empty());
    assert_eq!(judge_with_status(3).each("expected"), ["[rejected, with the status 5 or 7]"]);
}

#[test]
fn the_official_layouts_of_the_calculators_are_read() {
    let folder = Folder::new();
    let script = r"mkdir example_inputs example_outputs inputs outputs
        echo '1 + 1' | tee example_inputs/input_1.txt example_inputs/input_2.txt inputs/a.adv > inputs/b.adv
        printf '> 2\n> ' > example_outputs/correct_1.txt; printf '> 3\n> ' > example_outputs/correct_2.txt
        printf 2 > outputs/a_ans.txt; printf 3 > outputs/b_ans.txt";
    folder.shell(script).exits(0);
    for (language, compiler) in [("advcalc", "advcalc"), ("advcalc++", "advcalc2ir")] {
        let report = JudgeReport::of(
            &folder,
            &format!("--lang {language} --tests . --programs 0 -- {compiler}"),
        );
        assert_eq!((notices(&report).len(), &report.0["passed"]), (1, &1.into()));
    }
}

#[test]
fn an_expected_output_may_be_saved_on_windows() {
    let folder = with_compiler(OWN_IFJ20)
        .with("a.go", program(r#"print("a\nb\n")"#))
        .with("a.out", "\u{FEFF}a\r\nb\r\n")
        .with("b.go", program(r#"print("a\x0d\n")"#))
        .with("b.out", "a\r\n");
    let report = judge(&folder);
    assert_eq!((notices(&report), &report.0["passed"]), (Vec::new(), &2.into()));
}
