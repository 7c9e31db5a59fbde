//! A checked program, which keeps its typed trees until a back end asks for the IR.

use std::panic::AssertUnwindSafe;

use bumpalo::Bump;
use self_cell::self_cell;

use super::lexer::{self, Token};
use super::{Analysis, Notation, Udf, interface, lower, parse, typed_tree, xml};
use crate::diagnostics::Diagnostics;
use crate::lang::syntax::tokens::Tokens;
use crate::lang::syntax::tree::TreeWriter;
use crate::listing::Listing;
use crate::mir::{Module, Optimisation};
use crate::source::Source;

type TokensOfFiles<'a> = Vec<Tokens<'a, Token>>;

// The trees borrow from the tokens and the arena, and the tokens borrow from the sources. The
// sources are copies, because the public `Program` must not borrow its sources while it is dropped.
self_cell!(
    struct Lexed {
        owner: Vec<Source>,
        #[covariant]
        dependent: TokensOfFiles,
    }
);

type Storage = (Lexed, Bump);

self_cell!(
    struct Checked {
        owner: Storage,
        #[covariant]
        dependent: Analysis,
    }
);

/// A valid program. It is unwind-safe because the arena does not change after checking.
pub(crate) struct Program(AssertUnwindSafe<Checked>);

impl Program {
    /// Checks the sources. Returns `None` if the program has errors.
    pub fn check(
        sources: &[Source],
        settings: &Udf,
        diagnostics: &mut Diagnostics,
    ) -> Option<Self> {
        let lexed = Lexed::new(sources.into(), |sources| {
            sources.iter().map(|source| lexer::lex(source.text())).collect()
        });
        let checked = Checked::try_new((lexed, Bump::new()), |(lexed, arena)| {
            settings.check(sources, lexed.borrow_dependent(), arena, diagnostics).ok_or(())
        });
        Some(Self(AssertUnwindSafe(checked.ok()?)))
    }

    fn analysis(&self) -> &Analysis<'_> {
        self.0.borrow_dependent()
    }

    /// Lowers all the files into one MIR module.
    pub fn lower(&self, optimisation: Optimisation) -> Module {
        lower::lower(&self.analysis().files, &self.analysis().linked, optimisation)
    }

    pub fn typed_tree(&self, writer: &mut TreeWriter) {
        for (number, file) in self.analysis().files.iter().enumerate() {
            writer.file = number;
            typed_tree::write(file, writer);
        }
    }

    /// Returns the syntax tree in the course's XML format, or `None` if there are several files.
    pub fn xml(&self) -> Option<String> {
        let (lexed, _) = self.0.borrow_owner();
        let [tokens] = &lexed.borrow_dependent()[..] else { return None };
        Some(xml::write(parse(tokens, &Bump::new()).items))
    }

    /// Returns each module's Postfix code, or `None` unless the program was checked for i386.
    pub fn stack_code(&self, notation: Notation) -> Option<Vec<Listing>> {
        let modules = self.analysis().postfix.as_ref()?;
        Some(modules.iter().map(|module| module.listing(notation)).collect())
    }

    /// Returns the name and contents of the section that describes an object file to later builds.
    pub fn object_note(&self) -> (&'static str, Vec<u8>) {
        (interface::SECTION, self.analysis().linked.interface.encode())
    }
}
