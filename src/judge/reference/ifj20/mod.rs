//! The [reference interpreter](crate::judge::reference) for IFJ20.

mod builtins;
mod feature;
mod interpreter;
mod lexical;
mod operators;
mod structure;
#[cfg(test)]
mod tests;
mod value;

use bumpalo::Bump;

use crate::diagnostics::{Code, Diagnostic, Diagnostics};
use crate::judge::reference::{Assessment, Expectation, ExpectedRejection, Notes, RunSetup};
use crate::lang::ifj20::analyse;
use crate::lang::ifj20::ast::{
    Expression, ExpressionKind, Function, Item, Operator, StatementKind,
};
use crate::lang::ifj20::{Extensions, lexer, parse, status};
use crate::lang::syntax::descend;
use crate::lang::syntax::repair;
use interpreter::Interpreter;
use value::Halt;

/// The course specifies 64-bit ints, but its IFJcode20 interpreter has 32-bit ints.
const WIDE_INT: &str = "an int beyond 32 bits";

pub(super) fn assess(setup: RunSetup, allowed: Extensions) -> Assessment {
    let arena = &Bump::new();
    let tokens = &lexer::lex(setup.source.text());
    let mut diagnostics = Diagnostics::default();
    let parsed = &parse(tokens, arena);
    let items = parsed.items;
    if !parsed.failures.is_empty() {
        repair::report(parsed, &mut diagnostics, |_, _| {});
    }
    analyse(parsed, allowed, &mut diagnostics);
    let errors = diagnostics.into_errors();
    let has_code = |error: &Diagnostic, code: Code| error.code() == code.name();
    let needs_extension = errors.iter().any(|error| has_code(error, Code::NeedsExtension));

    let mut notes = Notes::default();
    lexical::scan(tokens, &mut notes);
    let functions: Vec<_> = items.iter().filter_map(Item::function).collect();
    // A compiler may leave a constant zero divisor until run time, so such a program is run too.
    let expectation = if errors.iter().all(|error| has_code(error, Code::ZeroDivisor)) {
        structure::scan(&functions, &mut notes);
        interpret(&functions, setup, &mut notes)
    } else {
        notes.only_features(|notes| structure::scan(&functions, notes));
        Some(rejection(&errors, &mut notes))
    };
    Assessment { needs_extension, ..notes.finish(expectation, errors) }
}

/// Returns the expectation for an invalid program. A compiler may report any of the errors first,
/// so the statuses of all of them are allowed. If an error also allows the status 0, the behaviour
/// is unspecified.
fn rejection(errors: &[Diagnostic], notes: &mut Notes) -> Expectation {
    let mut statuses: Vec<u8> = errors.iter().flat_map(Diagnostic::allowed_statuses).collect();
    statuses.sort_unstable();
    statuses.dedup();
    notes.unspecified_if(statuses.contains(&0), "an error that the course's own examples contain");
    statuses.retain(|&status| status != 0);
    Expectation::rejected(ExpectedRejection::With(statuses))
}

fn interpret<'a>(
    functions: &[&'a Function<'a>],
    setup: RunSetup<'a>,
    notes: &mut Notes,
) -> Option<Expectation> {
    let mut interpreter = Interpreter::new(functions, setup, notes);
    let halt = interpreter.run_main().err();
    let Interpreter { output, divisors, .. } = interpreter;
    // A compiler may reject a divisor that it proves to be zero. Whether a divisor is zero is known
    // only for a non-zero literal, or if the run has evaluated it.
    let mut check_divisor = |divisor: &Expression| {
        let is_literal = matches!(divisor.kind, ExpressionKind::Literal(literal) if !value::Value::from(literal).is_zero());
        let was_evaluated = divisors.contains(&divisor.span.start);
        notes.unspecified_if(
            !is_literal && !was_evaluated,
            "a divisor that is never reached, and may be zero",
        );
    };
    for function in functions {
        function.body.visit(&mut |statement| {
            if let StatementKind::Compound(_, Operator::DIVIDE, divisor) = statement.kind {
                check_divisor(divisor);
            }
            for expression in statement.expressions() {
                visit(expression, &mut |part| {
                    if let ExpressionKind::Binary(Operator::DIVIDE, [_, divisor]) = part.kind {
                        check_divisor(divisor);
                    }
                });
            }
        });
    }
    match halt {
        None => Some(Expectation::prints(output, 0)),
        Some(Halt::NoResult) => Some(Expectation::prints(output, status::SIGNATURE)),
        Some(Halt::ZeroDivisor) => Some(Expectation {
            rejection: ExpectedRejection::With(vec![status::ZERO_DIVISOR]),
            ..Expectation::prints(output, status::ZERO_DIVISOR)
        }),
        Some(Halt::GaveUp) => None,
    }
}

/// Visits the expression and all its subexpressions.
fn visit<'a>(expression: &Expression<'a>, visitor: &mut dyn FnMut(&Expression<'a>)) {
    visitor(expression);
    descend(|| expression.operands().iter().for_each(|operand| visit(operand, visitor)));
}

fn has_subexpression(expression: &Expression, is_sought: fn(&ExpressionKind) -> bool) -> bool {
    let mut is_found = false;
    visit(expression, &mut |part| is_found |= is_sought(&part.kind));
    is_found
}

fn has_call(expression: &Expression) -> bool {
    has_subexpression(expression, |kind| matches!(kind, ExpressionKind::Call(_)))
}
