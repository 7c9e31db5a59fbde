//! The text of the warnings about notation that means something else in other languages.

use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::calc::ast::Operator;
use crate::lang::calc::typed::Node;
use crate::source::Span;

fn other_meaning(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::MisleadingNotation, message)
}

pub(crate) fn leading_zero(literal: Span, digits: &[u8]) -> Diagnostic {
    let [octal, decimal] = [&[b"0o", digits].concat(), digits].map(quoted);
    other_meaning("a leading zero does not make a number octal")
        .label(literal, "this is decimal, unlike in C")
        .help(format!("write {octal} for octal, or {decimal} for decimal"))
}

pub(crate) fn xor_as_power(text: &[u8], base: Span, exponent: Span) -> Diagnostic {
    let power = quoted([base.of(text), b" ** ", exponent.of(text)].concat());
    other_meaning("`^` is exclusive or, not a power")
        .label(base.to(exponent), "this looks like a power")
        .help(format!(
            "write {power} for a power, or write the numbers in hexadecimal for exclusive or"
        ))
}

pub(crate) fn logical_not(not: Span) -> Diagnostic {
    other_meaning("`!` is logical not, and does not flip the bits as it does in Rust")
        .label(not, "this is 0 or 1")
        .help_with(
            "to flip the bits, write `~`",
            Edit::replace(Span { end: not.start + 1, ..not }, "~"),
        )
}

pub(crate) fn precedence(
    text: &[u8],
    bitwise: Span,
    inner: Operator,
    comparison: Operator,
) -> Diagnostic {
    let [inner, comparison] = [inner, comparison].map(Operator::symbol);
    let grouped = [b"(", bitwise.of(text), b")"].concat();
    other_meaning(format!("`{inner}` binds tighter than `{comparison}` here, but not in C"))
        .label(bitwise, format!("this is computed first, but C would apply `{comparison}` first"))
        .help_with(
            format!("add parentheses, here and in the C code: {}", quoted(&grouped)),
            Edit::replace(bitwise, grouped),
        )
}

pub(crate) fn decrement(span: Span, name: &str) -> Diagnostic {
    other_meaning(format!("this `--` does not change {}", quoted(name)))
        .label(span, "in an expression, `--` is two minus signs")
        .help(format!("write {} as a statement of its own", quoted(format!("{name} -= 1"))))
}

pub(crate) fn hexadecimal_input(text: &[u8], name: Span) -> Diagnostic {
    other_meaning(format!("{} is an input, not a number", quoted(name.of(text))))
        .label(name, "this is the name of a variable")
        .help_with("start a hexadecimal number with `0x`", Edit::insert(name.start, "0x"))
}

pub(crate) fn negative_literal(operand: &Node) -> Diagnostic {
    let (ty, width) = (operand.ty, operand.ty.width());
    let value = operand.value.map_or("can be negative".into(), |value| format!("is {value}"));
    Diagnostic::new(
        Code::LiteralWraps,
        format!("a literal with its top bit set is negative in `{ty}`"),
    )
    .label(operand.span, format!("this {value}, and the result depends on its sign"))
    .help(format!(
        "add the suffix `U` to the literal, convert with `u{width}(…)`, or use `--type u{width}`"
    ))
}

pub(crate) fn floor_division(comment: Span) -> Diagnostic {
    Diagnostic::new(Code::MisleadingComment, "`//` starts a comment")
        .label(comment, "this text is ignored")
        .help("to divide, write `/`; for a comment, put `;` before the `//`")
}

/// `rewritten` is the definition in `bits`, and `is_valid` says whether it parses.
pub(crate) fn define(line: Span, rewritten: &[u8], is_valid: bool) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(Code::MisleadingComment, "`#define` is a comment, and defines nothing")
            .label(line, "this text is ignored");
    if is_valid {
        diagnostic.help_with(format!("write {}", quoted(rewritten)), Edit::replace(line, rewritten))
    } else {
        diagnostic
            .help("write `N = 5` for a constant, or `f(x) = x + 1` for a function, on one line")
    }
}
