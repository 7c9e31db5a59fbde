//! The page's data for the source text, with its syntax colours, and for the diagnostics.

use serde_json::{Value, json};

use super::data::PlaceEncoder;
use crate::diagnostics::printable;
use crate::lang::syntax::lexemes::{Highlight, Lexeme};
use crate::listing::snake_case;
use crate::source::Span;
use crate::{Diagnostic, Error, Options, Source};

pub(super) fn files(sources: &[Source], options: &Options) -> Result<Value, Error> {
    let file = |source: &Source| {
        let mut coloured = options.lexemes(source)?;
        coloured.retain(|lexeme| {
            !matches!(lexeme.highlight, Highlight::Plain | Highlight::Name | Highlight::Bracket)
        });
        let lines = (1..=source.line_count()).map(|number| line(source, number, &coloured));
        Ok(json!({ "name": printable(source.name()), "lines": Value::from_iter(lines) }))
    };
    sources.iter().map(file).collect()
}

/// Returns the segments of one line. Each is either plain text or `[colour, text]`. A lexeme in
/// `coloured` may span several lines, if it is a comment or a string.
fn line(source: &Source, number: u32, coloured: &[Lexeme]) -> Value {
    let whole = source.line_span(number);
    let text = |start, end| shown(Span { start, end }.of(source.text()));
    let later = &coloured[coloured.partition_point(|lexeme| lexeme.span.end <= whole.start)..];
    let mut segments = Vec::new();
    let mut done = whole.start;
    for Lexeme { highlight, span, .. } in
        later.iter().take_while(|each| each.span.start < whole.end)
    {
        if done < span.start {
            segments.push(json!(text(done, span.start)));
        }
        done = span.end.min(whole.end);
        segments.push(json!([snake_case(highlight), text(span.start.max(whole.start), done)]));
    }
    if done < whole.end {
        segments.push(json!(text(done, whole.end)));
    }
    segments.into()
}

/// Returns `bytes` as printable text with one character for each column. An invalid byte counts as
/// one column.
fn shown(bytes: &[u8]) -> String {
    let chunk = |chunk: std::str::Utf8Chunk| {
        printable(chunk.valid()) + &"\u{FFFD}".repeat(chunk.invalid().len())
    };
    bytes.utf8_chunks().map(chunk).collect()
}

pub(super) fn diagnostic(diagnostic: &Diagnostic, places: &PlaceEncoder) -> Value {
    let label =
        |(location, text)| json!({ "span": places.span(location), "text": printable(text) });
    json!({
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "code": diagnostic.code(),
        "message": printable(diagnostic.message()),
        "labels": Value::from_iter(diagnostic.labels().map(label)),
        "remarks": Value::from_iter(diagnostic.remarks().map(|remark| printable(&remark))),
    })
}
