//! These tests check that a bug gets one finding, with a true title, and that a defensible reading
//! of a course gets none.

use super::{JudgeReport, ONLY_VALID, OWN_IFJ20, with_compiler};
use crate::support::assert_contains;

fn judge(language: &str, script: &str) -> JudgeReport {
    JudgeReport::of(
        &with_compiler(script),
        &format!("--lang {language} --programs 20 -- ./compiler"),
    )
}

fn judge_valid(language: &str, script: &str) -> JudgeReport {
    judge(&format!("{language} {ONLY_VALID}"), script)
}

#[test]
fn forgetting_that_a_call_takes_a_number_is_one_finding() {
    // Each number is lowered by the count of the calls before the line that defines it.
    let renumber = r#"/^call/ { calls++ }
        /^%[0-9]+ =/ { new[$1] = "%" (substr($1, 2) - calls) }
        { line = ""
          while (match($0, /%[0-9]+/)) {
              line = line substr($0, 1, RSTART - 1) new[substr($0, RSTART, RLENGTH)]
              $0 = substr($0, RSTART + RLENGTH)
          }
          print line $0 }"#;
    let script = format!(
        "advcalc2ir $1; [ ! -f file.ll ] || {{ awk '{renumber}' file.ll > new; mv new file.ll; }}"
    );
    let report = judge_valid("advcalc++", &script);
    assert_eq!((report.each("id"), report.each("kind")), (vec!["after-printf"], vec!["bad-code"]));
}

#[test]
fn not_checking_the_end_of_a_line_is_one_finding() {
    let report = judge("advcalc", r"sed -E 's/^([0-9]+) *[(),.=$a-z].*/\1/' | advcalc");
    assert_eq!(report.each("id"), ["rest-of-line-ignored"]);
    assert!(report.findings()[0]["related"].as_array().unwrap().len() > 2);
}

#[test]
fn a_buffer_that_is_one_byte_short_is_found() {
    assert_eq!(
        judge_valid("advcalc", "cut -c -255 | advcalc").each("title"),
        ["a line of 256 characters"]
    );
}

#[test]
fn the_rule_for_and_and_or_names_them() {
    let script = r"sed -E 's/^([0-9]+ ?[|] ?[0-9]+)( ?& ?[0-9]+)$/(\1)\2/' | advcalc";
    assert_contains(judge_valid("advcalc", script).each("rule")[0], "`&` binds tighter than `|`");
}

#[test]
fn a_title_that_no_experiment_confirms_describes_the_symptom() {
    let report = judge_valid("advcalc", "sed 's/^46340 [*] 46340$/7/' | advcalc");
    assert_eq!(report.each("title"), ["a valid program gives the wrong output"]);
    assert_eq!(report.findings()[0]["confirmed"], false);
}

#[test]
fn shrinking_does_not_slide_to_another_bug() {
    let script = "grep -q 'rr.*not' file.calc && kill -SEGV $$; tr '*' + | advcalc";
    let folder =
        with_compiler(script).with("a.calc", "rr(8, 1) * not(2) * 3\n").with("b.calc", "6 * 7\n");
    let report = JudgeReport::of(&folder, "--lang advcalc --tests . --programs 0 -- ./compiler");
    let mut kinds = report.each("kind");
    kinds.sort_unstable();
    assert_eq!(kinds, ["crash", "wrong-output"]);
}

#[test]
fn a_one_pass_compiler_with_other_defensible_readings_gets_no_finding() {
    let script = format!(
        r#"export LC_ALL=C
        [ -s file.go ] || exit 3
        grep -q '".*[^ -~].*"' file.go && exit 1
        # It looks a name up before it sees the syntax error after it.
        tr -d ' \n' < file.go | grep -Eq 'a:=1[-+*]a=|a:=0;[^;]*;a:=|:=1e}}' && exit 3
        sed 's/^}} func/}}\nfunc/' file.go | {OWN_IFJ20}"#
    );
    let report =
        JudgeReport::of(&with_compiler(&script), "--lang ifj20 --programs 0 -- ./compiler");
    assert_eq!((report.each("title"), report.score()), (vec![], 100.0));
}

#[test]
fn the_effects_of_a_memory_error_are_one_finding() {
    let script = "[ \"$GLIBC_TUNABLES\" ] && exec advcalc; grep -q not file.calc && kill -ABRT $$; tr '*' + | advcalc";
    let report = judge("advcalc", script);
    assert_eq!(report.each("id"), ["memory-error"]);
    assert!(report.findings()[0]["related"].as_array().is_some_and(|related| !related.is_empty()));
}
