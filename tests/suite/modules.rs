//! These tests check UDF modules: object files, link errors, and calls to and from C.

use crate::support::{Folder, in_project};

const MAIN: &str = "forward real scale(real x)\npublic int udf() { write scale(3); }\n";
const SCALE: &str = "public real scale(real x) { return x * 2; }\n";

#[test]
fn objects_link_in_any_mixture() {
    let folder = Folder::new();
    folder.shell_with(r#"cp "$1"/* ."#, &[in_project("tests/programs/udf/modules")]).exits(0);
    folder
        .shell("advcalc build -c main.udf && advcalc build -c -O0 geometry.udf")
        .exits(0)
        .silently();
    for files in ["main.o geometry.o", "main.o geometry.udf", "geometry.o main.udf"] {
        folder
            .shell(&format!("advcalc build {files} -o app && ./app"))
            .exits(0)
            .prints(&folder.read("main.out"));
    }
}

#[test]
fn arguments_reach_the_program() {
    let source = "forward int argc() forward string argv(int n)
        public int udf() { for (int i = 0; i < argc(); i = i + 1) write argv(i), \"|\"; }";
    let folder = Folder::containing("a.udf", source);
    folder.shell("advcalc run a.udf -- -O0 'x y'").exits(0).prints("a.udf|-O0|x y|");
    folder.shell("advcalc build a.udf && ./a z").exits(0).prints("./a|z|");
}

#[test]
fn link_errors_show_both_locations() {
    let folder = Folder::containing("main.udf", MAIN)
        .with("scale.udf", SCALE)
        .with("again.udf", SCALE)
        .with("whole.udf", SCALE.replace("real x", "int x"))
        .with("private.udf", SCALE.replace("public ", ""));
    folder.shell("advcalc build -c whole.udf && advcalc build -c main.udf").exits(0);
    let commands = [
        "run main.udf",
        "check main.udf private.udf",
        "ir main.udf scale.udf again.udf",
        "run main.udf whole.udf",
        "build main.udf whole.o",
        "build main.o",
        "run scale.udf",
    ];
    let transcript = |command| {
        format!(
            "$ advcalc {command}\n{}",
            folder.shell(&format!("advcalc {command}")).exits(1).errors
        )
    };
    insta::assert_snapshot!(commands.map(transcript).join("\n"));
}

#[test]
fn a_module_calls_c() {
    let folder = Folder::containing("main.udf", MAIN)
        .with("scale.c", "double udf_scale(double x) { return x / 2; }");
    folder
        .shell("cc -c scale.c && advcalc build main.udf scale.o && ./main")
        .exits(0)
        .prints("1.5");
}

#[test]
fn c_calls_a_module() {
    let module = "public tensor<2> base = [1, 2];
        public tensor<2> grown(int times) {
          auto t = base;
          for (int i = 0; i < times; i = i + 1) t = t + 1;
          write \"grown \";
          return t;
        }
        public int divide(int by) { return 1 / by; }";
    let caller = r#"#include <stdio.h>
        double *udf_grown(int); int udf_divide(int); void advcalc_flush(void);
        int main(int count, char **arguments) {
          double *first = udf_grown(1), *second = udf_grown(100000);
          advcalc_flush();
          printf("%g %g", first[0], second[1]);
          return count > 1 ? udf_divide(0) : 0;
        }"#;
    let folder = Folder::containing("module.udf", module).with("caller.c", caller);
    folder
        .shell("cc -c caller.c && advcalc build caller.o module.udf && ./caller")
        .exits(0)
        .prints("grown grown 2 100002");
    folder
        .shell("./caller fail")
        .exits(2)
        .reports("module.udf:8: run-time error: division by zero");
    let by_hand = "advcalc build -c module.udf && advcalc runtime -o . && cc caller.c module.o advcalc_rt.o && ./a.out";
    folder.shell(by_hand).exits(0).prints("grown grown 2 100002");
}

#[test]
fn weak_symbols_of_c_are_overridden() {
    let defaults = "#define WEAK __attribute__((weak))
        int udf_shared;
        WEAK int udf_replaced(void) { return 1; }
        WEAK int udf_absent(void);
        WEAK int udf_kept(void) { return udf_absent ? 0 : udf_replaced() + udf_shared; }";
    let module = "forward int kept()
        public int shared = 30;
        public int replaced() { return 4; }
        public int udf() { return kept(); }";
    let folder = Folder::containing("a.udf", module).with("defaults.c", defaults);
    folder.shell("cc -fcommon -c defaults.c && advcalc build a.udf defaults.o && ./a").exits(34);
}

#[test]
fn output_survives_an_exit_in_c() {
    let module = "forward void leave() public int udf() { write 1; leave(); write 2; }";
    let folder = Folder::containing("a.udf", module)
        .with("leave.c", "#include <stdlib.h>\nvoid udf_leave(void) { exit(5); }");
    folder.shell("cc -c leave.c && advcalc build a.udf leave.o && ./a").exits(5).prints("1");
    folder.shell("./a > /dev/full").exits(74).reports("No space left");
}

#[test]
fn run_time_errors_are_reported_when_c_defines_main() {
    let module = "int down(int n) { return 1 - down(n + 1) / 2; }
        public int fail(int how) { ptr<int> p; write 1; if (how > 1) return down(0); return p[9]; }";
    let caller = r#"#include <stdio.h>
        int udf_fail(int);
        int main(int count, char **arguments) { printf("C"); return udf_fail(count); }"#;
    let folder =
        Folder::containing("a.udf", module).with("caller.c", caller).after("ulimit -s 8192");
    folder.shell("cc -c caller.c && advcalc build a.udf caller.o").exits(0);
    folder.shell("./a").exits(2).prints("C1").reports("null or wild pointer");
    folder.shell("./a deep").exits(2).prints("C1").reports("stack overflow");
}

#[test]
fn a_corrupt_object_is_rejected() {
    Folder::containing("a.o", "text")
        .shell("advcalc build a.o")
        .exits(74)
        .reports("not a 64-bit ELF object");
}

/// The release that introduced this format made the object from the source beside it. The object
/// must never be regenerated.
#[test]
#[cfg(target_arch = "x86_64")]
fn objects_of_format_1_still_link() {
    let stored = |name: &str| in_project("tests/stored").join(name);
    let folder = Folder::containing(
        "main.udf",
        "forward int stored(real x)\npublic int udf() { return stored(1.5); }",
    )
    .with("wrong.udf", "forward int stored()\npublic int udf() { return stored(); }");
    let expected = std::fs::read_to_string(stored("object_format_1.txt")).unwrap();
    let link = |script| folder.shell_with(script, &[stored("object_format_1.o")]);
    link(r#"advcalc build main.udf "$1" && ./main"#)
        .exits(2)
        .prints(&expected)
        .reports("from 0 to 19, but it is 20");
    link(r#"advcalc build wrong.udf "$1""#).exits(1).reports("`int(real)`");
}

#[test]
#[cfg(target_arch = "x86_64")]
fn objects_of_format_2_still_link() {
    let main = "forward int stored(int n)\npublic int udf() { writeln stored(4); stored(0); }";
    let object = in_project("tests/stored/object_format_2.o");
    Folder::containing("main.udf", main)
        .shell_with(r#"advcalc build main.udf "$1" && ./main"#, &[object])
        .exits(2)
        .prints("26\n")
        .reports("  share at <stdin>:3\n  stored at <stdin>:7\n  udf at main.udf:2\n");
}
