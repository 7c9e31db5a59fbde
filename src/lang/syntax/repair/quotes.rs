//! Repairs a string literal that lacks its opening or closing quote.
//!
//! If a string near the parse failure is not closed on its line, a `"` is tried at the most likely
//! positions of that line. If none works, the string is reported as unclosed, unless it may span
//! lines on purpose.

use std::cmp::Reverse;

use super::error_site::ErrorSite;
use super::{Syntax, SyntaxError, lines};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::lang::syntax::characters;
use crate::source::Span;

const MAX_LINE_LENGTH: u32 = 300;

pub(super) fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let text = tokens.text;
    let failure_line = lines::around(text, Span::empty(site.offset()));
    let mut nearby = (site.earliest()..tokens.kinds.len())
        .take_while(|&index| tokens.span(index).start < failure_line.end);
    let unclosed = nearby.find(|&index| is_unclosed_on_its_line(tokens.word(index)))?;
    let quote = Span::from(0..1).shifted(tokens.span(unclosed).start);
    let line = lines::around(text, quote);
    // A typographic quote gets a separate diagnostic.
    let has_curly_quote = ["“", "”"].iter().any(|curly| contains(line.of(text), curly));
    let places = if has_curly_quote { Vec::new() } else { likely_places(site, line) };
    let candidates = places.into_iter().map(|place| (place, Edit::insert(place, "\"")));
    if let Some((place, edit)) = site.best(candidates.take(12)) {
        return Some(SyntaxError::new(site.propose(
            missing_quote(text, line, place),
            "add the `\"`",
            edit,
        )));
    }
    // A string may span lines on purpose, but in that case the file does not end inside a string.
    let last = tokens.word(tokens.kinds.len() - 1);
    let is_open = |word: &[u8]| word.starts_with(b"\"") && !is_closed(word);
    let is_error =
        is_open(tokens.word(unclosed)) && quote.start >= failure_line.start || is_open(last);
    if !is_error || has_curly_quote && site.index < unclosed {
        return None;
    }
    let string = Span { start: quote.start, end: line.end };
    let diagnostic = characters::unclosed_string(text, string);
    // If the string stayed open, strings and code would swap roles in the rest of the file.
    let runs_past_line = tokens.span(unclosed).end > line.end;
    let repair =
        diagnostic.edit().cloned().or(runs_past_line.then(|| Edit::insert(line.end, " \"")));
    Some(SyntaxError { diagnostic, repair, may_misplace_statements: runs_past_line })
}

/// Returns whether `word` is a string that is not closed on the line where it starts.
fn is_unclosed_on_its_line(word: &[u8]) -> bool {
    word.starts_with(b"\"") && (word.contains(&b'\n') || !is_closed(word))
}

fn is_closed(string: &[u8]) -> bool {
    let Some(inside) = string[1..].strip_suffix(b"\"") else { return false };
    inside.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 0
}

fn contains(text: &[u8], part: &str) -> bool {
    memchr::memmem::find(text, part.as_bytes()).is_some()
}

/// Returns the best offsets for a quote, most likely first. Each leaves only valid tokens.
///
/// If the quote makes the string too short, the string's words become unknown names. If it makes
/// the string too long, code disappears into the string. So the offsets are ranked by the fewest
/// unknown names, then by the most tokens, and then from right to left.
fn likely_places<Kind: Syntax>(site: &ErrorSite<Kind>, line: Span) -> Vec<u32> {
    let text = site.tokens.text;
    if line.end - line.start > MAX_LINE_LENGTH {
        return Vec::new();
    }
    let mut ranked = Vec::new();
    let end = line.start + line.of(text).trim_ascii_end().len() as u32;
    for place in line.start..=end {
        let repaired = Edit::insert(place, "\"").applied(text, line);
        let tokens = Kind::lex(&repaired);
        let is_inside_character = text.get(place as usize).is_some_and(|byte| byte & 0xC0 == 0x80);
        if is_inside_character || tokens.kinds.contains(&Kind::INVALID) {
            continue;
        }
        let is_unknown = |&index: &usize| {
            let word = tokens.word(index);
            tokens.kinds[index] == Kind::NAME
                && !site.names().all.contains(word)
                && !Kind::is_built_in(word)
        };
        let unknown_names = (0..tokens.kinds.len()).filter(is_unknown).count();
        ranked.push((unknown_names, Reverse(tokens.kinds.len()), Reverse(place)));
    }
    site.budget.spend(ranked.len() * line.of(text).len() / 4);
    ranked.sort_unstable();
    // The best offsets leave the line's final punctuation outside the string, but the very best may
    // be in a comment or end the string too early. So the best three are kept for each token count.
    let mut counts = Vec::new();
    ranked.retain(|&(_, count, _)| {
        counts.push(count);
        counts.iter().filter(|&&other| other == count).count() <= 3
    });
    ranked.into_iter().map(|(.., Reverse(place))| place).collect()
}

/// Describes a quote missing at `place`. It is a closing quote if an odd number of quotes precede.
fn missing_quote(text: &[u8], line: Span, place: u32) -> Diagnostic {
    let is_quote =
        |&offset: &u32| text[offset as usize] == b'"' && !text[..offset as usize].ends_with(b"\\");
    let before: Vec<u32> = (line.start..place).filter(is_quote).collect();
    let (message, partner, label) = if before.len() % 2 == 1 {
        ("a string is missing its closing `\"`", before.last().copied(), "the string starts here")
    } else {
        let next = (place..line.end).find(is_quote);
        ("a string is missing its opening `\"`", next, "the string ends here")
    };
    let diagnostic = Diagnostic::new(Code::UnclosedString, message)
        .label(Span::empty(place), "a `\"` is probably missing here");
    partner
        .into_iter()
        .fold(diagnostic, |diagnostic, at| diagnostic.label(Span::from(0..1).shifted(at), label))
}
