//! Builds the checker's diagnostics, each with its exit status.

use super::Signature;
use crate::diagnostics::{Code, Diagnostic, Edit, count_of, quoted};
use crate::lang::ifj20::ast::{Call, Field, Function, Name, Operator, Prefix, Type};
use crate::lang::ifj20::status;
use crate::source::Span;

pub(super) fn name(name: Name) -> String {
    quoted(name.text)
}

fn definition_error(code: Code, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(code, message).with_status(status::DEFINITION)
}

fn signature_error(code: Code, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(code, message).with_status(status::SIGNATURE)
}

/// Returns the error for a missing `main`. `meant` is a function with a similar name, and `end` is
/// the position after the last function.
pub(super) fn no_main(meant: Option<Name>, end: Span) -> Diagnostic {
    let diagnostic = definition_error(Code::EntryPoint, "the program has no function `main`");
    match meant {
        Some(meant) => diagnostic
            .label(meant.span, "a program starts only at a function of exactly that name")
            .suggest_spelling(Some("main")),
        None => diagnostic
            .label(end, "no function up to here is called `main`")
            .help("add `func main() {`"),
    }
}

pub(super) fn main_signature(span: Span) -> Diagnostic {
    signature_error(Code::EntryPoint, "`main` cannot have parameters or results")
        .label(span, "remove this")
        .help("write `func main() {`")
}

pub(super) fn blank_identifier(span: Span) -> Diagnostic {
    definition_error(Code::BlankName, "`_` can only be assigned to")
        .label(span, "`_` discards a value, and has no value itself")
        .help("use a name other than `_`")
        .or_statuses(&[status::SYNTAX, status::OTHER])
}

/// Returns the error for a name that is defined twice. `first` is `None` for a built-in.
pub(super) fn redefinition(second: Name, first: Option<Span>) -> Diagnostic {
    let diagnostic =
        definition_error(Code::Redefinition, format!("{} is defined twice", name(second)))
            .help("choose another name");
    match first {
        Some(first) => {
            diagnostic.label(second.span, "defined again here").label(first, "first defined here")
        }
        None => diagnostic.label(second.span, "this is the name of a built-in function"),
    }
}

pub(super) fn nothing_new(targets: &[Name], first: Option<Span>) -> Diagnostic {
    let diagnostic = definition_error(Code::Redefinition, "`:=` defines no new variable").label(
        targets[0].span.to(targets[targets.len() - 1].span),
        "no name here is new in this scope",
    );
    match first {
        Some(first) => diagnostic.label(first, "first defined here"),
        None => diagnostic,
    }
}

pub(super) fn undefined(variable: Name) -> Diagnostic {
    definition_error(Code::UndefinedName, format!("{} is not defined", name(variable)))
        .label(variable.span, "not found in this scope")
        .help(format!("define it first: {}", quoted(format!("{} := 0", variable.text))))
}

pub(super) fn function_as_variable(function: Name) -> Diagnostic {
    definition_error(
        Code::FunctionAsVariable,
        format!("{} is a function, not a variable", name(function)),
    )
    .label(function.span, "a function can only be called")
    .help(format!("call it: {}", quoted(format!("{}(…)", function.text))))
}

pub(super) fn unknown_function(function: Name) -> Diagnostic {
    definition_error(Code::UnknownFunction, format!("there is no function {}", name(function)))
        .label(function.span, "unknown function")
        .help(format!("define it: {}", quoted(format!("func {}(…) {{", function.text))))
}

pub(super) fn not_a_function(variable: Name, defined_at: Span) -> Diagnostic {
    Diagnostic::new(Code::NotAFunction, format!("{} is a variable, not a function", name(variable)))
        .label(variable.span, "called here")
        .label(defined_at, "the variable is defined here")
        .help("if it hides a function, rename the variable")
        .with_status(status::OTHER)
        .or_statuses(&[status::DEFINITION, status::SIGNATURE])
}

pub(super) fn no_return(function: &Function, closing_brace: Span) -> Diagnostic {
    signature_error(
        Code::MissingReturn,
        format!("{} has results, but no `return`", name(function.name)),
    )
    .label(closing_brace, "the function ends here")
    .label(span_of(function.results), "it should return this")
    .help("end it with a `return` statement")
}

fn span_of(fields: &[Field]) -> Span {
    fields[0].span.to(fields[fields.len() - 1].span)
}

pub(super) fn result_count(statement: Span, results: &[Field], given: usize) -> Diagnostic {
    let diagnostic = signature_error(
        Code::ValueCount,
        format!("the function has {}", count_of(results.len(), "result")),
    )
    .label(statement, format!("this returns {}", count_of(given, "value")));
    if results.is_empty() {
        diagnostic
            .help("write `return` without values, or declare the results after the parameters")
    } else {
        diagnostic.label(span_of(results), "declared here").help("return one value for each result")
    }
}

pub(super) fn target_count(targets: &[Name], values: Span, given: usize) -> Diagnostic {
    let variables = count_of(targets.len(), "variable");
    let given = count_of(given, "value");
    Diagnostic::new(Code::ValueCount, format!("cannot assign {given} to {variables}"))
        .label(values, given)
        .label(targets[0].span.to(targets[targets.len() - 1].span), variables)
        .help("write one target for each value; `_` discards a value")
}

