//! The grammar of expressions.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::{Input, Rule, Tree, parenthesised};
use crate::lang::ifj20::ast::{Call, Expression, ExpressionKind, Literal, Name, Operator, Prefix};
use crate::lang::ifj20::lexer::Token;
use crate::lang::ifj20::literals::{self, Number};
use crate::lang::syntax::builder::{Extra, memoise_failures, one_operator_of};
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::operators::Relation;
use crate::source::Span;

/// ```text
/// call = name "(" [expressions] ")"
/// ```
pub(super) fn call<'a>(
    tree: Tree<'a>,
    expression: impl Parser<'a, Input<'a>, Expression<'a>, Extra> + Clone,
) -> impl Parser<'a, Input<'a>, &'a Call<'a>, Extra> + Clone {
    tree.word(Token::Name).then(parenthesised(tree.separated(expression, Token::Comma))).map_with(
        move |(callee, arguments), extra| {
            tree.keep(Call { callee, arguments, span: tree.tokens.cover(extra.span()) })
        },
    )
}

const PRODUCTS: &[(Token, Operator)] =
    &[(Token::Star, Operator::MULTIPLY), (Token::Slash, Operator::DIVIDE)];
const SUMS: &[(Token, Operator)] =
    &[(Token::Plus, Operator::ADD), (Token::Minus, Operator::SUBTRACT)];
const COMPARISONS: &[(Token, Operator)] = &[
    (Token::Equal, Operator::Compare(Relation::Equal)),
    (Token::NotEqual, Operator::Compare(Relation::NotEqual)),
    (Token::Less, Operator::Compare(Relation::Less)),
    (Token::LessOrEqual, Operator::Compare(Relation::LessOrEqual)),
    (Token::Greater, Operator::Compare(Relation::Greater)),
    (Token::GreaterOrEqual, Operator::Compare(Relation::GreaterOrEqual)),
];

/// ```text
/// expression = { prefix } atom { operator { prefix } atom }
/// ```
/// chumsky's `pratt` implements Pratt parsing from a table of operators. A higher number binds more
/// tightly, and `left` makes an operator left-associative.
pub(super) fn expression<'a>(tree: Tree<'a>) -> Rule<'a, Expression<'a>> {
    let unary = move |(operator, span): (Prefix, Span), operand: Expression<'a>| Expression {
        kind: ExpressionKind::Prefix(operator, tree.keep(operand)),
        span: span.to(operand.span),
    };
    let binary = move |left: Expression<'a>, operator, right: Expression<'a>| Expression {
        kind: ExpressionKind::Binary(operator, tree.keep([left, right])),
        span: left.span.to(right.span),
    };
    let level = |precedence, operators| {
        infix(left(precedence), one_operator_of(operators), move |left, operator, right, _| {
            binary(left, operator, right)
        })
    };
    let prefixes = choice([
        tree.symbol(Token::Plus, Prefix::Plus),
        tree.symbol(Token::Minus, Prefix::Minus),
        tree.symbol(Token::Not, Prefix::Not),
    ]);
    recursive(|expression| {
        memoise_failures(atom(tree, expression.boxed())).pratt((
            prefix(6, prefixes, move |operator, operand, _| unary(operator, operand)),
            level(5, PRODUCTS),
            level(4, SUMS),
            level(3, COMPARISONS),
            level(2, &[(Token::And, Operator::And)]),
            level(1, &[(Token::Or, Operator::Or)]),
        ))
    })
    .boxed()
}

/// ```text
/// atom = call | name | literal | "(" expression ")"
/// ```
fn atom<'a>(tree: Tree<'a>, expression: Rule<'a, Expression<'a>>) -> Rule<'a, Expression<'a>> {
    choice((
        call(tree, expression.clone()).map(ExpressionKind::Call),
        tree.word(Token::Name).map(ExpressionKind::Name),
        literal(tree).map(ExpressionKind::Literal),
        expression
            .delimited_by(just(Token::Open), just(Token::Close))
            .map(move |inner| ExpressionKind::Parentheses(tree.keep(inner))),
    ))
    .map_with(move |kind, extra| Expression { kind, span: tree.tokens.cover(extra.span()) })
    .labelled(Construct::Expression)
    .boxed()
}

/// Parses a literal. The lexer has validated these tokens, so the default values are never used.
fn literal<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, Literal<'a>, Extra> + Clone {
    let number =
        |token: Name| match literals::number(token.text.as_bytes()).unwrap_or(Number::Int(0)) {
            Number::Int(value) => Literal::Int(value),
            Number::Float(value) => Literal::Float(value),
        };
    let string = move |token: Name| {
        Literal::String(
            tree.list(literals::string(token.span.of(tree.tokens.text)).unwrap_or_default()),
        )
    };
    choice((
        tree.word(Token::Number).map(number),
        tree.word(Token::String).map(string),
        just(Token::True).to(Literal::Bool(true)),
        just(Token::False).to(Literal::Bool(false)),
    ))
}
