//! These tests check the prompt, on a pipe and on a pseudo-terminal.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use rexpect::session::PtySession;

use crate::diagnostics::codes;
use crate::support::{ADVCALC, Folder, in_project, spawn_on_terminal};

#[test]
fn on_a_pipe_it_is_the_course_interpreter() {
    let reply =
        |command, input: &str| Folder::new().reading(input).shell(command).exits(0).silently();
    reply("advcalc", "").prints("> ");
    reply("advcalc", "a = 3\n\n% note\na = 1 1\na * a\n6 / 2\n:help\nls(1, 70)")
        .prints("> > > > Error!\n> 9\n> Error!\n> Error!\n> 64\n> ");
    reply("advcalc repl --lang advcalc++", "a = 7\na = a / 0\na % 4\nb\n")
        .prints("> > Error!\n> 3\n> Error!\n> ");
}

#[test]
fn each_line_is_answered_before_the_next_is_sent() {
    let mut child = Command::new("timeout")
        .args(["60", ADVCALC])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = child.stdout.take().unwrap();
    for (sent, expected) in
        [("", "> "), ("a = 6\n", "> "), ("a * 7\n1 +", "42\n> "), (" a\n", "7\n> ")]
    {
        let mut reply = vec![0; expected.len()];
        input.write_all(sent.as_bytes()).unwrap();
        output.read_exact(&mut reply).unwrap();
        assert_eq!(reply, expected.as_bytes());
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

struct Terminal(PtySession);

impl Terminal {
    /// rustyline turns bracketed paste on just before it starts to read.
    const READY: &str = "\x1B[?2004h";

    fn open(folder: &Folder, environment: &[(&str, &str)]) -> Self {
        Self::start(folder, &[], environment)
    }

    fn start(folder: &Folder, arguments: &[&str], environment: &[(&str, &str)]) -> Self {
        let mut command = Command::new(ADVCALC);
        command
            .args(arguments)
            .env_clear()
            .env("TERM", "xterm")
            .env("HOME", folder.path(""))
            .envs(environment.iter().copied());
        command.current_dir(folder.path(""));
        let mut session = spawn_on_terminal(command);
        session.exp_string(Self::READY).unwrap();
        Self(session)
    }

    fn without_colour(folder: &Folder) -> Self {
        Self::open(folder, &[("NO_COLOR", "1")])
    }

    /// Sends the keys, and returns what appears up to the next prompt.
    fn keys(&mut self, keys: &str) -> String {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self.0.exp_string(Self::READY).unwrap()
    }

    /// Enters a line, and returns what is printed in response.
    fn line(&mut self, keys: &str) -> String {
        let shown = self.keys(&format!("{keys}\r")).replace('\r', "");
        shown.split_once('\n').unwrap().1.into()
    }

    fn leave(mut self, keys: &str) {
        self.0.send(keys).and_then(|_| self.0.flush()).unwrap();
        self.0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait(), Ok(rexpect::process::WaitStatus::Exited(_, 0))));
    }
}

/// Types these lines at the course's prompt on a terminal, and returns all the responses.
pub fn typed(lines: &str) -> String {
    let folder = Folder::new();
    let mut terminal = Terminal::without_colour(&folder);
    let shown = lines.lines().map(|line| terminal.line(line)).collect();
    terminal.leave("\x04");
    shown
}

#[test]
fn a_terminal_user_is_warned_of_mistakes_that_the_course_accepts() {
    let shown = typed("n = 4\n17 % n\n17 % 0x10 + 1\nexit\nN");
    assert_eq!(codes(&shown), ["W0005", "W0005", "W0006", "W0006"]);
    assert!(shown.contains("\n17\n") && shown.contains("`:quit`") && shown.contains("mean `n`"));
    assert_eq!(typed("17 % width\n17 % 5 apples\n% 5\n17 %"), "17\n17\n17\n");
}

#[test]
fn lines_can_be_edited_completed_and_dropped() {
    let folder = Folder::new();
    let mut terminal = Terminal::without_colour(&folder);
    assert_eq!(terminal.line("width = 12"), "");
    assert_eq!(terminal.line("wi\t + xo\t1, 3)"), "14\n");
    assert_eq!(terminal.line("2 * 3\x01 1"), "36\n");
    terminal.keys("width = 0\x03");
    let error = terminal.line("width = 8 / 2");
    assert!(
        error.contains(" width = 8 / 2\n")
            && error.contains("--lang advcalc++")
            && error.ends_with("Error!\n"),
        "{error}"
    );
    assert!(!error.contains("\x1B[1"));
    assert_eq!(terminal.line(":vars"), "width = 12\n");
    terminal.leave("\x04");
}

#[test]
fn lines_that_arrive_together_are_all_answered() {
    let folder = Folder::new();
    let mut terminal = Terminal::without_colour(&folder);
    terminal.keys("c = 5\rc * c\rc + 100\r");
    assert!(terminal.keys("").contains("\n25\r"));
    assert!(terminal.keys("").contains("\n105\r"));
    terminal.leave("\x04");
}

