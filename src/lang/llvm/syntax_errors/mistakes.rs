//! Recognises the common mistakes of beginners, and of the compilers that they write.

use super::ErrorSite;
use crate::diagnostics::{Code, Diagnostic, Edit, quoted, unexpected_character};
use crate::lang::llvm::format::FORMAT_IN_C;
use crate::lang::llvm::lexer::Token;
use crate::lang::syntax::expectation::Construct;
use crate::source::Span;

/// Instructions that LLVM does not have, each with advice, and with a replacement if there is one.
const MISSING_INSTRUCTIONS: [(&str, &str, Option<&str>); 10] = [
    (
        "rotl rol lr",
        "to rotate left, call `@llvm.fshl.i32(i32 %x, i32 %x, i32 %count)`, or combine `shl`, \
         `lshr` and `or`",
        None,
    ),
    (
        "rotr ror rr",
        "to rotate right, call `@llvm.fshr.i32(i32 %x, i32 %x, i32 %count)`, or combine `lshr`, \
         `shl` and `or`",
        None,
    ),
    ("div idiv", "write `sdiv`, which divides signed numbers", Some("sdiv")),
    ("mod rem smod", "write `srem`, the remainder of a signed division", Some("srem")),
    ("ls lshl ashl sal", "write `shl`, which shifts left", Some("shl")),
    ("rs shr sar", "`ashr` shifts right and keeps the sign; `lshr` shifts zeros in", None),
    ("not", "to flip every bit, write `xor i32 %x, -1`", None),
    ("neg", "to negate a value, write `sub i32 0, %x`", None),
    ("return", "write `ret` and the type, as in `ret i32 0`", Some("ret")),
    ("Error", "print `Error on line N!` to standard output, and not into the file", None),
];

/// The calculator's operators, each with its instruction.
const OPERATORS: [(&str, &str); 7] = [
    ("+", "add"),
    ("-", "sub"),
    ("*", "mul"),
    ("/", "sdiv"),
    ("%", "srem"),
    ("&", "and"),
    ("|", "or"),
];

