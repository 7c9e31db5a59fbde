//! The report as plain text.

use std::collections::BTreeMap;

use super::Report;
use super::side::{Side, sanitised, visible};
use crate::Language;
use crate::diagnostics::count_of;
use crate::judge::{Comparison, Finding, Judgement, Marks, Notice, PassCount, TopicMarks};

const MAX_PROGRAM_LINES: usize = 40;
const MAX_OUTPUT_LINES: usize = 8;
const MAX_LINE_WIDTH: usize = 260;
const MAX_COLUMN_WIDTH: usize = 44;
const MAX_NAMED_TESTS: usize = 10;

pub(crate) fn render(report: &Report, uses_color: bool) -> String {
    let painted = |code: u8, text: &str| {
        if uses_color { format!("\x1B[1;{code}m{text}\x1B[0m") } else { text.into() }
    };
    let mut parts = vec![heading(report)];
    for ((finding, repeat), number) in report.findings().zip(1..) {
        let label = painted(31, &format!("finding {number} [{}]", finding.kind.name()));
        parts.push(format!(
            "{label}: {}\n{}",
            painted(39, &sanitised(&finding.heading.title)),
            body(finding, repeat, report)
        ));
    }
    parts.extend(notices(report.judgement));
    let marks = &report.judgement.marks;
    parts.extend((!marks.topics.is_empty()).then(|| topics(marks)));
    parts.extend(report.judgement.comparison.iter().map(comparison));
    parts.push(painted(if report.judgement.is_pass() { 32 } else { 31 }, &summary(report)) + "\n");
    parts.join("\n")
}

/// Returns the heading, the notices and the summary, for the JUnit and Gradescope reports.
pub(super) fn overview(report: &Report) -> String {
    let comparison = report.judgement.comparison.iter().map(comparison).collect();
    [vec![heading(report)], notices(report.judgement), comparison, vec![summary(report)]]
        .concat()
        .join("\n")
}

fn comparison(Comparison { fixed, remaining, new }: &Comparison) -> String {
    let mut text = format!(
        "Since the baseline: {} fixed, {} remaining, {} new.\n",
        fixed.len(),
        remaining.len(),
        new.len()
    );
    for (label, headings) in [("fixed", fixed), ("remaining", remaining), ("new", new)] {
        text.extend(
            headings.iter().map(|heading| format!("  {label:9}  {}\n", sanitised(&heading.title))),
        );
    }
    text
}

fn heading(report: &Report) -> String {
    let mut text = format!(
        "Judging {} as {}, with the seed {}.\n",
        report.command, report.course.language, report.seed
    );
    if report.course.language == Language::Ifj20 {
        text +=
            &format!("Extensions: {} ({}).\n", report.course.extensions, report.extensions_origin);
    }
    sanitised(
        text + "The judge is not a sandbox: the compiler and its code run with your permissions.\n",
    )
}

fn summary(report: &Report) -> String {
    let Judgement { findings, marks, .. } = report.judgement;
    let PassCount { passed, tried } = marks.exam;
    let unfinished = report.unfinished_reason();
    let findings = match findings.len() {
        0 if unfinished.is_some() => "No findings so far".into(),
        0 => "No findings".into(),
        count => count_of(count, "finding"),
    };
    let programs = count_of(tried, "exam program");
    let unfinished = unfinished.map_or(String::new(), |reason| format!("\nUnfinished: {reason}."));
    format!(
        "{findings}; {passed} of {programs} passed; the score is {} of 100.{unfinished}",
        marks.score()
    )
}

/// Returns a finding's program, and the expected and the actual result.
fn example(label: &str, finding: &Finding, report: &Report) -> String {
    let [expected, actual] = Side::both(finding);
    let program = &finding.case.program;
    let mut text = listing(label, &sanitised(&program.text));
    if program.text.is_empty() {
        text += &format!("  {label}: an empty file\n");
    } else if !program.text.ends_with(b"\n") {
        text += "    (its last line has no line feed)\n";
    }
    text += &listing("input", &sanitised(&program.input));
    text += &side_by_side(&expected, &actual, report.course.language == Language::Ifj20);
    text + &listing("messages", &actual.messages)
}

/// Returns the text of a finding, without its title.
pub(super) fn body(finding: &Finding, repeat: &str, report: &Report) -> String {
    let mut text = format!("  rule: {}\n", sanitised(&finding.heading.rule));
    text += &example("program", finding, report);
    if let Some(explanation) = &finding.explanation {
        text += "  explanation:\n";
        text.extend(sanitised(explanation).lines().map(|line| format!("    {line}\n")));
    }
    for related in &finding.related {
        text += &example("probably the same bug", related, report);
    }
    text += &format!("  id: {}\n", sanitised(&finding.heading.id));
    if finding.failures > 1 {
        text += &format!("  seen in: {} programs\n", finding.failures);
    }
    if !finding.tests.is_empty() {
        text += &format!(
            "  stored tests: {}\n",
            abbreviated(finding.tests.iter().map(sanitised).collect()).join(", ")
        );
    }
    text + &format!("  repeat: {}\n", sanitised(repeat))
}

fn clipped(line: &str, skipped: usize, width: usize) -> String {
    let mut rest = line.chars().skip(skipped);
    let shown: String = rest.by_ref().take(width).collect();
    format!(
        "{}{shown}{}",
        if skipped > 0 { "…" } else { "" },
        if rest.next().is_some() { "…" } else { "" }
    )
}

