//! The server must answer requests about mutated programs. If a mutant parses, formatting it a
//! second time must change nothing.

use super::editor::{Editor, applied};
use super::half_typed::send_every_request;
use crate::random::mutation::{requested_duration, samples, try_mutants};
use crate::support::{Folder, quick_or_full};

/// Longer samples are left out, because checking every range of a response takes quadratic time.
const LONGEST_SAMPLE: usize = 2_000;

fn fuzz(extension: &str, names: &[&str]) {
    let mut samples = samples(extension);
    samples.retain(|sample| sample.len() <= LONGEST_SAMPLE);
    // One server handles all the mutants, so a long run would exceed its limit on processor time.
    let folder =
        if requested_duration().is_zero() { Folder::new() } else { Folder::without_time_limit() };
    let mut editor = Editor::start(folder, "");
    try_mutants(
        &format!("{extension} in an editor"),
        &samples,
        quick_or_full(100, 300),
        |text, random| {
            let text = String::from_utf8_lossy(text);
            let name = random.choice(names).unwrap();
            editor.open(name, &text).cursor = random.usize(..=text.len());
            send_every_request(&mut editor);
            // LLVM IR is not formatted.
            if extension == "ll" {
                return editor.diagnostics.is_empty();
            }
            let edits = editor.ask("formatting");
            if edits.is_null() {
                assert!(
                    editor.diagnostics.iter().any(|diagnostic| diagnostic["severity"] == 1),
                    "{text:?}"
                );
                return false;
            }
            let tidy = applied(&text, &edits);
            assert_eq!(
                editor.open(name, &tidy).ask("formatting"),
                serde_json::json!([]),
                "{text:?}"
            );
            true
        },
    );
}

#[test]
fn calculators() {
    fuzz("txt", &["a.adv", "a.calc", "bits", "bits"]);
}

#[test]
fn ifj20() {
    fuzz("go", &["a.go"]);
}

#[test]
fn udf() {
    fuzz("udf", &["a.udf"]);
}

#[test]
fn ifjcode20() {
    fuzz("ifjcode", &["a.ifjcode"]);
}

#[test]
fn llvm_ir() {
    fuzz("ll", &["a.ll"]);
}
