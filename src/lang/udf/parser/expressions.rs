//! The grammar rules for expressions. Operator precedence is handled by chumsky's Pratt parser.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::{Input, Rule, Tree, parenthesised, shape};
use crate::lang::syntax::builder::{Extra, memoise_failures, one_operator_of};
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::operators::Relation;
use crate::lang::udf::ast::{Expression, ExpressionKind, Operator, Prefix, Suffix};
use crate::lang::udf::lexer::Token;
use crate::lang::udf::literals;
use crate::source::Span;

const PRODUCTS: &[(Token, Operator)] = &[
    (Token::Star, Operator::MULTIPLY),
    (Token::Slash, Operator::DIVIDE),
    (Token::Percent, Operator::REMAINDER),
];
const SUMS: &[(Token, Operator)] =
    &[(Token::Plus, Operator::ADD), (Token::Minus, Operator::SUBTRACT)];
const ORDERINGS: &[(Token, Operator)] = &[
    (Token::Less, Operator::Compare(Relation::Less)),
    (Token::Greater, Operator::Compare(Relation::Greater)),
    (Token::LessOrEqual, Operator::Compare(Relation::LessOrEqual)),
    (Token::GreaterOrEqual, Operator::Compare(Relation::GreaterOrEqual)),
];
const EQUALITIES: &[(Token, Operator)] = &[
    (Token::Equal, Operator::Compare(Relation::Equal)),
    (Token::NotEqual, Operator::Compare(Relation::NotEqual)),
];

/// ```text
/// expression = { prefix } operand { operator { prefix } operand }
/// ```
/// `pratt` takes a table of operators. Each entry has a precedence (a higher number binds more
/// tightly), a parser for the operator, and a closure that builds the node.
pub(super) fn expression<'a>(tree: Tree<'a>) -> Rule<'a, Expression<'a>> {
    let unary = move |(operator, span): (Prefix, Span), operand: Expression<'a>| Expression {
        kind: ExpressionKind::Prefix(operator, tree.keep(operand)),
        span: span.to(operand.span),
    };
    let binary = move |left: Expression<'a>, operator, right: Expression<'a>| Expression {
        kind: ExpressionKind::Binary(operator, tree.keep(left), tree.keep(right)),
        span: left.span.to(right.span),
    };
    let contract = move |left: Expression<'a>, right: Expression<'a>| Expression {
        kind: ExpressionKind::Contract(tree.keep(left), tree.keep(right)),
        span: left.span.to(right.span),
    };
    // Each binary operator is left-associative. `level` makes one table entry for a group of them.
    let level = |precedence, operators| {
        infix(left(precedence), one_operator_of(operators), move |left, operator, right, _| {
            binary(left, operator, right)
        })
    };
    let sign = tree.symbol(Token::Plus, Prefix::Plus).or(tree.symbol(Token::Minus, Prefix::Minus));
    let not = tree.symbol(Token::Tilde, Prefix::Not);
    recursive(|expression| {
        // Without `memoise_failures`, an error in nested parentheses would take exponential time.
        memoise_failures(operand(tree, &expression.boxed())).pratt((
            prefix(9, sign, move |sign, operand, _| unary(sign, operand)),
            infix(left(8), just(Token::StarStar), move |left, _, right, _| contract(left, right)),
            level(7, PRODUCTS),
            level(6, SUMS),
            level(5, ORDERINGS),
            level(4, EQUALITIES),
            prefix(3, not, move |not, operand, _| unary(not, operand)),
            level(2, &[(Token::And, Operator::And)]),
            level(1, &[(Token::Or, Operator::Or)]),
        ))
    })
    .boxed()
}

/// ```text
/// operand = primary { suffix } [ "=" expression ]
/// ```
/// An assignment can start at any operand, so `1 + a = 2` means `1 + (a = 2)`.
fn operand<'a>(tree: Tree<'a>, expression: &Rule<'a, Expression<'a>>) -> Rule<'a, Expression<'a>> {
    let suffixes = suffix(tree, expression).repeated();
    // A left fold replaces left recursion: in `p[i][j]`, each suffix wraps the node built so far.
    let suffixed = primary(tree, expression).foldl_with(suffixes, move |base, suffix, extra| {
        let kind = ExpressionKind::Suffix(tree.keep(base), suffix);
        Expression { kind, span: tree.tokens.cover(extra.span()) }
    });
    let assigned = just(Token::Assign).ignore_then(expression.clone());
    suffixed
        .then(assigned.or_not())
        .map(move |(target, value)| match value {
            Some(value) => Expression {
                kind: ExpressionKind::Assign(tree.keep(target), tree.keep(value)),
                span: target.span.to(value.span),
            },
            None => target,
        })
        .boxed()
}

