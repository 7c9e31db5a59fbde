//! AdvCalc++ and AdvCalc: one parser and one checker, with the differences in a [`Dialect`].

mod ast;
mod check;
mod lexer;
pub(crate) mod listing;
mod lower;
mod parser;
mod reports;
mod syntax_errors;
pub(crate) mod typed;

pub(crate) use check::{Checker, FUNCTIONS, Keep};
pub(crate) use lexer::{Highlight, highlights};
pub(crate) use lower::{lower, lower_folded};

use super::syntax::tree::TreeWriter;
use crate::mir::Type;
use crate::parallel::Cores;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub integer: Type,
    /// Otherwise `/` is an error and `%` starts a comment.
    pub has_division: bool,
    /// Otherwise reading a variable that was never assigned is an error.
    pub unassigned_is_zero: bool,
    /// Otherwise one faulty line stops the whole program from running.
    pub skips_faulty_lines: bool,
}

impl Dialect {
    pub const ADVCALC_PLUS_PLUS: Self = Self {
        integer: Type::I32,
        has_division: true,
        unassigned_is_zero: false,
        skips_faulty_lines: false,
    };
    pub const ADVCALC: Self = Self {
        integer: Type::I64,
        has_division: false,
        unassigned_is_zero: true,
        skips_faulty_lines: true,
    };

    pub fn width(self) -> u32 {
        self.integer.size() * 8
    }
}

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
        parser::parse(text, piece, dialect).write(text, &mut writer);
    }
    writer.finish()
}
