//! The tokens of a file, and diagnostics about them. A parser's input is only the slice of token
//! kinds, so chumsky's spans are token indices, not byte offsets.

use chumsky::span::SimpleSpan;
use logos::{FilterResult, Lexer, Logos};

use super::nesting::TokenRole;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::source::Span;

pub(crate) trait TokenKind: Copy + PartialEq {
    /// Returns a number below 128 that is unique to this kind of token.
    fn number(self) -> u8;
    fn role(self) -> TokenRole;

    /// Returns the length of the `/* */` comment at the start of `text`, if there is a closed one.
    fn block_comment_length(_text: &[u8]) -> Option<usize> {
        None
    }
}

/// Handles `/*` for a logos lexer: skips a closed comment, and makes an unclosed one an error.
pub(crate) fn skip_comment<'a, Kind>(lexer: &mut Lexer<'a, Kind>) -> FilterResult<(), ()>
where
    Kind: TokenKind + Logos<'a, Source = [u8]>,
{
    let rest = &lexer.source()[lexer.span().start..];
    let length = Kind::block_comment_length(rest);
    lexer.bump(length.unwrap_or(rest.len()) - lexer.span().len());
    if length.is_some() { FilterResult::Skip } else { FilterResult::Error(()) }
}

pub(crate) struct Tokens<'a, Kind> {
    pub text: &'a [u8],
    pub kinds: Vec<Kind>,
    spans: Vec<Span>,
}

impl<'a, Kind: TokenKind> Tokens<'a, Kind> {
    pub fn with_capacity(text: &'a [u8], count: usize) -> Self {
        Self { text, kinds: Vec::with_capacity(count), spans: Vec::with_capacity(count) }
    }

    #[inline]
    pub fn push(&mut self, kind: Kind, span: Span) {
        self.kinds.push(kind);
        self.spans.push(span);
    }

    pub fn kind(&self, index: usize) -> Option<Kind> {
        self.kinds.get(index).copied()
    }

    /// Returns the span of a token. Past the last token, returns the empty span just after it.
    #[inline]
    pub fn span(&self, index: usize) -> Span {
        self.spans.get(index).copied().unwrap_or_else(|| self.gap_before(index))
    }

    /// Returns the indices of the tokens that start inside `span`.
    pub fn within(&self, span: Span) -> std::ops::Range<usize> {
        let index_at = |offset| self.spans.partition_point(|token| token.start < offset);
        index_at(span.start)..index_at(span.end)
    }

    /// Converts a parser's span, which is a range of token indices, to a span of bytes.
    #[inline]
    pub fn cover(&self, range: SimpleSpan) -> Span {
        self.span(range.start).to(self.span(range.end.max(range.start + 1) - 1))
    }

    /// Returns the empty span just after the previous token, where a missing token would belong.
    pub fn gap_before(&self, index: usize) -> Span {
        Span::empty(
            index
                .min(self.spans.len())
                .checked_sub(1)
                .map_or(0, |previous| self.spans[previous].end),
        )
    }

