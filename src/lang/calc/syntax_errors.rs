//! Says why a line does not parse, from the tokens around the place where it fails.

use super::lexer::{Token, lex};
use super::{Dialect, functions, parser};
use crate::diagnostics::{Code, Diagnostic, quoted};
use crate::lang::syntax::tokens::Tokens;
use crate::lang::syntax::{characters, nesting};
use crate::source::Span;

pub(super) fn explain(text: &[u8], line: Span, dialect: Dialect) -> Diagnostic {
    let tokens = &lex(text, line, dialect);
    if let Err(too_deep) = nesting::check(tokens.roles(0..tokens.kinds.len())) {
        return too_deep;
    }
    // The first parse kept no error, so the line is parsed again to find the place.
    let index = parser::failure(tokens, dialect);
    let previous = index.checked_sub(1).map(|previous| tokens.kinds[previous]);
    let follows_operand = matches!(previous, Some(Token::Number | Token::Name | Token::Close));
    let open_bracket = tokens.open_bracket_before(index);
    match (tokens.kinds[index], open_bracket) {
        (Token::Unknown, _) => characters::unexpected_character(text, tokens.span(index).start)
            .maybe_help(advice_on_symbol(tokens, index, dialect)),
        (Token::InvalidName, _) => invalid_name(tokens, index),
        (Token::InvalidNumber, _) => invalid_number(tokens, index),
        (Token::ForeignOperator, _) => foreign_operator(tokens, index),
        (Token::Close, None) => tokens.stray(index),
        (Token::LineEnd, Some(opening)) if follows_operand => tokens.unclosed(opening, index),
        (Token::Equals, _) if previous.is_some() => misplaced_assignment(tokens, index),
        (Token::Comma, _) if follows_operand => {
            Diagnostic::new(Code::UnexpectedToken, "unexpected `,`")
                .label(tokens.span(index), "this is not between the arguments of a function")
                .help("write one expression on each line, and numbers without separators")
        }
        _ if follows_operand => missing_operator(tokens, index, dialect),
        (Token::Minus | Token::Plus, _) => unary_sign(tokens, index),
        _ if previous.is_none() => Diagnostic::new(
            Code::MissingOperand,
            format!("missing operand before {}", tokens.quoted(index)),
        )
        .label(tokens.span(index), "nothing comes before this")
        .help("start the line with a number, a name or `(`"),
        (found, _) => tokens
            .missing_operand(index)
            .maybe_help(advice_on_doubled(found).filter(|_| previous == Some(found))),
    }
}

fn advice_on_symbol(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Option<String> {
    Some(match tokens.span(index).of(tokens.text) {
        b"#" if dialect.has_division => "remove the comment: AdvCalc++ has none".into(),
        b"#" => "start a comment with `%`".into(),
        b";" => "remove it: each statement has a line of its own".into(),
        b"[" | b"]" | b"{" | b"}" => "group with `(` and `)`".into(),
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

fn invalid_number(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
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

fn foreign_operator(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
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

fn misplaced_assignment(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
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

fn missing_operator(tokens: &Tokens<Token>, index: usize, dialect: Dialect) -> Diagnostic {
    let function = [index, index - 1]
        .into_iter()
        .find_map(|index| functions::find(tokens.word(index), dialect));
    let is_called = tokens.kind(index + 1) == Some(Token::Open);
    tokens.missing_operator(index).maybe_help(
        function.filter(|_| !is_called).map(|function| {
            format!("`{}` is a function: write `{}`", function.name, function.usage())
        }),
    )
}

fn unary_sign(tokens: &Tokens<Token>, index: usize) -> Diagnostic {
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
