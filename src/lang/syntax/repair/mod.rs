//! Turns parse failures into reports: one for each slip, at the slip.
//!
//! A parser fails where it cannot go on, which may be far behind the mistake, and its recovery only
//! guesses what was meant. So the likely repairs are tried on the text, and the parser judges them.
//! One that works becomes the report's edit, and the search goes on in the mended text. None of
//! this runs for a file that parses.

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

/// What the search must know of a language. Its kind of token implements this.
pub(crate) trait Syntax: TokenKind + 'static {
    /// What a file is a list of.
    type Item<'a>;

    const NAME: Self;
    const INVALID: Self;
    const KEYWORDS: &[&str];

    fn is_type(self) -> bool;
    fn lex(text: &[u8]) -> Tokens<'_, Self>;
    fn check_nesting(tokens: &Tokens<Self>) -> Result<(), Diagnostic>;
    fn parse<'a>(tokens: &'a Tokens<'a, Self>, arena: &'a Bump) -> Parsed<'a, Self>;
    /// A text after which a statement may start inside this many blocks.
    fn lead_in(depth: usize) -> String;
    fn starts_function(kinds: &[Self]) -> bool;
    /// Whether this names a function that needs no declaration.
    fn is_built_in(name: &[u8]) -> bool;
    fn foreign_syntax() -> &'static ForeignSyntax;
    /// The report for when no repair is found.
    fn explain(tokens: &Tokens<Self>, expected: Expectation) -> Diagnostic;

    fn is_keyword(word: &[u8]) -> bool {
        Self::KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word)
    }

    /// Adds the exit status. It depends on the token at which parsing failed, not on the wording.
    fn with_exit_status(diagnostic: Diagnostic, _found: Option<Self>) -> Diagnostic {
        diagnostic
    }
}

/// A file's tokens, and as much of its tree as parses.
pub(crate) struct Parsed<'a, Kind: Syntax> {
    pub tokens: &'a Tokens<'a, Kind>,
    pub arena: &'a Bump,
    pub items: &'a [Kind::Item<'a>],
    /// In the order of the text, one for each place.
    pub failures: Vec<Expectation>,
}

/// A mistake that has been recognised.
struct SyntaxError {
    diagnostic: Diagnostic,
    /// What lets the parser go on. The report shows it only if it is surely what was meant.
    repair: Option<Edit>,
    /// The repair may have put statements into the wrong block.
    is_guess: bool,
}

impl SyntaxError {
    fn new(diagnostic: Diagnostic) -> Self {
        Self { repair: diagnostic.edit().cloned(), diagnostic, is_guess: false }
    }
}

/// Reports the syntax errors, and then the errors that `check` finds in the mended text, if no
/// repair can have caused them.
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

/// Reports the syntax errors, and hands `finish` the text mended as far as may be. Each version of
/// it is parsed once, which is most of the time that an editor waits.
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

/// The offsets are in the draft.
struct RepairSearch<'a> {
    diagnostics: &'a mut Diagnostics,
    budget: &'a Budget,
    repaired: RepairedText,
    /// Failures before this have no repair, and are left to the parser's recovery.
    skipped_until: u32,
    /// A line gets one report, and further slips on it are mended in silence.
    reported_until: u32,
    /// The number of the last report.
    last_diagnostic: Option<usize>,
    /// The headlines of the reports on them, so that each word gets one.
    reserved_words: FxHashSet<String>,
}

