//! Formats a listing as text, with comments that refer to the source code.

use super::{Line, Listing, Provenance};
use crate::diagnostics::printable;
use crate::source::{Location, Source};

/// The references to the source code that are added to a listing when it is formatted.
#[derive(Clone, Copy)]
pub(crate) struct Annotation {
    /// The comment prefix with which each source line is quoted above the code generated from it,
    /// or `None` to quote nothing.
    pub quote_prefix: Option<&'static str>,
    pub margin: Margin,
}

/// The kind of comment that is added at the end of each line.
#[derive(Clone, Copy)]
pub(crate) enum Margin {
    Empty,
    /// The line number, as in `; 7`, or `; 20 > 7` for code that was inlined by a call on line 20.
    Lines,
    /// The positions of the first and last characters, as in `; 7:5-7:12`.
    Spans,
}

impl Annotation {
    pub const NONE: Self = Self { quote_prefix: None, margin: Margin::Empty };
    pub const LINE_NUMBERS: Self = Self { quote_prefix: None, margin: Margin::Lines };

    pub const fn quotes(prefix: &'static str) -> Self {
        Self { quote_prefix: Some(prefix), margin: Margin::Empty }
    }

    fn margin_of(self, line: Line, sources: &[Source]) -> Option<String> {
        match self.margin {
            Margin::Empty => None,
            Margin::Lines => Some(call_path(line.provenance?, sources)),
            Margin::Spans => Some(extent(line.provenance?.written, sources)),
        }
    }
}

impl Listing {
    pub fn annotated(&self, sources: &[Source]) -> String {
        self.annotated_with(self.annotation, sources)
    }

    pub fn annotated_with(&self, annotation: Annotation, sources: &[Source]) -> String {
        let mut text = String::with_capacity(self.text.len());
        let mut last_quoted = None;
        for line in self.lines() {
            if let Some(prefix) = annotation.quote_prefix
                && let Some(provenance) = line.provenance
                && !provenance.is_whole_file(sources)
            {
                let written = provenance.written;
                let number = sources[written.file].line_number(written.span.start);
                let quoted = Some((line.function, written.file, number));
                if std::mem::replace(&mut last_quoted, quoted) != quoted {
                    text.extend([prefix, &quote(written.file, number, sources), "\n"]);
                }
            }
            match annotation.margin_of(line, sources) {
                Some(margin) => text += &with_comment(line.text, &margin),
                None => text.extend([line.text, "\n"]),
            }
        }
        text
    }
}

/// Formats a line with a trailing comment. Comments are aligned unless the text is too long.
pub(super) fn with_comment(text: &str, comment: &str) -> String {
    format!("{text:<47} ; {comment}\n")
}

/// Returns the number of a source line and the start of its text. The text is reduced to printable
/// ASCII, so that it cannot end the comment that contains it.
fn quote(file: usize, number: u32, sources: &[Source]) -> String {
    const MAX_LENGTH: usize = 100;
    let plain = |&byte: &u8| match byte {
        _ if byte.is_ascii_graphic() => char::from(byte),
        _ if byte.is_ascii() => ' ',
        _ => '?',
    };
    let text = sources[file].line_span(number).of(sources[file].text()).trim_ascii();
    let shown: String = text.iter().take(MAX_LENGTH).map(plain).collect();
    // In yasm, a trailing backslash continues onto the next line, even in a comment.
    let guard = if shown.ends_with('\\') { " " } else { "" };
    format!("{}{number}: {shown}{guard}", file_prefix(file, sources))
}

/// Formats the line numbers of the inlined calls and then of the code itself, as in `20 > 7`. The
/// middle of a long chain of calls is omitted.
fn call_path(Provenance { written, calls }: &Provenance, sources: &[Source]) -> String {
    let place = |&Location { file, span }: &Location| {
        format!("{}{}", file_prefix(file, sources), sources[file].line_number(span.start))
    };
    let mut places: Vec<_> = calls.iter().map(place).collect();
    if places.len() == Provenance::MAX_CALLS {
        places.truncate(Provenance::MAX_CALLS - 2);
        places.push("…".into());
    }
    places.push(place(written));
    places.join(" > ")
}

fn extent(Location { file, span }: Location, sources: &[Source]) -> String {
    let source = &sources[file];
    let position = |offset| format!("{}:{}", source.line_number(offset), source.column(offset));
    let first = position(span.start);
    let last = position(span.end.saturating_sub(1).max(span.start));
    let prefix = file_prefix(file, sources);
    if first == last { format!("{prefix}{first}") } else { format!("{prefix}{first}-{last}") }
}

/// Returns the file's name and a colon, or an empty string if there is only one file.
fn file_prefix(file: usize, sources: &[Source]) -> String {
    match sources {
        [_] => String::new(),
        _ => format!("{}:", printable(sources[file].name())),
    }
}
