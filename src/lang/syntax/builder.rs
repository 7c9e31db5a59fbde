//! chumsky helpers for building a syntax tree from a slice of token kinds.

use std::cell::RefCell;
use std::rc::Rc;

use bumpalo::Bump;
use chumsky::error::Error;
use chumsky::prelude::*;
use rustc_hash::FxHashSet;

use super::expectation::Expectation;
use super::operators::Operator;
use super::repair::{Parsed, Syntax};
use super::tokens::{TokenKind, Tokens};
use crate::source::Span;

/// The `extra` type parameter of the chumsky parsers, which selects their error type.
pub(crate) type Extra = extra::Err<Expectation>;

#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// The context that parser closures capture: the tokens, for their text and spans, and the arena
/// for the tree. Arena nodes are cheap to allocate, and dropping a deep tree does not recurse.
#[derive(Clone, Copy)]
pub(crate) struct TreeBuilder<'a, Kind> {
    pub tokens: &'a Tokens<'a, Kind>,
    pub arena: &'a Bump,
}

impl<'a, Kind: TokenKind + 'a> TreeBuilder<'a, Kind> {
    pub fn list<T: Copy>(self, items: Vec<T>) -> &'a [T] {
        self.arena.alloc_slice_copy(&items)
    }

    /// Moves a node into the arena.
    pub fn keep<T: Copy>(self, node: T) -> &'a T {
        self.arena.alloc(node)
    }

    pub fn name_at(self, index: usize) -> Name<'a> {
        let span = self.tokens.span(index);
        Name { text: span.word(self.tokens.text), span }
    }

    /// Parses one token of this kind, and yields its text and span. The input has only token kinds,
    /// so `map_with` is used to get the token's index.
    pub fn word(self, kind: Kind) -> impl Parser<'a, &'a [Kind], Name<'a>, Extra> + Copy {
        just(kind).map_with(move |_, extra| {
            let tokens: SimpleSpan = extra.span();
            self.name_at(tokens.start)
        })
    }

    /// Parses one token of this kind, and yields `value` and the token's span.
    pub fn symbol<Value: Copy>(
        self,
        kind: Kind,
        value: Value,
    ) -> impl Parser<'a, &'a [Kind], (Value, Span), Extra> + Copy {
        just(kind).map_with(move |_, extra| (value, self.tokens.cover(extra.span())))
    }

    /// Parses one or more `item`s with `separator` between them.
    pub fn separated<T: Copy + 'a>(
        self,
        item: impl Parser<'a, &'a [Kind], T, Extra> + Clone,
        separator: Kind,
    ) -> impl Parser<'a, &'a [Kind], &'a [T], Extra> + Clone {
        item.separated_by(just(separator)).at_least(1).collect().map(move |items| self.list(items))
    }

    /// Parses zero or more `item`s with `separator` between them.
    pub fn any_separated<T: Copy + 'a>(
        self,
        item: impl Parser<'a, &'a [Kind], T, Extra> + Clone,
        separator: Kind,
    ) -> impl Parser<'a, &'a [Kind], &'a [T], Extra> + Clone {
        self.separated(item, separator).or_not().map(Option::unwrap_or_default)
    }
}

/// Parses any one of the listed tokens, and yields the operator that is paired with it.
pub(crate) fn one_operator_of<'a, Kind: TokenKind + 'a>(
    operators: &'static [(Kind, Operator)],
) -> impl Parser<'a, &'a [Kind], Operator, Extra> + Clone {
    // Most attempts fail. `one_of` then builds one error, whereas `choice` builds one per token.
    let kinds: Vec<Kind> = operators.iter().map(|&(kind, _)| kind).collect();
    one_of(kinds).filter_map(|found| {
        operators.iter().find(|&&(kind, _)| kind == found).map(|&(_, operator)| operator)
    })
}

/// Wraps an operand parser for `pratt` so that it fails at once where it has failed before. The
/// failures are memoised by position, so the returned parser must be used for only one input.
///
/// When a right operand fails, `pratt` passes its operator to the next lower precedence level,
/// which tries the operand again. Without memoisation, a syntax error inside `1 + 2 * (1 + 2 * (…`
/// would take exponential time.
pub(crate) fn memoise_failures<'a, Kind: TokenKind + 'a, Tree, E: Error<'a, &'a [Kind]> + 'a>(
    operand: impl Parser<'a, &'a [Kind], Tree, extra::Err<E>> + Clone,
) -> impl Parser<'a, &'a [Kind], Tree, extra::Err<E>> + Clone {
    let failed_at = Rc::new(RefCell::new(FxHashSet::default()));
    let known_failures = Rc::clone(&failed_at);
    // These errors expect nothing, so merging them leaves the first attempt's error unchanged.
    let expected_nothing = |here| E::expected_found([], None, here);
    let is_untried = custom(move |input| {
        let here: SimpleSpan = input.span_since(&input.cursor());
        if known_failures.borrow().contains(&here.start) {
            Err(expected_nothing(here))
        } else {
            Ok(())
        }
    });
    let note_failure = custom(move |input| {
        let here: SimpleSpan = input.span_since(&input.cursor());
        failed_at.borrow_mut().insert(here.start);
        Err(expected_nothing(here))
    });
    is_untried.ignore_then(operand).or(note_failure)
}

/// Runs `parser` on a whole file, unless the nesting is too deep, which is a failure at token 0.
/// With error recovery, chumsky returns both a tree and errors.
pub(crate) fn parse_all<'a, Kind: Syntax>(
    parser: impl Parser<'a, &'a [Kind], &'a [Kind::Item<'a>], Extra>,
    TreeBuilder { tokens, arena }: TreeBuilder<'a, Kind>,
) -> Parsed<'a, Kind> {
    if Kind::check_nesting(tokens).is_err() {
        return Parsed { tokens, arena, items: &[], failures: vec![Expectation::of_nothing(0)] };
    }
    let (items, mut failures) = parser.parse(&tokens.kinds).into_output_errors();
    failures.sort_by_key(|failure| failure.index);
    failures.dedup_by_key(|failure| failure.index);
    Parsed { tokens, arena, items: items.unwrap_or_default(), failures }
}
