//! The building blocks of the page's data: JSON script elements, listing rows and source locations.

use serde_json::{Value, json};

use crate::Source;
use crate::listing::{self, Line, Provenance};
use crate::source::Location;

/// The length at which a row is truncated. A string literal can be as long as its whole file.
const MAX_ROW_LENGTH: usize = 1_000;

/// Returns a `<script>` element that contains `value`. The page finds it by `id`, and parses it on
/// demand.
pub(super) fn element(id: &str, value: &Value) -> String {
    // With every `<` escaped, nothing in the data can close the element or open a comment.
    let text = serde_json::to_string(value).unwrap_or_default().replace('<', "\\u003c");
    format!("<script type=\"application/json\" id=\"{id}\">{text}</script>\n")
}

/// Encodes source locations for the page, which shows the files one below another and numbers the
/// lines of all of them consecutively, from 0.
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

    /// Encodes a location as `[line, column, lastLine, endColumn]`.
    pub fn span(&self, Location { file, span }: Location) -> Vec<u32> {
        let ends = [span.start, span.end];
        let position =
            |offset| [self.line(file, offset), self.sources[file].column(offset) as u32 - 1];
        ends.into_iter().flat_map(position).collect()
    }

    /// Encodes the origin of a row: `"all"` for a whole file, or else its span followed by the line
    /// of each call through which it was inlined.
    fn place(&self, provenance: &Provenance) -> Value {
        if provenance.is_whole_file(self.sources) {
            return json!("all");
        }
        let mut numbers = self.span(provenance.written);
        numbers.extend(provenance.calls.iter().map(|call| self.line(call.file, call.span.start)));
        json!(numbers)
    }

    /// Encodes each run of consecutive lines that have the same origin as `[place, text, text, …]`.
    pub fn runs(&self, lines: &[Line]) -> Value {
        let run = |lines: &[Line]| {
            let place = lines[0].provenance.map_or(Value::Null, |each| self.place(each));
            let texts = lines.iter().map(|line| listing::clipped(line.text, MAX_ROW_LENGTH).into());
            Value::from_iter(std::iter::once(place).chain(texts))
        };
        lines.chunk_by(|left, right| left.provenance == right.provenance).map(run).collect()
    }
}
