//! Errors and warnings about a program, and their two output forms: text with source snippets, and
//! JSON.

mod characters;
mod code;
mod collector;
mod edit;
mod excerpt;
mod json;
mod render;
mod renumber;
mod wording;

pub(crate) use characters::unexpected_character;
pub(crate) use code::Code;
pub(crate) use collector::Diagnostics;
pub use collector::Warnings;
pub(crate) use edit::Edit;
pub(crate) use wording::{Speller, count_of, printable, quoted};

use crate::source::{Location, Source, Span};

/// Whether a diagnostic stops the program from being compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is invalid, or it failed at run time.
    Error,
    /// The program is valid, but may not do what its author intended.
    Warning,
}

/// An error or a warning about a program.
///
/// Pass the sources that were compiled, in the same order, to each method that takes `sources`.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

/// The contents of a [`Diagnostic`]. They are boxed so that a `Result<_, Diagnostic>` stays small.
#[derive(Clone, Debug)]
struct Details {
    code: Code,
    severity: Severity,
    message: String,
    /// The labelled source locations. The first is the primary label, and the others explain it.
    labels: Vec<Label>,
    help: Option<String>,
    /// The fix that the help suggests. The edits are sorted by offset, and apply to the file of the
    /// primary label.
    edits: Vec<Edit>,
    notes: Vec<String>,
    call_stack: CallStack,
    exit_status: u8,
    /// The exit statuses that the course's specification also allows for this error.
    other_statuses: &'static [u8],
}

#[derive(Clone, Debug)]
struct Label {
    location: Location,
    text: String,
}

/// The calls that were active at a run-time error, innermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct CallStack {
    /// The call stack, formatted as a compiled executable would print it.
    pub text: String,
    pub frames: Vec<StackFrame>,
}

#[derive(Clone, Debug)]
pub(crate) struct StackFrame {
    pub function: String,
    pub file: String,
    pub line: u32,
    /// The number of calls that this frame represents: more than 1 if recursive calls were folded.
    pub count: u64,
}

