//! The grammar, with one function for each rule.
//!
//! A chumsky parser is a value that is built from smaller parsers. The input here is a slice of
//! token kinds, so chumsky's spans are ranges of tokens. `Tokens::cover` converts them to bytes.

mod bits_statements;

use chumsky::error::{Error, LabelError};
use chumsky::pratt::{self, Associativity, infix, left, none, postfix, prefix, right};
use chumsky::prelude::*;
use smallvec::SmallVec;

use crate::lang::calc::Dialect;
use crate::lang::calc::ast::{
    Bounds, Expression, ExpressionKind, Operator, Prefix, Statement, Type,
};
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::builder::{TreeBuilder, memoise_failures};
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::nesting;
use crate::lang::syntax::operators::Relation;
use crate::source::Span;
use bits_statements::bits_statement;

type Input<'a> = &'a [Token];
type Builder<'a> = TreeBuilder<'a, Token>;
type Node<'a> = &'a Expression<'a>;

/// A parser of tokens with output `O` and error type `E`, which can be cloned for use in several
/// places. Rust has no trait aliases, so this empty trait is implemented for all such parsers.
pub(super) trait Rule<'a, O, E: RuleError<'a>>:
    Parser<'a, Input<'a>, O, extra::Err<E>> + Clone
{
}

impl<'a, O, E: RuleError<'a>, P: Parser<'a, Input<'a>, O, extra::Err<E>> + Clone> Rule<'a, O, E>
    for P
{
}

/// The error type of a rule. chumsky builds an error at every alternative that does not match, even
/// in a valid program. The text is therefore parsed with `EmptyErr`, which costs nothing. Only a
/// statement whose error will be shown is parsed again, with `Expectation`.
pub(super) trait RuleError<'a>:
    Error<'a, Input<'a>> + LabelError<'a, Input<'a>, Construct> + 'a
{
}

impl RuleError<'_> for EmptyErr {}
impl RuleError<'_> for Expectation {}

const ENDS: [Token; 2] = [Token::LineEnd, Token::Semicolon];

/// ```text
/// program = { [ statement ] ( line_end | ";" ) }
/// ```
/// After a syntax error, `recover_with` records the error and resumes at the end of the statement.
/// `rewind` requires that end without consuming it, so the whole of `1 2` is one invalid statement.
pub(super) fn program<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    dialect: Dialect,
) -> impl Rule<'a, Vec<Statement<'a>>, E> {
    // The two statement rules have different types, and `boxed` converts them to the same type.
    let statement =
        if dialect.is_bits { bits_statement(tree).boxed() } else { statement(tree).boxed() };
    nesting_limit(tree)
        .ignore_then(statement)
        .then_ignore(one_of(ENDS).rewind())
        .recover_with(via_parser(invalid_statement(tree)))
        .separated_by(one_of(ENDS).repeated().at_least(1))
        .allow_leading()
        .allow_trailing()
        .collect()
}

/// ```text
/// statement = name "=" expression | expression
/// ```
fn statement<'a, E: RuleError<'a>>(tree: Builder<'a>) -> impl Rule<'a, Statement<'a>, E> {
    let expression = expression(tree);
    let assignment = group((token(tree, Token::Name), just(Token::Equals), expression.clone()))
        .map(|(name, _, value)| Statement::Assign { name, value });
    assignment.or(expression.map(Statement::Print))
}

/// Parses an expression of AdvCalc++ or AdvCalc.
/// ```text
/// expression = operand { operator operand }
/// ```
/// `recursive` passes in the rule that is being defined, so an operand can contain an expression.
/// `pratt` takes a table of operators, in which a higher number means a higher precedence.
/// `memoise_failures` keeps `pratt` from taking exponential time to retry an invalid operand.
fn expression<'a, E: RuleError<'a>>(tree: Builder<'a>) -> impl Rule<'a, Node<'a>, E> {
    recursive(|expression| {
        memoise_failures(operand(tree, expression.clone(), expression)).pratt((
            level(tree, left(4), product()),
            level(tree, left(3), sum()),
            level(tree, left(2), and()),
            level(tree, left(1), or()),
        ))
    })
}

