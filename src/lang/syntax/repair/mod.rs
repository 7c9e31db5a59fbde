//! Error repair: turns parse failures into one diagnostic for each syntax error.
//!
//! A parser fails where it cannot continue, which may be long after the actual mistake, and its
//! error recovery only guesses what was meant. This module instead searches for a small edit after
//! which the text parses. None of it runs for a valid file. For each failure:
//!
//! 1. [`diagnose`] goes through the kinds of repair (quotes, braces, foreign syntax and so on) in a
//!    fixed order, and takes the first kind that has a result.
//! 2. Each kind tests its own candidate edits. Such a test is a *trial*: it applies one edit to the
//!    lines around the failure, and sees how far the parser then gets (see [`ErrorSite::effect`]).
//! 3. The chosen edit determines the diagnostic, and is usually shown as its suggested fix.
//! 4. The edit is applied to the whole text, which is parsed again to find the next failure. If no
//!    edit works, the parser's own recovery skips the invalid part.
//!
//! For example, `print(a b)` fails at `b`. The candidates include inserting `,` and inserting `)`
//! there. Only `print(a, b)` parses, so the diagnostic says that a `,` is missing.
//!
//! Finally, the checker (semantic analysis) runs on the repaired text, so that one run also finds
//! the other errors.

mod braces;
mod error_site;
mod foreign_syntax;
mod layout;
mod lines;
mod pattern;
mod punctuation;
mod quotes;
mod repaired;
mod words;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

pub(crate) use foreign_syntax::ForeignSyntax;
pub(crate) use repaired::{RepairedText, is_in_word};

use super::expectation::{Construct, Expectation};
use super::tokens::{TokenKind, Tokens};
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit};
use crate::source::Span;
use error_site::{Budget, Effect, ErrorSite};

/// What the repair search needs to know about a language. The language's token kind implements it.
pub(crate) trait Syntax: TokenKind + 'static {
    /// A top-level item of a file, such as a function.
    type Item<'a>;

    const NAME: Self;
    const INVALID: Self;
    const KEYWORDS: &[&str];

    fn is_type(self) -> bool;
    fn lex(text: &[u8]) -> Tokens<'_, Self>;
    fn check_nesting(tokens: &Tokens<Self>) -> Result<(), Diagnostic>;
    fn parse<'a>(tokens: &'a Tokens<'a, Self>, arena: &'a Bump) -> Parsed<'a, Self>;
    /// Returns the start of a valid program, with `depth` blocks left open. A [trial](self) puts it
    /// before a fragment of the file, so that the fragment can be parsed as a program.
    fn trial_prefix(depth: usize) -> String;
    /// Returns whether these tokens begin with a function header.
    fn starts_function(kinds: &[Self]) -> bool;
    fn is_built_in(name: &[u8]) -> bool;
    fn foreign_syntax() -> &'static ForeignSyntax;
    /// Returns the diagnostic for a failure for which no repair was found.
    fn explain(tokens: &Tokens<Self>, failure: Expectation) -> Diagnostic;

    fn is_keyword(word: &[u8]) -> bool {
        Self::KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word)
    }

    /// Sets the exit status that `diagnostic` causes, if the course specifies one. `_found` is the
    /// token at which parsing failed. By default, the diagnostic is left unchanged.
    fn with_exit_status(diagnostic: Diagnostic, _found: Option<Self>) -> Diagnostic {
        diagnostic
    }
}

/// A file's tokens, and the parts of its syntax tree that could be parsed.
pub(crate) struct Parsed<'a, Kind: Syntax> {
    pub tokens: &'a Tokens<'a, Kind>,
    pub arena: &'a Bump,
    pub items: &'a [Kind::Item<'a>],
    /// The parse failures in source order, at most one for each token.
    pub failures: Vec<Expectation>,
}

/// A syntax error that has been diagnosed.
struct SyntaxError {
    diagnostic: Diagnostic,
    /// The edit that lets the parser continue. The diagnostic suggests it only if it is very likely
    /// to be what the author meant.
    repair: Option<Edit>,
    /// Whether the repair may put statements into the wrong block. If so, the checker's errors in
    /// that function are dropped.
    may_misplace_statements: bool,
}

impl SyntaxError {
    fn new(diagnostic: Diagnostic) -> Self {
        Self { repair: diagnostic.edit().cloned(), diagnostic, may_misplace_statements: false }
    }
}

