//! Words a parse failure, from what was expected and the tokens around it.

use super::lexer::Token::{self, *};
use super::literals::{self, NumberFault, StringFault};
use super::status;
use crate::diagnostics::{Code, Diagnostic, Reports, quoted};
use crate::lang::syntax::characters;
use crate::lang::syntax::expectation::{Construct, Expectation};
use crate::lang::syntax::foreign::Foreign;
use crate::lang::syntax::nesting::Role;
use crate::lang::syntax::tokens::{TokenKind, Tokens};
use crate::source::Span;

struct Failure<'a> {
    tokens: &'a Tokens<'a, Token>,
    expected: Expectation,
    index: usize,
    /// The index of the first token of the statement.
    start: usize,
}

pub(super) fn report(tokens: &Tokens<Token>, failures: &[Expectation], reports: &mut Reports) {
    for (number, &failure) in failures.iter().enumerate() {
        if !failures[..number].last().is_some_and(|&earlier| follows_from(tokens, earlier, failure))
        {
            reports.error(|| explain(tokens, failure));
        }
    }
}

/// Whether mending the earlier fault would most likely mend the later one too.
fn follows_from(tokens: &Tokens<Token>, earlier: Expectation, later: Expectation) -> bool {
    let between = &tokens.kinds[earlier.index..later.index];
    match (between, tokens.kind(later.index)) {
        // An unclosed comment swallows the closing braces.
        ([Invalid, ..], None) => tokens.word(earlier.index).starts_with(b"/*"),
        ([LineEnd], Some(OpenBrace)) => earlier.wants(OpenBrace),
        // A whole block is on one line.
        (_, Some(CloseBrace)) => !between.contains(&LineEnd),
        _ => false,
    }
}

fn explain(tokens: &Tokens<Token>, expected: Expectation) -> Diagnostic {
    let index = expected.index;
    if tokens.kind(index) == Some(Invalid) {
        // Another lexer may cut the text elsewhere, or know Go's symbols.
        return invalid_token(tokens, index)
            .with_status(status::LEXICAL)
            .or_statuses(&[status::SYNTAX]);
    }
    let start = tokens.kinds[..index]
        .iter()
        .rposition(|kind| matches!(kind, LineEnd | OpenBrace))
        .map_or(0, |end| end + 1);
    // The most specific explanation wins.
    let failure = Failure { tokens, expected, index, start };
    failure
        .prolog()
        .or_else(|| failure.only_in_go())
        .or_else(|| failure.line_end())
        .unwrap_or_else(|| failure.general())
        .with_status(status::SYNTAX)
}

const ONLY_IN_GO: Foreign = Foreign { language: "IFJ20", label: "this is Go, but not IFJ20" };

