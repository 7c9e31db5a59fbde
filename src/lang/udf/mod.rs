//! The front end for UDF, a C-like language with pointers, tensors and separately compiled modules.
//! `docs/udf.md` describes the language.

pub(crate) mod ast;
pub(crate) mod check;
pub(crate) mod interface;
pub(crate) mod lexer;
pub(crate) mod library;
pub(crate) mod link;
mod lints;
mod literals;
mod lower;
mod parser;
mod postfix;
mod program;
mod syntax_errors;
mod syntax_tree;
mod target;
mod traps;
pub(crate) mod typed;
mod typed_tree;
pub(crate) mod types;
mod xml;

use bumpalo::Bump;

pub(crate) use link::{ENTRY_NAME, I386_ENTRY_SYMBOL, Linking, SYMBOL_PREFIX, Unit};
pub(crate) use program::Program;
pub use target::Architecture;
pub(crate) use target::Notation;

use super::reader::{CLikeReader, Reader};
use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::lints::Lints;
use super::syntax::repair::{self, Parsed};
use super::syntax::tokens::Tokens;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Diagnostics;
use crate::source::{Source, Span};
use lexer::Token;

/// The exit status after any run-time error.
const FAILURE_STATUS: u8 = 2;

/// The settings of the UDF front end.
pub(crate) struct Udf<'a> {
    pub linking: Linking<'a>,
    pub lints: Lints,
}

/// The result of checking and linking a valid program.
struct Analysis<'a> {
    files: Vec<typed::File<'a>>,
    linked: link::LinkedProgram,
    /// One Postfix module for each source, if the target is i386. The modules are generated during
    /// checking, because only code generation shows whether the target's limits are met.
    postfix: Option<Vec<postfix::Module>>,
}

impl Udf<'_> {
    /// Parses, checks, links and lints the sources, and generates Postfix code if the target is
    /// i386. Returns `None` after a phase with errors.
    fn check<'a>(
        &self,
        sources: &[Source],
        all_tokens: &'a [Tokens<'a, Token>],
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> Option<Analysis<'a>> {
        let Self { linking, lints } = self;
        let mut files = Vec::new();
        for (file, tokens) in all_tokens.iter().enumerate() {
            diagnostics.set_file(Some(file));
            let parsed = &parse(tokens, arena);
            if parsed.failures.is_empty() {
                files.push(check::check(parsed.items, arena, diagnostics));
            } else {
                repair::report(parsed, diagnostics, |repaired, diagnostics| {
                    check::check(repaired.items, repaired.arena, diagnostics);
                });
            }
        }
        diagnostics.set_file(None);
        // An invalid file may lack definitions, which the linker would then report as missing.
        if diagnostics.has_errors() {
            return None;
        }
        let linked = link::link(&files, sources, linking, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        let postfix = (linking.architecture == Architecture::I386)
            .then(|| postfix::generate(&files, &linked, sources, diagnostics));
        if diagnostics.has_errors() {
            return None;
        }
        if *lints == Lints::On {
            for (number, (file, source)) in files.iter().zip(sources).enumerate() {
                diagnostics.set_file(Some(number));
                lints::check(file, source.text(), diagnostics);
                if linked.entry.is_none() && linking.unit == Unit::Either {
                    lints::check_main(file, diagnostics);
                }
            }
        }
        Some(Analysis { files, linked, postfix })
    }

    pub fn reader() -> Box<dyn Reader> {
        Box::new(CLikeReader::<Token> {
            index_tree: |parsed| check::index(parsed.items, parsed.arena),
        })
    }

    pub fn syntax_tree(text: &[u8], writer: &mut TreeWriter) {
        syntax_tree::write(parse(&lexer::lex(text), &Bump::new()).items, writer);
    }

    /// Returns the span of a construct that identifies `text` as UDF: a qualifier or a function
    /// header. A variable declaration is not enough, as people write those in the calculator too.
    pub fn detect_language(text: &[u8]) -> Option<Span> {
        use Token::{Forward, Name, Open, Public};
        lexer::lex(text).find_triple(|triple| match *triple {
            [Public | Forward, ty, _] | [ty, Name, Open] => ty.starts_type(),
            _ => false,
        })
    }
}

pub(crate) fn parse<'a>(tokens: &'a Tokens<'a, Token>, arena: &'a Bump) -> Parsed<'a, Token> {
    let tree = TreeBuilder { tokens, arena };
    parse_all(parser::file(tree), tree)
}
