//! The rules of `foreign_syntax.txt`: token patterns, matched by backtracking, and their rewrites.
//!
//! A rule is matched near a *failure*, the token at which the parser could not continue. It is
//! `PATTERN` or `PATTERN => REWRITE`. A pattern is a list of words separated by spaces:
//!
//! | Word | Matches |
//! |---|---|
//! | `START` | the position at the start of the statement that failed |
//! | `TOP`, `INNER` | that position, if it is outside all blocks (`TOP`) or inside one (`INNER`) |
//! | `EOL`, `HERE` | the position at the end of a line (`EOL`) or at the failure (`HERE`) |
//! | `GLUED` | the position between two tokens that have no whitespace between them |
//! | `$name`, `$string`, `$number`, `$token` | one token of that kind; `$token` is any kind |
//! | `$type`, `$block` | a whole type; a `{` and everything up to its `}` |
//! | `$place` | a name, with any `[…]`, `(…)` or `@(…)` after it |
//! | `$value` | one or more tokens of one statement with balanced brackets, as few as possible |
//! | `$any` | one or more tokens of one line, as few as possible |
//! | `a\|b` | either `a` or `b` |
//! | `[[`, `]]` | no tokens; every pattern has them around the part to label and rewrite |
//! | `\n` | a line ending, in a language in which it is a token |
//! | anything else | a token with this text; letter case is ignored, except in keywords |
//!
//! The rewrite replaces the part between `[[` and `]]`, and an empty rewrite deletes it. In a
//! rewrite:
//!
//! - `$value` and the like insert the text that the same word matched before `]]`. A digit at the
//!   end, as in `$value2`, distinguishes words of the same kind.
//! - `$choice` inserts the text that the last `a|b` before `]]` matched.
//! - `\n` starts a new line with the same indentation, and `\t` inserts a tab.
//!
//! For example, `START [[ while $value ]] { => for ; $value;` rewrites `while i < n {` as
//! `for ; i < n; {`. The special rewrite `SKIP` suggests nothing to the user, but removes the whole
//! match from the repaired text.

use std::ops::Range;

use super::error_site::ErrorSite;
use super::{Syntax, layout, lines};
use crate::diagnostics::Edit;
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::nesting::TokenRole;
use crate::source::{Span, first_line_end};

/// The maximum number of tokens that one word of a pattern, other than `$block`, can match.
const MAX_RUN_TOKENS: usize = 40;
const MAX_BLOCK_TOKENS: usize = 4_000;

pub(super) struct Rule {
    words: Vec<&'static str>,
    rewrite: Option<&'static str>,
}

pub(super) struct Match {
    pub span: Span,
    pub remedy: Remedy,
}

pub(super) enum Remedy {
    None,
    Rewrite(Edit),
    /// An edit that removes the whole match, whose contents would only cause more diagnostics.
    Skip(Edit),
}

