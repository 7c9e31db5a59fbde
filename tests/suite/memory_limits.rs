//! These tests run advcalc under limits on memory. A program that runs under one limit must run
//! under every larger one. Running out of memory must produce a message and an exit status, and
//! never a signal or a panic.

use std::os::unix::process::CommandExt;

use crate::support::{Folder, announce_skipped, in_parallel, quick_or_full};

/// The step and the limits are in kilobytes, as `ulimit` takes them.
const STEP: usize = 700;
const LARGE_LIMITS: [usize; 9] =
    [90_000, 108_000, 160_000, 188_000, 300_000, 550_000, 1_075_000, 2_200_000, 4_300_000];

/// Returns a limit just above the lowest one at which the system can load the binary.
fn lowest_limit(flag: &str) -> usize {
    let loads = |limit: &usize| {
        Folder::new().shell(&format!("ulimit {flag} {limit}; advcalc --version")).status <= 74
    };
    (2 * STEP..).step_by(STEP).find(loads).unwrap() + STEP
}

/// Runs the command under each limit, and returns the lowest limit under which it works.
fn sweep(folder: &Folder, flag: &str, command: &str, limits: impl Iterator<Item = usize>) -> usize {
    let expected = folder.shell(command).exits(0).output;
    let mut first_success = None;
    let large_limits = quick_or_full(&[108_000, 550_000, 4_300_000][..], &LARGE_LIMITS);
    for limit in limits.chain(large_limits.iter().copied()) {
        let finished = folder.shell(&format!("ulimit {flag} {limit}; {command}"));
        let context = format!("`{command}` under {flag} {limit}: {}", finished.errors);
        if finished.status == 0 {
            assert!(finished.output == expected, "{context}");
            first_success.get_or_insert(limit);
        } else {
            assert_eq!(first_success, None, "{context}");
            assert!([1, 2, 74, 99].contains(&finished.status), "{context}");
            assert!(
                finished.errors.contains("memory") && !finished.errors.contains("panic"),
                "{context}"
            );
        }
    }
    first_success.unwrap()
}

#[test]
fn a_larger_limit_never_hurts() {
    let product = "public int udf() { tensor<200,200> t = 1 + u; write (t ** t)@(3, 4); }";
    let recursion = "package main\nfunc f(n int) string {\nif n == 0 {\nreturn \"\"\n}\n\
                     return \"ab\" + f(n-1)\n}\nfunc main() {\nprint(len(f(900)))\n}\n";
    let folder = Folder::containing("a.adv", "side = 12\nside * side\n")
        .with("a.udf", format!("tensor<200,200> u;\n{product}"))
        .with("a.go", recursion);
    folder.shell("advcalc build a.udf -o product").exits(0);
    let commands = ["advcalc run a.adv", "advcalc run a.udf", "advcalc run a.go"];
    in_parallel(vec!["-v", "-d"], |flag| {
        let lowest = lowest_limit(flag);
        for command in commands {
            let needed = sweep(&folder, flag, command, (lowest..lowest + 35_000).step_by(STEP));
            assert!(needed < lowest + 30_000, "`{command}` needs {needed}");
        }
        assert!(sweep(&folder, flag, "./product", (4_000..20_000).step_by(STEP)) < 15_000);
    });
}

#[test]
fn a_long_calculator_program_needs_little_address_space() {
    let folder =
        Folder::containing("a.adv", format!("n = 1\n{}", "n = n * 5 & 63\nn\n".repeat(40_000)));
    let lowest = lowest_limit("-v");
    in_parallel(vec!["advcalc run a.adv", "advcalc ir a.adv -o -"], |command| {
        let limits = (lowest..LARGE_LIMITS[0]).step_by(quick_or_full(27_000, 9_000));
        let needed = sweep(&folder, "-v", command, limits);
        assert!(needed <= LARGE_LIMITS[1], "`{command}` needs {needed}");
    });
}

/// Without recursion the stack is small, so nearly all of the limit is left for the program.
#[test]
fn a_tensor_may_take_most_of_the_limit() {
    let folder =
        Folder::containing("a.udf", "public int udf() { tensor<9000,9000> t; write t@(1, 1); }");
    folder.shell("ulimit -v 750000; advcalc run a.udf").exits(0).prints("0");
}

#[test]
fn the_compiler_says_when_it_runs_out() {
    let chain = format!("int n; public int udf() {{ {}1; }}", "n = ".repeat(300_000));
    let folder = Folder::containing("a.udf", chain);
    in_parallel(vec![70_000, 100_000, 200_000], |limit| {
        for command in ["advcalc run a.udf", "udf a.udf || exit 74"] {
            let finished = folder.shell(&format!("ulimit -v {limit}; {command}")).exits(74);
            assert_eq!(finished.errors, "error: out of memory\n");
        }
    });
    assert_eq!(folder.names(), ["a.udf"]);
}

#[test]
fn the_interpreter_keeps_its_output_when_it_runs_out() {
    let loops = [
        "CALL again",
        "PUSHS GF@s",
        "CREATEFRAME\nDEFVAR TF@v\nPUSHFRAME",
        "CONCAT GF@s GF@s GF@s",
        "CONCAT GF@t GF@s GF@s\nPUSHS GF@t",
        "TYPE GF@t GF@s\nPUSHS GF@t",
    ];
    in_parallel(loops.into(), |body| {
        let program = format!(
            ".IFJcode20\nDEFVAR GF@s\nDEFVAR GF@t\nMOVE GF@s string@ab\nWRITE GF@s\n\
             LABEL again\n{body}\nJUMP again\n"
        );
        let folder = Folder::containing("a.ifjcode", program).after("ulimit -v 90000");
        folder.shell("advcalc run a.ifjcode").exits(60).prints("ab").reports("out of memory");
    });
}

/// This test forbids executable memory, as systemd's `MemoryDenyWriteExecute` does for a service.
#[test]
fn a_ban_on_executable_memory_is_an_error() {
    let folder = Folder::new();
    for script in ["advcalc eval 1", "advcalc equiv x x"] {
        let mut command = folder.command(script);
        let forbid = || {
            // SAFETY: the call takes only numbers.
            match unsafe { libc::prctl(libc::PR_SET_MDWE, libc::PR_MDWE_REFUSE_EXEC_GAIN, 0, 0, 0) }
            {
                0 => Ok(()),
                _ => Err(std::io::Error::last_os_error()),
            }
        };
        // SAFETY: the closure makes one system call, and allocates nothing.
        let Ok(finished) = unsafe { command.pre_exec(forbid) }.output() else {
            return announce_skipped("the checks that need a kernel with `PR_SET_MDWE`");
        };
        let errors = String::from_utf8_lossy(&finished.stderr);
        assert_eq!(finished.status.code(), Some(74), "{errors}");
        assert!(errors.contains("executable") && !errors.contains("panic"), "{errors}");
    }
}