/// Reports the syntax errors. Then runs `check` on the repaired text, and reports those of its
/// errors that no repair can have caused.
pub(crate) fn report<Kind: Syntax>(
    parsed: &Parsed<Kind>,
    diagnostics: &mut Diagnostics,
    check: impl FnOnce(&Parsed<Kind>, &mut Diagnostics),
) {
    const MAX_ERRORS: usize = 1_000;
    repair(parsed, diagnostics, |repaired, reparsed, diagnostics| {
        let mut found = Diagnostics::new(Some(MAX_ERRORS));
        check(reparsed, &mut found);
        repaired.forward_errors(found.into_errors(), parsed.tokens.text, diagnostics);
    })
}

/// Reports the syntax errors, and calls `finish` with the repairs and the parsed, repaired text.
/// The last parse is passed on rather than repeated, because parsing dominates an editor's latency.
pub(crate) fn repair<Kind: Syntax, R>(
    parsed: &Parsed<Kind>,
    diagnostics: &mut Diagnostics,
    finish: impl FnOnce(&RepairedText, &Parsed<Kind>, &mut Diagnostics) -> R,
) -> R {
    let original = parsed.tokens.text;
    let mut search = RepairSearch {
        diagnostics,
        budget: &Budget::for_text(original),
        repaired: RepairedText::default(),
        skipped_until: 0,
        reported_until: 0,
        last_diagnostic: None,
        reserved_words: FxHashSet::default(),
    };
    let Some(mut repair) = search.first_repair(parsed) else {
        return finish(&search.repaired, parsed, search.diagnostics);
    };
    let mut text = original.to_vec();
    loop {
        text = repair.applied(&text, Span::from(0..text.len()));
        search.skipped_until = repair.moved(search.skipped_until);
        search.reported_until = repair.moved(search.reported_until);
        search.repaired.edits.push(repair);
        let tokens = &Kind::lex(&text);
        let arena = &Bump::new();
        let reparsed = &Kind::parse(tokens, arena);
        match search.next_repair(reparsed) {
            Some(next) => repair = next,
            None => return finish(&search.repaired, reparsed, search.diagnostics),
        }
    }
}

/// The state of the repair search. All offsets refer to the text with the repairs so far applied.
struct RepairSearch<'a> {
    diagnostics: &'a mut Diagnostics,
    budget: &'a Budget,
    repaired: RepairedText,
    /// Failures before this offset are ignored. They are in text for which no repair was found, and
    /// which is left to the parser's recovery.
    skipped_until: u32,
    /// The offset just after the last line that has a diagnostic. Further errors on that line are
    /// repaired, but get no diagnostic of their own.
    reported_until: u32,
    /// The index of the most recent diagnostic, for use with `Diagnostics::amend`.
    last_diagnostic: Option<usize>,
    /// The messages about keywords used as names, so that each keyword is reported only once.
    reserved_words: FxHashSet<String>,
}

