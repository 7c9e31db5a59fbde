//! Diagnostics for programs to read. `docs/command-line.md` lists the fields.

use serde_json::{Value, json};

use super::{Diagnostic, Label};
use crate::source::Source;

pub(super) fn render(diagnostic: &Diagnostic, sources: &[Source]) -> String {
    let details = &diagnostic.0;
    let labels: Vec<Value> = details.labels_in(sources).map(|each| label(each, sources)).collect();
    let of_first_label = |field: &str| labels.first().map(|first| first[field].clone());
    let object = json!({
        "code": diagnostic.code(),
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "message": details.message,
        "file": of_first_label("file"),
        "line": of_first_label("line"),
        "column": of_first_label("column"),
        "span": of_first_label("span"),
        "labels": labels,
        "help": details.help,
        "notes": details.notes,
    });
    object.to_string()
}

fn label(label: &Label, sources: &[Source]) -> Value {
    let source = &sources[label.location.file];
    let span = label.location.span;
    json!({
        "message": label.text,
        "file": source.name(),
        "line": source.line_number(span.start),
        "column": source.column(span.start),
        "span": { "start": source.file_offset(span.start), "end": source.file_offset(span.end) },
    })
}