impl ErrorSite<'_> {
    pub(super) fn diagnostic(&self) -> Diagnostic {
        let index = self.failure.index;
        (self.operator_as_instruction())
            .or_else(|| self.invalid_character())
            .or_else(|| self.outside_function())
            .or_else(|| self.unclosed_function())
            .or_else(|| self.not_an_instruction())
            .or_else(|| self.untyped_pointer_syntax())
            .or_else(|| self.parenthesised_value())
            .or_else(|| self.missing_type())
            .or_else(|| self.not_a_value())
            .unwrap_or_else(|| self.with_punctuation_fix(self.unexpected(index)))
    }

    fn operator_as_instruction(&self) -> Option<Diagnostic> {
        let word = self.span().word(self.tokens.text);
        let (_, opcode) = OPERATORS.into_iter().find(|&(symbol, _)| symbol == word)?;
        (self.kind(-1)? == Token::Equals && self.kind(1)? == Token::IntegerType).then(|| {
            let help = format!("the instruction for `{word}` is `{opcode}`");
            self.with_fix(
                self.unexpected(self.failure.index),
                &help,
                Edit::replace(self.span(), opcode),
            )
        })
    }

    fn invalid_character(&self) -> Option<Diagnostic> {
        // A stray byte in a name splits it, and the parser may already fail at the first part.
        let next = self.tokens.span(self.failure.index + 1);
        let is_split = self.kind(0)? == Token::Local
            && self.kind(1) == Some(Token::Invalid)
            && next.start == self.span().end;
        let start = if is_split { next.start } else { self.span().start };
        let diagnostic = (is_split || self.kind(0)? == Token::Invalid)
            .then(|| unexpected_character(self.tokens.text, start))?;
        Some(match self.tokens.text[start as usize..] {
            [b'/', b'/', ..] => diagnostic.help_with(
                "a comment starts with `;`",
                Edit::replace(Span { start, end: start + 2 }, ";"),
            ),
            [b'#', ..] | [b'/', b'*', ..] => diagnostic.help("a comment starts with `;`"),
            [b'%', b'%', ..] => diagnostic.help_with(
                "write one `%`; in C, it is doubled only in the format of `fprintf`",
                Edit::remove(Span { start, end: start + 1 }),
            ),
            [b'\\', b'n', ..] => diagnostic.help_with(
                r#"write a real line break; in C, that is `"\n"` and not `"\\n"`"#,
                Edit::replace(Span { start, end: start + 2 }, "\n"),
            ),
            [b'\\', ..] => diagnostic
                .help("an escape belongs between the quotes of a string")
                .note(FORMAT_IN_C),
            [b'%' | b'@', ..] => diagnostic.help("a name or a number must directly follow it"),
            [b'-', b'%', ..] => diagnostic.help("to negate a value, write `sub i32 0, %x`"),
            [b'+' | b'-' | b'/' | b'&' | b'|', ..] => diagnostic
                .help("LLVM has no operators; each operation is an instruction of its own"),
            _ => diagnostic,
        })
    }

    /// Recognises a value in parentheses. After a type, the parser takes them for a function type.
    fn parenthesised_value(&self) -> Option<Diagnostic> {
        let is_after_type = self.kind(-1)? == Token::Open
            && matches!(self.kind(-2)?, Token::IntegerType | Token::Star);
        let opening = self.failure.index - usize::from(is_after_type);
        let tokens = self.tokens;
        let [Token::Open, Token::Word | Token::Local | Token::Integer, Token::Close] =
            *tokens.kinds[opening..].first_chunk()?
        else {
            return None;
        };
        let span = tokens.span(opening).to(tokens.span(opening + 2));
        let diagnostic = Diagnostic::new(
            Code::UnexpectedToken,
            format!("expected a value, found {}", quoted(span.of(tokens.text))),
        )
        .label(span, "expected a value here");
        if tokens.word(opening + 1) == b"null" {
            return Some(diagnostic.help(
                "C's `printf` writes `(null)` for a null pointer, so this operand was never set",
            ));
        }
        let space: &[u8] = if tokens.skipped_before(opening).is_empty() { b" " } else { b"" };
        let edit = Edit::replace(span, [space, tokens.word(opening + 1)].concat());
        self.is_fixed_by(&edit).then(|| diagnostic.help_with("an operand has no parentheses", edit))
    }

    fn outside_function(&self) -> Option<Diagnostic> {
        let is_outside = self.wants(Construct::Declaration)
            && self.kind(0)?.starts_statement()
            && self.tokens.starts_line(self.failure.index);
        is_outside.then(|| {
            let diagnostic =
                Diagnostic::new(Code::MisplacedStatement, "an instruction is outside a function")
                    .label(self.span(), "no function is open here");
            if self.kind(-1) != Some(Token::CloseBrace) {
                return diagnostic
                    .help("put the instructions between `define i32 @main() {` and `}`");
            }
            diagnostic
                .label(self.tokens.span(self.failure.index - 1), "the function ends here")
                .help("write `ret` and `}` only once, after the function's last instruction")
        })
    }

    /// Returns the `define` of the function that is still open, if the failure is at a top-level
    /// item or at the end of the file.
    fn open_function(&self) -> Option<Span> {
        let Self { tokens, failure, .. } = self;
        if !failure.wants(Token::DefinedLocal) || !self.kind(0).is_none_or(Token::starts_item) {
            return None;
        }
        let start = tokens.kinds[..failure.index].iter().rposition(|&kind| kind == Token::Define);
        start.map(|index| tokens.span(index))
    }

    /// Recognises a top-level item in a function whose `}` comes later.
    pub(super) fn nested_item(&self) -> Option<Diagnostic> {
        let start = self.open_function().filter(|_| self.may_search && self.kind(0).is_some())?;
        let count = |kind| self.tokens.kinds.iter().filter(|&&each| each == kind).count();
        (count(Token::OpenBrace) <= count(Token::CloseBrace)).then(|| {
            Diagnostic::new(Code::MisplacedStatement, "a top-level definition is inside a function")
                .label(self.span(), "this must come before or after the function")
                .label(start, "the function starts here")
                .help("move it out of the function, or end the function with `}` before it")
        })
    }

    fn unclosed_function(&self) -> Option<Diagnostic> {
        let (start, end) = (self.open_function()?, self.tokens.gap_before(self.failure.index));
        Some(
            Diagnostic::new(Code::UnclosedBracket, "the function is not closed")
                .label(end, "`}` is missing after this")
                .label(start, "the function starts here")
                .help_with("end the function with `}`", Edit::insert(end.end, "\n}")),
        )
    }

    fn not_an_instruction(&self) -> Option<Diagnostic> {
        let Self { tokens, failure, .. } = self;
        let follows_equals = self.kind(-1) == Some(Token::Equals);
        if !self.wants(Construct::Statement)
            || !follows_equals && !tokens.starts_line(failure.index)
        {
            return None;
        }
        let diagnostic = self.unexpected(failure.index);
        match (self.kind(0)?, self.kind(1)) {
            _ if self.is_at_line_end() => None,
            (
                Token::Word | Token::Times | Token::Characters | Token::Integer,
                Some(Token::Equals),
            ) => Some(self.missing_sigil(diagnostic)),
            (Token::Word, _) => Some(self.unknown_instruction()),
            (Token::Local | Token::Integer | Token::IntegerType, _) if follows_equals => {
                Some(diagnostic.help(
                    "only an instruction can follow `=`; use the value directly, or copy it with \
                     `add i32 …, 0`",
                ))
            }
            (Token::Local, _) => Some(
                diagnostic.help("`=` must follow the name of a result, and a name has no spaces"),
            ),
            _ => None,
        }
    }

    fn unknown_instruction(&self) -> Diagnostic {
        let word = self.span().word(self.tokens.text);
        let name = self.tokens.quoted(self.failure.index);
        let diagnostic =
            Diagnostic::new(Code::UnexpectedToken, format!("LLVM has no instruction {name}"))
                .label(self.span(), "this is not an instruction");
        let is_listed = |(words, ..): &(&str, _, _)| words.split(' ').any(|each| each == word);
        match MISSING_INSTRUCTIONS.into_iter().find(is_listed) {
            Some((_, help, Some(opcode))) => {
                diagnostic.help_with(help, Edit::replace(self.span(), opcode))
            }
            Some((_, help, None)) => diagnostic.help(help),
            None => self.with_spelling_fix(diagnostic),
        }
    }

    /// Recognises the `load` and `getelementptr` of LLVM 3.6 and earlier, which had no first type.
    fn untyped_pointer_syntax(&self) -> Option<Diagnostic> {
        let Self { tokens, failure, .. } = self;
        if self.kind(-1)? != Token::Star || !matches!(self.kind(0)?, Token::Local | Token::Global) {
            return None;
        }
        let is_in_type = |kind: &Token| {
            kind.starts_type()
                || matches!(kind, Token::Star | Token::Integer | Token::Times | Token::CloseSquare)
        };
        let first = tokens.kinds[..failure.index].iter().rposition(|kind| !is_in_type(kind))? + 1;
        let opcode = match tokens.kinds[..first] {
            [.., Token::Load] => "load",
            [.., Token::Getelementptr | Token::Inbounds, Token::Open] => "getelementptr",
            _ => return None,
        };
        let pointer = tokens.span(first).to(tokens.span(failure.index - 1));
        let pointee = Span { end: pointer.end - 1, ..pointer }.of(tokens.text).trim_ascii_end();
        let pointee = String::from_utf8_lossy(pointee);
        let diagnostic =
            Diagnostic::new(Code::ForeignSyntax, format!("`{opcode}` needs two types"))
                .label(pointer, "this is only the pointer's type")
                .note("old tutorials show this form, which LLVM dropped in version 3.7");
        Some(diagnostic.help_with(
            format!("first write the type that it points to: `{pointee}, {pointee}*`"),
            Edit::insert(pointer.start, format!("{pointee}, ")),
        ))
    }

    fn missing_type(&self) -> Option<Diagnostic> {
        let is_value = matches!(self.kind(0)?, Token::Local | Token::Integer | Token::Global);
        (self.wants(Construct::Type) && is_value && !self.is_at_line_end()).then(|| {
            let name = self.tokens.quoted(self.failure.index);
            let fix = self
                .obvious_type()
                .map(|ty| (ty, Edit::insert(self.span().start, format!("{ty} "))));
            let diagnostic =
                Diagnostic::new(Code::UnexpectedToken, format!("a type is missing before {name}"))
                    .label(self.span(), "LLVM does not infer the type of this");
            match fix.filter(|(_, edit)| self.is_fixed_by(edit)) {
                Some((ty, edit)) => diagnostic.help_with(format!("write `{ty}` before it"), edit),
                None => diagnostic.help("write its type first, as in `i32 5` or `i32* %x`"),
            }
        })
    }

    /// Returns the type for the first operand of an instruction that computes with integers, if the
    /// file uses only one integer type besides the `i8` of strings.
    fn obvious_type(&self) -> Option<&str> {
        use Token::{BinaryOperator, Flag, IntegerType, Predicate, Ret, Store};
        let tokens = self.tokens;
        if !self.may_search
            || !matches!(self.kind(-1)?, BinaryOperator | Flag | Predicate | Ret | Store)
        {
            return None;
        }
        let indices = (0..tokens.kinds.len()).filter(|&index| tokens.kinds[index] == IntegerType);
        let mut types =
            indices.map(|index| tokens.span(index).word(tokens.text)).filter(|&ty| ty != "i8");
        types.next().filter(|&first| types.all(|other| other == first))
    }

    fn not_a_value(&self) -> Option<Diagnostic> {
        if !self.wants(Construct::Expression) || self.is_at_line_end() {
            return None;
        }
        let diagnostic = self.unexpected(self.failure.index);
        let word = self.span().word(self.tokens.text);
        Some(match (self.kind(-1)?, self.kind(0)?) {
            (Token::Comma, Token::IntegerType) => {
                let next = self.tokens.span(self.failure.index + 1);
                let edit = Edit::remove(Span { end: next.start, ..self.span() });
                let help = "the type is written only once, before the first operand";
                self.with_fix(diagnostic, help, edit)
            }
            (_, Token::Word | Token::Times | Token::Characters) => self.missing_sigil(diagnostic),
            (Token::CloseSquare, Token::String) => {
                let help = "a string constant starts with `c`, as in `c\"text\\00\"`";
                self.with_fix(diagnostic, help, Edit::insert(self.span().start, "c"))
            }
            (_, Token::Float) if word.starts_with("0x") => diagnostic
                .help("write integers in decimal; LLVM reads `0x…` as a floating-point number"),
            (_, Token::Float) => diagnostic.help("an integer has no decimal point"),
            (_, opcode) if opcode.is_opcode() => diagnostic.help(
                "instructions cannot be nested; give the inner one a name, on a line of its own",
            ),
            _ => return None,
        })
    }

    /// Adds the fix for a name without its `%` or `@`, if the file defines that name.
    fn missing_sigil(&self, diagnostic: Diagnostic) -> Diagnostic {
        let Self { tokens, failure, may_search } = *self;
        let name = tokens.word(failure.index);
        let sigil_at = |index| match tokens.word(index) {
            [sigil @ (b'%' | b'@'), rest @ ..] if rest == name => Some([*sigil]),
            word => {
                (word == name && tokens.kind(index + 1) == Some(Token::Equals)).then_some(*b"%")
            }
        };
        let help = "the name of a local value starts with `%`, and that of a function with `@`";
        match may_search.then(|| (0..tokens.kinds.len()).find_map(sigil_at)).flatten() {
            Some(sigil) => diagnostic.help_with(help, Edit::insert(self.span().start, sigil)),
            None => diagnostic.help(help),
        }
    }
}