impl RepairSearch<'_> {
    fn first_repair<Kind: Syntax>(&mut self, parsed: &Parsed<Kind>) -> Option<Edit> {
        // The parser refuses deep nesting with a failure at the first token.
        if parsed.failures.first()?.index == 0
            && let Err(too_deep) = Kind::check_nesting(parsed.tokens)
        {
            self.diagnostics.error(|| Kind::with_exit_status(too_deep, None));
            self.repaired.add_unreliable_part(Span::from(0..parsed.tokens.text.len()));
            return None;
        }
        self.next_repair(parsed)
    }

    /// Reports the failures up to the first that can be repaired.
    fn next_repair<Kind: Syntax>(&mut self, parsed: &Parsed<Kind>) -> Option<Edit> {
        let tokens = parsed.tokens;
        self.budget.spend(tokens.text.len());
        let mut unrepaired = None;
        for &expected in &parsed.failures {
            let offset = error_site::offset_of(tokens, expected.index);
            let earlier = unrepaired.replace(expected.index);
            let is_all_skipped = tokens.kinds.is_empty() && !self.repaired.invalid_lines.is_empty();
            if offset < self.skipped_until || is_all_skipped {
                continue;
            }
            if earlier.is_some_and(|earlier| follows_from(tokens, earlier, expected)) {
                self.skipped_until = offset + 1;
                continue;
            }
            let site = ErrorSite::new(tokens, expected, self.skipped_until, self.budget);
            if self.budget.is_spent() || self.diagnostics.is_full() {
                self.diagnostics
                    .error(|| in_original(&site, &self.repaired, site.diagnostic_without_repair()));
            } else {
                let SyntaxError { diagnostic, repair, is_guess } = diagnose(&site);
                if diagnostic.code() != Code::InvalidName.name()
                    || self.reserved_words.insert(diagnostic.message().into())
                {
                    self.report(&site, diagnostic);
                }
                if is_guess {
                    let start = repair.as_ref().map_or(offset, |repair| repair.span.start);
                    self.repaired.add_unreliable_part(layout::function_around(tokens, start));
                }
                if repair.is_some() {
                    return repair;
                }
            }
            // Without the last `}`, nobody knows where the blocks were meant to end.
            if site.found().is_none() {
                self.repaired.add_unreliable_part(layout::unfinished_part(tokens));
            }
            self.skipped_until = lines::end(tokens.text, offset) + 1;
        }
        None
    }

    fn report<Kind: Syntax>(&mut self, site: &ErrorSite<Kind>, diagnostic: Diagnostic) {
        let place = diagnostic.location().map_or(Span::default(), |location| location.span);
        let line = lines::around(site.tokens.text, place);
        // A brace may be missing before a line that has been reported.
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

    /// A fault that a line has several times is only removed by all its edits.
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

fn in_original<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    repaired: &RepairedText,
    diagnostic: Diagnostic,
) -> Diagnostic {
    repaired.in_original(Kind::with_exit_status(diagnostic, site.found()))
}

/// The most specific explanation wins.
fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> SyntaxError {
    quotes::diagnose(site)
        .or_else(|| braces::diagnose(site))
        .or_else(|| Kind::foreign_syntax().diagnose_only_error(site))
        .or_else(|| words::misspelt_keyword(site))
        .or_else(|| punctuation::diagnose(site))
        .or_else(|| words::reserved_word(site))
        .or_else(|| Kind::foreign_syntax().diagnose_one_of_several(site))
        .unwrap_or_else(|| fallback(site))
}

/// The language's own report, with what help a trial bears out.
fn fallback<Kind: Syntax>(site: &ErrorSite<Kind>) -> SyntaxError {
    let mut diagnostic = Kind::explain(site.tokens, site.expected);
    let operator = Edit::insert(site.offset(), " + ");
    if diagnostic.code() == Code::MissingOperator.name()
        && site.effect(&operator) >= Effect::FixesStatement
    {
        diagnostic = diagnostic.help("put an operator such as `+` or `*` between them");
    }
    let repair = diagnostic.edit().filter(|edit| site.effect(edit) >= Effect::GetsFurther).cloned();
    SyntaxError { diagnostic, repair, is_guess: false }
}

/// Whether a failure is most likely the result of the recovery from one at the `earlier` token.
fn follows_from<Kind: Syntax>(tokens: &Tokens<Kind>, earlier: usize, later: Expectation) -> bool {
    match tokens.kind(later.index) {
        // An unclosed comment or string swallows the closing braces.
        None => tokens.span(earlier).end as usize == tokens.text.len(),
        Some(found) if found == Kind::INVALID => false,
        // The rest of a function whose start was not understood seems to be at the top level.
        Some(_) => {
            later.wants_construct(Construct::Declaration)
                && !(earlier + 1..later.index).any(|index| layout::is_function(tokens, index))
        }
    }
}
