//! Repairs a missing or superfluous brace, using the indentation to find its position.
//!
//! The parser may fail many lines after such an error. So if the braces of the enclosing function
//! are unbalanced, candidates are taken from the places where the indentation disagrees with the
//! braces (*mismatches*, see [`layout`]), and each is tried on the whole function. They are ranked
//! by how far the parser gets ([`Effect`]), and then by how few indentation mismatches remain.

use std::cmp::Reverse;
use std::ops::Range;

use super::error_site::{Effect, ErrorSite, Window, offset_of};
use super::layout::{self, IndentMismatch};
use super::{Syntax, SyntaxError, lines};
use crate::diagnostics::{Code, Diagnostic, Edit};
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::Tokens;
use crate::source::{Span, first_line_end};

/// A candidate repair. Its fields are token indices.
#[derive(Clone, Copy)]
enum BraceRepair {
    Close { before: usize },
    Open { after: usize },
    Remove(usize),
}

/// The number of mismatches that yield candidates. Later ones are likely to be only consequences of
/// the error.
const MAX_MISMATCHES: usize = 4;

pub(super) fn diagnose<Kind: Syntax>(site: &ErrorSite<Kind>) -> Option<SyntaxError> {
    if site.found() == Some(Kind::INVALID) {
        return None;
    }
    // A missing `}` may cause no failure until the header of the next function.
    let this_function = layout::function_before(site.tokens, site.index + 1);
    let is_in_header = this_function >= site.start && this_function > 0;
    let previous = is_in_header.then(|| layout::function_before(site.tokens, this_function));
    previous.into_iter().chain([this_function]).find_map(|first| in_function(site, first))
}

/// Searches for a brace repair in the tokens from `first` up to the next function.
fn in_function<Kind: Syntax>(site: &ErrorSite<Kind>, first: usize) -> Option<SyntaxError> {
    let tokens = site.tokens;
    let (Range { end, .. }, span) = layout::function_from(tokens, first);
    let with_role =
        |role| tokens.kinds[first..end].iter().filter(|kind| kind.role() == role).count();
    let surplus =
        with_role(TokenRole::OpenBlock) as isize - with_role(TokenRole::CloseBlock) as isize;
    site.budget.spend((end - first) / 4);
    let repairs = match surplus {
        0 => return None,
        1.. => for_unclosed(site, first..end),
        _ => for_unopened(site, first..end),
    };
    let window = Window { span, depth: 0, is_truncated: false };
    // If several `}` are missing, no single one gets the parser further, so any candidate will do.
    let lacks_several_braces = surplus > 1 && site.index >= end;
    let mut trials = Vec::new();
    for repair in repairs {
        let edit = repair.edit(tokens);
        let effect = site.effect_within(window, &edit);
        if effect >= Effect::FixesStatement || lacks_several_braces {
            let repaired = edit.applied(tokens.text, span);
            let repaired = &Kind::lex(&repaired);
            let mismatches = layout::mismatches(repaired, 0..repaired.kinds.len()).len();
            trials.push(((Reverse(effect), mismatches), repair, edit));
        }
    }
    let ((_, mismatches), repair, edit) = trials.into_iter().min_by_key(|&(rank, ..)| rank)?;
    Some(SyntaxError {
        may_misplace_statements: mismatches > 0,
        ..SyntaxError::new(repair.diagnostic(site, edit))
    })
}

/// Returns the candidates for a function with more `{` than `}`, most likely first.
fn for_unclosed<Kind: Syntax>(site: &ErrorSite<Kind>, range: Range<usize>) -> Vec<BraceRepair> {
    let tokens = site.tokens;
    let doubled = range.clone().find(|&index| {
        tokens.word(index) == b"{"
            && tokens.word(index + 1) == b"{"
            && !tokens.starts_line(index + 1)
    });
    let mut repairs = Vec::from_iter(doubled.map(|index| BraceRepair::Remove(index + 1)));
    for mismatch in layout::mismatches(tokens, range.clone()).into_iter().take(MAX_MISMATCHES) {
        if let IndentMismatch::Outdented { token, opening } = mismatch {
            repairs.extend([BraceRepair::Close { before: token }, BraceRepair::Remove(opening)]);
        }
    }
    repairs.push(BraceRepair::Close { before: range.end });
    if range.contains(&site.index) {
        repairs.extend([site.start, site.index].map(|before| BraceRepair::Close { before }));
        repairs
            .extend((tokens.word(site.index) == b"{").then_some(BraceRepair::Remove(site.index)));
    }
    repairs
}

/// Returns the candidates for a function with more `}` than `{`, most likely first.
fn for_unopened<Kind: Syntax>(site: &ErrorSite<Kind>, range: Range<usize>) -> Vec<BraceRepair> {
    let tokens = site.tokens;
    let closers = layout::mismatches(tokens, range.clone()).into_iter().filter_map(|mismatch| {
        if let IndentMismatch::MisalignedClose { token } = mismatch { Some(token) } else { None }
    });
    let mut repairs = Vec::new();
    for closer in closers.take(MAX_MISMATCHES) {
        let ends = header_ends(tokens, range.start..closer);
        repairs.extend(ends.into_iter().map(|after| BraceRepair::Open { after }));
        repairs.push(BraceRepair::Remove(closer));
    }
    if range.contains(&site.index) {
        repairs.extend(
            layout::code_before(tokens, site.index).map(|after| BraceRepair::Open { after }),
        );
        repairs
            .extend((tokens.word(site.index) == b"}").then_some(BraceRepair::Remove(site.index)));
    }
    repairs
}

