//! Replaces the line numbers and headings in ariadne's output. ariadne sees only an
//! [excerpt](super::excerpt), so it numbers the lines of the excerpt and not those of the source
//! file. This is the only code that depends on the layout of ariadne's output.
//!
//! ariadne's `with_display_line_offset` cannot do this. It sets one offset for a whole file, but an
//! excerpt has gaps. In ariadne 0.6 it also changes neither the heading nor the margin's width.

use std::collections::BTreeMap;

/// The heading and the line numbers to show for one file.
pub(super) struct Numbering<'a> {
    /// The heading, in the form `name:line:column`.
    pub heading: String,
    /// The source line number of each line of the excerpt.
    pub line_numbers: &'a [u32],
}

enum DrawnRow<'a> {
    /// A heading such as `╭─[ 0:1:5 ]`, in which `place` is `0:1:5`.
    Heading { file: usize, place: &'a str },
    /// A source line such as ` 1 │ text`, with its line number in the excerpt.
    Source(usize),
    /// An arrow, a gap, the help or the bottom edge, split where the margin ends.
    Other { margin: &'a str, rest: &'a str },
}

fn classify(row: &str) -> DrawnRow<'_> {
    // The margin ends at the first box-drawing character. Source text can only come after that.
    let (margin, rest) = row.split_at(row.find(['│', '┆', '╭', '├', '─']).unwrap_or(0));
    if rest.starts_with(['╭', '├'])
        && let Some(place) = rest.split(' ').find(|word| word.contains(':'))
        && let Some(Ok(file)) = place.split(':').next().map(str::parse)
    {
        return DrawnRow::Heading { file, place };
    }
    match without_colors(margin).trim().parse() {
        Ok(number) => DrawnRow::Source(number),
        Err(_) => DrawnRow::Other { margin, rest },
    }
}

/// Returns `drawing` with the real headings and line numbers. In `drawing`, the name of each file
/// is its key in `files`.
pub(super) fn renumber(drawing: &str, files: &BTreeMap<usize, Numbering>) -> String {
    // The real numbers may need a wider margin, on every row.
    let all_lines = || files.values().map(|file| file.line_numbers);
    let drawn_width = digits(all_lines().map(<[u32]>::len).max().unwrap_or(1));
    let width = digits(all_lines().flatten().max().map_or(1, |&last| last as usize));
    let added = width - drawn_width;

    let mut line_numbers: &[u32] = &[];
    let mut output = String::new();
    for row in drawing.lines().map(str::trim_end) {
        output += &match classify(row) {
            DrawnRow::Heading { file, place } => {
                line_numbers = files[&file].line_numbers;
                " ".repeat(added) + &row.replacen(place, &files[&file].heading, 1)
            }
            DrawnRow::Source(number) => {
                let drawn = format!("{number:>drawn_width$} │");
                row.replacen(&drawn, &format!("{:>width$} │", line_numbers[number - 1]), 1)
            }
            DrawnRow::Other { margin, rest } => {
                let padding = if rest.starts_with('─') { "─" } else { " " };
                format!("{margin}{}{rest}", padding.repeat(added))
            }
        };
        output.push('\n');
    }
    output
}

fn digits(number: usize) -> usize {
    number.to_string().len()
}

fn without_colors(text: &str) -> String {
    let mut parts = text.split('\x1B');
    let first = parts.next().into_iter();
    first.chain(parts.filter_map(|part| Some(part.split_once('m')?.1))).collect()
}

#[cfg(test)]
mod tests {
    use ariadne::{Config, Label, Report, ReportKind};

    use super::{Numbering, renumber, without_colors};

    /// Returns ariadne's own output for two files. The second file imitates a margin and a heading.
    fn drawing(config: Config) -> String {
        let mut report = Report::build(ReportKind::Error, (0, 0..1)).with_config(config);
        for (file, range) in [(0, 0..1), (0, 3..4), (1, 0..1)] {
            report.add_label(Label::new((file, range)).with_message("here"));
        }
        report.set_help("fix it");
        let mut bytes = Vec::new();
        let sources = ariadne::sources([(0, "a\n\nb\n"), (1, "1 │ ╭─[ 0:1:1 ]\n")]);
        report.finish().write(sources, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap().split_once('\n').unwrap().1.into()
    }

    #[test]
    fn numbers_and_headings_are_the_sources_own_with_or_without_colour() {
        let first = Numbering { heading: "a.udf:7:1".into(), line_numbers: &[7, 1233, 1234] };
        let second = Numbering { heading: "b c.udf:50:9".into(), line_numbers: &[50] };
        let files = [(0, first), (1, second)].into();
        let expected = [
            "      ╭─[ a.udf:7:1 ]",
            "      │",
            "    7 │ a",
            "      │ ┬",
            "      │ ╰── here",
            "      │",
            " 1234 │ b",
            "      │ ┬",
            "      │ ╰── here",
            "      │",
            "      ├─[ b c.udf:50:9 ]",
            "      │",
            "   50 │ 1 │ ╭─[ 0:1:1 ]",
            "      │ ┬",
            "      │ ╰── here",
            "      │",
            "      │ Help: fix it",
            "──────╯",
        ];
        for config in [Config::new().with_color(false), Config::new().with_color(true)] {
            let shown = without_colors(&renumber(&drawing(config), &files));
            assert_eq!(shown.lines().map(str::trim_end).collect::<Vec<_>>(), expected);
        }
    }
}
