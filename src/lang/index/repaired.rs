//! Indexes a text that has syntax errors, by indexing the repaired text and mapping the spans back.

use std::fmt::Debug;

use bumpalo::Bump;

use super::{Index, Reference, TO_THE_END};
use crate::diagnostics::Diagnostics;
use crate::lang::syntax::lexemes;
use crate::lang::syntax::repair::{self, Parsed, RepairedText, Syntax, is_in_word};
use crate::source::Span;

/// The maximum number of syntax errors to repair. Later ones are left to the parser's recovery.
const MAX_SYNTAX_ERRORS: usize = 100;

/// Repairs `text` and returns its index. `check` must be able to index a tree that has errors.
pub(crate) fn of_repaired<Kind: Syntax + Debug>(
    text: &[u8],
    check: impl FnOnce(&Parsed<Kind>) -> Index,
) -> Index {
    let tokens = &Kind::lex(text);
    let diagnostics = &mut Diagnostics::new(Some(MAX_SYNTAX_ERRORS));
    repair::repair(&Kind::parse(tokens, &Bump::new()), diagnostics, |repaired, reparsed, _| {
        let mut index = check(reparsed);
        index.resolve_remaining(reparsed.tokens.text, &lexemes::highlight_like_c(reparsed.tokens));
        index.map_to_original(repaired, text);
        index
    })
}

impl Index {
    fn map_to_original(&mut self, repaired: &RepairedText, text: &[u8]) {
        // A repair may have rewritten the text around a name, or may have introduced the name.
        let places = |span: Span, name: &str| occurrences(name, repaired.original(span), text);
        let moved = |reference: Reference| {
            let spans = places(reference.span, &self.definitions[reference.definition].name);
            spans.into_iter().map(move |span| (span.start, Reference { span, ..reference }))
        };
        // If two references map to one offset, the earlier must win, because it may be the
        // declaration. `collect` keeps the last, so the order is reversed.
        self.references =
            std::mem::take(&mut self.references).into_values().rev().flat_map(moved).collect();
        for definition in &mut self.definitions {
            let Some(place) = definition.place else { continue };
            let found = places(place, &definition.name).first().copied();
            definition.place = found.or(Some(repaired.original(place)));
            definition.extent = repaired.original(definition.extent);
            definition.scope = original_scope(definition.scope, repaired, text);
        }
        for expression in &mut self.expressions {
            expression.span = repaired.original(expression.span);
        }
        for hint in &mut self.hints {
            hint.offset = repaired.original(Span::empty(hint.offset)).start;
        }
    }
}

/// Returns the spans inside `within` at which `name` occurs as a whole word.
fn occurrences(name: &str, within: Span, text: &[u8]) -> Vec<Span> {
    let mut start = within.start as usize;
    let mut found = Vec::new();
    for word in within.of(text).split(|&byte| !is_in_word(byte)) {
        if word == name.as_bytes() {
            found.push(Span::from(start..start + word.len()));
        }
        start += word.len() + 1;
    }
    found
}

fn original_scope(scope: Span, repaired: &RepairedText, text: &[u8]) -> Span {
    let start =
        if scope.start == 0 { 0 } else { repaired.original(Span::empty(scope.start)).start };
    if scope.end == TO_THE_END {
        return Span { start, ..scope };
    }
    let closer = repaired.original(scope.last_byte());
    if matches!(closer.of(text), b"}" | b";") {
        return Span { start, end: closer.end };
    }
    // The scope is not closed yet, so it is extended over the whitespace where the cursor may be.
    let rest = &text[closer.end as usize..];
    let next_code = text.len() - rest.trim_ascii_start().len();
    Span { start, end: next_code as u32 + 1 }
}
