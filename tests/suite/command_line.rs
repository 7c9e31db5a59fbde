//! These tests check commands, flags and exit statuses.

use serde_json::{Value, json};

use crate::diagnostics::codes;
use crate::support::Folder;

const INVALID: &str = "a = 1\nb = (2\na\nc\n";

#[test]
fn an_invalid_program_runs_nothing_and_writes_nothing() {
    let folder = Folder::containing("a.adv", INVALID);
    for command in ["run", "ir", "check", "build"] {
        folder
            .shell(&format!("advcalc {command} a.adv"))
            .exits(1)
            .prints("Error on line 2!\nError on line 4!\n");
    }
    assert_eq!(folder.names(), ["a.adv"]);
}

#[test]
fn advcalc_runs_past_invalid_lines_but_does_not_compile_them() {
    let folder = Folder::containing("a.CALC", INVALID);
    for level in [0, 1] {
        folder.shell(&format!("advcalc run -O{level} a.CALC")).exits(1).prints("Error!\n1\n0\n");
    }
    folder.shell("advcalc ir a.CALC").exits(1).prints("");
    folder.shell("advcalc build a.CALC").exits(1);
    assert_eq!(folder.names(), ["a.CALC"]);
}

#[test]
fn the_course_transpiler_suits_the_grader() {
    let folder = Folder::containing("bad.adv", INVALID).with("good.v1.txt", "2147483647 + 1\n");
    folder
        .shell("advcalc2ir bad.adv")
        .exits(0)
        .prints("Error on line 2!\nError on line 4!\n")
        .silently();
    folder.shell("advcalc2ir good.v1.txt").exits(0).prints("").silently();
    assert_eq!(folder.names(), ["bad.adv", "good.v1.ll", "good.v1.txt"]);
    folder.shell("advcalc ir - < good.v1.txt").prints(&folder.read("good.v1.ll"));
    folder.shell("advcalc2ir absent.adv").exits(74);
}

#[test]
fn eval_prints_in_each_base() {
    let folder = Folder::new();
    folder.shell("advcalc eval 'x = 0 - 6' x 'x / 4'").exits(0).prints("-6\n-1\n");
    folder.shell("advcalc eval --base hex 255 '0 - 2'").prints("0xff\n0xfffffffe\n");
    folder.shell("advcalc eval --base bin --lang advcalc 'rs(ls(5, 40), 39)'").prints("0b1010\n");
    folder
        .shell("advcalc eval --base oct --lang advcalc 8 '1 1'")
        .exits(1)
        .prints("0o10\nError!\n");
    folder.shell("advcalc eval --base all '0 - 256'").prints(
        "dec  -256, or 4294967040 unsigned\n\
         hex  0xffffff00\n\
         oct  0o37777777400\n\
         bin  11111111 11111111 11111111 00000000\n     \
              31    24 23    16 15     8 7      0\n\
         set  31:8\n\n",
    );
    folder.shell("advcalc eval 1 -5").exits(1).prints("Error on line 2!\n").reports("unary minus");
}

#[test]
fn json_has_every_field() {
    let folder = Folder::containing("a \"b\".adv", "Width = 1\n\twidth\n");
    let finished = folder.shell("advcalc check --message-format json a*").exits(1);
    let file = "a \"b\".adv";
    let span = json!({ "start": 11, "end": 16 });
    let label = json!({ "message": "no earlier line assigns a value to it", "file": file, "line": 2, "column": 2, "span": span });
    let edit =
        json!({ "replacement": "Width", "file": file, "line": 2, "column": 2, "span": span });
    let expected = json!({
        "edits": [edit], "call_stack": [],
        "code": "E0201", "severity": "error", "message": "`width` is not defined", "file": file, "line": 2,
        "column": 2, "span": span, "labels": [label], "help": "did you mean `Width`?", "notes": [],
    });
    assert_eq!(serde_json::from_str::<Value>(&finished.errors).unwrap(), expected);
}

