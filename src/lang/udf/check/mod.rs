//! Resolves names and checks types, one file at a time.
//!
//! A faulty expression is `None`, and a name with a faulty declaration is [`Meaning::Faulty`].
//! Neither causes a further report.

mod declarations;
mod expressions;
mod operators;
mod reports;
mod statements;
mod tensors;
mod unknown;

use bumpalo::Bump;

use super::ast::{Item, Name};
use super::typed::{Body, File, Local, Symbol, SymbolIndex};
use super::types::Type;
use crate::diagnostics::{Diagnostic, Reports, Speller};
use crate::lang::syntax::scopes::Scopes;
use crate::lang::syntax::unknown_names::UnknownNames;
use crate::source::Span;

#[derive(Clone, Copy)]
enum Meaning {
    Local(Local),
    Symbol(SymbolIndex),
    Faulty,
}

/// What a name is wanted as.
#[derive(Clone, Copy, PartialEq)]
enum Usage {
    Variable,
    Callee,
}

#[derive(Clone, Copy)]
struct Binding {
    meaning: Meaning,
    declared_at: Span,
}

/// What the function being checked returns.
#[derive(Clone, Copy)]
enum Outcome<'a> {
    /// With the place that says so: the header, or an `auto` function's first `return`.
    Known(Type<'a>, Span),
    /// The first `return` will tell, and is to tell this function's symbol too.
    Open(Option<SymbolIndex>),
    Faulty,
}

struct Checker<'a, 'r> {
    arena: &'a Bump,
    reports: &'r mut Reports,
    speller: Speller,
    unknown: UnknownNames<'a>,
    items: &'a [Item<'a>],
    symbols: Vec<Symbol<'a>>,
    scopes: Scopes<'a, Binding>,
    /// The rest is about the function being checked.
    body: Body<'a>,
    outcome: Outcome<'a>,
    loop_depth: usize,
}

pub(super) fn check<'a>(items: &'a [Item<'a>], arena: &'a Bump, reports: &mut Reports) -> File<'a> {
    let mut checker = Checker {
        arena,
        reports,
        speller: Speller::default(),
        unknown: UnknownNames::default(),
        items,
        symbols: Vec::new(),
        scopes: Scopes::new(),
        body: Body::default(),
        outcome: Outcome::Faulty,
        loop_depth: 0,
    };
    for item in items {
        match item {
            Item::Variable(qualifier, variable) => checker.global(*qualifier, variable),
            Item::Function(qualifier, function) => checker.function(*qualifier, function),
            Item::Faulty(names) => {
                names.iter().for_each(|&name| checker.bind(name, Meaning::Faulty))
            }
        }
    }
    File { symbols: checker.symbols }
}

impl<'a> Checker<'a, '_> {
    /// Gives `None`, the faulty result, for the caller to pass on.
    fn fail<T>(&mut self, report: impl FnOnce() -> Diagnostic) -> Option<T> {
        self.reports.error(report);
        None
    }

    fn bind(&mut self, name: Name<'a>, meaning: Meaning) {
        self.scopes.declare(name.text, Binding { meaning, declared_at: name.span });
    }

    fn resolve(&mut self, name: Name<'a>, usage: Usage) -> Option<Binding> {
        let binding = self.scopes.find(name.text);
        match binding {
            Some(Binding { meaning: Meaning::Symbol(index), .. }) => {
                self.symbols[index].first_use.get_or_insert(name.span);
            }
            Some(_) => {}
            None => self.undeclared(name, usage),
        }
        binding
    }
}