fn invalid_token(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let written = tokens.word(index);
    // The lexer kept only that the token is invalid, so it is read again for the reason.
    let part = |range: std::ops::Range<usize>| Span::from(range).shifted(span.start);
    match written {
        [b'0'..=b'9', ..] => match literals::number(written) {
            Err(NumberFault::Malformed(problem)) => Diagnostic::new(
                Code::MalformedNumber,
                format!("{} is not a number", quoted(written)),
            )
            .label(span, problem)
            .help("write numbers like `42`, `1_000`, `0x2A`, `0b101`, `0o17`, `1.0` or `2e-3`"),
            _ => Diagnostic::new(Code::LiteralOutOfRange, "the number does not fit in 64 bits")
                .label(span, "too large")
                .help(format!("write an int up to {}, or a float up to 1.79e308", i64::MAX)),
        },
        [b'"', ..] => match literals::string(written) {
            Err(StringFault::Escape(range)) => {
                Diagnostic::new(Code::MalformedString, "unknown escape in a string")
                    .label(part(range), "this is not an escape")
                    .help(r#"write one of `\n`, `\t`, `\"`, `\\`, or `\x` and two hex digits"#)
            }
            Err(StringFault::ControlByte(at)) => {
                Diagnostic::new(Code::MalformedString, "control character in a string")
                    .label(part(at..at + 1), "this must be escaped")
                    .help(format!(r"write `\x{:02x}`", written[at]))
            }
            _ => characters::unclosed_string(tokens.text, span),
        },
        [b'/', b'*', ..] => characters::unclosed_comment(span),
        b"%" => ONLY_IN_GO.report("`%` operator", span, "write `a - a / b * b`"),
        b"&" | b"|" | b"^" => ONLY_IN_GO.report(
            "bitwise operators or pointers",
            span,
            "to combine conditions, write `&&` or `||`",
        ),
        b"[" | b"]" => ONLY_IN_GO.report(
            "arrays or indexing",
            span,
            "for a byte of a string, write `b, err := ord(s, i)`",
        ),
        b"'" | b"`" => ONLY_IN_GO.report(
            "rune literals or raw strings",
            span,
            "write the text between double quotes",
        ),
        b"." if tokens.kind(index + 1) == Some(Number) => {
            Diagnostic::new(Code::MalformedNumber, "a float must start with a digit")
                .label(span, "a digit is missing before this")
                .help("write `0` before the point")
        }
        b"." => ONLY_IN_GO.report(
            "packages, fields or methods",
            span,
            "call a built-in directly, as in `print(x)`",
        ),
        _ => characters::unexpected_character(tokens.text, span.start),
    }
}

impl Failure<'_> {
    fn prolog(&self) -> Option<Diagnostic> {
        let span = self.tokens.span(self.index);
        (self.expected.wants(Package) || self.expected.wants(MainPackage)).then(|| {
            Diagnostic::new(Code::UnexpectedToken, "a program must start with `package main`")
                .label(
                    span,
                    if self.index == 0 {
                        "it is missing before this"
                    } else {
                        "this should be `main`"
                    },
                )
                .help("make `package main` the first line")
        })
    }

    fn only_in_go(&self) -> Option<Diagnostic> {
        let Self { tokens, index, start, .. } = *self;
        let before = &tokens.kinds[start..index];
        let after = &tokens.kinds[index..];
        let here = tokens.span(index);
        let first = tokens.span(start);
        let is_at_top = self.expected.wants_construct(Construct::Declaration);
        let is_in_header = matches!(before, [For, ..]);
        // Each pattern is the statement's first word, its tokens up to the failure, and those from
        // there on.
        let (what, span, help) = match (tokens.word(start), before, after) {
            (b"var" | b"const", [] | [Name], _) if is_at_top => (
                "global variables",
                first,
                "define the variable in a function, with `name := value`",
            ),
            (b"var" | b"const", [Name], _) => ("`var` or `const`", first, "write `name := value`"),
            (b"import", [], _) if is_at_top => {
                ("imports", first, "remove the line: `print` and the other built-ins need none")
            }
            (b"type" | b"struct", [] | [Name], _) => {
                ("type declarations", first, "use `int`, `float64`, `string` and `bool`")
            }
            (b"break" | b"continue" | b"goto", [Name], _) => (
                "`break`, `continue` or `goto`",
                first,
                "test a variable in the loop's condition, or `return`",
            ),
            (b"switch", [Name], _) => ("`switch`", first, "write `if` and `else if`"),
            (b"go" | b"defer" | b"select", [Name], _) => {
                ("`go`, `defer` or `select`", first, "call the function directly")
            }
            (_, [], [Name, Define | Assign, ..]) if is_at_top => {
                ("global variables", first, "move the definition into a function")
            }
            (_, [Name] | [For, .., Semicolon, Name], [Plus, Plus, ..]) => {
                ("`++`", here.to(tokens.span(index + 1)), "write `+= 1`")
            }
            (_, [Name] | [For, .., Semicolon, Name], [Minus, Minus, ..]) => {
                ("`--`", here.to(tokens.span(index + 1)), "write `-= 1`")
            }
            (_, [.., Less], [Less, ..]) | (_, [.., Greater], [Greater, ..]) => {
                ("shifts", tokens.span(index - 1).to(here), "multiply or divide by a power of two")
            }
            (_, _, [NestedFunc, ..]) => {
                ("functions inside functions", here, "define the function at the top level")
            }
            (_, [For], [OpenBrace, ..]) | (_, [For, .., Semicolon], [Semicolon, ..]) => {
                ("`for` without a condition", first.to(here), "write `for ; true; {`")
            }
            _ if is_in_header && tokens.word(index - 1) == b"range" => {
                ("`range`", tokens.span(index - 1), "write `for i := 0; i < len(s); i += 1 {`")
            }
            (_, [For, ..], [Assign, ..]) if !before.contains(&Semicolon) => {
                ("`=` in the first clause of `for`", here, "write `:=`, or assign before the loop")
            }
            _ if is_in_header
                && !before.contains(&Semicolon)
                && !after
                    .iter()
                    .take_while(|&&kind| kind != LineEnd)
                    .any(|&kind| kind == Semicolon) =>
            {
                ("`for` with only a condition", first, "write `for ; condition; {`")
            }
            (_, [If, ..] | [.., Else, If, Name], [Define | Semicolon, ..]) => (
                "statement before the condition of `if`",
                here,
                "put the statement on the line before the `if`",
            ),
            (_, _, [Semicolon, ..]) if !is_in_header => (
                "`;` between statements",
                here,
                "remove it, and put each statement on a line of its own",
            ),
            (_, [Func, .., Name], [Comma, ..]) => {
                ("grouped parameters", here, "give each its type, as in `(a int, b int)`")
            }
            (_, [.., Comma], [Close, ..]) => {
                ("trailing commas", tokens.span(index - 1), "remove the `,`")
            }
            (_, _, [Int | Float64 | StringType | Bool, Open, ..]) => {
                ("casts", here, "call `int2float`, `float2int` or `chr`")
            }
            (_, [], [OpenBrace, ..]) if !is_at_top => (
                "bare blocks",
                here,
                "remove the braces; the `{` of `if` or `for` must end that line",
            ),
            _ => return None,
        };
        Some(ONLY_IN_GO.report(what, span, help))
    }

    fn line_end(&self) -> Option<Diagnostic> {
        let Self { tokens, index, expected, .. } = *self;
        let report = |message: &str, span, label: &str, help: &str| {
            Diagnostic::new(Code::LineEnd, message).label(span, label).help(help)
        };
        // Each pattern is the token before the failure, and those from there on.
        let gap = tokens.gap_before(index);
        Some(match (tokens.kind(index.checked_sub(1)?)?, &tokens.kinds[index..]) {
            (LineEnd, [Else, ..]) => report(
                "`else` must be on the line of the `}`",
                tokens.span(index),
                "this starts a new line",
                "write `} else {`",
            ),
            (LineEnd, [operator, ..]) if operator.is_binary_operator() => report(
                "a line cannot start with an operator",
                tokens.span(index),
                "the statement ended before this",
                "move the operator to the end of the previous line",
            ),
            (_, [LineEnd, OpenBrace, ..]) if expected.wants(OpenBrace) => report(
                "`{` must be on this line",
                gap,
                "the line ends too early",
                "move the `{` here",
            ),
            (OpenBrace, _) if expected.wants(LineEnd) => report(
                "a line must end after `{`",
                gap,
                "the line should end here",
                "start a new line",
            ),
            (previous, [next, ..])
                if expected.wants(LineEnd)
                    && (previous == CloseBrace && *next != Else || *next == CloseBrace)
                    && !expected.wants(OpenBrace) =>
            {
                report(
                    "each statement and each `}` needs a line of its own",
                    gap,
                    "the line should end here",
                    "start a new line",
                )
            }
            _ => return None,
        })
    }

    fn general(&self) -> Diagnostic {
        let Self { tokens, index, expected, .. } = *self;
        let found = tokens.kind(index);
        // Only behind a complete operand would a `*` have fitted.
        let follows_operand = expected.wants(Star);
        match (found, tokens.open_bracket_before(index)) {
            // Brackets come first. After them, the largest construct that would have fitted is
            // named.
            (None | Some(Func), _) if expected.wants(CloseBrace) => tokens.unclosed_block(
                tokens.kinds[..index].iter().rposition(|&kind| kind == Func).unwrap_or(0),
                index,
            ),
            (Some(Close), None) => tokens.stray(index),
            (Some(CloseBrace), _) if expected.wants_construct(Construct::Declaration) => {
                tokens.stray(index)
            }
            (Some(LineEnd | OpenBrace), Some(opening)) if expected.wants(Close) => {
                tokens.unclosed(opening, index)
            }
            (Some(found), _) if follows_operand && found.role() == Role::Operand => {
                tokens.missing_operator(index)
            }
            (Some(Assign), _) if follows_operand && expected.wants(OpenBrace) => {
                tokens.unexpected(index, "`{`").help("to compare, write `==`")
            }
            _ if expected.wants_construct(Construct::Expression) && !expected.wants(LineEnd) => {
                tokens.missing_operand(index)
            }
            _ if expected.wants_construct(Construct::Declaration) => tokens
                .unexpected(index, "a function")
                .help("write `func name() {`; statements belong inside functions"),
            _ if expected.wants_construct(Construct::Statement) => {
                tokens.unexpected(index, "a statement").help(STATEMENTS)
            }
            _ if expected.wants_construct(Construct::Type) && !expected.wants(OpenBrace) => tokens
                .unexpected(index, "a type")
                .help("write `int`, `float64`, `string` or `bool`, after the name"),
            _ if expected.wants(Define) && expected.wants(Assign) => {
                tokens.unexpected(index, "`:=`, `=` or a call").help(STATEMENTS)
            }
            _ => {
                let wanted = [
                    (Define, "`:=`"),
                    (Assign, "`=`"),
                    (Close, "`)`"),
                    (OpenBrace, "`{`"),
                    (Semicolon, "`;`"),
                    (LineEnd, "the end of the line"),
                    (Open, "`(`"),
                ];
                tokens.unexpected(
                    index,
                    wanted
                        .into_iter()
                        .find(|&(kind, _)| expected.wants(kind))
                        .map_or("a name", |(_, words)| words),
                )
            }
        }
    }
}

const STATEMENTS: &str =
    "a statement is a definition, an assignment, a call, `if`, `for` or `return`";
