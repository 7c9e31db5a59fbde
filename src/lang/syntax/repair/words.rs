//! A keyword that is misspelt, or is used as a name.

use super::error_site::ErrorSite;
use super::{Syntax, SyntaxError};
use crate::diagnostics::{Code, Diagnostic, Edit, Speller, quoted};

/// The tokens of the statement up to the failure, from the last to the first.
fn suspect_tokens<Kind: Syntax>(site: &ErrorSite<Kind>) -> impl Iterator<Item = usize> {
    (site.start..=site.index).rev().take(40)
}

pub(super) fn misspelt_keyword<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let speller = Speller::default();
    let names = suspect_tokens(site).filter(|&index| tokens.kind(index) == Some(Kind::NAME));
    let candidates = names.flat_map(|index| {
        let span = tokens.span(index);
        let keywords = speller.all_close(span.word(tokens.text), Kind::KEYWORDS.iter().copied());
        // A word that is much longer is more likely two that have run together.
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
        .respell(Some(keyword));
    Some(SyntaxError::new(diagnostic))
}

pub(super) fn reserved_word<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let may_be_name = |&index: &usize| {
        // With a name for its keyword, many a statement would be a call or a lone value.
        let is_statement =
            matches!(tokens.word(index + 1), b"(" | b";" | b"-" | b"+" | b"[" | b"<");
        Kind::is_keyword(tokens.word(index)) && !(index == site.start && is_statement)
    };
    let keywords: Vec<usize> = suspect_tokens(site).take(3).filter(may_be_name).collect();
    // A statement may use the word more than once, so the repair renames it up to the next one.
    let candidates = keywords.into_iter().map(|index| (index, renaming(site, index)));
    let (index, repair) = site.best(candidates)?;
    let diagnostic =
        Diagnostic::new(Code::InvalidName, format!("{} is a reserved word", tokens.quoted(index)))
            .label(tokens.span(index), "this cannot be a name")
            .help("choose another name");
    Some(SyntaxError { diagnostic, repair: Some(repair), is_guess: false })
}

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
