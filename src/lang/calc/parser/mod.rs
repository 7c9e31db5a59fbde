//! Parses a text line by line, on all cores. Every line is parsed with errors that cost nothing;
//! only a line that is reported is parsed again to find where it fails.

mod grammar;

use chumsky::error::Cheap;
use chumsky::inspector::SimpleState;
use chumsky::prelude::*;

use super::Dialect;
use super::ast::{Lines, Statement};
use super::lexer::{Token, lex};
use crate::lang::syntax::nesting;
use crate::lang::syntax::tokens::Tokens;
use crate::parallel::Cores;
use crate::source::Span;
use grammar::{Arena, statement};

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

pub(super) fn is_sound(text: &[u8], dialect: Dialect) -> bool {
    let mut is_sound = true;
    parse(text, dialect, |lines| {
        is_sound &= lines.statements.iter().all(|statement| statement.value.is_ok())
    });
    is_sound
}

fn parse_piece(text: &[u8], piece: Span, dialect: Dialect) -> Lines {
    let tokens = &lex(text, piece, dialect);
    let parser = statement::<EmptyErr>(dialect);
    let mut arena =
        SimpleState(Arena { tokens, first: 0, nodes: Vec::with_capacity(tokens.kinds.len()) });
    let mut lines = Lines::default();
    // Each statement is a parse of its own, so a faulty one needs no recovery.
    for with_end in tokens.kinds.split_inclusive(ends_statement) {
        let Some((&end, kinds)) = with_end.split_last() else { continue };
        let first = arena.first;
        let first_node = arena.nodes.len() as u32;
        if !kinds.is_empty() {
            // The guard is skipped for a statement that is too short to nest that deep.
            let is_too_deep = kinds.len() > nesting::DEEPEST
                && nesting::check(tokens.roles(first..first + kinds.len())).is_err();
            let is_sound = !is_too_deep && parser.parse_with_state(kinds, &mut arena).has_output();
            let value = if is_sound {
                Ok(first_node..arena.nodes.len() as u32)
            } else {
                Err(tokens.cover((first..first + kinds.len()).into()))
            };
            let assigns = matches!(
                kinds,
                [Token::Name, Token::Equals, ..] | [Token::Name, _, Token::Updates, ..]
            );
            let target = assigns.then(|| tokens.span(first));
            lines.statements.push(Statement { line: lines.count + 1, target, value });
        }
        lines.count += u32::from(end == Token::LineEnd);
        arena.first += with_end.len();
    }
    Lines { nodes: arena.0.nodes, ..lines }
}

/// The index of the first token at which a line stops making sense, if there is one.
pub(super) fn failure(tokens: &Tokens<Token>, dialect: Dialect) -> Option<usize> {
    let parser = statement::<Cheap>(dialect);
    let mut arena = SimpleState(Arena { tokens, first: 0, nodes: Vec::new() });
    for kinds in tokens.kinds.split(ends_statement) {
        let errors = parser.parse_with_state(kinds, &mut arena).into_errors();
        if let Some(error) = errors.first().filter(|_| !kinds.is_empty()) {
            return Some(arena.first + error.span().start);
        }
        arena.first += kinds.len() + 1;
    }
    None
}

fn ends_statement(kind: &Token) -> bool {
    matches!(kind, Token::LineEnd | Token::Semicolon)
}
