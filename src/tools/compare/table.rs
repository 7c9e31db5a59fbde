//! Prints a difference: the source line, and the instructions beside the values they should have.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::Comparison;
use super::locate::{Expected, Mismatch, Symptom};
use super::pairing::Pairing;
use crate::diagnostics::printable;
use crate::lang::calc::typed::Expression;
use crate::lang::llvm::typed::{Operand, Operation};
use crate::source::Span;

/// A table with more rows is cut down to the rows around the blamed instruction, and its last row.
const MAX_ROWS: usize = 16;
const ROWS_AFTER_BLAME: usize = 3;
const MAX_INSTRUCTION_WIDTH: usize = 56;
const MAX_EXPRESSION_WIDTH: usize = 36;
const MAX_LINE_WIDTH: usize = 100;

/// The explanation of the first line that goes wrong.
pub(crate) struct Difference {
    headline: String,
    /// The name of the program's file, and the number and the text of the line.
    line: Option<(String, u32, String)>,
    ir_name: String,
    rows: Vec<Row>,
    help: Option<String>,
}

/// An instruction, a sub-expression, or both. A row with neither stands for rows that are left out.
#[derive(Default)]
struct Row {
    line: Option<u32>,
    instruction: String,
    value: String,
    right_value: String,
    expression: String,
    is_blamed: bool,
}

/// Shortens a text by leaving out its middle.
fn clipped(text: &str, width: usize) -> String {
    let characters = Vec::from_iter(text.chars());
    if characters.len() <= width {
        return text.into();
    }
    let (start, end) =
        (&characters[..width / 2], &characters[characters.len() - (width - 1) / 2..]);
    start.iter().chain(&['…']).chain(end).collect()
}

impl Comparison<'_> {
    pub(super) fn difference(&self, mismatch: &Mismatch) -> Difference {
        let line = mismatch.statement.map(|statement| {
            let number = self.source.line_number(statement.span.start);
            (printable(self.source.name()), number, self.excerpt(statement.span, MAX_LINE_WIDTH))
        });
        let ir_name = printable(self.ir_source.name());
        let mut difference = Difference {
            headline: self.headline(mismatch),
            line,
            ir_name,
            rows: Vec::new(),
            help: None,
        };
        match (mismatch.step, mismatch.statement) {
            (Some(root), Some(expected)) => self.program.for_each_statement(|statement| {
                if statement.span() == expected.span {
                    self.fill(&mut difference, mismatch, Some(statement.expression), root);
                }
            }),
            (Some(root), None) => self.fill(&mut difference, mismatch, None, root),
            (None, Some(Expected { target: Some(name), .. })) => {
                let name = self.excerpt(name, MAX_EXPRESSION_WIDTH);
                difference.help = Some(format!(
                    "end each assignment with a `store`, as in `store i32 …, i32* %{name}`"
                ));
            }
            (None, _) => {}
        }
        difference
    }

    fn excerpt(&self, span: Span, width: usize) -> String {
        clipped(&String::from_utf8_lossy(span.of(self.source.text())).replace('\t', " "), width)
    }

    fn fill(
        &self,
        difference: &mut Difference,
        mismatch: &Mismatch,
        expression: Option<Expression>,
        root: usize,
    ) {
        let operation = &self.instruction(root).operation;
        let delivers_value = match mismatch.symptom {
            Symptom::ExtraOutput(_) => false,
            Symptom::Ended => {
                matches!(operation, Operation::Print(_))
                    && mismatch.statement.is_some_and(|each| each.target.is_none())
            }
            _ => true,
        };
        let expression =
            expression.filter(|_| delivers_value || matches!(operation, Operation::Binary(..)));
        let pairing = Pairing::new(self, expression, root);
        let steps = pairing.slice(root);
        let advice = self.advice(&pairing, &steps, root);

        // Each row is a step or a sub-expression. Only the rows that are shown are formatted.
        let mut entries = Vec::new();
        for &step in &steps {
            let unpaired = pairing.unpaired.get(&step).into_iter().flatten().rev();
            entries.extend(unpaired.map(|&node| (None, Some(node))));
            entries.push((Some(step), pairing.nodes.get(&step).copied()));
        }
        let blamed = entries.iter().position(|&(step, _)| step == Some(advice.step)).unwrap_or(0);
        let end = (blamed + ROWS_AFTER_BLAME + 1).max(MAX_ROWS - 1).min(entries.len() - 1);
        let start = end.saturating_sub(MAX_ROWS - 1);
        let row = |&(step, node): &(Option<usize>, Option<Expression>)| Row {
            right_value: node.map(|node| node.known().to_string()).unwrap_or_default(),
            expression: node
                .map(|node| self.excerpt(node.span, MAX_EXPRESSION_WIDTH))
                .unwrap_or_default(),
            is_blamed: step == Some(advice.step),
            ..step.map(|step| self.instruction_row(step)).unwrap_or_default()
        };
        let rows = &mut difference.rows;
        rows.extend((start > 0).then(Row::default));
        rows.extend(entries[start..end].iter().map(row));
        rows.extend((end < entries.len() - 1).then(Row::default));
        let mut last = row(&entries[entries.len() - 1]);
        if let Some(statement) = mismatch.statement.filter(|_| delivers_value) {
            last.right_value = statement.value.to_string();
            last.expression = statement
                .target
                .map_or("the output".into(), |name| self.excerpt(name, MAX_EXPRESSION_WIDTH));
        }
        let is_misprinted =
            matches!(mismatch.symptom, Symptom::WrongOutput(_)) && last.value == last.right_value;
        let error = self
            .execution
            .exit
            .iter()
            .flat_map(|exit| &exit.fault)
            .find(|_| matches!(mismatch.symptom, Symptom::Ended));
        difference.help = advice
            .help
            .or(error.and_then(|error| error.advice()).map(str::to_owned))
            .or(is_misprinted
                .then(|| "the value is right, but the format must be `c\"%d\\0A\\00\"`".into()));
        rows.push(last);
    }

    fn instruction_row(&self, index: usize) -> Row {
        let (step, instruction) = (self.step(index), self.instruction(index));
        let text = self.ir.text_of(step.instruction, self.ir_source);
        let (text, value) = match (&instruction.operation, &instruction.operands[..]) {
            // The format takes up most of a call of `printf`, whose result is of no interest here.
            (Operation::Print(_), operands) => {
                let argument = |operand: &Operand| {
                    format!(
                        ", {} {}",
                        operand.width,
                        printable(&String::from_utf8_lossy(operand.span.of(self.ir_source.text())))
                    )
                };
                (
                    format!(
                        "call … @printf(…{})",
                        String::from_iter(operands.iter().map(argument))
                    ),
                    step.inputs.first().copied(),
                )
            }
            (Operation::Parameter, _) => (format!("parameter {text}"), step.result),
            (Operation::Binary(..), _) => (text, step.result),
            _ => (text, step.value()),
        };
        Row {
            line: Some(self.ir_source.line_number(instruction.span.start)),
            instruction: clipped(&text, MAX_INSTRUCTION_WIDTH),
            value: value.map(|value| self.ir.show(value)).unwrap_or_default(),
            ..Row::default()
        }
    }
}

