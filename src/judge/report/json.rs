//! The report as JSON, and the reading of its findings as a baseline.

use serde_json::{Value, json};

use super::Report;
use super::side::{Side, sanitised};
use crate::Language;
use crate::judge::generate::TestProgram;
use crate::judge::{Comparison, Finding, Heading, Judgement, Notice, OldFinding, TopicMarks};

pub(crate) fn render(report: &Report) -> Value {
    let Judgement { marks, runs, .. } = report.judgement;
    let topics = marks.topics.iter().map(|(topic, TopicMarks { count, weight })| {
        json!({ "topic": topic, "passed": count.passed, "tried": count.tried, "weight": weight })
    });
    let notice = |Notice { test, reason, detail }: &Notice| json!({ "test": sanitised(test), "reason": reason, "detail": sanitised(detail) });
    let has_extensions = report.course.language == Language::Ifj20;
    let fields = json!({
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
    });
    let Some(Comparison { fixed, remaining, new }) = &report.judgement.comparison else {
        return fields;
    };
    let [fixed, remaining, new] = [fixed, remaining, new].map(|headings| {
        let entry = |heading: &Heading| json!({ "id": sanitised(&heading.id), "title": sanitised(&heading.title) });
        Vec::from_iter(headings.iter().map(entry))
    });
    merged(fields, json!({ "fixed": fixed, "remaining": remaining, "new": new }))
}

/// Reads the findings of a report, or returns a message that says why the text is not one.
pub(crate) fn old_findings(text: &[u8], language: Language) -> Result<Vec<OldFinding>, String> {
    const NOT_A_REPORT: &str = "it is not the report that `--format json` writes for one compiler";
    let report: Value =
        serde_json::from_slice(text).map_err(|error| format!("{NOT_A_REPORT} ({error})"))?;
    let findings = report["findings"].as_array().ok_or(NOT_A_REPORT)?;
    if report["language"] != language.to_string().to_lowercase() {
        return Err(format!("it is a report for the language {}", report["language"]));
    }
    let old_finding = |finding: &Value| {
        let field = |name| finding[name].as_str();
        let listed = field("expected")?.strip_prefix("[rejected, with the status ");
        let statuses =
            |list: &str| list.split([',', ' ', ']']).filter_map(|word| word.parse().ok()).collect();
        let heading =
            Heading::new(field("id").unwrap_or_default(), field("title")?, field("rule")?);
        Some(OldFinding {
            heading: Heading { is_confirmed: finding["confirmed"] == true, ..heading },
            kind: field("kind")?.into(),
            program: TestProgram { text: field("program")?.into(), input: field("input")?.into() },
            statuses: listed.map(statuses),
        })
    };
    findings.iter().map(|finding| old_finding(finding).ok_or(NOT_A_REPORT.into())).collect()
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
fn merged(mut first: Value, mut second: Value) -> Value {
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
