//! The [reference interpreter](crate::judge::reference) for UDF programs of one file.
//!
//! Behaviour counts as unspecified if it is advcalc's own choice, or is known only from students'
//! compilers.

mod expressions;
mod feature;
mod interpreter;
mod lexical;
mod memory;
mod structure;
mod tensors;
#[cfg(test)]
mod tests;

use bumpalo::Bump;

use crate::diagnostics::Diagnostics;
use crate::judge::reference::{Assessment, Expectation, ExpectedRejection, Notes, RunSetup};
use crate::lang::syntax::repair;
use crate::lang::udf::{Architecture, Linking, Unit, check, lexer, link, parse};
use interpreter::Interpreter;

pub(super) fn assess(setup: RunSetup) -> Assessment {
    let arena = &Bump::new();
    let tokens = &lexer::lex(setup.source.text());
    let mut diagnostics = Diagnostics::default();
    let parsed = &parse(tokens, arena);
    let items = parsed.items;
    if !parsed.failures.is_empty() {
        repair::report(parsed, &mut diagnostics, |_, _| {});
    }
    let files = [check::check(items, arena, &mut diagnostics)];
    let mut notes = Notes::default();
    if !diagnostics.has_errors() {
        let linking =
            &Linking { objects: &[], unit: Unit::Program, architecture: Architecture::Host };
        link::link(&files, std::slice::from_ref(setup.source), linking, &mut diagnostics);
        notes.unspecified_if(diagnostics.has_errors(), "an error that may be left to the linker");
    }
    let errors = diagnostics.into_errors();
    lexical::scan(tokens, &mut notes);
    if !errors.is_empty() {
        notes.only_features(|notes| structure::scan(items, notes));
        return notes.finish(Some(Expectation::rejected(ExpectedRejection::Any)), errors);
    }
    structure::scan(items, &mut notes);
    let run = Interpreter::run(&files[0], setup, &mut notes);
    notes.finish(run.ok().map(|(output, status)| Expectation::prints(output, status)), errors)
}
