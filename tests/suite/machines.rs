//! These tests run advcalc on machines and in sandboxes that are more restricted than a
//! developer's.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;

use crate::programs::cases;
use crate::support::{ADVCALC, Folder, has_tool, in_parallel, thread_states, wait_until};

/// Runs a command on non-blocking streams, and returns its output. The input is written only when
/// the command is waiting for it, and the output is read only when the command has filled the
/// stream or ended.
fn with_late_streams(folder: &Folder, script: &str, input: &str) -> String {
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let stream = || OwnedFd::from(theirs.try_clone().unwrap());
    let mut child =
        folder.command(&format!("exec {script}")).stdin(stream()).stdout(stream()).spawn().unwrap();
    drop(theirs);
    let wait_until_idle = || {
        wait_until(&format!("`{script}` blocks or ends"), || {
            thread_states(child.id()).iter().all(|state| matches!(state, 'S' | 'Z'))
        });
    };
    wait_until_idle();
    assert!(!thread_states(child.id()).contains(&'Z'), "`{script}` did not wait for its input");
    ours.write_all(input.as_bytes()).unwrap();
    ours.shutdown(std::net::Shutdown::Write).unwrap();
    // The write has already woken the command, so this call cannot see the earlier wait again.
    wait_until_idle();
    let mut output = String::new();
    ours.read_to_string(&mut output).unwrap();
    assert!(child.wait().unwrap().success(), "{script}");
    output
}

#[test]
fn a_stream_that_is_not_ready_is_waited_for() {
    let repeater =
        "public int udf() { int n = input; for (int i = 0; i < 999999; i = i + 1) write n; }";
    let folder = Folder::containing("a.udf", repeater)
        .with("a.ifjcode", ".IFJcode20\nDEFVAR GF@n\nREAD GF@n int\nWRITE GF@n\n");
    folder.shell("advcalc build a.udf").exits(0);
    let cases = [
        ("advcalc run a.udf", "7".repeat(999_999)),
        ("./a", "7".repeat(999_999)),
        ("advcalc run a.ifjcode", "7".into()),
        ("advcalc run -", "7\n".into()),
        ("advcalc", "> 7\n> ".into()),
    ];
    in_parallel(cases.into(), |(script, expected)| {
        assert!(with_late_streams(&folder, script, "7\n") == expected, "{script}");
    });
}

/// `ulimit -u` does not apply to root, so this test makes each new thread ask for an impossibly
/// large stack instead.
#[test]
fn everything_works_where_no_thread_can_start() {
    let function = |index| format!("int f{index}(int n) {{ return n * {index} / (n + 2) + 1; }}\n");
    let call = |index| format!("n = f{index}(n);\n");
    let program = format!(
        "{}public int udf() {{ tensor<200,200> t; int n;\n{}write n, ((t + 1) ** (t + 2))@(9, 9); }}",
        (0..900).map(function).collect::<String>(),
        (0..900).map(call).collect::<String>()
    );
    let folder =
        Folder::containing("a.udf", program).with("a.adv", "a = 6\na * 7\n".repeat(20_000));
    let commands = [
        "advcalc run a.udf",
        "advcalc build a.udf && ./a",
        "advcalc run a.adv",
        "advcalc run -O0 a.adv",
        "advcalc ir a.adv -o -",
        "advcalc < a.adv",
    ];
    for command in commands {
        let expected = folder.shell(command).exits(0).text();
        let alone = format!("export RUST_MIN_STACK={}; {command}", 1u64 << 60);
        folder.shell(&alone).exits(0).silently().prints(&expected);
    }
}

#[test]
#[cfg(target_arch = "x86_64")]
fn executables_run_on_an_old_processor() {
    if !has_tool("qemu-x86_64") {
        return;
    }
    let folders = ["tests/programs/calculator", "tests/programs/udf", "examples/ifj20"];
    in_parallel(folders.into_iter().flat_map(cases).collect(), |case| {
        // A calculator program keeps its shift instructions only at -O0.
        let level = u8::from(!case.sources[0].contains("programs/calculator"));
        let script =
            format!(r#"advcalc build -O{level} "$@" -o a && qemu-x86_64 -cpu Nehalem ./a"#);
        let finished = Folder::new().reading(case.input).shell_with(&script, &case.sources);
        assert!(finished.exits(case.status).output == case.output, "{:?}", case.sources);
    });
}

/// QEMU's default processor has only SSE2 and SSE3, and virtual machines often get it.
#[test]
#[cfg(target_arch = "x86_64")]
fn vector_code_is_compiled_for_a_processor_without_ssse3() {
    if !has_tool("qemu-x86_64") {
        return;
    }
    let advcalc = format!("qemu-x86_64 -cpu qemu64 {ADVCALC}");
    let identities = [
        ("u8", "x * y + x / 3", "y * x + (x - x % 3) / 3"),
        ("i8", "x / 7 * 7 + x % 7 + y", "x + y"),
        ("u16", "x / 7 * 7 + x % 7", "x"),
        ("i16", "x / -10 * -10 + x % -10", "x"),
    ];
    in_parallel(identities.into(), |(of, left, right)| {
        let script = format!("{advcalc} equiv --timeout 0 --type {of} '{left}' '{right}'");
        assert!(Folder::new().shell(&script).exits(0).text().starts_with("equal"));
    });
    let mut programs = cases("tests/programs/udf");
    programs.retain(|case| case.sources[0].contains("_loops"));
    in_parallel(programs, |case| {
        let folder = Folder::new().reading(case.input);
        let finished = folder.shell_with(&format!(r#"{advcalc} run "$@""#), &case.sources);
        assert!(finished.exits(case.status).output == case.output, "{:?}", case.sources);
    });
}

#[test]
#[cfg(target_arch = "x86_64")]
fn a_native_build_uses_what_this_processor_has() {
    let folder = Folder::containing("a.udf", "public int udf() { real x = input; write x * x; }");
    let script =
        "advcalc build --cpu native a.udf -o native && advcalc build --cpu x86-64-v2 a.udf";
    let folder = folder.reading("3");
    folder.shell(&format!("{script} && ./native")).exits(0).prints("9");
    let differs = folder.shell("cmp -s a native").status == 1;
    assert!(differs || !is_x86_feature_detected!("avx"));
}
