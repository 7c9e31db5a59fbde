//! Turns the parser's failures into diagnostics. Well-known mistakes have their own fixes, in
//! `mistakes`. Any other fix is a guess, and is offered only if the lines that it changes then
//! parse.

mod mistakes;

use super::format::FORMAT_IN_C;
use super::lexer::{self, Token};
use super::parser;
use super::subset::Subset;
use crate::diagnostics::{Code, Diagnostic, Diagnostics, Edit, Speller};
use crate::lang::syntax::characters::unclosed_string;
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

/// The number of errors for which a fix is searched, and the longest text that is parsed to test
/// one. They keep the search short in a file that has an error on every line.
const MAX_SEARCHES: usize = 200;
const MAX_TESTED_BYTES: usize = 2_000;

/// The tokens that a message can ask for, and that a fix can insert.
const PUNCTUATION: [(Token, &str); 12] = [
    (Token::Equals, "="),
    (Token::Comma, ","),
    (Token::Close, ")"),
    (Token::CloseSquare, "]"),
    (Token::OpenBrace, "{"),
    (Token::CloseBrace, "}"),
    (Token::Times, "x"),
    (Token::To, "to"),
    (Token::Constant, "constant"),
    (Token::Align, "align"),
    (Token::Open, "("),
    (Token::OpenSquare, "["),
];

/// Reports the failures. Returns whether the rest of the tree is reliable enough to be checked.
pub(super) fn report(
    tokens: &Tokens<Token>,
    failures: &[Expectation],
    diagnostics: &mut Diagnostics,
) -> bool {
    if failures.is_empty() {
        return true;
    }
    let subset = Subset::new(tokens);
    for (number, &failure) in failures.iter().enumerate() {
        // The text after an unknown construct cannot be judged. An earlier error is still certain.
        if let Some(diagnostic) = subset.explain(&failure) {
            if number == 0 {
                diagnostics.error(|| diagnostic);
            }
            return false;
        }
        let site = ErrorSite { tokens, failure, may_search: number < MAX_SEARCHES };
        if let Some(string) = site.unclosed_string() {
            diagnostics.error(|| unclosed_string(tokens.text, string).note(FORMAT_IN_C));
            return false;
        }
        // The parser has ended the function too early, so every later error would be misleading.
        if let Some(diagnostic) = site.nested_item() {
            diagnostics.error(|| diagnostic);
            return false;
        }
        diagnostics.error(|| site.diagnostic());
    }
    true
}

/// Returns whether `lines` parse as top-level items, as a function's header, or as statements.
fn are_valid_lines(lines: &[u8]) -> bool {
    let contexts: [(&[u8], &[u8]); 3] =
        [(b"define void @f() {\n", b"\n}"), (b"", b"\n}"), (b"", b"")];
    contexts.into_iter().any(|(before, after)| parser::is_valid(&[before, lines, after].concat()))
}

struct ErrorSite<'a> {
    tokens: &'a Tokens<'a, Token>,
    failure: Expectation,
    may_search: bool,
}

