//! The front end for IFJ20, a subset of Go, and for its five optional extensions.

pub(crate) mod ast;
mod check;
mod extensions;
pub(crate) mod lexer;
mod lints;
pub(crate) mod literals;
mod lower;
mod parser;
mod program;
mod syntax_errors;
mod syntax_tree;
pub(crate) mod typed;
mod typed_tree;

use bumpalo::Bump;

pub(crate) use extensions::{Extension, Extensions};
pub(crate) use program::Program;

use super::reader::{CLikeReader, Reader};
use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::lints::Lints;
use super::syntax::repair::{self, Parsed};
use super::syntax::tokens::Tokens;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Diagnostics;
use crate::source::Span;
use lexer::Token;

/// The exit statuses that the course specifies.
pub(crate) mod status {
    pub const LEXICAL: u8 = 1;
    pub const SYNTAX: u8 = 2;
    pub const DEFINITION: u8 = 3;
    /// The status for a new variable whose type cannot be inferred. advcalc never exits with it.
    pub const INFERENCE: u8 = 4;
    pub const TYPE: u8 = 5;
    pub const SIGNATURE: u8 = 6;
    pub const OTHER: u8 = 7;
    pub const ZERO_DIVISOR: u8 = 9;
    pub const INTERNAL: u8 = 99;
}

pub(crate) struct Ifj20 {
    pub extensions: Extensions,
    pub lints: Lints,
}

impl Ifj20 {
    /// Parses and checks a program, and returns `None` if it has errors. Errors are reported in the
    /// course's order, so the first one determines the exit status.
    fn check<'a>(
        &self,
        tokens: &'a Tokens<'a, Token>,
        arena: &'a Bump,
        diagnostics: &mut Diagnostics,
    ) -> Option<Vec<typed::Function<'a>>> {
        let allowed = self.extensions;
        let parsed = &parse(tokens, arena);
        if !parsed.failures.is_empty() {
            repair::report(parsed, diagnostics, |repaired, diagnostics| {
                drop(analyse(repaired, allowed, diagnostics))
            });
            return None;
        }
        let functions = analyse(parsed, allowed, diagnostics);
        if diagnostics.has_errors() {
            return None;
        }
        if self.lints == Lints::On {
            lints::check(&functions, tokens.text, diagnostics);
        }
        Some(functions)
    }

    pub fn reader() -> Box<dyn Reader> {
        Box::new(CLikeReader::<Token> {
            index_tree: |parsed| check::index(parsed.items, parsed.arena),
        })
    }

    pub fn syntax_tree(text: &[u8], writer: &mut TreeWriter) {
        syntax_tree::write(parse(&lexer::lex(text), &Bump::new()).items, writer);
    }

    /// Returns the span of `package main` or of a function header, if the text contains either.
    pub fn detect_language(text: &[u8]) -> Option<Span> {
        use Token::{Func, MainPackage, Name, Open, Package};
        lexer::lex(text)
            .find_triple(|triple| matches!(triple, [Package, MainPackage, _] | [Func, Name, Open]))
    }
}

pub(crate) fn analyse<'a>(
    parsed: &Parsed<'a, Token>,
    allowed: Extensions,
    diagnostics: &mut Diagnostics,
) -> Vec<typed::Function<'a>> {
    extensions::check(parsed.tokens, parsed.items, allowed, diagnostics);
    check::check(parsed.items, parsed.arena, diagnostics)
}

pub(crate) fn parse<'a>(tokens: &'a Tokens<'a, Token>, arena: &'a Bump) -> Parsed<'a, Token> {
    let tree = TreeBuilder { tokens, arena };
    parse_all(parser::program(tree), tree)
}
