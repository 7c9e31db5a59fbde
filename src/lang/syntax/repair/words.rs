//! Repairs a keyword that is misspelt or is used as a name.

use super::error_site::ErrorSite;
use super::{Syntax, SyntaxError};
use crate::diagnostics::{Code, Diagnostic, Edit, Speller, quoted};

/// Returns up to 40 token indices, from the token at which parsing failed (the *failure*) back to
/// the start of its statement.
fn suspect_tokens<Kind: Syntax>(site: &ErrorSite<Kind>) -> impl Iterator<Item = usize> {
    (site.start..=site.index).rev().take(40)
}

/// Tries to replace each name up to the failure with the keywords that have a similar spelling.
pub(super) fn misspelt_keyword<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let speller = Speller::default();
    let names = suspect_tokens(site).filter(|&index| tokens.kind(index) == Some(Kind::NAME));
    let candidates = names.flat_map(|index| {
        let span = tokens.span(index);
        let keywords = speller.all_close(span.word(tokens.text), Kind::KEYWORDS.iter().copied());
        // A much longer name is more likely two words that have been joined.
        let length = span.of(tokens.text).len();
        keywords
            .into_iter()
            .filter(move |keyword| length < keyword.len() + 3)
            .map(move |keyword| (keyword, Edit::replace(span, keyword)))
    });
    let (keyword, edit) = site.best(candidates)?;
    let written = quoted(edit.span.of(tokens.text));
    let diagnostic = Diagnostic::new(Code::UnexpectedToken, format!("{written} is not a keyword"))
        .label(edit.span, "a keyword should be here")
        .suggest_spelling(Some(keyword));
    Some(SyntaxError::new(diagnostic))
}

/// Tests whether a keyword at or just before the failure is meant as a name, by renaming it.
pub(super) fn reserved_word<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let may_be_name = |&index: &usize| {
        // Many statements would parse as a call or an expression if their keyword were a name, so
        // the first keyword of such a statement is not a candidate.
        let is_statement =
            matches!(tokens.word(index + 1), b"(" | b";" | b"-" | b"+" | b"[" | b"<");
        Kind::is_keyword(tokens.word(index)) && !(index == site.start && is_statement)
    };
    let keywords: Vec<usize> = suspect_tokens(site).take(3).filter(may_be_name).collect();
    // A statement may use the keyword more than once, so the repair renames every use in it.
    let candidates = keywords.into_iter().map(|index| (index, renaming(site, index)));
    let (index, repair) = site.best(candidates)?;
    let diagnostic =
        Diagnostic::new(Code::InvalidName, format!("{} is a reserved word", tokens.quoted(index)))
            .label(tokens.span(index), "this cannot be a name")
            .help("choose another name");
    Some(SyntaxError { diagnostic, repair: Some(repair), may_misplace_statements: false })
}

/// Returns an edit that appends `_` to the keyword at `first` and its later uses in the statement.
fn renaming<Kind: Syntax>(site: &ErrorSite<Kind>, first: usize) -> Edit {
    let tokens = site.tokens;
    let mut renamed = Vec::new();
    let mut last = first;
    for index in (first..tokens.kinds.len()).take(60) {
        if index > first && tokens.starts_statement(index) {
            break;
        }
        renamed.extend(if index > first { tokens.skipped_before(index) } else { b"" });
        renamed.extend(tokens.word(index));
        renamed.extend((tokens.word(index) == tokens.word(first)).then_some(b'_'));
        last = index;
    }
    let span = tokens.span(first).to(tokens.span(last));
    Edit::replace(span, renamed).narrowed(tokens.text)
}
