//! The [reference interpreter](crate::judge::reference) for AdvCalc and AdvCalc++.

mod feature;
mod layout;
#[cfg(test)]
mod tests;
mod values;

use rustc_hash::FxHashSet;

use crate::diagnostics::{Code, Diagnostics};
use crate::judge::reference::{Assessment, Expectation, Notes};
use crate::lang::calc::ast::Statement;
use crate::lang::calc::{Calculator, Dialect, Program, Settings, error_line, parser};
use crate::source::Source;
use values::Evaluator;

pub(super) fn assess(source: &Source, dialect: Dialect) -> Assessment {
    let text = source.text();
    let mut diagnostics = Diagnostics::default();
    let program = Program::check(
        std::slice::from_ref(source),
        Calculator::new(dialect),
        &Settings::default(),
        &mut diagnostics,
    );
    let errors = diagnostics.into_errors();

    let mut notes = Notes::default();
    layout::scan(text, dialect, &mut notes);
    let has_error = |code: Code| errors.iter().any(|error| error.code() == code.name());
    notes.unspecified_if(has_error(Code::ZeroDivisor), "a zero divisor");
    notes
        .unspecified_if(has_error(Code::LiteralOutOfRange), "a literal beyond the range of an int");
    scan_invalid_lines(text, dialect, &program.invalid_lines, &mut notes);

    let mut evaluator = Evaluator::new(text, dialect, &mut notes);
    parser::parse(text, dialect, |statement| {
        let line = source.line_number(statement.span().start);
        match *statement {
            _ if program.invalid_lines.binary_search(&line).is_ok() => {}
            Statement::Assign { name, value } => evaluator.statement(Some(name), value),
            Statement::Print(value) => evaluator.statement(None, value),
            _ => {}
        }
    });

    let output = if program.can_run(!errors.is_empty()) {
        program.output(source)
    } else {
        let lines = program.invalid_lines.iter();
        lines.flat_map(|&line| (error_line(line) + "\n").into_bytes()).collect()
    };
    notes.finish(Some(Expectation::prints(output, 0)), errors)
}

fn scan_invalid_lines(text: &[u8], dialect: Dialect, invalid_lines: &[u32], notes: &mut Notes) {
    let mut assigned = FxHashSet::default();
    // It is unspecified whether a variable exists after an invalid line has assigned to it.
    let mut doubtful = FxHashSet::default();
    for (line, number) in text.split(|&byte| byte == b'\n').zip(1..) {
        let is_invalid = invalid_lines.binary_search(&number).is_ok();
        let (targets, value) = line.split_at(memchr::memrchr(b'=', line).unwrap_or(0));
        let is_doubtful = |name| doubtful.contains(name) && !assigned.contains(name);
        notes.unspecified_if(
            names(value).any(is_doubtful),
            "a variable whose only assignment is invalid",
        );
        if is_invalid { &mut doubtful } else { &mut assigned }.extend(names(targets));
        // `%` is the remainder in this dialect, but the course also describes it as a comment.
        let may_be_comment = dialect.has_division && line.contains(&b'%');
        notes.unspecified_if(is_invalid && may_be_comment, "`%` in an invalid line");
        // A compiler that computes while it parses may divide before it reaches the error.
        let may_be_zero =
            |divisor: &[u8]| !matches!(divisor.trim_ascii_start(), [] | [b'1'..=b'9', ..]);
        let mut divisors = line.split(|&byte| byte == b'/').skip(1);
        notes.unspecified_if(
            is_invalid && dialect.has_division && divisors.any(may_be_zero),
            "a divisor that may be zero, in an invalid line",
        );
    }
}

fn names(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphabetic()).filter(|name| !name.is_empty())
}