/// ```text
/// expression = operations [ "?" expression ":" expression ]
/// operations = term { operator term }
/// term       = { prefix | "(" type ")" } operand { slice | "as" type }
/// ```
/// `?:` is not in `pratt`'s table, because `pratt` parses an operator before it compares
/// precedences. It would parse the middle operand once per level, so nested `?:` would take
/// exponential time.
fn bits_expression<'a, E: RuleError<'a>>(tree: Builder<'a>) -> impl Rule<'a, Node<'a>, E> {
    recursive(|expression| {
        let c_type = type_words(tree, true);
        let c_cast = c_type.clone().delimited_by(just(Token::Open), just(Token::Close));
        let rust_cast = just(Token::As).ignore_then(type_words(tree, false));
        let lone_type = c_type
            .then_ignore(just(Token::Close).rewind())
            .map_with(move |ty, extra| node(tree, ExpressionKind::Type(ty), extra.span()));
        let operand = operand(tree, expression.clone(), expression.clone().or(lone_type));
        let operations = memoise_failures(operand).pratt((
            postfix(
                14,
                memoise_failures(slice(tree, expression.clone())),
                move |operand, bounds, extra| {
                    node(tree, ExpressionKind::Slice { operand, bounds }, extra.span())
                },
            ),
            prefix(13, c_cast, move |ty, operand, extra| {
                node(tree, ExpressionKind::Cast(ty, operand), extra.span())
            }),
            level(tree, right(12), power()),
            prefix(11, prefix_operator(), move |operator, operand, extra| {
                node(tree, ExpressionKind::Prefix(operator, operand), extra.span())
            }),
            postfix(10, rust_cast, move |operand, ty, extra| {
                node(tree, ExpressionKind::Cast(ty, operand), extra.span())
            }),
            level(tree, left(9), product()),
            level(tree, left(8), sum()),
            level(tree, left(7), shift()),
            level(tree, left(6), and()),
            level(tree, left(5), xor()),
            level(tree, left(4), or()),
            // `none` makes `a < b < c` a syntax error.
            level(tree, none(3), comparison()),
            level(tree, left(2), just(Token::DoubleAmpersand).to(Operator::LogicalAnd)),
            level(tree, left(1), just(Token::DoubleBar).to(Operator::LogicalOr)),
        ));
        let if_true = expression.clone().delimited_by(just(Token::Question), just(Token::Colon));
        let arms = if_true.then(expression);
        operations.then(arms.or_not()).map_with(move |(condition, arms), extra| {
            let Some((if_true, if_false)) = arms else { return condition };
            node(tree, ExpressionKind::Conditional { condition, if_true, if_false }, extra.span())
        })
    })
}

/// Returns one row of a `pratt` table, for the binary operators of one precedence level.
fn level<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    binding: Associativity,
    operator: impl Rule<'a, Operator, E>,
) -> impl pratt::Operator<'a, Input<'a>, Node<'a>, extra::Err<E>> + Clone {
    infix(binding, operator, move |left, operator, right, _| binary(tree, left, operator, right))
}

/// ```text
/// operand = name [ "(" [ argument { "," argument } ] ")" ] | number | "(" expression ")"
/// ```
/// The rule accepts a call of any name with any number of arguments, because the checker explains
/// those errors better. The label lets `syntax_errors` see that an operand was expected.
fn operand<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    expression: impl Rule<'a, Node<'a>, E>,
    argument: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, Node<'a>, E> {
    use ExpressionKind::{Call, Name, Number, Parentheses};
    let arguments = argument
        .separated_by(just(Token::Comma))
        .collect::<SmallVec<[_; 2]>>()
        .map(move |arguments| &*tree.arena.alloc_slice_copy(&arguments))
        .delimited_by(just(Token::Open), just(Token::Close));
    let name_or_call = token(tree, Token::Name).then(arguments.or_not());
    choice((
        name_or_call.map_with(move |(name, arguments), extra| match arguments {
            Some(arguments) => node(tree, Call { name, arguments }, extra.span()),
            None => tree.keep(Expression { kind: Name, span: name }),
        }),
        just(Token::Number).map_with(move |_, extra| node(tree, Number, extra.span())),
        expression
            .delimited_by(just(Token::Open), just(Token::Close))
            .map_with(move |inner, extra| node(tree, Parentheses(inner), extra.span())),
    ))
    .labelled(Construct::Expression)
}

