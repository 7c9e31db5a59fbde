//! The grammar of expressions.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::{Input, Rule, Tree, parenthesised};
use crate::lang::ifj20::ast::*;
use crate::lang::ifj20::lexer::Token;
use crate::lang::ifj20::literals::{self, Number};
use crate::lang::syntax::builder::Extra;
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
            &*tree.arena.alloc(Call { callee, arguments, span: tree.tokens.cover(extra.span()) })
        },
    )
}

/// ```text
/// expression = unary { operator unary }     loosest first:  ||   &&   comparisons   + -   * /
/// unary      = { "+" | "-" | "!" } ( literal | call | name | "(" expression ")" )
/// ```
pub(super) fn expression<'a>(tree: Tree<'a>) -> Rule<'a, Expression<'a>> {
    recursive(|expression| {
        let atom = choice((
            call(tree, expression.clone()).map(ExpressionKind::Call),
            tree.word(Token::Name).map(ExpressionKind::Name),
            literal(tree).map(ExpressionKind::Literal),
            expression
                .delimited_by(just(Token::Open), just(Token::Close))
                .map(move |inner| ExpressionKind::Parentheses(tree.arena.alloc(inner))),
        ))
        .map_with(move |kind, extra| Expression { kind, span: tree.tokens.cover(extra.span()) })
        .labelled(Construct::Expression);
        let unary = move |(operator, span): (Prefix, Span), operand: Expression<'a>| Expression {
            kind: ExpressionKind::Prefix(operator, tree.arena.alloc(operand)),
            span: span.to(operand.span),
        };
        let binary = move |left: Expression<'a>, operator, right: Expression<'a>| Expression {
            kind: ExpressionKind::Binary(operator, tree.arena.alloc([left, right])),
            span: left.span.to(right.span),
        };
        let level = |precedence, operators: &[(Token, Operator)]| {
            let symbols: Vec<_> =
                operators.iter().map(|&(token, operator)| tree.symbol(token, operator)).collect();
            infix(left(precedence), choice(symbols), move |left, (operator, _), right, _| {
                binary(left, operator, right)
            })
        };
        let comparisons = [
            (Token::Equal, Relation::Equal),
            (Token::NotEqual, Relation::NotEqual),
            (Token::Less, Relation::Less),
            (Token::LessOrEqual, Relation::LessOrEqual),
            (Token::Greater, Relation::Greater),
            (Token::GreaterOrEqual, Relation::GreaterOrEqual),
        ];
        let prefixes = [
            tree.symbol(Token::Plus, Prefix::Plus),
            tree.symbol(Token::Minus, Prefix::Minus),
            tree.symbol(Token::Not, Prefix::Not),
        ];
        atom.boxed().pratt((
            prefix(6, choice(prefixes), move |operator, operand, _| unary(operator, operand)),
            level(5, &[(Token::Star, Operator::MULTIPLY), (Token::Slash, Operator::DIVIDE)]),
            level(4, &[(Token::Plus, Operator::ADD), (Token::Minus, Operator::SUBTRACT)]),
            level(
                3,
                &comparisons.map(|(token, comparison)| (token, Operator::Compare(comparison))),
            ),
            level(2, &[(Token::And, Operator::And)]),
            level(1, &[(Token::Or, Operator::Or)]),
        ))
    })
    .boxed()
}

/// The lexer has made sure that these tokens are well-formed.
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