fn listing(label: &str, text: &str) -> String {
    let mut lines: Vec<String> =
        text.lines().map(|line| clipped(&visible(line, false), 0, MAX_LINE_WIDTH)).collect();
    if lines.len() > MAX_PROGRAM_LINES {
        let left_out = MAX_PROGRAM_LINES / 2..lines.len() - 3;
        lines.splice(left_out.clone(), [format!("… {} more lines", left_out.len())]);
    }
    let label = if lines.is_empty() { String::new() } else { format!("  {label}:\n") };
    lines.iter().fold(label, |text, line| text + &format!("    │ {line}\n"))
}

/// Formats the two sides as columns. Long outputs are shown from just before their first
/// difference.
fn side_by_side(expected: &Side, actual: &Side, shows_line_feeds: bool) -> String {
    // If the outputs differ only in whitespace, all of it is shown.
    let words =
        |side: &Side| side.output.as_ref().map(|text| String::from_iter(text.split_whitespace()));
    let shows_spaces = words(expected) == words(actual) && expected.output != actual.output;
    let lines_of = |side: &Side| {
        let lines = side.output.as_deref().unwrap_or_default().split_inclusive('\n');
        let shown = |line: &str| match line.strip_suffix('\n') {
            Some(line) => visible(line, shows_spaces) + if shows_line_feeds { "⏎" } else { "" },
            None => visible(line, shows_spaces),
        };
        lines.map(shown).collect::<Vec<_>>()
    };
    let outputs = [expected, actual].map(lines_of);
    let equal_lines =
        outputs[0].iter().zip(&outputs[1]).take_while(|(left, right)| left == right).count();
    let first_line = if equal_lines < MAX_OUTPUT_LINES { 0 } else { equal_lines - 1 };
    let [left, right] =
        [0, 1].map(|side| outputs[side].get(equal_lines).map_or("", String::as_str));
    let equal_characters =
        left.chars().zip(right.chars()).take_while(|(left, right)| left == right).count();
    let skipped = if equal_characters < MAX_COLUMN_WIDTH - 8 { 0 } else { equal_characters - 8 };

    let [left, right] = [("expected", expected, &outputs[0]), ("actual", actual, &outputs[1])].map(
        |(title, side, lines)| {
            let mut column = vec![title.to_owned()];
            column.extend((first_line > 0 && !lines.is_empty()).then(|| "…".to_owned()));
            let shown = lines.iter().enumerate().skip(first_line).take(MAX_OUTPUT_LINES);
            column.extend(shown.map(|(index, line)| {
                clipped(line, if index == equal_lines { skipped } else { 0 }, MAX_COLUMN_WIDTH)
            }));
            column.extend((lines.len() > first_line + MAX_OUTPUT_LINES).then(|| "…".to_owned()));
            column.extend((side.output.as_deref() == Some("")).then(|| "[no output]".to_owned()));
            column.extend(
                side.remark.iter().map(|remark| format!("[{}]", remark.replace('\n', " "))),
            );
            column
        },
    );
    let width = left.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
    let row = |index: usize| {
        let [left, right] =
            [&left, &right].map(|column| column.get(index).map_or("", String::as_str));
        let indent = if index == 0 { ["  ", "  "] } else { ["    ", ""] };
        format!("{}{left:width$}{} │ {right}\n", indent[0], indent[1])
    };
    (0..left.len().max(right.len())).map(row).collect()
}

fn abbreviated(mut names: Vec<String>) -> Vec<String> {
    if names.len() > MAX_NAMED_TESTS {
        let others = names.drain(MAX_NAMED_TESTS..).count();
        names.push(format!("and {others} more, which `--format json` lists"));
    }
    names
}

/// Formats the notices, with one paragraph for each reason.
fn notices(Judgement { notices, code_notices, .. }: &Judgement) -> Vec<String> {
    let mut by_reason: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for Notice { test, reason, detail } in notices {
        let line = if detail.is_empty() { test.clone() } else { format!("{test}: {detail}") };
        by_reason.entry(reason).or_default().push(sanitised(line));
    }
    let paragraph = |(reason, tests): (&str, Vec<String>)| {
        let start = format!("note: {}, {reason}:\n", count_of(tests.len(), "stored test"));
        abbreviated(tests).iter().fold(start, |text, line| text + &format!("  {line}\n"))
    };
    let about_code = |Notice { reason, detail, .. }: &Notice| {
        format!("note: {reason}:\n  {}\n", sanitised(detail))
    };
    by_reason.into_iter().map(paragraph).chain(code_notices.iter().map(about_code)).collect()
}

fn topics(marks: &Marks) -> String {
    let width = marks.topics.keys().map(|topic| topic.len()).max().unwrap_or(0);
    let row = |(name, topic): (&&str, &TopicMarks)| {
        let PassCount { passed, tried } = topic.count;
        let [earned, maximum] = marks.points(topic);
        format!("  {name:width$} {passed:5} of {tried:<5} {earned:6.2} of {maximum:5.2} points\n")
    };
    marks.topics.iter().map(row).fold("Passed, by topic:\n".into(), |text, row| text + &row)
}
