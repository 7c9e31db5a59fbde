//! The grammar of expressions.

use chumsky::pratt::{infix, left, prefix};
use chumsky::prelude::*;

use super::super::ast::*;
use super::super::lexer::Token;
use super::super::literals;
use super::{Input, Rule, Tree, parenthesised, shape};
use crate::lang::syntax::builder::Extra;
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::operators::Relation;
use crate::source::Span;

/// ```text
/// expression = operand { operator operand }
/// operand    = { "+" | "-" | "~" } primary { suffix } [ "=" expression ]
/// ```
/// From tightest to loosest: prefix `+ -`, `**`, `* / %`, `+ -`, `< > <= >=`, `== !=`, `~`, `&&`,
/// `||`. An assignment can start at any operand, so `1 + a = 2` is `1 + (a = 2)`.
pub(super) fn expression<'a>(tree: Tree<'a>) -> Rule<'a, Expression<'a>> {
    let keep = move |expression: Expression<'a>| &*tree.arena.alloc(expression);
    recursive(|expression| {
        let expression: Rule<'a, Expression<'a>> = expression.boxed();
        let suffixed = primary(tree, &expression).foldl_with(
            suffix(tree, &expression).repeated(),
            move |base, suffix, extra| Expression {
                kind: ExpressionKind::Suffix(keep(base), suffix),
                span: tree.tokens.cover(extra.span()),
            },
        );
        let operand = suffixed.then(just(Token::Assign).ignore_then(expression).or_not()).map(
            move |(target, value)| match value {
                Some(value) => Expression {
                    kind: ExpressionKind::Assign(keep(target), keep(value)),
                    span: target.span.to(value.span),
                },
                None => target,
            },
        );
        let unary = move |(operator, span): (Prefix, Span), operand: Expression<'a>| Expression {
            kind: ExpressionKind::Prefix(operator, keep(operand)),
            span: span.to(operand.span),
        };
        let level = |precedence, operators: &[(Token, Operator)]| {
            let symbols: Vec<_> =
                operators.iter().map(|&(token, operator)| just(token).to(operator)).collect();
            infix(
                left(precedence),
                choice(symbols),
                move |left: Expression<'a>, operator, right: Expression<'a>, _| Expression {
                    kind: ExpressionKind::Binary(operator, keep(left), keep(right)),
                    span: left.span.to(right.span),
                },
            )
        };
        let compare = |(token, comparison)| (token, Operator::Compare(comparison));
        let orderings = [
            (Token::Less, Relation::Less),
            (Token::Greater, Relation::Greater),
            (Token::LessOrEqual, Relation::LessOrEqual),
            (Token::GreaterOrEqual, Relation::GreaterOrEqual),
        ];
        operand.boxed().pratt((
            prefix(
                9,
                tree.symbol(Token::Plus, Prefix::Plus).or(tree.symbol(Token::Minus, Prefix::Minus)),
                move |sign, operand, _| unary(sign, operand),
            ),
            infix(
                left(8),
                just(Token::StarStar),
                move |left: Expression<'a>, _, right: Expression<'a>, _| Expression {
                    kind: ExpressionKind::Contract(keep(left), keep(right)),
                    span: left.span.to(right.span),
                },
            ),
            level(
                7,
                &[
                    (Token::Star, Operator::MULTIPLY),
                    (Token::Slash, Operator::DIVIDE),
                    (Token::Percent, Operator::REMAINDER),
                ],
            ),
            level(6, &[(Token::Plus, Operator::ADD), (Token::Minus, Operator::SUBTRACT)]),
            level(5, &orderings.map(compare)),
            level(
                4,
                &[(Token::Equal, Relation::Equal), (Token::NotEqual, Relation::NotEqual)]
                    .map(compare),
            ),
            prefix(3, tree.symbol(Token::Tilde, Prefix::Not), move |not, operand, _| {
                unary(not, operand)
            }),
            level(2, &[(Token::And, Operator::And)]),
            level(1, &[(Token::Or, Operator::Or)]),
        ))
    })
    .boxed()
}

/// ```text
/// primary = integer | real | string { string } | "nullptr" | "input" | name [ "(" [expressions] ")" ]
///         | "(" expression ")" | "[" expressions "]" | ( "objects" | "sizeof" ) "(" expression ")"
/// ```
fn primary<'a>(tree: Tree<'a>, expression: &Rule<'a, Expression<'a>>) -> Rule<'a, Expression<'a>> {
    let expressions = tree.separated(expression.clone(), Token::Comma);
    let operand = parenthesised(expression.clone()).map(move |inner| &*tree.arena.alloc(inner));
    let arguments = parenthesised(expressions.clone().or_not().map(Option::unwrap_or_default));
    choice((
        tree.word(Token::Name).then(arguments.or_not()).map(|(name, arguments)| {
            arguments.map_or(ExpressionKind::Name(name), |arguments| {
                ExpressionKind::Call(name, arguments)
            })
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

/// The lexer has made sure that the numbers are in range.
fn literal<'a>(tree: Tree<'a>) -> impl Parser<'a, Input<'a>, ExpressionKind<'a>, Extra> + Clone {
    let strings = just(Token::String).repeated().at_least(1).map_with(move |(), extra| {
        let (tokens, mut bytes): (SimpleSpan, _) = (extra.span(), Vec::new());
        tokens
            .into_range()
            .for_each(|index| literals::append_string(tree.tokens.word(index), &mut bytes));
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
/// suffix = "[" expression "]" | "@" "(" expressions ")" | "?"
///        | "." ( "capacity" | "rank" | "dims" | "dim" "(" expression ")" | "reshape" "(" shape ")" )
/// ```
fn suffix<'a>(tree: Tree<'a>, expression: &Rule<'a, Expression<'a>>) -> Rule<'a, Suffix<'a>> {
    let operand = expression.clone().map(move |inner| &*tree.arena.alloc(inner));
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
