//! The grammar, written once and generic over chumsky's error type.

use chumsky::error::Error;
use chumsky::input::MapExtra;
use chumsky::inspector::SimpleState;
use chumsky::pratt::{infix, left};
use chumsky::prelude::*;

use crate::lang::calc::ast::{Node, NodeKind, Operator};
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::tokens::Tokens;

/// The parser's state. It appends nodes here and returns nothing but spans.
pub(super) struct Arena<'a> {
    pub tokens: &'a Tokens<'a, Token>,
    /// The index in `tokens` of the line's first token.
    pub first: usize,
    pub nodes: Vec<Node>,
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
pub(super) fn line<'a, E: Error<'a, &'a [Token]> + 'a>()
-> impl Parser<'a, &'a [Token], bool, Extra<'a, E>> {
    just(Token::Name)
        .then(just(Token::Equals))
        .or_not()
        .then(expression())
        .map(|(target, ())| target.is_some())
}
