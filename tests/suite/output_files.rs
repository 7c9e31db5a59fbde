//! An output file is either complete or absent, and text from the user is never read as code in it.

use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;

use crate::support::{Folder, Route, has_tool, wait_until};

#[test]
fn a_failure_leaves_the_older_file() {
    let folder = Folder::containing("invalid.adv", "(\n")
        .with("long.adv", "1 + 1\n".repeat(50_000))
        .with("old", "older");
    folder.shell("advcalc ir invalid.adv -o old").exits(1);
    folder.shell("advcalc build invalid.adv -o old").exits(1);
    folder
        .shell("trap '' XFSZ; ulimit -f 100; advcalc ir long.adv -o old")
        .exits(74)
        .reports("cannot write old");
    folder.shell("advcalc ir long.adv -o absent/new").exits(74).reports("cannot write absent/new");
    assert_eq!(folder.read("old"), "older");
    assert_eq!(folder.names(), ["invalid.adv", "long.adv", "old"]);
}

/// The stand-in for `cc` blocks until the test closes a pipe, so the signal always arrives while
/// the linker's temporary folder is in use.
#[test]
fn a_signal_leaves_no_temporary_file() {
    let folder = Folder::containing(
        "long.udf",
        "int f(int n) { return 0".to_owned() + &" + n".repeat(100_000) + "; }",
    )
    .with("a.adv", "1\n")
    .with("cc", "#!/bin/sh\nexec cat <&9\n")
    .with("old", "older")
    .after("chmod +x cc; export PATH=$PWD:$PATH TMPDIR=$PWD");
    let entries = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = entries();
    for command in ["ir long.udf -o old", "build a.adv -o old"] {
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGINT] {
            let mut command =
                folder.command(&format!("exec advcalc {command} --warnings allow 9<&0"));
            let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
            let _open_pipe = child.stdin.take();
            wait_until("there is a temporary file", || {
                assert_eq!(child.try_wait().unwrap(), None, "{command:?} made no temporary file");
                entries() != before
            });
            // SAFETY: the child has not been waited for, so the process id still belongs to it.
            unsafe { libc::kill(child.id() as i32, signal) };
            assert_eq!(child.wait().unwrap().signal(), Some(signal));
            assert_eq!((entries(), folder.read("old")), (before, "older".into()));
        }
    }
}

#[test]
fn the_output_for_a_pipe_or_a_descriptor_goes_to_standard_output() {
    let folder = Folder::containing("a.adv", "1\n");
    let listing = folder.shell("advcalc ir - < a.adv").exits(0).text();
    let scripts = [
        "advcalc ir /dev/stdin < a.adv",
        "cat a.adv | advcalc ir /dev/stdin",
        "cat a.adv | advcalc2ir /dev/fd/5 5<&0",
        "mkfifo pipe; cat a.adv > pipe & advcalc ir pipe && rm pipe",
    ];
    for script in scripts {
        folder.shell(script).exits(0).prints(&listing);
    }
    assert_eq!(folder.names(), ["a.adv"]);
}

#[test]
fn the_input_is_never_overwritten() {
    let folder = Folder::containing("a.ll", "1\n").with("plain", "1\n");
    folder.shell("ln -s a.ll soft; ln a.ll hard").exits(0);
    let commands = [
        "advcalc ir a.ll",
        "advcalc2ir a.ll",
        "advcalc build plain",
        "advcalc ir a.ll -o soft",
        "advcalc emit ast a.ll -o ./hard",
        "advcalc ir - -o a.ll < a.ll",
    ];
    for command in commands {
        folder.shell(command).exits(64).reports("would overwrite the input");
    }
    assert_eq!([folder.read("a.ll"), folder.read("plain")], ["1\n", "1\n"]);
}

#[test]
fn devices_and_links_are_written_through() {
    let folder = Folder::containing("a.adv", "1\n").with("real.ll", "");
    let listing = folder.shell("advcalc ir a.adv -o -").exits(0).text();
    folder.shell("advcalc ir a.adv -o /dev/stdout").exits(0).prints(&listing);
    folder.shell("advcalc ir a.adv -o /dev/null && advcalc build a.adv -o /dev/null && test -c /dev/null").exits(0);
    folder.shell("ln -s real.ll a.ll && advcalc ir a.adv && test -L a.ll").exits(0);
    assert_eq!(folder.read("real.ll"), listing);
}

#[test]
fn a_loop_of_links_is_left_alone() {
    let folder = Folder::containing("a.adv", "1\n");
    folder.shell("ln -s first second && ln -s second first && ln -s own own").exits(0);
    for name in ["first", "own"] {
        folder.shell(&format!("advcalc ir a.adv -o {name}")).exits(74).reports("symbolic links");
    }
    folder.shell("test -L first && test -L second && test -L own").exits(0);
}

#[test]
fn only_an_open_descriptor_is_appended_to() {
    let folder = Folder::containing("a.adv", "1\n");
    let listing = folder.shell("advcalc ir a.adv -o -").exits(0).text();
    let written = |path: &str| {
        let script = format!("echo old > out; advcalc ir a.adv -o {path} 3>> out 4< . && cat out");
        folder.shell(&script).exits(0).text()
    };
    for path in ["/proc/self/cwd/out", "/proc/self/root/$PWD/out", "/dev/fd/4/out"] {
        assert_eq!(written(path), listing, "{path}");
    }
    for path in ["/dev/fd/3", "/proc/self/fd/3", "/dev/../proc/thread-self/fd/3"] {
        assert_eq!(written(path), format!("old\n{listing}"), "{path}");
    }
}

#[test]
fn every_byte_survives_in_a_string() {
    let escapes =
        |prefix: &str| -> String { (1..=255).map(|byte| format!("{prefix}{byte:02x}")).collect() };
    let go = format!(
        "package main\nfunc main() {{\nprint(\"{}%s\") // \r\x0C EXIT int@1\n}}\n",
        escapes(r"\x")
    );
    let udf = format!("public int udf() {{ string s = \"{}%s\"; write s; }}", escapes(r"\"));
    let expected: Vec<u8> = (1..=255).chain(*b"%s").collect();
    let folder = Folder::containing("a.go", go).with("a.udf", udf);
    for name in ["a.go", "a.udf"] {
        for route in Route::all_for(name) {
            route.expect(&folder, &[name], &expected, 0);
        }
    }
    if has_tool("xmllint") {
        folder.shell("advcalc emit xml a.udf | xmllint --noout -").exits(0).silently();
    }
}

#[test]
fn odd_file_names_stay_names() {
    for name in ["-x.udf", "my répertoire \"1\" %s\\.udf", "@x\n.udf"] {
        let folder =
            Folder::containing(name, "public int udf() { write 1; return 1 / (input % 2); }");
        for route in
            Route::all_for(name).into_iter().filter(|route| !matches!(route, Route::Llc(..)))
        {
            route.expect(&folder, &[&format!("./{name}")], b"1", 2).reports("division by zero");
        }
    }
    let folder = Folder::containing("-x.udf", "public int udf() { write 1; }");
    folder
        .shell("advcalc build -c -- -x.udf && advcalc build -- -x.o && ./-x")
        .exits(0)
        .prints("1");
}
