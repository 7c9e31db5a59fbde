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
use crate::diagnostics::Reports;
use crate::mir::Module;
use crate::mir::Optimisation;
use crate::source::{Source, Span};
use interface::Interface;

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
        if let Err(too_deep) = lexer::check_nesting(tokens) {
            reports.error(|| too_deep);
            continue;
        }
        let (items, failures) =
            parse_all(parser::file(TreeBuilder { tokens, arena }), &tokens.kinds);
        if syntax_errors::report(tokens, &failures, reports) {
            files.extend(items.map(|items| check::check(items, arena, reports)));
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

/// The first stretch of a text that marks it as UDF. A variable's type is not enough, since people
/// write `int x = 1;` in the calculator too.
pub(crate) fn telltale(text: &[u8]) -> Option<Span> {
    use lexer::Token::*;
    let tokens = lexer::lex(text);
    let is_telltale = |window: &[lexer::Token]| match *window {
        [Public | Forward, of, _] | [of, Name, Open] => of.starts_type(),
        _ => false,
    };
    let start = tokens.kinds.windows(3).position(is_telltale)?;
    Some(tokens.span(start).to(tokens.span(start + 1)))
}

fn with_tree(source: &Source, write: impl for<'a> FnOnce(&'a [ast::Item<'a>]) -> String) -> String {
    let (arena, tokens) = (&Bump::new(), &lexer::lex(source.text()));
    write(
        parse_all(parser::file(TreeBuilder { tokens, arena }), &tokens.kinds).0.unwrap_or_default(),
    )
}

pub(crate) fn syntax_tree(source: &Source) -> String {
    with_tree(source, syntax_tree::write)
}

pub(crate) fn xml(source: &Source) -> String {
    with_tree(source, xml::write)
}
