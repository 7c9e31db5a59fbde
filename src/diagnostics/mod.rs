//! What the compiler has to say about a program, and the two ways of showing it.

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
    /// The program is faulty.
    Error,
    /// The program is valid, but may not do what was meant.
    Warning,
}

/// One fault or warning.
///
/// The methods that take `sources` expect the sources that were compiled, in the same order.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

/// Boxed, so that a `Result` that may hold a diagnostic stays small.
#[derive(Clone, Debug)]
struct Details {
    code: Code,
    severity: Severity,
    message: String,
    /// The first label is where the fault is; the others explain it.
    labels: Vec<Label>,
    help: Option<String>,
    /// What the help proposes, in the file of the first label and in the order of the text.
    edits: Vec<Edit>,
    notes: Vec<String>,
    call_stack: CallStack,
    exit_status: u8,
    other_statuses: &'static [u8],
}

#[derive(Clone, Debug)]
struct Label {
    location: Location,
    text: String,
}

/// The calls under way at a run-time fault, innermost first.
#[derive(Clone, Debug, Default)]
pub(crate) struct CallStack {
    /// As an executable would print it.
    pub text: String,
    pub frames: Vec<StackFrame>,
}

#[derive(Clone, Debug)]
pub(crate) struct StackFrame {
    pub function: String,
    pub file: String,
    pub line: u32,
    /// More than 1 where a recursion is folded.
    pub count: u64,
}

impl Diagnostic {
    /// The stable code, such as `E0201`.
    pub fn code(&self) -> &'static str {
        self.0.code.name()
    }

    /// Whether this is an error or a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// The headline, without a place or a snippet.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line of the fault, counted from 1, if it has one.
    pub fn line(&self, sources: &[Source]) -> Option<u32> {
        let location = self.location()?;
        Some(sources.get(location.file)?.line_number(location.span.start))
    }

    /// The report with source snippets, for people to read.
    pub fn render(&self, sources: &[Source], color: bool) -> String {
        render::render(&self.0, sources, color)
    }

    /// The report as one line of JSON.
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

    /// Adds a label in the first file; [`Self::in_file`] moves it.
    pub(crate) fn label(self, span: Span, text: impl Into<String>) -> Self {
        self.label_at(Location { file: 0, span }, text)
    }

    pub(crate) fn label_at(mut self, location: Location, text: impl Into<String>) -> Self {
        self.0.labels.push(Label { location, text: text.into() });
        self
    }

    /// Takes the place of any earlier help, and of its edit.
    pub(crate) fn help(mut self, text: impl Into<String>) -> Self {
        self.0.help = Some(text.into());
        self.0.edits.clear();
        self
    }

    pub(crate) fn maybe_help(self, text: Option<String>) -> Self {
        text.into_iter().fold(self, Self::help)
    }

    /// Help that a program can apply. The edit must remove this fault.
    pub(crate) fn help_with(self, text: impl Into<String>, edit: Edit) -> Self {
        let mut diagnostic = self.help(text);
        diagnostic.add_edit(edit);
        diagnostic
    }

    pub(crate) fn add_edit(&mut self, edit: Edit) {
        let place = self.0.edits.partition_point(|other| other.span.start <= edit.span.start);
        self.0.edits.insert(place, edit);
    }

    /// Proposes this word, if there is one, for the one under the first label.
    pub(crate) fn respell(self, suggestion: Option<&str>) -> Self {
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

    fn denied(mut self) -> Self {
        self.0.severity = Severity::Error;
        self.note("this warning is an error because of `--warnings deny`")
    }

    /// Sets the exit status, which is 1 unless the language has codes of its own.
    pub(crate) fn with_status(mut self, status: u8) -> Self {
        self.0.exit_status = status;
        self
    }

    /// Lists the other statuses that the course's words allow. 0 means that it may be no fault.
    pub(crate) fn or_statuses(mut self, statuses: &'static [u8]) -> Self {
        self.0.other_statuses = statuses;
        self
    }

    pub(crate) fn defensible_statuses(&self) -> impl Iterator<Item = u8> {
        self.0.other_statuses.iter().copied().chain([self.0.exit_status])
    }

    pub(crate) fn in_file(mut self, file: usize) -> Self {
        self.0.labels.iter_mut().for_each(|label| label.location.file = file);
        self
    }

    /// The same report about another version of the text.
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

    /// The text of its help.
    pub(crate) fn advice(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The help and the notes, each behind a word that says which it is.
    pub(crate) fn remarks(&self) -> impl Iterator<Item = String> {
        let help = self.0.help.iter().map(|help| format!("Help: {help}"));
        help.chain(self.0.notes.iter().map(|note| format!("Note: {note}")))
    }

    pub(crate) fn edits(&self) -> &[Edit] {
        &self.0.edits
    }

    /// The first of its edits.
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
    /// The labels that lie in `sources`: all of them, unless the caller mixed up its files.
    fn labels_in<'a>(&'a self, sources: &'a [Source]) -> impl Iterator<Item = &'a Label> {
        self.labels.iter().filter(|Label { location, .. }| {
            let source = sources.get(location.file);
            source.is_some_and(|source| location.span.end as usize <= source.text().len())
        })
    }
}