/// Returns the tokens after which a `{` may be missing, for the `}` at `range.end`. They may end
/// the header of the block, which starts on the last line indented no further than that `}`.
fn header_ends<Kind: Syntax>(tokens: &Tokens<Kind>, range: Range<usize>) -> Vec<usize> {
    let closer = range.end;
    let width = layout::indentation(tokens, closer);
    let code = range.filter(|&index| layout::is_code(tokens, index));
    let is_header =
        |&index: &usize| tokens.starts_line(index) && layout::indentation(tokens, index) <= width;
    let Some(header) = code.clone().rfind(is_header) else { return Vec::new() };
    let ends_line =
        |index: usize| !layout::is_code(tokens, index + 1) || tokens.starts_line(index + 1);
    let may_end_header = |index: usize| matches!(tokens.word(index), b")" | b"else");
    let from_header = code.skip_while(|&index| index < header);
    if !tokens.starts_line(closer) {
        return from_header.filter(|&index| may_end_header(index)).take(8).collect();
    }
    // A header may span several lines. A block without a header is assumed not to be empty.
    let is_empty_and_bare = |index: usize| index + 1 == closer && tokens.starts_statement(closer);
    from_header.filter(|&index| ends_line(index) && !is_empty_and_bare(index)).take(4).collect()
}

impl BraceRepair {
    fn edit<Kind: Syntax>(self, tokens: &Tokens<Kind>) -> Edit {
        let text = tokens.text;
        match self {
            BraceRepair::Open { after } => Edit::insert(tokens.span(after).end, " {"),
            BraceRepair::Remove(brace) => Edit::remove(tokens.span(brace)),
            BraceRepair::Close { before } => {
                let gap = gap_before(tokens, before);
                let opening = tokens.open_block_before(before).unwrap_or(0);
                let next_line = lines::end(text, gap) + 1;
                let line_feed = first_line_end(text).as_bytes();
                let indent = lines::indentation(text, tokens.span(opening).start);
                if is_inline(tokens, opening, before) {
                    Edit::insert(gap, " }")
                } else if layout::continues_if(tokens, before) {
                    let line = lines::start(text, offset_of(tokens, before));
                    let span = Span { start: line, end: offset_of(tokens, before) };
                    Edit::replace(span, [indent, b"} "].concat())
                } else if next_line as usize > text.len() {
                    Edit::insert(text.len() as u32, [line_feed, indent, b"}"].concat())
                } else {
                    Edit::insert(next_line, [indent, b"}", line_feed].concat())
                }
            }
        }
    }

    fn diagnostic<Kind: Syntax>(self, site: &ErrorSite<Kind>, edit: Edit) -> Diagnostic {
        let tokens = site.tokens;
        match self {
            BraceRepair::Remove(brace) if tokens.word(brace) == b"}" => {
                Diagnostic::new(Code::StrayBracket, "stray `}`")
                    .label(
                        tokens.span(brace),
                        "the indentation suggests that this does not close a block",
                    )
                    .help_with("remove it", edit)
            }
            BraceRepair::Remove(brace) => Diagnostic::new(Code::UnclosedBracket, "unclosed `{`")
                .label(
                    tokens.span(brace),
                    "the indentation suggests that this does not open a block",
                )
                .help_with("remove it", edit),
            BraceRepair::Open { after } => {
                let gap = Span::empty(edit.span.start);
                let body =
                    (after + 1..tokens.kinds.len()).find(|&next| layout::is_code(tokens, next));
                let body = tokens.span(body.unwrap_or(after));
                let diagnostic = Diagnostic::new(Code::UnexpectedToken, "missing `{`");
                // If a line lies between the header and the body, the `{` may also have been there.
                let is_apart =
                    gap.to(body).of(tokens.text).iter().filter(|&&byte| byte == b'\n').count() > 1;
                let diagnostic = if is_apart {
                    diagnostic
                        .label(body, "this needs a `{` before it")
                        .label(gap, "`{` should follow this")
                } else {
                    diagnostic.label(gap, "the block should open here")
                };
                site.propose(diagnostic, "add the `{`", edit)
            }
            BraceRepair::Close { before } => {
                let opening = tokens.open_block_before(before).unwrap_or(0);
                let (place, label) =
                    if layout::is_code(tokens, before) && !is_inline(tokens, opening, before) {
                        (tokens.span(before), "`}` is missing before this")
                    } else {
                        (Span::empty(edit.span.start), "`}` is missing here")
                    };
                Diagnostic::new(Code::UnclosedBracket, "unclosed `{`")
                    .label(place, label)
                    .label(tokens.span(opening), "the block opens here")
                    .help_with("add the `}`", edit)
            }
        }
    }
}

/// Returns the end of the last token before `index` that is not a line ending.
fn gap_before<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> u32 {
    layout::code_before(tokens, index).map_or(0, |previous| tokens.span(previous).end)
}

/// Returns whether the missing `}` belongs on the same line as the code before it.
fn is_inline<Kind: Syntax>(tokens: &Tokens<Kind>, opening: usize, before: usize) -> bool {
    let body = Span { start: tokens.span(opening).end, end: gap_before(tokens, before) };
    let is_mid_line = layout::is_code(tokens, before) && !tokens.starts_line(before);
    is_mid_line || body.start < body.end && !body.of(tokens.text).contains(&b'\n')
}
