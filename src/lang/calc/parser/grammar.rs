//! The grammar, with one function for each rule.
//!
//! A chumsky parser is a value that is built from smaller ones. Its input here is a slice of token
//! kinds, so its spans count tokens, and [`Tokens::cover`](crate::lang::syntax::tokens::Tokens::cover)
//! turns them into spans of the text.

use chumsky::error::{Error, LabelError};
use chumsky::pratt::{infix, left, none, postfix, prefix};
use chumsky::prelude::*;
use smallvec::SmallVec;

use crate::lang::calc::Dialect;
use crate::lang::calc::ast::{Expression, ExpressionKind, Operator, Prefix, Statement};
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::builder::{TreeBuilder, failing_once};
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting;
use crate::lang::syntax::operators::Relation;
use crate::source::Span;

type Tree<'a> = TreeBuilder<'a, Token>;
type Node<'a> = &'a Expression<'a>;

/// A short name for what every rule is: a parser of tokens that can be used in several places.
pub(super) trait Rule<'a, Output, E: SyntaxError<'a>>:
    Parser<'a, &'a [Token], Output, extra::Err<E>> + Clone + 'a
{
}

impl<'a, Output, E: SyntaxError<'a>, P> Rule<'a, Output, E> for P where
    P: Parser<'a, &'a [Token], Output, extra::Err<E>> + Clone + 'a
{
}

/// chumsky builds an error at every alternative that does not match, even in a valid program. So the
/// rules take any type of error, and a text is first parsed with one that holds nothing.
pub(super) trait SyntaxError<'a>:
    Error<'a, &'a [Token]> + LabelError<'a, &'a [Token], Construct> + 'a
{
}

impl SyntaxError<'_> for EmptyErr {}
impl SyntaxError<'_> for Expectation {}

const ENDS: [Token; 2] = [Token::LineEnd, Token::Semicolon];

/// ```text
/// program = { [ statement ] ( line_end | ";" ) }
/// ```
/// After a syntax error, `recover_with` records it and goes on at the end of that statement.
pub(super) fn program<'a, E: SyntaxError<'a>>(
    tree: Tree<'a>,
    dialect: Dialect,
) -> impl Rule<'a, Vec<Statement<'a>>, E> {
    nesting_limit(tree)
        .ignore_then(statement(tree, dialect))
        .then_ignore(one_of(ENDS).rewind())
        .recover_with(via_parser(invalid_statement(tree)))
        .separated_by(one_of(ENDS).repeated().at_least(1))
        .allow_leading()
        .allow_trailing()
        .collect()
}

/// ```text
/// statement = name "=" expression | name operator "=" expression | expression
/// ```
/// Only in `bits` does the lexer make the token for the `=` of `+=`.
fn statement<'a, E: SyntaxError<'a>>(
    tree: Tree<'a>,
    dialect: Dialect,
) -> impl Rule<'a, Statement<'a>, E> {
    // The two functions return different types, which `boxed` hides.
    let expression =
        if dialect.is_bits { bits_expression(tree).boxed() } else { expression(tree).boxed() };
    let name = token(tree, Token::Name);
    let assignment = name
        .then_ignore(just(Token::Equals))
        .then(expression.clone())
        .map(|(name, value)| Statement::Assign { name, value });
    let operator = choice((product(), sum(), shift(), and(), xor(), or()));
    let update = group((name, operator.then_ignore(just(Token::Updates)), expression.clone())).map(
        move |(name, operator, right)| {
            let old_value = node(tree, ExpressionKind::Name, name);
            Statement::Assign { name, value: binary(tree, old_value, operator, right) }
        },
    );
    choice((assignment, update, expression.map(Statement::Print)))
}

