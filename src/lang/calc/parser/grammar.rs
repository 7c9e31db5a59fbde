//! The grammar, written once and generic over chumsky's error type.

use chumsky::error::Error;
use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use crate::lang::calc::Dialect;
use crate::lang::calc::ast::{Fork, Node, NodeKind, Operator, Prefix};
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::operators::Relation;
use crate::lang::syntax::tokens::Tokens;

/// The parser's state. It appends nodes here and returns nothing but spans.
pub(super) struct Arena<'a> {
    pub tokens: &'a Tokens<'a, Token>,
    /// The index in `tokens` of the statement's first token.
    pub first: usize,
    pub nodes: Vec<Node>,
}

type Extra<'a, E> = extra::Full<E, SimpleState<Arena<'a>>, ()>;
type Context<'a, 'parse, E> = MapExtra<'a, 'parse, &'a [Token], Extra<'a, E>>;

/// Nodes are appended as they are finished, which is postfix order. So a rule's output is `()`.
pub(super) type Rule<'a, E> = Boxed<'a, 'a, &'a [Token], (), Extra<'a, E>>;

impl Arena<'_> {
    fn add(&mut self, kind: NodeKind, tokens: SimpleSpan) {
        let span = self.tokens.cover((self.first + tokens.start..self.first + tokens.end).into());
        self.nodes.push(Node { kind, span });
    }
}

fn add<'a, E: Error<'a, &'a [Token]>>(kind: NodeKind, context: &mut Context<'a, '_, E>) {
    let span = context.span();
    context.state().add(kind, span);
}

/// Follows the nodes of its right operand.
fn add_operator<'a, E: Error<'a, &'a [Token]>>(
    ((operator, span), ()): ((Operator, SimpleSpan), ()),
    context: &mut Context<'a, '_, E>,
) {
    context.state().add(NodeKind::Operator(operator), span);
}

const PRODUCTS: &[(Token, Operator)] = &[
    (Token::Star, Operator::Multiply),
    (Token::Slash, Operator::Divide),
    (Token::Percent, Operator::Remainder),
];
const SUMS: &[(Token, Operator)] =
    &[(Token::Plus, Operator::Add), (Token::Minus, Operator::Subtract)];
const AND: &[(Token, Operator)] = &[(Token::Ampersand, Operator::And)];
const OR: &[(Token, Operator)] = &[(Token::Bar, Operator::Or)];

const SHIFTS: &[(Token, Operator)] =
    &[(Token::ShiftLeft, Operator::ShiftLeft), (Token::ShiftRight, Operator::ShiftRight)];
const XOR: &[(Token, Operator)] = &[(Token::Caret, Operator::Xor)];
/// In `bits`, from the tightest to the loosest. Each can also update a variable.
const ARITHMETIC: [&[(Token, Operator)]; 6] = [PRODUCTS, SUMS, SHIFTS, AND, XOR, OR];
const PREFIXES: &[(Token, Prefix)] = &[
    (Token::Minus, Prefix::Negate),
    (Token::Tilde, Prefix::Complement),
    (Token::Bang, Prefix::Not),
];
const COMPARISONS: &[(Token, Operator)] = &[
    (Token::Equal, Operator::Compare(Relation::Equal)),
    (Token::NotEqual, Operator::Compare(Relation::NotEqual)),
    (Token::Less, Operator::Compare(Relation::Less)),
    (Token::LessOrEqual, Operator::Compare(Relation::LessOrEqual)),
    (Token::Greater, Operator::Compare(Relation::Greater)),
    (Token::GreaterOrEqual, Operator::Compare(Relation::GreaterOrEqual)),
];

/// ```text
/// statement = [ name [ operator ] "=" ] expression
/// ```
pub(super) fn statement<'a, E: Error<'a, &'a [Token]> + 'a>(dialect: Dialect) -> Rule<'a, E> {
    let target = just(Token::Name).then(just(Token::Equals)).or_not();
    if !dialect.is_bits {
        return target.ignore_then(course_expression()).boxed();
    }
    // `x += 1` gets the nodes of `x = x + 1`.
    let operator = choice(ARITHMETIC.map(one_of_table));
    let update = just(Token::Name)
        .ignore_then(operator)
        .then_ignore(just(Token::Updates))
        .map_with(|operator, context: &mut Context<'a, '_, E>| {
            context.state().add(NodeKind::Name, (0..1).into());
            operator
        });
    let expression = bits_expression();
    choice((update.then(expression.clone()).map_with(add_operator), target.ignore_then(expression)))
        .boxed()
}

/// ```text
/// expression = atom { operator atom }        from tightest to loosest:  * / %   + -   &   |
/// ```
fn course_expression<'a, E: Error<'a, &'a [Token]> + 'a>()
-> impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone {
    recursive(|expression| {
        [SUMS, AND, OR].into_iter().fold(level(atom(expression), PRODUCTS), level)
    })
}