impl RepairSearch<'_> {
    fn first_repair<Kind: Syntax>(&mut self, parsed: &Parsed<Kind>) -> Option<Edit> {
        // `parse_all` rejects nesting that is too deep with a failure at the first token.
        if parsed.failures.first()?.index == 0
            && let Err(too_deep) = Kind::check_nesting(parsed.tokens)
        {
            self.diagnostics.error(|| Kind::with_exit_status(too_deep, None));
            self.repaired.add_unreliable_part(Span::from(0..parsed.tokens.text.len()));
            return None;
        }
        self.next_repair(parsed)
    }

    /// Reports the failures up to the first one that can be repaired, and returns its repair.
    fn next_repair<Kind: Syntax>(&mut self, parsed: &Parsed<Kind>) -> Option<Edit> {
        let tokens = parsed.tokens;
        self.budget.spend(tokens.text.len());
        let mut unrepaired = None;
        for &failure in &parsed.failures {
            let offset = error_site::offset_of(tokens, failure.index);
            let earlier = unrepaired.replace(failure.index);
            // If the repairs removed every token, they are themselves the cause of this failure.
            let is_emptied_by_repairs =
                tokens.kinds.is_empty() && !self.repaired.invalid_lines.is_empty();
            if offset < self.skipped_until || is_emptied_by_repairs {
                continue;
            }
            if earlier.is_some_and(|earlier| follows_from(tokens, earlier, failure)) {
                self.skipped_until = offset + 1;
                continue;
            }
            let site = ErrorSite::new(tokens, failure, self.skipped_until, self.budget);
            if self.budget.is_spent() || self.diagnostics.is_full() {
                self.diagnostics
                    .error(|| in_original(&site, &self.repaired, site.diagnostic_without_repair()));
            } else {
                let SyntaxError { diagnostic, repair, may_misplace_statements } = diagnose(&site);
                if diagnostic.code() != Code::InvalidName.name()
                    || self.reserved_words.insert(diagnostic.message().into())
                {
                    self.report(&site, diagnostic);
                }
                if may_misplace_statements {
                    let start = repair.as_ref().map_or(offset, |repair| repair.span.start);
                    self.repaired.add_unreliable_part(layout::function_around(tokens, start));
                }
                if repair.is_some() {
                    return repair;
                }
            }
            // The file ends inside a block, so it is unknown where the blocks were meant to end.
            if site.found().is_none() {
                self.repaired.add_unreliable_part(layout::unfinished_part(tokens));
            }
            self.skipped_until = lines::end(tokens.text, offset) + 1;
        }
        None
    }

    /// Records the line of `diagnostic` as invalid, and reports `diagnostic` unless that line is
    /// the last one that already has a diagnostic.
    fn report<Kind: Syntax>(&mut self, site: &ErrorSite<Kind>, diagnostic: Diagnostic) {
        let place = diagnostic.location().map_or(Span::default(), |location| location.span);
        let line = lines::around(site.tokens.text, place);
        // A missing brace may be located above the last reported line, and must still be reported.
        let is_same_line = place.start < self.reported_until && line.end + 1 >= self.reported_until;
        if !is_same_line {
            self.last_diagnostic =
                self.diagnostics.amendable_error(|| in_original(site, &self.repaired, diagnostic));
        } else if let Some(number) = self.last_diagnostic {
            self.join_edits(number, &in_original(site, &self.repaired, diagnostic));
        }
        self.reported_until = self.reported_until.max(line.end + 1);
        self.repaired.invalid_lines.push(self.repaired.original(line));
    }

    /// Adds the edit of `repeated` to diagnostic `number` if the two have the same message, so that
    /// the suggested fix removes every occurrence of the error on that line.
    fn join_edits(&mut self, number: usize, repeated: &Diagnostic) {
        let first = self.diagnostics.amend(number);
        if let (Some(last), Some(next)) = (first.edits().last(), repeated.edit())
            && first.message() == repeated.message()
            && last.span.end <= next.span.start
        {
            first.add_edit(next.clone());
        }
    }
}

/// Applies [`Syntax::with_exit_status`], and maps the diagnostic's spans back to the original text.
fn in_original<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    repaired: &RepairedText,
    diagnostic: Diagnostic,
) -> Diagnostic {
    repaired.in_original(Kind::with_exit_status(diagnostic, site.found()))
}

/// Tries each kind of repair, from the most specific to the least, and takes the first result.
fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> SyntaxError {
    quotes::diagnose(site)
        .or_else(|| braces::diagnose(site))
        .or_else(|| Kind::foreign_syntax().diagnose(site))
        .or_else(|| words::misspelt_keyword(site))
        .or_else(|| punctuation::diagnose(site))
        .or_else(|| words::reserved_word(site))
        .or_else(|| Kind::foreign_syntax().diagnose_with_partial_repair(site))
        .unwrap_or_else(|| fallback(site))
}

/// Returns the language's general diagnostic. Its edit is used as the repair only if a trial shows
/// that the parser gets further with it.
fn fallback<Kind: Syntax>(site: &ErrorSite<Kind>) -> SyntaxError {
    let mut diagnostic = Kind::explain(site.tokens, site.failure);
    let operator = Edit::insert(site.offset(), " + ");
    if diagnostic.code() == Code::MissingOperator.name()
        && site.effect(&operator) >= Effect::FixesStatement
    {
        diagnostic = diagnostic.help("put an operator such as `+` or `*` between them");
    }
    let repair = diagnostic.edit().filter(|edit| site.effect(edit) >= Effect::GetsFurther).cloned();
    SyntaxError { diagnostic, repair, may_misplace_statements: false }
}

/// Returns whether `later` was probably caused by the recovery from a failure at token `earlier`.
fn follows_from<Kind: Syntax>(tokens: &Tokens<Kind>, earlier: usize, later: Expectation) -> bool {
    match tokens.kind(later.index) {
        // An unclosed comment or string swallows the closing braces.
        None => tokens.span(earlier).end as usize == tokens.text.len(),
        Some(found) if found == Kind::INVALID => false,
        // If a function's start did not parse, the rest of it appears to be at the top level.
        Some(_) => {
            later.wants_construct(Construct::Declaration)
                && !(earlier + 1..later.index).any(|index| layout::is_function(tokens, index))
        }
    }
}
