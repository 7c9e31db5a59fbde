//! What other languages have and the course's dialects lack, with what to write instead.

use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::lang::calc::Dialect;
use crate::lang::calc::lexer::Token;
use crate::lang::syntax::tokens::Tokens;
use crate::source::Span;

pub(super) fn advice_on_symbol(
    tokens: &Tokens<Token>,
    index: usize,
    dialect: Dialect,
) -> Option<String> {
    Some(match tokens.span(index).of(tokens.text) {
        b"#" if dialect.has_division => "remove the comment: AdvCalc++ has none".into(),
        b"#" => "start a comment with `%`".into(),
        b";" => "remove it: each statement has a line of its own".into(),
        b"[" | b"]" | b"{" | b"}" => "group with `(` and `)`".into(),
        b"!" => "to flip the bits of `x`, write `not(x)`".into(),
        _ => return None,
    })
}

pub(super) fn advice_on_doubled(operator: Token) -> Option<String> {
    Some(match operator {
        Token::Star => "there is no power operator; for a power of two, write `ls(1, n)`".into(),
        Token::Slash => "write one `/` to divide; there are no `//` comments".into(),
        Token::Ampersand => "write one `&`, which works bit by bit".into(),
        Token::Bar => "write one `|`, which works bit by bit".into(),
        _ => return None,
    })
}

pub(super) fn invalid_name(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let name = span.of(tokens.text);
    let first = name.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let what = if name[first] == b'_' { "`_`" } else { "a digit" };
    let letter =
        |&byte: &u8| if byte.is_ascii_digit() { b'A' + (byte + 9 - b'0') % 10 } else { byte };
    let mended: Vec<u8> = name.iter().filter(|&&byte| byte != b'_').map(letter).collect();
    Diagnostic::new(Code::InvalidName, format!("the name {} contains {what}", quoted(name)))
        .label(Span::from(first..first + 1).shifted(span.start), "a name has only letters")
        .help(format!(
            "use a name such as {}",
            quoted(if mended.is_empty() { b"x" } else { &mended[..] })
        ))
}

pub(super) fn invalid_number(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let span = tokens.span(index);
    let written = span.word(tokens.text);
    let (digits, rest) = written.split_at(written.bytes().take_while(u8::is_ascii_digit).count());
    // Guess what was meant: another base, a fraction, or a product such as `2x`.
    let radix = [("0x", 16), ("0X", 16), ("0b", 2), ("0B", 2), ("0o", 8)]
        .into_iter()
        .find(|(prefix, _)| written.starts_with(prefix));
    let (label, help) = if let Some(value) =
        radix.and_then(|(_, radix)| u64::from_str_radix(&written[2..], radix).ok())
    {
        ("numbers are written in decimal", format!("write `{value}`"))
    } else if rest.contains('.') {
        ("numbers are whole", format!("write {}", quoted(digits)))
    } else if rest.bytes().all(|byte| byte.is_ascii_alphabetic()) {
        (
            "a name starts right after the number",
            format!("to multiply, write {}", quoted(format!("{digits} * {rest}"))),
        )
    } else {
        ("a number has only digits", "write it with the digits `0` to `9` alone".into())
    };
    Diagnostic::new(Code::MalformedNumber, format!("{} is not a number", quoted(written)))
        .label(span, label)
        .help(help)
}

pub(super) fn foreign_operator(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let (label, help) = match tokens.span(index).of(tokens.text) {
        b"^" => ("exclusive or is a function here", "write `xor(a, b)`"),
        b"~" => ("flipping bits is a function here", "write `not(a)`"),
        b"<<" => ("shifting left is a function here", "write `ls(a, count)`"),
        b">>" => ("shifting right is a function here", "write `rs(a, count)`"),
        _ => (
            "AdvCalc has no division",
            "AdvCalc++ has it: add `--lang advcalc++`, as in `advcalc repl --lang advcalc++`",
        ),
    };
    Diagnostic::new(Code::ForeignOperator, format!("{} is not an operator", tokens.quoted(index)))
        .label(tokens.span(index), label)
        .help(help)
}

pub(super) fn misplaced_assignment(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    let report = |message| Diagnostic::new(Code::InvalidTarget, message);
    match tokens.kinds[..index] {
        [.., Token::Equals] => report("`==` is not an operator")
            .label(tokens.span(index - 1).to(tokens.span(index)), "there are no comparisons")
            .help("write one `=` to assign"),
        [Token::Name, Token::Equals, ..] => report("a line can assign only once")
            .label(tokens.span(index), "a second `=`")
            .label(tokens.span(1), "the first is here")
            .help("put each assignment on a line of its own"),
        [Token::Name, _] if tokens.kinds[1] != Token::Open => {
            let [name, operator] = [0, 1].map(|index| tokens.span(index).word(tokens.text));
            report("there is no compound assignment")
                .label(tokens.span(1).to(tokens.span(index)), "only a plain `=` assigns")
                .help(format!("write {}", quoted(format!("{name} = {name} {operator} …"))))
        }
        _ => report("only a name can be assigned to")
            .label(tokens.span(0).to(tokens.span(index - 1)), "this is not a name")
            .help("write one name, and nothing else, before `=`"),
    }
}

pub(super) fn unary_sign(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
    if tokens.kinds[index] == Token::Plus {
        return Diagnostic::new(Code::UnarySign, "there is no unary plus")
            .label(tokens.span(index), "this has no left operand")
            .help("remove the `+`");
    }
    let is_simple = match tokens.kinds[index + 1..] {
        [Token::Number | Token::Name, next, ..] => next != Token::Open,
        _ => false,
    };
    let operand = if is_simple { tokens.span(index + 1).word(tokens.text) } else { "…" };
    Diagnostic::new(Code::UnarySign, "there is no unary minus")
        .label(tokens.span(index), "this has no left operand")
        .help(format!("subtract from zero: {}", quoted(format!("(0 - {operand})"))))
}
