//! The text of the checker's errors and warnings.

mod calls;
pub(super) mod notation;

pub(super) use calls::*;

use super::typed::Node;
use super::{Dialect, IntegerType};
use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::source::Span;

pub(super) fn undefined(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "no earlier line assigns a value to it")
        .help(format!("assign it first: {}", quoted([name.of(text), b" = 0"].concat())))
}

pub(super) fn hexadecimal_without_prefix(text: &[u8], name: Span) -> Diagnostic {
    let help =
        format!("for a hexadecimal number, write {}", quoted([b"0x", name.of(text)].concat()));
    undefined(text, name).help_with(help, Edit::insert(name.start, "0x"))
}

pub(super) fn no_last_value(name: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, "`ans` is not defined yet")
        .label(name, "`ans` is the last printed value, but nothing has been printed yet")
        .help("write an expression first")
}

pub(super) fn assignment_failed(text: &[u8], name: Span, target: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "it has no value here")
        .label(target, "this line would define it, but it has an error")
        .help("fix the earlier line, and this error will disappear too")
}

pub(super) fn literal_too_large(span: Span, dialect: Dialect) -> Diagnostic {
    let diagnostic = Diagnostic::new(
        Code::LiteralOutOfRange,
        format!("the number does not fit in {} bits", dialect.width()),
    )
    .label(span, "too large")
    .help(format!("write a number up to {}", dialect.integer.bits(-1)));
    if dialect.width() == 64 {
        diagnostic
    } else if dialect.is_bits {
        diagnostic.note(format!(
            "the type is `{}`; add the suffix `ULL`, or use `--type`, or `:type` at the prompt",
            dialect.integer
        ))
    } else {
        diagnostic.note("for 64-bit numbers, use `--lang advcalc`")
    }
}

pub(super) fn literal_outside_type(span: Span, ty: IntegerType) -> Diagnostic {
    Diagnostic::new(Code::LiteralOutOfRange, format!("the number does not fit in `{ty}`"))
        .label(span, "too large for its suffix")
        .help(format!("write a number up to {}, or use another suffix", ty.highest()))
}

pub(super) fn unknown_type(text: &[u8], span: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("there is no type {}", quoted(span.of(text))))
        .label(span, "unknown type")
        .help("write an integer type such as `u32`, `uint64_t` or `unsigned long`")
}

pub(super) fn type_as_value(text: &[u8], span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::UndefinedName,
        format!("{} is a type, not a value", quoted(span.of(text))),
    )
    .label(span, "expected a value")
    .help("to convert a value, write `(unsigned long)x` or `u64(x)`")
}

pub(super) fn bit_out_of_range(bound: Span, ty: IntegerType) -> Diagnostic {
    Diagnostic::new(Code::BitRange, format!("`{ty}` has no such bit"))
        .label(bound, "this bit number is out of range")
        .help(format!("write a number from 0 (the lowest bit) to {}", ty.width() - 1))
}

pub(super) fn unknown_bound(bound: Span) -> Diagnostic {
    Diagnostic::new(Code::BitRange, "the bounds of a bit range must not depend on an input")
        .label(bound, "this is known only when the program runs")
        .help("use a mask instead, as in `(x & mask(high, low)) >> low`")
}

pub(super) fn truncated(span: Span, number: i128, width: u32) -> Diagnostic {
    let bits = count_of(width as usize, "bit");
    Diagnostic::new(Code::LiteralTruncated, format!("the number does not fit in {bits}"))
        .label(
            span,
            format!("only its lowest bits, {:#x}, are stored", number & ((1 << width) - 1)),
        )
        .help("write a smaller number, or store it in more bits")
}

pub(super) fn reversed_bounds(bounds: Span, corrected: &str) -> Diagnostic {
    Diagnostic::new(Code::BitRange, "the bounds are in the wrong order")
        .label(bounds, "the higher bit number must come first")
        .help(format!("write `{corrected}`"))
}

pub(super) fn no_result(text: &[u8]) -> Diagnostic {
    Diagnostic::new(Code::ValueCount, "the formula does not end with an expression")
        .label(Span::empty(text.trim_ascii_end().len() as u32), "the result is missing here")
        .help("add an expression for the result, as in `t = x - 1; x & t`")
}

pub(super) fn formula_too_long(text: &[u8], limit: usize) -> Diagnostic {
    Diagnostic::new(Code::FormulaTooLong, "the formula is too long")
        .label(
            Span::from(0..text.len()),
            format!("the limit is about {limit} operands and operators"),
        )
        .help("split it into smaller formulas")
}

pub(super) fn zero_divisor(divisor: Span) -> Diagnostic {
    Diagnostic::new(Code::ZeroDivisor, "division by zero")
        .label(divisor, "this is 0")
        .help("divide by a value other than 0")
}

pub(super) fn comment_like_remainder(comment: Span) -> Diagnostic {
    Diagnostic::new(Code::CommentLikeRemainder, "`%` starts a comment here")
        .label(comment, "this text is ignored")
        .help("for a remainder, use `advcalc bits` or `advcalc repl --lang advcalc++`")
}

pub(super) fn unassigned_is_zero(text: &[u8], name: Span, suggestion: Option<&str>) -> Diagnostic {
    let help = match name.of(text) {
        b"help" => "type `:help`".into(),
        b"exit" | b"quit" => "type `:quit`, or press Ctrl-D".into(),
        b"ans" => "`ans` is the last printed value only in `advcalc bits`".into(),
        _ => {
            suggestion.map_or("assign it first".into(), |other| format!("did you mean `{other}`?"))
        }
    };
    Diagnostic::new(
        Code::UnassignedIsZero,
        format!("{} has not been assigned", quoted(name.of(text))),
    )
    .label(name, "its value is taken to be 0")
    .help(help)
}

pub(super) fn literal_wraps(span: Span, value: i64, dialect: Dialect) -> Diagnostic {
    Diagnostic::new(
        Code::LiteralWraps,
        format!("the number is too large for a signed {}-bit integer", dialect.width()),
    )
    .label(span, format!("its bits are read as {value}"))
    .help(format!("if this is intended, write `not({})`", !value))
}

pub(super) fn overflow(
    node: &Node,
    exact: Option<i128>,
    wrapped: i64,
    dialect: Dialect,
) -> Diagnostic {
    let exact = exact.map_or("this".into(), |exact| exact.to_string());
    let Node { span, ty, .. } = *node;
    let help = if dialect.is_bits {
        "use smaller operands or a wider type; an unsigned type wraps around without a warning"
    } else if ty.width() == 64 {
        "use smaller operands"
    } else {
        "use smaller operands, or use `--lang advcalc` for 64 bits"
    };
    Diagnostic::new(Code::Overflow, format!("the result does not fit in {} bits", ty.width()))
        .label(span, format!("{exact} wraps around to {wrapped}"))
        .help(format!("if this is not intended, {help}"))
}

pub(super) fn shift_count(span: Span, count: i128, ty: IntegerType) -> Diagnostic {
    let used = count.rem_euclid(ty.width().into());
    Diagnostic::new(
        Code::ShiftCount,
        format!("the shift count is outside the range 0 to {}", ty.width() - 1),
    )
    .label(span, format!("{count} is taken modulo {}, which gives {used}", ty.width()))
    .help(format!("if this is intended, write `{used}`"))
}
