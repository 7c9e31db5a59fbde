//! The report about a whole class, in each of its formats.
//!
//! It is made from each submission's JSON report, because that is also what an interrupted run has
//! saved. All the strings in such a report are already safe to display.

pub(crate) mod csv;
pub(crate) mod html;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::diagnostics::count_of;

/// The values of a submission's `status`.
pub(crate) const GRADED: &str = "graded";
pub(crate) const NOT_BUILT: &str = "not built";
pub(crate) const NOT_GRADED: &str = "not graded";

pub(crate) struct ClassReport {
    /// The JSON report of each submission, with the further fields `name`, `status` and
    /// `build_log`.
    pub submissions: Vec<Value>,
    /// The names of the files in the class's folder that are not submissions.
    pub skipped: Vec<String>,
}

/// A finding's id, and the submissions that have it.
struct SharedBug<'a> {
    id: &'a str,
    /// The finding that represents the bug: a confirmed one with the shortest program.
    example: &'a Value,
    /// The indices of the submissions.
    submissions: Vec<usize>,
}

fn text<'a>(value: &'a Value, field: &str) -> &'a str {
    value[field].as_str().unwrap_or_default()
}

fn list<'a>(value: &'a Value, field: &str) -> &'a [Value] {
    value[field].as_array().map_or(&[], Vec::as_slice)
}

/// Returns the score, or `None` if the judge has not finished with the submission.
fn score(submission: &Value) -> Option<f64> {
    submission["score"].as_f64().filter(|_| submission["status"] != NOT_GRADED)
}

fn score_text(submission: &Value) -> String {
    score(submission).map_or(String::new(), |score| format!("{score:.2}"))
}

impl SharedBug<'_> {
    /// Returns the example's title. The message of a tool differs between the submissions, so it is
    /// left out if there are several.
    fn title(&self) -> &str {
        let title = text(self.example, "title");
        let has_complaint = self.example["kind"] == "bad-code" && self.submissions.len() > 1;
        title.split_once(": ").filter(|_| has_complaint).map_or(title, |(cause, _)| cause)
    }
}

impl ClassReport {
    /// Returns the bugs, with the most common first.
    fn bugs(&self) -> Vec<SharedBug<'_>> {
        let rank = |finding: &Value| (finding["confirmed"] != true, text(finding, "program").len());
        let mut bugs = BTreeMap::new();
        for (index, submission) in self.submissions.iter().enumerate() {
            for example in list(submission, "findings") {
                let id = text(example, "id");
                let bug =
                    bugs.entry(id).or_insert(SharedBug { id, example, submissions: Vec::new() });
                bug.example = std::cmp::min_by_key(bug.example, example, |finding| rank(finding));
                bug.submissions.push(index);
                bug.submissions.dedup();
            }
        }
        let mut bugs = Vec::from_iter(bugs.into_values());
        bugs.sort_by_key(|bug| std::cmp::Reverse(bug.submissions.len()));
        bugs
    }

    fn count(&self, status: &str) -> usize {
        self.submissions.iter().filter(|submission| submission["status"] == status).count()
    }

    fn unfinished_reason(&self) -> Option<String> {
        let count = Some(self.count(NOT_GRADED)).filter(|&count| count > 0)?;
        Some(format!(
            "{} not been graded",
            count_of(count, "submission") + if count == 1 { " has" } else { " have" }
        ))
    }

    /// Returns whether every submission has taken the whole exam, and none has a finding.
    pub fn is_pass(&self) -> bool {
        let is_pass =
            |report: &Value| list(report, "findings").is_empty() && report["unfinished"].is_null();
        self.submissions.iter().all(is_pass)
    }

    /// Returns a few sentences about the whole class.
    fn summary(&self) -> String {
        let mut scores = Vec::from_iter(self.submissions.iter().filter_map(score));
        scores.sort_by(f64::total_cmp);
        let mut summary = count_of(self.submissions.len(), "submission");
        if let Some(last) = scores.len().checked_sub(1) {
            let median = f64::midpoint(scores[last / 2], scores[scores.len() / 2]);
            summary += &format!("; the median score is {median:.2}");
        }
        if let count @ 1.. = self.count(NOT_BUILT) {
            summary += &format!("; {count} did not build");
        }
        summary += ".";
        summary.extend(self.unfinished_reason().map(|reason| format!(" Unfinished: {reason}.")));
        if !self.skipped.is_empty() {
            summary += &format!(
                " Skipped, because only folders are submissions: {}.",
                self.skipped.join(", ")
            );
        }
        summary
    }

    pub fn json(&self) -> Value {
        let bug = |bug: &SharedBug| {
            let names = bug.submissions.iter().map(|&index| &self.submissions[index]["name"]);
            json!({ "id": bug.id, "title": bug.title(), "submissions": Vec::from_iter(names) })
        };
        json!({
            "submissions": self.submissions,
            "bugs": Vec::from_iter(self.bugs().iter().map(bug)),
            "skipped": self.skipped,
            "unfinished": self.unfinished_reason(),
        })
    }

    pub fn text(&self) -> String {
        let mut report = String::from(" Score  Findings  Submission\n");
        for submission in &self.submissions {
            let count = list(submission, "findings").len();
            report +=
                &format!("{:>6}  {count:8}  {}", score_text(submission), text(submission, "name"));
            report.extend(submission["unfinished"].as_str().map(|reason| format!(" ({reason})")));
            report += "\n";
        }
        let bugs = self.bugs();
        if !bugs.is_empty() {
            report += "\nSubmissions  Bug\n";
        }
        for bug in bugs {
            report += &format!("{:11}  {} [{}]\n", bug.submissions.len(), bug.title(), bug.id);
        }
        report + "\n" + &self.summary() + "\n"
    }
}
