//! UDF, a C-like language with pointers, tensors and separately compiled modules.

mod ast;
mod check;
pub(crate) mod interface;
mod lexer;
mod library;
mod link;
mod literals;
mod lower;
mod parser;
mod syntax_errors;
mod syntax_tree;
mod typed;
mod types;
mod xml;

use bumpalo::Bump;

pub(crate) use link::{Linking, SYMBOL_PREFIX};

use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::tokens::Tokens;
use crate::diagnostics::Reports;
use crate::mir::Module;
use crate::mir::Optimisation;
use crate::source::{Source, Span};
use interface::Interface;
use lexer::Token;

/// The exit status after any run-time error.
const FAILURE_STATUS: u8 = 2;

/// Compiles all the sources into one module, and describes what it offers to and needs from others.
pub(crate) fn compile(
    sources: &[Source],
    linking: &Linking,
    optimisation: Optimisation,
    reports: &mut Reports,
) -> Option<(Module, Interface)> {
    let arena = &Bump::new();
    let all_tokens: Vec<_> = sources.iter().map(|source| lexer::lex(source.text())).collect();
    let mut files = Vec::new();
    for (file, tokens) in all_tokens.iter().enumerate() {
        reports.set_file(Some(file));
        if let Some(items) = parse(tokens, arena, reports) {
            files.push(check::check(items, arena, reports));
        }
    }
    reports.set_file(None);
    if reports.has_errors() {
        return None;
    }
    let program = link::link(&files, sources, linking, reports);
    (!reports.has_errors())
        .then(|| (lower::lower(&files, &program, sources, optimisation), program.interface))
}

/// The one way to a syntax tree, so that the parser never meets nesting that is too deep. `None`
/// also if the tree is too far from what was meant for checking it to help.
fn parse<'a>(
    tokens: &'a Tokens<'a, Token>,
    arena: &'a Bump,
    reports: &mut Reports,
) -> Option<&'a [ast::Item<'a>]> {
    if let Err(too_deep) = lexer::check_nesting(tokens) {
        reports.error(|| too_deep);
        return None;
    }
    let (items, failures) = parse_all(parser::file(TreeBuilder { tokens, arena }), &tokens.kinds);
    syntax_errors::report(tokens, &failures, reports);
    items.filter(|_| !syntax_errors::ends_in_block(tokens, &failures))
}

/// The first stretch of a text that marks it as UDF. A variable's type is not enough, since people
/// write `int x = 1;` in the calculator too.
pub(crate) fn telltale(text: &[u8]) -> Option<Span> {
    use Token::{Forward, Name, Open, Public};
    lexer::lex(text).find_triple(|triple| match *triple {
        [Public | Forward, of, _] | [of, Name, Open] => of.starts_type(),
        _ => false,
    })
}

fn with_tree(source: &Source, write: impl for<'a> FnOnce(&'a [ast::Item<'a>]) -> String) -> String {
    let arena = &Bump::new();
    let tokens = &lexer::lex(source.text());
    write(parse(tokens, arena, &mut Reports::default()).unwrap_or_default())
}

pub(crate) fn syntax_tree(source: &Source) -> String {
    with_tree(source, syntax_tree::write)
}

pub(crate) fn xml(source: &Source) -> String {
    with_tree(source, xml::write)
}
