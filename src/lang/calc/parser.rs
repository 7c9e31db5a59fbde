//! The grammar, written once and generic over chumsky's error type. Every line is parsed with
//! errors that cost nothing; only a line that is reported is parsed again to find where it fails.

use chumsky::error::{Cheap, Error};
use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use super::Dialect;
use super::ast::{Line, Lines, Node, NodeKind, Operator};
use super::lexer::{Token, lex};
use crate::lang::syntax::nesting;
use crate::lang::syntax::tokens::Tokens;
use crate::parallel::Cores;
use crate::source::Span;

/// The parser's state. It appends nodes here and returns nothing but spans.
struct Arena<'a> {
    tokens: &'a Tokens<'a, Token>,
    /// The index in `tokens` of the line's first token.
    first: usize,
    nodes: Vec<Node>,
}

type Extra<'a, E> = extra::Full<E, SimpleState<Arena<'a>>, ()>;
type Context<'a, 'parse, E> = MapExtra<'a, 'parse, &'a [Token], Extra<'a, E>>;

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

/// ```text
/// expression = atom { operator atom }        from loosest to tightest:  |   &   + -   * / %
/// atom       = number | name [ "(" [ expression { "," expression } ] ")" ] | "(" expression ")"
/// ```
/// Any name may be called with any number of arguments; the checker words those faults better.
fn expression<'a, E: Error<'a, &'a [Token]> + 'a>()
-> impl Parser<'a, &'a [Token], (), Extra<'a, E>> + Clone {
    recursive(|expression| {
        // With `count`, chumsky would skip the callbacks that add the arguments' nodes.
        let arguments = expression.clone().separated_by(just(Token::Comma)).collect::<Vec<()>>();
        let arguments = arguments.delimited_by(just(Token::Open), just(Token::Close));
        let atom = choice((
            just(Token::Name).ignore_then(arguments.or_not()).map(|arguments| {
                arguments.map_or(NodeKind::Name, |arguments| NodeKind::Call {
                    arguments: arguments.len() as u32,
                })
            }),
            just(Token::Number).map(|_| NodeKind::Number),
            expression
                .delimited_by(just(Token::Open), just(Token::Close))
                .map(|()| NodeKind::Parentheses),
        ));
        // Nodes are appended as they are finished, which is postfix order. So the operands are
        // `()`.
        let apply = |(), (operator, span), (), context: &mut Context<'a, '_, E>| {
            context.state().add(NodeKind::Operator(operator), span)
        };
        let product = select! {
            Token::Star = context => (Operator::Multiply, context.span()),
            Token::Slash = context => (Operator::Divide, context.span()),
            Token::Percent = context => (Operator::Remainder, context.span()),
        };
        let sum = select! {
            Token::Plus = context => (Operator::Add, context.span()),
            Token::Minus = context => (Operator::Subtract, context.span()),
        };
        atom.map_with(add).pratt((
            infix(left(3), sum, apply),
            infix(left(4), product, apply),
            infix(
                left(2),
                select!(Token::Ampersand = context => (Operator::And, context.span())),
                apply,
            ),
            infix(left(1), select!(Token::Bar = context => (Operator::Or, context.span())), apply),
        ))
    })
}

/// ```text
/// line = [ name "=" ] expression
/// ```
/// The output says whether the line assigns.
fn line<'a, E: Error<'a, &'a [Token]> + 'a>() -> impl Parser<'a, &'a [Token], bool, Extra<'a, E>> {
    just(Token::Name)
        .then(just(Token::Equals))
        .or_not()
        .then(expression())
        .map(|(target, ())| target.is_some())
}

/// Small enough for a piece's tokens and tree to stay in the cache.
const PIECE_SIZE: usize = 16 << 10;
const PIECES_PER_BATCH: usize = 32;

/// Cuts the text at line ends.
fn pieces(text: &[u8]) -> Vec<Span> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let cut = (start + PIECE_SIZE).min(text.len());
        let end = memchr::memchr(b'\n', &text[cut..]).map_or(text.len(), |index| cut + index + 1);
        pieces.push(Span::from(start..end));
        start = end;
    }
    pieces
}

/// Hands the text's lines to `consume`, piece by piece and in order. Lines parse independently, so
/// while one batch of pieces is consumed, the other cores parse the next.
pub(super) fn parse(text: &[u8], dialect: Dialect, mut consume: impl FnMut(&Lines) + Send) {
    let pieces = pieces(text);
    let cores = Cores::all_if(pieces.len() > 2);
    cores.within(|| {
        let mut ready: Vec<Lines> = Vec::new();
        for batch in pieces.chunks(PIECES_PER_BATCH) {
            let consume_ready = || ready.iter().for_each(&mut consume);
            let parse_next =
                || cores.map(batch.to_vec(), |piece| parse_piece(text, piece, dialect));
            ready = cores.alongside(consume_ready, parse_next);
        }
        ready.iter().for_each(consume);
    });
}

fn parse_piece(text: &[u8], piece: Span, dialect: Dialect) -> Lines {
    let tokens = &lex(text, piece, dialect);
    let parser = line::<EmptyErr>();
    let mut arena =
        SimpleState(Arena { tokens, first: 0, nodes: Vec::with_capacity(tokens.kinds.len()) });
    // Each line is a parse of its own, so a faulty one needs no recovery.
    let mut lines = Vec::new();
    for kinds in tokens.kinds[..tokens.kinds.len() - 1].split(|&kind| kind == Token::LineEnd) {
        let first = arena.first;
        let first_node = arena.nodes.len() as u32;
        // The guard is skipped for a line that is too short to nest that deep.
        let is_too_deep = kinds.len() > nesting::DEEPEST
            && nesting::check(tokens.roles(first..first + kinds.len())).is_err();
        lines.push(if kinds.is_empty() {
            Line::Blank
        } else if !is_too_deep
            && let Some(assigns) = parser.parse_with_state(kinds, &mut arena).into_output()
        {
            Line::Statement {
                target: assigns.then(|| tokens.span(first)),
                value: first_node..arena.nodes.len() as u32,
            }
        } else {
            let target =
                kinds.starts_with(&[Token::Name, Token::Equals]).then(|| tokens.span(first));
            Line::Faulty {
                target,
                span: tokens.span(first).to(tokens.span(first + kinds.len() - 1)),
            }
        });
        // One more, for the line end.
        arena.first += kinds.len() + 1;
    }
    Lines { nodes: arena.0.nodes, lines }
}

/// The index of the token at which a line stops making sense.
pub(super) fn failure(tokens: &Tokens<Token>) -> usize {
    let mut arena = SimpleState(Arena { tokens, first: 0, nodes: Vec::new() });
    let errors = line::<Cheap>()
        .parse_with_state(&tokens.kinds[..tokens.kinds.len() - 1], &mut arena)
        .into_errors();
    errors.first().map_or(0, |error| error.span().start)
}
