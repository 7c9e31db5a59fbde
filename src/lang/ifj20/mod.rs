//! IFJ20, a subset of Go, with any of its five extensions.

mod ast;
mod check;
mod extensions;
mod lexer;
mod lints;
mod literals;
mod lower;
mod parser;
mod survey;
mod syntax_errors;
mod syntax_tree;
mod typed;
mod typed_tree;

use bumpalo::Bump;

pub(crate) use extensions::{Extension, Extensions};

use super::reader::{LikeC, Reader};
use super::survey::{Survey, Trial};
use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::lints::Lints;
use super::syntax::slips::{self, Parsed};
use super::syntax::tokens::Tokens;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::mir::Module;
use crate::source::{Source, Span};
use lexer::Token;

/// The course's exit statuses.
mod status {
    pub const LEXICAL: u8 = 1;
    pub const SYNTAX: u8 = 2;
    pub const DEFINITION: u8 = 3;
    /// For a new variable whose type is unknown. advcalc never needs it.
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
    pub fn check(&self, source: &Source, reports: &mut Reports) -> Option<Program> {
        compile(source, self, reports)
    }

    pub fn reader() -> Box<dyn Reader> {
        Box::new(LikeC::<Token> { index_tree: |parsed| check::index(parsed.items, parsed.arena) })
    }

    pub fn syntax_tree(text: &[u8], writer: &mut TreeWriter) {
        syntax_tree::write(parse(&lexer::lex(text), &Bump::new()).items, writer);
    }

    pub fn typed_tree(text: &[u8], writer: &mut TreeWriter) {
        let arena = &Bump::new();
        let tokens = &lexer::lex(text);
        let functions = check::check(parse(tokens, arena).items, arena, &mut Reports::new(Some(0)));
        typed_tree::write(&functions, writer);
    }

    pub fn survey(&self, trial: Trial) -> Survey {
        survey::survey(trial, self.extensions)
    }

    /// The prologue, or a function's header.
    pub fn telltale(text: &[u8]) -> Option<Span> {
        use Token::{Func, MainPackage, Name, Open, Package};
        lexer::lex(text)
            .find_triple(|triple| matches!(triple, [Package, MainPackage, _] | [Func, Name, Open]))
    }
}

/// The trees go with their arena, so a program is lowered at once.
pub(crate) struct Program(Module);

impl Program {
    pub fn lower(&self) -> Module {
        self.0.clone()
    }
}

/// Faults are reported in the course's order, so the first gives the exit status.
fn compile(source: &Source, settings: &Ifj20, reports: &mut Reports) -> Option<Program> {
    let allowed = settings.extensions;
    let arena = &Bump::new();
    let tokens = &lexer::lex(source.text());
    let parsed = &parse(tokens, arena);
    if !parsed.failures.is_empty() {
        slips::report(parsed, reports, |mended, reports| drop(analyse(mended, allowed, reports)));
        return None;
    }
    let program = analyse(parsed, allowed, reports);
    if reports.has_errors() {
        return None;
    }
    if settings.lints == Lints::On {
        lints::check(&program, source.text(), reports);
    }
    Some(Program(lower::lower(&program)))
}

fn analyse<'a>(
    parsed: &Parsed<'a, Token>,
    allowed: Extensions,
    reports: &mut Reports,
) -> Vec<typed::Function<'a>> {
    extensions::check(parsed.tokens, parsed.items, allowed, reports);
    check::check(parsed.items, parsed.arena, reports)
}

fn parse<'a>(tokens: &'a Tokens<'a, Token>, arena: &'a Bump) -> Parsed<'a, Token> {
    let tree = TreeBuilder { tokens, arena };
    parse_all(parser::program(tree), tree)
}