impl Difference {
    /// Formats the explanation. If `uses_color` is true, the text contains ANSI colour codes.
    pub fn render(&self, uses_color: bool) -> String {
        const BOLD: &str = "1";
        const RED: &str = "31";
        const GREEN: &str = "32";
        let paint = |code: &str, text: String| {
            if uses_color { format!("\x1B[{code}m{text}\x1B[0m") } else { text }
        };
        let numbers =
            self.rows.iter().filter_map(|row| row.line).chain(self.line.iter().map(|line| line.1));
        let margin = numbers.max().unwrap_or(0).to_string().len() + 1;
        let mut text = paint(BOLD, self.headline.clone()) + "\n";
        let mut corner = '╭';
        if let Some((name, number, line)) = &self.line {
            let _ =
                writeln!(text, "{:margin$} ╭─[ {name}:{number} ]\n{number:margin$} │ {line}", "");
            corner = '├';
        }
        if !self.rows.is_empty() {
            let _ = writeln!(text, "{:margin$} {corner}─[ {} ]", "", self.ir_name);
            let has_expressions = self.rows.iter().any(|row| !row.expression.is_empty());
            let titles = ["instruction", "value", if has_expressions { "should be" } else { "" }];
            let cells =
                |row: &Row| [row.instruction.width(), row.value.len(), row.right_value.len()];
            let [first, second, third] = [0, 1, 2].map(|column| {
                self.rows
                    .iter()
                    .map(|row| cells(row)[column])
                    .fold(titles[column].len(), usize::max)
            });
            let heading = format!(
                "{:margin$} │ {:first$}  {:>second$}   {:>third$}",
                "", titles[0], titles[1], titles[2]
            );
            let _ = writeln!(text, "{}", heading.trim_end());
            for row in &self.rows {
                let Row { instruction, value, right_value, expression, .. } = row;
                let number = row.line.map(|line| line.to_string()).unwrap_or_default();
                let instruction =
                    format!("{instruction}{}", " ".repeat(first - instruction.width()));
                let left = match row {
                    Row { is_blamed: true, .. } => paint(RED, format!("▶ {instruction}")),
                    Row { line: None, .. } if expression.is_empty() => "┆".into(),
                    _ => format!("│ {instruction}"),
                };
                let values = |sign| format!("{value:>second$} {sign} {right_value:>third$}");
                let values =
                    match (value.is_empty() || right_value.is_empty(), value == right_value) {
                        (true, _) => values(' '),
                        (_, true) => paint(GREEN, values('=')),
                        (_, false) => paint(RED, values('≠')),
                    };
                let _ = writeln!(
                    text,
                    "{}",
                    format!("{number:>margin$} {left}  {values}  {expression}").trim_end()
                );
            }
        }
        if let Some(help) = &self.help {
            let _ = writeln!(text, "{0:margin$} │\n{0:margin$} │ Help: {help}", "");
        }
        if self.line.is_some() || !self.rows.is_empty() {
            let _ = writeln!(text, "{}╯", "─".repeat(margin + 1));
        }
        text
    }
}
