//! The context of one parse failure, and the trials that test candidate repairs for it.
//!
//! A trial applies an edit to a window of a few lines, parses the result, and compares the position
//! of the first failure with that of the original one. A *failure* is a token at which the parser
//! could not continue.

use std::cell::{Cell, OnceCell};

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::{Syntax, lines};
use crate::diagnostics::{Diagnostic, Edit, quoted};
use crate::lang::syntax::expectation::Expectation;
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// The work that the repair search may still do, in bytes parsed. This limit keeps a file that is
/// full of syntax errors from taking quadratic time.
pub(super) struct Budget(Cell<usize>);

impl Budget {
    pub fn for_text(text: &[u8]) -> Self {
        Self(Cell::new(6_000_000 + 4 * text.len()))
    }

    pub fn spend(&self, bytes: usize) {
        // Building a parser costs about as much as parsing this many bytes.
        const SETUP_COST: usize = 500;
        self.0.set(self.0.get().saturating_sub(bytes + SETUP_COST));
    }

    pub fn is_spent(&self) -> bool {
        self.0.get() == 0
    }
}

/// The result of a trial, ordered from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effect {
    /// Parsing fails earlier than before, or the edit could not be tried.
    Worse,
    /// Parsing fails at the same token as before.
    NoChange,
    /// Parsing gets further, but fails again in the same statement.
    GetsFurther,
    /// The statement parses, but a later one in the window does not.
    FixesStatement,
    /// The rest of the window parses too.
    FixesAll,
}

/// The part of the text that a trial parses. It starts at a statement.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub span: Span,
    /// The number of blocks that are open at the start of the window.
    pub depth: usize,
    /// Whether the window ends before the file does, possibly in the middle of a construct.
    pub is_truncated: bool,
}

pub(super) struct ErrorSite<'a, Kind> {
    pub tokens: &'a Tokens<'a, Kind>,
    pub failure: Expectation,
    /// The index of the token at which parsing failed.
    pub index: usize,
    /// The index of the first token of the statement that failed.
    pub start: usize,
    pub budget: &'a Budget,
    /// The offset before which failures have already been found to have no repair.
    skipped_until: u32,
    window: OnceCell<Window>,
    names: OnceCell<KnownNames<'a>>,
}

/// The names that occur outside the line of the failure. `functions` has those followed by `(`.
#[derive(Default)]
pub(super) struct KnownNames<'a> {
    pub all: FxHashSet<&'a [u8]>,
    pub functions: FxHashSet<&'a [u8]>,
}

/// Returns the offset of the token at `index`, or the end of the text if there is no such token.
pub(super) fn offset_of<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> u32 {
    if index < tokens.kinds.len() { tokens.span(index).start } else { tokens.text.len() as u32 }
}

impl<'a, Kind: Syntax> ErrorSite<'a, Kind> {
    pub fn new(
        tokens: &'a Tokens<'a, Kind>,
        failure: Expectation,
        skipped_until: u32,
        budget: &'a Budget,
    ) -> Self {
        let index = failure.index;
        Self {
            tokens,
            failure,
            index,
            start: tokens.statement_start(index),
            budget,
            skipped_until,
            window: OnceCell::new(),
            names: OnceCell::new(),
        }
    }

    pub fn found(&self) -> Option<Kind> {
        self.tokens.kind(self.index)
    }

    pub fn offset(&self) -> u32 {
        offset_of(self.tokens, self.index)
    }

    /// Returns a diagnostic without running any trial, for when the budget or error limit is hit.
    pub fn diagnostic_without_repair(&self) -> Diagnostic {
        Kind::foreign_syntax()
            .first_match(self)
            .unwrap_or_else(|| Kind::explain(self.tokens, self.failure))
    }

    /// Returns the earliest token at which a repair of a quote or other punctuation is tried. It is
    /// two statements back, because an error can make the header of a `for` look like three
    /// statements.
    pub fn earliest(&self) -> usize {
        let before = |start: usize| self.tokens.statement_start(start.saturating_sub(1));
        before(before(self.start))
    }

    /// Returns the number of blocks open at a token, counted from the last unindented function.
    pub fn depth_at(&self, index: usize) -> usize {
        let first = super::layout::function_before(self.tokens, index + 1);
        // Scanning four tokens is charged as parsing one byte.
        self.budget.spend((index - first) / 4);
        self.tokens.kinds[first..index].iter().fold(0, |depth: usize, kind| match kind.role() {
            TokenRole::OpenBlock => depth + 1,
            TokenRole::CloseBlock => depth.saturating_sub(1),
            _ => depth,
        })
    }

