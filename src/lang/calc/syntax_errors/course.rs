//! Diagnostics for syntax that other languages have, but that AdvCalc++ and AdvCalc lack.

use super::invalid_number;
use crate::diagnostics::{Code, Diagnostic, quoted, unexpected_character};
use crate::lang::calc::lexer::Token;
use crate::lang::calc::{Dialect, functions};
use crate::lang::syntax::tokens::Tokens;
use crate::runtime::number_parse;
use crate::source::Span;

/// Explains the syntax error at token `index`. Returns `None` if it is common to all dialects.
pub(super) fn explain(
    tokens: &Tokens<Token>,
    index: usize,
    follows_operand: bool,
    dialect: Dialect,
) -> Option<Diagnostic> {
    let found = tokens.kinds[index];
    let is_doubled = tokens.kinds[..index].last() == Some(&found);
    Some(match found {
        Token::Unknown => unexpected_character(tokens.text, tokens.span(index).start)
            .maybe_help(advice_on_symbol(tokens, index, dialect)),
        Token::InvalidName => invalid_name(tokens, index),
        Token::InvalidNumber => invalid_number(tokens, index, advice_on_number(tokens.word(index))),
        Token::ForeignOperator => foreign_operator(tokens, index),
        Token::Equals if index > 0 => misplaced_assignment(tokens, index),
        Token::Minus if !follows_operand => unary_minus(tokens, index),
        _ if is_doubled => tokens.missing_operand(index).help(advice_on_doubled(found)?),
        _ => return None,
    })
}

fn advice_on_symbol(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Option<String> {
    Some(match tokens.span(index).of(tokens.text) {
        b"#" if dialect.has_division => {
            "remove the comment: AdvCalc++ does not allow comments".into()
        }
        b"#" => "start a comment with `%`".into(),
        b";" => "remove the `;`, and put each statement on its own line".into(),
        b"[" | b"]" | b"{" | b"}" => "use `(` and `)` for grouping".into(),
        b"!" => "to flip the bits of `x`, write `not(x)`".into(),
        _ => return None,
    })
}

fn advice_on_doubled(operator: Token) -> Option<String> {
    Some(match operator {
        Token::Star => "there is no power operator; for a power of two, write `ls(1, n)`".into(),
        Token::Slash => "write one `/` to divide; there are no `//` comments".into(),
        Token::Ampersand => "write one `&`, which works bit by bit".into(),
        Token::Bar => "write one `|`, which works bit by bit".into(),
        _ => return None,
    })
}

fn invalid_name(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let name = span.of(tokens.text);
    let first = name.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let what = if name[first] == b'_' { "`_`" } else { "a digit" };
    Diagnostic::new(Code::InvalidName, format!("the name {} contains {what}", quoted(name)))
        .label(Span::from(first..first + 1).shifted(span.start), "a name can contain only letters")
        .help(format!("use a name such as {}", quoted(letters_only_name(name))))
}

/// Rewrites a name with letters only: `r0` becomes `rZero`, and `high_byte` becomes `highByte`.
fn letters_only_name(name: &[u8]) -> String {
    const DIGITS: [&str; 10] =
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
    let mut letters = String::new();
    let mut starts_word = false;
    for &byte in name {
        match byte {
            b'_' => {}
            b'0'..=b'9' => letters += DIGITS[usize::from(byte - b'0')],
            _ if starts_word => letters.push(byte.to_ascii_uppercase().into()),
            _ => letters.push(byte.into()),
        }
        starts_word = !byte.is_ascii_alphabetic() && !letters.is_empty();
    }
    if letters.is_empty() || functions::is_reserved(letters.as_bytes()) {
        letters + "Value"
    } else {
        letters
    }
}

fn advice_on_number(number: &[u8]) -> Option<(&'static str, String)> {
    let value = number_parse::literal(number, u64::MAX).ok()?;
    Some(("a number must be decimal, and contain only digits", format!("write `{value}`")))
}

fn foreign_operator(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let (label, help) = match tokens.span(index).of(tokens.text) {
        b"^" => ("exclusive or is a function here", "write `xor(a, b)`"),
        b"~" => ("flipping bits is a function here", "write `not(a)`"),
        b"<<" => ("shifting left is a function here", "write `ls(a, count)`"),
        b">>" => ("shifting right is a function here", "write `rs(a, count)`"),
        _ => (
            "AdvCalc has no division",
            "to divide, add `--lang advcalc++`, as in `advcalc repl --lang advcalc++`",
        ),
    };
    Diagnostic::new(Code::ForeignOperator, format!("{} is not an operator", tokens.quoted(index)))
        .label(tokens.span(index), label)
        .help(help)
}

fn misplaced_assignment(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let error = |message| Diagnostic::new(Code::InvalidTarget, message);
    match tokens.kinds[..index] {
        [.., Token::Equals] => error("`==` is not an operator")
            .label(
                tokens.span(index - 1).to(tokens.span(index)),
                "this language has no comparisons",
            )
            .help("write one `=` to assign"),
        [Token::Name, Token::Equals, ..] => error("a line can assign only once")
            .label(tokens.span(index), "this is the second `=`")
            .label(tokens.span(1), "the first is here")
            .help("put each assignment on its own line"),
        [Token::Name, _] if tokens.kinds[1] != Token::Open => {
            let [name, operator] = [0, 1].map(|index| tokens.span(index).word(tokens.text));
            error("there is no compound assignment")
                .label(tokens.span(1).to(tokens.span(index)), "only `=` can be used to assign")
                .help(format!("write {}", quoted(format!("{name} = {name} {operator} …"))))
        }
        _ => error("only a name can be assigned to")
            .label(tokens.span(0).to(tokens.span(index - 1)), "this is not a name")
            .help("write one name, and nothing else, before `=`"),
    }
}

fn unary_minus(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let is_simple = match tokens.kinds[index + 1..] {
        [Token::Number | Token::Name, next, ..] => next != Token::Open,
        _ => false,
    };
    let operand = if is_simple { tokens.span(index + 1).word(tokens.text) } else { "…" };
    Diagnostic::new(Code::UnarySign, "there is no unary minus")
        .label(tokens.span(index), "this has no left operand")
        .help(format!("subtract from zero: {}", quoted(format!("(0 - {operand})"))))
}