/// ```text
/// primary = integer | real | string { string } | "nullptr" | "input"
///         | name [ "(" [expressions] ")" ] | "(" expression ")" | "[" expressions "]"
///         | ( "objects" | "sizeof" ) "(" expression ")"
/// ```
fn primary<'a>(tree: Tree<'a>, expression: &Rule<'a, Expression<'a>>) -> Rule<'a, Expression<'a>> {
    let expressions = tree.separated(expression.clone(), Token::Comma);
    let operand = parenthesised(expression.clone()).map(move |inner| tree.keep(inner));
    let arguments = parenthesised(tree.any_separated(expression.clone(), Token::Comma));
    choice((
        tree.word(Token::Name).then(arguments.or_not()).map(|(name, arguments)| match arguments {
            Some(arguments) => ExpressionKind::Call(name, arguments),
            None => ExpressionKind::Name(name),
        }),
        literal(tree),
        operand.clone().map(ExpressionKind::Parentheses),
        expressions
            .delimited_by(just(Token::OpenBracket), just(Token::CloseBracket))
            .map(ExpressionKind::Tensor),
        just(Token::Objects).ignore_then(operand.clone()).map(ExpressionKind::Objects),
        just(Token::Sizeof).ignore_then(operand).map(ExpressionKind::SizeOf),
    ))
    .map_with(move |kind, extra| Expression { kind, span: tree.tokens.cover(extra.span()) })
    .labelled(Construct::Expression)
    .boxed()
}

/// Parses a literal or `input`. The lexer has already checked that numbers are in range.
fn literal<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, ExpressionKind<'a>, Extra> + Clone {
    let strings = just(Token::String).repeated().at_least(1).map_with(move |(), extra| {
        // Adjacent string literals are concatenated.
        let tokens: SimpleSpan = extra.span();
        let mut bytes = Vec::new();
        for index in tokens.into_range() {
            literals::append_string(tree.tokens.word(index), &mut bytes);
        }
        ExpressionKind::String(tree.list(bytes))
    });
    choice((
        tree.word(Token::Integer).map(|token| {
            ExpressionKind::Int(literals::integer(token.text.as_bytes()).unwrap_or(0))
        }),
        tree.word(Token::Real).map(|token| {
            ExpressionKind::Real(literals::real(token.text.as_bytes()).unwrap_or(0.0))
        }),
        strings,
        just(Token::Nullptr).to(ExpressionKind::Null),
        just(Token::Input).to(ExpressionKind::Input),
    ))
}

/// ```text
/// suffix = "[" expression "]" | "@" "(" expressions ")" | "?" | "." member
/// member = "capacity" | "rank" | "dims" | "dim" "(" expression ")" | "reshape" "(" shape ")"
/// ```
fn suffix<'a>(tree: Tree<'a>, expression: &Rule<'a, Expression<'a>>) -> Rule<'a, Suffix<'a>> {
    let operand = expression.clone().map(move |inner| tree.keep(inner));
    let member = choice((
        just(Token::Capacity).to(Suffix::Capacity),
        just(Token::Rank).to(Suffix::Rank),
        just(Token::Dims).to(Suffix::Dimensions),
        just(Token::Dim).ignore_then(parenthesised(operand.clone())).map(Suffix::Dimension),
        just(Token::Reshape).ignore_then(parenthesised(shape(tree))).map(Suffix::Reshape),
    ));
    choice((
        operand
            .delimited_by(just(Token::OpenBracket), just(Token::CloseBracket))
            .map(Suffix::Index),
        just(Token::At)
            .ignore_then(parenthesised(tree.separated(expression.clone(), Token::Comma)))
            .map(Suffix::Cell),
        just(Token::Question).to(Suffix::Address),
        just(Token::Dot).ignore_then(member),
    ))
    .boxed()
}
