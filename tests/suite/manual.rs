//! These tests check that the examples in the manual are true.

use std::path::PathBuf;

use crate::diagnostics::codes;
use crate::prompt::typed;
use crate::support::{Folder, files_under, has_i386_tools, in_parallel, in_project};

fn page(name: &str) -> String {
    std::fs::read_to_string(in_project(name)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let is_page = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "md");
    files_under("docs").into_iter().filter(is_page).collect()
}

/// Returns the language and the text of each fenced block.
fn blocks(text: &str) -> Vec<(&str, &str)> {
    text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// Expands `⟨NUL⟩`, and repetitions such as `⟨3 × text⟩`, which may contain it.
fn expanded(example: &str) -> String {
    let example = example.replace("⟨NUL⟩", "\0");
    let mut parts = example.split('⟨');
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |text, part| {
        let (repetition, rest) = part.split_once('⟩').unwrap();
        let (count, repeated) = repetition.split_once(" × ").unwrap();
        text + &repeated.repeat(count.parse().unwrap()) + rest
    })
}

#[test]
fn each_code_has_an_invalid_and_a_fixed_example() {
    let manual = page("docs/diagnostics.md");
    in_parallel(manual.split("\n### ").skip(1).collect(), |section| {
        let code = &section[..5];
        let [invalid, fixed] = blocks(section).try_into().unwrap();
        let run = |(extension, example): (&str, &str)| {
            let folder = Folder::containing(&format!("a.{extension}"), expanded(example));
            let command = match extension {
                "sh" => return folder.shell("sh a.sh"),
                "bits" => "bits <",
                "rows" => "bits --each x,y 'x + y' <",
                _ => "run",
            };
            folder.after("ulimit -v 2000000").shell(&format!("advcalc {command} a.{extension}"))
        };
        if invalid.0 == "prompt" {
            assert_eq!(codes(&typed(invalid.1)), [code]);
            assert!(codes(&typed(fixed.1)).is_empty());
        } else {
            // The compiler may also have warned about a run-time error.
            let errors = run(invalid).errors;
            let mut found = codes(&errors);
            found.retain(|other| !(code.starts_with('R') && other.starts_with('W')));
            assert_eq!(found, [code], "{errors}");
            run(fixed).silently().exits(0);
        }
        let explanation = Folder::new()
            .shell(&format!("advcalc explain {}", code.to_lowercase()))
            .exits(0)
            .text();
        assert!(
            explanation.starts_with(code)
                && explanation.ends_with(&format!("    {}\n", fixed.1.lines().last().unwrap()))
        );
    });
}

/// A `console` block is a script. Each line that starts with `$ ` is run, and must print the lines
/// that follow it.
#[test]
fn transcripts_are_true() {
    let mut pages = vec![
        "README.md",
        "docs/bits.md",
        "docs/calculator.md",
        "docs/command-line.md",
        "docs/editors.md",
        "docs/explorer.md",
        "docs/grading.md",
        "docs/ifj20.md",
        "docs/ifjcode20.md",
        "docs/judge.md",
        "docs/llvm.md",
        "docs/rows.md",
        "docs/tour.md",
        "docs/udf.md",
    ];
    pages.extend(has_i386_tools().then_some("docs/postfix.md"));
    in_parallel(pages, |name| {
        let text = page(name);
        let folder = Folder::new();
        folder.shell_with(r#"cp -r "$1" ."#, &[in_project("examples")]).exits(0);
        let transcripts: Vec<_> =
            blocks(&text).into_iter().filter(|(language, _)| *language == "console").collect();
        assert!(!transcripts.is_empty(), "{name} shows no command");
        for (_, transcript) in transcripts {
            for step in format!("\n{transcript}").split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = folder.shell(&format!("exec 2>&1; {command}")).text();
                assert_eq!(printed.trim_end(), shown.trim_end(), "{name}: {command}");
            }
        }
    });
}

/// The tour links to many source files, and the links would otherwise break when a file is moved.
#[test]
fn links_lead_to_files() {
    for path in pages().into_iter().chain(["README.md", "CONTRIBUTING.md"].map(in_project)) {
        let text = std::fs::read_to_string(&path).unwrap();
        for link in text.split("](").skip(1) {
            let file = link.split([')', '#']).next().unwrap();
            assert!(path.parent().unwrap().join(file).exists(), "{path:?} links to {file}");
        }
    }
}
