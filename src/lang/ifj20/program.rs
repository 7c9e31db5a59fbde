//! A checked program, which keeps its typed tree until a back end asks for the IR.

use std::panic::AssertUnwindSafe;

use bumpalo::Bump;
use self_cell::self_cell;

use super::lexer::{self, Token};
use super::{Ifj20, lower, typed, typed_tree};
use crate::diagnostics::Diagnostics;
use crate::lang::syntax::tokens::Tokens;
use crate::lang::syntax::tree::TreeWriter;
use crate::mir::Module;
use crate::source::Source;

type FileTokens<'a> = Tokens<'a, Token>;
type Functions<'a> = Vec<typed::Function<'a>>;

// The tree borrows from the tokens and the arena, and the tokens borrow from the text. The text is
// a copy, because the public `Program` must not borrow its sources while it is dropped.
self_cell!(
    struct Lexed {
        owner: Vec<u8>,
        #[covariant]
        dependent: FileTokens,
    }
);

type Storage = (Lexed, Bump);

self_cell!(
    struct Checked {
        owner: Storage,
        #[covariant]
        dependent: Functions,
    }
);

/// A checked program. Its arena is not modified after checking, so a panic cannot corrupt it.
pub(crate) struct Program(AssertUnwindSafe<Checked>);

impl Program {
    /// Parses and checks `source`. Returns `None` if the program has errors.
    pub fn check(source: &Source, settings: &Ifj20, diagnostics: &mut Diagnostics) -> Option<Self> {
        let lexed = Lexed::new(source.text().into(), |text| lexer::lex(text));
        let checked = Checked::try_new((lexed, Bump::new()), |(lexed, arena)| {
            settings.check(lexed.borrow_dependent(), arena, diagnostics).ok_or(())
        });
        Some(Self(AssertUnwindSafe(checked.ok()?)))
    }

    pub fn lower(&self) -> Module {
        lower::lower(self.0.borrow_dependent())
    }

    pub fn typed_tree(&self, writer: &mut TreeWriter) {
        typed_tree::write(self.0.borrow_dependent(), writer);
    }
}
