//! Formats diagnostics as text with source snippets, which the ariadne crate draws.

use std::collections::BTreeMap;
use std::fmt::Write;

use ariadne::{Color, Config, Report, ReportKind};

use super::excerpt::Excerpt;
use super::renumber::{Numbering, renumber};
use super::{Details, Label, Severity, printable};
use crate::source::Source;

pub(super) fn render(details: &Details, sources: &[Source], color: bool) -> String {
    let is_warning = details.severity == Severity::Warning;
    let (severity, tint) =
        if is_warning { ("warning", Color::Yellow) } else { ("error", Color::Red) };
    let code = details.code.name();
    let message = printable(&details.message);
    let mut output = if color {
        let tint = if is_warning { 33 } else { 31 };
        format!("\x1B[1;{tint}m{severity}[{code}]\x1B[39m: {message}\x1B[0m\n")
    } else {
        format!("{severity}[{code}]: {message}\n")
    };
    let labels: Vec<&Label> = details.labels_in(sources).collect();
    if labels.is_empty() {
        // ariadne draws help and notes only under a snippet.
        if let Some(help) = &details.help {
            let _ = writeln!(output, "  Help: {}", printable(help));
        }
        for note in &details.notes {
            let _ = writeln!(output, "  Note: {}", printable(note));
        }
    } else {
        let snippets = Snippets::new(&labels, sources);
        let drawing = snippets.draw(details, tint, color);
        // The first line has been written above, so ariadne's version of it is dropped.
        let (_, snippet) = drawing.split_once('\n').unwrap_or_default();
        output += &renumber(snippet, &snippets.numberings());
    }
    for line in details.call_stack.text.lines() {
        let _ = writeln!(output, "{}", printable(line));
    }
    output
}

/// The labels of one diagnostic, with an excerpt of each file that they point into.
struct Snippets<'a> {
    labels: &'a [&'a Label],
    sources: &'a [Source],
    excerpts: BTreeMap<usize, Excerpt>,
}

impl<'a> Snippets<'a> {
    fn new(labels: &'a [&'a Label], sources: &'a [Source]) -> Self {
        let mut spans = BTreeMap::<_, Vec<_>>::new();
        for label in labels {
            spans.entry(label.location.file).or_default().push(label.location.span);
        }
        let excerpts =
            spans.into_iter().map(|(file, spans)| (file, Excerpt::new(&sources[file], &spans)));
        Self { labels, sources, excerpts: excerpts.collect() }
    }

    fn draw(&self, details: &Details, tint: Color, color: bool) -> String {
        let place = |label: &Label| {
            let file = label.location.file;
            (file, self.excerpts[&file].range(&self.sources[file], label.location.span))
        };
        let mut report = Report::build(ReportKind::Error, place(self.labels[0]))
            .with_config(Config::new().with_color(color));
        // The file of the primary label comes first. The labels of one line are drawn from right to
        // left, so that their arrows do not cross.
        let mut ordered: Vec<_> = self.labels.iter().enumerate().collect();
        ordered.sort_by_key(|(_, Label { location, .. })| {
            let line = self.sources[location.file].line_number(location.span.start);
            let middle = location.span.start + location.span.end;
            (
                location.file != self.labels[0].location.file,
                location.file,
                line,
                std::cmp::Reverse(middle),
            )
        });
        for (order, (index, label)) in ordered.into_iter().enumerate() {
            report.add_label(
                ariadne::Label::new(place(label))
                    .with_message(printable(&label.text))
                    .with_color(if index == 0 { tint } else { Color::Cyan })
                    .with_order(order as i32),
            );
        }
        report.with_helps(details.help.as_deref().map(printable));
        report.with_notes(details.notes.iter().map(|note| printable(note)));
        let texts = self.excerpts.iter().map(|(&file, excerpt)| (file, excerpt.text.as_str()));
        let mut drawing = Vec::new();
        // Writing to a vector cannot fail.
        let _ = report.finish().write(ariadne::sources(texts), &mut drawing);
        String::from_utf8_lossy(&drawing).into_owned()
    }

    /// Returns the heading and the line numbers to show for each file.
    fn numberings(&self) -> BTreeMap<usize, Numbering<'_>> {
        let numbering = |(&file, excerpt)| (file, self.numbering_of(file, excerpt));
        self.excerpts.iter().map(numbering).collect()
    }

    /// Returns the numbering of one file. The heading shows the location of the file's first label.
    fn numbering_of<'e>(&self, file: usize, excerpt: &'e Excerpt) -> Numbering<'e> {
        let label = self.labels.iter().find(|label| label.location.file == file);
        let start = label.map_or(0, |label| label.location.span.start);
        let source = &self.sources[file];
        let name = printable(source.name());
        let heading = format!("{name}:{}:{}", source.line_number(start), source.column(start));
        Numbering { heading, line_numbers: &excerpt.line_numbers }
    }
}
