//! The rules for the statements of `bits`.

use chumsky::prelude::*;

use super::{
    Builder, Node, Rule, RuleError, and, binary, bits_expression, node, or, power, product, shift,
    slice, sum, token, type_words, xor,
};
use crate::lang::calc::ast::{Definition, Expression, ExpressionKind, Operator, Statement};
use crate::lang::calc::lexer::Token;

/// ```text
/// bits_statement = declaration | definition | assignment | expression
/// ```
pub(super) fn bits_statement<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
) -> impl Rule<'a, Statement<'a>, E> {
    let expression = bits_expression(tree);
    choice((
        declaration(tree, expression.clone()),
        definition(tree, expression.clone()),
        assignment(tree, expression.clone()),
        expression.map(Statement::Print),
    ))
}

/// ```text
/// declaration = type name [ ":" type ] "=" expression
/// ```
/// The first type is C's, or else it has only words such as `let` and `const`.
fn declaration<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    expression: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, Statement<'a>, E> {
    let annotation = just(Token::Through).ignore_then(type_words(tree, false)).or_not();
    group((
        type_words(tree, true),
        token(tree, Token::Name),
        annotation,
        just(Token::Equals),
        expression,
    ))
    .map(|(first, name, annotation, _, value)| Statement::Declare {
        start: first.span(),
        ty: annotation.unwrap_or(first),
        name,
        value,
    })
}

/// ```text
/// definition = name "(" [ name { "," name } ] ")" "=" expression
/// ```
fn definition<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    expression: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, Statement<'a>, E> {
    let name = token(tree, Token::Name);
    let parameters = name.separated_by(just(Token::Comma)).collect();
    let parameters = parameters.delimited_by(just(Token::Open), just(Token::Close));
    group((name, parameters, just(Token::Equals), expression)).map(
        move |(name, parameters, _, body)| {
            Statement::Define(tree.keep(Definition {
                name,
                parameters: tree.list(parameters),
                body,
            }))
        },
    )
}

/// ```text
/// assignment = name [ slice ] ( [ operator ] "=" expression | "++" | "--" )
/// ```
/// The token `Updates` is the `=` of `+=`.
fn assignment<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    expression: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, Statement<'a>, E> {
    use ExpressionKind::{Insert, Name, One, Slice};
    let operator = choice((power(), product(), sum(), shift(), and(), xor(), or()));
    let step =
        select! { Token::Increment => Operator::Add, Token::Decrement => Operator::Subtract };
    let change = choice((
        group((operator.map(Some), just(Token::Updates).ignore_then(expression.clone()))),
        step.map_with(move |operator, extra| (Some(operator), node(tree, One, extra.span()))),
        just(Token::Equals).to(None).then(expression.clone()),
    ));
    let bounds = slice(tree, expression)
        .map_with(move |bounds, extra| (bounds, tree.tokens.cover(extra.span())));
    group((token(tree, Token::Name), bounds.or_not(), change)).map(
        move |(name, bounds, (operator, right))| {
            let changed =
                |old| operator.map_or(right, |operator| binary(tree, old, operator, right));
            let operand = tree.keep(Expression { kind: Name, span: name });
            let value = match bounds {
                None => changed(operand),
                Some((bounds, brackets)) => {
                    let field = changed(tree.keep(Expression {
                        kind: Slice { operand, bounds },
                        span: name.to(brackets),
                    }));
                    tree.keep(Expression {
                        kind: Insert { operand, bounds, field },
                        span: name.to(right.span),
                    })
                }
            };
            Statement::Assign { name, value }
        },
    )
}
