//! AdvCalc++ and AdvCalc: one parser and one checker, with the differences in a [`Dialect`].

mod ast;
mod check;
mod dialect;
mod functions;
mod lexer;
pub(crate) mod listing;
mod lower;
mod parser;
mod reports;
mod syntax_errors;
mod syntax_tree;
pub(crate) mod typed;

pub(crate) use check::{Checker, Keep};
pub(crate) use dialect::Dialect;
pub(crate) use functions::FUNCTIONS;
pub(crate) use lexer::{Highlight, highlights};
pub(crate) use lower::{lower, lower_folded};

use super::syntax::tree::TreeWriter;
use crate::parallel::Cores;
use crate::source::Span;

/// Small enough for a piece's tokens and tree to stay in the cache.
const PIECE_SIZE: usize = 16 << 10;
const PIECES_PER_BATCH: usize = 32;

/// Cuts the text at line ends.
fn pieces(text: &[u8]) -> Vec<Span> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    while start < text.len() {
        let cut = (start + PIECE_SIZE).min(text.len());
        let end = memchr::memchr(b'\n', &text[cut..]).map_or(text.len(), |index| cut + index + 1);
        pieces.push(Span::from(start..end));
        start = end;
    }
    pieces
}

/// Parses and checks whole lines. Lines parse independently, so while one batch is checked, the
/// other cores parse the next.
pub(crate) fn analyse(text: &[u8], checker: &mut Checker) {
    let dialect = checker.dialect();
    let pieces = pieces(text);
    let cores = Cores::all_if(pieces.len() > 2);
    cores.within(|| {
        let mut parsed = Vec::new();
        for batch in pieces.chunks(PIECES_PER_BATCH).chain([&[][..]]) {
            let check = || parsed.iter().for_each(|lines| checker.check(text, lines));
            let parse = || cores.map(batch.to_vec(), |piece| parser::parse(text, piece, dialect));
            ((), parsed) = cores.join(check, parse);
        }
    });
}

pub(crate) fn syntax_tree(text: &[u8], dialect: Dialect) -> String {
    let mut writer = TreeWriter::default();
    for piece in pieces(text) {
        syntax_tree::write(&parser::parse(text, piece, dialect), text, &mut writer);
    }
    writer.finish()
}
