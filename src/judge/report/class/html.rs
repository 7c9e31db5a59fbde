//! The report about a class as one HTML page, with a table of the submissions against the bugs.
//!
//! The page has no scripts, and loads nothing. Every text in it passes through `escape`.

use quick_xml::escape::escape;
use serde_json::Value;

use super::{ClassReport, SharedBug, list, score_text, text};
use crate::diagnostics::count_of;
use crate::judge::report::side::{sanitised, visible};

const STYLE: &str = include_str!("style.css");
const MAX_LINES: usize = 40;

pub(crate) fn render(report: &ClassReport) -> String {
    let bugs = report.bugs();
    let total = report.submissions.len();
    let sections = report.submissions.iter().enumerate().map(section);
    format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <title>Results of the class</title>\n<style>\n{STYLE}</style>\n\
         <h1>Results of the class</h1>\n<p id=\"summary\">{}</p>\n{}\
         <h2>Bugs, with the most common first</h2>\n{}<h2>Submissions</h2>\n{}</html>\n",
        escape(report.summary()),
        table(report, &bugs),
        String::from_iter(
            bugs.iter().enumerate().map(|(column, bug)| description(column, bug, total))
        ),
        String::from_iter(sections),
    )
}

/// Returns the class attribute that highlights a bug which at least half of the class has.
fn emphasis(bug: &SharedBug, total: usize) -> &'static str {
    if bug.submissions.len() * 2 >= total { " class=\"common\"" } else { "" }
}

fn table(report: &ClassReport, bugs: &[SharedBug]) -> String {
    let total = report.submissions.len();
    let mut html =
        String::from("<div class=\"matrix\"><table>\n<thead><tr><th>Submission<th>Score");
    for (column, bug) in bugs.iter().enumerate() {
        let (title, emphasis) = (escape(bug.title()), emphasis(bug, total));
        html += &format!(
            "<th scope=\"col\"{emphasis}><a href=\"#bug-{column}\" title=\"{title}\">{title}</a>"
        );
    }
    html += "\n<tr class=\"counts\"><th>Submissions with the bug<td>";
    for bug in bugs {
        html += &format!("<td{}>{}", emphasis(bug, total), bug.submissions.len());
    }
    html += "\n<tbody>\n";
    for (row, submission) in report.submissions.iter().enumerate() {
        let name = escape(text(submission, "name"));
        html += &format!(
            "<tr><th scope=\"row\"><a href=\"#submission-{row}\">{name}</a><td class=\"score\">{}",
            score_text(submission)
        );
        let findings = list(submission, "findings");
        // An empty row must not look like a compiler without bugs.
        if let (Some(reason), []) = (submission["unfinished"].as_str(), findings) {
            html += &format!(
                "<td class=\"note\" colspan=\"{}\">{}\n",
                bugs.len().max(1),
                escape(reason)
            );
            continue;
        }
        for bug in bugs {
            html += &match findings.iter().position(|finding| finding["id"] == bug.id) {
                Some(index) => format!(
                    "<td{}><a href=\"#finding-{row}-{index}\" title=\"{name}: {}\">●</a>",
                    emphasis(bug, total),
                    escape(bug.title()),
                ),
                None => "<td>".into(),
            };
        }
        html += "\n";
    }
    html + "</table></div>\n"
}

fn description(column: usize, bug: &SharedBug, total: usize) -> String {
    let count = bug.submissions.len();
    format!(
        "<details><summary id=\"bug-{column}\"><meter max=\"{total}\" value=\"{count}\"></meter>\
         <span class=\"share\">{count} of {total}</span> {} <code>{}</code></summary>\n{}</details>\n",
        escape(bug.title()),
        escape(bug.id),
        example(bug.example),
    )
}

fn section((row, submission): (usize, &Value)) -> String {
    let findings = list(submission, "findings");
    let mut html = format!(
        "<section id=\"submission-{row}\"><h3>{}</h3>\n<p>Score: {}; {}.</p>\n",
        escape(text(submission, "name")),
        Some(score_text(submission)).filter(|score| !score.is_empty()).unwrap_or("none".into()),
        count_of(findings.len(), "finding"),
    );
    html.extend(
        submission["unfinished"]
            .as_str()
            .map(|reason| format!("<p>Unfinished: {}.</p>\n", escape(reason))),
    );
    html += &listing("Build log", text(submission, "build_log"));
    for (index, finding) in findings.iter().enumerate() {
        // A link to something inside `details` opens it.
        html += &format!(
            "<details><summary>{}</summary><div id=\"finding-{row}-{index}\">{}</div></details>\n",
            escape(text(finding, "title")),
            example(finding),
        );
    }
    html + "</section>\n"
}

fn example(finding: &Value) -> String {
    let parts = [
        ("Program", "program"),
        ("Input", "input"),
        ("Expected", "expected"),
        ("Actual", "actual"),
        ("Messages", "said"),
    ];
    let listings = parts.map(|(label, field)| match (field, text(finding, field)) {
        ("expected" | "actual", "") => listing(label, "[no output]"),
        (_, contents) => listing(label, contents),
    });
    format!(
        "<p>Rule: {}.</p><div class=\"example\">{}</div>",
        escape(text(finding, "rule")),
        listings.concat()
    )
}

fn listing(label: &str, contents: &str) -> String {
    let mut lines = Vec::from_iter(sanitised(contents).lines().map(|line| visible(line, false)));
    if lines.is_empty() {
        return String::new();
    } else if lines.len() > MAX_LINES {
        lines.splice(MAX_LINES / 2..lines.len() - MAX_LINES / 2, ["…".into()]);
    }
    format!(
        "<figure><figcaption>{label}</figcaption><pre>\n{}</pre></figure>",
        escape(lines.join("\n"))
    )
}