/// The expressions of AdvCalc++ and AdvCalc.
/// ```text
/// expression = operand { operator operand }
/// ```
/// `pratt` takes a table of the operators, in which a higher number binds more tightly.
fn expression<'a, E: SyntaxError<'a>>(tree: Tree<'a>) -> impl Rule<'a, Node<'a>, E> {
    recursive(|expression| {
        failing_once(operand(tree, expression)).pratt((
            infix(left(4), product(), move |lhs, operator, rhs, _| {
                binary(tree, lhs, operator, rhs)
            }),
            infix(left(3), sum(), move |lhs, operator, rhs, _| binary(tree, lhs, operator, rhs)),
            infix(left(2), and(), move |lhs, operator, rhs, _| binary(tree, lhs, operator, rhs)),
            infix(left(1), or(), move |lhs, operator, rhs, _| binary(tree, lhs, operator, rhs)),
        ))
    })
}

/// ```text
/// expression = operations [ "?" expression ":" expression ]
/// operations = { prefix } operand { slice } { operator { prefix } operand { slice } }
/// ```
/// `?:` is not in the table, because `pratt` parses an operator before it compares precedences. It
/// would parse the middle operand once for each level, which takes exponential time if they nest.
fn bits_expression<'a, E: SyntaxError<'a>>(tree: Tree<'a>) -> impl Rule<'a, Node<'a>, E> {
    let level = move |associativity, operator: Boxed<'a, 'a, _, _, _>| {
        infix(associativity, operator, move |lhs, operator, rhs, _| {
            binary(tree, lhs, operator, rhs)
        })
    };
    recursive(|expression| {
        let operations = failing_once(operand(tree, expression.clone())).pratt((
            postfix(11, slice(tree), move |operand, (high, low), extra| {
                node(
                    tree,
                    ExpressionKind::Slice { operand, high, low },
                    tree.tokens.cover(extra.span()),
                )
            }),
            prefix(10, prefix_operator(), move |operator, operand, extra| {
                node(
                    tree,
                    ExpressionKind::Prefix(operator, operand),
                    tree.tokens.cover(extra.span()),
                )
            }),
            level(left(9), product().boxed()),
            level(left(8), sum().boxed()),
            level(left(7), shift().boxed()),
            level(left(6), and().boxed()),
            level(left(5), xor().boxed()),
            level(left(4), or().boxed()),
            // `none` makes `a < b < c` a syntax error.
            level(none(3), comparison().boxed()),
            level(left(2), just(Token::DoubleAmpersand).to(Operator::LogicalAnd).boxed()),
            level(left(1), just(Token::DoubleBar).to(Operator::LogicalOr).boxed()),
        ));
        let if_true = expression.clone().delimited_by(just(Token::Question), just(Token::Colon));
        operations.then(if_true.then(expression).or_not()).map(move |(condition, arms)| {
            let Some((if_true, if_false)) = arms else { return condition };
            let kind = ExpressionKind::Conditional { condition, if_true, if_false };
            node(tree, kind, condition.span.to(if_false.span))
        })
    })
}

/// ```text
/// operand = name [ "(" [ expression { "," expression } ] ")" ] | number | "(" expression ")"
/// ```
/// Any name may be called with any number of arguments, since the checker explains those errors
/// better. The label tells `syntax_errors` that an operand, and not an operator, was expected.
fn operand<'a, E: SyntaxError<'a>>(
    tree: Tree<'a>,
    expression: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, Node<'a>, E> {
    let arguments = expression
        .clone()
        .separated_by(just(Token::Comma))
        .collect::<SmallVec<[_; 2]>>()
        .map(move |arguments| &*tree.arena.alloc_slice_copy(&arguments))
        .delimited_by(just(Token::Open), just(Token::Close));
    let name_or_call = token(tree, Token::Name).then(arguments.or_not()).map_with(
        move |(name, arguments), extra| match arguments {
            Some(arguments) => node(
                tree,
                ExpressionKind::Call { name, arguments },
                tree.tokens.cover(extra.span()),
            ),
            None => node(tree, ExpressionKind::Name, name),
        },
    );
    let number =
        token(tree, Token::Number).map(move |span| node(tree, ExpressionKind::Number, span));
    let parentheses = expression.delimited_by(just(Token::Open), just(Token::Close)).map_with(
        move |inner, extra| {
            node(tree, ExpressionKind::Parentheses(inner), tree.tokens.cover(extra.span()))
        },
    );
    choice((name_or_call, number, parentheses)).labelled(Construct::Expression)
}

