//! Listings: the compiler's textual output, in which each line records the source it came from.
//!
//! A printer (the code that lists the IR, for example) declares which source code its next lines
//! come from, and writes only its own notation. Quoting the source, selecting a function and
//! linking lines in the explorer are implemented once, for all printers.

mod annotate;
mod graph;
pub(crate) mod layout;
mod tree;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub(crate) use annotate::{Annotation, Margin};
pub(crate) use graph::{Edge, Graph, to_dot};
pub(crate) use tree::{MAX_INDENT, Tree, TreeNode};

use crate::source::{Location, Source, Span};

/// The source code from which some lines of a listing were generated.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Provenance {
    /// Where the code appears in the source. For inlined code, that is in the callee.
    pub written: Location,
    /// The calls through which the code was inlined, outermost first. Only the first few are kept,
    /// because such a chain can be as long as the program.
    pub calls: Vec<Location>,
}

impl Provenance {
    pub const MAX_CALLS: usize = 5;

    /// Returns whether the code comes from a whole multi-line file and not from any one line, as
    /// happens when a calculator program is constant-folded.
    pub fn is_whole_file(&self, sources: &[Source]) -> bool {
        let Location { file, span } = self.written;
        let text = sources[file].text();
        let last_line = || sources[file].line_number(text.trim_ascii_end().len() as u32);
        span == Span::from(0..text.len()) && last_line() > 1
    }
}

impl From<Location> for Provenance {
    fn from(written: Location) -> Self {
        Self { written, calls: Vec::new() }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct FunctionName {
    pub in_source: Arc<str>,
    /// The name in the generated code. It can differ from the name in the source, for example when
    /// two modules define functions with the same name.
    pub in_code: Arc<str>,
}

impl FunctionName {
    pub fn is_called(&self, name: &str) -> bool {
        *self.in_source == *name || *self.in_code == *name
    }
}

impl From<&str> for FunctionName {
    fn from(name: &str) -> Self {
        let name = Arc::<str>::from(name);
        Self { in_source: name.clone(), in_code: name }
    }
}

/// Lines of text with their provenance. Printers add complete lines to it with `write!`.
pub(crate) struct Listing {
    annotation: Annotation,
    text: String,
    /// The runs of lines, each of which extends to the start of the next. There is at least one.
    runs: Vec<LineRun>,
}

/// Consecutive lines that have the same provenance and belong to the same function.
#[derive(Default)]
struct LineRun {
    start: usize,
    provenance: Option<Provenance>,
    function: Option<FunctionName>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Line<'a> {
    pub text: &'a str,
    pub provenance: Option<&'a Provenance>,
    pub function: Option<&'a FunctionName>,
}

impl Listing {
    pub fn new(annotation: Annotation) -> Self {
        Self { annotation, text: String::new(), runs: vec![LineRun::default()] }
    }

    pub fn push_line(&mut self, text: &str) {
        self.text.extend([text, "\n"]);
    }

    /// Adds a line with an optional trailing comment, for a notation whose comments start with `;`.
    pub fn push_with_comment(&mut self, text: &str, remark: Option<&str>) {
        match remark {
            Some(remark) => self.text += &annotate::with_comment(text, remark),
            None => self.push_line(text),
        }
    }

    /// Appends the lines of another listing, separated by an empty line.
    pub fn append(&mut self, other: Listing) {
        self.enter(None);
        if !self.text.is_empty() {
            self.push_line("");
        }
        let shift = self.text.len();
        self.runs
            .extend(other.runs.into_iter().map(|run| LineRun { start: run.start + shift, ..run }));
        self.text += &other.text;
    }

    /// Sets the provenance of the lines that follow.
    pub fn set_provenance(&mut self, provenance: Option<Provenance>) {
        if let Some(last) = self.runs.last()
            && last.provenance != provenance
        {
            let function = last.function.clone();
            self.runs.push(LineRun { start: self.text.len(), provenance, function });
        }
    }

    /// Sets the function that the following lines belong to, and clears their provenance.
    pub fn enter(&mut self, function: Option<FunctionName>) {
        self.runs.push(LineRun { start: self.text.len(), provenance: None, function });
    }

    pub fn functions(&self) -> impl Iterator<Item = &FunctionName> {
        self.runs.iter().filter_map(|run| run.function.as_ref())
    }

    /// Returns a listing of only those functions that satisfy `is_wanted`.
    pub fn only(&self, is_wanted: impl Fn(&FunctionName) -> bool) -> Self {
        let mut kept = Self::new(self.annotation);
        let mut function = None;
        for line in self.lines().filter(|line| line.function.is_some_and(&is_wanted)) {
            if std::mem::replace(&mut function, line.function) != line.function {
                kept.enter(line.function.cloned());
            }
            kept.set_provenance(line.provenance.cloned());
            kept.push_line(line.text);
        }
        kept
    }

    /// Returns the lines as the printer produced them, without any annotation.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let ends = self.runs[1..].iter().map(|next| next.start).chain([self.text.len()]);
        self.runs.iter().zip(ends).flat_map(|(run, end)| {
            self.text[run.start..end].lines().map(|text| Line {
                text,
                provenance: run.provenance.as_ref(),
                function: run.function.as_ref(),
            })
        })
    }
}

impl fmt::Write for Listing {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text.push_str(text);
        Ok(())
    }
}

/// Truncates `text` to `max_length` characters, and adds an ellipsis if any were removed.
pub(crate) fn clipped(text: &str, max_length: usize) -> Cow<'_, str> {
    match text.char_indices().nth(max_length) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// Returns the name of an enum variant in snake case, such as `shift_left`.
pub(crate) fn snake_case(variant: &impl fmt::Debug) -> String {
    let mut name = String::new();
    for letter in format!("{variant:?}").chars() {
        if letter.is_ascii_uppercase() && !name.is_empty() {
            name.push('_');
        }
        name.push(letter.to_ascii_lowercase());
    }
    name
}