    pub fn names(&self) -> &KnownNames<'a> {
        self.names.get_or_init(|| {
            let tokens = self.tokens;
            let line = lines::around(tokens.text, Span::empty(self.offset()));
            self.budget.spend(tokens.text.len() / 4);
            let mut names = KnownNames::default();
            for index in 0..tokens.kinds.len() {
                let span = tokens.span(index);
                let is_elsewhere = span.end <= line.start || span.start >= line.end;
                if tokens.kinds[index] == Kind::NAME && is_elsewhere {
                    names.all.insert(tokens.word(index));
                    if tokens.word(index + 1) == b"(" {
                        names.functions.insert(tokens.word(index));
                    }
                }
            }
            names
        })
    }

    fn window(&self) -> Window {
        const BYTES_AFTER: u32 = 400;
        *self.window.get_or_init(|| {
            let tokens = self.tokens;
            let mut first = self.earliest();
            // An `else` cannot be parsed without its `if`, and a line ending is not a statement.
            while first > 0 && matches!(tokens.word(first), b"else" | b"elif" | b"\n") {
                first = tokens.statement_start(first - 1);
            }
            let start = if first == 0 { 0 } else { offset_of(tokens, first) };
            let end = lines::end(tokens.text, self.offset().saturating_add(BYTES_AFTER));
            let is_truncated = (end as usize) < tokens.text.len();
            Window { span: Span { start, end }, depth: self.depth_at(first), is_truncated }
        })
    }

    /// Tries `edit` on a window from about [`Self::earliest`] to a few lines past the failure.
    pub fn effect(&self, edit: &Edit) -> Effect {
        // An edit in a line that the parser's recovery skips could only make it skip more.
        if edit.span.start < self.skipped_until {
            return Effect::Worse;
        }
        self.effect_within(self.window(), edit)
    }

    /// Applies `edit` to the window, parses the result, and classifies where parsing fails.
    pub fn effect_within(&self, window: Window, edit: &Edit) -> Effect {
        let is_inside = window.span.start <= edit.span.start && edit.span.end <= window.span.end;
        if self.budget.is_spent() || !is_inside {
            return Effect::Worse;
        }
        let trial_prefix =
            if window.span.start == 0 { "".into() } else { Kind::trial_prefix(window.depth) };
        let text = [trial_prefix.as_bytes(), &edit.applied(self.tokens.text, window.span)].concat();
        self.budget.spend(text.len());
        let trial = &Kind::lex(&text);
        // All offsets from here on refer to the whole text with the edit applied.
        let offset = |index: usize| {
            (offset_of(trial, index) + window.span.start).saturating_sub(trial_prefix.len() as u32)
        };
        // Two kinds of failure are not the edit's doing: those that were handled earlier, and those
        // that arise only because the window ends in the middle of a block or a comment.
        let is_known = |index: usize| offset(index) < self.skipped_until.min(edit.span.start);
        let is_due_to_truncation = |index: usize| {
            let word = trial.word(index);
            let is_later = offset(index) > edit.moved(self.offset());
            window.is_truncated && (word.is_empty() || word.starts_with(b"/*") && is_later)
        };
        let mut failures =
            Kind::parse(trial, &Bump::new()).failures.into_iter().map(|failure| failure.index);
        let Some(next) =
            failures.find(|&index| !is_known(index)).filter(|&next| !is_due_to_truncation(next))
        else {
            return Effect::FixesAll;
        };
        // Compare the new failure with the original one, whose offset the edit may have shifted.
        let before = edit.moved(self.offset());
        if offset(next) < before {
            Effect::Worse
        } else if offset(next) == before
            && !(edit.span.start..edit.span.end).contains(&self.offset())
        {
            Effect::NoChange
        } else if offset(trial.statement_start(next)) < before.max(edit.new_end()) {
            Effect::GetsFurther
        } else {
            Effect::FixesStatement
        }
    }

    /// Returns the first candidate that fixes the whole window, or else the first that fixes the
    /// statement. Callers therefore list the most likely candidates first.
    pub fn best<Candidate>(
        &self,
        candidates: impl IntoIterator<Item = (Candidate, Edit)>,
    ) -> Option<(Candidate, Edit)> {
        let mut second_best = None;
        for (candidate, edit) in candidates {
            match self.effect(&edit) {
                Effect::FixesAll => return Some((candidate, edit)),
                Effect::FixesStatement if second_best.is_none() => {
                    second_best = Some((candidate, edit));
                }
                _ => {}
            }
        }
        second_best
    }

    /// Adds `edit` as the suggested fix. The help also quotes the repaired line if it is short.
    pub fn propose(&self, diagnostic: Diagnostic, advice: &str, edit: Edit) -> Diagnostic {
        let text = self.tokens.text;
        let repaired = edit.applied(text, lines::around(text, edit.span));
        let line = repaired.trim_ascii();
        let can_be_shown = (1..=60).contains(&line.len()) && !line.contains(&b'\n');
        let help = if can_be_shown { format!("{advice}: {}", quoted(line)) } else { advice.into() };
        diagnostic.help_with(help, edit)
    }
}
