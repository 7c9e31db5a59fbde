//! Resolves names and checks types, one file at a time.
//!
//! A faulty expression is `None`, and a name with a faulty declaration is [`Resolution::Invalid`].
//! Neither causes a further report.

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
use crate::lang::index::{Index, Role};
use crate::lang::syntax::scopes::Scopes;
use crate::lang::syntax::unknown_names::UnknownNames;
use crate::source::Span;

#[derive(Clone, Copy)]
enum Resolution {
    Local(Local),
    Symbol(SymbolIndex),
    Invalid,
}

/// What a name is wanted as.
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

/// What the function being checked returns.
#[derive(Clone, Copy)]
enum ReturnType<'a> {
    /// With the place that says so: the header, or an `auto` function's first `return`.
    Known(Type<'a>, Span),
    /// The first `return` will tell, and is to tell this function's symbol too.
    Pending(Option<SymbolIndex>),
    Invalid,
}

struct Checker<'a, 'r> {
    arena: &'a Bump,
    diagnostics: &'r mut Diagnostics,
    /// Only for an editor.
    index: Option<Index>,
    speller: Speller,
    unknown: UnknownNames<'a>,
    items: &'a [Item<'a>],
    symbols: Vec<Symbol<'a>>,
    scopes: Scopes<'a, Binding>,
    /// The rest is about the function being checked.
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
    /// Gives `None`, the faulty result, for the caller to pass on.
    fn fail<T>(&mut self, diagnostic: impl FnOnce() -> Diagnostic) -> Option<T> {
        self.diagnostics.error(diagnostic);
        None
    }

    fn bind(&mut self, name: Name<'a>, resolution: Resolution) {
        self.scopes.declare(name.text, Binding { resolution, declared_at: name.span });
    }

    fn skipped(&mut self, skipped: &'a Skipped<'a>) {
        if self.index.is_some() {
            self.index_skipped(skipped);
        } else {
            skipped.doubtful.iter().for_each(|&name| self.bind(name, Resolution::Invalid));
        }
    }

    fn resolve(&mut self, name: Name<'a>, usage: NameUsage) -> Option<Binding> {
        let binding = self.scopes.find(name.text);
        if let (Some(index), Some(binding)) = (&mut self.index, binding) {
            index.refer(name.span, binding.declared_at, Role::Use);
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