/// ```text
/// slice = "[" expression [ ":" expression ] "]"
/// ```
/// This colon has its own token kind, so that the nesting check does not match it with a `?`.
fn slice<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    bound: impl Rule<'a, Node<'a>, E>,
) -> impl Rule<'a, &'a Bounds<'a>, E> {
    let low = just(Token::Through).ignore_then(bound.clone());
    bound
        .then(low.or_not())
        .delimited_by(just(Token::OpenSquare), just(Token::CloseSquare))
        .map(move |(high, low)| tree.keep(Bounds { high, low }))
}

/// `type = type_word { type_word }`
fn type_words<'a, E: RuleError<'a>>(
    tree: Builder<'a>,
    is_c: bool,
) -> impl Rule<'a, &'a Type<'a>, E> {
    let words = token(tree, Token::TypeWord).repeated().at_least(1).collect();
    words.map(move |words| tree.keep(Type { words: tree.list(words), is_c }))
}

/// `prefix = "-" | "~" | "!"`
fn prefix_operator<'a, E: RuleError<'a>>() -> impl Rule<'a, Prefix, E> {
    use Prefix::{Complement, Negate, Not};
    select! { Token::Minus => Negate, Token::Tilde => Complement, Token::Bang => Not }
}

/// `power = "**"`
fn power<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::DoubleStar).to(Operator::Power)
}

/// `product = "*" | "/" | "%"`
fn product<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    use Operator::{Divide, Multiply, Remainder};
    select! { Token::Star => Multiply, Token::Slash => Divide, Token::Percent => Remainder }
}

/// `sum = "+" | "-"`
fn sum<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    select! { Token::Plus => Operator::Add, Token::Minus => Operator::Subtract }
}

/// `shift = "<<" | ">>"`
fn shift<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    select! { Token::ShiftLeft => Operator::ShiftLeft, Token::ShiftRight => Operator::ShiftRight }
}

/// `and = "&"`
fn and<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Ampersand).to(Operator::And)
}

/// `xor = "^"`
fn xor<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Caret).to(Operator::Xor)
}

/// `or = "|"`
fn or<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
    just(Token::Bar).to(Operator::Or)
}

/// `comparison = "==" | "!=" | "<" | "<=" | ">" | ">="`
fn comparison<'a, E: RuleError<'a>>() -> impl Rule<'a, Operator, E> {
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

/// ```text
/// invalid_statement = token { token }
/// ```
/// This recovery rule consumes all the tokens up to the end of the statement. It first uses
/// `rewind` to look ahead for the name that the statement was meant to assign.
fn invalid_statement<'a, E: RuleError<'a>>(tree: Builder<'a>) -> impl Rule<'a, Statement<'a>, E> {
    let assigns =
        one_of([Token::Equals, Token::Through]).or(any().ignore_then(just(Token::Updates)));
    let name = token(tree, Token::Name).delimited_by(just(Token::TypeWord).repeated(), assigns);
    let name = name.rewind().or_not();
    name.then(none_of(ENDS).repeated().at_least(1).to_span())
        .map(move |(name, tokens)| Statement::Invalid { name, span: tree.tokens.cover(tokens) })
}

/// Fails if the next statement is nested too deeply to be parsed. Consumes no tokens.
fn nesting_limit<'a, E: RuleError<'a>>(
    Builder { tokens, .. }: Builder<'a>,
) -> impl Rule<'a, SimpleSpan, E> {
    empty().to_span().filter(move |&SimpleSpan { start, .. }| {
        let length = tokens.kinds[start..].iter().take_while(|kind| !ENDS.contains(kind)).count();
        // Nearly every statement is too short to reach the limit, so it can skip the full check.
        length <= nesting::MAX_DEPTH || nesting::check(tokens.roles(start..start + length)).is_ok()
    })
}

/// Parses one token of the given kind, and outputs its span in the text.
fn token<'a, E: RuleError<'a>>(tree: Builder<'a>, kind: Token) -> impl Rule<'a, Span, E> + Copy {
    just(kind).to_span().map(move |tokens| tree.tokens.cover(tokens))
}

/// Allocates a node in the arena, with a span that covers `tokens`.
fn node<'a>(tree: Builder<'a>, kind: ExpressionKind<'a>, tokens: SimpleSpan) -> Node<'a> {
    tree.keep(Expression { kind, span: tree.tokens.cover(tokens) })
}

fn binary<'a>(tree: Builder<'a>, left: Node<'a>, operator: Operator, right: Node<'a>) -> Node<'a> {
    let kind = ExpressionKind::Binary(operator, left, right);
    tree.keep(Expression { kind, span: left.span.to(right.span) })
}
