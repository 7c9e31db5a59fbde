//! Puts the source's own line numbers into what ariadne has drawn from an excerpt. This is the only
//! code that depends on how that drawing looks.
//!
//! ariadne's `with_display_line_offset` does not serve. It is one offset for a whole file, where an
//! excerpt has gaps, and in 0.6 it changes neither the heading nor the width of the margin.

use std::collections::BTreeMap;

/// What to show for one file. In the drawing, the file's name is its key in the map.
pub(super) struct Numbering<'a> {
    /// `name:line:column`
    pub heading: String,
    /// For each line of the excerpt.
    pub line_numbers: &'a [u32],
}

enum DrawnRow<'a> {
    /// `╭─[ 0:1:5 ]`, with that place.
    Heading { file: usize, place: &'a str },
    /// ` 1 │ text`, with the line's number in the excerpt.
    Source(usize),
    /// Arrows, gaps, help and the bottom edge, cut in two where the margin ends.
    Other { margin: &'a str, rest: &'a str },
}

fn classify(row: &str) -> DrawnRow<'_> {
    // The margin ends at the first piece of the frame. Source text can only come after that.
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

    /// What ariadne itself draws of two files. The second imitates a margin and a heading.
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
