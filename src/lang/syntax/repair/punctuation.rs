//! Repairs a bracket, comma or semicolon that is missing, superfluous or typed in place of another.
//!
//! Every candidate inserts, removes or replaces one symbol near the token at which parsing failed
//! (the *failure*). Of those that work equally well (see [`ErrorSite::best`]), the first that
//! `Candidates::collect` lists is reported.

use super::error_site::ErrorSite;
use super::repaired::is_in_word;
use super::{Syntax, SyntaxError, layout};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::syntax::nesting::TokenRole;
use crate::source::Span;

#[derive(Clone, Copy)]
enum PunctuationRepair {
    /// Inserts `symbol` before `token`, or inside it if the missing symbol has joined two words.
    Insert {
        symbol: &'static str,
        token: usize,
    },
    Remove(usize),
    Replace {
        symbol: &'static str,
        token: usize,
    },
}

/// What the first of two joined words is: a known function or keyword, or anything else.
#[derive(Clone, Copy, PartialEq)]
enum FirstPart {
    Callee,
    Unknown,
}

/// The maximum number of tokens before the failure at which a repair is tried.
const MAX_LOOK_BACK: usize = 24;

pub(super) fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let mut search = Candidates { site, list: Vec::new() };
    search.collect();
    let (repair, edit) = site.best(search.list)?;
    Some(SyntaxError::new(describe(site, repair, edit)))
}

struct Candidates<'s, 'a, Kind> {
    site: &'s ErrorSite<'a, Kind>,
    /// The candidates, most likely first.
    list: Vec<(PunctuationRepair, Edit)>,
}

impl<Kind: Syntax> Candidates<'_, '_, Kind> {
    fn collect(&mut self) {
        let ErrorSite { tokens, index, start, .. } = *self.site;
        let first = self.site.earliest().max(index.saturating_sub(MAX_LOOK_BACK));
        let nearby = (first..=index).rev().filter(|&token| token > 0);
        let earlier = nearby.clone().filter(|&token| token < index && token > start);

        // The most likely error is a missing symbol exactly where the parser stopped.
        if index > 0 {
            if self.may_end_statement(index) {
                self.insert(";", index);
            }
            if self.is_in_list() {
                self.insert(",", index);
            }
            for symbol in [")", "]"] {
                self.insert(symbol, index);
            }
        }
        self.split(index, FirstPart::Callee);
        // A missing `(` is likely after a known function. Other positions for it are tried last.
        for token in nearby.clone() {
            if self.is_function(tokens.word(token - 1)) && tokens.word(token) != b"(" {
                self.insert("(", token);
            }
            self.split(token - 1, FirstPart::Callee);
        }
        self.remove_or_replace();
        // The symbol may also be missing earlier in the statement.
        for token in earlier.clone() {
            if self.may_end_statement(token) {
                self.insert(";", token);
            }
            self.insert(")", token);
            // Without its comma, the next row of a tensor literal looks like an index, as in
            // `[[1] [2]]`.
            if tokens.word(token - 1) == b"]" {
                self.insert(",", token);
            }
        }
        if tokens.word(start) == b"for" {
            nearby.clone().for_each(|token| self.insert(";", token));
        }
        for token in nearby.clone() {
            // A `(` after a name would fix almost any stray `)`, so the next loop tries that last.
            if tokens.kind(token - 1) != Some(Kind::NAME) || tokens.word(index) != b")" {
                self.insert("(", token);
            }
        }
        for token in nearby {
            self.insert("(", token);
            self.split(token - 1, FirstPart::Unknown);
        }
    }

    fn insert(&mut self, symbol: &'static str, token: usize) {
        let tokens = self.site.tokens;
        let is_listed = self.list.iter().any(|(repair, edit)| {
            matches!(*repair, PunctuationRepair::Insert { symbol: other, .. } if other == symbol)
                && edit.span == tokens.gap_before(token)
        });
        if is_listed {
            return;
        }
        // A `(` goes directly before the next token, and replaces the space after a name.
        let gap = tokens.gap_before(token);
        let follows_space = tokens.skipped_before(token) == b" ";
        let edit = match symbol {
            "(" if follows_space && tokens.kind(token - 1) == Some(Kind::NAME) => {
                Edit::replace(Span { end: gap.end + 1, ..gap }, symbol)
            }
            "(" if follows_space => Edit::insert(gap.end + 1, symbol),
            _ => Edit::insert(gap.end, symbol),
        };
        self.list.push((PunctuationRepair::Insert { symbol, token }, edit));
    }