impl ErrorSite<'_> {
    /// Returns the kind of the token that is `distance` tokens after the failure.
    fn kind(&self, distance: isize) -> Option<Token> {
        self.tokens.kind(self.failure.index.checked_add_signed(distance)?)
    }

    fn span(&self) -> Span {
        self.tokens.span(self.failure.index)
    }

    fn wants(&self, construct: Construct) -> bool {
        self.failure.wants_construct(construct)
    }

    /// Returns whether the failure is at the start of the next statement, so that something is
    /// missing from the end of the previous line.
    fn is_at_line_end(&self) -> bool {
        let could_start =
            self.failure.wants(Token::DefinedLocal) || self.wants(Construct::Declaration);
        !could_start && (self.kind(0).is_none() || self.tokens.starts_line(self.failure.index))
    }

    /// Returns the string that caused the failure by lacking its closing quote. Such a string runs
    /// to the end of its line, or else to the next quote in the file.
    fn unclosed_string(&self) -> Option<Span> {
        let index = self.failure.index;
        let is_unclosed = |&index: &usize| {
            let word = self.tokens.word(index);
            word.contains(&b'"')
                && (self.tokens.kinds[index] == Token::Invalid || word.contains(&b'\n'))
        };
        (index.saturating_sub(1)..=index).find(is_unclosed).map(|index| self.tokens.span(index))
    }

    /// Returns the general "expected X, found Y" diagnostic.
    fn unexpected(&self, index: usize) -> Diagnostic {
        let Self { tokens, failure, .. } = self;
        let is_extra = !tokens.starts_line(index)
            && self.kind(0).is_some()
            && self.kind(-1) != Some(Token::Equals)
            && (self.wants(Construct::Statement) || self.wants(Construct::Declaration));
        let wanted = if is_extra {
            "the end of the line".into()
        } else if self.wants(Construct::Statement) {
            "an instruction".into()
        } else if self.wants(Construct::Declaration) {
            "`define`, `declare` or a global constant".into()
        } else if self.wants(Construct::Expression) {
            "a value".into()
        } else if self.wants(Construct::Type) {
            "a type".into()
        } else {
            let described = [
                (Token::Global, "a name that starts with `@`"),
                (Token::Predicate, "a comparison such as `eq` or `slt`"),
                (Token::Integer, "a number"),
                (Token::GroupNumber, "a number such as `#0`"),
                (Token::Triple, "`triple` or `datalayout`"),
                (Token::Call, "`call`"),
            ];
            let is_wanted = |&(kind, _): &(Token, &str)| failure.wants(kind);
            let mut symbols = Vec::from_iter(PUNCTUATION.into_iter().filter(is_wanted));
            // A `(` could follow any type, as the start of a function type, but is seldom meant.
            if failure.wants(Token::Star) {
                symbols.retain(|&(kind, _)| kind != Token::Open);
            }
            let symbols = symbols.into_iter().map(|(_, symbol)| format!("`{symbol}`"));
            match described.into_iter().find(is_wanted) {
                Some((_, description)) if !failure.wants(Token::OpenBrace) => description.into(),
                _ => symbols.reduce(|all, one| format!("{all} or {one}")).unwrap_or_else(|| {
                    if failure.wants(Token::Local) { "a name" } else { "a string" }.into()
                }),
            }
        };
        if !self.is_at_line_end() {
            return tokens.unexpected(index, &wanted);
        }
        let lacks_operand = self.wants(Construct::Expression);
        let code = if lacks_operand { Code::MissingOperand } else { Code::UnexpectedToken };
        Diagnostic::new(code, format!("expected {wanted}, found the end of the line"))
            .label(tokens.gap_before(index), format!("expected {wanted} here"))
            .maybe_help(lacks_operand.then(|| "write a number, or a name such as `%1`".into()))
    }

    /// Adds the fix that inserts or removes one token, if there is exactly one such fix.
    fn with_punctuation_fix(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Self { tokens, failure, .. } = self;
        if self.kind(0) == Some(Token::Word) && !self.is_at_line_end() {
            return self.with_spelling_fix(diagnostic);
        }
        let gap = tokens.gap_before(failure.index);
        let insertions = PUNCTUATION.into_iter().filter(|&(kind, _)| failure.wants(kind));
        let insertions = insertions.map(|(kind, symbol)| {
            let is_attached =
                matches!(kind, Token::Comma | Token::Close | Token::CloseSquare | Token::Open);
            let text = if is_attached { symbol.into() } else { format!(" {symbol} ") };
            let is_spaced = !tokens.skipped_before(failure.index).is_empty();
            (
                format!("add `{symbol}`"),
                Edit::insert(gap.end, if is_spaced { text.trim_end() } else { &text }),
            )
        });
        // Removing a name or a number would change the meaning, unless it is a repetition.
        let index = failure.index;
        let is_repeated = index > 0 && tokens.word(index) == tokens.word(index - 1);
        let is_removable = is_repeated || !tokens.word(index).iter().any(u8::is_ascii_alphanumeric);
        let removal =
            (is_removable && !self.is_at_line_end() && self.kind(0).is_some()).then(|| {
                let start = if is_repeated { gap.start } else { self.span().start };
                (
                    format!("remove this {}", tokens.quoted(index)),
                    Edit::remove(Span { start, ..self.span() }),
                )
            });
        let mut fixes = insertions.chain(removal).filter(|(_, edit)| self.is_fixed_by(edit));
        match (fixes.next(), fixes.next()) {
            (Some((help, edit)), None) => diagnostic.help_with(help, edit),
            _ => diagnostic,
        }
    }

    fn with_spelling_fix(&self, diagnostic: Diagnostic) -> Diagnostic {
        let word = self.span().word(self.tokens.text);
        let keywords =
            lexer::keywords().map(|(_, keyword)| keyword).chain(["i1", "i8", "i32", "i64"]);
        let similar = Speller::default().all_close(word, keywords).into_iter();
        let mut fixes =
            similar.filter(|keyword| self.is_fixed_by(&Edit::replace(self.span(), keyword)));
        match (fixes.next(), fixes.next()) {
            (Some(first), Some(second)) if !first.eq_ignore_ascii_case(word) => {
                diagnostic.help(format!("did you mean `{first}` or `{second}`?"))
            }
            (first, _) => diagnostic.suggest_spelling(first),
        }
    }

    fn with_fix(&self, diagnostic: Diagnostic, help: &str, edit: Edit) -> Diagnostic {
        if self.is_fixed_by(&edit) {
            diagnostic.help_with(help, edit)
        } else {
            diagnostic.help(help)
        }
    }

    fn is_fixed_by(&self, edit: &Edit) -> bool {
        if !self.may_search {
            return false;
        }
        let text = self.tokens.text;
        let (start, end) = (edit.span.start as usize, edit.span.end as usize);
        let start = memchr::memrchr(b'\n', &text[..start]).map_or(0, |index| index + 1);
        let end = memchr::memchr(b'\n', &text[end..]).map_or(text.len(), |index| end + index);
        end - start <= MAX_TESTED_BYTES
            && are_valid_lines(&edit.applied(text, Span::from(start..end)))
    }
}
