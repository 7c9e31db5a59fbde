//! UDF, a C-like language with pointers, tensors and separately compiled modules.

mod ast;
mod check;
mod faults;
pub(crate) mod interface;
mod lexer;
mod library;
mod link;
mod lints;
mod literals;
mod lower;
mod parser;
mod postfix;
mod survey;
mod syntax_errors;
mod syntax_tree;
mod target;
mod typed;
mod typed_tree;
mod types;
mod xml;

use bumpalo::Bump;

pub(crate) use link::{ENTRY_NAME, I386_ENTRY_SYMBOL, Linking, SYMBOL_PREFIX, Unit};
pub use target::Architecture;
pub(crate) use target::Notation;

use super::reader::{LikeC, Reader};
use super::survey::{Survey, Trial};
use super::syntax::builder::{TreeBuilder, parse_all};
use super::syntax::lints::Lints;
use super::syntax::slips::{self, Parsed};
use super::syntax::tokens::Tokens;
use super::syntax::tree::TreeWriter;
use crate::diagnostics::Reports;
use crate::listing::Listing;
use crate::mir::{Module, Optimisation};
use crate::source::{Source, Span};
use interface::Interface;
use lexer::Token;

/// The exit status after any run-time error.
const FAILURE_STATUS: u8 = 2;

pub(crate) struct Udf<'a> {
    pub linking: Linking<'a>,
    pub lints: Lints,
}

impl Udf<'_> {
    pub fn check(
        &self,
        sources: &[Source],
        optimisation: Optimisation,
        reports: &mut Reports,
    ) -> Option<Program> {
        compile(sources, self, optimisation, reports)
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
        let file = check::check(parse(tokens, arena).items, arena, &mut Reports::new(Some(0)));
        typed_tree::write(&file, writer);
    }

    pub fn survey(&self, trial: Trial) -> Survey {
        survey::survey(trial, &self.linking)
    }

    /// A variable's type is not enough, since people write `int x = 1;` in the calculator too.
    pub fn telltale(text: &[u8]) -> Option<Span> {
        use Token::{Forward, Name, Open, Public};
        lexer::lex(text).find_triple(|triple| match *triple {
            [Public | Forward, of, _] | [of, Name, Open] => of.starts_type(),
            _ => false,
        })
    }
}

/// The trees go with their arena, so a program is lowered at once.
pub(crate) struct Program {
    /// All the sources in one.
    module: Module,
    /// What it offers to other modules, and needs from them.
    interface: Interface,
    /// One module for each source, if the 32-bit target was asked for.
    postfix: Option<Vec<postfix::Module>>,
}

impl Program {
    pub fn lower(&self) -> Module {
        self.module.clone()
    }

    /// The syntax tree as the course's XML, unless there are several files.
    pub fn xml(&self, sources: &[Source]) -> Option<String> {
        let [source] = sources else { return None };
        Some(xml::write(parse(&lexer::lex(source.text()), &Bump::new()).items))
    }

    /// Each module's code for the course's stack machine, if the program was checked for it.
    pub fn stack_code(&self, notation: Notation) -> Option<Vec<Listing>> {
        Some(self.postfix.as_ref()?.iter().map(|module| module.listing(notation)).collect())
    }

    /// The name and contents of the section that describes an object file to later builds.
    pub fn object_note(&self) -> (&'static str, Vec<u8>) {
        (interface::SECTION, self.interface.encode())
    }
}

fn compile(
    sources: &[Source],
    Udf { linking, lints }: &Udf,
    optimisation: Optimisation,
    reports: &mut Reports,
) -> Option<Program> {
    let arena = &Bump::new();
    let all_tokens: Vec<_> = sources.iter().map(|source| lexer::lex(source.text())).collect();
    let mut files = Vec::new();
    for (file, tokens) in all_tokens.iter().enumerate() {
        reports.set_file(Some(file));
        let parsed = &parse(tokens, arena);
        if parsed.failures.is_empty() {
            files.push(check::check(parsed.items, arena, reports));
        } else {
            slips::report(parsed, reports, |mended, reports| {
                check::check(mended.items, mended.arena, reports);
            });
        }
    }
    reports.set_file(None);
    // A faulty file may lack definitions, which the linker would then report as missing.
    if reports.has_errors() {
        return None;
    }
    let linked = link::link(&files, sources, linking, reports);
    if reports.has_errors() {
        return None;
    }
    let postfix = (linking.architecture == Architecture::I386)
        .then(|| postfix::generate(&files, &linked, sources, reports));
    if reports.has_errors() {
        return None;
    }
    if *lints == Lints::On {
        for (number, (file, source)) in files.iter().zip(sources).enumerate() {
            reports.set_file(Some(number));
            lints::check(file, source.text(), reports);
            if linked.entry.is_none() && linking.unit == Unit::Either {
                lints::check_main(file, reports);
            }
        }
    }
    let module = lower::lower(&files, &linked, optimisation);
    Some(Program { module, interface: linked.interface, postfix })
}

fn parse<'a>(tokens: &'a Tokens<'a, Token>, arena: &'a Bump) -> Parsed<'a, Token> {
    let tree = TreeBuilder { tokens, arena };
    parse_all(parser::file(tree), tree)
}
