//! A bracket, a comma or a semicolon that is missing, left over or mistaken for another.

use super::error_site::ErrorSite;
use super::repaired::is_in_word;
use super::{Syntax, SyntaxError, layout};
use crate::diagnostics::{Code, Diagnostic, Edit, quoted};
use crate::lang::syntax::nesting::Role;
use crate::source::Span;

#[derive(Clone, Copy)]
enum Repair {
    /// In the gap before a token, or inside it where the lost mark has joined two words.
    Insert {
        mark: &'static str,
        token: usize,
    },
    Remove(usize),
    Replace {
        mark: &'static str,
        token: usize,
    },
}

/// What the first of two joined words is.
#[derive(Clone, Copy, PartialEq)]
enum Prefix {
    Callee,
    Unknown,
}

/// How many tokens before the failure a slip is looked for.
const REACH: usize = 24;

pub(super) fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let mut search = Candidates { site, list: Vec::new() };
    search.collect();
    let (repair, edit) = site.best(search.list)?;
    Some(SyntaxError::new(report(site, repair, edit)))
}

struct Candidates<'s, 'a, Kind> {
    site: &'s ErrorSite<'a, Kind>,
    /// The likeliest first.
    list: Vec<(Repair, Edit)>,
}

impl<Kind: Syntax> Candidates<'_, '_, Kind> {
    fn collect(&mut self) {
        let ErrorSite { tokens, index, start, .. } = *self.site;
        let first = self.site.earliest().max(index.saturating_sub(REACH));
        let nearby = (first..=index).rev().filter(|&token| token > 0);
        let earlier = nearby.clone().filter(|&token| token < index && token > start);

        // First, what is missing just where the parser stopped.
        if index > 0 {
            if self.may_end_statement(index) {
                self.insert(";", index);
            }
            if self.is_in_list() {
                self.insert(",", index);
            }
            for mark in [")", "]"] {
                self.insert(mark, index);
            }
        }
        self.split(index, Prefix::Callee);
        // A `(` is likely after what is known to be called, and a mere possibility elsewhere.
        for token in nearby.clone() {
            if self.is_function(tokens.word(token - 1)) && tokens.word(token) != b"(" {
                self.insert("(", token);
            }
            self.split(token - 1, Prefix::Callee);
        }
        self.remove_or_replace();
        for token in earlier.clone() {
            if self.may_end_statement(token) {
                self.insert(";", token);
            }
            self.insert(")", token);
            // Without its comma, the next row of a tensor seems to be an index.
            if tokens.word(token - 1) == b"]" {
                self.insert(",", token);
            }
        }
        if tokens.word(start) == b"for" {
            nearby.clone().for_each(|token| self.insert(";", token));
        }
        for token in nearby.clone() {
            // After a name, nearly any `)` could be given a `(`.
            if tokens.kind(token - 1) != Some(Kind::NAME) || tokens.word(index) != b")" {
                self.insert("(", token);
            }
        }
        for token in nearby {
            self.insert("(", token);
            self.split(token - 1, Prefix::Unknown);
        }
    }

    fn insert(&mut self, mark: &'static str, token: usize) {
        let tokens = self.site.tokens;
        let is_listed = self.list.iter().any(|(repair, edit)| {
            matches!(*repair, Repair::Insert { mark: other, .. } if other == mark)
                && edit.span == tokens.gap_before(token)
        });
        if is_listed {
            return;
        }
        // A `(` clings to what follows it, and takes the place of the blank after a name.
        let gap = tokens.gap_before(token);
        let is_blank = tokens.skipped_before(token) == b" ";
        let edit = match mark {
            "(" if is_blank && tokens.kind(token - 1) == Some(Kind::NAME) => {
                Edit::replace(Span { end: gap.end + 1, ..gap }, mark)
            }
            "(" if is_blank => Edit::insert(gap.end + 1, mark),
            _ => Edit::insert(gap.end, mark),
        };
        self.list.push((Repair::Insert { mark, token }, edit));
    }

