//! Compares the blocks that braces make with those that the indentation shows.

use std::ops::Range;

use super::{Syntax, lines};
use crate::lang::syntax::nesting::Role;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// A token whose place on the page disagrees with the braces.
#[derive(Clone, Copy)]
pub(super) enum IndentMismatch {
    /// It stands as if the block that starts at `opening` had ended.
    Outdented { token: usize, opening: usize },
    /// It is indented further than the statements before it.
    Overindented,
    /// This `}` does not stand under the start of the block that it would close.
    MisalignedClose { token: usize },
}

struct OpenBlock {
    opening: usize,
    /// The indentation of the statement that it belongs to, and of the `{` itself.
    outer: [usize; 2],
    inner: Option<usize>,
    /// Its first statement is on the line of the `{`.
    is_inline: bool,
}

/// Whether a function's header starts here, at the margin.
pub(super) fn is_function<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    let before = &tokens.text[..tokens.span(index).start as usize];
    (before.is_empty() || before.ends_with(b"\n")) && Kind::starts_function(&tokens.kinds[index..])
}

/// The last such header before `index`, or else the start of the file.
pub(super) fn function_before<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> usize {
    (0..index.min(tokens.kinds.len())).rfind(|&index| is_function(tokens, index)).unwrap_or(0)
}

/// The tokens from `first` up to the next function's header, and their text.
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

/// The function that the code before `offset` belongs to.
pub(super) fn function_around<Kind: Syntax>(tokens: &Tokens<Kind>, offset: u32) -> Span {
    let before = (0..tokens.kinds.len()).rfind(|&index| tokens.span(index).start < offset);
    function_from(tokens, function_before(tokens, before.unwrap_or(0) + 1)).1
}

/// From the first function that is still open at the end of the text, or else from the last.
pub(super) fn unfinished_part<Kind: Syntax>(tokens: &Tokens<Kind>) -> Span {
    let end = Some(tokens.kinds.len());
    let outermost = std::iter::successors(end, |&inner| tokens.open_block_before(inner)).last();
    let (_, function) = function_from(tokens, function_before(tokens, outermost.unwrap_or(0) + 1));
    Span { end: tokens.text.len() as u32, ..function }
}

/// A line end is a token in some languages.
pub(super) fn is_code<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    !matches!(tokens.word(index), b"" | b"\n")
}

pub(super) fn code_before<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> Option<usize> {
    (0..index).rfind(|&earlier| is_code(tokens, earlier))
}

/// The width of the indentation of the token's line, with tab stops four apart.
pub(super) fn indentation<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> usize {
    let indent = lines::indentation(tokens.text, tokens.span(index).start);
    indent.iter().fold(0, |width, &byte| if byte == b'\t' { width / 4 * 4 + 4 } else { width + 1 })
}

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
        let is_first = starts_line && (starts_statement || role == Role::CloseBlock);
        match (open.last_mut(), role) {
            (None, Role::CloseBlock) => mismatches.push(IndentMismatch::MisalignedClose { token }),
            (Some(block), Role::CloseBlock) if starts_line && line < block.outer[0] => {
                mismatches.push(IndentMismatch::Outdented { token, opening: block.opening });
            }
            (Some(block), Role::CloseBlock) => {
                let is_aligned =
                    if starts_line { block.outer.contains(&line) } else { block.is_inline };
                mismatches
                    .extend((!is_aligned).then_some(IndentMismatch::MisalignedClose { token }));
            }
            // A `}` that is lost before `else` leaves a blank behind.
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
            Role::OpenBlock => {
                let is_inline = is_code(tokens, token + 1) && !tokens.starts_line(token + 1);
                open.push(OpenBlock {
                    opening: token,
                    outer: [statement, line],
                    inner: None,
                    is_inline,
                });
            }
            Role::CloseBlock => drop(open.pop()),
            _ => {}
        }
    }
    mismatches
}

/// Whether the token goes on with an `if`.
pub(super) fn continues_if<Kind: Syntax>(tokens: &Tokens<Kind>, index: usize) -> bool {
    matches!(tokens.word(index), b"else" | b"elif")
}
