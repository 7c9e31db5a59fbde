//! Runs the grammar on a text. A statement ends with its line, unless that ends in `\`, so a long
//! text is parsed in batches of lines, on all cores. Only a few batches are in memory at a time.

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

/// The approximate size of a batch, in bytes. Smaller batches waste time on passing work between
/// threads, and the trees of larger batches would not fit in the processor's cache.
const BATCH_SIZE: usize = 64 << 10;

/// Parses `text` and passes each statement to `consume`, in source order.
pub(crate) fn parse<Consumer: FnMut(&Statement) + Send>(
    text: &[u8],
    dialect: Dialect,
    consume: Consumer,
) {
    let parse_batch = |lines, consume: Ordered<Consumer>| {
        let tokens = &lex(text, lines, dialect);
        let arena = &Bump::with_capacity(tokens.kinds.len() * size_of::<Expression>());
        let statements = statements(TreeBuilder { tokens, arena }, dialect);
        // `with` waits for the earlier batches, which keeps the statements in order.
        consume.with(|consume| statements.iter().for_each(consume));
    };
    let cores = Cores::all_if(text.len() > BATCH_SIZE);
    let Ok(()) = cores.pipeline(batches(text), consume, parse_batch, Ok::<(), Infallible>);
}

fn statements(tree: TreeBuilder<Token>, dialect: Dialect) -> Vec<Statement> {
    let parser = grammar::program::<EmptyErr>(tree, dialect);
    parser.parse(&tree.tokens.kinds).into_output().expect("the grammar recovers from any error")
}

/// Parses one line on this thread, and passes its statements to `consume`.
pub(super) fn parse_line<R>(
    text: &[u8],
    dialect: Dialect,
    consume: impl FnOnce(&[Statement]) -> R,
) -> R {
    let tokens = &lex(text, Span::from(0..text.len()), dialect);
    consume(&statements(TreeBuilder { tokens, arena: &Bump::new() }, dialect))
}

/// Splits `text` into batches of whole lines.
pub(super) fn batches(text: &[u8]) -> impl Iterator<Item = Span> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end;
        let cut = (start + BATCH_SIZE).min(text.len());
        let mut line_ends = memchr::memchr_iter(b'\n', &text[cut..]).map(|index| cut + index);
        let is_continued = |&end: &usize| matches!(text[..end], [.., b'\\'] | [.., b'\\', b'\r']);
        end = line_ends.find(|end| !is_continued(end)).map_or(text.len(), |end| end + 1);
        (start < end).then(|| Span::from(start..end))
    })
}

pub(super) fn is_valid(text: &[u8], dialect: Dialect) -> bool {
    let mut is_valid = true;
    parse(text, dialect, |statement| is_valid &= !matches!(statement, Statement::Invalid { .. }));
    is_valid
}

/// Returns the position of the first syntax error in `tokens`, and what was expected there.
pub(super) fn first_error(tokens: &Tokens<Token>, dialect: Dialect) -> Option<Expectation> {
    let arena = &Bump::new();
    let parser = grammar::program(TreeBuilder { tokens, arena }, dialect);
    parser.parse(&tokens.kinds).into_errors().first().copied()
}
