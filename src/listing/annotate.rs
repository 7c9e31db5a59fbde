//! A listing as text, with comments that lead back to the source.

use super::{Line, Listing, Provenance};
use crate::diagnostics::printable;
use crate::source::{Location, Source};

/// What is added to a listing's own lines.
#[derive(Clone, Copy)]
pub(crate) struct Annotation {
    /// With this in front, each source line is quoted above what it became.
    pub quote_prefix: Option<&'static str>,
    pub margin: Margin,
}

/// The comment at the end of each line.
#[derive(Clone, Copy)]
pub(crate) enum Margin {
    Empty,
    /// `; 7`, or `; 20 > 7` for code that line 20 inlined.
    Lines,
    /// `; 7:5-7:12`, from the first character to the last.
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

/// A whole line. Comments line up, unless the text is too long for that.
pub(super) fn with_comment(text: &str, comment: &str) -> String {
    format!("{text:<47} ; {comment}\n")
}

/// A line's number and the start of its text, in plain ASCII that cannot end a comment.
fn quote(file: usize, number: u32, sources: &[Source]) -> String {
    const MAX_LENGTH: usize = 100;
    let plain = |&byte: &u8| match byte {
        _ if byte.is_ascii_graphic() => char::from(byte),
        _ if byte.is_ascii() => ' ',
        _ => '?',
    };
    let text = sources[file].line_span(number).of(sources[file].text()).trim_ascii();
    let shown: String = text.iter().take(MAX_LENGTH).map(plain).collect();
    // For yasm, a last backslash would swallow the next line, even in a comment.
    let guard = if shown.ends_with('\\') { " " } else { "" };
    format!("{}{number}: {shown}{guard}", file_prefix(file, sources))
}

/// The middle of a long chain of calls is left out.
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

/// A file is named only if there are several.
fn file_prefix(file: usize, sources: &[Source]) -> String {
    match sources {
        [_] => String::new(),
        _ => format!("{}:", printable(sources[file].name())),
    }
}
