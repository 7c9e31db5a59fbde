//! Damaged programs get answers, and those that parse are formatted once and for all.

use std::time::{Duration, Instant};

use super::editor::{Editor, applied};
use super::half_typed::interrogate;
use crate::random::mutation::{mutated, samples};
use crate::random::setting;

/// Checking each range of an answer takes quadratic time.
const LONGEST_SAMPLE: usize = 2_000;

fn fuzz(extension: &str, names: &[&str]) {
    let mut samples = samples(extension);
    samples.retain(|sample| sample.len() <= LONGEST_SAMPLE);
    let began = Instant::now();
    let duration = Duration::from_secs(setting("ADVCALC_TEST_FUZZ_SECONDS", 0));
    let mut random = fastrand::Rng::with_seed(setting("ADVCALC_TEST_SEED", 0));
    let mut editor = Editor::new();
    let mut tried = 0;
    let mut formatted = 0;
    while tried < 300 || began.elapsed() < duration {
        let text = String::from_utf8_lossy(&mutated(&mut random, &samples)).into_owned();
        let name = random.choice(names).unwrap();
        editor.open(name, &text).cursor = random.usize(..=text.len());
        interrogate(&mut editor);
        let edits = editor.ask("formatting");
        if edits.is_null() {
            assert!(editor.reports.iter().any(|report| report["severity"] == 1), "{text:?}");
        } else {
            let tidy = applied(&text, &edits);
            assert_eq!(
                editor.open(name, &tidy).ask("formatting"),
                serde_json::json!([]),
                "{text:?}"
            );
            formatted += 1;
        }
        tried += 1;
    }
    println!("{extension}: {tried} mutants, {formatted} of them formatted");
    assert!(formatted > 0 && formatted < tried);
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
