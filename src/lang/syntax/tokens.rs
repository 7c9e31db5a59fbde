//! A lexed file. A parser reads only the kinds, so its spans count tokens, not bytes.

use chumsky::span::SimpleSpan;
use logos::{FilterResult, Lexer, Logos};

use super::nesting::Role;
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::source::Span;

pub(crate) trait TokenKind: Copy + PartialEq {
    /// Below 128, and different for each kind.
    fn number(self) -> u8;
    fn role(self) -> Role;

    /// The length of the closed `/* */` comment that starts the text, if one does.
    fn block_comment_length(_text: &[u8]) -> Option<usize> {
        None
    }
}

/// What a lexer does at `/*`. A closed comment is skipped; an unclosed one is an invalid token.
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

    /// Past the last token, the place just behind it.
    #[inline]
    pub fn span(&self, index: usize) -> Span {
        self.spans.get(index).copied().unwrap_or_else(|| self.gap_before(index))
    }

    /// The bytes that a parser's span covers.
    #[inline]
    pub fn cover(&self, range: SimpleSpan) -> Span {
        self.span(range.start).to(self.span(range.end.max(range.start + 1) - 1))
    }

    /// The place just behind the previous token, where something that is missing belongs.
    pub fn gap_before(&self, index: usize) -> Span {
        Span::empty(
            index
                .min(self.spans.len())
                .checked_sub(1)
                .map_or(0, |previous| self.spans[previous].end),
        )
    }

    /// The blanks and comments before the token at `index`, or behind the last one.
    pub fn skipped_before(&self, index: usize) -> &'a [u8] {
        let end = self.spans.get(index).map_or(self.text.len(), |span| span.start as usize);
        &self.text[self.gap_before(index).start as usize..end]
    }

    /// Whatever a lexer skips is a comment, unless it is blank. So no lexer need keep a list, and
    /// only those who ask pay for it. A comment's span leaves out the blanks at its end.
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

    /// Whether a line end that is in no comment was skipped before this token.
    pub fn follows_skipped_line_end(&self, index: usize) -> bool {
        let line_ends = |text: &[u8]| memchr::memchr_iter(b'\n', text).count();
        let comments = self.comments_before(index).into_iter();
        line_ends(self.skipped_before(index))
            > comments.map(|comment| line_ends(comment.of(self.text))).sum()
    }

    pub fn starts_line(&self, index: usize) -> bool {
        index == 0 || self.word(index - 1) == b"\n" || self.skipped_before(index).contains(&b'\n')
    }

    /// Whether a statement, or a part of one that follows a block, may start here.
    pub fn starts_statement(&self, index: usize) -> bool {
        let previous = index.checked_sub(1).and_then(|previous| self.kind(previous));
        previous.is_none_or(|kind| {
            matches!(kind.role(), Role::StatementEnd | Role::OpenBlock | Role::CloseBlock)
        })
    }

    pub fn statement_start(&self, index: usize) -> usize {
        (0..=index).rfind(|&earlier| self.starts_statement(earlier)).unwrap_or(0)
    }

    pub fn quoted(&self, index: usize) -> String {
        quoted(self.span(index).of(self.text))
    }

    pub fn roles(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = (Role, Span)> {
        range.map(|index| (self.kinds[index].role(), self.spans[index]))
    }

    /// The first two tokens of the first three in a row that `matches` accepts.
    pub fn find_triple(&self, matches: impl Fn(&[Kind; 3]) -> bool) -> Option<Span> {
        let start = self.kinds.array_windows().position(matches)?;
        Some(self.span(start).to(self.span(start + 1)))
    }

    /// The innermost bracket that is still open before `index`, within its statement.
    pub fn open_bracket_before(&self, index: usize) -> Option<usize> {
        let mut closed = 0usize;
        for earlier in (0..index).rev() {
            match self.kinds[earlier].role() {
                Role::CloseBracket => closed += 1,
                Role::OpenBracket if closed == 0 => return Some(earlier),
                Role::OpenBracket => closed -= 1,
                Role::StatementEnd | Role::OpenBlock | Role::CloseBlock => break,
                _ => {}
            }
        }
        None
    }

    /// What closes the bracket at `opening`.
    pub fn closer_of(&self, opening: usize) -> &'static str {
        match self.word(opening) {
            b"[" => "]",
            b"{" => "}",
            b"?" => ":",
            _ => ")",
        }
    }

    /// The bracket at `opening` should have been closed before `index`.
    pub fn unclosed(&self, opening: usize, index: usize) -> Diagnostic {
        let closer = self.closer_of(opening);
        Diagnostic::new(Code::UnclosedBracket, format!("unclosed {}", self.quoted(opening)))
            .label(self.gap_before(index), format!("`{closer}` is missing here"))
            .label(self.span(opening), "opened here")
            .help(format!("each {} needs its `{closer}`", self.quoted(opening)))
    }

    /// The token at `index` closes nothing.
    pub fn stray(&self, index: usize) -> Diagnostic {
        let diagnostic =
            Diagnostic::new(Code::StrayBracket, format!("stray {}", self.quoted(index)))
                .label(self.span(index), "this closes nothing")
                .help("remove it, or add the opening bracket that it belongs to");
        match self.statement_start(index) {
            first if first < index && self.kinds[index].role() == Role::CloseBracket => diagnostic
                .label(
                    self.span(first).to(self.span(index - 1)),
                    "no bracket is left open in here",
                ),
            _ => diagnostic,
        }
    }

    /// An operand should stand at `index`.
    pub fn missing_operand(&self, index: usize) -> Diagnostic {
        let previous = self.quoted(index - 1);
        Diagnostic::new(Code::MissingOperand, format!("missing operand after {previous}"))
            .label(self.gap_before(index), "a value is missing here")
            .help(format!(
                "write a number, a name or an expression in parentheses after {previous}"
            ))
    }

    /// The operand at `index` directly follows another.
    pub fn missing_operator(&self, index: usize) -> Diagnostic {
        Diagnostic::new(
            Code::MissingOperator,
            format!("missing operator before {}", self.quoted(index)),
        )
        .label(self.span(index), "a second value starts here")
        .label(self.span(index - 1), "the first one ends here")
        .help("two values cannot stand side by side")
    }

    /// The text of the token at `index`; empty past either end.
    pub fn word(&self, index: usize) -> &[u8] {
        self.spans.get(index).map_or(&[], |span| span.of(self.text))
    }

    /// The innermost `{` that is still open before `index`.
    pub fn open_block_before(&self, index: usize) -> Option<usize> {
        let mut closed = 0usize;
        for earlier in (0..index).rev() {
            match self.kinds[earlier].role() {
                Role::CloseBlock => closed += 1,
                Role::OpenBlock if closed == 0 => return Some(earlier),
                Role::OpenBlock => closed -= 1,
                _ => {}
            }
        }
        None
    }

    /// The last resort: `wanted` says in words what should stand at `index`.
    pub fn unexpected(&self, index: usize, wanted: &str) -> Diagnostic {
        let (found, span) = match self.word(index) {
            [] => ("the end of the file".into(), self.gap_before(index)),
            b"\n" => ("the end of the line".into(), self.gap_before(index)),
            _ => (self.quoted(index), self.span(index)),
        };
        Diagnostic::new(Code::UnexpectedToken, format!("expected {wanted}, found {found}"))
            .label(span, format!("the grammar needs {wanted} here"))
    }
}