impl Diagnostic {
    /// Returns the diagnostic's code, such as `E0201`. Codes stay the same in later releases.
    pub fn code(&self) -> &'static str {
        self.0.code.name()
    }

    /// Returns whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// Returns the main message, without a location or a source snippet.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Returns the number of the line that the diagnostic points at, counted from 1, or `None` if
    /// the diagnostic has no location.
    pub fn line(&self, sources: &[Source]) -> Option<u32> {
        let location = self.location()?;
        Some(sources.get(location.file)?.line_number(location.span.start))
    }

    /// Formats the diagnostic with source snippets, for people to read. If `color` is true, the
    /// text contains ANSI colour codes.
    pub fn render(&self, sources: &[Source], color: bool) -> String {
        render::render(&self.0, sources, color)
    }

    /// Formats the diagnostic as one line of JSON.
    pub fn to_json(&self, sources: &[Source]) -> String {
        json::render(self, sources)
    }

    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            severity: if code.name().starts_with('W') {
                Severity::Warning
            } else {
                Severity::Error
            },
            message: message.into(),
            labels: Vec::new(),
            help: None,
            edits: Vec::new(),
            notes: Vec::new(),
            call_stack: CallStack::default(),
            exit_status: 1,
            other_statuses: &[],
        }))
    }

    /// Adds a label in the first source file. [`Self::in_file`] moves labels to another file.
    pub(crate) fn label(self, span: Span, text: impl Into<String>) -> Self {
        self.label_at(Location { file: 0, span }, text)
    }

    pub(crate) fn label_at(mut self, location: Location, text: impl Into<String>) -> Self {
        self.0.labels.push(Label { location, text: text.into() });
        self
    }

    /// Sets the help, and discards any earlier help and its edits.
    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(text.into());
        self.0.edits.clear();
        self
    }

    pub(crate) fn maybe_help(self, text: Option<String>) -> Self {
        text.into_iter().fold(self, Self::help)
    }

    /// Sets the help, with an edit that a tool can apply. The edit must fix the reported problem.
    pub(crate) fn help_with(self, text: impl Into<String>, edit: Edit) -> Self {
        let mut diagnostic = self.help(text);
        diagnostic.add_edit(edit);
        diagnostic
    }

    pub(crate) fn add_edit(&mut self, edit: Edit) {
        let place = self.0.edits.partition_point(|other| other.span.start <= edit.span.start);
        self.0.edits.insert(place, edit);
    }

    /// Suggests replacing the text under the primary label with `suggestion`, if there is one.
    pub(crate) fn suggest_spelling(self, suggestion: Option<&str>) -> Self {
        let Some((suggestion, place)) = suggestion.zip(self.location()) else { return self };
        self.help_with(
            format!("did you mean `{suggestion}`?"),
            Edit::replace(place.span, suggestion),
        )
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.0.notes.push(text.into());
        self
    }

    pub(crate) fn with_call_stack(mut self, call_stack: CallStack) -> Self {
        self.0.call_stack = call_stack;
        self
    }

    /// Turns a warning into an error, for `--warnings deny`.
    fn denied(mut self) -> Self {
        self.0.severity = Severity::Error;
        self.note("this warning is an error because of `--warnings deny`")
    }

    /// Sets the exit status. The default is 1, but some languages have a status for each kind of
    /// error.
    pub(crate) fn with_status(mut self, status: u8) -> Self {
        self.0.exit_status = status;
        self
    }

    /// Sets the other exit statuses that the course's specification allows for this error. A 0
    /// among them means that a compiler may also accept the program.
    pub(crate) fn or_statuses(mut self, statuses: &'static [u8]) -> Self {
        self.0.other_statuses = statuses;
        self
    }

    /// Returns every exit status that a correct compiler may use for this error.
    pub(crate) fn allowed_statuses(&self) -> impl Iterator<Item = u8> {
        self.0.other_statuses.iter().copied().chain([self.0.exit_status])
    }

    pub(crate) fn in_file(mut self, file: usize) -> Self {
        self.0.labels.iter_mut().for_each(|label| label.location.file = file);
        self
    }

    /// Maps the spans of the labels and edits through `place`, so that they refer to another
    /// version of the text.
    pub(crate) fn moved(mut self, place: impl Fn(Span) -> Span) -> Self {
        let labels = self.0.labels.iter_mut().map(|label| &mut label.location.span);
        for span in labels.chain(self.0.edits.iter_mut().map(|edit| &mut edit.span)) {
            *span = place(*span);
        }
        self
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = Span> {
        self.0.labels.iter().map(|label| label.location.span)
    }

    pub(crate) fn labels(&self) -> impl Iterator<Item = (Location, &str)> {
        self.0.labels.iter().map(|label| (label.location, label.text.as_str()))
    }

    /// Returns the text of the help.
    pub(crate) fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// Returns the help and the notes, prefixed with `Help:` and `Note:`.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        let help = self.0.help.iter().map(|help| format!("Help: {help}"));
        help.chain(self.0.notes.iter().map(|note| format!("Note: {note}")))
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.0.edits
    }

    /// Returns the first of the suggested edits.
    pub(crate) fn edit(&self) -> Option<&Edit> {
        self.0.edits.first()
    }

    pub(crate) fn exit_status(&self) -> u8 {
        self.0.exit_status
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity() == Severity::Error
    }

    pub(crate) fn location(&self) -> Option<Location> {
        self.0.labels.first().map(|label| label.location)
    }
}

impl Details {
    /// Returns the labels whose spans lie within `sources`. That is every label, unless the caller
    /// passed the wrong sources.
    fn labels_in<'a>(&'a self, sources: &'a [Source]) -> impl Iterator<Item = &'a Label> {
        self.labels.iter().filter(|Label { location, .. }| {
            let source = sources.get(location.file);
            source.is_some_and(|source| location.span.end as usize <= source.text().len())
        })
    }
}