/// ```text
/// expression = either { "?" expression ":" either }
/// either     = both { "||" both }
/// both       = comparison { "&&" comparison }
/// comparison = arithmetic [ relation arithmetic ]
/// arithmetic = unary { operator unary }      * / %   + -   << >>   &   ^   |
/// ```
fn bits_expression<'a, E: Error<'a, &'a [Token]> + 'a>()
-> impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone {
    let fork = |token, fork| just(token).map(move |_| NodeKind::Fork(fork)).map_with(add);
    let logical = |operand: Rule<'a, E>, token, kind| {
        let rest = fork(token, kind).then(operand.clone()).repeated();
        operand.foldl_with(rest, |(), _, context| add(NodeKind::Logical, context)).boxed()
    };
    recursive(|expression| {
        let arithmetic = ARITHMETIC.into_iter().fold(unary(atom(expression.clone())), level);
        let relation = one_of_table(COMPARISONS).then(arithmetic.clone()).map_with(add_operator);
        let comparison = arithmetic.then(relation.or_not()).map(|_| ()).boxed();
        let both = logical(comparison, Token::DoubleAmpersand, Fork::And);
        let either = logical(both, Token::DoubleBar, Fork::Or);
        let arms = fork(Token::Question, Fork::Then)
            .then(expression)
            .then(fork(Token::Colon, Fork::Otherwise))
            .then(either.clone());
        // A chain groups to the right, so all of its conditionals end with its last operand.
        either.then(arms.repeated().collect::<Vec<_>>()).map_with(|((), chain), context| {
            chain.iter().for_each(|_| add(NodeKind::Conditional, context))
        })
    })
}

/// ```text
/// unary = { prefix } atom { "[" number [ ":" number ] "]" }
/// ```
fn unary<'a, E: Error<'a, &'a [Token]> + 'a>(
    atom: impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone + 'a,
) -> Rule<'a, E> {
    let bound = just(Token::Number).map(|_| NodeKind::Bound).map_with(add);
    let slice = bound
        .then(just(Token::Through).ignore_then(bound).or_not())
        .delimited_by(just(Token::OpenSquare), just(Token::CloseSquare))
        .map(|((), low)| NodeKind::Slice { bounds: 1 + u8::from(low.is_some()) })
        .map_with(add);
    // Without the fold, chumsky would see no use for the slices' outputs, and skip their callbacks.
    let sliced = atom.foldl(slice.repeated(), |(), ()| ());
    let add_prefix = |(prefix, span), (), context: &mut Context<'a, '_, E>| {
        context.state().add(NodeKind::Prefix(prefix), span)
    };
    one_of_table(PREFIXES).repeated().foldr_with(sliced, add_prefix).boxed()
}

/// ```text
/// atom = number | name [ "(" [ expression { "," expression } ] ")" ] | "(" expression ")"
/// ```
/// Any name may be called with any number of arguments; the checker words those faults better.
fn atom<'a, E: Error<'a, &'a [Token]> + 'a>(
    expression: impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone,
) -> impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone {
    // With `count`, chumsky would skip the callbacks that add the arguments' nodes.
    let arguments = expression.clone().separated_by(just(Token::Comma)).collect::<Vec<()>>();
    let arguments = arguments.delimited_by(just(Token::Open), just(Token::Close));
    choice((
        just(Token::Name).ignore_then(arguments.or_not()).map(|arguments| {
            arguments.map_or(NodeKind::Name, |arguments| NodeKind::Call {
                arguments: arguments.len() as u32,
            })
        }),
        just(Token::Number).map(|_| NodeKind::Number),
        expression
            .delimited_by(just(Token::Open), just(Token::Close))
            .map(|()| NodeKind::Parentheses),
    ))
    .map_with(add)
}

/// One level of operators, which group to the left.
///
/// chumsky's `pratt` would be shorter. But each looser level parses an operator again, and an
/// operand that has failed. That would repeat the marks of forks, and take exponential time.
fn level<'a, E: Error<'a, &'a [Token]> + 'a>(
    operand: impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone + 'a,
    operators: &'static [(Token, Operator)],
) -> Rule<'a, E> {
    let operation = one_of_table(operators).then(operand.clone());
    operand
        .foldl_with(operation.repeated(), |(), operation, context| add_operator(operation, context))
        .boxed()
}

/// One of these tokens, as its meaning and its place.
fn one_of_table<'a, E: Error<'a, &'a [Token]> + 'a, Meaning: Copy>(
    table: &'static [(Token, Meaning)],
) -> impl Parser<'a, &'a [Token], (Meaning, SimpleSpan), Extra<'a, E>> + Copy {
    chumsky::primitive::select(move |token, context: &mut Context<'a, '_, E>| {
        let &(_, meaning) = table.iter().find(|(kind, _)| *kind == token)?;
        Some((meaning, context.span()))
    })
}
