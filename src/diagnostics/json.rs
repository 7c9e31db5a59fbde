//! Formats diagnostics as JSON. `docs/command-line.md` lists the fields.

use serde_json::{Value, json};

use super::{Diagnostic, Edit, Label, StackFrame};
use crate::source::{Source, Span};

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
        "edits": edits(diagnostic, sources).unwrap_or_default(),
        "notes": details.notes,
        "call_stack": Vec::from_iter(details.call_stack.frames.iter().map(frame)),
    });
    object.to_string()
}

fn frame(StackFrame { function, file, line, count }: &StackFrame) -> Value {
    json!({ "function": function, "file": file, "line": line, "count": count })
}

fn label(label: &Label, sources: &[Source]) -> Value {
    let mut object = place(&sources[label.location.file], label.location.span);
    object["message"] = json!(label.text);
    object
}

/// Returns the suggested edits as JSON objects. Returns `None` if the diagnostic has no location in
/// `sources`, if an edit lies outside the source, or if a replacement is not valid UTF-8, which
/// JSON cannot represent.
fn edits(diagnostic: &Diagnostic, sources: &[Source]) -> Option<Vec<Value>> {
    let source = sources.get(diagnostic.location()?.file)?;
    let as_object = |edit: &Edit| {
        let is_inside = edit.span.end as usize <= source.text().len();
        let mut object = is_inside.then(|| place(source, edit.span))?;
        object["replacement"] = json!(str::from_utf8(&edit.replacement).ok()?);
        Some(object)
    };
    diagnostic.0.edits.iter().map(as_object).collect()
}

fn place(source: &Source, span: Span) -> Value {
    json!({
        "file": source.name(),
        "line": source.line_number(span.start),
        "column": source.column(span.start),
        "span": { "start": source.file_offset(span.start), "end": source.file_offset(span.end) },
    })
}