/// A word of the pattern, and the range of tokens that it matched.
type Capture = (&'static str, Range<usize>);

impl Rule {
    pub fn parse(line: &'static str) -> Self {
        let (pattern, rewrite) = match line.split_once(" =>") {
            Some((pattern, rewrite)) => (pattern, Some(rewrite.strip_prefix(' ').unwrap_or(""))),
            None => (line, None),
        };
        Self { words: pattern.split_whitespace().collect(), rewrite }
    }

    /// Returns the first match that includes the failure or ends just before it.
    pub fn find<Kind: Syntax>(&self, site: &ErrorSite<Kind>) -> Option<Match> {
        // A pattern may look back at how the previous statement ends.
        let earliest = site.start.saturating_sub(2).max(site.index.saturating_sub(MAX_RUN_TOKENS));
        let mut captures = Vec::new();
        let first = (earliest..=site.index)
            .find(|&index| matches(site, &self.words, index, &mut captures))?;
        let opening = captures.iter().position(|&(word, _)| word == "[[")?;
        let closing = captures.iter().position(|&(word, _)| word == "]]")?;
        let start = captures[opening].1.start;
        let end = captures[closing].1.end;
        let whole = span_of(site, start..end);
        let remedy = match self.rewrite {
            None => Remedy::None,
            Some("SKIP") => {
                Remedy::Skip(Edit::remove(span_of(site, first..captures.last()?.1.end)))
            }
            Some("") => Remedy::Rewrite(Edit::remove(with_spare_space(site.tokens.text, whole))),
            Some(rewrite) => Remedy::Rewrite(Edit::replace(
                whole,
                expand(site, rewrite, &captures[..closing], whole),
            )),
        };
        // The label skips leading line endings, because it would otherwise cover two lines.
        let shown = (start..end).find(|&index| layout::is_code(site.tokens, index))?;
        Some(Match { span: span_of(site, shown..end), remedy })
    }
}

fn span_of<Kind: Syntax>(site: &ErrorSite<Kind>, range: Range<usize>) -> Span {
    site.tokens.cover(range.into())
}

/// Extends `span` over the space before it, if removing `span` would otherwise leave two spaces in
/// a row, or a space before `,` or `)`.
fn with_spare_space(text: &[u8], span: Span) -> Span {
    let is_spare = text[..span.start as usize].ends_with(b" ")
        && matches!(text.get(span.end as usize), Some(b' ' | b',' | b')'));
    Span { start: span.start - u32::from(is_spare), ..span }
}

/// Returns whether `words` match from token `index` at least up to the failure. Backtracks over the
/// possible ends of each word, and on success leaves one capture per word in `captures`.
fn matches<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    words: &[&'static str],
    index: usize,
    captures: &mut Vec<Capture>,
) -> bool {
    let Some((&word, rest)) = words.split_first() else { return index >= site.index };
    let is_choice = word.contains('|') && !word.starts_with('|');
    let alternatives = if is_choice { word.split('|').collect() } else { vec![word] };
    for end in alternatives.into_iter().flat_map(|each| ends(site, each, index)) {
        captures.push((if is_choice { "$choice" } else { word }, index..end));
        if matches(site, rest, end, captures) {
            return true;
        }
        captures.pop();
    }
    false
}

/// Returns the token indices at which a match of `word` from `index` can end, shortest match first.
fn ends<Kind: Syntax>(site: &ErrorSite<Kind>, word: &str, index: usize) -> Vec<usize> {
    let tokens = site.tokens;
    let text = tokens.word(index);
    let nothing_if = |holds: bool| Vec::from_iter(holds.then_some(index));
    let one_if = |holds: bool| Vec::from_iter(holds.then_some(index + 1));
    let is_code = layout::is_code(tokens, index);
    match word.trim_end_matches(|last: char| word.starts_with('$') && last.is_ascii_digit()) {
        "[[" | "]]" => nothing_if(true),
        "START" => nothing_if(index == site.start),
        "TOP" => nothing_if(index == site.start && is_at_top(site)),
        "INNER" => nothing_if(index == site.start && !is_at_top(site)),
        "EOL" => nothing_if(!is_code || tokens.starts_line(index)),
        "HERE" => nothing_if(index == site.index),
        "GLUED" => nothing_if(is_code && tokens.skipped_before(index).is_empty()),
        "$name" => one_if(tokens.kind(index) == Some(Kind::NAME)),
        "$type" if tokens.kind(index).is_some_and(Kind::is_type) => {
            vec![end_of_group(site, index + 1, [b"<", b">"], MAX_RUN_TOKENS).unwrap_or(index + 1)]
        }
        "$block" => Vec::from_iter(end_of_group(site, index, [b"{", b"}"], MAX_BLOCK_TOKENS)),
        "$string" => one_if(text.starts_with(b"\"")),
        "$number" => one_if(text.first().is_some_and(u8::is_ascii_digit)),
        "$token" => one_if(is_code),
        "$place" if tokens.kind(index) == Some(Kind::NAME) => {
            let ends = balanced_ends(site, index);
            let is_suffix = |end: usize| matches!(tokens.word(end), b"[" | b"@" | b"(");
            ends.into_iter().find(|&end| !is_suffix(end)).into_iter().collect()
        }
        "$place" | "$type" => Vec::new(),
        "$value" => balanced_ends(site, index),
        "$any" => {
            let is_on_line = |&token: &usize| {
                layout::is_code(tokens, token) && (token == index || !tokens.starts_line(token))
            };
            (index..index + MAX_RUN_TOKENS).take_while(is_on_line).map(|last| last + 1).collect()
        }
        "\\n" => one_if(text == b"\n"),
        // A keyword in the wrong letter case is left to `words::misspelt_keyword`.
        keyword if Kind::is_keyword(keyword.as_bytes()) => one_if(text == keyword.as_bytes()),
        literal => one_if(text.eq_ignore_ascii_case(literal.as_bytes())),
    }
}

fn is_at_top<Kind: Syntax>(site: &ErrorSite<Kind>) -> bool {
    site.failure.wants_construct(Construct::Declaration)
        || !site.budget.is_spent() && site.depth_at(site.start) == 0
}

/// Returns the index just after the bracket that closes the one at `start`, if both exist.
fn end_of_group<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    start: usize,
    [opening, closing]: [&[u8]; 2],
    max_tokens: usize,
) -> Option<usize> {
    let mut depth = 0;
    for index in (start..site.tokens.kinds.len()).take(max_tokens) {
        let word = site.tokens.word(index);
        depth += i32::from(word == opening) - i32::from(word == closing);
        if depth <= 0 {
            return (index > start).then_some(index + 1);
        }
    }
    None
}