    /// Adds candidates that put a `(` inside a name that occurs nowhere else, as in `printx)`.
    fn split(&mut self, token: usize, first_part: FirstPart) {
        let tokens = self.site.tokens;
        let word = tokens.word(token);
        if tokens.kind(token) != Some(Kind::NAME) || word.len() > 60 {
            return;
        }
        let names = &self.site.names().all;
        let mut lengths: Vec<usize> = (1..word.len()).rev().collect();
        lengths
            .retain(|&length| self.is_callee(&word[..length]) == (first_part == FirstPart::Callee));
        lengths.sort_by_key(|&length| !names.contains(&word[length..]));
        for length in lengths.into_iter().filter(|_| !names.contains(word)) {
            let edit = Edit::insert(tokens.span(token).start + length as u32, "(");
            self.list.push((PunctuationRepair::Insert { symbol: "(", token }, edit));
        }
    }

    fn remove_or_replace(&mut self) {
        let ErrorSite { tokens, index, .. } = *self.site;
        let found = tokens.word(index);
        let previous = index.saturating_sub(1);
        let replacement = match found {
            b")" => Some("]"),
            b"]" => Some(")"),
            b"," if self.may_end_statement(index + 1) => Some(";"),
            b";" => Some(","),
            b"." if !tokens.word(previous).first().is_some_and(u8::is_ascii_digit) => Some(","),
            _ => None,
        };
        if let Some(symbol) = replacement {
            let edit = Edit::replace(tokens.span(index), symbol);
            self.list.push((PunctuationRepair::Replace { symbol, token: index }, edit));
        }
        let is_doubled = index > 0 && found == tokens.word(previous);
        // Removing the symbol must not join its two neighbours into one word.
        let touches = |token: usize| tokens.skipped_before(token).is_empty();
        let joins = touches(index)
            && touches(index + 1)
            && tokens.word(previous).last().copied().is_some_and(is_in_word)
            && tokens.word(index + 1).first().copied().is_some_and(is_in_word);
        if !joins && (is_doubled || matches!(found, b")" | b"]" | b"," | b";")) {
            self.list.push((PunctuationRepair::Remove(index), Edit::remove(tokens.span(index))));
        }
        if tokens.word(previous) == b"," {
            self.list
                .push((PunctuationRepair::Remove(previous), Edit::remove(tokens.span(previous))));
        }
    }

    fn is_function(&self, word: &[u8]) -> bool {
        self.site.names().functions.contains(word) || Kind::is_built_in(word)
    }

    fn is_callee(&self, word: &[u8]) -> bool {
        self.is_function(word) || Kind::is_keyword(word)
    }

    /// Returns whether a `;` may be missing before token `next`. In the middle of a line, that is
    /// assumed only before a token that clearly starts a statement or ends a block.
    fn may_end_statement(&self, next: usize) -> bool {
        let tokens = self.site.tokens;
        let word = tokens.word(next);
        let is_boundary = word == b"}" || Kind::is_keyword(word) || tokens.word(next + 1) == b"=";
        !layout::is_code(tokens, next)
            || tokens.starts_line(next)
            || is_boundary && next == self.site.index && next > self.site.start + 1
    }

    /// Returns whether the failure seems to be in a list. Elsewhere, two adjacent values more
    /// likely lack an operator than a `,`.
    fn is_in_list(&self) -> bool {
        let ErrorSite { tokens, index, start, .. } = *self.site;
        let is_in_targets = matches!(tokens.word(index + 1), b":=" | b"=" | b",");
        tokens.open_bracket_before(index).is_some()
            || tokens.kind(start) != Some(Kind::NAME)
            || is_in_targets
            || (start..index).any(|token| tokens.word(token) == b",")
    }
}

fn describe<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    repair: PunctuationRepair,
    edit: Edit,
) -> Diagnostic {
    let tokens = site.tokens;
    match repair {
        PunctuationRepair::Insert { symbol, token } => {
            let opening = tokens.open_bracket_before(token).filter(|_| matches!(symbol, ")" | "]"));
            let diagnostic = match opening {
                Some(opening) => tokens.unclosed(opening, token),
                None => Diagnostic::new(Code::UnexpectedToken, format!("missing `{symbol}`"))
                    .label(Span::empty(edit.span.start), format!("`{symbol}` should be here")),
            };
            site.propose(diagnostic, &format!("add the `{symbol}`"), edit)
        }
        PunctuationRepair::Remove(token)
            if tokens.kinds[token].role() == TokenRole::CloseBracket =>
        {
            let help = "remove it, or add the opening bracket that it belongs to";
            tokens.stray(token).help_with(help, edit)
        }
        PunctuationRepair::Remove(token) => {
            let message = format!("unexpected {}", tokens.quoted(token));
            let diagnostic = Diagnostic::new(Code::UnexpectedToken, message)
                .label(tokens.span(token), "this is not needed");
            site.propose(diagnostic, "remove it", edit)
        }
        PunctuationRepair::Replace { symbol, token } => site.propose(
            tokens.unexpected(token, &quoted(symbol)),
            &format!("write `{symbol}`"),
            edit,
        ),
    }
}