    /// Returns the whitespace and comments before the token at `index`, or after the last token.
    pub fn skipped_before(&self, index: usize) -> &'a [u8] {
        let end = self.spans.get(index).map_or(self.text.len(), |span| span.start as usize);
        &self.text[self.gap_before(index).start as usize..end]
    }

    /// Returns the comments before a token, without their trailing whitespace. They are recovered
    /// on demand from the text that the lexer skipped, so no lexer has to record them.
    pub fn comments_before(&self, index: usize) -> Vec<Span> {
        let mut rest = self.skipped_before(index);
        let end = self.gap_before(index).start as usize + rest.len();
        let mut comments = Vec::new();
        loop {
            rest = rest.trim_ascii_start();
            if rest.is_empty() {
                return comments;
            }
            let length = Kind::block_comment_length(rest).or_else(|| memchr::memchr(b'\n', rest));
            let (comment, after) = rest.split_at(length.unwrap_or(rest.len()));
            let start = end - rest.len();
            comments.push(Span::from(start..start + comment.trim_ascii_end().len()));
            rest = after;
        }
    }

    /// Returns whether the lexer skipped a line ending, outside any comment, before this token.
    pub fn follows_skipped_line_end(&self, index: usize) -> bool {
        let line_ends = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
        let comments = self.comments_before(index).into_iter();
        line_ends(self.skipped_before(index))
            > comments.map(|comment| line_ends(comment.of(self.text))).sum()
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index == 0 || self.word(index - 1) == b"\n" || self.skipped_before(index).contains(&b'\n')
    }

    /// Returns whether a statement, or a part that follows a block such as `else`, may start here.
    pub fn starts_statement(&self, index: usize) -> bool {
        let previous = index.checked_sub(1).and_then(|previous| self.kind(previous));
        previous.is_none_or(|kind| {
            matches!(
                kind.role(),
                TokenRole::StatementEnd | TokenRole::OpenBlock | TokenRole::CloseBlock
            )
        })
    }

    pub fn statement_start(&self, index: usize) -> usize {
        (0..=index).rfind(|&earlier| self.starts_statement(earlier)).unwrap_or(0)
    }

    pub fn quoted(&self, index: usize) -> String {
        quoted(self.span(index).of(self.text))
    }

    pub fn roles(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = (TokenRole, Span)> {
        range.map(|index| (self.kinds[index].role(), self.spans[index]))
    }

    /// Finds the first three consecutive tokens that `matches` accepts, and returns the span of the
    /// first two.
    pub fn find_triple(&self, matches: impl Fn(&[Kind; 3]) -> bool) -> Option<Span> {
        let start = self.kinds.array_windows().position(matches)?;
        Some(self.span(start).to(self.span(start + 1)))
    }

    /// Returns the innermost bracket of the current statement that is still open before `index`.
    pub fn open_bracket_before(&self, index: usize) -> Option<usize> {
        let mut closed = 0usize;
        for earlier in (0..index).rev() {
            match self.kinds[earlier].role() {
                TokenRole::CloseBracket => closed += 1,
                TokenRole::OpenBracket if closed == 0 => return Some(earlier),
                TokenRole::OpenBracket => closed -= 1,
                TokenRole::StatementEnd | TokenRole::OpenBlock | TokenRole::CloseBlock => break,
                _ => {}
            }
        }
        None
    }

    /// Returns the symbol that closes the bracket at `opening`.
    pub fn closer_of(&self, opening: usize) -> &'static str {
        match self.word(opening) {
            b"[" => "]",
            b"{" => "}",
            b"?" => ":",
            _ => ")",
        }
    }

    /// Returns the error for a bracket at `opening` that should have been closed before `index`.
    pub fn unclosed(&self, opening: usize, index: usize) -> Diagnostic {
        let closer = self.closer_of(opening);
        Diagnostic::new(Code::UnclosedBracket, format!("unclosed {}", self.quoted(opening)))
            .label(self.gap_before(index), format!("`{closer}` is missing here"))
            .label(self.span(opening), "opened here")
            .help(format!("each {} needs a matching `{closer}`", self.quoted(opening)))
    }

    /// Returns the error for a closing bracket at `index` that has no opening bracket.
    pub fn stray(&self, index: usize) -> Diagnostic {
        let diagnostic =
            Diagnostic::new(Code::StrayBracket, format!("stray {}", self.quoted(index)))
                .label(self.span(index), "this has no matching opening bracket")
                .help("remove it, or add the opening bracket that it belongs to");
        match self.statement_start(index) {
            first if first < index && self.kinds[index].role() == TokenRole::CloseBracket => {
                diagnostic.label(
                    self.span(first).to(self.span(index - 1)),
                    "all brackets here are already closed",
                )
            }
            _ => diagnostic,
        }
    }

    /// Returns the error for a missing operand at `index`.
    pub fn missing_operand(&self, index: usize) -> Diagnostic {
        let previous = self.quoted(index - 1);
        Diagnostic::new(Code::MissingOperand, format!("missing operand after {previous}"))
            .label(self.gap_before(index), "a value is missing here")
            .help(format!(
                "write a number, a name or an expression in parentheses after {previous}"
            ))
    }

    /// Returns the error for an operand at `index` that directly follows another operand.
    pub fn missing_operator(&self, index: usize) -> Diagnostic {
        Diagnostic::new(
            Code::MissingOperator,
            format!("missing operator before {}", self.quoted(index)),
        )
        .label(self.span(index), "a second value starts here")
        .label(self.span(index - 1), "the first one ends here")
        .help("two values need an operator between them")
    }

    /// Returns the text of the token at `index`, or an empty slice if `index` is out of range.
    pub fn word(&self, index: usize) -> &[u8] {
        self.spans.get(index).map_or(&[], |span| span.of(self.text))
    }

    /// Returns the innermost `{` that is still open before `index`.
    pub fn open_block_before(&self, index: usize) -> Option<usize> {
        let mut closed = 0usize;
        for earlier in (0..index).rev() {
            match self.kinds[earlier].role() {
                TokenRole::CloseBlock => closed += 1,
                TokenRole::OpenBlock if closed == 0 => return Some(earlier),
                TokenRole::OpenBlock => closed -= 1,
                _ => {}
            }
        }
        None
    }

    /// Returns the general "expected X, found Y" error. `wanted` describes what belongs at `index`.
    pub fn unexpected(&self, index: usize, wanted: &str) -> Diagnostic {
        let (found, span) = match self.word(index) {
            [] => ("the end of the file".into(), self.gap_before(index)),
            b"\n" => ("the end of the line".into(), self.gap_before(index)),
            _ => (self.quoted(index), self.span(index)),
        };
        Diagnostic::new(Code::UnexpectedToken, format!("expected {wanted}, found {found}"))
            .label(span, format!("expected {wanted} here"))
    }
}
