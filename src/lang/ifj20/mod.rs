//! IFJ20, a subset of Go, with all five of its extensions.

mod ast;
mod check;
mod lexer;
mod literals;
mod lower;
mod parser;
mod syntax_errors;
mod syntax_tree;
mod typed;

use bumpalo::Bump;

use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::nesting;
use crate::diagnostics::Reports;
use crate::mir::Module;
use crate::source::{Source, Span};

/// The course's exit statuses.
mod status {
    pub const LEXICAL: u8 = 1;
    pub const SYNTAX: u8 = 2;
    pub const DEFINITION: u8 = 3;
    pub const TYPE: u8 = 5;
    pub const SIGNATURE: u8 = 6;
    pub const OTHER: u8 = 7;
    pub const ZERO_DIVISOR: u8 = 9;
    pub const INTERNAL: u8 = 99;
}

/// Faults are reported in the course's order, so the first gives the exit status.
pub(crate) fn compile(source: &Source, reports: &mut Reports) -> Option<Module> {
    let (arena, tokens) = (&Bump::new(), &lexer::lex(source.text()));
    if let Err(too_deep) = nesting::check(tokens.roles(0..tokens.kinds.len()), true) {
        reports.error(|| too_deep.with_status(status::SYNTAX));
        return None;
    }
    let (functions, failures) =
        parse_all(parser::program(TreeBuilder { tokens, arena }), &tokens.kinds);
    syntax_errors::report(tokens, &failures, reports);
    let program = check::check(functions?, arena, reports);
    (!reports.has_errors()).then(|| lower::lower(&program, source))
}

/// The first stretch of a text that marks it as IFJ20: the prologue, or a function's header.
pub(crate) fn telltale(text: &[u8]) -> Option<Span> {
    use lexer::Token::*;
    let tokens = lexer::lex(text);
    let is_telltale =
        |window: &[lexer::Token]| matches!(window, [Package, MainPackage, _] | [Func, Name, Open]);
    let start = tokens.kinds.windows(3).position(is_telltale)?;
    Some(tokens.span(start).to(tokens.span(start + 1)))
}

pub(crate) fn syntax_tree(source: &Source) -> String {
    let (arena, tokens) = (&Bump::new(), &lexer::lex(source.text()));
    let (functions, _) = parse_all(parser::program(TreeBuilder { tokens, arena }), &tokens.kinds);
    syntax_tree::write(functions.unwrap_or_default())
}