#[test]
fn colon_commands() {
    let folder = Folder::new();
    let mut terminal = Terminal::without_colour(&folder);
    assert!(terminal.line(":he\t").contains(":bits EXPR"));
    terminal.line("x = 258");
    terminal.line(":base hex");
    assert_eq!(terminal.line("x"), "0x102\n");
    let zeros = "00000000 ".repeat(6);
    let ruler = "63    56 55    48 47    40 39    32 31    24 23    16 15     8 7      0";
    assert_eq!(
        terminal.line(":bits x"),
        format!(
            "dec  258\nhex  0x0000000000000102\noct  0o402\nbin  {zeros}00000001 00000010\n     \
             {ruler}\nset  8 1\n\n"
        )
    );
    assert!(terminal.line(":ir x + 1").contains("%2 = add i64 %1,1\n"));
    assert!(terminal.line(":nothing").contains("no command"));
    terminal.leave(":quit\r");
}

#[test]
fn the_prompt_of_bits_shows_every_base_and_changes_type() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["bits", "--type", "i16"], &[("NO_COLOR", "1")]);
    terminal.line("reg_1 = -0x1234");
    assert_eq!(
        terminal.line("reg_\t"),
        "dec  -4660, or 60876 unsigned\nhex  0xedcc\noct  0o166714\nbin  11101101 11001100\n     \
         15     8 7      0\nset  15:13 11:10 8:6 3:2\n\n"
    );
    terminal.line(":base dec");
    terminal.line(":type u\t8");
    assert_eq!(terminal.line("ans; reg_1 / 2"), "204\n102\n");
    terminal.line(":type i32");
    assert_eq!(terminal.line(":vars"), "ans = 102\nreg_1 = -4660\n");
    assert!(terminal.line(":type").starts_with("the type is i32"));
    assert!(terminal.line(":bits 1 == 1").starts_with("dec  1\n"));
    assert!(terminal.line(":ir popcount(reg_1)").contains("@llvm.ctpop.i32(i32 -4660)"));
    terminal.leave("exit\r");
}

#[test]
fn the_prompt_of_bits_continues_from_ans_and_keeps_functions_and_types() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["bits"], &[("NO_COLOR", "1")]);
    assert_eq!(terminal.line("2 > 1; 0"), "1\n0\n");
    terminal.line(":base hex, ch\t");
    assert_eq!(terminal.line("+ 0x41"), "0x41 'A'\n");
    terminal.line(":base dec");
    assert_eq!(terminal.line("<< 1"), "130\n");
    assert_eq!(terminal.line("- 1"), "-1\n");
    terminal.line("double(a) = a \\\r* 2; v = u8(200)");
    assert_eq!(terminal.line("doub\tv); UINT16_M\t"), "144\n65535\n");
    assert_eq!(terminal.line(":vars"), "ans = 65535\nv = 200\ndouble(a) = a  * 2\n");
    assert!(terminal.line(":ir double(v)").contains("mul i8"));
    terminal.leave("exit\r");
}

#[test]
fn in_bits_an_invalid_line_changes_nothing_and_variables_hide_commands() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, &["repl", "--lang", "bits"], &[("NO_COLOR", "1")]);
    terminal.line(":base dec");
    assert!(terminal.line("help").contains(":type TYPE"));
    terminal.line("exit = 3");
    let error = terminal.line("exit = 4; 5; b = 1 / 0; b");
    assert!(error.starts_with("error[E0309]") && error.matches("error").count() == 1, "{error}");
    assert_eq!(terminal.line("exit"), "3\n");
    terminal.leave("quit\r");
}

#[test]
fn numbers_and_matching_brackets_are_coloured() {
    let folder = Folder::new();
    let mut terminal = Terminal::open(&folder, &[]);
    let shown = terminal.keys("(12)\r");
    assert!(shown.contains("\x1B[1;7m(\x1B[0m\x1B[36m12\x1B[0m\x1B[1;7m)"), "{shown:?}");
    assert!(terminal.line("1 1").contains("\x1B[1;31merror"));
    terminal.leave("\x04");
}

#[test]
fn history_is_kept_where_the_environment_says() {
    for (environment, files) in [
        (&[][..], &["history"][..]),
        (&[("ADVCALC_HISTORY", "mine")], &["mine"]),
        (&[("ADVCALC_HISTORY", "")], &[]),
    ] {
        let folder = Folder::new();
        let mut terminal = Terminal::open(&folder, environment);
        terminal.line("6 * 7");
        terminal.leave("\x04");
        assert_eq!(folder.names(), files);
        assert_eq!(folder.path(".local/state/advcalc/history").exists(), environment.is_empty());
        let mut terminal = Terminal::open(&folder, environment);
        assert_eq!(terminal.line("\x1B[A"), if files.is_empty() { "" } else { "42\n" });
        terminal.leave("\x04");
    }
}

#[test]
fn history_of_format_1_still_opens() {
    let stored = std::fs::read_to_string(in_project("tests/stored/history_format_1.txt")).unwrap();
    let folder = Folder::containing("history", &stored);
    let mut terminal = Terminal::open(&folder, &[("ADVCALC_HISTORY", "history")]);
    assert_eq!(terminal.line("\x1B[A\x1B[A"), "16\n");
    terminal.leave("\x04");
    assert!(folder.read("history").starts_with(&stored));
}