#[test]
fn diagnostics_are_capped_and_errors_come_first() {
    let folder = Folder::containing("a.adv", "ls(1, 40)\n".repeat(5) + &"x\n".repeat(25));
    let check = |flags: &str| folder.shell(&format!("advcalc check {flags} a.adv")).exits(1);
    assert_eq!(
        codes(&check("").reports("5 more errors and 5 more warnings").errors),
        ["E0201"; 20]
    );
    assert_eq!(codes(&check("--max-reports 2").errors).len(), 2);
    assert_eq!(codes(&check("--max-reports 0").errors).len(), 30);
    assert_eq!(check("--message-format json").errors.lines().count(), 30);
    assert_eq!(check("--max-reports 1").text().lines().count(), 25);
}

#[test]
fn warnings_can_be_allowed_or_denied() {
    let folder = Folder::containing("wraps.adv", "2147483647 + 1\n");
    folder.shell("advcalc run wraps.adv").exits(0).reports("warning[W0001]");
    folder.shell("advcalc run --warnings allow wraps.adv").prints("-2147483648\n").silently();
    folder
        .shell("advcalc --warnings allow bits --type i8 '-1 - 127 - 1'")
        .prints("127\n")
        .silently();
    for command in ["run wraps.adv", "ir wraps.adv", "equiv --type i8 '127 + 1' x"] {
        let finished = folder.shell(&format!("advcalc --warnings deny {command}"));
        finished.exits(1).prints("").reports("error[W0001]");
    }
    assert_eq!(folder.names(), ["wraps.adv"]);
}

#[test]
fn the_course_compiler_warns_of_likely_mistakes_only_when_asked() {
    let folder = Folder::containing("a.udf", "public int udf() { int unused; return 0; }");
    folder.shell("udf a.udf").exits(0).silently();
    folder.shell("udf --warnings warn a.udf").exits(0).reports("W0015");
}

#[test]
fn a_udf_function_named_main_gets_a_hint_unless_it_is_built_as_a_module() {
    let folder = Folder::containing("a.udf", "int main() { return 0; }");
    folder.shell("advcalc check a.udf").exits(0).reports("`public int udf()`");
    folder.shell("advcalc run a.udf").exits(1).reports("starts at `udf`");
    folder.shell("advcalc build -c a.udf").exits(0).silently();
}

#[test]
fn colour_is_only_used_when_asked_for_on_a_pipe() {
    let is_coloured = |command: &str| Folder::new().shell(command).errors.contains('\x1B');
    assert!(!is_coloured("advcalc eval x"));
    assert!(is_coloured("NO_COLOR=1 advcalc eval --color always x"));
}

#[test]
fn the_color_flag_reaches_the_help_and_usage_errors() {
    // `CLICOLOR_FORCE` makes clap treat a pipe like a terminal.
    let is_coloured = |force: &str, arguments: String| {
        let command = format!("unset NO_COLOR; {force} advcalc {arguments} 2>&1");
        Folder::new().shell(&command).text().contains('\x1B')
    };
    for arguments in
        ["@ --help", "--help @", "@ help run", "run -h @", "run @", "@ run --bad", "bad @"]
    {
        assert!(is_coloured("CLICOLOR_FORCE=1", arguments.replace('@', "")), "{arguments}");
        for flag in ["--color never", "--color=never"] {
            assert!(!is_coloured("CLICOLOR_FORCE=1", arguments.replace('@', flag)), "{arguments}");
        }
        assert!(is_coloured("", arguments.replace('@', "--color always")), "{arguments}");
    }
    assert!(!is_coloured("", "run --bad -- --color always".into()));
}

#[test]
fn misuse_gets_a_hint() {
    let folder = Folder::containing("a.adv", "1\n").with("b.go", "").with("c.udf", "int x;");
    folder.shell("advcalc a.adv").exits(64).reports("advcalc run a.adv");
    folder.shell("advcalc run -O3 a.adv").exits(64);
    folder.shell("advcalc run a.adv b.go").exits(64).reports("cannot mix");
    folder.shell("advcalc run a.adv a.adv").exits(64).reports("exactly one file");
    folder.shell("advcalc run --stats a.adv").exits(64).reports("for IFJcode20");
    folder.shell("advcalc run --int-bits 32 b.go").exits(64).reports("for IFJcode20");
    folder.shell("advcalc emit xml a.adv").exits(64).reports("UDF");
    folder.shell("advcalc emit ifjcode c.udf").exits(64).reports("only IFJ20");
    folder.shell("advcalc explain E9999").exits(64).reports("no code");
}

