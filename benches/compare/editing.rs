//! This group times the language server from an edit to its diagnostics, in files of 5,000 lines.

#[path = "../../tests/suite/support/connection.rs"]
mod connection;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use crate::compile_time;
use crate::timing::{Process, Result, advcalc, process, row, time_interleaved};
use connection::Connection;

const LINES: usize = 5_000;

/// A subject is a long program and a statement to type into the middle of it.
struct Subject {
    language: &'static str,
    text: String,
    /// The statement is inserted before the first line in the second half of the text that contains
    /// this string.
    anchor: &'static str,
    typed: &'static str,
    peer_name: &'static str,
    /// The peer checks a program of the same length.
    peer: Process,
}

pub fn compare(folder: &Path) -> Result<()> {
    let (udf, c_program) = compile_time::generate(folder, LINES)?;
    let go = folder.join("long.go");
    fs::write(&go, ifj20()?)?;
    let gcc = process(&[&"gcc", &"-fsyntax-only", &c_program]);
    let gofmt = process(&[&"gofmt", &go]);
    let subjects = [
        Subject {
            language: "udf",
            text: fs::read_to_string(&udf)?,
            anchor: "return total;",
            typed: "if (total > f0(seed, 1)) { writeln \"large\", total; }",
            peer_name: "gcc -fsyntax-only",
            peer: gcc.clone(),
        },
        Subject {
            language: "ifj20",
            text: ifj20()?,
            anchor: "\treturn total",
            typed: "if total > f0(seed, 1) {\nprint(\"large\", total)\n}",
            peer_name: "gofmt",
            peer: gofmt.clone(),
        },
        Subject {
            language: "bits",
            text: calculator()?,
            anchor: " = ",
            typed: "popcount(v0 ^ (v1 << 3)) + v2[7:4]",
            peer_name: "gcc -fsyntax-only",
            peer: gcc.clone(),
        },
        Subject {
            language: "ifjcode20",
            text: ifjcode()?,
            anchor: "LABEL",
            typed: "JUMPIFEQ label0 GF@total int@1",
            peer_name: "gcc -fsyntax-only",
            peer: gcc,
        },
    ];
    for subject in subjects {
        subject.measure()?;
    }
    let [own, peer] = time_interleaved([
        &advcalc(&[&"fmt", &"--lang", &"ifj20", &"-"]).reading_file(&go),
        &gofmt,
    ])?;
    row("`fmt`, 5,000 lines of IFJ20, against `gofmt`", own, peer);
    Ok(())
}

impl Subject {
    /// Times each keystroke. Each one makes a new version of the text, and most versions do not
    /// parse.
    fn measure(&self) -> Result<()> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_advcalc"));
        command.arg("lsp");
        let mut server = Connection::start(command);
        server.request("initialize", json!({ "capabilities": {} }));
        let uri = "untitled:long";
        let item =
            json!({ "uri": uri, "languageId": self.language, "version": 0, "text": self.text });
        server.notify("textDocument/didOpen", json!({ "textDocument": item }));
        expect_no_error(&server.receive(|_| true))?;

        let middle = self.text.len() / 2;
        let anchor = middle + self.text[middle..].find(self.anchor).ok_or("no anchor")?;
        let (before, after) =
            self.text.split_at(self.text[..anchor].rfind('\n').map_or(0, |end| end + 1));
        let mut to_diagnostics = Vec::new();
        let mut to_highlighting = Vec::new();
        for length in 1..=self.typed.len() {
            let change = json!({ "text": format!("{before}{}\n{after}", &self.typed[..length]) });
            let edit = json!({ "textDocument": { "uri": uri, "version": length }, "contentChanges": [change] });
            let start = Instant::now();
            server.notify("textDocument/didChange", edit);
            let diagnostics = server.receive(|_| true);
            to_diagnostics.push(start.elapsed().as_secs_f64());
            server.request(
                "textDocument/semanticTokens/full",
                json!({ "textDocument": { "uri": uri } }),
            );
            to_highlighting.push(start.elapsed().as_secs_f64());
            if length == self.typed.len() {
                expect_no_error(&diagnostics)?;
            }
        }
        server.end();

        let [peer] = time_interleaved([&self.peer])?;
        let [to_diagnostics, to_highlighting] =
            [to_diagnostics, to_highlighting].map(|mut times| {
                times.sort_by(f64::total_cmp);
                times
            });
        let Self { language, peer_name, .. } = self;
        let count = to_diagnostics.len();
        row(
            &format!("`{language}`, keystroke to diagnostics, against `{peer_name}`"),
            to_diagnostics[count / 2],
            peer,
        );
        row(
            &format!("`{language}`, the slowest of {count} keystrokes"),
            to_diagnostics[count - 1],
            peer,
        );
        row(
            &format!("`{language}`, keystroke to diagnostics and highlighting"),
            to_highlighting[count / 2],
            peer,
        );
        Ok(())
    }
}

fn expect_no_error(published: &Value) -> Result<()> {
    let diagnostics =
        published["params"]["diagnostics"].as_array().ok_or("the message has no diagnostics")?;
    match diagnostics.iter().find(|diagnostic| diagnostic["severity"] == 1) {
        Some(error) => Err(format!("the program is invalid: {error}").into()),
        None => Ok(()),
    }
}

fn ifj20() -> Result<String> {
    const LINES_PER_FUNCTION: usize = 12;
    let mut text = String::from("package main\nfunc main() {\n}\n");
    for index in 0..LINES.div_ceil(LINES_PER_FUNCTION) {
        write!(
            text,
            "func f{index}(seed int, depth int) int {{
	total := seed / {divisor}
	for i := 0; i < depth + 4; i += 1 {{
		if total - total / 3 * 3 == 1 {{
			total = total + i * {index}
		}} else {{
			total = (total * 7 + i) / {divisor}
		}}
	}}
	total += f{earlier}(total, depth - 1)
	return total
}}\n",
            divisor = index + 2,
            earlier = index / 2,
        )?;
    }
    Ok(text)
}

fn calculator() -> Result<String> {
    let mut text = String::from("v0 = 1\n");
    for index in 1..LINES {
        writeln!(text, "v{index} = (v{} * {index} + lr(v{}, 7)) & 0xffff", index - 1, index / 2)?;
    }
    Ok(text)
}

fn ifjcode() -> Result<String> {
    let mut text = String::from(".IFJcode20\nDEFVAR GF@total\n");
    for index in 0..LINES / 4 {
        writeln!(text, "LABEL label{index}\nADD GF@total GF@total int@{index}")?;
        writeln!(text, "WRITE string@a\\032b\nJUMPIFNEQ label{} GF@total int@0", index / 2)?;
    }
    Ok(text)
}
