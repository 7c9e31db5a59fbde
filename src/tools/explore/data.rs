//! What all of the page's data is made of: elements of JSON, rows, and places in the source.

use serde_json::{Value, json};

use crate::Source;
use crate::listing::{self, Line, Provenance};
use crate::source::Location;

/// A string can be as long as its file.
const MAX_ROW_LENGTH: usize = 1_000;

/// An element that the page can find by `id`, and parse when it needs to.
pub(super) fn element(id: &str, value: &Value) -> String {
    // Without a `<`, nothing in the data can end its element or open a comment.
    let text = serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{text}</script>\n")
}

/// The page shows the files one below another, and counts lines through all of them from 0.
pub(super) struct PlaceEncoder<'a> {
    sources: &'a [Source],
    first_lines: Vec<u32>,
}

impl<'a> PlaceEncoder<'a> {
    pub fn new(sources: &'a [Source]) -> Self {
        let mut total = 0;
        let first_line = |source: &Source| {
            total += source.line_count();
            total - source.line_count()
        };
        Self { sources, first_lines: sources.iter().map(first_line).collect() }
    }

    fn line(&self, file: usize, offset: u32) -> u32 {
        self.first_lines[file] + self.sources[file].line_number(offset) - 1
    }

    /// `[line, column, lastLine, endColumn]`
    pub fn span(&self, Location { file, span }: Location) -> Vec<u32> {
        let ends = [span.start, span.end];
        let position =
            |offset| [self.line(file, offset), self.sources[file].column(offset) as u32 - 1];
        ends.into_iter().flat_map(position).collect()
    }

    /// The span, and then the line of each call that it was inlined through.
    fn place(&self, provenance: &Provenance) -> Value {
        if provenance.is_whole_file(self.sources) {
            return json!("all");
        }
        let mut numbers = self.span(provenance.written);
        numbers.extend(provenance.calls.iter().map(|call| self.line(call.file, call.span.start)));
        json!(numbers)
    }

    /// Each run of lines with one place is `[place, text, text, …]`.
    pub fn runs(&self, lines: &[Line]) -> Value {
        let run = |lines: &[Line]| {
            let place = lines[0].provenance.map_or(Value::Null, |each| self.place(each));
            let texts = lines.iter().map(|line| listing::clipped(line.text, MAX_ROW_LENGTH).into());
            Value::from_iter(std::iter::once(place).chain(texts))
        };
        lines.chunk_by(|left, right| left.provenance == right.provenance).map(run).collect()
    }
}
