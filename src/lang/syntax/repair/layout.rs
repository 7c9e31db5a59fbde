//! Compares the block structure that the braces define with the one that the indentation suggests.
//! Also finds functions by their unindented headers, which works even if braces are unbalanced.

use std::ops::Range;

use super::{Syntax, lines};
use crate::lang::syntax::nesting::TokenRole;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// A token whose indentation disagrees with the braces.
#[derive(Clone, Copy)]
pub(super) enum IndentMismatch {
    /// The token is indented as if the block that starts at `opening` had already ended.
    Outdented { token: usize, opening: usize },
    /// The token is indented further than the statements before it.
    Overindented,
    /// The token is a `}` that is not aligned with the start of the block that it would close.
    MisalignedClose { token: usize },
}

struct OpenBlock {
    opening: usize,
    /// The indentation of the statement that owns the block, and that of the line with the `{`.
    outer: [usize; 2],
    /// The indentation of the first statement that starts a line in the block.
    inner: Option<usize>,
    /// Whether the block's first statement is on the same line as the `{`.
    is_inline: bool,
}

/// Returns whether a function header starts at `index`, in the first column of a line.
pub(super) fn is_function<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    let before = &tokens.text[..tokens.span(index).start as usize];
    (before.is_empty() || before.ends_with(b"\n")) && Kind::starts_function(&tokens.kinds[index..])
}

/// Returns the index of the last unindented function header before `index`, or 0 if there is none.
pub(super) fn function_before<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> usize {
    (0..index.min(tokens.kinds.len())).rfind(|&index| is_function(tokens, index)).unwrap_or(0)
}

/// Returns the token range and the span from `first` up to the next function header.
pub(super) fn function_from<Kind: Syntax>(
    tokens: &Tokens<Kind>,
    first: usize,
) -> (Range<usize>, Span) {
    let count = tokens.kinds.len();
    let next = (first + 1..count).find(|&index| is_function(tokens, index));
    let start = if first == 0 { 0 } else { tokens.span(first).start };
    let end = next.map_or(tokens.text.len() as u32, |next| tokens.span(next).start);
    (first..next.unwrap_or(count), Span { start, end })
}

/// Returns the span of the function that contains the last token before `offset`.
pub(super) fn function_around<Kind: Syntax>(tokens: &Tokens<Kind>, offset: u32) -> Span {
    let before = (0..tokens.kinds.len()).rfind(|&index| tokens.span(index).start < offset);
    function_from(tokens, function_before(tokens, before.unwrap_or(0) + 1)).1
}

/// Returns the rest of the text from the first unclosed function, or else from the last function.
pub(super) fn unfinished_part<Kind: Syntax>(tokens: &Tokens<Kind>) -> Span {
    let end = Some(tokens.kinds.len());
    let outermost = std::iter::successors(end, |&inner| tokens.open_block_before(inner)).last();
    let (_, function) = function_from(tokens, function_before(tokens, outermost.unwrap_or(0) + 1));
    Span { end: tokens.text.len() as u32, ..function }
}

/// Returns whether there is a token at `index` other than a line ending.
pub(super) fn is_code<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    !matches!(tokens.word(index), b"" | b"\n")
}

pub(super) fn code_before<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> Option<usize> {
    (0..index).rfind(|&earlier| is_code(tokens, earlier))
}

/// Returns the indentation width of the token's line, with tab stops every four columns.
pub(super) fn indentation<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> usize {
    let indent = lines::indentation(tokens.text, tokens.span(index).start);
    indent.iter().fold(0, |width, &byte| if byte == b'\t' { width / 4 * 4 + 4 } else { width + 1 })
}

/// Returns the mismatches in `range`, in source order. Keeps a stack of the open blocks, and
/// compares each `}` and each statement that starts a line with the innermost one.
pub(super) fn mismatches<Kind: Syntax>(
    tokens: &Tokens<Kind>,
    range: Range<usize>,
) -> Vec<IndentMismatch> {
    let mut mismatches = Vec::new();
    let mut open: Vec<OpenBlock> = Vec::new();
    // The indentation of the current line, and of the line where the current statement starts.
    let mut line = 0;
    let mut statement = 0;
    for token in range.filter(|&token| is_code(tokens, token)) {
        let role = tokens.kinds[token].role();
        let starts_line = tokens.starts_line(token);
        let starts_statement = tokens.starts_statement(token);
        if starts_line {
            line = indentation(tokens, token);
        }
        let is_first = starts_line && (starts_statement || role == TokenRole::CloseBlock);
        match (open.last_mut(), role) {
            (None, TokenRole::CloseBlock) => {
                mismatches.push(IndentMismatch::MisalignedClose { token })
            }
            (Some(block), TokenRole::CloseBlock) if starts_line && line < block.outer[0] => {
                mismatches.push(IndentMismatch::Outdented { token, opening: block.opening });
            }
            (Some(block), TokenRole::CloseBlock) => {
                let is_aligned =
                    if starts_line { block.outer.contains(&line) } else { block.is_inline };
                mismatches
                    .extend((!is_aligned).then_some(IndentMismatch::MisalignedClose { token }));
            }
            // Deleting the `}` of `} else` leaves one space, so an `else` or `elif` counts as
            // outdented even one column further right.
            (Some(block), _)
                if is_first && line <= block.outer[0] + continues_if(tokens, token) as usize =>
            {
                mismatches.push(IndentMismatch::Outdented { token, opening: block.opening });
            }
            (Some(block), _) if is_first => {
                let inner = *block.inner.get_or_insert(line);
                mismatches.extend((line > inner).then_some(IndentMismatch::Overindented));
            }
            (None, _) if is_first && line > 0 => mismatches.push(IndentMismatch::Overindented),
            _ => {}
        }
        if starts_statement {
            statement = line;
        }
        match role {
            TokenRole::OpenBlock => {
                let is_inline = is_code(tokens, token + 1) && !tokens.starts_line(token + 1);
                open.push(OpenBlock {
                    opening: token,
                    outer: [statement, line],
                    inner: None,
                    is_inline,
                });
            }
            TokenRole::CloseBlock => drop(open.pop()),
            _ => {}
        }
    }
    mismatches
}

/// Returns whether the token continues an `if` statement.
pub(super) fn continues_if<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    matches!(tokens.word(index), b"else" | b"elif")
}