    /// Puts a `(` inside a word that occurs nowhere else, as in `printx)`.
    fn split(&mut self, token: usize, prefix: Prefix) {
        let tokens = self.site.tokens;
        let word = tokens.word(token);
        if tokens.kind(token) != Some(Kind::NAME) || word.len() > 60 {
            return;
        }
        let names = &self.site.names().all;
        let mut lengths: Vec<usize> = (1..word.len()).rev().collect();
        lengths.retain(|&length| self.is_callee(&word[..length]) == (prefix == Prefix::Callee));
        lengths.sort_by_key(|&length| !names.contains(&word[length..]));
        for length in lengths.into_iter().filter(|_| !names.contains(word)) {
            let edit = Edit::insert(tokens.span(token).start + length as u32, "(");
            self.list.push((Repair::Insert { mark: "(", token }, edit));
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
        if let Some(mark) = replacement {
            let edit = Edit::replace(tokens.span(index), mark);
            self.list.push((Repair::Replace { mark, token: index }, edit));
        }
        let is_doubled = index > 0 && found == tokens.word(previous);
        // Without the mark, its neighbours might become one word.
        let touches = |token: usize| tokens.skipped_before(token).is_empty();
        let joins = touches(index)
            && touches(index + 1)
            && tokens.word(previous).last().copied().is_some_and(is_in_word)
            && tokens.word(index + 1).first().copied().is_some_and(is_in_word);
        if !joins && (is_doubled || matches!(found, b")" | b"]" | b"," | b";")) {
            self.list.push((Repair::Remove(index), Edit::remove(tokens.span(index))));
        }
        if tokens.word(previous) == b"," {
            self.list.push((Repair::Remove(previous), Edit::remove(tokens.span(previous))));
        }
    }

    fn is_function(&self, word: &[u8]) -> bool {
        self.site.names().functions.contains(word) || Kind::is_built_in(word)
    }

    fn is_callee(&self, word: &[u8]) -> bool {
        self.is_function(word) || Kind::is_keyword(word)
    }

    /// Inside a line, a `;` is only missing before what plainly starts a statement or ends a block.
    fn may_end_statement(&self, next: usize) -> bool {
        let tokens = self.site.tokens;
        let word = tokens.word(next);
        let is_plain = word == b"}" || Kind::is_keyword(word) || tokens.word(next + 1) == b"=";
        !layout::is_code(tokens, next)
            || tokens.starts_line(next)
            || is_plain && next == self.site.index && next > self.site.start + 1
    }

    /// Outside a list, they more likely lack an operator than a `,`.
    fn is_in_list(&self) -> bool {
        let ErrorSite { tokens, index, start, .. } = *self.site;
        let is_in_targets = matches!(tokens.word(index + 1), b":=" | b"=" | b",");
        tokens.open_bracket_before(index).is_some()
            || tokens.kind(start) != Some(Kind::NAME)
            || is_in_targets
            || (start..index).any(|token| tokens.word(token) == b",")
    }
}

fn report<Kind: Syntax>(site: &ErrorSite<Kind>, repair: Repair, edit: Edit) -> Diagnostic {
    let tokens = site.tokens;
    match repair {
        Repair::Insert { mark, token } => {
            let opening = tokens.open_bracket_before(token).filter(|_| matches!(mark, ")" | "]"));
            let report = match opening {
                Some(opening) => tokens.unclosed(opening, token),
                None => Diagnostic::new(Code::UnexpectedToken, format!("missing `{mark}`"))
                    .label(Span::empty(edit.span.start), format!("`{mark}` should be here")),
            };
            site.propose(report, &format!("add the `{mark}`"), edit)
        }
        Repair::Remove(token) if tokens.kinds[token].role() == Role::CloseBracket => {
            let help = "remove it, or add the opening bracket that it belongs to";
            tokens.stray(token).help_with(help, edit)
        }
        Repair::Remove(token) => {
            let message = format!("unexpected {}", tokens.quoted(token));
            let report = Diagnostic::new(Code::UnexpectedToken, message)
                .label(tokens.span(token), "this is one too many");
            site.propose(report, "remove it", edit)
        }
        Repair::Replace { mark, token } => {
            site.propose(tokens.unexpected(token, &quoted(mark)), &format!("write `{mark}`"), edit)
        }
    }
}