/// Returns every index in the statement at which the tokens from `start` have balanced brackets.
fn balanced_ends<Kind: Syntax>(site: &ErrorSite<Kind>, start: usize) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut depth = 0usize;
    for index in (start..site.tokens.kinds.len()).take(MAX_RUN_TOKENS) {
        match site.tokens.kinds[index].role() {
            _ if site.tokens.word(index) == b";" => break,
            TokenRole::StatementEnd | TokenRole::OpenBlock | TokenRole::CloseBlock => break,
            TokenRole::CloseBracket if depth == 0 => break,
            TokenRole::CloseBracket => depth -= 1,
            TokenRole::OpenBracket => depth += 1,
            _ => {}
        }
        ends.extend((depth == 0).then_some(index + 1));
    }
    ends
}

/// Returns `rewrite` with its `$` words and its escapes replaced.
fn expand<Kind: Syntax>(
    site: &ErrorSite<Kind>,
    rewrite: &str,
    captures: &[Capture],
    place: Span,
) -> Vec<u8> {
    let text = site.tokens.text;
    let mut expanded = Vec::new();
    let mut rest = rewrite;
    while let Some(start) = rest.find(['$', '\\']) {
        expanded.extend(rest[..start].bytes());
        rest = &rest[start..];
        let length = match rest.as_bytes() {
            [b'\\', ..] => 2,
            _ => 1 + rest[1..].bytes().take_while(u8::is_ascii_alphanumeric).count(),
        };
        let (word, after) = rest.split_at(length);
        match (word, captures.iter().rfind(|(name, _)| *name == word)) {
            // Before a closing quote, `\n` is an escape in a string literal, so it is copied.
            ("\\n", _) if after.starts_with('"') => expanded.extend(word.bytes()),
            ("\\n", _) => {
                expanded.extend(first_line_end(text).as_bytes());
                expanded.extend(lines::indentation(text, place.start));
            }
            ("\\t", _) => expanded.push(b'\t'),
            (_, Some((_, range))) => expanded.extend(span_of(site, range.clone()).of(text)),
            (_, None) => expanded.extend(word.bytes()),
        }
        rest = after;
    }
    expanded.extend(rest.bytes());
    expanded
}