/// ```text
/// slice = "[" number [ ":" number ] "]"
/// ```
fn slice<'a, E: SyntaxError<'a>>(tree: Tree<'a>) -> impl Rule<'a, (Span, Span), E> {
    let bound = token(tree, Token::Number);
    bound
        .then(just(Token::Through).ignore_then(bound).or_not())
        .delimited_by(just(Token::OpenSquare), just(Token::CloseSquare))
        .map(|(high, low)| (high, low.unwrap_or(high)))
}

/// ```text
/// prefix = "-" | "~" | "!"
/// ```
fn prefix_operator<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Prefix, E> {
    select! {
        Token::Minus => Prefix::Negate,
        Token::Tilde => Prefix::Complement,
        Token::Bang => Prefix::Not,
    }
}

fn product<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    select! {
        Token::Star => Operator::Multiply,
        Token::Slash => Operator::Divide,
        Token::Percent => Operator::Remainder,
    }
}

fn sum<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    select! { Token::Plus => Operator::Add, Token::Minus => Operator::Subtract }
}

fn shift<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    select! { Token::ShiftLeft => Operator::ShiftLeft, Token::ShiftRight => Operator::ShiftRight }
}

fn and<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Ampersand).to(Operator::And)
}

fn xor<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Caret).to(Operator::Xor)
}

fn or<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Bar).to(Operator::Or)
}

fn comparison<'a, E: SyntaxError<'a>>() -> impl Rule<'a, Operator, E> {
    select! {
        Token::Equal => Relation::Equal,
        Token::NotEqual => Relation::NotEqual,
        Token::Less => Relation::Less,
        Token::LessOrEqual => Relation::LessOrEqual,
        Token::Greater => Relation::Greater,
        Token::GreaterOrEqual => Relation::GreaterOrEqual,
    }
    .map(Operator::Compare)
}

/// Whatever tokens stand before the end of the statement.
fn invalid_statement<'a, E: SyntaxError<'a>>(tree: Tree<'a>) -> impl Rule<'a, Statement<'a>, E> {
    let assigns = just(Token::Equals).or(any().ignore_then(just(Token::Updates)));
    let name = token(tree, Token::Name).then_ignore(assigns);
    name.rewind().or_not().then_ignore(none_of(ENDS).repeated().at_least(1)).map_with(
        move |name, extra| Statement::Invalid { name, span: tree.tokens.cover(extra.span()) },
    )
}

/// Consumes nothing, and fails if the statement that follows is nested too deeply.
fn nesting_limit<'a, E: SyntaxError<'a>>(Tree { tokens, .. }: Tree<'a>) -> impl Rule<'a, (), E> {
    empty()
        .to_span()
        .filter(move |&SimpleSpan { start, .. }| {
            let length =
                tokens.kinds[start..].iter().take_while(|kind| !ENDS.contains(kind)).count();
            // Nearly every statement is too short to reach the limit, and so needs no closer look.
            length <= nesting::DEEPEST
                || nesting::check(tokens.roles(start..start + length)).is_ok()
        })
        .ignored()
}

/// One token of this kind, as its span in the text.
fn token<'a, E: SyntaxError<'a>>(tree: Tree<'a>, kind: Token) -> impl Rule<'a, Span, E> + Copy {
    just(kind).to_span().map(move |tokens| tree.tokens.cover(tokens))
}

fn binary<'a>(tree: Tree<'a>, left: Node<'a>, operator: Operator, right: Node<'a>) -> Node<'a> {
    node(tree, ExpressionKind::Binary(operator, left, right), left.span.to(right.span))
}

fn node<'a>(tree: Tree<'a>, kind: ExpressionKind<'a>, span: Span) -> Node<'a> {
    tree.keep(Expression { kind, span })
}