pub(super) fn dropped_results(call: &Call, count: usize) -> Diagnostic {
    let underscores = vec!["_"; count].join(", ");
    signature_error(Code::ValueCount, format!("the call has {}", count_of(count, "unused result")))
        .label(call.span, "a call can be a statement only if the function has no results")
        .help_with(
            format!("write {}", quoted(format!("{underscores} = {}(…)", call.callee.text))),
            Edit::insert(call.span.start, format!("{underscores} = ")),
        )
        // Status 0 is also acceptable, because one of the course's own examples ignores a result.
        .or_statuses(&[0, status::OTHER])
}

pub(super) fn not_one_result(call: &Call, count: usize) -> Diagnostic {
    signature_error(
        Code::ValueCount,
        format!("{} has {}", name(call.callee), count_of(count, "result")),
    )
    .label(call.span, "one value is needed here")
    .help(if count == 0 {
        "make the call a statement of its own"
    } else {
        "assign the results to variables first"
    })
    .or_statuses(&[status::INFERENCE, status::TYPE, status::OTHER])
}

fn header(call: &Call, signature: Signature) -> String {
    let parameters: Vec<_> = signature.parameters.iter().map(Type::to_string).collect();
    quoted(format!("{}({})", call.callee.text, parameters.join(", ")))
}

pub(super) fn argument_count(call: &Call, signature: Signature, given: usize) -> Diagnostic {
    let diagnostic = signature_error(
        Code::ArgumentCount,
        format!("{} takes {}", name(call.callee), count_of(signature.parameters.len(), "argument")),
    )
    .label(call.span, format!("this call has {given}"))
    .help(format!("call it as {}", header(call, signature)));
    signature.definition.into_iter().fold(diagnostic, |diagnostic, function| {
        diagnostic.label(function.name.span, "defined here")
    })
}

pub(super) fn argument_type(
    call: &Call,
    signature: Signature,
    index: usize,
    span: Span,
    found: Type,
) -> Diagnostic {
    let reason = match signature.definition {
        Some(function) => {
            (function.parameters[index].span, "the parameter is declared here".into())
        }
        None => (call.callee.span, format!("this is {}", header(call, signature))),
    };
    mismatch(span, found, signature.parameters[index], Some(reason))
}

fn conversion(from: Type, to: Type) -> Option<String> {
    match (from, to) {
        (Type::Int, Type::Float) => {
            Some("convert the int with `int2float(…)`, or write a literal as in `2.0`".into())
        }
        (Type::Float, Type::Int) => Some("convert the float with `float2int(…)`".into()),
        _ => None,
    }
}

pub(super) fn mismatch(
    span: Span,
    found: Type,
    expected: Type,
    reason: Option<(Span, String)>,
) -> Diagnostic {
    let diagnostic =
        signature_error(Code::TypeMismatch, format!("expected `{expected}`, found `{found}`"))
            .label(span, format!("this is `{found}`"))
            .help(format!("write a value of type `{expected}`"))
            .maybe_help(conversion(found, expected));
    match reason {
        Some((span, text)) => diagnostic.label(span, text),
        None => diagnostic,
    }
}

pub(super) fn condition(span: Span, found: Type) -> Diagnostic {
    mismatch(span, found, Type::Bool, None)
        .help("a condition is a comparison, such as `n != 0`")
        .with_status(status::TYPE)
}

pub(super) fn prefix_operand(operator: Prefix, span: Span, ty: Type) -> Diagnostic {
    Diagnostic::new(
        Code::InvalidOperand,
        format!("cannot apply `{}` to `{ty}`", operator.symbol("!")),
    )
    .label(span, format!("this is `{ty}`"))
    .help(if operator == Prefix::Not {
        "write a `bool`, such as a comparison"
    } else {
        "write an `int` or a `float64`"
    })
    .with_status(status::TYPE)
    .or_statuses(&[status::INFERENCE])
}

pub(super) fn operands(
    operator: Operator,
    [(left_span, left), (right_span, right)]: [(Span, Type); 2],
) -> Diagnostic {
    let allowed = match operator {
        Operator::And | Operator::Or => "two bools",
        _ if operator.is_equality() => "two values of one type",
        Operator::ADD | Operator::Compare(_) => "two ints, two float64s or two strings",
        Operator::Arithmetic(_) => "two ints or two float64s",
    };
    let idiom = match (operator, left, right) {
        (Operator::ADD, Type::String, _) | (Operator::ADD, _, Type::String) => Some(
            r#"only strings can be joined; to print both, write them as in `print("n is ", n)`"#,
        ),
        (Operator::Compare(_), Type::Bool, Type::Int | Type::Float) => {
            Some("comparisons cannot be chained; write `a < b && b < c`")
        }
        _ => None,
    };
    let code = if left == right { Code::InvalidOperand } else { Code::TypeMismatch };
    let converted =
        if left == Type::Int { conversion(left, right) } else { conversion(right, left) };
    Diagnostic::new(code, format!("cannot apply `{}` to `{left}` and `{right}`", operator.symbol()))
        .label(right_span, format!("this is `{right}`"))
        .label(left_span, format!("this is `{left}`"))
        .help(format!("the operands must be {allowed}"))
        .maybe_help(converted.filter(|_| !matches!(operator, Operator::And | Operator::Or)))
        .maybe_help(idiom.map(String::from))
        .with_status(status::TYPE)
        .or_statuses(&[status::INFERENCE])
}

pub(super) fn zero_divisor(span: Span) -> Diagnostic {
    Diagnostic::new(Code::ZeroDivisor, "division by zero")
        .label(span, "this is a constant zero")
        .help("divide by a value other than 0")
        .with_status(status::ZERO_DIVISOR)
}
