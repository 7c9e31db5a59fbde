//! The wording of the checker's errors and warnings.

use super::Dialect;
use crate::diagnostics::{Code, Diagnostic, count_of, quoted};
use crate::source::Span;

/// A call of one of the six functions, as an example.
pub(super) fn usage(function: &str) -> String {
    match function {
        "not" => "not(a)".into(),
        "xor" => "xor(a, b)".into(),
        _ => format!("{function}(a, count)"),
    }
}

pub(super) fn undefined(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "no earlier line assigns this")
        .help(format!("assign it first: {}", quoted([name.of(text), b" = 0"].concat())))
}

pub(super) fn never_assigned(text: &[u8], name: Span, target: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "so it has no value here")
        .label(target, "this line would have defined it, but is faulty")
        .help("mend the earlier line, and this error goes away too")
}

pub(super) fn function_as_variable(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FunctionAsVariable,
        format!("`{}` is a function, not a variable", name.word(text)),
    )
    .label(name, "the arguments are missing")
    .help(format!("call it: `{}`", usage(name.word(text))))
}

pub(super) fn assignment_to_function(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FunctionAsVariable,
        format!("`{}` is a function, not a variable", name.word(text)),
    )
    .label(name, "a function cannot be assigned to")
    .help(format!("choose another name, such as `{}Value`", name.word(text)))
}

pub(super) fn unknown_function(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::UnknownFunction,
        format!("there is no function {}", quoted(name.of(text))),
    )
    .label(name, "unknown function")
    .help("to multiply, write `*` before the `(`")
    .note("the functions are `xor`, `ls`, `rs`, `lr`, `rr` and `not`")
}

pub(super) fn argument_count(
    text: &[u8],
    name: Span,
    call: Span,
    expected: usize,
    given: usize,
) -> Diagnostic {
    Diagnostic::new(
        Code::ArgumentCount,
        format!("`{}` takes {}", name.word(text), count_of(expected, "argument")),
    )
    .label(call, format!("this call has {given}"))
    .help(format!("write `{}`", usage(name.word(text))))
}

pub(super) fn literal_too_large(span: Span, dialect: Dialect) -> Diagnostic {
    let report = Diagnostic::new(
        Code::LiteralOutOfRange,
        format!("the number does not fit in {} bits", dialect.width()),
    )
    .label(span, "too large")
    .help(format!("write a number up to {}", dialect.integer.bits(-1)));
    if dialect.width() == 64 {
        report
    } else if dialect.is_bits {
        report.note(format!(
            "the type is `{}`; `--type`, or `:type` at the prompt, chooses another",
            dialect.integer
        ))
    } else {
        report.note("AdvCalc, chosen by `--lang advcalc`, has 64 bits")
    }
}

pub(super) fn zero_divisor(divisor: Span) -> Diagnostic {
    Diagnostic::new(Code::ZeroDivisor, "division by zero")
        .label(divisor, "this is 0")
        .help("divide by a value other than 0")
}

pub(super) fn literal_wraps(span: Span, value: i64, dialect: Dialect) -> Diagnostic {
    Diagnostic::new(
        Code::LiteralWraps,
        format!("the number is too large for a signed {}-bit integer", dialect.width()),
    )
    .label(span, format!("its bits are read as {value}"))
    .help(format!("if that is meant, write `not({})`", !value))
}

pub(super) fn overflow(span: Span, exact: i128, wrapped: i64, dialect: Dialect) -> Diagnostic {
    let help = if dialect.is_bits {
        "use smaller operands or a wider type; an unsigned type wraps without a warning"
    } else if dialect == Dialect::ADVCALC {
        "use smaller operands"
    } else {
        "use smaller operands, or the 64 bits of `--lang advcalc`"
    };
    Diagnostic::new(Code::Overflow, format!("the result does not fit in {} bits", dialect.width()))
        .label(span, format!("{exact} wraps to {wrapped}"))
        .help(format!("if that is not meant, {help}"))
}

pub(super) fn shift_count(span: Span, count: i128, dialect: Dialect) -> Diagnostic {
    let used = count.rem_euclid(dialect.width().into());
    Diagnostic::new(
        Code::ShiftCount,
        format!("the shift count is not from 0 to {}", dialect.width() - 1),
    )
    .label(span, format!("{count} is taken modulo {}, as {used}", dialect.width()))
    .help(format!("if that is meant, write `{used}`"))
}
