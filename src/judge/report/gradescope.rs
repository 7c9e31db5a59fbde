//! The report as Gradescope's `results.json`. Each text is declared as plain, since some fields
//! default to HTML.

use serde_json::{Value, json};

use super::side::sanitised;
use super::{Report, text};
use crate::judge::PassCount;

/// Returns the report. Each topic is worth one point, and scores the fraction of its programs that
/// passed. Findings are worth no points.
pub(crate) fn render(report: &Report) -> Value {
    let findings = report.findings().map(|(finding, repeat)| {
        test(&sanitised(&finding.heading.title), &text::body(finding, repeat, report), 0.0, 0)
    });
    let topics =
        report.judgement.statistics.topics.iter().map(|(topic, &PassCount { passed, tried })| {
            test(topic, &format!("{passed} of {tried} passed"), passed as f64 / tried as f64, 1)
        });
    let mut results = json!({
        "execution_time": report.seconds.ceil() as u64,
        "output": text::overview(report),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": Vec::from_iter(findings.chain(topics)),
    });
    // Gradescope requires a score, either in the tests or at the top level.
    if results["tests"] == json!([]) {
        results["score"] = json!(0);
    }
    results
}

fn test(name: &str, output: &str, score: f64, max_score: u8) -> Value {
    json!({
        "name": name,
        "name_format": "text",
        "output": output,
        "output_format": "text",
        "score": score,
        "max_score": max_score,
        "status": if score == 1.0 { "passed" } else { "failed" },
    })
}
