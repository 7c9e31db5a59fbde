//! Runs the grammar over a text. No statement spans two lines, so a long text is parsed in batches
//! of lines, on all cores, and only a few batches' trees are in memory at a time.

mod grammar;

use std::convert::Infallible;

use bumpalo::Bump;
use chumsky::Parser;
use chumsky::error::EmptyErr;

use super::Dialect;
use super::ast::{Expression, Statement};
use super::lexer::{Token, lex};
use crate::lang::syntax::builder::TreeBuilder;
use crate::lang::syntax::expectation::Expectation;
use crate::lang::syntax::tokens::Tokens;
use crate::parallel::{Cores, Ordered};
use crate::source::Span;

/// In bytes. Smaller batches lose time in passing work between threads, and the trees of larger
/// ones would not stay in the processor's cache.
const BATCH_SIZE: usize = 64 << 10;

/// Hands each statement of the text to `consume`, in order.
pub(crate) fn parse<Consumer: FnMut(&Statement) + Send>(
    text: &[u8],
    dialect: Dialect,
    consume: Consumer,
) {
    let parse_batch = |lines, consume: Ordered<Consumer>| {
        let tokens = &lex(text, lines, dialect);
        let arena = &Bump::with_capacity(tokens.kinds.len() * size_of::<Expression>());
        let parser = grammar::program::<EmptyErr>(TreeBuilder { tokens, arena }, dialect);
        let statements =
            parser.parse(&tokens.kinds).into_output().expect("the grammar recovers from any error");
        consume.with(|consume| statements.iter().for_each(consume));
    };
    let cores = Cores::all_if(text.len() > BATCH_SIZE);
    let Ok(()) = cores.pipeline(batches(text), consume, parse_batch, Ok::<(), Infallible>);
}

/// Cuts the text at line ends.
fn batches(text: &[u8]) -> impl Iterator<Item = Span> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        let cut = (start + BATCH_SIZE).min(text.len());
        end = memchr::memchr(b'\n', &text[cut..]).map_or(text.len(), |index| cut + index + 1);
        (start < end).then(|| Span::from(start..end))
    })
}

pub(super) fn is_valid(text: &[u8], dialect: Dialect) -> bool {
    let mut is_valid = true;
    parse(text, dialect, |statement| is_valid &= !matches!(statement, Statement::Invalid { .. }));
    is_valid
}

/// Where the tokens first fail to parse, and what was expected there.
pub(super) fn first_error(tokens: &Tokens<Token>, dialect: Dialect) -> Option<Expectation> {
    let arena = &Bump::new();
    let parser = grammar::program(TreeBuilder { tokens, arena }, dialect);
    parser.parse(&tokens.kinds).into_errors().first().copied()
}
