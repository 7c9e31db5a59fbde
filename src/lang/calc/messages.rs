//! The text of the checker's errors and warnings.

use super::functions::{self, Function};
use super::typed::Node;
use super::{Dialect, IntegerType};
use crate::diagnostics::{Code, Diagnostic, Speller, count_of, quoted};
use crate::source::Span;

pub(super) fn undefined(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "no earlier line assigns this")
        .help(format!("assign it first: {}", quoted([name.of(text), b" = 0"].concat())))
}

pub(super) fn no_last_value(name: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, "`ans` is not defined yet")
        .label(name, "this is the last value printed, and there is none")
        .help("write an expression first")
}

pub(super) fn assignment_failed(text: &[u8], name: Span, target: Span) -> Diagnostic {
    Diagnostic::new(Code::UndefinedName, format!("{} is not defined", quoted(name.of(text))))
        .label(name, "so it has no value here")
        .label(target, "this line would have defined it, but is faulty")
        .help("mend the earlier line, and this error goes away too")
}

pub(super) fn function_as_variable(function: &Function, name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FunctionAsVariable,
        format!("`{}` is a function, not a variable", function.name),
    )
    .label(name, "the arguments are missing")
    .help(format!("call it: `{}`", function.usage()))
}

pub(super) fn assignment_to_function(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::FunctionAsVariable,
        format!("`{}` is a function, not a variable", name.word(text)),
    )
    .label(name, "a function cannot be assigned to")
    .help(format!("choose another name, such as `{}Value`", name.word(text)))
}

fn no_function(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::UnknownFunction,
        format!("there is no function {}", quoted(name.of(text))),
    )
}

pub(super) fn variable_as_function(text: &[u8], name: Span) -> Diagnostic {
    no_function(text, name)
        .label(name, "this is a variable")
        .help("to multiply, write `*` before the `(`")
}

pub(super) fn unknown_function(
    text: &[u8],
    name: Span,
    dialect: Dialect,
    speller: &Speller,
) -> Diagnostic {
    let names = || functions::all(dialect).iter().map(|function| function.name);
    let list = format!("the functions are `{}`", Vec::from_iter(names()).join("`, `"));
    let diagnostic = no_function(text, name).label(name, "unknown function");
    if functions::find(name.of(text), Dialect::bits(IntegerType::I64)).is_some() {
        return diagnostic.help("`advcalc bits` has it").note(format!("here, {list}"));
    }
    match speller.closest(name.word(text), names()) {
        suggestion @ Some(_) => diagnostic.suggest_spelling(suggestion).note(list),
        None => diagnostic.help(list),
    }
}

pub(super) fn argument_count(function: &Function, call: Span, given: usize) -> Diagnostic {
    let expected = count_of(function.parameters.len(), "argument");
    Diagnostic::new(Code::ArgumentCount, format!("`{}` takes {expected}", function.name))
        .label(call, format!("this call has {given}"))
        .help(format!("write `{}`", function.usage()))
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
            "the type is `{}`; `--type`, or `:type` at the prompt, chooses another",
            dialect.integer
        ))
    } else {
        diagnostic.note("AdvCalc, chosen by `--lang advcalc`, has 64 bits")
    }
}

pub(super) fn bit_out_of_range(bound: Span, ty: IntegerType) -> Diagnostic {
    Diagnostic::new(Code::BitRange, format!("`{ty}` has no such bit"))
        .label(bound, "this is too high")
        .help(format!("write a number from 0, the lowest bit, to {}", ty.width() - 1))
}

pub(super) fn reversed_bounds(bounds: Span, first: i64, second: i64) -> Diagnostic {
    Diagnostic::new(Code::BitRange, "the bounds are the wrong way round")
        .label(bounds, "the high bit comes first")
        .help(format!("write `[{second}:{first}]`"))
}

pub(super) fn no_result(text: &[u8]) -> Diagnostic {
    Diagnostic::new(Code::ValueCount, "this has no result")
        .label(Span::empty(text.trim_ascii_end().len() as u32), "an expression is missing here")
        .help("end with the expression that is the result, as in `t = x - 1; x & t`")
}

pub(super) fn formula_too_long(text: &[u8], limit: usize) -> Diagnostic {
    Diagnostic::new(
        Code::FormulaTooLong,
        format!("a formula has room for about {limit} operands and operators"),
    )
    .label(Span::from(0..text.len()), "this has more")
    .help("split it into several")
}

pub(super) fn zero_divisor(divisor: Span) -> Diagnostic {
    Diagnostic::new(Code::ZeroDivisor, "division by zero")
        .label(divisor, "this is 0")
        .help("divide by a value other than 0")
}

pub(super) fn comment_like_remainder(comment: Span) -> Diagnostic {
    Diagnostic::new(Code::CommentLikeRemainder, "`%` starts a comment here")
        .label(comment, "so this is ignored")
        .help("for a remainder, use `advcalc bits` or `advcalc repl --lang advcalc++`")
}

pub(super) fn unassigned_is_zero(text: &[u8], name: Span, suggestion: Option<&str>) -> Diagnostic {
    let help = match name.of(text) {
        b"help" => "type `:help`".into(),
        b"exit" | b"quit" => "type `:quit`, or Ctrl-D".into(),
        b"ans" => "`advcalc bits` keeps the last value under this name".into(),
        _ => {
            suggestion.map_or("assign it first".into(), |other| format!("did you mean `{other}`?"))
        }
    };
    Diagnostic::new(
        Code::UnassignedIsZero,
        format!("{} has not been assigned", quoted(name.of(text))),
    )
    .label(name, "so it is read as 0")
    .help(help)
}

pub(super) fn literal_wraps(span: Span, value: i64, dialect: Dialect) -> Diagnostic {
    Diagnostic::new(
        Code::LiteralWraps,
        format!("the number is too large for a signed {}-bit integer", dialect.width()),
    )
    .label(span, format!("its bits are read as {value}"))
    .help(format!("if that is meant, write `not({})`", !value))
}

pub(super) fn overflow(node: &Node, exact: i128, wrapped: i64, dialect: Dialect) -> Diagnostic {
    let Node { span, ty, .. } = *node;
    let help = if dialect.is_bits {
        "use smaller operands or a wider type; an unsigned type wraps without a warning"
    } else if ty.width() == 64 {
        "use smaller operands"
    } else {
        "use smaller operands, or the 64 bits of `--lang advcalc`"
    };
    Diagnostic::new(Code::Overflow, format!("the result does not fit in {} bits", ty.width()))
        .label(span, format!("{exact} wraps to {wrapped}"))
        .help(format!("if that is not meant, {help}"))
}

pub(super) fn shift_count(span: Span, count: i128, ty: IntegerType) -> Diagnostic {
    let used = count.rem_euclid(ty.width().into());
    Diagnostic::new(
        Code::ShiftCount,
        format!("the shift count is not from 0 to {}", ty.width() - 1),
    )
    .label(span, format!("{count} is taken modulo {}, as {used}", ty.width()))
    .help(format!("if that is meant, write `{used}`"))
}
