//! These tests check how the judge calls a compiler, and what it does when the compiler violates
//! its course's contract.

use super::{IFJ20_SUM, JudgeReport, OWN_IFJ20, can_judge, with_compiler};
use crate::support::{Folder, contains, in_parallel};

/// Judges a compiler script on a few stored tests instead of the whole catalogue.
fn judge(language: &str, script: &str, arguments: &str) -> JudgeReport {
    let folder = with_compiler(script)
        .with("a.adv", "6 * 7\n")
        .with("b.adv", "1\n2 +\n3 3\n")
        .with("c.adv", "(\n")
        .with("a.calc", "a = 6\na * 7\n1 +\n")
        .with("a.go", IFJ20_SUM)
        .with("a.udf", "public int udf() { writeln 1; return 0; }\n");
    JudgeReport::of(
        &folder,
        &format!("--lang {language} --tests . --programs 0 -- ./compiler {arguments}"),
    )
}

#[test]
fn a_violation_is_reported_once_and_worked_around() {
    let violations = vec![
        ("advcalc++", r#"advcalc ir "$1" 2> /dev/null"#, "status other than 0"),
        ("advcalc++", r#"advcalc2ir "$1"; exit 3"#, "status other than 0"),
        ("advcalc++", r#"advcalc2ir "$1" | tr -d !"#, "wrong text"),
        ("advcalc++", r#"advcalc2ir "$1" >&2"#, "standard error"),
        ("advcalc++", r#"echo Compiling; advcalc2ir "$1""#, "other lines"),
        ("advcalc++", r#"advcalc2ir "$1" | sed p"#, "more than once"),
        ("advcalc++", r#"advcalc2ir "$1"; mv file.ll out.ll; true"#, "not where"),
        (
            "advcalc++",
            r#"advcalc2ir "$1"; mv file.ll a; mv a "$2"; true"#,
            "name of the output file",
        ),
        (
            "advcalc++",
            r#"advcalc2ir "$1"; sed -i 's/ret i32 0/ret i32 7/' file.ll; true"#,
            "`main` returns",
        ),
        ("advcalc", "echo Welcome; advcalc", "other lines"),
        ("advcalc", "advcalc | tr -d !", "not exactly `Error!`"),
        ("advcalc", "advcalc; yes '> 0'", "does not stop"),
        ("advcalc", r#"advcalc run "$1""#, "a file name"),
        ("ifj20", r#"advcalc emit ifjcode "$1""#, "a file name"),
        ("ifj20", "echo Parsed.; advcalc emit ifjcode -", "does not start with"),
        ("udf", r#"udf "$1" -o a.asm"#, "not where"),
    ];
    in_parallel(
        violations.into_iter().filter(|violation| can_judge(violation.0)).collect(),
        |(language, script, title)| {
            let report = judge(language, script, "");
            assert_eq!(report.each("kind"), ["contract"], "{script}: {:#}", report.0["findings"]);
            assert!(
                contains(report.each("title")[0], title),
                "{script}: {:?}",
                report.each("title")
            );
            assert_eq!(report.0["passed"], report.0["tried"], "{script}");
        },
    );
}

#[test]
fn what_a_grader_ignores_is_not_a_finding() {
    let quirks = vec![
        ("advcalc++", r#"advcalc2ir "$1" | sort -r | sed G; echo trace >&2; touch other"#, ""),
        (
            "advcalc++",
            r#"[ "$1 $2" = "--from=file.adv file.ll" ] && advcalc2ir file.adv"#,
            "--from={in} {out}",
        ),
        ("advcalc", "advcalc | tr -d '> '; exit 1", ""),
        ("ifj20", "echo '# made by us'; echo trace >&2; advcalc emit ifjcode -", ""),
        ("ifj20", r#"advcalc emit ifjcode "$1" -o "$2""#, "{in} {out}"),
        ("udf", r#"sed -i 's/1;/" ", 1, "\\n";/; s/return 0/return 3/' "$1" && udf "$1""#, ""),
    ];
    in_parallel(
        quirks.into_iter().filter(|quirk| can_judge(quirk.0)).collect(),
        |(language, script, arguments)| {
            let report = judge(language, script, arguments);
            assert!(report.findings().is_empty(), "{script}: {:#}", report.0["findings"]);
            assert_ne!(report.0["tried"], 0);
        },
    );
}

#[test]
fn a_slow_first_run_is_not_a_violation() {
    let script = format!(r#"mkdir "${{0%/*}}/warm" 2> /dev/null && sleep 4; {OWN_IFJ20}"#);
    assert_eq!(judge("ifj20", &script, "").each("title"), [""; 0]);
}

#[test]
fn a_compiler_that_fails_everything_gets_one_finding() {
    let report = JudgeReport::of(&with_compiler("exit 99"), "--lang ifj20 -- ./compiler");
    assert_eq!(report.each("actual"), ["[rejected, with the status 99]"]);
    assert!(report.0["unfinished"].is_string());
}

#[test]
fn a_script_for_an_interpreter_is_found_from_any_folder() {
    let folder = with_compiler(OWN_IFJ20).with("a.go", IFJ20_SUM);
    assert_eq!(
        JudgeReport::of(&folder, "--lang ifj20 --tests a.go --programs 0 -- sh script").0["passed"],
        1
    );
}

#[test]
fn the_extensions_come_from_the_flag_or_the_file() {
    let folder = with_compiler(OWN_IFJ20).with("a.go", IFJ20_SUM);
    let heading = |flags: &str| {
        let text = folder
            .shell(&format!("advcalc judge --lang ifj20 --tests a.go --programs 0 {flags}"))
            .exits(0)
            .text();
        text.lines().nth(1).unwrap().to_owned()
    };
    assert_eq!(heading("-- ./compiler"), "Extensions: none (there is no file `rozsireni`).");
    folder.shell("mkdir team && cp compiler team && printf 'unary\\r\\nBASE\\r\\nWHAT' > team/rozsireni && echo FUNEXP > rozsireni").exits(0);
    let beside = heading("-- team/compiler");
    assert!(
        beside.starts_with("Extensions: BASE,UNARY (from /") && beside.contains("`WHAT`"),
        "{beside}"
    );
    assert_eq!(heading(&format!("-- {OWN_IFJ20}")), "Extensions: FUNEXP (from rozsireni).");
    assert_eq!(
        heading("--extensions none -- team/compiler"),
        "Extensions: none (from --extensions)."
    );
}

#[test]
fn bad_usage_is_rejected() {
    let folder = Folder::containing("plain", "");
    let rejections = [
        ("--lang ifj20", 64, "COMMAND"),
        ("--lang bits -- true", 64, "bits"),
        ("--lang ifj20 --rts . -- true", 64, "--rts"),
        ("--lang advcalc --extensions BASE -- true", 64, "no extensions"),
        ("--lang ifj20 --tests . -- true", 64, "no `.go` file"),
        ("--lang ifj20 --tests absent -- true", 74, "cannot read absent"),
        ("--lang ifj20 --out plain/below -- true", 74, "cannot write"),
        ("--lang ifj20 -- ./absent", 74, "no such file"),
        ("--lang ifj20 -- ./plain", 74, "not an executable"),
        ("--lang ifj20 -- plain", 74, "write ./"),
    ];
    for (arguments, status, message) in rejections {
        folder
            .shell(&format!("advcalc judge {arguments}"))
            .exits(status)
            .reports(message)
            .prints("");
    }
    let without_tools =
        r#"own=$(command -v advcalc); PATH=/nowhere "$own" judge --lang "$@" -- /bin/true"#;
    folder.shell_with(without_tools, &["advcalc++", "--lli"]).exits(74).reports("`lli`");
    folder.shell_with(without_tools, &["udf"]).exits(74).reports("`yasm`");
}
