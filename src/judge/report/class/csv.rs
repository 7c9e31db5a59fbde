//! The report about a class as CSV, with a row for each submission.

use super::{ClassReport, list, score, score_text, text};

const COLUMNS: [&str; 8] =
    ["name", "score", "status", "passed", "tried", "findings", "bugs", "note"];

pub(crate) fn render(report: &ClassReport) -> String {
    // Every text is quoted, so that a spreadsheet which splits at `;` or a tab cannot start a new
    // cell inside it.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    let topics = report.submissions.first().map_or(&[][..], |first| list(first, "topics"));
    // Writing to a vector cannot fail.
    let _ = writer
        .write_record(COLUMNS.into_iter().chain(topics.iter().map(|topic| text(topic, "topic"))));
    for submission in &report.submissions {
        let findings = list(submission, "findings");
        let if_graded = |cell: String| score(submission).map_or(String::new(), |_| cell);
        let cells = [
            text(submission, "name").into(),
            score_text(submission),
            text(submission, "status").into(),
            if_graded(submission["exam"]["passed"].to_string()),
            submission["exam"]["tried"].to_string(),
            if_graded(findings.len().to_string()),
            Vec::from_iter(findings.iter().map(|finding| text(finding, "id"))).join(" "),
            text(submission, "unfinished").into(),
        ];
        let percentages = list(submission, "topics").iter().map(|topic| {
            let [passed, tried] =
                ["passed", "tried"].map(|field| topic[field].as_f64().unwrap_or_default());
            if_graded(format!("{:.2}", 100.0 * passed / tried))
        });
        let _ = writer.write_record(cells.into_iter().chain(percentages).map(as_text));
    }
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into()
}

/// Puts an apostrophe before a cell that a spreadsheet would take for a formula.
fn as_text(cell: String) -> String {
    let is_formula = cell.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    if is_formula || cell.starts_with('\t') { format!("'{cell}") } else { cell }
}
