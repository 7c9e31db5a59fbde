//! The text of the diagnostics about functions and their calls.

use crate::diagnostics::{Code, Diagnostic, Speller, count_of, quoted};
use crate::lang::calc::variables::Variables;
use crate::lang::calc::{Dialect, IntegerType, foreign_names, functions};
use crate::lang::syntax::nesting::MAX_DEPTH;
use crate::source::Span;

pub(in crate::lang::calc) fn function_as_variable(
    text: &[u8],
    name: Span,
    usage: &str,
) -> Diagnostic {
    let message = format!("{} is a function, not a variable", quoted(name.of(text)));
    Diagnostic::new(Code::FunctionAsVariable, message)
        .label(name, "the arguments are missing")
        .help(format!("call it: {}", quoted(usage)))
}

pub(in crate::lang::calc) fn assignment_to_function(text: &[u8], name: Span) -> Diagnostic {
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

pub(in crate::lang::calc) fn variable_as_function(text: &[u8], name: Span) -> Diagnostic {
    no_function(text, name)
        .label(name, "this is a variable")
        .help("to multiply, write `*` before the `(`")
}

pub(in crate::lang::calc) fn unknown_function(
    text: &[u8],
    name: Span,
    dialect: Dialect,
    variables: &Variables,
    speller: &Speller,
) -> Diagnostic {
    let names = || functions::all(dialect).iter().map(|function| function.name);
    let list = format!("the functions are `{}`", Vec::from_iter(names()).join("`, `"));
    let diagnostic = no_function(text, name).label(name, "unknown function");
    if functions::find(name.of(text), Dialect::bits(IntegerType::I64)).is_some() {
        return diagnostic
            .help("this function exists only in `advcalc bits`")
            .note(format!("in this language, {list}"));
    }
    if dialect.is_bits
        && let Some(form) = foreign_names::equivalent(name.word(text))
    {
        return diagnostic.help(format!("write `{form}`"));
    }
    match speller
        .closest(name.word(text), names().chain(variables.functions.keys().map(String::as_str)))
    {
        suggestion @ Some(_) => diagnostic.suggest_spelling(suggestion).note(list),
        None if dialect.is_bits => {
            diagnostic.help("define it first, as in `f(a, b) = a + b`").note(list)
        }
        None => diagnostic.help(list),
    }
}

pub(in crate::lang::calc) fn argument_count(
    usage: &str,
    expected: usize,
    call: Span,
    given: usize,
) -> Diagnostic {
    let name = quoted(usage.split('(').next().unwrap_or_default());
    Diagnostic::new(Code::ArgumentCount, format!("{name} takes {}", count_of(expected, "argument")))
        .label(call, format!("this call has {}", count_of(given, "argument")))
        .help(format!("write {}", quoted(usage)))
}

pub(in crate::lang::calc) fn repeated_parameter(text: &[u8], name: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Redefinition,
        format!("two parameters are named {}", quoted(name.of(text))),
    )
    .label(name, "this is the second")
    .help("rename one of them")
}

pub(in crate::lang::calc) fn recursion(call: Span) -> Diagnostic {
    Diagnostic::new(Code::UnknownFunction, "a function cannot be recursive")
        .label(call, "this leads back to the same function")
        .help("write the steps out, as in `twice(x) = step(step(x))`")
}

pub(in crate::lang::calc) fn definition_failed(call: Span) -> Diagnostic {
    Diagnostic::new(Code::UnknownFunction, "the function cannot be called")
        .label(call, "its definition has an error")
        .help("fix the definition, and this error will disappear too")
}

pub(in crate::lang::calc) fn expansion_too_large(call: Span, limit: usize) -> Diagnostic {
    Diagnostic::new(Code::FormulaTooLong, "the calls in this statement expand to too much code")
        .label(
            call,
            format!("the limit is {limit} operands and operators, and {MAX_DEPTH} nested calls"),
        )
        .help("split the statement, and keep partial results in variables")
}

/// Moves a diagnostic about the body of a function to a call. `definition` is that function's.
pub(in crate::lang::calc) fn at_call(
    diagnostic: Diagnostic,
    call: Span,
    definition: &[u8],
) -> Diagnostic {
    // Setting the help again drops its edits, which would apply to the wrong text.
    let help = diagnostic.advice().map(String::from);
    diagnostic
        .moved(|_| call)
        .maybe_help(help)
        .note(format!("this happens in {}", quoted(definition)))
}

pub(in crate::lang::calc) fn not_a_float(argument: Span) -> Diagnostic {
    Diagnostic::new(Code::MalformedNumber, "expected a decimal float")
        .label(argument, "only a literal such as `1.5`, `-2e-3`, `inf` or `nan` can stand here")
        .help("to see which float some bits are, print them with `--base float`")
}

pub(in crate::lang::calc) fn float_too_large(argument: Span, ty: IntegerType) -> Diagnostic {
    Diagnostic::new(
        Code::LiteralOutOfRange,
        format!("the number does not fit in a {}-bit float", ty.width()),
    )
    .label(argument, "too large")
    .help("for infinity, write `inf`")
}

pub(in crate::lang::calc) fn extension_width(
    span: Span,
    width: i128,
    ty: IntegerType,
) -> Diagnostic {
    let used = (width - 1).rem_euclid(ty.width().into()) + 1;
    Diagnostic::new(
        Code::ShiftCount,
        format!("the number of bits is outside the range 1 to {}", ty.width()),
    )
    .label(span, format!("{width} is taken as {used}"))
    .help(format!("if this is intended, write `{used}`"))
}
