//! The report as JSON.

use serde_json::{Value, json};

use super::Report;
use super::side::{Side, sanitised};
use crate::judge::{Finding, Judgement, Notice, TopicMarks};

pub(crate) fn render(report: &Report) -> Value {
    let Judgement { marks, runs, .. } = report.judgement;
    let topics = marks.topics.iter().map(|(topic, TopicMarks { count, weight })| {
        json!({ "topic": topic, "passed": count.passed, "tried": count.tried, "weight": weight })
    });
    let notice = |Notice { test, reason, detail }: &Notice| json!({ "test": sanitised(test), "reason": reason, "detail": sanitised(detail) });
    let has_extensions = report.course.language == crate::Language::Ifj20;
    json!({
        "language": report.course.language.to_string().to_lowercase(),
        "extensions": has_extensions.then(|| report.course.extensions.to_string()),
        "extensions_origin": has_extensions.then(|| sanitised(&report.extensions_origin)),
        "seed": report.seed,
        "findings": Vec::from_iter(report.findings().map(finding)),
        "notices": Vec::from_iter(report.judgement.notices.iter().chain(&report.judgement.code_notices).map(notice)),
        "passed": runs.passed,
        "tried": runs.tried,
        "score": marks.score(),
        "exam": { "passed": marks.exam.passed, "tried": marks.exam.tried },
        "topics": Vec::from_iter(topics),
        "unfinished": report.unfinished_reason(),
    })
}

fn finding((finding, repeat): (&Finding, &str)) -> Value {
    let fields = json!({
        "id": sanitised(&finding.heading.id),
        "title": sanitised(&finding.heading.title),
        "confirmed": finding.heading.is_confirmed,
        "kind": finding.kind.name(),
        "rule": sanitised(&finding.heading.rule),
        "explanation": finding.explanation.as_ref().map(sanitised),
        "failures": finding.failures,
        "tests": Vec::from_iter(finding.tests.iter().map(sanitised)),
        "repeat": sanitised(repeat),
        "related": Vec::from_iter(finding.related.iter().map(example)),
    });
    merged(fields, example(finding))
}

/// Returns an object with the fields of both objects.
pub(super) fn merged(mut first: Value, mut second: Value) -> Value {
    if let (Some(first), Some(second)) = (first.as_object_mut(), second.as_object_mut()) {
        first.append(second);
    }
    first
}

fn example(finding: &Finding) -> Value {
    let [expected, actual] = Side::both(finding);
    json!({
        "program": String::from_utf8_lossy(&finding.case.program.text),
        "input": String::from_utf8_lossy(&finding.case.program.input),
        "expected": expected.as_text(),
        "actual": actual.as_text(),
        "said": actual.messages,
    })
}
