//! These tests check the score, and the flags with which a teacher changes it.

use serde_json::Value;

use super::{JudgeReport, ONLY_VALID, OWN_IFJ20, with_compiler};
use crate::support::{Folder, assert_contains};

const NO_ROTATES: &str = "sed -E 's/\\blr ?[(]/ls(/g' | advcalc";

fn judge(folder: &Folder, flags: &str) -> JudgeReport {
    JudgeReport::of(folder, &format!("--lang advcalc --programs 20 {flags} -- ./compiler"))
}

#[test]
fn each_further_bug_lowers_the_score_on_the_same_exam() {
    let scripts = [
        "advcalc".into(),
        NO_ROTATES.into(),
        format!("{NO_ROTATES} | tr -d !"),
        format!("tr '*' + | {NO_ROTATES} | tr -d !"),
        "sed 's/.*/Error!/'".into(),
    ];
    let reports = scripts.map(|script: String| judge(&with_compiler(&script), ""));
    let scores = reports.each_ref().map(JudgeReport::score);
    assert!(scores.is_sorted_by(|better, worse| better > worse), "{scores:?}");
    assert_eq!([scores[0], scores[4]], [100.0, 0.0]);
    for report in &reports {
        assert_eq!(report.0["exam"]["tried"], reports[0].0["exam"]["tried"]);
        let topics = report.0["topics"].as_array().unwrap().iter();
        let fields = topics
            .map(|topic| ["weight", "passed", "tried"].map(|field| topic[field].as_f64().unwrap()));
        let [points, weights] =
            fields.fold([0.0; 2], |[points, weights], [weight, passed, tried]| {
                [points + weight * passed / tried, weights + weight]
            });
        assert!((100.0 * points / weights - report.score()).abs() < 0.011);
    }
}

#[test]
fn hanging_on_a_construct_scores_the_same_as_rejecting_it() {
    let [rejects, hangs] = ["echo Error!; exit", "exec sleep 600"].map(|bug| {
        let script = format!("grep -q 'not(not' file.calc && {{ {bug}; }}; advcalc");
        judge(&with_compiler(&script), "--timeout 1").score()
    });
    assert!(rejects == hangs && hangs < 100.0, "{rejects} {hangs}");
}

#[test]
fn rejecting_a_stored_invalid_test_earns_nothing_if_everything_is_rejected() {
    let folder = with_compiler("exit 2").with("a.go", "package\n");
    assert_eq!(
        JudgeReport::of(&folder, "--lang ifj20 --tests . --programs 0 -- ./compiler").score(),
        0.0
    );
}

#[test]
fn a_waiver_removes_the_finding_and_its_programs() {
    let folder = with_compiler("sed -E 's/\\b(lr|rr)[(]([0-9]+), ?0[)]/0/' | advcalc | tr -d !");
    let plain = judge(&folder, "");
    assert_eq!(plain.each("id"), ["wrong-answer-text", "rotate-by-zero"]);
    let waived = judge(&folder, "--waive rotate-by-zero --waive wrong-answer-text");
    assert!(waived.findings().is_empty() && waived.score() == 100.0);
    assert!(waived.0["exam"]["tried"].as_u64() < plain.0["exam"]["tried"].as_u64());
    folder
        .shell("advcalc judge --lang advcalc --waive rotate-by-0 -- ./compiler")
        .exits(64)
        .reports("`rotate-by-0`");
}

#[test]
fn weights_are_read_as_a_spreadsheet_saves_them() {
    let folder = with_compiler(NO_ROTATES)
        .with("weights", "\u{FEFF}Topic,Weight\r\n\r\n\"Rotates\", 0\r\nfaulty calls,0,\r\n,\r\n");
    let report = judge(&folder, &format!("{ONLY_VALID} --weights weights"));
    assert!(!report.findings().is_empty() && report.score() == 100.0);
}

#[test]
fn a_mistake_in_the_weights_is_named() {
    let mistakes = [
        ("rotate,1\n", "line 1: there is no topic `rotate`; did you mean `rotates`?"),
        ("names,1\nrotates,-1\n", "line 2: the weight `-1`"),
        ("rotates,NaN\n", "`NaN`"),
        ("rotates;1\n", "a comma"),
        ("rotates,1,5\n", "a comma"),
        ("names,1\nnames,2\n", "already has a weight"),
        ("stored tests,0\n", "above 0"),
        ("", "no `topic,weight` row"),
    ];
    for (weights, message) in mistakes {
        let folder = Folder::containing("weights", weights).with("a.calc", "1\n");
        let command =
            "advcalc judge --lang advcalc --tests . --programs 0 --weights weights -- advcalc";
        folder.shell(command).exits(64).reports(message);
    }
}

#[test]
fn a_trusted_test_counts_where_the_course_is_silent_or_advcalc_disagrees() {
    let folder = with_compiler("advcalc2ir $1")
        .with("silent.adv", "(0 - 7) % 3\n")
        .with("silent.out", "2\n")
        .with("disputed.adv", "-1\n")
        .with("disputed.out", "-1\n")
        .with("plain.adv", "1\n");
    let judge = |flags| {
        JudgeReport::of(
            &folder,
            &format!("--lang advcalc++ --tests . --programs 0 {flags} -- ./compiler"),
        )
    };
    assert_eq!(judge("").score(), 100.0);
    let trusted = judge("--trust-tests");
    assert_eq!((trusted.score(), &trusted.findings()[0]["failures"]), (55.56, &2.into()));
    folder.shell("echo -1 > silent.out; echo 'Error on line 1!' > disputed.out").exits(0);
    assert_eq!(judge("--trust-tests").score(), 100.0);
}

/// Runs the judge in each format, and checks that none of them reads as a pass. Returns the reason.
fn expect_unfinished(folder: &Folder, command: &str, status: i32) -> String {
    let [json, gradescope, junit] = ["json", "gradescope", "junit"].map(|format| {
        folder.shell(&command.replace("FORMAT", &format!("--format {format}"))).exits(status).text()
    });
    let [json, gradescope] =
        [json, gradescope].map(|text| serde_json::from_str::<Value>(&text).unwrap());
    assert!(json["score"].as_f64().unwrap() < 100.0 && gradescope["score"] == json["score"]);
    assert_eq!(gradescope["tests"][0]["status"], "failed");
    assert!(junit.contains("<error ") && junit.contains("errors=\"1\""), "{junit}");
    json["unfinished"].as_str().unwrap().into()
}

#[test]
fn programs_that_an_interrupted_run_has_left_out_have_failed() {
    let folder = with_compiler("grep -q xor file.calc && kill -TERM $PPID && sleep 600; advcalc")
        .with("a.calc", "xor(1, 2)\n");
    let command =
        "advcalc judge --lang advcalc --tests . --programs 0 FORMAT -- ./compiler; exit $?";
    assert_contains(&expect_unfinished(&folder, command, 143), "interrupted");
}

#[test]
fn a_missing_compiler_is_reported_in_every_format() {
    let reason =
        expect_unfinished(&Folder::new(), "advcalc judge --lang ifj20 FORMAT -- ./absent", 74);
    assert_contains(&reason, "cannot run ./absent");
}

#[test]
fn a_run_without_any_test_is_no_pass() {
    let folder = Folder::containing("a.go", "//input absent\npackage main\n");
    let command =
        format!("advcalc judge --lang ifj20 --tests . --programs 0 FORMAT -- {OWN_IFJ20}");
    assert_eq!(expect_unfinished(&folder, &command, 1), "no test was run");
}
