//! Resolves names and checks types, one file at a time.
//!
//! To avoid cascading errors, checking an invalid expression returns `None`, and a name with an
//! invalid declaration is bound to [`Resolution::Invalid`]. Using either causes no further
//! diagnostic.

mod declarations;
mod expressions;
mod indexing;
mod messages;
mod operators;
mod statements;
mod tensors;
mod unknown;

use bumpalo::Bump;

use super::ast::{Item, Name, Skipped};
use super::typed::{Body, File, Local, Symbol, SymbolIndex};
use super::types::Type;
use crate::diagnostics::{Diagnostic, Diagnostics, Speller};
use crate::lang::index::{Index, ReferenceKind};
use crate::lang::syntax::scopes::Scopes;
use crate::lang::syntax::unknown_names::UnknownNames;
use crate::source::Span;

/// What a name refers to.
#[derive(Clone, Copy)]
enum Resolution {
    Local(Local),
    Symbol(SymbolIndex),
    Invalid,
}

/// How a name is used in an expression.
#[derive(Clone, Copy, PartialEq)]
enum NameUsage {
    Variable,
    Callee,
}

#[derive(Clone, Copy)]
struct Binding {
    resolution: Resolution,
    declared_at: Span,
}

/// The return type of the function that is being checked.
#[derive(Clone, Copy)]
enum ReturnType<'a> {
    /// The type, and the span that determines it: the header, or an `auto` function's first
    /// `return`.
    Known(Type<'a>, Span),
    /// An `auto` that the first `return` will determine. The field is the function's symbol, which
    /// then gets the type too, or `None` if the header is invalid.
    Pending(Option<SymbolIndex>),
    Invalid,
}

struct Checker<'a, 'r> {
    arena: &'a Bump,
    diagnostics: &'r mut Diagnostics,
    /// The index of definitions and references, which is built only for an editor.
    index: Option<Index>,
    speller: Speller,
    unknown: UnknownNames<'a>,
    items: &'a [Item<'a>],
    symbols: Vec<Symbol<'a>>,
    scopes: Scopes<'a, Binding>,
    /// The body of the function that is being checked. The fields below also describe that
    /// function.
    body: Body<'a>,
    return_type: ReturnType<'a>,
    loop_depth: usize,
}

pub(crate) fn check<'a>(
    items: &'a [Item<'a>],
    arena: &'a Bump,
    diagnostics: &mut Diagnostics,
) -> File<'a> {
    File { symbols: run(items, arena, diagnostics, None).symbols }
}

pub(super) fn index<'a>(items: &'a [Item<'a>], arena: &'a Bump) -> Index {
    let diagnostics = &mut Diagnostics::new(Some(0));
    run(items, arena, diagnostics, Some(indexing::built_ins())).index.unwrap_or_default()
}

fn run<'a, 'r>(
    items: &'a [Item<'a>],
    arena: &'a Bump,
    diagnostics: &'r mut Diagnostics,
    index: Option<Index>,
) -> Checker<'a, 'r> {
    let mut checker = Checker {
        arena,
        diagnostics,
        index,
        speller: Speller::default(),
        unknown: UnknownNames::default(),
        items,
        symbols: Vec::new(),
        scopes: Scopes::new(),
        body: Body::default(),
        return_type: ReturnType::Invalid,
        loop_depth: 0,
    };
    for item in items {
        match item {
            Item::Variable(qualifier, variable) => checker.global(*qualifier, variable),
            Item::Function(qualifier, function) => checker.function(*qualifier, function),
            Item::Invalid(skipped) => {
                checker.return_type = ReturnType::Invalid;
                checker.skipped(skipped);
                checker.body = Body::default();
            }
        }
    }
    checker
}

impl<'a> Checker<'a, '_> {
    /// Reports an error, and returns `None` for the caller to propagate.
    fn fail<T>(&mut self, diagnostic: impl FnOnce() -> Diagnostic) -> Option<T> {
        self.diagnostics.error(diagnostic);
        None
    }

    fn bind(&mut self, name: Name<'a>, resolution: Resolution) {
        self.scopes.declare(name.text, Binding { resolution, declared_at: name.span });
    }

    /// Handles the code that error recovery skipped. The names that it may declare are bound, so
    /// that their uses are not errors. For an editor, the code is indexed instead.
    fn skipped(&mut self, skipped: &'a Skipped<'a>) {
        if self.index.is_some() {
            self.index_skipped(skipped);
        } else {
            skipped.maybe_declared.iter().for_each(|&name| self.bind(name, Resolution::Invalid));
        }
    }

    fn resolve(&mut self, name: Name<'a>, usage: NameUsage) -> Option<Binding> {
        let binding = self.scopes.find(name.text);
        if let (Some(index), Some(binding)) = (&mut self.index, binding) {
            index.refer(name.span, binding.declared_at, ReferenceKind::Use);
        }
        match binding {
            Some(Binding { resolution: Resolution::Symbol(index), .. }) => {
                self.symbols[index].first_use.get_or_insert(name.span);
            }
            Some(_) => {}
            None => self.undeclared(name, usage),
        }
        binding
    }
}