#[test]
fn an_unreadable_file_gets_one_line() {
    let folder = Folder::new();
    let absent = folder.shell("advcalc run absent.adv").exits(74).prints("");
    assert_eq!(absent.errors, "error: cannot read absent.adv: No such file or directory\n");
    assert_eq!(
        folder.shell("advcalc run .").exits(74).errors,
        "error: cannot read .: Is a directory\n"
    );
}

#[test]
fn help_comes_in_three_forms() {
    let shown = |command: &str| Folder::new().shell(command).exits(0).silently().text();
    assert!(shown("advcalc --help").contains("Examples:"));
    assert!(shown("advcalc judge -h").starts_with("Test a student's compiler"));
    let page = shown("advcalc man");
    for section in
        ["DESCRIPTION", "\"ADVCALC RUN\"", "\"PROMPT COMMANDS\"", "\"EXIT STATUS\"", "ENVIRONMENT"]
    {
        assert!(page.contains(&format!(".SH {section}\n")), "no {section}");
    }
    assert!(page.contains(r"[\fB\-\-lang\fR \fILANGUAGE\fR]"), "a synopsis lacks its values");
    for shell in ["bash", "zsh", "fish"] {
        assert!(shown(&format!("advcalc completions {shell}")).contains("max-reports"));
    }
}

#[test]
fn explain_lists_the_codes_and_diagnostics_refer_to_it() {
    let list = Folder::new().shell("advcalc explain").exits(0).silently().text();
    assert!(
        list.starts_with("E0001  The file is not text\n")
            && list.contains("\nW0015  An unused variable\n")
    );
    let folder = Folder::containing("a.udf", "public int udf() { return missing; }")
        .with("b.udf", "public int udf() { return 1 / input; }")
        .reading("0");
    for (command, code) in [("check a.udf", "E0201"), ("run b.udf", "R0001")] {
        let errors = folder.shell(&format!("advcalc {command}")).errors;
        assert!(errors.ends_with(&format!("`advcalc explain {code}`.\n")), "{errors}");
    }
    for command in ["advcalc check --message-format json a.udf", "udf a.udf"] {
        assert!(!folder.shell(command).exits(1).errors.contains("explain"));
    }
}

#[test]
fn a_missing_linker_is_named() {
    let folder = Folder::containing("a.adv", "1\n");
    folder
        .shell("tool=$(command -v advcalc); PATH=/nowhere $tool build a.adv")
        .exits(74)
        .reports("C compiler named `cc`");
}

/// Returns commands that each print far more than a pipe can buffer, and the folder to run them in.
fn verbose_programs() -> (Folder, [&'static str; 7]) {
    let folder = Folder::containing("a.adv", "1234567\n".repeat(100_000))
        .with("a.go", "package main\nfunc main() {\nfor ; true; {\nprint(1234567, \"\\n\")\n}\n}\n")
        .with("a.udf", "public int udf() { for (;;) writeln 1234567; }")
        .with("a.ifjcode", ".IFJcode20\nLABEL a\nWRITE string@1234567\\010\nJUMP a\n");
    let commands = [
        "advcalc run a.adv",
        "advcalc run a.go",
        "advcalc run a.udf",
        "advcalc run a.ifjcode",
        "advcalc ir a.adv -o -",
        "advcalc emit ast a.adv",
        "advcalc < a.adv",
    ];
    (folder, commands)
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (folder, commands) = verbose_programs();
    for command in commands.into_iter().chain(["advcalc build a.udf && ./a"]) {
        let finished = folder.shell(&format!("({command}; echo $? > status) | head -1")).silently();
        assert_eq!(
            (finished.text().lines().count(), folder.read("status")),
            (1, "0\n".into()),
            "{command}"
        );
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let (folder, commands) = verbose_programs();
    let short = [
        "advcalc eval 1",
        "advcalc --help",
        "echo 1 | advcalc run -",
        "advcalc build a.udf && ./a",
    ];
    for command in commands.into_iter().chain(short) {
        folder.shell(&format!("{command} > /dev/full")).exits(74).reports("No space left");
    }
}
