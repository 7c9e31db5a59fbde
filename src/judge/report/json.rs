//! The report as JSON.

use serde_json::{Value, json};

use super::Report;
use super::side::{Side, sanitised};
use crate::judge::{Finding, Notice};

pub(crate) fn render(report: &Report) -> Value {
    let statistics = &report.judgement.statistics;
    let topics = statistics.topics.iter().map(
        |(topic, count)| json!({ "topic": topic, "passed": count.passed, "tried": count.tried }),
    );
    let notice = |Notice { test, reason, detail }: &Notice| json!({ "test": sanitised(test), "reason": reason, "detail": sanitised(detail) });
    let has_extensions = report.course.language == crate::Language::Ifj20;
    json!({
        "language": report.course.language.to_string().to_lowercase(),
        "extensions": has_extensions.then(|| report.course.extensions.to_string()),
        "extensions_origin": has_extensions.then(|| sanitised(&report.extensions_origin)),
        "seed": report.seed,
        "findings": Vec::from_iter(report.findings().map(finding)),
        "notices": Vec::from_iter(report.judgement.notices.iter().chain(&report.judgement.code_notices).map(notice)),
        "passed": statistics.all.passed,
        "tried": statistics.all.tried,
        "topics": Vec::from_iter(topics),
        "unfinished": report.unfinished_reason(),
    })
}

fn finding((finding, repeat): (&Finding, &str)) -> Value {
    let [expected, actual] = Side::both(finding);
    json!({
        "title": sanitised(&finding.title),
        "kind": finding.kind.name(),
        "rule": sanitised(&finding.rule),
        "program": String::from_utf8_lossy(&finding.case.program.text),
        "input": String::from_utf8_lossy(&finding.case.program.input),
        "expected": expected.as_text(),
        "actual": actual.as_text(),
        "said": actual.messages,
        "explanation": finding.explanation.as_ref().map(sanitised),
        "failures": finding.failures,
        "tests": Vec::from_iter(finding.tests.iter().map(sanitised)),
        "repeat": sanitised(repeat),
    })
}
