//! These tests judge compilers that hang, write without end or fail at random, and they interrupt
//! the judge.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use super::{IFJ20_SUM, JudgeReport, OWN_IFJ20, with_compiler};
use crate::support::{Folder, in_parallel, thread_states, wait_until};

/// Returns a folder with a compiler that is advcalc, except that it first runs `script` when it is
/// given the stored test. In the script, `$HERE` is the test's folder.
fn misbehaving(script: &str) -> Folder {
    let script = format!("HERE=${{0%/*}}; grep -q + file.go && {{ {script}\n}}\n{OWN_IFJ20}");
    with_compiler(&script)
        .with("a.go", IFJ20_SUM)
        .after("mkdir -p temporary; export TMPDIR=$PWD/temporary")
}

/// Checks that every process listed in the file `children` ends, and that no temporary folder is
/// left.
fn expect_nothing_left(folder: &Folder) {
    for child in folder.read("children").lines() {
        // A killed process ends only when it is next scheduled.
        wait_until(&format!("process {child} ends"), || {
            thread_states(child.parse().unwrap()).iter().all(|&state| state == 'Z')
        });
    }
    folder.shell("ls -A temporary").prints("");
}

const ONE_TEST: &str = "--lang ifj20 --tests a.go --programs 0";

#[test]
fn a_time_out_ends_the_whole_group() {
    let folder = misbehaving("trap '' TERM; mktemp; sleep 600 & echo $! >> $HERE/children; wait");
    let report = JudgeReport::of(&folder, &format!("{ONE_TEST} --timeout 1 -- ./compiler"));
    assert_eq!(report.each("actual"), ["[the compiler did not end within 1 s]"]);
    expect_nothing_left(&folder);
}

#[test]
fn a_compiler_that_always_hangs_gets_one_finding() {
    let report =
        JudgeReport::of(&with_compiler("exec sleep 600"), "--lang ifj20 --timeout 1 -- ./compiler");
    assert_eq!(report.each("kind"), ["timeout"]);
}

#[test]
fn a_compiler_that_is_only_slow_gets_no_finding() {
    let folder = misbehaving("sleep 2").with("a.go", "package main\nfunc main() {\n}\n//+\n");
    let report = JudgeReport::of(&folder, &format!("{ONE_TEST} --timeout 60 -- ./compiler"));
    assert_eq!((report.findings().len(), &report.0["passed"]), (0, &1.into()));
}

#[test]
fn output_files_and_memory_are_limited() {
    let excesses = vec![
        ("exec yes", "the compiler wrote too much output"),
        ("exec yes > file", "the compiler wrote too much output"),
        (
            "while n=$((n + 1)); do head -c 8000000 /dev/zero > $n; done",
            "the compiler wrote too much output",
        ),
        ("exec tail /dev/zero", "the compiler used more than 1 GiB of memory"),
        (
            r"printf '.IFJcode20\nLABEL a\nWRITE string@aaaaaaaaaaaaaaaa\nJUMP a\n'; exit",
            "the generated code wrote too much output",
        ),
    ];
    in_parallel(excesses, |(script, what)| {
        // The judge does not reduce a saved finding, which keeps this test short.
        let folder =
            misbehaving(script).with("a.finding", "excess\nmoderation\n").with("children", "");
        let report = JudgeReport::of(&folder, &format!("{ONE_TEST} --timeout 60 -- ./compiler"));
        assert_eq!(
            (report.each("kind"), report.each("actual")),
            (vec!["limit"], vec![&*format!("[{what}]")])
        );
        expect_nothing_left(&folder);
    });
}

#[test]
fn a_failure_that_comes_and_goes_is_called_flaky() {
    let folder = misbehaving("mkdir $HERE/once && kill -SEGV $$");
    assert_eq!(
        JudgeReport::of(&folder, &format!("{ONE_TEST} -- ./compiler")).each("kind"),
        ["flaky"]
    );
}

#[test]
fn ctrl_c_leaves_nothing_and_prints_the_findings_so_far() {
    // The valid test comes first, and the compiler rejects it. The compiler then hangs on the
    // invalid test.
    let script = "grep -q hang file.go || exit 7; sleep 600 & echo $! >> $HERE/children; wait";
    let folder = misbehaving(script).with("b.go", "hang +\n");
    let mut command = folder.command(
        "exec advcalc judge --lang ifj20 --tests . --programs 0 --out saved -- ./compiler",
    );
    let judge = command.stdout(Stdio::piped()).spawn().unwrap();
    let has_started = || std::fs::read(folder.path("children")).is_ok_and(|list| !list.is_empty());
    wait_until("the compiler hangs", has_started);
    folder.shell(&format!("kill -INT {}", judge.id())).exits(0);
    let finished = judge.wait_with_output().unwrap();
    let report = String::from_utf8(finished.stdout).unwrap();
    assert!(report.contains("finding 1 [refused]") && report.contains("interrupted"), "{report}");
    // A shell stops its loop only if the signal has killed the command.
    assert_eq!(finished.status.signal(), Some(libc::SIGINT));
    assert_eq!(folder.shell("ls saved/*.finding | wc -l").text().trim(), "1");
    expect_nothing_left(&folder);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = misbehaving("kill -HUP $PPID").after("trap '' HUP");
    let report = JudgeReport::of(&folder, &format!("{ONE_TEST} -- ./compiler"));
    assert!(report.0["passed"] == 1 && report.0["unfinished"].is_null());
}

#[test]
fn child_processes_are_awaited_even_if_sigchld_was_ignored() {
    let folder = misbehaving("true");
    let ignoring = "env --ignore-signal=CHLD advcalc";
    folder.shell(&format!("{ignoring} judge {ONE_TEST} -- ./compiler")).exits(0);
    folder.shell(&format!("{ignoring} build a.go && ./a")).prints("1+");
}
