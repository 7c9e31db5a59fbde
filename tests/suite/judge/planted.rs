//! These tests run the judge on the compilers in `tests/planted`, and on advcalc's own.

use super::{JudgeReport, OWN_IFJ20, can_judge};
use crate::support::{Folder, contains, in_project, is_full_size, runs_at_full_size, setting};

/// Each entry has a language, its script with planted bugs, and advcalc's own compiler for it.
const COURSES: [(&str, &str, &str); 4] = [
    ("advcalc++", "advcalc2ir.sh", "advcalc2ir"),
    ("advcalc", "advcalc.sh", "advcalc"),
    ("ifj20", "ifj20.sh", OWN_IFJ20),
    ("udf", "udf.sh", "udf"),
];

struct Bug {
    language: &'static str,
    script: String,
    name: String,
    /// The title of the bug's finding should contain this text.
    title: String,
}

fn bugs() -> Vec<Bug> {
    let mut bugs = Vec::new();
    for (language, script, _) in COURSES {
        let path = in_project("tests/planted").join(script);
        for line in std::fs::read_to_string(&path).unwrap().lines() {
            let Some((name, title)) = line.trim().split_once(") # ") else { continue };
            let script = path.display().to_string();
            bugs.push(Bug { language, script, name: name.into(), title: title.into() });
        }
    }
    bugs
}

/// Judges a compiler that has these bugs, and returns what is wrong with the judge's report.
fn shortcomings(bugs: &[&Bug], flags: &str) -> Vec<String> {
    let Bug { language, script, .. } = bugs[0];
    let names = Vec::from_iter(bugs.iter().map(|bug| bug.name.as_str())).join(" ");
    let arguments = format!("--lang {language} {flags} -- '{script}' {names}");
    let report = JudgeReport::of(&Folder::without_time_limit(), &arguments);
    let titles = report.each("title");
    let max_lines = if language.starts_with("advcalc") { 3 } else { 12 };
    let mut found = Vec::new();
    let is_named = |bug: &&Bug| titles.iter().any(|title| contains(title, &bug.title));
    if titles.len() != bugs.len() || !bugs.iter().all(is_named) {
        found.push(format!("{names} gave {titles:?}"));
    }
    let long =
        report.each("program").into_iter().filter(|program| program.lines().count() > max_lines);
    found.extend(long.map(|program| format!("{names} took {} lines", program.lines().count())));
    found
}

fn expect_one_finding_each(names: &[&str]) {
    let all = bugs();
    let bugs =
        Vec::from_iter(names.iter().map(|name| all.iter().find(|bug| bug.name == *name).unwrap()));
    if can_judge(bugs[0].language) {
        assert_eq!(shortcomings(&bugs, "--programs 40"), [""; 0]);
    }
}

#[test]
fn five_bugs_in_a_transpiler_produce_five_findings() {
    if !runs_at_full_size("the planted bugs of AdvCalc++") {
        return;
    }
    expect_one_finding_each(&[
        "signed_rotate",
        "unsigned_division",
        "short_names",
        "or_binds_tighter",
        "unclosed_bracket",
    ]);
}

#[test]
fn five_bugs_in_an_ifj20_compiler_produce_five_findings() {
    if !runs_at_full_size("the planted bugs of IFJ20") {
        return;
    }
    expect_one_finding_each(&[
        "raw_hash",
        "no_shadowing",
        "float_division",
        "return_in_main",
        "dead_code_unchecked",
    ]);
}

#[test]
fn bugs_in_an_interpreter_are_found() {
    expect_one_finding_each(&["short_lines", "error_spills"]);
}

#[test]
fn bugs_in_a_udf_compiler_are_found() {
    expect_one_finding_each(&["continue_breaks", "missing_extern", "break_anywhere"]);
}

#[test]
#[ignore = "it takes half an hour"]
fn nearly_every_planted_bug_is_one_short_finding() {
    let bugs = bugs();
    let missed = Vec::from_iter(
        bugs.iter().map(|bug| shortcomings(&[bug], "")).filter(|found| !found.is_empty()),
    );
    println!("{} of {} fall short: {missed:#?}", missed.len(), bugs.len());
    assert!(bugs.len() >= 40 && missed.len() * 20 <= bugs.len());
}

/// Each run of the judge goes through a whole catalogue, however few random programs it gets. So a
/// quick run judges only the two languages whose planted bugs it skips.
#[test]
fn our_own_compilers_get_no_finding() {
    let programs = setting("ADVCALC_TEST_PROGRAMS", 40);
    let seed = setting("ADVCALC_TEST_SEED", 0);
    let is_wanted = |language| is_full_size() || ["advcalc++", "ifj20"].contains(&language);
    let courses =
        COURSES.into_iter().filter(|&(language, ..)| is_wanted(language) && can_judge(language));
    let with_all =
        courses.map(|(language, _, own)| format!("--lang {language} --extensions all -- {own}"));
    // This compiler would reject a program that used an extension.
    let with_none = format!("--lang ifj20 -- {OWN_IFJ20} --extensions none");
    for arguments in with_all.chain(is_full_size().then_some(with_none)) {
        let report = JudgeReport::of(
            &Folder::without_time_limit(),
            &format!("--programs {programs} --seed {seed} {arguments}"),
        );
        assert!(report.findings().is_empty(), "{arguments}: {:#}", report.0["findings"]);
        assert_eq!(report.0["passed"], report.0["tried"]);
        assert!(report.0["tried"].as_u64().unwrap() > programs + 200);
        println!("{arguments}: {} programs", report.0["tried"]);
    }
}
