//! What a parser needs in order to build a tree from token kinds.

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

pub(crate) type Extra = extra::Err<Expectation>;

#[derive(Clone, Copy)]
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

/// Trees live in an arena: nodes are cheap to make, and dropping a deep tree does not recurse.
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

    /// One token of this kind, as its text and span.
    pub fn word(self, kind: Kind) -> impl Parser<'a, &'a [Kind], Name<'a>, Extra> + Copy {
        just(kind).map_with(move |_, extra| {
            let tokens: SimpleSpan = extra.span();
            self.name_at(tokens.start)
        })
    }

    /// One token of this kind, as `value` and its span.
    pub fn symbol<Value: Copy>(
        self,
        kind: Kind,
        value: Value,
    ) -> impl Parser<'a, &'a [Kind], (Value, Span), Extra> + Copy {
        just(kind).map_with(move |_, extra| (value, self.tokens.cover(extra.span())))
    }

    /// One or more of `item`, with `separator` between them.
    pub fn separated<T: Copy + 'a>(
        self,
        item: impl Parser<'a, &'a [Kind], T, Extra> + Clone,
        separator: Kind,
    ) -> impl Parser<'a, &'a [Kind], &'a [T], Extra> + Clone {
        item.separated_by(just(separator)).at_least(1).collect().map(move |items| self.list(items))
    }

    /// The same, or nothing at all.
    pub fn any_separated<T: Copy + 'a>(
        self,
        item: impl Parser<'a, &'a [Kind], T, Extra> + Clone,
        separator: Kind,
    ) -> impl Parser<'a, &'a [Kind], &'a [T], Extra> + Clone {
        self.separated(item, separator).or_not().map(Option::unwrap_or_default)
    }
}

/// One of these tokens, as the operator that it stands for.
pub(crate) fn one_operator_of<'a, Kind: TokenKind + 'a>(
    operators: &'static [(Kind, Operator)],
) -> impl Parser<'a, &'a [Kind], Operator, Extra> + Clone {
    // Most tries fail, and `one_of` fails once, where a `choice` would build an error for each.
    let kinds: Vec<Kind> = operators.iter().map(|&(kind, _)| kind).collect();
    one_of(kinds).filter_map(|found| {
        operators.iter().find(|&&(kind, _)| kind == found).map(|&(_, operator)| operator)
    })
}

/// An operand for `pratt` that is not parsed again where it has failed. It serves one input only.
///
/// When a right operand fails, `pratt` hands its operator to the next looser level, which tries the
/// operand too. So a fault inside `1 + 2 * (1 + 2 * (…` would take exponential time.
pub(crate) fn failing_once<'a, Kind: TokenKind + 'a, Tree, E: Error<'a, &'a [Kind]> + 'a>(
    operand: impl Parser<'a, &'a [Kind], Tree, extra::Err<E>> + Clone,
) -> impl Parser<'a, &'a [Kind], Tree, extra::Err<E>> + Clone {
    let failed_at = Rc::new(RefCell::new(FxHashSet::default()));
    let known_failures = Rc::clone(&failed_at);
    // chumsky keeps the first attempt's error, since these add nothing to it.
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

/// This is the one way to a syntax tree, so that no parser meets nesting that is too deep.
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
