//! The report as Gradescope's `results.json`. Each text is declared as plain, since some fields
//! default to HTML.

use serde_json::{Value, json};

use super::side::sanitised;
use super::{Report, text};
use crate::judge::PassCount;

/// Returns the report. Each topic is a test, and their points add up to the score. Findings are
/// worth no points.
pub(crate) fn render(report: &Report) -> Value {
    let marks = &report.judgement.marks;
    let unfinished = report
        .unfinished_reason()
        .map(|reason| test("the run is unfinished", &reason, [0.0; 2], false));
    let findings = report.findings().map(|(finding, repeat)| {
        test(
            &sanitised(&finding.heading.title),
            &text::body(finding, repeat, report),
            [0.0; 2],
            false,
        )
    });
    let topics = marks.topics.iter().map(|(name, topic)| {
        let PassCount { passed, tried } = topic.count;
        test(name, &format!("{passed} of {tried} passed"), marks.points(topic), passed == tried)
    });
    json!({
        "score": marks.score(),
        "execution_time": report.seconds.ceil() as u64,
        "output": text::overview(report),
        "output_format": "text",
        "test_output_format": "text",
        "test_name_format": "text",
        "tests": Vec::from_iter(unfinished.into_iter().chain(findings).chain(topics)),
    })
}

fn test(name: &str, output: &str, points: [f64; 2], has_passed: bool) -> Value {
    let [score, max_score] = points.map(|points| (points * 1e4).round() / 1e4);
    json!({
        "name": name,
        "name_format": "text",
        "output": output,
        "output_format": "text",
        "score": score,
        "max_score": max_score,
        "status": if has_passed { "passed" } else { "failed" },
    })
}
