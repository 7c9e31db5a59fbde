//! Text that the compiler writes about a program, in which each line knows its source.
//!
//! A printer says where its next lines come from, and writes only its own notation. Quoting the
//! source, picking one function and linking lines in the explorer are then the same for all.

mod annotate;
mod graph;
pub(crate) mod layout;
mod tree;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub(crate) use annotate::{Annotation, Margin};
pub(crate) use graph::{Edge, Graph, to_dot};
pub(crate) use tree::{DEEPEST_INDENT, Tree, TreeNode};

use crate::source::{Location, Source, Span};

/// The source that some lines were made from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Provenance {
    pub written: Location,
    /// The calls that it was inlined through, outermost first. Only the first few are kept, since
    /// such a chain can be as long as the program.
    pub calls: Vec<Location>,
}

impl Provenance {
    pub const MAX_CALLS: usize = 5;

    /// Whether it is no one line that the code stands for, as when a calculation is folded.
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
    /// It may differ, as where two modules have a function of one name.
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

/// Whole lines are written into it with `write!`.
pub(crate) struct Listing {
    annotation: Annotation,
    text: String,
    /// Never empty. Each run lasts until the next one starts.
    runs: Vec<LineRun>,
}

/// Lines that have the same source.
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

    /// A line with a comment behind it, in a notation whose comments start with `;`.
    pub fn push_remarked(&mut self, text: &str, remark: Option<&str>) {
        match remark {
            Some(remark) => self.text += &annotate::with_comment(text, remark),
            None => self.push_line(text),
        }
    }

    /// Adds another listing's lines, after an empty one.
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

    /// Says where the lines that follow come from.
    pub fn come_from(&mut self, provenance: Option<Provenance>) {
        if let Some(last) = self.runs.last()
            && last.provenance != provenance
        {
            let function = last.function.clone();
            self.runs.push(LineRun { start: self.text.len(), provenance, function });
        }
    }

    /// The lines that follow belong to this function, or to none. They have no source so far.
    pub fn enter(&mut self, function: Option<FunctionName>) {
        self.runs.push(LineRun { start: self.text.len(), provenance: None, function });
    }

    pub fn functions(&self) -> impl Iterator<Item = &FunctionName> {
        self.runs.iter().filter_map(|run| run.function.as_ref())
    }

    /// The lines of the functions that `is_wanted`.
    pub fn only(&self, is_wanted: impl Fn(&FunctionName) -> bool) -> Self {
        let mut kept = Self::new(self.annotation);
        let mut function = None;
        for line in self.lines().filter(|line| line.function.is_some_and(&is_wanted)) {
            if std::mem::replace(&mut function, line.function) != line.function {
                kept.enter(line.function.cloned());
            }
            kept.come_from(line.provenance.cloned());
            kept.push_line(line.text);
        }
        kept
    }

    /// The lines as they were written, without any annotation.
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

/// At most `max_length` characters, and a mark if there were more.
pub(crate) fn clipped(text: &str, max_length: usize) -> Cow<'_, str> {
    match text.char_indices().nth(max_length) {
        Some((end, _)) => format!("{}…", &text[..end]).into(),
        None => text.into(),
    }
}

/// The name of an enum's variant, as `shift_left`.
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
