//! Patterns over tokens, with what to write in their place.
//!
//! A rule is `PATTERN` or `PATTERN => REWRITE`. The words of a pattern are:
//!
//! | Word | Matches |
//! |---|---|
//! | `START`, `TOP`, `INNER` | nothing, at the start of any statement, of one outside all blocks, or of one inside |
//! | `EOL`, `HERE`, `GLUED` | nothing, at the end of a line, at the failure, or where no blank parts two tokens |
//! | `$name`, `$string`, `$number`, `$token` | one such token |
//! | `$type`, `$block` | a whole type, or `{` to its `}` |
//! | `$place` | a name, with any `[…]` or `@(…)` after it |
//! | `$value` | tokens of one statement, with their brackets balanced |
//! | `$any` | tokens of one line |
//! | `a\|b` | either; as `$choice`, the rewrite gets the last that was chosen before `]]` |
//! | `[[`, `]]` | nothing; they enclose the part that is pointed at and rewritten |
//! | anything else | a token with this text, in any letter case; `\n` is a line end that is a token |
//!
//! A rewrite names what was matched by the same word, which may end in a digit to tell two apart.
//! In it, `\n` starts a line with the same indentation, and `\t` indents. The rewrite `SKIP`
//! proposes nothing, but has the parser pass over all that was matched.

use std::ops::Range;

use super::error_site::ErrorSite;
use super::{Syntax, layout, lines};
use crate::diagnostics::Edit;
use crate::lang::syntax::expectation::Construct;
use crate::lang::syntax::nesting::Role;
use crate::source::{Span, first_line_end};

/// The most tokens that one word of a pattern takes.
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
    /// It removes the whole match, whose inside would only cause more reports.
    Skip(Edit),
}

/// The tokens that a word of the pattern has matched.
type Capture = (&'static str, Range<usize>);

impl Rule {
    pub fn parse(line: &'static str) -> Self {
        let (pattern, rewrite) = match line.split_once(" =>") {
            Some((pattern, rewrite)) => (pattern, Some(rewrite.strip_prefix(' ').unwrap_or(""))),
            None => (line, None),
        };
        Self { words: pattern.split_whitespace().collect(), rewrite }
    }

    /// The first match that takes in the failure, or ends just before it.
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
        // A label on a line end would take in two lines.
        let shown = (start..end).find(|&index| layout::is_code(site.tokens, index))?;
        Some(Match { span: span_of(site, shown..end), remedy })
    }
}

fn span_of<Kind: Syntax>(site: &ErrorSite<Kind>, range: Range<usize>) -> Span {
    site.tokens.cover(range.into())
}

/// Removing a word should not leave two blanks in a row, or one before a closing mark.
fn with_spare_space(text: &[u8], span: Span) -> Span {
    let is_spare = text[..span.start as usize].ends_with(b" ")
        && matches!(text.get(span.end as usize), Some(b' ' | b',' | b')'));
    Span { start: span.start - u32::from(is_spare), ..span }
}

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

/// Where a match of this word that starts at `index` can end, the shortest first.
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
        // A keyword in another letter case is only misspelt.
        keyword if Kind::is_keyword(keyword.as_bytes()) => one_if(text == keyword.as_bytes()),
        literal => one_if(text.eq_ignore_ascii_case(literal.as_bytes())),
    }
}

fn is_at_top<Kind: Syntax>(site: &ErrorSite<Kind>) -> bool {
    site.expected.wants_construct(Construct::Declaration)
        || !site.budget.is_spent() && site.depth_at(site.start) == 0
}

/// The index behind the partner of the bracket at `start`, if one is there.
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

fn balanced_ends<Kind: Syntax>(site: &ErrorSite<Kind>, start: usize) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut depth = 0usize;
    for index in (start..site.tokens.kinds.len()).take(MAX_RUN_TOKENS) {
        match site.tokens.kinds[index].role() {
            _ if site.tokens.word(index) == b";" => break,
            Role::StatementEnd | Role::OpenBlock | Role::CloseBlock => break,
            Role::CloseBracket if depth == 0 => break,
            Role::CloseBracket => depth -= 1,
            Role::OpenBracket => depth += 1,
            _ => {}
        }
        ends.extend((depth == 0).then_some(index + 1));
    }
    ends
}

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
            // At the end of a string, the escape is meant for the program.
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
